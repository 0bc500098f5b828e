//! The primes that algorithms hop by.

use std::sync::LazyLock;

use machine_prime::is_prime;
use primal_sieve::Sieve;

/// These primes factor every number below 2^32.
static SIEVE: LazyLock<Sieve> = LazyLock::new(|| Sieve::new(1 << 16));

/// The least prime that is `least` or more.
pub(super) fn prime_from(least: u64) -> u64 {
    (least..).find(|&candidate| is_prime(candidate)).expect("primes never end")
}

/// The least prime above `bound`.
pub(super) fn prime_above(bound: u64) -> u64 {
    prime_from(bound + 1)
}

/// The distinct prime factors of a positive number below 2^32.
pub(super) fn prime_factors(number: u64) -> Vec<u64> {
    let powers = SIEVE.factor(number as usize).expect("the sieve reaches its square root");
    powers.into_iter().map(|(prime, _)| prime as u64).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn factors_reach_the_longest_period() {
        assert!(prime_factors(1).is_empty());
        assert_eq!(prime_factors(4_294_967_290), [2, 5, 19, 22_605_091]);
        assert_eq!(prime_factors(65_521 * 65_521), [65_521]);
        assert_eq!(prime_factors(4_294_967_291), [4_294_967_291]);
    }
}
