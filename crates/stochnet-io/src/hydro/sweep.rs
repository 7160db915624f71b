//! A sweep of demand, as a table and as JSON.

use std::io::{self, Write};

use hydro_plan::{Case, Error, Status, SweepPoint};
use serde_json::{Value, json};
use stochnet_table::TableWriter;

use super::plan_tables::side_name;

fn check_fit(case: &Case, sweep: &[SweepPoint]) -> io::Result<()> {
    let regions = case.regions().len();
    let mut plans = sweep.iter().flat_map(|point| &point.outcome);
    match plans.all(|plan| {
        plan.prices.len() == regions && plan.open_ranges.iter().all(|open| open.region < regions)
    }) {
        true => Ok(()),
        false => Err(crate::mismatch("the sweep is not of this case")),
    }
}

fn status(point: &SweepPoint) -> &'static str {
    match &point.outcome {
        Ok(plan) if plan.status == Status::Optimal => "optimal",
        Ok(_) => "almost_optimal",
        Err(error) if error.is_infeasible() => "infeasible",
        Err(_) => "not_solved",
    }
}

/// Writes one row for each factor and region: `factor`, `status`, the plan's `cost` and expected
/// `deficit`, `region`, its root `price`, and `price_open` as in
/// [`write_plan_regions`](crate::write_plan_regions). A factor whose status is `infeasible` or
/// `not_solved` has no numbers.
///
/// # Errors
///
/// If `out` fails, or `sweep` is not of `case`.
pub fn write_demand_sweep(case: &Case, sweep: &[SweepPoint], out: impl Write) -> io::Result<()> {
    check_fit(case, sweep)?;
    let header = [
        "factor",
        "status",
        "cost",
        "deficit",
        "region",
        "price",
        "price_open",
    ];
    let mut table = TableWriter::new(out, header)?;
    for point in sweep {
        for (index, region) in case.regions().iter().enumerate() {
            table.number(point.factor).text(status(point));
            match &point.outcome {
                Ok(plan) => {
                    let open = plan.open_ranges.iter().find(|open| open.region == index);
                    table.number(plan.cost).number(plan.deficit);
                    table.text(region.name()).number(plan.prices[index]);
                    table.text(side_name(open.map(|open| open.side)))
                }
                Err(_) => table.empty().empty().text(region.name()).empty().empty(),
            }
            .end_row()?;
        }
    }
    table.finish()
}

/// Adds `demand_sweep` to `answer`, unless there is none.
pub(super) fn add_json(answer: &mut Value, case: &Case, sweep: &[SweepPoint]) -> io::Result<()> {
    check_fit(case, sweep)?;
    let name = |region: usize| case.regions()[region].name();
    let row = |point: &SweepPoint| {
        let mut row = json!({
            "factor": point.factor,
            "status": status(point),
            "cost": null,
            "prices": null,
        });
        match &point.outcome {
            Ok(plan) => {
                let prices = plan.prices.iter().enumerate();
                let open = plan.open_ranges.iter();
                row["cost"] = json!(plan.cost);
                row["prices"] = prices.map(|(at, &price)| (name(at), price)).collect();
                row["deficit"] = json!(plan.deficit);
                row["price_open"] = (open.map(|at| (name(at.region), json!(at.side)))).collect();
            }
            Err(Error::Infeasible { violations, .. }) => row["violations"] = json!(violations),
            Err(error) => row["error"] = json!(error.to_string()),
        }
        row
    };
    if !sweep.is_empty() {
        answer["demand_sweep"] = sweep.iter().map(row).collect();
    }
    Ok(())
}
