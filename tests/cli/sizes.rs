//! Sizes that follow N, and independent sets.

use serde_json::{Value, json};

use crate::{Folder, column, rows, run};

fn numbers(rows: &[Value], name: &str) -> Vec<f64> {
    rows.iter().map(|row| row[name].as_f64().unwrap()).collect()
}

#[test]
fn formulas_follow_the_sweep_and_do_not_multiply_it() {
    let found = rows("ettr --users 3 --channels 20..41:7 --size 0.4N --core n/2 --exclusive N/20 -s stick");
    assert_eq!(column(&found, "size"), json!([8, 10, 13, 16]));
    assert_eq!(column(&found, "core"), json!([4, 5, 6, 8]));
    assert_eq!(column(&found, "exclusive"), json!([1, 1, 1, 2]));
    assert_eq!(found[2]["ettr"], rows("ettr --users 3 --size 13 --core 6 --exclusive 1 -s stick")[0]["ettr"]);

    let found = rows("ettr --sizes 4,N/2..N:4 --channels 8,16 --core n -s generic");
    assert_eq!(column(&found, "sizes"), json!([[4, 4], [4, 8], [4, 8], [4, 12], [4, 16]]));
    assert_eq!(column(&found, "ettr"), json!(["1", "2", "2", "3", "4"]));
    assert_eq!(rows("ettr --users 2 --size N/2 --core n -s generic")[0]["size"], 128);
    assert_eq!(rows("simulate --network --channels 40 --core N/10 -s stick --trials 100")[0]["core"], 4);
}

#[test]
fn a_point_without_a_value_is_left_out_and_a_wrong_formula_is_refused() {
    let found = run("ettr --users 2 --channels 2..6:2 --size N-3 --core n -s generic --format json").done();
    assert!(found.stderr.contains("N = 2") && column(&found.rows(), "size") == json!([1, 3]), "{found:?}");
    for (line, cause) in [
        ("ettr --users 2 --size n --core 1", "formula in N"),
        ("ettr --sizes 1..999,1..999 --core 1", "points"),
        ("ettr --users 2 --channels 1..999 --size 1..N --core 1", "points"),
        ("ettr --users 3 --size 9 --core any --exclusive 1", "--exclusive"),
        ("ettr --users 3 --size 9 --core any", "hopcheck simulate"),
        ("simulate --users 30 --size 9 --core any", "too rare"),
        ("simulate --network --core any", "--core"),
        ("worst -a crseq --channels 4 --core n", "no size"),
        ("chain --users 2 --size 3 --core any -s generic", "--core"),
        ("check --users 2 --size 3 --core any --formula 1/J", "independent sets"),
    ] {
        run(line).assert_refused(cause);
    }
}

#[test]
fn worst_and_check_take_formulas_ranges_and_any_core() {
    let crseq = "-a crseq --async --channels";
    let found = rows(&format!("worst {crseq} 4,6 --sizes N/2,N-1..N --core n"));
    assert_eq!(column(&found, "sizes"), json!([[2, 3], [2, 4], [3, 5], [3, 6]]));
    assert_eq!(found[2]["mttr"], rows(&format!("worst {crseq} 6 --sizes 3,5 --core 3"))[0]["mttr"]);
    assert_eq!(column(&rows(&format!("worst {crseq} 3,4 --size N --core N")), "core"), json!([3, 4]));

    let each_core = rows(&format!("worst {crseq} 5 --sizes 2,3 --core any"));
    assert_eq!(column(&each_core, "core"), json!([1, 2]));
    let mttr = numbers(&each_core, "mttr_decimal").into_iter().fold(0.0, f64::max);
    let check = |bound| run(&format!("check {crseq} 5 --sizes 2,3 --core any --quantity mttr --at-most {bound}")).code;
    assert_eq!([check(mttr), check(mttr - 1.0)], [0, 1]);

    run("check --users 2 --channels 6..12:3 --size 2N/3 --core n/2 --formula 1/J").done();
    // Under random, a user with all channels meets any set in one slot of N.
    run("check --sizes N,1..N --channels 5 --core any -a random --formula n1").done();
    run("check --users 2 --channels 8 --size N/2 --core any -a pi,random -s generic").done();
    // The core is 1 in four cases of five, and then J is 1/3.
    run("check --sizes 2,2 --channels 4 --core any --event 12 --formula 7/15").done();
}

#[test]
fn independent_sets_have_no_core_in_their_rows() {
    let found = rows("ettr --sizes 2,2 --channels 4 --core 1,2,any -s generic");
    assert_eq!(column(&found, "core"), json!([1, 2, null]));
    assert_eq!(column(&found, "ettr"), json!(["3", "1", "13/5"]));
    assert_eq!(
        column(&rows("probability --sizes 2,2 --channels 4 --core any"), "probability"),
        json!(["7/15", "8/15"])
    );
}

#[test]
fn shards_of_such_a_sweep_merge_into_the_whole() {
    let sweep = "--channels 4,6 --sizes N/2,2..3 --core n,any -a pi,crseq";
    for line in [
        format!("simulate {sweep} -s generic --trials 200"),
        format!("ettr {sweep} -s generic"),
        format!("check {sweep} --at-most 1000"),
        "worst -a crseq --channels 4,6 --sizes N/2,2..3 --core n,any".into(),
    ] {
        let folder = Folder::new();
        for shard in [1, 2] {
            folder.run(&format!("{line} --shard {shard}/2 -o {shard}.json")).done();
        }
        assert_eq!(folder.rows("merge 1.json 2.json"), folder.rows(&line), "{line}");
    }
}

#[test]
fn a_figure_is_drawn_against_what_was_swept() {
    for (sweep, axis, curves) in [
        ("--users 2 --channels 10..40:10 --size N/2,0.8N --core any", "channels, $N$", 2),
        ("--users 2 --size 100..400:100 --core n/2", "size: channels of each user", 1),
        ("--channels 20 --sizes 10,10..20:5 --core any", "$n_2$", 1),
    ] {
        let folder = Folder::new();
        folder.run(&format!("ettr {sweep} -s generic --wide --plot figure.tex")).done();
        let figure = folder.read("figure.tex");
        assert!(figure.lines().any(|line| line.starts_with("\\node") && line.contains(axis)), "{figure}");
        assert_eq!(figure.matches("curve] coordinates").count(), curves, "{figure}");
    }
}

/// Gu, Hua, Wang and Lau, "Nearly Optimal Asynchronous Blind Rendezvous Algorithm for Cognitive Radio Networks",
/// SECON 2013. The means of its figure 4 are rounded down, and those of Jump-Stay are sampled.
#[test]
fn the_published_means_on_all_channels_are_reproduced() {
    let sweep = "--users 2 --size N --core N --async -s generic --channels";
    let crseq = numbers(&rows(&format!("ettr {sweep} 10..100:10 -a crseq")), "ettr_decimal");
    let rounded_down: Vec<u64> = crseq.into_iter().map(|mean| mean as u64).collect();
    assert_eq!(rounded_down, [18, 49, 92, 138, 174, 236, 281, 328, 356, 449]);

    let jump_stay = rows(&format!("simulate {sweep} 10..100:10 -a jump-stay --trials 2000"));
    let published = [6.0, 12.0, 18.0, 23.0, 29.0, 34.0, 40.0, 46.0, 52.0, 57.0];
    assert_eq!(jump_stay.len(), published.len());
    for (row, published) in jump_stay.iter().zip(published) {
        let [mean, error] = ["mean", "std_error"].map(|name| row[name].as_f64().unwrap());
        assert!((mean - published).abs() < 1.0 + 3.0 * error, "{mean} for {published}");
    }
}

/// The same paper's figures 5 and 6. Each of their points seems to be one draw of the sets.
#[test]
fn the_published_means_on_smaller_sets_are_met_within_a_tenth() {
    for (point, published) in
        [("--channels 50 --size 25 --core n", [23.0, 27.0]), ("--channels 100 --size 0.8N --core any", [87.0, 161.0])]
    {
        let found = rows(&format!("simulate --users 2 {point} -a jump-stay,crseq --async -s generic --trials 4000"));
        for (mean, published) in numbers(&found, "mean").into_iter().zip(published) {
            assert!((mean / published - 1.0).abs() < 0.1, "{point}: {mean} for {published}");
        }
    }
}
