//! Sorts definitions so that each comes after those it uses, and names any circle among them.

use super::Symbol;
use super::error::{Error, ErrorKind};
use super::statement::Draft;
use super::syntax::{Expr, Located};
use std::collections::HashSet;

/// A definition that others can use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    Rate(usize),
    Initial(usize),
    Formula(usize),
    Function(usize),
}

impl Draft {
    pub fn definition(&self, item: Item) -> &Located {
        match item {
            Item::Rate(i) => &self.rates[i].value,
            Item::Initial(i) => &self.initials[&i].value,
            Item::Formula(i) => &self.formulas[i].value,
            Item::Function(i) => &self.functions[i].body,
        }
    }

    fn label(&self, item: Item) -> String {
        match item {
            Item::Rate(i) => format!("{}'", self.rates[i].name.spelling),
            Item::Initial(i) => format!("{}(0)", self.rates[i].name.spelling),
            Item::Formula(i) => self.formulas[i].name.spelling.clone(),
            Item::Function(i) => self.functions[i].name.spelling.clone(),
        }
    }

    fn used_by(&self, item: Item) -> Vec<Item> {
        let mut used = Vec::new();
        self.definition(item).expr.visit(&mut |expr| match *expr {
            Expr::Rate(i) => used.push(Item::Rate(i)),
            Expr::Initial(i) => used.push(Item::Initial(i)),
            Expr::Symbol(Symbol::Formula(i)) | Expr::Past(Symbol::Formula(i), ..) => used.push(Item::Formula(i)),
            Expr::Call(i, _) => used.push(Item::Function(i)),
            _ => {}
        });
        used
    }

    /// A depth-first search with its own stack, since a chain of formulas can be thousands long.
    pub fn order(&self) -> Result<Vec<Item>, Error> {
        let all = (0..self.rates.len())
            .flat_map(|i| [Item::Rate(i), Item::Initial(i)])
            .chain((0..self.formulas.len()).map(Item::Formula))
            .chain((0..self.functions.len()).map(Item::Function));
        let (mut sorted, mut entered, mut done) = (Vec::new(), HashSet::new(), HashSet::new());
        let mut waiting: Vec<Vec<Item>> = vec![all.rev().collect()];
        let mut path: Vec<Item> = Vec::new();
        while let Some(level) = waiting.last_mut() {
            match level.pop() {
                Some(item) if done.contains(&item) => {}
                Some(item) if entered.insert(item) => {
                    path.push(item);
                    waiting.push(self.used_by(item));
                }
                Some(item) => {
                    let circle = path.iter().skip_while(|&&other| other != item).map(|&other| self.label(other));
                    return Err(ErrorKind::Circle(circle.collect()).at(self.definition(item).position));
                }
                None => {
                    waiting.pop();
                    done.extend(path.last().copied());
                    sorted.extend(path.pop());
                }
            }
        }
        Ok(sorted)
    }
}
