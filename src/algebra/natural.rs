//! Sums of products of short integers, without an allocation for each product.

use dashu_int::{DoubleWord, UBig, Word};

/// Products of up to this many words, less one for the carries, are added up on the stack.
const STACK_WORDS: usize = 16;

#[inline]
pub(crate) fn sum_of_products<'a>(pairs: impl Iterator<Item = (&'a UBig, &'a UBig)>) -> UBig {
    let (mut short, mut used): ([Word; STACK_WORDS], usize) = ([0; STACK_WORDS], 0);
    let mut long: Option<UBig> = None;
    for (a, b) in pairs {
        match (a.as_words(), b.as_words()) {
            ([], _) | (_, []) => {}
            (x, y) if x.len() + y.len() < STACK_WORDS => {
                let (outer, inner) = if x.len() < y.len() { (x, y) } else { (y, x) };
                for (shift, &word) in outer.iter().enumerate() {
                    add_multiple(&mut short[shift..], inner, word);
                }
                used = used.max(x.len() + y.len() + 1);
            }
            _ => long = Some(long.map_or_else(|| a * b, |sum| sum + a * b)),
        }
    }
    while used > 2 && short[used - 1] == 0 {
        used -= 1;
    }
    let short = match used {
        0..=2 => UBig::from_dword(DoubleWord::from(short[1]) << Word::BITS | DoubleWord::from(short[0])),
        _ => UBig::from_words(&short[..used]),
    };
    match long {
        Some(long) => long + short,
        None => short,
    }
}

#[inline]
fn add_multiple(sum: &mut [Word], words: &[Word], multiplier: Word) {
    let (low, high) = sum.split_at_mut(words.len());
    let mut carry: Word = 0;
    for (digit, &word) in low.iter_mut().zip(words) {
        // (2^w − 1)² + 2·(2^w − 1) still fits in two words.
        let product = DoubleWord::from(word).wrapping_mul(multiplier.into());
        let total = product.wrapping_add((*digit).into()).wrapping_add(carry.into());
        (*digit, carry) = (total as Word, (total >> Word::BITS) as Word);
    }
    for digit in high {
        let overflowed;
        (*digit, overflowed) = digit.overflowing_add(carry);
        if !overflowed {
            return;
        }
        carry = 1;
    }
    unreachable!("the spare word takes the carries of more products than memory can hold");
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::check_law;

    fn agrees(pairs: &[(UBig, UBig)]) -> bool {
        sum_of_products(pairs.iter().map(|(a, b)| (a, b))) == pairs.iter().map(|(a, b)| a * b).sum::<UBig>()
    }

    #[test]
    fn it_equals_multiplying_and_adding() {
        fn law(pairs: Vec<(Vec<Word>, Vec<Word>)>) -> bool {
            let number = |words: &[Word]| UBig::from_words(&words[..words.len() / 2]);
            agrees(&Vec::from_iter(pairs.iter().map(|(a, b)| (number(a), number(b)))))
        }
        check_law(law as fn(Vec<(Vec<Word>, Vec<Word>)>) -> bool);
    }

    #[test]
    fn carries_run_through_every_length() {
        for (a, b) in itertools::iproduct!(0..=STACK_WORDS, 0..=STACK_WORDS) {
            let [a, b] = [a, b].map(|words| UBig::ones(words * Word::BITS as usize));
            assert!(agrees(&[(a.clone(), b.clone()), (UBig::ONE, UBig::ONE), (a.clone(), b.clone()), (b, a)]));
        }
    }
}
