//! What each line of an `.ode` file says. As in XPPAUT, a keyword is known by its first letter or two, and by the
//! space after it.

use super::refusal;
use crate::scenario::Error;
use crate::text::excerpt;

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Comment,
    Rate,
    Parameter,
    Fixed,
    Aux,
    Function(Vec<String>),
    /// `init x=1`
    Init,
    /// `x(0)=1`
    Start,
    Option,
}

impl Kind {
    pub fn defines(&self) -> bool {
        matches!(self, Kind::Rate | Kind::Parameter | Kind::Fixed | Kind::Aux | Kind::Function(_))
    }
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub line: usize,
    pub kind: Kind,
    pub name: String,
    pub value: String,
    pub comment: String,
}

const MAPS: &str = "Creel solves differential equations, and this is a discrete map (a difference equation).";
const INTEGRALS: &str = "Volterra integral equations are not supported.";
const ALGEBRAIC: &str = "Algebraic conditions (0= and solve) are not supported.";
const ARRAYS: &str = "Arrays such as x[1..10] are not supported. Write each equation out.";
/// Keywords by their first letters, with why each is refused.
const REFUSED: [(&str, &str); 9] = [
    ("g", "Global events (global) are not supported."),
    ("w", "Noise (wiener) is not supported."),
    ("ma", "Random switching (markov) is not supported."),
    ("ta", "Tables (table) are not supported."),
    ("v", INTEGRALS),
    ("so", ALGEBRAIC),
    ("sp", "Sums over arrays (special) are not supported."),
    ("ex", "Compiled code (export) is not supported."),
    ("op", "A file of options cannot be read from here. Put its options on @ lines."),
];

fn is_name(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

/// `a=1, b = 2 c`, in which a name alone is zero.
fn pairs(text: &str) -> Vec<(String, String)> {
    let tight = text.split('=').map(str::trim).collect::<Vec<_>>().join("=");
    let items = tight.split([',', ' ', '\t']).filter(|item| !item.is_empty());
    items
        .map(|item| item.split_once('=').unwrap_or((item, "0")))
        .map(|(name, value)| (name.to_owned(), value.to_owned()))
        .collect()
}

pub fn statements(text: &str, notes: &mut Vec<String>) -> Result<Vec<Statement>, Error> {
    let (mut all, mut lines) = (Vec::new(), text.lines().map(str::trim).zip(1..));
    while let Some((first, line)) = lines.next() {
        let mut whole = first.to_owned();
        while let Some(head) = whole.strip_suffix('\\').filter(|_| !whole.starts_with('#')) {
            whole = head.to_owned() + lines.next().map_or("", |(next, _)| next);
        }
        let (code, comment) =
            whole.strip_prefix('"').map_or_else(|| whole.split_once('#').unwrap_or((&whole, "")), |shown| ("", shown));
        let said = match code.trim() {
            "" if comment.starts_with("include ") => {
                return Err(refusal(line, "Another file (#include) cannot be read from here. Paste it in."));
            }
            code if ["d", "do", "don", "done"].contains(&code.to_lowercase().as_str()) => break,
            code => read(code, line, notes).map_err(|message| refusal(line, message))?,
        };
        let comment = if said.is_empty() { format!("{code}{comment}") } else { comment.to_owned() }
            .trim_matches(['#', ' ', '\t'])
            .to_owned();
        // A comment after several values is about them all, so it gets a line of its own.
        let is_alone = said.len() != 1 && (said.is_empty() || !comment.is_empty());
        let own = is_alone.then(|| (Kind::Comment, String::new(), String::new()));
        for (index, (kind, name, value)) in own.into_iter().chain(said).enumerate() {
            all.push(Statement {
                line,
                kind,
                name,
                value,
                comment: if index == 0 { comment.clone() } else { String::new() },
            });
        }
    }
    Ok(all)
}

/// Nothing, for a line that is kept only as a comment.
fn read(code: &str, line: usize, notes: &mut Vec<String>) -> Result<Vec<(Kind, String, String)>, String> {
    let (word, rest) = code.split_once([' ', '\t']).map_or((code, ""), |(word, rest)| (word, rest.trim_start()));
    let keyword = Some(word.to_lowercase())
        .filter(|_| is_name(word) && !rest.is_empty() && !rest.starts_with(['=', '(', '\'', '/']));
    let numbers = |kind: Kind| {
        let one =
            |(name, value): (String, String)| match (is_name(&name), value.parse::<f64>().is_ok_and(f64::is_finite)) {
                (true, true) => Ok((kind.clone(), name, value)),
                _ => Err(format!(
                    "“{}={}” is not a name with a plain number, and XPPAUT would read only a part of it.",
                    excerpt(&name),
                    excerpt(&value)
                )),
            };
        pairs(rest).into_iter().map(one).collect()
    };
    match keyword.as_deref() {
        _ if code.is_empty() => Ok(Vec::new()),
        _ if code.starts_with('@') => options(&code[1..], line, notes),
        Some(word) if word.starts_with("se") || word.starts_with('b') || word.starts_with("on") => {
            notes.push(format!("Line {line} ({}) does not change a run, and is kept as a comment.", excerpt(word)));
            Ok(Vec::new())
        }
        _ if code.contains("int{") || code.contains("int[") => Err(INTEGRALS.into()),
        _ if code.contains('[') || code.starts_with('%') => Err(ARRAYS.into()),
        Some(word) if word.starts_with('p') && !word.starts_with("ph") || word.starts_with('n') => {
            numbers(Kind::Parameter)
        }
        Some(word) if word.starts_with('i') => numbers(Kind::Init),
        Some(word) if "auxiliary".starts_with(word) => {
            let (name, value) = rest.split_once('=').ok_or("An aux line needs a name, = and a formula.")?;
            Ok(vec![(Kind::Aux, name.trim().to_owned(), value.trim().to_owned())])
        }
        Some(word) => Err(REFUSED
            .iter()
            .find(|(start, _)| word.starts_with(start))
            .map_or(format!("The keyword {} is not supported.", excerpt(word)), |(_, why)| (*why).to_owned())),
        None => definition(code).map(|one| vec![one]),
    }
}

fn definition(code: &str) -> Result<(Kind, String, String), String> {
    let unreadable = || format!("“{}” is not an equation, a value or a keyword of XPPAUT.", excerpt(code));
    let (left, value) = code.split_once('=').ok_or_else(unreadable)?;
    let left: String = left.split_whitespace().collect();
    let (head, inside) = left
        .strip_suffix(')')
        .and_then(|open| open.split_once('('))
        .map_or((left.as_str(), None), |(head, inside)| (head, Some(inside)));
    let rate = head.strip_suffix('\'').or(head
        .to_lowercase()
        .ends_with("/dt")
        .then(|| head[..head.len() - 3].strip_prefix(['d', 'D']))
        .flatten());
    let (kind, name) = match (inside.map(str::to_lowercase).as_deref(), rate) {
        _ if left == "0" => return Err(ALGEBRAIC.into()),
        (Some("t+1"), _) => return Err(MAPS.into()),
        (Some("0"), None) => (Kind::Start, head),
        (Some(_), None) => (Kind::Function(inside.unwrap_or_default().split(',').map(str::to_owned).collect()), head),
        (None, Some(name)) => (Kind::Rate, name),
        (None, None) => (Kind::Fixed, head.trim_start_matches('!')),
        _ => return Err(unreadable()),
    };
    let has_names = is_name(name)
        && !matches!(&kind, Kind::Function(arguments) if !arguments.iter().all(|argument| is_name(argument)));
    if has_names { Ok((kind, name.to_owned(), value.trim().to_owned())) } else { Err(unreadable()) }
}

fn options(text: &str, line: usize, notes: &mut Vec<String>) -> Result<Vec<(Kind, String, String)>, String> {
    let mut kept = Vec::new();
    for (name, value) in pairs(&text.to_lowercase()) {
        let number = value.parse::<f64>().ok().filter(|number| number.is_finite());
        match name.as_str() {
            name if name.starts_with("meth") && (value.starts_with('d') || value == "0") => return Err(MAPS.into()),
            "dt" if number.is_some_and(|step| step < 0.0) => {
                return Err("A run backwards in time (a negative dt) is not supported.".into());
            }
            "fold" => {
                return Err(
                    "Variables on a circle (fold) are not supported. Take that option out to see them unwrapped."
                        .into(),
                );
            }
            "total" | "t0" if number.is_none() => return Err(format!("The option {name} needs a number.")),
            "total" | "t0" => kept.push((Kind::Option, name, value)),
            name if name.starts_with("trans") || name == "poimap" => {
                notes.push(format!("Line {line}: {name} is left out, so the whole run is shown."))
            }
            _ => {}
        }
    }
    // A line with no option that matters still should not turn into a comment.
    Ok(if kept.is_empty() { vec![(Kind::Option, String::new(), String::new())] } else { kept })
}
