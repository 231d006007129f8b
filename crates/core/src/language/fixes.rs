//! Edits that mend an error in one click. One is offered only if it gets rid of that error.

use super::error::{Error, ErrorKind, Hint};
use super::{compile, lexer};

#[derive(Clone, Debug, PartialEq)]
pub struct Fix {
    pub label: String,
    /// The whole text after it.
    pub text: String,
}

/// `text` has a line feed at the end of each line, as an editor's has.
pub fn fixes(text: &str) -> Vec<Fix> {
    let Err(error) = compile(text) else { return Vec::new() };
    let mut fixes = candidates(text, &error).unwrap_or_default();
    fixes.retain(|fix| fix.text != text && compile(&fix.text).err().is_none_or(|next| next != error));
    fixes
}

fn candidates(text: &str, error: &Error) -> Option<Vec<Fix>> {
    let start: usize = text.split_inclusive('\n').take(error.position.line - 1).map(str::len).sum();
    let line = text[start..].split('\n').next()?;
    let at = start + line.chars().take(error.position.column - 1).map(char::len_utf8).sum::<usize>();
    let code_end = start + line.split(['#', ':']).next()?.trim_end().len();
    let spliced = |label: String, from: usize, to: usize, new: &str| {
        Some(Fix { label, text: format!("{}{new}{}", text.get(..from)?, text.get(to..)?) })
    };
    let word_end = at + text[at..].find(|c: char| !(c.is_alphanumeric() || c == '_')).unwrap_or(text.len() - at);
    let write = |to: usize, new: &str| spliced(format!("Write {new}"), at, to, new);
    let add = |label: String, line: String| Some(Fix { label, text: format!("{}\n{line}\n", text.trim_end()) });
    let fixes = match &*error.fault {
        ErrorKind::Unknown(name, hint) => {
            let written = match hint {
                Hint::Product(names) => write(word_end, &names.join("*")),
                Hint::Similar(other) => write(word_end, other),
                Hint::Rate(x) if text[word_end..].starts_with("/dt") => write(word_end + 3, &format!("{x}'")),
                Hint::Exponential if text[word_end..].starts_with("^(") => write(word_end + 1, "exp"),
                _ => None,
            };
            let is_a_value = !matches!(hint, Hint::Logic | Hint::Rate(_));
            vec![written, add(format!("Make {name} a slider"), format!("{name} = 1 [0, 2]")).filter(|_| is_a_value)]
        }
        ErrorKind::NoStart(x) => vec![add(format!("Start {x} at 1"), format!("{x}(0) = 1"))],
        ErrorKind::TwoDefinitions => {
            let rest = text[at..].chars().next().map(|mark| text[at + mark.len_utf8()..].trim_start_matches(' '))?;
            vec![spliced("Start a new line".into(), at, text.len() - rest.len(), "\n")]
        }
        ErrorKind::NumberOrProduct(number, name) => {
            let end = at + number.len() + name.len();
            vec![write(end, &format!("{number}*{name}")), write(end, &format!("{number}{}+{}", &name[..1], &name[1..]))]
        }
        ErrorKind::DecimalComma(whole, rest) => {
            let (end, may_be_thousands) = (at + whole.len() + 1 + rest.len(), rest.len() == 3 && whole != "0");
            vec![
                write(end, &format!("{whole}{rest}")).filter(|_| may_be_thousands),
                write(end, &format!("{whole}.{rest}")),
            ]
        }
        ErrorKind::TwoNumbers(a, b) => {
            let gap = text[..at].trim_end().len();
            vec![spliced(format!("Write {a}{b}"), gap, at, ""), spliced(format!("Write {a}*{b}"), gap, at, "*")]
        }
        // The two readings hold the same tokens as the text, so the tokens of the first say how far it reaches.
        ErrorKind::Ambiguous(first, second) => {
            let kinds = |text: &str| lexer::lines(text).ok()?.pop().map(|line| line.tokens);
            let (typed, reading) = (kinds(line)?, kinds(first)?);
            let next = typed.iter().position(|token| token.position.column == error.position.column)?;
            let mut depth = 0;
            let closing = reading
                .iter()
                .position(|token| (depth += i32::from(token.is('(')) - i32::from(token.is(')')), depth == 0).1)?;
            let offset = |column: usize| start + line.chars().take(column - 1).map(char::len_utf8).sum::<usize>();
            let (from, to) = (
                typed.get(next.checked_sub(closing - 1)?)?,
                typed.get((next + reading.len()).checked_sub(closing + 3)?)?,
            );
            [first, second]
                .map(|new| {
                    spliced(format!("Write {new}"), offset(from.position.column), offset(to.end), new)
                        .filter(|_| !new.contains('…'))
                })
                .to_vec()
        }
        ErrorKind::Unclosed => vec![spliced("Close it at the end of the line".into(), code_end, code_end, ")")],
        ErrorKind::Unopened => {
            vec![spliced("Remove this bracket".into(), at, at + text[at..].chars().next()?.len_utf8(), "")]
        }
        ErrorKind::StrangeCharacter(';') => vec![spliced(
            "Start a new line here".into(),
            at,
            text.len() - text.get(at + 1..)?.trim_start_matches(' ').len(),
            if at + 1 >= code_end { "" } else { "\n" },
        )],
        ErrorKind::StrangeCharacter('{' | '}') => vec![spliced(
            "Use round brackets".into(),
            start,
            code_end,
            &text[start..code_end].replace('{', "(").replace('}', ")"),
        )],
        ErrorKind::UnreadableLine(Some(keyword)) => vec![write(word_end, keyword)],
        ErrorKind::UnreadableLine(None) => vec![spliced("Make this line a comment".into(), at, at, "# ")],
        ErrorKind::Twice(..) => vec![spliced("Make this line a comment".into(), start, start, "# ")],
        ErrorKind::ParameterOfTime(p) if text[word_end..].starts_with("(t)") => vec![write(word_end + 3, p)],
        _ => Vec::new(),
    };
    Some(fixes.into_iter().flatten().collect())
}
