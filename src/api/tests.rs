use super::{EconomicsOptions, Scenario, economics, equilibria};
use crate::library::MODELS;
use crate::plot::series;
use crate::report::run::Solved;
use crate::scenario::Setting;
use crate::solve::Options;

#[test]
fn every_slider_at_both_ends_gives_a_result_or_a_refusal() {
    let is_sound = |text: &str| {
        !text.is_empty() && !text.contains("NaN") && !text.split(|c: char| !c.is_alphabetic()).any(|word| word == "inf")
    };
    let mut refused = Vec::new();
    for builtin in MODELS {
        let usual = Scenario::builtin(builtin.id).study().unwrap();
        for (setting, end) in
            Setting::all(usual.model()).flat_map(|setting| setting.range(&usual).map(|end| (setting, end)))
        {
            let mut scenario = usual.scenario.clone();
            scenario.set(usual.model(), setting, Some(end));
            let link = scenario.to_link();
            let Ok(study) = scenario.study().inspect_err(|error| refused.push(format!("{link}: {error}\n"))) else {
                continue;
            };
            let solved = Solved::new(study.clone().into(), Options::default());
            refused.extend(solved.stop().map(|_| format!("{link}: {}\n", solved.summary())));
            let figure = series::sketch(study);
            let handout = crate::plot::handout::Handout { figure: &figure, title: "A run", caption: &solved.summary() };
            assert!(is_sound(&solved.summary()) && is_sound(&handout.svg()), "{link}");
            let answers = [
                equilibria(&scenario).map(|found| format!("{found:?}")),
                economics(&scenario, &EconomicsOptions::discounted(0.05)).map(|found| format!("{found:?}")),
            ];
            for answer in answers.map(|answer| answer.unwrap_or_else(|error| error.message)) {
                assert!(is_sound(&answer), "{link}: {answer}");
            }
        }
    }
    assert_eq!(refused, Vec::<String>::new());
}
