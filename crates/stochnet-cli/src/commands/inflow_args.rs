//! The options of every command that fits a history or builds a tree.

use std::path::Path;

use clap::{Args, ValueEnum};
use scenario_tree::{
    BuiltTree, Error, FitOptions, History, Method, NodeValues, Noise, ParModel, Scenarios, Shape,
    SimulateOptions, Time, TreeOptions,
};
use stochnet_io::{DateOrder, HistoryOptions, RowYear, StudyInputs, TableOptions};

use crate::context::{Context, printable};
use crate::failure::Failure;
use crate::memory;
use crate::progress::with_bar;
use crate::table_args::input;

/// How to read the dates of a history. Flatten it next to `TableArgs`.
#[derive(Debug, Args)]
#[command(next_help_heading = "Reading dates", about = None, long_about = None)]
pub(crate) struct DateArgs {
    /// Order of day, month and year, for dates such as 03/04/2013 [default: as the others show]
    #[arg(long, value_name = "ORDER")]
    date_order: Option<OrderArg>,

    /// Read two-digit years as YEAR to YEAR + 99
    #[arg(long, value_name = "YEAR", value_parser = clap::value_parser!(i32).range(0..=9999))]
    earliest_year: Option<i32>,

    /// For rows of twelve months such as Oct to Sep: whether they start or end in their year
    #[arg(long, value_name = "MEANING")]
    row_year: Option<RowYearArg>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum OrderArg {
    Dmy,
    Mdy,
    Ymd,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum RowYearArg {
    Start,
    End,
    Calendar,
}

impl DateArgs {
    pub(crate) fn options(&self, table: TableOptions) -> HistoryOptions {
        let mut options = HistoryOptions::new().table(table);
        if let Some(order) = self.date_order {
            options = options.date_order(match order {
                OrderArg::Dmy => DateOrder::DayMonthYear,
                OrderArg::Mdy => DateOrder::MonthDayYear,
                OrderArg::Ymd => DateOrder::YearMonthDay,
            });
        }
        if let Some(year) = self.earliest_year {
            options = options.earliest_year(year);
        }
        if let Some(meaning) = self.row_year {
            options = options.row_year(match meaning {
                RowYearArg::Start => RowYear::Start,
                RowYearArg::End => RowYear::End,
                RowYearArg::Calendar => RowYear::Calendar,
            });
        }
        options
    }

    /// Reads the history in `paths`, and shows its notes.
    pub(crate) fn load(
        &self,
        paths: &[impl AsRef<Path>],
        table: TableOptions,
        context: &Context,
    ) -> Result<History, Failure> {
        let inputs: Vec<_> = paths.iter().map(|path| input(path.as_ref())).collect();
        Ok(context.noted(stochnet_io::read_history(&inputs, &self.options(table))?))
    }
}

/// How to fit a PAR(p) model.
#[derive(Debug, Args)]
#[command(next_help_heading = "Fitting the history", about = None, long_about = None)]
pub(crate) struct FitArgs {
    /// Fit the logarithms of the values
    #[arg(long)]
    log: bool,

    /// Order of every month, or twelve orders from January, such as 1,1,2,1,1,3,2,1,1,3,1,1
    #[arg(
        long,
        value_name = "P",
        value_delimiter = ',',
        conflicts_with = "max_order"
    )]
    order: Vec<usize>,

    /// Choose each month's order up to this one
    #[arg(long, value_name = "P", default_value_t = FitOptions::DEFAULT_MAX_ORDER)]
    max_order: usize,
}

impl FitArgs {
    pub(crate) fn options(&self) -> FitOptions {
        let options = FitOptions::new().logs(self.log);
        fit_options(&self.order, options.max_order(self.max_order))
    }

    /// Fits `history`, and shows the warnings.
    pub(crate) fn fit(&self, history: &History, context: &Context) -> Result<ParModel, Failure> {
        fit(history, &self.options(), context)
    }
}

/// `options` with the orders of `--order`, if there are any.
pub(crate) fn fit_options(orders: &[usize], options: FitOptions) -> FitOptions {
    match *orders {
        [] => options,
        [order] => options.order(order),
        _ => options.orders(orders),
    }
}

/// Fits `history`, and shows the warnings.
pub(crate) fn fit(
    history: &History,
    options: &FitOptions,
    context: &Context,
) -> Result<ParModel, Failure> {
    let model = scenario_tree::fit(history, options)?;
    for warning in model.warnings() {
        context.note(printable(&warning.to_string()));
    }
    Ok(model)
}

/// The distribution of the simulated noise.
#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub(crate) enum NoiseArg {
    /// Values are never negative, and keep the history's mean and variance
    #[default]
    Lognormal,
    /// For series that may be negative; with --log, the plain exponential of the model
    Normal,
}

impl From<NoiseArg> for Noise {
    fn from(noise: NoiseArg) -> Self {
        match noise {
            NoiseArg::Lognormal => Self::Lognormal,
            NoiseArg::Normal => Self::Normal,
        }
    }
}

/// Simulates with a progress bar and the command's seed.
pub(crate) fn simulate(
    model: &ParModel,
    options: SimulateOptions,
    context: &Context,
) -> Result<Scenarios, Failure> {
    let options = options.seed(context.seed);
    memory::require(
        options.peak_bytes(model),
        "the scenarios",
        "give a lower --count",
    )?;
    Ok(with_bar("Simulating", |bar| {
        scenario_tree::simulate(model, &options.progress(|at| bar.update(at)))
    })?)
}

/// Reads the month of an option such as `--start`.
pub(crate) fn parse_month(text: &str) -> Result<Time, &'static str> {
    stochnet_io::parse_month(text).ok_or("expected a month, such as 2013-01")
}

/// How to cluster scenarios into a tree.
#[derive(Debug, Args)]
#[command(next_help_heading = "Building the tree", about = None, long_about = None)]
pub(crate) struct ClusterArgs {
    /// How to split each node's scenarios
    #[arg(long, value_name = "METHOD", default_value = "kmeans")]
    method: MethodArg,

    /// What a node takes as its values
    #[arg(long, value_name = "KIND", default_value = "mean")]
    values: ValuesArg,

    /// Weight of each stage relative to the one before, above 0 and at most 1
    #[arg(long, value_name = "D", default_value_t = TreeOptions::DEFAULT_DECAY, allow_negative_numbers = true)]
    decay: f64,

    /// Give each stage exactly the shape's number of nodes, instead of rounding at each node
    #[arg(long)]
    exact: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum MethodArg {
    /// Least squared distance to the groups' means
    Kmeans,
    /// Least distance to a chosen scenario (PAM and CLARA); slower
    Kmedoids,
    /// Merge the closest groups, from single scenarios up; the same tree from every seed
    Ward,
    /// Lloyd's algorithm from the kmeans crate
    #[cfg(feature = "kmeans")]
    KmeansCrate,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum ValuesArg {
    /// The mean of its scenarios, which keeps each stage's mean
    Mean,
    /// Those of the scenario nearest to that mean, which keeps real droughts
    Representative,
}

impl ClusterArgs {
    pub(crate) fn method(&self) -> Method {
        match self.method {
            MethodArg::Kmeans => Method::KMeans,
            MethodArg::Kmedoids => Method::KMedoids,
            MethodArg::Ward => Method::Ward,
            #[cfg(feature = "kmeans")]
            MethodArg::KmeansCrate => Method::KMeansCrate,
        }
    }

    fn values(&self) -> NodeValues {
        match self.values {
            ValuesArg::Mean => NodeValues::Mean,
            ValuesArg::Representative => NodeValues::Representative,
        }
    }

    /// The trees of each shape that a study needs: one, if every seed would give the same.
    pub(crate) fn repeats(&self, asked: usize, context: &Context) -> usize {
        if self.method().uses_seed() || asked <= 1 {
            return asked;
        }
        context.note(format_args!(
            "each shape gets one tree instead of {asked}, since --method {} gives the same tree from every seed", self.method()
        ));
        1
    }

    /// Adds every setting that changes the trees, by the names of the command line.
    pub(crate) fn recorded_in(&self, inputs: StudyInputs) -> StudyInputs {
        // Folders of format 1 have means, and no such setting.
        let inputs = match self.values() {
            NodeValues::Mean => inputs,
            values => inputs.setting("values", values),
        };
        inputs
            .setting("method", self.method())
            .setting("decay", self.decay)
            .setting("exact", self.exact)
    }

    /// How the trees are built, for a page.
    pub(crate) fn description(&self) -> String {
        let exact = if self.exact { ", exact counts" } else { "" };
        let (method, decay) = (self.method(), self.decay);
        let seedless = if method.uses_seed() {
            ""
        } else {
            " (the same tree from every seed)"
        };
        let values = match self.values() {
            NodeValues::Mean => String::new(),
            values => format!(", {values} values"),
        };
        format!("method {method}{seedless}, decay {decay}{exact}{values}")
    }

    /// The options, with no seed yet.
    pub(crate) fn options(&self) -> TreeOptions {
        TreeOptions::new()
            .method(self.method())
            .values(self.values())
            .decay(self.decay)
            .exact_counts(self.exact)
    }

    /// Builds one tree with a progress bar and the command's seed.
    pub(crate) fn build(
        &self,
        scenarios: &Scenarios,
        shape: &Shape,
        context: &Context,
    ) -> Result<BuiltTree, Failure> {
        if shape.leaves() == 1 {
            context.unused(&["method", "exact"], "the tree does not branch");
        }
        let options = self.options().seed(context.seed);
        let (stages, series) = (scenarios.stage_count(), scenarios.series().len());
        let needed = options.peak_bytes(scenarios.count(), stages, series, shape);
        memory::require(needed, "building the tree", "use fewer scenarios")?;
        Ok(with_bar("Clustering", |bar| {
            scenario_tree::build_tree(scenarios, shape, &options.progress(|at| bar.update(at)))
        })?)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let advice = match error {
            Error::NoLogarithm { .. } => ", without --log",
            Error::NegativeHistory { .. } => {
                "; write NA if that marks a gap, or simulate with --noise normal"
            }
            Error::HistoryTooShort { order: 1.., .. } => "; give a lower --order",
            Error::TooFewScenarios { .. } => "; ask for fewer, or leave out --exact",
            _ => "",
        };
        let message = format!("{}{advice}", printable(&error.to_string()));
        match error {
            Error::Cancelled | Error::Clustering { .. } => Self::Other(message),
            _ => Self::Input(message),
        }
    }
}
