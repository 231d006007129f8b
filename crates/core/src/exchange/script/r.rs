//! The script for R. It calls deSolve's `ode`, or its `dede` if there is a delay.

use super::parts::{OUTPUT_INTERVALS, Parts, PlottedColumn, indented};
use super::tolerances;

pub fn write(parts: &Parts) -> String {
    let [from, to] = parts.time();
    let points = OUTPUT_INTERVALS + 1;
    let start = parts.start();
    let constants = indented(&parts.constants, "");

    let state: Vec<String> = (1..).zip(&parts.variables).map(|(k, name)| format!("{name} <- state[{k}]")).collect();
    let body = indented(&state, "  ") + &indented(&parts.body, "  ");
    let rates = parts.rates.join(", ");
    let outputs = match parts.outputs.as_slice() {
        [] => String::new(),
        outputs => format!(", as.numeric(c({}))", outputs.join(", ")),
    };

    let past = match &parts.histories {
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

    let rows = parts.charts.len().max(1);
    let charts: String = parts.charts.iter().map(|columns| chart(parts, columns)).collect();
    let title = parts.title();

    format!(
        r#"# A scenario from Creel.
library(deSolve)

{constants}start <- c({start})
times <- seq({from}, {to}, length.out = {points})
{past}
model <- function(t, state, parms) {{
{body}  list(c({rates}){outputs})
}}

result <- {solver}(start, times, model, NULL, rtol = 1e-10, atol = {atol}, hmax = {max_step}, maxsteps = 1e5{method}{memory})

par(mfrow = c({rows}, 1), mar = c(4, 4, 1, 1), oma = c(0, 0, 2, 0))
{charts}title({title}, outer = TRUE)
"#
    )
}

fn chart(parts: &Parts, columns: &[PlottedColumn]) -> String {
    // R counts from 1, and the result's first column is the time.
    const FIRST_COLUMN: usize = 2;
    let numbers = columns.iter().map(|column| (FIRST_COLUMN + column.index).to_string()).collect::<Vec<_>>().join(", ");
    let labels = columns.iter().map(|column| column.label.as_str()).collect::<Vec<_>>().join(", ");
    let count = columns.len();
    let scale = if parts.study.scenario.log { ", log = \"y\"" } else { "" };
    format!(
        r#"matplot(result[, 1], result[, c({numbers})], type = "l", lty = 1, col = 1:{count}, xlab = "time, t", ylab = ""{scale})
legend("topright", c({labels}), lty = 1, col = 1:{count})
"#
    )
}
