//! Released links keep giving the same run.

use creel::api::{self, SimulateOptions};

fn golden() -> impl Iterator<Item = (&'static str, Vec<(&'static str, f64)>)> {
    include_str!("golden-links.txt").lines().filter(|line| !line.starts_with("# ")).map(|line| {
        let (link, values) = line.split_once(' ').unwrap();
        let pair =
            |text: &'static str| text.split_once('=').map(|(name, value)| (name, value.parse().unwrap())).unwrap();
        (link, values.split(' ').map(pair).collect())
    })
}

#[test]
fn golden_links_give_their_results() {
    for (link, values) in golden() {
        let run = api::simulate(&api::scenario(link).unwrap(), &SimulateOptions::at(vec![values[0].1])).unwrap();
        for &(name, expected) in &values[1..] {
            let got = run.values[name][0];
            assert!((got - expected).abs() <= 1e-6 * expected.abs(), "{link}: {name} is {got}, not {expected}");
        }
    }
}

#[test]
fn every_preset_has_a_golden_link() {
    for model in api::models() {
        for preset in &model.presets {
            let link = format!("#v=1&model={}&preset={preset}", model.id);
            assert!(golden().any(|(golden, _)| golden == link), "golden-links.txt needs a line for {link}");
        }
    }
}
