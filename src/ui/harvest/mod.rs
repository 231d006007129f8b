//! The Harvest view.

mod curves;
mod discount;
mod landmarks;
mod path;

use super::card::Card;
use super::derived::{Derived, Shared};
use super::sheet::Sheet;
use super::store::Store;
use super::work::{Status, compute};
use crate::analysis::economics::optima::Optima;
use crate::analysis::economics::{Fishery, Lack, Market};
use crate::api::jobs::{Earn, Optimise};
use crate::language::wording::to_figures;
use crate::scenario::Setting;
use crate::{plot, report};
use leptos::prelude::*;

/// What the cards share.
#[derive(Clone, Copy)]
struct Books {
    store: Store,
    sheet: Sheet,
    fishery: Derived<Shared<Fishery>>,
    discount: Derived<f64>,
    fleet: Derived<usize>,
    optima: Derived<Option<Shared<Optima>>>,
    status: Derived<Status>,
}

impl Books {
    fn efforts(self) -> Vec<Setting> {
        self.sheet.study.peek().effort_settings()
    }

    /// Takes the simulation to these efforts, each with its fleet.
    fn go(self, efforts: impl IntoIterator<Item = (usize, f64)>, figures: usize) {
        let (study, settings) = (self.sheet.study.peek(), self.efforts());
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
pub fn HarvestView(sheet: Sheet) -> impl IntoView {
    let study = sheet.study.peek();
    let notice =
        |lack: Lack| view! { <p class="notice first">{report::economics::lack(study.model(), lack, "rent")}</p> };
    let first = match study.fishery() {
        Ok(fishery) => Shared::new(fishery),
        Err(Lack::NoHarvest) => return notice(Lack::NoHarvest).into_any(),
        Err(lack) => {
            return view! {
                {notice(lack)}
                <EarningsCard sheet lead=true />
            }
            .into_any();
        }
    };
    let unsteady = Market::new(&first).err().filter(|lack| *lack != Lack::Continuum);
    let fishery = Derived::new(move || sheet.numbers.get().fishery().map_or(first.clone(), Shared::new));
    let (discount, fleet) = (sheet.part(|study| study.discount()), sheet.part(|study| study.fleet()));
    let unfished = sheet.apart_from(move || sheet.study.peek().effort_settings());
    let work = compute(move || unsteady.is_none().then(|| (unfished.get(), Optimise { discount: discount.get() })));
    let books =
        Books { store: Store::get(), sheet, fishery, discount, fleet, optima: work.latest(), status: work.status };
    match unsteady {
        Some(lack) => view! {
            {notice(lack)}
            <EarningsCard sheet lead=true />
            <path::PathCard books with_discount=true />
        }
        .into_any(),
        None => view! {
            <curves::Curves books />
            <landmarks::Landmarks books />
            <EarningsCard sheet lead=false />
            <discount::DiscountCard books />
            <path::PathCard books with_discount=false />
        }
        .into_any(),
    }
}

#[component]
fn EarningsCard(sheet: Sheet, lead: bool) -> impl IntoView {
    let discount = sheet.part(|study| study.discount());
    let work = compute(move || Some((sheet.numbers.get(), Earn { discount: discount.get() })));
    let (earned, setup) = (work.latest(), move || sheet.numbers.get().setup.clone());
    let figure = Derived::new(move || {
        Shared::new(earned.get().map(|earned| plot::harvest::earnings(&(*earned).0, setup().time)).unwrap_or_default())
    });
    let sentence = Derived::new(move || {
        earned
            .get()
            .map(|earned| report::economics::earnings(&earned.0.0, earned.0.1.as_ref(), discount.get(), setup().span()))
            .unwrap_or_default()
    });
    view! { <Card lead title="The present run" figure sentence status=work.status /> }
}
