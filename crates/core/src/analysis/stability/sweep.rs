//! How an equilibrium's stability changes with one delay parameter.

use super::crossings::{Crossing, Growth, first_crossings, repeated};
use super::{Linearisation, Spectrum, Stability};
use crate::analysis::dynamics::Dynamics;
use crate::expression::Input;
use crate::language::Model;
use crate::task;
use serde::{Deserialize, Serialize};

pub const MOST_CROSSINGS: usize = 10_000;
/// The delays tried where the frequencies cannot be swept.
const SAMPLES: usize = 150;

/// A range of the delay, over which the verdict is the same. It has none where the equilibrium does not exist.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stretch {
    pub from: f64,
    pub to: f64,
    pub stability: Option<Stability>,
}

/// What happens over all delays, however long.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Case {
    AlwaysStable,
    OneLoss(f64),
    /// Stability comes and goes; it is lost for good at this delay.
    Switches(f64),
    UnstableWithoutDelay {
        regained: bool,
    },
    MarginalWithoutDelay,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sweep {
    pub crossings: Vec<Crossing>,
    pub stretches: Vec<Stretch>,
    /// Known only if the frequencies were swept, which also means that no crossing can have been stepped over.
    pub case: Option<Case>,
}

/// The parameters that set the length of a delay.
pub fn delay_parameters(model: &Model) -> Vec<usize> {
    let lags = model
        .graph
        .inputs(&model.rates())
        .into_iter()
        .filter_map(|input| if let Input::Lag(lag) = input { Some(model.lags[lag].delay) } else { None });
    let inputs = model.graph.inputs(&lags.collect::<Vec<_>>());
    (0..model.parameters.len()).filter(|&index| inputs.contains(&Input::Parameter(index))).collect()
}

/// An equilibrium, followed as one parameter changes.
pub struct DelayBranch<'a> {
    model: &'a Model,
    dynamics: Dynamics<'a>,
    parameter: usize,
    /// Values of the parameter at which the equilibrium is known.
    known: Vec<(f64, Vec<f64>)>,
}

impl<'a> DelayBranch<'a> {
    pub fn new(model: &'a Model, dynamics: Dynamics<'a>, parameter: usize, state: &[f64]) -> Self {
        DelayBranch { model, known: vec![(dynamics.setup.parameters[parameter], state.to_vec())], dynamics, parameter }
    }

    fn set(&mut self, value: f64) -> &[f64] {
        let setup = &mut self.dynamics.setup;
        setup.parameters[self.parameter] = value;
        setup.update_delays(self.model);
        &setup.delays
    }

    fn linear(&mut self, value: f64) -> Option<Linearisation> {
        let (from, mut state) =
            self.known.iter().min_by(|a, b| (a.0 - value).abs().total_cmp(&(b.0 - value).abs()))?.clone();
        let present: Vec<bool> =
            state.iter().zip(&self.dynamics.domains).map(|(&x, domain)| domain.nonnegative && x > 0.0).collect();
        for step in (1..=8).filter(|_| self.moves_the_equilibrium()).collect::<Vec<_>>() {
            self.set(from + (value - from) * f64::from(step) / 8.0);
            (self.dynamics.solve(&mut state) && state.iter().zip(&present).all(|(&x, present)| x > 0.0 || !present))
                .then_some(())?;
        }
        self.set(value).iter().all(|&delay| delay >= 0.0).then_some(())?;
        self.known.push((value, state.clone()));
        Some(self.dynamics.linearisation(&state))
    }

    fn moves_the_equilibrium(&self) -> bool {
        self.dynamics
            .equations
            .graph
            .inputs(&self.dynamics.equations.residuals)
            .contains(&Input::Parameter(self.parameter))
    }

    pub fn spectrum(&mut self, value: f64) -> Option<Spectrum> {
        self.linear(value).map(|linear| Spectrum::of(&linear))
    }

    /// How each lag follows the parameter, if all are a fixed part and a small multiple of one unit.
    fn growths(&mut self, to: f64) -> Option<(Vec<Growth>, f64)> {
        let [fixed, between, far] = [0.0, 0.37 * to, to].map(|value| self.set(value).to_vec());
        let least = fixed
            .iter()
            .zip(&far)
            .map(|(fixed, far)| (far - fixed) / to)
            .filter(|&slope| slope > 0.0)
            .reduce(f64::min)?;
        (1..=4).map(|parts| least / f64::from(parts)).find_map(|unit| {
            let growth = |k: usize| {
                let multiple = ((far[k] - fixed[k]) / to / unit).round();
                let fits = |value: f64, length: f64| {
                    (fixed[k] + multiple * unit * value - length).abs() <= 1e-11 * length.abs()
                };
                let is_plain = fixed[k] >= 0.0
                    && (0.0..=12.0).contains(&multiple)
                    && fits(to, far[k])
                    && fits(0.37 * to, between[k]);
                is_plain.then_some(Growth { fixed: fixed[k], multiple: multiple as usize })
            };
            Some(((0..fixed.len()).map(growth).collect::<Option<_>>()?, unit))
        })
    }

    /// `None` if there are more crossings than the limit.
    pub async fn sweep(&mut self, to: f64) -> Option<Sweep> {
        let plain = self.growths(to).filter(|_| !self.moves_the_equilibrium()).zip(self.linear(0.0));
        let Some(((growths, unit), linear)) = plain else { return Some(self.sample(to).await) };
        let first = first_crossings(&linear, &growths, unit).await;
        // Between crossings the number of unstable roots is constant, so it is counted once, at a short delay.
        let early = first
            .iter()
            .map(|crossing| crossing.delay)
            .filter(|&delay| delay > 0.0)
            .fold(0.1 / linear.norm().max(1e-300), f64::min);
        let start = self.spectrum(early.min(to) / 2.0)?;
        let crossings = repeated(&first, unit, to, MOST_CROSSINGS)?;
        let far = first.iter().map(|crossing| crossing.delay + 300.0 / (crossing.omega * unit)).fold(to, f64::max);
        let all = repeated(&first, unit, far, 20 * MOST_CROSSINGS).map(|all| stretches(&start, &all, f64::INFINITY));
        let case = all.map(|all| case(Spectrum::of(&linear).stability(), &all));
        Some(Sweep { stretches: stretches(&start, &crossings, to), crossings, case })
    }

    /// Counts unstable roots along a grid, and halves each interval over which the count changes.
    async fn sample(&mut self, to: f64) -> Sweep {
        let mut sweep = Sweep { crossings: Vec::new(), stretches: Vec::new(), case: None };
        let kind = |spectrum: &Option<Spectrum>| spectrum.as_ref().map(Spectrum::unstable_roots);
        let (mut here, mut from) = ((0.0, self.spectrum(0.0)), 0.0);
        let mut ahead: Vec<(f64, Option<Option<Spectrum>>)> =
            (1..=SAMPLES).rev().map(|k| (to * k as f64 / SAMPLES as f64, None)).collect();
        while let Some((value, known)) = ahead.pop() {
            task::progress(here.0 / to).await;
            let spectrum = known.unwrap_or_else(|| self.spectrum(value));
            if kind(&spectrum) != kind(&here.1) {
                if value - here.0 > 1e-10 * value.max(1e-3 * to) {
                    ahead.extend([(value, Some(spectrum)), ((here.0 + value) / 2.0, None)]);
                    continue;
                }
                if let (Some(before), Some(after)) = (&here.1, &spectrum) {
                    let omega = after
                        .roots
                        .iter()
                        .chain(&before.roots)
                        .min_by(|a, b| a.re.abs().total_cmp(&b.re.abs()))
                        .map_or(0.0, |root| root.im.abs());
                    let direction = if after.unstable_roots() > before.unstable_roots() { 1 } else { -1 };
                    sweep.crossings.extend((omega > 0.0).then_some(Crossing { delay: value, omega, direction }));
                }
                extend(&mut sweep.stretches, Stretch { from, to: value, stability: verdict(&here.1) });
                from = value;
            }
            here = (value, spectrum);
        }
        extend(&mut sweep.stretches, Stretch { from, to, stability: verdict(&here.1) });
        sweep
    }
}

/// The verdict over a stretch from the spectrum at its end, where a root may already be on the axis.
fn verdict(spectrum: &Option<Spectrum>) -> Option<Stability> {
    spectrum.as_ref().map(|spectrum| match spectrum.stability() {
        Stability::Marginal if spectrum.doubt.is_none() => Stability::Stable,
        stability => stability,
    })
}

fn extend(stretches: &mut Vec<Stretch>, next: Stretch) {
    match stretches.last_mut().filter(|last| last.stability == next.stability) {
        Some(last) => last.to = next.to,
        None => stretches.push(next),
    }
}

fn stretches(start: &Spectrum, crossings: &[Crossing], to: f64) -> Vec<Stretch> {
    let calm = if start.stability() == Stability::Marginal { Stability::Marginal } else { Stability::Stable };
    let (mut stretches, mut from, mut unstable) = (Vec::new(), 0.0, start.unstable_roots() as i32);
    for (to, direction) in crossings
        .iter()
        .filter(|crossing| crossing.delay > 0.0)
        .map(|crossing| (crossing.delay, crossing.direction))
        .chain([(to, 0)])
    {
        extend(
            &mut stretches,
            Stretch { from, to, stability: Some(if unstable > 0 { Stability::Unstable } else { calm }) },
        );
        (from, unstable) = (to, unstable + 2 * direction);
    }
    stretches
}

fn case(undelayed: Stability, stretches: &[Stretch]) -> Case {
    let stable: Vec<&Stretch> =
        stretches.iter().filter(|stretch| stretch.stability == Some(Stability::Stable)).collect();
    match (undelayed, stable.as_slice()) {
        (Stability::Unstable, _) => Case::UnstableWithoutDelay { regained: !stable.is_empty() },
        (Stability::Marginal, _) | (_, []) => Case::MarginalWithoutDelay,
        (_, [only]) if only.to.is_infinite() => Case::AlwaysStable,
        (_, [only]) => Case::OneLoss(only.to),
        (_, [.., last]) => Case::Switches(last.to),
    }
}

/// l, m, n, f and g in λ² + lλ + m + (nλ + f) exp(−λτ) + g exp(−2λτ), for two variables and one delay.
pub fn planar_coefficients(model: &Model, linear: &Linearisation) -> Option<[f64; 5]> {
    let delay = model.lags[linear.lagged.first()?.lag].delay;
    (linear.size() == 2 && linear.lagged.iter().all(|lagged| model.lags[lagged.lag].delay == delay)).then_some(())?;
    let (a, b) = (|i: usize, j: usize| linear.now[i][j], |i: usize, j: usize| linear.delayed(i, j, |_| 1.0));
    let mixed = a(0, 0) * b(1, 1) + a(1, 1) * b(0, 0) - a(0, 1) * b(1, 0) - a(1, 0) * b(0, 1);
    let determinant = |m: &dyn Fn(usize, usize) -> f64| m(0, 0) * m(1, 1) - m(0, 1) * m(1, 0);
    Some([-a(0, 0) - a(1, 1), determinant(&a), -b(0, 0) - b(1, 1), mixed, determinant(&b)])
}
