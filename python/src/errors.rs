//! From the library's errors to the exceptions of `rwfst._errors`.

use std::fmt::Display;

use pyo3::prelude::*;
use rwfst::{format, ops, rewrite};

pyo3::import_exception!(rwfst._errors, FstArgError);
pyo3::import_exception!(rwfst._errors, FstIndexError);
pyo3::import_exception!(rwfst._errors, FstIOError);
pyo3::import_exception!(rwfst._errors, FstOpError);
pyo3::import_exception!(rwfst._errors, FstStringCompilationError);
pyo3::import_exception!(rwfst._errors, GrammarError);
pyo3::import_exception!(rwfst._errors, GrammarWarning);
pyo3::import_exception!(rwfst._errors, RewriteError);

/// An exception. It can be made without holding the interpreter.
pub struct Raised(PyErr);

pub type Result<T> = std::result::Result<T, Raised>;

pub fn bad_argument(why: impl Display) -> Raised {
    FstArgError::new_err(why.to_string()).into()
}

pub fn failed(why: impl Display) -> Raised {
    FstOpError::new_err(why.to_string()).into()
}

impl From<Raised> for PyErr {
    fn from(raised: Raised) -> Self {
        raised.0
    }
}

impl From<PyErr> for Raised {
    fn from(error: PyErr) -> Self {
        Raised(error)
    }
}

impl From<ops::Error> for Raised {
    fn from(error: ops::Error) -> Self {
        if error.is_too_large() {
            return failed(format!("{error}; rwfst.set_max_states allows more"));
        }
        failed(error)
    }
}

impl From<rewrite::Error> for Raised {
    fn from(error: rewrite::Error) -> Self {
        match error {
            rewrite::Error::Operation(error) => error.into(),
            _ => failed(error),
        }
    }
}

impl From<format::Error> for Raised {
    fn from(error: format::Error) -> Self {
        FstIOError::new_err(error.to_string()).into()
    }
}
