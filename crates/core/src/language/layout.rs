//! Turns lines as they are printed into one line for each statement: it joins an equation that runs over several,
//! parts definitions that share one, drops equations' numbers, and makes every grouping bracket round.
//!
//! Each rule applies only to what would otherwise be an error, so a model typed one statement to a line passes unchanged.

use super::builtins::Builtin;
use super::error::{Error, ErrorKind};
use super::event_lines::is_event;
use super::syntax::Relation;
use super::tex::is_conjunction;
use super::token::{Line, Token, TokenKind, equals, holds_a_name, pattern};

const OPERATORS: &str = "+-*/^";
/// The most tokens in the value of `K = L = 100`, which is copied for each name. `-2.5 × 10^(-3) [0, 1]` fits.
const MAX_SHARED_VALUE: usize = 16;

/// The statement that is being gathered.
#[derive(Default)]
struct Open {
    /// How many of its brackets are not yet closed.
    depth: isize,
    has_equals: bool,
    /// A comma after it, which is dropped unless the statement goes on.
    comma: Option<Token>,
    /// It lies in R's `c(…)`, whose closing bracket is still to come.
    is_in_list: bool,
}

pub fn statements(printed: &[Line]) -> Vec<Line> {
    let mut lines: Vec<Line> = Vec::new();
    let mut open = Open::default();
    for line in printed {
        for (index, piece) in line.tokens.split_inclusive(|token| token.is(',')).enumerate() {
            let mut piece = piece.to_vec();
            let comma = piece.pop_if(|last| last.is(','));
            add_piece(&mut lines, &mut open, line.with(piece), index == 0);
            open.comma = comma;
        }
        if let Some(last) = lines.last_mut().filter(|last| last.comment.is_empty()) {
            last.comment.clone_from(&line.comment);
        }
    }

    let mut statements = Vec::new();
    for mut line in lines {
        round_brackets(&mut line.tokens);
        share_value(line, &mut statements);
    }
    statements
}

/// Takes what lies between two commas, as more of the last statement or as a new one.
fn add_piece(lines: &mut Vec<Line>, open: &mut Open, mut piece: Line, starts_line: bool) {
    let last = lines.last().map_or(&[][..], |line| &line.tokens);
    let is_cut_short = last.last().is_some_and(|token| token.is_any(OPERATORS) || token.is_any("=([{"));
    let is_complete = open.depth <= 0 && !is_cut_short;
    let continues_event = is_event(last)
        && (open.comma.is_some() || last[last.len() - 1].is(':'))
        && !is_event(&piece.tokens)
        && !(starts_line && piece.tokens.first().is_some_and(Token::is_keyword));
    let continues_keyword = continues_event || !starts_line && last.first().is_some_and(Token::is_keyword);
    if is_complete && !continues_keyword && says_nothing(&piece.tokens) {
        return;
    }
    if is_complete && !continues_keyword && !is_event(&piece.tokens) {
        read_arrow(&mut piece.tokens);
    }
    if open.depth <= 0 {
        unwrap_list(&mut piece.tokens, open);
    }
    let Some(first) = piece.tokens.first() else { return };

    let has_equals = equals(&piece.tokens).is_some();
    let is_stacked = matches!(last, [top] if top.name().is_some()) && first.is_word("dt");
    let goes_on = if last.is_empty() {
        false
    } else if is_stacked || continues_event || open.comma.is_some() && !starts_line && open.depth > 0 {
        true
    } else if has_equals || first.is_keyword() {
        !open.has_equals && (first.is('=') || is_cut_short) && !last[0].is_keyword()
    } else if open.comma.is_some() {
        !starts_line || open.depth > 0
    } else {
        // LaTeX breaks a line only at `\\`, so one that starts with `\left(` or `\frac` is more of the last.
        is_cut_short || first.is_any(OPERATORS) || first.is_any(")]}") || starts_with_latex_bracket(&piece)
    };

    let nesting: isize = piece.tokens.iter().map(Token::nesting).sum();
    match lines.last_mut().filter(|_| goes_on) {
        Some(line) => {
            line.tokens.extend(if is_stacked { Some(first.with_mark('/')) } else { open.comma.take() });
            line.tokens.append(&mut piece.tokens);
            open.depth += nesting;
            open.has_equals |= has_equals;
        }
        None => {
            lines.push(piece);
            open.depth = nesting;
            open.has_equals = has_equals;
        }
    }
}

fn starts_with_latex_bracket(line: &Line) -> bool {
    let first = &line.tokens[0];
    first.nesting() > 0 && (line.text(0..1).starts_with('\\') || line.source[..first.bytes.start].ends_with("\\left"))
}

/// An equation's number, a word between definitions, the tall brace beside a system, or the `t > 0` after it.
fn says_nothing(tokens: &[Token]) -> bool {
    match tokens {
        [alone] => alone.is_any("{}") || alone.name().is_some_and(|name| is_conjunction(&name.key)),
        [t, relation, zero] if t.is_word("t") => {
            let is_after = matches!(relation.kind, TokenKind::Relation(Relation::Greater | Relation::GreaterEq));
            is_after && zero.kind == TokenKind::Number(0.0)
        }
        _ => is_equation_number(tokens),
    }
}

/// `(2)`, `(2.1)`, `(3a)` or `(A.1)`.
fn is_equation_number(tokens: &[Token]) -> bool {
    matches!(pattern(tokens).as_str(), "(1)" | "(1n)" | "(n1)")
}

/// Reads R's `<-` as `=`, where a definition's would stand. Anywhere else it is "less than minus".
fn read_arrow(tokens: &mut Vec<Token>) {
    let is_less = |token: &Token| token.kind == TokenKind::Relation(Relation::Less);
    if let Some(at) = tokens.iter().position(|token| is_less(token) || token.is('='))
        && let [less, minus, ..] = &tokens[at..]
        && is_less(less)
        && minus.is('-')
        && less.touches(minus)
        && tokens[0].name().is_some()
        && !tokens[0].is_keyword()
    {
        tokens[at] = less.with_mark('=');
        tokens.remove(at + 1);
    }
}

/// Leaves only the definitions of `parameters <- c(r = 1, K = 100)`.
fn unwrap_list(tokens: &mut Vec<Token>, open: &mut Open) {
    const OPENING: &str = "n=n(";
    let form = pattern(tokens);
    let opens = form.strip_prefix(OPENING).is_some_and(|rest| rest.is_empty() || rest.starts_with("n="));
    if opens && (tokens[2].is_word("c") || tokens[2].is_word("list")) {
        tokens.drain(..OPENING.len());
        open.is_in_list = true;
    }
    if open.is_in_list && tokens.iter().map(Token::nesting).sum::<isize>() < 0 {
        open.is_in_list = tokens.pop_if(|last| last.is(')')).is_none();
    }
}

/// Makes each matching pair of `[ ]` or `{ }` round, but for a slider's range. Braces that group nothing go, as in the
/// `\frac{{dx}}{{dt}}` of an equation editor.
fn round_brackets(tokens: &mut Vec<Token>) {
    let mut opened = Vec::new();
    let mut is_idle = vec![false; tokens.len()];
    for close in 0..tokens.len() {
        if tokens[close].nesting() > 0 {
            opened.push(close);
        } else if tokens[close].nesting() < 0
            && let Some(open) = opened.pop()
        {
            let (before, inside) = (&tokens[..open], &tokens[open + 1..close]);
            let are_square = tokens[open].is('[') && tokens[close].is(']');
            let are_curly = tokens[open].is('{') && tokens[close].is('}');
            if are_curly && group_nothing(before.last(), inside, tokens.get(close + 1)) {
                is_idle[open] = true;
                is_idle[close] = true;
            } else if are_curly || are_square && !(opened.is_empty() && is_range(before, inside)) {
                tokens[open].kind = TokenKind::Punctuation('(');
                tokens[close].kind = TokenKind::Punctuation(')');
            }
        }
    }
    let mut is_idle = is_idle.into_iter();
    tokens.retain(|_| is_idle.next() == Some(false));
}

fn is_function(token: &Token) -> bool {
    token.name().is_some_and(|name| Builtin::named(&name.key).is_some())
}

/// Whether braces hold only a name, or lie straight inside other brackets.
fn group_nothing(before: Option<&Token>, inside: &[Token], after: Option<&Token>) -> bool {
    let are_doubled = before.is_some_and(|token| token.is('(')) && after.is_some_and(|token| token.is(')'));
    let are_needed = before.is_some_and(|token| token.is_any("^/") || is_function(token));
    are_doubled || !are_needed && matches!(inside, [alone] if alone.name().is_some())
}

/// Square brackets that follow a value and hold only numbers are a range, even a faulty one: `0.8 [0-3]` is no product.
fn is_range(before: &[Token], inside: &[Token]) -> bool {
    let follows_a_value = before.last().is_some_and(|last| !last.is_any(OPERATORS) && !last.is('='));
    let has_comma = inside.iter().any(|token| token.is(','));
    // A parameter may be called `sec` or `cot`, but not take two arguments.
    let is_argument = before.last().is_some_and(is_function) && !has_comma;
    follows_a_value && !is_argument && !holds_a_name(inside)
}

/// Adds a statement, or for `K = L = 100` one for each name.
fn share_value(line: Line, statements: &mut Vec<Line>) {
    let value_start = line.tokens.iter().rposition(|token| token.is('=')).map_or(0, |last| last + 1);
    let (names, value) = line.tokens.split_at(value_start);
    let lefts = || names.split_inclusive(|token| token.is('='));
    let are_names = lefts().all(|left| matches!(pattern(left).as_str(), "n=" | "n(0)=" | "n'(0)="));
    if lefts().count() < 2 || !are_names || holds_a_name(value) || value.len() > MAX_SHARED_VALUE {
        return statements.push(line);
    }
    for left in lefts() {
        statements.push(Line { comment: line.comment.clone(), ..line.with([left, value].concat()) });
    }
}

/// The error for a line that ends in a spaced `(2.1)`, which may be its number in a paper or a factor.
pub fn number_or_factor(line: &Line) -> Option<Error> {
    let open = line.tokens.len().checked_sub("(1)".len())?;
    let before = line.tokens.get(open.checked_sub(1)?)?;
    let follows_a_value = before.is(')') || before.is_number() || before.name().is_some() && !is_function(before);
    let text = line.text(open..line.tokens.len());

    let is_doubtful = is_equation_number(&line.tokens[open..]) && text.starts_with('(') && follows_a_value;
    (is_doubtful && !before.touches(&line.tokens[open]) && line.left().iter().any(|token| token.is('\'')))
        .then(|| ErrorKind::NumberOrFactor(text.to_owned()).at(line.position(open)))
}

/// In a formula, `0.01E1` is far more often a product with the effort `E1` than a way to write 0.1.
pub fn refuse_hidden_products(lines: &[Line]) -> Result<(), Error> {
    let first_words = lines.iter().filter_map(|line| line.tokens[0].name());
    let like_exponents: Vec<&str> =
        first_words.map(|name| name.key.as_str()).filter(|key| key.starts_with(['e', 'E'])).collect();

    for line in lines {
        let is_formula = equals(&line.tokens).is_some_and(|at| holds_a_name(&line.tokens[at..]));
        for (index, token) in line.tokens.iter().enumerate().filter(|(_, token)| is_formula && token.is_number()) {
            let text = line.text(index..index + 1);
            let Some(e) = text.find(['e', 'E']) else { continue };
            let (number, name) = text.split_at(e);
            // Nobody writes a factor of 1, so `1e3` is always a number.
            if number != "1" && like_exponents.contains(&name) {
                return Err(ErrorKind::NumberOrProduct(number.to_owned(), name.to_owned()).at(token.position));
            }
        }
    }
    Ok(())
}
