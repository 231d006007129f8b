//! Models with classes through the API. Values with no closed form are from SciPy: `fsolve` at each effort,
//! `minimize_scalar` and `brentq` over the efforts, and `eigvals`.

use crate::api::*;
use creel_core::testing::assert_close;

/// A row of logistic patches with migration, the first half of them fished.
fn coast(patches: usize) -> Scenario {
    let (inner, half) = (patches - 1, patches / 2);
    Scenario::typed(format!(
        "index i = 1 to {patches}
        x[i]' = r x[i] (1 - x[i]/K) + D (x[max(i - 1, 1)] - 2 x[i] + x[min(i, {inner}) + 1]) - E (i <= {half}) x[i]
        x[i](0) = 50; population x
        r = 1; K = 100; D = 0.5; E = 0.3
        harvest E sum(i = 1 to {half}, x[i]): effort E, price 1, cost {}",
        20 * half
    ))
}

/// Beverton and Holt's recruitment, with the fish caught from about age 4.
fn stock(ages: usize) -> Scenario {
    Scenario::typed(format!(
        "index a = 1 to {ages}
        N[1](t+1) = alpha S/(1 + S/1000)
        N[a](t+1) = N[a-1] exp(-Z[a-1]) for a = 2 to {ages}
        N[a](0) = 100; population N
        Z[a] = 0.2 + F s[a]; s[a] = 1/(1 + exp(4 - a)); w[a] = (1 - exp(-0.3 a))^3
        S = sum(a = 5 to {ages}, w[a] N[a])
        alpha = 4; F = 0.1
        harvest sum(a, w[a] N[a] F s[a] (1 - exp(-Z[a]))/Z[a]): effort F, price 1, cost 1000"
    ))
}

fn with(mut scenario: Scenario, name: &str, value: f64) -> Scenario {
    scenario.parameters.insert(name.into(), value);
    scenario
}

#[test]
fn a_leslie_matrix_has_its_closed_forms() {
    // λ² = λ + 2, so λ = 2, w ∝ (4, 1) and v = (1, 2).
    let source =
        "index a = 1 to 2; N[1](t+1) = sum(a, f[a] N[a]); N[2](t+1) = s N[1]; f[a] = 1, 4; s = 0.5; N[a](0) = 1";
    let found = demography(&Scenario::typed(source)).unwrap();
    assert_close(found.growth_rate, 2.0, 1e-14);
    assert_close(found.stable_distribution["N1"], 0.8, 1e-10);
    assert_close(found.reproductive_values["N2"], 2.0, 1e-10);
    for name in ["f1", "f2", "s"] {
        assert_close(found.elasticities[name], 1.0 / 3.0, 1e-10);
    }
    assert_close(found.transitions.iter().map(|one| one.elasticity).sum(), 1.0, 1e-12);
    assert!(!found.periodic && found.words.contains("grows by 100%"), "{}", found.words);

    assert!(demography(&with(Scenario::typed(source), "f[1]", 0.0)).unwrap().periodic);
    assert!(demography(&with(Scenario::typed(source), "s", -1.0)).unwrap_err().message.contains("negative"));
    for other in [stock(6), Scenario::typed("x(t+1) = x/2 + 1; x(0) = 0"), Scenario::typed("x' = x; x(0) = 1")] {
        assert!(demography(&other).unwrap_err().message.contains("Leslie"));
    }
}

#[test]
fn xppauts_arrays_become_classes() {
    let file = "# A ring\npar n=5,d=.5\nu0(t+1)=u0\n%[1..4]\nu[j](t+1)=d*u[j-1]+[j]+[j+1]*1e-30\nv[j](t+1)=[j*2]\n%\n\
                w(t+1)=sum(1,n-1)of(i'*shift(v1,2*i'-2))+sum(-1,1)of(i'^2)\ninit u[0..2]=8\ndone\n[";
    let Imported { source, notes, .. } = import_ode(file).unwrap();
    assert!(source.contains("u[j](t+1) = d*u[j-1] + j + (j+1)*1e-30  for j = 1 to 4\n"), "{source}");
    assert!(notes.iter().any(|note| note.contains("stays at 5")), "{notes:?}");

    let run = simulate(&Scenario::typed(source), &SimulateOptions::at(vec![2.0])).unwrap();
    assert_eq!(["u3", "v4", "w"].map(|name| run.values[name][0]), [6.0, 8.0, 62.0]);
}

#[test]
fn a_script_keeps_arrays_as_arrays() {
    let scripts = Language::ALL.map(|(language, ..)| export_code(&stock(6), language).unwrap());
    insta::assert_snapshot!(scripts.join("\n----\n"));
}

fn stable_state(scenario: &Scenario) -> EquilibriumPoint {
    let found = equilibria(scenario).unwrap();
    let stabilities: Vec<Stability> = found.points.iter().map(|point| point.stability).collect();
    assert_eq!(stabilities, [Stability::Unstable, Stability::Stable]);
    assert!(found.complete || found.notes[1].contains("may be others") || found.notes[1].contains("not proved"));
    found.points[1].clone()
}

/// The efforts at MSY, MEY, open access and a discount of 5%.
fn assert_efforts(scenario: &Scenario, expected: [f64; 4]) {
    let found = economics(scenario, &EconomicsOptions::discounted(0.05)).unwrap();
    for (point, expected) in [found.msy, found.mey, found.open_access, found.optimal].into_iter().zip(expected) {
        let point = point.unwrap_or_else(|| panic!("{:?}", found.reasons));
        assert_close(point.effort.values().sum(), expected, 1e-6);
        assert!(point.extinct.is_empty());
    }
}

#[test]
fn a_hundred_patches_have_their_equilibrium() {
    let point = stable_state(&coast(100));
    assert_close(point.state.values().sum(), 8502.22078941745, 1e-10);
    assert_close(point.eigenvalues[0][0], -0.7004949819941592, 1e-9);
    // Far from the reserve the fish are all but gone, and still have their digits.
    assert_close(stable_state(&with(coast(100), "E", 2.0)).state["x1"], 2.097676571877958e-27, 1e-8);
}

#[test]
fn a_hundred_patches_have_their_reference_points() {
    assert_efforts(&coast(100), [0.50556512148, 0.40378898358, 0.81053580464, 0.42037269622]);
}

#[test]
fn a_reserve_keeps_one_stable_branch_at_any_effort() {
    let found = bifurcations(&coast(40), &BifurcationOptions::new("E", 0.0, 2.0)).unwrap();
    assert!(found.points.is_empty(), "{:?}", found.points);
    let stable: Vec<&Branch> = found.branches.iter().filter(|branch| branch.stability == Stability::Stable).collect();
    let [Branch { value, .. }] = stable[..] else { panic!("{} stable branches", stable.len()) };
    assert_close((value[0] - value[value.len() - 1]).abs(), 2.0, 1e-6);
}

#[test]
fn a_hundred_ages_have_their_equilibrium_and_reference_points() {
    let point = stable_state(&stock(100));
    assert_close(point.state.values().sum(), 14313.593671658546, 1e-10);
    assert_close(point.state["N100"], 5.562994729214522e-10, 1e-9);
    assert_efforts(&stock(100), [0.20182110635, 0.11839154590, 0.32524671886, 0.14717913941]);
}

#[test]
fn an_age_structured_stock_dies_out_at_one_effort() {
    let found = bifurcations(&stock(40), &BifurcationOptions::new("F", 0.0, 2.0)).unwrap();
    let [point] = &found.points[..] else { panic!("{:?}", found.points) };
    assert_eq!(point.kind, BifurcationKind::Transcritical);
    assert_close(point.value, 0.6740371151833137, 1e-8);
    assert!(point.words.ends_with("N dies out."), "{}", point.words);
}
