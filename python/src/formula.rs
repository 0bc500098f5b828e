//! A Python function as a formula. Python's side checks what it returns.

use std::sync::Arc;

use hopcheck::check::Function;
use hopcheck::{BigRational, Result, Value};
use pyo3::prelude::*;
use pyo3::types::PyFloat;

use crate::run::Caller;

pub fn function(caller: Caller, variables: &[String], evaluate: Py<PyAny>) -> Result<Function> {
    let evaluate = Arc::new(evaluate);
    Function::new(variables, move |values: &[BigRational]| {
        let evaluate = evaluate.clone();
        let values = values.to_vec();
        Ok(caller.call(move |py| {
            let value = evaluate.bind(py).call1((values,))?;
            Ok(match value.cast::<PyFloat>() {
                Ok(float) => Value::Approximate(float.value()),
                Err(_) => Value::Exact(value.extract()?),
            })
        }))
    })
}
