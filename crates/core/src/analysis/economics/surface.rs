//! The sustained yield as a function of effort. A [`YieldSurface`] takes an effort for each fleet, and gives the
//! equilibria there with what each earns. Every search over efforts asks it.
//!
//! It follows the equilibria from the efforts that it was last asked about, so neighbouring efforts are quick.

use super::tapes::{SteadyTapes, read_account};
use super::{Account, Fishery, Goal, Lack};
use crate::analysis::dynamics::Dynamics;
use crate::analysis::tracker::{Tracker, Uninvadable, is_near};
use crate::expression::Evaluator;
use crate::numerics::bisect;
use serde::{Deserialize, Serialize};

/// A fleet's scale is looked for within this many powers of ten of 1, which covers any choice of units.
const SCALE_DECADES: f64 = 30.0;
/// With seasons it is looked for within this many of the end of its slider, since a run at a huge effort is long.
const DECADES_WITH_SEASONS: f64 = 4.0;
/// These bisections place a scale to within 4%.
const SCALE_BISECTIONS: usize = 12;
/// A value that differs from another by this share of the larger has doubled or halved.
const MARKED_CHANGE: f64 = 0.5;
/// A line of equilibria is looked for at this share of each scale: no round number, at which one could be an accident.
const ORDINARY_EFFORT: f64 = 0.37;
/// Two equilibria are different outcomes if some variable differs by this share of its size.
const DIFFERENT_STATE: f64 = 1e-2;

/// Efforts, an equilibrium at them, and what it earns.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct OperatingPoint {
    pub efforts: Vec<f64>,
    pub state: Vec<f64>,
    pub stable: bool,
    /// By fleet.
    pub accounts: Vec<Account>,
}

impl OperatingPoint {
    pub fn total(&self) -> Account {
        self.accounts.iter().fold(Account::default(), |sum, one| Account {
            catch: sum.catch + one.catch,
            revenue: sum.revenue + one.revenue,
            cost: sum.cost + one.cost,
        })
    }

    pub(super) fn has_catch(&self) -> bool {
        self.total().catch > 0.0
    }

    /// How many variables are not zero.
    pub(super) fn richness(&self) -> usize {
        self.state.iter().filter(|&&x| x != 0.0).count()
    }
}

/// The best of several for a goal.
pub fn best(points: impl IntoIterator<Item = OperatingPoint>, goal: Goal) -> Option<OperatingPoint> {
    points.into_iter().max_by(|a, b| a.total().of(goal).total_cmp(&b.total().of(goal)))
}

/// How hard to look for the equilibria at some efforts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Look {
    /// Follow those already known, and search only if one has gone missing.
    Follow,
    /// Search for all of them, which is far slower.
    Search,
}

impl Look {
    /// For step `k` of a sweep that searches once in each `period` steps.
    pub fn every(period: usize, k: usize) -> Look {
        if k.is_multiple_of(period) { Look::Search } else { Look::Follow }
    }
}

#[derive(Clone)]
pub struct YieldSurface<'a> {
    pub fishery: &'a Fishery,
    pub(super) tapes: &'a SteadyTapes,
    pub tracker: Tracker<'a>,
    accounts: Evaluator<f64>,
    margins: Evaluator<f64>,
    /// The last call of [`YieldSurface::points`] left out an equilibrium that is overdrawn.
    pub(super) met_overdrawn: bool,
    /// The equilibrium with most populations when nobody fishes, a stable one by preference.
    pub unfished: Option<Vec<f64>>,
    /// For each fleet, an effort that makes a marked difference.
    pub scales: Vec<f64>,
}

impl<'a> YieldSurface<'a> {
    pub fn new(fishery: &'a Fishery) -> Result<Self, Lack> {
        let tapes = fishery.tapes.as_ref().map_err(|lack| *lack)?;
        let tracker = Tracker::new(Dynamics::new(&tapes.equations, &fishery.setup));
        let accounts = Evaluator::new(&tapes.accounts, |input| fishery.setup.get(input));
        let margins = Evaluator::new(&tapes.margins, |input| fishery.setup.get(input));
        let mut surface = YieldSurface {
            fishery,
            tapes,
            tracker,
            accounts,
            margins,
            met_overdrawn: false,
            unfished: None,
            scales: Vec::new(),
        };

        let fleets = fishery.fleets.len();
        let unfished = surface.points(&vec![0.0; fleets], Look::Search);
        let richest = unfished.into_iter().max_by_key(|point| (point.richness(), point.stable));
        surface.unfished = richest.map(|point| point.state);
        surface.scales = (0..fleets).map(|fleet| surface.scale(fleet)).collect();

        let ordinary: Vec<f64> = surface.scales.iter().map(|scale| ORDINARY_EFFORT * scale).collect();
        surface.points(&ordinary, Look::Search);
        if surface.tracker.continuum { Err(Lack::Continuum) } else { Ok(surface) }
    }

    /// The effort at which some variable has doubled or halved, or else the present one.
    fn scale(&mut self, fleet: usize) -> f64 {
        let present = self.fishery.present_efforts()[fleet];
        let fallback = if present > 0.0 { present } else { 1.0 };
        let Some(unfished) = self.unfished.clone() else { return fallback };

        let mut efforts = vec![0.0; self.fishery.fleets.len()];
        let slider_end = self.fishery.model.parameters[self.fishery.fleets[fleet]].range.map(|[_, end]| end);
        let (middle, decades) = match self.tapes.period {
            Some(_) => (slider_end.filter(|&end| end > 0.0).unwrap_or(fallback).log10() - 1.0, DECADES_WITH_SEASONS),
            None => (0.0, SCALE_DECADES),
        };
        let power = bisect(middle - decades, middle + decades, SCALE_BISECTIONS, |power| {
            efforts[fleet] = 10f64.powf(power);
            self.set(&efforts);
            let mut state = unfished.clone();
            let is_alike = |(&now, &before): (&f64, &f64)| before == 0.0 || is_near(&[now], &[before], MARKED_CHANGE);
            self.tracker.solve_on_face(&mut state)
                && state.iter().zip(&unfished).all(is_alike)
                && !self.is_overdrawn(&efforts, &state)
        });

        // At an end of the range, every effort makes a marked difference, or none does.
        if (power - middle).abs() < decades - 1.0 { 10f64.powf(power) } else { fallback }
    }

    /// A result from this surface, unless the work that it was allowed ran out on the way.
    pub fn vouch_for<T>(&self, result: T) -> Result<T, Lack> {
        if self.tapes.period.as_ref().is_some_and(|accounts| accounts.is_spent()) {
            Err(Lack::Unfinished)
        } else {
            Ok(result)
        }
    }

    pub fn set(&mut self, efforts: &[f64]) {
        for (&index, &effort) in self.fishery.fleets.iter().zip(efforts) {
            self.tracker.set(index, effort);
        }
    }

    /// Whether a catch is taken here that is more than there is, or lies beyond a pole of the equations.
    pub fn is_overdrawn(&mut self, efforts: &[f64], state: &[f64]) -> bool {
        self.set(efforts);
        let margins = self.margins.call_with(state, &self.tracker.dynamics.setup.parameters);
        margins.outputs().any(|margin| margin < 0.0)
            && self.accounts(efforts, state).iter().any(|account| account.catch > 0.0)
    }

    /// The equilibria that cannot be invaded, are not overdrawn, and whose accounts are defined.
    pub fn points(&mut self, efforts: &[f64], look: Look) -> Vec<OperatingPoint> {
        self.set(efforts);
        self.met_overdrawn = false;
        let mut points = Vec::new();
        for Uninvadable { state, stable } in self.tracker.uninvadable(look == Look::Search) {
            if self.is_overdrawn(efforts, &state) {
                self.met_overdrawn = true;
                continue;
            }
            let accounts = self.accounts(efforts, &state);
            points.push(OperatingPoint { efforts: efforts.to_vec(), state, stable, accounts });
        }
        points.retain(|point| (point.total().catch + point.total().rent()).is_finite());
        points
    }

    /// A given equilibrium, with its stability judged. One that is overdrawn does not count as stable.
    pub fn point_at(&mut self, efforts: &[f64], state: Vec<f64>) -> OperatingPoint {
        self.set(efforts);
        let stable = self.tracker.if_uninvadable(state.clone()).is_some_and(|found| found.stable)
            && !self.is_overdrawn(efforts, &state);
        let accounts = self.accounts(efforts, &state);
        OperatingPoint { efforts: efforts.to_vec(), state, stable, accounts }
    }

    /// Each fleet's account at any state, whether or not it is an equilibrium.
    pub fn accounts(&mut self, efforts: &[f64], state: &[f64]) -> Vec<Account> {
        self.set(efforts);
        if let Some(accounts) = &self.tapes.period {
            return accounts.at(&self.tracker.dynamics.setup, state);
        }
        let held = self.tapes.held_accounts.at(&mut self.tracker, state);
        let values = match &held {
            Some(held) => held,
            None => self.accounts.call_with(state, &self.tracker.dynamics.setup.parameters),
        };
        let account = |fleet: usize| {
            // A catch such as E x/(E + x) is undefined with no boats and no fish. Adding 0 turns −0 into 0.
            let defined = |value: f64| if value.is_nan() && efforts[fleet] == 0.0 { 0.0 } else { value + 0.0 };
            let Account { catch, revenue, cost } = read_account(values, fleet);
            Account { catch: defined(catch), revenue: defined(revenue), cost: defined(cost) }
        };
        (0..efforts.len()).map(account).collect()
    }

    /// Whether a run at this point's efforts could also settle somewhere else.
    pub fn has_other_stable_state(&self, point: &OperatingPoint) -> bool {
        let sizes = self.sizes(&point.state);
        let differs = |other: &OperatingPoint| {
            (0..sizes.len()).any(|i| (other.state[i] - point.state[i]).abs() > DIFFERENT_STATE * sizes[i])
        };
        self.clone().points(&point.efforts, Look::Search).iter().any(|other| other.stable && differs(other))
    }

    /// A size at which each variable matters.
    pub fn sizes(&self, state: &[f64]) -> Vec<f64> {
        let size = |i: usize| {
            let unfished = self.unfished.as_ref().map_or(0.0, |unfished| unfished[i].abs());
            let size = state[i].abs().max(unfished);
            if size > 0.0 { size } else { self.tracker.dynamics.domains[i].scale }
        };
        (0..state.len()).map(size).collect()
    }
}
