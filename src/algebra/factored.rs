//! Fractions that keep their denominator as a list of factors.
//!
//! A chain's expected times are sums of thousands of fractions, and every denominator is a product
//! of numbers that the solver divided by. Merging the lists gives a common denominator with no gcd
//! at all, and the result is reduced once, at the end.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::{Arc, LazyLock};

use dashu_base::Gcd;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use itertools::Itertools;
use num_rational::BigRational;

use super::ratio::{from_coprime, from_public};

/// Primes below this are split off each divisor. Divisors share them far more often than larger ones.
const SMALL_PRIME_BOUND: u64 = 1024;
/// Sums with more denominator factors than this are split between threads.
const PARALLEL_FACTORS: usize = 20_000;

/// The small primes, in runs whose product fits a word, so that one long division serves a run.
static PRIME_RUNS: LazyLock<Vec<(u64, Vec<u64>)>> = LazyLock::new(|| {
    let primes = num_prime::nt_funcs::primes(SMALL_PRIME_BOUND);
    primes.chunks(6).map(|run| (run.iter().product(), run.to_vec())).collect()
});

/// A non-negative fraction, not in lowest terms.
#[derive(Clone, Debug)]
pub(crate) struct Factored {
    numerator: UBig,
    denominator: Denominator,
}

/// Bases with their powers, in ascending order. They need not be prime or coprime.
#[derive(Clone, Debug, Default)]
struct Denominator {
    words: Vec<(u64, u32)>,
    large: Vec<(Arc<UBig>, u32)>,
}

impl From<UBig> for Factored {
    fn from(numerator: UBig) -> Self {
        Self { numerator, denominator: Denominator::default() }
    }
}

impl Factored {
    /// Σ weight·value, over the least common multiple of the factor lists.
    pub fn weighted_sum(terms: &[(&UBig, &Self)]) -> Self {
        if terms.is_empty() {
            return UBig::ZERO.into();
        }
        // Halving by size keeps the operands of each multiplication alike.
        let mut terms = terms.to_vec();
        terms.sort_by_key(|(_, value)| value.denominator.factors());
        let mut factors_before = vec![0];
        for (index, (_, value)) in terms.iter().enumerate() {
            factors_before.push(factors_before[index] + value.denominator.factors() + 1);
        }
        let (numerator, denominator) = sum_by_halves(&terms, &factors_before);
        Self { numerator, denominator: denominator.into_owned() }
    }

    pub fn over(self, divisor: &UBig) -> Self {
        let Denominator { words, large } = Denominator::split(divisor.clone());
        let denominator = Denominator {
            words: multiply_lists(self.denominator.words, words),
            large: multiply_lists(self.denominator.large, large),
        };
        Self { numerator: self.numerator, denominator }
    }

    /// The fraction in lowest terms.
    pub fn reduced(&self) -> BigRational {
        let Denominator { words, large } = &self.denominator;
        let words = words.iter().map(|&(base, power)| UBig::from(base).pow(power as usize));
        let factors = words.chain(large.iter().map(|(base, power)| base.pow(*power as usize))).collect_vec();
        let tree = ProductTree::new(&factors);
        // gcd(n, Π f) divides Π gcd(n, f), which divides Π f and is far smaller.
        let common = tree.product_of_gcds(&self.numerator).gcd(&self.numerator);
        from_coprime(&IBig::from(&self.numerator / &common), &(tree.product / common))
    }

    pub fn to_ratio(&self) -> RBig {
        from_public(&self.reduced())
    }
}

fn sum_by_halves<'a>(terms: &[(&UBig, &'a Factored)], factors_before: &[usize]) -> (UBig, Cow<'a, Denominator>) {
    if let [(weight, value)] = terms {
        return (*weight * &value.numerator, Cow::Borrowed(&value.denominator));
    }
    let (first, last) = (factors_before[0], factors_before[terms.len()]);
    let middle = factors_before.partition_point(|&before| before < first.midpoint(last)).clamp(1, terms.len() - 1);
    let parallel = last - first > PARALLEL_FACTORS;
    let ((a, below_a), (b, below_b)) = join_if(
        parallel,
        || sum_by_halves(&terms[..middle], &factors_before[..=middle]),
        || sum_by_halves(&terms[middle..], &factors_before[middle..]),
    );
    let (mut lacking_a, mut lacking_b) = (Product::default(), Product::default());
    let words = merge_lists(&below_a.words, &below_b.words, [&mut lacking_a, &mut lacking_b], Product::push_word);
    let large = merge_lists(&below_a.large, &below_b.large, [&mut lacking_a, &mut lacking_b], Product::push_large);
    let (a, b) = join_if(parallel, || lacking_a.times(a), || lacking_b.times(b));
    (a + b, Cow::Owned(Denominator { words, large }))
}

fn join_if<A: Send, B: Send>(parallel: bool, a: impl FnOnce() -> A + Send, b: impl FnOnce() -> B + Send) -> (A, B) {
    if parallel { rayon::join(a, b) } else { (a(), b()) }
}

/// The greater power of each base. What each list lacks of the result is pushed to its product.
fn merge_lists<B: Ord + Clone>(
    mut a: &[(B, u32)],
    mut b: &[(B, u32)],
    [lacking_a, lacking_b]: [&mut Product; 2],
    push: impl Fn(&mut Product, &B, u32),
) -> Vec<(B, u32)> {
    let mut merged = Vec::with_capacity(a.len() + b.len());
    loop {
        let (base, power_a, power_b) = match (a.first(), b.first()) {
            (Some(x), Some(y)) => match x.0.cmp(&y.0) {
                Ordering::Less => (&x.0, x.1, 0),
                Ordering::Equal => (&x.0, x.1, y.1),
                Ordering::Greater => (&y.0, 0, y.1),
            },
            (Some(x), None) => (&x.0, x.1, 0),
            (None, Some(y)) => (&y.0, 0, y.1),
            (None, None) => return merged,
        };
        let power = power_a.max(power_b);
        push(lacking_a, base, power - power_a);
        push(lacking_b, base, power - power_b);
        merged.push((base.clone(), power));
        (a, b) = (&a[usize::from(power_a > 0)..], &b[usize::from(power_b > 0)..]);
    }
}

fn multiply_lists<B: Ord>(a: Vec<(B, u32)>, b: Vec<(B, u32)>) -> Vec<(B, u32)> {
    a.into_iter().merge(b).coalesce(|x, y| if x.0 == y.0 { Ok((x.0, x.1 + y.1)) } else { Err((x, y)) }).collect()
}

impl Denominator {
    fn factors(&self) -> usize {
        self.words.len() + 2 * self.large.len()
    }

    /// Small primes, and one cofactor.
    fn split(mut number: UBig) -> Self {
        assert!(!number.is_zero(), "the solver divides only by the weight of a real exit");
        let mut split = Self::default();
        for (product, primes) in PRIME_RUNS.iter() {
            let remainder: u64 = &number % *product;
            for &prime in primes.iter().filter(|&&prime| remainder.is_multiple_of(prime)) {
                let mut power = 0;
                while &number % prime == 0 {
                    number /= prime;
                    power += 1;
                }
                split.words.push((prime, power));
            }
        }
        match u64::try_from(&number) {
            Ok(1) => {}
            Ok(word) => split.words.push((word, 1)),
            Err(_) => split.large.push((Arc::new(number), 1)),
        }
        split
    }
}

/// A product of many factors: packed into words first, then multiplied by halves.
struct Product {
    word: u64,
    parts: Vec<UBig>,
}

impl Default for Product {
    fn default() -> Self {
        Self { word: 1, parts: Vec::new() }
    }
}

impl Product {
    #[inline]
    fn push_word(&mut self, &base: &u64, power: u32) {
        for _ in 0..power {
            match u64::try_from(u128::from(self.word) * u128::from(base)) {
                Ok(word) => self.word = word,
                Err(_) => {
                    self.parts.push(UBig::from(u128::from(self.word) * u128::from(base)));
                    self.word = 1;
                }
            }
        }
    }

    fn push_large(&mut self, base: &Arc<UBig>, power: u32) {
        self.parts.extend(std::iter::repeat_n(&**base, power as usize).cloned());
    }

    fn times(self, value: UBig) -> UBig {
        match self.parts.into_iter().tree_reduce(|a, b| a * b) {
            Some(product) => product * self.word * value,
            None => value * self.word,
        }
    }
}

struct ProductTree {
    product: UBig,
    halves: Option<Box<[ProductTree; 2]>>,
}

impl ProductTree {
    /// Below this many factors, one gcd is cheaper than dividing further.
    const LEAF: usize = 16;

    fn new(factors: &[UBig]) -> Self {
        if factors.len() <= Self::LEAF {
            return Self { product: factors.iter().product(), halves: None };
        }
        let (left, right) = factors.split_at(factors.len() / 2);
        let (left, right) = rayon::join(|| Self::new(left), || Self::new(right));
        Self { product: &left.product * &right.product, halves: Some(Box::new([left, right])) }
    }

    fn product_of_gcds(&self, number: &UBig) -> UBig {
        let remainder = number % &self.product;
        match self.halves.as_deref() {
            None => remainder.gcd(&self.product),
            Some([left, right]) => {
                let (a, b) = rayon::join(|| left.product_of_gcds(&remainder), || right.product_of_gcds(&remainder));
                a * b
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::ratio::{ratio, to_public};
    use crate::testing::check_law;

    #[test]
    fn factored_sums_equal_plain_fractions_in_lowest_terms() {
        fn law(terms: Vec<(u32, u16, u64, u128)>) -> bool {
            // The shared 1031 · 1033 hides inside cofactors, where only the last reduction sees it.
            let divisors = |&(_, small, word, large): &(u32, u16, u64, u128)| {
                [UBig::from(small) + 1u8, (UBig::from(word) + 1u8) * 1031u16 * 1033u16, UBig::from(large) + 1u8]
            };
            let values = terms
                .iter()
                .map(|term| divisors(term).iter().fold(Factored::from(UBig::ONE), Factored::over))
                .collect_vec();
            let weights = terms.iter().map(|term| UBig::from(term.0)).collect_vec();
            let sum = Factored::weighted_sum(&weights.iter().zip(&values).collect_vec()).reduced();
            let plain = terms.iter().map(|term| ratio(term.0, divisors(term).iter().product::<UBig>()));
            sum.into_raw() == to_public(&plain.fold(RBig::ZERO, |a, b| a + b)).into_raw()
        }
        check_law(law as fn(Vec<(u32, u16, u64, u128)>) -> bool);
    }
}
