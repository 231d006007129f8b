//! How a line is drawn: its colour, width and dashes. Widths are in pixels at the usual size of type.

use super::theme::{Ink, Theme};

/// The width of the curves that a figure is about.
const BOLD: f64 = 2.25;
/// The width of those that only support them.
const THIN: f64 = 1.25;
const HAIRLINE: f64 = 1.0;

/// A dash, and the gap after it, are this much longer than twice the line's width.
const DASH_EXTRA: f64 = 3.0;
const GAP_EXTRA: f64 = 2.0;
/// A dot is a dash of almost no length, which the line's round caps make a disc.
const DOT_LENGTH: f64 = 0.1;
/// The gap between dots grows by this many widths of the line.
const DOT_GAP_WIDTHS: f64 = 1.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dash {
    Solid,
    Dashed,
    Dotted,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stroke {
    pub ink: Ink,
    pub width: f64,
    pub dash: Dash,
}

impl Stroke {
    pub const fn bold(ink: Ink) -> Stroke {
        Stroke { ink, width: BOLD, dash: Dash::Solid }
    }

    pub const fn thin(ink: Ink) -> Stroke {
        Stroke { ink, width: THIN, dash: Dash::Solid }
    }

    pub const fn hairline(ink: Ink) -> Stroke {
        Stroke { ink, width: HAIRLINE, dash: Dash::Solid }
    }

    /// The stroke of a model's series. Once the hues run out, dashes tell them apart.
    pub fn series(index: usize) -> Stroke {
        const DASHES: [Dash; 3] = [Dash::Solid, Dash::Dashed, Dash::Dotted];
        Stroke::bold(Ink::Series(index)).with(DASHES[index / Theme::HUES % DASHES.len()])
    }

    pub const fn with(self, dash: Dash) -> Stroke {
        Stroke { dash, ..self }
    }

    /// The lengths of dash and gap, or nothing for a solid line.
    pub fn pattern(self) -> Vec<f64> {
        match self.dash {
            Dash::Solid => Vec::new(),
            Dash::Dashed => vec![DASH_EXTRA + 2.0 * self.width, GAP_EXTRA + 2.0 * self.width],
            Dash::Dotted => vec![DOT_LENGTH, GAP_EXTRA + DOT_GAP_WIDTHS * self.width],
        }
    }
}
