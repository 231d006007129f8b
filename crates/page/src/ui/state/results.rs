//! One model's results. Each is tried within the frame first, and left to the worker if that is not enough.

use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::work::{Status, Work, compute};
use creel_core::analysis::equilibria::{EquilibriumSet, QUICK, find_equilibria};
use creel_core::analysis::limit_set::LimitSet;
use creel_core::analysis::roots::Gap;
use creel_core::analysis::stability::Doubt;
use creel_core::report::compared::ComparedRuns;
use creel_core::report::run::{SampledRun, SolvedRun, sample_run};
use creel_core::scenario::{Setting, Study};
use creel_core::solve::{EventKind, Options};
use creel_core::task::finish;
use creel_jobs::{Equilibria, LongRun, RunsFromStarts, RunsOfLinks};
use leptos::prelude::*;

/// The operations that the runs of one frame may take.
const FRAME_BUDGET: usize = 6_000_000;
/// The quick search for equilibria is left out for a model with more variables.
const QUICK_VARIABLES: usize = 8;

#[derive(Clone, Copy)]
pub struct Results {
    pub study: Derived<Shared<Study>>,
    /// The study, changing only when its numbers do.
    pub numbers: Derived<Shared<Study>>,
}

/// The best result so far for the present inputs, and the state of the work on a better one.
pub struct SoFar<T> {
    pub value: Derived<T>,
    pub status: Derived<Status>,
}

fn is_cut(traces: &[SampledRun]) -> bool {
    traces.iter().any(|run| run.events.last().is_some_and(|event| event.kind == EventKind::Budget))
}

impl Results {
    pub fn new(study: Derived<Shared<Study>>) -> Results {
        let numbers = Derived::with_last(move |last: Option<&Shared<Study>>| {
            let study = study.get();
            last.filter(|last| last.setup == study.setup).cloned().unwrap_or(study)
        });
        Results { study, numbers }
    }

    pub fn part<T: Clone + PartialEq + Send + Sync + 'static>(
        self,
        pick: impl Fn(&Study) -> T + Send + Sync + 'static,
    ) -> Derived<T> {
        Derived::new(move || pick(&self.study.get()))
    }

    /// Runs from these starts.
    pub fn traces(self, starts: Derived<Vec<Vec<f64>>>) -> SoFar<Shared<Vec<SampledRun>>> {
        let quick = Derived::new(move || {
            let (study, starts) = (self.numbers.get(), starts.get());
            let options = Options { budget: FRAME_BUDGET / starts.len().max(1), ..Options::default() };
            Shared::new(
                starts
                    .into_iter()
                    .map(|start| finish(sample_run(&study.started_at(start), options)))
                    .collect::<Vec<SampledRun>>(),
            )
        });

        let Work { status, answer } =
            compute(move || is_cut(&quick.get()).then(|| (self.numbers.get(), RunsFromStarts(starts.get()))));
        SoFar { value: Derived::new(move || answer.get().unwrap_or_else(|| quick.get())), status }
    }

    /// The pinned runs and the fan.
    pub fn compared(self) -> SoFar<Shared<ComparedRuns>> {
        let wanted = self.part(|study| (study.scenario.pins.clone(), study.scenario.vary.clone()));
        let comparison = Derived::new(move || (self.numbers.get(), wanted.get(), self.study.peek().comparison()).2);
        let others = Derived::new(move || comparison.get().others);
        let quick = Derived::new(move || {
            let options = Options { budget: FRAME_BUDGET / others.get().len().max(1), ..Options::default() };
            Shared::new(
                others.get().iter().map(|other| finish(sample_run(other, options))).collect::<Vec<SampledRun>>(),
            )
        });
        let links = move || RunsOfLinks(others.get().iter().map(|other| other.scenario.to_link()).collect());
        let Work { status, answer } = compute(move || is_cut(&quick.get()).then(|| (self.numbers.peek(), links())));
        let solved = Derived::new(move || {
            let traces = answer.get().unwrap_or_else(|| quick.get());
            Shared::new(
                others
                    .get()
                    .into_iter()
                    .zip(traces.iter())
                    .map(|(other, traced)| SolvedRun::from_samples(other.into(), traced.clone()))
                    .collect::<Vec<_>>(),
            )
        });
        let value = Derived::with_last(move |last: Option<&Shared<ComparedRuns>>| {
            let (solved, labels) = (solved.get(), comparison.get().labels);
            last.filter(|last| last.runs.is_empty() && solved.is_empty())
                .cloned()
                .unwrap_or_else(|| Shared::new(ComparedRuns::new(solved.to_vec(), labels)))
        });
        SoFar { value, status }
    }

    /// The study with these settings as its preset has them, so that moving them starts no new work.
    pub fn apart_from(self, settings: impl Fn() -> Vec<Setting> + Send + Sync + 'static) -> Derived<Shared<Study>> {
        Derived::with_last(move |last: Option<&Shared<Study>>| {
            let study = self.numbers.get();
            let mut scenario = study.scenario.clone();
            settings().into_iter().for_each(|setting| scenario.set(study.model(), setting, None));
            let study = scenario.study().map_or(study, Shared::new);
            last.filter(|last| last.setup == study.setup).cloned().unwrap_or(study)
        })
    }

    pub fn solved(self) -> SoFar<Shared<SolvedRun>> {
        let SoFar { value: traces, status } =
            self.traces(Derived::new(move || vec![self.numbers.get().setup.initial.clone()]));
        let unfinished = Derived::new(move || matches!(status.get(), Status::Working(_)));
        let solved = move || SolvedRun {
            unfinished: unfinished.get(),
            ..SolvedRun::from_samples(self.numbers.get().0, traces.get()[0].clone())
        };
        SoFar { value: Derived::new(move || Shared::new(solved())), status }
    }

    /// The equilibria, if the model can have any. Only a `thorough` one goes on to the worker for the proof.
    pub fn equilibria(self, thorough: bool) -> SoFar<Option<Shared<EquilibriumSet>>> {
        let quick = Derived::new(move || {
            let study = self.numbers.get();
            let mut dynamics = study.dynamics().ok().filter(|dynamics| dynamics.equations.size() <= QUICK_VARIABLES)?;
            Some(Shared::new(finish(find_equilibria(&mut dynamics, QUICK))))
        });
        let is_lacking = move |equilibria: Shared<EquilibriumSet>| {
            equilibria.points.iter().any(|point| point.spectrum.doubt == Some(Doubt::Unresolved))
                || (thorough && equilibria.gap.as_ref().is_some_and(|gap| *gap != Gap::Continuum))
        };
        let Work { status, answer } =
            compute(move || quick.get().map_or(thorough, is_lacking).then(|| (self.numbers.get(), Equilibria)));
        SoFar { value: Derived::new(move || answer.get().or_else(|| quick.get())), status }
    }

    /// It is not asked for during a drag, when each answer would come too late.
    pub fn limit_set(self) -> Work<LimitSet> {
        let dragging = crate::ui::state::store::Store::get().dragging;
        let resting = Derived::with_last(move |last: Option<&Shared<Study>>| {
            last.filter(|_| dragging.get()).cloned().unwrap_or_else(|| (dragging.track(), self.numbers.get()).1)
        });
        compute(move || {
            Some(self.numbers.get()).filter(|numbers| *numbers == resting.get()).map(|numbers| (numbers, LongRun))
        })
    }
}
