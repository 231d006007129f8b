//! Writes a workbook's cell as text that `table` reads in only one way, and with no loss.

use crate::exchange::table::SHEET_END;
use calamine::{Data, ExcelDateTime, ExcelDateTimeType};

/// A float below this holds every digit of a whole number.
const MAX_WHOLE: f64 = 1e15;
const SECONDS_PER_MINUTE: u128 = 60;
const SECONDS_PER_HOUR: u128 = 3600;
const SECONDS_PER_DAY: f64 = 86_400.0;
const NANOSECONDS_PER_SECOND: u128 = 1_000_000_000;
/// A clock that has run for fewer days than this is likelier than dates that all lie in a spreadsheet's first year.
const MAX_CLOCK_DAYS: f64 = 366.0;
/// The calendar repeats itself after this many years, which have this many days.
const CYCLE_YEARS: u16 = 400;
const CYCLE_DAYS: f64 = 146_097.0;
/// The count of days at which a spreadsheet's calendar ends, with the year 9999.
const END_OF_CALENDAR: f64 = 2_958_466.0;

/// Whether a column is times on a clock that reach 24:00, by the least and the greatest size of its values in days.
pub fn run_past_midnight([least, greatest]: [f64; 2]) -> bool {
    least < 1.0 && (1.0..MAX_CLOCK_DAYS).contains(&greatest)
}

/// A number is written with an exponent, so that it cannot be taken for one with thousands marked.
pub fn text(value: &Data, is_in_clock_column: bool) -> String {
    match value {
        Data::Int(number) => number.to_string(),
        Data::Float(number) if number.fract() == 0.0 && number.abs() < MAX_WHOLE => number.to_string(),
        Data::Float(number) => format!("{number:e}"),
        // A spreadsheet shows this as a row of #.
        Data::DateTime(moment) if !(-CYCLE_DAYS..END_OF_CALENDAR).contains(&moment.as_f64()) => "#NUM!".into(),
        Data::DateTime(length) if length.is_duration() || is_in_clock_column || length.as_f64().abs() < 1.0 => {
            clock(SECONDS_PER_DAY * length.as_f64())
        }
        Data::DateTime(moment) => date(moment),
        Data::DurationIso(words) => iso_seconds(words).map_or_else(|| quoted(words), clock),
        Data::String(words) | Data::DateTimeIso(words) => quoted(words),
        Data::Bool(flag) => flag.to_string(),
        Data::Error(error) => quoted(&error.to_string()),
        Data::Empty => String::new(),
    }
}

fn quoted(words: &str) -> String {
    format!("\"{}\"", words.replace('"', "\"\"").replace(SHEET_END, " "))
}

/// As `-36:00:00.200000000`.
fn clock(seconds: f64) -> String {
    let sign = if seconds < 0.0 { "-" } else { "" };
    let nanoseconds = (seconds.abs() * NANOSECONDS_PER_SECOND as f64).round() as u128;
    let whole = nanoseconds / NANOSECONDS_PER_SECOND;
    let hours = whole / SECONDS_PER_HOUR;
    let minutes = whole % SECONDS_PER_HOUR / SECONDS_PER_MINUTE;
    format!("{sign}{hours}:{minutes:02}:{:02}.{:09}", whole % SECONDS_PER_MINUTE, nanoseconds % NANOSECONDS_PER_SECOND)
}

/// LibreOffice writes a date before 1900 as a negative count of days. calamine has no such dates, so it is asked for
/// the same day a cycle later.
fn date(moment: &ExcelDateTime) -> String {
    let days = moment.as_f64();
    let counts_from_1904 = *moment == ExcelDateTime::new(days, ExcelDateTimeType::DateTime, true);
    let cycles = u16::from(days < 0.0);
    let later =
        ExcelDateTime::new(days + f64::from(cycles) * CYCLE_DAYS, ExcelDateTimeType::DateTime, counts_from_1904);

    let (year, month, day, hour, minute, second, milli) = later.to_ymd_hms_milli();
    let year = year - cycles * CYCLE_YEARS;
    format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}.{milli:03}")
}

/// The seconds in a duration of ISO 8601, such as `-P1DT2H30M0.5S`. Months and years have no fixed length.
fn iso_seconds(text: &str) -> Option<f64> {
    let (sign, text) = text.strip_prefix('-').map_or((1.0, text), |rest| (-1.0, rest));
    let text = text.strip_prefix('P')?;
    let (days, mut time) = text.split_once('T').unwrap_or((text, ""));

    let mut seconds =
        if days.is_empty() { 0.0 } else { SECONDS_PER_DAY * days.strip_suffix('D')?.parse::<f64>().ok()? };
    for (letter, unit) in [('H', SECONDS_PER_HOUR), ('M', SECONDS_PER_MINUTE), ('S', 1)] {
        if let Some((count, rest)) = time.split_once(letter) {
            seconds += unit as f64 * count.parse::<f64>().ok()?;
            time = rest;
        }
    }
    (time.is_empty() && seconds.is_finite()).then_some(sign * seconds)
}
