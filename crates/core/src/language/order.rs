//! Sorts a model's definitions so that each comes after those it uses (a topological sort), and names any cycle among
//! them. Lines may be written in any order, but `lower` needs what a definition uses to be compiled already.

use super::error::{Error, ErrorKind};
use super::statements::Statements;
use super::syntax::{Item, ItemMap};

#[derive(Clone, Copy)]
enum Visit {
    NotYet,
    OnPath,
    Done,
}

/// A depth-first search with its own stack, since a chain of formulas can be thousands long.
pub fn sorted(statements: &Statements) -> Result<Vec<Item>, Error> {
    let all = (0..statements.rates.len())
        .flat_map(|i| [Item::Rate(i), Item::Initial(i)])
        .chain((0..statements.formulas.len()).map(Item::Formula))
        .chain((0..statements.functions.len()).map(Item::Function));

    let mut sorted = Vec::new();
    let mut visits = item_map(statements, Visit::NotYet);
    let mut path: Vec<Item> = Vec::new();
    // What is still to be visited: first from the whole model, and then from each item on the path.
    let mut pending: Vec<Vec<Item>> = vec![all.rev().collect()];

    while let Some(level) = pending.last_mut() {
        let Some(item) = level.pop() else {
            pending.pop();
            if let Some(finished) = path.pop() {
                visits[finished] = Visit::Done;
                sorted.push(finished);
            }
            continue;
        };
        match visits[item] {
            Visit::Done => {}
            Visit::OnPath => return Err(cycle(statements, &path, item)),
            Visit::NotYet => {
                visits[item] = Visit::OnPath;
                path.push(item);
                pending.push(statements.definition(item).expr.items());
            }
        }
    }
    Ok(sorted)
}

/// The same value for every definition.
pub fn item_map<T: Clone>(statements: &Statements, value: T) -> ItemMap<T> {
    ItemMap::new(statements.rates.len(), statements.formulas.len(), statements.functions.len(), value)
}

/// The error for a path that has led back to `first`.
fn cycle(statements: &Statements, path: &[Item], first: Item) -> Error {
    let label = |&item: &Item| match item {
        Item::Rate(i) if statements.is_stepped => format!("{}(t+1)", statements.rates[i].name.spelling),
        Item::Rate(i) => format!("{}'", statements.rates[i].name.spelling),
        Item::Initial(i) => format!("{}(0)", statements.rates[i].name.spelling),
        Item::Formula(i) => statements.formulas[i].name.spelling.clone(),
        Item::Function(i) => statements.functions[i].name.spelling.clone(),
    };
    let names = path.iter().skip_while(|&&item| item != first).map(label).collect();
    ErrorKind::Circular(names).at(statements.definition(first).position)
}
