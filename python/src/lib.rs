//! The native half of the Python module. The signatures and docstrings that users see are in `html2x/__init__.py`.

mod errors;
mod options;
mod pages;
mod waiting;

use html2x::{Output, Severity};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyBytes, PyDict};

use crate::options::Keywords;
use crate::waiting::unlocked;

/// Gives the result and the warnings.
#[pyfunction]
fn convert(page: PyBackedBytes, to: &str, options: &Bound<'_, PyDict>) -> PyResult<(Py<PyAny>, Vec<String>)> {
    let py = options.py();
    let keywords = Keywords::new(options)?;
    let format = options::format(to)?;
    let reading = keywords.reading()?;
    let mut reader = reading.for_one_page()?;
    let converter = keywords.converter(format)?;
    keywords.refuse_the_rest()?;

    let output = unlocked(py, page.len(), move || {
        let document = reader.read(&page)?;
        let mut output = Output::default();
        output.warnings.extend_from_slice(document.warnings());
        converter.render(document, &mut output)?;
        if reading.verify {
            document.verify()?;
            converter.verify_output(document, &output).transpose()?;
        }
        Ok(output)
    })?;
    let result =
        if format.is_text() { output.text.into_py_any(py) } else { PyBytes::new(py, &output.bytes).into_py_any(py) };
    Ok((result?, output.warnings))
}

/// The fields of a `Diagnostic`, in their order.
type Finding = (&'static str, &'static str, usize, usize, String, String);

#[pyfunction]
fn check(page: PyBackedBytes, access: bool, options: &Bound<'_, PyDict>) -> PyResult<Vec<Finding>> {
    let keywords = Keywords::new(options)?;
    let (reader, _) = keywords.checker()?;
    keywords.refuse_the_rest()?;

    let size = page.len();
    let verdict =
        unlocked(options.py(), size, move || if access { reader.check_access(&page) } else { reader.check(&page) })?;
    let fields = |found: html2x::Diagnostic| {
        let severity = if found.severity == Severity::Error { "error" } else { "warning" };
        (severity, found.code, found.line, found.column, found.message, found.help)
    };
    Ok(verdict.diagnostics.into_iter().map(fields).collect())
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(convert, module)?)?;
    module.add_function(wrap_pyfunction!(check, module)?)?;
    module.add_function(wrap_pyfunction!(pages::pages, module)?)
}
