//! The least w·x mod P over a set, as loops that the compiler vectorises.
//!
//! Channel x is stored as X = ⌈x·2^64 / P⌉. Then w·X mod 2^64 is (w·x mod P)·2^64 / P plus an
//! error below w. Neighbouring remainders are 2^64 / P > w apart, so the wrapped products are in
//! the order of the remainders and no lane ever reduces modulo P.

/// Channels per block: one AVX-512 register, two AVX2 or four NEON registers.
const LANES: usize = 16;

/// The halves of X for some channels.
#[derive(Clone, Debug)]
#[repr(align(64))]
pub(super) struct Block {
    high: [u32; LANES],
    low: [u32; LANES],
}

/// The last block is filled up with repeats, which cannot change a minimum.
pub(super) fn pack(channels: &[u64], prime: u64) -> Vec<Block> {
    let block = |chunk: &[u64]| {
        let fractions: [u64; LANES] =
            std::array::from_fn(|lane| (u128::from(chunk[lane % chunk.len()]) << 64).div_ceil(prime.into()) as u64);
        Block { high: fractions.map(|bits| (bits >> 32) as u32), low: fractions.map(|bits| bits as u32) }
    };
    channels.chunks(LANES).map(block).collect()
}

/// An instruction set that this processor has. Only [`Kernel::available`] makes one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Kernel(Instructions);

#[derive(Clone, Copy, Debug)]
enum Instructions {
    /// The target's baseline, which is NEON on AArch64 and SSE2 on x86-64.
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Kernel {
    /// The fastest comes first.
    pub fn available() -> impl Iterator<Item = Self> {
        let candidates = [
            #[cfg(target_arch = "x86_64")]
            (Instructions::Avx512, is_x86_feature_detected!("avx512f")),
            #[cfg(target_arch = "x86_64")]
            (Instructions::Avx2, is_x86_feature_detected!("avx2")),
            (Instructions::Portable, true),
        ];
        candidates.into_iter().filter_map(|(instructions, present)| present.then_some(Self(instructions)))
    }

    #[inline]
    #[allow(unsafe_code)]
    pub fn least_remainder(self, blocks: &[Block], multiplier: u32, prime: u64) -> u64 {
        match self.0 {
            Instructions::Portable => least_remainder(blocks, multiplier, prime),
            // SAFETY: `available` made this kernel only after it had detected AVX2.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => unsafe { with_avx2(blocks, multiplier, prime) },
            // SAFETY: likewise for AVX-512F.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => unsafe { with_avx512(blocks, multiplier, prime) },
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn with_avx2(blocks: &[Block], multiplier: u32, prime: u64) -> u64 {
    least_remainder(blocks, multiplier, prime)
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f")]
fn with_avx512(blocks: &[Block], multiplier: u32, prime: u64) -> u64 {
    least_remainder(blocks, multiplier, prime)
}

#[inline(always)]
fn least_remainder(blocks: &[Block], multiplier: u32, prime: u64) -> u64 {
    let wide = u64::from(multiplier);
    if prime < 1 << 31 {
        // The top 32 bits are within half a step of the remainder, so rounding recovers it.
        let top = least(blocks, u32::MAX, |high, low| {
            high.wrapping_mul(multiplier).wrapping_add(((u64::from(low) * wide) >> 32) as u32)
        });
        (u64::from(top) * prime + (1 << 31)) >> 32
    } else {
        let all = least(blocks, u64::MAX, |high, low| (u64::from(high) << 32 | u64::from(low)).wrapping_mul(wide));
        crate::hop::draw::scale(all, prime)
    }
}

#[inline(always)]
fn least<T: Copy + Ord>(blocks: &[Block], largest: T, product: impl Fn(u32, u32) -> T) -> T {
    let mut lanes = [largest; LANES];
    for block in blocks {
        for (lane, least) in lanes.iter_mut().enumerate() {
            *least = product(block.high[lane], block.low[lane]).min(*least);
        }
    }
    lanes.into_iter().fold(largest, T::min)
}
