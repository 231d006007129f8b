//! Edits that mend an error in one click: model text in, and for each fix a label and the whole new text out.
//!
//! Each kind of error proposes its likely edits. Every proposal is then compiled, and is offered only if it gets rid
//! of that error.

use super::compile::{compile, statement_lines};
use super::completion::{REMOVE_NUMBERS, tidied, with_products, with_sliders, without_equation_numbers};
use super::error::{Error, ErrorKind, Hint, may_mark_thousands};
use super::event_lines::is_event;
use super::name::Name;
use super::noise_fixes::{as_sources, drawn_yearly, without_differentials};
use super::token::Token;
use std::ops::Range;

#[derive(Clone, Debug, PartialEq)]
pub struct Fix {
    pub label: String,
    /// The whole text after it.
    pub text: String,
}

/// `text` has a line feed at the end of each line, as an editor's has.
pub fn fixes(text: &str) -> Vec<Fix> {
    let Err(error) = compile(text) else { return Vec::new() };
    let proposals = ErrorSite::new(text, &error).and_then(|site| site.proposals(&error.kind));
    let mends = |fix: &Fix| fix.text != text && compile(&fix.text).err().is_none_or(|next| next != error);
    proposals.unwrap_or_default().into_iter().flatten().filter(mends).collect()
}

/// The text with these bytes replaced. An edit that overlaps an earlier one is left out.
pub(super) fn edited(text: &str, mut edits: Vec<(Range<usize>, String)>) -> String {
    edits.sort_by_key(|(bytes, _)| bytes.start);
    let mut new = String::new();
    let mut done = 0;
    for (bytes, replacement) in edits {
        if let Some(kept) = text.get(done..bytes.start) {
            new = new + kept + &replacement;
            done = bytes.end;
        }
    }
    new + &text[done..]
}

/// Where an error lies in the text, as offsets in bytes.
struct ErrorSite<'a> {
    text: &'a str,
    line_start: usize,
    /// The error itself.
    at: usize,
    /// The end of the token or word that starts at the error.
    word_end: usize,
    /// The end of the line's formula, before any comment or harvest clauses.
    code_end: usize,
}

/// How many bytes of a line come before this column.
fn bytes_before(line: &str, column: usize) -> usize {
    line.chars().take(column - 1).map(char::len_utf8).sum()
}

impl<'a> ErrorSite<'a> {
    fn new(text: &'a str, error: &Error) -> Option<Self> {
        let column = error.position.column;
        let line_start: usize = text.split_inclusive('\n').take(error.position.line - 1).map(str::len).sum();
        let line = text[line_start..].split('\n').next()?;
        let at = line_start + bytes_before(line, column);
        let lines = statement_lines(text).unwrap_or_default();
        let is_here = |token: &&Token| token.bytes.start == at && token.name().is_some();
        let word_end = match lines.iter().flat_map(|line| &line.tokens).find(is_here) {
            Some(name) => name.bytes.end,
            None => text[at..].find(|c: char| !(c.is_alphanumeric() || c == '_')).map_or(text.len(), |end| at + end),
        };
        let code_end = line_start
            + text[line_start..at + text[at..].find(['#', ':', '\n']).unwrap_or(text.len() - at)].trim_end().len();
        Some(ErrorSite { text, line_start, at, word_end, code_end })
    }

    fn replace(&self, label: &str, old: Range<usize>, new: &str) -> Option<Fix> {
        let text = format!("{}{new}{}", self.text.get(..old.start)?, self.text.get(old.end..)?);
        Some(Fix { label: label.to_owned(), text })
    }

    fn insert(&self, label: &str, at: usize, new: &str) -> Option<Fix> {
        self.replace(label, at..at, new)
    }

    /// Replaces the text from the error up to `end`.
    fn write(&self, end: usize, new: &str) -> Option<Fix> {
        self.replace(&format!("Write {new}"), self.at..end, new)
    }

    fn add_line(&self, label: String, line: &str) -> Option<Fix> {
        Some(Fix { label, text: format!("{}\n{line}\n", self.text.trim_end()) })
    }

    fn is_followed_by(&self, next: &str) -> bool {
        self.text[self.word_end..].starts_with(next)
    }

    /// The end of the character at the error.
    fn character_end(&self) -> Option<usize> {
        Some(self.at + self.text[self.at..].chars().next()?.len_utf8())
    }

    fn proposals(&self, kind: &ErrorKind) -> Option<Vec<Option<Fix>>> {
        let ErrorSite { text, line_start, at, word_end, code_end, .. } = *self;
        Some(match kind {
            ErrorKind::UnknownName(name, hint) => self.for_unknown_name(name, hint),
            ErrorKind::NoStart(x) => vec![self.add_line(format!("Start {x} at 1"), &format!("{x}(0) = 1"))],
            ErrorKind::Missing { values, hint, .. } => {
                let sliders =
                    with_sliders(text).map(|text| Fix { label: "Add them all, each with a slider".into(), text });
                let respelt = if let Hint::Similar(other) = hint { self.write(word_end, other) } else { None };
                vec![without_differentials(text), with_products(text), as_sources(text, values), sliders, respelt]
            }
            ErrorKind::NumberOrFactor(number) => {
                let removed = without_equation_numbers(text).map(|text| Fix { label: REMOVE_NUMBERS.into(), text });
                vec![tidied(text), removed, self.insert(&format!("Multiply by {number}"), at, "*")]
            }
            ErrorKind::NeedsBrackets(function) => {
                let after = text[word_end..].trim_start_matches(' ');
                let length = after.find(|c: char| !(c.is_alphanumeric() || "_.".contains(c))).unwrap_or(after.len());
                let (argument, rest) = after.split_at(length);
                let is_whole = rest.trim_start_matches(' ').chars().take(1).all(|c| "+-)\n#".contains(c));
                vec![
                    self.write(text.len() - rest.len(), &format!("{function}({argument})"))
                        .filter(|_| is_whole && length > 0),
                ]
            }
            ErrorKind::NotADelay(x, inside) | ErrorKind::ValueAtTime(x, inside) => {
                vec![self.insert(&format!("Write {x}*({inside})"), word_end, "*")]
            }
            ErrorKind::NumberOrProduct(number, name) => {
                let end = at + number.len() + name.len();
                let (e, exponent) = name.split_at(1);
                vec![self.write(end, &format!("{number}*{name}")), self.write(end, &format!("{number}{e}+{exponent}"))]
            }
            ErrorKind::DecimalComma(whole, rest) => {
                let end = at + whole.len() + ",".len() + rest.len();
                let joined = self.write(end, &format!("{whole}{rest}")).filter(|_| may_mark_thousands(whole, rest));
                vec![joined, self.write(end, &format!("{whole}.{rest}"))]
            }
            ErrorKind::TwoNumbers(a, b) => {
                let between =
                    |new: &str| self.replace(&format!("Write {a}{new}{b}"), text[..at].trim_end().len()..at, new);
                vec![between(""), between("*")]
            }
            ErrorKind::AmbiguousDivision([first, second], old) => {
                // A reading that was cut short for the message cannot be written into the text.
                let write =
                    |new: &str| self.replace(&format!("Write {new}"), old.clone(), new).filter(|_| !new.contains('…'));
                vec![write(first), write(second)]
            }
            ErrorKind::EventForm | ErrorKind::RuleForm | ErrorKind::WhenForm | ErrorKind::SetsParameter(_) => {
                self.for_event(kind)?
            }
            ErrorKind::Unexpected(token) if token == "=" && text[line_start..].trim_start().starts_with("when") => {
                [">=", "<=", "=="].map(|sign| self.write(at + "=".len(), sign)).into()
            }
            ErrorKind::NonlinearNoise(source) => vec![drawn_yearly(text, source)],
            ErrorKind::Unclosed => vec![self.insert("Close it at the end of the line", code_end, ")")],
            ErrorKind::Unopened => vec![self.replace("Remove this bracket", at..self.character_end()?, "")],
            ErrorKind::UnreadableLine(Some(keyword)) => vec![tidied(text), self.write(word_end, keyword)],
            ErrorKind::UnreadableLine(None) => vec![tidied(text), self.insert("Make this line a comment", at, "# ")],
            ErrorKind::DefinedTwice(..) => vec![self.insert("Make this line a comment", line_start, "# ")],
            ErrorKind::ParameterOfTime(p) if self.is_followed_by("(t)") => vec![self.write(word_end + "(t)".len(), p)],
            _ => Vec::new(),
        })
    }

    fn for_event(&self, kind: &ErrorKind) -> Option<Vec<Option<Fix>>> {
        let lines = statement_lines(self.text).ok()?;
        if let ErrorKind::SetsParameter(name) = kind {
            let key = Name::new(name).key;
            let defined = lines.iter().find(|line| matches!(line.left(), [only] if only.is_word(&key)))?;
            return Some(vec![self.insert(&format!("Make {name} a variable"), defined.tokens[0].bytes.end, "(0)")]);
        }

        let line = lines.iter().rfind(|line| line.tokens[0].bytes.start <= self.at)?;
        let tokens = &line.tokens;
        let first_word = |word: &str| self.replace(&format!("Write {word}"), tokens[0].bytes.clone(), word);
        let equals = tokens.iter().position(|token| token.is('='))?;
        let before_equals = &tokens[equals.checked_sub(1)?];

        Some(vec![if *kind == ErrorKind::WhenForm {
            first_word("at")
        } else if tokens[0].is_word("if") {
            first_word("when")
        } else if equals == 2 && before_equals.is_word("t") {
            self.replace("Remove t =", before_equals.bytes.start..tokens.get(equals + 1)?.bytes.start, "")
        } else if before_equals.is_any("+-*/") {
            // `x -= a + b` is `x = x - (a + b)`.
            let [name, sign] = [line.text(equals.checked_sub(2)?..equals - 1), line.text(equals - 1..equals)];
            let value = line.text(equals + 1..tokens.len());
            let value = if tokens.len() > equals + 2 { format!("({value})") } else { value.to_owned() };
            let written = format!("{name} = {name} {sign} {value}");
            self.replace(&format!("Write {written}"), line.bytes(equals - 2..tokens.len()), &written)
                .filter(|_| !value.contains('='))
        } else {
            self.insert("Add a colon", tokens[equals.checked_sub(2)?].bytes.end, ":").filter(|_| !is_event(tokens))
        }])
    }

    fn for_unknown_name(&self, name: &str, hint: &Hint) -> Vec<Option<Fix>> {
        let end = self.word_end;
        // A star there would choose a reading of `x/Ky` or `e^rt` unasked.
        let is_divisor_or_power = self.text[..self.at].trim_end_matches([' ', '-', '−']).ends_with(['/', '^']);
        let mut fixes = vec![match hint {
            Hint::Product(_) if is_divisor_or_power => with_products(self.text),
            Hint::Product(names) => self.write(end, &names.join("*")),
            Hint::Similar(other) => self.write(end, other),
            Hint::Rate(x) if self.is_followed_by("/dt") => self.write(end + "/dt".len(), &format!("{x}'")),
            _ => with_products(self.text),
        }];
        if !matches!(hint, Hint::Logic | Hint::Rate(_)) {
            fixes.push(self.add_line(format!("Make {name} a slider"), &format!("{name} = 1 [0, 2]")));
            fixes.push(as_sources(self.text, &[name.to_owned()]));
        }
        fixes
    }
}
