//! No number is lost in silence, and a doubt never refuses a file.

use itertools::Itertools;

use super::{input, sequences, sets, spelled};
use crate::read::Options;

/// The reading, which must not be a refusal, and the warnings.
fn read(text: &str) -> (String, String) {
    let reading = Options::default().sets(input(text)).map_err(spelled).expect(text);
    (reading.found.iter().join(" "), spelled(crate::Error::Invalid(reading.warnings.join("\n"))))
}

/// This checks the reader from outside. It knows nothing of where the stages may drop a number.
#[test]
fn a_list_put_anywhere_is_read_or_spoken_of() {
    let files = [
        "a: 1 6\nb: 1 7\n",
        "a = [1 6];\nb = [1 7];\n",
        "a,1,6\nb,1,7\n",
        "Survey\nuser,channels\na,1 6\nb,1 7\n",
        "user,channel,note\na,1,x\na,6,y\nb,1,z\n",
        "import os\nsets = [[1, 6], [1, 7]]\n",
        "C = [1 6; 1 7];\n",
        "A =\n\n 1 0 1\n 0 1 1\n",
        r#"{"users": {"a": [1, 6], "b": [1, 7]}}"#,
        r#"[{"user": "a", "channels": [1, 6]}, {"user": "b", "channels": [1, 7]}]"#,
    ];
    let lists = [
        " 71 73 ",
        ",71,73,",
        "\n71 73\n",
        " k=[71, 73]; ",
        "\nk: 71 73 75\n",
        r#""k": [71, 73], "#,
        " / 71 73 ",
        " k=[71, 73], ",
    ];
    let mut quiet = 0;
    for (file, list) in files.into_iter().cartesian_product(lists) {
        for at in 0..=file.len() {
            let text = format!("{}{list}{}", &file[..at], &file[at..]);
            let reading = Options::default().sets(input(&text)).ok().filter(|reading| reading.warnings.is_empty());
            if let Some(reading) = reading {
                quiet += 1;
                let has_it = |user: &crate::read::User| user.set.contains(71) || user.name.as_deref() == Some("71");
                assert!(reading.found.iter().any(has_it), "{text}");
            }
        }
    }
    assert!(quiet > 20, "only {quiet} files were read without a warning");
}

#[test]
fn a_warning_names_the_line_that_may_be_misread() {
    for (text, place) in [
        ("a = [1 2];\nb = [1 3]; c = [1 4];\n", "line 2"),
        ("a: free=[1, 6] busy=[2, 3]\nb: free=[1, 7] busy=[2]\n", "line 1"),
        ("a: 1 6  b: 1 7\nc: 1 8\n", "line 1"),
        ("a 1,6\nb 1,7\n", "line 1"),
        ("a = range(1, 6)\nb = [3, 4]\nc = [4, 9]\n", "line 1"),
        ("a = range(5)\nsets = [[1, 2], [2, 3]]\n", "line 1"),
        ("user,control,ch1,ch2\na,1,6,11\nb,1,6,12\n", "line 2"),
        ("user,channels,note\na,1 6,\nb,1 7,also 11\n", "line 3"),
        (r#"{"users": [[1, 6], [1, 7]], "extra": [1, 3]}"#, "extra"),
        ("a: 1 6 11 (3)\nb: 1 6 (2)\n", "line 1"),
        ("a: 1 6\nb: 1 6 7 6\n", "line 2"),
        ("a: 1 6\nb: 1 7\nlatency: 9\n", "line 3"),
        ("Set A: 1 7\nSet B: 2 7\nTTR: 7\n", "line 3"),
        ("a: 1 6 7\nb: 1 6 8\ncommon channels: 1 6\n", "line 3"),
        ("2 9\n1 5 6\n1 5 7\n", "line 1"),
        ("2412 MHz,1,1,0\n2417 MHz,0,1,1\n", "line 1"),
        ("1, 6,\n  11, 12\n1, 7\n", "line 1"),
        ("a: 1 6\n   11 12\nb: 1 7\n", "line 2"),
        (">> a = [1 3];\n>> b\nb =\n 1 4\n>> c\nc =\n 1 5\n", "line 1"),
        ("extra = [1, 5], sets = [[1, 3], [1, 4]]", "extra"),
        ("carol 2000 2010\na: 2000 2020\nb: 2000 2030\n", "line 1"),
        ("a 1/6/11: 2 3\nb 1/7/11: 2 4\n", "line 1"),
        ("12:00:01 a: 1 6\n12:00:02 a: 1 7\n", "line 1"),
        ("a - 1 6 11\nb - 1 6 12\n", "line 1"),
        ("1 2 3 4 5\n  9 10\n1 3 5 7\n", "line 1"),
        ("user,channel\na,1\n-,3\nb,1\n", "line 3"),
        ("a\t1\n\t3\nb1\n\t2\n", "line 3"),
        ("user,ch1,ch6\na,80,70\nb,80,75\n", "from 1 to 6"),
        ("a: {1: 80, 3: 70}\nb: {1: 80, 4: 70}\n", "from 1 to 3"),
        ("1. 3 6 11\n2. 3 6 12\n", "--names yes"),
        ("a = [1 4];\nb = [2 3]+1;\n", "line 2"),
        ("a = [1 4];\nb = [2, 3][1];\n", "line 2"),
        ("1 - 3 6 11\n2 - 3 6 12\n", "line 1"),
        ("a,1,6,12:30\nb,1,7,12:45\n", "line 1"),
        ("a = [1, 2]\na += [1, 6]\nb = [1, 5]\n", "line 2"),
        ("a = [1 6]\nb = [1 7]\nperm = [7 1 6]\n", "line 3"),
        ("a lacks: 2 3\nb lacks: 2 4\n", "--ones occupied"),
        ("a: 1 3\nb: 1 4\nPU1: 2 5\n", "line 3"),
        ("User 1 blocked channels are: 1 6\nUser 2 blocked channels are: 2 6\n", "--ones occupied"),
        ("busy =\n\n 1 3\n 1 4\n", "--ones occupied"),
        ("blacklist = {'a': [1, 2], 'b': [1, 6]}", "blacklist"),
        ("c1 = [1 3 4];\nc2 = [1 2 4];\nseq1 = [1 4 3];\nseq2 = [4 2 1];\n", "seq1 (line 3)"),
        ("band = 1:4;\nC{1} = [1 3 4];\nC{2} = [1 2 4];\n", "band (line 1)"),
        ("user1 = [1, 3]\nrssi = [60, 70]\nuser2 = [1, 2]\n", "rssi (line 2)"),
        ("A: 1 3 4\nB: 1 2 4\nA+B: 1 2 3 4\n", "line 3"),
        ("1\n3\n4\n\n1\n2\n4\n", "line 5"),
        ("a, b: 1 3 4\nc: 1 2 4\n", "line 1"),
        ("c: 1 2 4\na and b: 1 3 4\n", "line 2"),
        ("PU1: 2 5\nPU2: 3 5\nalice: 1 6\nbob: 1 7\n", "PU2 (line 2)"),
        ("c1: 8\nc2: 9\nalice: 1 6\nbob: 1 7\n", "c2 (line 2)"),
        ("a: 36 +4\nb: 36 40\n", "line 1"),
        ("a: {1: 9, 3: 8, 4: 7}\nb: {1: 9, 2: 8, 4: 7}\n", "from 1 to 3"),
    ] {
        let (_, warnings) = read(text);
        assert!(warnings.contains(place), "{text}: {warnings}");
    }
    for (text, place) in [
        ("a: 123123\nb: 321132\n", "line 1"),
        ("t0: 1 3\nt1: 2 2\nt2: 3 1\n", "line 1"),
        ("123\n231\n312\n", "--layout lines"),
        ("1\n2\n3\n\n3\n2\n1\n", "line 5"),
        ("slot,a,b,same\n0,1,3,0\n1,2,2,1\n", "column 4"),
        ("slot,ch1,ch2\n0,1,3\n1,2,2\n2,3,1\n", "--transpose"),
    ] {
        assert!(sequences(text, "").is_err_and(|warning| warning.contains(place)), "{text}");
    }
}

#[test]
fn numbers_with_a_role_get_no_warning() {
    for text in [
        "# Do not edit\na: 1 6\nb: 1 7\n",
        "Survey without filter\na: 1 6\nb: 1 7\n",
        "Survey of 3 March 2024\na: 1 6\nb: 1 7\n",
        "node,lat,lon,size,channels\na,52.1,4.3,2,1 6\nb,52.2,4.4,2,1 7\n",
        ",user,band,channel\n2,a,5,1\n0,a,5,6\n1,b,5,1\n3,b,5,7\n",
        "N = 12\nsets = {'a': [1, 6], 'b': [1, 7]}\n",
        r#"{"seed": 1, "date": "2024-03-01", "users": {"a": [1, 6], "b": [1, 7]}}"#,
    ] {
        assert_eq!(sets(text, ""), Ok("a: {1,6} b: {1,7}".into()), "{text}");
    }
    for names in [["C(1,:)", "C(2,:)"], ["sets[0]", "sets[1]"], ["Set A", "Set B"], ["Node 1 (roof)", "Node 2 (lab)"]] {
        let [a, b] = names;
        assert_eq!(sets(format!("{a} = [1 6]\n{b} = [1 7]\n"), ""), Ok(format!("{a}: {{1,6}} {b}: {{1,7}}")));
    }
}

#[test]
fn users_may_be_named_in_different_ways() {
    for text in [
        "AP: 1 6\nsta1: 1 7\nsta2: 1 8\n",
        "roof: 1 6\nlab 1: 1 7\nlab 2: 1 8\n",
        "wifi+: 1 6\nbob: 1 7\ncarol: 1 8\n",
        "A: 1 6\nbob: 1 7\ncarol: 1 8\n",
        "gateway,1,6\nn1,1,7\nn2,1,8\n",
    ] {
        assert!(sets(text, "").is_ok_and(|users| users.matches('{').count() == 3), "{text}");
    }
    assert!(sets("n1: 1 7\nn2: 1 8\nsink: 1 6\n", "--skip-last 0").is_ok_and(|users| users.ends_with("sink: {1,6}")));
}

#[test]
fn neither_spelling_nor_format_turns_a_warning_into_a_refusal() {
    for (texts, expected) in [
        (["1,7,9\n2,5,9\n3,1,9\n4,2,9", "1,7,9\n2,5,9.0\n3,1,9\n4,2,9"], "1: {7,9} 2: {5,9} 3: {1,9} 4: {2,9}"),
        (["1,5\n1,6\n2,5\n2,7", "1,5.0\n1,6\n2,5\n2,7"], "{1,5} {1,6} {2,5} {2,7}"),
        (["[[4, 7], [4, 0]]", "[4 7; 4 0]"], "{4,7} {0,4}"),
        (["a,1,2\nb,1,3\nTotal,2,5", "{'a': [1, 2], 'b': [1, 3], 'total': [2, 5]}"], "a: {1,2} b: {1,3}"),
    ] {
        for (found, warnings) in texts.map(read) {
            assert!(found == expected && !warnings.is_empty(), "{found}: {warnings}");
        }
    }
}

#[test]
fn no_hint_leads_to_a_misread() {
    for text in ["a: 21, 22,\n   30, 31\nb: 21, 25,\n   30, 35\n", "a,1,2\n,3,4\nb,1,2\n,5,6\n"] {
        assert!(!read(text).1.contains("--"), "{text}");
    }
    for text in ["a: free=[1, 6] busy=[2]\nb: free=[1] busy=[3]\n", "a free: 1 6\na busy: 2\nb free: 1\nb busy: 3\n"] {
        assert!(!read(text).1.contains("--ones"), "{text}");
    }
    for text in ["a：1，6\nb：1，7\n", "a: 1-11 except 6\nb: 1-11 except 7\n"] {
        assert!(sets(text, "").is_err_and(|refusal| !refusal.contains("--")), "{text}");
    }
    assert!(Options::default().sets(input("a: all\nb: 1 6\nc: 1 7\n")).is_err());
    let binary = "a: 0b101101\nb: 0b100111\n";
    assert!(sets(binary, "").is_err_and(|refusal| refusal.contains("binary") && !refusal.contains("--")));
    assert!(sets(binary, "--layout masks").is_err_and(|warning| warning.contains("binary")));
}

#[test]
fn empty_names_and_ticks_are_read() {
    for text in [
        "user,channel\na,1\n,3\nb,1\n,2\n",
        "a\t1\n\t3\nb\t1\n\t2\n",
        "channel,user\n1,a\n3,\n1,b\n2,\n",
        "user,1,2,3,4\na,x,,X,\nb,x,x,,\n",
        "a;✓;-;✓\nb;✓;✓;-\n",
        "channel,a,b\n1,x,x\n2,,x\n3,x,\n",
    ] {
        assert_eq!(sets(text, ""), Ok("a: {1,3} b: {1,2}".into()), "{text}");
    }
    assert_eq!(read("a,1,2\n,3,4\nb,1,2\n").0, "a: {1,2,3,4} b: {1,2}");
    // The places of the ticks cannot be seen, or it is not clear which mark means free.
    for text in ["a x   x\nb x x\n", "user,1,2\na,✓,x\nb,x,✓\n"] {
        assert!(Options::default().sets(input(text)).is_err(), "{text}");
    }
}

#[test]
fn a_table_of_names_alone_is_refused_for_its_missing_column() {
    for text in ["user\na\na\nb\n", "name\n1\n2\n3\n"] {
        assert!(sets(text, "").is_err_and(|error| error.contains("no column")), "{text}");
    }
}

#[test]
fn one_sequence_may_stand_in_a_column_or_be_in_hex() {
    for text in [
        "5\n17\n?\n5\n",
        "channel\n5\n17\n?\n5\n",
        ",channel\n0,5\n1,17\n2,?\n3,5\n",
        "slot,channel\n1,0x05\n2,0x11\n3,?\n4,0x05\n",
        "const uint8_t hops[4] = {0x05, 0x11, ?, 0x05};",
    ] {
        assert!(sequences(text, "").is_ok_and(|found| found.ends_with("5 17 ? 5") && !found.contains('/')), "{text}");
    }
}
