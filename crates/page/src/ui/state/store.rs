//! The page's state: one checked scenario, from which all else derives, and the little that no link holds.
//!
//! A component changes the scenario through the store, which checks the change and then writes the address.

use crate::browser::{address, modules};
use crate::ui::state::deferred::views_loaded;
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::drag::Drag;
use crate::ui::state::results::Results;
use creel_core::exchange::table::{Table, TableOptions};
use creel_core::library::OPENING_MODEL;
use creel_core::scenario::{Error, Scenario, StrayKey, Study, View, read_link};
use leptos::prelude::*;
use std::sync::Arc;

/// Why the address could not be opened, with the scenario if only its model text is at fault.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub error: Error,
    pub scenario: Option<Box<Scenario>>,
}

/// A file that was given to the page as a table, with the answers so far to the questions that it raised.
#[derive(Clone, Debug, PartialEq)]
pub struct Offered {
    pub name: String,
    /// There are none while a workbook is being unpacked.
    pub bytes: Option<Shared<Vec<u8>>>,
    pub answers: TableOptions,
}

#[derive(Clone, Copy)]
pub struct Store {
    study: RwSignal<Shared<Study>>,
    /// The same, throttled during a drag.
    throttled: Derived<Shared<Study>>,
    /// While there is one, it is shown instead of the scenario.
    pub problem: RwSignal<Option<Problem>>,
    pub drag: Drag,
    /// While the run is played, the share of its time span that is drawn.
    pub played: RwSignal<Option<f64>>,
    /// The time under the pointer, while it is over a plot against time.
    pub pointed: RwSignal<Option<f64>>,
    /// Model text that the editor is to take in.
    pub incoming: RwSignal<Option<String>>,
    /// What became of a file that was opened.
    pub news: RwSignal<Option<String>>,
    /// The keys of the link that were not applied, for want of a prefix.
    pub stray_keys: RwSignal<Vec<StrayKey>>,
    /// A file that is being read as a table, or could not be.
    pub offered: RwSignal<Option<Offered>>,
    /// The last table that was opened, with its file, which can be read in another way. A small one is in the scenario too.
    pub opened: RwSignal<Option<(Offered, Shared<Table>)>>,
}

fn open_link(link: &str) -> Result<Study, Problem> {
    let scenario = read_link(link).map_err(|error| Problem { error, scenario: None })?;
    let scenario = scenario.unwrap_or_else(|| Scenario::builtin(OPENING_MODEL));
    scenario.study().map_err(|error| {
        let is_in_the_text = error.line.is_some();
        Problem { error, scenario: is_in_the_text.then(|| Box::new(scenario.clone())) }
    })
}

impl Store {
    pub fn new() -> Result<Store, Error> {
        let study = RwSignal::new(Shared::new(Scenario::builtin(OPENING_MODEL).study()?));
        let drag = Drag::new();
        let store = Store {
            study,
            throttled: drag.throttled(Derived::new(move || study.get())),
            problem: RwSignal::new(None),
            drag,
            played: RwSignal::new(None),
            pointed: RwSignal::new(None),
            incoming: RwSignal::new(None),
            news: RwSignal::new(None),
            stray_keys: RwSignal::new(Vec::new()),
            offered: RwSignal::new(None),
            opened: RwSignal::new(None),
        };
        store.read_address();
        Ok(store)
    }

    pub fn get() -> Store {
        expect_context()
    }

    pub fn study(self) -> Arc<Study> {
        self.study.get().0
    }

    /// The study, without subscribing to it.
    pub fn peek(self) -> Arc<Study> {
        self.study.get_untracked().0
    }

    /// A part of the study, which changes only when that part does. It is throttled during a drag.
    pub fn part<T: Clone + PartialEq + Send + Sync + 'static>(
        self,
        pick: impl Fn(&Study) -> T + Send + Sync + 'static,
    ) -> Derived<T> {
        Derived::new(move || pick(&self.throttled.get()))
    }

    pub fn read_address(self) {
        address::forget();
        if let Err(problem) = self.show_link(&address::current()) {
            self.stray_keys.set(Vec::new());
            self.problem.set(Some(problem));
            // The link may need a model, or a part of the language, that comes only with the views.
            if !modules::has_views() {
                leptos::task::spawn_local(async move {
                    if views_loaded().await {
                        self.read_address();
                    }
                });
            }
        }
    }

    /// The address is not written.
    pub fn show_link(self, link: &str) -> Result<(), Problem> {
        let study = open_link(link)?;
        let stray_keys = study.stray_keys(link);
        self.show(study);
        self.stray_keys.set(stray_keys);
        Ok(())
    }

    fn show(self, study: Study) {
        if self.stray_keys.with_untracked(|keys| !keys.is_empty()) && study.compiled != self.peek().compiled {
            self.stray_keys.set(Vec::new());
        }
        self.study.set(Shared::new(study));
        if self.problem.with_untracked(Option::is_some) {
            self.problem.set(None);
        }
    }

    /// Changes the scenario, unless that would make it wrong. The address is not written yet.
    pub fn preview(self, change: impl FnOnce(&mut Scenario)) -> Result<(), Error> {
        let mut scenario = self.study.get_untracked().scenario.clone();
        change(&mut scenario);
        scenario.study().map(|study| self.show(study))
    }

    /// Writes the address. A run of changes to one named control is one step for the Back button.
    pub fn record(self, control: &str) {
        address::write(self.study.get_untracked().scenario.to_link(), control);
    }

    pub fn edit(self, control: &str, change: impl FnOnce(&mut Scenario)) -> Result<(), Error> {
        self.preview(change)?;
        self.record(control);
        Ok(())
    }

    /// For a change that the page itself offered. Should it be refused all the same, the reader is told.
    pub fn apply(self, change: impl FnOnce(&mut Scenario)) {
        if let Err(error) = self.edit("", change) {
            self.problem.set(Some(Problem { error, scenario: None }));
        }
    }

    /// Moves on to the next seed. Decisions were for the old years, and go.
    pub fn draw_again(self) {
        let seed = self.peek().setup.draws.seed;
        let draw = |seed: Option<u64>| {
            self.edit("", |scenario| {
                scenario.seed = seed;
                scenario.decisions.clear();
            })
        };
        // After the largest seed they start again.
        let _ = draw(Some(seed + 1)).or_else(|_| draw(None));
    }

    pub fn open(self, view: View) {
        self.apply(|scenario| scenario.view = view);
    }

    /// Builds a view afresh for each model. The view's [`Results`] never shows it another model, so it may keep indices.
    pub fn per_model<V: IntoView + 'static>(self, build: impl Fn(Results) -> V + Send + 'static) -> AnyView {
        self.per_model_erased(true, Box::new(move |results| build(results).into_any()))
    }

    /// The same for a view of the model under no rule, whichever is chosen.
    pub fn per_text<V: IntoView + 'static>(self, build: impl Fn(Results) -> V + Send + 'static) -> AnyView {
        self.per_model_erased(false, Box::new(move |results| build(results).into_any()))
    }

    fn per_model_erased(self, follows_rule: bool, build: Box<dyn Fn(Results) -> AnyView + Send>) -> AnyView {
        let compiled =
            self.part(move |study| (study.compiled.source.clone(), study.compiled.rule.filter(|_| follows_rule)));
        let content = move || {
            compiled.get();
            let study = Derived::with_last(move |last: Option<&Shared<Study>>| {
                let mut study = Shared(self.study());
                if study.compiled.rule.is_some() && !follows_rule {
                    study = Shared::new(Study::clone(&study).without_rule());
                }
                last.filter(|last| last.compiled != study.compiled).cloned().unwrap_or(study)
            });
            untrack(|| build(Results::new(study, self.drag)))
        };
        content.into_any()
    }
}
