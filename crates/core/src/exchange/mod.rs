//! Files in and out: the models and tables that users bring, and what they take to other programs.
//!
//! A file comes in as bytes. [`FileKind`] says which reader it is for, [`encoding`] makes text of it, and then:
//!
//! | Reader | Takes | Gives |
//! | --- | --- | --- |
//! | [`model_file`] | A `.creel` file | A scenario |
//! | [`ode`] | XPPAUT's `.ode` file | Model text |
//! | [`workbook`] | An `.xlsx`, `.xls` or `.ods` workbook, as bytes | Text for `table` |
//! | [`table`] | CSV and its relatives | Named columns of numbers |
//!
//! Going out, [`model_file`] writes a `.creel` file, [`csv`] a plot's numbers, and [`script`] a scenario as code for
//! Python, R, Octave or XPPAUT.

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
