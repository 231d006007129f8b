//! Files and snippets, in and out.

pub mod csv;
pub mod model_file;
pub mod snippets;
#[cfg(test)]
mod tests;
pub mod text;
