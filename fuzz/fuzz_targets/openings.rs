//! Tables of openings. One that is read has a path through all its stages.

#![no_main]

use stochnet_io::{Input, TableOptions, read_openings};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(loaded) = read_openings(&Input::bytes("openings.csv", bytes), &TableOptions::new()) {
        let model = loaded.value;
        let path = model.path(&vec![0; model.stage_count() - 1]).unwrap();
        assert_eq!(path.len(), model.stage_count() * model.series().len());
        assert!(path.iter().all(|inflow| inflow.is_finite()));
    }
});
