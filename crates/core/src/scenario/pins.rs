//! Pinned runs, which are kept for comparison. A pin is a scenario with only numbers. It has no time span or seed of
//! its own, and names a model only if that is not the one of the scenario that holds it.

use super::fields::Scenario;

/// More could not be told apart by their strokes.
pub const MOST_PINS: usize = 6;

impl Scenario {
    pub(super) fn pin_as_scenario(&self, pin: &Scenario) -> Scenario {
        let mut run = Scenario { time: None, seed: self.seed, ..pin.numbers_only() };
        if run.model.is_none() && run.source.is_none() {
            run.model = self.model.clone();
            run.source = self.source.clone();
        }
        run
    }

    pub(super) fn scenario_as_pin(&self, mut run: Scenario) -> Scenario {
        if run.model == self.model && run.source == self.source {
            run.model = None;
            run.source = None;
        }
        Scenario { time: None, seed: None, ..run }
    }

    /// The pinned runs, each naming its own model, so that they outlast a change of this one.
    pub(super) fn pins_as_scenarios(&self) -> Vec<Scenario> {
        self.pins.iter().map(|pin| self.pin_as_scenario(pin)).collect()
    }

    /// Keeps the present run. Past the limit, the oldest goes.
    #[doc(hidden)]
    pub fn pin(&mut self) {
        let run = self.scenario_as_pin(self.numbers_only());
        self.pins.retain(|pin| *pin != run);
        self.pins.push(run);
        self.pins.drain(..self.pins.len().saturating_sub(MOST_PINS));
    }
}
