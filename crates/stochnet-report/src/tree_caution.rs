//! Why a tree's cost should not be taken for the system's, in a sentence.

use hydro_plan::{CostBias, Study, TreeCaution};

use crate::format::percent;

/// The shapes of a study that are named.
const MOST_NAMED: usize = 5;

const REMEDY: &str = "`stochnet policy` needs no tree, and avoids this";

pub(crate) fn plan_remark(caution: &TreeCaution) -> String {
    let (verdict, causes) = (verdict(caution), causes(caution));
    format!("the cost {verdict}, and the prices may be off too: the tree {causes}; {REMEDY}")
}

/// One remark for all the shapes, with the causes of the last, which is usually the largest.
pub(crate) fn study_remark(study: &Study) -> Option<String> {
    let cautions = study.tree_cautions();
    let (shape, caution) = cautions.last()?;
    let shapes = match cautions.len() {
        count if count > 1 && count == study.shapes().len() => "every shape".to_owned(),
        count if count > MOST_NAMED => format!("{count} of the {} shapes", study.shapes().len()),
        _ => {
            let names: Vec<String> = cautions
                .iter()
                .map(|(shape, _)| shape.to_string())
                .collect();
            names.join(", ")
        }
    };
    let (verdict, causes) = (verdict(caution), causes(caution));
    Some(format!(
        "the cost on {shapes} {verdict}, and even a stable price may be off: a tree of {shape} {causes}; {REMEDY}"
    ))
}

fn verdict(caution: &TreeCaution) -> &'static str {
    match caution.bias {
        CostBias::Low => "is likely too low",
        _ => "may be too low or too high",
    }
}

fn causes(caution: &TreeCaution) -> String {
    let mut causes = Vec::new();
    if caution.stops_branching_early {
        causes.push(match caution.last_branching {
            0 => "never branches (so the plan knows every inflow in advance)".to_owned(),
            last => format!(
                "stops branching at stage {last} (where the plan learns every inflow up to stage {})",
                caution.stages.saturating_sub(1)
            ),
        });
    }
    if let Some(kept) = caution
        .variance_kept
        .filter(|_| caution.keeps_little_variance)
    {
        causes.push(format!(
            "keeps only {} of the scenarios' variance",
            percent(kept)
        ));
    }
    if caution.bias != CostBias::Low {
        causes.push("follows a few scenarios that may be drier or wetter than the rest".to_owned());
    }
    match causes.split_last() {
        Some((last, others @ [_, ..])) => format!("{}, and {last}", others.join(", ")),
        _ => causes.concat(),
    }
}
