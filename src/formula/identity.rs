//! Whether two formulas are the same rational function.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Formula;
use crate::Result;
use crate::algebra::function::Unreduced;

impl Formula {
    /// Proves the two equal for all values of the variables, or names the first step that differs.
    ///
    /// Expanding everything would be slow. So a time (a step named `t...`) that both define is
    /// compared on its own, and stands for itself in later steps. Induction does the rest.
    pub(crate) fn first_difference(&self, other: &Self) -> Result<Option<String>> {
        let in_other = |name: &&str| other.steps.iter().any(|step| step.name == *name);
        let times = self
            .steps
            .iter()
            .map(|step| step.name.as_str())
            .filter(|name| name.starts_with('t'))
            .filter(in_other)
            .collect_vec();
        let names =
            self.free_names().into_iter().chain(other.free_names()).chain(times.iter().copied()).unique().collect_vec();
        let symbol = |name: &str| Unreduced::variable(name, &names);
        let definitions = |formula: &Self| -> Result<FxHashMap<&str, Option<Unreduced>>> {
            let mut definitions = FxHashMap::default();
            let result = formula.evaluate_steps(symbol, |name, value| {
                if let Some(&time) = times.iter().find(|time| **time == name) {
                    definitions.insert(time, value);
                    return symbol(name);
                }
                value
            })?;
            definitions.insert(super::RESULT, result);
            Ok(definitions)
        };
        let ours = definitions(self)?;
        let theirs = definitions(other)?;
        let differs = |name: &&str| ours[*name].is_none() || ours[*name] != theirs[*name];
        Ok(times.iter().copied().chain([super::RESULT]).find(differs).map(String::from))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn difference(a: &str, b: &str) -> Option<String> {
        a.parse::<Formula>().unwrap().first_difference(&b.parse().unwrap()).unwrap()
    }

    #[test]
    fn identities_are_exact() {
        assert_eq!(difference("(n1^2 - n2^2)/(n1 - n2)", "s = n2; n1 + s"), None);
        assert_eq!(difference("t = 1/n1; t + t", "t = n1/n1^2; 2*t"), None);
        assert_eq!(difference("t = 1/n1; t", "t = 1/n2; t"), Some("t".into()));
        assert_eq!(difference("n1", "n1 + 1/10^100"), Some("ettr".into()));
    }
}
