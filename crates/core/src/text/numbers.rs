//! Numbers to text, and typed text to numbers.
//!
//! Rust formats to a count of decimals. A reader of results wants significant figures, commas between thousands, a
//! true minus sign and `× 10⁻⁶`, so those are made here.

use super::phrases::excerpt;
use std::ops::Range;

/// The significant figures of a number in a sentence.
const USUAL_FIGURES: usize = 3;
/// The powers of ten that are written out, from 0.0001 to hundreds of millions. Others have too many zeros to count.
const PLAIN_EXPONENTS: Range<i32> = -4..9;
/// A whole part of up to this many digits, such as a year, is short enough to give in full.
const SHORT_DIGITS: usize = 4;
/// The sizes that [`exact`] writes without an exponent.
const PLAIN_SIZES: Range<f64> = 1e-6..1e15;
/// With the usual three, this many more figures make the fifteen that a float always holds.
const MAX_EXTRA_FIGURES: f64 = 12.0;
/// The digits between two thousands separators.
const GROUP: usize = 3;
const NO_BREAK_SPACE: char = '\u{a0}';

/// The same as `text.parse().ok()`, without the standard library's table of powers, which is too large for the page's
/// first download.
pub fn parsed(text: &str) -> Option<f64> {
    lexical_parse_float::FromLexical::from_lexical(text.as_bytes()).ok()
}

/// A number to three significant figures: `15.2`, `41.0`, `1,520`, `2.50 × 10⁻⁶`.
pub fn rounded(value: f64) -> String {
    figures(value, USUAL_FIGURES)
}

/// A number to this many significant figures.
pub fn figures(value: f64, count: usize) -> String {
    if !value.is_finite() {
        return "undefined".to_owned();
    }
    if value == 0.0 {
        return "0".to_owned();
    }

    let sign = if value < 0.0 { "−" } else { "" };
    let scientific = format!("{:.*e}", count.max(1) - 1, value.abs());
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    let exponent: i32 = exponent.parse().unwrap_or(0);
    if !PLAIN_EXPONENTS.contains(&exponent) {
        return format!("{sign}{mantissa}\u{a0}×\u{a0}{}", power_of_ten(exponent));
    }

    let decimals = (count as i32 - 1 - exponent).max(0) as usize;
    let is_short = exponent < SHORT_DIGITS as i32;
    let shown = if is_short { value.abs() } else { parsed(&scientific).unwrap_or(value.abs()) };
    format!("{sign}{}", grouped(&format!("{shown:.decimals$}")))
}

/// The nearest number with this many significant figures.
pub fn to_figures(value: f64, count: usize) -> f64 {
    parsed(&format!("{:.*e}", count - 1, value)).unwrap_or(value)
}

/// Like [`figures`], without trailing zeros: for values that were set rather than computed.
pub fn trimmed(value: f64, count: usize) -> String {
    let text = figures(value, count);
    let (number, power) = text.split_at(text.find(NO_BREAK_SPACE).unwrap_or(text.len()));
    let number = if number.contains('.') { number.trim_end_matches('0').trim_end_matches('.') } else { number };
    format!("{number}{power}")
}

/// A moment of a run that lasts `span`. Years keep their digits and take no comma.
pub fn moment(t: f64, span: f64) -> String {
    // The leading figures that every moment of the run shares say nothing.
    let shared_figures = (t.abs() / span).log10().ceil().clamp(0.0, MAX_EXTRA_FIGURES) as usize;
    let count = USUAL_FIGURES + shared_figures;

    let may_be_a_year = t.abs() < 10_u32.pow(SHORT_DIGITS as u32) as f64;
    if may_be_a_year { trimmed(t, count).replace(',', "") } else { trimmed(t, count.max(SHORT_DIGITS + 1)) }
}

/// The shortest text that reads back as the same float, as one would type it.
pub fn exact(value: f64) -> String {
    if value == 0.0 || PLAIN_SIZES.contains(&value.abs()) { format!("{value}") } else { format!("{value:e}") }
}

/// `10⁻⁶`, with the exponent in superscript characters.
pub fn power_of_ten(exponent: i32) -> String {
    let raised = |c: char| c.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻');
    format!("10{}", exponent.to_string().chars().map(raised).collect::<String>())
}

/// Puts commas between the thousands of an unsigned decimal.
fn grouped(digits: &str) -> String {
    let whole = digits.find('.').unwrap_or(digits.len());
    let mut text = String::new();
    for (at, digit) in digits.chars().enumerate() {
        if at > 0 && at < whole && (whole - at).is_multiple_of(GROUP) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// A number as it is typed into a field, where `0,5` is a half.
pub fn typed_number(text: &str) -> Result<f64, String> {
    let plain: String = text.chars().filter(|c| !c.is_whitespace()).map(|c| if c == '−' { '-' } else { c }).collect();
    if plain.is_empty() {
        return Err("Type a number, such as 0.5.".to_owned());
    }

    let if_thousands = plain.replace(',', "");
    let if_decimal = plain.replace(',', ".");
    let meant = match thousands_commas(&plain) {
        0 => if_decimal,
        1 if !plain.contains('.') => {
            return Err(format!("{plain} reads two ways. Write {if_thousands} or {if_decimal}."));
        }
        _ => if_thousands,
    };

    let value = parsed(&meant).filter(|value| value.is_finite());
    value.ok_or_else(|| format!("“{}” is not a number. Write one like 12, 0.5 or 2e-3.", excerpt(text)))
}

/// How many commas the whole part has, if they all stand where thousands separators would, and otherwise 0.
fn thousands_commas(number: &str) -> usize {
    let unsigned = number.trim_start_matches(['-', '+']);
    let whole = unsigned.split('.').next().unwrap_or_default();
    let mut groups = whole.split(',');
    let first = groups.next().unwrap_or_default();

    let is_grouped =
        (1..=GROUP).contains(&first.len()) && !first.starts_with('0') && groups.all(|group| group.len() == GROUP);
    if is_grouped { whole.matches(',').count() } else { 0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn odd_numbers_are_parsed_as_by_the_standard_library() {
        let texts = "|.|1.|.5|+1|-|-.e1|1e|1e+|1E-3|1e999|1e-999|-0|inf|-Infinity|nan| 1|1 |1_0|0x1|007|9007199254740993|2.4703282292062328e-324";
        for text in texts.split('|') {
            assert_eq!(format!("{:?}", parsed(text)), format!("{:?}", text.parse::<f64>().ok()), "{text}");
        }
    }

    #[test]
    fn any_number_is_parsed_to_the_same_last_bit() {
        let mut bits = 1u64;
        for digits in (0..25).cycle().take(20_000) {
            bits = bits.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            let text = format!("{:.digits$e}", f64::from_bits(bits >> 1));
            assert_eq!(format!("{:?}", parsed(&text)), format!("{:?}", text.parse::<f64>().ok()), "{text}");
        }
    }

    #[test]
    fn numbers_in_words() {
        assert_eq!(
            [15.2228, 41.0, 1516.4, 460_285.7, -0.000_25, 999.96, 0.0].map(rounded),
            ["15.2", "41.0", "1,516", "460,000", "−0.000250", "1,000", "0"]
        );
        assert_eq!(
            [figures(2.5e-6, 2), trimmed(2e10, 3), trimmed(100.0, 5)],
            ["2.5\u{a0}×\u{a0}10⁻⁶", "2\u{a0}×\u{a0}10¹⁰", "100"]
        );
        assert_eq!([moment(5.144, 20.0), moment(1995.144, 30.0), moment(3000.0, 3000.0)], ["5.14", "1995.1", "3000"]);
    }

    #[test]
    fn fields_read_numbers_as_people_type_them() {
        let read = ["0,5", " −2e-3 ", "0,125", "1,200,000", "1,200.5", "40 000", "12,25"].map(typed_number);
        assert_eq!(read, [0.5, -2e-3, 0.125, 1.2e6, 1200.5, 4e4, 12.25].map(Ok));
        assert!(["1,200", "", "NaN", "1e999", "1,2,3", "ten"].iter().all(|text| typed_number(text).is_err()));
    }
}
