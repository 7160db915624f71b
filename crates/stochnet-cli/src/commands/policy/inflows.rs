//! The way from a case to a policy's inflows.

use std::path::{Path, PathBuf};

use hydro_plan::policy::InflowModel;
use scenario_tree::{FitOptions, ParModel, Time};
use stochnet_io::{CaseFile, TableOptions};
use stochnet_report::Provenance;

use crate::commands::case_args::{DATING, DEFAULT_STAGES, dated_provenance, input_name};
use crate::commands::inflow_args::{DateArgs, fit, fit_options, parse_month};
use crate::context::Context;
use crate::failure::Failure;
use crate::table_args::input;

/// One lag carries a drought from month to month, and makes no inflow negative.
const DEFAULT_ORDER: usize = 1;

const MONTHS: usize = 12;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Inflows", about = None, long_about = None)]
pub(super) struct InflowArgs {
    /// Stages to plan, stage 0 included [default: the case's, else 12]
    #[arg(long, value_name = "N")]
    stages: Option<usize>,

    /// Month of stage 0; with --openings it only dates the stages [default: the case's, else the history's last]
    #[arg(long, value_name = "MONTH", value_parser = parse_month)]
    start: Option<Time>,

    /// Months before that an inflow depends on, or twelve orders from January; 0 makes stages independent [default: 1]
    #[arg(
        long,
        value_name = "P",
        value_delimiter = ',',
        conflicts_with = "max_order"
    )]
    order: Vec<usize>,

    /// Let the fit choose each month's order, up to this one
    #[arg(long, value_name = "P")]
    max_order: Option<usize>,

    /// Take independent stages from a table with stage, perhaps probability, and an inflow column per region
    #[arg(long, value_name = "TABLE", conflicts_with_all = ["stages", "order", "max_order"])]
    openings: Option<PathBuf>,

    #[command(flatten)]
    dates: DateArgs,
}

/// A policy's inflows, and where they come from.
pub(super) struct Inflows {
    pub(super) model: InflowModel,
    /// `None` for a table of openings.
    pub(super) fitted: Option<ParModel>,
    pub(super) description: String,
    pub(super) provenance: Provenance,
}

impl InflowArgs {
    pub(super) fn has_openings(&self) -> bool {
        self.openings.is_some()
    }

    /// Gives the inflows of the case at `path`.
    pub(super) fn load(
        &self,
        path: &Path,
        file: &CaseFile,
        table: TableOptions,
        context: &Context,
    ) -> Result<Inflows, Failure> {
        let provenance = dated_provenance(self.start, path, file, context).seed(context.seed);
        if let Some(path) = &self.openings {
            context.unused(&DATING, "no history is read");
            let mut model = context.noted(stochnet_io::read_openings(&input(path), &table)?);
            if let Some(start) = provenance.get_start() {
                model = model.to_builder().start(start, MONTHS).build()?;
            }
            let source = format!(
                "independent stages, with the openings in {}",
                input_name(path)
            );
            return Ok(Inflows {
                model,
                fitted: None,
                provenance: provenance.inflows(&source),
                description: source,
            });
        }
        if file.history().is_empty() {
            return Err(Failure::input(
                "the case names no history to fit; add history = [\"FILE.csv\"] to it, or give --openings",
            ));
        }
        let history = self.dates.load(file.history(), table, context)?;
        let unless_given = match self.max_order {
            Some(most) => FitOptions::new().max_order(most),
            None => FitOptions::new().order(DEFAULT_ORDER),
        };
        let fitted = fit(&history, &fit_options(&self.order, unless_given), context)?;
        let start = (provenance.get_start().or(history.last_complete())).ok_or_else(|| {
            Failure::input("no month of the history has every series, so none can be stage 0")
        })?;
        let stages = self.stages.or(file.stages()).unwrap_or(DEFAULT_STAGES);
        let model = InflowModel::autoregression(&fitted, start, stages)?;
        let kind = match model.order() {
            0 => "independent stages".to_owned(),
            order if self.max_order.is_some() || self.order.len() > 1 => {
                format!("periodic autoregression of order up to {order}")
            }
            order => format!("periodic autoregression of order {order}"),
        };
        Ok(Inflows {
            model,
            description: format!(
                "{kind}, from the history of {} to {}",
                history.start(),
                history.end()
            ),
            provenance: provenance.inflow_model(&fitted).start(start),
            fitted: Some(fitted),
        })
    }
}
