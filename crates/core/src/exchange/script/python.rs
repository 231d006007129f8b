//! The script for Python, which calls SciPy's `solve_ivp`. SciPy has no solver for delays, so the script solves one by
//! the method of steps, one shortest delay at a time. A model that steps needs only a loop.

use super::event_loops::python_loop;
use super::events::Events;
use super::noise;
use super::parts::{Parts, PlottedColumn, indented};
use super::tolerances;
use crate::scenario::Error;
use crate::text::{exact, to_figures};

/// The most pieces in the method of steps. Each is a call of the solver, so more would run for minutes.
const MAX_PIECES: f64 = 20_000.0;
/// No piece starts within this share of the span from the end, where only rounding would have left one.
const END_MARGIN: f64 = 1e-8;
/// Adds the drawn formulas to the result.
const OUTPUTS: &str =
    "result = np.vstack([result, np.transpose([model(t, state)[1] for t, state in zip(times, result.T)])])\n";
const WITH_WHITE_NOISE: &str = "


states = [np.array(start, float)]
for t, stop in zip(times, times[1:]):
    states.append(advance(t, stop, states[-1]))
result = np.transpose(states)
";

pub fn write(parts: &Parts) -> Result<String, Error> {
    let [from, to] = parts.time();
    let points = parts.points();
    let start = parts.start();
    let constants = indented(&parts.constants, "") + &indented(&parts.preamble(), "");

    let unpacking = indented(&parts.unpacking, "    ");
    let body = indented(&parts.body, "    ");
    let rates = parts.rates(", ");
    let outputs = parts.outputs.join(", ");

    let (needs, import, times) = if parts.is_stepped() {
        ("NumPy", "", format!("{from} + np.arange({})", parts.steps() + 1))
    } else if parts.noisy_steps().is_some() {
        let import = if parts.histories.is_some() { "import bisect\n" } else { "" };
        ("NumPy", import, format!("np.linspace({from}, {to}, {points})"))
    } else {
        ("SciPy", "from scipy.integrate import solve_ivp\n", format!("np.linspace({from}, {to}, {points})"))
    };
    let solve = match (&parts.events, &parts.histories) {
        (Some(events), _) => solve_with_events(parts, events)?,
        _ if parts.is_stepped() => iterate(parts),
        _ if parts.noisy_steps().is_some() => noise::advance(parts).unwrap_or_default() + WITH_WHITE_NOISE,
        (_, Some(histories)) => solve_in_pieces(parts, histories)?,
        _ => solve_at_once(parts),
    };
    let add_outputs = if parts.outputs.is_empty() { "" } else { OUTPUTS };

    let rows = parts.charts.len().max(1);
    let charts: String = parts.charts.iter().enumerate().map(|(row, columns)| chart(parts, row, columns)).collect();
    let title = parts.title();

    Ok(format!(
        r#""""A scenario from Creel. It needs {needs} and Matplotlib."""

import matplotlib.pyplot as plt
import numpy as np
{import}
{constants}start = [{start}]
times = {times}


def model(t, state):
{unpacking}{body}    return [{rates}], [{outputs}]


{solve}{add_outputs}times = times[:len(result[0])]

axes = plt.subplots({rows}, sharex=True, squeeze=False)[1][:, 0]
{charts}axes[0].set_title({title})
axes[-1].set_xlabel("time, t")
plt.show()
"#
    ))
}

fn iterate(parts: &Parts) -> String {
    let [from, _] = parts.time();
    let past = parts.histories.as_ref().map_or_else(String::new, |histories| {
        let histories = histories.join(", ");
        format!("def past(t):\n    return [{histories}] if t < {from} - 0.5 else states[int(t - {from} + 0.5)]\n\n\n")
    });
    format!(
        "{past}states = [start]
for t in times[:-1]:
    states.append(model(t, states[-1])[0])
result = np.transpose(states)
"
    )
}

fn solver_options(parts: &Parts) -> String {
    let method = if parts.holds_a_population() { "RK45" } else { "LSODA" };
    let atol = tolerances::absolute_for_each(parts, ["[", "]"]);
    format!("method=\"{method}\", rtol=1e-10, atol={atol}, max_step={}", tolerances::max_step(parts))
}

fn solve_at_once(parts: &Parts) -> String {
    let [from, to] = parts.time();
    let options = solver_options(parts);
    format!(
        r#"solution = solve_ivp(lambda t, state: model(t, state)[0], ({from}, {to}), start, t_eval=times,
                     {options})
if not solution.success:
    print("The run stops early.", solution.message)
result = solution.y
"#
    )
}

fn solve_with_events(parts: &Parts, events: &Events) -> Result<String, Error> {
    let [from, _] = parts.time();
    let span = exact(parts.study.setup.span());
    let options = solver_options(parts);
    let advance = match &parts.histories {
        _ if parts.noisy_steps().is_some() => noise::advance(parts).unwrap_or_default(),
        None if parts.is_stepped() => {
            "def advance(t, stop, state):\n    return np.array(model(t, state)[0], float)".into()
        }
        None => format!(
            "def advance(t, stop, state):
    return solve_ivp(lambda t, state: model(t, state)[0], (t, stop), state,
                     {options}).y[:, -1]"
        ),
        Some(histories) if parts.is_stepped() => format!(
            "def past(t):
    return [{}] if t < {from} - 0.5 else rows[int(t - {from} + 0.5)][1:]


def advance(t, stop, state):
    return np.array(model(t, state)[0], float)",
            histories.join(", ")
        ),
        Some(histories) => format!(
            "# SciPy has no solver for delays, so the run goes in pieces no longer than the shortest delay.
starts, pieces = [], []


def past(t):
    just_after = t + 1e-9*{span}  # at a jump, it reads the value after
    if just_after < {from} or not pieces:
        return [{}]
    return pieces[np.searchsorted(starts, just_after) - 1](t)


def advance(t, stop, state):
    while starts and starts[-1] >= t:
        del starts[-1], pieces[-1]
    ends = np.linspace(t, stop, int((stop - t)/{}) + 2)
    for t, stop in zip(ends, ends[1:]):
        pieces.append(solve_ivp(lambda t, state: model(t, state)[0], (t, stop), state,
                                {options}, dense_output=True).sol)
        starts.append(t)
        state = pieces[-1](stop)
    return state",
            histories.join(", "),
            exact(shortest_delay(parts)?)
        ),
    };

    let unpacking = indented(&parts.unpacking, "    ");
    let body = indented(&events.body, "    ");
    let tests = events.tests.join(", ");
    let jumps: String = events.jumps.iter().map(|jump| format!("        [{jump}],\n")).collect();
    let run = python_loop(parts.has_whole_steps());
    let [first_times, periods] = [&events.first_times, &events.periods].map(|list| list.join(", "));
    Ok(format!(
        r#"def events(t, state):
    """For each event, its test if it is a when, and the state after it."""
{unpacking}{body}    return [{tests}], [
{jumps}    ]


{advance}


{run}

rows = []
times, result = run(times, np.array([{first_times}], float), [{periods}])
"#
    ))
}

fn shortest_delay(parts: &Parts) -> Result<f64, Error> {
    let (shortest, _) = parts.delay_range;
    if parts.study.setup.span() / shortest > MAX_PIECES {
        return Err(Error::new(
            "SciPy has no solver for delays, and this one is too short to be stepped through. Export to R instead.",
        ));
    }
    Ok(shortest)
}

fn solve_in_pieces(parts: &Parts, histories: &[String]) -> Result<String, Error> {
    let setup = &parts.study.setup;
    let shortest = shortest_delay(parts)?;
    let [from, to] = parts.time();
    let histories = histories.join(", ");
    let margin = exact(to_figures(END_MARGIN * setup.span(), 1));
    let step = exact(shortest);
    let options = solver_options(parts);
    Ok(format!(
        r#"# SciPy has no solver for delays, so the run goes in pieces no longer than the shortest delay.
starts, pieces = [], []


def past(t):
    if t <= {from} or not pieces:
        return [{histories}]
    return pieces[np.searchsorted(starts, t) - 1](t)


state = start
for t in np.arange({from}, {to} - {margin}, {step}):
    pieces.append(solve_ivp(lambda t, state: model(t, state)[0], (t, min(t + {step}, {to})), state,
                            {options}, dense_output=True).sol)
    starts.append(t)
    state = pieces[-1](pieces[-1].t_max)
result = np.transpose([start] + [past(t) for t in times[1:]])
"#
    ))
}

fn chart(parts: &Parts, row: usize, columns: &[PlottedColumn]) -> String {
    let draw = if parts.study.scenario.log { "semilogy" } else { "plot" };
    let dots = if parts.is_stepped() { ", \".-\", linewidth=0.5" } else { "" };
    let mut code = String::new();
    for PlottedColumn { index, label } in columns {
        code += &format!("axes[{row}].{draw}(times, result[{index}]{dots}, label={label})\n");
    }
    code + &format!("axes[{row}].legend()\n")
}
