//! The solution as a function of time: one polynomial for each step and variable.

use crate::expression::Interval;

/// Coefficients of 1, θ, …, θ⁴, where θ runs from 0 to 1 over a step.
pub type Polynomial = [f64; 5];

#[inline(always)]
pub fn evaluate(c: &Polynomial, theta: f64) -> f64 {
    c[0] + theta * (c[1] + theta * (c[2] + theta * (c[3] + theta * c[4])))
}

/// The same curve as a polynomial in s, where θ = `origin` + `scale` × s.
pub fn rebased(c: &Polynomial, origin: f64, scale: f64) -> Polynomial {
    let mut c = *c;
    for done in 0..4 {
        (done..4).rev().for_each(|k| c[k] += origin * c[k + 1]);
    }
    let mut power = 1.0;
    for coefficient in &mut c[1..] {
        power *= scale;
        *coefficient *= power;
    }
    c
}

/// A step holds from its start to the start of the next, which an event may bring forward.
#[derive(Clone, Debug)]
pub struct Trajectory {
    initial: Vec<f64>,
    starts: Vec<f64>,
    lengths: Vec<f64>,
    polynomials: Vec<Polynomial>,
}

impl Trajectory {
    pub fn new(initial: &[f64]) -> Trajectory {
        Trajectory { initial: initial.to_vec(), starts: Vec::new(), lengths: Vec::new(), polynomials: Vec::new() }
    }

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

    pub fn pop(&mut self) {
        self.starts.pop();
        self.lengths.pop();
        self.polynomials.truncate(self.starts.len() * self.initial.len());
    }

    /// The last step's start, length and polynomials.
    pub fn last(&self) -> Option<(f64, f64, &[Polynomial])> {
        let step = self.starts.len().checked_sub(1)?;
        Some((self.starts[step], self.lengths[step], &self.polynomials[step * self.initial.len()..]))
    }

    /// The step that holds at `t`, or `None` up to the start. `cursor` remembers it, since look-ups come in runs.
    #[inline(always)]
    pub fn locate(&self, t: f64, cursor: &mut usize) -> Option<usize> {
        let starts = &self.starts;
        if t <= *starts.first()? {
            return None;
        }
        let mut step = (*cursor).min(starts.len() - 1);
        if t < starts[step.saturating_sub(2)] || starts.get(step + 12).is_some_and(|&far| far <= t) {
            step = starts.partition_point(|&start| start <= t) - 1;
        }
        while t < starts[step] {
            step -= 1;
        }
        while step + 1 < starts.len() && starts[step + 1] <= t {
            step += 1;
        }
        *cursor = step;
        Some(*cursor)
    }

    #[inline]
    pub fn value(&self, variable: usize, t: f64, cursor: &mut usize) -> f64 {
        self.locate(t, cursor).map_or(self.initial[variable], |step| {
            evaluate(
                &self.polynomials[step * self.initial.len() + variable],
                (t - self.starts[step]) / self.lengths[step],
            )
        })
    }

    /// One variable at several times. Only a time outside the step at hand is looked up.
    #[inline(always)]
    pub fn values(
        &self,
        variable: usize,
        times: impl IntoIterator<Item = f64>,
        cursor: &mut usize,
        values: &mut [f64],
    ) {
        let (mut from, mut to, mut length, mut polynomial) = (f64::INFINITY, 0.0, 1.0, &[0.0; 5]);
        for (value, t) in values.iter_mut().zip(times) {
            if !(from < t && t < to) {
                let Some(step) = self.locate(t, cursor) else {
                    *value = self.initial[variable];
                    continue;
                };
                (from, to) = (self.starts[step], self.starts.get(step + 1).copied().unwrap_or(f64::INFINITY));
                (length, polynomial) = (self.lengths[step], &self.polynomials[step * self.initial.len() + variable]);
            }
            *value = evaluate(polynomial, (t - from) / length);
        }
    }

    /// Every variable at each of these times, as a list for each variable.
    pub fn series(&self, times: &[f64], origin: f64) -> Vec<Vec<f64>> {
        let (n, mut cursor) = (self.initial.len(), 0);
        let mut series: Vec<Vec<f64>> = self.initial.iter().map(|&start| vec![start; times.len()]).collect();
        for (k, t) in times.iter().map(|t| t - origin).enumerate() {
            if let Some(step) = self.locate(t, &mut cursor) {
                let theta = (t - self.starts[step]) / self.lengths[step];
                for (values, polynomial) in series.iter_mut().zip(&self.polynomials[step * n..]) {
                    values[k] = evaluate(polynomial, theta);
                }
            }
        }
        series
    }

    /// A range that holds the variable between two times.
    pub fn enclose(&self, variable: usize, from: f64, to: f64, cursor: &mut usize) -> Interval {
        let first = self.locate(from, cursor);
        let mut range = first.map_or(Interval::point(self.initial[variable]), |_| Interval::EMPTY);
        for step in (first.unwrap_or(0)..self.starts.len()).take_while(|&step| self.starts[step] <= to) {
            let (start, length) = (self.starts[step], self.lengths[step]);
            let (a, b) = (from.max(start), to.min(self.starts.get(step + 1).copied().unwrap_or(to)));
            let radius = (b - a) / 2.0;
            let c = rebased(
                &self.polynomials[step * self.initial.len() + variable],
                (a - start + radius) / length,
                radius / length,
            );
            let reach: f64 = c[1..].iter().map(|c| c.abs()).sum();
            range = Interval::new(range.lo.min(c[0] - reach), range.hi.max(c[0] + reach));
        }
        range
    }
}
