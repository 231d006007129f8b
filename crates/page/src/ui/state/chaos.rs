//! Whether a run that neither rests nor repeats is chaotic.

use super::derived::Derived;
use super::results::{Results, SoFar};
use super::work::{Work, compute};
use creel_core::analysis::limit_set::LimitSet;
use creel_core::report::exponent::verdict;
use creel_jobs::LargestExponent;

impl Results {
    /// What the Lyapunov exponent shows, after a space, once the run's limit set is known to be neither an equilibrium
    /// nor a cycle. It is empty otherwise.
    pub fn chaos(self, limit_set: Work<LimitSet>) -> SoFar<String> {
        let work = compute(move || {
            let is_irregular = matches!(*limit_set.answer.get()?, LimitSet::Unknown(_));
            is_irregular.then(|| (self.numbers.get(), LargestExponent))
        });
        let words = move || Some(format!(" {}", verdict(self.numbers.peek().model(), &(*work.answer.get()?).ok()?)));
        SoFar { value: Derived::new(move || words().unwrap_or_default()), status: work.status }
    }
}
