//! The largest inputs that this crate accepts. Each is checked before memory is allocated.

/// The most nodes in a tree.
pub const MAX_TREE_NODES: usize = 20_000_000;

/// The most scenarios in a set.
pub const MAX_SCENARIOS: usize = 20_000_000;

/// The most stages of a scenario.
pub const MAX_STAGES: usize = 10_000_000;

/// The most values in a scenario set, a tree or a history (8 GB).
pub const MAX_VALUES: usize = 1_000_000_000;

/// The most series that are fitted together. Each season has a square correlation matrix.
pub const MAX_FITTED_SERIES: usize = 2_000;

/// The most seasons in a period: the hours of a leap year.
pub const MAX_PERIOD: usize = 8_784;

/// The highest order of an autoregression.
pub const MAX_ORDER: usize = 200;

/// The largest magnitude of a value. Sums of squares stay finite below it.
pub const MAX_MAGNITUDE: f64 = 1e100;

/// Refuses a `count` above `limit`. Callers compute counts with saturating arithmetic.
pub(crate) fn check(what: &'static str, count: usize, limit: usize) -> Result<(), crate::Error> {
    if count > limit {
        return Err(crate::Error::TooLarge { what, count, limit });
    }
    Ok(())
}
