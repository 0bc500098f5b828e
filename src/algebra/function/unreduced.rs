//! Rational functions that are never reduced, for proving identities.
//!
//! Two are equal when their difference has the numerator 0, which takes only polynomial
//! multiplication. In seven variables that is far quicker than gcds, and leaves less to trust.

use std::ops::{Add, Div, Mul, Sub};

use dashu_ratio::RBig;
use polycore::Order;

use super::{Polynomial, leading_coefficient};
use crate::algebra::evaluate::Field;
use crate::algebra::ratio::to_public;

/// The most variables in one identity.
const VARIABLES: usize = 24;

#[derive(Clone, Debug)]
pub(crate) struct Unreduced {
    numerator: Polynomial,
    /// Monic factors, which may repeat. Sums share those that are equal.
    denominator: Vec<Polynomial>,
}

impl Unreduced {
    /// The variable at the position of `name`, if it has one and there are not too many.
    pub fn variable(name: &str, names: &[&str]) -> Option<Self> {
        let index = names.iter().take(VARIABLES).position(|known| *known == name)?;
        Some(Self { numerator: Polynomial::var(index, VARIABLES, Order::GRevLex), denominator: Vec::new() })
    }

    /// Both numerators over a common denominator, and that denominator.
    fn aligned(self, other: Self) -> ([Polynomial; 2], Vec<Polynomial>) {
        let (only_ours, only_theirs) = unshared(self.denominator.clone(), other.denominator);
        let numerators = [product(self.numerator, &only_theirs), product(other.numerator, &only_ours)];
        (numerators, [self.denominator, only_theirs].concat())
    }
}

fn product(first: Polynomial, others: &[Polynomial]) -> Polynomial {
    others.iter().fold(first, |product, factor| &product * factor)
}

/// What is left of two lists once the factors that they share are taken out.
fn unshared(mut a: Vec<Polynomial>, mut b: Vec<Polynomial>) -> (Vec<Polynomial>, Vec<Polynomial>) {
    b.retain(|factor| a.iter().position(|other| other == factor).map(|index| a.remove(index)).is_none());
    (a, b)
}

impl Add for Unreduced {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let ([a, b], denominator) = self.aligned(other);
        Self { numerator: &a + &b, denominator }
    }
}

impl Sub for Unreduced {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        let ([a, b], denominator) = self.aligned(other);
        Self { numerator: &a - &b, denominator }
    }
}

impl Mul for Unreduced {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self {
            numerator: &self.numerator * &other.numerator,
            denominator: [self.denominator, other.denominator].concat(),
        }
    }
}

impl Div for Unreduced {
    type Output = Self;

    fn div(self, divisor: Self) -> Self {
        let (mut denominator, rising) = unshared(self.denominator, divisor.denominator);
        let scale = to_public(&(RBig::ONE / leading_coefficient(&divisor.numerator)));
        denominator.extend((!divisor.numerator.is_constant()).then(|| divisor.numerator.monic()));
        Self { numerator: product(self.numerator.scale(&scale), &rising), denominator }
    }
}

impl PartialEq for Unreduced {
    fn eq(&self, other: &Self) -> bool {
        (self.clone() - other.clone()).numerator.is_zero()
    }
}

impl Field for Unreduced {
    fn constant(value: &RBig) -> Self {
        Self { numerator: Polynomial::constant(to_public(value), VARIABLES, Order::GRevLex), denominator: Vec::new() }
    }

    fn to_constant(&self) -> Option<RBig> {
        (self.numerator.is_constant() && self.denominator.is_empty()).then(|| leading_coefficient(&self.numerator))
    }
}
