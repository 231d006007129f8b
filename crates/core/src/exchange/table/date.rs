//! Dates, which become years with a fraction.

use super::{Layout, TableError, TableOptions, Written, is_gap, is_value};
use crate::text::excerpt;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

#[derive(Clone, Copy)]
pub struct Date {
    /// It has its century unless it is below 100.
    year: u32,
    /// The month and the day, unless `either` says that they may be the other way round.
    parts: [u32; 2],
    either: bool,
    /// The share of the day.
    time: f64,
    /// Like 1990/91, it may name two years.
    season: bool,
}

fn clock(text: &str) -> Option<f64> {
    let text = text.trim_end_matches('Z').to_ascii_lowercase();
    let (digits, half) = [("am", 0.0), ("pm", 0.5)]
        .iter()
        .find_map(|(word, half)| Some((text.strip_suffix(word)?.trim(), Some(*half))))
        .unwrap_or((text.split(['+', '-']).next()?, None));
    let share = digits
        .split(':')
        .zip([24.0, 1440.0, 86400.0])
        .map(|(part, per_day)| Some(part.parse::<f64>().ok()? / per_day))
        .sum::<Option<f64>>()?;
    (0.0..=1.0).contains(&share).then(|| half.map_or(share, |half| share % 0.5 + half))
}

impl Date {
    pub fn of(cell: &str) -> Option<Date> {
        let split = cell.find(':').filter(|_| cell.len() < 40).and_then(|colon| cell[..colon].rfind([' ', 'T']));
        let (day, time) = split.map_or(Some((cell, 0.0)), |at| Some((&cell[..at], clock(&cell[at + 1..])?)))?;
        let words: Vec<&str> = day.split(['-', '/', '.', ' ', ',']).filter(|word| !word.is_empty()).take(4).collect();
        let month = |word: &str| {
            MONTHS
                .iter()
                .position(|name| word.len() >= 3 && name.starts_with(&word.to_lowercase()))
                .map(|k| k as u32 + 1)
        };
        let number = |word: &str| word.parse::<u32>().ok().filter(|_| word.len() <= 4);
        let date = |year, parts, either| Some(Date { year, parts, either, time, season: false });
        match *words {
            [year, next] if year.len() == 4 && day.contains(['-', '/']) && number(next).is_some() => {
                let (year, next) = (number(year)?, number(next)?);
                let season = next % 100 == (year + 1) % 100;
                (season || (1..=12).contains(&next)).then_some(Date {
                    year,
                    parts: [next, 1],
                    either: false,
                    time,
                    season,
                })
            }
            [name, year] if year.len() == 4 => {
                date(number(year)?, [month(name).or(number(name).filter(|_| day.contains(['/', '.'])))?, 1], false)
            }
            [year, middle, last] if year.len() == 4 && number(year).is_some() => {
                date(number(year)?, [month(middle).or(number(middle))?, number(last)?], false)
            }
            [first, middle, year] if matches!(year.len(), 2 | 4) => match (month(first), month(middle)) {
                (Some(month), _) => date(number(year)?, [month, number(middle)?], false),
                (_, Some(month)) => date(number(year)?, [month, number(first)?], false),
                _ if day.contains(',') || !day.contains(['-', '/', '.']) => None,
                _ => date(number(year)?, [number(middle)?, number(first)?], !day.contains('.')),
            },
            _ => None,
        }
    }

    fn years(self, month_first: bool) -> Option<f64> {
        let [month, day] = if self.either && month_first { [self.parts[1], self.parts[0]] } else { self.parts };
        let leap =
            u32::from(self.year.is_multiple_of(4) && (!self.year.is_multiple_of(100) || self.year.is_multiple_of(400)));
        let lengths = [31, 28 + leap, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
        (1..=*lengths.get((month as usize).checked_sub(1)?)?).contains(&day).then_some(())?;
        let before: u32 = lengths[..month as usize - 1].iter().sum();
        Some(f64::from(self.year) + (f64::from(before + day - 1) + self.time) / f64::from(365 + leap))
    }
}

/// Whether a column holds dates. One such as 09.2020 is also a number, so the whole column has to look like months.
pub fn is_in(layout: &Layout, column: usize) -> bool {
    let cells = layout.cells(column).map(|(_, cell)| cell).filter(|cell| !is_gap(cell));
    let month = |cell: &str| {
        let date =
            Date::of(cell).filter(|date| (1900..2100).contains(&date.year) && (1..=12).contains(&date.parts[0]))?;
        Some(1u32 << date.parts[0])
    };
    let months = cells.clone().try_fold(0, |seen, cell| Some(seen | month(cell)?));
    months.is_some_and(|seen| seen.count_ones() > 3 || cells.clone().any(|cell| cell.starts_with('0')))
        || cells.clone().find(|cell| is_value(cell)).is_some_and(|cell| Written::of(cell).is_none())
}

pub fn column(
    layout: &Layout,
    column: usize,
    options: &TableOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<f64>, TableError> {
    let name = excerpt(&layout.names[column]);
    let fault = |line: usize, cell: &str, what: &str| {
        format!("On line {line}, “{}” in the column “{name}” {what}.", excerpt(cell))
    };
    let read = |(line, cell): (usize, &str)| match Date::of(cell) {
        _ if is_gap(cell) => Ok(None),
        Some(date) if date.year < 100 => {
            Err(fault(line, cell, "is ambiguous: its year has no century. Write it with four digits"))
        }
        date => date.map(Some).ok_or_else(|| fault(line, cell, "is not a date, as the others are")),
    };
    let dates: Vec<Option<Date>> = layout.cells(column).map(read).collect::<Result<_, _>>()?;
    if dates.iter().flatten().all(|date| date.season) && dates.iter().flatten().count() > 1 {
        notes.push(format!("Each season in “{name}” was read as its first year."));
        return Ok(dates.iter().map(|date| date.map_or(f64::NAN, |date| date.year.into())).collect());
    }
    let all = |month_first: bool| {
        let one = |(date, (line, cell)): (&Option<Date>, (usize, &str))| {
            date.map_or(Some(f64::NAN), |date| date.years(month_first))
                .ok_or_else(|| fault(line, cell, "is not a date in the order that the others have"))
        };
        dates.iter().zip(layout.cells(column)).map(one).collect::<Result<Vec<f64>, String>>()
    };
    let doubtful = dates
        .iter()
        .zip(layout.cells(column))
        .find(|(date, _)| date.is_some_and(|date| date.years(false) != date.years(true)));
    let values = match (options.dates.as_deref(), all(false), all(true), doubtful) {
        (Some(order), ..) => all(order == "mdy")?,
        (None, Ok(_), Ok(_), Some((_, (line, cell)))) => {
            let answer = |words: &str, order: &str| super::Answer {
                label: words.to_owned(),
                options: TableOptions { dates: Some(order.into()), ..options.clone() },
            };
            return Err(TableError {
                message: fault(line, cell, "is an ambiguous date: the day or the month may come first"),
                answers: vec![answer("The day comes first", "dmy"), answer("The month comes first", "mdy")],
            });
        }
        (None, day_first, month_first, _) => day_first.or_else(|error| month_first.map_err(|_| error))?,
    };
    notes.push(format!("The dates in “{name}” were read as years: 2 July 2020 is 2020.5."));
    Ok(values)
}
