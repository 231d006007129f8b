//! Finds the lines of a model that a script can write as loops, and the order in which it computes everything.
//!
//! A loop computes all its classes at once and in rising order. Where a class needs a later one, or where two lines need
//! each other class by class, that will not do, and each class is written out as a line of its own.

use super::dialect::Language;
use super::printer::Printer;
use crate::language::syntax::{Expr, Item, ItemMap};
use crate::language::{Model, Position, Symbol};

/// The definitions that one line of the model stands for, in order of class.
pub type Loop = Vec<Item>;

/// What an item defines, its expression and where that is. A starting value is written as a number, and needs nothing.
pub fn definition(model: &Model, item: Item) -> Option<(Option<Symbol>, &Expr, Position)> {
    let (symbol, quantity) = match item {
        Item::Formula(i) => (Symbol::Formula(i), &model.formulas[i].value),
        Item::Rate(i) => (Symbol::Variable(i), &model.variables[i].rate),
        Item::Function(i) => return Some((None, &model.functions[i].body.expr, model.functions[i].body.position)),
        Item::Initial(_) => return None,
    };
    Some((Some(symbol), &quantity.expr, quantity.position))
}

/// The lines that the language could write as loops, if their order allows.
pub fn candidates(printer: &Printer) -> Vec<Loop> {
    let model = printer.model;
    let written = (0..model.formulas.len()).filter(|&index| model.is_written(Symbol::Formula(index)));
    let items: Vec<Item> = (0..model.variables.len()).map(Item::Rate).chain(written.map(Item::Formula)).collect();
    let position = |item: &Item| definition(model, *item).map(|(.., position)| position);
    // A loop lies wholly among the constants or wholly in the body, and holds all its populations at zero or none.
    let kind = |item: &Item| match *item {
        Item::Rate(i) => model.variables[i].population,
        Item::Formula(i) => model.graph.varies(model.formulas[i].value.node).at_all(),
        _ => false,
    };

    let can_loop = |items: &&[Item]| {
        let Some((Some(first), _, position)) = definition(model, items[0]) else { return false };
        let Some(pattern) = printer.arrays.patterns.at(position) else { return false };
        pattern.over.as_ref().is_some_and(|span| span.count() == items.len())
            && model.class_of(first).is_some()
            && pattern
                .subscript
                .as_ref()
                .is_some_and(|own| printer.language != Language::Xpp || matches!(own, Expr::Argument(..)))
            && items.iter().all(|item| kind(item) == kind(&items[0]))
            && printer.can_print(&pattern.right)
    };
    items.chunk_by(|a, b| position(a) == position(b)).filter(can_loop).map(<[Item]>::to_vec).collect()
}

/// The `wanted` definitions and all that they need, each after those that it uses. A loop is there as its first item, and
/// one that cannot be put in order is taken out of `loops`.
pub fn in_order(model: &Model, wanted: &[Item], loops: &mut Vec<Loop>) -> Vec<Item> {
    loops.retain(|items| {
        (0..items.len()).all(|at| !uses(model, items[at]).iter().any(|used| items[at..].contains(used)))
    });
    loop {
        match sorted(model, wanted, loops) {
            Ok(order) => return order,
            Err(circle) => loops.retain(|items| !circle.contains(&items[0])),
        }
    }
}

fn uses(model: &Model, item: Item) -> Vec<Item> {
    definition(model, item).map(|(_, expr, _)| expr.items()).unwrap_or_default()
}

/// A depth-first search. The error has the items of a circle, which only loops can make.
fn sorted(model: &Model, wanted: &[Item], loops: &[Loop]) -> Result<Vec<Item>, Vec<Item>> {
    enum Visit {
        Enter(Item),
        Leave(Item),
    }

    let mut loop_of = ItemMap::new(model.variables.len(), model.formulas.len(), model.functions.len(), None);
    for (number, items) in loops.iter().enumerate() {
        items.iter().for_each(|&item| loop_of[item] = Some(number));
    }
    let enter = |&item: &Item| Visit::Enter(loop_of[item].map_or(item, |number: usize| loops[number][0]));

    let mut order = Vec::new();
    let mut path = Vec::new();
    let mut is_done = ItemMap::new(model.variables.len(), model.formulas.len(), model.functions.len(), None);
    let mut stack: Vec<Visit> = wanted.iter().rev().map(enter).collect();
    while let Some(visit) = stack.pop() {
        match visit {
            Visit::Leave(item) => {
                is_done[item] = Some(true);
                order.push(item);
                path.pop();
            }
            Visit::Enter(item) if is_done[item] == Some(false) => {
                return Err(path.into_iter().skip_while(|&other| other != item).collect());
            }
            Visit::Enter(item) if is_done[item].is_some() || matches!(item, Item::Initial(_)) => {}
            Visit::Enter(item) => {
                is_done[item] = Some(false);
                path.push(item);
                stack.push(Visit::Leave(item));
                let own = loop_of[item].map_or(std::slice::from_ref(&item), |number| &loops[number]);
                let used = own.iter().flat_map(|&one| uses(model, one)).filter(|used| !own.contains(used));
                stack.extend(used.rev().map(|used| enter(&used)));
            }
        }
    }
    Ok(order)
}
