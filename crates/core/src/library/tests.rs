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
            let is_in_range = range.is_some_and(|[low, high]| low <= value && value <= high);
            assert!(is_in_range, "{name}: {} needs a slider range that holds {value}", setting.name(model));
        }
    }
}

#[test]
fn every_model_is_described() {
    for builtin in MODELS {
        let study = linked(&format!("model={}", builtin.id));
        let model = study.model();
        let id = builtin.id;

        let has_every_comment = model.symbols().all(|symbol| !model.description(symbol).is_empty());
        assert!(has_every_comment, "{id}: each variable, parameter and formula needs a comment");
        for name in builtin.featured {
            assert!(Setting::find(model, name).is_some(), "{id} features {name}, which it does not have");
        }

        let texts = [builtin.title, builtin.summary(), builtin.introduction, builtin.after];
        assert!(!texts.contains(&""), "{id} needs `title`, `summary`, `introduction` and `after`");
        let first_set = builtin.presets.first().map(|preset| preset.set);
        assert_eq!(first_set, Some(""), "{id} needs a first preset that sets nothing");
    }
}

#[test]
fn every_question_and_figure_opens() {
    for builtin in MODELS {
        assert!((2..=5).contains(&builtin.questions.len()), "{} needs from two to five questions", builtin.id);
        for question in builtin.questions {
            let study = linked(&format!("model={}&{}", builtin.id, question.set));
            assert_eq!(study.run(Options::default()).end, study.setup.time[1], "{}", question.ask);
        }
    }
    for (paper, figure) in PAPERS.iter().flat_map(|paper| paper.figures.iter().map(move |figure| (paper, figure))) {
        assert_eq!(linked(figure.link).builtin.and_then(Builtin::paper), Some(paper));
    }
}

#[test]
fn every_model_file_is_in_the_catalog() {
    for entry in std::fs::read_dir("src/library/models").unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "creel") {
            let id = path.file_stem().unwrap().to_str().unwrap();
            assert!(Builtin::find(id).is_some(), "{id} is not listed in catalog.toml");
        }
    }
}
