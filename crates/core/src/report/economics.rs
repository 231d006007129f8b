//! The sentences of the Harvest view: the reference points, what fishing wipes out, and why a result does not exist.

use super::equilibria::variables;
use super::noun::Noun;
use super::precision::{CLOSE, ROUGH, between, to_tell_apart};
use super::seasons::lap;
use super::stocks::{each_named, named};
use crate::analysis::economics::curve::Curve;
use crate::analysis::economics::earnings::{CatchCycle, Earnings};
use crate::analysis::economics::optima::{Optima, ReferencePoint};
use crate::analysis::economics::path::MOST_PATH_VARIABLES;
use crate::analysis::economics::path::{BestPath, MOST_PAST_STEPS};
use crate::analysis::economics::{Fishery, Goal, Lack, OperatingPoint, Optimum, efforts};
use crate::language::Model;
use crate::text::{capitalised, figures, list, moment, rounded, trimmed};

/// A catch above this fraction of the largest would be written as 100% of it.
const NEARLY_ALL: f64 = 0.995;
/// The most thresholds that one sentence gives.
const MOST_THRESHOLDS: usize = 4;

pub fn effort_symbol(model: &Model, fleet: usize) -> String {
    model.name(efforts(model)[fleet]).plain()
}

/// `what` is the quantity sought: `catch` or `rent`.
pub fn lack(model: &Model, lack: Lack, what: &str) -> String {
    let effort = |fleet: usize| effort_symbol(model, fleet);
    match lack {
        Lack::NoHarvest => {
            "This model has no harvest. Declare one with a line such as harvest q*E*x: effort E, price p, cost c."
                .into()
        }
        Lack::Jumps => "The best path is not computed for a model with events.".into(),
        Lack::FormulaEffort(fleet) => format!(
            "The effort {} is a formula, so it cannot be set freely. Name a parameter as the harvest's effort.",
            effort(fleet)
        ),
        Lack::IdleEffort(fleet) => format!(
            "The effort {} is in none of the equations, so the catch takes nothing from any stock. Subtract the catch from a rate.",
            effort(fleet)
        ),
        Lack::TooLarge => "Economics are limited to 6 fleets. Harvests that share an effort count as one fleet.".into(),
        Lack::NoEquilibria(obstacle) => obstacle.words().into(),
        Lack::NoCycles(obstacle) => obstacle.words().into(),
        Lack::UnclearCatch => {
            "It is not clear whether a harvest line's catch is taken all the time or at an event. Add the catch to a running total, as in every 1: x = x - C, landed = landed + C, and write harvest landed."
                .into()
        }
        Lack::Periodic => "With seasons or regular events there is no steady state to be the discounted optimum.".into(),
        Lack::SeveralPeriodicFleets => "With seasons or regular events, open access is found for one fleet only.".into(),
        Lack::NoStableCycle => "No effort gives a catch on a stable cycle of one period.".into(),
        Lack::NoCycleBreaksEven => {
            "There is no stable cycle of one period on which the fleet breaks even: it still pays where the last of them ends.".into()
        }
        Lack::Unfinished => "Following this model's cycles over all efforts takes more steps than its budget allows.".into(),
        Lack::MovingPrices => {
            "A catch, price or cost changes with time or with a running total, so no equilibrium has a steady rent."
                .into()
        }
        Lack::Continuum => {
            "This model has a whole line of equilibria, so the catch depends on the start as well as on the effort."
                .into()
        }
        Lack::NothingStable => "No effort gives a stable equilibrium with a catch.".into(),
        Lack::Unbounded(fleet) => format!("The {what} has no maximum: it keeps rising with {}.", effort(fleet)),
        Lack::Pole(fleet) => format!(
            "The {what} has no maximum: it grows without limit as {} nears a level at which a price or a catch divides by zero.",
            effort(fleet)
        ),
        Lack::FreeEffort(fleet) => {
            format!("The effort {} costs nothing, so it has no open-access level.", effort(fleet))
        }
        Lack::NoBreakEven => {
            "There is no stable equilibrium at which each fleet breaks even or would lose money by fishing.".into()
        }
        Lack::LostAt(0.0) => {
            "The best rent lies at an edge or a kink, where Pontryagin's conditions have no steady solution.".into()
        }
        Lack::LostAt(rate) => {
            format!("The steady state that starts at MEY ends at a discount rate of {}.", rounded(rate))
        }
        Lack::Undiscounted => {
            "With no discount, rent for ever has no finite value. Give a discount rate above zero.".into()
        }
        Lack::Delayed => {
            "The best path is not computed for a model with a delay, where today's effort also acts through the past."
                .into()
        }
        Lack::LongLags => {
            format!("The best path is not computed where the lags add up to more than {MOST_PAST_STEPS} steps.")
        }
        Lack::StartsBelow(i) => {
            format!("{} starts below its floor. Lower the floor or raise the start.", model.variables[i].name.plain())
        }
        Lack::FallsBelow(i) => format!(
            "No effort within the bounds was found that keeps {} above the floor.",
            Noun::variable(model, i).the()
        ),
        Lack::TooManyVariables => format!("The best path is found for up to {MOST_PATH_VARIABLES} variables."),
        Lack::Unsolvable => "The run stops early under these efforts, so it has no present value.".into(),
    }
}

/// `E = 80,000`, or `E₁ = 3 and E₂ = 4`.
pub fn at_efforts(model: &Model, efforts: &[f64]) -> String {
    let pairs = efforts
        .iter()
        .enumerate()
        .map(|(fleet, &effort)| format!("{}\u{a0}=\u{a0}{}", effort_symbol(model, fleet), trimmed(effort, CLOSE)));
    list(&pairs.collect::<Vec<_>>(), "and")
}

/// `, wipes out the birds`, for those that live where nobody fishes.
fn losses(model: &Model, optima: &Optima, position: &OperatingPoint) -> Option<String> {
    let (variables, unfished) = (variables(model), optima.unfished.as_ref()?);
    let is_lost = |&k: &usize| variables[k].population && position.state[k] == 0.0 && unfished[k] > 0.0;
    let lost = each_named(model, &(0..variables.len()).filter(is_lost).collect::<Vec<_>>());
    (!lost.is_empty()).then(|| format!("wipes out {}", list(&lost, "and")))
}

/// What to beware of in these results, with each point made once.
pub fn cautions(results: &[(&str, &ReferencePoint)]) -> Vec<String> {
    let those = |has: fn(&ReferencePoint) -> bool, joint: &str| {
        let names: Vec<&str> = results.iter().filter(|(_, found)| has(found)).map(|(name, _)| *name).collect();
        (!names.is_empty()).then(|| list(&names, joint))
    };
    let state = if results.iter().any(|(_, found)| found.is_a_cycle) { "cycle" } else { "equilibrium" };
    let at_limit = those(|found| found.at_stability_limit, "and").map(|names| format!("At {names}, stability is at its very edge: with slightly different fishing that {state} is gone or unstable."));
    let start = those(|found| found.depends_on_start, "or")
        .map(|names| format!("Whether a run reaches {names} depends on its start."));
    let tie = those(|found| found.is_tied, "and")
        .map(|names| format!("Other efforts reach {names} too, so these are only one way."));
    let all = those(|found| found.takes_all, "and")
        .map(|names| format!("At {names}, all that can be fished is caught in every step."));
    at_limit.into_iter().chain(all).chain(start).chain(tie).collect()
}

/// What the results for a fishery with seasons or regular events are.
pub fn means(model: &Model, period: f64) -> String {
    let over = match lap(model, period) {
        "year" => "a year".to_owned(),
        _ => format!("a period of {}", trimmed(period, CLOSE)),
    };
    let unit = if model.is_stepped { "step" } else { "unit of time" };
    format!(
        "This fishery never comes to rest, so its catch, rent and stocks are means over {over}, once every such period is alike. Catch and rent are for each {unit}."
    )
}

/// MSY, MEY and open access, and what to beware of in them.
pub fn trade_off(fishery: &Fishery, optima: &Optima) -> String {
    let mut sentences = [largest_catch, largest_rent, open_access].map(|tell| tell(fishery, optima)).to_vec();
    sentences.dedup();
    let all = [("MSY", &optima.msy), ("MEY", &optima.mey), ("open access", &optima.open_access)];
    let fished: Vec<_> = all
        .into_iter()
        .filter_map(|(name, found)| Some((name, found.as_ref().ok().filter(|found| found.point.total().catch > 0.0)?)))
        .collect();
    [sentences, cautions(&fished)].concat().join(" ")
}

fn largest_catch(fishery: &Fishery, optima: &Optima) -> String {
    let model = &fishery.model;
    let found = match &optima.msy {
        Ok(found) if found.point.total().catch <= 0.0 => return "No effort gives a lasting catch.".into(),
        Ok(found) => found,
        Err(why) => return lack(model, *why, "catch"),
    };
    let position = &found.point;
    let catch = trimmed(found.point.total().catch, CLOSE);
    match losses(model, optima, position) {
        Some(losses) => {
            format!("The largest catch, {catch}, {losses}. It needs {}.", at_efforts(model, &position.efforts))
        }
        None => format!("The largest catch, {catch}, needs {}.", at_efforts(model, &position.efforts)),
    }
}

fn largest_rent(fishery: &Fishery, optima: &Optima) -> String {
    let model = &fishery.model;
    match &optima.mey {
        Ok(found) if found.point.total().rent() <= 0.0 => {
            "Fishing never pays here: the best effort is none.".to_owned()
        }
        Ok(found) => {
            let position = &found.point;
            let total = found.point.total();
            let share = optima
                .msy
                .as_ref()
                .ok()
                .map(|msy| total.catch / msy.point.total().catch)
                .filter(|share| *share < NEARLY_ALL);
            let share =
                share.map(|share| format!(", with {:.0}% of the largest catch", 100.0 * share)).unwrap_or_default();
            let losses = losses(model, optima, position).map(|losses| format!(", and {losses}")).unwrap_or_default();
            format!(
                "The largest rent, {}, comes at {}{share}{losses}.",
                trimmed(total.rent(), CLOSE),
                at_efforts(model, &position.efforts)
            )
        }
        Err(why) => lack(model, *why, "rent"),
    }
}

/// Who fishes and who stays in port.
fn open_access(fishery: &Fishery, optima: &Optima) -> String {
    let model = &fishery.model;
    let found = match &optima.open_access {
        Ok(found) => found,
        Err(why) => return lack(model, *why, "rent"),
    };
    let efforts = &found.point.efforts;
    let fleets = |fishing: bool| -> Vec<String> {
        let those = (0..efforts.len()).filter(|&fleet| (efforts[fleet] > 0.0) == fishing);
        those
            .map(|fleet| {
                effort_symbol(model, fleet)
                    + &if fishing { format!("\u{a0}=\u{a0}{}", trimmed(efforts[fleet], CLOSE)) } else { String::new() }
            })
            .collect()
    };
    let fishing = fleets(true);
    let idle = fleets(false);
    match idle.as_slice() {
        // Boats may still profit on a cycle.
        _ if fishing.is_empty() && optima.msy.is_err() => {
            "So open access has no steady level with boats at sea.".to_owned()
        }
        _ if fishing.is_empty() => "Under open access every boat stays in port, since it would lose money.".to_owned(),
        idle => {
            let losses =
                losses(model, optima, &found.point).map(|losses| format!(", which {losses}")).unwrap_or_default();
            let port = match idle {
                [] => String::new(),
                [one] => format!(" The fleet {one} stays in port, since it would lose money."),
                _ => format!(" The fleets {} stay in port, since they would lose money.", list(idle, "and")),
            };
            format!("Under open access no rent is left, at {}{losses}.{port}", list(&fishing, "and"))
        }
    }
}

/// The efforts at which populations are lost and return along a curve.
pub fn thresholds(fishery: &Fishery, curve: &Curve) -> String {
    let effort = effort_symbol(&fishery.model, curve.fleet);
    let mut clauses = Vec::new();
    for group in curve.thresholds.chunk_by(|a, b| a.effort == b.effort && a.lost == b.lost).take(MOST_THRESHOLDS) {
        let nouns = named(&fishery.model, &group.iter().map(|threshold| threshold.variable).collect::<Vec<_>>());
        let who: Vec<String> = nouns.iter().map(Noun::the).collect();
        let [one, many] = if group[0].lost { ["is lost", "are lost"] } else { ["can live", "can live"] };
        let does = if who.len() == 1 { nouns[0].does(one, many) } else { format!("{} {many}", list(&who, "and")) };
        clauses.push(format!("past {effort}\u{a0}=\u{a0}{} {does}", trimmed(group[0].effort, CLOSE)));
    }
    if let Some(limit) = curve.limit {
        let limit = trimmed(limit, CLOSE);
        clauses.push(format!("past {effort}\u{a0}=\u{a0}{limit} the equations would take more than there is"));
    }
    match clauses.is_empty() {
        true => format!("No population is lost up to {effort}\u{a0}=\u{a0}{}.", trimmed(curve.to, CLOSE)),
        false => capitalised(&clauses.join("; ")) + ".",
    }
}

/// The best that one fleet can do along a curve, to the curve's own precision.
pub fn along(fishery: &Fishery, curve: &Curve) -> String {
    let place = |goal: Goal| {
        let stable = curve.branches.iter().flatten().filter(|position| position.stable);
        let best = stable.rev().max_by(|a, b| a.total().of(goal).total_cmp(&b.total().of(goal)))?.efforts[curve.fleet];
        Some(format!(
            "{} {}\u{a0}=\u{a0}{}",
            if best >= curve.to { "at the end," } else { "near" },
            effort_symbol(&fishery.model, curve.fleet),
            trimmed(best, ROUGH)
        ))
    };
    match place(Goal::Catch).zip(place(Goal::Rent)) {
        Some((catch, rent)) => format!(
            "With the other effort as it is now, the total catch is largest {catch}, and the total rent {rent}."
        ),
        None => "No effort in this range gives a stable equilibrium.".into(),
    }
}

/// The best steady state under discounting, and the taxes that would lead open access to it.
pub fn optimal(fishery: &Fishery, optima: &Optima) -> String {
    let model = &fishery.model;
    let Optimum { discount, point: position, taxes, .. } = match &optima.optimal {
        Ok(optimum) => optimum,
        Err(why) => return lack(model, *why, "rent"),
    };
    let start = format!("At a discount rate of {}", trimmed(*discount, CLOSE));
    let mut text = match (position.total().catch > 0.0, losses(model, optima, position)) {
        (false, Some(losses)) => return format!("{start} the best policy takes all that it can, and {losses}."),
        (false, None) => return format!("{start} it is best not to fish."),
        (true, losses) => format!(
            "{start} the best steady state is at {}, with a rent of {}{}.",
            at_efforts(model, &position.efforts),
            trimmed(position.total().rent(), CLOSE),
            losses.map(|losses| format!("; it {losses}")).unwrap_or_default()
        ),
    };
    let tax = |(fleet, tax): (usize, &Option<f64>)| {
        let tax = (*tax)?;
        let whose = if taxes.len() > 1 { format!(" by {}", effort_symbol(model, fleet)) } else { String::new() };
        Some(format!(
            "a {} of {} on each unit caught{whose}",
            if tax < 0.0 { "subsidy" } else { "tax" },
            rounded(tax.abs())
        ))
    };
    let taxes: Vec<String> = taxes.iter().enumerate().filter_map(tax).collect();
    if !taxes.is_empty() {
        text += &format!(" With {}, open access would break even there.", list(&taxes, "and"));
    }
    if !position.stable {
        text += " Under constant effort that state is not stable, so holding it needs effort that responds.";
    }
    text
}

/// What the present run earns. `swing` is its catch on a cycle, if it ends on one.
pub fn earnings(earnings: &Earnings, swing: Option<&CatchCycle>, discount: f64, span: f64) -> String {
    let (Some(&t), Some(&rent)) = (earnings.t.last(), earnings.rent.last()) else { return String::new() };
    let spread =
        if earnings.has_pulses { "Each pulse of catch is drawn spread over the time that follows it. " } else { "" };
    let first = match swing {
        Some(swing) if to_tell_apart(swing.low, swing.high).is_none_or(|count| count > CLOSE) => format!(
            "The run goes round a cycle, on which the mean catch is {} and the mean rent {}.",
            rounded(swing.mean),
            rounded(swing.mean_rent)
        ),
        Some(swing) => format!(
            "The run goes round a cycle, on which the catch swings between {} with a mean of {}, and the mean rent is {}.",
            between(swing.low, swing.high),
            rounded(swing.mean),
            rounded(swing.mean_rent)
        ),
        None if rent.is_nan() => {
            format!("At t\u{a0}=\u{a0}{} the formula for the catch or its price has no value.", moment(t, span))
        }
        None => format!("At t\u{a0}=\u{a0}{} the rent is {}.", moment(t, span), rounded(rent)),
    };
    format!(
        "{spread}{first} Discounted at {}, the rent up to t\u{a0}=\u{a0}{} is worth {} at the start.",
        trimmed(discount, CLOSE),
        moment(t, span),
        rounded(earnings.present_value)
    )
}

pub fn best_path(fishery: &Fishery, path: &BestPath) -> String {
    let against = path.constant.as_ref().map(|constant| {
        format!(
            ", against {} for keeping {}",
            figures(constant.present_value, CLOSE),
            at_efforts(&fishery.model, &fishery.present_efforts())
        )
    });
    let caveat =
        if path.converged { "" } else { " The search had not come to rest, so a slightly better path may exist." };
    format!(
        "The best path found is worth {} today{}.{caveat}",
        figures(path.best.present_value, CLOSE),
        against.unwrap_or_default()
    )
}
