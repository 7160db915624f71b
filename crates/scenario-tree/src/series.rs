//! Checks shared by every type that holds named series.

use std::collections::HashSet;

use crate::Error;
use crate::limits::MAX_MAGNITUDE;

pub(crate) fn collect_names(names: impl IntoIterator<Item = impl Into<String>>) -> Vec<String> {
    names.into_iter().map(Into::into).collect()
}

/// Refuses blank and repeated names.
pub(crate) fn check_names(names: &[String]) -> Result<(), Error> {
    let mut seen = HashSet::new();
    for (index, name) in names.iter().enumerate() {
        if name.trim().is_empty() {
            return Err(Error::UnnamedSeries { index });
        }
        if !seen.insert(name) {
            return Err(Error::RepeatedSeries { name: name.clone() });
        }
    }
    Ok(())
}

/// The positions of the series in order of name. Work that depends on an order uses this one, so
/// that listing the series differently does not change the result.
pub(crate) fn by_name(names: &[String]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..names.len()).collect();
    order.sort_by_key(|&series| &names[series]);
    order
}

/// Whether `value` is a number of a size that can be computed with.
pub(crate) fn is_usable(value: f64) -> bool {
    value.abs() <= MAX_MAGNITUDE
}
