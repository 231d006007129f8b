//! XPPAUT's formulas in Creel's words.
//!
//! XPPAUT's order of operations is its own, and was taken from the program: comparisons bind as tightly as powers, both
//! from the left, `&` as a product and `|` as a sum.
//!
//! ```text
//! sum     = product { ("+" | "-" | "|") product }
//! product = signed { ("*" | "/" | "&") signed }
//! signed  = { "-" | "+" } power
//! power   = atom { ("^" | "**" | relation) atom }
//! ```

use super::statement::Statement;
use super::{Names, refusal};
use crate::language::{Name, is_reserved};
use crate::scenario::Error;
use crate::text::{exact, excerpt};

const MAX_NESTING: usize = 100;
const SAME: [&str; 17] = [
    "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "exp", "ln", "log10", "sqrt", "abs", "sign",
    "min", "max",
];

/// How tightly Creel text holds together. A `Test` is in brackets and is 0 or 1.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Hold {
    Sum,
    Product,
    Power,
    Atom,
    Test,
}

struct Text(String, Hold);

impl Text {
    fn at_least(self, needed: Hold) -> String {
        if self.1 < needed { format!("({})", self.0) } else { self.0 }
    }

    fn truth(self) -> String {
        if self.1 == Hold::Test { self.0 } else { format!("({} != 0)", self.0) }
    }

    /// Without the brackets of a lone comparison.
    fn bare(self) -> String {
        if self.1 == Hold::Test && self.0.starts_with('(') { self.0[1..self.0.len() - 1].to_owned() } else { self.0 }
    }
}

pub struct Translator<'a> {
    pub names: &'a Names,
    pub variables: &'a [String],
    pub notes: Vec<String>,
    /// The variables that a delay reads.
    pub delayed: Vec<String>,
    pub needs_atan2: bool,
    pub line: usize,
    /// Each argument of the function at hand in lower case, with its spelling.
    pub arguments: Vec<(String, String)>,
}

struct Parser<'t, 'a> {
    translator: &'t mut Translator<'a>,
    rest: &'t str,
    depth: usize,
    /// A comparison has taken less of its neighbours than it seems to.
    surprises: bool,
}

impl Translator<'_> {
    pub fn translate(&mut self, statement: &Statement, arguments: &[String]) -> Result<String, Error> {
        self.arguments.clear();
        for written in arguments {
            let mut spelling = written.trim_start_matches('_').to_owned();
            let is_another = |spelling: &str| {
                let (key, own) = (Name::new(spelling).key, self.names.spellings.get(&written.to_lowercase()));
                (self.names.keys.contains(&key) && own.is_none_or(|own| Name::new(own).key != key))
                    || self.arguments.iter().any(|(_, other)| Name::new(other).key == key)
            };
            while spelling != "t"
                && (is_reserved(&spelling) || is_another(&spelling) || !spelling.starts_with(char::is_alphabetic))
            {
                spelling.insert(0, 'u');
            }
            self.arguments.push((written.to_lowercase(), spelling));
        }
        self.parse(statement)
    }

    /// The formula with a number for the time.
    pub fn at_time(&mut self, statement: &Statement, t: f64) -> Result<String, Error> {
        self.arguments = vec![("t".into(), if t < 0.0 { format!("({})", exact(t)) } else { exact(t) })];
        self.parse(statement)
    }

    fn parse(&mut self, statement: &Statement) -> Result<String, Error> {
        self.line = statement.line;
        let mut parser = Parser { translator: self, rest: &statement.value, depth: 0, surprises: false };
        let text = parser
            .sum()
            .and_then(|text| if parser.rest.trim().is_empty() { Ok(text) } else { Err(parser.unexpected()) });
        let text = text.map_err(|message| refusal(statement.line, message))?.bare();
        if parser.surprises {
            self.notes.push(format!(
                "Line {}: XPPAUT compares before it adds or multiplies, so the formula means {}.",
                statement.line,
                excerpt(&text)
            ));
        }
        Ok(text)
    }
}

impl<'t> Parser<'t, '_> {
    fn eat(&mut self, word: &str) -> bool {
        let rest = self.rest.trim_start();
        let found = rest.get(..word.len()).is_some_and(|head| head.eq_ignore_ascii_case(word));
        self.rest = if found { &rest[word.len()..] } else { rest };
        found
    }

    fn one_of(&mut self, words: &[&'static str]) -> Option<&'static str> {
        words.iter().copied().find(|word| self.eat(word))
    }

    fn unexpected(&self) -> String {
        match self.rest.trim() {
            "" => "The formula ends too soon.".into(),
            rest => format!("The formula cannot be read from “{}” on.", excerpt(rest)),
        }
    }

    /// Operands joined by operators of one rank.
    fn chain(
        &mut self,
        operators: &[&'static str],
        rank: Hold,
        operand: fn(&mut Self) -> Result<(Text, bool), String>,
    ) -> Result<(Text, bool), String> {
        let (mut left, mut is_naked) = operand(self)?;
        while let Some(operator) = self.one_of(operators) {
            let (right, is_right_naked) = operand(self)?;
            self.surprises |= (is_naked || is_right_naked) && !matches!(operator, "&" | "|");
            is_naked = false;
            left = match operator {
                "&" => Text(format!("min({}, {})", left.truth(), right.truth()), Hold::Test),
                "|" => Text(format!("max({}, {})", left.truth(), right.truth()), Hold::Test),
                "+" | "-" => Text(format!("{} {operator} {}", left.0, right.at_least(Hold::Product)), rank),
                _ => Text(format!("{}{operator}{}", left.at_least(Hold::Product), right.at_least(Hold::Power)), rank),
            };
        }
        Ok((left, is_naked))
    }

    fn sum(&mut self) -> Result<Text, String> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(format!("Brackets are nested past the limit of {MAX_NESTING} deep."));
        }
        let (text, _) = self
            .chain(&["+", "-", "|"], Hold::Sum, |parser| parser.chain(&["*", "/", "&"], Hold::Product, Self::power))?;
        self.depth -= 1;
        Ok(text)
    }

    fn negated(&mut self) -> bool {
        std::iter::from_fn(|| self.one_of(&["-", "+"])).filter(|&sign| sign == "-").count() % 2 == 1
    }

    /// Also says whether it is a comparison with no brackets round it.
    fn power(&mut self) -> Result<(Text, bool), String> {
        let (negative, mut is_naked) = (self.negated(), false);
        let mut left = self.atom()?;
        while let Some(operator) = self.one_of(&["**", "^", "<=", ">=", "==", "!=", "<", ">"]) {
            let (sign, right) = (if self.negated() { "-" } else { "" }, self.atom()?.at_least(Hold::Atom));
            self.surprises |= is_naked;
            is_naked = !matches!(operator, "**" | "^");
            left = match is_naked {
                true => Text(format!("({} {operator} {sign}{right})", left.0), Hold::Test),
                false => Text(format!("{}^{sign}{right}", left.at_least(Hold::Atom)), Hold::Power),
            };
        }
        self.surprises |= negative && is_naked;
        // A minus in front may be read with the product that it starts.
        Ok((if negative { Text(format!("-{}", left.at_least(Hold::Product)), Hold::Product) } else { left }, is_naked))
    }

    fn take(&mut self, length: usize) -> &'t str {
        let (word, rest) = self.rest.split_at(length);
        self.rest = rest;
        word
    }

    fn bracketed(&mut self, count: usize) -> Result<Vec<Text>, String> {
        let mut items = Vec::new();
        while self.eat(if items.is_empty() { "(" } else { "," }) {
            items.push(self.sum()?);
        }
        match !items.is_empty() && self.eat(")") {
            true if count == 0 || items.len() == count => Ok(items),
            true => Err(format!("A bracket holds {} values where {count} belong.", items.len())),
            false => Err(self.unexpected()),
        }
    }

    fn atom(&mut self) -> Result<Text, String> {
        self.rest = self.rest.trim_start();
        let run = |text: &str, test: fn(char) -> bool| text.find(|c| !test(c)).unwrap_or(text.len());
        match self.rest.chars().next() {
            Some('(') => self
                .bracketed(1)
                .map(|mut items| items.remove(0))
                .map(|text| if text.0.starts_with('-') { Text(text.0, Hold::Sum) } else { text }),
            Some('0'..='9' | '.') => {
                let mut length = run(self.rest, |c| c.is_ascii_digit() || c == '.');
                let power = self.rest[length..]
                    .strip_prefix(['e', 'E'])
                    .map(|after| after.strip_prefix(['+', '-']).unwrap_or(after));
                length = power
                    .filter(|digits| digits.starts_with(|c: char| c.is_ascii_digit()))
                    .map_or(length, |digits| self.rest.len() - digits.len() + run(digits, |c| c.is_ascii_digit()));
                let digits = self.take(length);
                digits
                    .parse()
                    .ok()
                    .filter(|value: &f64| value.is_finite())
                    .map(|value| Text(exact(value), Hold::Atom))
                    .ok_or(format!("{} is not a number.", excerpt(digits)))
            }
            Some(c) if c.is_ascii_alphabetic() || c == '_' => {
                let word = self.take(run(self.rest, |c| c.is_ascii_alphanumeric() || c == '_'));
                self.named(word)
            }
            _ => Err(self.unexpected()),
        }
    }

    fn named(&mut self, written: &str) -> Result<Text, String> {
        let (word, is_call) = (written.to_lowercase(), self.rest.trim_start().starts_with('('));
        let argument =
            self.translator.arguments.iter().find(|(name, _)| *name == word && !is_call).map(|(_, spelling)| spelling);
        let own = argument.or(self.translator.names.spellings.get(&word)).cloned();
        let list = |items: Vec<Text>| items.into_iter().map(Text::bare).collect::<Vec<_>>().join(", ");
        let text = match (word.as_str(), own) {
            (_, Some(name)) if !is_call => name,
            (_, Some(name)) => format!("{name}({})", list(self.bracketed(0)?)),
            ("t" | "pi", _) => word,
            ("if", _) => {
                let mut parts = self.bracketed(1)?;
                for word in ["then", "else"] {
                    parts.extend(if self.eat(word) {
                        self.bracketed(1)?
                    } else {
                        return Err("An if needs the form if(…)then(…)else(…).".into());
                    });
                }
                format!("if({})", list(parts))
            }
            ("heav", _) => return Ok(Text(format!("({} >= 0)", self.bracketed(1)?.remove(0).0), Hold::Test)),
            ("not", _) => return Ok(Text(format!("({} == 0)", self.bracketed(1)?.remove(0).0), Hold::Test)),
            ("flr", _) => format!("floor({})", list(self.bracketed(1)?)),
            ("ceil", _) => format!("(-floor(-({})))", list(self.bracketed(1)?)),
            ("log", _) => format!("ln({})", list(self.bracketed(1)?)),
            ("mod" | "atan2", _) => {
                self.translator.needs_atan2 |= word == "atan2";
                format!("{word}({})", list(self.bracketed(2)?))
            }
            ("delay", _) => {
                let mut items = self.bracketed(2)?;
                let (length, variable) = (items.remove(1).at_least(Hold::Product), items.remove(0).0);
                if !self.translator.variables.iter().any(|known| self.translator.names.spellings[known] == variable) {
                    return Err(format!(
                        "Only a variable with an equation can have a delay, and {} is not one.",
                        excerpt(&variable)
                    ));
                }
                self.translator.delayed.push(variable.clone());
                format!("{variable}(t - {length})")
            }
            (word, _) if SAME.contains(&word) => format!("{word}({})", list(self.bracketed(0)?)),
            ("ran" | "normal" | "poisson", _) => return Err(format!("Noise ({word}) is not supported.")),
            ("shift" | "del_shft" | "sum", _) => {
                return Err(format!("Sums and shifts over arrays ({word}) are not supported."));
            }
            _ if is_call => {
                return Err(format!(
                    "The function {} is not defined in the file, and Creel has none of that name.",
                    excerpt(written)
                ));
            }
            _ => return Err(format!("{} has no value.", excerpt(written))),
        };
        Ok(Text(text, Hold::Atom))
    }
}
