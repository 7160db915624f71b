//! The parts that the pages of hydrothermal results share.
//!
//! Each takes plain results, and knows nothing of the tree or the simulation that they come from.

mod bands;
mod costs;
mod deficit;
mod now;
mod provenance;
mod timeline;

pub(crate) use bands::{Bands, Measure, end_remark, has_reservoir};
pub(crate) use costs::add_cost_parts;
pub(crate) use deficit::{add_deficit_risk, year_name};
pub(crate) use now::add_now;
pub use provenance::Provenance;
pub(crate) use timeline::Timeline;
