//! Sums of products of short integers, without an allocation for each product.

use dashu_int::{DoubleWord, UBig, Word};

/// Products of up to this many words, less one for the carries, are added up on the stack.
const STACK_WORDS: usize = 16;
/// With both factors longer than this, `dashu`'s product repays its allocations.
const PLAIN_WORDS: usize = 12;

#[inline]
pub(crate) fn sum_of_products<'a>(pairs: impl Iterator<Item = (&'a UBig, &'a UBig)>) -> UBig {
    let mut short: [Word; STACK_WORDS] = [0; STACK_WORDS];
    let mut used = 0;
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

/// In one buffer, where adding one by one would check and trim the sum each time.
pub(crate) fn sum<'a>(values: impl Iterator<Item = &'a UBig>) -> UBig {
    let mut short: [Word; STACK_WORDS] = [0; STACK_WORDS];
    let mut long = UBig::ZERO;
    for value in values {
        match value.as_words() {
            words if words.len() < STACK_WORDS => add_multiple(&mut short, words, 1),
            _ => long += value,
        }
    }
    long + UBig::from_words(trimmed(&short))
}

/// In halves, and the last few factors in two buffers.
pub(super) fn product(factors: &[UBig]) -> UBig {
    if factors.len() > STACK_WORDS {
        let (left, right) = factors.split_at(factors.len() / 2);
        return product(left) * product(right);
    }
    let mut so_far = vec![1];
    let mut next = Vec::new();
    for factor in factors {
        next.clear();
        next.resize(so_far.len() + factor.as_words().len(), 0);
        add_product(&mut next, &so_far, factor.as_words());
        std::mem::swap(&mut so_far, &mut next);
    }
    UBig::from_words(&so_far)
}

/// Adds a·b to a sum that has room for the result. None of the three need be trimmed.
#[inline]
pub(super) fn add_product(sum: &mut [Word], a: &[Word], b: &[Word]) {
    let a = trimmed(a);
    let b = trimmed(b);
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    if short.len() > PLAIN_WORDS {
        return add_multiple(sum, (UBig::from_words(a) * UBig::from_words(b)).as_words(), 1);
    }
    for (shift, &word) in short.iter().enumerate() {
        add_multiple(&mut sum[shift..], long, word);
    }
}

#[inline]
fn trimmed(words: &[Word]) -> &[Word] {
    &words[..words.iter().rposition(|&word| word != 0).map_or(0, |top| top + 1)]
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
        let expected = pairs.iter().map(|(a, b)| a * b).sum::<UBig>();
        let mut words = vec![0; 4 * STACK_WORDS];
        pairs.iter().for_each(|(a, b)| add_product(&mut words, a.as_words(), b.as_words()));
        sum_of_products(pairs.iter().map(|(a, b)| (a, b))) == expected
            && UBig::from_words(&words) == expected
            && product(&Vec::from_iter(pairs.iter().map(|(a, _)| a + 1u8)))
                == pairs.iter().map(|(a, _)| a + 1u8).product::<UBig>()
            && sum(pairs.iter().map(|(a, _)| a)) == pairs.iter().map(|(a, _)| a).sum::<UBig>()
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
