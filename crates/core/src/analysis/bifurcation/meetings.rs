//! The points of codimension two along a curve of bifurcations, where curves meet or change their nature (Kuznetsov
//! 2004, chapter 8). Each is where some quantity changes sign along the curve, and is located by bisection.
//!
//! | Point | On a curve of | Where |
//! | --- | --- | --- |
//! | Cusp | Folds | Both parameters turn back at once |
//! | Bogdanov-Takens | A flow's folds | The root at zero is double, and a curve of Hopf points sets out |
//! | Bautin | Hopf points | The first Lyapunov coefficient is zero, and a gentle onset turns into a jump |

use crate::numerics::arclength::CurvePoint;
use crate::numerics::{bisect, interpolate};
use serde::{Deserialize, Serialize};

/// Enough to narrow a chord to the corrector's own error.
const BISECTIONS: usize = 32;
/// At a true zero the quantity falls below this share of its size at the chord's ends. At a pole or a kink it does not.
const VANISHED: f64 = 1e-3;

/// The kind of a point at which curves of bifurcations meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum MeetingKind {
    /// Two folds meet, and the range with two alternative states closes.
    Cusp,
    /// A fold meets a Hopf point, whose cycle is infinitely slow there.
    BogdanovTakens,
    /// A Hopf point's onset changes from gentle to a jump, and a fold of cycles sets out.
    Bautin,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Meeting {
    pub kind: MeetingKind,
    /// The two parameters.
    pub at: [f64; 2],
    /// The curve borders on stable equilibria next to it, and so is drawn.
    pub borders_on_stable: bool,
}

/// The place between two others at which a quantity passes through zero. `measure` moves a place onto the curve, and
/// gives the quantity there. `ends` are its values at the two.
pub fn zero_between(
    [a, b]: [&[f64]; 2],
    ends: [f64; 2],
    mut measure: impl FnMut(Vec<f64>) -> Option<(CurvePoint, f64)>,
) -> Option<Vec<f64>> {
    let changes_sign = ends[0] * ends[1] <= 0.0 && ends[0] != 0.0;
    if !changes_sign {
        return None;
    }
    let share = bisect(0.0, 1.0, BISECTIONS, |share| {
        measure(interpolate(a, b, share)).is_some_and(|(_, value)| value * ends[0] > 0.0)
    });
    let (there, value) = measure(interpolate(a, b, share))?;
    (value.abs() < VANISHED * ends[0].abs().max(ends[1].abs())).then_some(there.point)
}
