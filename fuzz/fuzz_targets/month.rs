//! Dates, alone and as the cells of a history's `date` column.

#![no_main]

use stochnet_io::{HistoryOptions, Input, parse_month, read_history};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let _ = parse_month(text);
    let rows: String = text.lines().map(|date| format!("{date}\t1\n")).collect();
    let input = Input::bytes("history.tsv", format!("date\tflow\n{rows}"));
    let _ = read_history(&[input], &HistoryOptions::new());
});
