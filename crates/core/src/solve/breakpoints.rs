//! The breakpoints of a delay equation (Bellen and Zennaro, Numerical Methods for Delay Differential Equations, 2003).
//!
//! A jump in a rate comes back after each delay as a kink, and that comes back in its turn. A step across one loses
//! its order, so steps end on them. The times of jumps go in, and the next breakpoint comes out. Each generation is one
//! derivative smoother than the last, so only the first few matter.
//!
//! Only those of a constant delay are known in advance. `delayed_times` finds the others among those already passed.

use crate::numerics::sort_by;

/// Two sums of delays that differ by this share of their size are one breakpoint, reached in different orders.
const SAME_TIME: f64 = 16.0 * f64::EPSILON;
/// A varying delay counts as this many constant ones, since its breakpoints do not coincide as their sums do.
const VARYING_WEIGHT: usize = 2;
/// A delay that swings back and forth multiplies the breakpoints in every generation, so only this many follow then.
const GENERATIONS_WHEN_RECROSSED: u8 = 2;

#[derive(Clone, Copy, Debug)]
struct Breakpoint {
    t: f64,
    /// How many more generations follow from it.
    generations: u8,
}

#[derive(Clone, Debug)]
pub struct Breakpoints {
    /// The distinct constant delays above zero, shortest first.
    delays: Vec<f64>,
    /// How many generations follow from a jump.
    generations: u8,
    /// The next is last.
    pending: Vec<Breakpoint>,
    /// Those that a varying delay can still bring back, in order of time. They are kept only if there is such a delay.
    passed: Option<Vec<Breakpoint>>,
}

impl Breakpoints {
    /// A delay that varies is `None`.
    pub fn new(delays: &[Option<f64>]) -> Breakpoints {
        let varying = delays.iter().filter(|delay| delay.is_none()).count();
        let mut delays: Vec<f64> = delays.iter().flatten().copied().filter(|&delay| delay > 0.0).collect();
        sort_by(&mut delays, f64::total_cmp);
        delays.dedup();

        let generations = generations_followed(delays.len() + VARYING_WEIGHT * varying);
        Breakpoints { generations, delays, pending: Vec::new(), passed: (varying > 0).then(Vec::new) }
    }

    /// It is infinite if there is no constant delay.
    pub fn shortest_delay(&self) -> f64 {
        self.delays.first().copied().unwrap_or(f64::INFINITY)
    }

    /// Notes that a rate has jumped.
    pub fn add_jump(&mut self, t: f64) {
        self.propagate(Breakpoint { t, generations: self.generations });
    }

    /// The first breakpoint after `t`, or infinity. Those up to `t` are passed for good.
    pub fn next_after(&mut self, t: f64) -> f64 {
        while let Some(passed) = self.pending.pop_if(|next| next.t <= t) {
            self.propagate(passed);
        }
        self.pending.last().map_or(f64::INFINITY, |next| next.t)
    }

    /// The nearest passed breakpoints that are more than `slack` before and after `then`. A missing one is infinite.
    pub fn passed_around(&self, then: f64, slack: f64) -> [f64; 2] {
        let [before, _, after] = self.split_passed(then, slack);
        [before.last().map_or(f64::NEG_INFINITY, |last| last.t), after.first().map_or(f64::INFINITY, |first| first.t)]
    }

    /// Notes that a varying delay reads the time `then` from `t`, which is a breakpoint if there is one within `slack`
    /// of `then`.
    pub fn carry(&mut self, then: f64, t: f64, slack: f64) {
        let most_generations = |time: f64| self.split_passed(time, slack)[1].iter().map(|near| near.generations).max();
        let generations = most_generations(then).map(|earlier| earlier - 1);
        if let Some(generations) = generations.filter(|_| generations > most_generations(t)) {
            self.propagate(Breakpoint { t, generations });
        }
    }

    /// Notes that a varying delay has run backwards through the time `then`.
    pub fn cross_backwards(&mut self, then: f64, slack: f64) {
        let [before, near] = [0, 1].map(|part| self.split_passed(then, slack)[part].len());
        for crossed in self.passed.iter_mut().flatten().skip(before).take(near) {
            crossed.generations = crossed.generations.min(GENERATIONS_WHEN_RECROSSED);
        }
    }

    /// The passed breakpoints before `t`, within `slack` of it, and after it.
    fn split_passed(&self, t: f64, slack: f64) -> [&[Breakpoint]; 3] {
        let passed = self.passed.as_deref().unwrap_or_default();
        let (before, rest) = passed.split_at(passed.partition_point(|other| other.t < t - slack));
        let (near, after) = rest.split_at(rest.partition_point(|other| other.t <= t + slack));
        [before, near, after]
    }

    /// Passes a breakpoint, and adds those that lie one constant delay after it.
    fn propagate(&mut self, from: Breakpoint) {
        let Some(generations) = from.generations.checked_sub(1) else { return };
        if let Some(passed) = &mut self.passed {
            passed.insert(passed.partition_point(|other| other.t <= from.t), from);
        }

        for delay in &self.delays {
            let t = from.t + delay;
            let slack = SAME_TIME * (from.t.abs() + delay);
            let place = self.pending.partition_point(|other| other.t > t + slack);
            match self.pending.get_mut(place) {
                Some(same) if same.t >= t - slack => same.generations = same.generations.max(generations),
                _ => self.pending.insert(place, Breakpoint { t, generations }),
            }
        }
    }
}

/// Five generations reach the order of the methods. With many delays their sums multiply, so fewer are followed, which
/// keeps a jump to some hundreds of breakpoints. Error control copes with the smoother ones.
fn generations_followed(delays: usize) -> u8 {
    match delays {
        0..=4 => 5,
        5..=10 => 3,
        11..=30 => 2,
        _ => 1,
    }
}
