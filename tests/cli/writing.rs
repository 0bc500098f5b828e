//! Writing a file never loses another, and never gives a file the wrong kind of contents.

use crate::{A, Folder};

#[test]
fn an_input_is_never_overwritten() {
    let folder = Folder::new().with("a.txt", "1 5 7\n2 5 8\n").with("f.txt", "1/J");
    folder.run(&format!("simulate {A} --trials 100 --shard 1/1 -o s.json")).done();
    let before = ["a.txt", "f.txt", "s.json"].map(|name| folder.read(name));
    for line in [
        "ettr --sets a.txt -o a.txt",
        "chain --sets a.txt -s stick -o ./a.txt",
        "inspect a.txt -o a.txt",
        "check --formula @f.txt --users 2 -o f.txt",
        "merge s.json -o s.json",
    ] {
        folder.run(line).assert_refused("would replace");
    }
    assert_eq!(["a.txt", "f.txt", "s.json"].map(|name| folder.read(name)), before);
}

#[test]
fn two_outputs_never_share_a_file() {
    let folder = Folder::new();
    for line in [
        format!("ettr {A} --format table -o f.svg --plot f.svg"),
        format!("ettr {A} -o f.tex --plot ./f.tex"),
        format!("ettr {A} -s stick --proof . -o Result.v"),
        "verify jaccard-upper-bound --save f.txt -o f.txt".into(),
        "reproduce --quick --out . --format csv -o hundred-users.csv".into(),
    ] {
        folder.run(&line).assert_refused("one file");
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn an_extension_is_never_a_lie() {
    let folder = Folder::new();
    for line in [
        format!("ettr {A} -o out.pdf"),
        format!("ettr {A} -o out.XLSX --format csv"),
        format!("ettr {A} -o out.svg"),
        format!("ettr {A} -o out.csv.gz"),
        format!("chain {A} -s stick -o out.png"),
        format!("chain {A} -s stick -o out.json"),
        "verify jaccard-upper-bound --save f.pdf".into(),
    ] {
        let extension = line.rsplit('.').next().unwrap().split(' ').next().unwrap().to_lowercase();
        folder.run(&line).assert_refused(&format!(".{extension}"));
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    folder.run(&format!("ettr {A} -o results.dat")).done();
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let folder = Folder::new();
    for line in ["ettr --sets 'a\x1b[2J\nb'", "hop --set 1 -o 'no\x1b[2J\n/b'", "ettr '--\x1b[2J'", "merge '\x1b[2J'"] {
        let run = folder.run(line);
        assert!(run.code == 2 && !run.stderr.trim_end().contains(char::is_control), "{run:?}");
    }
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::symlink;
    use std::process::Command;

    use crate::{A, Folder};

    fn in_shell(folder: &Folder, script: &str) -> Option<i32> {
        let mut shell = Command::new("sh");
        shell.args(["-c", script, env!("CARGO_BIN_EXE_hopcheck")]).current_dir(folder.path());
        shell.output().unwrap().status.code()
    }

    #[test]
    fn a_file_that_the_shell_has_open_is_added_to() {
        let folder = Folder::new().with("log", "before\n");
        let hop = "$0 hop --set 7 --slots 1 --sequence";
        let script = format!("{hop} -o /dev/stdout >> log; {hop} -o /dev/stderr 2>> log; {hop} -o /dev/fd/3 3>> log");
        assert_eq!((in_shell(&folder, &script), folder.read("log")), (Some(0), "before\n7\n7\n7\n".into()));
    }

    #[test]
    fn redirections_count_as_files() {
        let folder = Folder::new().with("a.txt", "1 5 7\n2 5 8\n");
        assert_eq!(in_shell(&folder, "$0 ettr --sets - -o a.txt < a.txt"), Some(2));
        assert_eq!(in_shell(&folder, "$0 ettr --sets a.txt --plot f.svg > f.svg"), Some(2));
        assert_eq!(folder.read("a.txt"), "1 5 7\n2 5 8\n");
    }

    #[test]
    fn links_stay_links() {
        let folder = Folder::new().with("a.txt", "1 5 7\n2 5 8\n");
        for (link, target) in [("dangling.csv", "new.csv"), ("loop", "loop"), ("alias", "a.txt")] {
            symlink(target, folder.path().join(link)).unwrap();
        }
        folder.run(&format!("ettr {A} -o dangling.csv")).done();
        assert!(folder.path().join("dangling.csv").is_symlink() && folder.read("new.csv").starts_with("users,"));
        folder.run(&format!("ettr {A} -o loop")).assert_refused("loop");
        folder.run("ettr --sets a.txt -o alias").assert_refused("would replace");
    }

    #[test]
    fn a_file_name_in_a_heading_is_escaped() {
        let run = Folder::new().with("a\x1b[2J", "1 5 7\n2 5 8\n").run("ettr --sets 'a\x1b[2J'").done();
        assert!(run.stdout.contains(r"a\u{1b}[2J") && !run.stdout.contains('\x1b'));
    }
}
