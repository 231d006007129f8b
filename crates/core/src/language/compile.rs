//! Runs the passes in turn, makes the checks that need the expression graph, and puts the [`Model`] together.

use super::declarations::Declarations;
use super::error::{Error, ErrorKind, Position};
use super::events::Trigger;
use super::limits::MAX_TEXT;
use super::lower::Lowering;
use super::model::{Assumption, Formula, Harvest, Model, Parameter, Quantity, Variable};
use super::statements::{AssumeLine, HarvestLine, Statements};
use super::syntax::{Expr, Item, Part, Symbol};
use super::token::Line;
use super::{classes, derivatives, late, layout, lexer, order, steps};
use crate::expression::{Input, Node};

/// The span of a model with no `time` line.
const DEFAULT_TIME: [f64; 2] = [0.0, 100.0];

/// The model that this text describes, or the first thing that is wrong with it.
pub fn compile(text: &str) -> Result<Model, Error> {
    if text.len() > MAX_TEXT {
        return Err(ErrorKind::TooLong.at(Position::START));
    }
    let lines = laid_out(text)?;
    let model = if classes::are_used(&lines) {
        let parts = late::parts().ok_or_else(|| ErrorKind::NotLoaded.at(Position::START))?;
        (parts.classes)(lines)
    } else {
        model_of(lines)
    };
    model.map(Model::silenced)
}

/// The model of lines that have no classes, with its noise still in it.
pub(super) fn model_of(lines: Vec<Line>) -> Result<Model, Error> {
    let lines = in_plain_notation(lines);
    let declarations = Declarations::read(&lines)?;
    let parsed = Statements::parse(&declarations);
    // A closing `(2.1)` is a factor in a typed model. In LaTeX, or in a paste that lacks its values, it may not be.
    let is_pasted = |line: &&Line| parsed.is_err() || line.text(0..line.tokens.len()).contains('\\');
    if let Some(error) = lines.iter().filter(is_pasted).find_map(layout::number_or_factor) {
        return Err(error);
    }

    let mut statements = parsed?;
    let has_constants = !statements.constants.is_empty();
    make_constants_settable(&mut statements)?;
    let mut model = lower(statements).or_else(|error| {
        // A fixed `a = 1/2` rules out one branch of `if(a < 1, …)`, which a history may rely on. It then stays fixed.
        if has_constants { lower(Statements::parse(&declarations)?) } else { Err(error) }
    })?;
    model.check_rules()?;
    Ok(model)
}

pub(super) fn lower(statements: Statements) -> Result<Model, Error> {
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
    let mut events = Vec::new();
    for line in &statements.events {
        events.push(line.lower(&mut lowering)?);
    }
    let formulas = (0..statements.formulas.len()).map(|index| formula(&statements, index, &lowering)).collect();
    let initial_index = |item: &Item| if let Item::Initial(index) = *item { Some(index) } else { None };

    let mut changes = Vec::new();
    for (index, variable) in variables.iter_mut().enumerate() {
        let change = if statements.is_stepped { added_to(index, &variable.rate, &mut lowering)? } else { None };
        variable.running_total = change.is_some() || !statements.is_stepped;
        changes.push(change.unwrap_or(variable.rate.node));
    }
    for event in &events {
        if let Trigger::When { test, .. } = &event.trigger {
            changes.push(test.node);
        }
        for assignment in &event.assignments {
            let added = added_to(assignment.variable, &assignment.value, &mut lowering)?;
            changes.push(added.unwrap_or(assignment.value.node));
        }
    }

    let Lowering { graph, lags, delays, .. } = lowering;
    let mut model = Model {
        is_stepped: statements.is_stepped,
        graph,
        variables,
        formulas,
        lags,
        delays,
        harvests,
        assumptions,
        events,
        sources: statements.sources,
        rules: statements.rules,
        decided: statements.decided,
        noisy: None,
        time: statements.time.map_or(DEFAULT_TIME, |line| line.span),
        parameters: statements.parameters,
        functions: statements.functions,
        families: Vec::new(),
        initial_order: order.iter().filter_map(initial_index).collect(),
        ends_fixed: Vec::new(),
    };
    find_running_totals(&mut model, &changes);
    for index in model.own_variables()..model.variables.len() {
        model.variables[index].running_total = false;
    }
    model.find_fixed_ends();
    model.check_noise()?;
    Ok(model)
}

/// The text as one line of tokens for each statement, in the plain notation that the parser reads.
pub(super) fn statement_lines(text: &str) -> Result<Vec<Line>, Error> {
    let lines = laid_out(text)?;
    Ok(in_plain_notation(if classes::are_used(&lines) { classes::expanded(lines)? } else { lines }))
}

pub(super) fn laid_out(text: &str) -> Result<Vec<Line>, Error> {
    let lines = layout::statements(&lexer::lines(text)?);
    layout::refuse_hidden_products(&lines)?;
    Ok(lines)
}

pub(super) fn in_plain_notation(mut lines: Vec<Line>) -> Vec<Line> {
    steps::rewrite(&mut lines);
    derivatives::rewrite(&mut lines);
    lines
}

/// Gives each formula such as `r = 1/3` a parameter of the same name, which it then reads. So `r` can be set, and is
/// still among a run's results.
fn make_constants_settable(statements: &mut Statements) -> Result<(), Error> {
    let mut lowering = Lowering::new(statements, &[])?;
    let mut values = Vec::new();
    for &(index, _) in &statements.constants {
        let node = lowering.quantity(&statements.formulas[index].value)?.node;
        values.push(lowering.graph.value(node).filter(|value| value.is_finite()));
    }

    for (&(index, range), value) in statements.constants.iter().zip(values) {
        let Some(value) = value else { continue };
        let formula = &mut statements.formulas[index];
        let parameter = Symbol::Parameter(statements.parameters.len());
        formula.value.expr = Expr::Symbol(parameter);
        for harvest in statements.harvests.iter_mut().filter(|harvest| harvest.effort == Symbol::Formula(index)) {
            harvest.effort = parameter;
        }
        let description = formula.comment.clone();
        statements.parameters.push(Parameter { name: formula.name.clone(), description, value, range });
    }
    Ok(())
}

fn variable(statements: &Statements, index: usize, lowering: &mut Lowering) -> Result<Variable, Error> {
    let name = statements.rates[index].name.clone();
    let attributes = &statements.attributes[index];

    let initial = lowering.defined(Item::Initial(index));
    let initial = before_decisions(statements, initial, lowering);
    if lowering.graph.varies(initial.node).at_all() {
        return Err(ErrorKind::VaryingStart(name.spelling).at(initial.position));
    }

    let history = attributes.history.as_ref().map(|history| lowering.quantity(history)).transpose()?;
    let history = history.map(|history| before_decisions(statements, history, lowering));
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
        holds_still: attributes.holds_still,
    })
}

/// A start or a history comes before a rule's first decision, and so reads the parameters themselves.
fn before_decisions(statements: &Statements, mut quantity: Quantity, lowering: &mut Lowering) -> Quantity {
    let first = statements.rates.len() - statements.decided.len();
    if !statements.decided.is_empty() {
        quantity.node = lowering.graph.substitute(&[quantity.node], |graph, input| match input {
            Input::State(i) if i >= first => Some(graph.input(Input::Parameter(statements.decided[i - first]))),
            _ => None,
        })[0];
    }
    quantity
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
    let sides = lowering.sides(&line.test)?;
    Ok(Assumption { description: line.comment.clone(), test: lowering.quantity(&line.test)?, sides })
}

/// The `…` of `x + …`, if a step or an event gives a variable a new value of that form.
fn added_to(index: usize, value: &Quantity, lowering: &mut Lowering) -> Result<Option<Node>, Error> {
    let Expr::Sum(terms) = &value.expr else { return Ok(None) };
    let own = Part { inverse: false, expr: Expr::Symbol(Symbol::Variable(index)) };
    let Some(at) = terms.iter().position(|term| *term == own) else { return Ok(None) };

    let mut added = terms.clone();
    added.remove(at);
    lowering.node(&Expr::Sum(added), value.position).map(Some)
}

/// A variable counts as a running total until one of the `changes` is found to read it, in the present, in the past or
/// in the length of a delay.
fn find_running_totals(model: &mut Model, changes: &[Node]) {
    for input in model.inputs_with_delays(changes) {
        match input {
            Input::State(index) => model.variables[index].running_total = false,
            Input::Lag(lag) => model.variables[model.lags[lag].variable].running_total = false,
            _ => {}
        }
    }
}
