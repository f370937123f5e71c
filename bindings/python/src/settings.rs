//! The settings, from the words that scripts and the command line use for them.

use std::time::Duration;

use maxdiff::{Strength, Theory};
use pyo3::PyResult;
use pyo3::exceptions::PyValueError;

pub fn theory(logic: &str) -> PyResult<Theory> {
    let theories = [
        ("ALL", Theory::SmtLib),
        ("QF_ARDTO", Theory::MaxdiffTo),
        ("QF_ARDIDL", Theory::MaxdiffIdl),
        ("QF_ARDLIA", Theory::MaxdiffLia),
        ("QF_ARDLRA", Theory::MaxdiffLra),
    ];
    choose("logic", logic, &theories)
}

pub fn strength(name: &str) -> PyResult<Strength> {
    choose(
        "strength",
        name,
        &[
            ("strong", Strength::Strong),
            ("small", Strength::Small),
            ("weak", Strength::Weak),
            ("general", Strength::General),
        ],
    )
}

pub fn timeout(seconds: Option<f64>) -> PyResult<Option<Duration>> {
    let duration = seconds.map(Duration::try_from_secs_f64).transpose();
    duration.map_err(|_| PyValueError::new_err("a timeout is a number of seconds that is not negative, or None"))
}

fn choose<T: Copy>(what: &str, name: &str, choices: &[(&str, T)]) -> PyResult<T> {
    choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|choice| choice.0).collect();
        PyValueError::new_err(format!("unknown {what} {name:?}; expected one of {}", names.join(", ")))
    })
}
