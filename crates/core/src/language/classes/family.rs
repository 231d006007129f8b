//! Finds each family's members in the model that the expanded lines make, checks that none is missing, and gives a
//! formula for its total to each family that changes during a run.

use super::fault::Fault;
use super::survey::{Declared, Survey, member_name};
use crate::language::error::{Error, ErrorKind};
use crate::language::model::{Family, Formula, Model, Quantity};
use crate::language::name::Name;
use crate::language::syntax::{Expr, Part, Symbol};

/// `written` has the least and the greatest class of each family that the text names.
pub fn add_all(model: &mut Model, survey: &Survey, written: &[[i32; 2]]) -> Result<(), Error> {
    for (span, position) in &survey.indices {
        if model.find(&span.index.key).is_some() {
            return Err(ErrorKind::Reserved(span.index.spelling.clone()).at(*position));
        }
    }

    for (number, (declared, &written)) in survey.families.iter().zip(written).enumerate() {
        let Some((first, members)) = members(model, declared, written)? else { continue };
        let index = survey.index_of(number);
        let mut family = Family {
            name: declared.name.clone(),
            index: index.clone(),
            index_description: survey.meanings[survey.index(&index.key).unwrap_or_default()].clone(),
            description: declared.description.clone(),
            first: first as usize,
            members,
            total: None,
        };
        family.total = add_total(model, &family, declared);
        model.families.push(family);
    }
    Ok(())
}

/// The first class, and the members from that one on. A family of functions or of sources of noise has none.
///
/// Variables fill their index. Values and formulas may stop short of its ends, as the flows between patches do.
fn members(model: &Model, family: &Declared, written: [i32; 2]) -> Result<Option<(i32, Vec<Symbol>)>, Error> {
    let [first, last] = family.span.as_ref().map_or(written, |span| [span.first, span.last]);
    let named: Vec<Symbol> = model.symbols().filter(|&s| model.name(s).key.starts_with(&family.name.key)).collect();
    let find = |number: i32| {
        let key = member_name(&family.name, number).key;
        named.iter().copied().find(|&symbol| model.name(symbol).key == key)
    };

    let Some(lowest) = (written[0]..=written[1]).find(|&number| find(number).is_some()) else { return Ok(None) };
    let mut members: Vec<Symbol> = (lowest..=last).map_while(find).collect();
    let below: Vec<Symbol> = (first..lowest).rev().map_while(find).collect();
    let start = lowest - below.len() as i32;
    members.splice(..0, below.into_iter().rev());
    let end = start + members.len() as i32;

    let has_variables = members.iter().any(|member| matches!(member, Symbol::Variable(_)));
    let missing = if has_variables && start > first {
        Some(start - 1)
    } else {
        (has_variables && end <= last || end <= written[1]).then_some(end)
    };
    match missing {
        Some(number) => Err(Fault::Undefined(format!("{}[{number}]", family.name.spelling)).at(family.position)),
        None => Ok(Some((start, members))),
    }
}

/// Adds the formula `N_total`, which the text itself cannot read, and gives its index.
fn add_total(model: &mut Model, family: &Family, declared: &Declared) -> Option<usize> {
    let mut node = model.graph.constant(0.0);
    for &member in &family.members {
        let term = model.node(member);
        node = model.graph.add(node, term);
    }
    if !model.graph.varies(node).at_all() {
        return None;
    }

    let mut spelling = format!("{}_total", family.name.spelling);
    while model.find(&spelling).is_some() {
        spelling.push('_');
    }
    let terms = family.members.iter().map(|&member| Part { inverse: false, expr: Expr::Symbol(member) });
    let words = &family.description;
    model.formulas.push(Formula {
        name: Name::new(&spelling),
        description: if words.is_empty() {
            String::new()
        } else {
            format!("total {}", words.trim_start_matches("the "))
        },
        value: Quantity { expr: Expr::Sum(terms.collect()), node, position: declared.position },
    });
    Some(model.formulas.len() - 1)
}
