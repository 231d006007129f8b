//! What the Harvest view's figures share: their strokes, an effort's axis, and the reference points.

use crate::{Axis, Dash, Ink, Mark, Point, Range, Shape, Stroke};
use creel_core::analysis::economics::optima::Optima;
use creel_core::analysis::economics::{Fishery, OperatingPoint};
use creel_core::language::Symbol;
use creel_core::report::noun::Noun;

pub const CATCH: Stroke = Stroke::bold(Ink::BLUE);
pub const RENT: Stroke = Stroke::bold(Ink::GREEN);
pub const COST: Stroke = Stroke::bold(Ink::ORANGE);
pub const REVENUE: Stroke = Stroke::bold(Ink::PURPLE);
/// For guides, and for a legend that explains dashes whatever their hue.
pub const NEUTRAL: Stroke = Stroke { ink: Ink::Muted, width: 1.5, dash: Dash::Solid };

/// The stroke of a curve that stands beside one in this stroke.
pub fn secondary(stroke: Stroke) -> Stroke {
    Stroke::thin(stroke.ink).with(Dash::Dashed)
}

pub fn effort_noun(fishery: &Fishery, fleet: usize) -> Noun {
    Noun::of(&fishery.model, Symbol::Parameter(fishery.fleets[fleet]))
}

pub fn effort_axis(fishery: &Fishery, fleet: usize, to: f64) -> Axis {
    Axis::new(Range::exact(0.0, to), effort_noun(fishery, fleet).title())
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reference {
    Msy,
    Mey,
    OpenAccess,
}

impl Reference {
    pub fn name(self) -> &'static str {
        match self {
            Reference::Msy => "MSY",
            Reference::Mey => "MEY",
            Reference::OpenAccess => "open access",
        }
    }

    pub fn marker(self, at: Point) -> Mark {
        let shape = match self {
            Reference::Msy => Shape::Dot,
            Reference::Mey => Shape::Square,
            Reference::OpenAccess => Shape::Diamond,
        };
        Mark::marker(at, shape, self.name())
    }
}

/// Those that exist.
pub fn reference_points(optima: &Optima) -> impl Iterator<Item = (Reference, &OperatingPoint)> {
    let all =
        [(Reference::Msy, &optima.msy), (Reference::Mey, &optima.mey), (Reference::OpenAccess, &optima.open_access)];
    all.into_iter().filter_map(|(reference, found)| Some((reference, &found.as_ref().ok()?.point)))
}
