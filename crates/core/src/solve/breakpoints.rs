//! The breakpoints of a delay equation (Bellen and Zennaro, Numerical Methods for Delay Differential Equations, 2003).
//!
//! A jump in a rate comes back after each delay as a kink, and that comes back in its turn. A step across one loses
//! its order, so steps end on them. The times of jumps go in, and the next breakpoint comes out. Each generation is one
//! derivative smoother than the last, so only the first few matter.

use crate::numerics::sort_by;

/// Two sums of delays that differ by this share of their size are one breakpoint, reached in different orders.
const SAME_TIME: f64 = 16.0 * f64::EPSILON;

#[derive(Clone, Copy, Debug)]
struct Breakpoint {
    t: f64,
    /// How many more generations follow from it.
    generations: u8,
}

#[derive(Clone, Debug)]
pub struct Breakpoints {
    /// The distinct delays above zero, shortest first.
    delays: Vec<f64>,
    /// How many generations follow from a jump.
    generations: u8,
    /// The next is last.
    pending: Vec<Breakpoint>,
}

impl Breakpoints {
    pub fn new(delays: &[f64]) -> Breakpoints {
        let mut delays: Vec<f64> = delays.iter().copied().filter(|&delay| delay > 0.0).collect();
        sort_by(&mut delays, f64::total_cmp);
        delays.dedup();
        Breakpoints { generations: generations_followed(delays.len()), delays, pending: Vec::new() }
    }

    /// It is infinite if there is no delay.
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

    /// Adds the breakpoints that lie one delay after this one.
    fn propagate(&mut self, from: Breakpoint) {
        let Some(generations) = from.generations.checked_sub(1) else { return };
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
