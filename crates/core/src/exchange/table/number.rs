//! Parses one cell as a number, as a spreadsheet in any country may have written it. `1,234` alone cannot say which
//! its decimal mark is, so a [`Number`] holds both readings, and its column chooses.

/// Every whole number below this is a float exactly.
const EXACT_INTEGERS: u64 = 1 << f64::MANTISSA_DIGITS;
/// How far the full-width forms lie above ASCII.
const FULL_WIDTH_OFFSET: u32 = '０' as u32 - '0' as u32;
/// The digits between two thousands separators, and between those of India's lakhs and crores.
const GROUP: usize = 3;
const INDIAN_GROUP: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}

/// What a cell is worth with each decimal mark. At least one reading is possible.
#[derive(Clone, Copy)]
pub struct Number {
    with_point: Option<f64>,
    with_comma: Option<f64>,
}

impl Number {
    pub fn parse(cell: &str) -> Option<Number> {
        let either_way = |value: f64| Some(Number { with_point: Some(value), with_comma: Some(value) });
        if let Some(whole) = cell.parse::<i64>().ok().filter(|whole| whole.unsigned_abs() < EXACT_INTEGERS) {
            return either_way(whole as f64);
        }
        if let Some(hours) = hours(cell) {
            return either_way(hours);
        }
        if cell.contains(is_full_width) {
            return Number::parse(&cell.chars().map(to_ascii).collect::<String>());
        }

        let (amount, divisor) = cell.strip_suffix('%').map_or((cell, 1.0), |amount| (amount, 100.0));
        let (sign, digits) = split_sign(without_currency(amount));
        let reading = |mark| unsigned(without_currency(digits), mark).map(|value| value / (sign * divisor));

        let number = Number { with_point: reading(DecimalMark::Point), with_comma: reading(DecimalMark::Comma) };
        number.with_point.or(number.with_comma).map(|_| number)
    }

    pub fn value(self, mark: DecimalMark) -> Option<f64> {
        match mark {
            DecimalMark::Point => self.with_point,
            DecimalMark::Comma => self.with_comma,
        }
    }

    pub fn depends_on_mark(self) -> bool {
        self.with_point != self.with_comma
    }

    /// The decimal mark, if it can be read with only one.
    pub fn only_mark(self) -> Option<DecimalMark> {
        match (self.with_point, self.with_comma) {
            (Some(_), None) => Some(DecimalMark::Point),
            (None, Some(_)) => Some(DecimalMark::Comma),
            _ => None,
        }
    }
}

/// A time or a duration such as 1:30, -36:00 or 01:30:15.2, in hours.
pub fn hours(cell: &str) -> Option<f64> {
    let sixtieths = |part: &str| part.parse::<u8>().ok().filter(|&count| count < 60 && part.len() == 2).map(f64::from);
    let (whole, rest) = cell.split_once(':')?;
    let (sign, whole) = whole.strip_prefix(['-', '−']).map_or((1.0, whole), |whole| (-1.0, whole));
    let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "00"));
    let (seconds, decimals) = seconds.split_once(['.', ',']).unwrap_or((seconds, "0"));
    if !decimals.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }

    let seconds = sixtieths(seconds)? + format!("0.{decimals}").parse::<f64>().ok()?;
    Some(sign * (f64::from(whole.parse::<u32>().ok()?) + sixtieths(minutes)? / 60.0 + seconds / (60.0 * 60.0)))
}

/// The full-width forms of digits and their marks, which East Asian keyboards type.
fn is_full_width(c: char) -> bool {
    ('＄'..='９').contains(&c)
}

fn to_ascii(c: char) -> char {
    if is_full_width(c) { char::from((c as u32 - FULL_WIDTH_OFFSET) as u8) } else { c }
}

fn without_currency(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || "$€£¥".contains(c))
}

/// Accounts write a negative number as `5-` or `(5)`.
fn split_sign(text: &str) -> (f64, &str) {
    let bracketed = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    match text.strip_prefix(['-', '−', '–']).or(text.strip_suffix('-')).or(bracketed) {
        Some(digits) => (-1.0, digits),
        None => (1.0, text.strip_prefix('+').unwrap_or(text)),
    }
}

fn unsigned(digits: &str, mark: DecimalMark) -> Option<f64> {
    let (decimal, thousands) = match mark {
        DecimalMark::Point => ('.', ','),
        DecimalMark::Comma => (',', '.'),
    };
    let (mantissa, exponent) = digits.split_at(digits.find(['e', 'E']).unwrap_or(digits.len()));
    let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
    let groups: Vec<&str> = whole.split([thousands, ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’']).collect();

    let is_digits = groups.iter().chain([&fraction]).all(|part| part.bytes().all(|byte| byte.is_ascii_digit()));
    let is_well_grouped = groups.len() == 1 || (exponent.is_empty() && are_thousands(&groups));
    if !(is_digits && is_well_grouped) {
        return None;
    }
    let plain = format!("{}.{fraction}{}", groups.concat(), exponent.replace('−', "-"));
    plain.parse().ok().filter(|value: &f64| value.is_finite())
}

/// Whether digits are grouped as in 1,234,567 or 12,34,567.
fn are_thousands(groups: &[&str]) -> bool {
    let [first, middle @ .., last] = groups else { return false };
    let is_regular = [GROUP, INDIAN_GROUP].iter().any(|&size| middle.iter().all(|group| group.len() == size));
    (1..=GROUP).contains(&first.len()) && !first.starts_with('0') && is_regular && last.len() == GROUP
}
