//! Any link is refused, or gives a scenario that survives being written and read again.

#![no_main]

use creel::api;

libfuzzer_sys::fuzz_target!(|link: &str| {
    if let Ok(scenario) = api::scenario(link) {
        assert_eq!(api::link(&scenario).and_then(|link| api::scenario(&link)), Ok(scenario));
    }
});
