//! The level whose risk is shown, and the handle by which a mouse, a finger or the arrow keys move it.

use crate::ui::state::derived::Derived;
use crate::ui::state::store::Store;
use creel_charts::{PlotArea, round_step};
use creel_core::language::Model;
use creel_core::report::noun::Noun;
use creel_core::scenario::{Scenario, Study};
use creel_core::text::{exact, to_figures, trimmed};
use leptos::prelude::*;
use web_sys::{HtmlElement, KeyboardEvent, PointerEvent};

/// A fifth of the unfished stock is a common limit for a fishery.
const USUAL_SHARE_OF_START: f64 = 0.2;
/// A level is a round number of about this share of its axis, which is also how far an arrow key moves it.
const STEP: f64 = 0.008;
const STEPS_IN_A_PAGE: f64 = 10.0;
/// Rounding to this many figures takes off the last bits that multiplying by the step leaves.
const EXACT_FIGURES: usize = 13;

#[derive(Clone, Copy, PartialEq)]
pub struct Level {
    pub series: usize,
    pub value: f64,
}

impl Level {
    /// The link's, or else the usual one for the first population among the series that are shown.
    pub fn of(study: &Study, shown: &[usize]) -> Level {
        if let Some(&(series, value)) = study.levels().first() {
            return Level { series, value };
        }
        let is_population =
            |&&series: &&usize| study.model().variables.get(series).is_some_and(|variable| variable.population);
        Level::usual(study, shown.iter().find(is_population).or(shown.first()).copied().unwrap_or(0))
    }

    pub fn usual(study: &Study, series: usize) -> Level {
        let value = match study.setup.initial.get(series) {
            Some(&start) if start > 0.0 => USUAL_SHARE_OF_START * start,
            Some(&start) if !study.model().variables[series].population => (2.0 * start).min(-1.0),
            _ => 0.0,
        };
        Level { series, value: to_figures(value, 2) }
    }

    /// Makes this the scenario's only level.
    pub fn write(self, model: &Model, scenario: &mut Scenario) {
        scenario.below.clear();
        if let Some(symbol) = model.series().nth(self.series) {
            scenario.below.insert(model.name(symbol).spelling.clone(), self.value);
        }
    }
}

/// The round step at this share of the way up an axis.
fn step_at(area: &PlotArea, fraction: f64) -> f64 {
    round_step(area.y.at(fraction + STEP) - area.y.at(fraction))
}

/// The round value nearest to this one that the axis holds.
fn tidy(area: &PlotArea, value: f64) -> f64 {
    let value = value.clamp(area.y.at(0.0), area.y.at(1.0));
    let step = step_at(area, area.y.fraction(value));
    to_figures((value / step).round() * step, EXACT_FIGURES) + 0.0
}

/// `area` is that of the chart which shows the level's series, if one does.
pub fn handle(level: Derived<Level>, area: Derived<Option<PlotArea>>) -> AnyView {
    let store = Store::get();
    let move_to = move |value: f64| {
        // Any ordinary number is a level.
        let _ = store.preview(|scenario| Level { value, ..level.peek() }.write(store.peek().model(), scenario));
    };
    // A level that a log scale has no place for rests at its foot.
    let height = move |area: &PlotArea, value: f64| area.y_to_pixels(value).min(area.bottom).max(area.top);

    // While it is held: the chart as it was then, and the level's height in it less the pointer's on the screen.
    let grabbed = StoredValue::new(None::<(PlotArea, f64)>);
    let grab = move |event: PointerEvent| {
        let Some(area) = area.peek() else { return };
        let offset = height(&area, level.peek().value) - f64::from(event.client_y());
        grabbed.set_value(Some((area, offset)));
        let _ = event_target::<HtmlElement>(&event).set_pointer_capture(event.pointer_id());
    };
    let follow = move |event: PointerEvent| {
        if let Some((area, offset)) = grabbed.get_value() {
            move_to(tidy(&area, area.to_data([area.left, offset + f64::from(event.client_y())])[1]));
        }
    };
    let release = move |_| {
        grabbed.set_value(None);
        store.record("below");
    };
    let press = move |event: KeyboardEvent| {
        let Some(area) = area.peek() else { return };
        let steps = match event.key().as_str() {
            "ArrowUp" | "ArrowRight" => 1.0,
            "ArrowDown" | "ArrowLeft" => -1.0,
            "PageUp" => STEPS_IN_A_PAGE,
            "PageDown" => -STEPS_IN_A_PAGE,
            _ => return,
        };
        event.prevent_default();
        let value = level.peek().value.max(area.y.at(0.0));
        move_to(tidy(&area, value + steps * step_at(&area, area.y.fraction(value))));
        store.record("below");
    };

    let pixels = move |length: &dyn Fn(&PlotArea) -> f64| {
        area.get().map(|area| format!("{:.1}px", length(&area))).unwrap_or_default()
    };
    let end = move |fraction: f64| area.get().map(|area| exact(area.y.at(fraction)));
    let label =
        move || format!("Level for the risk to {}", Noun::series(store.peek().model(), level.get().series).the());
    view! {
        <div
            class="level"
            role="slider"
            tabindex="0"
            hidden=move || area.get().is_none()
            aria-label=label
            aria-orientation="vertical"
            aria-valuemin=move || end(0.0)
            aria-valuemax=move || end(1.0)
            aria-valuenow=move || exact(level.get().value)
            style:left=move || pixels(&|area| area.left)
            style:top=move || pixels(&|area| height(area, level.get().value))
            on:pointerdown=grab
            on:pointermove=follow
            on:lostpointercapture=release
            on:keydown=press
        >
            {move || trimmed(level.get().value, 6)}
        </div>
    }
    .into_any()
}
