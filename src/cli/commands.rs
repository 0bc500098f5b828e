//! What `--help` says of each command: its job, its examples, and the flags that are its own.

use clap::{Arg, ArgAction, Command, ValueHint, value_parser};
use clap_complete::Shell;

use super::flags::{OUTPUT_HEADING, SIMULATION_HEADING, choice, file, operand, set, shared, switch, value};
use crate::exact::SlotMethod;
use crate::formula::Variables;
use crate::parameter::*;
use crate::read::Kind;
use crate::report::chain::ChainFormat;
use crate::study::{QuantityName, STUDIES, Study};
use crate::{Algorithm, Strategy};

const EXIT_CODES: &str = "\
Example:
  hopcheck ettr --users 3 --size 60 --core 1 --exclusive 1..29

Exit codes: 0 done; 1 a check differs, or a verdict is not the recorded one; 2 bad input or past a limit.";

struct Page {
    about: &'static str,
    examples: &'static str,
    /// These stand in for shared flags of the same names.
    flags: Vec<Arg>,
}

pub fn definition() -> Command {
    let threads = Arg::new("threads").long("threads").value_name("n").value_parser(value_parser!(u16).range(1..=1024));
    let completions = Command::new("completions")
        .about("Print a completion script for a shell")
        .after_help("Example:\n  hopcheck completions bash")
        .arg(Arg::new("shell").value_name("SHELL").help("The shell").required(true).value_parser(value_parser!(Shell)));
    Command::new("hopcheck")
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .version(env!("CARGO_PKG_VERSION"))
        .after_help(EXIT_CODES)
        .max_term_width(110)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .arg(threads.global(true).help("Worker threads [default: one for each core]").help_heading(OUTPUT_HEADING))
        .subcommands(STUDIES.iter().map(subcommand))
        .subcommand(completions)
}

fn subcommand(study: &Study) -> Command {
    let Page { about, examples, flags } = page(study.name);
    let shared = shared();
    let flag = |parameter: Parameter| {
        let flag = flags.iter().chain(&shared).find(|flag| flag.get_id() == parameter.name());
        flag.unwrap_or_else(|| panic!("{} has no flag for {}", study.name, parameter.name())).clone()
    };
    Command::new(study.name).about(about).after_help(examples).args(study.parameters().map(flag))
}

fn page(command: &str) -> Page {
    match command {
        "verify" => verify(),
        "probability" => probability(),
        "ettr" => ettr(),
        "distribution" => distribution(),
        "worst" => worst(),
        "formula" => formula(),
        "chain" => chain(),
        "simulate" => simulate(),
        "check" => check(),
        "hop" => hop(),
        "generators" => generators(),
        "sets" => sets(),
        "inspect" => inspect(),
        "reproduce" => reproduce(),
        "merge" => merge(),
        _ => panic!("{command} has no page"),
    }
}

fn verify() -> Page {
    Page {
        about: "Check the paper's claims by exhaustive search",
        examples: "\
Examples:
  hopcheck verify --list
  hopcheck verify five-events-as-printed five-events --max-channels 4",
        flags: vec![
            operand(IDS, "ID", "The claims to check [default: all]").action(ArgAction::Append),
            value(MAX_CHANNELS, "N", "Search every N up to this [default: each claim's own]"),
            switch(LIST, "List the claims without checking them"),
            file(SAVE, "FILE", "Save the selection function of a counterexample, for `hopcheck inspect`"),
        ],
    }
}

fn probability() -> Page {
    Page {
        about: "Give the exact law of who meets whom in one slot",
        examples: "Example:\n  hopcheck probability --set 1-4 --set 1,2,5 --set 1,3,5-7",
        flags: vec![
            choice(
                METHOD,
                SlotMethod::ALL,
                "From the region sizes, or by trying every order of up to 10 channels [default: peel]",
            ),
            choice(ALGORITHM, &[Algorithm::Pi, Algorithm::Random], "One or both [default: pi]")
                .short('a')
                .action(ArgAction::Append),
        ],
    }
}

fn ettr() -> Page {
    Page {
        about: "Compute the exact expected time to rendezvous, and more of its distribution",
        examples: "\
Examples:
  hopcheck ettr --users 3 --size 60 --core 1 --exclusive 1..29
  hopcheck ettr --set 1-4 --set 1,2,5 --set 1,3,5-7 -s stick --within 10 --quantile 0.99",
        flags: vec![
            value(WITHIN, "T", "Also give P(TTR ≤ T); it takes lists and ranges"),
            value(QUANTILE, "Q", "Also give the least t with P(TTR ≤ t) ≥ Q; it takes lists and ranges"),
            switch(VARIANCE, "Give the variance even where it is costly"),
            switch(FLOAT, "Compute in floating point, which reaches more users; each row bounds its error"),
            file(PROOF, "DIR", "Also write a Coq proof of the one ETTR asked for, into a new folder"),
        ],
    }
}

fn distribution() -> Page {
    Page {
        about: "Give the law of the time to rendezvous, slot by slot",
        examples: "\
Examples:
  hopcheck distribution --set 1-4 --set 1,2,5 --set 1,3,5-7 -s stick,spread --plot law.svg
  hopcheck distribution --network --core 1 -s hybrid --trials 1000",
        flags: vec![
            value(SLOTS, "T", "The last slot [default: the 99% quantile]"),
            switch(FLOAT, "Compute in floating point, which reaches more slots and users"),
            value(TRIALS, "n", "Simulate this many trials, in place of the exact law").help_heading(SIMULATION_HEADING),
        ],
    }
}

fn worst() -> Page {
    Page {
        about: "Find the true MTTR of two users, over every pair of sets and every start",
        examples: "\
It takes the periodic algorithms, and modulo and lsh2 under a common clock.

Examples:
  hopcheck worst -a jump-stay --channels 4 --async
  hopcheck worst -a crseq,drds --channels 3..6 --core 1 --async --start steady",
        flags: vec![
            choice(ALGORITHM, Algorithm::ALL, "One or more algorithms")
                .short('a')
                .action(ArgAction::Append)
                .required(true),
            value(CHANNELS, "N", "How many channels exist; this and --core take lists and ranges, like 4..8"),
            value(CORE, "c", "Only sets with this many channels in common [default: a row for each]"),
            value(SIZES, "n1,n2", "Only sets of these sizes"),
            switch(BY_SIZES, "Give a row for each core and each two sizes"),
            set("Only this pair of sets, like 1-4,9; give it twice"),
        ],
    }
}

fn formula() -> Page {
    Page {
        about: "Solve a strategy's chain under pi with symbols for the sizes",
        examples: "\
Examples:
  hopcheck formula -s spread
  hopcheck formula -s stick --users 4 --variables symmetric --format latex",
        flags: vec![
            choice(STRATEGY, Strategy::ALL, "One or more strategies")
                .short('s')
                .action(ArgAction::Append)
                .required(true),
            value(USERS, "K", "The number of users [default: 3]"),
            choice(
                VARIABLES,
                Variables::ALL,
                "Intersections n1 n12 ..., Venn regions r1 r12 ..., or the symmetric n c e [default: sizes]",
            ),
        ],
    }
}

fn chain() -> Page {
    Page {
        about: "Export a strategy's Markov chain, with the reward \"slots\" and the goal \"done\"",
        examples: "Example:\n  hopcheck chain --users 3 --size 60 --core 1 --exclusive 5 -s spread --format prism",
        flags: vec![
            choice(
                FORMAT,
                ChainFormat::ALL,
                "For Storm, PRISM or Graphviz [default: from the extension of --output, or drn]",
            )
            .help_heading(OUTPUT_HEADING),
        ],
    }
}

fn simulate() -> Page {
    Page {
        about: "Estimate the time to rendezvous by letting users hop",
        examples: "\
Examples:
  hopcheck simulate --users 2 --size 60 --core 10..50:20 -a modulo,lsh2 -s generic --async
  hopcheck simulate --network --core 1 -s stick,hybrid --trials 1000",
        flags: Vec::new(),
    }
}

fn check() -> Page {
    Page {
        about: "Test a formula or a bound against exact values, or exact values against simulation",
        examples: "\
Without a formula or a bound, every exact method is held against simulation.
With one and no scenario, it is tried on every small case, up to --max-channels.
It exits 1 on a difference, and 2 if simulation cannot decide.

Examples:
  hopcheck check --users 2 -s generic --formula \"(n1+n2-n12)/n12\"
  hopcheck check --formula \"(1-J)/J^2\" --quantity variance -s generic --max-channels 6
  hopcheck check -a crseq --async --quantity mttr --at-most \"P(3P-1)\" --max-channels 6",
        flags: vec![
            value(
                FORMULA,
                "EXPR",
                "An expression in n1 n12 ..., r1 r12 ..., n c e, N, P, union and J; or @FILE with named steps",
            )
            .allow_hyphen_values(true),
            value(AT_MOST, "EXPR", "An upper bound, in place of --formula").allow_hyphen_values(true),
            value(AT_LEAST, "EXPR", "A lower bound, in place of --formula").allow_hyphen_values(true),
            choice(QUANTITY, QuantityName::ALL, "What the formula gives [default: ettr, or probability with --event]"),
            value(
                EVENT,
                "GROUPS",
                "Who meets in the slot, like 1,2 or \"12|34\"; others are alone [default: all meet]",
            ),
            value(TOLERANCE, "ERROR", "The relative error that the formula may have, like 0.01"),
            value(MAX_CHANNELS, "N", "The most channels of a small case [default: 8, fewer if that is slow]"),
            switch(ALL, "List every small case, not only the most telling"),
            value(TRIALS, "n", "Trials for each simulated case [default: 200000, fewer past 100 cases]")
                .help_heading(SIMULATION_HEADING),
        ],
    }
}

fn hop() -> Page {
    Page {
        about: "Print a hopping sequence",
        examples: "\
Examples:
  hopcheck hop --set 1-4 -a modulo --channels 10 --generator 2 --slots 10
  hopcheck hop --set 1-4 --set 3-5,9 -a lsh2 --sequence --output sequences.txt
  hopcheck hop --set 1,2,4 --set 2,3 -a crseq --clocks 1,17 --blanks --slots 12",
        flags: vec![
            set("The user's channels, like 1-4,9; repeat it for more users"),
            choice(ALGORITHM, Algorithm::ALL, "The algorithm [default: pi]").short('a'),
            value(SLOTS, "T", "How many slots [default: one period, or 20 if there is none]"),
            value(START, "t", "The first slot [default: 1]"),
            value(SEED, "SEED", "The shared seed; user k's own seed is this plus k - 1 [default: 1]"),
            value(CHANNELS, "N", "How many channels exist [default: the largest label]"),
            value(FIRST_CHANNEL, "LABEL", "The label of the first channel"),
            switch(SEQUENCE, "Write each user's channels on one line, as `hopcheck inspect` reads them"),
            switch(BLANKS, "Write ? for a blank slot, in place of its random fill"),
            value(CLOCKS, "CLOCKS", "Each user's clock in slot 1, like 1,17 [default: 1 for all]"),
            value(
                PRIVATE,
                "NAME",
                "A user's private parameter, like r0=2,i0=0; give it once for each [default: drawn]",
            )
            .action(ArgAction::Append),
            switch(UNSHUFFLED, "Take the identity for both permutations of lsh2"),
        ],
    }
}

fn generators() -> Page {
    Page {
        about: "Rank the primitive roots of the modulo algorithm by their exact ETTR",
        examples: "\
Without a scenario, roots are ranked on one user with {x} and one with {x, y}, over all x ≠ y.

Examples:
  hopcheck generators --channels 256
  hopcheck generators --channels 10 --set 1-4 --set 3-5,9",
        flags: vec![
            choice(STRATEGY, Strategy::ALL, "The strategy on the scenario [default: generic]").short('s'),
            // It is taken so that one scenario serves every command.
            choice(ALGORITHM, &[Algorithm::Modulo], "Only modulo has generators").short('a').hide(true),
        ],
    }
}

fn sets() -> Page {
    Page {
        about: "Show how a file of sets is read",
        examples: "\
Give the file with --sets, as to any other command.

Example:
  hopcheck sets --set \"alice: 1 6 11-13\" --set \"bob: 1 3 6\"",
        flags: vec![
            value(CHANNELS, "N", "How many channels exist, where a file lists the occupied ones"),
            value(FIRST_CHANNEL, "LABEL", "The label of the first channel of a matrix or band [default: 1]"),
        ],
    }
}

fn inspect() -> Page {
    Page {
        about: "Analyse your own selection function or periodic hopping sequences",
        examples: "\
A selection function has lines like \"{1,2} -> 1\". A sequence is one period of channels on one line.

Examples:
  hopcheck verify jaccard-upper-bound --save function.txt
  hopcheck inspect function.txt
  hopcheck hop --set 1-4 --set 3-5,9 -a modulo --sequence --output sequences.txt
  hopcheck inspect sequences.txt",
        flags: vec![
            operand(FILE, "FILE", "The file, or - for standard input").required(true).value_hint(ValueHint::AnyPath),
            choice(KIND, Kind::ALL, "What the file holds [default: a function if it has arrows, else sequences]"),
            switch(OFFSETS, "For two sequences, add a row for every clock offset"),
        ],
    }
}

fn reproduce() -> Page {
    Page {
        about: "Rerun the paper's eleven data figures, and test its findings against them",
        examples: "Example:\n  hopcheck reproduce --out paper --quick",
        flags: vec![
            file(OUT, "DIR", "The folder for index.html, and a CSV and an SVG for each figure").required(true),
            switch(QUICK, "Use 200 trials a point, which takes seconds"),
            value(TRIALS, "n", "Trials a point [default: the paper's 10000]"),
            value(SEED, "SEED", "The seed [default: 1]"),
        ],
    }
}

fn merge() -> Page {
    Page {
        about: "Join the shards of a sweep or a simulation into the rows of the whole run",
        examples: "\
Example:
  hopcheck simulate --users 3 --size 60 --core 5 -s stick --shard 1/2 --output 1.json
  hopcheck simulate --users 3 --size 60 --core 5 -s stick --shard 2/2 --output 2.json
  hopcheck merge 1.json 2.json",
        flags: vec![
            operand(FILES, "FILE", "The shards 1/n to n/n, in any order")
                .action(ArgAction::Append)
                .required(true)
                .value_hint(ValueHint::AnyPath),
        ],
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_definition_is_sound() {
        super::definition().debug_assert();
    }
}
