//! Rewrites every notation for a derivative as `x'`, and an equation of second order as two of the first.

use super::limits::MAX_VARIABLES;
use super::name::Name;
use super::steps::is_step;
use super::token::{Line, Token, TokenKind, holds_a_name, pattern};

/// The letters that Unicode has with a dot or two above, each before its plain form.
const DOTTED: &str = "ȧaḃbċcḋdėeḟfġgḣhṁmṅnȯoṗpṙrṡsẇwẋxẏyżzȦAḂBĊCḊDĖEḞFĠGḢHİIṀMṄNȮOṖPṘRṠSṪTẆWẊXẎYŻZ";
const DOUBLY_DOTTED: &str = "ḧhüuẅwẍxÿyḦHÜUẄWẌXŸY";
/// What makes the name of the variable that stands for `x'` in an equation of second order.
const VELOCITY_SUFFIX: &str = "_dot";
/// The most names that are tried as derivatives, each with a search of the text: two orders of every variable.
const MAX_ALIASES: usize = 2 * MAX_VARIABLES;

pub fn rewrite(lines: &mut Vec<Line>) {
    // A model may have a `dt` of its own, and then `dx/dt` on a right-hand side is a quotient.
    let defines_dt = |line: &Line| {
        let left = line.left();
        let is_own = |at: usize| left[at].is_word("dt") && !left[..at].iter().any(|token| token.is('/'));
        left.iter().position(|token| token.is_word("dt")).is_some_and(is_own) || line.tokens[0].is_word("ddt")
    };
    let has_dt = lines.iter().any(defines_dt);
    for line in lines.iter_mut() {
        read_quotients(line, has_dt);
    }
    read_aliases(lines);
    reduce_order(lines);
    read_bare_starts(lines);
}

/// A name and as many primes as its order, which all stand for the text of `place`.
fn push_derivative(tokens: &mut Vec<Token>, place: &Token, name: Name, order: usize) {
    tokens.push(place.with(TokenKind::Name(name)));
    tokens.extend((0..order).map(|_| place.with_mark('\'')));
}

fn read_quotients(line: &mut Line, has_dt: bool) {
    let left_length = line.left().len();
    let mut tokens: Vec<Token> = Vec::new();
    let mut at = 0;
    while let Some(first) = line.tokens.get(at) {
        let is_left = at < left_length;
        let mut reader = Quotient { line, at, is_left, is_certain: is_left, has_dt, is_per_head: false };
        let Some((name, order)) = reader.read() else {
            tokens.push(first.clone());
            at += 1;
            continue;
        };
        // `1/N dN/dt` has only one reading that can be solved for the rate.
        if is_left && tokens.last().is_some_and(|last| last.name().is_some() || last.is_number() || last.is(')')) {
            tokens.push(first.with_mark('*'));
        }
        let place = Token { bytes: line.bytes(at..reader.at), ..first.clone() };
        push_derivative(&mut tokens, &place, name.clone(), order);
        if reader.is_per_head {
            tokens.extend([place.with_mark('/'), place.with(TokenKind::Name(name))]);
        }
        at = reader.at;
    }
    line.tokens = tokens;
}

/// Reads `dx/dt`, `d x(t)/d t`, `d²x/dt²` or `d/dt x`, with or without brackets round the top and the bottom.
struct Quotient<'a> {
    line: &'a Line,
    at: usize,
    is_left: bool,
    /// It cannot be a quotient of products, since it is on the left or is a `\frac`.
    is_certain: bool,
    has_dt: bool,
    /// It was found to be `dx/(x dt)`.
    is_per_head: bool,
}

impl Quotient<'_> {
    /// Passes over tokens of this pattern, if they are next.
    fn eat(&mut self, form: &str) -> bool {
        let seen = self.line.tokens.get(self.at..self.at + form.len()).is_some_and(|next| pattern(next) == form);
        self.at += if seen { form.len() } else { 0 };
        seen
    }

    fn name(&mut self) -> Option<Name> {
        let name = self.line.tokens.get(self.at)?.name()?.clone();
        self.at += 1;
        Some(name)
    }

    /// `x`, `(x)` or `x(t)`.
    fn variable(&mut self) -> Option<Name> {
        let is_bracketed = self.eat("(");
        let name = self.name()?;
        self.skip_time();
        (!is_bracketed || self.eat(")")).then_some(name)
    }

    fn skip_time(&mut self) {
        if self.line.tokens.get(self.at + 1).is_some_and(|token| token.is_word("t")) {
            self.eat("(n)");
        }
    }

    /// The power that comes next, or 1.
    fn order(&mut self) -> f64 {
        let from = self.at;
        let _ = self.eat("^1") || self.eat("^(1)");
        if matches!(self.line.tokens.get(from), Some(Token { kind: TokenKind::Superscript(_), .. })) {
            self.at += 1;
        }
        let power = |token: &Token| match token.kind {
            TokenKind::Number(power) | TokenKind::Superscript(power) => Some(power),
            _ => None,
        };
        self.line.tokens[from..self.at].iter().find_map(power).unwrap_or(1.0)
    }

    fn read(&mut self) -> Option<(Name, usize)> {
        let mut open = usize::from(self.eat("(")) + usize::from(self.eat("("));
        let d = self.name().filter(|d| d.key.starts_with('d'))?;
        let mut order = 1.0;
        let mut variable = None;
        if d.key == "d" {
            order = self.order();
            if !self.line.tokens.get(self.at)?.is_any("/)") {
                variable = Some(self.variable()?);
            }
        } else {
            let rest: String = d.spelling.chars().skip(1).collect();
            variable = Some(Some(Name::new(&rest)).filter(|name| name.key.starts_with(char::is_alphabetic))?);
            self.skip_time();
        }
        open -= usize::from(open > 0 && self.eat(")"));

        self.is_certain |= self.line.text(self.at..self.at + 1).starts_with('\\');
        self.eat("/").then_some(())?;
        let is_bracketed = self.eat("(");
        let mut bottom = self.name()?.key;
        if let Some(rest) = variable.as_ref().and_then(|variable| bottom.strip_prefix(&variable.key))
            && is_bracketed
            && bottom != "d"
            && self.is_left
            && matches!(rest, "" | "dt")
        {
            self.is_per_head = true;
            bottom = if rest.is_empty() { self.name()?.key } else { rest.to_owned() };
        }
        let is_dt = match bottom.as_str() {
            "dt" => self.is_certain || !self.has_dt,
            "d" => self.is_certain && self.name()?.key == "t",
            _ => false,
        };
        let orders_agree = order == 1.0 || order == 2.0 && self.order() == order;
        (is_dt && orders_agree && (!is_bracketed || self.eat(")"))).then_some(())?;

        // A bracket round the whole may be a function's, so it is left, unless the variable comes after it.
        let variable = match variable {
            Some(variable) => (open == 0).then_some(variable)?,
            None => (open == 0 || open == 1 && self.eat(")")).then(|| self.variable())??,
        };
        Some((variable, order as usize))
    }
}

/// The variable and the order of a name such as `ẋ`.
fn dotted(name: &Name) -> Option<(Name, usize)> {
    let mut letters = name.spelling.chars();
    let first = letters.next().filter(|first| !first.is_ascii())?;
    let plain = |table: &str| table.chars().skip_while(|&c| c != first).nth(1);
    let (letter, order) = plain(DOTTED).map(|letter| (letter, 1)).or(plain(DOUBLY_DOTTED).map(|letter| (letter, 2)))?;
    Some((Name::new(&format!("{letter}{}", letters.as_str())), order))
}

/// The variable of `dN`, `dNdt` or `dN_dt`, as scripts name a rate.
fn scripted(name: &Name) -> Option<(Name, usize)> {
    let rest = name.spelling.strip_prefix('d')?;
    Some((Name::new(rest.strip_suffix("dt").unwrap_or(rest).trim_end_matches('_')), 1))
}

fn has_rate(line: &Line) -> bool {
    is_step(line) || line.left().iter().any(|token| token.is('\''))
}

/// `ẋ` and `dN` are good names, so each is a rate only where the text would make no model otherwise.
fn read_aliases(lines: &mut [Line]) {
    let has_rates = lines.iter().any(has_rate);
    let holds = |tokens: &[Token], name: &Name| tokens.iter().any(|token| token.is_word(&name.key));
    let is_used = |name: &Name| lines.iter().any(|line| holds(&line.tokens, name));
    let is_defined = |name: &Name| {
        let is_definition = |left: &[Token]| left.iter().all(|token| token.name().is_some() || token.is_any("(,)'"));
        lines.iter().any(|line| holds(line.left(), name) && is_definition(line.left()))
    };

    // Each name that was tried, and what it is the derivative of.
    let mut aliases: Vec<(String, Option<(Name, usize)>)> = Vec::new();
    for line in lines.iter() {
        for (index, token) in line.tokens.iter().enumerate() {
            let Some(name) = token.name() else { continue };
            let is_formula = index == 0 && line.left().len() == 1 && holds_a_name(&line.tokens[1..]);
            let alias = dotted(name).or_else(|| scripted(name).filter(|_| is_formula && !has_rates));
            let Some((variable, order)) = alias else { continue };
            if aliases.len() < MAX_ALIASES && aliases.iter().all(|(key, _)| *key != name.key) {
                let is_rate = if has_rates {
                    is_used(&variable) && !(is_defined(name) && is_defined(&variable))
                } else {
                    is_used(&variable) || index == 0 && dotted(name).is_some() && holds_a_name(&line.tokens[1..])
                };
                aliases.push((name.key.clone(), is_rate.then_some((variable, order))));
            }
        }
    }

    for line in lines {
        for token in std::mem::take(&mut line.tokens) {
            match aliases.iter().find(|(key, _)| token.is_word(key)) {
                Some((_, Some((variable, order)))) => {
                    push_derivative(&mut line.tokens, &token, variable.clone(), *order)
                }
                _ => line.tokens.push(token),
            }
        }
    }
}

/// Where `x''` is on a left-hand side, `x'` becomes a variable, `x_dot`, and the line `x' = x_dot` is added.
fn reduce_order(lines: &mut Vec<Line>) {
    let mut index = 0;
    // Past the limit of variables the model is refused anyway.
    for _ in 0..MAX_VARIABLES {
        let second_order = |(index, line): (usize, &Line)| {
            let form = pattern(line.left());
            Some((index, line.tokens[form.find("n''").filter(|_| !form.contains("'''"))?].clone()))
        };
        let Some((found, place)) = lines.iter().enumerate().skip(index).find_map(second_order) else { return };
        let Some(name) = place.name() else { return };
        let velocity = TokenKind::Name(Name::new(&(name.spelling.clone() + VELOCITY_SUFFIX)));

        for line in lines.iter_mut() {
            for token in std::mem::take(&mut line.tokens) {
                match line.tokens.last_mut() {
                    Some(last) if token.is('\'') && last.is_word(&name.key) => last.kind = velocity.clone(),
                    _ => line.tokens.push(token),
                }
            }
        }
        let mut first_order =
            lines[found].with(vec![place.clone(), place.with_mark('\''), place.with_mark('='), place.with(velocity)]);
        first_order.comment = std::mem::take(&mut lines[found].comment);
        lines.insert(found, first_order);
        index = found + 2;
    }
}

/// `N = 10`, where `N` is a variable with no other start, is `N(0) = 10`.
fn read_bare_starts(lines: &mut [Line]) {
    let mut unstarted: Vec<String> = Vec::new();
    for line in lines.iter() {
        let variable =
            pattern(line.left()).find("n'").or(is_step(line).then_some(0)).and_then(|at| line.tokens[at].name());
        unstarted.extend(variable.filter(|_| unstarted.len() < MAX_VARIABLES).map(|name| name.key.clone()));
    }
    for line in lines.iter().filter(|line| pattern(line.left()) == "n(0)") {
        unstarted.retain(|key| !line.tokens[0].is_word(key));
    }

    for line in lines.iter_mut().filter(|line| line.left().len() == 1 && !holds_a_name(&line.tokens[1..])) {
        let name = line.tokens[0].clone();
        if unstarted.iter().any(|key| name.is_word(key)) {
            for token in [name.with_mark(')'), name.with(TokenKind::Number(0.0)), name.with_mark('(')] {
                line.tokens.insert(1, token);
            }
        }
    }
}
