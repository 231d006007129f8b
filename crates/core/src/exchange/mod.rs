//! Files and snippets, in and out.

pub mod csv;
pub mod encoding;
mod file_kind;
pub mod model_file;
pub mod ode;
pub mod script;
pub mod table;
#[cfg(test)]
mod tests;
pub mod workbook;

pub use file_kind::FileKind;
