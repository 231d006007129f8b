//! The range and the mean of each variable and formula over an orbit, and its values for drawing.

use super::blocks::collocation_points;
use super::field::Field;
use super::orbit::Orbit;
use super::profile::{GAUSS_WEIGHTS, Profile};
use crate::numerics::golden_section;
use crate::solve::Samples;
use serde::{Deserialize, Serialize};

/// Golden sections that find the height of a peak between three samples to nine figures.
const SECTIONS: usize = 16;
/// A drawing has about this many samples, or one for each node if that is more.
const DRAWN: usize = 400;

/// For each variable and then each formula. One that reads a running total, or has no value somewhere, has NaN.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Extremes {
    pub min: Vec<f64>,
    pub max: Vec<f64>,
    pub mean: Vec<f64>,
}

impl Field<'_> {
    fn readings_at(&mut self, orbit: &Orbit, phase: f64) -> &[f64] {
        self.state_at(orbit, phase);
        self.readings()
    }

    /// Whether an orbit crosses a threshold at which a rate may jump. Polynomials cannot follow that, and the
    /// linearisation would miss what the jump does to a disturbance.
    pub fn crosses_a_jump(&mut self, orbit: &Orbit) -> bool {
        let series = self.tapes.series;
        if self.tapes.tests == 0 {
            return false;
        }
        let first = self.readings_at(orbit, 0.0)[series..].to_vec();
        collocation_points(orbit).any(|(place, _)| {
            self.move_to(orbit, place);
            self.readings()[series..].iter().zip(&first).any(|(test, first)| (test - first).abs() > 0.0)
        })
    }

    pub fn extremes(&mut self, orbit: &Orbit) -> Extremes {
        let count = self.tapes.series;
        let mut mean = vec![0.0; count];
        let mut phases = Vec::new();
        let mut readings = Vec::new();
        for ((place, duration), weight) in collocation_points(orbit).zip(GAUSS_WEIGHTS.iter().cycle()) {
            self.move_to(orbit, place);
            let here = &self.readings()[..count];
            mean.iter_mut().zip(here).for_each(|(mean, value)| *mean += weight * duration / orbit.period * value);
            readings.extend_from_slice(here);
            phases.push(orbit.profile.mesh[place.interval as usize] + place.share * duration / orbit.period);
        }

        let last = phases.len() - 1;
        let mut extreme = |series: usize, sign: f64| {
            let height = |k: usize| sign * readings[k * count + series];
            let Some(top) = (0..=last).max_by(|&a, &b| height(a).total_cmp(&height(b))) else { return f64::NAN };
            let before = if top == 0 { phases[last] - 1.0 } else { phases[top - 1] };
            let after = if top == last { phases[0] + 1.0 } else { phases[top + 1] };
            let mut height_at = |phase: f64| sign * self.readings_at(orbit, phase)[series];
            let peak = golden_section(before, after, SECTIONS, &mut height_at);
            sign * height_at(peak).max(height(top))
        };
        let [min, max] = [-1.0, 1.0]
            .map(|sign| (0..count).map(|k| if mean[k].is_finite() { extreme(k, sign) } else { f64::NAN }).collect());
        mean.iter_mut().filter(|mean| !mean.is_finite()).for_each(|mean| *mean = f64::NAN);
        Extremes { min, max, mean }
    }

    /// One period from the time 0, which ends where it starts.
    pub fn samples(&mut self, orbit: &Orbit) -> Samples {
        let mut nodes = Profile::node_phases(&orbit.profile.mesh);
        let parts = DRAWN.div_ceil(nodes.len());
        nodes.push(1.0);
        let between = |pair: &[f64]| {
            let [from, to] = [pair[0], pair[1]];
            (0..parts).map(move |part| from + (to - from) * part as f64 / parts as f64)
        };

        let mut samples = Samples { series: vec![Vec::new(); self.tapes.series], ..Samples::default() };
        for phase in nodes.windows(2).flat_map(between).chain([1.0]) {
            samples.t.push(phase * orbit.period);
            for (values, &value) in samples.series.iter_mut().zip(self.readings_at(orbit, phase)) {
                values.push(if value.is_finite() { value } else { f64::NAN });
            }
        }
        samples
    }
}
