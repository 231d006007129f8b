//! The catch or the rent over two fleets' efforts, with the regions in which different populations survive.

use super::common::{effort_axis, reference_points};
use crate::figures::colour_bands::bands;
use crate::plot::contour::{border, label_place};
use crate::{Figure, Ink, Mark, Point, Shape, Stroke};
use creel_core::analysis::economics::effort_map::{EffortMap, MAP_SIDE};
use creel_core::analysis::economics::optima::Optima;
use creel_core::analysis::economics::{Fishery, Goal};
use creel_core::language::Model;
use creel_core::report::equilibria::inhabitants;
use creel_core::report::stocks::stocks;

/// About how many letters fit across a region, for each unit of its clearance, on a map of the usual size.
const LETTERS_PER_CLEARANCE: f64 = 260.0;

pub fn map(fishery: &Fishery, map: &EffortMap, optima: Option<&Optima>) -> Figure {
    let values: Vec<f64> =
        map.points.iter().map(|at| at.as_ref().map_or(f64::NAN, |at| at.total().of(map.goal))).collect();
    let (mut marks, legend) = bands(MAP_SIDE, &values, map.goal == Goal::Rent, "no stable equilibrium");
    marks.extend(extinction_borders(&fishery.model, map));
    marks.extend(region_names(&fishery.model, map));

    let place = |efforts: &[f64]| map.fleets.map(|fleet| efforts[fleet]);
    // With a third fleet at its present effort, the reference points are not on this map.
    if let (Some(optima), 2) = (optima, fishery.fleets.len()) {
        marks.extend(reference_points(optima).map(|(reference, point)| reference.marker(place(&point.efforts))));
    }
    marks.push(Mark::marker(place(&fishery.present_efforts()), Shape::Cross, "now"));

    let [x, y] = [0, 1].map(|axis| effort_axis(fishery, map.fleets[axis], map.to[axis]));
    Figure { legend, ..Figure::new(x, y, marks) }
}

/// The stable equilibrium at a node of the grid.
fn state(map: &EffortMap, node: usize) -> Option<&[f64]> {
    map.points[node].as_ref().map(|at| at.state.as_slice())
}

fn efforts_at(map: &EffortMap, fractions: Point) -> Point {
    [fractions[0] * map.to[0], fractions[1] * map.to[1]]
}

/// For each population, the line beyond which it is lost.
fn extinction_borders(model: &Model, map: &EffortMap) -> Vec<Mark> {
    let mut marks = Vec::new();
    for stock in stocks(model) {
        if stock.population {
            let line = border(MAP_SIDE, |node| Some(stock.size(state(map, node)?) > 0.0));
            marks.push(Mark::line(line.into_iter().map(|at| efforts_at(map, at)).collect(), Stroke::thin(Ink::Text)));
        }
    }
    marks
}

/// Who lives in each region, if that is not the same everywhere.
fn region_names(model: &Model, map: &EffortMap) -> Vec<Mark> {
    let presence = |node: usize| Some(state(map, node)?.iter().map(|&level| level > 0.0).collect());
    let presences: Vec<Option<Vec<bool>>> = (0..map.points.len()).map(presence).collect();
    let starts_a_region = |&node: &usize| presences[node].is_some() && !presences[..node].contains(&presences[node]);
    let first_nodes: Vec<usize> = (0..presences.len()).filter(starts_a_region).collect();
    if first_nodes.len() <= 1 {
        return Vec::new();
    }

    let mut marks = Vec::new();
    for first in first_nodes {
        let place = label_place(MAP_SIDE, |node| presences[node] == presences[first]);
        let words = inhabitants(model, state(map, first).unwrap_or_default());
        if place.clearance * LETTERS_PER_CLEARANCE > words.len() as f64 {
            marks.push(Mark::RegionName { at: efforts_at(map, place.at), words });
        }
    }
    marks
}
