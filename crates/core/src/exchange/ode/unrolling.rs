//! Writes out XPPAUT's arrays as the program itself does, as text and before anything else is read.
//!
//! A line with `[1..10]` stands for one line for each of those numbers, and so do the lines between `%[1..10]` and `%`
//! together. In them `[j]`, `[j+1]`, `[j-1]` and `[j*2]` are replaced by their values.

use super::error::on_line;
use crate::scenario::Error;
use crate::text::excerpt;

/// The most lines and bytes that arrays may stand for. Any more could not be a model within the language's limits.
const MAX_LINES: usize = 3000;
const MAX_BYTES: usize = 500_000;

/// `lines` are whole lines, each with its number in the file, which its copies keep.
pub fn unrolled(lines: Vec<(usize, String)>, is_last: fn(&str) -> bool) -> Result<Vec<(usize, String)>, Error> {
    let mut all = Vec::new();
    let mut bytes = 0;
    let mut lines = lines.into_iter().take_while(|(_, line)| !is_last(code_and_comment(line).0));
    while let Some((number, line)) = lines.next() {
        let code = code_and_comment(&line).0;
        let Some([first, last]) = range_in(code) else {
            let plain = if code.contains("int[") { Ok(line) } else { with_value(&line, None) };
            all.push((number, plain.map_err(|message| on_line(number, message))?));
            continue;
        };

        let block: Vec<(usize, String)> = match code.starts_with('%') {
            true => lines.by_ref().take_while(|(_, line)| !line.starts_with('%')).collect(),
            false => vec![(number, line)],
        };
        for step in (0..=first.abs_diff(last)).take_while(|_| !block.is_empty()) {
            let value = i64::from(first) + i64::from(step) * if first <= last { 1 } else { -1 };
            for (number, line) in &block {
                let line = with_value(line, Some(value)).map_err(|message| on_line(*number, message))?;
                bytes += line.len();
                if all.len() >= MAX_LINES || bytes > MAX_BYTES {
                    return Err(on_line(
                        *number,
                        format!(
                            "The arrays stand for more than the limit of {MAX_LINES} lines or {} KB.",
                            MAX_BYTES / 1000
                        ),
                    ));
                }
                all.push((*number, line));
            }
        }
    }
    Ok(all)
}

fn code_and_comment(line: &str) -> (&str, &str) {
    line.split_at(if line.starts_with('"') { 0 } else { line.find('#').unwrap_or(line.len()) })
}

/// The ends of the first `[1..10]`.
fn range_in(code: &str) -> Option<[i32; 2]> {
    code.split('[').skip(1).find_map(|rest| ends(rest.split_once(']')?.0))
}

fn ends(inside: &str) -> Option<[i32; 2]> {
    let (first, last) = inside.split_once("..")?;
    Some([first.trim().parse().ok()?, last.trim().parse().ok()?])
}

/// The line with a number for each square bracket in its code.
fn with_value(line: &str, j: Option<i64>) -> Result<String, String> {
    let (code, comment) = code_and_comment(line);
    let mut pieces = code.split('[');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (inside, rest) = piece.split_once(']').ok_or("A bracket [ is never closed.")?;
        let unreadable = || {
            format!(
                "[{}] has no value here. An array is written x[1..10], and on its line x[j], x[j+1], x[j-1] or x[j*2].",
                excerpt(inside)
            )
        };
        let value = value_of(&inside.replace(' ', ""), j).ok_or_else(unreadable)?;

        let ends_a_name = text.ends_with(|c: char| c.is_ascii_alphanumeric() || c == '_');
        if value < 0 && ends_a_name {
            return Err(format!("[{}] comes to {value}, which cannot be part of a name.", excerpt(inside)));
        }
        text += &if value < 0 { format!("({value})") } else { value.to_string() };
        text += rest;
    }
    Ok(text + comment)
}

fn value_of(inside: &str, j: Option<i64>) -> Option<i64> {
    let number = |text: &str| text.parse::<i32>().ok().map(i64::from);
    match inside.strip_prefix('j') {
        None if ends(inside).is_some() => j,
        None => number(inside),
        Some("") => j,
        Some(rest) if rest.starts_with(['+', '-']) => Some(j? + number(rest)?),
        Some(rest) => Some(j? * number(rest.strip_prefix('*')?)?),
    }
}
