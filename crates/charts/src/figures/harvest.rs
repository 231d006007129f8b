//! The figures of the Harvest view.

use crate::plot::contour::{border, heart};
use crate::{Axis, Chart, Dash, Figure, Ink, Label, LegendSymbol, Mark, Point, Range, Shape, Stroke, points};
use creel_core::analysis::economics::curve::{Curve, EffortMap, MAP_SIDE};
use creel_core::analysis::economics::earnings::Earnings;
use creel_core::analysis::economics::optima::Optima;
use creel_core::analysis::economics::path::{BestPath, Limits, Trajectory};
use creel_core::analysis::economics::{Fishery, Goal, OperatingPoint};
use creel_core::analysis::extremes::extent;
use creel_core::language::Symbol;
use creel_core::report::equilibria::{inhabitants, variables};
use creel_core::report::grouping::by_size;
use creel_core::report::noun::Noun;

const PLAIN: Stroke = Stroke { ink: Ink::Muted, width: 1.5, dash: Dash::Solid };
const CATCH: usize = 0;
const RENT: usize = 1;

fn effort_noun(fishery: &Fishery, fleet: usize) -> Noun {
    Noun::of(&fishery.model, Symbol::Parameter(fishery.fleets[fleet]))
}

fn effort_axis(fishery: &Fishery, fleet: usize, to: f64) -> Axis {
    Axis::new(Range::exact(0.0, to), effort_noun(fishery, fleet).title())
}

/// MSY, MEY and open access, where they exist.
fn landmarks(optima: Option<&Optima>) -> impl Iterator<Item = (&'static str, Shape, &OperatingPoint)> {
    let all = optima.into_iter().flat_map(|o| {
        [("MSY", Shape::Dot, &o.msy), ("MEY", Shape::Square, &o.mey), ("open access", Shape::Diamond, &o.open_access)]
    });
    all.filter_map(|(name, shape, found)| Some((name, shape, &found.as_ref().ok()?.point)))
}

/// One quantity along every branch. The label goes on the stable equilibrium with most catch at each effort.
fn along(curve: &Curve, value: impl Fn(&OperatingPoint) -> f64, stroke: Stroke, label: Option<Label>) -> Vec<Mark> {
    let point = |position: &OperatingPoint| [position.efforts[curve.fleet], value(position)];
    let rank = |branch: &[OperatingPoint]| {
        (branch[0].stable, branch.iter().map(|position| position.total().catch).fold(0.0, f64::max))
    };
    let mut branches: Vec<&Vec<OperatingPoint>> = curve.branches.iter().collect();
    branches.sort_by(|a, b| rank(b).partial_cmp(&rank(a)).unwrap_or(std::cmp::Ordering::Equal));
    let (mut marks, mut main, mut covered) = (Vec::new(), Vec::<Point>::new(), Vec::<[f64; 2]>::new());
    for branch in &branches {
        let line: Vec<Point> = branch.iter().map(point).collect();
        if branch[0].stable == branches[0][0].stable {
            main.extend(line.iter().filter(|at| !covered.iter().any(|[from, to]| (from..=to).contains(&&at[0]))));
            covered.push([line[0][0], line[line.len() - 1][0]]);
            main.push([line[line.len() - 1][0].next_up(), f64::NAN]);
        }
        marks.push(Mark::line(line, if branch[0].stable { stroke } else { stroke.thin().with(Dash::Dashed) }));
    }
    main.sort_by(|a, b| a[0].total_cmp(&b[0]));
    marks.push(Mark::Curve { points: main, stroke: Stroke { width: 0.0, ..stroke }, label });
    marks
}

fn against_effort(fishery: &Fishery, curve: &Curve, mut charts: Vec<Chart>) -> Figure {
    for (index, chart) in charts.iter_mut().enumerate() {
        chart.marks.push(Mark::VerticalLine {
            at: fishery.present_efforts()[curve.fleet],
            label: if index == 0 { "now" } else { " " }.into(),
        });
    }
    let unstable = curve.branches.iter().any(|branch| !branch[0].stable);
    let legend =
        unstable.then(|| (LegendSymbol::Line(PLAIN.with(Dash::Dashed)), "not stable".to_owned())).into_iter().collect();
    Figure { legend, ..Figure::stacked(effort_axis(fishery, curve.fleet, curve.to), charts) }
}

/// The sustainable catch, and under it the revenue, cost and rent.
pub fn accounts(fishery: &Fishery, curve: &Curve, optima: Option<&Optima>) -> Figure {
    let totals = || curve.branches.iter().flatten().map(OperatingPoint::total);
    let mut catch = along(curve, |at| at.total().catch, Stroke::series(CATCH), Label::of("catch"));
    let mut money = [
        along(curve, |at| at.total().cost, Stroke::series(2), Label::of("cost")),
        along(curve, |at| at.total().revenue, Stroke::series(3), Label::of("revenue")),
        along(curve, |at| at.total().rent(), Stroke::series(RENT), Label::of("rent")),
    ]
    .concat();
    // With other fleets at their present efforts, the landmarks are not on these curves.
    for (name, shape, at) in landmarks(optima).filter(|_| fishery.fleets.len() == 1) {
        let (marks, height) = match shape {
            Shape::Dot => (&mut catch, at.total().catch),
            Shape::Square => (&mut money, at.total().rent()),
            _ => (&mut money, at.total().cost),
        };
        marks.push(Mark::spot([at.efforts[0], height], shape, name));
    }
    let most = totals().map(|total| total.revenue).fold(0.0, f64::max);
    let heights =
        totals().flat_map(|total| [1.15 * total.revenue, total.cost.min(1.3 * most), total.rent().max(-0.3 * most)]);
    let charts = vec![
        Chart { y: Axis::from_zero(totals().map(|total| 1.15 * total.catch), ""), marks: catch },
        Chart { y: Axis::from_zero(heights, ""), marks: money },
    ];
    against_effort(fishery, curve, charts)
}

/// The equilibrium stocks, with a cross where each is lost.
pub fn stocks(fishery: &Fishery, curve: &Curve) -> Figure {
    let (nouns, all) = (variables(&fishery.model), || curve.branches.iter().flatten());
    let series: Vec<usize> =
        (0..fishery.model.variables.len()).filter(|&i| !fishery.model.variables[i].running_total).collect();
    let chart = |group: Vec<usize>| {
        let label = |i: usize| Some(Label { long: nouns[i].0.bare().to_owned(), short: nouns[i].0.symbol.clone() });
        let mut marks: Vec<Mark> = group
            .iter()
            .flat_map(|&i| along(curve, move |at| at.state[i], Stroke::series(series[i]), label(i)))
            .collect();
        let losses = curve.thresholds.iter().filter(|threshold| threshold.lost && group.contains(&threshold.variable));
        marks.extend(losses.map(|loss| Mark::Marker {
            at: [loss.effort, 0.0],
            shape: Shape::Cross,
            ink: Ink::Series(series[loss.variable]),
            label: "lost".into(),
        }));
        Chart { y: Axis::from_zero(all().flat_map(|at| group.iter().map(|&i| at.state[i])), ""), marks }
    };
    let sizes = (0..nouns.len()).map(|i| (i, all().map(|at| at.state[i].abs()).fold(0.0, f64::max)));
    against_effort(fishery, curve, by_size(sizes.collect(), false).into_iter().map(chart).collect())
}

pub fn map(fishery: &Fishery, map: &EffortMap, optima: Option<&Optima>) -> Figure {
    let values: Vec<f64> =
        map.points.iter().map(|at| at.as_ref().map_or(f64::NAN, |at| at.total().of(map.goal))).collect();
    let (cells, legend) =
        super::colour_bands::bands(MAP_SIDE, &values, map.goal == Goal::Rent, "no stable equilibrium");
    let (mut marks, scaled) = (vec![cells], |share: Point| [0, 1].map(|k| share[k] * map.to[k]));
    let state = |k: usize| map.points[k].as_ref().map(|at| at.state.as_slice());
    for i in (0..variables(&fishery.model).len()).filter(|&i| variables(&fishery.model)[i].1) {
        marks.push(Mark::line(
            border(MAP_SIDE, |k| Some(state(k)?[i] > 0.0)).into_iter().map(scaled).collect(),
            Stroke::bold(Ink::Text).thin(),
        ));
    }
    let faces: Vec<Option<Vec<bool>>> =
        (0..values.len()).map(|k| Some(state(k)?.iter().map(|&x| x > 0.0).collect())).collect();
    let firsts: Vec<usize> = (0..faces.len())
        .filter(|&k| faces[k].is_some() && faces.iter().position(|face| *face == faces[k]) == Some(k))
        .collect();
    for &first in firsts.iter().filter(|_| firsts.len() > 1) {
        let ((at, room), words) = (
            heart(MAP_SIDE, |k| faces[k] == faces[first]),
            inhabitants(&fishery.model, state(first).unwrap_or_default()),
        );
        marks.extend((room * 260.0 > words.len() as f64).then(|| Mark::Region { at: scaled(at), words }));
    }
    let place = |efforts: &[f64]| map.fleets.map(|fleet| efforts[fleet]);
    marks.extend(
        landmarks(optima)
            .filter(|_| fishery.fleets.len() == 2)
            .map(|(name, shape, at)| Mark::spot(place(&at.efforts), shape, name)),
    );
    marks.push(Mark::spot(place(&fishery.present_efforts()), Shape::Cross, "now"));
    let [x, y] = [0, 1].map(|k| effort_axis(fishery, map.fleets[k], map.to[k]));
    Figure { legend, ..Figure::new(x, y, marks) }
}

/// One fleet's optimal effort against the discount rate, between those of MEY and open access.
pub fn trend(fishery: &Fishery, optima: &Optima, fleet: usize) -> Figure {
    let line: Vec<Point> =
        optima.trend.iter().map(|optimum| [optimum.discount, optimum.point.efforts[fleet]]).collect();
    let x = Axis::new(Range::around([1e-3, 10.0].into_iter(), true), "discount rate");
    let levels: Vec<(&str, f64)> = landmarks(Some(optima))
        .skip_while(|(name, ..)| *name == "MSY")
        .map(|(name, _, at)| (name, at.efforts[fleet]))
        .collect();
    let y = Axis::from_zero(
        line.iter().map(|at| at[1]).chain(levels.iter().map(|level| level.1)),
        format!("effort, {}", effort_noun(fishery, fleet).symbol),
    );
    let level = |&(name, effort): &(&str, f64)| Mark::Curve {
        points: vec![[1e-3, effort], [10.0, effort]],
        stroke: PLAIN.with(Dash::Dotted),
        label: Label::of(name),
    };
    let mut marks: Vec<Mark> = levels.iter().map(level).collect();
    marks.push(Mark::Curve { points: line, stroke: Stroke::series(RENT), label: Label::of("optimal") });
    marks.extend(
        optima
            .optimal
            .iter()
            .map(|optimum| Mark::spot([optimum.discount, optimum.point.efforts[fleet]], Shape::Dot, "")),
    );
    Figure::new(x, y, marks)
}

pub fn earnings(earnings: &Earnings, time: [f64; 2]) -> Figure {
    let chart = |values: &[f64], series: usize, name: &str| Chart {
        y: Axis::from_zero(values.iter().copied(), ""),
        marks: vec![Mark::Curve {
            points: points(&earnings.t, values),
            stroke: Stroke::series(series),
            label: Label::of(name),
        }],
    };
    Figure::stacked(Axis::time(time), vec![chart(&earnings.catch, CATCH, "catch"), chart(&earnings.rent, RENT, "rent")])
}

/// The efforts and under them the stocks, each beside what constant effort gives.
pub fn path(fishery: &Fishery, path: &BestPath, limits: &Limits) -> Figure {
    let pair = |pick: &dyn Fn(&Trajectory) -> &[f64], stroke: Stroke, noun: Noun| {
        let constant = path
            .constant
            .iter()
            .map(|course| Mark::line(points(&course.t, pick(course)), stroke.thin().with(Dash::Dashed)));
        let label = Some(Label { long: noun.bare().to_owned(), short: noun.symbol });
        constant
            .chain([Mark::Curve { points: points(&path.best.t, pick(&path.best)), stroke, label }])
            .collect::<Vec<_>>()
    };
    let chart = |marks: Vec<Mark>| {
        let heights =
            marks.iter().flat_map(|mark| if let Mark::Curve { points, .. } = mark { points.as_slice() } else { &[] });
        Chart { y: Axis::from_zero(heights.map(|at| at[1]), ""), marks }
    };
    let count = fishery.model.variables.len();
    let efforts = (0..fishery.fleets.len()).flat_map(|k| {
        pair(&|course| &course.efforts[k], Stroke::bold(Ink::Series(count + k + 1)), effort_noun(fishery, k))
    });
    let stock = |&i: &usize| {
        let floors = limits.floors.iter().filter(|floor| floor.0 == i).map(|floor| {
            Mark::line(fishery.setup.time.map(|t| [t, floor.1]).to_vec(), Stroke::series(i).with(Dash::Dotted))
        });
        floors
            .chain(pair(&|course| &course.values[i], Stroke::series(i), Noun::variable(&fishery.model, i)))
            .collect::<Vec<_>>()
    };
    let sizes = (0..count)
        .filter(|&i| !fishery.model.variables[i].running_total)
        .map(|i| (i, extent(&path.best.values[i]).1.abs()));
    let stocks = by_size(sizes.collect(), false).into_iter().map(|group| chart(group.iter().flat_map(stock).collect()));
    let mut legend = vec![
        (LegendSymbol::Line(PLAIN), "best path".to_owned()),
        (LegendSymbol::Line(PLAIN.with(Dash::Dashed)), "constant effort".to_owned()),
    ];
    legend.extend(
        (!limits.floors.is_empty()).then(|| (LegendSymbol::Line(PLAIN.with(Dash::Dotted)), "floor".to_owned())),
    );
    Figure {
        legend,
        ..Figure::stacked(
            Axis::time(fishery.setup.time),
            [chart(efforts.collect())].into_iter().chain(stocks).collect(),
        )
    }
}
