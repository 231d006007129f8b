//! A game: what the manager has seen so far, and at the end the truth beside the rivals' runs.

use super::manage::{CATCH, chart_of, label};
use crate::plot::point::points;
use crate::{Axis, Figure, Ink, LegendEntry, Mark, Point, Range, Shape, Stroke};
use creel_core::analysis::strategies::{Game, Record, Rival};
use creel_core::exchange::csv::Column;
use creel_core::language::Model;
use creel_core::report::game::rival_name;
use creel_core::report::noun::Noun;

const OWN: Stroke = Stroke::bold(Ink::Text);

fn year_axis(game: &Game) -> Axis {
    // Half a year of room keeps the first survey off the axis.
    Axis::new(Range::exact(-0.5, game.terms.years as f64 + 0.5), "year")
}

/// A value for each year stands at that year's end.
fn yearly(values: &[f64], first: usize) -> Vec<Point> {
    points(&(first..first + values.len()).map(|year| year as f64).collect::<Vec<f64>>(), values)
}

fn table(game: &Game) -> Vec<Column> {
    let from_first_year =
        |heading: &str, values: &[f64]| Column::numbers(heading, [f64::NAN].into_iter().chain(values.iter().copied()));
    vec![
        Column::numbers("year", (0..game.surveys.len()).map(|year| year as f64)),
        from_first_year("effort", &game.terms.decisions),
        from_first_year(CATCH, &game.own.catch),
        from_first_year("earnings", &game.own.rent),
        Column::numbers("survey at its end", game.surveys.iter().copied()),
    ]
}

/// Nothing in it, not even the range of an axis, comes from the true stock.
pub fn so_far(game: &Game) -> Figure {
    let chart = |title: &str, values: &[f64], first: usize, ink: Ink| {
        let points = yearly(values, first);
        let line = Mark::labelled_line(points.clone(), Stroke::thin(ink), crate::Label::new(title));
        chart_of("", vec![line, Mark::Scatter { points, ink, name: String::new() }])
    };
    let charts = vec![
        chart("survey", &game.surveys, 0, Ink::PURPLE),
        chart(CATCH, &game.own.catch, 1, Ink::BLUE),
        chart("earnings", &game.own.rent, 1, Ink::GREEN),
    ];
    Figure { table: table(game), ..Figure::stacked(year_axis(game), charts) }
}

pub fn revealed(model: &Model, stock: &Noun, game: &Game) -> Figure {
    let stroke = |rival: Rival| match rival {
        Rival::Rule(rule) => Stroke::thin(Ink::Series(rule)).with(Stroke::series(rule).dash),
        Rival::OpenAccess(_) => Stroke::thin(Ink::Muted).with(crate::Dash::Dotted),
    };
    let curves = |pick: &dyn Fn(&Record) -> Vec<Point>| {
        let rivals = game
            .rivals
            .iter()
            .map(|(rival, record)| Mark::labelled_line(pick(record), stroke(*rival), label(rival_name(model, *rival))));
        rivals.chain([Mark::labelled_line(pick(&game.own), OWN, label("you"))]).collect::<Vec<Mark>>()
    };
    let mut stocks = curves(&|record| yearly(&record.stock, 0));
    stocks.push(Mark::Scatter { points: yearly(&game.surveys, 0), ink: Ink::Text, name: "your surveys".into() });
    let charts = vec![chart_of(stock.bare(), stocks), chart_of(CATCH, curves(&|record| yearly(&record.catch, 1)))];

    let mut legend = vec![LegendEntry::line(OWN, "you"), LegendEntry::marker(Shape::Dot, "your surveys")];
    legend.extend(game.rivals.iter().map(|(rival, _)| LegendEntry::line(stroke(*rival), rival_name(model, *rival))));
    let mut table = table(game);
    table.push(Column::numbers(format!("true {}", stock.bare()), game.own.stock.iter().copied()));
    for (rival, record) in &game.rivals {
        table.push(Column::numbers(
            format!("{}: {}", rival_name(model, *rival), stock.bare()),
            record.stock.iter().copied(),
        ));
    }
    Figure { legend, table, ..Figure::stacked(year_axis(game), charts) }
}
