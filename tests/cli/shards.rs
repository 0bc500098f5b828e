//! Shards merge into the unsharded run, or are refused.

use crate::Folder;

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

/// The fixtures are shards as the first release wrote them. They must never be regenerated.
#[test]
fn stored_shards_of_schema_1_still_merge() {
    let folder = Folder::new()
        .with("1.json", include_str!("../fixtures/shard-1-of-2.json"))
        .with("2.json", include_str!("../fixtures/shard-2-of-2.json"));
    let row = &folder.rows("merge 1.json 2.json")[0];
    assert_eq!((&row["trials"], &row["mean"], &row["exact"]), (&200.into(), &5.775.into(), &"61/11".into()));
}
