//! The cycles of an unforced flow that the phase portrait draws, whether or not its run goes round them.

use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::results::Results;
use crate::ui::state::work::{Status, Work, compute};
use creel_charts::figures::portrait::Kind;
use creel_core::analysis::cycles::CycleSet;
use creel_core::analysis::limit_set::LimitSet;
use creel_core::analysis::stability::Stability;
use creel_core::language::Model;
use creel_core::report::cycle_branches::listed;
use creel_jobs::CyclesFromRuns;

/// The search is made after every change of a slider, so only for a small model.
const MOST_VARIABLES: usize = 4;
/// Outside a plane an unstable cycle bounds nothing, and chaos has them without end. Only the shortest are drawn.
const MOST_UNSTABLE: usize = 1;

#[derive(Clone, Copy)]
pub struct Cycles {
    /// They are for earlier values until the search is made again, and serve to keep the axes still meanwhile.
    pub latest: Derived<Shared<CycleSet>>,
    is_current: Derived<bool>,
    pub status: Derived<Status>,
}

impl Cycles {
    /// The search waits until it is known where the run is heading, which is never during a drag.
    pub fn new(results: Results, kind: Derived<Kind>, limit_set: Work<LimitSet>) -> Cycles {
        let work = compute(move || {
            limit_set.answer.get()?;
            let study = results.numbers.get();
            let is_small = study.compiled.equations().is_ok_and(|equations| equations.size() <= MOST_VARIABLES);
            let has_room = matches!(kind.get(), Kind::PhasePlane | Kind::Projection | Kind::PhaseSpace);
            (is_small && has_room && !study.model().is_stepped).then_some((study, CyclesFromRuns))
        });
        let latest = Derived::with_last(move |last: Option<&Shared<CycleSet>>| match work.answer.get() {
            Some(found) => Shared::new(drawn(&found, kind.get())),
            None => last.cloned().unwrap_or_else(|| Shared::new(CycleSet::default())),
        });
        Cycles { latest, is_current: Derived::new(move || work.answer.get().is_some()), status: work.status }
    }

    pub fn current(self) -> Shared<CycleSet> {
        if self.is_current.get() { self.latest.get() } else { Shared::new(CycleSet::default()) }
    }

    /// A sentence after a space, if more is drawn than the cycle that the run goes round.
    pub fn words(self, model: &Model, limit_set: &LimitSet) -> String {
        let found = self.current();
        let is_news = found.cycles.len() > usize::from(matches!(limit_set, LimitSet::Cycle(_)));
        if is_news { format!(" The plot shows {}.", listed(model, &found)) } else { String::new() }
    }
}

fn drawn(found: &CycleSet, kind: Kind) -> CycleSet {
    let with = |stability: Stability| found.cycles.iter().filter(move |cycle| cycle.stability() == stability);
    let unstable = with(Stability::Unstable).take(if kind == Kind::PhasePlane { usize::MAX } else { MOST_UNSTABLE });
    CycleSet { cycles: with(Stability::Stable).chain(unstable).cloned().collect(), ..CycleSet::default() }
}
