//! Parses one cell as a date, which becomes a year with a fraction. A date library needs to be told the format. Here
//! `01/02/2024` and `1990/91` keep both their readings, and their column chooses.

use std::ops::RangeInclusive;

#[rustfmt::skip]
const MONTH_NAMES: [&str; 12] = [
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
];
pub const MONTHS: RangeInclusive<u32> = 1..=12;
/// Three letters tell every month from the others.
const MIN_MONTH_LETTERS: usize = 3;
const YEAR_DIGITS: usize = 4;
const SHORT_YEAR_DIGITS: usize = 2;
const CENTURY: u32 = 100;
/// A year, a month and a day.
const MAX_WORDS: usize = 3;
/// A cell of this many bytes is longer than any date with a time and a zone.
const TOO_LONG: usize = 40;
/// The hours, the minutes and the seconds in a day.
const PER_DAY: [f64; 3] = [24.0, 1440.0, 86400.0];
/// Noon, as a share of the day.
const NOON: f64 = 0.5;

/// Which comes first in a date such as 01/02/2024.
#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    DayFirst,
    MonthFirst,
}

/// The month and the day are not checked until the date is turned into years.
#[derive(Clone, Copy)]
pub struct Date {
    pub year: u32,
    pub month: u32,
    day: u32,
    /// The day was taken to come first, but it and the month may be the other way round.
    may_swap: bool,
    /// The share of the day.
    time: f64,
    /// Like 1990/91, it may name two years.
    pub may_be_season: bool,
}

impl Date {
    pub fn parse(cell: &str) -> Option<Date> {
        let colon = cell.find(':').filter(|_| cell.len() < TOO_LONG);
        match colon.and_then(|colon| cell[..colon].rfind([' ', 'T'])) {
            Some(gap) => Some(Date { time: time_of_day(&cell[gap + 1..])?, ..Date::parse_day(&cell[..gap])? }),
            None => Date::parse_day(cell),
        }
    }

    fn new(year: u32, month: u32, day: u32) -> Date {
        Date { year, month, day, may_swap: false, time: 0.0, may_be_season: false }
    }

    fn parse_day(text: &str) -> Option<Date> {
        let words = text.split(['-', '/', '.', ' ', ',']).filter(|word| !word.is_empty());
        let words: Vec<&str> = words.take(MAX_WORDS + 1).collect();
        match *words {
            // 2020-07, or 1990/91
            [year, next] if year.len() == YEAR_DIGITS && text.contains(['-', '/']) && number(next).is_some() => {
                let year = number(year)?;
                let next = number(next)?;
                let may_be_season = next % CENTURY == (year + 1) % CENTURY;
                (may_be_season || MONTHS.contains(&next)).then_some(Date { may_be_season, ..Date::new(year, next, 1) })
            }
            // Jul 2020, or 07/2020
            [month, year] if year.len() == YEAR_DIGITS => {
                let month = month_named(month).or(number(month).filter(|_| text.contains(['/', '.'])))?;
                Some(Date::new(number(year)?, month, 1))
            }
            // 2020-07-02
            [year, month, day] if year.len() == YEAR_DIGITS && number(year).is_some() => {
                Some(Date::new(number(year)?, month_named(month).or(number(month))?, number(day)?))
            }
            // July 2, 2020, or 2 Jul 2020, or 02/07/2020
            [first, second, year] if matches!(year.len(), SHORT_YEAR_DIGITS | YEAR_DIGITS) => {
                let year = number(year)?;
                match (month_named(first), month_named(second)) {
                    (Some(month), _) => Some(Date::new(year, month, number(second)?)),
                    (_, Some(month)) => Some(Date::new(year, month, number(first)?)),
                    _ if text.contains(',') || !text.contains(['-', '/', '.']) => None,
                    // Those who write dates with points put the day first.
                    _ => {
                        Some(Date { may_swap: !text.contains('.'), ..Date::new(year, number(second)?, number(first)?) })
                    }
                }
            }
            _ => None,
        }
    }

    pub fn has_century(self) -> bool {
        self.year >= CENTURY
    }

    /// `None` if there is no such day.
    pub fn years(self, order: Order) -> Option<f64> {
        let is_swapped = self.may_swap && order == Order::MonthFirst;
        let (month, day) = if is_swapped { (self.day, self.month) } else { (self.month, self.day) };

        let lengths = month_lengths(self.year);
        let months_before = (month as usize).checked_sub(1)?;
        if !(1..=*lengths.get(months_before)?).contains(&day) {
            return None;
        }

        let days_before = lengths[..months_before].iter().sum::<u32>() + day - 1;
        let days_in_year: u32 = lengths.iter().sum();
        Some(f64::from(self.year) + (f64::from(days_before) + self.time) / f64::from(days_in_year))
    }
}

/// The moment this many days after the start of a year, as a year with a fraction.
pub fn years_after(mut year: u32, mut days: f64) -> f64 {
    loop {
        let length = f64::from(month_lengths(year).iter().sum::<u32>());
        if days < length || !days.is_finite() {
            return f64::from(year) + days / length;
        }
        days -= length;
        year += 1;
    }
}

/// In the Gregorian calendar.
fn month_lengths(year: u32) -> [u32; 12] {
    let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(CENTURY) || year.is_multiple_of(4 * CENTURY));
    [31, if is_leap { 29 } else { 28 }, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
}

fn month_named(word: &str) -> Option<u32> {
    if word.len() < MIN_MONTH_LETTERS {
        return None;
    }
    let word = word.to_lowercase();
    MONTH_NAMES.iter().zip(MONTHS).find(|(name, _)| name.starts_with(&word)).map(|(_, month)| month)
}

fn number(word: &str) -> Option<u32> {
    word.parse().ok().filter(|_| word.len() <= YEAR_DIGITS)
}

/// A time such as 13:30, 1:30 pm or 13:30:00+02:00, as a share of the day. A time zone is ignored.
fn time_of_day(text: &str) -> Option<f64> {
    let text = text.trim_end_matches('Z').to_ascii_lowercase();
    let (digits, half_start) = match (text.strip_suffix("am"), text.strip_suffix("pm")) {
        (Some(digits), _) => (digits.trim(), Some(0.0)),
        (_, Some(digits)) => (digits.trim(), Some(NOON)),
        _ => (text.split(['+', '-']).next()?, None),
    };

    let mut share = 0.0;
    for (part, per_day) in digits.split(':').zip(PER_DAY) {
        share += part.parse::<f64>().ok()? / per_day;
    }
    if !(0.0..=1.0).contains(&share) {
        return None;
    }
    Some(half_start.map_or(share, |start| share % NOON + start))
}
