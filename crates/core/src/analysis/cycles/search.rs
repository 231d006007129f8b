//! Looks for the fixed points of one iterate of a [`PeriodMap`], stable or not, on each face of the state space.
//!
//! The map has no formula, so intervals cannot bound it and nothing is proved. Where one variable is free, the changes of
//! sign along a grid bracket the fixed points. Elsewhere Newton's method starts from a run's states and from others
//! round them.

use super::period_map::PeriodMap;
use crate::analysis::dynamics::Dynamics;
use crate::analysis::tracker::Tracker;
use crate::numerics::{Domain, Random, bisect};
use crate::task;

/// No further starts are tried once a search has taken this many operations.
const BUDGET: usize = 200_000_000;
/// A diagram makes dozens of searches, which have to leave most of the map's budget for following the branches.
const BRIEF_BUDGET: usize = 40_000_000;
/// Newton's method is given up after this many runs' work for each variable, three times what it takes to converge. It has
/// then strayed to states whose runs are long.
const RUNS_PER_START: usize = 60;
/// With more populations than this, a face has all of them, none, one or all but one.
const MOST_FOR_EVERY_FACE: usize = 4;
/// The run that gives the starts lasts up to this many periods, or until it moves by less than the next share.
const SETTLING_LAPS: usize = 40;
const SETTLED: f64 = 1e-3;
/// The starts that are taken from that run's last states, and those drawn within so many powers of ten of its mean.
const STARTS_ON_RUN: usize = 2;
const DRAWN_STARTS: usize = 6;
const DRAWN_DECADES: f64 = 1.0;

/// The grid has this many even steps for each lap, up to this multiple of the run's largest value.
const EVEN_STEPS: usize = 16;
const EVEN_REACH: f64 = 1.53;
/// It has this many points in each power of ten besides, for so many powers below and above that.
const STEPS_PER_DECADE: i32 = 3;
const DECADES_BELOW: i32 = 6;
const DECADES_ABOVE: i32 = 4;
/// A bracket is halved this many times before each try of Newton's method.
const BISECTIONS: [usize; 3] = [3, 16, 64];

/// Two states are one if they agree to this share.
const SAME: f64 = 1e-6;
/// A fixed point with the multiplier 1 is known only to this share, and the multiplier to the next.
const SAME_IF_SINGULAR: f64 = 1e-3;
const SINGULAR: f64 = 1e-5;
/// One that is further than this factor from the model's sizes is only where the map's change is lost in its error.
const CREDIBLE: f64 = 1e3;
/// This many of them are taken for a family.
const FAMILY: usize = 3;

pub struct Search<'a> {
    map: &'a PeriodMap,
    pub tracker: Tracker<'a>,
    pub laps: usize,
    found: Vec<Vec<f64>>,
    /// The work of the map at which the search ends.
    last_work: usize,
    /// A change of sign led to no fixed point.
    pub has_empty_bracket: bool,
}

impl<'a> Search<'a> {
    /// `dynamics` are those of one of the map's iterates.
    pub fn new(map: &'a PeriodMap, dynamics: Dynamics<'a>) -> Self {
        let laps = dynamics.equations.computed.as_ref().map_or(1, |computed| computed.laps);
        let last_work = map.work() + BUDGET;
        Search { map, tracker: Tracker::new(dynamics), laps, found: Vec::new(), last_work, has_empty_bracket: false }
    }

    /// One of many searches with the same map.
    pub fn brief(map: &'a PeriodMap, dynamics: Dynamics<'a>) -> Self {
        Search { last_work: map.work() + BRIEF_BUDGET, ..Search::new(map, dynamics) }
    }

    pub fn is_spent(&self) -> bool {
        self.map.work() > self.last_work || self.map.is_spent()
    }

    /// Where a run on each face ends is tried first, so that a search which runs out of work has those.
    pub async fn everywhere(&mut self) {
        let mut runs = Vec::new();
        for start in self.starts_on_faces() {
            let dynamics = &self.tracker.dynamics;
            let free = dynamics.free_variables(&start);
            let visited = self.run_from(start, SETTLING_LAPS, SETTLED);
            if visited.get(1).is_none_or(|next| dynamics.free_variables(next).iter().all(|i| free.contains(i))) {
                self.solve_from(visited[visited.len() - 1].clone());
                runs.push((free, visited));
            }
            task::pause().await;
        }

        for (free, visited) in runs {
            match free[..] {
                [] => {}
                [only] if self.tracker.dynamics.totals().is_empty() => self.scan(only, &visited).await,
                _ => self.round(&visited).await,
            }
        }
    }

    /// The model's start with each set of populations taken out, the fullest first.
    fn starts_on_faces(&self) -> Vec<Vec<f64>> {
        let dynamics = &self.tracker.dynamics;
        let mut full = dynamics.start();
        let populations: Vec<usize> = (0..full.len()).filter(|&i| dynamics.domains[i].nonnegative).collect();
        for &i in &populations {
            full[i] = if full[i] > 0.0 { full[i] } else { dynamics.domains[i].scale };
        }
        let without = |is_absent: &dyn Fn(usize) -> bool| {
            let mut start = full.clone();
            (0..populations.len()).filter(|&k| is_absent(k)).for_each(|k| start[populations[k]] = 0.0);
            start
        };

        let count = populations.len();
        if count <= MOST_FOR_EVERY_FACE {
            return (0..1 << count).map(|set: usize| without(&|k| set >> k & 1 == 1)).collect();
        }
        let singles = (0..count).flat_map(|one| [without(&|k| k == one), without(&|k| k != one)]);
        [full.clone(), without(&|_| true)].into_iter().chain(singles).collect()
    }

    /// A start and the state after each period, until the run stops or moves by less than this share.
    pub fn run_from(&self, start: Vec<f64>, most_laps: usize, settled: f64) -> Vec<Vec<f64>> {
        let mut visited = vec![start];
        while visited.len() <= most_laps && !self.is_spent() {
            let last = &visited[visited.len() - 1];
            let next = self.map.roughly_next(&self.tracker.dynamics.setup, last);
            if !next.iter().all(|x| x.is_finite()) {
                break;
            }
            let has_settled = self.gap(last, &next) <= settled;
            visited.push(next);
            if has_settled {
                break;
            }
        }
        visited
    }

    /// The largest difference of two states, as a share of that variable's size.
    pub fn gap(&self, a: &[f64], b: &[f64]) -> f64 {
        let domains = &self.tracker.dynamics.domains;
        let least = |i: usize| if domains[i].nonnegative { f64::MIN_POSITIVE } else { domains[i].scale };
        (0..a.len()).map(|i| (a[i] - b[i]).abs() / a[i].abs().max(b[i].abs()).max(least(i))).fold(0.0, f64::max)
    }

    pub fn is_same(&self, a: &[f64], b: &[f64]) -> bool {
        self.gap(a, b) <= SAME
    }

    /// A state of the same face, drawn from round this one.
    pub fn drawn_near(&self, centre: &[f64], random: &mut Random) -> Vec<f64> {
        let domains = self.tracker.dynamics.domains.iter();
        let draw = |(&x, domain): (&f64, &Domain)| match domain.nonnegative {
            true => x * random.factor(DRAWN_DECADES),
            false => x + (2.0 * random.uniform() - 1.0) * x.abs().max(domain.scale) * random.factor(DRAWN_DECADES),
        };
        centre.iter().zip(domains).map(draw).collect()
    }

    /// The fixed point that Newton's method reaches, which is kept.
    pub fn solve_from(&mut self, start: Vec<f64>) -> Option<Vec<f64>> {
        if self.is_spent() {
            return None;
        }
        // On a family of fixed points the solver's error is all that Newton's method has to go by, and leads it astray.
        let before = self.map.work();
        let is_fixed = self.tracker.dynamics.is_equilibrium(&start);
        let one_run = (self.map.work() - before).max(self.laps * self.map.usual_work);
        let allowed = one_run.saturating_mul(RUNS_PER_START * (start.len() + 1)).min(BUDGET);
        let mut state = start.clone();
        let is_solved = self.map.within(allowed, || self.tracker.solve_on_face(&mut state))
            && (!is_fixed || self.is_same(&state, &start));
        let state = if is_solved { state } else { is_fixed.then_some(start)? };

        if !self.found.iter().any(|known| self.is_same(known, &state)) {
            self.found.push(state.clone());
        }
        Some(state)
    }

    async fn round(&mut self, visited: &[Vec<f64>]) {
        let mean_of = |i: usize| visited.iter().map(|state| state[i]).sum::<f64>() / visited.len() as f64;
        let mean: Vec<f64> = (0..visited[0].len()).map(mean_of).collect();

        let mut random = Random::default();
        let mut starts: Vec<Vec<f64>> = visited.iter().rev().take(STARTS_ON_RUN * self.laps).skip(1).cloned().collect();
        let domains = self.tracker.dynamics.domains.iter();
        let centred = mean.iter().zip(domains).map(|(&x, domain)| if domain.nonnegative { x } else { 0.0 }).collect();
        starts.extend([mean.clone(), centred, visited[0].clone()]);
        starts.dedup();
        starts.extend((0..DRAWN_STARTS).map(|_| self.drawn_near(&mean, &mut random)));
        for start in starts {
            self.solve_from(start);
            task::pause().await;
        }
    }

    async fn scan(&mut self, variable: usize, visited: &[Vec<f64>]) {
        let at = |x: f64| {
            let mut state = visited[0].clone();
            state[variable] = x;
            state
        };
        let mut points: Vec<[f64; 2]> = Vec::new();
        for x in self.grid(variable, visited) {
            if !self.is_spent() {
                points.push([x, self.tracker.dynamics.residuals(&at(x)).output(variable)]);
            }
            if !self.is_spent() && self.tracker.dynamics.is_equilibrium(&at(x)) {
                self.solve_from(at(x));
            }
            task::pause().await;
        }

        for pair in points.windows(2).filter(|pair| pair[0][1] * pair[1][1] <= 0.0) {
            let ([mut low, sign], [high, _]) = (pair[0], pair[1]);
            let is_found = BISECTIONS.into_iter().any(|rounds| {
                let dynamics = &mut self.tracker.dynamics;
                low = bisect(low, high, rounds, |x| dynamics.residuals(&at(x)).output(variable) * sign > 0.0);
                let margin = SAME * (high - pair[0][0]);
                self.solve_from(at(low))
                    .is_some_and(|root| (pair[0][0] - margin..=high + margin).contains(&root[variable]))
            });
            self.has_empty_bracket |= !is_found && !self.is_spent();
            task::pause().await;
        }

        // Two fixed points that are about to merge can lie between neighbouring points, where the change is least.
        let is_a_dip = |three: &&[[f64; 2]]| [0, 2].iter().all(|&side| three[side][1] / three[1][1] > 1.0 + SAME);
        for three in points.windows(3).filter(is_a_dip) {
            self.solve_from(at(three[0][0]));
            self.solve_from(at(three[2][0]));
            task::pause().await;
        }
    }

    /// The values of one variable that a scan tries, in order.
    fn grid(&self, variable: usize, visited: &[Vec<f64>]) -> Vec<f64> {
        let domain = self.tracker.dynamics.domains[variable];
        let sizes = visited.iter().map(|state| state[variable].abs());
        let reach = EVEN_REACH * sizes.fold(domain.scale, f64::max);

        let steps = EVEN_STEPS * self.laps * self.laps;
        let mut grid: Vec<f64> = (1..steps).map(|k| reach * k as f64 / steps as f64).collect();
        let lowest = -DECADES_BELOW - (reach / domain.scale).log10() as i32;
        let powers = lowest * STEPS_PER_DECADE..=DECADES_ABOVE * STEPS_PER_DECADE;
        grid.extend(powers.map(|k| reach * 10f64.powf(f64::from(k) / f64::from(STEPS_PER_DECADE))));
        if !domain.nonnegative {
            grid.extend(grid.clone().iter().map(|x| -x));
        }
        grid.sort_by(f64::total_cmp);
        grid
    }

    /// The fixed points that stand alone, and a state of each face's family of them if it has one.
    pub fn isolated_and_families(&mut self) -> (Vec<Vec<f64>>, Vec<Vec<f64>>) {
        let mut isolated = Vec::new();
        let mut singular: Vec<Vec<f64>> = Vec::new();
        for state in self.found.clone() {
            if !self.is_singular(&state) {
                isolated.push(state);
            } else if self.is_credible(&state)
                && singular.iter().all(|known| self.gap(known, &state) > SAME_IF_SINGULAR)
            {
                singular.push(state);
            }
        }

        let mut families: Vec<Vec<f64>> = Vec::new();
        for state in &singular {
            let on_its_face = |other: &&Vec<f64>| self.tracker.dynamics.is_same_face(state, other);
            if singular.iter().filter(on_its_face).count() < FAMILY {
                isolated.push(state.clone());
            } else if families.iter().filter(on_its_face).count() == 0 {
                families.push(state.clone());
            }
        }
        (isolated, families)
    }

    /// Whether a disturbance within the state's face has the multiplier 1.
    fn is_singular(&mut self, state: &[f64]) -> bool {
        let dynamics = &mut self.tracker.dynamics;
        let blocks = dynamics.linearisation(state).blocks();
        let within = blocks.iter().filter(|block| !dynamics.is_absent(state, block.members[0]));
        let mut roots = within.flat_map(|block| block.linear.undelayed_eigenvalues().unwrap_or_default());
        roots.any(|root| (root - 1.0).norm() < SINGULAR)
    }

    fn is_credible(&self, state: &[f64]) -> bool {
        state.iter().zip(&self.tracker.dynamics.domains).all(|(&x, domain)| {
            x.abs() < CREDIBLE * domain.scale && (!domain.nonnegative || x == 0.0 || x > domain.scale / CREDIBLE)
        })
    }
}
