//! The values under the pointer.

use crate::ui::state::derived::Shared;
use crate::ui::state::screen::Screen;
use crate::ui::state::store::Store;
use creel_charts::{Figure, Layout, Point, height_at};
use creel_core::text::figures;
use leptos::prelude::*;

const MOST_ROWS: usize = 12;

/// Over labelled curves it reads each of them; elsewhere it gives the pointer's own place.
#[component]
pub fn Readout(figure: Shared<Figure>, layout: Layout, at: Point) -> impl IntoView {
    let theme = Screen::get().theme.get_untracked();
    let (chart, frame) = figure.charts.iter().zip(&layout.areas).find(|(_, frame)| frame.contains(at))?;
    let [x, y] = frame.to_data([at[0].clamp(frame.left, frame.right), at[1]]);
    let x = figure.first_step.map_or(x, |first| first + (x - first).round());
    if figure.x.is_time {
        let pointed = Store::get().pointed;
        pointed.set(Some(x));
        on_cleanup(move || pointed.set(None));
    }
    let mut rows = vec![(figure.x.title.clone(), figure.x.reading(x), None)];
    let mut dots = Vec::new();
    for (chart, frame) in figure.charts.iter().zip(&layout.areas) {
        for (points, stroke, label) in chart.labelled_curves() {
            let (height, colour) = (height_at(points, x), theme.colour(stroke.ink).css());
            let place = height.map(|height| frame.to_pixels([x, height])).filter(|&place| frame.contains(place));
            dots.extend(place.map(|[x, y]| view! { <span class="dot" style:left=px(x) style:top=px(y) style:background=colour.clone()></span> }));
            rows.push((
                label.long.clone(),
                height.map_or("no value".to_owned(), |height| figures(height, 4)),
                Some(colour),
            ));
        }
    }
    let reads_curves = rows.len() > 1;
    if !reads_curves {
        dots.push(view! { <span class="dot" style:left=px(at[0]) style:top=px(at[1]) style:background="var(--edge)".to_owned()></span> });
        rows.push((chart.y.title.clone(), chart.y.reading(y), None));
        rows.extend(
            chart
                .cell_at([frame.x.fraction(x), frame.y.fraction(y)])
                .map(|words| ("here".to_owned(), words.to_owned(), None)),
        );
    }
    let (top, bottom) = (layout.areas.first()?.top, layout.areas.last()?.bottom);
    let is_leftwards = at[0] > layout.size[0] / 2.0;
    let row = |(name, value, colour): (String, String, Option<String>)| {
        view! {
            <span style:color=colour.unwrap_or_default()>{name}</span>
            <b>{value}</b>
        }
    };
    Some(view! {
        {reads_curves
            .then(|| {
                view! {
                    <span class="cursor" style:left=px(at[0]) style:top=px(top) style:height=px(bottom - top)></span>
                }
            })}
        {dots}
        <div class="readout" class:leftwards=is_leftwards style=("--at", px(at[0])) style:top=px(top)>
            {rows.into_iter().take(MOST_ROWS).map(row).collect_view()}
        </div>
    })
}

fn px(length: f64) -> String {
    format!("{length:.1}px")
}
