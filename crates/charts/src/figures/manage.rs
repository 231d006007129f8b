//! Harvest rules: what each takes from a stock, its runs beside the others', and its catch against its risk.

use super::ensemble::{self, Bands};
use crate::plot::point::{heights, points};
use crate::{Axis, Chart, Dash, Figure, Ink, Label, LegendEntry, Mark, Point, Range, Shape, Stroke, Theme};
use creel_core::analysis::ensemble::Summary;
use creel_core::analysis::strategies::{Outcome, Strategies, Yields};
use creel_core::exchange::csv::{Cells, Column};
use creel_core::language::Model;
use creel_core::report::noun::Noun;
use creel_core::report::strategies::name;
use creel_core::scenario::Study;
use creel_core::text::trimmed;

pub const CATCH: &str = "catch";
/// The sizes of the stock at which a rule is drawn.
const RESPONSE_POINTS: u32 = 200;
/// That axis goes this far past the unfished stock.
const PAST_UNFISHED: f64 = 1.1;
/// The most letters of a rule's name where room is scarce.
const SHORT_NAME: usize = 7;
const LASTING: Stroke = Stroke::thin(Ink::Muted).with(Dash::Dashed);
const LEVEL: Stroke = Stroke::thin(Ink::Text).with(Dash::Dotted);

/// Its short form is the first word that says anything, cut if need be. The legend has the whole.
pub(super) fn label(name: &str) -> Label {
    let fits = |words: &str| words.chars().count() <= SHORT_NAME;
    let word = name.trim_start_matches("constant ").split(' ').next().unwrap_or(name);
    let short = match [name, word].into_iter().find(|words| fits(words)) {
        Some(words) => words.to_owned(),
        None => word.chars().take(SHORT_NAME - 1).chain(['.']).collect(),
    };
    Label { long: name.to_owned(), short }
}

fn stroke(rule: Option<usize>) -> Stroke {
    Stroke::series(rule.unwrap_or(0))
}

fn curve(model: &Model, rule: Option<usize>, points: Vec<Point>) -> Mark {
    Mark::labelled_line(points, stroke(rule), label(name(model, rule)))
}

fn legend(model: &Model, rules: impl Iterator<Item = Option<usize>>) -> Vec<LegendEntry> {
    rules.map(|rule| LegendEntry::line(stroke(rule), name(model, rule))).collect()
}

/// A chart that holds all of these curves.
pub(super) fn chart_of(title: &str, marks: Vec<Mark>) -> Chart {
    let all = marks.iter().filter_map(|mark| match mark {
        Mark::Curve { points, .. } | Mark::Scatter { points, .. } => Some(points),
        _ => None,
    });
    Chart { y: Axis::from_zero(all.flat_map(|points| heights(points)), title), marks }
}

/// The level of the risk, if it is one of the stock.
fn level(study: &Study, found: &Strategies) -> Option<Mark> {
    let &(_, level) = found.terms.levels.iter().find(|(series, _)| *series == found.terms.stock)?;
    Some(Mark::line(study.setup.time.map(|t| [t, level]).to_vec(), LEVEL))
}

fn quantiles(summary: &Summary, share: f64) -> Vec<f64> {
    summary.tallies(0).map(|tally| tally.quantile(share)).collect()
}

/// The median stock under each rule, and below it the median catch.
pub fn medians(study: &Study, found: &Strategies) -> Figure {
    let model = study.model();
    let curves = |measure: usize| -> Vec<Mark> {
        let median = |outcome: &Outcome| {
            let summary = &outcome.bands.as_ref()?[measure];
            Some(curve(model, outcome.case.rule, points(summary.times(), &quantiles(summary, 0.5))))
        };
        found.whole().filter_map(median).collect()
    };
    let stock = Noun::series(model, found.terms.stock);
    let stocks = level(study, found).into_iter().chain(curves(0)).collect();
    let charts = vec![chart_of(stock.bare(), stocks), chart_of(CATCH, curves(1))];

    let mut legend = legend(model, found.whole().map(|outcome| outcome.case.rule));
    legend.extend(level(study, found).map(|_| LegendEntry::line(LEVEL, "level of the risk")));
    Figure { legend, ..Figure::stacked(Axis::time(study.setup.time), charts) }
}

/// The bands of one rule's stock and catch, on axes that hold those of every rule.
pub fn bands(study: &Study, found: &Strategies, outcome: &Outcome) -> Figure {
    let (Some(summaries), None) = (&outcome.bands, outcome.stop) else { return Figure::default() };
    let stock = Noun::series(study.model(), found.terms.stock);
    let hue = outcome.case.rule.unwrap_or(0) % Theme::HUES;
    let mut charts = Vec::new();
    let mut table = Vec::new();

    for (measure, (summary, title)) in summaries.iter().zip([stock.bare(), CATCH]).enumerate() {
        let all = found.whole().filter_map(|outcome| outcome.bands.as_ref());
        let ends = all.flat_map(|all| [0.05, 0.95].map(|share| quantiles(&all[measure], share)).concat());
        let y = Axis::from_zero(ends, title);

        let mut marks =
            Bands::of(summary, 0).map(|bands| bands.layers(Some(hue), y.range).concat()).unwrap_or_default();
        marks.extend(level(study, found).filter(|_| measure == 0));
        if !outcome.is_random || marks.len() < 2 {
            marks.push(Mark::line(points(summary.times(), &quantiles(summary, 0.5)), Stroke::bold(Ink::Series(hue))));
        }
        charts.push(Chart { y, marks });

        table.push(Column::numbers(Axis::TIME_TITLE, summary.times().iter().copied()));
        for (share, words) in [(0.05, "5%"), (0.25, "25%"), (0.5, "median"), (0.75, "75%"), (0.95, "95%")] {
            table.push(Column::numbers(format!("{title}, {words}"), quantiles(summary, share)));
        }
    }
    let legend = if outcome.is_random { ensemble::legend(hue).to_vec() } else { Vec::new() };
    Figure { legend, table, ..Figure::stacked(Axis::time(study.setup.time), charts) }
}

/// Each rule's catch against the stock, over what the stock can give for ever. Rules that differ only by their noise have one
/// curve.
pub fn responses(study: &Study, yields: Option<&Yields>, start: f64) -> Figure {
    let model = study.model();
    let lasting: Vec<Point> = yields.iter().flat_map(|yields| &yields.points).map(|at| [at.stock, at.catch]).collect();
    let largest = lasting.iter().map(|[stock, _]| *stock).fold(start, f64::max);
    let top = if largest > 0.0 { PAST_UNFISHED * largest } else { 1.0 };
    let sizes: Vec<f64> = (0..=RESPONSE_POINTS).map(|k| top * f64::from(k) / f64::from(RESPONSE_POINTS)).collect();

    let bits = |points: &[Point]| points.iter().map(|[_, catch]| catch.to_bits()).collect::<Vec<u64>>();
    let mut curves: Vec<(usize, Vec<Point>)> = Vec::new();
    for rule in 0..model.rules.len() {
        let is_new = |points: &Vec<Point>| curves.iter().all(|(_, other)| bits(other) != bits(points));
        if let Some(points) = study.response(rule, &sizes).filter(is_new) {
            curves.push((rule, points));
        }
    }

    let mut legend = legend(model, curves.iter().map(|(rule, _)| Some(*rule)));
    let mut marks = Vec::new();
    // It is the catch of one fleet, and a rule's is that of all.
    if !lasting.is_empty() && creel_core::analysis::economics::efforts(model).len() == 1 {
        legend.push(LegendEntry::line(LASTING, "lasting catch at a constant effort"));
        marks.push(Mark::line(lasting.into_iter().filter(|[stock, _]| *stock > 0.0).collect(), LASTING));
    }
    marks.extend(curves.into_iter().map(|(rule, points)| curve(model, Some(rule), points)));
    let x = Axis::new(Range::exact(0.0, top), Noun::of(model, study.stock()).title());
    Figure { legend, ..Figure::stacked(x, vec![chart_of("catch a year", marks)]) }
}

/// Mean catch against risk as one parameter is swept, with a marker for each rule at the sliders' values.
pub fn trade_off(study: &Study, swept: &Strategies, present: Option<&Strategies>) -> Figure {
    /// The risk's axis, in percent, with room for a marker at either end.
    const RISKS: [f64; 2] = [-3.0, 103.0];
    const VALUE_FIGURES: usize = 3;

    let model = study.model();
    let point = |outcome: &Outcome| [100.0 * outcome.risk(), outcome.catch.mean()];
    let whole: Vec<&Outcome> = swept.whole().collect();
    let Some((parameter, _)) = whole.first().and_then(|outcome| outcome.case.set) else { return Figure::default() };
    let symbol = model.parameters[parameter].name.plain();
    let value = |outcome: &Outcome| outcome.case.set.unwrap_or_default().1;

    let mut marks = Vec::new();
    for curve in whole.chunk_by(|a, b| a.case.rule == b.case.rule) {
        let stroke = stroke(curve[0].case.rule);
        let points: Vec<Point> = curve.iter().map(|outcome| point(outcome)).collect();
        marks.push(Mark::line(points.clone(), Stroke::thin(stroke.ink).with(stroke.dash)));
        marks.push(Mark::Scatter { points, ink: stroke.ink, name: String::new() });
    }
    // The ends of the first curve show which way the parameter runs.
    for curve in whole.chunk_by(|a, b| a.case.rule == b.case.rule).take(1) {
        for end in [curve[0], curve[curve.len() - 1]] {
            let label = format!("{symbol} = {}", trimmed(value(end), VALUE_FIGURES));
            marks.push(Mark::Marker { at: point(end), shape: Shape::Ring, ink: stroke(end.case.rule).ink, label });
        }
    }
    let now: Vec<&Outcome> = present.iter().flat_map(|present| present.whole()).collect();
    let marker = |outcome: &&Outcome| Mark::Marker {
        at: point(outcome),
        shape: Shape::Diamond,
        ink: stroke(outcome.case.rule).ink,
        label: String::new(),
    };
    marks.extend(now.iter().map(marker));

    let y = Axis::from_zero(whole.iter().chain(&now).map(|outcome| outcome.catch.mean()), "mean catch");
    let mut figure = Figure::new(Axis::new(Range::exact(RISKS[0], RISKS[1]), "risk, %"), y, marks);
    figure.legend = legend(model, (0..model.rules.len()).map(Some));
    figure.legend.push(LegendEntry::marker(Shape::Diamond, "at the sliders' values"));
    let names = whole.iter().map(|outcome| name(model, outcome.case.rule).to_owned());
    figure.table = vec![
        Column { heading: "rule".into(), cells: Cells::Words(names.collect()) },
        Column::numbers(symbol, whole.iter().map(|outcome| value(outcome))),
        Column::numbers("risk, %", whole.iter().map(|outcome| point(outcome)[0])),
        Column::numbers("mean catch", whole.iter().map(|outcome| point(outcome)[1])),
    ];
    figure
}

/// The figures of every rule, for a spreadsheet.
pub fn table(model: &Model, found: &Strategies) -> Vec<Column> {
    let column = |heading: &str, figure: &dyn Fn(&Outcome) -> f64| Column::numbers(heading, found.whole().map(figure));
    let names = found.whole().map(|outcome| name(model, outcome.case.rule).to_owned());
    let mut columns = vec![
        Column { heading: "rule".into(), cells: Cells::Words(names.collect()) },
        column("runs", &|outcome| outcome.runs() as f64),
        column("mean catch", &|outcome| outcome.catch.mean()),
        column("its standard deviation over runs", &|outcome| outcome.catch.sd()),
        column("variation", &|outcome| outcome.variation.mean()),
        column("present value", &|outcome| outcome.value.mean()),
        column("risk", &Outcome::risk),
    ];
    for (index, variable) in model.variables.iter().enumerate() {
        columns.push(column(&format!("final {}", variable.name.plain()), &|outcome| outcome.last[index].mean()));
    }
    columns
}
