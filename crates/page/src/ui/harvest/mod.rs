//! The Harvest view.

mod curves;
mod discount;
mod landmarks;
mod path;

use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use crate::ui::state::work::{Status, compute};
use crate::ui::widgets::card::Card;
use creel_charts as charts;
use creel_core::analysis::economics::optima::Optima;
use creel_core::analysis::economics::{Fishery, Lack, YieldSurface};
use creel_core::report;
use creel_core::scenario::Setting;
use creel_core::text::to_figures;
use creel_jobs::{ReferencePoints, RunEarnings};
use leptos::prelude::*;

/// What the cards share.
#[derive(Clone, Copy)]
struct Books {
    store: Store,
    results: Results,
    fishery: Derived<Shared<Fishery>>,
    discount: Derived<f64>,
    fleet: Derived<usize>,
    optima: Derived<Option<Shared<Optima>>>,
    status: Derived<Status>,
}

impl Books {
    fn efforts(self) -> Vec<Setting> {
        self.results.study.peek().effort_settings()
    }

    /// Takes the simulation to these efforts, each with its fleet.
    fn go(self, efforts: impl IntoIterator<Item = (usize, f64)>, figures: usize) {
        let (study, settings) = (self.results.study.peek(), self.efforts());
        self.store.apply(|scenario| {
            efforts.into_iter().for_each(|(fleet, effort)| {
                scenario.set(study.model(), settings[fleet], Some(to_figures(effort.max(0.0), figures)))
            })
        });
    }

    /// A sentence made from the optima, once there are some.
    fn told(self, tell: fn(&Fishery, &Optima) -> String) -> String {
        self.optima.get().map(|optima| tell(&self.fishery.get(), &optima)).unwrap_or_default()
    }
}

#[component]
pub fn HarvestView(results: Results) -> impl IntoView {
    let study = results.study.peek();
    let notice =
        |lack: Lack| view! { <p class="notice first">{report::economics::lack(study.model(), lack, "rent")}</p> };
    let first = match study.fishery() {
        Ok(fishery) => Shared::new(fishery),
        Err(Lack::NoHarvest) => return notice(Lack::NoHarvest).into_any(),
        Err(lack) => {
            return view! {
                {notice(lack)}
                <EarningsCard results lead=true />
            }
            .into_any();
        }
    };
    let unsteady = YieldSurface::new(&first).err().filter(|lack| *lack != Lack::Continuum);
    let fishery = Derived::new(move || results.numbers.get().fishery().map_or(first.clone(), Shared::new));
    let (discount, fleet) = (results.part(|study| study.discount()), results.part(|study| study.fleet()));
    let unfished = results.apart_from(move || results.study.peek().effort_settings());
    let work =
        compute(move || unsteady.is_none().then(|| (unfished.get(), ReferencePoints { discount: discount.get() })));
    let books =
        Books { store: Store::get(), results, fishery, discount, fleet, optima: work.latest(), status: work.status };
    match unsteady {
        Some(lack) => view! {
            {notice(lack)}
            <EarningsCard results lead=true />
            <path::PathCard books with_discount=true />
        }
        .into_any(),
        None => view! {
            <curves::Curves books />
            <landmarks::Landmarks books />
            <EarningsCard results lead=false />
            <discount::DiscountCard books />
            <path::PathCard books with_discount=false />
        }
        .into_any(),
    }
}

#[component]
fn EarningsCard(results: Results, lead: bool) -> impl IntoView {
    let discount = results.part(|study| study.discount());
    let work = compute(move || Some((results.numbers.get(), RunEarnings { discount: discount.get() })));
    let (earned, setup) = (work.latest(), move || results.numbers.get().setup.clone());
    let figure = Derived::new(move || {
        Shared::new(
            earned
                .get()
                .map(|earned| charts::figures::harvest::earnings(&(*earned).0, setup().time))
                .unwrap_or_default(),
        )
    });
    let sentence = Derived::new(move || {
        earned
            .get()
            .map(|earned| report::economics::earnings(&earned.0.0, earned.0.1.as_ref(), discount.get(), setup().span()))
            .unwrap_or_default()
    });
    view! { <Card lead title="The present run" figure sentence status=work.status /> }
}
