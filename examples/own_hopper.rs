//! Runs a hopper of your own in the simulator, and tests two formulas against it.
//!
//! `cargo run --release --example own_hopper`

use std::hash::{DefaultHasher, Hash, Hasher};

use hopcheck::channel::{Channel, ChannelSet, Venn};
use hopcheck::hop::Hopper;
use hopcheck::simulate::{Trials, run_hopper};
use hopcheck::{Result, Scenario, Strategy, check};

/// Like `pi`, but it keeps each order of the channels for two slots.
#[derive(Clone, Default)]
struct Dwelling {
    shared_seed: u64,
}

impl Hopper for Dwelling {
    fn start(&mut self, _channels: u64, shared_seed: u64) -> Result<()> {
        self.shared_seed = shared_seed;
        Ok(())
    }

    fn channel(&mut self, set: &ChannelSet, clock: u64, _own_seed: u64) -> Result<Channel> {
        Ok(set.first_by(|channel| {
            let mut hasher = DefaultHasher::new();
            (self.shared_seed, clock.div_ceil(2), channel).hash(&mut hasher);
            hasher.finish()
        }))
    }
}

fn main() -> Result<()> {
    let hopper = Dwelling::default();
    let strategy = Strategy::Generic;
    let scenarios = [Scenario::from_sizes(Venn::symmetric(2, 6, 2, 0)?)];

    let estimate = run_hopper(&scenarios[0], &hopper, strategy, None, &Trials::default())?.estimate();
    println!("ETTR {:.2} ± {:.2}", estimate.mean, estimate.std_error.unwrap_or_default());

    let agrees = |formula: &str| -> Result<bool> {
        let results = check::hopper(&formula.parse()?, &hopper, strategy, &scenarios, &check::Options::default())?;
        println!("{formula}: {}", if results[0].agrees { "agrees" } else { "differs" });
        Ok(results[0].agrees)
    };
    assert!(!agrees("1/J")? && agrees("2/J - 1")?);
    Ok(())
}

#[test]
fn the_right_formula_agrees_and_the_wrong_one_differs() {
    assert_eq!(main(), Ok(()));
}
