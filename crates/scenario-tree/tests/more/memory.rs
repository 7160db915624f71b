//! Estimates of memory against measured peaks, and running out of it. Each job has its own process.

use std::process::Command;
use std::{env, fs};

use scenario_tree::{
    Error, SimulateOptions, TreeOptions, build_tree, simulate, simulate_in_batches,
};

use crate::model;
use crate::support::{METHODS, on_threads, shape};

const JOB: &str = "SCENARIO_TREE_MEMORY_JOB";

/// A figure of this process, in bytes.
fn status(name: &str) -> u64 {
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find(|line| line.starts_with(name)).unwrap();
    1024 * line
        .split_whitespace()
        .nth(1)
        .unwrap()
        .parse::<u64>()
        .unwrap()
}

/// Does "count stages what", where what is `simulate`, `batches`, or a shape and a method's number.
/// Returns the estimate of its peak, and its outcome.
fn work(job: &str) -> (u64, Result<(), Error>) {
    let words: Vec<&str> = job.split(' ').collect();
    let [count, stages] = [words[0], words[1]].map(|word| word.parse().unwrap());
    let (model, draws) = (model(), SimulateOptions::new().count(count).stages(stages));
    match words[2] {
        "simulate" => (draws.peak_bytes(&model), simulate(&model, &draws).map(drop)),
        "batches" => {
            let mut batches = simulate_in_batches(&model, &draws).unwrap();
            (0, batches.try_for_each(|batch| batch.map(drop)))
        }
        counts => {
            let options = TreeOptions::new().method(METHODS[words[3].parse::<usize>().unwrap()]);
            let built = build_tree(&simulate(&model, &draws).unwrap(), &shape(counts), &options);
            (
                options.peak_bytes(count, stages, 2, &shape(counts)),
                built.map(drop),
            )
        }
    }
}

#[test]
#[ignore = "the tests below run it"]
fn job() {
    let Ok(job) = env::var(JOB) else { return };
    on_threads(2, || {
        // A small job first brings in the code and the threads' stacks.
        work("50 3 1-2 0").1.unwrap();
        let before = status("VmRSS");
        let (estimate, outcome) = work(&job);
        let needed = match outcome {
            Err(Error::OutOfMemory { bytes, .. }) => bytes,
            other => other.map(|()| 0).unwrap(),
        };
        println!("\nbytes {estimate} {} {needed}", status("VmHWM") - before);
    });
}

/// The estimate, the measured peak, and the bytes that an error named, under a cap in megabytes.
fn run(job: &str, cap: Option<u64>) -> [u64; 3] {
    let cap = cap.map_or(String::new(), |cap| format!("ulimit -d {} && ", cap * 1024));
    let output = Command::new("sh")
        .args([
            "-c",
            &format!("{cap}exec \"$0\" --ignored --nocapture --exact memory::job"),
        ])
        .arg(env::current_exe().unwrap())
        .env(JOB, job)
        .output()
        .unwrap();
    assert!(output.status.success(), "{job}: {output:?}");
    let text = String::from_utf8(output.stdout).unwrap();
    let line = text
        .lines()
        .find_map(|line| line.strip_prefix("bytes "))
        .unwrap();
    println!("{job}: {line}");
    let figures: Vec<u64> = line.split(' ').map(|word| word.parse().unwrap()).collect();
    figures.try_into().unwrap()
}

#[test]
fn estimates_are_above_the_peak_and_within_twice_it() {
    let mut jobs = vec![
        "100000 20 simulate".to_string(),
        "2000 200 1-2000 0".into(),
        "100000 20 1 0".into(),
    ];
    for method in 0..METHODS.len() {
        jobs.extend(["30000 40 1-4-16", "200000 2 1-8"].map(|job| format!("{job} {method}")));
    }
    for job in jobs {
        let [estimate, peak, _] = run(&job, None);
        assert!(
            peak <= estimate && estimate <= 2 * peak,
            "{job}: {estimate} for {peak}"
        );
    }
}

#[test]
fn a_lack_of_memory_is_an_error_that_names_the_need() {
    // The scenarios take 46 MB. The caps stop the tree at its points, at their copy, and at its nodes.
    for (job, cap) in [
        ("5000000 60 simulate", 64),
        ("30000 100 1-4 0", 72),
        ("30000 100 1-4 1", 92),
        ("30000 100 1-4 2", 92),
        ("30000 100 1-30000 0", 128),
    ] {
        let [estimate, _, needed] = run(job, Some(cap));
        assert_eq!(needed, estimate, "{job}");
    }
}

#[test]
fn batches_fit_where_the_whole_does_not() {
    assert!(run("70000 60 simulate", Some(48))[2] > 0);
    assert_eq!(run("70000 60 batches", Some(48))[2], 0);
}
