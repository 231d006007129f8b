//! A family class by class: bars at one time, a heat map over the whole run, and the charts of a Leslie matrix.

use super::colour_bands::plain_bands;
use crate::plot::point::rectangle;
use crate::{Axis, Chart, Figure, Ink, Label, LegendEntry, LegendSymbol, Mark, Range, Stroke};
use creel_core::analysis::demography::Demography;
use creel_core::exchange::csv::{Cells, Column};
use creel_core::language::{Family, Model, Symbol};
use creel_core::report::classes::{sample_at, values};
use creel_core::report::noun::Noun;
use creel_core::report::run::SolvedRun;

/// Up to this many classes each has its own tick. With more, the usual ticks are whole numbers anyway.
const MOST_TICKED: usize = 10;
/// Bars are one unit apart, and four fifths of that wide.
const HALF_WIDTH: f64 = 0.4;
/// A heat map has at least this many cells along each side, and a whole number of them for each class.
const LEAST_SIDE: usize = 200;

/// An axis with a place for each class.
struct Classes {
    axis: Axis,
    /// The place of the first.
    first: f64,
}

impl Classes {
    fn of(family: &Family) -> Classes {
        let count = family.members.len();
        if count <= MOST_TICKED {
            let numbers = (family.first..family.first + count).map(|number| number.to_string());
            return Classes::named(numbers.collect(), Noun::index(family).title());
        }
        let first = family.first as f64;
        Classes {
            axis: Axis::new(Range::exact(first - 0.5, first + count as f64 - 0.5), Noun::index(family).title()),
            first,
        }
    }

    fn named(categories: Vec<String>, title: String) -> Classes {
        let range = Range::exact(-0.5, categories.len() as f64 - 0.5);
        Classes { axis: Axis { categories, ..Axis::new(range, title) }, first: 0.0 }
    }

    /// A bar from each base up by its value, and a curve of no width for the read-out.
    fn bars(&self, bases: impl Iterator<Item = f64>, values: &[f64], ink: Ink, name: &str) -> Vec<Mark> {
        let points: Vec<[f64; 2]> = (0..).zip(values).map(|(k, &value)| [self.first + f64::from(k), value]).collect();
        let bar = |(&[x, value], base): (&[f64; 2], f64)| Mark::Polygon {
            outline: rectangle([x - HALF_WIDTH, base], [x + HALF_WIDTH, value]).to_vec(),
            ink,
        };
        let mut marks: Vec<Mark> =
            points.iter().zip(bases).filter(|(point, base)| (point[1] - base).is_finite()).map(bar).collect();
        if !name.is_empty() {
            marks.push(Mark::labelled_line(points, Stroke { width: 0.0, ..Stroke::thin(ink) }, Label::new(name)));
        }
        marks
    }

    fn figure(self, charts: Vec<Chart>, table: Vec<Column>) -> Figure {
        Figure { table, first_step: Some(self.first), ..Figure::stacked(self.axis, charts) }
    }
}

/// The bars have the hue of the family's total in the time series.
fn ink(model: &Model, family: &Family) -> Ink {
    family.total.map_or(Ink::Muted, |total| Ink::Series(model.variables.len() + total))
}

fn class_column(family: &Family) -> Column {
    Column::numbers(&family.index.spelling, (0..family.members.len()).map(|k| (family.first + k) as f64))
}

/// The vertical range that holds a family over a whole run, so that its bars at different times compare.
pub fn range_over(solved: &SolvedRun, family: &Family, log: bool) -> Range {
    let all = (0..solved.samples.t.len()).flat_map(|sample| values(solved, family, sample));
    Range::around(all.chain([0.0]), log)
}

/// With no `range`, the axis holds just these values.
pub fn bars(model: &Model, family: &Family, values: &[f64], range: Option<Range>) -> Figure {
    let classes = Classes::of(family);
    let noun = Noun::family(family);
    let range = range.unwrap_or_else(|| Range::around(values.iter().copied().chain([0.0]), false));

    // On a log scale a bar stands on the foot of the axis.
    let base = range.at(0.0).max(0.0);
    let shown: Vec<f64> =
        values.iter().map(|&value| if base > 0.0 && value <= 0.0 { f64::NAN } else { value }).collect();
    let marks = classes.bars(std::iter::repeat(base), &shown, ink(model, family), &noun.symbol);
    let table = vec![class_column(family), Column::numbers(&family.name.spelling, values.to_vec())];
    classes.figure(vec![Chart { y: Axis::new(range, noun.bare()), marks }], table)
}

/// Class against time.
pub fn heat_map(solved: &SolvedRun, family: &Family, log: bool) -> Figure {
    let count = family.members.len();
    let side = count * LEAST_SIDE.div_ceil(count);
    let [start, end] = solved.study.setup.time;
    let t = &solved.samples.t;

    let mut cells = vec![f64::NAN; side * side];
    for column in 0..side {
        let when = start + (end - start) * (column as f64 + 0.5) / side as f64;
        // A step's colour lies evenly about its time.
        let when = if solved.study.model().is_stepped { start + (when - start).round() } else { when };
        if t.last().is_some_and(|&last| when <= last) {
            let values = values(solved, family, sample_at(solved, when));
            for row in 0..side {
                cells[row * side + column] = values[row * count / side];
            }
        }
    }

    let (marks, legend) = plain_bands(side, &cells, log, if log { "zero, less or no value" } else { "no value" });
    let model = solved.study.model();
    let column = |&member: &Symbol| {
        Some(Column::numbers(&model.name(member).spelling, solved.samples.series[model.series_of(member)?].clone()))
    };
    let table = [Column::numbers("t", t.clone())].into_iter().chain(family.members.iter().filter_map(column)).collect();
    Figure { legend, table, ..Figure::new(Axis::time([start, end]), Classes::of(family).axis, marks) }
}

/// The stable distribution, the reproductive values, and the elasticities of what leaves each class.
pub fn demography(model: &Model, found: &Demography) -> Figure {
    let symbols: Vec<Symbol> = found.variables.iter().map(|&index| Symbol::Variable(index)).collect();
    let names: Vec<String> = symbols.iter().map(|&symbol| model.name(symbol).plain()).collect();
    let classes = match model.families.iter().find(|family| family.members == symbols) {
        Some(family) => Classes::of(family),
        None if names.len() <= MOST_TICKED => Classes::named(names.clone(), String::new()),
        None => Classes { axis: Axis::new(Range::exact(0.5, names.len() as f64 + 0.5), "variable"), first: 1.0 },
    };

    let mut into_first = vec![0.0; names.len()];
    let mut whole = into_first.clone();
    for transition in &found.transitions {
        whole[transition.from] += transition.elasticity;
        into_first[transition.from] += if transition.to == 0 { transition.elasticity } else { 0.0 };
    }
    let onward: Vec<f64> = whole.iter().zip(&into_first).map(|(whole, first)| whole - first).collect();

    let chart = |values: &[f64], ink: Ink, name: &str| Chart {
        y: Axis::from_zero(values.iter().copied(), ""),
        marks: classes.bars(std::iter::repeat(0.0), values, ink, name),
    };
    let mut charts = vec![
        chart(&found.distribution, Ink::BLUE, "share"),
        chart(&found.reproductive_values, Ink::GREEN, "value"),
        chart(&whole, Ink::PURPLE, "elasticity"),
    ];
    charts[2].marks.extend(classes.bars(onward.iter().copied(), &whole, Ink::ORANGE, ""));

    let key = |ink: Ink, meaning: String| LegendEntry { symbol: LegendSymbol::Patch(ink), meaning };
    let legend = vec![
        key(Ink::BLUE, "stable distribution".into()),
        key(Ink::GREEN, "reproductive value".into()),
        key(Ink::ORANGE, format!("elasticity to what goes into {}", names[0])),
        key(Ink::PURPLE, "to what goes into the other classes".into()),
    ];
    let table = vec![
        Column { heading: "class".into(), cells: Cells::Words(names) },
        Column::numbers("stable share", found.distribution.clone()),
        Column::numbers("reproductive value", found.reproductive_values.clone()),
        Column::numbers("elasticity into the first class", into_first),
        Column::numbers("elasticity into the others", onward),
    ];
    Figure { legend, ..classes.figure(charts, table) }
}
