//! Opens a workbook with calamine, by what its bytes are and not by its name, and goes through a sheet's cells.

use calamine::{
    Data, Ods, OdsError, Range, Reader, SheetType, SheetVisible, Xls, XlsError, XlsOptions, Xlsx, XlsxError,
};
use std::io::{Cursor, Read};

/// How a zip archive starts, and so an `.xlsx` or `.ods` workbook.
const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";
/// How Microsoft's older container starts, which holds `.xls` workbooks and encrypted ones.
const COMPOUND_FILE_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";
/// The most bytes in all the parts of a workbook once they are unpacked. Its XML is several times as long as its text.
const MAX_UNPACKED: u64 = 120_000_000;
/// The most cells of an `.xls` workbook, which is held in memory whole, with its empty cells.
const MAX_XLS_CELLS: usize = 12_000_000;
const HAS_PASSWORD: &str = "This workbook has a password. Save a copy without one, or copy its cells and paste them.";

type Bytes<'a> = Cursor<&'a [u8]>;

pub enum Book<'a> {
    Xlsx(Box<Xlsx<Bytes<'a>>>),
    Xls(Box<Xls<Bytes<'a>>>),
    Ods(Box<Ods<Bytes<'a>>>),
}

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_SIGNATURE) || bytes.starts_with(COMPOUND_FILE_SIGNATURE)
}

fn too_large() -> String {
    "This workbook holds more than the limit of 20 MB for a table.".into()
}

fn unreadable(_: impl std::error::Error) -> String {
    "This file is not an .xlsx, .xls or .ods workbook that can be read. Save the sheet as CSV, or copy its cells and paste them."
        .into()
}

impl<'a> Book<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, String> {
        if bytes.starts_with(COMPOUND_FILE_SIGNATURE) {
            let mut options = XlsOptions::default();
            options.max_cells = MAX_XLS_CELLS;
            return match Xls::new_with_options(Cursor::new(bytes), options) {
                Ok(book) => Ok(Book::Xls(Box::new(book))),
                Err(XlsError::Password) => Err(HAS_PASSWORD.into()),
                Err(_) if matches!(Xlsx::new(Cursor::new(bytes)), Err(XlsxError::Password)) => Err(HAS_PASSWORD.into()),
                Err(error) => Err(unreadable(error)),
            };
        }

        check_unpacked_size(bytes)?;
        match Ods::new(Cursor::new(bytes)) {
            Ok(book) => Ok(Book::Ods(Box::new(book))),
            Err(OdsError::Password) => Err(HAS_PASSWORD.into()),
            Err(OdsError::FileNotFound(_)) => {
                Ok(Book::Xlsx(Box::new(Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?)))
            }
            Err(error) => Err(unreadable(error)),
        }
    }

    /// Their names, without those of charts.
    pub fn visible_sheets(&self) -> Vec<String> {
        let sheets = match self {
            Book::Xlsx(book) => book.sheets_metadata(),
            Book::Xls(book) => book.sheets_metadata(),
            Book::Ods(book) => book.sheets_metadata(),
        };
        let shown = sheets.iter().filter(|sheet| sheet.visible == SheetVisible::Visible);
        shown.filter(|sheet| sheet.typ == SheetType::WorkSheet).map(|sheet| sheet.name.clone()).collect()
    }

    /// Gives `visit` each cell with its row and column, row by row.
    pub fn each_cell(
        &mut self,
        sheet: &str,
        mut visit: impl FnMut((u32, u32), &Data) -> Result<(), String>,
    ) -> Result<(), String> {
        let range: Range<Data> = match self {
            Book::Xls(book) => book.worksheet_range(sheet).map_err(unreadable)?,
            Book::Ods(book) => book.worksheet_range(sheet).map_err(unreadable)?,
            // This format can be read a cell at a time, so that one far from the others costs no memory.
            Book::Xlsx(book) => {
                let mut cells = match book.worksheet_cells_reader(sheet) {
                    Err(XlsxError::NotAWorksheet(_)) => return Ok(()),
                    other => other.map_err(unreadable)?,
                };
                while let Some(cell) = cells.next_cell().map_err(unreadable)? {
                    visit(cell.get_position(), &cell.get_value().clone().into())?;
                }
                return Ok(());
            }
        };
        let (top, left) = range.start().unwrap_or_default();
        range.used_cells().try_for_each(|(row, column, value)| visit((top + row as u32, left + column as u32), value))
    }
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
