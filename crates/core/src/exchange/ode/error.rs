//! An error in an `.ode` file. It points at the file's own line, and not at the model text that was made from it.

use crate::scenario::Error;

pub fn on_line(line: usize, message: impl AsRef<str>) -> Error {
    let message = format!("On line {line} of the .ode file: {}", message.as_ref());
    Error { line: Some(line), column: Some(1), ..Error::new(message) }
}
