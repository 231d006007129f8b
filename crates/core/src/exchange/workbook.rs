//! An `.xlsx` workbook as tab-separated text. In the browser this is a module of its own, `src/sheets.rs`, which is
//! loaded only when a workbook is opened.

use calamine::{DataRef, Reader, SheetVisible, Xlsx};
use std::io::{Cursor, Read};

/// The most bytes once unpacked, and in the text.
const MAX_UNPACKED: u64 = 120_000_000;
const MAX_TEXT: usize = 20 * 1024 * 1024;

fn unreadable(_: impl std::error::Error) -> String {
    "This file is not an .xlsx workbook that can be read. Save the sheet as CSV, or copy its cells and paste them."
        .into()
}

/// The first visible sheet that has numbers, under a line that names it.
pub fn text(bytes: &[u8]) -> Result<String, String> {
    let too_large = || "This workbook holds more than the limit of 20 MB for a table.".to_owned();
    let (mut archive, mut left) = (zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?, MAX_UNPACKED);
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(unreadable)?;
        left = left.checked_sub(part.size()).ok_or_else(too_large)?;
        // A part may be larger than it says.
        let said = part.size();
        (std::io::copy(&mut part.take(said + 1), &mut std::io::sink()).map_err(unreadable)? <= said)
            .then_some(())
            .ok_or_else(too_large)?;
    }
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let visible: Vec<String> = book
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.visible == SheetVisible::Visible)
        .map(|sheet| sheet.name.clone())
        .collect();
    for name in &visible {
        let Ok(mut cells) = book.worksheet_cells_reader(name) else { continue };
        let (mut text, mut at, mut has_numbers) = (String::new(), (0, 0), false);
        while let Some(cell) = cells.next_cell().map_err(unreadable)? {
            let (words, place) = (written(cell.get_value()), cell.get_position());
            if words.is_empty() || place < at {
                continue;
            }
            if text.len() + words.len() + (place.0 - at.0) as usize + place.1 as usize > MAX_TEXT {
                return Err(too_large());
            }
            text += &"\n".repeat((place.0 - at.0) as usize);
            text += &"\t".repeat((place.1 - if place.0 == at.0 { at.1 } else { 0 }) as usize);
            has_numbers |= words.contains(|c: char| c.is_ascii_digit()) && place.0 > 0;
            (text, at) = (text + &words, place);
        }
        if has_numbers {
            return Ok(format!(
                "sheet={}\n{text}\n",
                if visible.len() > 1 { name.replace('\n', " ") } else { String::new() }
            ));
        }
    }
    Err("No sheet of this workbook has numbers in it.".into())
}

/// A number is written with an exponent, so that it cannot be taken for one with thousands marked.
fn written(value: &DataRef) -> String {
    match value {
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) if number.fract() == 0.0 && number.abs() < 1e15 => number.to_string(),
        DataRef::Float(number) => format!("{number:e}"),
        DataRef::DateTime(moment) if moment.is_datetime() && moment.as_f64() >= 1.0 => {
            let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
        DataRef::DateTime(length) => {
            let seconds = (86_400.0 * length.as_f64()).round();
            format!("{}:{:02}:{:02}", (seconds / 3600.0).floor(), (seconds / 60.0).floor() % 60.0, seconds % 60.0)
        }
        DataRef::SharedString(words) => format!("\"{}\"", words.replace('"', "\"\"")),
        DataRef::String(words) | DataRef::DateTimeIso(words) | DataRef::DurationIso(words) => {
            written(&DataRef::SharedString(words))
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
    let texts = cells.map(|(days, kind)| written(&DataRef::DateTime(ExcelDateTime::new(days, kind, false))));
    assert_eq!(texts, ["1:30:00", "36:00:00", "2020-01-01 12:00:00"]);
}
