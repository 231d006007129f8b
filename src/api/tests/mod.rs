mod chance;
mod classes;
mod events;
mod fit;
mod ode;
mod rules;
mod script;
mod seasons;
mod steps;

use super::{DelayOptions, EconomicsOptions, FitOptions, Scenario, critical_delays, economics, equilibria};
use creel_charts::figures::time_series;
use creel_core::library::MODELS;
use creel_core::report::run::SolvedRun;
use creel_core::scenario::Setting;
use creel_core::solve::Options;

#[test]
fn every_slider_at_both_ends_gives_a_result_or_a_refusal() {
    let is_sound = |text: &str| {
        !text.is_empty() && !text.contains("NaN") && !text.split(|c: char| !c.is_alphabetic()).any(|word| word == "inf")
    };
    let mut refused = Vec::new();
    for builtin in MODELS {
        let usual = Scenario::builtin(builtin.id).study().unwrap();
        let settings = Setting::one_of_each_list(usual.model(), &mut Setting::all(usual.model()));
        let ends = settings.into_iter().flat_map(|setting| setting.range(&usual).map(|end| (setting, end)));
        for (number, (setting, end)) in ends.enumerate() {
            let mut scenario = usual.scenario.clone();
            scenario.set(usual.model(), setting, Some(end));
            let link = scenario.to_link();
            let Ok(study) = scenario.study().inspect_err(|error| refused.push(format!("{link}: {error}\n"))) else {
                continue;
            };
            let solved = SolvedRun::new(study.clone().into(), Options::default());
            refused.extend(solved.stop().map(|_| format!("{link}: {}\n", solved.summary())));
            let figure = time_series::preview(study);
            let handout =
                creel_charts::export::CaptionedFigure { figure: &figure, title: "A run", caption: &solved.summary() };
            assert!(is_sound(&solved.summary()) && is_sound(&handout.svg()), "{link}");
            let mut answers = vec![equilibria(&scenario).map(|found| format!("{found:?}"))];
            // Economics follows cycles, which can take seconds. Every third takes low and high ends in turn.
            if number % 3 == 0 {
                answers
                    .push(economics(&scenario, &EconomicsOptions::discounted(0.05)).map(|found| format!("{found:?}")));
            }
            for answer in answers.into_iter().map(|answer| answer.unwrap_or_else(|error| error.message)) {
                assert!(is_sound(&answer), "{link}: {answer}");
            }
        }
    }
    assert_eq!(refused, Vec::<String>::new());
}

#[test]
fn critical_delays_do_not_depend_on_the_present_delay() {
    let [short, fatal] = [1, 50].map(|tau| {
        let source =
            format!("N' = 80exp(-tau/10) N(t - tau) exp(-N(t - tau)) - N\npopulation N\nN(0) = 1\ntau = {tau}");
        critical_delays(&Scenario::typed(source), &DelayOptions::new("tau", 2.0)).unwrap().points.remove(0).crossings
    });
    assert_eq!((short.len(), fatal.len()), (1, 1));
    creel_core::testing::assert_close(fatal[0].delay, short[0].delay, 1e-8);
}

#[test]
fn a_fit_says_that_it_left_out_a_row_with_no_time() {
    let options = FitOptions {
        data: b"t,x\n0,1\n1,2.1\n,7\n2,2.9\n3,4".to_vec(),
        time: "t".into(),
        observe: [("x".into(), "x".into())].into(),
        free: vec!["a".into()],
        ..FitOptions::default()
    };
    let found = super::fit(&Scenario::typed("x' = a\na = 2\nx(0) = 1"), &options).unwrap();
    assert_eq!(found.warnings, ["One row has no time, and was left out."]);
}
