//! R, with deSolve.

use super::Program;

pub fn write(program: &Program) -> String {
    let [from, to] = program.time();
    let (solver, past, memory) = match &program.histories {
        Some(histories) => (
            "dede",
            format!("past <- function(t) if (t <= {from}) c({}) else lagvalue(t)\n", histories.join(", ")),
            ", control = list(mxhist = 1e6)",
        ),
        None => ("ode", String::new(), ""),
    };
    // Where a population stops at zero, LSODA can stall and deSolve's Runge-Kutta methods step far below it.
    let method = if program.holds() { ", method = \"adams\"" } else { "" };
    let state: Vec<String> = (1..).zip(&program.variables).map(|(k, name)| format!("{name} <- state[{k}]")).collect();
    let chart = |chart: &Vec<(usize, String)>| {
        let (columns, labels): (Vec<String>, Vec<&str>) =
            chart.iter().map(|(column, label)| ((column + 2).to_string(), label.as_str())).unzip();
        let scale = if program.study.scenario.log { ", log = \"y\"" } else { "" };
        format!(
            "matplot(result[, 1], result[, c({})], type = \"l\", lty = 1, col = 1:{count}, xlab = \"time, t\", ylab = \"\"{scale})\nlegend(\"topright\", c({}), lty = 1, col = 1:{count})\n",
            columns.join(", "),
            labels.join(", "),
            count = chart.len()
        )
    };
    format!(
        r#"# A scenario from Creel.
library(deSolve)

{}start <- c({})
times <- seq({from}, {to}, length.out = 501)
{past}
model <- function(t, state, parms) {{
{}{}  list(c({}){})
}}

result <- {solver}(start, times, model, NULL, rtol = 1e-10, atol = {}, hmax = {}, maxsteps = 1e5{method}{memory})

par(mfrow = c({}, 1), mar = c(4, 4, 1, 1), oma = c(0, 0, 2, 0))
{}title({}, outer = TRUE)
"#,
        Program::indented(&program.constants, ""),
        program.start(),
        Program::indented(&state, "  "),
        Program::indented(&program.body, "  "),
        program.rates.join(", "),
        if program.outputs.is_empty() {
            String::new()
        } else {
            format!(", as.numeric(c({}))", program.outputs.join(", "))
        },
        program.floors(["c(", ")"]),
        program.longest_step(),
        program.charts.len().max(1),
        program.charts.iter().map(chart).collect::<String>(),
        program.title(),
    )
}
