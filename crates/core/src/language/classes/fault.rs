//! What can be wrong with a model's classes, in words. They are kept apart from the other messages, since only a model
//! with an index needs them.

use super::survey::{MAX_CLASSES, MAX_NUMBER, Span, Survey};
use crate::language::error::{Error, ErrorKind, Position};
use crate::language::name::Name;
use crate::text::excerpt;

/// A `String` that is called a member is written `N[3]`.
pub enum Fault<'a> {
    IndexForm,
    IndexSize,
    ForForm,
    SumForm,
    SubscriptForm,
    TwoSubscripts(&'a str),
    NotAnIndex(&'a str),
    /// An index, on a line that does not run over it.
    Unbound(&'a str),
    /// A family's name with no class, and its index.
    Bare(&'a str, &'a str),
    /// What was asked for, and the run that does not hold it.
    Outside(String, &'a Span),
    ListLength {
        family: &'a str,
        span: &'a Span,
        given: usize,
    },
    Undefined(String),
    NoEquation(String),
    NoStart(String),
    /// A member, and the line of its first definition.
    Twice(String, usize),
    /// The limit that was passed.
    TooLarge(usize, &'static str),
}

impl Fault<'_> {
    pub fn at(self, position: Position) -> Error {
        ErrorKind::Classes(self.message()).at(position)
    }

    fn message(self) -> String {
        use Fault::*;
        match self {
            IndexForm => "Write an index with two whole numbers, the smaller first, as in index a = 1 to 10. A parameter cannot set them.".into(),
            IndexSize => format!("An index has at most {MAX_CLASSES} values, which lie between 0 and {MAX_NUMBER}."),
            ForForm => "End the line with an index and two whole numbers, the smaller first, as in for a = 2 to 10.".into(),
            SumForm => "Write a sum with an index and a formula, as in sum(a, w[a] N[a]). For a part of the index, write sum(a = 3 to 10, N[a]).".into(),
            SubscriptForm => "A class is a whole number, or a formula of numbers and indices that gives one, as in N[3] or N[a - 1]. A parameter cannot set it.".into(),
            TwoSubscripts(x) => format!("{x} takes one class in its square brackets. A time goes after them, as in {x}[a](t+1)."),
            NotAnIndex(a) => format!("{0} is not an index. Add a line such as index {0} = 1 to 10.", excerpt(a)),
            Unbound(a) => format!("{a} is an index, and has no value here. Put [{a}] on the left of this line, or add over it with sum({a}, …)."),
            Bare(x, a) => format!("{x} has a value for each class. Write {x}[{a}] for one of them, or sum({a}, {x}[{a}]) for their total."),
            Outside(what, Span { index, first, last }) => format!(
                "{what} is outside the index {0}, which runs from {first} to {last}. Keep a line within it by ending it with for {0} = … to …, and give the class at the edge a line of its own.",
                index.spelling
            ),
            ListLength { family, span: span @ Span { index, first, last }, given } => format!(
                "{family}[{0}] needs a list of {1}, one for each {0} from {first} to {last}, but this has {given}.",
                index.spelling,
                span.count()
            ),
            Undefined(member) => format!("{member} is not defined. Give it a line of its own, or widen a for to take it in."),
            NoEquation(member) => format!("{member} has no equation. Give it a line of its own, or widen a for to take it in."),
            NoStart(member) => format!("{member} has no starting value. Add a line such as {member}(0) = 1, with the index for the number if it is to serve every class."),
            Twice(member, line) => format!("{member} is defined twice: it is already on line {line}. Remove one, or leave that class out with for, as in for a = 2 to 10."),
            TooLarge(limit, what) => format!("With its classes and sums written out, the model is too large: the limit is {limit} {what}."),
        }
    }
}

/// An error in the expanded lines, told in terms of the classes if it is about them.
pub fn reworded(error: Error, survey: &Survey) -> Error {
    let member = |spelling: &str| survey.as_member(&Name::new(spelling).key);
    let fault = match &*error.kind {
        ErrorKind::UnknownName(name, _) => unknown(name, survey),
        ErrorKind::Missing { values, starts, .. } => match values.first() {
            Some(name) => unknown(name, survey),
            None => member(&starts[0]).map(Fault::NoStart),
        },
        ErrorKind::NoStart(name) => member(name).map(Fault::NoStart),
        ErrorKind::NotAVariable(name) | ErrorKind::NotStepped(name) => member(name).map(Fault::NoEquation),
        ErrorKind::DefinedTwice(what, line) => {
            let name = what.trim_end_matches("(0)");
            member(name).map(|member| Fault::Twice(member + &what[name.len()..], *line))
        }
        _ => None,
    };
    fault.map(|fault| fault.at(error.position)).unwrap_or_else(|| error.clone())
}

fn unknown<'a>(spelling: &'a str, survey: &'a Survey) -> Option<Fault<'a>> {
    let key = Name::new(spelling).key;
    if let Some(family) = survey.family(&key) {
        return Some(Fault::Bare(spelling, &survey.index_of(family).spelling));
    }
    match key.as_str() {
        _ if survey.index(&key).is_some() => Some(Fault::Unbound(spelling)),
        "sum" => Some(Fault::SumForm),
        "for" => Some(Fault::ForForm),
        _ => survey.as_member(&key).map(Fault::Undefined),
    }
}
