//! `quasi-random` (Chang, Chang and Sheu, arXiv 1902.06933): modular clocks interleaved by the code of an ID channel.

use itertools::Itertools;

use crate::hop::definition::Definition;
use crate::hop::draw::Stream;
use crate::hop::per_user::Drawn;
use crate::hop::prime::{prime_above, prime_from};
use crate::hop::{Cycle, User};

pub(in crate::hop) const DEFINITION: Definition = Definition::drawn(Drawn {
    cycle,
    repeats: true,
    needs_labels: true,
    worst_case: "has too many private parameters to search; its known bound is 9·M·n1·n2, for a word of M symbols",
});

/// The symbol that means the ID channel. Symbols 0 and 1 name a prime.
const ID: u8 = 2;
const DELIMITER: [u8; 6] = [ID, 0, 0, 0, 0, 1];
/// The 4B5B code of each nibble.
const CODES: [u8; 16] = [30, 9, 20, 21, 10, 11, 14, 15, 18, 19, 22, 23, 26, 27, 28, 29];

/// The M symbols for a channel, counted from 0.
fn word(channels: u64, id: u64) -> Vec<u8> {
    let nibbles = (u64::BITS - (channels - 1).leading_zeros()).div_ceil(4).max(1);
    let codes = (0..nibbles).rev().map(|nibble| CODES[(id >> (4 * nibble) & 15) as usize]);
    DELIMITER.into_iter().chain(codes.flat_map(|code| (0..5).rev().map(move |bit| code >> bit & 1))).collect()
}

fn cycle(user: &User, stream: &mut Stream) -> Cycle {
    let set = user.set.clone();
    let size = user.set.size() as u64;
    let id = set.channels()[stream.below(size) as usize];
    let primes = [prime_from(size), prime_above(prime_from(size))];
    let mut clock = |p: u64| (p, 1 + stream.below(p - 1), stream.below(p));
    let clocks =
        word(user.channels, id - 1).into_iter().map(|symbol| (symbol != ID).then(|| clock(primes[symbol as usize])));
    let clocks = clocks.collect_vec();
    let m = clocks.len() as u64;
    Cycle::new(m * primes[0] * primes[1], move |t| match clocks[(t % m) as usize] {
        None => Some(id),
        Some((p, slope, bias)) => set.channels().get(((slope * (t / m % p) + bias) % p) as usize).copied(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_is_the_delimiter_and_the_code_of_each_nibble() {
        assert_eq!(word(256, 0x1F).iter().join(""), "200001".to_owned() + "01001" + "11101");
        assert_eq!([1, 16, 17, 256, 257].map(|channels| word(channels, 0).len()), [11, 11, 16, 16, 21]);
    }
}
