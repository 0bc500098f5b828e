//! What is claimed at each case: a formula, or any function of the same variables.

use std::fmt;
use std::sync::Arc;

use itertools::Itertools;
use num_rational::BigRational;

use super::Case;
use crate::error::ensure;
use crate::formula::{Formula, Variable};
use crate::{Result, Value};

type Apply = dyn Fn(&[BigRational]) -> Result<Value> + Send + Sync;

/// A formula or a bound as code.
///
/// ```
/// use hopcheck::{Algorithm, Protocol, Scenario, Strategy, Value, check};
/// let inverse = check::Function::new(["union", "n12"], |sizes| Ok(Value::Exact(&sizes[0] / &sizes[1])))?;
/// let case = (Scenario::from_sizes("12=2,1=3".parse()?), Protocol::new(Algorithm::Pi, Strategy::Generic));
/// assert!(check::function(&inverse, &[case], &check::Options::default())?[0].agrees);
/// # Ok::<(), hopcheck::Error>(())
/// ```
#[derive(Clone)]
pub struct Function {
    arguments: Vec<Formula>,
    apply: Arc<Apply>,
}

impl Function {
    /// `apply` gets the values of `variables`, in their order. They are a formula's: `n1`, `n12`, `N`, `P`.
    ///
    /// It is called once for each case, before any is solved, and its error ends the check. An
    /// approximate value may be off by a further 10⁻¹², and NaN counts as a division by zero.
    pub fn new(
        variables: impl IntoIterator<Item = impl AsRef<str>>,
        apply: impl Fn(&[BigRational]) -> Result<Value> + Send + Sync + 'static,
    ) -> Result<Self> {
        let argument = |name: &str| {
            ensure!(
                Variable::named(name, usize::MAX).is_some(),
                Invalid,
                "there is no variable {name:?}; name the function's arguments n1, n2, n12, r1, n, c, e, N, P, union or J"
            );
            name.parse()
        };
        let arguments = variables.into_iter().map(|name| argument(name.as_ref())).try_collect()?;
        Ok(Self { arguments, apply: Arc::new(apply) })
    }

    /// `None` where it divides by zero.
    pub(super) fn at(&self, (scenario, protocol): &Case) -> Result<Option<Value>> {
        let prime = protocol.prime(scenario.channels());
        let mut values = Vec::new();
        for argument in &self.arguments {
            let Some(Value::Exact(value)) = argument.evaluate_with_prime(scenario, prime)? else { return Ok(None) };
            values.push(value);
        }
        Ok(match (self.apply)(&values)? {
            Value::Approximate(f64::INFINITY) => Some(Value::Infinite),
            Value::Approximate(value) if !value.is_finite() => None,
            value => Some(value),
        })
    }

    pub(super) fn variables(&self, users: usize) -> Result<Vec<Variable>> {
        let inputs = self.arguments.iter().map(|argument| argument.inputs(users));
        inputs.flatten_ok().map_ok(|(_, variable)| variable).collect()
    }

    pub(crate) fn highest_user(&self) -> Option<usize> {
        self.arguments.iter().filter_map(Formula::highest_user).max()
    }
}

impl From<Formula> for Function {
    fn from(formula: Formula) -> Self {
        Self { arguments: vec![formula], apply: Arc::new(|values| Ok(Value::Exact(values[0].clone()))) }
    }
}

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Function({})", self.arguments.iter().format(", "))
    }
}
