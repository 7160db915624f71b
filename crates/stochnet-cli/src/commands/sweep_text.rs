//! The table of `stochnet plan --demand-sweep`, for a person.

use std::io::{self, Write};

use hydro_plan::{Case, SweepPoint};

use super::case_args::{figures, print_columns};
use crate::context::printable;

pub(super) fn write(case: &Case, sweep: &[SweepPoint], out: &mut dyn Write) -> io::Result<()> {
    let plans: Vec<_> = sweep.iter().flat_map(|point| &point.outcome).collect();
    let cost = figures(plans.iter().map(|plan| plan.cost), 8);
    let energy = figures(plans.iter().map(|plan| plan.deficit), 5);
    let money = figures(plans.iter().flat_map(|plan| plan.prices.clone()), 6);

    let has_deficit = plans.iter().any(|plan| plan.deficit > 0.0);
    let mut header = vec!["Factor".to_owned(), "Expected cost".to_owned()];
    header.extend(has_deficit.then(|| "Expected deficit".to_owned()));
    header.extend((case.regions().iter()).map(|region| printable(region.name()).into_owned()));
    let mut rows = vec![header];
    for point in sweep {
        let mut row = vec![point.factor.to_string()];
        match &point.outcome {
            Ok(plan) => {
                row.push(cost.text(plan.cost));
                row.extend(has_deficit.then(|| energy.text(plan.deficit)));
                row.extend(plan.prices.iter().map(|&price| money.text(price)));
            }
            Err(error) if error.is_infeasible() => row.push("infeasible".into()),
            Err(_) => row.push("not solved".into()),
        }
        row.resize(rows[0].len(), "-".into());
        rows.push(row);
    }
    writeln!(
        out,
        "With all demand multiplied by a factor, and each region's price at stage 0:"
    )?;
    print_columns(&rows, out)
}
