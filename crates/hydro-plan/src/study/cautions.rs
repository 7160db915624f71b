//! The shapes of a study whose costs should not be taken for the system's.

use scenario_tree::Shape;

use super::results::Study;
use crate::tree::caution::TreeCaution;

impl Study {
    /// Each shape of which some tree has a caution, with that of the tree that keeps least variance.
    pub fn tree_cautions(&self) -> Vec<(&Shape, TreeCaution)> {
        let kept = |caution: &TreeCaution| caution.variance_kept.unwrap_or(1.0);
        let worst = |shape: &Shape| {
            self.records()
                .filter(|record| record.shape == *shape)
                .filter_map(|record| record.tree_caution)
                .min_by(|a, b| kept(a).total_cmp(&kept(b)))
        };
        let shapes = self.shapes().iter();
        (shapes.filter_map(|shape| Some((shape, worst(shape)?)))).collect()
    }
}
