//! Reads the keyword arguments that `gelasia.Options` lists.

use std::borrow::Cow;

use gelasia::options::Described;
use gelasia::{ErrorKind, Limits, Options};
use gelasia_bindings::Settings;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyMemoryView};

use crate::dictionary::Dictionary;
use crate::error::{exception, refusal};
use crate::write::Writing;

/// The options of a reading end.
pub fn options(py: Python<'_>, keywords: Option<&Bound<'_, PyDict>>) -> PyResult<Options<Described>> {
    Ok(for_writing(py, None, keywords)?.0)
}

pub fn for_writing(
    py: Python<'_>,
    default: Option<Py<PyAny>>,
    keywords: Option<&Bound<'_, PyDict>>,
) -> PyResult<(Options<Described>, Writing)> {
    let (mut settings, mut is_compressed) = (Settings::default(), true);
    for (name, value) in keywords.into_iter().flatten() {
        let dictionary = |value: Bound<'_, PyAny>| PyResult::Ok(value.cast::<Dictionary>()?.get().0.clone());
        match name.extract()? {
            "dictionary" | "limits" if value.is_none() => {}
            "compressed" => is_compressed = value.extract()?,
            "version" => settings.version = value.extract()?,
            "checked" => settings.checked = value.extract()?,
            "dictionary" => settings.dictionary = Some(dictionary(value)?),
            "receive_dictionaries" => {
                settings.receive_dictionaries =
                    value.try_iter()?.map(|one| dictionary(one?)).collect::<PyResult<_>>()?;
            }
            "restart_interval" => settings.restart_interval = value.extract()?,
            "string_memory" => settings.without_string_memory = !value.extract::<bool>()?,
            "limits" => settings.limits = Some(limits(&value)?),
            name => return Err(PyTypeError::new_err(format!("unexpected keyword argument {name:?}"))),
        }
    }
    if !is_compressed && *settings.version.get_or_insert(1) != 1 {
        return Err(refusal(py, ErrorKind::InvalidParameter, "only version 1 is uncompressed"));
    }
    let options = settings.options().map_err(|failure| exception(py, failure))?;
    Ok((options, Writing { default, max_depth: settings.max_depth() }))
}

fn limits(limits: &Bound<'_, PyAny>) -> PyResult<Limits> {
    if !limits.hasattr("max_depth")? {
        return Err(PyTypeError::new_err("limits must be a gelasia.Limits"));
    }
    Ok(Limits::new()
        .with_max_message_size(limits.getattr("max_message_size")?.extract()?)
        .with_max_depth(limits.getattr("max_depth")?.extract()?)
        .with_max_expansion(limits.getattr("max_expansion")?.extract()?))
}

/// The bytes of any buffer. Only `bytes` is borrowed, since nothing can change it meanwhile.
#[inline]
pub fn bytes_of<'a>(buffer: &'a Bound<'_, PyAny>) -> PyResult<Cow<'a, [u8]>> {
    if let Ok(bytes) = buffer.cast::<PyBytes>() {
        return Ok(bytes.as_bytes().into());
    }
    let copy = PyMemoryView::from(buffer)?.call_method0("tobytes")?;
    Ok(copy.cast::<PyBytes>()?.as_bytes().to_vec().into())
}
