//! The map that takes the state of a forced or a stepped model on by one period, computed by the ordinary solver.
//!
//! Its fixed points are the cycles of one period, and those of its nth iterate the cycles of n. Its derivatives come from
//! the `tangent` equations where those hold, and from differences of whole runs where they do not.

use super::cycle::Obstacle;
use super::forcing::Forcing;
use super::search::Search;
use super::tangent::with_tangent;
use crate::analysis::dynamics::computed::{Computed, ComputedMap};
use crate::analysis::dynamics::{Dynamics, Equations};
use crate::analysis::first_order::{with_past, without_lags};
use crate::analysis::law::Law;
use crate::analysis::roots::{self, Root, Roots};
use crate::expression::{Graph, Input, Node, Unary};
use crate::language::{Model, Setup, Trigger};
use crate::numerics::unit_vector;
use crate::solve::{EventKind, Options, Run, System, solve};
use crate::task;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The derivatives take a run for each variable, so the work grows as the square of their number.
const MOST_VARIABLES: usize = 40;
/// The operations allowed for one run, and for all the runs of one map together, which is some seconds.
const RUN_BUDGET: usize = 30_000_000;
const WHOLE_BUDGET: usize = 3_500_000_000;
/// What setting up a run counts as.
const WORK_PER_RUN: usize = 4000;

/// Continuation corrects to eleven figures, so the map has to be smooth to nearly as many.
const RTOL: f64 = 1e-10;
/// A run that only gives starts for Newton's method takes a sixth of the steps.
const ROUGH_RTOL: f64 = 1e-6;
/// Where most steps are implicit, their estimate of the error is so cautious that this multiple of a tolerance does as well.
const LOOSER_IF_STIFF: f64 = 100.0;
/// Differences lose four figures, and the error of a central one with this relative step is of the size that is left.
const DIFFERENCE_RTOL: f64 = 1e-12;
const DIFFERENCE_STEP: f64 = 1e-4;
/// An absent population's column comes from a trace of this share of its scale.
const TRACE: f64 = 1e-9;
/// What that leaves of a multiplier's error, by the tangent equations and by differences.
const TANGENT_ERROR: f64 = 1e-8;
const DIFFERENCE_ERROR: f64 = 1e-6;
/// A flow's period starts this share late, so that rounding cannot decide in which period a jump at its start falls.
const LATE: f64 = 1e-10;
/// Times that differ by this share are clear of the rounding within which the solver takes them for one moment.
pub(super) const SAME_MOMENT: f64 = 128.0 * f64::EPSILON;

#[derive(Debug)]
pub struct PeriodMap {
    /// The model without lags. Each earlier step that a lag read is a further variable, after the model's own.
    pub model: Model,
    pub setup: Setup,
    /// With the setup's own values.
    pub forcing: Forcing,
    /// How many of the variables are the model's own.
    pub own_variables: usize,
    plain: Arc<System>,
    tangent: Option<Arc<System>>,
    is_stiff: bool,
    /// The operations of one period from the setup's start.
    pub(super) usual_work: usize,
    work: AtomicUsize,
    /// The work past which it has no value.
    most_work: AtomicUsize,
    memory: Mutex<Memory>,
}

/// The latest results, which are often asked for again.
#[derive(Debug, Default)]
struct Memory {
    forcing: Option<(Vec<f64>, Option<Forcing>)>,
    next: Option<(Vec<f64>, Vec<f64>)>,
}

/// A run over some whole periods.
pub struct Laps {
    pub run: Run,
    /// What has to be added to its times to give the model's.
    pub offset: f64,
}

impl Laps {
    /// Every series at the end.
    pub fn last(&mut self) -> Vec<f64> {
        self.run.sample(&[self.run.end]).series.concat()
    }

    /// Whether a population was driven to zero, or held there.
    pub fn has_extinction(&self) -> bool {
        self.run.events.iter().any(|event| event.kind == EventKind::Extinct)
    }
}

impl PeriodMap {
    pub fn new(model: &Model, setup: &Setup) -> Result<Arc<PeriodMap>, Obstacle> {
        Forcing::of(model, setup)?;
        let own_variables = model.variables.len();
        let (model, setup) = first_order(model, setup)?;
        let forcing = Forcing::of(&model, &setup)?;
        if forcing.state.len() > MOST_VARIABLES {
            return Err(Obstacle::TooLarge);
        }

        let mut bare = restartable(&model, model.variables.len(), |_| false);
        bare.formulas.clear();
        let mut map = PeriodMap {
            plain: System::new(&bare, |_| false),
            tangent: with_tangent(bare, &forcing.state).map(|model| System::new(&model, |_| false)),
            model,
            setup,
            forcing,
            own_variables,
            is_stiff: false,
            usual_work: 0,
            work: AtomicUsize::new(0),
            most_work: AtomicUsize::new(WHOLE_BUDGET),
            memory: Mutex::default(),
        };

        let start: Vec<f64> = map.forcing.state.iter().map(|&i| map.setup.initial[i]).collect();
        let first = map.run(&map.plain, &map.setup, &start, &[], 1);
        map.is_stiff = first.is_some_and(|Laps { run, .. }| 2 * run.implicit_steps > run.steps());
        map.usual_work = map.work();
        Ok(Arc::new(map))
    }

    /// The equations whose equilibria are the fixed points of the map's iterate.
    pub fn equations(self: &Arc<Self>, laps: usize) -> Result<Equations, Obstacle> {
        let model = self.model.after_last_event();
        let graph = &mut model.graph.clone();

        // Each event's jumps join the rates with a weight of their own, so that a total has to hold under each.
        let weights: Vec<Input> = (0..model.events.len()).map(|k| Input::State(model.variables.len() + k)).collect();
        let mut changes = Vec::new();
        for &i in &self.forcing.state {
            let mut change = Law::of(&model).residual(graph, model.variables[i].rate.node, i);
            for (event, &weight) in model.events.iter().zip(&weights) {
                let Some(set) = event.assignments.iter().find(|set| set.variable == i) else { continue };
                let [weight, jump] = [graph.input(weight), Law::Map.residual(graph, set.value.node, i)];
                let weighted = graph.mul(weight, jump);
                change = graph.add(change, weighted);
            }
            changes.push(change);
        }

        let clocks = self.forcing.clocks.iter().map(|&(clock, _)| Input::State(clock));
        let drivers = clocks.chain(weights).chain([Input::Time]).collect();
        let computed = Computed { map: self.clone(), laps, changes, drivers };
        let mut equations =
            Equations::of_computed(&model, graph, &self.forcing.state, computed).map_err(|_| Obstacle::TooLarge)?;
        let mut once = self.model.events.iter().filter(|event| !event.recurs()).flat_map(|event| &event.assignments);
        equations.starts_set_totals = !once.any(|set| self.forcing.state.contains(&set.variable));
        Ok(equations)
    }

    /// The variables of a state as the reports have it: the model's own, with its clocks and without its running totals.
    pub fn own_state(&self) -> impl Iterator<Item = usize> {
        (0..self.own_variables).filter(|&i| !self.model.variables[i].running_total)
    }

    /// Where a place in the map's state lies among those.
    pub fn own_place(&self, place: usize) -> Option<usize> {
        self.own_state().position(|i| i == self.forcing.state[place])
    }

    /// One of the map's states as the reports have it.
    pub fn in_own_terms(&self, setup: &Setup, state: &[f64]) -> Vec<f64> {
        let mut values = self.forcing_at(setup).unwrap_or_else(|| self.forcing.clone()).clocks;
        values.extend(self.forcing.state.iter().copied().zip(state.iter().copied()));
        self.own_state().filter_map(|i| Some(values.iter().find(|value| value.0 == i)?.1)).collect()
    }

    /// The operations that its runs have taken so far.
    pub fn work(&self) -> usize {
        self.work.load(Ordering::Relaxed)
    }

    /// Once it is, the map has no value anywhere.
    pub fn is_spent(&self) -> bool {
        self.work() >= WHOLE_BUDGET
    }

    /// Does something during which the map has no value once it has taken this many more operations.
    pub(super) fn within<T>(&self, work: usize, action: impl FnOnce() -> T) -> T {
        self.most_work.store(self.work().saturating_add(work).min(WHOLE_BUDGET), Ordering::Relaxed);
        let result = action();
        self.most_work.store(WHOLE_BUDGET, Ordering::Relaxed);
        result
    }

    /// Whether nothing but a continuous rate or a fixed moment moves the state, so that a flow's map has no jumps.
    pub fn has_tangent(&self) -> bool {
        self.tangent.is_some()
    }

    fn memory(&self) -> MutexGuard<'_, Memory> {
        self.memory.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The forcing with other values, which may set its period.
    pub fn forcing_at(&self, setup: &Setup) -> Option<Forcing> {
        let values = |setup: &Setup| self.forcing.inputs.iter().map(|&input| setup.get(input)).collect::<Vec<f64>>();
        let key = values(setup);
        if key == values(&self.setup) {
            return Some(self.forcing.clone());
        }

        let known = &mut self.memory().forcing;
        known.take_if(|(earlier, _)| *earlier != key);
        let find = || Forcing::of(&self.model, setup).ok().filter(|forcing| forcing.state == self.forcing.state);
        known.get_or_insert_with(|| (key, find())).1.clone()
    }

    /// Runs a system that was made from a [`restartable`] copy of the model. `further` has the starts of any variables
    /// that the copy has gained. `None` if the run stops early.
    pub fn run(
        &self,
        system: &Arc<System>,
        setup: &Setup,
        state: &[f64],
        further: &[f64],
        laps: usize,
    ) -> Option<Laps> {
        self.run_to(RTOL, system, setup, [state, further], laps)
    }

    fn run_to(
        &self,
        rtol: f64,
        system: &Arc<System>,
        setup: &Setup,
        [state, further]: [&[f64]; 2],
        laps: usize,
    ) -> Option<Laps> {
        let is_allowed = |(&i, &x): (&usize, &f64)| x.is_finite() && (x >= 0.0 || !self.model.variables[i].population);
        let budget = self.most_work.load(Ordering::Relaxed).saturating_sub(self.work()).min(RUN_BUDGET);
        if budget == 0 || !self.forcing.state.iter().zip(state).all(is_allowed) {
            return None;
        }
        let forcing = self.forcing_at(setup)?;

        let mut initial = [&setup.initial, further].concat();
        for (&i, &x) in forcing.state.iter().zip(state) {
            initial[i] = x;
        }
        for &(clock, value) in &forcing.clocks {
            initial[clock] = value;
        }

        let mut start = forcing.start;
        if !self.model.is_stepped {
            // Every period is alike, and floats are finest in the first. Events keep their times, and so their order.
            start = if self.model.events.is_empty() { start.rem_euclid(forcing.period) } else { start };
            start += (LATE * forcing.period).max(SAME_MOMENT * start.abs());
        }
        let time = [start, start + laps as f64 * forcing.period];
        let parameters = [&setup.parameters[..], &setup.initial, &setup.time[..1]].concat();

        let rtol = if self.is_stiff && rtol <= RTOL { LOOSER_IF_STIFF * rtol } else { rtol };
        let options = Options { rtol, budget, ..Options::default() };
        let run = task::finish(solve(system, &Setup { parameters, initial, time, ..self.setup.clone() }, options));
        self.work.fetch_add(run.work() + WORK_PER_RUN, Ordering::Relaxed);
        (run.end == time[1]).then_some(Laps { run, offset: forcing.start - start })
    }

    fn state_after(&self, rtol: f64, setup: &Setup, state: &[f64], laps: usize) -> Vec<f64> {
        match self.run_to(rtol, &self.plain, setup, [state, &[]], laps).map(|mut laps| laps.last()) {
            Some(last) => self.forcing.state.iter().map(|&i| last[i]).collect(),
            None => vec![f64::NAN; state.len()],
        }
    }

    /// The state one period later, well enough for a guess at a cycle.
    pub(super) fn roughly_next(&self, setup: &Setup, state: &[f64]) -> Vec<f64> {
        self.state_after(ROUGH_RTOL, setup, state, 1)
    }

    /// `None` where the tangent equations have no value, or miss the jump of a population's being stopped at zero.
    fn column_by_tangent(&self, setup: &Setup, state: &[f64], column: usize, laps: usize) -> Option<Vec<f64>> {
        let direction = unit_vector(state.len(), column);
        let mut laps = self.run(self.tangent.as_ref()?, setup, state, &direction, laps)?;
        (!laps.has_extinction()).then(|| laps.last().split_off(self.model.variables.len()))
    }

    fn column_by_differences(&self, setup: &Setup, state: &[f64], column: usize, scale: f64, laps: usize) -> Vec<f64> {
        let x = state[column];
        let ends = match self.model.variables[self.forcing.state[column]].population {
            true if x == 0.0 => [0.0, TRACE * scale],
            true => [-1.0, 1.0].map(|side| x + side * DIFFERENCE_STEP * x),
            false => [-1.0, 1.0].map(|side| x + side * DIFFERENCE_STEP * x.abs().max(scale)),
        };
        let [low, high] = ends.map(|end| {
            let mut moved = state.to_vec();
            moved[column] = end;
            self.state_after(DIFFERENCE_RTOL, setup, &moved, laps)
        });
        low.iter().zip(high).map(|(low, high)| (high - low) / (ends[1] - ends[0])).collect()
    }
}

impl ComputedMap for PeriodMap {
    fn next(&self, setup: &Setup, state: &[f64], laps: usize) -> Vec<f64> {
        let key = [state, &setup.parameters, &setup.initial, &[laps as f64]].concat();
        if let Some((_, next)) = self.memory().next.as_ref().filter(|(earlier, _)| *earlier == key) {
            return next.clone();
        }
        let next = self.state_after(RTOL, setup, state, laps);
        // A run that was cut short may have a value another time.
        self.memory().next = Some((key, next.clone())).filter(|_| next.iter().all(|x| x.is_finite()));
        next
    }

    fn derivatives(&self, setup: &Setup, state: &[f64], scales: &[f64], laps: usize) -> Vec<f64> {
        let column = |j: usize| {
            self.column_by_tangent(setup, state, j, laps)
                .unwrap_or_else(|| self.column_by_differences(setup, state, j, scales[j], laps))
        };
        (0..state.len()).flat_map(column).collect()
    }

    fn multiplier_error(&self) -> f64 {
        if self.has_tangent() { TANGENT_ERROR } else { DIFFERENCE_ERROR }
    }

    /// An iterate has too many fixed points for all to be followed, so its branches start only where they are told to.
    fn search(&self, dynamics: &Dynamics) -> Roots {
        let mut search = Search::brief(self, dynamics.clone());
        if search.laps == 1 {
            task::finish(search.everywhere());
        }
        let (points, continua) = search.isolated_and_families();
        let points = points.into_iter().map(|values| Root { values, simple: true }).collect();
        Roots { points, continua, undefined: Vec::new(), gap: Some(roots::Gap::Budget) }
    }
}

/// A copy that can be run from any state at any moment after its last `at` event. It reads the first run's `starts`
/// starting values, and its time, from further parameters. The running totals that are not `kept` hold still.
pub fn restartable(model: &Model, starts: usize, kept: impl Fn(usize) -> bool) -> Model {
    let mut model = model.after_last_event().into_owned();
    let first = model.parameters.len();
    let first_start = model.graph.input(Input::Parameter(first + starts));
    model.substitute(|graph, input| match input {
        Input::Initial(i) => Some(graph.input(Input::Parameter(first + i))),
        Input::Start => Some(first_start),
        _ => None,
    });

    let Model { graph, variables, events, is_stepped, .. } = &mut model;
    let is_idle: Vec<bool> =
        variables.iter().enumerate().map(|(i, variable)| variable.running_total && !kept(i)).collect();
    for (variable, _) in variables.iter_mut().zip(&is_idle).filter(|(_, is_idle)| **is_idle) {
        variable.rate.node = graph.constant(0.0);
    }
    for event in events.iter_mut() {
        event.assignments.retain(|set| !is_idle[set.variable]);
        if let Trigger::Every { period, from } = &mut event.trigger {
            let anchor = from.as_ref().map_or(first_start, |from| from.node);
            let next = if *is_stepped { next_after_start(graph, anchor, period.node) } else { anchor };
            *from = Some(Model::unwritten(next));
        }
    }
    events.retain(|event| !event.assignments.is_empty());
    model
}

/// The first time of an event on whole steps that comes after a run's start. One at the start has already fired.
fn next_after_start(graph: &mut Graph, anchor: Node, period: Node) -> Node {
    let [start, half, one] = [graph.input(Input::Start), graph.constant(0.5), graph.constant(1.0)];
    let between_steps = graph.add(start, half);
    let elapsed = graph.sub(between_steps, anchor);
    let periods = graph.div(elapsed, period);
    let passed = graph.unary(Unary::Floor, periods);
    let count = graph.add(passed, one);
    let wait = graph.mul(count, period);
    graph.add(anchor, wait)
}

/// A lag of zero becomes the present value, and one of some steps a further variable. A formula that reads any other has
/// no value.
fn first_order(model: &Model, setup: &Setup) -> Result<(Model, Setup), Obstacle> {
    if model.is_stepped {
        let fault = if setup.delays.contains(&None) { Obstacle::Delayed } else { Obstacle::TooLarge };
        let mut extended = without_lags(model, setup, MOST_VARIABLES).ok_or(fault)?;
        // The past of a clock moves without any event.
        extended.variables[model.variables.len()..].iter_mut().for_each(|past| past.holds_still = false);
        let setup = with_past(&extended, setup.clone());
        return Ok((extended, setup));
    }

    let moving = model.variables.iter().filter(|variable| !variable.running_total);
    let mut roots: Vec<Node> = moving.map(|variable| variable.rate.node).collect();
    for event in &model.events {
        roots.extend(event.assignments.iter().map(|set| set.value.node));
        if let Trigger::When { test, .. } = &event.trigger {
            roots.push(test.node);
        }
    }
    if model.graph.inputs(&roots).iter().any(|input| matches!(*input, Input::Lag(lag) if !setup.is_zero_lag(lag))) {
        return Err(Obstacle::Delayed);
    }

    let mut copy = model.clone();
    copy.substitute(|graph, input| match input {
        Input::Lag(lag) if setup.is_zero_lag(lag) => Some(graph.input(Input::State(model.lags[lag].variable))),
        Input::Lag(_) => Some(graph.constant(f64::NAN)),
        _ => None,
    });
    copy.lags.clear();
    Ok((copy, Setup { delays: Vec::new(), ..setup.clone() }))
}
