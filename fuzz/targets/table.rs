//! Any file is refused, or gives columns of one length, with distinct names and finite numbers.

#![no_main]

use creel::api::{self, TableOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(table) = api::read_table(bytes, &TableOptions::default()) else { return };
    assert!(!table.columns.is_empty());
    for (index, (name, values)) in table.columns.iter().enumerate() {
        assert_eq!(values.len(), table.columns[0].1.len());
        assert!(values.iter().flatten().all(|value| value.is_finite()));
        assert!(table.columns[..index].iter().all(|(other, _)| other != name));
    }
});
