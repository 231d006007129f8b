//! The ways to recompute a claim. Each uses the same analyses as the views do.

use crate::analysis::delay::{Case, DelayBranch, Sweep, delay_parameters, planar_coefficients};
use crate::analysis::economics::optima::Optima;
use crate::analysis::equilibria::{Equilibrium, THOROUGH, find_equilibria};
use crate::analysis::extremes::extent;
use crate::analysis::limit_set::LimitSet;
use crate::analysis::lyapunov::{Finding, Lyapunov};
use crate::analysis::stability::Stability;
use crate::analysis::tracker::Tracker;
use crate::language::{Model, Setup};
use crate::library::Claim;
use crate::numerics::{bisect, golden_section};
use crate::report::equilibria::inhabitants;
use crate::report::precision::{CLOSE, USUAL};
use crate::report::run::sample_run;
use crate::report::{assumption, economics};
use crate::scenario::{Error, Role, Scenario, Setting, Study};
use crate::solve::Options;
use crate::text::{exact, figures, to_figures};

/// The steps of a search along a slider. The first finds a threshold, and the second a peak, to more figures than a
/// paper prints.
const BISECTIONS: usize = 40;
const GOLDEN_SECTIONS: usize = 36;
/// To test that runs are bounded, they start this many times too high, and go on for this many more spans.
const FAR_START: f64 = 100.0;
const EXTRA_SPANS: f64 = 9.0;
/// Each must then end within this many times the usual start.
const RETURNED: f64 = 10.0;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Numbers(Vec<f64>),
    Words(String),
}

fn words(text: &str) -> Result<Value, Error> {
    Ok(Value::Words(text.to_owned()))
}

/// Expressions in the model language, at given values of the names that they use.
fn evaluate(expressions: &[&str], values: &[(String, f64)]) -> Result<Vec<f64>, Error> {
    let lines = values.iter().map(|(name, value)| format!("{name} = {}\n", exact(*value)));
    let formulas = expressions.iter().enumerate().map(|(k, expression)| format!("claim{k} = 0 + {expression}\n"));
    let study = Scenario::typed(lines.chain(formulas).collect::<String>() + "unused' = 0\nunused(0) = 0").study()?;
    let nodes: Vec<_> = study.model().formulas.iter().map(|formula| formula.value.node).collect();
    Ok(study.setup.evaluate(study.model(), &nodes))
}

/// The parameters, and the variables of a state that leaves out running totals.
fn named(model: &Model, setup: &Setup, state: &[f64]) -> Vec<(String, f64)> {
    let variables = model.variables.iter().filter(|variable| !variable.running_total).map(|variable| &variable.name);
    let names = model.parameters.iter().map(|parameter| &parameter.name).chain(variables);
    names.map(|name| name.spelling.clone()).zip(setup.parameters.iter().chain(state).copied()).collect()
}

/// `at` lists the populations present. If it is empty, the stable equilibrium with most, or else any with most.
async fn equilibrium(study: &Study, at: &str) -> Result<Option<Equilibrium>, Error> {
    let points = find_equilibria(&mut study.dynamics()?, THOROUGH).await.points;
    let matches = |point: &&Equilibrium| {
        let values = named(study.model(), &study.setup, &point.state).split_off(study.setup.parameters.len());
        match at {
            "" => point.stability() != Stability::Unstable,
            _ => values.iter().all(|(name, value)| (*value > 0.0) == at.split(' ').any(|present| present == name)),
        }
    };
    Ok(points.iter().rfind(matches).or(points.last().filter(|_| at.is_empty())).cloned())
}

pub async fn measure(study: &Study, claim: &Claim, of: &[&str]) -> Result<Value, Error> {
    let model = study.model();
    match claim.measure {
        "count" => words(&find_equilibria(&mut study.dynamics()?, THOROUGH).await.points.len().to_string()),
        "settings" => evaluate(of, &named(model, &study.setup, &[])).map(Value::Numbers),
        "assumptions" => {
            let all_hold = assumption::check(study).iter().all(|check| check.verdict == assumption::Verdict::Holds);
            words(if all_hold { "all hold" } else { "not all hold" })
        }
        "economics" => of_economics(study, claim.at, of).await,
        "lost at" | "largest at" => of_parameter(study, claim.measure, of),
        "peak" | "bounded" | "fate" | "cycle" => of_run(study, claim.measure, of).await,
        measure => match equilibrium(study, claim.at).await? {
            Some(point) => of_equilibrium(study, &point, measure, of).await,
            None => words("does not exist"),
        },
    }
}

async fn of_equilibrium(study: &Study, point: &Equilibrium, measure: &str, of: &[&str]) -> Result<Value, Error> {
    let model = study.model();
    let mut values = named(model, &study.setup, &point.state);
    match measure {
        "value" => {
            values.push(("J11".into(), point.linear.now[0][0]));
            evaluate(of, &values).map(Value::Numbers)
        }
        "inhabitants" => words(&inhabitants(model, &point.state)),
        "stability" => words(match point.stability() {
            Stability::Stable => "stable",
            Stability::Unstable => "unstable",
            _ => "undecided",
        }),
        "leading root" => Ok(Value::Numbers(vec![point.spectrum.leading()])),
        "roots" => {
            let upper = point.spectrum.roots.iter().filter(|root| root.im >= 0.0);
            let shown = upper.map(|root| {
                if root.im > 0.0 {
                    format!("{} ± {}i", figures(root.re, CLOSE), figures(root.im, CLOSE))
                } else {
                    figures(root.re, CLOSE)
                }
            });
            words(&shown.collect::<Vec<_>>().join("; "))
        }
        "lyapunov" => match Lyapunov::of(&mut study.dynamics()?, &point.state).await.map(|lyapunov| lyapunov.finding) {
            Some(Finding::Proved) => words("proved"),
            _ => words("not proved"),
        },
        "delay" => of_first_crossing(study, point, of).await,
        "delay case" => words(match sweep_delay(study, point).await?.and_then(|sweep| sweep.case) {
            Some(Case::AlwaysStable) => "stable at every delay",
            Some(Case::OneLoss(_)) => "one loss of stability",
            Some(Case::Switches(_)) => "switches",
            _ => "not stable without delay",
        }),
        _ => Err(Error::new(format!("There is no measure called {measure}."))),
    }
}

/// The equilibrium's stability over the whole slider of the model's first delay.
async fn sweep_delay(study: &Study, point: &Equilibrium) -> Result<Option<Sweep>, Error> {
    let parameter = *delay_parameters(study.model()).first().ok_or_else(|| Error::new("This model has no delay."))?;
    let [_, longest] = Setting::Parameter(parameter).range(study);
    Ok(DelayBranch::new(study.dynamics()?, parameter, &point.state).sweep(longest).await)
}

/// Expressions in the coefficients of the characteristic equation, and the first critical `delay` with its `omega`.
async fn of_first_crossing(study: &Study, point: &Equilibrium, of: &[&str]) -> Result<Value, Error> {
    let coefficients = planar_coefficients(study.model(), &point.linear).into_iter().flatten();
    let mut values: Vec<(String, f64)> =
        ["l", "m", "n", "f", "g"].map(String::from).into_iter().zip(coefficients).collect();

    let sweep = sweep_delay(study, point).await?;
    if let Some(first) = sweep.as_ref().and_then(|sweep| sweep.crossings.first()) {
        values.push(("delay".into(), first.delay));
        values.push(("omega".into(), first.omega));
    }
    evaluate(of, &values).map(Value::Numbers)
}

/// With nothing in `of`, who lives there.
async fn of_economics(study: &Study, at: &str, of: &[&str]) -> Result<Value, Error> {
    let refusal = |why| Error::new(economics::lack(study.model(), why, "result"));
    let mut fishery = study.fishery().map_err(refusal)?;
    let optima = Optima::of(&fishery, study.discount(), false).await;
    let position = match at {
        "msy" => optima.msy.map(|found| found.point),
        "mey" => optima.mey.map(|found| found.point),
        "open access" => optima.open_access.map(|found| found.point),
        _ => optima.optimal.map(|optimum| optimum.point),
    };
    let position = position.map_err(refusal)?;
    if of.is_empty() {
        return words(&inhabitants(&fishery.model, &position.state));
    }
    for (&index, &effort) in fishery.fleets.iter().zip(&position.efforts) {
        fishery.setup.parameters[index] = effort;
    }
    evaluate(of, &named(&fishery.model, &fishery.setup, &position.state)).map(Value::Numbers)
}

/// `of` is a parameter and an expression. Gives where in the slider's range that is lost, or largest, at equilibrium.
fn of_parameter(study: &Study, measure: &str, of: &[&str]) -> Result<Value, Error> {
    let model = study.model();
    let (parameter, _) = Role::Parameter.find(study.model(), of[0])?;
    let [low, high] = Setting::Parameter(parameter).range(study);
    let mut tracker = Tracker::new(study.dynamics()?);
    let mut height = |value: f64| {
        tracker.set(parameter, value);
        let rest = tracker.uninvadable(false).into_iter().find(|rest| rest.stable);
        rest.and_then(|rest| evaluate(&of[1..], &named(model, &tracker.dynamics.setup, &rest.state)).ok())
            .map_or(0.0, |values| values[0])
    };
    let found = if measure == "lost at" {
        bisect(low, high, BISECTIONS, |value| height(value) > 0.0)
    } else {
        golden_section(low, high, GOLDEN_SECTIONS, height)
    };
    Ok(Value::Numbers(vec![found]))
}

async fn of_run(study: &Study, measure: &str, of: &[&str]) -> Result<Value, Error> {
    let variable = || Role::Variable.find(study.model(), of.first().unwrap_or(&"")).map(|(index, _)| index);
    match measure {
        "peak" => {
            let run = sample_run(study, Options::default()).await;
            let (_, highest) = extent(&run.samples.series[variable()?]);
            Ok(Value::Numbers(vec![to_figures(highest, CLOSE)]))
        }
        "bounded" => words(if is_bounded(study).await { "bounded" } else { "not shown" }),
        _ => match study.simulator().limit_set_with_attraction(&study.setup).await {
            LimitSet::Cycle(cycle) if measure == "cycle" => Ok(Value::Numbers(
                <[f64; 2]>::from(cycle.ranges[variable()?]).map(|end| to_figures(end, USUAL)).to_vec(),
            )),
            LimitSet::Cycle(_) => words("a bounded cycle"),
            LimitSet::Equilibrium(_) => words("settles"),
            _ => words("undecided"),
        },
    }
}

/// Whether the run comes back when each variable in turn, and then all, start far too high.
async fn is_bounded(study: &Study) -> bool {
    let usual = &study.setup.initial;
    for raised in 0..=usual.len() {
        let is_raised = |i: usize| raised == i || raised == usual.len();
        let start = (0..usual.len()).map(|i| usual[i] * if is_raised(i) { FAR_START } else { 1.0 }).collect();
        let mut far = study.started_at(start);
        far.setup.time[1] += EXTRA_SPANS * study.setup.span();

        let samples = sample_run(&far, Options::default()).await.samples;
        let has_ended = samples.t.last() == Some(&far.setup.time[1]);
        let has_returned = |(values, usual): (&Vec<f64>, &f64)| values[values.len() - 1] < RETURNED * usual;
        if !(has_ended && samples.series.iter().zip(usual).all(has_returned)) {
            return false;
        }
    }
    true
}
