//! Numbers with either decimal mark, and with thousands marked or not.

use super::{Layout, TableError, TableOptions, is_gap};
use crate::text::excerpt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Point,
    Comma,
}

/// What a cell is worth if the decimal mark is a point, and if it is a comma.
#[derive(Clone, Copy)]
pub struct Written([Option<f64>; 2]);

/// The full-width forms of digits and their marks, which East Asian keyboards type.
fn is_wide(c: char) -> bool {
    ('＄'..='９').contains(&c)
}

/// A time such as 1:30 or 01:30:15, in hours.
fn hours(cell: &str) -> Option<f64> {
    let (whole, rest) = cell.split_once(':')?;
    let sixtieths = |part: &str| part.parse::<u8>().ok().filter(|&count| count < 60 && part.len() == 2).map(f64::from);
    let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "00"));
    Some(f64::from(whole.parse::<u32>().ok()?) + sixtieths(minutes)? / 60.0 + sixtieths(seconds)? / 3600.0)
}

impl Written {
    pub fn of(cell: &str) -> Option<Written> {
        if let Some(whole) = cell.parse::<i64>().ok().filter(|whole| whole.unsigned_abs() < 1 << 53) {
            return Some(Written([Some(whole as f64); 2]));
        }
        if let Some(hours) = hours(cell) {
            return Some(Written([Some(hours); 2]));
        }
        if cell.contains(is_wide) {
            return Written::of(
                &cell.chars().map(|c| if is_wide(c) { char::from(c as u8 + 0x20) } else { c }).collect::<String>(),
            );
        }
        let bare = |text: &'_ str| text.trim_matches(|c: char| c.is_whitespace() || "$€£¥".contains(c)).to_owned();
        let (text, unit) = cell.strip_suffix('%').map_or((bare(cell), 1.0), |rest| (bare(rest), 100.0));
        let negative = text
            .strip_prefix(['-', '−', '–'])
            .or(text.strip_suffix('-'))
            .or(text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')));
        let (digits, unit) = (
            bare(negative.unwrap_or(text.strip_prefix('+').unwrap_or(&text))),
            if negative.is_some() { -unit } else { unit },
        );
        let (mantissa, exponent) = digits.split_at(digits.find(['e', 'E']).unwrap_or(digits.len()));
        let reading = |[decimal, group]: [char; 2]| {
            let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
            let groups: Vec<&str> = whole.split([group, ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’']).collect();
            // India marks lakhs and crores with groups of two.
            let is_grouped = (1..=3).contains(&groups[0].len())
                && !groups[0].starts_with('0')
                && exponent.is_empty()
                && groups[groups.len() - 1].len() == 3
                && [2, 3].iter().any(|&size| groups.iter().skip(1).rev().skip(1).all(|part| part.len() == size));
            let is_digits = groups.iter().chain([&fraction]).all(|part| part.bytes().all(|byte| byte.is_ascii_digit()));
            let value: f64 = (is_digits && (groups.len() == 1 || is_grouped))
                .then(|| format!("{}.{fraction}{}", groups.concat(), exponent.replace('−', "-")))?
                .parse()
                .ok()?;
            value.is_finite().then_some(value / unit)
        };
        Some(Written([['.', ','], [',', '.']].map(reading))).filter(|written| written.0 != [None; 2])
    }
}

impl Mark {
    /// The mark that a column's own cells show it to have, if any do.
    pub fn shown<'a>(cells: impl Iterator<Item = (usize, &'a str)>) -> Result<Option<Mark>, String> {
        let mut seen = [None; 2];
        for (line, cell) in cells {
            if let Some(Written(readings)) = Written::of(cell).filter(|written| written.0.contains(&None)) {
                seen[usize::from(readings[0].is_none())].get_or_insert((line, cell));
            }
        }
        match seen {
            [Some(point), Some(comma)] => Err(format!(
                "Line {} has {}, with a decimal point, but line {} has {}, with a decimal comma. Write the column one way.",
                point.0,
                excerpt(point.1),
                comma.0,
                excerpt(comma.1)
            )),
            [point, comma] => Ok(point.map(|_| Mark::Point).or(comma.map(|_| Mark::Comma))),
        }
    }
}

pub fn column(
    layout: &Layout,
    column: usize,
    shown: Option<Mark>,
    options: &TableOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<f64>, TableError> {
    let name = excerpt(&layout.names[column]);
    let mut mark =
        options.decimal.as_deref().map(|mark| if mark == "comma" { Mark::Comma } else { Mark::Point }).or(shown);
    // Beside 950, the point of 1.200 may well mark thousands.
    let has_hundreds = || layout.cells(column).any(|(_, cell)| cell.len() == 3 && cell.parse::<u16>().is_ok());
    let mut values = Vec::new();
    for (line, cell) in layout.cells(column) {
        let readings = Written::of(cell).map_or([None; 2], |written| written.0);
        if mark.is_none() && readings[0] != readings[1] {
            mark = Some(match (cell.contains('.'), layout.separator) {
                (true, b',') => Mark::Point,
                (true, separator) if separator != b';' && !has_hundreds() => {
                    notes.push(format!(
                        "In “{name}”, the point of {cell} was read as a decimal point, and not as a mark of thousands."
                    ));
                    Mark::Point
                }
                _ => {
                    let answer = |k: usize, mark: &str| super::Answer {
                        label: format!("It is {}", readings[k].unwrap_or_default()),
                        options: TableOptions { decimal: Some(mark.into()), ..options.clone() },
                    };
                    let message = format!(
                        "On line {line}, {cell} in “{name}” is ambiguous: its mark may be a decimal one, or may separate thousands."
                    );
                    return Err(TableError { message, answers: vec![answer(0, "point"), answer(1, "comma")] });
                }
            });
        }
        let unreadable = || {
            format!(
                "On line {line}, “{}” in the column “{name}” is not a number. Correct it, or write NA for a gap.",
                excerpt(cell)
            )
        };
        values.push(if is_gap(cell) {
            f64::NAN
        } else {
            readings[mark.unwrap_or(Mark::Point) as usize].ok_or_else(unreadable)?
        });
    }
    let has = |sign: char| layout.cells(column).any(|(_, cell)| cell.contains(sign));
    notes.extend((mark == Some(Mark::Comma) && has(',')).then(|| format!("“{name}” has decimal commas.")));
    notes.extend(has('%').then(|| format!("The percentages in “{name}” were read as shares: 5% is 0.05.")));
    let has_times = layout.cells(column).any(|(_, cell)| hours(cell).is_some());
    notes.extend(has_times.then(|| format!("The times in “{name}” were read as hours: 1:30 is 1.5.")));
    let is_serial =
        name.to_lowercase().starts_with("dat") && values.iter().all(|value| (15_000.0..80_000.0).contains(value));
    notes.extend(is_serial.then(|| {
        format!(
            "“{name}” looks like a spreadsheet's count of days, and was kept as that. To get years, format it as dates."
        )
    }));
    Ok(values)
}
