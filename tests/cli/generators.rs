//! `generators` on sampled unions.

use serde_json::json;

use crate::{Folder, column, rows, run};

const SIZES: &str = "generators --users 2 --size 8 --channels 30";

#[test]
fn a_seed_keeps_its_ranking() {
    let ranked = rows(&format!("{SIZES} --core 2 --trials 200"));
    assert_eq!(column(&ranked, "rank"), json!([1, 2, 3, 4, 5, 6, 7, 8]));
    assert_eq!(column(&ranked, "generator"), json!([22, 24, 11, 17, 12, 13, 3, 21]));
    assert_eq!(column(&ranked, "best_rank"), json!([1, 1, 3, 3, 5, 5, 7, 7]));
    assert_eq!(column(&ranked, "worst_rank"), json!([2, 2, 4, 4, 6, 6, 8, 8]));
    assert!((ranked[0]["ettr_decimal"].as_f64().unwrap() - 5.536783883).abs() < 1e-9);
    assert!((ranked[0]["std_error"].as_f64().unwrap() - 0.0122).abs() < 1e-4);
    assert!(ranked[0]["ettr"].is_null() && ranked[0]["limit"] == "5" && ranked[7]["default"] == true);
    assert_ne!(rows(&format!("{SIZES} --core 2 --trials 200 --seed 2")), ranked);
}

#[test]
fn fewer_unions_leave_the_order_of_close_generators_open() {
    let ranked = rows(&format!("{SIZES} --core 2 --trials 20"));
    assert_eq!([&ranked[0]["worst_rank"], &ranked[2]["best_rank"], &ranked[7]["best_rank"]], [4, 1, 7]);
}

#[test]
fn threads_shards_and_sweeps_change_no_byte() {
    let folder = Folder::new();
    let sweep = format!("{SIZES} --core 1..3 --trials 1100");
    let whole = folder.run(&format!("{sweep} --threads 1 --format csv")).done().stdout;
    assert_eq!(folder.run(&format!("{sweep} --threads 3 --format csv")).done().stdout, whole);
    for part in 1..=2 {
        folder.run(&format!("{sweep} --shard {part}/2 -o {part}.json")).done();
    }
    assert_eq!(folder.run("merge 1.json 2.json --format csv").done().stdout, whole);
    let alone = folder.run(&format!("{SIZES} --core 3 --trials 1100 --format csv")).done().stdout;
    assert!(whole.ends_with(alone.split_once('\n').unwrap().1));
}

#[test]
fn the_refusal_of_an_exact_ranking_offers_a_command_that_works() {
    let refusal = run("generators --users 2 --size 12 --core 3 --channels 30");
    refusal.assert_refused("--trials 1000");
    let offered = refusal.stderr.split('`').find_map(|part| part.strip_prefix("hopcheck ")).unwrap();
    assert_eq!(column(&rows(offered), "limit"), json!(vec!["11/2"; 8]));
    run("generators --users 3 --size 60 --core 5 -s stick").assert_refused("simulate");
}

#[test]
fn the_exact_ranking_has_the_limit_for_sizes_but_not_for_sets() {
    assert_eq!(rows("generators --sizes 2,3 --core 1 --channels 10")[0]["limit"], "5/2");
    assert_eq!(rows("generators --channels 10")[0]["limit"], "3/2");
    assert!(rows("generators --set 1-4 --set 3-5,9 --channels 10")[0]["limit"].is_null());
}

#[test]
fn an_empty_core_and_equal_sets_are_results() {
    let ranked = rows(&format!("{SIZES} --core 0,8 --trials 2"));
    assert!(ranked[0]["ettr"] == "inf" && ranked[0]["limit"].is_null(), "{}", ranked[0]);
    assert!(ranked[8]["ettr_decimal"] == 1.0 && ranked[8]["std_error"] == 0.0 && ranked[8]["worst_rank"] == 8);
}

#[test]
fn what_cannot_be_sampled_is_refused() {
    for (question, words) in [
        ("--channels 10 --trials 5", "--size"),
        ("--set 1 --set 1,2 --trials 5", "leave --trials out"),
        ("--network --core 1 --trials 5", "simulate"),
        ("--users 3 --size 60 --core 5 -s stick --trials 5", "stick"),
        ("--users 2 --size 60 --core 5 --trials 1", "at least 2"),
        ("--users 2 --size 60 --core 5 --seed 3", "--trials"),
        ("--users 2 --size 60 --core 5 --trials 1000000", "--time"),
        ("--users 2 --size 60 --core 5 --trials 1000 --time 0.01s", "--time"),
        ("--users 2 --size 60 --core 5 --trials 1e12 --time 9d", "memory"),
        ("--users 2 --size 60 --core 5 --trials 1000 --channels 256,70000", "--channels"),
    ] {
        run(&format!("generators {question}")).assert_refused(words);
    }
}
