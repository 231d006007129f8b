//! Writes a model's definitions as lines of code, among the constants or in the body of the script's function.

use super::arrays::{Array, first_in_a_row};
use super::dialect::Language;
use super::loops::{Loop, definition};
use super::parts::is_written;
use super::printer::{Printer, Scope};
use crate::language::syntax::{Expr, Item};
use crate::language::{Family, Symbol};
use crate::text::exact;

/// The fields of `Parts` with these names, while they are written.
#[derive(Default)]
pub struct Lines {
    pub constants: Vec<String>,
    pub body: Vec<String>,
}

/// The code for the two sides of a definition, which in a loop have the index in them.
struct Sides {
    /// The variable or formula.
    own: String,
    /// A variable's rate.
    rate: String,
    right: String,
}

impl Lines {
    pub fn write(printer: &Printer, order: &[Item], loops: &[Loop], is_held: &[bool], taken: &[String]) -> Lines {
        let mut lines = Lines::default();
        for family in printer.model.families.iter().filter(|_| printer.language != Language::Xpp) {
            lines.array(printer, family);
        }
        for index in 0..printer.model.parameters.len() {
            lines.parameter(printer, index);
        }
        for &item in order {
            match item {
                Item::Function(index) if printer.is_pure[index] => lines.function(printer, index, taken),
                Item::Formula(index) if !is_written(printer.model, Symbol::Formula(index)) => {}
                Item::Formula(_) | Item::Rate(_) => {
                    let items = loops.iter().find(|items| items[0] == item);
                    lines.equation(printer, item, items, is_held);
                }
                Item::Function(_) | Item::Initial(_) => {}
            }
        }
        lines
    }

    /// Makes a family's arrays. That of its variables comes from the state.
    fn array(&mut self, printer: &Printer, family: &Family) {
        let (model, language) = (printer.model, printer.language);
        let Some((_, array, _)) = printer.arrays.of(model, family.members[0]) else { return };
        let zeros = |name: &str| language.assignment(name, &language.zeros(family.members.len()), "");

        if let Some(values) = values_of(printer, family) {
            self.constants.push(language.assignment(&array.values, &language.list(&values), &family.description));
        } else if !family.members.iter().all(|&member| varies(printer, member)) {
            self.constants.push(zeros(&array.values));
        } else if !family.has_variables() {
            self.body.push(zeros(&array.values));
        }
        if family.has_variables() {
            self.body.push(zeros(&array.rates));
        }
    }

    fn parameter(&mut self, printer: &Printer, index: usize) {
        let is_xpp = printer.language == Language::Xpp;
        let family = printer.model.class_of(Symbol::Parameter(index));
        if !is_xpp && family.is_some_and(|(family, _)| values_of(printer, family).is_some()) {
            return;
        }
        let left = format!("{}{}", if is_xpp { "par " } else { "" }, printer.symbol(Symbol::Parameter(index)));
        let value = exact(printer.setup.parameters[index]);
        // One comment serves a whole array.
        let is_repeat = family.is_some()
            && index > 0
            && printer.model.parameters[index - 1].description == printer.model.parameters[index].description;
        let description = if is_repeat { "" } else { &printer.model.parameters[index].description };
        self.constants.push(printer.language.assignment(&left, &value, description));
    }

    fn function(&mut self, printer: &Printer, index: usize, taken: &[String]) {
        let language = printer.language;
        let function = &printer.model.functions[index];
        let mut taken = taken.to_vec();
        let arguments: Vec<String> =
            function.arguments.iter().map(|argument| language.name(&argument.key, &mut taken)).collect();

        let name = &printer.functions[index];
        let list = arguments.join(if language == Language::Xpp { "," } else { ", " });
        let body = printer.print(&function.body.expr, Scope { arguments: &arguments, ..Scope::default() });
        self.constants.push(match language {
            Language::Python => format!("def {name}({list}): return {body}"),
            Language::R => format!("{name} <- function({list}) {body}"),
            Language::Octave => format!("{name} = @({list}) {body};"),
            Language::Xpp => format!("{name}({list})={body}"),
        });
    }

    /// A formula or a rate, or the loop that it is the first `items` of.
    fn equation(&mut self, printer: &Printer, item: Item, items: Option<&Loop>, is_held: &[bool]) {
        let (model, language) = (printer.model, printer.language);
        let Some((Some(symbol), expr, position)) = definition(model, item) else { return };
        let pattern = printer.arrays.patterns.at(position).filter(|_| model.totalled(symbol).is_none());
        let scope = Scope { arguments: &printer.arrays.indices, ..Scope::default() };

        let mut sides = Sides { own: printer.symbol(symbol).to_owned(), rate: String::new(), right: String::new() };
        if let Item::Rate(index) = item {
            sides.rate.clone_from(&printer.rates[index]);
        }
        if let Some(subscript) = items.and(pattern).and_then(|pattern| pattern.subscript.as_ref()) {
            sides.own = printer.member(subscript, &Expr::Symbol(symbol), scope);
            if let Item::Rate(index) = item {
                sides.rate = printer.member(subscript, &Expr::Rate(index), scope);
            }
        }
        sides.right = match pattern {
            Some(pattern) if items.is_some() || pattern.over.is_none() && printer.can_print(&pattern.right) => {
                printer.print(&pattern.right, scope)
            }
            _ => model
                .totalled(symbol)
                .and_then(|family| printer.total(family))
                .unwrap_or_else(|| printer.print(expr, Scope::default())),
        };

        let holds = |item: &Item| matches!(*item, Item::Rate(index) if is_held[index]);
        let mut code = sides.code(printer, symbol, items.map_or(holds(&item), |items| items.iter().any(holds)));
        if let Some(span) = items.and(pattern).and_then(|pattern| pattern.over.as_ref()) {
            let index = printer.arrays.patterns.indices.iter().position(|known| known.index == span.index);
            code = language.for_each(&printer.arrays.indices[index.unwrap_or_default()], span, code);
        }
        if varies(printer, symbol) { &mut self.body } else { &mut self.constants }.append(&mut code);
    }
}

impl Sides {
    fn code(&self, printer: &Printer, symbol: Symbol, is_held: bool) -> Vec<String> {
        let language = printer.language;
        let Sides { own, rate, right } = self;
        let description = printer.model.description(symbol);
        if rate.is_empty() {
            // XPPAUT calls a constant formula a derived parameter.
            let prefix = if language == Language::Xpp && !varies(printer, symbol) { "!" } else { "" };
            return vec![language.assignment(&format!("{prefix}{own}"), right, description)];
        }

        let held = |rate: &str| {
            let at_least_zero = format!("max({rate},0)");
            if printer.model.is_stepped {
                at_least_zero
            } else {
                language.conditional(&format!("{own}>0"), rate, &at_least_zero)
            }
        };
        let plain = language.assignment(rate, right, description);
        match (is_held, language) {
            (false, _) => vec![plain],
            // XPPAUT cannot give a name a second value.
            (true, Language::Xpp) => vec![language.assignment(rate, &held(right), description)],
            (true, _) => vec![plain, language.assignment(rate, &held(rate), "a population stops at zero")],
        }
    }
}

fn varies(printer: &Printer, symbol: Symbol) -> bool {
    match symbol {
        Symbol::Variable(_) => true,
        Symbol::Formula(index) => printer.model.graph.varies(printer.model.formulas[index].value.node).at_all(),
        Symbol::Parameter(_) => false,
    }
}

/// The values of a family whose members are all parameters.
fn values_of(printer: &Printer, family: &Family) -> Option<Vec<String>> {
    let value = |&member: &Symbol| match printer.model.settable(member) {
        Symbol::Parameter(index) => Some(exact(printer.setup.parameters[index])),
        _ => None,
    };
    family.members.iter().map(value).collect()
}

impl Printer<'_> {
    /// The lines that take the variables out of `state`.
    pub fn unpacking(&self) -> Vec<String> {
        let (model, language) = (self.model, self.language);
        let names = &self.symbols[..model.variables.len()];
        if language == Language::Python && !model.families.iter().any(Family::has_variables) {
            return vec![format!("[{}] = state", names.join(", "))];
        }

        let mut lines = Vec::new();
        for (family, array) in
            model.families.iter().zip(&self.arrays.names).filter(|(family, _)| family.has_variables())
        {
            let count = family.members.len();
            let value = match first_in_a_row(model, family) {
                Some(Symbol::Variable(first)) => language.slice(first, count),
                _ if family.members.iter().all(|&member| varies(self, member)) => language.zeros(count),
                _ => continue,
            };
            lines.push(language.assignment(&array.values, &value, ""));
        }
        for (index, name) in names.iter().enumerate().filter(|&(index, _)| self.row_of(index).is_none()) {
            let place = index + usize::from(language != Language::Python);
            lines.push(language.assignment(name, &language.element("state", &place.to_string()), ""));
        }
        lines
    }

    /// The family of a variable with its names, if its members fill a stretch of the state.
    fn row_of(&self, variable: usize) -> Option<(&Family, &Array, usize)> {
        let found = self.arrays.of(self.model, Symbol::Variable(variable));
        found.filter(|(family, ..)| first_in_a_row(self.model, family).is_some())
    }

    /// Each variable with its rate, or a whole array of them at once.
    pub fn state_and_rates(&self) -> Vec<[String; 2]> {
        let pair = |index: usize| match self.row_of(index) {
            None => Some([self.symbols[index].clone(), self.rates[index].clone()]),
            Some((family, Array { values, rates }, class)) if class == family.first => {
                Some([format!("{values}[{class}..{}]", class + family.members.len() - 1), self.language.spread(rates)])
            }
            Some(_) => None,
        };
        (0..self.model.variables.len()).filter_map(pair).collect()
    }
}
