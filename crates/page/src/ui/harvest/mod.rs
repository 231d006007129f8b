//! The Harvest view: what a fishery yields and earns at each effort, its reference points, and the best effort over
//! time. A model with no lasting yield to speak of gets the reason, and the cards that still apply.

mod best_path;
mod curves;
mod discount;
mod earnings;
mod economics;
mod reference_points;

use crate::ui::state::results::Results;
use best_path::BestPathOrOffer;
use creel_core::analysis::cycles::Obstacle;
use creel_core::analysis::economics::{Lack, YieldSurface};
use creel_core::report::conserved::while_fishing;
use creel_core::report::economics as words;
use curves::Curves;
use discount::DiscountCard;
use earnings::EarningsCard;
use economics::Economics;
use leptos::prelude::*;
use reference_points::ReferencePointTable;

#[component]
pub fn HarvestView(results: Results) -> impl IntoView {
    let study = results.study.peek();
    let notice = |lack: Lack| view! { <p class="notice first">{words::lack(study.model(), lack, "rent")}</p> };
    let fishery = match study.fishery() {
        Ok(fishery) => fishery,
        Err(lack @ (Lack::NoHarvest | Lack::UnclearCatch)) => return notice(lack).into_any(),
        Err(lack) => return view! { {notice(lack)} <EarningsCard results lead=true /> }.into_any(),
    };

    let has_delay = !study.model().is_stepped && study.setup.delays.iter().any(|&delay| delay != Some(0.0));
    let has_period = fishery.period().is_some();
    if has_period && !has_delay {
        return with_seasons(Economics::new(results, fishery, true));
    }

    // A continuum of equilibria may be a matter of the present values, so the cards report it themselves.
    let why_no_yield = YieldSurface::new(&fishery).err().filter(|lack| *lack != Lack::Continuum);
    let why_no_yield = if has_period { Some(Lack::NoCycles(Obstacle::Delayed)) } else { why_no_yield };
    let economics = Economics::new(results, fishery, why_no_yield.is_none());
    let conserved = results.part(while_fishing);
    match why_no_yield {
        Some(lack) => view! {
            {notice(lack)}
            <EarningsCard results lead=true />
            <BestPathOrOffer economics with_discount=true />
        }
        .into_any(),
        None => view! {
            <Curves economics />
            {move || conserved.get().map(|note| view! { <p class="notice">{note}</p> })}
            <ReferencePointTable economics />
            <EarningsCard results lead=false />
            <DiscountCard economics />
            <BestPathOrOffer economics with_discount=false />
        }
        .into_any(),
    }
}

/// The same curves and reference points, as means over one period of the seasons or events.
fn with_seasons(economics: Economics) -> AnyView {
    let means = move || {
        let fishery = economics.fishery.get();
        Some(words::means(&fishery.model, fishery.period()?))
    };
    view! {
        <Curves economics />
        <p class="notice">{means}</p>
        <ReferencePointTable economics />
        <EarningsCard results=economics.results lead=false />
        <BestPathOrOffer economics with_discount=true />
    }
    .into_any()
}
