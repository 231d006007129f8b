//! Finds the weights w for which w·f is zero at every state, where f is the change of each variable.
//!
//! The changes at some random states are the rows of a matrix, whose null vectors are the candidates. Each is then
//! tested at many more states, over twelve powers of ten. A past value is drawn apart from the present one, so a sum
//! that leaves out what is on its way through a delay is not taken for a total. The outcome of each comparison is drawn
//! too, so a loss counts however seldom it is switched on.

use super::Total;
use super::basis::plainest;
use crate::expression::{Binary, Evaluator, Graph, Input, Node, Op, Tape};
use crate::numerics::{Domain, Random};
use crate::text::to_figures;
use std::sync::Arc;

/// The matrix has twice as many rows as variables, and this many more.
const SPARE_ROWS: usize = 8;
/// Its states are within this many powers of ten of each variable's scale, which keeps it well conditioned.
const NEAR_DECADES: f64 = 1.0;
/// A candidate is tested at this many states, which spread out to this many powers of ten.
const TESTS: usize = 96;
const FAR_DECADES: f64 = 6.0;
/// The tests of a total that held before a parameter changed.
const RETESTS: usize = 12;
/// The states that may be drawn for each that is wanted, since the equations may be undefined at some.
const DRAWS_PER_STATE: usize = 8;

/// The matrix is scaled to entries of up to 1, so a pivot or a weight below this is rounding.
const NEGLIGIBLE: f64 = 1e-11;
/// A change is zero within this multiple of its rounding error.
const ROUNDING_MARGIN: f64 = 16.0;
/// A weight that is right to this many figures, as 1 and 2.5 are, is cleared of the elimination's rounding.
const SHORT_FIGURES: usize = 6;

/// Compiles the changes for a [`Detector`], and counts their comparisons. Its arguments are `moving`, the outcome of each
/// comparison, and the parameters.
pub fn changes_tape(graph: &mut Graph, changes: &[Node], moving: &[Input], parameters: &[Input]) -> (Arc<Tape>, usize) {
    let mut outcomes = Vec::new();
    let changes = graph.rewrite(changes, |graph, op| match op {
        Op::Binary(Binary::Hold, _, rate) => Some(rate),
        Op::Binary(Binary::Less | Binary::LessEq | Binary::Equal, a, b)
            if graph.varies(a).at_all() || graph.varies(b).at_all() =>
        {
            let outcome = Input::Auxiliary(outcomes.len());
            outcomes.push(outcome);
            Some(graph.input(outcome))
        }
        _ => None,
    });
    (Tape::new(graph, &[moving, &outcomes, parameters].concat(), &changes), outcomes.len())
}

#[derive(Clone)]
pub struct Detector {
    /// Runs a [`changes_tape`].
    pub changes: Evaluator<f64>,
    /// The number of variables.
    pub size: usize,
    /// One for each present or past value that the tape takes.
    pub domains: Vec<Domain>,
    pub comparisons: usize,
}

/// The change of each variable at one state, and a bound on its rounding error.
struct Sample {
    changes: Vec<f64>,
    errors: Vec<f64>,
}

impl Sample {
    fn conserves(&self, weights: &[f64]) -> bool {
        let mut sum = 0.0;
        let mut tolerance = 0.0;
        for ((weight, change), error) in weights.iter().zip(&self.changes).zip(&self.errors) {
            sum += weight * change;
            tolerance += weight.abs() * (ROUNDING_MARGIN * error + NEGLIGIBLE * change.abs());
        }
        sum.abs() <= tolerance
    }

    /// The changes as shares of the largest. One that is only rounding is zero.
    fn row(&self) -> Vec<f64> {
        let largest = self.changes.iter().map(|change| change.abs()).fold(f64::MIN_POSITIVE, f64::max);
        let share = |(&change, error): (&f64, &f64)| {
            if change.abs() <= ROUNDING_MARGIN * error { 0.0 } else { change / largest }
        };
        self.changes.iter().zip(&self.errors).map(share).collect()
    }
}

impl Detector {
    /// Every independent total, with the value 0. A model in which nothing moves at all has none.
    pub fn totals(&mut self, parameters: &[f64]) -> Vec<Total> {
        let count = 2 * self.size + SPARE_ROWS;
        let Some(near) = self.samples(parameters, count, |_| NEAR_DECADES) else { return Vec::new() };
        let candidates = null_vectors(near.iter().map(Sample::row).collect(), self.size);
        if candidates.is_empty() || candidates.len() == self.size {
            return Vec::new();
        }

        let Some(tests) = self.tests(parameters, TESTS) else { return Vec::new() };
        let confirmed = |total: Total| {
            let short = total.weights.iter().map(|&weight| to_figures(weight, SHORT_FIGURES)).collect();
            let holds = |weights: &Vec<f64>| tests.iter().chain(&near).all(|sample| sample.conserves(weights));
            let weights = [short, total.weights].into_iter().find(holds)?;
            Some(Total { weights, value: 0.0, dependent: total.dependent })
        };
        plainest(&candidates, self.size).into_iter().filter_map(confirmed).collect()
    }

    /// Whether totals that held with other parameters hold with these.
    pub fn still_hold(&mut self, totals: &[Total], parameters: &[f64]) -> bool {
        let tests = self.tests(parameters, RETESTS);
        tests.is_some_and(|tests| tests.iter().all(|test| totals.iter().all(|total| test.conserves(&total.weights))))
    }

    fn tests(&mut self, parameters: &[f64], count: usize) -> Option<Vec<Sample>> {
        self.samples(parameters, count, |number| FAR_DECADES * (number + 1) as f64 / count as f64)
    }

    /// `decades` says how far out each sample may lie. `None` if the equations are undefined at too many states.
    fn samples(&mut self, parameters: &[f64], count: usize, decades: impl Fn(usize) -> f64) -> Option<Vec<Sample>> {
        let mut random = Random::default();
        let mut samples = Vec::new();
        for _ in 0..DRAWS_PER_STATE * count {
            let mut arguments = Vec::new();
            for domain in &self.domains {
                let sign = if domain.nonnegative || random.uniform() < 0.5 { 1.0 } else { -1.0 };
                arguments.push(sign * domain.scale * random.factor(decades(samples.len())));
            }
            arguments.extend((0..self.comparisons).map(|_| random.uniform().round()));

            let evaluated = self.changes.call_with(&arguments, parameters);
            if evaluated.outputs().all(f64::is_finite) {
                let mut errors = vec![0.0; self.size];
                evaluated.rounding_errors(&mut Vec::new(), &mut errors);
                samples.push(Sample { changes: evaluated.outputs().collect(), errors });
            }
            if samples.len() == count {
                return Some(samples);
            }
        }
        None
    }
}

/// A basis of the vectors that are at right angles to every row, by Gauss-Jordan elimination on scaled columns.
fn null_vectors(mut rows: Vec<Vec<f64>>, size: usize) -> Vec<Total> {
    let largest_in = |column: usize| rows.iter().map(|row| row[column].abs()).fold(f64::MIN_POSITIVE, f64::max);
    let units: Vec<f64> = (0..size).map(largest_in).collect();
    for (entry, unit) in rows.iter_mut().flat_map(|row| row.iter_mut().zip(&units)) {
        *entry /= unit;
    }

    // The column of each row's pivot.
    let mut pivots: Vec<usize> = Vec::new();
    loop {
        let done = pivots.len();
        let entries = (done..rows.len()).flat_map(|i| (0..size).map(move |j| (i, j)));
        let largest = entries.max_by(|&(i, j), &(k, l)| rows[i][j].abs().total_cmp(&rows[k][l].abs()));
        let Some((row, column)) = largest.filter(|&(i, j)| rows[i][j].abs() > NEGLIGIBLE) else { break };

        rows.swap(done, row);
        let pivot: Vec<f64> = rows[done].iter().map(|entry| entry / rows[done][column]).collect();
        for row in &mut rows {
            let multiple = row[column];
            for (entry, other) in row.iter_mut().zip(&pivot) {
                *entry -= multiple * other;
            }
        }
        rows[done] = pivot;
        pivots.push(column);
    }

    let null_vector = |free: usize| {
        let mut weights = vec![0.0; size];
        weights[free] = 1.0;
        for (row, &column) in rows.iter().zip(&pivots).filter(|(row, _)| row[free].abs() > NEGLIGIBLE) {
            weights[column] = -row[free] * units[free] / units[column];
        }
        Total { weights, value: 0.0, dependent: free }
    };
    (0..size).filter(|column| !pivots.contains(column)).map(null_vector).collect()
}
