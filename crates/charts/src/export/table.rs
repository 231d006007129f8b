//! The numbers behind a figure, for its table and its CSV file.

use crate::{Figure, LegendSymbol, Mark, Point};
use creel_core::exchange::csv::{Cells, Column};

/// The cells along each side of a map that are listed.
const MAP_STEPS: usize = 24;

/// A curve has a column for its horizontal values only if they differ from those of the curve before.
pub fn columns(figure: &Figure) -> Vec<Column> {
    if !figure.numbers.is_empty() {
        return figure.numbers.clone();
    }
    let keyed =
        |sample: LegendSymbol| figure.legend.iter().find(|(known, _)| *known == sample).map(|(_, words)| words.clone());
    let (mut columns, mut last_x, mut spots) = (Vec::new(), Vec::new(), Vec::<(String, Point)>::new());
    for chart in &figure.charts {
        let named = |name: &str| {
            [chart.y.title.as_str(), name]
                .iter()
                .filter(|part| !part.is_empty())
                .copied()
                .collect::<Vec<_>>()
                .join(": ")
        };
        let has_labels = chart.labelled_curves().next().is_some();
        for mark in chart
            .marks
            .iter()
            .filter(|mark| matches!(mark, Mark::Path { .. }))
            .chain(chart.marks.iter().filter(|mark| !matches!(mark, Mark::Path { .. })))
        {
            let (points, name) = match mark {
                Mark::Curve { points, label: Some(label), .. } => (points, Some(label.long.clone())),
                Mark::Curve { points, stroke, .. } | Mark::Path { points, stroke } => {
                    (points, keyed(LegendSymbol::Line(*stroke)).or((!has_labels).then(String::new)))
                }
                Mark::Dots { points, .. } => (points, Some("peaks".to_owned())),
                Mark::Scatter { points, name, .. } => (points, Some(name.clone())),
                Mark::Marker { at, shape, label, .. } => {
                    spots.push((
                        Some(label.clone())
                            .filter(|label| !label.is_empty())
                            .or(keyed(LegendSymbol::Marker(*shape)))
                            .unwrap_or("point".into()),
                        *at,
                    ));
                    continue;
                }
                Mark::Cells { .. } => {
                    let shares: Vec<Point> = (0..MAP_STEPS * MAP_STEPS)
                        .map(|k| [k / MAP_STEPS, k % MAP_STEPS].map(|step| (step as f64 + 0.5) / MAP_STEPS as f64))
                        .collect();
                    let words = shares.iter().map(|&share| chart.cell_at(share).unwrap_or_default().to_owned());
                    columns.extend([&figure.x, &chart.y].into_iter().zip(0..).map(|(axis, k)| {
                        Column::numbers(&axis.title, shares.iter().map(|share| axis.range.at(share[k])))
                    }));
                    columns.push(Column { heading: "there".into(), cells: Cells::Words(words.collect()) });
                    continue;
                }
                _ => continue,
            };
            if let Some(name) = name.filter(|_| !points.is_empty()) {
                let x: Vec<u64> = points.iter().map(|point| point[0].to_bits()).collect();
                columns.extend(
                    (x != last_x).then(|| Column::numbers(&figure.x.title, points.iter().map(|point| point[0]))),
                );
                columns.push(Column::numbers(named(&name), points.iter().map(|point| point[1])));
                last_x = x;
            }
        }
    }
    if !spots.is_empty() {
        let height = Some(figure.charts[0].y.title.as_str())
            .filter(|title| !title.is_empty() && figure.charts.len() == 1)
            .unwrap_or("value");
        columns.push(Column {
            heading: "marked".into(),
            cells: Cells::Words(spots.iter().map(|spot| spot.0.clone()).collect()),
        });
        columns.extend(
            [figure.x.title.as_str(), height]
                .into_iter()
                .zip(0..)
                .map(|(heading, k)| Column::numbers(heading, spots.iter().map(|spot| spot.1[k]))),
        );
    }
    columns
}
