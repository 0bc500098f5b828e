//! A Python function as a consistent algorithm.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use hopcheck::Result;
use hopcheck::hop::{self, Consistent, Own};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::run::Caller;

/// One period as a table, which Python keeps from one question to the next.
#[pyclass(frozen, module = "hopcheck._native")]
pub struct Orders(hop::Orders);

#[pymethods]
impl Orders {
    #[classattr]
    const MAX_SIZE: u64 = hop::Orders::MAX_SIZE;
    #[classattr]
    const MAX_SHARED_VALUES: u64 = hop::Orders::MAX_SHARED_VALUES;

    /// Each of the `slots` is the bytes of 64-bit channels. `fault` makes the exception that says what is wrong.
    #[new]
    fn new(channels: u64, slots: &Bound<PyAny>, fault: &Bound<PyAny>) -> PyResult<Self> {
        let unpacked = |slot: PyResult<Bound<PyAny>>| -> PyResult<Vec<u64>> {
            Ok(slot?.cast::<PyBytes>()?.as_bytes().as_chunks().0.iter().copied().map(u64::from_ne_bytes).collect())
        };
        let mut exception = None;
        let slots = slots.try_iter()?.map_while(|slot| unpacked(slot).map_err(|error| exception = Some(error)).ok());
        match (hop::Orders::new(channels, slots), exception) {
            (_, Some(exception)) => Err(exception),
            (Err(error), None) => Err(PyErr::from_value(fault.call1((format!("gave a wrong period: {error}"),))?)),
            (Ok(orders), None) => Ok(Self(orders)),
        }
    }

    #[getter]
    fn period(&self) -> u64 {
        self.0.period()
    }
}

/// The attributes of the class of this name in `_consistent.py`.
#[derive(FromPyObject)]
pub struct AskedConsistent {
    pub name: String,
    pub code: String,
    shared_values: u64,
    shared_name: Py<PyAny>,
    known: Py<PyAny>,
    orders: Py<PyAny>,
}

struct Called {
    caller: Caller,
    asked: Arc<AskedConsistent>,
    /// The latest N, and the periods that earlier questions have left for it.
    known: Mutex<(u64, HashMap<u64, hop::Orders>)>,
}

impl AskedConsistent {
    pub fn called_by(self, caller: Caller) -> Own {
        Own::consistent(self.name.clone(), Called { caller, asked: self.into(), known: Mutex::default() })
    }
}

impl Called {
    fn known(&self, channels: u64, shared: u64) -> Option<hop::Orders> {
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if known.0 != channels {
            let asked = self.asked.clone();
            let periods = self.caller.call(move |py| {
                let periods: HashMap<u64, Bound<Orders>> = asked.known.bind(py).call1((channels,))?.extract()?;
                Ok(periods.into_iter().map(|(shared, orders)| (shared, orders.get().0.clone())).collect())
            });
            *known = (channels, periods);
        }
        known.1.remove(&shared)
    }
}

impl Consistent for Called {
    fn shared_values(&self) -> u64 {
        self.asked.shared_values
    }

    fn orders(&self, channels: u64, shared: u64) -> Result<hop::Orders> {
        let asked = self.asked.clone();
        let ask =
            move |py: Python| Ok(asked.orders.bind(py).call1((channels, shared))?.cast::<Orders>()?.get().0.clone());
        Ok(self.known(channels, shared).unwrap_or_else(|| self.caller.call(ask)))
    }

    fn shared_name(&self, shared: u64) -> Result<String> {
        let asked = self.asked.clone();
        Ok(self.caller.call(move |py| asked.shared_name.bind(py).call1((shared,))?.extract()))
    }
}
