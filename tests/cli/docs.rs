//! Runs the commands that the README, the docs and `--help` show.
//!
//! In a `console` block, the lines under a command must be its output; `...` stands for any lines.
//! A command that should exit 1 or 2 ends with a comment like `# exits 1`.

use std::fs;
use std::path::Path;

use crate::{Folder, run};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn folder_with_examples() -> Folder {
    let folder = Folder::new();
    for name in ["examples", "examples/sets"] {
        fs::create_dir(folder.path().join(name)).unwrap();
        for file in Path::new(ROOT)
            .join(name)
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .filter(|path| path.is_file())
        {
            fs::copy(&file, folder.path().join(name).join(file.file_name().unwrap())).unwrap();
        }
    }
    folder
}

fn arguments(line: &str) -> Option<&str> {
    let line = line.trim_start().trim_start_matches("$ ");
    line.strip_prefix("hopcheck ").or(line.strip_prefix("cargo run --release -- "))
}

fn shows(expected: &[&str], found: &[&str]) -> bool {
    match (expected, found) {
        (["...", rest @ ..], _) => (0..=found.len()).any(|skipped| shows(rest, &found[skipped..])),
        ([line, rest @ ..], [first, others @ ..]) => line == first && shows(rest, others),
        _ => expected.is_empty() && found.is_empty(),
    }
}

/// Returns how many commands it ran.
fn run_page(path: &Path) -> usize {
    let (page, folder, mut count) = (fs::read_to_string(path).unwrap(), folder_with_examples(), 0);
    for block in page.split("```").skip(1).step_by(2) {
        let lines: Vec<&str> = block.lines().collect();
        for (index, line) in lines.iter().enumerate().filter(|_| ["sh", "console"].contains(&lines[0])) {
            let Some(arguments) = arguments(line).filter(|_| lines[0] == "sh" || line.starts_with("$ ")) else {
                continue;
            };
            // It has a test of its own, and is slow.
            if arguments.starts_with("reproduce") {
                continue;
            }
            let run = folder.run(arguments.split(" > ").next().unwrap());
            let code = line.rsplit_once("# exits ").map_or(0, |(_, code)| code.parse().unwrap());
            assert_eq!(run.code, code, "{line}: {run:?}");
            let shown: Vec<&str> =
                lines[index + 1..].iter().copied().take_while(|line| !line.starts_with("$ ")).collect();
            assert!(
                lines[0] == "sh" || shows(&shown, &Vec::from_iter(run.stdout.lines())),
                "{}: {line} prints\n{}",
                path.display(),
                run.stdout
            );
            count += 1;
        }
    }
    count
}

#[test]
fn the_readme_shows_real_commands_and_output() {
    assert!(run_page(&Path::new(ROOT).join("README.md")) >= 3);
}

#[test]
fn the_docs_show_real_commands_and_output() {
    let files = Path::new(ROOT).join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    assert!(files.filter(|path| path.extension().unwrap() == "md").map(|path| run_page(&path)).sum::<usize>() >= 15);
}

#[test]
fn every_command_has_an_example_that_runs() {
    let commands = crate::help::commands();
    assert!(commands.len() >= 13);
    for command in commands.iter().map(String::as_str) {
        let (folder, help) = (Folder::new(), run(&format!("{command} --help")).done().stdout);
        let examples: Vec<&str> = help.lines().take_while(|line| !line.is_empty()).filter_map(arguments).collect();
        assert!(examples.iter().any(|example| example.starts_with(command)), "{command}");
        // `reproduce` has a test of its own, and is the one slow example.
        for example in examples.into_iter().filter(|_| command != "reproduce") {
            folder.run(example).done();
        }
    }
}
