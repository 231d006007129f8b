//! The basins of attraction, which colour the phase plane by where a run from each start ends.

use crate::ui::state::deferred;
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::map_cells::{Wanted, grid};
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use crate::ui::state::work::Status;
use crate::ui::widgets::progress::Progress;
use creel_charts::figures::maps;
use creel_charts::{Figure, Range};
use creel_core::analysis::explore::grid::Shown;
use creel_core::report::explore;
use creel_core::scenario::Setting;
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;

/// The cells along each side of the plane.
const SIDE: usize = 72;

/// Adds the basins to the portrait's figure.
type Paint = Box<dyn Fn(&mut Figure) + Send + Sync>;

#[derive(Clone, Copy, PartialEq)]
pub struct Basins {
    pub status: Derived<Status>,
    /// There is none while the cells are those of an older plane.
    pub paint: Derived<Option<Shared<Paint>>>,
    pub sentence: Derived<Option<String>>,
}

/// The basins in the plane of `axes`, while they are wanted.
pub fn basins(
    results: Results,
    wanted: Derived<bool>,
    axes: Derived<Vec<usize>>,
    ranges: Derived<Vec<Range>>,
) -> Derived<Option<Basins>> {
    deferred::value(wanted, move || find_basins(results, axes, ranges))
}

#[wasm_split(views)]
fn find_basins(results: Results, axes: Derived<Vec<usize>>, ranges: Derived<Vec<Range>>) -> Basins {
    let starts = move || axes.get().into_iter().map(Setting::Initial).collect::<Vec<_>>();
    let study = results.apart_from(starts);
    let grid = grid(Derived::new(move || {
        let sides: Vec<_> = starts().into_iter().zip(ranges.get()).collect();
        Some(Wanted { study: study.get(), axes: sides.try_into().ok()?, shown: Shown::Basin, side: SIDE })
    }));
    let picture = move || grid.picture.get().filter(|_| !grid.is_old.get());

    let paint = Derived::new(move || {
        let picture = picture()?;
        let paint = move |figure: &mut Figure| {
            let model = picture.wanted.study.model();
            let (marks, key) = maps::filled_grid(model, Shown::Basin, &picture.cells, [&figure.x, &figure.charts[0].y]);
            figure.charts[0].marks.extend(marks);
            figure.legend.extend(key);
        };
        Some(Shared::new(Box::new(paint) as Paint))
    });
    let sentence = Derived::new(move || {
        picture().map(|picture| explore::map(picture.wanted.study.model(), Shown::Basin, &picture.cells))
    });
    Basins { status: grid.status, paint, sentence }
}

/// The box that asks for the basins, which only a plane can have, and the progress of the work.
#[component]
pub fn BasinsSwitch(
    axes: Derived<Vec<usize>>,
    wanted: Derived<bool>,
    basins: Derived<Option<Basins>>,
) -> impl IntoView {
    let store = Store::get();
    let switch = move |event| store.apply(|scenario| scenario.basins = event_target_checked(&event));
    let tick_box = move || {
        (axes.get().len() == 2).then(|| {
            view! {
                <label class="check hint">
                    <input type="checkbox" prop:checked=move || wanted.get() on:change=switch />
                    "Show basins"
                </label>
            }
        })
    };
    let status = Derived::new(move || match basins.get() {
        Some(basins) => basins.status.get(),
        None if wanted.get() => Status::Working(None),
        None => Status::Idle,
    });
    view! {
        {tick_box}
        <Progress status doing="Finding the basins" />
    }
}
