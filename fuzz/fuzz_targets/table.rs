//! Edge and task tables, and with them encodings, delimiters, headers and numbers.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| stochnet_fuzz::check_network("network.txt", bytes));
