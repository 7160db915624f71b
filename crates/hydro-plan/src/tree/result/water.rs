//! Picks, among equally cheap plans, the one that makes sense about water.

use super::node::NodePlan;
use super::surplus::withdraw;
use crate::case::{Case, Link, Region};
use crate::tree::program::Program;

/// Keeps water wherever that costs nothing, now or later, and otherwise prefers a free spill to
/// generating a surplus.
pub(super) fn waste_last(program: &Program<'_>, nodes: &mut [NodePlan]) {
    let case = program.case;
    let mut kept = vec![0.0; nodes.len()];
    for (index, region) in case.regions().iter().enumerate() {
        if !may_waste_water(case, region) {
            continue;
        }
        let rooms = free_room(program, nodes, index, region);
        for node in program.tree.nodes() {
            let (id, time) = (node.id().index(), node.stage());
            let inherited = node.parent().map_or(0.0, |parent| {
                (1.0 - region.evaporation.get(time)) * kept[parent.id().index()]
            });
            kept[id] = keep_water(case, time, &mut nodes[id], index, inherited, rooms[id]);
        }
    }
}

/// Whether the region has a way to be rid of water for nothing.
pub(crate) fn may_waste_water(case: &Case, region: &Region) -> bool {
    let is_never_free = region.spill_cost.values().iter().all(|&cost| cost > 0.0);
    region.has_hydro() && (case.surplus() || !is_never_free)
}

/// Stores up to `room` more in a region, of what it throws away for nothing and of the `inherited`
/// water that the stage before has kept. Returns how much.
pub(crate) fn keep_water(
    case: &Case,
    time: usize,
    plan: &mut NodePlan,
    index: usize,
    inherited: f64,
    room: f64,
) -> f64 {
    let region = &case.regions()[index];
    let is_free = |link: &Link| link.cost.get(time) == 0.0;
    let (hydro, spill) = (plan.regions[index].hydro, plan.regions[index].spill);
    let spare = (hydro + spill - region.outflow_min.get(time)).max(0.0);
    let kept = if region.spill_cost.get(time) == 0.0 {
        let spill = spill + inherited + withdraw(case, time, plan, index, hydro, is_free);
        let more = spill.min(spare + inherited).min(room);
        plan.regions[index].spill = spill - more;
        more
    } else {
        let most = hydro.min(spare).min(room - inherited).max(0.0);
        inherited + withdraw(case, time, plan, index, most, is_free)
    };
    let at = &mut plan.regions[index];
    at.set_stored(
        region,
        time,
        (at.stored + kept).min(region.storage_max.get(time)),
    );
    kept
}

/// By node: how much more the region could store without any later node paying for it.
fn free_room(program: &Program<'_>, nodes: &[NodePlan], index: usize, region: &Region) -> Vec<f64> {
    let mut rooms = vec![f64::INFINITY; nodes.len()];
    for node in program.tree.nodes().rev() {
        let (id, time) = (node.id().index(), node.stage());
        rooms[id] = match node.is_leaf() && region.terminal_value < 0.0 {
            true => 0.0,
            false => {
                let own = region.storage_max.get(time) - nodes[id].regions[index].stored;
                rooms[id].min(own).max(0.0)
            }
        };
        let carried = 1.0 - region.evaporation.get(time);
        if let Some(parent) = node.parent()
            && region.spill_cost.get(time) > 0.0
            && carried > 0.0
        {
            let parent = parent.id().index();
            rooms[parent] = rooms[parent].min(rooms[id] / carried);
        }
    }
    rooms
}
