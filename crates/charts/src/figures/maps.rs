//! Maps over two settings. Each cell has a level, or the outcome of a run; over two starting values the outcomes are
//! basins of attraction.

use super::colour_bands::{Filling, bands};
use crate::plot::contour::label_place;
use crate::plot::mark::Fill;
use crate::plot::point::GAP;
use crate::{Axis, Dash, Figure, Ink, LegendEntry, Mark, Point, Shape, Stroke};
use creel_core::analysis::bifurcation::Kind;
use creel_core::analysis::bifurcation::curves::Boundary;
use creel_core::analysis::explore::Quantity;
use creel_core::analysis::explore::grid::{Behaviour, Cell, LONGEST_NAMED_PERIOD, Shown};
use creel_core::language::Model;
use creel_core::report::cycle_branches::meeting_name;
use creel_core::report::explore as words;
use std::cmp::Ordering;

/// More outcomes than this could not be told apart by colour, and the rest share one.
const MOST_OUTCOMES: usize = 15;
/// Cycles take the tints of purple, bistability and runaway those of orange, and steady outcomes the others in turn.
const STEADY_TINTS: [usize; 10] = [0, 1, 4, 5, 6, 7, 10, 12, 13, 16];
const CYCLING_TINTS: [usize; 3] = [3, 9, 15];
/// From period 2 on. Its doublings are purple too, and no period has the hue of the next.
const PERIOD_TINTS: [usize; LONGEST_NAMED_PERIOD - 1] = [3, 16, 15, 13, 10, 12, 9];
const LONG_PERIOD_TINT: usize = 8;
const NO_SHORT_CYCLE_TINT: usize = 17;
const BISTABLE_TINT: usize = 2;
const RUNAWAY_TINT: usize = 14;
const TINTS: usize = 18;
/// A region is named if it has this much room each way, as a fraction of the map's height.
const LEAST_CLEARANCE: f64 = 0.02;

/// The bifurcations that each curve stands for, with its dashes and its name.
const BOUNDARIES: [(&[Kind], Dash, &str); 4] = [
    (&[Kind::Hopf], Dash::Dashed, "Hopf"),
    (&[Kind::Flip, Kind::Torus], Dash::Dashed, "flip or torus"),
    (&[Kind::Fold], Dash::Dotted, "fold"),
    (&[Kind::Transcritical, Kind::Pitchfork], Dash::Solid, "extinction or exchange"),
];
const BOUNDARY_WIDTH: f64 = 1.75;

/// A map over two parameters, with its curves of bifurcations and a cross at the present values.
pub fn map(
    model: &Model,
    shown: Shown,
    cells: &[Cell],
    [x, y]: [Axis; 2],
    boundaries: &[Boundary],
    now: Point,
) -> Figure {
    let (mut marks, mut legend) = filled_grid(model, shown, cells, [&x, &y]);

    for (kinds, dash, name) in BOUNDARIES {
        let mut points: Vec<Point> = Vec::new();
        for boundary in boundaries.iter().filter(|boundary| kinds.contains(&boundary.kind)) {
            points.extend(&boundary.points);
            points.push(GAP);
        }
        if points.iter().any(|point| point[0].is_finite()) {
            let stroke = Stroke { ink: Ink::Text, width: BOUNDARY_WIDTH, dash };
            marks.push(Mark::line(points, stroke));
            legend.push(LegendEntry::line(stroke, name));
        }
    }
    for meeting in boundaries.iter().flat_map(|boundary| &boundary.meetings).filter(|point| point.borders_on_stable) {
        marks.push(Mark::marker(meeting.at, Shape::Dot, meeting_name(meeting.kind)));
    }
    marks.push(Mark::marker(now, Shape::Cross, "now"));
    Figure { legend, ..Figure::new(x, y, marks) }
}

/// The cells of a square grid, a name for each region where there is room, and the legend.
pub fn filled_grid(model: &Model, shown: Shown, cells: &[Cell], axes: [&Axis; 2]) -> Filling {
    let side = cells.len().isqrt();
    if let Shown::Level(quantity) = shown {
        let level = |cell: &Cell| if let Cell::Level(level) = cell { *level } else { f64::NAN };
        let values: Vec<f64> = cells.iter().map(level).collect();
        return bands(side, &values, quantity == Quantity::Rent, "the run stops");
    }

    let outcomes = distinct_outcomes(cells);
    let index_of = |cell: &Cell| outcomes.iter().position(|&outcome| outcome == cell).unwrap_or(outcomes.len()) as u8;
    let indices: Vec<u8> = cells.iter().map(index_of).collect();
    let mut palette = palette(model, shown, &outcomes);
    if indices.contains(&(MOST_OUTCOMES as u8)) {
        palette.push(Fill { ink: Ink::Paper, meaning: "other endings".to_owned() });
    }

    let mut marks = Vec::new();
    for (index, fill) in (0..).zip(&palette) {
        let place = label_place(side, |cell| indices[cell] == index);
        if place.clearance > LEAST_CLEARANCE {
            let at = [0, 1].map(|axis| axes[axis].range.at(place.at[axis]));
            marks.push(Mark::RegionName { at, words: fill.meaning.clone() });
        }
    }
    let legend = palette.iter().map(LegendEntry::patch).collect();
    marks.insert(0, Mark::Cells { side, cells: indices, palette });
    (marks, legend)
}

/// They are in an order of their own, so that each keeps its colour as the map sharpens and sliders move.
fn distinct_outcomes(cells: &[Cell]) -> Vec<&Cell> {
    let mut outcomes: Vec<&Cell> = Vec::new();
    for alike in cells.chunk_by(Cell::eq) {
        if outcomes.len() < MOST_OUTCOMES && !outcomes.contains(&&alike[0]) {
            outcomes.push(&alike[0]);
        }
    }

    // By behaviour, and then with the largest state first.
    let rank = |cell: &Cell| match cell {
        Cell::Kind(behaviour, state) => Some((*behaviour, state.iter().map(|x| -x).collect::<Vec<_>>())),
        Cell::Level(_) => None,
    };
    outcomes.sort_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(Ordering::Equal));
    outcomes
}

fn palette(model: &Model, shown: Shown, outcomes: &[&Cell]) -> Vec<Fill> {
    let mut steady_tints = STEADY_TINTS.into_iter();
    let mut cycling_tints = CYCLING_TINTS.into_iter();
    let mut unused: Vec<usize> = (0..TINTS).collect();
    let fill = |outcome: &&Cell| {
        let Cell::Kind(behaviour, state) = outcome else { return Fill { ink: Ink::Grid, meaning: String::new() } };
        let tint = match behaviour {
            Behaviour::Steady | Behaviour::Held => steady_tints.next(),
            Behaviour::Period(1) => steady_tints.next(),
            Behaviour::Cycling => cycling_tints.next(),
            Behaviour::Period(period) => Some(PERIOD_TINTS[period - 2]),
            Behaviour::LongPeriod => Some(LONG_PERIOD_TINT),
            Behaviour::NoShortCycle => Some(NO_SHORT_CYCLE_TINT),
            Behaviour::Bistable => Some(BISTABLE_TINT),
            Behaviour::RunsAway => Some(RUNAWAY_TINT),
            Behaviour::Unsettled => None,
        };
        // One period may come with several sets of survivors.
        let tint = tint.map(|tint| unused.remove(unused.iter().position(|&free| free == tint).unwrap_or(0)));
        Fill { ink: tint.map_or(Ink::Grid, Ink::Tint), meaning: words::cell(model, shown, *behaviour, state) }
    };
    outcomes.iter().map(fill).collect()
}
