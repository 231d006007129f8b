//! Where stability changes along a branch. A change in the count of unstable roots is located by bisection, and then
//! named by the root that crosses and the shape of the branch (Kuznetsov 2004, chapters 3 and 10).

use super::frame::{Frame, spectrum};
use super::hopf::{Onset, coefficient};
use crate::analysis::stability::{Spectrum, Stability};
use crate::analysis::tracker::Tracker;
use crate::numerics::arclength::ImplicitCurve;
use crate::numerics::{Lu, distance, interpolate};
use serde::{Deserialize, Serialize};

/// The kind of a bifurcation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    /// Two equilibria meet and vanish.
    Fold,
    /// Two branches cross, as where a population dies out.
    Transcritical,
    /// One equilibrium becomes three.
    Pitchfork,
    /// A cycle is born.
    Hopf,
    /// Stability changes at a kink of the equations, with no root on the axis.
    Kink,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bifurcation {
    pub kind: Kind,
    pub value: f64,
    pub state: Vec<f64>,
    /// The side on which this branch is stable, if it is on either. At a fold, the side on which both exist.
    pub stable_above: Option<bool>,
    pub omega: Option<f64>,
    pub onset: Option<Onset>,
    /// The absent populations that can invade on one side.
    pub invaders: Vec<usize>,
}

type End = (Vec<f64>, Spectrum);

pub struct Locator<'t, 'a> {
    pub tracker: &'t mut Tracker<'a>,
    pub frame: &'t Frame,
}

impl Locator<'_, '_> {
    fn halfway(&mut self, a: &[f64], b: &[f64]) -> End {
        let (frame, middle, length) = (self.frame, interpolate(a, b, 0.5), distance(a, b));
        let heading: Vec<f64> = a.iter().zip(b).map(|(a, b)| (b - a) / length).collect();
        let mut residuals = |place: &[f64]| {
            let state = frame.enter(self.tracker, place);
            frame.residuals(self.tracker, &state)
        };
        // Right by a crossing of branches the corrector may fail or jump, and there the chord is as good.
        let corrected =
            ImplicitCurve { residuals: &mut residuals, inside: &|_| true }.correct(middle.clone(), &heading);
        let place = corrected
            .map(|found| found.point)
            .filter(|place| distance(place, &middle) < 0.1 * length)
            .unwrap_or(middle);
        let state = frame.enter(self.tracker, &place);
        (place, spectrum(self.tracker, &state))
    }

    /// The changes between two neighbouring points, each with the stability after it.
    pub fn changes(&mut self, first: End, last: End) -> Vec<(Bifurcation, Stability)> {
        let (mut found, mut before) = (Vec::new(), first.clone());
        while before.1.doubt.or(last.1.doubt).is_none()
            && before.1.unstable_roots() != last.1.unstable_roots()
            && found.len() < 8
        {
            let (mut low, mut high, mut around) = (before.clone(), last.clone(), [before.0.clone(), last.0.clone()]);
            while distance(&low.0, &high.0) > 1e-12 {
                let middle = self.halfway(&low.0, &high.0);
                if middle.1.unstable_roots() == before.1.unstable_roots() {
                    low = middle
                } else {
                    high = middle
                }
                around = if distance(&low.0, &high.0) > 1e-3 { [low.0.clone(), high.0.clone()] } else { around };
            }
            let gains = high.1.unstable_roots() > low.1.unstable_roots();
            let (calm, wild) = if gains { (&low, &high) } else { (&high, &low) };
            let is_stable = calm.1.unstable_roots() == 0
                && [&first, &last].iter().all(|end| end.1.stability() != Stability::Marginal);
            let stability = match high.1.unstable_roots() {
                0 if is_stable => Stability::Stable,
                0 => Stability::Marginal,
                _ => Stability::Unstable,
            };
            let change = self.name(calm, wild, &around, is_stable.then_some(usize::from(!gains)));
            found.push((change, stability));
            before = high;
        }
        found
    }

    /// `around` are places a little way to each side, and `stable` says which of them is on a stable side.
    fn name(&mut self, calm: &End, wild: &End, around: &[Vec<f64>; 2], stable: Option<usize>) -> Bifurcation {
        let state = self.frame.enter(self.tracker, &calm.0);
        let value = self.frame.values(&calm.0)[0];
        let root = wild.1.roots.get(wild.1.unstable_roots() - 1).copied().unwrap_or_default();
        let is_absent = |i: &usize| self.tracker.dynamics.equations.nonnegative[*i] && state[*i] == 0.0;
        let new =
            wild.1.growing.iter().filter(|members| !calm.1.growing.contains(members) && members.iter().all(is_absent));
        let invaders: Vec<usize> = new.flatten().copied().collect();
        let paces = [&around[0], &around[1], &calm.0].map(|place| {
            let state = self.frame.enter(self.tracker, place);
            self.tracker.dynamics.linearisation(&state).norm()
        });
        let is_smooth = paces.iter().any(|pace| root.re <= 1e-5 * pace) || self.tracker.dynamics.is_smooth_at(&state);
        let omega = Some(root.im.abs()).filter(|&omega| omega > 1e3 * root.re && is_smooth);
        let kind = match omega {
            _ if !is_smooth => Kind::Kink,
            Some(_) => Kind::Hopf,
            None if !invaders.is_empty() => Kind::Transcritical,
            None => self.real_kind(&calm.0),
        };
        let above = |k: usize| self.frame.values(&around[k])[0] - value;
        let stable_above =
            stable.map(|k| if kind == Kind::Fold { above(0) + above(1) > 0.0 } else { above(k) > above(1 - k) });
        let onset = omega.map(|omega| {
            Onset::of([&calm.0, &around[0], &around[1]].map(|place| {
                let state = self.frame.enter(self.tracker, place);
                coefficient(self.tracker, &state, omega)
            }))
        });
        Bifurcation { kind, value, stable_above, omega, onset, invaders, state }
    }

    /// With null vectors v and w of the Jacobian, it is a fold if w·∂f/∂p is not zero, and otherwise a pitchfork if
    /// w·D²f(v, v) is.
    fn real_kind(&mut self, place: &[f64]) -> Kind {
        const STEP: f64 = 1e-3;
        let (frame, n) = (self.frame, place.len() - 1);
        let mut at = |moves: &[(f64, &[f64])]| {
            let moved: Vec<f64> =
                (0..=n).map(|j| place[j] + moves.iter().map(|(by, way)| by * way[j]).sum::<f64>()).collect();
            let state = frame.enter(self.tracker, &moved);
            frame.residuals(self.tracker, &state)
        };
        let axes: Vec<Vec<f64>> = (0..=n).map(|k| (0..=n).map(|j| f64::from(j == k)).collect()).collect();
        let columns: Vec<Vec<f64>> = axes
            .iter()
            .map(|axis| {
                at(&[(1e-6, axis)]).iter().zip(at(&[(-1e-6, axis)])).map(|(up, down)| (up - down) / 2e-6).collect()
            })
            .collect();
        let sizes: Vec<f64> = (0..n)
            .map(|i| {
                axes.iter()
                    .map(|axis| at(&[(0.1, axis)])[i].abs())
                    .chain(columns.iter().map(|column| 0.1 * column[i].abs()))
                    .fold(1e-300, f64::max)
            })
            .collect();
        let null = |transposed: bool| {
            let entry = |i: usize, j: usize| columns[j][i] / sizes[i] + 1e-9 * f64::from(i == j);
            let lu = Lu::new(n, |i, j| if transposed { entry(j, i) } else { entry(i, j) })?;
            let mut vector: Vec<f64> = (0..n).map(|i| 1.0 + 0.37 * i as f64).collect();
            for _ in 0..2 {
                lu.solve(&mut vector);
                let length = distance(&vector, &vec![0.0; n]);
                vector.iter_mut().for_each(|part| *part /= length);
            }
            Some([vector, vec![0.0]].concat())
        };
        let Some((v, w)) = null(false).zip(null(true)) else { return Kind::Transcritical };
        let along_w = |values: &[f64]| (0..n).map(|i| w[i] * values[i] / sizes[i]).sum::<f64>();
        let mut even =
            |step: f64| [step, -step].map(|by| along_w(&at(&[(by, &v)]))).iter().sum::<f64>() - 2.0 * along_w(&at(&[]));
        // Two steps together cancel the term of fourth order.
        let bend = (16.0 * even(STEP) - even(2.0 * STEP)) / 12.0;
        match (along_w(&columns[n]).abs() > 1e-4, bend.abs() > 1e-3 * STEP * STEP) {
            (true, _) => Kind::Fold,
            (_, true) => Kind::Transcritical,
            _ => Kind::Pitchfork,
        }
    }
}
