//! Python functions as an algorithm and as a formula. Python's side checks what they return.

use std::sync::Arc;

use hopcheck::check::Function;
use hopcheck::hop::{Cycle, Own, Periodic, User};
use hopcheck::{BigRational, Result, Value};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyList, PyTuple};

use crate::run::Caller;

/// The attributes of the class of this name in `_schedule.py`.
#[derive(FromPyObject)]
pub struct Algorithm {
    pub name: String,
    pub code: String,
    has_privates: bool,
    privates: Py<PyAny>,
    private_name: Py<PyAny>,
    depends_on_set: Py<PyAny>,
    period: Py<PyAny>,
}

struct Schedule {
    caller: Caller,
    algorithm: Arc<Algorithm>,
}

impl Algorithm {
    pub fn called_by(self, caller: Caller) -> Own {
        Own::new(self.name.clone(), Schedule { caller, algorithm: self.into() })
    }
}

impl Schedule {
    /// `read` gets the sequence of the user's private parameters, and the user's set as a tuple.
    fn with_privates<T: Send + 'static>(
        &self,
        user: &User,
        read: impl FnOnce(&Algorithm, Bound<PyAny>, Bound<PyTuple>) -> PyResult<T> + Send + 'static,
    ) -> Result<T> {
        let algorithm = self.algorithm.clone();
        let user = user.clone();
        Ok(self.caller.call(move |py| {
            let available = PyTuple::new(py, user.set.channels())?;
            read(&algorithm, algorithm.privates.bind(py).call1((user.channels, &available))?, available)
        }))
    }
}

impl Periodic for Schedule {
    fn privates(&self, user: &User) -> Result<u64> {
        if !self.algorithm.has_privates {
            return Ok(1);
        }
        self.with_privates(user, |_, privates, _| Ok(privates.len()? as u64))
    }

    fn cycle(&self, user: &User, private: u64) -> Result<Cycle> {
        let channels = user.channels;
        self.with_privates(user, move |algorithm, privates, available| {
            let period = algorithm.period.bind(privates.py());
            let slots = period.call1((channels, available, privates.get_item(private)?))?;
            slots.cast::<PyList>()?.iter().map(|slot| slot.extract()).collect::<PyResult<_>>().map(Cycle::listed)
        })
    }

    fn private_depends_on_set(&self, user: &User) -> Result<bool> {
        let channels = user.channels;
        self.with_privates(user, move |algorithm, privates, available| {
            algorithm.depends_on_set.bind(privates.py()).call1((channels, available))?.extract()
        })
    }

    fn private_name(&self, user: &User, private: u64) -> Result<String> {
        self.with_privates(user, move |algorithm, privates, _| {
            algorithm.private_name.bind(privates.py()).call1((privates.get_item(private)?,))?.extract()
        })
    }
}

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
