//! The least w·x mod P over a set, as loops that the compiler vectorises.
//!
//! Channel x is stored as X = ⌈x·2^64 / P⌉. Then w·X mod 2^64 is (w·x mod P)·2^64 / P plus an
//! error below w. Neighbouring remainders are 2^64 / P > w apart, so the wrapped products are in
//! the order of the remainders, and no lane ever reduces modulo P.

use crate::hop::draw::scale;

/// Sets are filled up to a multiple of this with repeats, so that no scalar loop follows the vector one.
const STRIDE: usize = 32;

/// An instruction set that this processor has. Only [`Instructions::available`] makes one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Instructions(Level);

#[derive(Clone, Copy, Debug)]
enum Level {
    /// The target's baseline, which is NEON on AArch64 and SSE2 on x86-64.
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Instructions {
    /// The fastest comes first.
    pub fn available() -> impl Iterator<Item = Self> {
        let candidates = [
            #[cfg(target_arch = "x86_64")]
            (Level::Avx512, is_x86_feature_detected!("avx512dq") && is_x86_feature_detected!("avx512vl")),
            #[cfg(target_arch = "x86_64")]
            (Level::Avx2, is_x86_feature_detected!("avx2")),
            (Level::Portable, true),
        ];
        candidates.into_iter().filter_map(|(level, present)| present.then_some(Self(level)))
    }

    fn multiplies_64_bit_lanes(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        return matches!(self.0, Level::Avx512);
        #[cfg(not(target_arch = "x86_64"))]
        false
    }
}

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
        let padded = (0..channels.len().next_multiple_of(STRIDE)).map(|index| channels[index % channels.len()]);
        let whole = padded.map(|channel| (u128::from(channel) << 64).div_ceil(prime.into()) as u64);
        let fractions = if prime >= 1 << 31 || instructions.multiplies_64_bit_lanes() {
            Fractions::Whole(whole.collect())
        } else {
            let (high, low) = whole.map(|bits| ((bits >> 32) as u32, bits as u32)).unzip();
            Fractions::Halves { high, low }
        };
        Self { instructions, prime, fractions }
    }

    #[inline]
    #[allow(unsafe_code)]
    pub fn least_remainder(&self, multiplier: u32) -> u64 {
        match self.instructions.0 {
            Level::Portable => self.search(multiplier),
            // SAFETY: `available` offers this level only after it has detected AVX2.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => unsafe { self.search_with_avx2(multiplier) },
            // SAFETY: likewise for AVX-512 DQ and VL.
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { self.search_with_avx512(multiplier) },
        }
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn search_with_avx2(&self, multiplier: u32) -> u64 {
        self.search(multiplier)
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx512dq,avx512vl")]
    fn search_with_avx512(&self, multiplier: u32) -> u64 {
        self.search(multiplier)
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
