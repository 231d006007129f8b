//! The lasting yield of a fishery with seasons or regular events: its means over one period.
//!
//! The fixed points of its [`PeriodMap`] take the place of equilibria, and a run once round each gives its accounts. So
//! the same surface, curves and search for a maximum serve it. Their states are those at the start of a period, until
//! [`PeriodAccounts::show_means`] makes them means for the reader.

use super::curve::Curve;
use super::cyclic::{MeanPoint, Swing};
use super::lattice::Lattice;
use super::maximum::{Among, maximum};
use super::optima::{Optima, ReferencePoint};
use super::surface::{Look, best};
use super::takings::{Takings, add_total};
use super::tapes::SteadyTapes;
use super::{Account, Fishery, Goal, Lack, OperatingPoint, YieldSurface};
use crate::analysis::cycles::forcing::Forcing;
use crate::analysis::cycles::period::Periods;
use crate::analysis::cycles::period_map::{Laps, PeriodMap, restartable};
use crate::analysis::extremes::extent;
use crate::expression::{Binary, Input, Node};
use crate::language::{Model, Setup, Symbol, Trigger};
use crate::numerics::bisect;
use crate::solve::System;
use std::sync::Arc;

/// A stock's range is read at about this many times.
const DRAWN_POINTS: usize = 100;
/// A maximum is polished by a parabola through efforts this share apart, at which its error and the solver's balance.
const PARABOLA_STEP: f64 = 3e-4;
/// The result is kept unless it loses more than this share, which is the solver's error.
const NO_LOSS: f64 = 1e-9;
/// These place open access to the solver's own error, and a rent below this share of the cost is then none.
const BISECTIONS: usize = 36;
const BREAK_EVEN: f64 = 1e-6;

/// Gives the accounts of a cycle.
#[derive(Debug)]
pub(super) struct PeriodAccounts {
    map: Arc<PeriodMap>,
    system: Arc<System>,
    /// For each fleet, the indices of the running totals of its catch, revenue and cost.
    totals: Vec<[usize; 3]>,
    /// For each variable that a reader is shown, its index and that of its integral.
    stocks: Vec<[usize; 2]>,
    /// The index of a total that counts the events that would take a population below zero. It is the last variable.
    overdrafts: usize,
}

impl Fishery {
    /// The period of its seasons or events, if they leave it with no equilibria.
    pub fn period(&self) -> Option<f64> {
        let is_steady = self.tapes.as_ref().is_ok_and(|tapes| tapes.period.is_none());
        Forcing::seasonal(&self.model, &self.setup).filter(|_| !is_steady).map(|forcing| forcing.period)
    }

    /// The same fishery, judged by its means over a period if it has one and has no equilibria.
    pub fn or_periodic(mut self) -> Fishery {
        if self.period().is_some() {
            self.tapes = PeriodAccounts::tapes(&self);
        }
        self
    }
}

impl PeriodAccounts {
    fn tapes(fishery: &Fishery) -> Result<SteadyTapes, Lack> {
        let map = PeriodMap::new(&fishery.model, &fishery.setup).map_err(Lack::NoCycles)?;
        let mut model = map.model.clone();
        let first = model.variables.len();

        let mut all = Vec::new();
        for &effort in &fishery.fleets {
            all.push(Takings::of(&mut model, Some(Symbol::Parameter(effort))).ok_or(Lack::UnclearCatch)?);
        }
        if !all.iter().all(|takings| repeat(&model, &map, takings)) {
            return Err(Lack::MovingPrices);
        }
        let totals = all.iter().map(|takings| takings.add_totals(&mut model)).collect();

        let mut stocks = Vec::new();
        for i in map.own_state() {
            let stock = model.graph.input(Input::State(i));
            stocks.push([i, add_total(&mut model, stock, [])]);
        }

        let zero = model.graph.constant(0.0);
        let mut shortfalls = Vec::new();
        for (index, event) in model.events.iter().enumerate() {
            let sets = event.assignments.iter().filter(|set| model.variables[set.variable].population);
            let least = sets.map(|set| set.value.node).reduce(|a, b| model.graph.binary(Binary::Min, a, b));
            shortfalls.extend(least.map(|least| (index, model.graph.binary(Binary::Less, least, zero))));
        }
        let overdrafts = add_total(&mut model, zero, shortfalls);

        let mut model = restartable(&model, first, |i| i >= first);
        model.formulas.clear();
        let equations = map.equations(1).map_err(Lack::NoCycles)?;
        let accounts = PeriodAccounts { system: System::new(&model, |_| false), map, totals, stocks, overdrafts };
        Ok(SteadyTapes::of_period(equations, accounts))
    }

    /// The work allowed has run out, and since then no cycle has been found.
    pub(super) fn is_spent(&self) -> bool {
        self.map.is_spent()
    }

    /// `None` if a stock runs out on the way, so that the harvest lines say more is caught than there is.
    fn run(&self, setup: &Setup, state: &[f64]) -> Option<(Laps, Vec<f64>)> {
        let further = vec![0.0; self.overdrafts + 1 - setup.initial.len()];
        let mut laps = self.map.run(&self.system, setup, state, &further, 1)?;
        let length = laps.run.end - laps.run.start;
        let means: Vec<f64> = laps.last().into_iter().map(|total| total / length).collect();
        let has_catch = self.totals.iter().any(|&[catch, ..]| means[catch] != 0.0);
        let runs_out = laps.has_extinction() || means[self.overdrafts] > 0.0;
        (!(runs_out && has_catch)).then_some((laps, means))
    }

    /// Each fleet's means over the cycle through this state, or NaN if it has none.
    pub(super) fn at(&self, setup: &Setup, state: &[f64]) -> Vec<Account> {
        let means = self.run(setup, state).map(|(_, means)| means);
        let account = |indices: &[usize; 3]| {
            let [catch, revenue, cost] = indices.map(|i| means.as_ref().map_or(f64::NAN, |means| means[i] + 0.0));
            Account { catch, revenue, cost }
        };
        self.totals.iter().map(account).collect()
    }

    /// Replaces a point's state by the mean of each variable that a reader is shown, and gives their ranges.
    fn show_means(&self, surface: &mut YieldSurface, point: &mut OperatingPoint) -> Vec<Swing> {
        surface.set(&point.efforts);
        let setup = &surface.tracker.dynamics.setup;
        let Some((mut laps, means)) = self.run(setup, &point.state) else {
            point.state = self.map.in_own_terms(setup, &point.state);
            return point.state.iter().copied().map(constant).collect();
        };
        point.state = self.stocks.iter().map(|&[_, integral]| means[integral]).collect();
        let drawn = laps.run.drawn(DRAWN_POINTS);
        let swing = |&[stock, integral]: &[usize; 2]| {
            let (min, max) = extent(&drawn.series[stock]);
            Swing { min, mean: means[integral], max }
        };
        self.stocks.iter().map(swing).collect()
    }

    /// Puts a curve in the reader's terms, with the range through which each stock swings.
    pub(super) fn show_curve(&self, surface: &mut YieldSurface, curve: &mut Curve) {
        for branch in &mut curve.branches {
            // Between pulses nothing is caught, so only the stocks have a range worth showing.
            let swing = |point: &mut OperatingPoint| {
                let total = point.total();
                let stocks = self.show_means(surface, point);
                let period =
                    self.map.forcing_at(&surface.tracker.dynamics.setup).map_or(f64::NAN, |forcing| forcing.period);
                let [catch, rent] = [total.catch, total.rent()].map(constant);
                MeanPoint { effort: point.efforts[curve.fleet], period, catch, rent, stocks }
            };
            let swings = branch.iter_mut().map(swing).collect();
            curve.swings.extend(branch[0].stable.then_some(swings));
        }
        curve.thresholds.retain_mut(|threshold| {
            self.map.own_place(threshold.variable).map(|own| threshold.variable = own).is_some()
        });
    }

    /// MSY, MEY and open access, as means over a period.
    pub(super) async fn optima(&self, surface: &mut YieldSurface<'_>) -> Optima {
        let lattice = Lattice::new(surface).await;
        let mut optima = Optima::lacking(Lack::Periodic);
        optima.msy = largest(surface, &lattice, Goal::Catch).await;
        optima.mey = largest(surface, &lattice, Goal::Rent).await;
        optima.open_access = open_access(surface, &lattice);

        for found in [&mut optima.msy, &mut optima.mey, &mut optima.open_access].into_iter().flatten() {
            found.is_a_cycle = true;
            found.depends_on_start |= surface.has_other_stable_state(&found.point);
            self.show_means(surface, &mut found.point);
        }
        if self.is_spent() {
            return Optima::lacking(Lack::Unfinished);
        }
        optima.unfished = surface.unfished.as_ref().map(|state| self.map.in_own_terms(&self.map.setup, state));
        optima
    }
}

fn constant(mean: f64) -> Swing {
    Swing { min: mean, mean, max: mean }
}

/// Whether these takings are the same in every period.
fn repeat(model: &Model, map: &PeriodMap, takings: &Takings) -> bool {
    let mut nodes: Vec<Node> = takings.rates.to_vec();
    nodes.extend(takings.pulses.iter().flat_map(|(_, parts)| parts));
    let is_a_total = |input: &Input| matches!(*input, Input::State(i) if model.is_a_total(i));

    let mut periods = Periods::new(model, &map.setup);
    let is_regular = |event: usize| match &model.events[event].trigger {
        Trigger::Every { period, .. } => {
            let own = map.setup.evaluate(model, &[period.node]);
            let common = Periods::new(model, &map.setup).common(&[], &[own[0], map.forcing.period]);
            common == Ok(Some(map.forcing.period))
        }
        _ => true,
    };
    takings.pulses.iter().all(|&(event, _)| is_regular(event))
        && !model.graph.inputs(&nodes).iter().any(is_a_total)
        && periods.repeat_after(&nodes, map.forcing.period).into_iter().all(|repeats| repeats)
}

fn best_stable(surface: &mut YieldSurface, efforts: &[f64], goal: Goal) -> Option<OperatingPoint> {
    best(surface.points(efforts, Look::Follow).into_iter().filter(|point| point.stable), goal)
}

/// A maximum is flat, so the search places it to only half of the solver's digits. A parabola along each effort gives more.
async fn largest(surface: &mut YieldSurface<'_>, lattice: &Lattice, goal: Goal) -> Result<ReferencePoint, Lack> {
    let found = maximum(surface, lattice, goal, Among::Stable).await;
    let found = found.map_err(|lack| if lack == Lack::NothingStable { Lack::NoStableCycle } else { lack })?;
    let mut point = found.point;
    for fleet in 0..point.efforts.len() {
        let value = point.total().of(goal);
        let mut moved = |share: f64| {
            let mut efforts = point.efforts.clone();
            efforts[fleet] *= 1.0 + share;
            best_stable(surface, &efforts, goal)
        };
        let [below, above] =
            [-1.0, 1.0].map(|side| moved(side * PARABOLA_STEP).map_or(f64::NAN, |at| at.total().of(goal)));
        let offset = (above - below) / (2.0 * (2.0 * value - above - below));
        let polished = (offset.abs() < 1.0).then(|| moved(offset * PARABOLA_STEP)).flatten();
        point = polished.filter(|polished| polished.total().of(goal) >= value - NO_LOSS * value.abs()).unwrap_or(point);
    }
    Ok(ReferencePoint {
        point,
        at_stability_limit: found.at_stability_limit,
        is_tied: found.is_tied,
        ..Default::default()
    })
}

/// The least effort of one fleet past which it loses money, unless it does so from the first boat.
fn open_access(surface: &mut YieldSurface, lattice: &Lattice) -> Result<ReferencePoint, Lack> {
    if surface.scales.len() > 1 {
        return Err(Lack::SeveralPeriodicFleets);
    }
    let stable = |points: &[OperatingPoint]| best(points.iter().filter(|point| point.stable).cloned(), Goal::Catch);
    let sites: Vec<Option<OperatingPoint>> = lattice.sites.iter().map(|site| stable(&site.points)).collect();
    let pays = |point: &Option<OperatingPoint>| point.as_ref().is_some_and(|point| point.total().rent() > 0.0);
    if sites.iter().flatten().any(|point| point.total().revenue > 0.0 && point.total().cost == 0.0) {
        return Err(Lack::FreeEffort(0));
    }

    let Some(first) = sites.iter().position(pays) else {
        return Ok(ReferencePoint { point: sites[0].clone().ok_or(Lack::NoCycleBreaksEven)?, ..Default::default() });
    };
    let loses = (first..sites.len()).find(|&k| !pays(&sites[k])).ok_or(Lack::NoCycleBreaksEven)?;
    let [low, high] = [loses - 1, loses].map(|k| lattice.sites[k].efforts[0]);

    // The surface follows cycles from where it last looked.
    surface.points(&[low], Look::Search);
    let effort = bisect(low, high, BISECTIONS, |effort| pays(&best_stable(surface, &[effort], Goal::Catch)));
    let mut point = best_stable(surface, &[effort], Goal::Catch).ok_or(Lack::NoCycleBreaksEven)?;

    // The rent may also end with a jump, where the stock collapses while fishing still pays.
    let account = &mut point.accounts[0];
    if account.rent().abs() > BREAK_EVEN * account.cost {
        return Err(Lack::NoCycleBreaksEven);
    }
    account.revenue = account.cost;
    Ok(ReferencePoint { point, ..Default::default() })
}
