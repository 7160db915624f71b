//! Report pages: a history against its simulation, and a tree over its scenarios.

use std::io::{self, Write};
use std::ops::Range;

use scenario_tree::{
    BuiltTree, History, Node, NodeValues, ParModel, ScenarioTree, Scenarios, Time,
};

use crate::format::{number, percent};
use crate::html::{Cell, MONTHS, Page, Pen, Plot};
use crate::mismatch;
use crate::spread::Spread;

/// The series that get plots.
const MOST_SERIES: usize = 12;

/// The stages that get a row of a table, or a place in a plot.
const MOST_STAGES: usize = 600;

/// The points of a tree or a history that one plot draws.
const MOST_POINTS: usize = 15_000;

/// The observed years that are shown before the start.
const YEARS_BEFORE: usize = 3;

/// Writes an HTML page that compares a model's history with `scenarios` simulated from `start`.
///
/// # Errors
///
/// If `out` fails, the scenarios have other series than the model, or `start` is outside the
/// history.
pub fn write_inflow_report(
    model: &ParModel,
    scenarios: &Scenarios,
    start: Time,
    out: impl Write,
) -> io::Result<()> {
    let history = model.history();
    let start_step = history
        .step(start)
        .filter(|_| scenarios.series() == history.series());
    let run = Simulation {
        history,
        scenarios,
        start: start_step.ok_or_else(|| mismatch("the scenarios do not continue this history"))?,
    };
    let mut page = Page::new("Inflows: history and simulation");
    page.facts([
        (
            "Years",
            format!("{} to {}", history.start().year(), history.end().year()),
        ),
        (
            "Model",
            format!(
                "PAR(p) in {}",
                if model.in_logs() { "logs" } else { "levels" }
            ),
        ),
        ("Scenarios", number(scenarios.count() as f64)),
        (
            "Stages",
            format!("{} from {start}", scenarios.stage_count()),
        ),
    ]);
    page.notes(model.warnings());
    let shown = shown_series(&mut page, history.series());
    let plots = |plot: fn(&Simulation<'_>, usize) -> Plot| -> Vec<Plot> {
        shown.clone().map(|series| plot(&run, series)).collect()
    };

    page.heading("From the start on")
        .plots(&plots(|run, series| run.continuation(series)));
    if scenarios.stage_count() > 1 {
        page.heading("Through the year")
            .text("All observed years, against the last simulated one. Close to the start the two differ, because the scenarios remember how wet or dry it was.")
            .plots(&plots(|run, series| run.seasonal_cycle(series)));
    }
    page.heading("The whole history")
        .plots(&plots(|run, series| run.whole_history(series)));
    for series in &model.series()[shown] {
        let rows = series.seasons().iter().take(MOST_STAGES).map(|season| {
            let phi: Vec<String> = season.phi().iter().map(|phi| format!("{phi:.3}")).collect();
            vec![
                Cell::text(season_name(history, season.season())),
                Cell::Figure(season.observations().to_string()),
                Cell::number(season.mean()),
                Cell::number(season.sd()),
                Cell::number(season.residual_variance().sqrt()),
                Cell::text(phi.join(", ")),
            ]
        });
        let scale = if model.in_logs() { ", in logs" } else { "" };
        page.heading(&format!("Model of {}{scale}", series.name()))
            .table(
                &[
                    "Season",
                    "Years",
                    "Mean",
                    "SD",
                    "Noise SD",
                    "Coefficients, lag 1 first",
                ],
                rows,
            );
    }
    page.write(out)
}

struct Simulation<'a> {
    history: &'a History,
    scenarios: &'a Scenarios,
    /// The history's step at stage 0.
    start: usize,
}

impl Simulation<'_> {
    fn observed(&self, series: usize, step: usize) -> f64 {
        self.history
            .values(series)
            .get(step)
            .copied()
            .flatten()
            .unwrap_or(f64::NAN)
    }

    fn continuation(&self, series: usize) -> Plot {
        let mut plot = Plot::new(&self.history.series()[series], "stage", "");
        let spreads = fan(self.scenarios, series);
        draw_fan(&mut plot, &spreads, Pen::color(0));
        plot.line(
            Pen::color(0).label("simulated mean"),
            spreads.iter().map(Spread::mean),
        );
        let first = self
            .start
            .saturating_sub(YEARS_BEFORE * self.history.period());
        let steps = first..self.start + spreads.len();
        let observed =
            steps.map(|step| [step as f64 - self.start as f64, self.observed(series, step)]);
        plot.line(Pen::color(1).width(1.5).label("observed"), observed);
        plot
    }

    fn seasonal_cycle(&self, series: usize) -> Plot {
        let (history, period) = (self.history, self.history.period());
        let stages = self.scenarios.stage_count();
        // A season that no stage falls in gets a stage past the end, which has no values.
        let mut last_stages = vec![stages; period];
        for stage in stages.saturating_sub(period).max(1)..stages {
            last_stages[history.time(self.start + stage).season() - 1] = stage;
        }
        let observed =
            Spread::by_stage((1..=period).map(|season| history.marginal(season, series)));
        let simulated = Spread::by_stage(
            last_stages
                .iter()
                .map(|&stage| self.scenarios.marginal(stage, series)),
        );
        let mut plot = Plot::new(&history.series()[series], "", "");
        plot.band(
            Pen::color(0).label("simulated, 5% to 95%"),
            simulated.iter().map(Spread::outer),
        )
        .line(
            Pen::color(0).label("simulated mean"),
            simulated.iter().map(Spread::mean),
        )
        .whiskers(
            Pen::color(1).width(1.5).label("observed, 5% to 95%"),
            observed.iter().map(Spread::outer),
        )
        .dots(
            Pen::color(1).label("observed mean"),
            observed.iter().map(Spread::mean),
        )
        .x_names((1..=period).map(|season| season_name(history, season)));
        plot
    }

    fn whole_history(&self, series: usize) -> Plot {
        let history = self.history;
        let point = |step: usize| {
            let time = history.time(step);
            let year = time.year() as f64 + (time.season() - 1) as f64 / history.period() as f64;
            [year, self.observed(series, step)]
        };
        let stride = history.step_count().div_ceil(MOST_POINTS).max(1);
        let mut plot = Plot::new(&history.series()[series], "year", "");
        plot.line(
            Pen::color(1).width(0.75),
            (0..history.step_count()).step_by(stride).map(point),
        )
        .whole_x();
        plot
    }
}

/// Writes an HTML page that draws `built` over the fan of the `scenarios` that it was built from.
///
/// # Errors
///
/// If `out` fails, or the tree has other series or stages than the scenarios.
pub fn write_tree_report(
    scenarios: &Scenarios,
    built: &BuiltTree,
    out: impl Write,
) -> io::Result<()> {
    let tree = built.tree();
    if tree.series() != scenarios.series() || tree.stage_count() != scenarios.stage_count() {
        return Err(mismatch("the tree is not of these scenarios"));
    }
    let counts: Vec<String> = built.counts().iter().map(usize::to_string).collect();
    let mut page = Page::new(&format!("Scenario tree {}", counts.join("-")));
    page.facts([
        ("Stages", number(tree.stage_count() as f64)),
        ("Nodes", number(tree.node_count() as f64)),
        ("Scenarios", number(scenarios.count() as f64)),
        ("Distance", number(built.distance())),
        ("Variance kept", percent(built.variance_kept())),
    ]);
    let shown = shown_series(&mut page, tree.series());

    let (branches, are_all) = branches(tree);
    page.heading("The tree over the scenarios")
        .text("A wider line is a more likely branch.");
    if !are_all {
        page.text(&format!(
            "The {} most likely branches are drawn.",
            branches.len()
        ));
    }
    let plots: Vec<Plot> = shown
        .clone()
        .map(|series| tree_plot(tree, &fan(scenarios, series), &branches, series))
        .collect();
    page.plots(&plots);

    let mut header = ["Stage", "Nodes", "Least likely", "Most likely"]
        .map(String::from)
        .to_vec();
    header.extend(
        tree.series()[shown.clone()]
            .iter()
            .map(|name| format!("{name} kept")),
    );
    let rows = (0..tree.stage_count().min(MOST_STAGES)).map(|stage| {
        let probabilities = tree.stage(stage).map(Node::probability);
        let mut row = vec![
            Cell::Figure(stage.to_string()),
            Cell::number(probabilities.len() as f64),
            Cell::number(probabilities.clone().fold(1.0, f64::min)),
            Cell::number(probabilities.fold(0.0, f64::max)),
        ];
        row.extend(shown.clone().map(|series| {
            let whole = scenarios.marginal(stage, series).variance();
            let kept = tree
                .marginal(stage, |node| node.values()[series])
                .variance();
            Cell::Figure(if whole > 0.0 {
                percent(kept / whole)
            } else {
                String::new()
            })
        }));
        row
    });
    let meaning = match built.values() {
        NodeValues::Mean => {
            "The tree has the scenarios' mean at every stage, and keeps these shares of their variance."
        }
        _ => {
            "Nodes hold the values of real scenarios, so a stage's mean may differ from the scenarios'. \
             The shares are the tree's own variance over theirs, and can pass 100%. \"Variance kept\" \
             above counts only what brings the tree nearer to each scenario."
        }
    };
    page.heading("By stage").text(meaning).table(&header, rows);
    page.write(out)
}

/// The most likely unbranched runs of nodes, each with the parent that it leaves, and whether
/// those are all.
fn branches(tree: &ScenarioTree) -> (Vec<Vec<Node<'_>>>, bool) {
    let starts_branch = |node: &Node<'_>| {
        node.parent()
            .is_none_or(|parent| parent.children().len() > 1)
    };
    let mut starts: Vec<Node<'_>> = tree.nodes().filter(starts_branch).collect();
    starts.sort_by(|left, right| right.probability().total_cmp(&left.probability()));
    let (mut branches, mut points) = (Vec::new(), 0);
    for start in starts {
        if points > MOST_POINTS {
            return (branches, false);
        }
        let run = std::iter::successors(Some(start), |node| {
            node.children().next().filter(|child| !starts_branch(child))
        });
        let nodes = start.parent().into_iter().chain(run);
        let branch: Vec<_> = nodes
            .take_while(|node| node.stage() < MOST_STAGES)
            .collect();
        points += branch.len();
        branches.push(branch);
    }
    (branches, true)
}

fn tree_plot(
    tree: &ScenarioTree,
    fan: &[Spread],
    branches: &[Vec<Node<'_>>],
    series: usize,
) -> Plot {
    let mut plot = Plot::new(&tree.series()[series], "stage", "");
    draw_fan(&mut plot, fan, Pen::color(4));
    // Ink in proportion to the root of the probability keeps both a large and a small tree legible.
    for branch in branches {
        let ink = branch.last().map_or(0.0, |node| node.probability().sqrt());
        let pen = Pen::color(0)
            .width(0.5 + 3.0 * ink)
            .opacity((4.0 * ink).clamp(0.08, 0.9));
        plot.line(
            pen.label("tree"),
            branch
                .iter()
                .map(|node| [node.stage() as f64, node.values()[series]]),
        );
    }
    plot
}

/// The spread of one series at each stage that is drawn.
fn fan(scenarios: &Scenarios, series: usize) -> Vec<Spread> {
    let stages = 0..scenarios.stage_count().min(MOST_STAGES);
    Spread::by_stage(stages.map(|stage| scenarios.marginal(stage, series)))
}

fn draw_fan(plot: &mut Plot, spreads: &[Spread], pen: Pen) {
    plot.band(
        pen.clone().label("scenarios, 5% to 95%"),
        spreads.iter().map(Spread::outer),
    )
    .band(
        pen.opacity(0.35).label("25% to 75%"),
        spreads.iter().map(Spread::inner),
    )
    .whole_x();
}

/// The series to plot. Says so on the page if some are left out.
fn shown_series(page: &mut Page, names: &[String]) -> Range<usize> {
    if names.len() > MOST_SERIES {
        page.text(&format!(
            "The first {MOST_SERIES} of {} series are shown.",
            names.len()
        ));
    }
    0..names.len().min(MOST_SERIES)
}

fn season_name(history: &History, season: usize) -> String {
    match history.period() {
        12 => MONTHS[season - 1].to_owned(),
        _ => season.to_string(),
    }
}
