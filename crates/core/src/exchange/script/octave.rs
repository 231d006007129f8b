//! The script for Octave or MATLAB, which calls `ode45`, or loops if the model steps.
//! The two want a script's functions in different places, so it
//! is a function file, which suits both.

use super::event_loops::octave_loop;
use super::events::Events;
use super::noise::{self, Noise};
use super::parts::{Parts, PlottedColumn, indented};
use super::tolerances;
use crate::scenario::Error;

/// The language has no conditional expression.
const PICK: &str = "
function result = pick(test, yes, no)
  if test
    result = yes;
  else
    result = no;
  end
end
";

pub fn write(parts: &Parts) -> Result<String, Error> {
    if parts.histories.is_some() && !parts.is_stepped() {
        return Err(Error::new("Octave has no solver for delay equations. Export this model to R, Python or XPPAUT."));
    }

    let [from, to] = parts.time();
    let points = parts.points();
    let start = parts.start();
    let atol = tolerances::absolute_for_each(parts, ["[", "]"]);
    let max_step = tolerances::max_step(parts);
    // A model with lags is also given the rows so far.
    let rows = if parts.histories.is_some() { ", result" } else { "" };
    let options = format!("odeset('RelTol', 1e-9, 'AbsTol', {atol}, 'MaxStep', {max_step})");
    let solve = if parts.events.is_some() && parts.is_stepped() {
        format!("  [times, result] = follow({from} + (0:{}), start);", parts.steps())
    } else if parts.events.is_some() {
        format!("  [times, result] = follow(linspace({from}, {to}, {points}), start);")
    } else if parts.noisy_steps().is_some() {
        format!(
            "  times = linspace({from}, {to}, {points})';
  result = start;
  for row = 2:numel(times)
    result(row, :) = advance(times(row - 1), times(row), result(row - 1, :));
  end"
        )
    } else if parts.is_stepped() {
        format!(
            "  times = {from} + (0:{})';
  result = start;
  for row = 2:numel(times)
    result(row, :) = model(times(row - 1), result(row - 1, :){rows});
  end",
            parts.steps()
        )
    } else {
        format!("  [times, result] = ode45(@model, linspace({from}, {to}, {points}), start, {options});")
    };
    let add_outputs = if parts.outputs.is_empty() { String::new() } else { add_outputs(rows) };
    let charts: String = (1..).zip(&parts.charts).map(|(row, columns)| chart(parts, row, columns)).collect();

    let constants = indented(&parts.constants, "  ");
    let [past, recall] = parts.histories.as_ref().map(|histories| past(&from, histories)).unwrap_or_default();
    let body = indented(&parts.unpacking, "  ") + &past + &indented(&parts.body, "  ");
    let rates = parts.rates("; ");
    let outputs = parts.outputs.join(", ");
    let [results, event_lines, event_functions] =
        parts.events.as_ref().map(|events| event_parts(parts, events, &options)).unwrap_or_default();
    let preamble = indented(&parts.preamble(), "  ");
    let noise_functions =
        noise::advance(parts).unwrap_or_default() + &parts.noise.as_ref().map(Noise::octave_draw).unwrap_or_default();
    let pick = if [&constants, &body, &event_lines].iter().any(|code| code.contains("pick(")) { PICK } else { "" };

    Ok(format!(
        r#"% A scenario from Creel. Save it as creel_model.m, and run creel_model.
function [times, result] = creel_model()
{preamble}  start = [{start}];
{solve}
{add_outputs}
{charts}  xlabel('time, t');
end

function [rates, outputs{results}] = model(t, state{rows})
{constants}
{body}  rates = [{rates}];
  outputs = [{outputs}];
{event_lines}end
{event_functions}{noise_functions}{recall}{pick}"#
    ))
}

/// Adds the drawn formulas to the result.
fn add_outputs(rows: &str) -> String {
    format!(
        "  for row = 1:numel(times)
    [~, outputs(row, :)] = model(times(row), result(row, :){rows});
  end
  result = [result, outputs];
"
    )
}

/// The lines of the model that define `past`, and the function that they call.
fn past(from: &str, histories: &[String]) -> [String; 2] {
    let histories = histories.join(", ");
    let lines = format!("  history = @(t) [{histories}];\n  past = @(t, column) recall(t, column, history, result);\n");
    let recall = format!(
        "
function value = recall(t, column, history, result)
  if t < {from} - 0.5
    state = history(t);
  else
    state = result(round(t - {from}) + 1, :);
  end
  value = state(column);
end
"
    );
    [lines, recall]
}

/// The further results of `model`, the lines that give them, and the functions that run the events.
fn event_parts(parts: &Parts, events: &Events, options: &str) -> [String; 3] {
    // Between square brackets, a space could part one value into two.
    let row = |items: &[String]| items.iter().map(|item| format!("({item})")).collect::<Vec<_>>().join(", ");
    let jumps: Vec<String> = events.jumps.iter().map(|jump| format!("horzcat({jump})")).collect();
    let lines = format!(
        "  if nargout > 2
    % For each event: its test if it is a when, the state after it, and its first time over its period.
    tests = [{}];
    jumps = [{}];
    timing = [{}; {}];
  end
",
        row(&events.tests),
        jumps.join("; "),
        row(&events.first_times),
        row(&events.periods)
    );

    let advance = if parts.is_stepped() {
        "  state = model(t, state)';".to_owned()
    } else {
        format!(
            "  [~, states] = ode45(@model, [t, stop], state, odeset({options}, 'InitialStep', (stop - t)/4));\n  state = states(end, :);"
        )
    };
    // White noise brings its own.
    let advance = match parts.noisy_steps() {
        Some(_) => String::new(),
        None => format!("\nfunction state = advance(t, stop, state)\n{advance}\nend\n"),
    };
    let functions = advance + &octave_loop(parts.has_whole_steps());
    [", tests, jumps, timing".into(), lines, functions]
}

/// Rows and columns count from 1.
fn chart(parts: &Parts, row: usize, columns: &[PlottedColumn]) -> String {
    let rows = parts.charts.len();
    let draw = if parts.study.scenario.log { "semilogy" } else { "plot" };
    let numbers = columns.iter().map(|column| (column.index + 1).to_string()).collect::<Vec<_>>().join(", ");
    let labels = columns.iter().map(|column| column.label.as_str()).collect::<Vec<_>>().join(", ");
    let dots = if parts.is_stepped() { ", '.-'" } else { "" };
    let title = if row == 1 { format!("  title({}, 'Interpreter', 'none');\n", parts.title()) } else { String::new() };
    format!(
        "  subplot({rows}, 1, {row});
  {draw}(times, result(:, [{numbers}]){dots});
  legend({{{labels}}}, 'Interpreter', 'none');
{title}"
    )
}
