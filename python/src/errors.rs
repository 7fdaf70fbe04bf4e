//! The library's errors as Python's exceptions, which `html2x/_errors.py` defines.

use pyo3::{PyErr, import_exception};

import_exception!(html2x._errors, Error);
import_exception!(html2x._errors, OptionError);
import_exception!(html2x._errors, PageError);
import_exception!(html2x._errors, LimitError);
import_exception!(html2x._errors, VerifyError);
import_exception!(html2x._errors, BrailleError);

pub(crate) fn exception(error: html2x::Error) -> PyErr {
    use html2x::Error as Cause;
    let message = error.to_string();
    match error {
        Cause::TooLarge { .. } | Cause::Growth { .. } | Cause::EntityExpansion => LimitError::new_err(message),
        Cause::Binary { .. } | Cause::Json { .. } | Cause::Tree(_) => PageError::new_err(message),
        Cause::UnknownEncoding(_) | Cause::InvalidBase(_) | Cause::Dtd { .. } => OptionError::new_err(message),
        Cause::Mismatch(_) => VerifyError::new_err(message),
        Cause::Braille(_) => BrailleError::new_err(message),
        Cause::Io(error) => error.into(),
        _ => Error::new_err(message),
    }
}

/// What a panic becomes. PyO3's own exception for one would get past `except Exception`.
pub(crate) fn bug() -> PyErr {
    Error::new_err("html2x failed on this; please report it as a bug")
}
