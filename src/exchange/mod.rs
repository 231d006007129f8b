//! Files and snippets, in and out.

pub mod csv;
mod kind;
pub mod model_file;
pub mod ode;
pub mod script;
#[cfg(not(target_arch = "wasm32"))]
mod sheet;
pub mod snippets;
pub mod table;
#[cfg(test)]
mod tests;
pub mod text;

pub use kind::Kind;
