//! A model's families as arrays in a script: how each language names an element, and writes a sum, a list and a loop.
//!
//! XPPAUT's arrays are only a way to write many lines, so there a member is a name that ends in its number, a class is
//! `[j+1]`, and a sum reads its terms with `shift`.

use super::dialect::Language;
use super::printer::{Printer, Scope};
use crate::language::classes::{Patterns, Span};
use crate::language::syntax::{Builtin, Expr, Part};
use crate::language::{Family, Model, Symbol};

/// The names that a script with arrays has a use for.
const CALLED: &str = "sum round sapply vapply numeric seq_len arrayfun";
/// XPPAUT's names for the class of a line, and for the counter of a sum.
const XPP_CLASS: &str = "[j]";
const XPP_COUNTER: &str = "i'";

/// The script's names for one family.
pub struct Array {
    pub values: String,
    /// For the rates or next values of its variables.
    pub rates: String,
}

#[derive(Default)]
pub struct Arrays {
    pub patterns: Patterns,
    /// The script's name for each index.
    pub indices: Vec<String>,
    /// One for each of the model's families.
    pub names: Vec<Array>,
}

/// The number that an expression adds to one index, with that index, or else the number that it is.
fn offset_of(expr: &Expr) -> Option<(Option<usize>, i64)> {
    match expr {
        Expr::Number(value) if value.fract() == 0.0 => Some((None, *value as i64)),
        Expr::Argument(index, _) => Some((Some(*index), 0)),
        Expr::Sum(terms) => {
            terms.iter().try_fold((None, 0_i64), |(index, sum), Part { inverse, expr }| match offset_of(expr)? {
                (None, offset) => {
                    Some((index, if *inverse { sum.checked_sub(offset)? } else { sum.checked_add(offset)? }))
                }
                (own, offset) if index.is_none() && !inverse => Some((own, sum.checked_add(offset)?)),
                _ => None,
            })
        }
        _ => None,
    }
}

/// `a`, `a + 1` or `a - 1`, with these spaces round the sign.
fn plus(name: &str, offset: i64, space: &str) -> String {
    match offset {
        0 => name.to_owned(),
        _ => format!("{name}{space}{}{space}{}", if offset < 0 { '-' } else { '+' }, offset.abs()),
    }
}

/// The index of the first member, if they are all variables or all parameters, and come in order with no others between.
pub fn first_in_a_row(model: &Model, family: &Family) -> Option<Symbol> {
    let first = model.settable(family.members[0]);
    let at = |step: usize| match first {
        Symbol::Variable(index) => Some(Symbol::Variable(index + step)),
        Symbol::Parameter(index) => Some(Symbol::Parameter(index + step)),
        Symbol::Formula(_) => None,
    };
    family.members.iter().enumerate().all(|(step, &member)| Some(model.settable(member)) == at(step)).then_some(first)
}

impl Arrays {
    pub fn new(source: &str, model: &Model, language: Language, taken: &mut Vec<String>) -> Arrays {
        let patterns = Patterns::of(source, model);
        if patterns.indices.is_empty() {
            return Arrays::default();
        }
        taken.extend(CALLED.split(' ').map(str::to_owned));

        let mut names = Vec::new();
        for family in &model.families {
            let key = &family.name.key;
            let values = language.array_name(key, family, taken);
            let rates = match (family.has_variables(), model.is_stepped) {
                (false, _) => String::new(),
                (true, true) => language.array_name(&format!("{key}_next"), family, taken),
                (true, false) => language.array_name(&format!("d{key}"), family, taken),
            };
            names.push(Array { values, rates });
        }
        let name = |span: &Span| {
            if language == Language::Xpp { XPP_CLASS.into() } else { language.name(&span.index.key, taken) }
        };
        Arrays { indices: patterns.indices.iter().map(name).collect(), patterns, names }
    }

    /// A member's family, with its names and the member's class.
    pub fn of<'a>(&'a self, model: &'a Model, member: Symbol) -> Option<(&'a Family, &'a Array, usize)> {
        let (family, class) = model.class_of(member)?;
        let at = model.families.iter().position(|other| other.name == family.name)?;
        Some((family, self.names.get(at)?, class))
    }

    /// The element that holds a member's value, or its rate.
    pub fn element(&self, model: &Model, language: Language, member: Symbol, is_rate: bool) -> Option<String> {
        let (family, array, class) = self.of(model, member)?;
        let place = class as i64 + language.shift(family);
        Some(language.element(if is_rate { &array.rates } else { &array.values }, &place.to_string()))
    }
}

impl Language {
    /// A name for an array. In XPPAUT it is each member's name that has to be free, and short enough.
    fn array_name(self, key: &str, family: &Family, taken: &mut Vec<String>) -> String {
        if self != Language::Xpp {
            return self.name(key, taken);
        }
        let numbers = family.first..family.first + family.members.len();
        let letters: String = key.chars().filter(char::is_ascii_alphabetic).take(2).collect();
        let others =
            (0..).map(|count| format!("{}{}", if letters.is_empty() { "u" } else { &letters }, letters_for(count)));
        let stems = [key.to_owned(), key.replace("_next", "_n")]
            .into_iter()
            .filter(|stem| !stem.ends_with(|c: char| c.is_ascii_digit()));

        for stem in stems.chain(others) {
            let before = taken.len();
            if numbers.clone().map(|number| format!("{stem}{number}")).all(|member| self.name(&member, taken) == member)
            {
                return stem;
            }
            taken.truncate(before);
        }
        String::new()
    }

    /// What is added to a class to give its place in the array.
    fn shift(self, family: &Family) -> i64 {
        match self {
            Language::Python => -(family.first as i64),
            Language::R | Language::Octave => 1 - family.first as i64,
            Language::Xpp => 0,
        }
    }

    pub(super) fn element(self, array: &str, place: &str) -> String {
        match self {
            Language::Python | Language::R => format!("{array}[{place}]"),
            Language::Octave => format!("{array}({place})"),
            Language::Xpp => format!("{array}{place}"),
        }
    }

    pub(super) fn zeros(self, count: usize) -> String {
        match self {
            Language::R => format!("numeric({count})"),
            Language::Octave => format!("zeros({count}, 1)"),
            _ => format!("np.zeros({count})"),
        }
    }

    pub(super) fn list(self, values: &[String]) -> String {
        match self {
            Language::R => format!("c({})", values.join(", ")),
            Language::Octave => format!("[{}]", values.join("; ")),
            _ => format!("np.array([{}], float)", values.join(", ")),
        }
    }

    /// A copy of this many variables of the state, from the one with this index.
    pub(super) fn slice(self, from: usize, count: usize) -> String {
        match self {
            Language::R => format!("state[{}:{}]", from + 1, from + count),
            Language::Octave => format!("state({}:{})", from + 1, from + count),
            _ => format!("np.array(state[{from}:{}], float)", from + count),
        }
    }

    /// All of an array, as items of a list.
    pub(super) fn spread(self, array: &str) -> String {
        match self {
            Language::Python => format!("*{array}"),
            Language::Octave => format!("{array}(:)"),
            Language::R => array.to_owned(),
            Language::Xpp => format!("{array}{XPP_CLASS}"),
        }
    }

    /// These assignments for each value of an index. XPPAUT has the range in each line's first bracket.
    pub(super) fn for_each(self, index: &str, Span { first, last, .. }: &Span, lines: Vec<String>) -> Vec<String> {
        let (head, margin, foot) = match self {
            Language::Python => (format!("for {index} in range({first}, {}):", last + 1), "    ", None),
            Language::R => (format!("for ({index} in {first}:{last}) {{"), "  ", Some("}")),
            Language::Octave => (format!("for {index} = {first}:{last}"), "  ", Some("end")),
            Language::Xpp => {
                return lines.iter().map(|line| line.replacen(XPP_CLASS, &format!("[{first}..{last}]"), 1)).collect();
            }
        };
        let body = lines.into_iter().map(|line| format!("{margin}{line}"));
        [head].into_iter().chain(body).chain(foot.map(str::to_owned)).collect()
    }
}

/// `a` to `z`, then `aa` and so on.
fn letters_for(count: usize) -> String {
    const LETTERS: usize = 26;
    let last = char::from(b'a' + (count % LETTERS) as u8);
    if count < LETTERS { last.to_string() } else { format!("{}{last}", letters_for(count / LETTERS - 1)) }
}

impl Printer<'_> {
    /// Whether the language can say a pattern as it stands. Otherwise each class gets a line of its own.
    pub fn can_print(&self, pattern: &Expr) -> bool {
        let is_xpp = self.language == Language::Xpp;
        let mut can = true;
        pattern.visit(&mut |expr| match expr {
            Expr::Builtin(Builtin::Member, items) => {
                can &= matches!(items[1], Expr::Symbol(_) | Expr::Rate(_));
                // A script reads a guarded population as at least a trace, which would suit no other member.
                can &= self.members(&items[1]).is_some_and(|members| {
                    members.iter().all(|&one| self.is_guarded(one) == self.is_guarded(members[0]))
                });
            }
            Expr::Builtin(Builtin::Sum, items) if is_xpp => can &= self.can_shift(items),
            // A function that is written out may be delayed, and then so is what it is given.
            Expr::Call(function, _) => can &= self.is_pure[*function] || self.model.lags.is_empty(),
            _ => {}
        });
        can && (!is_xpp || has_plain_classes(pattern))
    }

    fn members(&self, read: &Expr) -> Option<&[Symbol]> {
        Some(&self.model.class_of(read.symbol()?)?.0.members)
    }

    fn is_guarded(&self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Variable(index) if self.is_guarded[index])
    }

    /// Whether XPPAUT's one counter will do for a sum, and each array in it is stored in a row.
    fn can_shift(&self, sum: &[Expr]) -> bool {
        let mut can = true;
        sum[3].visit(&mut |expr| match expr {
            Expr::Builtin(Builtin::Sum, _) => can = false,
            Expr::Builtin(Builtin::Member, items) => {
                can &= matches!(items[1], Expr::Symbol(symbol) if self.is_in_a_row(symbol));
            }
            _ => {}
        });
        can
    }

    /// Formulas are, if one line of the script defines them all.
    fn is_in_a_row(&self, member: Symbol) -> bool {
        let Some((family, _)) = self.model.class_of(member) else { return false };
        first_in_a_row(self.model, family).is_some() || self.in_one_line.contains(&family.members[0])
    }

    /// The element for `N[a-1]`, where `read` is the value or the rate of any one member.
    pub fn member(&self, subscript: &Expr, read: &Expr, scope: Scope) -> String {
        let language = self.language;
        let Some((family, array, _)) = read.symbol().and_then(|symbol| self.arrays.of(self.model, symbol)) else {
            return String::new();
        };
        let array = if matches!(read, Expr::Rate(_)) { &array.rates } else { &array.values };
        let shift = language.shift(family);
        let is_in_a_sum = scope.arguments.iter().any(|name| name == XPP_COUNTER);

        let place = match offset_of(subscript) {
            Some((None, class)) => (class + shift).to_string(),
            Some((Some(index), offset)) if language != Language::Xpp => {
                plus(&scope.arguments[index], offset + shift, " ")
            }
            Some((Some(index), offset)) if scope.arguments[index] == XPP_CLASS => {
                format!("[{}]", plus("j", offset, ""))
            }
            _ if is_in_a_sum => {
                let steps = plus(&self.print(subscript, scope), -(family.first as i64), "");
                return format!("shift({array}{},{steps})", family.first);
            }
            _ => plus(&format!("round({})", self.print(subscript, scope)), shift, " "),
        };
        language.element(array, &place)
    }

    /// The same on a right-hand side, where a population may need guarding.
    pub fn read_member(&self, subscript: &Expr, read: &Expr, scope: Scope) -> String {
        let element = self.member(subscript, read, scope);
        if let Expr::Symbol(Symbol::Variable(index)) = *read { self.guarded(index, element) } else { element }
    }

    /// `sum(a = first to last, term)`
    pub fn sum_over(&self, [index, first, last, term]: &[Expr; 4], scope: Scope) -> String {
        let Expr::Argument(index, _) = *index else { return String::new() };
        let name = &scope.arguments[index];
        let ends = offset_of(first).zip(offset_of(last)).and_then(|ends| match ends {
            ((None, first), (None, last)) if first <= last => Some((first, last)),
            _ => None,
        });
        let [first, last] = [first, last].map(|end| self.print(end, scope));

        let mut counted = scope.arguments.to_vec();
        if self.language == Language::Xpp {
            counted[index] = XPP_COUNTER.into();
        }
        let term = self.print(term, Scope { arguments: &counted, ..scope });
        match (self.language, ends) {
            (Language::Python, Some((first, last))) => {
                format!("sum({term} for {name} in range({first}, {}))", last + 1)
            }
            (Language::Python, None) => format!("sum({term} for {name} in range(round({first}), round({last}) + 1))"),
            (Language::R, Some((first, last))) => format!("sum(sapply({first}:{last}, function({name}) {term}))"),
            (Language::R, None) => format!(
                "sum(vapply({first} - 1 + seq_len(max(0, {last} - ({first}) + 1)), function({name}) {term}, 0))"
            ),
            (Language::Octave, _) => format!("sum(arrayfun(@({name}) {term}, {first}:{last}))"),
            (Language::Xpp, _) => format!("sum({first},{last})of({term})"),
        }
    }

    /// The total of a whole family.
    pub fn total(&self, family: &Family) -> Option<String> {
        let (_, array, _) = self.arrays.of(self.model, family.members[0])?;
        match self.language {
            Language::Xpp if !self.is_in_a_row(family.members[0]) => None,
            Language::Xpp => {
                Some(format!("sum(0,{})of(shift({}{},i'))", family.members.len() - 1, array.values, family.first))
            }
            _ => Some(format!("sum({})", array.values)),
        }
    }
}

/// Whether each class outside a sum is a number, or an index and a number, as XPPAUT needs.
fn has_plain_classes(pattern: &Expr) -> bool {
    let awkward = |within: &Expr| {
        let mut count = 0;
        within.visit(&mut |expr| {
            count +=
                usize::from(matches!(expr, Expr::Builtin(Builtin::Member, items) if offset_of(&items[0]).is_none()))
        });
        count
    };
    let mut summed = 0;
    pattern.visit(&mut |expr| {
        summed += if let Expr::Builtin(Builtin::Sum, items) = expr { awkward(&items[3]) } else { 0 }
    });
    awkward(pattern) == summed
}
