//! The sentences of the Data view: estimates, what the data cannot tell, the misfit, a stock's status, and a projection.

use super::noun::Noun;
use super::precision::{CLOSE, FULL, ROUGH, USUAL};
use crate::analysis::fit::overlay::Overlay;
use crate::analysis::fit::projection::Projection;
use crate::analysis::fit::{Estimate, Fit};
use crate::language::Model;
use crate::scenario::Setting;
use crate::text::{figures, list, moment, rounded, trimmed};

/// The most pairs of confounded values that are warned of.
const MOST_PAIRS: usize = 4;
/// A log-normal misfit below this, about 65%, reads better as a percentage than as a factor.
const SMALL_LOG_MISFIT: f64 = 0.5;
/// With fewer steps between residuals than this, their signs show no pattern.
const FEWEST_STEPS: usize = 8;
/// The most variables whose future is put into words.
const MOST_PROJECTED: usize = 3;

/// Each estimate with its name, and then MSY if there is one.
pub fn named(model: &Model, free: &[Setting], fit: &Fit) -> impl Iterator<Item = (String, Estimate)> {
    free.iter()
        .map(|setting| setting.plain(model))
        .zip(fit.estimates.clone())
        .chain(fit.derived.map(|msy| ("MSY".into(), msy)))
}

pub fn interval(estimate: &Estimate) -> Option<String> {
    estimate.interval.map(|[low, high]| format!("{} to {}", figures(low, USUAL), figures(high, USUAL)))
}

pub fn estimates(model: &Model, free: &[Setting], fit: &Fit) -> String {
    let told = |(name, estimate): (String, Estimate)| {
        format!(
            "{name}\u{a0}=\u{a0}{} ({})",
            figures(estimate.value, USUAL),
            interval(&estimate).unwrap_or("not pinned down".into())
        )
    };
    format!("Fitted, with 95% intervals: {}.", list(&named(model, free, fit).map(told).collect::<Vec<_>>(), "and"))
}

pub fn warnings(model: &Model, free: &[Setting], fit: &Fit) -> Vec<String> {
    let name = |k: usize| free[k].plain(model);
    let pair = |&[a, b]: &[usize; 2]| {
        format!(
            "The data cannot tell {} and {} apart: a change in one is made up for by the other. Fix one of them from other knowledge.",
            name(a),
            name(b)
        )
    };
    let loose: Vec<String> = (0..free.len())
        .filter(|k| {
            fit.estimates[*k].interval.is_none()
                && !fit.floored.contains(k)
                && !fit.confounded.iter().flatten().any(|other| other == k)
        })
        .map(name)
        .collect();
    let loose = (!loose.is_empty())
        .then(|| format!("The data do not pin down {}: very different values fit about as well. If the curve is far from the points, move the sliders closer and fit again.", list(&loose, "or")));
    let floored = fit.floored.iter().map(|&k| format!("{} has run down to zero, and the data would fit better below. To allow that, give it a range with a negative end, such as [-1, 1].", name(k)));
    let untimed = match fit.untimed {
        0 => None,
        1 => Some("One row has no time, and was left out.".to_owned()),
        rows => Some(format!("{rows} rows have no time, and were left out.")),
    };
    floored.chain(fit.confounded.iter().take(MOST_PAIRS).map(pair)).chain(loose).chain(untimed).collect()
}

pub fn misfit(overlay: &Overlay) -> String {
    let usual = (overlay.sum_of_squares / overlay.count as f64).sqrt();
    let miss = match usual {
        _ if !overlay.lognormal => rounded(usual),
        ..SMALL_LOG_MISFIT => format!("{}%", trimmed(100.0 * usual.exp_m1(), ROUGH)),
        _ => format!("a factor of {}", trimmed(usual.exp(), ROUGH)),
    };
    let count = |count: usize| trimmed(count as f64, FULL);
    let missed = (overlay.missed > 0)
        .then(|| format!(" At {} more, the model has stopped or has no value to compare.", count(overlay.missed)));
    match overlay.count {
        0 => "The model has no value to compare with any of the data.".into(),
        _ => format!(
            "Over {} points the model misses by about {miss}, with a sum of squares of {}.{}",
            count(overlay.count),
            figures(overlay.sum_of_squares, CLOSE),
            missed.unwrap_or_default()
        ),
    }
}

/// Residuals that keep their sign for long are a pattern that the model lacks.
pub fn residuals(overlay: &Overlay) -> String {
    let pairs = || overlay.layers.iter().flat_map(|layer| layer.residuals.windows(2));
    let steps = pairs().count();
    let changes = pairs().filter(|pair| pair[0][1] * pair[1][1] < 0.0).count();
    match steps {
        _ if overlay.count > steps + overlay.layers.len() => {
            "Each residual is the data less the model. Of so many, a sample and the extremes are drawn.".into()
        }
        // Noise changes sign in half of the steps, and this is two standard deviations fewer.
        FEWEST_STEPS.. if (changes as f64) < steps as f64 / 2.0 - (steps as f64).sqrt() => format!(
            "The residuals change sign in only {changes} of {steps} steps: they have a pattern, which the model misses."
        ),
        _ => format!("The residuals change sign in {changes} of {steps} steps. Pure noise would do so in about half."),
    }
}

pub fn status(path: &[[f64; 3]]) -> String {
    let Some(&[t, stock, fishing]) = path.last() else {
        return "With these values there is no MSY to compare with.".into();
    };
    let when = moment(t, t - path[0][0]);
    format!(
        "With the present values, at t\u{a0}=\u{a0}{when} the stock is {} times that at MSY, and is fished {} times as hard.",
        trimmed(stock, ROUGH),
        trimmed(fishing, ROUGH)
    )
}

/// `With C = 100 from t = 2021 to 2031, the stock goes from 720 to 515.`
pub fn projection(model: &Model, projection: &Projection) -> String {
    let Projection { future: [from, end], values, samples } = projection;
    let when = |t: f64| moment(t, end - from);
    let first = projection.first_future();
    let Some(&reached) = samples.t[first..].last() else {
        return "The run stops before the last row, so there is nothing to project.".into();
    };

    let course = |variable: usize| {
        let noun = Noun::variable(model, variable);
        let future = &samples.series[variable][first..];
        let [before, after] = [future[0], future[future.len() - 1]].map(rounded);
        let last_alive = future.iter().rposition(|&size| size != 0.0);
        match last_alive {
            None => noun.does("stays at zero", "stay at zero"),
            Some(alive) if alive + 1 < future.len() && model.variables[variable].population => {
                let gone = when(samples.t[first + alive + 1]);
                format!("{} out by t\u{a0}=\u{a0}{gone}", noun.does("dies", "die"))
            }
            _ => format!("{} from {before} to {after}", noun.does("goes", "go")),
        }
    };
    let stocks = (0..model.variables.len()).filter(|&i| !model.variables[i].running_total);
    let courses: Vec<String> = stocks.take(MOST_PROJECTED).map(course).collect();

    let set = |&(parameter, value): &(usize, f64)| {
        format!("{}\u{a0}=\u{a0}{}", model.parameters[parameter].name.plain(), trimmed(value, CLOSE))
    };
    let lead = match values.iter().map(set).collect::<Vec<_>>().as_slice() {
        [] => "From".to_owned(),
        values => format!("With {} from", list(values, "and")),
    };
    let courses = if courses.is_empty() { "only running totals change".to_owned() } else { list(&courses, "and") };
    let stop = if reached < *end { " The run stops there." } else { "" };
    format!("{lead} t\u{a0}=\u{a0}{} to {}, {courses}.{stop}", when(*from), when(reached))
}
