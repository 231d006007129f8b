//! The tax on each unit of catch at which a fleet would just break even at an operating point.

use super::{OperatingPoint, YieldSurface};

/// The share of its scale that stands for a fleet's first boat.
const FIRST_BOAT: f64 = 1e-9;

/// By fleet. A fleet in port is judged by its first boat. No tax can steer one that has no costs.
pub fn taxes(surface: &mut YieldSurface, point: &OperatingPoint) -> Vec<Option<f64>> {
    let tax = |fleet: usize| {
        let mut efforts = point.efforts.clone();
        let is_in_port = efforts[fleet] == 0.0;
        if is_in_port {
            efforts[fleet] = FIRST_BOAT * surface.scales[fleet];
        }

        let account = surface.accounts(&efforts, &point.state)[fleet];
        let tax = account.rent() / account.catch;
        let stays_in_port_untaxed = is_in_port && tax <= 0.0;
        (tax.is_finite() && account.cost != 0.0 && !stays_in_port_untaxed).then_some(tax)
    };
    (0..point.efforts.len()).map(tax).collect()
}
