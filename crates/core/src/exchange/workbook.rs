//! Turns an `.xlsx` workbook into tab-separated text, which `table` then reads like any other.
//!
//! Going through text lets the browser keep this reader, which is large, in a WebAssembly module of its own (the
//! `creel-workbook` crate) that is loaded only when a workbook is opened.

use super::table::MAX_BYTES;
use calamine::{DataRef, Reader, SheetVisible, Xlsx};
use std::io::{Cursor, Read};

/// The most bytes in all the parts of a workbook once they are unpacked. Its XML is several times as long as its text.
const MAX_UNPACKED: u64 = 120_000_000;
/// A float below this holds every digit of a whole number.
const MAX_WHOLE: f64 = 1e15;
const SECONDS_PER_MINUTE: f64 = 60.0;
const SECONDS_PER_HOUR: f64 = 3600.0;
const SECONDS_PER_DAY: f64 = 86_400.0;

fn too_large() -> String {
    "This workbook holds more than the limit of 20 MB for a table.".into()
}

fn unreadable(_: impl std::error::Error) -> String {
    "This file is not an .xlsx workbook that can be read. Save the sheet as CSV, or copy its cells and paste them."
        .into()
}

/// The first visible sheet that has numbers, under a line that names it.
pub fn text(bytes: &[u8]) -> Result<String, String> {
    check_unpacked_size(bytes)?;
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let visible = book.sheets_metadata().iter().filter(|sheet| sheet.visible == SheetVisible::Visible);
    let names: Vec<String> = visible.map(|sheet| sheet.name.clone()).collect();

    for name in &names {
        if let Some(text) = sheet_text(&mut book, name)? {
            let label = if names.len() > 1 { name.replace('\n', " ") } else { String::new() };
            return Ok(format!("sheet={label}\n{text}\n"));
        }
    }
    Err("No sheet of this workbook has numbers in it.".into())
}

/// A small archive can unpack to more than memory holds, so each part is measured without being kept.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), String> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut room = MAX_UNPACKED;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(unreadable)?;
        let declared = part.size();
        room = room.checked_sub(declared).ok_or_else(too_large)?;

        let actual = std::io::copy(&mut part.take(declared + 1), &mut std::io::sink()).map_err(unreadable)?;
        if actual > declared {
            return Err(too_large());
        }
    }
    Ok(())
}

/// `None` if the sheet has no numbers below its first row.
fn sheet_text(book: &mut Xlsx<Cursor<&[u8]>>, name: &str) -> Result<Option<String>, String> {
    let Ok(mut cells) = book.worksheet_cells_reader(name) else { return Ok(None) };
    let mut text = String::new();
    let mut has_numbers = false;
    let (mut last_row, mut last_column) = (0, 0);

    while let Some(cell) = cells.next_cell().map_err(unreadable)? {
        let content = cell_text(cell.get_value());
        let (row, column) = cell.get_position();
        if content.is_empty() || (row, column) < (last_row, last_column) {
            continue;
        }

        let line_feeds = (row - last_row) as usize;
        let tabs = if row == last_row { column - last_column } else { column };
        if text.len() + content.len() + line_feeds + column as usize > MAX_BYTES {
            return Err(too_large());
        }
        text += &"\n".repeat(line_feeds);
        text += &"\t".repeat(tabs as usize);
        text += &content;

        has_numbers |= row > 0 && content.contains(|c: char| c.is_ascii_digit());
        (last_row, last_column) = (row, column);
    }
    Ok(has_numbers.then_some(text))
}

/// A number is written with an exponent, so that it cannot be taken for one with thousands marked.
fn cell_text(value: &DataRef) -> String {
    match value {
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) if number.fract() == 0.0 && number.abs() < MAX_WHOLE => number.to_string(),
        DataRef::Float(number) => format!("{number:e}"),
        DataRef::DateTime(moment) if moment.is_datetime() && moment.as_f64() >= 1.0 => {
            let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
        DataRef::DateTime(length) => {
            let seconds = (SECONDS_PER_DAY * length.as_f64()).round();
            let hours = (seconds / SECONDS_PER_HOUR).floor();
            let minutes = (seconds / SECONDS_PER_MINUTE).floor() % (SECONDS_PER_HOUR / SECONDS_PER_MINUTE);
            format!("{hours}:{minutes:02}:{:02}", seconds % SECONDS_PER_MINUTE)
        }
        DataRef::SharedString(words) => format!("\"{}\"", words.replace('"', "\"\"")),
        DataRef::String(words) | DataRef::DateTimeIso(words) | DataRef::DurationIso(words) => {
            cell_text(&DataRef::SharedString(words))
        }
        DataRef::Bool(flag) => flag.to_string(),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}

#[test]
fn a_time_with_no_date_is_written_as_on_a_clock() {
    use calamine::{
        ExcelDateTime,
        ExcelDateTimeType::{DateTime, TimeDelta},
    };
    let cells = [(0.0625, DateTime), (1.5, TimeDelta), (43_831.5, DateTime)];
    let texts = cells.map(|(days, kind)| cell_text(&DataRef::DateTime(ExcelDateTime::new(days, kind, false))));
    assert_eq!(texts, ["1:30:00", "36:00:00", "2020-01-01 12:00:00"]);
}
