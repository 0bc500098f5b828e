//! A result: exact, infinite, or marked as approximate.

use std::fmt;

use dashu_ratio::RBig;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::ratio::{integer, to_public};

/// A time, variance or probability. It prints as `61/11`, `7` or `inf`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Value {
    /// A fraction in lowest terms.
    Exact(BigRational),
    /// The users may never meet.
    Infinite,
    /// A floating-point result. It appears only where one was asked for, or from simulation.
    Approximate(f64),
}

impl Value {
    /// The fraction, if the value is exact and finite.
    pub fn as_rational(&self) -> Option<&BigRational> {
        match self {
            Self::Exact(value) => Some(value),
            _ => None,
        }
    }

    /// The nearest `f64`, however long the numerator and denominator are.
    pub fn to_f64(&self) -> f64 {
        match self {
            Self::Exact(value) => value.to_f64().unwrap_or(f64::NAN),
            Self::Infinite => f64::INFINITY,
            Self::Approximate(value) => *value,
        }
    }

    pub(crate) fn exact(value: impl Into<RBig>) -> Self {
        Self::Exact(to_public(&value.into()))
    }
}

/// `BigRational`'s own `==` recurses and can overflow the stack, so this cross-multiplies.
impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Exact(a), Self::Exact(b)) => a.numer() * b.denom() == b.numer() * a.denom(),
            (Self::Infinite, Self::Infinite) => true,
            (Self::Approximate(a), Self::Approximate(b)) => a == b,
            _ => false,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exact(value) if value.is_integer() => write!(f, "{}", integer(value.numer())),
            Self::Exact(value) => write!(f, "{}/{}", integer(value.numer()), integer(value.denom())),
            Self::Infinite => f.write_str("inf"),
            Self::Approximate(value) => write!(f, "{value}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::ratio::ratio;
    use dashu_int::UBig;

    #[test]
    fn huge_fractions_compare_and_round() {
        let denominator = UBig::from(3u8).pow(40_000);
        let value = Value::exact(ratio(UBig::from(2u8).pow(63_399), denominator));
        assert_eq!(value, value.clone());
        let expected = (63_399.0 - 40_000.0 * 3f64.log2()).exp2();
        assert!((value.to_f64() - expected).abs() < 1e-9);
    }
}
