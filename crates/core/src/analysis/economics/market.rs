//! A fishery's equilibria and their accounts, at any efforts.

use super::fishery::Ledger;
use super::{Account, Fishery, Goal, Lack};
use crate::analysis::dynamics::Dynamics;
use crate::analysis::tracker::{Tracker, Uninvadable, is_near};
use crate::expression::Evaluator;
use crate::numerics::bisect;
use serde::{Deserialize, Serialize};

/// Efforts, an equilibrium at them, and what it earns.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Position {
    pub efforts: Vec<f64>,
    pub state: Vec<f64>,
    pub stable: bool,
    /// By fleet.
    pub accounts: Vec<Account>,
}

impl Position {
    pub fn total(&self) -> Account {
        self.accounts.iter().fold(Account::default(), |sum, one| Account {
            catch: sum.catch + one.catch,
            revenue: sum.revenue + one.revenue,
            cost: sum.cost + one.cost,
        })
    }
}

#[derive(Clone)]
pub struct Market<'a> {
    pub fishery: &'a Fishery,
    pub(super) ledger: &'a Ledger,
    pub tracker: Tracker<'a>,
    accounts: Evaluator<f64>,
    /// The equilibrium with most populations when nobody fishes, a stable one by preference.
    pub unfished: Option<Vec<f64>>,
    /// For each fleet, an effort that makes a marked difference.
    pub scales: Vec<f64>,
}

impl<'a> Market<'a> {
    pub fn new(fishery: &'a Fishery) -> Result<Self, Lack> {
        let ledger = fishery.ledger.as_ref().map_err(|lack| *lack)?;
        let tracker = Tracker::new(&fishery.model, Dynamics::new(&ledger.equations, &fishery.setup));
        let accounts = Evaluator::new(&ledger.accounts, |input| fishery.setup.get(input));
        let mut market = Market { fishery, ledger, tracker, accounts, unfished: None, scales: Vec::new() };
        let idle = market.positions(&vec![0.0; fishery.fleets.len()], true);
        let richness = |position: &Position| (position.state.iter().filter(|&&x| x != 0.0).count(), position.stable);
        market.unfished = idle.into_iter().max_by_key(richness).map(|position| position.state);
        market.scales = (0..fishery.fleets.len()).map(|fleet| market.scale(fleet)).collect();
        market.positions(&market.scales.iter().map(|scale| 0.37 * scale).collect::<Vec<_>>(), true);
        if market.tracker.continuum { Err(Lack::Continuum) } else { Ok(market) }
    }

    /// The effort at which some variable has doubled or halved, or else the present one.
    fn scale(&mut self, fleet: usize) -> f64 {
        const DECADES: f64 = 30.0;
        let mut efforts = vec![0.0; self.fishery.fleets.len()];
        let power = self.unfished.clone().map(|unfished| {
            bisect(-DECADES, DECADES, 12, |power| {
                efforts[fleet] = 10f64.powf(power);
                self.set(&efforts);
                let mut state = unfished.clone();
                self.tracker.solve_on_face(&mut state)
                    && (0..state.len()).all(|i| unfished[i] == 0.0 || is_near(&[state[i]], &[unfished[i]], 0.5))
            })
        });
        let present = Some(self.fishery.present_efforts()[fleet]).filter(|&effort| effort > 0.0).unwrap_or(1.0);
        power.filter(|power| power.abs() < DECADES - 1.0).map_or(present, |power| 10f64.powf(power))
    }

    pub fn set(&mut self, efforts: &[f64]) {
        self.fishery.fleets.iter().zip(efforts).for_each(|(&index, &effort)| self.tracker.set(index, effort));
    }

    pub fn position(&mut self, efforts: &[f64], Uninvadable { state, stable }: Uninvadable) -> Position {
        self.set(efforts);
        let values = self.accounts.call_with(&state, &self.tracker.dynamics.setup.parameters);
        let account = |fleet: usize| {
            // A catch such as E x/(E + x) is undefined with no boats and no fish.
            let [catch, revenue, cost] = [0, 1, 2]
                .map(|k| values.output(3 * fleet + k))
                .map(|value| if value.is_nan() && efforts[fleet] == 0.0 { 0.0 } else { value + 0.0 });
            Account { catch, revenue, cost }
        };
        Position { accounts: (0..efforts.len()).map(account).collect(), efforts: efforts.to_vec(), state, stable }
    }

    /// A given equilibrium, with its stability judged.
    pub fn position_at(&mut self, efforts: &[f64], state: Vec<f64>) -> Position {
        self.set(efforts);
        let stable = self.tracker.if_uninvadable(state.clone()).is_some_and(|rest| rest.stable);
        self.position(efforts, Uninvadable { state, stable })
    }

    /// The equilibria that cannot be invaded and whose accounts are defined.
    pub fn positions(&mut self, efforts: &[f64], search: bool) -> Vec<Position> {
        self.set(efforts);
        let all = self.tracker.uninvadable(search).into_iter().map(|rest| self.position(efforts, rest));
        all.filter(|position| (position.total().catch + position.total().rent()).is_finite()).collect()
    }

    /// Whether a run at these efforts could also end somewhere else.
    pub fn has_rivals(&mut self, position: &Position) -> bool {
        let is_other = |other: &Position| {
            let sizes = self.sizes(&position.state);
            other.stable && (0..sizes.len()).any(|i| (other.state[i] - position.state[i]).abs() > 1e-2 * sizes[i])
        };
        self.clone().positions(&position.efforts, true).iter().any(is_other)
    }

    /// A size at which each variable matters.
    pub fn sizes(&self, state: &[f64]) -> Vec<f64> {
        let size = |i: usize| {
            let size = state[i].abs().max(self.unfished.as_ref().map_or(0.0, |unfished| unfished[i].abs()));
            if size > 0.0 { size } else { self.tracker.dynamics.domains[i].scale }
        };
        (0..state.len()).map(size).collect()
    }
}

/// The best of several for a goal.
pub fn best(positions: impl IntoIterator<Item = Position>, goal: Goal) -> Option<Position> {
    positions.into_iter().max_by(|a, b| a.total().of(goal).total_cmp(&b.total().of(goal)))
}
