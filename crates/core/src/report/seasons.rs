//! The sentences for a model whose cycles last a whole number of its periods: what a run comes to, its map over a period,
//! and how its cycles change with a parameter.

use super::equilibria::variables;
use super::explore::extinction;
use super::noun::{Noun, sentence};
use super::precision::{CLOSE, between, point};
use crate::analysis::bifurcation::orbit_diagram::Pattern;
use crate::analysis::bifurcation::{Bifurcation, Kind, ParameterRange};
use crate::analysis::cycles::branches::{Families, Family};
use crate::analysis::cycles::rhythm::{MapGraph, Rhythm};
use crate::analysis::stability::Stability;
use crate::language::Model;
use crate::scenario::swept_name;
use crate::text::{capitalised, list, moment, rounded, trimmed};

/// The most variables, cycles or bifurcations that one sentence gives.
const MOST_TOLD: usize = 4;
/// A variable whose range is below this share of its size is constant but for the solver's error.
const LEAST_SWING: f64 = 1e-6;
/// The cycles on each side of a bifurcation are looked at this share of the parameter's range away.
const SIDE_STEP: f64 = 1e-4;

/// What one period of the forcing is called. It is a year if it is 1 in a model whose comments speak of years.
pub fn lap(model: &Model, period: f64) -> &'static str {
    let is_in_years = model.symbols().any(|symbol| model.description(symbol).contains("year"));
    if is_in_years && (period - 1.0).abs() < LEAST_SWING { "year" } else { "period" }
}

/// `yearly cycle`, `cycle of 2 years`, `cycle of 4 steps`.
fn cycle(model: &Model, forcing: Option<f64>, laps: usize) -> String {
    match (forcing.map(|period| lap(model, period)), laps) {
        (Some("year"), 1) => "yearly cycle".into(),
        (Some(_), 1) => "cycle of one period".into(),
        (lap, _) => format!("cycle of {laps} {}s", lap.unwrap_or("step")),
    }
}

fn calm(model: &Model) -> Option<String> {
    (!model.sources.is_empty()).then(|| "That is for the model without its noise.".to_owned())
}

pub fn slope_field(model: &Model, variable: usize) -> String {
    let jumps = if model.has_jumps() { ", between events" } else { "" };
    format!("The arrows show which way {} from each point{jumps}.", Noun::variable(model, variable).does("goes", "go"))
}

/// What a run comes to.
pub fn rhythm(model: &Model, Rhythm { period, pattern, until, ranges }: &Rhythm) -> String {
    let is_lost = |&&(i, [_, high]): &&(usize, [f64; 2])| model.variables[i].population && high == 0.0;
    let swings = ranges.iter().filter(|(_, [low, high])| high - low > LEAST_SWING * high.abs()).take(MOST_TOLD);
    let swings: Vec<String> = swings
        .map(|&(i, [low, high])| format!("{} between {}", Noun::variable(model, i).the(), between(low, high)))
        .collect();
    let lost: Vec<Noun> =
        ranges.iter().filter(is_lost).take(MOST_TOLD).map(|&(i, _)| Noun::variable(model, i)).collect();

    let with = if swings.is_empty() { String::new() } else { format!(", with {}", list(&swings, "and")) };
    let followed = format!("Followed to t\u{a0}=\u{a0}{}", moment(*until, *period));
    let settles = |laps: usize| {
        let length =
            if lap(model, *period) == "year" { String::new() } else { format!(" (of {})", trimmed(*period, CLOSE)) };
        format!("The run settles on a {}{length}{with}.", cycle(model, Some(*period), laps))
    };
    let ending = match *pattern {
        Pattern::Rest if ranges.iter().all(|range| is_lost(&range)) => None,
        Pattern::Rest if swings.is_empty() => {
            Some(format!("The run comes to rest at {}.", point(ranges.iter().map(|(_, [_, high])| *high))))
        }
        Pattern::Rest => Some(settles(1)),
        Pattern::Cycle(laps) => Some(settles(laps)),
        Pattern::Irregular => Some(format!(
            "{followed}, the run swings irregularly from one {} to the next{with}, and no short cycle repeats.",
            lap(model, *period)
        )),
        Pattern::None | Pattern::Unclear => Some(format!("{followed}, the run has not settled on a cycle.")),
    };
    let losses = match &lost[..] {
        [] => None,
        [only] => Some(sentence(&only.does("dies out", "die out"))),
        several => {
            Some(sentence(&format!("{} die out", list(&several.iter().map(Noun::the).collect::<Vec<_>>(), "and"))))
        }
    };
    losses.into_iter().chain(ending).chain(calm(model)).collect::<Vec<String>>().join(" ")
}

/// How to read the graph of the map over one period, which is called `lap`.
pub fn cobweb(model: &Model, map: &MapGraph, lap: &str) -> String {
    let crossings = map.cycles.iter().filter(|cycle| cycle.laps == 1).take(MOST_TOLD).map(|cycle| {
        let verdict = match cycle.stability() {
            Stability::Stable => "stable",
            Stability::Unstable => "unstable",
            Stability::Marginal => "undecided",
        };
        format!("{} ({verdict})", rounded(cycle.orbit.series[map.variable][0]))
    });
    let crossings: Vec<String> = crossings.collect();

    let after = if model.has_jumps() { ", just after any event then" } else { "" };
    let stock = Noun::variable(model, map.variable).the();
    let curve = format!("The curve takes {stock} from the start of one {lap} to the start of the next{after}.");
    let curve = [curve].into_iter().chain(calm(model)).collect::<Vec<String>>().join(" ");
    if crossings.is_empty() {
        return format!("{curve} No cycle was found that repeats in every {lap}.");
    }
    format!("{curve} Where it meets the diagonal, every {lap} is alike: at {}.", list(&crossings, "and"))
}

/// What happens at one bifurcation of a family of cycles.
pub fn change(
    model: &Model,
    found: &Families,
    family: &Family,
    range: ParameterRange,
    bifurcation: &Bifurcation,
) -> String {
    let at =
        format!("{}\u{a0}=\u{a0}{}", swept_name(model, range.parameter).plain(), trimmed(bifurcation.value, CLOSE));
    let own = cycle(model, found.forcing, family.laps);
    let Some(is_stable_above) = bifurcation.stable_above else {
        return format!("At {at} a {own} changes, but is not stable on either side.");
    };
    let [stable_side, unstable_side] = if is_stable_above { ["above", "below"] } else { ["below", "above"] };
    let step = range.width() * if is_stable_above { SIDE_STEP } else { -SIDE_STEP };

    capitalised(&match bifurcation.kind {
        Kind::Transcritical if bifurcation.invaders.is_empty() => {
            format!("at {at} two cycles cross and exchange their stability.")
        }
        Kind::Transcritical if family.laps == 1 => {
            format!("{stable_side} {at} {}.", extinction(model, &family.diagram, bifurcation, step))
        }
        Kind::Transcritical => {
            let variables = variables(model);
            let invaders: Vec<String> = bifurcation.invaders.iter().map(|&i| variables[i].noun.the()).collect();
            format!("{unstable_side} {at} {} can invade the {own}.", list(&invaders, "and"))
        }
        Kind::Fold if family.laps == 1 => {
            format!("there is a tipping point at {at}: {unstable_side} it, a stable {own} is gone.")
        }
        Kind::Fold => format!("a stable {own} is born at {at}, beside an unstable one, and lies {stable_side} it."),
        Kind::Flip => format!(
            "{unstable_side} {at} the {own} is unstable, and a {} branches off.",
            cycle(model, found.forcing, 2 * family.laps)
        ),
        Kind::Torus => {
            format!("{unstable_side} {at} the {own} is unstable, to slower swings that do not keep time with it.")
        }
        Kind::Pitchfork => {
            format!("{unstable_side} {at} the {own} is unstable, and two more branch off where that begins.")
        }
        _ => format!("{unstable_side} {at} the {own} is unstable or gone, from where the equations change form."),
    })
}

/// What the branches of cycles are, and where the stable ones change.
pub fn families(model: &Model, found: &Families, range: ParameterRange) -> Vec<String> {
    let all =
        found.families.iter().flat_map(|family| family.diagram.bifurcations.iter().map(move |point| (family, point)));
    let told = all.filter(|(_, point)| point.stable_above.is_some());
    let mut sentences: Vec<String> =
        told.clone().take(MOST_TOLD).map(|(family, point)| change(model, found, family, range, point)).collect();
    sentences.dedup();
    if told.count() > MOST_TOLD {
        sentences.push("The table has more.".into());
    }

    if let Some(period) = found.forcing {
        let points = || found.families.iter().flat_map(|family| &family.diagram.branches).flatten();
        if sentences.is_empty() {
            let has_stable = points().any(|point| point.stability == Stability::Stable);
            let finding =
                if has_stable { "No stable cycle changes its stability" } else { "No stable cycle was found" };
            sentences.push(format!("{finding} in this range."));
        }
        let after = if model.has_jumps() { ", just after any event then" } else { "" };
        let meaning = format!("The curves are cycles, each drawn at the start of a {}{after}.", lap(model, period));
        sentences.insert(0, meaning);
    }
    sentences.extend(left_out(found));
    sentences
}

pub fn left_out(found: &Families) -> Option<String> {
    if found.is_unfinished {
        return Some("The budget of steps ran out, so branches of cycles may be missing or cut short.".into());
    }
    let is_partial = found.families.iter().any(|family| family.diagram.partial);
    is_partial.then(|| "There are also whole families of cycles at one value, and those are not drawn.".into())
}
