//! Histories, in both layouts.

#![no_main]

use stochnet_io::{HistoryOptions, Input, read_history};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = read_history(
        &[Input::bytes("history.csv", bytes)],
        &HistoryOptions::new(),
    );
});
