//! Sliding along a switch, by Filippov's convention (Differential Equations with Discontinuous Righthand Sides, 1988).
//!
//! When the rates on both sides of a switch point at it, as under a rule that stops fishing below a threshold, the run
//! can cross neither way. It then moves by the mixture of the two sides' rates that keeps it on the switch, where a
//! plain solver would chatter across it in tiny steps. The slides go in, and the shares of that mixture come out.

use super::arguments::Layout;
use crate::expression::Evaluator;
use crate::numerics::Lu;

/// A switch that the run is pressed against from both sides, whose modes are `low` and `high`.
#[derive(Clone, Copy, Debug)]
pub struct Slide {
    pub switch: usize,
    pub low: f64,
    pub high: f64,
}

/// The mixture of sides that keeps a run on its slides. Each list has an entry for each slide.
pub struct Mixture {
    /// The share of the high side; NaN if that side does not push back.
    pub shares: Vec<f64>,
    /// How fast the guard moves with every slide on its low side.
    pub low_guard_rates: Vec<f64>,
}

impl Mixture {
    /// Solves for the shares at which no sliding guard moves, at the point in the arguments of `guard_rates`.
    pub fn new(guard_rates: &mut Evaluator<f64>, layout: Layout, slides: &[Slide]) -> Mixture {
        let mut rates_with = |raised: Option<usize>| -> Vec<f64> {
            set_sides(guard_rates, layout, slides, raised);
            guard_rates.run();
            slides.iter().map(|slide| guard_rates.output(slide.switch)).collect()
        };
        let low = rates_with(None);
        let raised: Vec<Vec<f64>> = (0..slides.len()).map(|k| rates_with(Some(k))).collect();
        let effect = |guard: usize, slide: usize| raised[slide][guard] - low[guard];

        let mut shares: Vec<f64> = low.iter().map(|rate| -rate).collect();
        match Lu::new(slides.len(), effect) {
            Some(lu) => lu.solve(&mut shares),
            None => shares.fill(f64::NAN),
        }
        for (k, share) in shares.iter_mut().enumerate() {
            if effect(k, k) >= 0.0 {
                *share = f64::NAN;
            }
        }

        Mixture { shares, low_guard_rates: low }
    }

    /// The first slide that no mixture of its sides can keep the run on.
    pub fn first_ended(&self) -> Option<usize> {
        self.shares.iter().position(|share| !(0.0..=1.0).contains(share))
    }
}

/// Runs an evaluator on both sides of each slide, and writes the mixture of its outputs.
pub fn mix(evaluator: &mut Evaluator<f64>, layout: Layout, slides: &[Slide], shares: &[f64], values: &mut [f64]) {
    set_sides(evaluator, layout, slides, None);
    for (value, output) in values.iter_mut().zip(evaluator.run().outputs()) {
        *value = output;
    }
    if slides.is_empty() {
        return;
    }

    let low = values.to_vec();
    for (k, share) in shares.iter().enumerate() {
        set_sides(evaluator, layout, slides, Some(k));
        for ((value, low), high) in values.iter_mut().zip(&low).zip(evaluator.run().outputs()) {
            *value += share * (high - low);
        }
    }
}

/// Locks every slide on its low side, except that `raised` is locked on its high one.
fn set_sides(evaluator: &mut Evaluator<f64>, layout: Layout, slides: &[Slide], raised: Option<usize>) {
    let modes = &mut evaluator.arguments()[layout.modes()];
    for (k, slide) in slides.iter().enumerate() {
        modes[slide.switch] = if raised == Some(k) { slide.high } else { slide.low };
    }
}
