//! What each command answers.

use serde_json::{Value, json};

use crate::{A, column, rows, run};

#[test]
fn verify_refutes_exactly_the_recorded_claims() {
    let rows = rows("verify");
    let refuted: Vec<Value> = rows.iter().filter(|row| row["verdict"] == "refuted").cloned().collect();
    let ids = [
        "jaccard-upper-bound",
        "lsh2-as-printed",
        "generator-example",
        "five-events-as-printed",
        "multiset-miss-as-printed",
    ];
    assert_eq!(column(&refuted, "id"), json!(ids));
    assert!(refuted.iter().all(|row| row["counterexample"].is_string() && row["repaired_by"].is_string()));
    assert!(refuted[2]["counterexample"].as_str().unwrap().contains("78, 57, 57, 64"));
    assert!(refuted[3]["counterexample"].as_str().unwrap().starts_with("for {1}, {1,2}, {1,2}"));
    // 1! + 2! + ... + 7!
    assert_eq!(rows.iter().find(|row| row["id"] == "consistent-count").unwrap()["cases"], 5_913);
}

#[test]
fn a_range_below_the_counterexample_holds_with_a_note() {
    let run = run("verify jaccard-upper-bound --max-channels 3 --format json").done();
    assert!(run.rows()[0]["verdict"] == "holds" && run.stderr.contains("only because --max-channels"));
}

#[test]
fn a_sweep_has_a_row_for_each_possible_point() {
    let run = run("ettr --users 3 --size 60 --core 1 --exclusive 5,29..31 -s generic,stick --format json").done();
    assert_eq!(column(&run.rows(), "exclusive"), json!([5, 5, 29, 29]));
    assert_eq!(column(&run.rows()[..2], "ettr"), json!(["163", "31177/451"]));
    assert!(run.stderr.contains("2 of 4 points cannot exist"));
}

#[test]
fn horizons_are_exact_and_float_has_no_exact_field() {
    let exact = &rows(&format!("ettr {A} -s generic --within 2 --quantile 13/49"))[0];
    assert_eq!([&exact["within"], &exact["quantile"], &exact["variance"], &exact["mttr"]], ["13/49", "2", "42", "inf"]);
    let float = &rows(&format!("ettr {A} -s stick --float"))[0];
    assert!(float["ettr"].is_null() && (float["ettr_decimal"].as_f64().unwrap() - 61.0 / 11.0).abs() < 1e-12);
}

#[test]
fn an_empty_core_is_a_result() {
    for (command, field) in [("ettr", "ettr"), ("simulate", "exact")] {
        let run = run(&format!("{command} --set 1,2 --set 3 --format json")).done();
        assert!(run.rows().iter().all(|row| row[field] == "inf") && run.stderr.contains("core is empty"));
    }
}

#[test]
fn default_strategies_without_an_exact_method_are_left_out_aloud() {
    let run = run(&format!("ettr {A} -a lsh2 --format json")).done();
    assert_eq!(column(&run.rows(), "strategy"), json!(["generic"]));
    assert!(run.stderr.contains("hybrid under lsh2 is left out"));
}

#[test]
fn a_refusal_gives_a_simulate_command_that_runs() {
    let refusal = run("ettr --users 2 --size 60 --core 30 -a modulo -s generic");
    refusal.assert_refused("placements");
    let command = refusal.stderr.split('`').nth(1).unwrap().strip_prefix("hopcheck ").unwrap();
    assert_eq!(rows(command)[0]["generator"], 254);
}

#[test]
fn hop_starts_anywhere_and_keeps_the_users_labels() {
    let line = "hop -a modulo --channels 10 --generator 2";
    assert_eq!(column(&rows(&format!("{line} --set 1-4 --slots 4")), "channel"), json!([1, 3, 3, 3]));
    assert_eq!(
        column(&rows(&format!("{line} --set 0-3 --first-channel 0 --start 14 --slots 2")), "channel"),
        json!([2, 3])
    );
    assert_eq!(run("hop --set 1-9 -a pi --slots 8 --seed 3 --sequence").stdout, "3 9 8 4 7 9 3 6\n");
}

#[test]
fn generators_are_ranked() {
    let ranked = rows("generators --channels 10 --set 1-4 --set 3,4,5,9");
    assert!(ranked.len() == 4 && ranked.is_sorted_by_key(|row| row["ettr_decimal"].as_f64()));
    assert_eq!(ranked.iter().find(|row| row["generator"] == 2).unwrap()["ettr"], "13/5");
    assert_eq!(rows("generators --channels 256").len(), 128);
}

#[test]
fn simulate_warns_first_where_the_exact_mean_is_far_past_the_cut_off() {
    let stderr = |line: &str| run(&format!("simulate -a random -s generic --size 60 --trials 10 {line}")).done().stderr;
    let far = stderr("--users 100 --core 1 --max-slots 100");
    assert!(far.starts_with("warning: the exact ETTR is 6.53e177, far past --max-slots 100"), "{far}");
    assert!(stderr("--users 2,3,4 --core 0,1 --max-slots 400").contains("warning: in 2 cases"));
    assert!(!stderr("--users 2 --core 0,1 --max-slots 400").contains("warning"));
}

#[test]
fn users_with_one_set_meet_in_the_first_slot_under_every_strategy() {
    for flags in ["", "--float", "--within 1 --quantile 0.5"] {
        let found = rows(&format!("ettr --users 3,4,12 --size 2 --core 2 {flags}"));
        assert!(found.len() == 13 && found.iter().all(|row| row["ettr_decimal"] == 1.0), "{flags}");
    }
    run("check --users 3 --size 2 --core 2 -s stick --formula 1").done();
}

#[test]
fn ettr_and_worst_give_the_same_bound() {
    for (algorithm, bound) in [("lsh2", 8), ("modulo", 9), ("synmac", 8)] {
        let ettr = rows(&format!("ettr -a {algorithm} --set 1-4 --set 3-6 --channels 9 -s generic"));
        let worst = rows(&format!("worst -a {algorithm} --channels 9 --core 2"));
        assert_eq!([&ettr[0]["mttr_bound"], &worst[0]["bound"]], [bound; 2], "{algorithm}");
    }
}
