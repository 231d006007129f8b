//! What the Harvest view's cards share: the fishery, the choices made about it, and its reference points.

use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use crate::ui::state::work::{Status, compute};
use crate::ui::widgets::answer::sentence_of;
use creel_core::analysis::economics::Fishery;
use creel_core::analysis::economics::optima::Optima;
use creel_core::scenario::Setting;
use creel_core::text::to_figures;
use creel_jobs::ReferencePoints;

#[derive(Clone, Copy)]
pub struct Economics {
    pub store: Store,
    pub results: Results,
    pub fishery: Derived<Shared<Fishery>>,
    pub discount: Derived<f64>,
    /// The index of the fleet whose effort is on the horizontal axis.
    pub fleet: Derived<usize>,
    /// MSY, MEY, open access and the optimal steady state. They are for earlier inputs until `status` is idle.
    pub optima: Derived<Option<Shared<Optima>>>,
    pub status: Derived<Status>,
}

impl Economics {
    /// `first` is the fishery as the view opens. Reference points are sought only if it `has_yield`.
    pub fn new(results: Results, first: Fishery, has_yield: bool) -> Economics {
        let first = Shared::new(first);
        let fishery = Derived::new(move || results.numbers.get().fishery().map_or(first.clone(), Shared::new));
        let discount = results.part(|study| study.discount());
        let fleet = results.part(|study| study.fleet());

        // The reference points do not depend on the present efforts.
        let study = results.apart_from(move || results.study.peek().effort_settings());
        let work = compute(move || has_yield.then(|| (study.get(), ReferencePoints { discount: discount.get() })));
        Economics { store: Store::get(), results, fishery, discount, fleet, optima: work.latest(), status: work.status }
    }

    /// The setting that holds each fleet's effort.
    pub fn efforts(self) -> Vec<Setting> {
        self.results.study.peek().effort_settings()
    }

    /// Sets these fleets to these efforts, rounded to so many significant `figures`.
    pub fn set_efforts(self, efforts: impl IntoIterator<Item = (usize, f64)>, figures: usize) {
        let study = self.results.study.peek();
        let settings = self.efforts();
        self.store.apply(|scenario| {
            for (fleet, effort) in efforts {
                scenario.set(study.model(), settings[fleet], Some(to_figures(effort.max(0.0), figures)));
            }
        });
    }

    /// A sentence about the reference points, once there are some.
    pub fn sentence(self, describe: fn(&Fishery, &Optima) -> String) -> Derived<String> {
        sentence_of(self.optima, move |optima| describe(&self.fishery.get(), optima))
    }
}
