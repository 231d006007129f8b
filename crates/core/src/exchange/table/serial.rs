//! A spreadsheet keeps a date as a serial number, its count of days, which shows once the cell's format is lost. Such
//! numbers could be anything, so they are read as dates only if the user says so.

use super::contents::Table;
use super::date::years_after;
use super::error::Answer;
use super::options::TableOptions;
use crate::text::{excerpt, trimmed};
use std::ops::Range;

/// The serials that are offered as dates: about the years 1927 to 2119.
const LIKELY: Range<f64> = 10_000.0..80_000.0;
/// The serial of 1 January 1900, counted back from today's. A spreadsheet has 1, since it gives that year a leap day.
const START_OF_1900: f64 = 2.0;
/// How the heading of a column of times starts, unless it is just `t`.
const TIME_HEADINGS: [&str; 10] = ["dat", "time", "day", "year", "month", "week", "when", "fecha", "jahr", "zeit"];
/// Enough to show a year's tenths.
const YEAR_FIGURES: usize = 5;

/// Turns the table's column of serials into years if the options say so, and otherwise offers to.
pub fn convert_or_offer(table: &mut Table, options: &TableOptions) -> Result<(), String> {
    let Some(column) = find(table) else {
        let message = "The option serials needs a column of times with a spreadsheet's counts of days, such as 43831.";
        return if options.serials { Err(message.into()) } else { Ok(()) };
    };
    let name = excerpt(&table.names[column]);
    let values = &mut table.columns[column];
    let first = values.iter().copied().find(|value| !value.is_nan()).unwrap_or_default();
    let example = format!("{first} is {}", trimmed(years(first), YEAR_FIGURES).replace(',', ""));

    if options.serials {
        values.iter_mut().filter(|value| !value.is_nan()).for_each(|value| *value = years(*value));
        table.notes.push(format!("“{name}” was read as a spreadsheet's dates, in years: {example}."));
    } else {
        table.notes.push(format!(
            "“{name}” looks like a spreadsheet's count of days, and was kept as that. Read as dates, {example}."
        ));
        table.offers.push(Answer {
            label: format!("Read “{name}” as dates"),
            as_option: "serials: true".into(),
            options: TableOptions { serials: true, ..options.clone() },
        });
    }
    Ok(())
}

fn years(serial: f64) -> f64 {
    years_after(1900, serial - START_OF_1900)
}

/// A column of likely serials that is headed as a time, or else the first column, if it rises and none is so headed.
fn find(table: &Table) -> Option<usize> {
    let values = |column: usize| table.columns[column].iter().filter(|value| !value.is_nan());
    let are_likely = |&column: &usize| values(column).next().is_some() && values(column).all(|x| LIKELY.contains(x));
    let is_time = |&column: &usize| {
        let name = table.names[column].to_lowercase();
        name == "t" || name.contains("date") || TIME_HEADINGS.iter().any(|start| name.starts_with(start))
    };

    let mut columns = 0..table.columns.len();
    if columns.clone().any(|column| is_time(&column)) {
        return columns.filter(is_time).find(are_likely);
    }
    columns.next().filter(are_likely).filter(|&first| values(first).is_sorted())
}
