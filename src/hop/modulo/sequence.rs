//! The modulo algorithm on one fixed set, at vector speed.

use super::Modulo;
use super::kernel::Kernel;
use crate::channel::{Channel, ChannelSet};
use crate::instructions::Instructions;

/// An endless hopping sequence: O(n) time a slot and O(n) memory, for any P below 2^32.
#[derive(Clone, Debug)]
pub struct ModuloSequence {
    modulo: Modulo,
    kernel: Kernel,
    inverse_generator: u64,
    /// g^t and its inverse, for the slot t that comes next.
    multipliers: (u64, u64),
}

impl ModuloSequence {
    pub(super) fn new(modulo: Modulo, set: &ChannelSet) -> Self {
        Self::using(Instructions::fastest(), modulo, set)
    }

    fn using(instructions: Instructions, modulo: Modulo, set: &ChannelSet) -> Self {
        let kernel = Kernel::new(set.channels(), modulo.prime, instructions);
        let multipliers = modulo.multipliers(1);
        Self { modulo, kernel, inverse_generator: multipliers.1, multipliers }
    }

    /// Makes `slot` the next slot, in O(log P) time.
    pub fn jump_to(&mut self, slot: u64) {
        self.multipliers = self.modulo.multipliers(slot);
    }
}

impl Iterator for ModuloSequence {
    type Item = Channel;

    #[inline]
    fn next(&mut self) -> Option<Channel> {
        let modulo = &self.modulo;
        let (forward, backward) = self.multipliers;
        let least = self.kernel.least_remainder(forward as u32);
        self.multipliers =
            (modulo.multiply(forward, modulo.generator), modulo.multiply(backward, self.inverse_generator));
        // Undoing the multiplication names the channel, so the kernel need not track an index.
        Some(modulo.multiply(least, backward))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hop::draw::Stream;
    use crate::hop::{Hopper, PiAlgorithm};
    use itertools::Itertools;

    fn edge_and_random_sets(channels: u64) -> Vec<ChannelSet> {
        let mut stream = Stream::new(channels, 0);
        let random =
            [1, 2, 31, 32, 33, 60, 1024].map(|size| (0..size).map(|_| stream.below(channels) + 1).collect_vec());
        let edges = [vec![channels], vec![1, channels], (channels.saturating_sub(40).max(1)..=channels).collect()];
        random.into_iter().chain(edges).map(|labels| ChannelSet::new(labels).unwrap()).collect()
    }

    #[test]
    fn every_kernel_equals_the_pi_reference() {
        for channels in [1, 2, 10, 255, 256, 65_536, 1 << 20] {
            let modulo = Modulo::new(channels, None).unwrap();
            let slots = if channels > 256 { 8 } else { 600 };
            let powers =
                PiAlgorithm::from_powers(modulo.permutation().unwrap()).permutations().take(slots).collect_vec();
            for (set, kernel) in
                edge_and_random_sets(channels).iter().cartesian_product(Instructions::available().collect_vec())
            {
                let fast = ModuloSequence::using(kernel, modulo, set);
                let reference = powers.iter().map(|power| power.select(set).unwrap());
                assert!(fast.take(slots).eq(reference), "N = {channels}, {kernel:?}");
            }
        }
    }

    #[test]
    fn every_kernel_equals_plain_virtual_clocks_up_to_the_largest_prime() {
        for channels in [(1 << 31) - 2, 1 << 31, 3_000_000_000, Modulo::MAX_CHANNELS] {
            let modulo = Modulo::new(channels, None).unwrap();
            for (set, kernel) in
                edge_and_random_sets(channels).iter().cartesian_product(Instructions::available().collect_vec())
            {
                let mut fast = ModuloSequence::using(kernel, modulo, set);
                // Half a period in, g^t = −1: the largest multiplier, so the largest error.
                let start = modulo.period() / 2;
                let mut clocks = set.channels().iter().map(|channel| modulo.prime - channel).collect_vec();
                fast.jump_to(start);
                for _ in 0..200 {
                    assert_eq!(fast.next(), Some(set.channels()[clocks.iter().position_min().unwrap()]), "{kernel:?}");
                    clocks.iter_mut().for_each(|clock| *clock = *clock * modulo.generator % modulo.prime);
                }
            }
        }
    }

    #[test]
    fn jumping_equals_stepping() {
        let mut modulo = Modulo::new(100, None).unwrap();
        let set = "3,17,40-44,99".parse().unwrap();
        let stepped = modulo.sequence(&set).unwrap().take(100).collect_vec();
        for slot in [1, 2, 100, 101, 12_345, u64::MAX] {
            let mut sequence = modulo.sequence(&set).unwrap();
            sequence.jump_to(slot);
            let expected = stepped[((slot - 1) % 100) as usize];
            assert_eq!((sequence.next(), modulo.channel(&set, slot, 0)), (Some(expected), Ok(expected)));
        }
    }
}
