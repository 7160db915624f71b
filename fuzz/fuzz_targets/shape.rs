//! The shape of a tree, such as `1-32-256`. One that is read prints as itself.

#![no_main]

use scenario_tree::Shape;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(shape) = text.parse::<Shape>() {
        assert_eq!(shape.to_string().parse::<Shape>().unwrap(), shape);
    }
});
