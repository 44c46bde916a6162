//! The module `farkas._native`. All that users call is in `python/farkas`; this only carries values to `farkas_api` and back.

mod calls;
mod input;
mod job;
mod names;
mod number;
mod program;

#[pyo3::pymodule]
mod _native {
    use pyo3::prelude::*;

    use crate::calls::{self, Checking, Explaining, Found, Solving};
    use crate::input::{Input, Offered, Settings};
    use crate::job::run;
    use crate::number::Number;
    use crate::program::{Program, Written};

    #[pymodule_init]
    fn initialise(module: &Bound<PyModule>) -> PyResult<()> {
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }

    #[pyfunction]
    fn write(py: Python, program: Program) -> PyResult<Written> {
        run(py, move |_| Ok(program.by_row().write()?))
    }

    #[pyfunction]
    fn violations(py: Python, program: Program, point: Vec<Number>) -> PyResult<Vec<(usize, String, String)>> {
        run(py, move |_| Ok(program.by_row().violations(&point)?))
    }

    #[pyfunction]
    fn solve(py: Python, problem: Input, settings: Settings, options: Solving) -> PyResult<Found> {
        run(py, move |control| {
            settings.apply(control, |control| calls::solve(settings.read(problem, control)?, options, control))
        })
    }

    #[pyfunction]
    fn check(
        py: Python,
        problem: Option<Input>,
        evidence: Offered,
        settings: Settings,
        options: Checking,
    ) -> PyResult<Found> {
        run(py, move |control| {
            settings.apply(control, |control| {
                let problem = problem.map(|problem| settings.read(problem, control)).transpose()?;
                calls::check(problem, evidence.open()?, options, control)
            })
        })
    }

    #[pyfunction]
    fn explain(
        py: Python,
        problem: Input,
        evidence: Option<Offered>,
        settings: Settings,
        options: Explaining,
    ) -> PyResult<String> {
        run(py, move |control| {
            settings.apply(control, |control| {
                calls::explain(
                    settings.read(problem, control)?,
                    evidence.map(Offered::open).transpose()?,
                    options,
                    control,
                )
            })
        })
    }

    /// For the test that a panic becomes an exception: no input is known to cause one.
    #[pyfunction]
    fn panic(py: Python) -> PyResult<()> {
        run(py, |_| panic!("a panic was asked for"))
    }
}
