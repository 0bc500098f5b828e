//! The exact values of `min`, `max`, `ceil`, `floor` and `binom`, and of `log2` under rounding.

use dashu_base::{BitTest, DivEuclid, Gcd, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::evaluate::{Lookup, bounded, raise};
use super::expression::{Expression, Function, Node, Role};
use crate::error::ensure;
use crate::{Error, Result};

/// The most factors in a binomial coefficient.
const MAX_FACTORS: u32 = 10_000;

/// `None` where an argument has no value.
pub(super) fn call(function: Function, arguments: &[Expression], variable: &mut Lookup<RBig>) -> Result<Option<RBig>> {
    let mut values =
        || arguments.iter().map(|argument| argument.evaluate(variable)).collect::<Result<Option<Vec<_>>>>();
    match function {
        Function::Min => Ok(values()?.and_then(|values| values.into_iter().min())),
        Function::Max => Ok(values()?.and_then(|values| values.into_iter().max())),
        Function::Binom => values()?.map(|values| binomial(&values[0], &values[1])).transpose(),
        Function::Floor => Logarithmic::of(&arguments[0], variable)?.map(Logarithmic::floor).transpose(),
        Function::Ceil => Logarithmic::of(&arguments[0], variable)?
            .map(|value| Ok(-value.times(&RBig::NEG_ONE)?.floor()?))
            .transpose(),
        Function::Log2 => Err(inexact()),
    }
}

fn inexact() -> Error {
    Error::Invalid(
        "log2 is exact only where it is added or multiplied by numbers; put ceil or floor around it there".into(),
    )
}

fn binomial(n: &RBig, k: &RBig) -> Result<RBig> {
    ensure!(
        n.is_int() && k.is_int() && *n >= RBig::ZERO,
        Invalid,
        "binom(n, k) takes whole numbers with n >= 0; write max(n, 0), or round them"
    );
    let factors = k.clone().min(n - k);
    ensure!(
        factors <= MAX_FACTORS.into(),
        TooLarge,
        "a binom has more factors than the limit of {MAX_FACTORS}; use smaller sizes"
    );
    let Ok(factors) = u32::try_from(factors.numerator()) else { return Ok(RBig::ZERO) };
    (0..factors)
        .try_fold(RBig::ONE, |product, taken| bounded(product * (n - RBig::from(taken)) / RBig::from(taken + 1)))
}

/// `constant` + Σ weight · log2(argument), with positive arguments.
struct Logarithmic {
    constant: RBig,
    logarithms: Vec<(RBig, RBig)>,
}

impl Logarithmic {
    fn of(expression: &Expression, variable: &mut Lookup<RBig>) -> Result<Option<Self>> {
        let number = |constant: RBig| Self { constant, logarithms: Vec::new() };
        match expression.node() {
            Node::Call(Function::Log2, arguments) => {
                let argument = arguments[0].evaluate(variable)?.filter(|argument| *argument > RBig::ZERO);
                Ok(argument.map(|argument| Self { constant: RBig::ZERO, logarithms: vec![(RBig::ONE, argument)] }))
            }
            Node::Sum(terms) => {
                let mut sum = number(RBig::ZERO);
                for (sign, term) in terms {
                    let Some(term) = Self::of(term, variable)? else { return Ok(None) };
                    let term = term.times(&(RBig::ONE * *sign))?;
                    sum.constant = bounded(sum.constant + term.constant)?;
                    sum.logarithms.extend(term.logarithms);
                }
                Ok(Some(sum))
            }
            Node::Product(factors) => {
                let mut scale = RBig::ONE;
                let mut logarithmic = None;
                for (role, factor) in factors {
                    let Some(factor) = Self::of(factor, variable)? else { return Ok(None) };
                    match (role, factor.logarithms.is_empty()) {
                        (Role::Multiplies, true) => scale = bounded(scale * factor.constant)?,
                        (Role::Divides, true) if factor.constant.is_zero() => return Ok(None),
                        (Role::Divides, true) => scale = bounded(scale / factor.constant)?,
                        (Role::Multiplies, false) if logarithmic.is_none() => logarithmic = Some(factor),
                        (_, false) => return Err(inexact()),
                    }
                }
                logarithmic.unwrap_or_else(|| number(RBig::ONE)).times(&scale).map(Some)
            }
            _ => Ok(expression.evaluate(variable)?.map(number)),
        }
    }

    fn times(mut self, factor: &RBig) -> Result<Self> {
        for part in self.logarithms.iter_mut().map(|(weight, _)| weight).chain([&mut self.constant]) {
            *part = bounded(&*part * factor)?;
        }
        Ok(self)
    }

    /// Over a common denominator q the value is (a + log2 X)/q, with a whole and X a fraction.
    /// Its floor is that of (a + ⌊log2 X⌋)/q.
    fn floor(self) -> Result<RBig> {
        let mut common = self.constant.denominator().clone();
        for (weight, _) in &self.logarithms {
            common = weight.denominator() / (&common).gcd(weight.denominator()) * common;
            bounded(RBig::from(common.clone()))?;
        }
        let whole = self.times(&common.clone().into())?;
        let mut product = RBig::ONE;
        for (weight, argument) in whole.logarithms {
            let base = if weight.sign() == Sign::Negative { RBig::ONE / argument } else { argument };
            // Any base but 1 outgrows the limit on bits long before such an exponent.
            let exponent = u64::try_from(weight.numerator().unsigned_abs()).unwrap_or(u64::MAX);
            product = bounded(product * raise(base, exponent)?)?;
        }
        let logarithm = floor_log2(&product.numerator().unsigned_abs(), product.denominator());
        Ok((whole.constant.numerator() + logarithm).div_euclid(IBig::from(common)).into())
    }
}

fn floor_log2(above: &UBig, below: &UBig) -> IBig {
    let falls_short = above << below.bit_len() < below << above.bit_len();
    IBig::from(above.bit_len()) - below.bit_len() - u8::from(falls_short)
}
