//! A table once it is read, and the plain CSV in which it is kept and shared.

use super::error::Answer;
use crate::scenario::Error;
use crate::text::{choices, exact, excerpt};
use serde::{Deserialize, Serialize};

/// The longest table, in bytes, that travels in a link, which has to stay short enough to paste into mail.
const MAX_IN_A_LINK: usize = 4000;
/// A digit and a separator.
const MIN_CELL_BYTES: usize = 2;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Table {
    pub names: Vec<String>,
    /// NaN is a gap.
    pub columns: Vec<Vec<f64>>,
    /// How it was read.
    pub notes: Vec<String>,
    /// Other ways to read it, which may be what was meant.
    pub offers: Vec<Answer>,
    /// The sheets of its workbook that have numbers, and which of them it is.
    pub sheets: Vec<String>,
    pub sheet: usize,
}

impl Table {
    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, Vec::len)
    }

    pub fn column(&self, name: &str) -> Result<&[f64], Error> {
        let names: Vec<&str> = self.names.iter().map(String::as_str).collect();
        let Some(index) = names.iter().position(|known| *known == name.trim()) else {
            let advice = choices(name, &names);
            return Err(Error::new(format!("The table has no column of numbers called “{}”. {advice}", excerpt(name))));
        };
        Ok(&self.columns[index])
    }

    /// Its text, if that is short enough to travel in a link.
    pub fn for_a_link(&self) -> Option<String> {
        if MIN_CELL_BYTES * self.rows() * self.names.len() > MAX_IN_A_LINK {
            return None;
        }
        let text = self.to_csv();
        if text.len() <= MAX_IN_A_LINK { Some(text.trim().to_owned()) } else { None }
    }

    /// Text that reads back as the same table.
    pub fn to_csv(&self) -> String {
        let line = |cells: Vec<String>| cells.join(",") + "\n";
        let cell = |value: f64| if value.is_nan() { "NA".to_owned() } else { exact(value) };

        let mut text = line(self.names.iter().map(|name| format!("\"{}\"", name.replace('"', "\"\""))).collect());
        for row in 0..self.rows() {
            text += &line(self.columns.iter().map(|column| cell(column[row])).collect());
        }
        text
    }
}
