//! Scenario tables. One that is read comes back the same from its own table.

#![no_main]

use stochnet_io::{Input, TableOptions, read_scenarios, write_scenarios};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let read = |bytes: &[u8]| {
        let loaded = read_scenarios(&Input::bytes("scenarios.csv", bytes), &TableOptions::new());
        loaded.map(|loaded| loaded.value.into_scenarios())
    };
    let Ok(scenarios) = read(bytes) else { return };
    let mut table = Vec::new();
    if write_scenarios(&scenarios, &mut table).is_ok() {
        assert_eq!(read(&table).unwrap(), scenarios);
    }
});
