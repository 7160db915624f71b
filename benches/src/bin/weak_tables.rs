//! Reruns section 2.4 of D. Reich, *Stochastic Networks: Tractable Approaches for Identifying
//! Strategic Paths* (University of Arizona, 2009), and prints its two tables as Markdown.
//!
//! With the `highs` feature the subproblems are solved as integer programs too, for the column on
//! LP relaxations. `weak_tables --export FILE` runs only the exact method, and writes the networks
//! with its verdicts and times for `benches/peers/weak_edges.py`.

use std::error::Error;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::ops::RangeInclusive;
use std::time::Instant;

use sspp_preprocess::sp_graph::{EdgeList, Network};
use sspp_preprocess::{
    Classification, Counts, Item, Method, Options, RandomDense, Verdict, classify,
};

const NODES: usize = 48;
const NETWORKS_PER_SIZE: u64 = 50;
const REMOVED_SHARES: [f64; 5] = [0.4, 0.3, 0.2, 0.1, 0.0];
const STATISTICS: [&str; 4] = ["mean", "sd", "min", "max"];

/// For each size and statistic: seconds, IPs, and IPs not solved by their LP relaxation.
#[rustfmt::skip]
const TABLE_2_1: [[[f64; 3]; 4]; 5] = [
    [[653.02, 91.82, 0.26], [37.04, 82.6, 1.56], [595.22, 0., 0.], [771.8, 344., 11.]],
    [[877.58, 119.94, 0.02], [41.24, 85.52, 0.14], [776.19, 3., 0.], [1006.56, 332., 1.]],
    [[1135.46, 180.18, 0.16], [53.13, 113.87, 0.65], [1055.67, 3., 0.], [1279.83, 386., 4.]],
    [[1367.76, 157.18, 0.1], [43.46, 98.69, 0.58], [1277.99, 0., 0.], [1468.94, 391., 4.]],
    [[1708.46, 247.96, 0.18], [85.97, 143.15, 0.63], [1600.08, 0., 0.], [1935.57, 523., 4.]],
];

/// For each size and statistic, the first seven columns of [`CLASSES`].
#[rustfmt::skip]
const TABLE_2_2: [[[f64; 7]; 4]; 5] = [
    [[67.28, 582.78, 26.94, 0.72, 63.94, 1.68, 0.94], [52.25, 83.26, 35.31, 0.97, 50.18, 0.71, 2.32],
     [2., 328., 0., 0., 0., 1., 0.], [226., 675., 130., 3., 221., 3., 13.]],
    [[92.52, 667.32, 30.16, 0.84, 88.72, 1.9, 1.06], [54.98, 85.97, 34.55, 0.93, 53.29, 0.65, 2.52],
     [4., 454., 0., 0., 3., 1., 0.], [212., 786., 134., 3., 205., 3., 15.]],
    [[128.72, 719.94, 54.34, 0.92, 123.56, 1.96, 2.28], [68.62, 114.26, 53.87, 0.9, 66.33, 0.78, 4.24],
     [4., 515., 0., 0., 3., 1., 0.], [282., 899., 218., 4., 278., 4., 20.]],
    [[119.5, 856.06, 40.44, 0.9, 115.22, 1.86, 1.52], [68.46, 99.04, 37.66, 0.86, 66.82, 0.86, 2.26],
     [1., 622., 0., 0., 0., 1., 0.], [299., 1015., 140., 3., 290., 4., 10.]],
    [[178.3, 876.9, 72.8, 1.2, 171.36, 1.94, 3.8], [91.66, 144.15, 61.33, 1.11, 87.94, 0.79, 5.13],
     [1., 599., 0., 0., 0., 1., 0.], [359., 1127., 216., 4., 341., 4., 22.]],
];

type Range = RangeInclusive<f64>;
type Fallible<T> = Result<T, Box<dyn Error>>;

/// A heading, and each network's figure under it.
struct Column(&'static str, fn(&Trial) -> Option<f64>);

const TIMES: [Column; 4] = [
    Column("Algorithm 2.1: ms (published: s)", |trial| {
        Some(1e3 * trial.sspp.seconds)
    }),
    Column("IPs", |trial| Some(trial.counts.subproblems as f64)),
    Column("not solved by the LP", |trial| {
        Some(trial.fractional? as f64)
    }),
    Column("exact: ms", |trial| Some(1e3 * trial.exact.seconds)),
];

const CLASSES: [Column; 9] = [
    Column("left", |trial| {
        Some(trial.sspp.answer.reduced().graph().edge_count() as f64)
    }),
    Column("removed, no IP", |trial| {
        Some(trial.counts.removed_without_subproblem as f64)
    }),
    Column("removed by IP", |trial| {
        Some(trial.counts.removed_by_subproblem as f64)
    }),
    Column("weak, no IP", |trial| {
        Some(trial.counts.weak_without_subproblem as f64)
    }),
    Column("weak by IP", |trial| {
        Some(trial.counts.weak_by_subproblem as f64)
    }),
    Column("on the upper path", |trial| {
        Some(trial.counts.on_upper_path as f64)
    }),
    Column("not classified", |trial| {
        Some(trial.counts.unclassified as f64)
    }),
    Column("exact: weak", |trial| {
        Some(trial.exact.answer.weak().count() as f64)
    }),
    Column("exact: undecided", |trial| {
        Some(trial.exact.answer.undecided().count() as f64)
    }),
];

struct Run {
    answer: Classification,
    seconds: f64,
}

impl Run {
    fn new(network: &Network<Range>, options: &Options) -> Fallible<Self> {
        let start = Instant::now();
        let answer = classify(network, Clone::clone, options)?;
        Ok(Self {
            seconds: start.elapsed().as_secs_f64(),
            answer,
        })
    }
}

struct Trial {
    exact: Run,
    sspp: Run,
    counts: Counts,
    fractional: Option<usize>,
}

impl Trial {
    fn new(list: &EdgeList<Range>) -> Fallible<Self> {
        let network = list.to_network(Clone::clone)?;
        let options = Options::new().method(Method::Sspp);
        let (exact, sspp) = (
            Run::new(&network, &Options::new())?,
            Run::new(&network, &options)?,
        );
        let agrees = |(item, truth): (Item<usize>, Item<usize>)| {
            item.is_kept() == truth.is_kept() || item.verdict() == Verdict::Undecided
        };
        if !sspp.answer.items().zip(exact.answer.items()).all(agrees) {
            return Err("Algorithm 2.1 contradicts the exact method".into());
        }
        let counts = *sspp.answer.counts().ok_or("no counts")?;
        #[cfg(not(feature = "highs"))]
        let fractional = None;
        #[cfg(feature = "highs")]
        let fractional = {
            let highs = Run::new(&network, &options.solver(sspp_preprocess::Solver::Highs))?.answer;
            if highs.verdicts() != sspp.answer.verdicts() {
                return Err("the two subproblem solvers disagree".into());
            }
            highs
                .counts()
                .and_then(|counts| counts.fractional_relaxations)
        };
        Ok(Self {
            exact,
            sspp,
            counts,
            fractional,
        })
    }
}

fn networks(size: usize) -> impl Iterator<Item = Fallible<EdgeList<Range>>> {
    let generator = RandomDense::new(NODES).removed_share(REMOVED_SHARES[size]);
    let first_seed = 1 + size as u64 * NETWORKS_PER_SIZE;
    (first_seed..first_seed + NETWORKS_PER_SIZE)
        .map(move |seed| Ok(generator.clone().seed(seed).generate()?))
}

fn statistics(values: &[f64]) -> [f64; 4] {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let variance = values
        .iter()
        .map(|value| (value - mean).powi(2))
        .sum::<f64>()
        / (count - 1.0);
    let [min, max] = [f64::min, f64::max].map(|pick| values.iter().copied().fold(values[0], pick));
    [mean, variance.sqrt(), min, max]
}

fn print_table<const N: usize>(
    title: &str,
    columns: &[Column],
    sizes: &[Vec<Trial>],
    published: &[[[f64; N]; 4]; 5],
) {
    let headings: Vec<_> = columns.iter().map(|column| column.0).collect();
    println!("{title}, with the published figures in parentheses\n");
    println!(
        "| edges | | {} |\n|--:|---|{}",
        headings.join(" | "),
        "--:|".repeat(columns.len())
    );
    for (trials, published) in sizes.iter().zip(published) {
        for (row, name) in STATISTICS.into_iter().enumerate() {
            print!("| {} | {name} |", trials[0].exact.answer.verdicts().len());
            for (index, Column(_, figure)) in columns.iter().enumerate() {
                match trials.iter().map(figure).collect::<Option<Vec<_>>>() {
                    Some(values) => {
                        print!(" {}", (100.0 * statistics(&values)[row]).round() / 100.0)
                    }
                    None => print!(" -"),
                }
                match published[row].get(index) {
                    Some(figure) => print!(" ({figure}) |"),
                    None => print!(" |"),
                }
            }
            println!();
        }
    }
    println!();
}

fn export(path: &str) -> Fallible<()> {
    let mut out = BufWriter::new(File::create(path)?);
    writeln!(out, "network,seconds,from,to,low,high,weak")?;
    for (number, list) in (0..REMOVED_SHARES.len()).flat_map(networks).enumerate() {
        let list = list?;
        let Run { answer, seconds } = Run::new(&list.to_network(Clone::clone)?, &Options::new())?;
        if answer.undecided().count() > 0 {
            return Err("an edge is undecided".into());
        }
        for (edge, item) in list.edges.iter().zip(answer.items()) {
            let (low, high, weak) = (edge.cost.start(), edge.cost.end(), u8::from(item.is_kept()));
            writeln!(
                out,
                "{number},{seconds},{},{},{low},{high},{weak}",
                edge.from, edge.to
            )?;
        }
    }
    Ok(out.flush()?)
}

fn main() -> Fallible<()> {
    match std::env::args().skip(1).collect::<Vec<_>>().as_slice() {
        [] => {}
        [option, path] if option == "--export" => return export(path),
        _ => return Err("usage: weak_tables [--export FILE]".into()),
    }
    let trials = |size| networks(size).map(|list| Trial::new(&list?)).collect();
    let sizes = (0..REMOVED_SHARES.len())
        .map(trials)
        .collect::<Fallible<Vec<_>>>()?;
    print_table("Table 2.1", &TIMES, &sizes, &TABLE_2_1);
    print_table("Table 2.2", &CLASSES, &sizes, &TABLE_2_2);
    Ok(())
}
