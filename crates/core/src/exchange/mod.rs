//! Files and snippets, in and out.

pub mod csv;
mod kind;
pub mod model_file;
pub mod ode;
pub mod script;
pub mod table;
#[cfg(test)]
mod tests;
pub mod text;
pub mod workbook;

pub use kind::Kind;
