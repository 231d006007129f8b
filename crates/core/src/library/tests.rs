use super::*;
use crate::scenario::Setting;
use crate::solve::Options;
use crate::testing::linked;

#[test]
fn every_preset_runs_to_its_end_within_its_sliders() {
    for (builtin, preset) in
        MODELS.iter().flat_map(|builtin| builtin.presets.iter().map(move |preset| (builtin, preset)))
    {
        let study = linked(&format!("model={}&preset={}", builtin.id, preset.id));
        let (model, name) = (study.model(), format!("{} {}", builtin.id, preset.id));
        assert_eq!(study.run(Options::default()).end, study.setup.time[1], "{name}");
        let ranges = model
            .parameters
            .iter()
            .map(|parameter| parameter.range)
            .chain(model.variables.iter().map(|variable| variable.range));
        let is_a_number = |setting| !matches!(setting, Setting::Initial(i) if model.graph.value(model.variables[i].initial.node).is_none());
        for (setting, range) in Setting::all(model).zip(ranges).filter(|(setting, _)| is_a_number(*setting)) {
            let value = setting.value(&study.setup);
            assert!(range.is_some_and(|[low, high]| low <= value && value <= high), "{name}: {}", setting.name(model));
        }
    }
}

#[test]
fn every_model_is_described() {
    for builtin in MODELS {
        let study = linked(&format!("model={}", builtin.id));
        let model = study.model();
        assert!(model.symbols().all(|symbol| !model.description(symbol).is_empty()), "{}", builtin.id);
        assert!(builtin.featured.iter().all(|name| Setting::find(model, name).is_some()), "{}", builtin.id);
        assert!(!builtin.after.is_empty() && builtin.presets[0].set.is_empty(), "{}", builtin.id);
        assert!([builtin.title, builtin.summary(), builtin.introduction].iter().all(|text| !text.is_empty()));
    }
}

#[test]
fn every_question_and_figure_opens() {
    for builtin in MODELS {
        assert!((2..=3).contains(&builtin.questions.len()), "{}", builtin.id);
        for question in builtin.questions {
            let study = linked(&format!("model={}&{}", builtin.id, question.set));
            assert_eq!(study.run(Options::default()).end, study.setup.time[1], "{}", question.ask);
        }
    }
    for (paper, figure) in PAPERS.iter().flat_map(|paper| paper.figures.iter().map(move |figure| (paper, figure))) {
        assert_eq!(linked(figure.link).builtin.and_then(Builtin::paper), Some(paper));
    }
}
