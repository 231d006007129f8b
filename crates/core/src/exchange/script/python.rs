//! Python, with SciPy. A delay is solved by the method of steps, one shortest delay at a time.

use super::Program;
use crate::scenario::Error;
use crate::text::{exact, to_figures};

const MAX_PIECES: f64 = 20_000.0;

pub fn write(program: &Program) -> Result<String, Error> {
    let ([from, to], setup) = (program.time(), &program.study.setup);
    let options = format!(
        "method=\"{}\", rtol=1e-10, atol={}, max_step={}",
        if program.holds() { "RK45" } else { "LSODA" },
        program.floors(["[", "]"]),
        program.longest_step()
    );
    let solving = match &program.histories {
        None => format!(
            "solution = solve_ivp(lambda t, state: model(t, state)[0], ({from}, {to}), start, t_eval=times,\n                     {options})\nif not solution.success:\n    print(\"The run stops early.\", solution.message)\nresult = solution.y\n"
        ),
        Some(histories) => {
            let shortest = setup.delays.iter().copied().fold(f64::MAX, f64::min);
            if setup.span() / shortest > MAX_PIECES {
                return Err(Error::new(
                    "SciPy has no solver for delays, and this one is too short to be stepped through. Export to R instead.",
                ));
            }
            format!(
                r#"# SciPy has no solver for delays, so the run goes in pieces no longer than the shortest delay.
starts, pieces = [], []


def past(t):
    if t <= {from} or not pieces:
        return [{}]
    return pieces[np.searchsorted(starts, t) - 1](t)


state = start
for t in np.arange({from}, {to} - {}, {step}):
    pieces.append(solve_ivp(lambda t, state: model(t, state)[0], (t, min(t + {step}, {to})), state,
                            {options}, dense_output=True).sol)
    starts.append(t)
    state = pieces[-1](pieces[-1].t_max)
result = np.transpose([start] + [past(t) for t in times[1:]])
"#,
                histories.join(", "),
                exact(to_figures(1e-8 * setup.span(), 1)),
                step = exact(shortest)
            )
        }
    };
    let outputs = if program.outputs.is_empty() {
        ""
    } else {
        "result = np.vstack([result, np.transpose([model(t, state)[1] for t, state in zip(times, result.T)])])\n"
    };
    let chart = |(row, chart): (usize, &Vec<(usize, String)>)| {
        let curves = chart.iter().map(|(column, label)| {
            format!(
                "axes[{row}].{}(times, result[{column}], label={label})\n",
                if program.study.scenario.log { "semilogy" } else { "plot" }
            )
        });
        curves.collect::<String>() + &format!("axes[{row}].legend()\n")
    };
    Ok(format!(
        r#""""A scenario from Creel. It needs SciPy and Matplotlib."""

import matplotlib.pyplot as plt
import numpy as np
from scipy.integrate import solve_ivp

{}start = [{}]
times = np.linspace({from}, {to}, 501)


def model(t, state):
    [{}] = state
{}    return [{}], [{}]


{solving}{outputs}times = times[:len(result[0])]

axes = plt.subplots({}, sharex=True, squeeze=False)[1][:, 0]
{}axes[0].set_title({})
axes[-1].set_xlabel("time, t")
plt.show()
"#,
        Program::indented(&program.constants, ""),
        program.start(),
        program.variables.join(", "),
        Program::indented(&program.body, "    "),
        program.rates.join(", "),
        program.outputs.join(", "),
        program.charts.len().max(1),
        program.charts.iter().enumerate().map(chart).collect::<String>(),
        program.title(),
    ))
}
