//! A fishery's reference points, together: maximum sustainable yield (MSY), maximum economic yield (MEY), open access,
//! and the optimal steady state under a discount. They share one lattice of efforts, and the last starts from MEY.

use super::lattice::Lattice;
use super::maximum::{Among, Maximum, maximum};
use super::open_access::open_access;
use super::pontryagin::Conditions;
use super::taxes::taxes;
use super::{Fishery, Goal, Lack, OperatingPoint, Optimum, YieldSurface};
use crate::task;
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

/// The discount rates of the trend span these powers of ten, with this many to each.
const TREND_DECADES: RangeInclusive<i32> = -3..=1;
const RATES_PER_DECADE: i32 = 8;

/// On a ridge, the search may stop just on the side where this share of a population is left.
const TRACE: f64 = 1e-7;
/// Polishing a maximum should move its value by less than this share, which is more than the search's error.
const POLISH_TOLERANCE: f64 = 1e-6;

/// Roughly the share of the work that is done after each of the slow parts.
const AFTER_LATTICE: f64 = 0.4;
const AFTER_MSY: f64 = 0.6;
const AFTER_MEY: f64 = 0.8;

/// An operating point that has a name, and the cautions that go with it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ReferencePoint {
    pub point: OperatingPoint,
    /// At these efforts a run could also settle somewhere else.
    pub depends_on_start: bool,
    /// At efforts next to these, the equilibrium is gone or unstable.
    pub at_stability_limit: bool,
    /// Any more effort would take more than there is.
    pub takes_all: bool,
    /// Other efforts do as well.
    pub is_tied: bool,
    /// Its state and its accounts are means over one period of the seasons or events.
    pub is_a_cycle: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Optima {
    pub msy: Result<ReferencePoint, Lack>,
    pub mey: Result<ReferencePoint, Lack>,
    pub open_access: Result<ReferencePoint, Lack>,
    pub optimal: Result<Optimum, Lack>,
    /// The optimal steady state as the discount rate grows, as far as it could be followed.
    pub trend: Vec<Optimum>,
    /// The state when nobody fishes.
    pub unfished: Option<Vec<f64>>,
}

impl Optima {
    /// No results, all for the same reason.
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
        let msy = polished_maximum(&mut surface, &lattice, Goal::Catch, Among::Stable).await.ok()?;
        Some(msy.reference.point)
    }

    pub async fn of(fishery: &Fishery, discount: f64, with_trend: bool) -> Optima {
        let mut surface = match YieldSurface::new(fishery) {
            Ok(surface) => surface,
            Err(lack) => return Optima::lacking(lack),
        };
        if let Some(accounts) = &surface.tapes.period {
            return accounts.optima(&mut surface).await;
        }
        let lattice = Lattice::new(&mut surface).await;
        task::progress(AFTER_LATTICE).await;

        let msy = polished_maximum(&mut surface, &lattice, Goal::Catch, Among::Stable).await.map(|msy| msy.reference);
        task::progress(AFTER_MSY).await;

        let (mey, mut conditions) = match polished_maximum(&mut surface, &lattice, Goal::Rent, Among::Stable).await {
            Ok(Polished { reference, conditions }) => (Ok(reference), conditions),
            Err(lack) => (Err(lack), None),
        };
        task::progress(AFTER_MEY).await;

        let open_access = open_access_point(&mut surface, &lattice).await;
        let undiscounted = mey.clone().map(|mey| undiscounted_optimum(&mut surface, mey.point, conditions.as_mut()));

        // An effort that responds to the stock can hold a state that constant effort cannot.
        let rent_is_bounded = !matches!(mey, Err(Lack::Unbounded(_) | Lack::Pole(_)));
        if conditions.is_none() && rent_is_bounded && (discount > 0.0 || with_trend) {
            let of_any_stability = polished_maximum(&mut surface, &lattice, Goal::Rent, Among::All).await;
            conditions = of_any_stability.ok().and_then(|found| found.conditions);
        }

        let optimal = if discount == 0.0 {
            undiscounted
        } else if let Some(conditions) = &conditions {
            discounted_optimum(conditions.clone(), discount)
        } else {
            undiscounted.and(Err(Lack::LostAt(0.0)))
        };
        let trend = match conditions {
            Some(conditions) if with_trend => trend(conditions).await,
            _ => Vec::new(),
        };
        Optima { msy, mey, open_access, optimal, trend, unfished: surface.unfished }
    }
}

/// A maximum, and Pontryagin's conditions with no discount if they have a solution there.
struct Polished<'a> {
    reference: ReferencePoint,
    conditions: Option<Conditions<'a>>,
}

/// A maximum is flat, so the search places it to only half the digits. Pontryagin's conditions give the rest.
async fn polished_maximum<'a>(
    surface: &mut YieldSurface<'a>,
    lattice: &Lattice,
    goal: Goal,
    among: Among,
) -> Result<Polished<'a>, Lack> {
    let Maximum { mut point, at_stability_limit, is_tied } = maximum(surface, lattice, goal, among).await?;
    let traces: Vec<f64> = surface.sizes(&point.state).iter().map(|size| TRACE * size).collect();
    surface.set(&point.efforts);
    surface.tracker.dynamics.drop_traces(&mut point.state, &traces);

    let mut conditions = Conditions::near(surface, goal, &point);
    if let Some(conditions) = &mut conditions {
        let polished = conditions.optimum().point;
        let value = point.total().of(goal);
        let gain = (polished.total().of(goal) - value) / value.abs().max(f64::MIN_POSITIVE);
        // A real gain may have come from crossing the limit of stability.
        if gain.abs() <= POLISH_TOLERANCE || (gain > 0.0 && polished.stable) {
            point = OperatingPoint { stable: point.stable, ..polished };
        }
    }

    let depends_on_start = surface.has_other_stable_state(&point);
    let more_effort: Vec<f64> = point.efforts.iter().map(|effort| effort * (1.0 + POLISH_TOLERANCE)).collect();
    let takes_all = surface.is_overdrawn(&more_effort, &point.state);
    let at_stability_limit = at_stability_limit && !takes_all;
    let reference =
        ReferencePoint { point, depends_on_start, at_stability_limit, takes_all, is_tied, is_a_cycle: false };
    Ok(Polished { reference, conditions })
}

async fn open_access_point(surface: &mut YieldSurface<'_>, lattice: &Lattice) -> Result<ReferencePoint, Lack> {
    let mut all = open_access(surface, lattice).await?;
    let depends_on_start = all.len() > 1 || surface.has_other_stable_state(&all[0]);
    Ok(ReferencePoint { point: all.swap_remove(0), depends_on_start, ..ReferencePoint::default() })
}

/// With no discount the optimum is MEY. It has shadow prices only if the conditions hold there.
fn undiscounted_optimum(
    surface: &mut YieldSurface,
    mey: OperatingPoint,
    conditions: Option<&mut Conditions>,
) -> Optimum {
    match conditions {
        Some(conditions) => Optimum { point: mey, ..conditions.optimum() },
        None => {
            let shadow_prices = vec![None; mey.state.len()];
            Optimum { discount: 0.0, taxes: taxes(surface, &mey), shadow_prices, point: mey }
        }
    }
}

fn discounted_optimum(mut conditions: Conditions, discount: f64) -> Result<Optimum, Lack> {
    if conditions.raise_to(discount) {
        Ok(Optimum { discount, ..conditions.optimum() })
    } else {
        Err(Lack::LostAt(conditions.discount))
    }
}

async fn trend(mut conditions: Conditions<'_>) -> Vec<Optimum> {
    let mut trend = Vec::new();
    for k in TREND_DECADES.start() * RATES_PER_DECADE..=TREND_DECADES.end() * RATES_PER_DECADE {
        let discount = 10f64.powf(f64::from(k) / f64::from(RATES_PER_DECADE));
        if !conditions.raise_to(discount) {
            break;
        }
        trend.push(conditions.optimum());
        task::pause().await;
    }
    trend
}
