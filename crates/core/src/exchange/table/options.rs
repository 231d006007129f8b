//! What a user or a caller can say about a table that reads two ways.

use crate::text::list;
use serde::{Deserialize, Serialize};

/// The answers to what a table cannot settle by itself.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct TableOptions {
    /// The decimal mark: `point` or `comma`.
    pub decimal: Option<String>,
    /// The order of a date such as 01/02/2024: `dmy` or `mdy`.
    pub dates: Option<String>,
    /// Cells to read as gaps, such as `<0.5` or `#DIV/0!`.
    pub gaps: Vec<String>,
    /// Whether to read a time column of a spreadsheet's counts of days, such as 43831, as dates.
    pub serials: bool,
    /// The name of a workbook's sheet. By default, the first that has a table is read.
    pub sheet: Option<String>,
}

impl TableOptions {
    /// Reads this sheet of a workbook.
    pub fn for_sheet(name: &str) -> TableOptions {
        TableOptions { sheet: Some(name.to_owned()), ..TableOptions::default() }
    }

    pub(super) fn check(&self) -> Result<(), String> {
        check_choice("decimal", self.decimal.as_deref(), ["point", "comma"])?;
        check_choice("dates", self.dates.as_deref(), ["dmy", "mdy"])
    }
}

fn check_choice(key: &str, given: Option<&str>, known: [&str; 2]) -> Result<(), String> {
    match given {
        Some(given) if !known.contains(&given) => Err(format!("The option {key} must be {}.", list(&known, "or"))),
        _ => Ok(()),
    }
}
