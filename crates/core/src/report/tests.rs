use super::run::SolvedRun;
use crate::library::MODELS;
use crate::scenario::Study;
use crate::solve::Options;
use crate::testing::{linked, typed};

fn summary(study: Study) -> String {
    SolvedRun::new(study.into(), Options::default()).summary().replace('\u{a0}', " ")
}

#[test]
fn every_preset_is_summed_up() {
    let links = MODELS
        .iter()
        .flat_map(|model| model.presets.iter().map(|preset| format!("model={}&preset={}", model.id, preset.id)));
    insta::assert_snapshot!(links.map(|link| format!("{link}\n    {}\n", summary(linked(&link)))).collect::<String>());
}

#[test]
fn a_sentence_claims_no_more_than_the_run_shows() {
    let crash = "x' = x(1 - y); y' = y(x - 1); population x, y; x(0) = 40; y(0) = 1; time 0 to";
    let sources = [
        "x' = 1e-5 x; x(0) = 1",
        "x' = x(1 - x); y' = 0.1 x y; population x, y; x(0) = 0.5; y(0) = 1e-12",
        &format!("{crash} 3"),
        &format!("{crash} 30"),
        "x' = x(1 - x/100) - 30 # stock, tonnes; population x; x(0) = 50",
        "x' = t - 2 # fish, east; y' = -y # fish, west; population x, y; x(0) = 1.5; y(0) = 1; time 0 to 10",
        "u' = v; v' = -u; u(0) = 1; v(0) = 0",
        "u' = v; v' = -u - v; u(0) = 1; v(0) = 0",
        "x' = x^2; x(0) = 1",
        "x' = 10x; x(0) = 1",
        "x' = sqrt(1 - t); x(0) = 1",
        "x' = 0 x; x(0) = 2",
        "x' = 0.05x(1 - x/1000) - if(mod(t, 1) < 0.25, 0.3x, 0); x(0) = 500; population x",
        "x' = 1 + 2cos(t) + 0 x; x(0) = 5",
        "x' = 0.01 - 0.1x; x(0) = 1000; population x",
        "x' = if(t < 95, -0.2, 0.2) x; x(0) = 100; population x",
        "x' = 5 - if(x > 0, 40, 0); x(0) = 35; population x",
        "x' = x(1 - x) - 2x y/(x + y); y' = y(x/(x + y) - 0.5); x(0) = 0.5; y(0) = 0.9; population x, y; time 0 to 900",
        "x' = x(1 - x/100) - 25.0001; population x; x(0) = 60; time 0 to 1000",
        "S' = -S I; I' = S I - I; population S, I; S(0) = 3; I(0) = 1; time 0 to 20",
    ];
    insta::assert_snapshot!(sources.map(|source| format!("{source}\n    {}\n", summary(typed(source)))).concat());
}

#[test]
fn assumptions_show_both_sides() {
    let checks = super::assumption::check(&typed(
        "x' = r; x(0) = 2; r = 0.8; assume r > 1/2; assume r >= 2r; assume 0 < x < 3; assume sqrt(-r) > 0",
    ));
    let words: Vec<&str> = checks.iter().map(|check| check.words.as_str()).collect();
    assert_eq!(
        words,
        [
            "Holds: 0.8 > 0.5",
            "Not met: 0.8 against 1.6",
            "Holds at the start: 0 < 2 < 3",
            "Undefined: undefined against 0"
        ]
    );
}
