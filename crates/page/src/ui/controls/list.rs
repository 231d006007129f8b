//! A list of parameters or starting values, one for each class, as a small bar chart that can be drawn on.
//!
//! Dragging across the bars sets each one that the pointer passes. One of them is chosen, and has the usual slider and
//! number field below. The arrow keys choose a bar and move it.

use super::slider::{Control, tidy};
use crate::ui::state::derived::Derived;
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use crate::ui::widgets::button::button;
use crate::ui::widgets::number_field::Complaint;
use creel_core::analysis::extremes::extent;
use creel_core::report::noun::Noun;
use creel_core::scenario::{Setting, Study};
use creel_core::text::{to_figures, trimmed};
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;
use web_sys::{HtmlElement, KeyboardEvent, PointerEvent};

/// With no range of its own, the chart reaches this many times its tallest bar.
const HEADROOM: f64 = 1.5;
/// The presses of an arrow key that take a bar over its whole range.
const KEY_STEPS: f64 = 50.0;
/// A pointer that has moved fewer pixels than this only chooses a bar, so that a tap changes nothing.
const LEAST_DRAG: f64 = 4.0;
/// A chart this small gives a value to no more figures.
const DRAWN_FIGURES: usize = 3;

/// The ends of the chart: the ranges that the text gives, or else from zero to well above the values that it gives.
fn declared_range(study: &Study, list: &[Setting]) -> [f64; 2] {
    let model = study.model();
    let ends = |&setting: &Setting| {
        let written = match setting {
            Setting::Parameter(index) => model.parameters[index].range,
            Setting::Initial(index) => model.variables[index].range,
        };
        let value = setting.written_value(model).unwrap_or(setting.value(&study.setup));
        written.unwrap_or([0.0, to_figures(HEADROOM * value, 2)])
    };
    let (low, high) = extent(&list.iter().flat_map(ends).collect::<Vec<_>>());
    if low < high { [low, high] } else { [0.0, 1.0] }
}

#[derive(Clone, Copy)]
struct Editor {
    store: Store,
    results: Results,
    list: StoredValue<Vec<Setting>>,
    /// The place in the list of the bar that has the slider.
    chosen: RwSignal<usize>,
    values: Derived<Vec<f64>>,
    range: Derived<[f64; 2]>,
    /// While a pointer is down: where it was last, in pixels, and whether it has begun to draw.
    stroke: StoredValue<Option<([f64; 2], bool)>>,
    complaint: RwSignal<Option<String>>,
}

impl Editor {
    fn count(self) -> usize {
        self.list.read_value().len()
    }

    /// Gives the bars at these places a value, or with `None` the preset's. The address is not written yet.
    fn set(self, changes: &[(usize, Option<f64>)]) {
        let study = self.results.study.peek();
        let outcome = self.store.preview(|scenario| {
            for &(place, value) in changes {
                scenario.set(study.model(), self.list.read_value()[place], value);
            }
        });
        self.complaint.set(outcome.err().map(|error| error.message));
    }

    fn record(self) {
        self.store.record(&self.list.read_value()[0].name(self.results.study.peek().model()));
    }

    /// The place of the bar at a pixel, and the value at that height.
    fn under(self, event: &PointerEvent, [x, y]: [f64; 2]) -> (usize, f64) {
        let chart: HtmlElement = event_target(event);
        let place = x / f64::from(chart.client_width()) * self.count() as f64;
        let [low, high] = self.range.peek();
        let share = (1.0 - y / f64::from(chart.client_height())).clamp(0.0, 1.0);
        ((place as usize).min(self.count() - 1), low + share * (high - low))
    }

    fn press(self, event: &PointerEvent) {
        let at = [event.offset_x(), event.offset_y()].map(f64::from);
        let _ = event_target::<HtmlElement>(event).set_pointer_capture(event.pointer_id());
        self.stroke.set_value(Some((at, false)));
        self.chosen.set(self.under(event, at).0);
    }

    /// A quick stroke passes several bars between two events, and they get the values along it.
    fn draw(self, event: &PointerEvent) {
        let Some((from, is_drawing)) = self.stroke.get_value() else { return };
        let to = [event.offset_x(), event.offset_y()].map(f64::from);
        if !is_drawing && (to[0] - from[0]).hypot(to[1] - from[1]) < LEAST_DRAG {
            return;
        }
        if !is_drawing {
            self.store.drag.start();
        }
        self.stroke.set_value(Some((to, true)));

        let [(first, start), (last, end)] = [from, to].map(|at| self.under(event, at));
        let along = |place: usize| {
            let share = if first == last { 1.0 } else { place.abs_diff(first) as f64 / last.abs_diff(first) as f64 };
            (place, Some(tidy(to_figures(start + share * (end - start), DRAWN_FIGURES), self.range.peek())))
        };
        self.set(&(first.min(last)..=first.max(last)).map(along).collect::<Vec<_>>());
        if self.chosen.get_untracked() != last {
            self.chosen.set(last);
        }
    }

    fn release(self) {
        if let Some((_, true)) = self.stroke.get_value() {
            self.store.drag.end();
            self.record();
        }
        self.stroke.set_value(None);
    }

    fn key(self, event: &KeyboardEvent) {
        let chosen = self.chosen.get_untracked();
        let [low, high] = self.range.peek();
        let nudge = |steps: f64| {
            let value = (self.values.peek()[chosen] + steps * (high - low) / KEY_STEPS).clamp(low, high);
            self.set(&[(chosen, Some(tidy(value, [low, high])))]);
            self.record();
        };
        match event.key().as_str() {
            "ArrowLeft" => self.chosen.set(chosen.saturating_sub(1)),
            "ArrowRight" => self.chosen.set((chosen + 1).min(self.count() - 1)),
            "Home" => self.chosen.set(0),
            "End" => self.chosen.set(self.count() - 1),
            "ArrowUp" => nudge(1.0),
            "ArrowDown" => nudge(-1.0),
            _ => return,
        }
        event.prevent_default();
    }
}

/// The list that holds this setting, which is the one that is chosen at first.
#[wasm_split(views)]
pub fn bars(results: Results, setting: Setting) -> AnyView {
    let store = Store::get();
    let study = results.study.peek();
    let model = study.model();
    let settings = setting.list(model).unwrap_or(vec![setting]);
    let declared = declared_range(&study, &settings);
    let chosen = RwSignal::new(settings.iter().position(|&other| other == setting).unwrap_or(0));
    let classes = |setting: &Setting| model.class_of(setting.symbol());
    let numbers: Vec<usize> = settings.iter().filter_map(classes).map(|(_, number)| number).collect();
    let (name, index) = classes(&setting).map(|(family, _)| (family.name.plain(), Noun::index(family))).unzip();
    let name = name.unwrap_or_default() + if matches!(setting, Setting::Initial(_)) { "(0)" } else { "" };
    let index = index.map(|noun| noun.bare().to_owned()).unwrap_or_default();
    let list = StoredValue::new(settings);

    // The controls are throttled during a drag, and the bars that are being drawn should not be.
    let values = Derived::new(move || {
        let throttled = results.study.get().0;
        let study = Some(store.study()).filter(|live| live.compiled == throttled.compiled).unwrap_or(throttled);
        list.read_value().iter().map(|setting| setting.value(&study.setup)).collect::<Vec<f64>>()
    });
    let changed =
        results.part(move |study| list.read_value().iter().map(|&one| study.is_changed(one)).collect::<Vec<_>>());
    let range = Derived::with_last(move |last: Option<&[f64; 2]>| {
        let ([low, high], (least, most)) = (last.copied().unwrap_or(declared), extent(&values.get()));
        [low.min(least), high.max(most)]
    });
    let complaint = RwSignal::new(None);
    let editor = Editor { store, results, list, chosen, values, range, stroke: StoredValue::new(None), complaint };

    let bar = move |place: usize| {
        let extent = Derived::new(move || {
            let [low, high] = range.get();
            let [foot, top] =
                [0f64.clamp(low, high), values.get()[place]].map(|value| 100.0 * (value - low) / (high - low));
            [foot.min(top), (top - foot).abs()]
        });
        let class = move || match (chosen.get() == place, changed.get()[place]) {
            (true, true) => "chosen changed",
            (true, false) => "chosen",
            (false, true) => "changed",
            (false, false) => "",
        };
        // Two `style` attributes would be set as text, which a strict Content-Security-Policy refuses.
        let inset = move || {
            let [foot, height] = extent.get();
            format!("{:.1}% 8% {foot:.1}%", 100.0 - foot - height)
        };
        view! { <span class=class style=("--inset", inset)></span> }
    };
    let reset = {
        let words = format!("Reset all of {name}");
        let has_changes = Derived::new(move || changed.get().contains(&true));
        let press = move || {
            editor.set(&(0..editor.count()).map(|place| (place, None)).collect::<Vec<_>>());
            editor.record();
        };
        move || has_changes.get().then(|| button(words.clone(), "quiet", press))
    };
    let value = move || values.get()[chosen.get()];
    let place = Derived::new(move || chosen.get());
    let slider = move || {
        let setting = list.read_value()[place.get()];
        untrack(|| view! { <Control results setting /> })
    };
    let ends = [format!("{index} {}", numbers[0]), numbers[numbers.len() - 1].to_string()];
    let [first, last] = ends;
    let label = format!("{name} by {index}");
    view! {
        <div class="list-control">
            {slider}
            <div
                class="bars"
                role="slider"
                tabindex="0"
                aria-label=label
                aria-description="Left and right choose a class, and up and down change it."
                aria-orientation="vertical"
                aria-valuemin=move || range.get()[0].to_string()
                aria-valuemax=move || range.get()[1].to_string()
                aria-valuenow=move || value().to_string()
                aria-valuetext=move || format!("{index} {}: {}", numbers[chosen.get()], trimmed(value(), 6))
                on:pointerdown=move |event| editor.press(&event)
                on:pointermove=move |event| editor.draw(&event)
                on:lostpointercapture=move |_| editor.release()
                on:keydown=move |event| editor.key(&event)
            >
                {(0..editor.count()).map(bar).collect_view()}
            </div>
            <div class="ends aside">
                <span aria-hidden="true">{first}</span>
                {reset}
                <span aria-hidden="true">{last}</span>
            </div>
            <Complaint text=complaint />
        </div>
    }
    .into_any()
}
