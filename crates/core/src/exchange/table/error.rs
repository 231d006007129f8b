//! Why a table was not read. An ambiguity comes with its possible answers, which the page shows as buttons and the API
//! names as options.

use super::options::TableOptions;
use crate::scenario::Error;
use crate::text::list;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TableError {
    pub message: String,
    /// There are none if the file itself has to be changed.
    pub answers: Vec<Answer>,
}

/// One way to settle an ambiguity.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Answer {
    /// For a button.
    pub label: String,
    /// As a caller of the API would write it.
    pub as_option: String,
    /// The options to read the table with again.
    pub options: TableOptions,
}

impl From<String> for TableError {
    fn from(message: String) -> TableError {
        TableError { message, answers: Vec::new() }
    }
}

impl From<TableError> for Error {
    fn from(error: TableError) -> Error {
        let options: Vec<&str> = error.answers.iter().map(|answer| answer.as_option.as_str()).collect();
        if options.is_empty() {
            return Error::new(error.message);
        }
        Error::new(format!("{} Give the option {}.", error.message, list(&options, "or")))
    }
}
