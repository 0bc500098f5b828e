//! Periods that differ only in where they start.

/// The least rotation of a word. Two words have the same one exactly if each is a rotation of the other.
pub(super) fn least_rotation<T: Ord + Copy>(word: &[T]) -> Vec<T> {
    let at = |index: usize| word[if index < word.len() { index } else { index - word.len() }];
    // Two candidates that agree for `alike` letters. Where they then differ, the greater is out, and so
    // is every start among those letters.
    let mut best = 0;
    let mut rival = 1;
    let mut alike = 0;
    while rival < word.len() && alike < word.len() {
        (best, rival, alike) = match at(best + alike).cmp(&at(rival + alike)) {
            std::cmp::Ordering::Equal => (best, rival, alike + 1),
            std::cmp::Ordering::Less => (best, rival + alike + 1, 0),
            std::cmp::Ordering::Greater => {
                let best = rival.max(best + alike + 1);
                (best, best + 1, 0)
            }
        };
    }
    [&word[best..], &word[..best]].concat()
}

#[cfg(test)]
mod tests {
    use super::*;
    use itertools::Itertools;

    #[test]
    fn it_is_the_least_of_all_rotations() {
        for word in (1..=8).flat_map(|length| (0..length).map(|_| 0..3u8).multi_cartesian_product()) {
            let rotations = (0..word.len()).map(|start| [&word[start..], &word[..start]].concat());
            assert_eq!(Some(least_rotation(&word)), rotations.min());
        }
    }
}
