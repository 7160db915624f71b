//! Inflow models, simulations and trees as JSON.

use std::io::{self, Write};

use scenario_tree::{Batches, BuiltTree, Method, ParModel, SeriesModel, Shape, Time};
use serde_json::{Value, json};

use crate::json::write_line;

/// Writes the object of `stochnet inflows fit --json`: each of the `series`, with the mean, the
/// standard deviation and the coefficients of its `months`.
///
/// # Errors
///
/// If `out` fails.
pub fn write_model_json(model: &ParModel, out: impl Write) -> io::Result<()> {
    let answer = json!({
        "series": model.series().iter().map(series_json).collect::<Value>(),
        "log": model.in_logs(),
        "first": model.history().start().to_string(),
        "last": model.history().end().to_string(),
    });
    write_line(&answer, out)
}

fn series_json(series: &SeriesModel) -> Value {
    let months = series.seasons().iter().map(|month| {
        json!({
            "month": month.season(),
            "mean": month.mean(),
            "sd": month.sd(),
            "phi": month.phi(),
            "residual_variance": month.residual_variance(),
            "observations": month.observations(),
        })
    });
    json!({
        "name": series.name(),
        "months": months.collect::<Value>(),
        "growth": series.growth(),
        "explosive": series.is_explosive(),
    })
}

/// Writes the object of `stochnet inflows simulate --json`: the `count` of the scenarios that
/// `batches` has drawn from `model`, and each of the `series` with its `mean` by stage from `start`.
///
/// # Errors
///
/// If `out` fails.
pub fn write_simulation_json(
    model: &ParModel,
    batches: &Batches<'_>,
    start: Time,
    out: impl Write,
) -> io::Result<()> {
    let means = (0..).map(|stage| batches.stage_mean(stage));
    let means: Vec<Vec<f64>> = means.take_while(|means| !means.is_empty()).collect();
    let series = model.series().iter().enumerate().map(|(index, series)| {
        let mean: Value = means
            .iter()
            .map(|means| means.get(index).copied())
            .collect();
        json!({ "name": series.name(), "mean": mean })
    });
    let answer = json!({
        "count": batches.drawn(),
        "stages": means.len(),
        "start": start.to_string(),
        "series": series.collect::<Value>(),
    });
    write_line(&answer, out)
}

/// Writes the object of `stochnet tree --json`: the `shape` that was asked for, the `counts`
/// reached, the tree's size, and its `distance` from the scenarios.
///
/// # Errors
///
/// If `out` fails.
pub fn write_tree_json(
    built: &BuiltTree,
    shape: &Shape,
    method: Method,
    out: impl Write,
) -> io::Result<()> {
    let tree = built.tree();
    let answer = json!({
        "shape": shape.counts(),
        "counts": built.counts(),
        "nodes": tree.node_count(),
        "leaves": tree.leaves().len(),
        "stages": tree.stage_count(),
        "scenarios": built.scenario_leaves().len(),
        "series": tree.series(),
        "method": method.to_string(),
        "values": built.values().to_string(),
        "distance": built.distance(),
        "variance_kept": built.variance_kept(),
    });
    write_line(&answer, out)
}
