//! Translates a formula from XPPAUT's language to Creel's, text to text, adding brackets where the two would differ.
//!
//! XPPAUT's order of operations is its own, and was taken from the program: comparisons bind as tightly as powers, both
//! from the left, `&` as a product and `|` as a sum.
//!
//! ```text
//! sum     = product { ("+" | "-" | "|") product }
//! product = signed { ("*" | "/" | "&") signed }
//! signed  = { "-" | "+" } power
//! power   = atom { ("^" | "**" | relation) { "-" | "+" } atom }
//! atom    = number | name | name "(" sum { "," sum } ")" | "(" sum ")" | "if(" sum ")then(" sum ")else(" sum ")"
//! ```

use super::error::on_line;
use super::helpers::Helper;
use super::names::{Argument, Names};
use super::noise::Normals;
use super::statement::{Statement, StatementKind};
use crate::scenario::Error;
use crate::text::{exact, excerpt};
use std::collections::BTreeSet;

/// The deepest brackets. It is half of the model language's limit, since translating adds some.
const MAX_NESTING: usize = 100;
/// The functions with the same name and meaning in both languages.
const SAME_FUNCTIONS: [&str; 17] = [
    "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "exp", "ln", "log10", "sqrt", "abs", "sign",
    "min", "max",
];

/// How tightly Creel text holds together. A `Test` is in brackets and is 0 or 1.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Sum,
    Product,
    Power,
    Atom,
    Test,
}

/// Part of a formula, in Creel's language.
struct Fragment {
    text: String,
    precedence: Precedence,
    /// It is a comparison that had no brackets round it in the file.
    is_bare_comparison: bool,
}

impl Fragment {
    fn new(text: String, precedence: Precedence) -> Fragment {
        Fragment { text, precedence, is_bare_comparison: false }
    }

    /// The text, in brackets if its precedence is lower than is needed.
    fn at_least(self, needed: Precedence) -> String {
        if self.precedence < needed { format!("({})", self.text) } else { self.text }
    }

    /// Text that is 1 where this is not zero, and otherwise 0.
    fn into_test(self) -> String {
        if self.precedence == Precedence::Test { self.text } else { format!("({} != 0)", self.text) }
    }

    /// Without the brackets of a lone comparison.
    fn unbracketed(self) -> String {
        let is_bracketed = self.precedence == Precedence::Test && self.text.starts_with('(');
        if is_bracketed { self.text[1..self.text.len() - 1].to_owned() } else { self.text }
    }
}

/// Translates a file's formulas, and gathers what they need from the rest of the model.
pub struct Translator<'a> {
    pub names: &'a Names,
    pub notes: Vec<String>,
    /// The variables that a delay reads.
    pub delayed: Vec<String>,
    pub helpers: BTreeSet<Helper>,
    pub normals: Normals,
    /// The spellings of the `wiener` sources.
    wieners: Vec<String>,
    /// A flag's assignments are being translated.
    pub is_in_a_flag: bool,
    /// Whether a divisor that may be zero goes through [`Helper::Nonzero`].
    guards_division: bool,
}

struct Parser<'t, 'a> {
    translator: &'t mut Translator<'a>,
    /// The arguments of the function at hand.
    arguments: &'t [Argument],
    rest: &'t str,
    /// The formula is worked out anew as the run goes on, once in each evaluation.
    may_draw: bool,
    depth: usize,
    /// A comparison has taken less of its neighbours than it seems to.
    is_misleading: bool,
    /// Within a sum, what stands for `i'`.
    counter: Option<String>,
    /// What is being read has to come to a whole number.
    is_counting: bool,
}

impl<'a> Translator<'a> {
    pub fn new(names: &'a Names, statements: &[Statement], notes: Vec<String>, guards_division: bool) -> Self {
        let wieners =
            statements.iter().zip(&names.defined).filter(|(statement, _)| statement.kind == StatementKind::Wiener);
        Translator {
            names,
            notes,
            delayed: Vec::new(),
            helpers: BTreeSet::new(),
            normals: Normals::new(statements),
            wieners: wieners.map(|(_, name)| name.clone()).collect(),
            is_in_a_flag: false,
            guards_division,
        }
    }

    /// A statement's right-hand side.
    pub fn translate(&mut self, statement: &Statement, arguments: &[Argument]) -> Result<String, Error> {
        let line = statement.line;
        let may_draw = !matches!(statement.kind, StatementKind::Function(_) | StatementKind::Derived);
        let mut parser = Parser {
            translator: self,
            arguments,
            rest: &statement.value,
            may_draw,
            depth: 0,
            is_misleading: false,
            counter: None,
            is_counting: false,
        };
        let text = parser.sum().map_err(|message| on_line(line, message))?.unbracketed();
        if !parser.rest.trim().is_empty() {
            return Err(on_line(line, parser.unexpected()));
        }

        if parser.is_misleading {
            let meaning = excerpt(&text);
            self.notes.push(format!(
                "Line {line}: XPPAUT compares before it adds or multiplies, so the formula means {meaning}."
            ));
        }
        Ok(text)
    }

    /// The same, with a number for the time.
    pub fn at_time(&mut self, statement: &Statement, t: f64) -> Result<String, Error> {
        let spelling = if t < 0.0 { format!("({})", exact(t)) } else { exact(t) };
        self.translate(statement, &[Argument { lower_case: "t".into(), spelling }])
    }
}

/// How many bytes at the start of the text pass the test.
fn run_length(text: &str, test: fn(char) -> bool) -> usize {
    text.find(|c| !test(c)).unwrap_or(text.len())
}

fn comma_separated(items: Vec<Fragment>) -> String {
    items.into_iter().map(Fragment::unbracketed).collect::<Vec<_>>().join(", ")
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

    /// Whether a fragment only adds, multiplies and divides positive numbers and parameters.
    fn is_positive(&self, fragment: &Fragment) -> bool {
        let is_parameter = |word: &str| {
            self.translator.names.positive.contains(word) && self.arguments.iter().all(|other| other.spelling != word)
        };
        let mut words = fragment.text.split(['+', '*', '/', '^', '(', ')', ' ']).filter(|word| !word.is_empty());
        words.all(|word| word == "pi" || is_parameter(word) || word.parse().is_ok_and(|value: f64| value > 0.0))
    }

    fn call(&mut self, helper: Helper, arguments: Vec<Fragment>) -> String {
        self.translator.helpers.insert(helper);
        format!("{}({})", helper.name(), comma_separated(arguments))
    }

    /// Operands joined by operators of one precedence.
    fn chain(
        &mut self,
        operators: &[&'static str],
        operand: fn(&mut Self) -> Result<Fragment, String>,
    ) -> Result<Fragment, String> {
        use Precedence::{Power, Product, Sum, Test};
        let mut left = operand(self)?;
        while let Some(operator) = self.one_of(operators) {
            let right = operand(self)?;
            let is_arithmetic = !matches!(operator, "&" | "|");
            self.is_misleading |= is_arithmetic && (left.is_bare_comparison || right.is_bare_comparison);
            left = match operator {
                "&" => Fragment::new(format!("min({}, {})", left.into_test(), right.into_test()), Test),
                "|" => Fragment::new(format!("max({}, {})", left.into_test(), right.into_test()), Test),
                "+" | "-" => Fragment::new(format!("{} {operator} {}", left.text, right.at_least(Product)), Sum),
                "/" if self.translator.guards_division && !self.is_positive(&right) => {
                    let divisor = self.call(Helper::Nonzero, vec![right]);
                    Fragment::new(format!("{}/{divisor}", left.at_least(Product)), Product)
                }
                _ => Fragment::new(format!("{}{operator}{}", left.at_least(Product), right.at_least(Power)), Product),
            };
        }
        Ok(left)
    }

    fn sum(&mut self) -> Result<Fragment, String> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(format!("Brackets are nested past the limit of {MAX_NESTING} deep."));
        }
        let sum = self.chain(&["+", "-", "|"], Self::product)?;
        self.depth -= 1;
        Ok(sum)
    }

    fn product(&mut self) -> Result<Fragment, String> {
        self.chain(&["*", "/", "&"], Self::signed)
    }

    /// Reads any run of signs, and says whether they make a minus.
    fn signs(&mut self) -> bool {
        let mut negative = false;
        while let Some(sign) = self.one_of(&["-", "+"]) {
            negative ^= sign == "-";
        }
        negative
    }

    fn signed(&mut self) -> Result<Fragment, String> {
        let negative = self.signs();
        let power = self.power()?;
        if !negative {
            return Ok(power);
        }

        let is_bare_comparison = power.is_bare_comparison;
        self.is_misleading |= is_bare_comparison;
        // A minus in front may be read with the product that it starts.
        let text = format!("-{}", power.at_least(Precedence::Product));
        Ok(Fragment { text, precedence: Precedence::Product, is_bare_comparison })
    }

    fn power(&mut self) -> Result<Fragment, String> {
        let mut left = self.atom()?;
        while let Some(operator) = self.one_of(&["**", "^", "<=", ">=", "==", "!=", "<", ">"]) {
            let sign = if self.signs() { "-" } else { "" };
            let right = self.atom()?.at_least(Precedence::Atom);
            self.is_misleading |= left.is_bare_comparison;
            left = if matches!(operator, "**" | "^") {
                Fragment::new(format!("{}^{sign}{right}", left.at_least(Precedence::Atom)), Precedence::Power)
            } else {
                let text = format!("({} {operator} {sign}{right})", left.text);
                Fragment { text, precedence: Precedence::Test, is_bare_comparison: true }
            };
        }
        Ok(left)
    }

    fn take(&mut self, length: usize) -> &'t str {
        let (word, rest) = self.rest.split_at(length);
        self.rest = rest;
        word
    }

    /// One or more values in brackets, with commas between them.
    fn bracketed_list(&mut self) -> Result<Vec<Fragment>, String> {
        let mut items = Vec::new();
        while self.eat(if items.is_empty() { "(" } else { "," }) {
            items.push(self.sum()?);
        }
        if !items.is_empty() && self.eat(")") { Ok(items) } else { Err(self.unexpected()) }
    }

    fn bracketed<const COUNT: usize>(&mut self) -> Result<[Fragment; COUNT], String> {
        let items = self.bracketed_list()?;
        let found = items.len();
        items.try_into().map_err(|_| format!("A bracket holds {found} values where {COUNT} belong."))
    }

    fn atom(&mut self) -> Result<Fragment, String> {
        self.rest = self.rest.trim_start();
        match self.rest.chars().next() {
            Some('(') => {
                let [inside] = self.bracketed()?;
                // A negative factor keeps its brackets.
                let precedence = if inside.text.starts_with('-') { Precedence::Sum } else { inside.precedence };
                Ok(Fragment::new(inside.text, precedence))
            }
            Some('0'..='9' | '.') => self.number(),
            Some(c) if c.is_ascii_alphabetic() || c == '_' => {
                let word = self.take(run_length(self.rest, |c| c.is_ascii_alphanumeric() || c == '_'));
                self.named(word)
            }
            _ => Err(self.unexpected()),
        }
    }

    fn number(&mut self) -> Result<Fragment, String> {
        let mut length = run_length(self.rest, |c| c.is_ascii_digit() || c == '.');
        if let Some(exponent) = self.rest[length..].strip_prefix(['e', 'E']) {
            let unsigned = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
            let digits = run_length(unsigned, |c| c.is_ascii_digit());
            if digits > 0 {
                length = self.rest.len() - unsigned.len() + digits;
            }
        }

        let written = self.take(length);
        match written.parse::<f64>() {
            Ok(value) if value.is_finite() => Ok(Fragment::new(exact(value), Precedence::Atom)),
            _ => Err(format!("{} is not a number.", excerpt(written))),
        }
    }

    /// A name that the file defines hides any of XPPAUT's own.
    fn named(&mut self, written: &str) -> Result<Fragment, String> {
        let word = written.to_lowercase();
        if let Some(counter) = self.counter.clone().filter(|_| word == "i" && self.eat("'")) {
            return Ok(Fragment::new(counter, Precedence::Atom));
        }
        if let Some(value) = self.counted_value(&word) {
            return Ok(value);
        }
        let is_call = self.rest.trim_start().starts_with('(');
        let argument = self.arguments.iter().find(|argument| argument.lower_case == word && !is_call);
        let defined = argument.map(|argument| &argument.spelling).or(self.translator.names.spelling(&word));

        let text = match defined.cloned() {
            Some(name) if is_call => format!("{name}({})", comma_separated(self.bracketed_list()?)),
            Some(name) if self.translator.is_in_a_flag && self.translator.wieners.contains(&name) => {
                return Err(format!("In a flag, {name} depends on XPPAUT's step. Use normal(0,1) there."));
            }
            Some(name) => name,
            None => return self.builtin(written, is_call),
        };
        Ok(Fragment::new(text, Precedence::Atom))
    }

    fn builtin(&mut self, written: &str, is_call: bool) -> Result<Fragment, String> {
        let word = written.to_lowercase();
        let text = match word.as_str() {
            "t" | "pi" => word,
            "if" => self.conditional()?,
            "delay" => self.delay()?,
            "heav" | "not" => {
                let [value] = self.bracketed()?;
                let relation = if word == "heav" { ">=" } else { "==" };
                return Ok(Fragment::new(format!("({} {relation} 0)", value.text), Precedence::Test));
            }
            "flr" => format!("floor({})", self.argument()?),
            "ceil" => format!("(-floor(-({})))", self.argument()?),
            "log" => format!("ln({})", self.argument()?),
            "atan2" => {
                let [y, x] = self.bracketed()?;
                self.call(Helper::Atan2, vec![y, x])
            }
            "mod" => match self.bracketed()? {
                [a, b] if self.is_positive(&b) => format!("mod({})", comma_separated(vec![a, b])),
                [a, b] => self.call(Helper::Mod, vec![a, b]),
            },
            name if SAME_FUNCTIONS.contains(&name) => format!("{name}({})", comma_separated(self.bracketed_list()?)),
            "normal" if self.may_draw && self.counter.is_none() => {
                let [mean, sd] = self.bracketed()?.map(|part: Fragment| part.at_least(Precedence::Product));
                let is_in_a_flag = self.translator.is_in_a_flag;
                self.translator.normals.call(&mean, &sd, is_in_a_flag)
            }
            "normal" => {
                return Err(
                    "Noise (normal) is supported in an equation, a fixed quantity or a flag, but not here.".into()
                );
            }
            "ran" | "poisson" => {
                return Err(format!("Noise from {word} is not supported, though wiener and normal are."));
            }
            "sum" => self.sum_over()?,
            "shift" => self.shift()?,
            "del_shft" => return Err("A delay of a shifted variable (del_shft) is not supported.".into()),
            _ if is_call => {
                let name = excerpt(written);
                return Err(format!(
                    "The function {name} is not defined in the file, and Creel has none of that name."
                ));
            }
            _ => return Err(format!("{} has no value.", excerpt(written))),
        };
        Ok(Fragment::new(text, Precedence::Atom))
    }

    /// A single value in brackets.
    fn argument(&mut self) -> Result<String, String> {
        let [value] = self.bracketed()?;
        Ok(value.unbracketed())
    }

    fn conditional(&mut self) -> Result<String, String> {
        let mut parts = vec![self.argument()?];
        for word in ["then", "else"] {
            if !self.eat(word) {
                return Err("An if needs the form if(…)then(…)else(…).".into());
            }
            parts.push(self.argument()?);
        }
        Ok(format!("if({})", parts.join(", ")))
    }

    /// Reads what has to come to whole numbers, with each parameter at its value.
    fn counting<T>(&mut self, read: fn(&mut Self) -> Result<T, String>) -> Result<T, String> {
        let was_counting = std::mem::replace(&mut self.is_counting, true);
        let result = read(self);
        self.is_counting = was_counting;
        result
    }

    fn counted_value(&mut self, word: &str) -> Option<Fragment> {
        let names = self.translator.names;
        let is_free = self.is_counting && self.arguments.iter().all(|argument| argument.lower_case != word);
        let value: f64 =
            names.values.iter().find(|value| is_free && value.lower_case == word)?.spelling.parse().ok()?;
        let note = format!(
            "Where {word} counts the members of an array, it stays at {} whatever its slider says.",
            exact(value)
        );
        if !self.translator.notes.contains(&note) {
            self.translator.notes.push(note);
        }
        Some(Fragment::new(exact(value), if value < 0.0 { Precedence::Sum } else { Precedence::Atom }))
    }

    /// `sum(first, last)of(term)`. Creel's indices are never negative, so one that may be is counted from its first value.
    fn sum_over(&mut self) -> Result<String, String> {
        if self.counter.is_some() {
            return Err("A sum within a sum is not supported.".into());
        }
        let [first, last] = self.counting(Self::bracketed)?.map(|end| end.at_least(Precedence::Atom));
        if !self.eat("of") {
            return Err("A sum needs the form sum(…,…)of(…).".into());
        }

        let index = &self.translator.names.arrays.summed;
        let (ends, counter) = match first.parse::<u32>() {
            Ok(_) => (format!("{first} to {last}"), index.clone()),
            Err(_) => (format!("0 to {last} - {first}"), format!("({index} + {first})")),
        };
        self.counter = Some(counter);
        let term = self.argument()?;
        self.counter = None;
        Ok(format!("sum({index} = {ends}, {term})"))
    }

    /// `shift(x1, k)` is whatever XPPAUT stores `k` places after `x1`.
    fn shift(&mut self) -> Result<String, String> {
        let names = self.translator.names;
        let unsupported = || {
            "A shift has to stay within one array, such as x[1..10], whose members are evenly spaced in the file."
                .to_owned()
        };
        self.eat("(").then_some(()).ok_or_else(unsupported)?;
        self.rest = self.rest.trim_start();
        let word = self.take(run_length(self.rest, |c| c.is_ascii_alphanumeric() || c == '_')).to_lowercase();
        let (array, number) =
            names.spelling(&word).and_then(|name| names.arrays.member(name)).ok_or_else(unsupported)?;
        self.eat(",").then_some(()).ok_or_else(unsupported)?;
        let places = self.counting(Self::sum)?;
        if !self.eat(")") {
            return Err(self.unexpected());
        }

        let steps = match array.stride.ok_or_else(unsupported)? {
            1 => places.text,
            stride => format!("{}/{stride}", places.at_least(Precedence::Atom)),
        };
        let class = match steps.strip_suffix(&format!(" - {number}")) {
            _ if number == 0 => steps,
            Some(rest) => rest.to_owned(),
            None => format!("{steps} + {number}"),
        };
        Ok(format!("{}[{class}]", array.stem))
    }

    fn delay(&mut self) -> Result<String, String> {
        let [Fragment { text: variable, .. }, length] = self.bracketed()?;
        if !self.translator.names.is_variable(&variable) {
            return Err(format!(
                "Only a variable with an equation can have a delay, and {} is not one.",
                excerpt(&variable)
            ));
        }
        let text = format!("{variable}(t - {})", length.at_least(Precedence::Product));
        self.translator.delayed.push(variable);
        Ok(text)
    }
}
