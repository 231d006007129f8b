//! The `.ode` file for XPPAUT. Delays, switches and events get its fixed-step Runge-Kutta method with a short step, and all
//! other flows get CVODE.

use super::dialect::Language;
use super::parts::{MOST_PAST_STEPS, OUTPUT_INTERVALS, Parts};
use super::tolerances;
use crate::analysis::first_order::{with_past, without_lags};
use crate::scenario::Error;
use crate::text::{exact, to_figures};

/// The longest line that XPPAUT reads.
const MAX_LINE: usize = 1000;
/// The curves that XPPAUT takes from a file's options.
const MAX_CURVES: usize = 8;

/// The fixed steps between two outputs. XPPAUT reads a delay to first order only, so that needs more.
const STEPS_WITH_SWITCHES: u32 = 1000;
const STEPS_WITH_DELAYS: u32 = 5000;
/// With white noise its method is plainer than the other scripts', and far quicker.
const EULER_STEPS_FOR_EACH: u32 = 10;
/// A step is rounded to this many figures, which hides the rounding error of dividing the span.
const STEP_FIGURES: usize = 12;
/// A delay has to be longer than this many steps, for there to be stored points on each side of the time it reads.
const MIN_STEPS_PER_DELAY: f64 = 4.0;
/// The past that XPPAUT keeps, as a multiple of the longest delay, so that a user can lengthen that.
const HISTORY_ROOM: f64 = 2.0;
const HISTORY_FIGURES: usize = 3;

/// The vertical axis reaches this far beyond the curves, to a round number, and never has a height of zero.
const AXIS_ROOM: f64 = 1.1;
const AXIS_FIGURES: usize = 2;
const MIN_AXIS_TOP: f64 = 1e-30;

pub fn write(parts: &Parts) -> Result<String, Error> {
    let mut lines = model_lines(parts);
    let output_names = output_names(parts, &lines);
    for (name, formula) in output_names.iter().zip(&parts.outputs) {
        lines.push(format!("aux {name}={formula}"));
    }
    lines.extend(solver_options(parts)?);
    lines.extend(plot_options(parts, &output_names));

    if lines.iter().any(|line| line.len() > MAX_LINE) {
        return Err(Error::new(
            "An equation is longer than the 1,000 characters that XPPAUT reads on a line. Give a part of it a name of its own.",
        ));
    }
    Ok(lines.join("\n") + "\ndone\n")
}

fn model_lines(parts: &Parts) -> Vec<String> {
    let mut lines = vec!["# A scenario from Creel.".to_owned(), Language::Xpp.comment(&parts.study.title())];
    lines.extend(parts.preamble());
    lines.extend(parts.constants.iter().chain(&parts.body).cloned());
    for [name, rate] in &parts.rates {
        lines.push(if parts.is_stepped() { format!("{name}(t+1)={rate}") } else { format!("{name}'={rate}") });
    }

    if parts.is_stepped() {
        lines.extend(past_lines(parts));
    }

    // Only `x(0)=` gives a history, and only `init` gives a start that is not the history's first number.
    for (name, history) in parts.variables.iter().zip(parts.histories.iter().flatten().filter(|_| !parts.is_stepped()))
    {
        lines.push(format!("{name}(0)={history}"));
    }
    if parts.first_state != parts.study.setup.initial {
        lines.push("# No flag fires at the start, so these are the values after the events that are due then.".into());
    }
    for (name, &value) in parts.variables.iter().zip(&parts.first_state) {
        lines.push(format!("init {name}={}", exact(value)));
    }
    lines.extend(parts.flags.iter().cloned());
    lines.extend(parts.noise.iter().flat_map(|noise| noise.xpp_sources(parts.is_stepped())));
    lines
}

/// The variables that carry a map's past, each of which takes the value of the one before.
fn past_lines(parts: &Parts) -> Vec<String> {
    let study = parts.study;
    let Some(extended) = without_lags(study.model(), &study.setup, MOST_PAST_STEPS) else { return Vec::new() };
    let mut starts = with_past(&extended, study.setup.clone()).initial.into_iter().skip(parts.variables.len());

    let mut lines = Vec::new();
    for (variable, past) in parts.variables.iter().zip(&parts.pasts) {
        for ((name, later), start) in past.iter().zip([variable].into_iter().chain(past)).zip(&mut starts) {
            lines.extend([format!("{name}(t+1)={later}"), format!("init {name}={}", exact(start))]);
        }
    }
    if !lines.is_empty() {
        lines.insert(0, Language::Xpp.comment("These hold the past. A longer lag needs more of them."));
    }
    lines
}

/// XPPAUT draws a formula only as an `aux`, which needs a name that the other lines do not use.
fn output_names(parts: &Parts, lines: &[String]) -> Vec<String> {
    let words = lines.iter().flat_map(|line| line.split(|c: char| !c.is_ascii_alphanumeric() && c != '_'));
    let mut taken: Vec<String> = words.map(str::to_owned).collect();
    parts.outputs.iter().map(|name| Language::Xpp.name(name, &mut taken)).collect()
}

fn solver_options(parts: &Parts) -> Result<Vec<String>, Error> {
    let setup = &parts.study.setup;
    if parts.is_stepped() {
        // XPPAUT's room for rows has to be more than it fills.
        let [t0, steps] = [exact(setup.time[0]), parts.steps().to_string()];
        return Ok(vec![format!("@ t0={t0},total={steps},meth=discrete,maxstor={},bound=1e30", parts.steps() + 2)]);
    }
    let has_delays = parts.histories.is_some();
    let (method, steps) = match (has_delays, parts.has_switches) {
        (true, _) => ("meth=rungekutta".to_owned(), STEPS_WITH_DELAYS),
        (false, true) => ("meth=rungekutta".to_owned(), STEPS_WITH_SWITCHES),
        // Despite their names, XPPAUT hands toler to CVODE as the absolute tolerance and atoler as the relative one.
        (false, false) => (format!("meth=cvode,atoler=1e-11,toler={}", tolerances::absolute(parts)), 1),
    };
    // Only Euler's method gives Itô's integral.
    let euler = |steps| ("meth=euler".to_owned(), EULER_STEPS_FOR_EACH * steps / OUTPUT_INTERVALS);
    let (method, steps) = parts.noisy_steps().map_or((method, steps), euler);
    let step = to_figures(setup.span() / f64::from(OUTPUT_INTERVALS * steps), STEP_FIGURES);
    let [t0, total, dt] = [setup.time[0], setup.span(), step].map(exact);
    let mut lines = vec![format!("@ t0={t0},total={total},dt={dt},nout={steps},{method},bound=1e30")];

    if has_delays {
        let (shortest, longest) = parts.delay_range;
        if shortest <= MIN_STEPS_PER_DELAY * step {
            return Err(Error::new(
                "This delay is too short for XPPAUT's fixed steps over so long a time span. Export to R instead.",
            ));
        }
        lines.push(format!("@ delay={}", exact(to_figures(HISTORY_ROOM * longest, HISTORY_FIGURES))));
    }
    Ok(lines)
}

/// XPPAUT opens with one window, which gets the first chart.
fn plot_options(parts: &Parts, output_names: &[String]) -> [String; 2] {
    let columns: Vec<usize> =
        parts.charts.iter().take(1).flatten().take(MAX_CURVES).map(|column| column.index).collect();

    let mut curves = format!("@ nplot={}", columns.len().max(1));
    for (number, &column) in (1..).zip(&columns) {
        let suffix = if number == 1 { String::new() } else { number.to_string() };
        if let Some(name) = parts.variables.iter().chain(output_names).nth(column) {
            curves += &format!(",xp{suffix}=t,yp{suffix}={name}");
        }
    }

    let ranges = columns.iter().filter_map(|&column| parts.ranges.iter().chain(&parts.output_ranges).nth(column));
    let bottom = ranges.clone().map(|&(least, _)| least).fold(0.0, f64::min);
    let top = ranges.map(|&(_, largest)| largest).fold(MIN_AXIS_TOP, f64::max);
    let [bottom, top] = [bottom, top].map(|end| exact(to_figures(AXIS_ROOM * end, AXIS_FIGURES)));
    let [from, to] = parts.time();
    [curves, format!("@ xlo={from},xhi={to},ylo={bottom},yhi={top}")]
}
