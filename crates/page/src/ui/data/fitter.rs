//! The state of a fit: what was asked, and the answer while it still holds.

use super::Dataset;
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::work::{Status, compute};
use creel_core::analysis::fit::{Data, Fit};
use creel_core::scenario::{Scenario, Setting, Study};
use creel_core::text::to_figures;
use leptos::prelude::*;

/// All that a fit depends on, but for its first guess.
type Problem = (Shared<Study>, Option<Shared<Data>>, Vec<Setting>);

/// A fit that holds for the present problem.
pub struct Fitted {
    /// The scenario when Fit was pressed.
    pub before: Shared<Study>,
    pub free: Vec<Setting>,
    pub fit: Shared<Fit>,
}

impl Fitted {
    fn values(&self) -> impl Iterator<Item = (Setting, f64)> {
        self.free.iter().zip(&self.fit.estimates).map(|(&setting, estimate)| (setting, to_figures(estimate.value, 6)))
    }

    /// Gives the free settings their estimates, or the values that they had before.
    pub fn write(&self, scenario: &mut Scenario, estimates: bool) {
        for (setting, value) in self.values() {
            let earlier = self.before.is_changed(setting).then(|| setting.value(&self.before.setup));
            scenario.set(self.before.model(), setting, if estimates { Some(value) } else { earlier });
        }
    }
}

#[derive(Clone, Copy)]
pub struct Fitter {
    pub free: Derived<Vec<Setting>>,
    pub problem: Derived<Problem>,
    /// The problem as it stood when Fit was pressed, and the scenario then.
    pub asked: RwSignal<Option<(Problem, Shared<Study>)>>,
    pub status: Derived<Status>,
    pub fitted: Derived<Option<Shared<Fitted>>>,
    pub is_applied: Derived<bool>,
}

impl Fitter {
    pub fn new(dataset: Dataset) -> Fitter {
        let Dataset { results, matching, .. } = dataset;
        let free = Derived::new(move || results.study.peek().free_settings(&matching.get().free).unwrap_or_default());
        let fixed = results.apart_from(move || free.get());
        let problem = Derived::new(move || -> Problem { (fixed.get(), dataset.usable(), free.get()) });
        let asked = RwSignal::new(None::<(Problem, Shared<Study>)>);
        let guess =
            Derived::new(move || asked.get().filter(|(asked, _)| *asked == problem.get()).map(|(_, guess)| guess));
        let work =
            compute(move || Some((guess.get()?, creel_jobs::Estimates(Data::clone(&*dataset.usable()?), free.get()))));
        let fitted = Derived::new(move || {
            Some(Shared::new(Fitted { before: guess.get()?, free: free.get(), fit: work.answer.get()? }))
        });
        let is_applied = results.part(move |study| {
            fitted
                .get()
                .is_some_and(|fitted| fitted.values().all(|(setting, value)| setting.value(&study.setup) == value))
        });
        Fitter { free, problem, asked, status: work.status, fitted, is_applied }
    }
}
