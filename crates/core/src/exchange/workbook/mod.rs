//! Turns an `.xlsx`, `.xls` or `.ods` workbook into tab-separated text, sheet after sheet, which `table` then reads.
//!
//! Going through text lets the browser keep this reader, which is large, in a WebAssembly module of its own (the
//! `creel-workbook` crate) that is loaded only when a workbook is opened. `book` opens a file in any of the formats,
//! and `cell` writes one cell.

mod book;
mod cell;
#[cfg(test)]
mod tests;

use super::table::{MAX_BYTES, SHEET_END, SHEET_PREFIX};
use book::Book;
pub use book::is_workbook;
use calamine::Data;
use std::collections::{BTreeMap, BTreeSet};

/// The bytes of the text that are kept for each sheet's first line, which has its name and perhaps a reason.
const HEADING_BYTES: usize = 400;
const NO_ROOM: &str = "It is past the limit of 20 MB for a workbook's text. Save it, or a part of it, as CSV.";

/// The visible sheets, in the form that `table::sheets` describes.
pub fn text(bytes: &[u8]) -> Result<String, String> {
    let mut book = Book::open(bytes)?;
    let names = book.visible_sheets();
    if names.is_empty() {
        return Err("This workbook has no visible sheet of cells.".into());
    }

    let mut room = MAX_BYTES.saturating_sub(HEADING_BYTES * names.len());
    let mut sheets = Vec::new();
    for name in &names {
        let label = name.replace(char::is_control, " ");
        sheets.push(match sheet_text(&mut book, name, room) {
            Ok(rows) => {
                room = room.saturating_sub(rows.len());
                format!("{SHEET_PREFIX}{label}\n{rows}\n")
            }
            Err(reason) => format!("{SHEET_PREFIX}{label}\t{reason}\n"),
        });
    }
    Ok(sheets.join(&SHEET_END.to_string()))
}

/// Times of day and dates are the same kind of cell, so only its column tells 24:00 from 1 January 1900. A sheet in
/// which that matters is written again, once its columns are known.
fn sheet_text(book: &mut Book, name: &str, room: usize) -> Result<String, String> {
    let mut write = |clock_columns: BTreeSet<u32>| {
        let mut writer = Writer { room, clock_columns, ..Writer::default() };
        book.each_cell(name, |position, value| writer.add(position, value)).map(|()| writer)
    };
    let first = write(BTreeSet::new())?;
    let past_midnight = first.day_counts.iter().filter(|(_, sizes)| cell::run_past_midnight(**sizes));
    let clock_columns: BTreeSet<u32> = past_midnight.map(|(&column, _)| column).collect();
    Ok(if clock_columns.is_empty() { first.text } else { write(clock_columns)?.text })
}

/// Writes cells that come row by row.
#[derive(Default)]
struct Writer {
    text: String,
    /// The most bytes of text.
    room: usize,
    /// The row and the column of the last cell.
    last: (u32, u32),
    /// The columns whose dates and times are all times on a clock.
    clock_columns: BTreeSet<u32>,
    /// The least and the greatest size, in days, of the dates and times in each column.
    day_counts: BTreeMap<u32, [f64; 2]>,
}

impl Writer {
    fn add(&mut self, (row, column): (u32, u32), value: &Data) -> Result<(), String> {
        let content = cell::text(value, self.clock_columns.contains(&column));
        if content.is_empty() || (row, column) < self.last {
            return Ok(());
        }
        if let Data::DateTime(moment) = value {
            let size = moment.as_f64().abs();
            let [least, greatest] = self.day_counts.entry(column).or_insert([size; 2]);
            *least = least.min(size);
            *greatest = greatest.max(size);
        }

        let (last_row, last_column) = self.last;
        let line_feeds = (row - last_row) as usize;
        let tabs = if row == last_row { column - last_column } else { column } as usize;
        if self.text.len() + line_feeds + tabs + content.len() > self.room {
            return Err(NO_ROOM.into());
        }
        self.text += &"\n".repeat(line_feeds);
        self.text += &"\t".repeat(tabs);
        self.text += &content;
        self.last = (row, column);
        Ok(())
    }
}
