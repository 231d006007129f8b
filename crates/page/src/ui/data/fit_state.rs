//! The state of a fit: what was asked, and the answer for as long as it holds.
//!
//! A fit starts only when its button is pressed. Moving a free setting afterwards keeps the answer, since that was
//! only the first guess. Changing the data, a fixed setting or what is free drops it.

use super::Dataset;
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::results::Results;
use crate::ui::state::work::{Status, compute};
use creel_core::analysis::fit::{Data, Fit};
use creel_core::scenario::{Scenario, Setting, Study};
use creel_core::text::to_figures;
use creel_jobs::Estimates;
use leptos::prelude::*;

/// Significant figures of an applied estimate: far finer than its interval, and short in a link.
const APPLIED_FIGURES: usize = 6;

/// All that a fit depends on, but for its first guess.
#[derive(Clone, PartialEq)]
struct Problem {
    fixed: Shared<Study>,
    data: Option<Shared<Data>>,
    free: Vec<Setting>,
}

/// How things stood when Fit was pressed.
#[derive(Clone)]
struct Request {
    problem: Problem,
    guess: Shared<Study>,
}

/// A fit that holds for the present problem.
pub struct Fitted {
    /// The scenario when Fit was pressed.
    pub before: Shared<Study>,
    pub free: Vec<Setting>,
    pub fit: Shared<Fit>,
}

impl Fitted {
    fn estimates(&self) -> impl Iterator<Item = (Setting, f64)> {
        let values = self.fit.estimates.iter().map(|estimate| to_figures(estimate.value, APPLIED_FIGURES));
        self.free.iter().copied().zip(values)
    }

    /// Gives the free settings their estimates.
    pub fn apply(&self, scenario: &mut Scenario) {
        for (setting, value) in self.estimates() {
            scenario.set(self.before.model(), setting, Some(value));
        }
    }

    /// Gives the free settings the values that they had before the fit.
    pub fn undo(&self, scenario: &mut Scenario) {
        for &setting in &self.free {
            let earlier = self.before.is_changed(setting).then(|| setting.value(&self.before.setup));
            scenario.set(self.before.model(), setting, earlier);
        }
    }
}

#[derive(Clone, Copy)]
pub struct FitState {
    /// The settings that the fit may change.
    pub free: Derived<Vec<Setting>>,
    pub status: Derived<Status>,
    pub fitted: Derived<Option<Shared<Fitted>>>,
    /// Every free setting is at its estimate.
    pub is_applied: Derived<bool>,
    results: Results,
    problem: Derived<Problem>,
    request: RwSignal<Option<Request>>,
}

impl FitState {
    pub fn new(dataset: Dataset) -> FitState {
        let Dataset { results, mapping, .. } = dataset;
        let free = Derived::new(move || results.study.peek().free_settings(&mapping.get().free).unwrap_or_default());
        let fixed = results.apart_from(move || free.get());
        let problem = Derived::new(move || Problem { fixed: fixed.get(), data: dataset.usable(), free: free.get() });

        let request = RwSignal::new(None::<Request>);
        let guess = Derived::new(move || {
            let request = request.get()?;
            (request.problem == problem.get()).then_some(request.guess)
        });
        let work = compute(move || Some((guess.get()?, Estimates(dataset.for_a_job()?, free.get()))));

        let fitted = Derived::new(move || {
            Some(Shared::new(Fitted { before: guess.get()?, free: free.get(), fit: work.answer.get()? }))
        });
        let is_applied = results.part(move |study| {
            let Some(fitted) = fitted.get() else { return false };
            fitted.estimates().all(|(setting, value)| setting.value(&study.setup) == value)
        });
        FitState { free, status: work.status, fitted, is_applied, results, problem, request }
    }

    /// Fits from the sliders' present values.
    pub fn start(self) {
        self.request.set(Some(Request { problem: self.problem.peek(), guess: self.results.study.peek() }));
    }

    pub fn cancel(self) {
        self.request.set(None);
    }
}
