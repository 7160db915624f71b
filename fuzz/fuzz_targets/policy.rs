//! Stored policies. One that is read can be asked for a decision, and stored again.

#![no_main]

use stochnet_io::{Input, read_policy, write_policy};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(loaded) = read_policy(&Input::bytes("policy.json", bytes)) {
        let _ = loaded.value.first_decision();
        write_policy(&loaded.value, std::io::sink()).unwrap();
    }
});
