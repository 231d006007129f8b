//! The economics of a stock that a switch holds on its threshold. There a fleet earns the same mixture of the switch's
//! two sides as keeps the state in place.

use crate::analysis::dynamics::sliding::Sliding;
use crate::analysis::dynamics::switches::mixed;
use crate::analysis::dynamics::{Dynamics, Equations};
use crate::analysis::equilibria::find_held;
use crate::analysis::roots::{Problem, Root};
use crate::analysis::tracker::{Tracker, is_near};
use crate::expression::{Evaluator, Input, Node, Tape};
use std::sync::Arc;

/// Two switches at the same place hold one root, which they give to within this share.
const SAME_ROOT: f64 = 1e-9;

/// A tape of the accounts for each sliding flow, with the shares of its switches as further arguments.
#[derive(Debug)]
pub struct HeldAccounts(Vec<Arc<Tape>>);

impl HeldAccounts {
    pub fn new(equations: &Equations, accounts: &[Node]) -> HeldAccounts {
        let tape = |sliding: &Sliding| {
            let mut graph = equations.graph.clone();
            let accounts = mixed(&mut graph, accounts, &sliding.switches);
            let shares = (0..sliding.switches.len()).map(Input::Auxiliary);
            let arguments: Vec<Input> = equations.arguments.iter().copied().chain(shares).collect();
            Tape::new(&graph, &arguments, &accounts)
        };
        HeldAccounts(equations.sliding_flows().iter().filter_map(|flow| flow.sliding.as_ref()).map(tape).collect())
    }

    /// The accounts at a state that switches hold, with the tracker's parameters. Any other state gives `None`.
    pub fn at(&self, tracker: &mut Tracker, state: &[f64]) -> Option<Evaluator<f64>> {
        let holder = tracker.holder(state)?;
        let flow = &tracker.sliding()[holder].dynamics;
        let mut accounts = Evaluator::new(&self.0[holder], |input| flow.setup.get(input));
        accounts.call(&[state, &flow.setup.parameters, &flow.shares(state)?].concat());
        Some(accounts)
    }
}

/// The roots that switches hold, of a problem whose unknowns are the state and then these fleets' efforts.
pub async fn held_roots(problem: &Problem<'_>, dynamics: &Dynamics<'_>, fleets: &[usize], budget: usize) -> Vec<Root> {
    let flows = dynamics.sliding_flows();
    let budget = budget / flows.len().max(1);

    let mut roots: Vec<Root> = Vec::new();
    for mut flow in flows {
        let Some(sliding) = &flow.equations.sliding else { continue };
        for root in find_held(problem, &sliding.switches, budget).await.points {
            let (state, efforts) = root.values.split_at(flow.equations.size());
            for (&index, &effort) in fleets.iter().zip(efforts) {
                flow.set_parameter(index, effort);
            }
            if flow.is_equilibrium(state) && !roots.iter().any(|known| is_near(&known.values, &root.values, SAME_ROOT))
            {
                roots.push(root);
            }
        }
    }
    roots
}
