//! Lists of predecessors. The first line is the list, and each other line is a task's id.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut cells = text
        .lines()
        .map(|line| format!("\"{}\"", line.replace('"', "\"\"")));
    let Some(list) = cells.next() else { return };
    let tasks: String = cells.map(|id| format!("{id},,3\n")).collect();
    let table = format!("id,predecessors,duration\n{tasks}last,{list},1\n");
    stochnet_fuzz::check_network("tasks.csv", table.as_bytes());
    stochnet_fuzz::check_network("tasks.csv", table.replace(',', ";").as_bytes());
});
