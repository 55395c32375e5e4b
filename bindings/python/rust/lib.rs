//! The native half of the Python package. `src/gelasia/_native.pyi` has its types.

mod arrow;
mod dictionary;
mod error;
mod files;
mod pulse;
mod read;
mod recorder;
mod recording;
mod settings;
mod stream;
mod write;

#[pyo3::pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use super::arrow::{ArrowBatch, Columns};
    #[pymodule_export]
    use super::dictionary::Dictionary;
    #[pymodule_export]
    use super::recorder::Sink;
    #[pymodule_export]
    use super::recording::{Batch, Messages, Source};
    #[pymodule_export]
    use super::stream::{Decoder, Encoder, dumps, loads};
}
