//! Reads a column of numbers with one decimal mark throughout. The mark comes from the user's option, or else from
//! cells that can be read only one way, or else from the separator. Failing those, the user is asked.

use super::cell::is_gap;
use super::error::{Answer, TableError};
use super::gaps;
use super::layout::Layout;
use super::number::{DecimalMark, Number, hours};
use super::options::TableOptions;
use crate::text::excerpt;

/// The mark that a column's own cells show it to have, if any do.
pub fn evident_mark(layout: &Layout, column: usize) -> Result<Option<DecimalMark>, String> {
    let mut first_point = None;
    let mut first_comma = None;
    for (line, cell) in layout.cells(column) {
        match Number::parse(cell).and_then(Number::only_mark) {
            Some(DecimalMark::Point) => first_point = first_point.or(Some((line, cell))),
            Some(DecimalMark::Comma) => first_comma = first_comma.or(Some((line, cell))),
            None => {}
        }
    }

    match (first_point, first_comma) {
        (Some((point_line, point)), Some((comma_line, comma))) => Err(format!(
            "Line {point_line} has {}, with a decimal point, but line {comma_line} has {}, with a decimal comma. Write the column one way.",
            excerpt(point),
            excerpt(comma)
        )),
        (Some(_), None) => Ok(Some(DecimalMark::Point)),
        (None, Some(_)) => Ok(Some(DecimalMark::Comma)),
        (None, None) => Ok(None),
    }
}

/// `evident` is the mark that the column, or the rest of the table, shows. A gap is NaN.
pub fn read(
    layout: &Layout,
    column: usize,
    evident: Option<DecimalMark>,
    options: &TableOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<f64>, TableError> {
    let name = excerpt(&layout.names[column]);
    let mut mark = match options.decimal.as_deref() {
        Some("comma") => Some(DecimalMark::Comma),
        Some(_) => Some(DecimalMark::Point),
        None => evident,
    };

    let mut values = Vec::new();
    for (line, cell) in layout.cells(column) {
        let number = Number::parse(cell);
        if mark.is_none()
            && let Some(number) = number.filter(|number| number.depends_on_mark())
        {
            if !(cell.contains('.') && is_point_decimal(layout, column)) {
                let message = format!(
                    "On line {line}, {cell} in “{name}” is ambiguous: its mark may be a decimal one, or may separate thousands."
                );
                return Err(TableError { message, answers: answers(number, options) });
            }
            if layout.separator != b',' {
                notes.push(format!(
                    "In “{name}”, the point of {cell} was read as a decimal point, and not as a mark of thousands."
                ));
            }
            mark = Some(DecimalMark::Point);
        }

        let unreadable = || TableError {
            message: format!(
                "On line {line}, “{}” in the column “{name}” is not a number. Correct it, or write NA for a gap.",
                excerpt(cell)
            ),
            answers: gaps::answers(layout, cell, options),
        };
        let value = number.and_then(|number| number.value(mark.unwrap_or(DecimalMark::Point)));
        values.push(if is_gap(cell) { f64::NAN } else { value.ok_or_else(unreadable)? });
    }

    note_conversions(layout, column, mark, notes);
    Ok(values)
}

/// Whether the point of a cell such as 1.200 can be taken as decimal without asking.
fn is_point_decimal(layout: &Layout, column: usize) -> bool {
    let is_hundreds = |cell: &str| cell.len() == "950".len() && cell.parse::<u16>().is_ok();
    match layout.separator {
        b',' => true,
        // Semicolons are used where the comma is the decimal mark.
        b';' => false,
        // Beside 950, the point of 1.200 may well mark thousands.
        _ => !layout.cells(column).any(|(_, cell)| is_hundreds(cell)),
    }
}

fn answers(number: Number, options: &TableOptions) -> Vec<Answer> {
    let answer = |mark: DecimalMark, option: &str| Answer {
        label: format!("It is {}", number.value(mark).unwrap_or_default()),
        as_option: format!("decimal: \"{option}\""),
        options: TableOptions { decimal: Some(option.into()), ..options.clone() },
    };
    vec![answer(DecimalMark::Point, "point"), answer(DecimalMark::Comma, "comma")]
}

/// Tells the user wherever a value may not be what its cell looks like.
fn note_conversions(layout: &Layout, column: usize, mark: Option<DecimalMark>, notes: &mut Vec<String>) {
    let name = excerpt(&layout.names[column]);
    let any_cell = |test: fn(&str) -> bool| layout.cells(column).any(|(_, cell)| test(cell));

    if mark == Some(DecimalMark::Comma) && any_cell(|cell| cell.contains(',')) {
        notes.push(format!("“{name}” has decimal commas."));
    }
    if any_cell(|cell| cell.contains('%')) {
        notes.push(format!("The percentages in “{name}” were read as shares: 5% is 0.05."));
    }
    if any_cell(|cell| hours(cell).is_some()) {
        notes.push(format!("The times in “{name}” were read as hours: 1:30 is 1.5."));
    }
}
