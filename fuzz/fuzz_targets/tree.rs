//! Tree tables. One that is read comes back with the same nodes from its own table.

#![no_main]

use stochnet_io::{Input, TableOptions, read_tree, write_tree};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let read = |bytes: &[u8]| read_tree(&Input::bytes("tree.csv", bytes), &TableOptions::new());
    let Ok(loaded) = read(bytes) else { return };
    let (tree, mut table) = (loaded.value, Vec::new());
    if write_tree(&tree, &mut table).is_ok() {
        let again = read(&table).unwrap().value;
        assert_eq!(
            (again.series(), again.stage_sizes()),
            (tree.series(), tree.stage_sizes())
        );
        for (node, original) in again.nodes().zip(tree.nodes()) {
            assert_eq!(node.values(), original.values());
            assert!((node.probability() - original.probability()).abs() < 1e-12);
        }
    }
});
