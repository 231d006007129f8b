//! Small pieces of English that messages, sentences and plots share.

/// A number to three significant figures: `15.2`, `41.0`, `1,520`, `2.50 × 10⁻⁶`.
pub fn rounded(value: f64) -> String {
    figures(value, 3)
}

/// A number to this many significant figures.
pub fn figures(value: f64, count: usize) -> String {
    if !value.is_finite() {
        return "undefined".to_owned();
    }
    if value == 0.0 {
        return "0".to_owned();
    }
    let scientific = format!("{:.*e}", count.max(1) - 1, value.abs());
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    let exponent: i32 = exponent.parse().unwrap_or(0);
    let sign = if value < 0.0 { "−" } else { "" };
    if !(-4..9).contains(&exponent) {
        return format!("{sign}{mantissa}\u{a0}×\u{a0}{}", power_of_ten(exponent));
    }
    let decimals = (count as i32 - 1 - exponent).max(0) as usize;
    // Below 10,000 the whole part is short enough to give in full.
    let shown = if exponent >= 4 { scientific.parse().unwrap_or(value.abs()) } else { value.abs() };
    format!("{sign}{}", grouped(&format!("{shown:.decimals$}")))
}

/// The nearest number with this many significant figures.
pub fn to_figures(value: f64, count: usize) -> f64 {
    format!("{:.*e}", count - 1, value).parse().unwrap_or(value)
}

/// Like [`figures`], without trailing zeros: for values that were set rather than computed.
pub fn trimmed(value: f64, count: usize) -> String {
    let text = figures(value, count);
    let (number, power) = text.split_at(text.find('\u{a0}').unwrap_or(text.len()));
    let number = if number.contains('.') { number.trim_end_matches('0').trim_end_matches('.') } else { number };
    format!("{number}{power}")
}

/// A moment of a run that lasts `span`. Years keep their digits and take no comma.
pub fn moment(t: f64, span: f64) -> String {
    let extra = (t.abs() / span).log10().ceil().clamp(0.0, 12.0) as usize;
    let text = trimmed(t, (3 + extra).max(if t.abs() >= 1e4 { 5 } else { 0 }));
    if t.abs() < 1e4 { text.replace(',', "") } else { text }
}

/// The shortest text that reads back as the same float, as one would type it.
pub fn exact(value: f64) -> String {
    if value == 0.0 || (1e-6..1e15).contains(&value.abs()) { format!("{value}") } else { format!("{value:e}") }
}

pub fn power_of_ten(exponent: i32) -> String {
    let raised = |c: char| c.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻');
    format!("10{}", exponent.to_string().chars().map(raised).collect::<String>())
}

fn grouped(digits: &str) -> String {
    let whole = digits.find('.').unwrap_or(digits.len());
    let mut text = String::new();
    for (at, digit) in digits.chars().enumerate() {
        if at > 0 && at < whole && (whole - at).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `a, b and c`, or with another last word.
pub fn list(items: &[impl AsRef<str>], last_word: &str) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, [])) => (*last).to_owned(),
        Some((last, rest)) => format!("{} {last_word} {last}", rest.join(", ")),
        None => String::new(),
    }
}

pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().map_or_else(String::new, |first| first.to_uppercase().chain(letters).collect())
}

/// A user's text, cut short enough for a message.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((at, _)) => format!("{}…", &text[..at]),
        None => text.to_owned(),
    }
}

/// The known word that `word` is most likely a slip for.
pub fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let allowed = word.chars().count() / 3;
    let word = word.to_lowercase();
    known
        .into_iter()
        .filter(|other| other.len() < 64 && other.len().abs_diff(word.len()) <= 2 * allowed)
        .map(|other| (strsim::osa_distance(&word, &other.to_lowercase()), other))
        .filter(|(distance, _)| *distance <= allowed)
        .min()
        .map(|(_, other)| other)
}

/// The end of a message about an unknown word: the likely one, or else the choices.
pub fn choices(word: &str, known: &[&str]) -> String {
    match nearest(word, known.iter().copied()) {
        Some(likely) => format!("Did you mean {likely}?"),
        None if known.is_empty() => "There are none.".to_owned(),
        None if known.len() > 40 => format!("The choices include {}.", list(&known[..40], "and")),
        None => format!("Use {}.", list(known, "or")),
    }
}

/// A number as it is typed into a field, where `0,5` is a half.
pub fn typed_number(text: &str) -> Result<f64, String> {
    let plain: String = text.chars().filter(|c| !c.is_whitespace()).map(|c| if c == '−' { '-' } else { c }).collect();
    let unsigned = plain.trim_start_matches(['-', '+']);
    let groups: Vec<&str> = unsigned.split('.').next().unwrap_or_default().split(',').collect();
    let is_grouped = (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    let meant = match (groups.len(), is_grouped, plain.contains('.')) {
        (2, true, false) => {
            return Err(format!(
                "{plain} reads two ways. Write {} or {}.",
                plain.replace(',', ""),
                plain.replace(',', ".")
            ));
        }
        (2.., true, _) => plain.replace(',', ""),
        _ => plain.replace(',', "."),
    };
    meant.parse().ok().filter(|value: &f64| value.is_finite()).ok_or_else(|| match plain.is_empty() {
        true => "Type a number, such as 0.5.".to_owned(),
        false => format!("“{}” is not a number. Write one like 12, 0.5 or 2e-3.", excerpt(text)),
    })
}

/// Text made safe for HTML and XML, in an element or an attribute. What XML cannot hold becomes a space.
pub fn escaped(text: &str) -> String {
    let text = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
