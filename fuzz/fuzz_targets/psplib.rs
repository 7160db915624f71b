//! PSPLIB projects.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| stochnet_fuzz::check_network("project.sm", bytes));
