//! The compiled part of the Python package: a question goes in, and a table comes out.
//!
//! `hopcheck/_native.pyi` declares what Python sees of it.

mod answer;
mod consistent;
mod formula;
mod run;
mod schedule;
mod spelling;

use pyo3::prelude::*;

#[cfg(panic = "abort")]
compile_error!("Ctrl-C must unwind a computation; build with pip or maturin, which take that from pyproject.toml");

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use hopcheck::study::Question;
    use pyo3::prelude::*;
    use pyo3::types::{PyBytes, PyNone};

    #[pymodule_export]
    use crate::answer::Answer;
    use crate::consistent::AskedConsistent;
    #[pymodule_export]
    use crate::consistent::Orders;
    use crate::formula::function;
    use crate::run::Run;
    use crate::schedule::AskedSchedule;
    use crate::spelling::refusal;

    /// A parameter's value. Python's side has made text of all else.
    #[derive(FromPyObject)]
    enum Given<'py> {
        Switch(#[expect(dead_code, reason = "its type is all that counts")] Bound<'py, PyNone>),
        Text(OsString),
        /// What a file would hold.
        Contents(Bound<'py, PyBytes>),
        Function {
            name: String,
            variables: Vec<String>,
            evaluate: Py<PyAny>,
        },
        Schedule(AskedSchedule),
        Consistent(AskedConsistent),
    }

    /// The subject is a command, or an answer to show anew.
    #[pyfunction]
    fn ask(
        subject: &Bound<PyAny>,
        parameters: Vec<(String, Given)>,
        threads: usize,
        on_note: &Bound<PyAny>,
        on_progress: &Bound<PyAny>,
    ) -> PyResult<Answer> {
        let mut run = Run::new();
        let mut question = match subject.cast::<Answer>() {
            Ok(answer) => Question::about(&answer.get().0),
            Err(_) => Question::new(subject.extract::<String>()?),
        };
        for (parameter, given) in parameters {
            question = match given {
                Given::Switch(_) => question.with_switch(&parameter),
                Given::Text(text) => question.with(&parameter, text),
                Given::Contents(bytes) => question.with_contents(&parameter, bytes.as_bytes()),
                Given::Function { name, variables, evaluate } => {
                    let function = function(run.caller(), &variables, evaluate).map_err(refusal)?;
                    question.with_function(&parameter, name, function)
                }
                Given::Schedule(asked) => {
                    run.spelling.algorithms.insert(asked.name.clone(), asked.code.clone());
                    question.with_algorithm(asked.called_by(run.caller()))
                }
                Given::Consistent(asked) => {
                    run.spelling.algorithms.insert(asked.name.clone(), asked.code.clone());
                    question.with_algorithm(asked.called_by(run.caller()))
                }
            };
        }
        run.answer(question, threads, on_note, on_progress).map(Answer)
    }

    /// The `hopcheck` command.
    #[pyfunction]
    fn main(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| hopcheck::cli::run(arguments))
    }

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
