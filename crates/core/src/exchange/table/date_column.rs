//! Reads a column of dates as years, with one order of day and month throughout. The order is the user's option, or
//! else the only one in which every date exists. If both would do and they differ, the user is asked.

use super::cell::{is_gap, is_value};
use super::date::{Date, MONTHS, Order};
use super::error::{Answer, TableError};
use super::gaps;
use super::layout::Layout;
use super::number::Number;
use super::options::TableOptions;
use crate::text::excerpt;
use std::ops::Range;

/// The years in which a decimal such as 9.2020 may be a month.
const LIKELY_YEARS: Range<u32> = 1900..2100;
/// With this many different months, a column of such decimals is no coincidence.
const MIN_MONTHS: u32 = 4;

pub fn holds_dates(layout: &Layout, column: usize) -> bool {
    let mut cells = layout.cells(column).map(|(_, cell)| cell).filter(|cell| !is_gap(cell));
    are_months(cells.clone()) || cells.find(|cell| is_value(cell)).is_some_and(|cell| Number::parse(cell).is_none())
}

/// A date such as 09.2020 is also a number, so the whole column has to look like months.
fn are_months<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let mut month_bits = 0u32;
    let mut has_leading_zero = false;
    for cell in cells {
        match Date::parse(cell) {
            Some(date) if LIKELY_YEARS.contains(&date.year) && MONTHS.contains(&date.month) => {
                month_bits |= 1 << date.month
            }
            _ => return false,
        }
        has_leading_zero |= cell.starts_with('0');
    }
    month_bits.count_ones() >= MIN_MONTHS || has_leading_zero
}

/// A gap is NaN.
pub fn read(
    layout: &Layout,
    column: usize,
    options: &TableOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<f64>, TableError> {
    let name = excerpt(&layout.names[column]);
    let about = |(line, cell): (usize, &str), problem: &str| {
        format!("On line {line}, “{}” in the column “{name}” {problem}.", excerpt(cell))
    };

    let mut dates: Vec<Option<Date>> = Vec::new();
    for (line, cell) in layout.cells(column) {
        let refusal = |problem| TableError {
            message: about((line, cell), problem),
            answers: gaps::answers(layout, cell, options),
        };
        dates.push(parse(cell).map_err(refusal)?);
    }
    if dates.iter().flatten().all(|date| date.may_be_season) && dates.iter().flatten().count() > 1 {
        notes.push(format!("Each season in “{name}” was read as its first year."));
        return Ok(dates.iter().map(|date| date.map_or(f64::NAN, |date| date.year.into())).collect());
    }

    let with_cells = || dates.iter().zip(layout.cells(column));
    let in_order = |order: Order| -> Result<Vec<f64>, String> {
        let years = |(date, cell): (&Option<Date>, _)| match date {
            Some(date) => {
                date.years(order).ok_or_else(|| about(cell, "is not a date in the order that the others have"))
            }
            None => Ok(f64::NAN),
        };
        with_cells().map(years).collect()
    };
    let depends_on_order = |date: Date| date.years(Order::DayFirst) != date.years(Order::MonthFirst);

    let values = match options.dates.as_deref() {
        Some("mdy") => in_order(Order::MonthFirst)?,
        Some(_) => in_order(Order::DayFirst)?,
        None => match (in_order(Order::DayFirst), in_order(Order::MonthFirst)) {
            (Ok(values), Ok(_)) => {
                if let Some((_, cell)) = with_cells().find(|(date, _)| date.is_some_and(depends_on_order)) {
                    let message = about(cell, "is an ambiguous date: the day or the month may come first");
                    return Err(TableError { message, answers: answers(options) });
                }
                values
            }
            (Ok(values), Err(_)) | (Err(_), Ok(values)) => values,
            (Err(message), Err(_)) => return Err(message.into()),
        },
    };
    notes.push(format!("The dates in “{name}” were read as years: 2 July 2020 is 2020.5."));
    Ok(values)
}

/// `None` for a gap. An error is the end of a sentence about the cell.
fn parse(cell: &str) -> Result<Option<Date>, &'static str> {
    if is_gap(cell) {
        return Ok(None);
    }
    match Date::parse(cell) {
        Some(date) if date.has_century() => Ok(Some(date)),
        Some(_) => Err("is ambiguous: its year has no century. Write it with four digits"),
        None => Err("is not a date, as the others are"),
    }
}

fn answers(options: &TableOptions) -> Vec<Answer> {
    let answer = |label: &str, order: &str| Answer {
        label: label.to_owned(),
        as_option: format!("dates: \"{order}\""),
        options: TableOptions { dates: Some(order.into()), ..options.clone() },
    };
    vec![answer("The day comes first", "dmy"), answer("The month comes first", "mdy")]
}
