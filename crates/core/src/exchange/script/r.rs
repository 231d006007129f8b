//! The script for R. It calls deSolve's `ode`, or its `dede` if there is a delay. A model that steps needs only a loop.

use super::event_loops::r_loop;
use super::events::Events;
use super::noise;
use super::parts::{Parts, PlottedColumn, indented};
use super::tolerances;

/// Each row of the result has the time, the state and the drawn formulas, as deSolve's have.
const ITERATE: &str = "history <- list(start)
result <- NULL
for (t in times) {
  state <- history[[length(history)]]
  rates <- model(t, state, NULL)
  history[[length(history) + 1]] <- rates[[1]]
  result <- rbind(result, c(t, state, unlist(rates[-1])))
}";

const WITH_WHITE_NOISE: &str = "

result <- rbind(c(times[1], start))
for (stop in times[-1]) {
  result <- rbind(result, c(stop, advance(result[nrow(result), 1], stop, result[nrow(result), -1])))
}";

/// Adds the drawn formulas to a result that has only the time and the state.
const ADD_OUTPUTS: &str = "
result <- do.call(rbind, lapply(1:nrow(result), function(k) c(result[k, ], model(result[k, 1], result[k, -1], NULL)[[2]])))";

pub fn write(parts: &Parts) -> String {
    let [from, to] = parts.time();
    let points = parts.points();
    let start = parts.start();
    let constants = indented(&parts.constants, "") + &indented(&parts.preamble(), "");

    let body = indented(&parts.unpacking, "  ") + &indented(&parts.body, "  ");
    let rates = parts.rates(", ");
    let outputs = match parts.outputs.as_slice() {
        [] => String::new(),
        outputs => format!(", as.numeric(c({}))", outputs.join(", ")),
    };

    let past = match &parts.histories {
        _ if parts.noisy_steps().is_some() => String::new(),
        Some(histories) if parts.is_stepped() => format!(
            "past <- function(t) if (t < {from} - 0.5) c({}) else history[[floor(t - {from} + 1.5)]]\n",
            histories.join(", ")
        ),
        Some(histories) => {
            format!("past <- function(t) if (t <= {from}) c({}) else lagvalue(t)\n", histories.join(", "))
        }
        None => String::new(),
    };
    let solver = if parts.histories.is_some() { "dede" } else { "ode" };
    let memory = if parts.histories.is_some() { ", control = list(mxhist = 1e6)" } else { "" };
    // Where a population stops at zero, LSODA can stall and deSolve's Runge-Kutta methods step far below it.
    let method = if parts.holds_a_population() { ", method = \"adams\"" } else { "" };
    let atol = tolerances::absolute_for_each(parts, ["c(", ")"]);
    let max_step = tolerances::max_step(parts);

    let options = format!("rtol = 1e-10, atol = {atol}, hmax = {max_step}, maxsteps = 1e5{method}{memory}");
    let (library, times, solve) = if parts.is_stepped() {
        ("", format!("{from} + 0:{}", parts.steps()), ITERATE.to_owned())
    } else if let Some(advance) = noise::advance(parts) {
        let outputs = if parts.outputs.is_empty() { "" } else { ADD_OUTPUTS };
        ("", format!("seq({from}, {to}, length.out = {points})"), advance + WITH_WHITE_NOISE + outputs)
    } else {
        let solve = format!("result <- {solver}(start, times, model, NULL, {options})");
        ("library(deSolve)\n", format!("seq({from}, {to}, length.out = {points})"), solve)
    };
    let solve =
        parts.events.as_ref().map_or(solve, |events| solve_with_events(parts, events, &parts.unpacking, &options));

    let rows = parts.charts.len().max(1);
    let charts: String = parts.charts.iter().map(|columns| chart(parts, columns)).collect();
    let title = parts.title();

    format!(
        r#"# A scenario from Creel.
{library}
{constants}start <- c({start})
times <- {times}
{past}
model <- function(t, state, parms) {{
{body}  list(c({rates}){outputs})
}}

{solve}

par(mfrow = c({rows}, 1), mar = c(4, 4, 1, 1), oma = c(0, 0, 2, 0))
{charts}title({title}, outer = TRUE)
"#
    )
}

/// `state` has the lines that name the variables.
fn solve_with_events(parts: &Parts, events: &Events, state: &[String], options: &str) -> String {
    let body = indented(state, "  ") + &indented(&events.body, "  ");
    let tests = events.tests.join(", ");
    let jumps = events.jumps.iter().map(|jump| format!("    c({jump})")).collect::<Vec<_>>().join(",\n");
    let advance = if parts.is_stepped() {
        "model(t, state, NULL)[[1]]".to_owned()
    } else {
        format!("as.numeric(ode(state, c(t, stop), model, NULL, {options})[2, 1 + 1:length(state)])")
    };
    let advance = noise::advance(parts).unwrap_or_else(|| format!("advance <- function(t, stop, state) {advance}"));
    let run = r_loop(parts.has_whole_steps());
    let [first_times, periods] = [&events.first_times, &events.periods].map(|list| list.join(", "));
    let outputs = if parts.outputs.is_empty() { "" } else { ADD_OUTPUTS };
    format!(
        "# For each event, its test if it is a when, and the state after it.
events <- function(t, state) {{
{body}  list(tests = c({tests}), jumps = list(
{jumps}
  ))
}}

{advance}

{run}
result <- run(times, c({first_times}), c({periods})){outputs}"
    )
}

fn chart(parts: &Parts, columns: &[PlottedColumn]) -> String {
    // R counts from 1, and the result's first column is the time.
    const FIRST_COLUMN: usize = 2;
    let numbers = columns.iter().map(|column| (FIRST_COLUMN + column.index).to_string()).collect::<Vec<_>>().join(", ");
    let labels = columns.iter().map(|column| column.label.as_str()).collect::<Vec<_>>().join(", ");
    let count = columns.len();
    let style = if parts.is_stepped() { "\"o\", pch = 20" } else { "\"l\"" };
    let scale = if parts.study.scenario.log { ", log = \"y\"" } else { "" };
    format!(
        r#"matplot(result[, 1], result[, c({numbers})], type = {style}, lty = 1, col = 1:{count}, xlab = "time, t", ylab = ""{scale})
legend("topright", c({labels}), lty = 1, col = 1:{count})
"#
    )
}
