//! The part of the lexer that reads LaTeX. A command becomes the tokens that would be typed for it, so no later pass
//! knows of LaTeX: `\frac{a}{b}` is `((a)/(b))`, `\dot{x}` is `x'`, and `cases` is `if`.

use super::builtins::Builtin;
use super::error::{Error, ErrorKind};
use super::lexer::{Scanner, is_blank, operator};
use super::limits::MAX_NESTING;
use super::name::{Name, is_greek};
use super::syntax::Relation;
use super::token::{Token, TokenKind};

/// Starts a line that LaTeX takes for a comment and Creel reads. It carries what a paper says in words.
pub const DIRECTIVE: &str = "%creel ";
/// What marks the rows of Creel's own LaTeX that only show a reader what such a line says.
const FOR_READERS: [&str; 4] = ["(t^+) &=", "\\text{catch} &=", "\\text{rent} &=", "\\text{before the start}"];

// Each table is a list of commands, with spaces between them.
const SPACING: &str = ", ; : ! > left right big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr displaystyle \
                       textstyle nonumber notag thinspace enspace limits rm it bf";
const BREAKS: &str = "\\ [ ] ( ) quad qquad newline cr hfill";
/// What these hold is no part of the model.
const LABELS: &str = "tag label hspace vspace phantom hphantom";
const FRACTIONS: &str = "frac dfrac tfrac cfrac nicefrac sfrac";
/// What these hold is a name.
const FONTS: &str = "mathrm mathit mathbf mathsf mathcal boldsymbol bm operatorname text textrm textit mbox";
/// The words that may stand between definitions.
const CONJUNCTIONS: &str = "and where with";
/// The words that may stand before a test in `cases`.
const CONDITIONS: &str = "if for when otherwise else";
/// The environments whose first argument lays out their columns.
const TABLES: &str = "array alignat alignat* alignedat";
#[rustfmt::skip]
const SIGNS: [(&str, char); 14] = [
    ("cdot times ast", '*'), ("div", '/'), ("le leq leqslant", '≤'), ("ge geq geqslant", '≥'), ("ne neq", '≠'),
    ("lt", '<'), ("gt", '>'), ("equiv coloneqq", '='), ("prime", '\''), ("{ lbrace", '{'), ("} rbrace", '}'),
    ("lbrack", '['), ("rbrack", ']'), ("rvert rfloor", ')'),
];
/// Accents that make another name: `\bar{x}` is `x_bar`.
const ACCENTS: &str = "bar hat tilde";

pub fn is_among(table: &str, word: &str) -> bool {
    table.split(' ').any(|entry| entry == word)
}

pub fn is_conjunction(word: &str) -> bool {
    is_among(CONJUNCTIONS, word)
}

pub fn is_tex(line: &str) -> bool {
    line.contains(['\\', '$']) || line.trim_start().starts_with('&') || line.replace(' ', "").contains("&=")
}

pub fn is_for_readers(line: &str) -> bool {
    FOR_READERS.iter().any(|mark| line.contains(mark))
}

/// The letter or function that a command names. `\varphi` is `phi`.
fn letter(command: &str) -> Option<&str> {
    let word = if command == "partial" { "d" } else { command.strip_prefix("var").unwrap_or(command) };
    (is_greek(word) || is_among("d ell", word) || Builtin::named(word).is_some()).then_some(word)
}

impl Scanner {
    /// Reads the piece of LaTeX that comes next, and says whether there was one.
    pub fn tex(&mut self) -> Result<bool, Error> {
        let from = self.at;
        if self.eat("&& \\text") {
            let comment = self.group().replace(['\\', '$'], "");
            self.describe(&comment);
        } else if self.eat("$") {
            self.end_line();
        } else if self.eat("{,}") {
            self.push_marks(",", from);
        } else if self.eat("^{\\prime}") || self.eat("^\\prime") {
            self.push_marks("'", from);
        } else if self.sees("\\") {
            self.command()?;
        } else if self.sees("{") && self.get(from + 1).is_alphabetic() && self.typed(from + 2, from + 4) == "}_" {
            let letter = self.group();
            self.push_name(letter, from);
        } else {
            return Ok(self.eat("&") || self.eat("~") || self.eat("{}"));
        }
        Ok(true)
    }

    /// Passes over a backslash, and gives the word or the one character after it.
    fn command_name(&mut self) -> String {
        self.at += 1;
        let from = self.at;
        if self.run(|c| c.is_ascii_alphabetic()).is_empty() && self.get(from) != '\n' {
            self.at += 1;
        }
        self.typed(from, self.at).trim().to_owned()
    }

    fn command(&mut self) -> Result<(), Error> {
        let from = self.at;
        let command = self.command_name();
        let is = |table: &str| is_among(table, &command);

        if let Some(word) = letter(&command).filter(|&word| word != "sqrt") {
            self.push_name(word.to_owned(), from);
        } else if let Some((kind, _)) = SIGNS.iter().find(|(table, _)| is(table)).and_then(|sign| operator(sign.1, ' '))
        {
            self.push(kind, from);
        } else if is("lvert lfloor") || is("left bigl Bigl") && self.eat("|") {
            self.push_name(if is("lfloor") { "floor" } else { "abs" }.into(), from);
            self.push_marks("(", from);
        } else if is("right bigr Bigr") && self.eat("|") {
            self.push_marks(")", from);
        } else if is("left right") && self.eat(".") || is(SPACING) || command.is_empty() {
            // It only sets the type.
        } else if is(BREAKS) {
            if is("\\") {
                self.row_spacing();
            }
            self.end_line();
        } else if is(LABELS) {
            self.eat("*");
            self.group();
        } else if is(FRACTIONS) {
            self.push_marks("(", from);
            self.argument()?;
            self.push_marks("/", from);
            self.argument()?;
            self.push_marks(")", from);
        } else if is("sqrt") {
            self.root(from)?;
        } else if is("begin end") {
            self.environment(is("begin"), from)?;
        } else if is("dot ddot") || is(FONTS) || is(ACCENTS) {
            self.marked_name(&command, from)?;
        } else {
            return Err(self.error(ErrorKind::UnknownCommand(command), from));
        }
        Ok(())
    }

    /// Passes over the `[2pt]` of `\\[2pt]`.
    fn row_spacing(&mut self) {
        if self.sees("[") && !self.get(self.at + 1).is_alphabetic() {
            self.run(|c| c != ']');
            self.eat("]");
        }
    }

    /// Passes over an argument within the line, and gives its text.
    fn group(&mut self) -> String {
        self.run(is_blank);
        let from = self.at;
        if self.sees("\\") {
            self.command_name();
        } else if self.eat("{") {
            let mut open = 1;
            while self.get(self.at) != '\n' {
                open += isize::from(self.sees("{")) - isize::from(self.sees("}"));
                self.at += 1;
                if open == 0 {
                    return self.typed(from + 1, self.at - 1).to_owned();
                }
            }
        } else if self.get(from) != '\n' {
            self.at += 1;
        }
        self.typed(from, self.at).to_owned()
    }

    /// Passes over an argument, and gives the name that it spells, if it does: `{\mathrm{max}}` gives `max`.
    fn word(&mut self) -> Option<String> {
        let mut word = String::new();
        for (index, piece) in self.group().split('\\').enumerate() {
            let length = if index == 0 { 0 } else { piece.bytes().take_while(u8::is_ascii_alphabetic).count() };
            let (command, rest) = piece.split_at(length);
            if !(command.is_empty() || is_among(FONTS, command) || is_among(SPACING, command)) {
                word += letter(command)?;
            }
            word.extend(rest.chars().filter(|&c| !"{},.".contains(c) && !is_blank(c)));
        }
        (!word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || c == '_')).then_some(word)
    }

    /// What the subscript that comes next adds to a name. Digits end one that has no braces, so `a_1N_1` is a product.
    pub fn subscript(&mut self) -> String {
        let from = self.at;
        if !self.eat("_") {
            return String::new();
        }
        let is_braced = self.sees("{") || self.sees("\\");
        let word = match self.get(self.at) {
            '\\' if self.sees("\\math") || self.sees("\\text") => {
                self.command_name();
                self.word()
            }
            _ if is_braced => self.word(),
            '0'..='9' => Some(self.run(|c| c.is_ascii_digit()).to_owned()),
            _ => Some(self.run(char::is_alphanumeric).to_owned()),
        };
        match word {
            Some(digits) if is_braced && digits.starts_with(|c: char| c.is_ascii_digit()) => digits,
            Some(word) => format!("_{word}"),
            None => {
                self.at = from;
                String::new()
            }
        }
    }

    /// A name in a font or under an accent, a word between definitions, or a remark after one.
    fn marked_name(&mut self, command: &str, from: usize) -> Result<(), Error> {
        let is_prose = command.starts_with("text") || command == "mbox";
        let start = self.at;
        let prose = self.group();
        if is_prose && self.tokens.is_empty() && prose.trim().contains([' ', '(']) {
            self.describe(&prose);
            return Ok(());
        }

        self.at = start;
        let word = self.word().filter(|word| word.starts_with(char::is_alphabetic));
        let word = word.ok_or_else(|| self.error(ErrorKind::NotAName(command.to_owned()), from))?;
        if is_prose {
            if self.depth == 0 && is_conjunction(&word) {
                self.end_line();
                return Ok(());
            }
            if self.depth > 0 && is_among(CONDITIONS, &word) {
                return Ok(());
            }
        }

        self.push_name(if is_among(ACCENTS, command) { format!("{word}_{command}") } else { word }, from);
        match command {
            "dot" => self.push_marks("'", from),
            "ddot" => self.push_marks("''", from),
            _ => {}
        }
        Ok(())
    }

    /// Reads tokens up to one of `ends` that is outside all braces, and gives that end. `from` is what needs it.
    fn until(&mut self, ends: &[&'static str], from: usize) -> Result<&'static str, Error> {
        if self.depth == MAX_NESTING {
            return Err(self.error(ErrorKind::TooDeep, from));
        }
        self.depth += 1;
        let mut open = 0;
        while !self.is_done() {
            if open == 0
                && let Some(end) = ends.iter().find(|end| self.eat(end))
            {
                self.depth -= 1;
                return Ok(end);
            }
            let (at, count) = (self.at, self.tokens.len());
            self.step()?;
            if self.get(at) != '\\'
                && let [token] = &self.tokens[count..]
            {
                open += isize::from(token.is('{')) - isize::from(token.is('}'));
            }
        }
        Err(self.error(ErrorKind::Unfinished(ends[ends.len() - 1]), from))
    }

    /// Reads an argument into brackets. With no braces it is one character or one command, as in `\frac12`.
    fn argument(&mut self) -> Result<(), Error> {
        while !self.is_done() && is_blank(self.get(self.at)) {
            self.at += 1;
        }
        let from = self.at;
        let is_braced = self.eat("{");
        self.push_marks("(", from);
        if is_braced {
            self.until(&["}"], from)?;
        } else if let Some(digit) = self.get(from).to_digit(10) {
            self.at += 1;
            self.push(TokenKind::Number(digit.into()), from);
        } else {
            let word = self.word().ok_or_else(|| self.error(ErrorKind::Unfinished("{…}"), from))?;
            self.push(TokenKind::Name(Name::new(&word)), from);
        }
        self.push_marks(")", self.at - 1);
        Ok(())
    }

    /// `\sqrt{x}`, or `\sqrt[n]{x}`, which is `((x)^(1/(n)))`.
    fn root(&mut self, from: usize) -> Result<(), Error> {
        if !self.eat("[") {
            self.push_name("sqrt".into(), from);
            return self.argument();
        }
        self.push_marks("(", from);
        let start = self.tokens.len();
        self.until(&["]"], from)?;
        let mut degree = self.tokens.split_off(start);

        self.argument()?;
        self.push_marks("^(", from);
        self.push(TokenKind::Number(1.0), from);
        self.push_marks("/(", from);
        self.tokens.append(&mut degree);
        self.push_marks(")))", from);
        Ok(())
    }

    /// After an `=`, `cases` is a value. Any other environment only lays out lines, perhaps beside one tall brace.
    fn environment(&mut self, begins: bool, from: usize) -> Result<(), Error> {
        let name = self.group();
        if begins && name.ends_with("cases") && self.is_within_a_formula() {
            return self.cases(from);
        }
        if begins && is_among(TABLES, &name) {
            self.group();
        }
        self.end_line();
        Ok(())
    }

    /// Rows of `value & test`, of which the last may have no test, become `if(test, value, if(…))`.
    fn cases(&mut self, from: usize) -> Result<(), Error> {
        let mut open = 0;
        loop {
            let start = self.tokens.len();
            let mut end = self.until(&["&", "\\\\", "\\end"], from)?;
            let mut value = self.cell(start);
            if end == "&" {
                end = self.until(&["\\\\", "\\end"], from)?;
            }
            let mut test = self.cell(start);
            self.row_spacing();

            let is_last = test.is_empty();
            if is_last && value.is_empty() || !is_last && end == "\\end" {
                return Err(self.error(ErrorKind::CasesForm, from));
            }
            if is_last {
                self.push_marks("(", from);
                self.tokens.append(&mut value);
                let after = self.tokens.len();
                if end != "\\end" {
                    self.until(&["\\end"], from)?;
                }
                if self.tokens.len() > after {
                    return Err(self.error(ErrorKind::CasesForm, from));
                }
                self.group();
                self.push_marks(&")".repeat(open + 1), self.at - 1);
                return Ok(());
            }

            for token in test.iter_mut().filter(|token| token.is('=')) {
                token.kind = TokenKind::Relation(Relation::Equal);
            }
            self.push(TokenKind::Name(Name::new("if")), from);
            self.push_marks("(", from);
            for part in [&mut test, &mut value] {
                self.tokens.append(part);
                self.push_marks(",", from);
            }
            open += 1;
        }
    }

    /// Takes the tokens from this one on, without a closing comma.
    fn cell(&mut self, start: usize) -> Vec<Token> {
        let mut tokens = self.tokens.split_off(start);
        tokens.pop_if(|last| last.is(','));
        tokens
    }
}
