//! Reruns section 1.5 of the dissertation, and times the exact method beside plain Monte Carlo.
//!
//! `likely_paths tables` gives Tables 1.1 and 1.2, `speed` the ratio on the networks of 250 edges,
//! and `growth` the time from 250 to 10,000 edges.

use std::error::Error;
use std::ops::RangeInclusive;
use std::time::Instant;

use mlpp::petgraph::algo::dijkstra;
use mlpp::petgraph::graph::{DiGraph, NodeIndex};
use mlpp::petgraph::visit::EdgeRef;
use mlpp::prob_dist::Sampler;
use mlpp::sp_graph::{EdgeList, RandomSeriesParallel};
use mlpp::{Dist, Method, Network, Options, most_likely_paths, path_bounds, path_probability};

type Outcome<T> = Result<T, Box<dyn Error>>;

const SHARES: [f64; 3] = [0.25, 0.5, 0.75];
const STANDARD_ERROR: f64 = 1e-3;

/// Gaps below this print as 0 in the dissertation's tables.
const ROUNDS_TO_ZERO: f64 = 5e-4;

fn main() -> Outcome<()> {
    match std::env::args().nth(1).as_deref() {
        None | Some("tables") => tables(),
        Some("speed") => speed(),
        Some("growth") => growth(),
        Some(other) => Err(format!("expected tables, speed or growth, not {other}").into()),
    }
}

struct Case {
    list: EdgeList<RangeInclusive<f64>>,
    network: Network<Dist>,
}

/// Four networks for each share of series compositions and of fixed costs.
fn cases(edges: usize) -> Outcome<Vec<Case>> {
    let mut cases = Vec::new();
    for (series, fixed) in SHARES
        .into_iter()
        .flat_map(|series| SHARES.map(|fixed| (series, fixed)))
    {
        for _ in 0..4 {
            let generator = RandomSeriesParallel::new(edges)
                .series_share(series)
                .fixed_share(fixed);
            let list = generator
                .seed((100 * edges + cases.len()) as u64)
                .generate()?;
            let uniform = |range: &RangeInclusive<f64>| Dist::uniform(*range.start(), *range.end());
            let network = list.to_network(|range| uniform(range).expect("ranges are in order"))?;
            cases.push(Case { list, network });
        }
    }
    Ok(cases)
}

fn tables() -> Outcome<()> {
    let (mut widths, mut above_lower, mut below_upper) = (Vec::new(), Vec::new(), Vec::new());
    let (mut misses, mut worst_miss) = (0, 0.0_f64);
    let options = Options::new().top(1);
    for edges in [10, 50, 100, 250] {
        for Case { network, .. } in cases(edges)? {
            let spmlp = most_likely_paths(&network, &options.clone().method(Method::Spmlp))?;
            let path = spmlp.best().items();
            let bounds = path_bounds(&network, path, &options)?;
            let sampled =
                path_probability(&network, path, &options.clone().method(Method::Sample))?.value();
            widths.push(bounds.upper() - bounds.lower());
            above_lower.push((sampled - bounds.lower()).abs());
            below_upper.push((sampled - bounds.upper()).abs());

            let exact = most_likely_paths(&network, &options.clone().method(Method::Exact))?;
            let shortfall = exact.best().probability().value() - spmlp.best().probability().value();
            misses += usize::from(shortfall > 2e-5);
            worst_miss = worst_miss.max(shortfall);
        }
    }

    println!("| gap | source | mean | sd | median | max |\n|---|---|---|---|---|---|");
    for (name, published, gaps) in [
        (
            "upper less lower bound (Table 1.1)",
            "0.006 | 0.032 | 0 | 0.230",
            &mut widths,
        ),
        (
            "sampled to lower bound (Table 1.2)",
            "0.004 | 0.020 | 0 | 0.150",
            &mut above_lower,
        ),
        (
            "sampled to upper bound (Table 1.2)",
            "0.002 | 0.012 | 0 | 0.093",
            &mut below_upper,
        ),
    ] {
        gaps.sort_by(f64::total_cmp);
        let count = gaps.len() as f64;
        let mean = gaps.iter().sum::<f64>() / count;
        let sd = (gaps.iter().map(|gap| (gap - mean).powi(2)).sum::<f64>() / (count - 1.0)).sqrt();
        let (median, max) = (gaps[gaps.len() / 2], gaps[gaps.len() - 1]);
        println!("| {name} | published | {published} |");
        println!("| | stochnet | {mean:.3} | {sd:.3} | {median:.3} | {max:.3} |");
    }
    let agreeing = widths.iter().filter(|&&gap| gap < ROUNDS_TO_ZERO).count();
    println!(
        "\nThe bounds agree to three decimals on {agreeing} of {} networks (published: 134).",
        widths.len()
    );
    println!(
        "SPMLP misses the likeliest path on {misses} (published: 0), by at most {worst_miss:.3}."
    );
    Ok(())
}

/// The seconds that the exact method takes with its defaults: the median of some runs.
fn time_exact(network: &Network<Dist>, runs: usize) -> Outcome<f64> {
    let mut times = Vec::new();
    for _ in 0..runs {
        let start = Instant::now();
        most_likely_paths(network, &Options::new().method(Method::Exact))?;
        times.push(start.elapsed().as_secs_f64());
    }
    times.sort_by(f64::total_cmp);
    Ok(times[runs / 2])
}

/// How often a path is shortest, by one Dijkstra for each draw until the standard error is met.
///
/// The peer is told the best path and counts nothing else, and it stops as early as it can.
fn plain_monte_carlo(case: &Case, path: &[usize]) -> f64 {
    let ends = case
        .list
        .edges
        .iter()
        .map(|edge| (edge.from as u32, edge.to as u32));
    let graph = DiGraph::<(), ()>::from_edges(ends);
    let [source, sink] = [case.list.source, case.list.sink].map(NodeIndex::new);
    let mut sampler = Sampler::new(1);
    let mut costs = vec![0.0; case.list.edges.len()];
    let (mut draws, mut wins) = (0.0, 0.0);
    loop {
        for (cost, dist) in costs.iter_mut().zip(case.network.costs()) {
            *cost = dist.as_fixed().unwrap_or_else(|| sampler.draw(dist));
        }
        let best = dijkstra(&graph, source, Some(sink), |edge| costs[edge.id().index()])[&sink];
        draws += 1.0;
        wins += f64::from(path.iter().map(|&edge| costs[edge]).sum::<f64>() <= best * (1.0 + 1e-9));
        // Two imagined wins and losses keep a run of either from ending it at once.
        let share = (wins + 2.0) / (draws + 4.0);
        if share * (1.0 - share) / draws <= STANDARD_ERROR * STANDARD_ERROR {
            return wins / draws;
        }
    }
}

fn speed() -> Outcome<()> {
    let (mut exact_total, mut plain_total, mut ratios) = (0.0, 0.0, Vec::new());
    for case in cases(250)? {
        let exact = time_exact(&case.network, 3)?;
        let analysis = most_likely_paths(&case.network, &Options::new())?;
        let start = Instant::now();
        let sampled = plain_monte_carlo(&case, analysis.best().items());
        let plain = start.elapsed().as_secs_f64();
        if (sampled - analysis.best().probability().value()).abs() > 5.0 * STANDARD_ERROR {
            return Err(format!("the peer finds {sampled}, against {:?}", analysis.best()).into());
        }
        exact_total += exact;
        plain_total += plain;
        ratios.push(plain / exact);
    }
    ratios.sort_by(f64::total_cmp);
    let count = ratios.len();
    println!("exact {:.2} ms a network", 1e3 * exact_total / count as f64);
    println!(
        "plain Monte Carlo {:.0} ms a network",
        1e3 * plain_total / count as f64
    );
    println!("ratio of the totals {:.0}", plain_total / exact_total);
    println!(
        "ratios of single networks: least {:.0}, median {:.0}",
        ratios[0],
        ratios[count / 2]
    );
    println!(
        "{} of {count} are under 100",
        ratios.partition_point(|&ratio| ratio < 100.0)
    );
    Ok(())
}

fn growth() -> Outcome<()> {
    println!("| edges | mean ms | slowest ms | mean µs an edge |\n|---|---|---|---|");
    for edges in [250, 1000, 2500, 10_000] {
        let times = cases(edges)?
            .iter()
            .map(|case| time_exact(&case.network, 1))
            .collect::<Outcome<Vec<_>>>()?;
        let mean = 1e3 * times.iter().sum::<f64>() / times.len() as f64;
        let slowest = 1e3 * times.iter().copied().fold(0.0, f64::max);
        println!(
            "| {edges} | {mean:.1} | {slowest:.0} | {:.1} |",
            1e3 * mean / edges as f64
        );
    }
    Ok(())
}
