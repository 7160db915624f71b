//! `stochnet generate`.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::Subcommand;
use sp_graph::limits::MAX_EDGES;
use sp_graph::{Edge, RandomSeriesParallel};
use sspp_preprocess::{RandomDense, RandomLayered};
use stochnet_io::{write_edge_table, write_generated_json};

use crate::context::{Context, counted};
use crate::failure::Failure;
use crate::files::is_standard_stream;
use crate::memory;

/// Write a random network as an edge table
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:
  stochnet generate dense --nodes 48 --seed 7 -o dense.csv")]
pub(crate) struct Args {
    #[command(subcommand)]
    kind: Kind,

    /// Where to write the table [default: standard output]
    #[arg(short, long, global = true, value_name = "TABLE")]
    output: Option<PathBuf>,
}

#[derive(Debug, Subcommand)]
enum Kind {
    /// Edges joined at random in series and in parallel, with small whole costs or ranges
    #[command(after_help = "Example:
  stochnet generate series-parallel --edges 100 --fixed-share 0.25 -o network.csv")]
    SeriesParallel {
        /// Number of edges
        #[arg(long, value_name = "N", default_value_t = 100)]
        edges: usize,

        /// Chance that two parts are joined in series and not in parallel
        #[arg(
            long,
            value_name = "SHARE",
            default_value_t = 0.5,
            allow_negative_numbers = true
        )]
        series_share: f64,

        /// Chance that an edge has a fixed cost
        #[arg(
            long,
            value_name = "SHARE",
            default_value_t = 0.5,
            allow_negative_numbers = true
        )]
        fixed_share: f64,
    },
    /// An edge from each node to every later one, less a share; ranges lie between 0 and N
    #[command(after_help = "Example:
  stochnet generate dense --nodes 48 --removed-share 0.4 -o dense.csv")]
    Dense {
        /// Number of nodes
        #[arg(long, value_name = "N", default_value_t = 48)]
        nodes: usize,

        /// Share of the edges to remove at random, keeping every node on a path
        #[arg(
            long,
            value_name = "SHARE",
            default_value_t = 0.0,
            allow_negative_numbers = true
        )]
        removed_share: f64,
    },
    /// Layers of nodes, each linked to all of the next; ranges lie between 0.1 and 38
    #[command(after_help = "Example:
  stochnet generate layered --layers 60 --width 5 -o layered.csv")]
    Layered {
        /// Number of layers between the source and the sink
        #[arg(long, value_name = "N", default_value_t = 60)]
        layers: usize,

        /// Nodes in each layer
        #[arg(long, value_name = "N", default_value_t = 5)]
        width: usize,
    },
}

impl Kind {
    /// About the most memory that the generator holds. Past the limit on edges it refuses at once.
    fn peak_bytes(&self) -> u64 {
        const EDGE: usize = size_of::<Edge<usize, RangeInclusive<f64>>>();
        let (edges, bytes_an_edge) = match *self {
            Self::SeriesParallel { edges, .. } => (edges, EDGE),
            // It first lists every pair of nodes.
            Self::Dense { nodes, .. } => {
                let pairs = nodes.saturating_mul(nodes.saturating_sub(1)) / 2;
                (pairs, EDGE + size_of::<[usize; 2]>())
            }
            Self::Layered { layers, width } => {
                let between = layers.saturating_sub(1).saturating_mul(width);
                (between.saturating_add(2).saturating_mul(width), EDGE)
            }
        };
        match edges {
            ..=MAX_EDGES => (edges * bytes_an_edge) as u64,
            _ => 0,
        }
    }
}

pub(crate) fn run(args: &Args, context: &Context) -> Result<(), Failure> {
    let file = args
        .output
        .as_deref()
        .filter(|path| !is_standard_stream(path));
    if context.json && file.is_none() {
        return Err(Failure::input(
            "with --json, name a file for the table with -o",
        ));
    }
    let seed = context.seed;
    memory::require(
        args.kind.peak_bytes(),
        "this network",
        "ask for a smaller one",
    )?;
    let list = match args.kind {
        Kind::SeriesParallel {
            edges,
            series_share,
            fixed_share,
        } => RandomSeriesParallel::new(edges)
            .series_share(series_share)
            .fixed_share(fixed_share)
            .seed(seed)
            .generate()
            .map_err(Failure::input),
        Kind::Dense {
            nodes,
            removed_share,
        } => RandomDense::new(nodes)
            .removed_share(removed_share)
            .seed(seed)
            .generate()
            .map_err(Failure::input),
        Kind::Layered { layers, width } => RandomLayered::new(layers, width)
            .seed(seed)
            .generate()
            .map_err(Failure::input),
    }?;
    let Some(file) = file else {
        return context.print(|out| write_edge_table(&list, out));
    };
    context.write(file, |out| write_edge_table(&list, out))?;
    let (edges, source, sink) = (list.edges.len(), list.source, list.sink);
    context.answer(
        |out| write_generated_json(&list, out),
        |out| {
            let edges = counted(edges, "edge");
            writeln!(
                out,
                "Wrote {edges}, from node {source} to node {sink}, to {}.",
                file.display()
            )
        },
    )
}
