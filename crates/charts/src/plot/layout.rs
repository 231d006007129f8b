//! Fits a figure to a size. It takes the figure, its size and its font's size, all in CSS pixels, and gives each chart's
//! rectangle, the ticks, and the form of the curves' labels for which there is room.
//!
//! Lengths here are in ems unless they say otherwise.

use super::area::PlotArea;
use super::figure::{Chart, Figure, Style};
use super::pen::{WIDER_FONT, text_width};
use super::point::Point;
use super::range::Tick;

/// Room for half of the top tick's label.
const TOP_MARGIN: f64 = 0.8;
/// Room for the horizontal axis's tick labels and title.
const BOTTOM_MARGIN: f64 = 3.1;
const CHART_GAP: f64 = 1.3;
/// The side margins are never sized for less than this, so that short labels do not move the plot as they change.
const LEAST_LABEL_WIDTH: f64 = 1.6;
/// The room left of the tick labels, with and without the axis's title.
const TITLED_PADDING: f64 = 2.2;
const UNTITLED_PADDING: f64 = 0.8;
/// The room on both sides of the curves' labels.
const LABEL_PADDING: f64 = 0.7;
/// The least room beside a square picture, for the words on its edges.
const PICTURE_MARGIN: f64 = 2.0;
/// Without axes, these pixels keep thick curves from being cut or from touching.
const BARE_MARGIN_PIXELS: f64 = 3.0;
const BARE_GAP_PIXELS: f64 = 4.0;

/// The least distance between vertical ticks, and between the labels of horizontal ones.
const Y_TICK_SPACING: f64 = 2.4;
const X_LABEL_GAP: f64 = 1.6;
/// The fewest and most ticks to ask for. More would crowd the grid without helping to read it.
const FEWEST_X_TICKS: f64 = 2.0;
const FEWEST_Y_TICKS: f64 = 3.0;
const MOST_TICKS: f64 = 8.0;
/// The horizontal labels' width is judged from this many, before their number is known.
const TRIAL_TICKS: usize = 6;

/// Curves get their long labels only in a figure at least this wide.
const LONG_LABELS_WIDTH: f64 = 30.0;
/// The height allowed for a line of a label.
const LABEL_LINE: f64 = 1.1;
/// The gap between labels, in lines.
pub const LABEL_GAP_LINES: f64 = 0.3;
/// Labels wrap at this many letters.
const LABEL_LETTERS: usize = 13;
/// A single word is cut only if it is longer than this, since an ellipsis would save little.
const LONGEST_WORD: usize = 16;
/// More labels than this could not be matched to their curves.
const MOST_LABELS: usize = 12;

/// The lines of one curve's label.
pub type LabelLines = Vec<String>;

#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    pub size: Point,
    pub font: f64,
    /// The pixels left blank on each side of a square chart and its words.
    pub inset: f64,
    /// One for each chart.
    pub areas: Vec<PlotArea>,
    pub x_ticks: Vec<Tick>,
    /// For each chart.
    pub y_ticks: Vec<Vec<Tick>>,
    /// For each chart, those of its labelled curves; none if there are too many to write.
    pub labels: Vec<Vec<LabelLines>>,
}

impl Layout {
    pub fn new(figure: &Figure, size @ [width, height]: Point, font: f64) -> Layout {
        let rows = Rows::new(figure, height, font);

        let y_tick_count = (rows.height / (Y_TICK_SPACING * font)).clamp(FEWEST_Y_TICKS, MOST_TICKS) as usize;
        let y_ticks: Vec<_> = figure.charts.iter().map(|chart| chart.y.ticks(y_tick_count)).collect();

        let is_wide = width >= LONG_LABELS_WIDTH * font;
        let lines_that_fit = rows.height / (LABEL_LINE * font);
        let labels: Vec<_> = figure.charts.iter().map(|chart| curve_labels(chart, is_wide, lines_that_fit)).collect();

        let [left, right] = match figure.style {
            Style::Axes => [(font * left_margin(figure, &y_ticks)).round(), (font * right_margin(&labels)).round()],
            Style::Thumbnail => [BARE_MARGIN_PIXELS; 2],
            Style::Picture => [((width - rows.height) / 2.0).max(PICTURE_MARGIN * font); 2],
        };

        // A square keeps to the middle, and to the horizontal axis's labels.
        let excess = if figure.is_square { (width - left - right - rows.height).round() } else { 0.0 };
        let inset = (excess / 2.0).max(0.0).round();
        let [left, right] = [left + inset, right + inset];

        let area = |(row, chart): (usize, &Chart)| {
            let top = rows.top + row as f64 * (rows.height + rows.gap);
            PlotArea {
                left,
                right: (width - right).max(left + 1.0),
                top: top.round() - excess.min(0.0),
                bottom: (top + rows.height).round(),
                x: figure.x.range,
                y: chart.y.range,
            }
        };
        let areas = figure.charts.iter().enumerate().map(area).collect();

        let x_tick_spacing = (widest_tick(&figure.x.ticks(TRIAL_TICKS)) + X_LABEL_GAP) * font;
        let x_tick_count = ((width - left - right) / x_tick_spacing + 1.0).clamp(FEWEST_X_TICKS, MOST_TICKS);
        Layout { size, font, inset, areas, x_ticks: figure.x.ticks(x_tick_count as usize), y_ticks, labels }
    }
}

/// How a figure's height is shared among its charts, in pixels.
struct Rows {
    top: f64,
    /// That of each chart.
    height: f64,
    gap: f64,
}

impl Rows {
    fn new(figure: &Figure, total_height: f64, font: f64) -> Rows {
        let [top, bottom, gap] = match figure.style {
            Style::Axes => [TOP_MARGIN * font, BOTTOM_MARGIN * font, CHART_GAP * font],
            Style::Thumbnail | Style::Picture => [BARE_MARGIN_PIXELS, BARE_MARGIN_PIXELS, BARE_GAP_PIXELS],
        };
        let count = figure.charts.len().max(1) as f64;
        let height = (total_height - top - bottom - gap * (count - 1.0)) / count;
        Rows { top, height: height.max(1.0), gap }
    }
}

fn widest_tick(ticks: &[Tick]) -> f64 {
    ticks.iter().map(|tick| text_width(&tick.label)).fold(0.0, f64::max)
}

fn left_margin(figure: &Figure, y_ticks: &[Vec<Tick>]) -> f64 {
    let widest = y_ticks.iter().map(|ticks| widest_tick(ticks)).fold(LEAST_LABEL_WIDTH, f64::max);
    let is_titled = figure.charts.iter().any(|chart| !chart.y.title.is_empty());
    widest + if is_titled { TITLED_PADDING } else { UNTITLED_PADDING }
}

fn right_margin(labels: &[Vec<LabelLines>]) -> f64 {
    let widest = labels.iter().flatten().flatten().map(|line| text_width(line)).fold(0.0, f64::max);
    (widest * WIDER_FONT + LABEL_PADDING).max(LEAST_LABEL_WIDTH)
}

/// The long labels if they fit, and otherwise the short ones. They may overhang the chart by a line.
fn curve_labels(chart: &Chart, is_wide: bool, lines_that_fit: f64) -> Vec<LabelLines> {
    let long: Vec<LabelLines> = chart.labelled_curves().map(|(.., label)| wrapped(&label.long)).collect();
    let lines_needed: f64 = long.iter().map(|lines| lines.len() as f64 + LABEL_GAP_LINES).sum();

    if is_wide && lines_needed <= lines_that_fit + 1.0 {
        long
    } else if long.len() > MOST_LABELS {
        Vec::new()
    } else {
        chart.labelled_curves().map(|(.., label)| wrapped(&label.short)).collect()
    }
}

fn wrapped(text: &str) -> LabelLines {
    let mut lines = LabelLines::new();
    for word in text.split(' ') {
        let letters = word.chars().count();
        match lines.last_mut() {
            Some(line) if line.chars().count() + letters < LABEL_LETTERS => {
                line.push(' ');
                line.push_str(word);
            }
            _ if letters > LONGEST_WORD => lines.push(word.chars().take(LABEL_LETTERS).chain(['…']).collect()),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}
