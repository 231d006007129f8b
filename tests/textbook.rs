//! A result from the textbooks, or from the model's own paper, for every built-in model.

use creel::api::{self, DelayOptions, EconomicsOptions, SimulateOptions, Stability};
use std::f64::consts::PI;

fn run(link: &str, name: &str, times: Vec<f64>) -> Vec<f64> {
    api::simulate(&api::scenario(link).unwrap(), &SimulateOptions::at(times)).unwrap().values.remove(name).unwrap()
}

/// A variable's value at each stable equilibrium.
fn stable(link: &str, name: &str) -> Vec<f64> {
    let points = api::equilibria(&api::scenario(link).unwrap()).unwrap().points;
    points.iter().filter(|point| point.stability == Stability::Stable).map(|point| point.state[name]).collect()
}

fn economics(link: &str) -> api::Economics {
    api::economics(&api::scenario(link).unwrap(), &EconomicsOptions::default()).unwrap()
}

fn critical_delays(link: &str) -> Vec<f64> {
    let found = api::critical_delays(&api::scenario(link).unwrap(), &DelayOptions::new("tau", 30.0)).unwrap();
    found.points[0].crossings.iter().map(|crossing| crossing.delay).collect()
}

#[track_caller]
fn close(got: &[f64], want: &[f64], rtol: f64) {
    assert!(
        got.len() == want.len() && got.iter().zip(want).all(|(a, b)| (a - b).abs() <= rtol * b.abs()),
        "{got:?} is not {want:?}"
    );
}

#[test]
fn a_quota_can_be_at_most_a_quarter_of_r_k() {
    let msy = economics("model=quota").msy.unwrap();
    close(&[msy.catch, msy.state["x"]], &[25.0, 50.0], 1e-9);
    assert!(msy.warnings[0].contains("stability is at its very edge"));
    assert_eq!(stable("model=quota&p.h=25.001", "x"), []);
}

#[test]
fn an_allee_stock_collapses_from_halfway_between_threshold_and_capacity() {
    close(&stable("model=allee&p.E=39.99999999", "x"), &[0.0, 60.0], 1e-4);
    assert_eq!(stable("model=allee&p.E=40.001", "x"), [0.0]);
}

#[test]
fn a_threshold_holds_the_stock_and_open_access_spends_its_growth() {
    close(&stable("model=threshold", "x"), &[40.0], 1e-12);
    close(&[economics("model=threshold").open_access.unwrap().effort["E"]], &[5.0 * 24.0], 1e-9);
}

#[test]
fn ratio_dependent_predators_leave_a_share_of_the_capacity() {
    close(&stable("model=ratio-dependent", "N"), &[100.0 * (1.0 - 1.2 * (1.0 - 0.35 / 0.8))], 1e-9);
    assert_eq!(stable("model=ratio-dependent&preset=collapse", "N"), []);
}

#[test]
fn open_access_sets_the_stock_by_cost_and_price() {
    close(&stable("model=effort-cycles&p.r=1.7", "x"), &[1.0 / (5.0 * 0.01)], 1e-12);
    close(&stable("model=tilapia-perch-open-access", "x"), &[500.0 / (750.0 * 5e-6)], 1e-12);
}

#[test]
fn pulses_leave_the_same_mean_stock_as_fishing_all_year() {
    for preset in ["yearly", "all-year", "rotation"] {
        let found = api::cycles(&api::scenario(&format!("model=pulse-fishing&preset={preset}")).unwrap()).unwrap();
        close(&[found.cycles[1].mean["x"]], &[100.0 * (1.0 - 1.0 / 2.0)], 1e-8);
    }
}

#[test]
fn a_rare_seasonal_stock_grows_by_the_yearly_means() {
    close(&run("model=seasonal&i.x=1e-9", "x", vec![3.0]), &[1e-9 * (3.0 * (0.8 - 0.8 * 0.4f64)).exp()], 1e-6);
}

#[test]
fn a_reserve_that_outgrows_its_leak_survives_any_effort() {
    close(&stable("model=marine-reserve&p.E=1e9", "y"), &[100.0 * (1.0 - 0.6 * 0.7 / 0.8)], 1e-6);
    assert_eq!(stable("model=marine-reserve&p.s=0", "x"), [0.0]);
}

#[test]
fn fishing_raises_the_mean_of_volterras_prey() {
    for effort in [0.0, 40.0] {
        let prey =
            run(&format!("model=lotka-volterra&p.E={effort}"), "x", (0..20_000).map(|k| f64::from(k) / 4.0).collect());
        close(&[prey.iter().sum::<f64>() / 20_000.0], &[(0.4 + 0.01 * effort) / 0.02], 2e-3);
    }
}

#[test]
fn competitors_coexist_only_if_each_hinders_itself_more() {
    close(&stable("model=competition&p.E=0", "x"), &[(100.0 - 0.6 * 80.0) / (1.0 - 0.3)], 1e-12);
    close(&stable("model=competition&preset=either-wins&p.E=0", "x"), &[100.0, 0.0], 1e-12);
}

#[test]
fn enrichment_destabilises_past_b_plus_twice_the_prey() {
    close(&stable("model=rosenzweig-macarthur&p.K=9.333", "x"), &[8.0 / 3.0], 1e-12);
    assert_eq!(stable("model=rosenzweig-macarthur&p.K=9.334", "x"), []);
}

#[test]
fn budworms_have_two_stable_levels_only_past_the_cusp() {
    assert_eq!(["p.K=10", "p.K=5.19&p.r=0.65"].map(|set| stable(&format!("model=budworm&{set}"), "x").len()), [2, 1]);
}

#[test]
fn hutchinsons_cycle_begins_where_r_tau_is_half_pi() {
    close(&critical_delays("model=hutchinson")[..1], &[PI], 1e-9);
}

/// With p = ln(b/m), the blowflies rest at Kp, and roots cross where cos ωT = 1/(1 − p) and ω = m √(p² − 2p).
#[test]
fn blowflies_cycle_once_the_delay_at_their_equilibrium_is_critical() {
    let p = 20f64.ln();
    let critical = (1.0 / (1.0 - p)).acos() / (0.4 * (p * p - 2.0 * p).sqrt());
    close(&stable("model=maturation", "x"), &[100.0 * p], 1e-9);
    close(&critical_delays("model=maturation")[..1], &[critical - 0.001 * 100.0 * p], 1e-9);
}

#[test]
fn the_food_chain_of_hastings_and_powell_magnifies_a_hair() {
    let gap = |preset: &str| {
        let [a, b] = ["9", "9.0001"].map(|z| {
            run(
                &format!("model=hastings-powell&preset={preset}&i.z={z}"),
                "z",
                (40..60).map(|k| f64::from(50 * k)).collect(),
            )
        });
        a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
    };
    assert!(gap("chaos") > 0.5 && gap("steady") < 1e-4);
}

#[test]
fn a_holling_predator_sets_its_prey_where_it_breaks_even() {
    close(&stable("model=holling-3", "x"), &[(0.08 / (0.0003 - 0.002 * 0.08f64)).sqrt()], 1e-12);
    let ratio: f64 = 0.0036 / 0.08;
    close(&stable("model=holling-4", "x"), &[(ratio - (ratio * ratio - 0.0016).sqrt()) / 0.0008], 1e-12);
    assert_eq!(stable("model=holling-4&preset=large-schools", "y")[0], 0.0);
}

#[test]
fn the_bionomic_effort_is_twice_that_of_the_largest_rent() {
    let result = economics("model=schaefer");
    close(&[result.open_access.unwrap().effort["E"]], &[2.0 * result.mey.unwrap().effort["E"]], 1e-9);
}

#[test]
fn one_net_loses_the_predator_before_it_reaches_msy() {
    let msy = economics("model=combined-harvest").msy.unwrap();
    assert_eq!(msy.extinct, ["y"]);
    close(&[msy.catch], &[0.45 * 100.0 / 4.0], 1e-9);
}

#[test]
fn fishing_the_top_of_a_chain_cascades_down() {
    let at = |name: &str| ["15", "20"].map(|effort| stable(&format!("model=food-chain&p.E2={effort}"), name)[0]);
    assert_eq!(["N1", "N2", "N3"].map(|name| at(name)[1] > at(name)[0]), [false, true, false]);
}

#[test]
fn birds_fix_the_total_of_their_prey() {
    let total = |link: &str, names: [&str; 2]| names.map(|name| stable(link, name)[0]).iter().sum::<f64>();
    close(&[total("model=bird-predator&p.E1=5", ["x1", "x2"])], &[(1.5 + 0.008) / 0.2], 1e-12);
    close(&[total("model=modified-effort&p.alpha1=30", ["x", "y"])], &[(0.02 + 0.15) / 0.003], 1e-12);
}

#[test]
fn a_reserve_settles_where_growth_meets_its_losses() {
    close(&stable("model=tilapia-perch", "xR"), &[600_000.0 * (0.9 - 0.5 - 0.1) / 0.9], 1e-12);
}

#[test]
fn only_a_heavy_delayed_term_brings_cycles() {
    assert_eq!(
        [critical_delays("model=delayed-predator-harvest"), critical_delays("model=delayed-prey-harvest")],
        [[], []]
    );
    close(&critical_delays("model=delayed-both"), &[17.626_176_742], 1e-9);
}

#[test]
fn closed_water_needs_enough_nitrogen_for_each_level() {
    // Phytoplankton need N = km/(v − m), and zooplankton need P = hd/(eg − d) besides.
    let options = api::BifurcationOptions::new("total", 0.0, 1.0);
    let found = api::bifurcations(&api::scenario("model=plankton").unwrap(), &options).unwrap();
    close(&found.points.iter().map(|point| point.value).collect::<Vec<_>>(), &[0.25, 0.75], 1e-8);
    close(&stable("model=plankton", "P"), &[0.5], 1e-9);
}

#[test]
fn the_models_with_classes_have_their_closed_forms() {
    // Shooting a share u of every age multiplies the growth rate by 1 − u.
    let growth = |link: &str| api::demography(&api::scenario(link).unwrap()).unwrap().growth_rate;
    close(&[growth("model=leslie"), growth("model=leslie&preset=every-age") / 0.8], &[1.137_337_529_784_638; 2], 1e-12);

    // Spawners settle at K (αφ − 1), where φ is the spawning stock that one recruit gives over its life.
    let at_age =
        |a: f64| (-0.2 * (a - 1.0)).exp() * 10.0 * (1.0 - (-0.2 * a).exp()).powi(3) / (1.0 + (10.0 - 2.0 * a).exp());
    let spawners = 90.0 * (1.2 * (1..=20).map(|a| at_age(a.into())).sum::<f64>() - 1.0);
    close(&stable("model=mesh-size&p.F=0", "N1"), &[1.2 * spawners / (1.0 + spawners / 90.0)], 1e-10);

    // With no reserve every patch is Schaefer's stock.
    close(&stable("model=coast&preset=none&p.E=40", "x7"), &[50.0], 1e-10);
}

#[test]
fn the_models_that_step_have_their_closed_forms() {
    // Beverton and Holt's stock follows the logistic curve, and has MSY at a share of 1 − 1/√R.
    close(&run("model=beverton-holt&p.u=0", "N", vec![3.0]), &[100.0 / (1.0 + 19.0 / 64.0)], 1e-12);
    close(&[economics("model=beverton-holt").msy.unwrap().effort["u"]], &[0.5], 1e-7);

    // Ricker's spawners settle at K (1 + ln(1 − u)/r), and stay there while r + ln(1 − u) is under 2.
    close(&stable("model=ricker&preset=calmed", "N"), &[400.0 * (1.0 + 0.25f64.ln() / 3.0)], 1e-10);
    assert_eq!(stable("model=ricker&preset=two-cycle", "N"), []);

    let schaefer = economics("model=yearly-schaefer");
    close(&[schaefer.msy.unwrap().effort["E"], schaefer.open_access.unwrap().effort["E"]], &[40.0, 56.0], 1e-7);

    // The product of Nicholson and Bailey's multipliers is R ln R/(R − 1).
    let points = api::equilibria(&api::scenario("model=nicholson-bailey").unwrap()).unwrap().points;
    let [re, im] = points[1].eigenvalues[0];
    close(&[points[1].state["P"], re * re + im * im], &[20.0 * 2f64.ln(), 2.0 * 2f64.ln()], 1e-10);
}

#[test]
fn the_models_with_noise_have_their_closed_forms() {
    let means = |link: &str, times: Vec<f64>| {
        api::ensemble(&api::scenario(link).unwrap(), &api::EnsembleOptions::new(1000, times)).unwrap().mean
    };

    // Beddington and May's mean stock is K (1 − (qE + σ²/2)/r), where it would be 50 without noise.
    let stock = means("model=variable-sea&p.sigma=0.3", vec![20.0, 30.0, 40.0, 50.0]).remove("x").unwrap();
    close(&[stock.iter().sum::<f64>() / 4.0], &[41.0], 0.04);

    // The mean of ln(N(t+1)/N) is zero, which makes that of the spawners K (1 + (ln(1 − u) − σ²/2)/r).
    let spawners = means("model=salmon-run", (21..=40).map(f64::from).collect()).remove("S").unwrap();
    close(&[spawners.iter().sum::<f64>() / 20.0], &[100.0 * (1.0 + (0.41f64.ln() - 0.18) / 1.5)], 0.02);

    // Two areas that are alike, in their weather and their fishing too, are one logistic stock.
    let opened = means("model=reserve-insurance&p.a=1&p.rho=1&p.E=25", vec![10.0, 15.0]);
    close(&opened["x"], &opened["y"], 1e-9);
    close(&[opened["x"].iter().sum::<f64>() / 2.0], &[100.0 * (1.0 - (0.25 + 0.03125) / 0.7)], 0.03);
}
