//! The boundary-value problem of an orbit, as a curve that pseudo-arclength continuation can follow.
//!
//! A *point* of the curve lists the nodes, the logarithm of the period and the parameter, all scaled so that distance
//! between two orbits is the root of a mean square over the phase. The scales and the mesh are those of the orbit that
//! was last adopted. An orbit could start anywhere along itself, so each of Newton's steps is kept at right angles to
//! that shift (Doedel 1981).

use super::blocks::{BY_PARAMETER, BY_PERIOD, RESIDUAL, SCALARS, blocks, rate_terms};
use super::elimination::Reduced;
use super::field::Field;
use super::orbit::Orbit;
use super::profile::{DEGREE, Profile};
use crate::analysis::bifurcation::ParameterRange;
use crate::numerics::arclength::{Correction, Curve, CurvePoint, correct};
use crate::numerics::{dot, norm, unit_vector};
use crate::task;
use nalgebra::DMatrix;

/// The length of the parameter's whole range.
const RANGE_LENGTH: f64 = 3.0;
/// The step of the difference by the parameter, as a share of its size or of a hundredth of its range.
const DIFFERENCE_STEP: f64 = 1e-7;
const LEAST_DIFFERENCE_SIZE: f64 = 1e-2;
/// Newton's method squares the error, so after a step this short it is down to rounding.
const CONVERGED: f64 = 1e-6;

/// A sharp front that moves along the phase turns the tangent quickly, though the branch is plain. So a step may need a
/// larger correction, and turn further, than one along a branch of equilibria.
const LARGEST_CORRECTION: f64 = 0.3;
const SHARPEST_TURN: f64 = 0.93;

const FEWEST_INTERVALS: usize = 16;
/// A coordinate that hardly swings is held to the tolerance of one with this share of the largest swing.
const LEAST_SWING: f64 = 1e-3;
/// A mesh is kept until an interval should be this many, or it has the next multiple of the intervals that it needs.
const UNEVEN: f64 = 1.5;
const WASTEFUL: f64 = 1.2;
/// A mesh suits an orbit after a few rounds of adapting and solving again.
const ADAPTATIONS: usize = 7;
/// An orbit is given up if it needs this many times the intervals that it may have.
const SHORTAGE: f64 = 2.5;
/// A mesh that is still uneven is accepted if the period has stopped changing by more than this share.
const SETTLED: f64 = 1e-5;

/// What each interval adds to the work of one of Newton's steps, besides its factorisation. A unit is about one
/// operation.
const WORK_PER_INTERVAL: usize = 4000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Accuracy {
    /// Six figures between the points of the mesh, for each of the many orbits of a branch. The period has more.
    Branch,
    /// Nine figures.
    Single,
}

impl Accuracy {
    fn tolerance(self) -> f64 {
        match self {
            Accuracy::Branch => 1e-6,
            Accuracy::Single => 1e-9,
        }
    }

    fn most_intervals(self, is_delayed: bool) -> usize {
        match (self, is_delayed) {
            (Accuracy::Branch, true) => 150,
            (Accuracy::Branch, false) | (Accuracy::Single, true) => 400,
            (Accuracy::Single, false) => 1500,
        }
    }
}

pub struct Problem<'a> {
    pub field: Field<'a>,
    /// Without one, the parameter's place in a point means nothing.
    pub range: Option<ParameterRange>,
    /// The operations so far, roughly, and the most that there should be.
    work: u64,
    budget: u64,
    /// The orbit that was last adopted.
    adopted: Orbit,
    /// For each coordinate, the change that counts as 1.
    scales: Vec<f64>,
    /// What each of a profile's values is multiplied by in a point.
    weights: Vec<f64>,
}

impl<'a> Problem<'a> {
    pub fn new(field: Field<'a>, range: Option<ParameterRange>, budget: u64) -> Problem<'a> {
        Problem { field, range, work: 0, budget, adopted: Orbit::default(), scales: Vec::new(), weights: Vec::new() }
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    /// Whether the budget is used up. It is for the caller to stop then.
    pub fn is_spent(&self) -> bool {
        self.work > self.budget
    }

    /// Takes over an orbit's coordinates, mesh and scales, and gives its point at this value of the parameter.
    pub fn adopt(&mut self, orbit: &Orbit, value: f64) -> Vec<f64> {
        let profile = &orbit.profile;
        self.field.set_coordinates(&orbit.coordinates);
        self.adopted.clone_from(orbit);
        self.scales = profile.swings().into_iter().map(|swing| swing.max(1.0)).collect();
        self.weights.clear();
        for node in 0..profile.nodes() {
            let share = profile.length((node / DEGREE) as isize) / DEGREE as f64;
            self.weights.extend(self.scales.iter().map(|scale| share.sqrt() / scale));
        }

        let mut point = self.direction(profile);
        point[self.weights.len() + BY_PERIOD] = orbit.period.ln();
        point[self.weights.len() + BY_PARAMETER] = self.range.map_or(0.0, |range| RANGE_LENGTH * range.share_of(value));
        point
    }

    /// The direction in which only the nodes change, and by this much.
    pub fn direction(&self, change: &Profile) -> Vec<f64> {
        change.values.iter().zip(&self.weights).map(|(value, weight)| value * weight).chain([0.0; 2]).collect()
    }

    /// The direction in which only the parameter changes.
    pub fn along_parameter(&self) -> Vec<f64> {
        unit_vector(self.weights.len() + 2, self.weights.len() + BY_PARAMETER)
    }

    /// How far along its range the parameter is at a point, or how fast it moves in a direction.
    pub fn share(point: &[f64]) -> f64 {
        point[point.len() - 1] / RANGE_LENGTH
    }

    pub fn value(&self, point: &[f64]) -> f64 {
        /// A point that was solved for at an end of the range is there to within this share.
        const ROUNDING: f64 = 1e-14;

        self.range.map_or(0.0, |range| match Problem::share(point) {
            share if share.abs() < ROUNDING => range.from,
            share if (share - 1.0).abs() < ROUNDING => range.to,
            share => range.at(share),
        })
    }

    fn profile(&self, point: &[f64]) -> Profile {
        let Profile { mesh, size, .. } = &self.adopted.profile;
        let values = point.iter().zip(&self.weights).map(|(part, weight)| part / weight).collect();
        Profile { mesh: mesh.clone(), size: *size, values }
    }

    /// Sets the parameter to that of a point, and gives its orbit.
    pub fn move_to(&mut self, point: &[f64]) -> Orbit {
        if let Some(range) = self.range {
            self.field.set_parameter(range.parameter, self.value(point));
        }
        let period = point[self.weights.len() + BY_PERIOD].exp();
        Orbit { coordinates: self.adopted.coordinates.clone(), profile: self.profile(point), period }
    }

    /// A mesh that suits an orbit, and whether the orbit's own is accurate enough. `None` if it needs far too many
    /// intervals.
    fn mesh_for(&self, orbit: &Orbit, accuracy: Accuracy) -> Option<(Vec<f64>, bool)> {
        let profile = &orbit.profile;
        let least = LEAST_SWING * orbit.swing().min(1.0);
        let axes = orbit.coordinates.axes.iter().zip(profile.swings());
        // An error in a logarithm is already a share of the value.
        let sizes = axes.map(|(axis, swing)| if axis.unit.is_none() { swing.min(1.0) } else { swing }.max(least));
        let demand = profile.demand(&sizes.map(|size| accuracy.tolerance() * size).collect::<Vec<f64>>());

        let most = accuracy.most_intervals(self.field.is_delayed());
        let count = (demand.total().ceil() as usize).clamp(FEWEST_INTERVALS, most);
        let each = demand.total() / count as f64;
        let is_within_reach = each < SHORTAGE || (accuracy == Accuracy::Single && each.is_finite());
        is_within_reach.then(|| (demand.mesh(&profile.mesh, count), demand.largest() < UNEVEN * each.max(1.0)))
    }

    /// Adopts a point's orbit on this mesh, and gives the same point and tangent in the new terms.
    fn carry_over(&mut self, orbit: &Orbit, value: f64, change: &Profile, scalars: &[f64], mesh: &[f64]) -> CurvePoint {
        let moved = |profile: &Profile| if mesh == profile.mesh { profile.clone() } else { profile.on_mesh(mesh) };
        let point = self.adopt(&Orbit { profile: moved(&orbit.profile), ..orbit.clone() }, value);
        let mut direction = self.direction(&moved(change));
        direction[self.weights.len()..].copy_from_slice(scalars);
        CurvePoint::new(point, &direction)
    }

    /// The same point of a branch, with the mesh and the scales that suit it. `None` if no mesh does.
    pub fn adapt(&mut self, here: &CurvePoint) -> Option<CurvePoint> {
        let orbit = self.move_to(&here.point);
        let value = self.value(&here.point);
        let change = self.profile(&here.tangent);
        let scalars = &here.tangent[self.weights.len()..];

        let (mesh, is_accurate) = self.mesh_for(&orbit, Accuracy::Branch)?;
        if !is_accurate || orbit.profile.mesh.len() as f64 > WASTEFUL * mesh.len() as f64 {
            let moved = self.carry_over(&orbit, value, &change, scalars, &mesh);
            if let Some(corrected) = correct(self, moved.point, &moved.tangent) {
                return Some(corrected);
            }
        }
        Some(self.carry_over(&orbit, value, &change, scalars, &orbit.profile.mesh))
    }

    /// Solves for the orbit near a guess, at this value of the parameter, on meshes that suit it better and better.
    pub async fn solve(&mut self, guess: &Orbit, value: f64, accuracy: Accuracy) -> Option<CurvePoint> {
        /// An orbit that has shrunk by this factor is on its way to an equilibrium.
        const COLLAPSED: f64 = 1e-3;

        let mut orbit = guess.clone();
        for round in 1..=ADAPTATIONS {
            let point = self.adopt(&orbit, value);
            let heading = self.along_parameter();
            let solved = correct(self, point, &heading)?;
            task::pause().await;

            let last_period = orbit.period;
            orbit = self.move_to(&solved.point);
            let (mesh, is_accurate) =
                self.mesh_for(&orbit, accuracy).filter(|_| orbit.swing() > COLLAPSED * guess.swing())?;
            let has_settled = round == ADAPTATIONS && (orbit.period / last_period - 1.0).abs() < SETTLED;
            if is_accurate || has_settled {
                return Some(solved);
            }
            orbit.profile = orbit.profile.on_mesh(&mesh);
        }
        None
    }

    /// Examines an orbit as solved with every interval halved, and leaves the problem's points meaning what they did.
    pub fn on_finer_mesh<T>(
        &mut self,
        orbit: &Orbit,
        value: f64,
        examine: impl FnOnce(&mut Self, CurvePoint) -> T,
    ) -> Option<T> {
        let halves = orbit.profile.mesh.windows(2).flat_map(|ends| [ends[0], (ends[0] + ends[1]) / 2.0]);
        let profile = orbit.profile.on_mesh(&halves.chain([1.0]).collect::<Vec<f64>>());
        let adopted = self.adopted.clone();

        let point = self.adopt(&Orbit { profile, ..orbit.clone() }, value);
        let heading = self.along_parameter();
        let found = correct(self, point, &heading).map(|solved| examine(self, solved));
        self.adopt(&adopted, value);
        found
    }

    /// The derivative of each equation by the parameter's place in a point.
    fn by_parameter(&mut self, orbit: &Orbit, point: &[f64]) -> Vec<f64> {
        let Some(range) = self.range else { return Vec::new() };
        let value = self.value(point);
        let step = DIFFERENCE_STEP * value.abs().max(LEAST_DIFFERENCE_SIZE * range.width());
        let [moved, here] = [value + step, value].map(|value| {
            self.field.set_parameter(range.parameter, value);
            rate_terms(&mut self.field, orbit)
        });
        moved.iter().zip(here).map(|(moved, here)| (moved - here) / step * range.width() / RANGE_LENGTH).collect()
    }
}

impl Curve for Problem<'_> {
    fn correction(&mut self, point: &[f64], heading: &[f64]) -> Option<Correction> {
        let orbit = self.move_to(point);
        let rows = DEGREE * orbit.profile.size;
        self.work += (orbit.profile.intervals() * (WORK_PER_INTERVAL + rows.pow(3))) as u64;

        let mut blocks = blocks(&mut self.field, &orbit, &orbit.coordinates.axes)?;
        for (row, slope) in self.by_parameter(&orbit, point).into_iter().enumerate() {
            blocks[row / rows].scalars[(row % rows, BY_PARAMETER)] = slope;
        }
        let reduced = Reduced::new(&blocks)?;
        let (head, count) = (reduced.head(), self.weights.len());
        self.work += head.pow(3) as u64 + 4 * rows as u64 * reduced.nodes.len() as u64;

        // The step is at right angles to a shift of the phase, and to the heading.
        let shift = Profile { values: orbit.profile.slopes(), ..orbit.profile };
        let shift = CurvePoint::new(Vec::new(), &self.direction(&shift)).tangent;
        let directions = DMatrix::from_fn(count, 2, |k, which| [&shift, heading][which][k] * self.weights[k]);
        let mut borders = &reduced.nodes * directions;
        for scalar in [BY_PERIOD, BY_PARAMETER] {
            borders[(head + scalar, 1)] += heading[count + scalar];
        }

        // The first solution is Newton's step. The second changes no residual and goes along the heading.
        let size = head + SCALARS - 1;
        let entry = |i: usize, j: usize| if i < head { reduced.closure[(j, i)] } else { borders[(j, i - head)] };
        let right_side =
            |i: usize, which| if which == 0 { -entry(i, head + RESIDUAL) } else { f64::from(i + 1 == size) };
        let mut solutions = DMatrix::from_fn(size, 2, right_side);
        if !DMatrix::from_fn(size, size, entry).lu().solve_mut(&mut solutions) {
            return None;
        }

        let [step, direction] = [0, 1].map(|which| {
            let mut unknowns = solutions.as_slice()[which * size..][..size].to_vec();
            unknowns.push(f64::from(which == 0));
            let nodes = reduced.nodes.as_slice().chunks(size + 1).map(|node| dot(node, &unknowns));
            let scaled = nodes.zip(&self.weights).map(|(change, weight)| change * weight);
            scaled.chain(unknowns[head..size].iter().copied()).collect::<Vec<f64>>()
        });
        let tangent = CurvePoint::new(Vec::new(), &direction).tangent;
        (norm(&step) + norm(&tangent)).is_finite().then_some(Correction { step, tangent, orientation: 1.0 })
    }

    /// A short interval weighs little in a point, so each node is judged by itself.
    fn is_negligible(&self, step: &[f64]) -> bool {
        let (nodes, scalars) = step.split_at(self.weights.len());
        let units = self.weights.iter().zip(self.scales.iter().cycle()).map(|(weight, scale)| weight * scale);
        norm(scalars) < CONVERGED && nodes.iter().zip(units).all(|(change, unit)| change.abs() < CONVERGED * unit)
    }

    fn allows(&self, step: f64, correction: f64, turn: f64) -> bool {
        correction < LARGEST_CORRECTION * step + CONVERGED && turn > SHARPEST_TURN
    }
}
