//! Stable sorting that is compiled once.
//!
//! The standard library compiles its large sorting code anew for each type and each key. These methods sort positions
//! through a trait object instead. Use them unless the items are plain integers or the loop is hot.

use std::cmp::Ordering;
use std::vec::IntoIter;

pub(crate) trait Ordered: Iterator + Sized {
    fn ordered_by(self, compare: impl Fn(&Self::Item, &Self::Item) -> Ordering) -> IntoIter<Self::Item> {
        let mut items = Vec::from_iter(self);
        items.order_by(compare);
        items.into_iter()
    }

    fn ordered_by_key<K: Ord>(self, key: impl FnMut(&Self::Item) -> K) -> IntoIter<Self::Item> {
        let mut items = Vec::from_iter(self);
        items.order_by_key(key);
        items.into_iter()
    }

    fn ordered(self) -> IntoIter<Self::Item>
    where
        Self::Item: Ord,
    {
        self.ordered_by(Ord::cmp)
    }
}

impl<I: Iterator> Ordered for I {}

pub(crate) trait Order<T> {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    /// The key of each item is computed once.
    fn order_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);
}

impl<T> Order<T> for [T] {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let partners = swaps_that_sort(self.len(), &|first, second| compare(&self[first], &self[second]));
        swap_in_turn(self, &partners);
    }

    fn order_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        let mut keys = Vec::with_capacity(self.len());
        for item in &*self {
            keys.push(key(item));
        }
        swap_in_turn(self, &swaps_that_sort(keys.len(), &|first, second| keys[first].cmp(&keys[second])));
    }
}

fn swap_in_turn<T>(items: &mut [T], partners: &[usize]) {
    for (position, &partner) in partners.iter().enumerate() {
        items.swap(position, partner);
    }
}

/// For each position in turn, the position to swap it with.
fn swaps_that_sort(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources = Vec::from_iter(0..count);
    sources.sort_by(|&first, &second| compare(first, second));
    // Where each item stands after the swaps so far, and which item stands at each position.
    let mut places = Vec::from_iter(0..count);
    let mut standing = places.clone();
    for (position, source) in sources.iter_mut().enumerate() {
        *source = places[*source];
        standing[*source] = standing[position];
        places[standing[position]] = *source;
    }
    sources
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn it_equals_the_stable_sort_of_the_standard_library(items: Vec<(u8, u8)>) {
            let expected = items.iter().sorted_by_key(|item| item.0 % 8).collect_vec();
            prop_assert_eq!(&items.iter().ordered_by_key(|item| item.0 % 8).collect_vec(), &expected);
            prop_assert_eq!(items.iter().ordered_by(|a, b| (a.0 % 8).cmp(&(b.0 % 8))).collect_vec(), expected);
        }
    }
}
