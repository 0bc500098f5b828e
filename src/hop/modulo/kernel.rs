//! The least w·x mod P over a set, as loops that the compiler vectorises.
//!
//! Channel x is stored as X = ⌈x·2^64 / P⌉. Then w·X mod 2^64 is (w·x mod P)·2^64 / P plus an
//! error below w. Neighbouring remainders are 2^64 / P > w apart, so the wrapped products are in
//! the order of the remainders, and no lane ever reduces modulo P.

use crate::hop::draw::scale;
use crate::instructions::Instructions;

/// Sets are filled up to a multiple of this with repeats, so that no scalar loop follows the vector one.
const STRIDE: usize = 32;

#[derive(Clone, Debug)]
pub(super) struct Kernel {
    instructions: Instructions,
    prime: u64,
    fractions: Fractions,
}

#[derive(Clone, Debug)]
enum Fractions {
    Whole(Vec<u64>),
    /// Below P = 2^31 the top 32 bits of a product decide, and those need only 32-bit lanes.
    Halves {
        high: Vec<u32>,
        low: Vec<u32>,
    },
}

impl Kernel {
    pub fn new(channels: &[u64], prime: u64, instructions: Instructions) -> Self {
        let fraction = |&channel: &u64| (u128::from(channel) << 64).div_ceil(prime.into()) as u64;
        let padded = channels.len().next_multiple_of(STRIDE);
        let mut whole = Vec::with_capacity(padded);
        whole.extend(channels.iter().map(fraction));
        whole.resize(padded, whole[0]);
        let fractions = if prime >= 1 << 31 || instructions.multiplies_64_bit_lanes() {
            Fractions::Whole(whole)
        } else {
            let (high, low) = whole.into_iter().map(|bits| ((bits >> 32) as u32, bits as u32)).unzip();
            Fractions::Halves { high, low }
        };
        Self { instructions, prime, fractions }
    }

    #[inline]
    pub fn least_remainder(&self, multiplier: u32) -> u64 {
        self.instructions.run(
            #[inline(always)]
            move || self.search(multiplier),
        )
    }

    #[inline(always)]
    fn search(&self, multiplier: u32) -> u64 {
        let wide = u64::from(multiplier);
        match &self.fractions {
            Fractions::Whole(all) => {
                scale(all.iter().map(|bits| bits.wrapping_mul(wide)).fold(u64::MAX, u64::min), self.prime)
            }
            Fractions::Halves { high, low } => {
                let top = |(high, &low): (&u32, &u32)| {
                    high.wrapping_mul(multiplier).wrapping_add((wide.wrapping_mul(low.into()) >> 32) as u32)
                };
                // The top half is within half a step of the remainder, so rounding recovers it.
                (u64::from(high.iter().zip(low).map(top).fold(u32::MAX, u32::min)) * self.prime + (1 << 31)) >> 32
            }
        }
    }
}
