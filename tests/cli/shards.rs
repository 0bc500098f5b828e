//! Shards merge into the unsharded run, or are refused.

use crate::{A, Folder};

const RUN: &str =
    "simulate --users 3 --size 12 --core 0..2 --exclusive 2 -a pi,modulo --async -s stick --trials 1050 --max-slots 90";

fn sharded() -> Folder {
    let folder = Folder::new();
    for index in 1..=3 {
        folder.run(&format!("{RUN} --shard {index}/3 --output {index}.json")).done();
    }
    folder
}

#[test]
fn merged_rows_are_those_of_the_whole_run() {
    let folder = sharded();
    for format in ["csv", "table"] {
        let merged = folder.run(&format!("merge 3.json 1.json 2.json --format {format}")).done();
        assert_eq!(merged.stdout, folder.run(&format!("{RUN} --format {format}")).stdout);
    }
    assert_eq!(folder.rows("merge 1.json 2.json 3.json"), folder.rows(RUN));
}

#[test]
fn wrong_shards_are_refused() {
    let folder = sharded();
    folder.run(&format!("{RUN} --shard 3/3 --seed 2 --output seed.json")).done();
    folder.run(&format!("{RUN} --shard 3/4 --output count.json")).done();
    folder.run(&format!("{RUN} --output whole.json")).done();
    let text = folder.read("3.json");
    let folder = folder
        .with("cut.json", &text[..text.len() / 2])
        .with("edited.json", text.replace("\"finished\":{\"", "\"finished\":{\"0\":1,\""));
    for (files, words) in [
        ("1.json 3.json", "missing: 2/3"),
        ("1.json 2.json 3.json 2.json", "repeated"),
        ("1.json 2.json seed.json", "differ in --seed"),
        ("1.json 2.json count.json", "number of shards"),
        ("1.json 2.json cut.json", "not a whole shard"),
        ("1.json 2.json edited.json", "damaged"),
        ("whole.json", "--shard i/n"),
    ] {
        folder.run(&format!("merge {files}")).assert_refused(words);
    }
}

#[test]
fn every_sweep_merges_into_its_whole_run() {
    for line in [
        "ettr --users 2..4 --size 5 --core 0..2,9 --within 2,3 -a pi,random -s stick",
        "ettr --set 'ann: 1-4' --set 1,2,5 --set 1,3 --float -s spread",
        "distribution --users 3 --size 5 --core 1..2 --slots 3",
        "distribution --users 3 --size 5 --core 1..2 -s stick --trials 100",
        "probability --users 3 --size 5 --core 1..4",
    ] {
        let folder = Folder::new();
        (1..=3).for_each(|index| drop(folder.run(&format!("{line} --shard {index}/3 -o {index}.json")).done()));
        for shape in ["--format csv", "--format table", "--format latex --wide"] {
            let [merged, whole] =
                ["merge 2.json 3.json 1.json", line].map(|line| folder.run(&format!("{line} {shape}")).done());
            assert_eq!((merged.stdout, merged.stderr), (whole.stdout, whole.stderr), "{line}");
        }
        folder.run("merge 1.json 3.json").assert_refused("missing: 2/3");
    }
}

/// The fixtures are shards of schema 1, without a checksum. They must never be regenerated.
const STORED: [&str; 2] =
    [include_str!("../fixtures/shard-1-of-2.json"), include_str!("../fixtures/shard-2-of-2.json")];

#[test]
fn stored_shards_of_schema_1_still_merge_also_with_those_of_another_version() {
    let folder = Folder::new()
        .with("1.json", STORED[0])
        .with("2.json", STORED[1])
        .with("old.json", STORED[0].replace("0.1.0", "0.0.1"));
    folder.run(&format!("simulate {A} -s stick --trials 200 --shard 2/2 -o new.json")).done();
    for (files, mean) in [("1.json 2.json", 5.775), ("old.json new.json", 5.215)] {
        let row = &folder.rows(&format!("merge {files}"))[0];
        assert_eq!((&row["trials"], &row["mean"], &row["exact"]), (&200.into(), &mean.into(), &"61/11".into()));
    }
}

/// The first release wrote all three files.
#[test]
fn a_stored_sweep_merges_as_it_did() {
    let folder = Folder::new()
        .with("1.json", include_str!("../fixtures/sweep-1-of-2.json"))
        .with("2.json", include_str!("../fixtures/sweep-2-of-2.json"));
    assert_eq!(
        folder.run("merge 1.json 2.json --format csv").done().stdout,
        include_str!("../fixtures/sweep-merged.csv")
    );
    let resized = folder.read("1.json").replace(r#""size":12"#, r#""size":13"#);
    folder.with("1.json", resized).run("merge 1.json 2.json").assert_refused("its size");
}

#[test]
fn stored_shards_of_points_still_merge() {
    let folder = Folder::new()
        .with("1.json", include_str!("../fixtures/points-1-of-2.json"))
        .with("2.json", include_str!("../fixtures/points-2-of-2.json"));
    assert_eq!(
        folder.rows("merge 1.json 2.json"),
        folder.rows("ettr --users 2..3 --size 4 --core 1,9 -s stick --within 2")
    );
}

#[test]
fn damage_shows_without_a_checksum() {
    for (whole, damaged) in [
        (r#""31":1"#, r#""3100":1"#),
        (r#""31":1"#, r#""30":1"#),
        (r#"{"38":1}"#, r#"{"31":1}"#),
        ("61/11", "62/11"),
        (r#""size":null"#, r#""size":4"#),
        (r#""union":7"#, r#""union":8"#),
        (r#""strategy":"stick""#, r#""strategy":"spread""#),
        (r#""max_slots":1000000"#, r#""max_slots":50"#),
        (r#""seed": 1"#, r#""seed": 2"#),
    ] {
        let folder = Folder::new().with("1.json", STORED[0].replace(whole, damaged)).with("2.json", STORED[1]);
        folder.run("merge 1.json 2.json").assert_refused("damaged");
    }
}

#[test]
fn a_checksum_covers_the_contents_and_not_the_layout() {
    let folder = Folder::new();
    folder.run(&format!("ettr {A} --shard 1/1 -o 1.json")).done();
    let text = folder.read("1.json");
    let indented = serde_json::to_string_pretty(&serde_json::from_str::<serde_json::Value>(&text).unwrap()).unwrap();
    let folder = folder
        .with("indented.json", indented.replace('\n', "\r\n"))
        .with("edited.json", text.replace("61/11", "62/11"));
    assert_eq!(folder.rows("merge indented.json")[1]["ettr"], "61/11");
    folder.run("merge edited.json").assert_refused("checksum");
}

#[test]
fn a_merge_keeps_the_notes_and_headings_of_every_shard() {
    let folder = Folder::new();
    (1..=3).for_each(|part| {
        _ = folder.run(&format!("generators --channels 10,3000 --shard {part}/3 -o {part}.json")).done()
    });
    for files in ["1.json 2.json 3.json", "3.json 2.json 1.json"] {
        let merged = folder.run(&format!("merge {files}")).done();
        assert!(merged.stdout.contains("{x, y}") && merged.stderr.contains("not ranked"), "{files}: {}", merged.stderr);
    }
}

#[test]
fn shards_from_before_a_correction_open_with_a_warning_and_never_mix() {
    let stored = [
        (
            "simulate --set 1,2,3 --set 2,3,4 --set 3,4,5 -a modular-clock -s generic --async --trials 200 --max-slots 30",
            [include_str!("../fixtures/coupled-1-of-2.json"), include_str!("../fixtures/coupled-2-of-2.json")],
        ),
        (
            "check -a lsh2 --users 3 --size 6 --core 2,3 -s stick --at-least 2 --trials 1000",
            [include_str!("../fixtures/check-1-of-2.json"), include_str!("../fixtures/check-2-of-2.json")],
        ),
    ];
    for (line, [first, second]) in stored {
        let folder = Folder::new().with("old1.json", first).with("old2.json", second);
        (1..=2).for_each(|index| drop(folder.run(&format!("{line} --shard {index}/2 -o new{index}.json")).done()));
        assert!(folder.run("merge old1.json old2.json").done().stderr.contains("warning: "));
        assert!(!folder.run("merge new1.json new2.json").done().stderr.contains("warning: "));
        for files in ["old1.json new2.json", "new1.json old2.json"] {
            folder.run(&format!("merge {files}")).assert_refused("earlier hopcheck");
        }
    }
}
