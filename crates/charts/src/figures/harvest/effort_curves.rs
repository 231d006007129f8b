//! The equilibrium against one fleet's effort: its catch and money, and its stocks.

use super::common::{CATCH, COST, NEUTRAL, RENT, REVENUE, Reference, effort_axis, reference_points, secondary};
use super::mean_curves::{shading, shading_legend, swing_heights, swing_legend, swing_marks};
use crate::figures::conventions::{curve_label, present_value_line};
use crate::{Axis, Chart, Dash, Figure, Ink, Label, LegendEntry, Mark, Point, Shape, Stroke};
use creel_core::analysis::economics::curve::{Curve, Threshold};
use creel_core::analysis::economics::cyclic::MeanCurves;
use creel_core::analysis::economics::optima::Optima;
use creel_core::analysis::economics::{Fishery, OperatingPoint};
use creel_core::report::grouping::by_size;
use creel_core::report::stocks::{self, Stock};
use std::cmp::Ordering;

/// Leaves room for a reference point's name above a curve's peak.
const HEADROOM: f64 = 1.15;
/// Cost and loss grow without end, so the axis follows them only to these multiples of the largest revenue.
const COST_REACH: f64 = 1.3;
const LOSS_REACH: f64 = 0.3;

/// The sustainable catch, and under it the revenue, cost and rent.
pub fn accounts(fishery: &Fishery, curve: &Curve, cycles: &MeanCurves, optima: Option<&Optima>) -> Figure {
    let mut catch = branch_curves(curve, &|at| at.total().catch, CATCH, Label::new("catch"));
    let mut money = branch_curves(curve, &|at| at.total().cost, COST, Label::new("cost"));
    money.extend(branch_curves(curve, &|at| at.total().revenue, REVENUE, Label::new("revenue")));
    money.extend(branch_curves(curve, &|at| at.total().rent(), RENT, Label::new("rent")));
    catch.extend(swing_marks(cycles, &|at| at.catch, CATCH));
    money.extend(swing_marks(cycles, &|at| at.rent, RENT));

    // With other fleets at their present efforts, the reference points are not on these curves.
    if let (Some(optima), 1) = (optima, fishery.fleets.len()) {
        for (reference, point) in reference_points(optima) {
            let marker = |height: f64| reference.marker([point.efforts[0], height]);
            match reference {
                Reference::Msy => catch.push(marker(point.total().catch)),
                Reference::Mey => money.push(marker(point.total().rent())),
                Reference::OpenAccess => money.push(marker(point.total().cost)),
            }
        }
    }

    let totals = || curve.branches.iter().flatten().map(OperatingPoint::total);
    let most_revenue = totals().map(|total| total.revenue).fold(0.0, f64::max);
    let amounts = totals().flat_map(|total| {
        let cost = total.cost.min(COST_REACH * most_revenue);
        let rent = total.rent().max(-LOSS_REACH * most_revenue);
        [HEADROOM * total.revenue, cost, rent]
    });
    let amounts = amounts.chain(swing_heights(cycles, |at| at.rent).map(|rent| rent.max(-LOSS_REACH * most_revenue)));
    let catches = totals().map(|total| HEADROOM * total.catch).chain(swing_heights(cycles, |at| at.catch));
    let charts = vec![
        Chart { y: Axis::from_zero(catches, ""), marks: catch },
        Chart { y: Axis::from_zero(amounts, ""), marks: money },
    ];
    against_effort(fishery, curve, cycles, charts)
}

/// The equilibrium stocks, with a cross where each is lost.
pub fn stocks(fishery: &Fishery, curve: &Curve, cycles: &MeanCurves) -> Figure {
    let stocks = &stocks::shown(&fishery.model);
    // The ranges of a family's classes do not give that of their total.
    let lone_place = |stock: usize| (stocks[stock].places.len() == 1).then(|| stocks[stock].places[0]);
    let levels = |stock: usize| {
        let ranges = lone_place(stock).into_iter().flat_map(|place| {
            let ranges = curve.swings.iter().flatten().flat_map(move |at| [at.stocks[place].min, at.stocks[place].max]);
            ranges.chain(swing_heights(cycles, move |at| at.stocks[place]))
        });
        curve.branches.iter().flatten().map(move |at| stocks[stock].size(&at.state)).chain(ranges)
    };

    let chart = |group: Vec<usize>| {
        let mut marks = Vec::new();
        for &stock in &group {
            let Some(place) = lone_place(stock) else { continue };
            let stroke = Stroke::series(stocks[stock].series);
            marks.extend(curve.swings.iter().map(|stretch| shading(stretch, &|at| at.stocks[place], stroke)));
            marks.extend(swing_marks(cycles, &|at| at.stocks[place], stroke));
        }
        for &stock in &group {
            let stroke = Stroke::series(stocks[stock].series);
            marks.extend(branch_curves(
                curve,
                &|at| stocks[stock].size(&at.state),
                stroke,
                curve_label(&stocks[stock].noun),
            ));
        }
        for loss in curve.thresholds.iter().filter(|threshold| threshold.lost) {
            // A family is lost where all its classes are.
            let goes_too = |&place: &usize| curve.thresholds.contains(&Threshold { variable: place, ..*loss });
            let is_it = |stock: &&Stock| stock.places[0] == loss.variable && stock.places.iter().all(goes_too);
            let Some(stock) = group.iter().map(|&stock| &stocks[stock]).find(is_it) else { continue };
            let ink = Ink::Series(stock.series);
            marks.push(Mark::Marker { at: [loss.effort, 0.0], shape: Shape::Cross, ink, label: "lost".into() });
        }
        Chart { y: Axis::from_zero(group.into_iter().flat_map(levels), ""), marks }
    };

    let sizes = (0..stocks.len()).map(|stock| (stock, levels(stock).map(f64::abs).fold(0.0, f64::max)));
    let mut figure =
        against_effort(fishery, curve, cycles, by_size(sizes.collect(), false).into_iter().map(chart).collect());
    figure.legend.extend((!curve.swings.is_empty()).then(|| shading_legend("range about the mean")));
    figure
}

fn against_effort(fishery: &Fishery, curve: &Curve, cycles: &MeanCurves, mut charts: Vec<Chart>) -> Figure {
    for (index, chart) in charts.iter_mut().enumerate() {
        chart.put_shading_underneath();
        chart.marks.push(present_value_line(fishery.present_efforts()[curve.fleet], index == 0));
    }
    let mut figure = Figure::stacked(effort_axis(fishery, curve.fleet, curve.to), charts);
    if curve.branches.iter().any(|branch| !branch[0].stable) {
        figure.legend.push(LegendEntry::line(NEUTRAL.with(Dash::Dashed), "not stable"));
    }
    figure.legend.extend(swing_legend(cycles));
    figure
}

/// One quantity along every branch. The label and the read-out need one value at each effort, so they go with a curve of
/// no width that follows the stable equilibrium with most catch.
fn branch_curves(curve: &Curve, value: &dyn Fn(&OperatingPoint) -> f64, stroke: Stroke, label: Label) -> Vec<Mark> {
    let rank = |branch: &[OperatingPoint]| {
        let most_catch = branch.iter().map(|at| at.total().catch).fold(0.0, f64::max);
        (branch[0].stable, most_catch)
    };
    let mut branches: Vec<&Vec<OperatingPoint>> = curve.branches.iter().collect();
    branches.sort_by(|a, b| rank(b).partial_cmp(&rank(a)).unwrap_or(Ordering::Equal));

    let mut marks = Vec::new();
    let mut labelled: Vec<Point> = Vec::new();
    // The ranges of effort that better branches already give to the labelled curve.
    let mut covered = Vec::new();
    for branch in &branches {
        let line: Vec<Point> = branch.iter().map(|at| [at.efforts[curve.fleet], value(at)]).collect();
        let is_stable = branch[0].stable;
        if is_stable == branches[0][0].stable {
            let is_covered = |effort: &f64| covered.iter().any(|[from, to]: &[f64; 2]| (from..=to).contains(&effort));
            labelled.extend(line.iter().filter(|[effort, _]| !is_covered(effort)));

            let [from, to] = [line[0][0], line[line.len() - 1][0]];
            covered.push([from, to]);
            // A gap with an effort of its own, so that it keeps its place in the sorting.
            labelled.push([to.next_up(), f64::NAN]);
        }
        marks.push(Mark::line(line, if is_stable { stroke } else { secondary(stroke) }));
    }

    labelled.sort_by(|a, b| a[0].total_cmp(&b[0]));
    marks.push(Mark::labelled_line(labelled, Stroke { width: 0.0, ..stroke }, label));
    marks
}
