//! XPPAUT. Delays and switches get its fixed-step Runge-Kutta method with a short step, and all else gets CVODE.

use super::{Language, Program};
use crate::analysis::extremes::extent;
use crate::scenario::Error;
use crate::text::{exact, to_figures};

const LONGEST_LINE: usize = 1000;
/// The curves that XPPAUT takes from a file's options.
const MAX_CURVES: usize = 8;

pub fn write(program: &Program) -> Result<String, Error> {
    let (setup, mut lines) = (
        &program.study.setup,
        vec!["# A scenario from Creel.".to_owned(), Language::Xpp.comment(&program.study.title())],
    );
    lines.extend(program.constants.iter().chain(&program.body).cloned());
    lines.extend(program.variables.iter().zip(&program.rates).map(|(name, rate)| format!("{name}'={rate}")));
    // Only a line like this gives a history, and only one like the next gives a start that is not its first number.
    lines.extend(
        program
            .histories
            .iter()
            .flatten()
            .zip(&program.variables)
            .map(|(history, name)| format!("{name}(0)={history}")),
    );
    lines.extend(
        program.variables.iter().zip(&setup.initial).map(|(name, &value)| format!("init {name}={}", exact(value))),
    );
    let mut taken: Vec<String> = lines
        .iter()
        .flat_map(|line| line.split(|c: char| !c.is_ascii_alphanumeric() && c != '_'))
        .map(str::to_owned)
        .collect();
    let shown: Vec<String> = program.outputs.iter().map(|name| Language::Xpp.name(name, &mut taken)).collect();
    lines.extend(shown.iter().zip(&program.outputs).map(|(name, formula)| format!("aux {name}={formula}")));

    let (method, steps) = match (&program.histories, program.is_jumpy) {
        // Despite their names, XPPAUT hands toler to CVODE as the absolute tolerance and atoler as the relative one.
        (None, false) => (format!("meth=cvode,atoler=1e-11,toler={}", program.floor()), 1),
        // It reads a delay to first order only.
        (past, _) => ("meth=rungekutta".to_owned(), if past.is_some() { 5000 } else { 1000 }),
    };
    let step = to_figures(setup.span() / f64::from(500 * steps), 12);
    lines.push(format!(
        "@ t0={},total={},dt={},nout={steps},{method},bound=1e30",
        exact(setup.time[0]),
        exact(setup.span()),
        exact(step)
    ));
    if program.histories.is_some() {
        let (shortest, longest) = extent(&setup.delays);
        (shortest > 4.0 * step).then_some(()).ok_or_else(|| {
            Error::new(
                "This delay is too short for XPPAUT's fixed steps over so long a time span. Export to R instead.",
            )
        })?;
        lines.push(format!("@ delay={}", exact(to_figures(2.0 * longest, 3))));
    }
    let columns: Vec<usize> =
        program.charts.iter().take(1).flatten().map(|(column, _)| *column).take(MAX_CURVES).collect();
    let ranges = columns.iter().filter_map(|&column| program.ranges.get(column));
    let (low, high) = ranges.fold((0.0f64, 1e-30f64), |(low, high), range| (low.min(range.0), high.max(range.1)));
    let curve = |(k, &column): (usize, &usize)| {
        let (number, name) =
            (if k == 1 { String::new() } else { k.to_string() }, program.variables.iter().chain(&shown).nth(column)?);
        Some(format!(",xp{number}=t,yp{number}={name}"))
    };
    let [from, to] = program.time();
    lines.push(format!(
        "@ nplot={}{}",
        columns.len().max(1),
        (1..).zip(&columns).filter_map(curve).collect::<String>()
    ));
    lines.push(format!(
        "@ xlo={from},xhi={to},ylo={},yhi={}\ndone\n",
        exact(to_figures(1.1 * low, 2)),
        exact(to_figures(1.1 * high, 2))
    ));
    match lines.iter().any(|line| line.len() > LONGEST_LINE) {
        true => Err(Error::new(
            "An equation is longer than the 1,000 characters that XPPAUT reads on a line. Give a part of it a name of its own.",
        )),
        false => Ok(lines.join("\n")),
    }
}
