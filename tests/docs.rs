//! The manual's examples work: every `creel` block is a model, and every link opens. Every view is declared.

use creel::api::{self, Scenario, SimulateOptions};
use creel_core::scenario::View;
use serde::Deserialize;
use serde::de::value::{Error, U32Deserializer};
use std::fs;

fn pages() -> Vec<String> {
    let paths = fs::read_dir("docs").unwrap().map(|entry| entry.unwrap().path()).chain(["README.md".into()]);
    paths
        .filter(|path| path.extension().is_some_and(|end| end == "md"))
        .map(|path| fs::read_to_string(path).unwrap())
        .collect()
}

#[test]
fn model_examples_run() {
    let pages = pages();
    let blocks: Vec<&str> = pages
        .iter()
        .flat_map(|page| page.split("```creel\n").skip(1))
        .filter_map(|rest| rest.split("```").next())
        .collect();
    assert!(!blocks.is_empty());
    for block in blocks {
        let run = api::simulate(&Scenario::typed(block), &SimulateOptions::default());
        // The examples that step take 50 steps.
        let moments = if block.contains("(t+1) =") { 51 } else { 501 };
        assert_eq!(run.map(|run| run.t.len()), Ok(moments), "{block}");
    }
}

#[test]
fn link_examples_open() {
    let pages = pages();
    let words = pages.iter().flat_map(|page| page.split(|c: char| c.is_whitespace() || "`\"".contains(c)));
    let links: Vec<&str> = words.filter(|word| word.contains("#v=1&") && !word.contains('…')).collect();
    assert!(!links.is_empty());
    for link in links {
        assert_eq!(api::scenario(link).err(), None, "{link}");
    }
}

#[test]
fn every_page_and_picture_that_is_linked_to_exists() {
    for page in pages() {
        let targets = page.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        // `N[a](0)` and `N[a](t+1)` only look like links.
        for target in targets.filter(|target| !["", "0", "t+1"].contains(target) && !target.starts_with("https:")) {
            assert!(fs::exists(target).unwrap() || fs::exists(format!("docs/{target}")).unwrap(), "{target}");
        }
    }
}

#[test]
fn every_view_opens_from_a_link_and_has_its_javascript_type() {
    // Serde numbers the variants, which finds one that `View::ALL` leaves out.
    let variants = (0..).map_while(|index| View::deserialize(U32Deserializer::<Error>::new(index)).ok());
    let variants: Vec<View> = variants.collect();
    assert_eq!(variants.len(), View::ALL.len(), "View::ALL has to list {variants:?}");

    let types = fs::read_to_string("public/creel.d.ts").unwrap();
    let declaration = types.lines().find(|line| line.trim_start().starts_with("view?:")).unwrap();
    for view in variants {
        let key = view.key();
        assert_eq!(api::scenario(&format!("model=quota&view={key}")).unwrap().view, view);
        assert!(declaration.contains(&format!("\"{key}\"")), "public/creel.d.ts does not list {key}");
    }
}
