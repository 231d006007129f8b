//! Any model text is refused at a place within it, or travels through a link unchanged.

#![no_main]

use creel::api::{self, Scenario};

libfuzzer_sys::fuzz_target!(|text: &str| {
    match api::link(&Scenario::typed(text)) {
        Ok(link) => assert_eq!(api::scenario(&link).map(|scenario| scenario.source), Ok(Some(text.to_owned()))),
        Err(error) => assert!(error.line.is_none_or(|line| (1..=text.len() + 1).contains(&line)), "{error}"),
    }
});
