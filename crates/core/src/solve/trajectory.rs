//! Dense output: the solution as a function of time, with one polynomial for each step and variable.
//!
//! Steps go in as they are taken, and values come out at any time. Plots, event location and delays all read it, so a
//! delay needs no history of its own. Before the first step, every variable has its starting value.

use super::iterates::Iterates;
use super::polynomial::{COEFFICIENTS, Polynomial, evaluate, rebased};
use crate::expression::Interval;

/// A look-up walks from its cursor if the time is within this many steps behind it, as after a rejected step.
const WALK_BACK: usize = 2;
/// It also walks if the time is within this many steps ahead. Any further, a binary search is as quick.
const WALK_AHEAD: usize = 12;

/// A step holds from its start to the start of the next, which an event may bring forward.
#[derive(Clone, Debug)]
pub struct Trajectory {
    initial: Vec<f64>,
    /// A model that steps has these in place of polynomials. Only `value` and `series` read them.
    pub iterates: Iterates,
    starts: Vec<f64>,
    /// The length of each step as it was taken, which is the scale of its polynomials.
    lengths: Vec<f64>,
    /// Step by step, and within a step variable by variable.
    polynomials: Vec<Polynomial>,
    /// The times at which events changed the state, in order.
    jumps: Vec<f64>,
}

/// One step of a trajectory.
pub struct Piece<'a> {
    pub start: f64,
    pub length: f64,
    /// One for each variable.
    pub polynomials: &'a [Polynomial],
}

/// Remembers the step of the last look-up, since the next is nearly always close by. It never changes an answer.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor(usize);

impl Trajectory {
    pub fn new(initial: &[f64]) -> Trajectory {
        Trajectory {
            initial: initial.to_vec(),
            iterates: Iterates::default(),
            starts: Vec::new(),
            lengths: Vec::new(),
            polynomials: Vec::new(),
            jumps: Vec::new(),
        }
    }

    /// The time at which each step starts.
    pub fn starts(&self) -> &[f64] {
        &self.starts
    }

    pub fn push(&mut self, start: f64, length: f64, polynomials: &[Polynomial]) {
        self.push_each(start, length, polynomials.iter().copied());
    }

    #[inline(always)]
    pub fn push_each(&mut self, start: f64, length: f64, polynomials: impl ExactSizeIterator<Item = Polynomial>) {
        self.starts.push(start);
        self.lengths.push(length);
        self.polynomials.extend(polynomials);
    }

    /// Adds a step over which nothing moves.
    pub fn push_constant(&mut self, start: f64, state: &[f64]) {
        self.push_each(start, 1.0, state.iter().map(|&value| [value, 0.0, 0.0, 0.0, 0.0]));
    }

    /// Notes that the state has jumped. The new one holds at `t` itself, even if no step follows or none came before.
    pub fn push_jump(&mut self, t: f64, state: &[f64]) {
        self.push_constant(if self.starts.is_empty() { t.next_down() } else { t }, state);
        self.jumps.push(t);
    }

    pub fn jumps(&self) -> &[f64] {
        &self.jumps
    }

    /// The times from the last jump up to `t` until just before the next.
    pub fn between_jumps(&self, t: f64) -> [f64; 2] {
        let (passed, later) = self.jumps.split_at(self.jumps.partition_point(|&jump| jump <= t));
        [passed.last().copied().unwrap_or(f64::NEG_INFINITY), later.first().map_or(f64::INFINITY, |t| t.next_down())]
    }

    pub fn pop(&mut self) {
        self.starts.pop();
        self.lengths.pop();
        self.polynomials.truncate(self.starts.len() * self.initial.len());
    }

    /// The times at which a step started, and at which it was meant to end.
    pub fn ends(&self, step: usize) -> [f64; 2] {
        [self.starts[step], self.starts[step] + self.lengths[step]]
    }

    pub fn last(&self) -> Option<Piece<'_>> {
        let step = self.starts.len().checked_sub(1)?;
        let polynomials = &self.polynomials[step * self.initial.len()..];
        Some(Piece { start: self.starts[step], length: self.lengths[step], polynomials })
    }

    #[inline(always)]
    fn polynomial(&self, step: usize, variable: usize) -> &Polynomial {
        &self.polynomials[step * self.initial.len() + variable]
    }

    /// The step that holds at `t`, or `None` up to the start.
    #[inline(always)]
    pub fn step_at(&self, t: f64, cursor: &mut Cursor) -> Option<usize> {
        let starts = &self.starts;
        if t <= *starts.first()? {
            return None;
        }

        let mut step = cursor.0.min(starts.len() - 1);
        let is_far = t < starts[step.saturating_sub(WALK_BACK)]
            || starts.get(step + WALK_AHEAD).is_some_and(|&ahead| ahead <= t);
        if is_far {
            step = starts.partition_point(|&start| start <= t) - 1;
        }
        while t < starts[step] {
            step -= 1;
        }
        while step + 1 < starts.len() && starts[step + 1] <= t {
            step += 1;
        }

        *cursor = Cursor(step);
        Some(step)
    }

    #[inline]
    pub fn value(&self, variable: usize, t: f64, cursor: &mut Cursor) -> f64 {
        match self.step_at(t, cursor) {
            Some(step) => evaluate(self.polynomial(step, variable), (t - self.starts[step]) / self.lengths[step]),
            None => self.outside_polynomials(variable, t),
        }
    }

    #[inline(never)]
    fn outside_polynomials(&self, variable: usize, t: f64) -> f64 {
        self.iterates.value(self.initial.len(), variable, t).unwrap_or(self.initial[variable])
    }

    /// One variable at several times. Only a time outside the step at hand is looked up.
    #[inline(always)]
    pub fn values(
        &self,
        variable: usize,
        times: impl IntoIterator<Item = f64>,
        cursor: &mut Cursor,
        values: &mut [f64],
    ) {
        // The step at hand, which at first holds at no time.
        let mut from = f64::INFINITY;
        let mut to = 0.0;
        let mut length = 1.0;
        let mut polynomial = &[0.0; COEFFICIENTS];

        for (value, t) in values.iter_mut().zip(times) {
            if !(from < t && t < to) {
                let Some(step) = self.step_at(t, cursor) else {
                    *value = self.initial[variable];
                    continue;
                };
                from = self.starts[step];
                to = self.starts.get(step + 1).copied().unwrap_or(f64::INFINITY);
                length = self.lengths[step];
                polynomial = self.polynomial(step, variable);
            }
            *value = evaluate(polynomial, (t - from) / length);
        }
    }

    /// Every variable at each of these times, less `origin`, as a list for each variable.
    pub fn series(&self, times: &[f64], origin: f64) -> Vec<Vec<f64>> {
        let size = self.initial.len();
        let mut series: Vec<Vec<f64>> = (0..size).map(|_| Vec::with_capacity(times.len())).collect();
        let mut cursor = Cursor::default();

        // The times that fall in one step are taken together, a variable at a time, which keeps each loop tight.
        let mut thetas = Vec::with_capacity(times.len());
        let mut first = 0;
        while first < times.len() {
            let Some(step) = self.step_at(times[first] - origin, &mut cursor) else {
                for (variable, values) in series.iter_mut().enumerate() {
                    values.push(self.outside_polynomials(variable, times[first] - origin));
                }
                first += 1;
                continue;
            };
            let start = self.starts[step];
            let length = self.lengths[step];
            let end = self.starts.get(step + 1).copied().unwrap_or(f64::INFINITY);

            thetas.clear();
            for t in times[first..].iter().map(|t| t - origin) {
                if !(thetas.is_empty() || (start < t && t < end)) {
                    break;
                }
                thetas.push((t - start) / length);
            }
            for (values, &polynomial) in series.iter_mut().zip(&self.polynomials[step * size..]) {
                values.extend(thetas.iter().map(|&theta| evaluate(&polynomial, theta)));
            }
            first += thetas.len();
        }
        series
    }

    /// A range that holds the variable between two times.
    pub fn enclose(&self, variable: usize, from: f64, to: f64, cursor: &mut Cursor) -> Interval {
        let first = self.step_at(from, cursor);
        let mut range = if first.is_some() { Interval::EMPTY } else { Interval::point(self.initial[variable]) };

        for step in (first.unwrap_or(0)..self.starts.len()).take_while(|&step| self.starts[step] <= to) {
            let start = self.starts[step];
            let length = self.lengths[step];
            let part_from = from.max(start);
            let part_to = to.min(self.starts.get(step + 1).copied().unwrap_or(to));

            // Written about the middle of this part, over -1 to 1, no term is larger than its coefficient.
            let radius = (part_to - part_from) / 2.0;
            let middle = (part_from - start + radius) / length;
            let [centre, terms @ ..] = rebased(self.polynomial(step, variable), middle, radius / length);
            let reach: f64 = terms.iter().map(|term| term.abs()).sum();
            range = Interval::new(range.lo.min(centre - reach), range.hi.max(centre + reach));
        }
        range
    }
}
