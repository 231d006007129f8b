//! Maps of outcomes, basins and levels.

use crate::plot::contour::heart;
use crate::{Axis, Dash, Figure, Ink, LegendSymbol, Mark, Point, Shape, Stroke};
use creel_core::analysis::bifurcation::Kind;
use creel_core::analysis::bifurcation::curves::Boundary;
use creel_core::analysis::explore::Quantity;
use creel_core::analysis::explore::grid::{Behaviour, Cell, Shown};
use creel_core::language::Model;
use creel_core::report::explore as words;

const MOST_KINDS: usize = 12;

/// The cells of a square grid, a name for each region where there is room, and the legend.
pub fn filled_grid(
    model: &Model,
    shown: Shown,
    cells: &[Cell],
    axes: [&Axis; 2],
) -> (Vec<Mark>, Vec<(LegendSymbol, String)>) {
    let side = cells.len().isqrt();
    if let Shown::Level(quantity) = shown {
        let values: Vec<f64> =
            cells.iter().map(|cell| if let Cell::Level(level) = cell { *level } else { f64::NAN }).collect();
        let (mark, legend) = super::colour_bands::bands(side, &values, quantity == Quantity::Rent, "the run stops");
        return (vec![mark], legend);
    }
    let mut kinds: Vec<&Cell> = Vec::new();
    for run in cells.chunk_by(Cell::eq) {
        kinds.extend((kinds.len() < MOST_KINDS && !kinds.contains(&&run[0])).then_some(&run[0]));
    }
    // The same kind keeps its colour as the map sharpens and sliders move.
    let rank = |cell: &Cell| {
        if let Cell::Kind(behaviour, state) = cell {
            Some((*behaviour, state.iter().map(|x| -x).collect::<Vec<_>>()))
        } else {
            None
        }
    };
    kinds.sort_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal));
    let (mut steady, mut cycling) = ([0, 1, 4, 5, 6, 7, 10, 12, 13, 16].into_iter(), [3, 9, 15].into_iter());
    let mut entry = |cell: &&Cell| {
        let Cell::Kind(behaviour, state) = cell else { return (Ink::Grid, String::new()) };
        let tint = match behaviour {
            Behaviour::Steady | Behaviour::Held => steady.next(),
            Behaviour::Cycling => cycling.next(),
            Behaviour::Bistable => Some(2),
            Behaviour::RunsAway => Some(14),
            Behaviour::Unsettled => None,
        };
        (tint.map_or(Ink::Grid, Ink::Tint), words::cell(model, shown, *behaviour, state))
    };
    let mut palette: Vec<(Ink, String)> = kinds.iter().map(&mut entry).collect();
    let places: Vec<u8> =
        cells.iter().map(|cell| kinds.iter().position(|kind| *kind == cell).unwrap_or(kinds.len()) as u8).collect();
    palette.extend(places.contains(&(MOST_KINDS as u8)).then(|| (Ink::Paper, "other endings".to_owned())));
    let name = |(k, (_, words)): (u8, &(Ink, String))| {
        let (share, room) = heart(side, |cell| places[cell] == k);
        (room > 0.02)
            .then(|| Mark::Region { at: [0, 1].map(|axis| axes[axis].range.at(share[axis])), words: words.clone() })
    };
    let mut marks: Vec<Mark> = (0..).zip(&palette).filter_map(name).collect();
    let legend = palette.iter().map(|(ink, words)| (LegendSymbol::Patch(*ink), words.clone())).collect();
    marks.insert(0, Mark::Cells { side, cells: places, palette });
    (marks, legend)
}

pub fn map(
    model: &Model,
    shown: Shown,
    cells: &[Cell],
    [x, y]: [Axis; 2],
    boundaries: &[Boundary],
    now: Point,
) -> Figure {
    let (mut marks, mut legend) = filled_grid(model, shown, cells, [&x, &y]);
    for (kinds, dash, words) in [
        (&[Kind::Hopf][..], Dash::Dashed, "Hopf"),
        (&[Kind::Fold], Dash::Dotted, "fold"),
        (&[Kind::Transcritical, Kind::Pitchfork], Dash::Solid, "extinction or exchange"),
    ] {
        let stroke = Stroke { ink: Ink::Text, width: 1.75, dash };
        let points: Vec<Point> = boundaries
            .iter()
            .filter(|boundary| kinds.contains(&boundary.kind))
            .flat_map(|boundary| boundary.points.iter().copied().chain([[f64::NAN; 2]]))
            .collect();
        if points.iter().any(|point| point[0].is_finite()) {
            marks.push(Mark::line(points, stroke));
            legend.push((LegendSymbol::Line(stroke), words.to_owned()));
        }
    }
    marks.push(Mark::spot(now, Shape::Cross, "now"));
    Figure { legend, ..Figure::new(x, y, marks) }
}
