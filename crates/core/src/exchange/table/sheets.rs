//! Chooses among the sheets of a workbook, which `workbook` has written one after another as text.
//!
//! Each sheet is a line `sheet=Name` and then its rows, with tabs between the cells, and a form feed parts it from the
//! next. A sheet that could not be written has a tab after its name, and then the reason.

use super::error::Answer;
use super::layout;
use super::options::TableOptions;
use crate::text::{choices, excerpt, list};

pub const SHEET_PREFIX: &str = "sheet=";
pub const SHEET_END: char = '\u{c}';
/// The fewest rows, and the fewest columns of numbers, of a table that a model can be compared with.
const MIN_SIZE: usize = 2;
/// The most other sheets that a note names.
const MAX_NAMED: usize = 5;

struct Sheet<'a> {
    name: &'a str,
    rows: Result<&'a str, &'a str>,
    contents: Contents,
}

/// What a sheet holds, from the most likely to be the data.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Contents {
    Table,
    OneColumn,
    OneRow,
    NoNumbers,
}

pub struct Sheets<'a> {
    /// Those that have numbers.
    listed: Vec<Sheet<'a>>,
    pub chosen: usize,
    /// Whether the workbook has any other sheet, with numbers or without.
    pub has_others: bool,
}

impl<'a> Sheet<'a> {
    fn parse(text: &'a str) -> Option<Self> {
        let (heading, rows) = text.strip_prefix(SHEET_PREFIX)?.split_once('\n')?;
        if let Some((name, reason)) = heading.split_once('\t') {
            // It may well be the data, so it is not passed over in silence.
            return Some(Sheet { name, rows: Err(reason), contents: Contents::Table });
        }
        let contents = match layout::sampled_size(rows) {
            (MIN_SIZE.., MIN_SIZE..) => Contents::Table,
            (MIN_SIZE.., _) => Contents::OneColumn,
            (0, _) => Contents::NoNumbers,
            _ => Contents::OneRow,
        };
        Some(Sheet { name: heading, rows: Ok(rows), contents })
    }
}

impl<'a> Sheets<'a> {
    /// `None` for text that is not a workbook's.
    pub fn of(text: &'a str, wanted: Option<&str>) -> Result<Option<Self>, String> {
        let Some(all) = text.split(SHEET_END).map(Sheet::parse).collect::<Option<Vec<_>>>() else {
            return wanted.map_or(Ok(None), |_| Err("The option sheet is for a workbook, and this is text.".into()));
        };
        let names: Vec<&str> = all.iter().map(|sheet| sheet.name).collect();
        let listed: Vec<Sheet> = all.into_iter().filter(|sheet| sheet.contents != Contents::NoNumbers).collect();

        let chosen = match wanted {
            None => (0..listed.len()).min_by_key(|&index| listed[index].contents).ok_or_else(|| {
                format!("No sheet of this workbook has a table of numbers. It has {}.", quoted(&names))
            })?,
            Some(wanted) => listed.iter().position(|sheet| sheet.name.trim() == wanted.trim()).ok_or_else(|| {
                let known: Vec<&str> = listed.iter().map(|sheet| sheet.name).collect();
                format!("No sheet with numbers is called “{}”. {}", excerpt(wanted), choices(wanted, &known))
            })?,
        };
        Ok(Some(Sheets { listed, chosen, has_others: names.len() > 1 }))
    }

    pub fn names(&self) -> Vec<String> {
        self.listed.iter().map(|sheet| sheet.name.to_owned()).collect()
    }

    /// The chosen sheet's name, cut short for a message.
    pub fn name(&self) -> String {
        excerpt(self.listed[self.chosen].name)
    }

    /// The chosen sheet's text.
    pub fn rows(&self) -> Result<&'a str, String> {
        self.listed[self.chosen].rows.map_err(str::to_owned)
    }

    fn others(&self) -> Vec<&'a str> {
        self.listed.iter().enumerate().filter(|&(index, _)| index != self.chosen).map(|(_, sheet)| sheet.name).collect()
    }

    pub fn note(&self) -> String {
        let others = self.others();
        let more =
            if others.is_empty() { String::new() } else { format!(" There are numbers in {} too.", quoted(&others)) };
        format!("Of the workbook's sheets, “{}” was read.{more}", self.name())
    }

    /// To read each of the other sheets instead. What was answered about this one does not carry over.
    pub fn answers(&self) -> Vec<Answer> {
        let answer = |name: &str| Answer {
            label: format!("Read the sheet “{}”", excerpt(name)),
            as_option: format!("sheet: \"{name}\""),
            options: TableOptions::for_sheet(name),
        };
        self.others().into_iter().map(answer).collect()
    }
}

fn quoted(names: &[&str]) -> String {
    let mut shown: Vec<String> = names.iter().take(MAX_NAMED).map(|name| format!("“{}”", excerpt(name))).collect();
    if names.len() > MAX_NAMED {
        shown.push("others".to_owned());
    }
    list(&shown, "and")
}
