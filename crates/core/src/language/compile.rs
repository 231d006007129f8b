//! Runs the passes in turn, makes the checks that need the expression graph, and puts the [`Model`] together.

use super::declarations::Declarations;
use super::error::{Error, ErrorKind, Position};
use super::limits::MAX_TEXT;
use super::lower::Lowering;
use super::model::{Assumption, Formula, Harvest, Model, Variable};
use super::statements::{AssumeLine, HarvestLine, Statements};
use super::syntax::{Expr, Item};
use super::{lexer, order};
use crate::expression::Input;

/// The span of a model with no `time` line.
const DEFAULT_TIME: [f64; 2] = [0.0, 100.0];

/// The model that this text describes, or the first thing that is wrong with it.
pub fn compile(text: &str) -> Result<Model, Error> {
    if text.len() > MAX_TEXT {
        return Err(ErrorKind::TooLong.at(Position::START));
    }
    let lines = lexer::lines(text)?;
    let declarations = Declarations::read(&lines)?;
    let statements = Statements::parse(&declarations)?;
    let order = order::sorted(&statements)?;
    let mut lowering = Lowering::new(&statements, &order)?;

    let mut variables = Vec::new();
    for index in 0..statements.rates.len() {
        variables.push(variable(&statements, index, &mut lowering)?);
    }
    let mut harvests = Vec::new();
    for line in &statements.harvests {
        harvests.push(harvest(line, &mut lowering)?);
    }
    let mut assumptions = Vec::new();
    for line in &statements.assumptions {
        assumptions.push(assumption(line, &mut lowering)?);
    }
    let formulas = (0..statements.formulas.len()).map(|index| formula(&statements, index, &lowering)).collect();
    let initial_index = |item: &Item| if let Item::Initial(index) = *item { Some(index) } else { None };

    let Lowering { graph, lags, delays, .. } = lowering;
    let mut model = Model {
        graph,
        variables,
        formulas,
        lags,
        delays,
        harvests,
        assumptions,
        time: statements.time.map_or(DEFAULT_TIME, |line| line.span),
        parameters: statements.parameters,
        functions: statements.functions,
        initial_order: order.iter().filter_map(initial_index).collect(),
    };
    find_running_totals(&mut model);
    Ok(model)
}

fn variable(statements: &Statements, index: usize, lowering: &mut Lowering) -> Result<Variable, Error> {
    let name = statements.rates[index].name.clone();
    let attributes = &statements.attributes[index];

    let initial = lowering.defined(Item::Initial(index));
    if lowering.graph.varies(initial.node).at_all() {
        return Err(ErrorKind::VaryingStart(name.spelling).at(initial.position));
    }

    let history = attributes.history.as_ref().map(|history| lowering.quantity(history)).transpose()?;
    if let Some(history) = &history {
        let varies = lowering.graph.varies(history.node);
        if varies.state || varies.lag {
            return Err(ErrorKind::HistoryReadsState(name.spelling).at(history.position));
        }
    }

    Ok(Variable {
        name,
        description: statements.rates[index].comment.clone(),
        rate: lowering.defined(Item::Rate(index)),
        initial,
        initial_note: statements.initials[index].comment.clone(),
        range: attributes.range,
        history,
        population: attributes.is_population,
        running_total: true,
    })
}

fn formula(statements: &Statements, index: usize, lowering: &Lowering) -> Formula {
    let line = &statements.formulas[index];
    Formula {
        name: line.name.clone(),
        description: line.comment.clone(),
        value: lowering.defined(Item::Formula(index)),
    }
}

fn harvest(line: &HarvestLine, lowering: &mut Lowering) -> Result<Harvest, Error> {
    Ok(Harvest {
        description: line.comment.clone(),
        catch: lowering.quantity(&line.catch)?,
        effort: line.effort,
        price: lowering.quantity(&line.price)?,
        cost: lowering.quantity(&line.cost)?,
    })
}

fn assumption(line: &AssumeLine, lowering: &mut Lowering) -> Result<Assumption, Error> {
    let mut sides = Vec::new();
    if let Expr::Comparison(compared, _) = &line.test.expr {
        for side in compared {
            sides.push(lowering.node(side, line.test.position)?);
        }
    }
    Ok(Assumption { description: line.comment.clone(), test: lowering.quantity(&line.test)?, sides })
}

/// Every variable counts as a running total until a rate is found to read it, in the present or the past.
fn find_running_totals(model: &mut Model) {
    for input in model.graph.inputs(&model.rates()) {
        match input {
            Input::State(index) => model.variables[index].running_total = false,
            Input::Lag(lag) => model.variables[model.lags[lag].variable].running_total = false,
            _ => {}
        }
    }
}
