//! Guesses at cycles, from a run that comes back to where it was.
//!
//! The moments at which one variable rises through the middle of its range make a Poincaré section. A run that settles
//! on a cycle returns there exactly. A chaotic run now and then returns closely, when it shadows an unstable cycle
//! (Auerbach, Cvitanović, Eckmann, Gunaratne and Procaccia 1987).

use crate::analysis::collocation::{Field, Orbit, Profile};
use crate::analysis::extremes::{extent, magnitude, width};
use crate::expression::{Input, Unary};
use crate::language::{Model, Setup};
use crate::numerics::bisect;
use crate::solve::{Options, Run, System, resume};
use std::sync::Arc;

/// A run lasts these multiples of the model's time span, until it has shown what it does.
const SPANS: [f64; 7] = [0.25, 1.0, 4.0, 16.0, 64.0, 256.0, 1024.0];
/// The solver's work for one run.
const BUDGET: usize = 15_000_000;
/// Enough samples that every step of the solver is divided.
const SAMPLES: usize = 10_000;
/// A run is at rest if its second half swings by less than this share of its size.
const AT_REST: f64 = 1e-6;
/// A variable makes the section only if it swings by this share of what the liveliest does.
const LIVELY: f64 = 1e-2;
/// A population below this share of its largest size is too rare to judge a return by, and all round a cycle is absent.
const RARE: f64 = 1e-8;
/// The logarithm of the ratio of a population's two values counts for this much of its swing.
const RATIO_WEIGHT: f64 = 0.1;

/// A return has closed if it misses by less than this share of the swings, and is worth solving from within the next.
const CLOSED: f64 = 3e-3;
const CLOSE: f64 = 0.12;
/// The most crossings in a cycle that a run settles on, and in one that it only passes.
const MOST_CROSSINGS: usize = 16;
const MOST_CROSSINGS_IF_PASSED: usize = 4;
/// The closest returns that are tried for each number of crossings.
const CLOSEST: usize = 3;
/// A run that does not close is followed until its second half has this many crossings, or the next number if close
/// returns are not wanted.
const ENOUGH_CROSSINGS: usize = 100;
const ENOUGH_TO_CLOSE: usize = 2 * MOST_CROSSINGS + 1;
/// With a delay the past has to return too. It is compared at these shares of the longest delay.
const PAST_SHARES: [f64; 4] = [0.0, 0.33, 0.67, 1.0];

/// A guess's mesh has an interval for every two steps of the solver, within these limits.
const FEWEST_INTERVALS: usize = 20;
const MOST_INTERVALS: usize = 400;
const MOST_INTERVALS_WITH_DELAY: usize = 120;
/// Enough to find a crossing between two samples to nine figures.
const BISECTIONS: usize = 30;

/// A stretch of a run that ends near where it began.
pub struct Return {
    pub orbit: Orbit,
    /// The number of times that it crosses the section.
    pub crossings: usize,
    /// The run has settled on it.
    pub is_closed: bool,
}

/// A model that is ready to be run in one direction of time.
pub struct Runner {
    system: Arc<System>,
    is_backward: bool,
}

impl Runner {
    pub fn new(model: &Model, setup: &Setup, is_backward: bool) -> Runner {
        let mut model = model.after_last_event().into_owned();
        model.events.clear();
        model.formulas.clear();
        // Runs have other starts, which the equations must not see.
        model.substitute(|graph, input| matches!(input, Input::Initial(_)).then(|| graph.constant(setup.get(input))));
        for variable in model.variables.iter_mut().filter(|_| is_backward) {
            variable.rate.node = model.graph.unary(Unary::Neg, variable.rate.node);
        }
        Runner { system: System::new(&model, |lag| setup.is_zero_lag(lag)), is_backward }
    }

    /// The returns of the run from a state, the shortest first. Those that do not close are given only if `passing`.
    pub async fn returns(&self, field: &mut Field<'_>, start: &[f64], passing: bool) -> Vec<Return> {
        let dynamics = &field.dynamics;
        let mut setup = dynamics.setup.clone();
        dynamics.equations.write_state(start, &mut setup.initial);
        dynamics.move_onto_totals(&mut setup.initial);

        let mut earlier = None;
        for spans in SPANS {
            setup.time[1] = setup.time[0] + spans * field.dynamics.setup.span();
            let options = Options { budget: BUDGET, ..Options::default() };
            let mut run = resume(&self.system, &setup, options, earlier.take()).await;
            let Some(section) = Section::of(field, &mut run) else { break };

            let closed = section.closed_after();
            let is_last = run.end < setup.time[1] || spans == SPANS[SPANS.len() - 1];
            if closed.is_some()
                || is_last
                || section.crossings.len() >= if passing { ENOUGH_CROSSINGS } else { ENOUGH_TO_CLOSE }
            {
                let stretches = section.stretches(closed, passing);
                let guess = |(first, crossings)| {
                    let orbit =
                        self.orbit(field, &mut run, [first, first + crossings].map(|k| section.time(k)), &section)?;
                    Some(Return { orbit, crossings, is_closed: closed.is_some() })
                };
                return stretches.into_iter().filter_map(guess).collect();
            }
            earlier = Some(run);
        }
        Vec::new()
    }

    /// The run between two crossings, each given by the samples on either side, bent so that it closes. `None` if a
    /// population is at zero for part of it.
    fn orbit(&self, field: &mut Field, run: &mut Run, ends: [[f64; 2]; 2], section: &Section) -> Option<Orbit> {
        let equations = field.dynamics.equations;
        let series = equations.variables[section.variable];
        let [from, to] =
            ends.map(|[a, b]| bisect(a, b, BISECTIONS, |t| run.sample(&[t]).series[series][0] < section.level));

        let mut steps = run.drawing_times(0);
        steps.retain(|&t| from < t && t < to);
        let most = if field.is_delayed() { MOST_INTERVALS_WITH_DELAY } else { MOST_INTERVALS };
        let stride = steps.len().div_ceil(most).max(2);
        let inner = steps.iter().skip(1).step_by(stride).take((steps.len() / stride).saturating_sub(1));
        let mut mesh: Vec<f64> =
            [0.0].into_iter().chain(inner.map(|t| (t - from) / (to - from))).chain([1.0]).collect();
        if mesh.len() < FEWEST_INTERVALS {
            mesh = Profile::even_mesh(FEWEST_INTERVALS);
        }

        let mut phases = Profile::node_phases(&mesh);
        phases.push(1.0);
        let times: Vec<f64> = phases.iter().map(|phase| (from + phase * (to - from)).min(to)).collect();
        let samples = run.sample(&times).series;
        let size = |(&i, whole): (&usize, &f64)| Some(magnitude(&samples[i])).filter(|&size| size > RARE * whole);
        let sizes: Vec<f64> = equations.variables.iter().zip(&section.sizes).map(|i| size(i).unwrap_or(0.0)).collect();
        let coordinates = field.coordinates_for(&sizes, false);

        let at = |k: usize| coordinates.of(&equations.variables.iter().map(|&i| samples[i][k]).collect::<Vec<f64>>());
        let (first, last) = (at(0), at(phases.len() - 1));
        let bent = |k: usize| -> Vec<f64> {
            at(k).iter().zip(first.iter().zip(&last)).map(|(u, (first, last))| u - phases[k] * (last - first)).collect()
        };
        let mut nodes: Vec<Vec<f64>> = (0..phases.len() - 1).map(bent).collect();
        if self.is_backward {
            nodes[1..].reverse();
            mesh = mesh.iter().rev().map(|phase| 1.0 - phase).collect();
        }

        let profile = Profile { mesh, size: first.len(), values: nodes.concat() };
        let is_usable = profile.size > 0 && profile.values.iter().all(|value| value.is_finite());
        is_usable.then_some(Orbit { coordinates, profile, period: to - from })
    }
}

/// The second half of a run, as it crosses the section.
struct Section {
    /// The variable, by its place in the state, and the level through which it rises.
    variable: usize,
    level: f64,
    t: Vec<f64>,
    /// For each variable, its largest size in the whole run.
    sizes: Vec<f64>,
    /// For each crossing, the sample just after it.
    crossings: Vec<usize>,
    /// For each crossing, numbers whose differences are shares of the swings. One that is NaN says nothing.
    marks: Vec<Vec<f64>>,
}

impl Section {
    /// `None` if the run is at rest.
    fn of(field: &Field, run: &mut Run) -> Option<Section> {
        let equations = field.dynamics.equations;
        let samples = run.sample(&run.drawing_times(SAMPLES.min(4 * run.steps())));
        let t = samples.t;
        let half = t.partition_point(|&t| t < (run.start + run.end) / 2.0).max(1);
        let curves: Vec<&[f64]> = equations.variables.iter().map(|&i| samples.series[i].as_slice()).collect();
        let sizes: Vec<f64> = curves.iter().map(|values| magnitude(values).max(f64::MIN_POSITIVE)).collect();
        let swings: Vec<f64> = curves.iter().map(|values| width(values.get(half..).unwrap_or(&[]))).collect();
        let liveliest = swings.iter().zip(&sizes).map(|(swing, size)| swing / size).fold(0.0, f64::max);
        if liveliest < AT_REST {
            return None;
        }

        let crossings_of = |variable: usize| {
            let (low, high) = extent(&curves[variable][half..]);
            let (level, values) = ((low + high) / 2.0, curves[variable]);
            let rises = (half..t.len()).filter(|&k| values[k - 1] < level && level <= values[k]);
            (variable, level, rises.collect::<Vec<usize>>())
        };
        let lively = (0..curves.len()).filter(|&i| swings[i] / sizes[i] >= LIVELY * liveliest);
        // The variable that crosses most regularly is the likeliest to do so once in each loop of the run.
        let irregularity = |crossings: &[usize]| {
            let (shortest, longest) =
                extent(&crossings.windows(2).map(|pair| t[pair[1]] - t[pair[0]]).collect::<Vec<f64>>());
            if crossings.len() < 3 { f64::MAX / (crossings.len() + 1) as f64 } else { longest / shortest }
        };
        let (variable, level, crossings) =
            lively.map(crossings_of).min_by(|a, b| irregularity(&a.2).total_cmp(&irregularity(&b.2)))?;

        let longest_delay = field.dynamics.delays_at(&field.dynamics.start()).into_iter().fold(0.0, f64::max);
        let offsets = &PAST_SHARES[..if field.is_delayed() { PAST_SHARES.len() } else { 1 }];
        let marks_at = |&k: &usize| {
            let values = curves[variable];
            let moment = t[k - 1] + (t[k] - t[k - 1]) * (level - values[k - 1]) / (values[k] - values[k - 1]);
            let mut marks = Vec::new();
            for then in offsets.iter().map(|share| moment - share * longest_delay) {
                let after = t.partition_point(|&t| t < then).clamp(1, t.len() - 1);
                let share = (then - t[after - 1]) / (t[after] - t[after - 1]);
                for (i, values) in curves.iter().enumerate() {
                    let value = values[after - 1] + share * (values[after] - values[after - 1]);
                    let is_common = equations.nonnegative[i] && value > RARE * sizes[i];
                    marks.push(value / swings[i].max(LIVELY * liveliest * sizes[i]));
                    marks.push(if is_common { RATIO_WEIGHT * value.ln() } else { f64::NAN });
                }
            }
            marks
        };
        let marks = crossings.iter().map(marks_at).collect();
        Some(Section { variable, level, t, sizes, crossings, marks })
    }

    /// The times of the samples on either side of a crossing.
    fn time(&self, crossing: usize) -> [f64; 2] {
        [self.t[self.crossings[crossing] - 1], self.t[self.crossings[crossing]]]
    }

    /// How far the run is from where it was at one crossing, this many crossings later.
    fn miss(&self, first: usize, count: usize) -> f64 {
        self.marks[first].iter().zip(&self.marks[first + count]).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
    }

    /// Whether the last two stretches of this many crossings both close.
    fn closes(&self, count: usize) -> bool {
        let first = self.crossings.len().checked_sub(2 * count + 1);
        first.is_some_and(|first| self.miss(first, count).max(self.miss(first + count, count)) < CLOSED)
    }

    fn closed_after(&self) -> Option<usize> {
        (1..=MOST_CROSSINGS).find(|&count| self.closes(count))
    }

    /// The first crossing and the number of crossings of each stretch that is worth solving from. Just past a flip, a
    /// run nearly closes after half its period.
    fn stretches(&self, closed: Option<usize>, passing: bool) -> Vec<(usize, usize)> {
        if let Some(count) = closed {
            let counts = [count, 2 * count].into_iter().filter(|&count| count < self.crossings.len());
            return counts.map(|count| (self.crossings.len() - 1 - count, count)).collect();
        }

        let mut stretches = Vec::new();
        for count in (1..=MOST_CROSSINGS_IF_PASSED).filter(|_| passing) {
            let mut firsts: Vec<usize> = (0..self.crossings.len().saturating_sub(count)).collect();
            // A stretch that goes several times round a shorter cycle would only find that again.
            let is_new = |first: usize| (1..count).all(|part| self.miss(first, part) > 2.0 * self.miss(first, count));
            firsts.retain(|&first| self.miss(first, count) < CLOSE && is_new(first));
            firsts.sort_by(|&a, &b| self.miss(a, count).total_cmp(&self.miss(b, count)));
            stretches.extend(firsts.into_iter().take(CLOSEST).map(|first| (first, count)));
        }
        stretches
    }
}
