//! One model's runs and equilibria. Each is tried within the frame first, and left to a worker if that is not enough.

use super::deferred;
use super::derived::{Derived, Shared};
use super::drag::Drag;
use super::work::{Status, Work, answer_now, compute};
use creel_core::analysis::equilibria::EquilibriumSet;
use creel_core::analysis::limit_set::LimitSet;
use creel_core::analysis::roots::Gap;
use creel_core::analysis::stability::Doubt;
use creel_core::report::compared::ComparedRuns;
use creel_core::report::run::{SampledRun, SolvedRun, sample_run};
use creel_core::scenario::{Setting, Study};
use creel_core::solve::{EventKind, Options};
use creel_core::task::finish;
use creel_jobs::{Equilibria, LongRun, QuickEquilibria, RunsFromStarts, RunsOfLinks};
use leptos::prelude::*;

/// The operations that the runs of one frame may take: a few milliseconds' worth.
const FRAME_BUDGET: usize = 6_000_000;

#[derive(Clone, Copy)]
pub struct Results {
    pub study: Derived<Shared<Study>>,
    /// The study, changing only when its numbers do.
    pub numbers: Derived<Shared<Study>>,
    drag: Drag,
}

/// The best result so far for the present inputs, and the state of the work on a better one.
pub struct SoFar<T> {
    pub value: Derived<T>,
    pub status: Derived<Status>,
}

/// Runs that share one frame's budget.
fn runs_within_frame(studies: &[Study]) -> Shared<Vec<SampledRun>> {
    let options = Options { budget: FRAME_BUDGET / studies.len().max(1), ..Options::default() };
    Shared::new(studies.iter().map(|study| finish(sample_run(study, options))).collect())
}

fn is_over_budget(runs: &[SampledRun]) -> bool {
    runs.iter().any(|run| run.events.last().is_some_and(|event| event.kind == EventKind::Budget))
}

/// `last`, if `study` has the same numbers.
fn keep_if_same(last: Option<&Shared<Study>>, study: Shared<Study>) -> Shared<Study> {
    last.filter(|last| last.setup == study.setup).cloned().unwrap_or(study)
}

impl Results {
    pub fn new(study: Derived<Shared<Study>>, drag: Drag) -> Results {
        let numbers = Derived::with_last(move |last| keep_if_same(last, study.get()));
        Results { study, numbers, drag }
    }

    /// The same results for whatever is not a curve, and so need not follow a drag in every frame.
    pub fn throttled(self) -> Results {
        Results::new(self.drag.throttled(self.study), self.drag)
    }

    /// The same results, with these in place of its own numbers.
    pub fn with_numbers(self, numbers: Derived<Shared<Study>>) -> Results {
        Results { numbers, ..self }
    }

    /// A part of the study, which changes only when that part does.
    pub fn part<T: Clone + PartialEq + Send + Sync + 'static>(
        self,
        pick: impl Fn(&Study) -> T + Send + Sync + 'static,
    ) -> Derived<T> {
        Derived::new(move || pick(&self.study.get()))
    }

    /// The study with these settings as its preset has them, so that moving them starts no new work.
    pub fn apart_from(self, settings: impl Fn() -> Vec<Setting> + Send + Sync + 'static) -> Derived<Shared<Study>> {
        Derived::with_last(move |last| {
            let study = self.numbers.get();
            let mut scenario = study.scenario.clone();
            for setting in settings() {
                scenario.set(study.model(), setting, None);
            }
            keep_if_same(last, scenario.study().map_or(study, Shared::new))
        })
    }

    pub fn runs_from(self, starts: Derived<Vec<Vec<f64>>>) -> SoFar<Shared<Vec<SampledRun>>> {
        let quick = Derived::new(move || {
            let started: Vec<Study> =
                starts.get().into_iter().map(|start| self.numbers.get().started_at(start)).collect();
            runs_within_frame(&started)
        });
        let Work { status, answer } =
            compute(move || is_over_budget(&quick.get()).then(|| (self.numbers.get(), RunsFromStarts(starts.get()))));
        SoFar { value: Derived::new(move || answer.get().unwrap_or_else(|| quick.get())), status }
    }

    /// The scenario's own run.
    pub fn solved(self) -> SoFar<Shared<SolvedRun>> {
        let start = Derived::new(move || vec![self.numbers.get().setup.initial.clone()]);
        let SoFar { value: runs, status } = self.runs_from(start);
        let unfinished = Derived::new(move || matches!(status.get(), Status::Working(_)));
        let solved = move || SolvedRun {
            unfinished: unfinished.get(),
            ..SolvedRun::from_samples(self.numbers.get().0, runs.get()[0].clone())
        };
        SoFar { value: Derived::new(move || Shared::new(solved())), status }
    }

    /// The pinned runs and the fan.
    pub fn compared(self) -> SoFar<Shared<ComparedRuns>> {
        let wanted = self.throttled().part(|study| (study.scenario.pins.clone(), study.scenario.vary.clone()));
        let comparison = Derived::new(move || {
            // Of all the study only its numbers bear on it, and those only if there is something to compare.
            let (pins, varied) = wanted.get();
            if !pins.is_empty() || varied.is_some() {
                self.numbers.get();
            }
            self.study.peek().comparison()
        });
        let others = Derived::new(move || comparison.get().others);

        let quick = Derived::new(move || runs_within_frame(&others.get()));
        let links = move || RunsOfLinks(others.get().iter().map(|other| other.scenario.to_link()).collect());
        let Work { status, answer } =
            compute(move || is_over_budget(&quick.get()).then(|| (self.numbers.peek(), links())));
        let solved = Derived::new(move || {
            let runs = answer.get().unwrap_or_else(|| quick.get());
            let pairs = others.get().into_iter().zip(runs.iter().cloned());
            Shared::new(pairs.map(|(other, run)| SolvedRun::from_samples(other.into(), run)).collect::<Vec<_>>())
        });

        let value = Derived::with_last(move |last: Option<&Shared<ComparedRuns>>| {
            let solved = solved.get();
            let labels = comparison.get().labels;
            match last {
                Some(last) if last.runs.is_empty() && solved.is_empty() => last.clone(),
                _ => Shared::new(ComparedRuns::new(solved.to_vec(), labels)),
            }
        });
        SoFar { value, status }
    }

    /// The equilibria, if the model can have any, throttled during a drag. Only a `thorough` search goes on to a worker
    /// for the proof that there are no others.
    pub fn equilibria(self, thorough: bool) -> SoFar<Option<Shared<EquilibriumSet>>> {
        let numbers = self.drag.throttled(self.numbers);
        let engine = deferred::engine();
        let quick = Derived::new(move || {
            engine.track();
            answer_now(&numbers.get(), &QuickEquilibria).flatten().map(Shared::new)
        });

        let is_lacking = move |equilibria: Shared<EquilibriumSet>| {
            equilibria.points.iter().any(|point| point.spectrum.doubt == Some(Doubt::Unresolved))
                || (thorough && equilibria.gap.as_ref().is_some_and(|gap| *gap != Gap::Continuum))
        };
        let Work { status, answer } =
            compute(move || quick.get().map_or(thorough, is_lacking).then(|| (numbers.get(), Equilibria)));
        SoFar { value: Derived::new(move || answer.get().or_else(|| quick.get())), status }
    }

    /// Where the run is heading. It is not asked for during a drag, when each answer would come too late.
    pub fn limit_set(self) -> Work<LimitSet> {
        let before_drag = Derived::with_last(move |last: Option<&Shared<Study>>| {
            let held = last.filter(|_| self.drag.is_active()).cloned();
            held.unwrap_or_else(|| self.drag.read_throttled(|| self.numbers.get()))
        });
        compute(move || {
            let numbers = self.numbers.get();
            (numbers == before_drag.get()).then_some((numbers, LongRun))
        })
    }
}
