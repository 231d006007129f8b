use super::compression::{pack, unpack};
use super::*;
use crate::library::MODELS;
use crate::testing::seeded;
use proptest::prelude::*;
use proptest::sample::Index;

fn checked_link(scenario: &Scenario) -> Result<String, Error> {
    Ok(scenario.study()?.scenario.to_link())
}

fn opened(link: &str) -> Result<Scenario, Error> {
    Ok(Scenario::from_link(link)?.study()?.scenario)
}

fn number() -> impl Strategy<Value = f64> {
    prop_oneof![0.0..100.0, (0..50).prop_map(f64::from), prop::num::f64::POSITIVE | prop::num::f64::NORMAL]
}

prop_compose! {
    fn scenarios()(
        model: Option<Index>, preset: Option<Index>, comment in "\\PC{0,80}", name in "[a-cα-εжé][A-Z_₁2]{0,3}",
        settings in prop::collection::vec((any::<Index>(), number()), 0..6),
        time in prop::option::of((-1e4..1e4, 1e-3..1e4)), view: Index, log: bool, embed: bool,
        picks in prop::collection::vec(any::<Index>(), 0..3),
    ) -> Scenario {
        let source = format!("x' = {name} y # {}\r\ny' = -h\nh = 2x\nx(0) = {name}\ny(0) = 1\n{name} = 3\n", comment.replace(['\u{2028}', '\u{2029}'], ""));
        let builtin = model.map(|index| index.get(MODELS));
        let mut scenario = builtin.map_or(Scenario::typed(source), |builtin| Scenario::builtin(builtin.id));
        scenario.preset = builtin.zip(preset).map(|(builtin, index)| index.get(builtin.presets).id.to_owned());
        let study = scenario.study().unwrap();
        let (model, all) = (study.model(), Setting::all(study.model()).collect::<Vec<_>>());
        settings.iter().for_each(|(index, value)| scenario.set(model, *index.get(&all), Some(*value)));
        let variables: Vec<String> = model.variables.iter().rev().map(|variable| variable.name.spelling.clone()).collect();
        Scenario {
            time: time.map(|(start, span): (f64, f64)| [start, start + span]),
            view: *view.get(&View::ALL),
            log,
            turn: time.map(|(start, _)| [start / 100.0, 20.0]),
            starts: variables.iter().take(picks.len()).map(|name| (name.clone(), settings.iter().map(|setting| setting.1).collect())).collect(),
            equilibrium: preset.map(|index| index.index(30)),
            delay: preset.map(|index| index.get(&model.parameters).name.spelling.clone()),
            embed,
            discount: time.map(|(_, span)| span),
            title: log.then(|| comment.clone()),
            note: embed.then(|| format!("{comment}\n&x=1#?.")),
            vary: picks.first().map(|index| index.get(&all).name(model)),
            floor: variables.iter().cloned().zip(settings.iter().map(|setting| setting.1)).collect(),
            pins: [Scenario::default(), scenario.clone(), Scenario::typed("u' = 1\nu(0) = 0")][..picks.len() + usize::from(log)].to_vec(),
            hide: picks.iter().map(|index| index.get(&variables).clone()).collect(),
            show: model.formulas.iter().take(picks.len()).map(|formula| formula.name.spelling.clone()).collect(),
            axes: variables.get(..2).filter(|_| log).unwrap_or_default().to_vec(),
            sliders: picks.iter().map(|index| index.get(&all).name(model)).collect(),
            ..scenario
        }
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn any_scenario_survives_its_link(scenario in scenarios()) {
        let link = checked_link(&scenario);
        // Any number may be drawn for the period of an event.
        prop_assume!(!link.as_ref().is_err_and(|error| error.message.contains("Events may fire") || error.message.contains("period of an event")));
        let link = link.unwrap();
        prop_assert!(link[1..].chars().all(|c| c.is_ascii_alphanumeric() || "=&.,-%".contains(c)), "{link}");
        for form in [link.clone(), format!("https://example.org/a/?{}&utm_source=x", &link[1..]), link.replace('&', "&amp;")] {
            prop_assert_eq!(opened(&form).unwrap().study(), scenario.study());
        }
    }

    #[test]
    fn damage_to_a_typed_model_never_changes_it_unseen(text in "\\PC{1,200}", place: Index, letter in "[0-9A-Za-z]") {
        let mut packed = pack(&text);
        let at = place.index(packed.len());
        prop_assert!(unpack(&packed[..at]).unwrap_err().message.contains("cut short"));
        packed.replace_range(at..=at, &letter);
        prop_assert!(unpack(&packed).ok().is_none_or(|read| read == text));
    }
}

#[test]
fn a_link_holds_only_differences_from_its_preset() {
    let link = checked_link(&opened("model=food-chain&preset=example-2&p.E2=17&p.a1=8&p.α₁₁=0.02&time=0,20").unwrap());
    assert_eq!(link.unwrap(), "#v=1&model=food-chain&preset=example-2&p.a1=8&p.alpha11=0.02");
}

#[test]
fn the_fragment_adds_to_the_query_unless_it_names_another_model() {
    let link = |text: &str| checked_link(&opened(text).unwrap()).unwrap();
    assert_eq!(link("?model=schaefer&p.E=1#p.E=2&log=1"), "#v=1&model=schaefer&p.E=2&log=1");
    assert_eq!(link("?model=schaefer&p.E=1&embed=1#v=1&model=food-chain"), "#v=1&model=food-chain&embed=1");
    assert_eq!(link("#v=1&model=schaefer?utm_source=mail"), "#v=1&model=schaefer");
    assert_eq!(read_link("https://example.org/?utm_source=mail&v=7#top"), Ok(None));
}

#[test]
fn a_link_comes_out_of_a_mail_filter_whole() {
    use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
    let encoded = |text: &str| utf8_percent_encode(text, NON_ALPHANUMERIC).to_string();
    let link = "https://example.org/#v=1&model=food-chain&title=a%20%2Bb";
    let once = format!("https://filter.example/?url={}&data=05%7C02&reserved=0", encoded(link));
    let forms = [
        once.clone(),
        format!("<{}>", once.replace('&', "&amp;")),
        format!("https://filter.example/url?sa=D&q={}", encoded(&once)),
        format!("https://filter.example/1aB-c/{}", encoded(link)),
        format!("https://filter.example/v2/url?u={}&d=Dw&e=", encoded(link).replace("%2F", "_").replace('%', "-")),
        "https://filter.example/v3/__https://example.org/*v=1&model=food-chain&title=a*20*2Bb__;IyUl!!x!y$".into(),
        "https://filter.example/v3/__https://example.org**Av=1&model=food-chain&title=a%20%2Bb__;LyM!!x$".into(),
        "https://filter.example/?u=aHR0cHM6Ly9leGFtcGxlLm9yZy8=#v=1&model=food-chain&title=a%20%2Bb".into(),
        link.into(),
    ];
    forms.iter().for_each(|form| assert_eq!(super::unwrapped(form), link, "{form}"));

    let own = format!("https://example.org/?model=schaefer&url={}", encoded(link));
    assert_eq!(super::unwrapped(&own), own);
}

#[test]
fn a_key_without_its_prefix_is_found_and_not_applied() {
    let link = "https://example.org/?utm_id=7#model=food-chain&E1=12.5&amp;N2=7&N3(0)=2&p.E2=3&E2=3&a1=many";
    let study = opened(link).unwrap().study().unwrap();
    let meant: Vec<String> = study.stray_keys(link).into_iter().map(|stray| stray.meant).collect();
    assert_eq!(meant, ["p.E1=12.5", "i.N2=7", "i.N3=2"]);
    assert_eq!(study.scenario.to_link(), "#v=1&model=food-chain&p.E2=3");
}

#[test]
fn what_mail_and_blogs_add_to_a_link_changes_nothing() {
    let mut scenario = Scenario::typed("x' = -a x\na = 1\nx(0) = 1");
    scenario.parameters.insert("a".into(), 2.0);
    let link = format!("https://example.org/{}", checked_link(&scenario).unwrap());
    let wrapped = format!("{}\n{}", &link[..link.len() - 9], &link[link.len() - 9..]);
    for form in ["&#038;", "&#38;", "&\u{200b}", "&%E2%80%8B"]
        .map(|mark| link.replace('&', mark))
        .into_iter()
        .chain([format!("{link})."), wrapped])
    {
        assert_eq!(opened(&form).unwrap().study(), scenario.study(), "{form}");
    }
}

#[test]
fn the_limit_on_text_holds_after_unpacking() {
    assert_eq!(unpack(&pack(&"#".repeat(65_536))).unwrap().len(), 65_536);
    for size in [65_537, 10_000_000] {
        assert!(unpack(&pack(&"#".repeat(size))).unwrap_err().message.contains("64 KB"));
    }
}

#[test]
fn a_bad_link_says_what_is_wrong() {
    let bad = "#v=1 #v=99&model=food-chain #v=one&model=schaefer #model=food-chian #model=schaefer&preset=cod #model=food-chain&p.E3=1 \
        #model=food-chain&p.e1=1 #model=food-chain&p.N1=1 #model=food-chain&i.N1=-1 #model=schaefer&p.E=1,5 #model=schaefer&p.E=NaN \
        #model=schaefer&p.E= #model=schaefer&p.E=1&p.E=2 #model=food-chain&p.alpha11=1&p.alpha_11=2 #model=schaefer&time=5,1 \
        #model=schaefer&time=50 #model=schaefer&view=equilibrium #model=schaefer&embed=yes #model=schaefer&sliders=E,F \
        #model=food-chain&axes=N1,N1 #model=delayed-both&p.tau=-1 #src=abc https://example.org/";
    let report: String =
        bad.split_whitespace().map(|link| format!("{link}\n    {}\n", opened(link).unwrap_err())).collect();
    insta::assert_snapshot!(report);
}

#[test]
fn editing_the_text_keeps_the_other_settings() {
    let study = crate::testing::linked("model=schaefer&preset=nile-perch&p.E=7&i.x=5&sliders=E,c");
    let text = study.compiled.source.replace("r = 0.8", "r = 0.9").replace("c = 500", "c = p/2#");
    let edited = study.retyped(&text).unwrap().study().unwrap();
    assert_eq!((edited.setup.parameters, edited.setup.initial), (vec![0.9, 5e5, 1.2e-5, 7.0, 700.0], vec![5.0]));
    assert_eq!(edited.scenario.sliders, ["E"]);
}

#[test]
fn columns_are_matched_by_name_by_meaning_and_then_in_order() {
    let guessed = |scenario: Scenario, columns: &str| {
        let matching =
            scenario.study().unwrap().guess_column_mapping(&columns.split(',').map(str::to_owned).collect::<Vec<_>>());
        format!("{} {:?} {:?}", matching.when.unwrap(), matching.observe, matching.inputs)
    };
    let pair = || Scenario::typed("H' = -H # hares\nL' = -a*L # lynx\na = 1\nH(0) = 1\nL(0) = 1");
    assert_eq!(guessed(pair(), "Lynx,Year,hare (1000s)"), r#"Year {"H": "hare (1000s)", "L": "Lynx"} {}"#);
    assert_eq!(guessed(pair(), "when,one,two"), r#"when {"H": "one", "L": "two"} {}"#);
    assert_eq!(guessed(pair(), "row,when,one,two"), r#"when {"H": "one", "L": "two"} {}"#);
    assert_eq!(guessed(pair(), "row,hares,lynx"), r#"row {"H": "hares", "L": "lynx"} {}"#);
    assert_eq!(guessed(pair(), "t,one,two,three,a"), r#"t {} {"a": "a"}"#);
    assert_eq!(
        guessed(Scenario::builtin("catch-and-index"), "year,cpue,catch"),
        r#"year {"index": "cpue"} {"C": "catch"}"#
    );
}
