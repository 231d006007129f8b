//! MSY, MEY, open access and the optimal steady state, together.

use super::open_access::open_access;
use super::pontryagin::{Conditions, taxes};
use super::search::{Lattice, Search, Summit};
use super::{Fishery, Goal, Lack, OperatingPoint, Optimum, YieldSurface};
use crate::task;
use serde::{Deserialize, Serialize};

/// The discount rates of the trend, after zero: this many to each power of ten, from 0.001 to 10.
const PER_DECADE: i32 = 8;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ReferencePoint {
    pub point: OperatingPoint,
    /// At these efforts a run could also settle somewhere else.
    pub depends_on_start: bool,
    /// At efforts next to these, the equilibrium is gone or unstable.
    pub at_stability_limit: bool,
    /// Other efforts do as well.
    pub is_tied: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Optima {
    pub msy: Result<ReferencePoint, Lack>,
    pub mey: Result<ReferencePoint, Lack>,
    pub open_access: Result<ReferencePoint, Lack>,
    pub optimal: Result<Optimum, Lack>,
    /// The optimal steady state as the discount rate grows, as far as it could be followed.
    pub trend: Vec<Optimum>,
    pub unfished: Option<Vec<f64>>,
}

impl Optima {
    pub fn lacking(lack: Lack) -> Optima {
        Optima {
            msy: Err(lack),
            mey: Err(lack),
            open_access: Err(lack),
            optimal: Err(lack),
            trend: Vec::new(),
            unfished: None,
        }
    }

    /// MSY alone.
    pub async fn msy(fishery: &Fishery) -> Option<OperatingPoint> {
        let mut surface = YieldSurface::new(fishery).ok()?;
        let lattice = Lattice::new(&mut surface).await;
        summit(&mut surface, &lattice, Goal::Catch, false).await.0.ok().map(|found| found.point)
    }

    pub async fn of(fishery: &Fishery, discount: f64, with_trend: bool) -> Optima {
        let mut surface = match YieldSurface::new(fishery) {
            Ok(surface) => surface,
            Err(lack) => return Optima::lacking(lack),
        };
        let lattice = Lattice::new(&mut surface).await;
        task::progress(0.4).await;
        let (msy, _) = summit(&mut surface, &lattice, Goal::Catch, false).await;
        task::progress(0.6).await;
        let (mey, mut conditions) = summit(&mut surface, &lattice, Goal::Rent, false).await;
        task::progress(0.8).await;
        let open_access = open_access(&mut surface).await.map(|mut all| {
            let depends_on_start = all.len() > 1 || surface.has_rivals(&all[0]);
            ReferencePoint { point: all.swap_remove(0), depends_on_start, at_stability_limit: false, is_tied: false }
        });
        let undiscounted = mey.clone().map(|ReferencePoint { point, .. }| match &mut conditions {
            Some(conditions) => Optimum { point, ..conditions.optimum() },
            None => Optimum {
                discount: 0.0,
                taxes: taxes(&mut surface, &point),
                shadow_prices: vec![None; point.state.len()],
                point,
            },
        });
        // An effort that responds to the stock can hold a state that constant effort cannot.
        if conditions.is_none()
            && (discount > 0.0 || with_trend)
            && !matches!(mey, Err(Lack::Unbounded(_) | Lack::Pole(_)))
        {
            conditions = summit(&mut surface, &lattice, Goal::Rent, true).await.1;
        }
        let optimal = match conditions.clone() {
            _ if discount == 0.0 => undiscounted,
            Some(mut conditions) => match conditions.raise_to(discount) {
                true => Ok(Optimum { discount, ..conditions.optimum() }),
                false => Err(Lack::LostAt(conditions.discount)),
            },
            None => undiscounted.and(Err(Lack::LostAt(0.0))),
        };
        let mut trend = Vec::new();
        if let Some(mut conditions) = conditions.filter(|_| with_trend) {
            for rate in (-3 * PER_DECADE..=PER_DECADE).map(|k| 10f64.powf(f64::from(k) / f64::from(PER_DECADE))) {
                if !conditions.raise_to(rate) {
                    break;
                }
                trend.push(conditions.optimum());
                task::pause().await;
            }
        }
        Optima { msy, mey, open_access, optimal, trend, unfished: surface.unfished }
    }
}

/// A summit is flat, so the search places it to only half the digits. Pontryagin's conditions give the rest.
async fn summit<'a>(
    surface: &mut YieldSurface<'a>,
    lattice: &Lattice,
    goal: Goal,
    any: bool,
) -> (Result<ReferencePoint, Lack>, Option<Conditions<'a>>) {
    let Summit { mut point, at_stability_limit, is_tied } = match (Search { surface, goal, any }).summit(lattice).await
    {
        Ok(summit) => summit,
        Err(lack) => return (Err(lack), None),
    };
    // On a ridge, the search may stop just on the side where a trace of a population is left.
    let sizes = surface.sizes(&point.state);
    point.state.iter_mut().zip(sizes).filter(|(x, size)| x.abs() < 1e-7 * size).for_each(|(x, _)| *x = 0.0);
    let mut conditions = Conditions::near(surface, goal, &point);
    let height = point.total().of(goal);
    let polished = conditions.as_mut().map(|conditions| conditions.optimum().point);
    let is_as_good = |polished: &OperatingPoint| {
        let gain = (polished.total().of(goal) - height) / height.abs().max(f64::MIN_POSITIVE);
        gain >= -1e-6 && (gain <= 1e-6 || polished.stable)
    };
    if let Some(polished) = polished.filter(is_as_good) {
        point = OperatingPoint { stable: point.stable, ..polished };
    }
    (
        Ok(ReferencePoint { depends_on_start: surface.has_rivals(&point), point, at_stability_limit, is_tied }),
        conditions,
    )
}
