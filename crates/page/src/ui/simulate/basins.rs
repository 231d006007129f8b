//! The basins of attraction, which colour the phase plane by where a run from each start ends.

use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::divided::compute_divided;
use crate::ui::state::map_cells::{Grid, Picture, Wanted};
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use crate::ui::widgets::progress::Progress;
use creel_charts::figures::maps;
use creel_charts::{Figure, Range};
use creel_core::analysis::explore::grid::Shown;
use creel_core::report::explore;
use creel_core::scenario::Setting;
use leptos::prelude::*;

/// The cells along each side of the plane.
const SIDE: usize = 72;

#[derive(Clone, Copy)]
pub struct Basins(Grid);

impl Basins {
    /// The basins in the plane of `axes`, while they are wanted.
    pub fn new(
        results: Results,
        wanted: Derived<bool>,
        axes: Derived<Vec<usize>>,
        ranges: Derived<Vec<Range>>,
    ) -> Basins {
        let starts = move || axes.get().into_iter().map(Setting::Initial).collect::<Vec<_>>();
        let study = results.apart_from(starts);
        Basins(compute_divided(Derived::new(move || {
            if !wanted.get() {
                return None;
            }
            let sides: Vec<_> = starts().into_iter().zip(ranges.get()).collect();
            Some(Wanted { study: study.get(), axes: sides.try_into().ok()?, shown: Shown::Basin, side: SIDE })
        })))
    }

    /// There is none while the cells are those of an older plane.
    fn picture(self) -> Option<Shared<Picture>> {
        self.0.picture.get().filter(|_| !self.0.is_old.get())
    }

    pub fn paint(self, portrait: &mut Figure) {
        let Some(picture) = self.picture() else { return };
        let axes = [&portrait.x, &portrait.charts[0].y];
        let (marks, legend) = maps::filled_grid(picture.wanted.study.model(), Shown::Basin, &picture.cells, axes);
        portrait.charts[0].marks.extend(marks);
        portrait.legend.extend(legend);
    }

    pub fn sentence(self) -> Option<String> {
        self.picture().map(|picture| explore::map(picture.wanted.study.model(), Shown::Basin, &picture.cells))
    }
}

/// The box that asks for the basins, which only a plane can have, and the progress of the work.
#[component]
pub fn BasinsSwitch(axes: Derived<Vec<usize>>, wanted: Derived<bool>, basins: Basins) -> impl IntoView {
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
    view! {
        {tick_box}
        <Progress status=basins.0.status doing="Finding the basins" />
    }
}
