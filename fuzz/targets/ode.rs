//! Any `.ode` text is refused, or gives a model that opens.

#![no_main]

use creel::api::{self, Scenario};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(imported) = api::import_ode(text) {
        assert_eq!(api::link(&Scenario::typed(imported.source)).err(), None);
    }
});
