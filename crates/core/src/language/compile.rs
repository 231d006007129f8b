//! Runs the passes and puts the model together.

use super::error::{Error, ErrorKind, Position};
use super::lower::Lowering;
use super::order::Item;
use super::outline::Outline;
use super::statement::Draft;
use super::syntax::Expr;
use super::{Assumption, Formula, Harvest, MAX_TEXT, Model, Variable, lexer};
use crate::expression::Input;

pub fn compile(text: &str) -> Result<Model, Error> {
    if text.len() > MAX_TEXT {
        return Err(ErrorKind::TooLong.at(Position::START));
    }
    let lines = lexer::lines(text)?;
    let draft = Draft::read(&Outline::new(&lines)?)?;
    let order = draft.order()?;
    let mut lowering = Lowering::new(&draft, &order)?;

    let mut variables = Vec::new();
    for index in 0..draft.rates.len() {
        variables.push(variable(&draft, index, &mut lowering)?);
    }
    let mut harvests = Vec::new();
    for line in &draft.harvests {
        let (catch, price, cost) =
            (lowering.term(&line.catch)?, lowering.term(&line.price)?, lowering.term(&line.cost)?);
        harvests.push(Harvest { description: line.comment.clone(), catch, effort: line.effort, price, cost });
    }
    let mut assumptions = Vec::new();
    for (test, comment) in &draft.assumptions {
        let sides = if let Expr::Comparison(sides, _) = &test.expr { sides.as_slice() } else { &[] };
        let sides = sides.iter().map(|side| lowering.node(side, test.position)).collect::<Result<_, _>>()?;
        assumptions.push(Assumption { description: comment.clone(), test: lowering.term(test)?, sides });
    }
    let formulas = draft.formulas.iter().enumerate().map(|(index, formula)| Formula {
        name: formula.name.clone(),
        description: formula.comment.clone(),
        value: lowering.defined(Item::Formula(index)),
    });
    let formulas = formulas.collect();
    let Lowering { graph, lags, delays, .. } = lowering;
    let mut model = Model {
        graph,
        variables,
        formulas,
        lags,
        delays,
        harvests,
        assumptions,
        time: draft.time.map_or([0.0, 100.0], |(span, _)| span),
        parameters: draft.parameters,
        functions: draft.functions,
        initial_order: order
            .iter()
            .filter_map(|item| if let Item::Initial(i) = item { Some(*i) } else { None })
            .collect(),
    };
    for input in model.graph.inputs(&model.rates()) {
        match input {
            Input::State(index) => model.variables[index].running_total = false,
            Input::Lag(lag) => model.variables[model.lags[lag].variable].running_total = false,
            _ => {}
        }
    }
    Ok(model)
}

fn variable(draft: &Draft, index: usize, lowering: &mut Lowering) -> Result<Variable, Error> {
    let name = draft.rates[index].name.clone();
    let initial = lowering.defined(Item::Initial(index));
    if lowering.graph.varies(initial.node).at_all() {
        return Err(ErrorKind::VaryingStart(name.spelling).at(initial.position));
    }
    let history = draft.histories.get(&index).map(|history| lowering.term(history)).transpose()?;
    if let Some(history) = &history {
        let varies = lowering.graph.varies(history.node);
        if varies.state || varies.lag {
            return Err(ErrorKind::HistoryReadsState(name.spelling).at(history.position));
        }
    }
    Ok(Variable {
        name,
        description: draft.rates[index].comment.clone(),
        rate: lowering.defined(Item::Rate(index)),
        initial,
        initial_note: draft.initials[&index].comment.clone(),
        range: draft.ranges.get(&index).copied(),
        history,
        population: draft.populations.contains(&index),
        running_total: true,
    })
}
