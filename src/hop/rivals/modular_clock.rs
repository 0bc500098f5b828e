//! `modular-clock` (Theis, Thomas and DaSilva, 2011): a position that advances at a rate drawn every 2p slots.

use crate::hop::definition::Definition;
use crate::hop::draw::{Stream, keyed, scale};
use crate::hop::per_user::Drawn;
use crate::hop::prime::prime_from;
use crate::hop::{Cycle, User};

pub(in crate::hop) const DEFINITION: Definition = Definition::drawn(Drawn {
    cycle,
    repeats: false,
    needs_labels: false,
    worst_case: "has no worst case: its users may draw bad rates any number of times",
});

fn cycle(user: &User, stream: &mut Stream) -> Cycle {
    let set = user.set.clone();
    let p = prime_from(user.set.size() as u64);
    let first = stream.below(p);
    let rates = stream.bits();
    Cycle::new(2 * p, move |t| {
        // At any rate, 2p steps lead back to the first position.
        let rate = scale(keyed(rates, t / (2 * p)), p);
        let steps = t % (2 * p);
        Some(set.channels()[((first + rate * steps) % p) as usize % set.size()])
    })
}
