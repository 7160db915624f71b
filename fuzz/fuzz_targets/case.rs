//! Hydrothermal cases.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = stochnet_io::read_case(&stochnet_io::Input::bytes("case.toml", bytes));
});
