//! The error that every call gives for bad input.

use crate::language;
use serde::{Deserialize, Serialize};
use std::fmt;

/// Why a request was refused.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Error {
    /// What is wrong and what to do about it, in words for a student.
    pub message: String,
    /// The line of model text at fault, counted from 1.
    pub line: Option<usize>,
    /// The character in that line, counted from 1.
    pub column: Option<usize>,
}

impl Error {
    #[doc(hidden)]
    pub fn new(message: impl Into<String>) -> Error {
        Error { message: message.into(), line: None, column: None }
    }
}

impl From<language::Error> for Error {
    fn from(error: language::Error) -> Error {
        Error { message: error.to_string(), line: Some(error.position.line), column: Some(error.position.column) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let (Some(line), Some(column)) = (self.line, self.column) {
            write!(f, "Line {line}, column {column}: ")?;
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
