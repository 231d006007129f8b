//! Fits a figure to a size, in CSS pixels.

use crate::{Figure, Point, Range, Style};

/// Labels go on the curves in words only in a figure at least this many letters' heights wide.
const WORDY_WIDTH: f64 = 30.0;
const LABEL_LETTERS: usize = 13;
const MOST_LABELS: usize = 12;

/// The rectangle of one chart, and its scales.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlotArea {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
    pub x: Range,
    pub y: Range,
}

impl PlotArea {
    pub fn to_pixels(&self, [x, y]: Point) -> Point {
        [
            self.left + self.x.fraction(x) * (self.right - self.left),
            self.bottom - self.y.fraction(y) * (self.bottom - self.top),
        ]
    }

    pub fn to_data(&self, [x, y]: Point) -> Point {
        [self.x.at((x - self.left) / (self.right - self.left)), self.y.at((self.bottom - y) / (self.bottom - self.top))]
    }

    pub fn contains(&self, [x, y]: Point) -> bool {
        (self.left - 1.0..=self.right + 1.0).contains(&x) && (self.top - 1.0..=self.bottom + 1.0).contains(&y)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    pub size: Point,
    pub font: f64,
    pub areas: Vec<PlotArea>,
    pub x_ticks: Vec<(f64, String)>,
    pub y_ticks: Vec<Vec<(f64, String)>>,
    /// For each chart and labelled curve, the lines of its label; none if there are too many to write.
    pub labels: Vec<Vec<Vec<String>>>,
}

/// About how wide a text is, in units of the font's size.
pub fn text_width(text: &str) -> f64 {
    text.chars()
        .map(|c| {
            if " ,.:;ijlftr()\u{a0}".contains(c) {
                0.3
            } else if c.is_uppercase() || "mw×".contains(c) {
                0.72
            } else {
                0.52
            }
        })
        .sum()
}

fn widest<'a>(texts: impl Iterator<Item = &'a String>) -> f64 {
    texts.map(|text| text_width(text)).fold(0.0, f64::max)
}

impl Layout {
    pub fn new(figure: &Figure, size @ [width, height]: Point, font: f64) -> Layout {
        let count = figure.charts.len().max(1) as f64;
        let (top, bottom, gap) =
            if figure.style != Style::Axes { (3.0, 3.0, 4.0) } else { (0.8 * font, 3.1 * font, 1.3 * font) };
        let each = ((height - top - bottom - gap * (count - 1.0)) / count).max(1.0);
        let y_ticks: Vec<_> =
            figure.charts.iter().map(|chart| chart.y.ticks((each / (2.4 * font)).clamp(3.0, 8.0) as usize)).collect();
        let labels = labels(figure, width >= WORDY_WIDTH * font, each / (1.1 * font));
        let titled = figure.charts.iter().any(|chart| !chart.y.title.is_empty());
        let left =
            font * (widest(y_ticks.iter().flatten().map(|(_, label)| label)).max(1.6) + if titled { 2.2 } else { 0.8 });
        let right = font * (widest(labels.iter().flatten().flatten()) * 1.06 + 0.7).max(1.6);
        let (left, right) = match figure.style {
            Style::Axes => (left.round(), right.round()),
            Style::Thumbnail => (3.0, 3.0),
            Style::Picture => [((width - each) / 2.0).max(2.0 * font); 2].into(),
        };
        let areas = figure.charts.iter().zip(0..).map(|(chart, row)| {
            let top = top + f64::from(row) * (each + gap);
            PlotArea {
                left,
                right: (width - right).max(left + 1.0),
                top: top.round(),
                bottom: (top + each).round(),
                x: figure.x.range,
                y: chart.y.range,
            }
        });
        let letters = widest(figure.x.ticks(6).iter().map(|(_, label)| label)) + 1.6;
        let x_ticks = figure.x.ticks(((width - left - right) / (letters * font) + 1.0).clamp(2.0, 8.0) as usize);
        Layout { size, font, areas: areas.collect(), x_ticks, y_ticks, labels }
    }
}

fn labels(figure: &Figure, wordy: bool, lines_that_fit: f64) -> Vec<Vec<Vec<String>>> {
    let of_chart = |chart: &crate::Chart| {
        let long: Vec<Vec<String>> = chart.labelled_curves().map(|(.., label)| wrapped(&label.long)).collect();
        match long.iter().map(|lines| lines.len() as f64 + 0.3).sum::<f64>() {
            lines if wordy && lines <= lines_that_fit + 1.0 => long,
            _ if long.len() > MOST_LABELS => Vec::new(),
            _ => chart.labelled_curves().map(|(.., label)| wrapped(&label.short)).collect(),
        }
    };
    figure.charts.iter().map(of_chart).collect()
}

fn wrapped(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut().filter(|line| line.chars().count() + word.chars().count() < LABEL_LETTERS) {
            Some(line) => *line += &format!(" {word}"),
            None if word.chars().count() > LABEL_LETTERS + 3 => {
                lines.push(word.chars().take(LABEL_LETTERS).chain(['…']).collect())
            }
            None => lines.push(word.to_owned()),
        }
    }
    lines
}

/// Moves blocks with these centres and heights as little as will keep them apart and between two limits.
pub fn spread(blocks: &[(f64, f64)], top: f64, bottom: f64) -> Vec<f64> {
    let mut order: Vec<usize> = (0..blocks.len()).collect();
    order.sort_by(|&a, &b| blocks[a].0.total_cmp(&blocks[b].0));
    let mut centres: Vec<f64> = blocks.iter().map(|block| block.0).collect();
    for _ in 0..40 {
        for pair in order.windows(2) {
            let overlap =
                ((blocks[pair[0]].1 + blocks[pair[1]].1) / 2.0 - (centres[pair[1]] - centres[pair[0]])).max(0.0);
            centres[pair[0]] -= overlap / 2.0;
            centres[pair[1]] += overlap / 2.0;
        }
        centres
            .iter_mut()
            .zip(blocks)
            .for_each(|(centre, (_, height))| *centre = centre.max(top + height / 2.0).min(bottom - height / 2.0));
    }
    centres
}
