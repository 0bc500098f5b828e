//! Channels that the same users have, as the units of a simulation.
//!
//! Every set that a strategy makes is an intersection of users' sets, and so holds each region
//! whole or not at all. Under one permutation, two users meet exactly if their first channels lie
//! in one region.

use crate::order::Order;
use std::ops::Range;

pub(super) struct Regions {
    /// Region r has the channels `channels[bounds[r]..bounds[r + 1]]`.
    pub channels: Vec<u32>,
    bounds: Vec<usize>,
    /// The region of each channel.
    numbers: Vec<u32>,
}

impl Regions {
    /// They are numbered in the order of their lowest channels.
    pub fn of(sets: &[Vec<u32>], universe: usize) -> Self {
        // Each set moves its channels from their classes to new ones, one for each old class.
        let mut classes = vec![0; universe];
        let mut successors = vec![0];
        for set in sets {
            let first_new = successors.len() as u32;
            for &channel in set {
                let old = classes[channel as usize] as usize;
                if successors[old] < first_new {
                    successors[old] = successors.len() as u32;
                    successors.push(0);
                }
                classes[channel as usize] = successors[old];
            }
        }
        let mut renumbered = vec![None; successors.len()];
        let mut fresh = 0..;
        let number = |class: u32| *renumbered[class as usize].get_or_insert_with(|| fresh.next().unwrap_or_default());
        Self::numbered(classes.into_iter().map(number).collect())
    }

    /// For sets that are not known in advance.
    pub fn one_for_each_channel(universe: usize) -> Self {
        Self::numbered((0..universe as u32).collect())
    }

    fn numbered(numbers: Vec<u32>) -> Self {
        let mut channels: Vec<u32> = (0..numbers.len() as u32).collect();
        channels.order_by_key(|&channel| numbers[channel as usize]);
        let mut bounds = vec![0];
        for region in channels.chunk_by(|&a, &b| numbers[a as usize] == numbers[b as usize]) {
            bounds.push(bounds[bounds.len() - 1] + region.len());
        }
        Self { channels, bounds, numbers }
    }

    pub fn count(&self) -> usize {
        self.bounds.len() - 1
    }

    /// Where a region lies in `channels`.
    #[inline]
    pub fn span(&self, region: u32) -> Range<usize> {
        self.bounds[region as usize]..self.bounds[region as usize + 1]
    }

    /// The regions that make up one of the sets, ascending.
    pub fn within(&self, set: &[u32]) -> Vec<u32> {
        let numbered = set.iter().map(|&channel| (channel, self.numbers[channel as usize]));
        numbered
            .filter(|&(channel, region)| self.channels[self.span(region).start] == channel)
            .map(|(_, region)| region)
            .collect()
    }
}
