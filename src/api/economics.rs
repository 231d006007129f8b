//! The `economics` call: its options and results, in which quantities go by name, and their translation to and from
//! the analyses, in which they go by index.

use super::{Error, Scenario};
use creel_core::analysis::economics::cyclic::MeanCurves;
use creel_core::analysis::economics::optima::{Optima, ReferencePoint};
use creel_core::analysis::economics::path::{BestPath, best_path};
use creel_core::analysis::economics::{Fishery, Lack, OperatingPoint, Optimum};
use creel_core::language::Model;
use creel_core::report::conserved::while_fishing;
use creel_core::report::cycle_branches::yields;
use creel_core::report::economics::{cautions, lack};
use creel_core::scenario::Study;
use creel_core::task;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// What is left out is taken from the scenario.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct EconomicsOptions {
    /// The discount rate, per unit of time. By default none.
    pub discount: Option<f64>,
    /// Whether to find the best effort over time too.
    pub path: bool,
    /// The least of each effort on that path. By default zero.
    pub min: BTreeMap<String, f64>,
    /// The most of each effort on that path. By default the end of its slider.
    pub max: BTreeMap<String, f64>,
    /// The least of each variable on that path.
    pub floor: BTreeMap<String, f64>,
}

impl EconomicsOptions {
    /// This discount rate, and no path.
    pub fn discounted(rate: f64) -> EconomicsOptions {
        EconomicsOptions { discount: Some(rate), ..EconomicsOptions::default() }
    }
}

/// What a fishery can earn. A result that does not exist has its reason in `reasons`.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Economics {
    /// The largest total catch at a stable equilibrium.
    pub msy: Option<Yield>,
    /// The largest rent at a stable equilibrium.
    pub mey: Option<Yield>,
    /// Each fleet breaks even, or stays in port.
    pub open_access: Option<Yield>,
    /// The steady state of the largest discounted rent.
    pub optimal: Option<Yield>,
    /// What a fishery with seasons or regular events has in place of equilibria.
    pub periodic: Option<PeriodicEconomics>,
    /// The stable cycle with the largest mean catch that was found along one fleet's effort, in a flow that nothing forces.
    pub cycle: Option<CycleYield>,
    /// The best effort over time, if it was asked for.
    pub path: Option<EffortPath>,
    /// By the result's name in JavaScript.
    pub reasons: BTreeMap<String, String>,
    /// Which totals are conserved, and what cycles yield, in words. The results are for the totals' starting values.
    pub notes: Vec<String>,
}

/// What a stable cycle earns in a unit of time, as a mean over its period.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct CycleYield {
    /// Each fleet's effort.
    pub effort: BTreeMap<String, f64>,
    /// The cycle's period.
    pub period: f64,
    /// The mean of each variable other than efforts and running totals.
    pub state: BTreeMap<String, f64>,
    /// The mean total catch.
    #[serde(rename = "yield")]
    pub catch: f64,
    /// The lowest catch on the way round.
    pub least_yield: f64,
    /// The highest.
    pub most_yield: f64,
    /// The mean rent.
    pub rent: f64,
    /// There is an `msy`, and this yields more.
    pub exceeds_msy: bool,
}

/// The results for the stable cycles of one period. Each state, catch and rent is a mean over that period.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct PeriodicEconomics {
    /// That of the seasons or events.
    pub period: f64,
    /// The largest mean catch.
    pub msy: Option<Yield>,
    /// The largest mean rent.
    pub mey: Option<Yield>,
    /// The fleet breaks even over a period, or stays in port.
    pub open_access: Option<Yield>,
}

/// Efforts, the equilibrium at them, and what it earns in a unit of time.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Yield {
    /// Each fleet's effort.
    pub effort: BTreeMap<String, f64>,
    /// Each variable other than efforts and running totals.
    pub state: BTreeMap<String, f64>,
    /// The total catch.
    #[serde(rename = "yield")]
    pub catch: f64,
    /// Revenue less cost.
    pub rent: f64,
    /// The populations that are absent.
    pub extinct: Vec<String>,
    /// What to beware of, in words.
    pub warnings: Vec<String>,
    /// For `optimal`: what one more unit of each variable is worth.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub shadow_prices: BTreeMap<String, f64>,
    /// For `optimal`: by effort, the tax on a unit of catch at which that fleet would break even there.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub tax: BTreeMap<String, f64>,
}

/// The best effort over the time span.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct EffortPath {
    /// A moment at which effort changes comes twice.
    pub t: Vec<f64>,
    /// Each effort at those moments.
    pub effort: BTreeMap<String, Vec<f64>>,
    /// Each variable other than efforts.
    pub values: BTreeMap<String, Vec<f64>>,
    /// The worth at the start of all rent, for ever.
    pub present_value: f64,
    /// The same, had the scenario's own efforts been kept up.
    pub constant_present_value: Option<f64>,
    /// No small change improves the path.
    pub converged: bool,
}

/// Finds MSY, MEY, open access and the optimal steady state, and if asked the best effort over time.
pub fn economics(scenario: &Scenario, options: &EconomicsOptions) -> Result<Economics, Error> {
    task::finish(economics_task(scenario, options))
}

/// [`economics`], pausing now and then.
pub async fn economics_task(scenario: &Scenario, options: &EconomicsOptions) -> Result<Economics, Error> {
    let mut scenario = scenario.study()?.scenario;
    scenario.discount = options.discount.or(scenario.discount);
    for (own, given) in
        [(&mut scenario.min, &options.min), (&mut scenario.max, &options.max), (&mut scenario.floor, &options.floor)]
    {
        own.extend(given.clone());
    }
    let study = scenario.study()?.without_rule();
    let discount = scenario.discount.unwrap_or(0.0);

    let fishery = study.fishery();
    let fishery = fishery.as_ref().map_err(|why| *why);
    let optima = match fishery {
        Ok(fishery) => Optima::of(fishery, discount, false).await,
        Err(Lack::NoHarvest) => return Err(Error::new(lack(study.model(), Lack::NoHarvest, ""))),
        Err(why) => Optima::lacking(why),
    };

    let mut reasons = Reasons { model: study.model(), by_key: BTreeMap::new() };
    let reference = |name: &str, found: Result<ReferencePoint, Lack>| -> Result<Yield, Lack> {
        let found = found?;
        Ok(Yield { warnings: cautions(&[(name, &found)]), ..described(fishery?, &found.point) })
    };
    let msy = reasons.keep("msy", reference("MSY", optima.msy));
    let mey = reasons.keep("mey", reference("MEY", optima.mey));
    let open_access = reasons.keep("openAccess", reference("open access", optima.open_access));
    let optimal = reasons.keep("optimal", optima.optimal.and_then(|optimum| Ok(described_optimum(fishery?, &optimum))));

    let mut periodic = None;
    if let (Some(period), Ok(fishery)) = (fishery.ok().and_then(Fishery::period), study.fishery()) {
        let means = Optima::of(&fishery.or_periodic(), discount, false).await;
        periodic = Some(PeriodicEconomics {
            period,
            msy: reasons.keep("periodic.msy", reference("MSY", means.msy)),
            mey: reasons.keep("periodic.mey", reference("MEY", means.mey)),
            open_access: reasons.keep("periodic.openAccess", reference("open access", means.open_access)),
        });
    }

    let mut path = None;
    if options.path || scenario.path {
        let found = match fishery {
            Ok(fishery) => {
                best_path(fishery, discount, &study.limits()).await.map(|best| described_path(fishery, best))
            }
            Err(why) => Err(why),
        };
        path = reasons.keep("path", found);
    }
    let mut notes: Vec<String> = while_fishing(&study)
        .into_iter()
        .chain(creel_core::report::chance::without_noise(study.model()))
        .chain(super::strategies::rule_note(&scenario))
        .collect();
    let mut cycle = None;
    if let Ok(fishery) = fishery {
        cycle = best_cycle(&study, fishery, msy.as_ref(), &mut notes).await;
    }
    Ok(Economics { msy, mey, open_access, optimal, periodic, cycle, path, reasons: reasons.by_key, notes })
}

/// Looks along the scenario's fleet, to the end of its slider or past MSY, and adds what it finds to the notes.
async fn best_cycle(
    study: &Study,
    fishery: &Fishery,
    msy: Option<&Yield>,
    notes: &mut Vec<String>,
) -> Option<CycleYield> {
    /// As a multiple of the effort at MSY.
    const PAST_MSY: f64 = 1.4;

    let (fleet, names) = (study.fleet(), effort_names(fishery));
    let mut efforts = fishery.present_efforts();
    let [_, slider_end] = study.effort_settings()[fleet].range(study);
    let to = slider_end.max(efforts[fleet]).max(msy.map_or(0.0, |msy| PAST_MSY * msy.effort[&names[fleet]]));
    let curves = MeanCurves::unforced(fishery, fleet, if to > 0.0 { to } else { 1.0 }).await.ok()?;
    notes.extend(yields(fishery, fleet, &curves, msy.map(|msy| msy.catch)));

    let best = curves.best?;
    efforts[fleet] = best.effort;
    Some(CycleYield {
        effort: names.into_iter().zip(efforts).collect(),
        period: best.period,
        state: state_names(fishery).into_iter().zip(best.stocks.iter().map(|stock| stock.mean)).collect(),
        catch: best.catch.mean,
        least_yield: best.catch.min,
        most_yield: best.catch.max,
        rent: best.rent.mean,
        exceeds_msy: msy.is_some_and(|msy| best.yields_more_than(msy.catch)),
    })
}

/// Why each missing result is missing, by its name in JavaScript.
struct Reasons<'a> {
    model: &'a Model,
    by_key: BTreeMap<String, String>,
}

impl Reasons<'_> {
    /// The result, or else `None` with its reason noted.
    fn keep<T>(&mut self, key: &str, result: Result<T, Lack>) -> Option<T> {
        if let Err(why) = &result {
            let sought = if key.ends_with("msy") { "catch" } else { "rent" };
            self.by_key.insert(key.to_owned(), lack(self.model, *why, sought));
        }
        result.ok()
    }
}

fn described_optimum(fishery: &Fishery, optimum: &Optimum) -> Yield {
    let known = |names: Vec<String>, values: &[Option<f64>]| {
        names.into_iter().zip(values).filter_map(|(name, value)| Some((name, (*value)?))).collect()
    };
    let mut warnings = Vec::new();
    if !optimum.point.stable {
        warnings.push("Under constant effort this state is not stable.".to_owned());
    }
    Yield {
        shadow_prices: known(state_names(fishery), &optimum.shadow_prices),
        tax: known(effort_names(fishery), &optimum.taxes),
        warnings,
        ..described(fishery, &optimum.point)
    }
}

fn effort_names(fishery: &Fishery) -> Vec<String> {
    fishery.fleets.iter().map(|&index| fishery.model.parameters[index].name.spelling.clone()).collect()
}

fn state_names(fishery: &Fishery) -> Vec<String> {
    fishery
        .model
        .variables
        .iter()
        .filter(|variable| !variable.running_total)
        .map(|variable| variable.name.spelling.clone())
        .collect()
}

fn described(fishery: &Fishery, position: &OperatingPoint) -> Yield {
    let state: BTreeMap<String, f64> = state_names(fishery).into_iter().zip(position.state.iter().copied()).collect();
    let populations = fishery
        .model
        .variables
        .iter()
        .filter(|variable| variable.population)
        .map(|variable| variable.name.spelling.clone());
    Yield {
        effort: effort_names(fishery).into_iter().zip(position.efforts.iter().copied()).collect(),
        extinct: populations.filter(|name| state.get(name) == Some(&0.0)).collect(),
        catch: position.total().catch,
        rent: position.total().rent(),
        state,
        ..Yield::default()
    }
}

fn described_path(fishery: &Fishery, BestPath { best, constant, converged }: BestPath) -> EffortPath {
    let efforts = effort_names(fishery);
    let names = fishery.model.variables.iter().map(|variable| variable.name.spelling.clone());
    EffortPath {
        t: best.t,
        values: names.zip(best.values).filter(|(name, _)| !efforts.contains(name)).collect(),
        effort: efforts.into_iter().zip(best.efforts).collect(),
        present_value: best.present_value,
        constant_present_value: constant.map(|constant| constant.present_value),
        converged,
    }
}
