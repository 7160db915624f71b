//! The answer of `stochnet prune`, for a person.

use std::collections::BTreeMap;
use std::io::{self, Write};

use sspp_preprocess::{Classification, Counts, Reason, Verdict};
use stochnet_io::NetworkFile;

use crate::context::{counted, printable};

/// The most ids of one kind that the text lists.
const MOST_LISTED: usize = 40;

pub(super) struct Answer<'a> {
    pub file: &'a NetworkFile,
    pub classification: &'a Classification,
    pub with_witnesses: bool,
}

impl Answer<'_> {
    fn ids<'i>(&self, items: impl IntoIterator<Item = &'i usize>) -> Vec<&str> {
        items.into_iter().map(|&item| self.file.id(item)).collect()
    }

    /// One at a time, since together they can be far larger than the network.
    fn witnesses(&self) -> impl Iterator<Item = (&str, Vec<&str>)> {
        (self.classification.items())
            .filter_map(|item| Some((self.file.id(*item.id()), self.ids(&item.witness()?))))
    }

    pub(super) fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let Self {
            file,
            classification,
            ..
        } = self;
        let is_project = file.network().is_project();
        let (noun, [can, never]) = if is_project {
            ("task", ["Can be critical", "Never critical"])
        } else {
            (
                "edge",
                [
                    "Weak, can be on a best path",
                    "Non-weak, never on a best path",
                ],
            )
        };
        writeln!(out, "{}", counted(file.item_count(), noun))?;
        write_list(out, can, &self.ids(classification.weak()))?;
        write_list(out, never, &self.ids(classification.non_weak()))?;
        if !is_project {
            self.write_reasons(out)?;
        }
        let undecided = self.ids(classification.undecided());
        if !undecided.is_empty() {
            write_list(out, "Undecided, and kept", &undecided)?;
        }
        if let Some(counts) = classification.counts() {
            write_counts(out, counts)?;
        }
        if self.with_witnesses {
            let when = if is_project {
                "critical when its tasks take longest and all others least"
            } else {
                "best when its edges are at their best and all others at their worst"
            };
            writeln!(out, "\nWitnesses: each path is {when}")?;
            for (id, path) in self.witnesses() {
                writeln!(out, "  {}: {}", printable(id), printable(&path.join(" > ")))?;
            }
        }
        Ok(())
    }

    fn write_reasons(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut tally = BTreeMap::new();
        for verdict in self.classification.verdicts() {
            if let Verdict::NonWeak(reason) = *verdict {
                *tally.entry(reason).or_insert(0) += 1;
            }
        }
        let words = |(reason, count): (Reason, usize)| match reason {
            Reason::NoPath => format!("{count} on no path"),
            Reason::Dominated => format!("{count} dominated"),
            other => format!("{count} by {other}"),
        };
        let parts: Vec<_> = tally.into_iter().map(words).collect();
        if parts.is_empty() {
            Ok(())
        } else {
            writeln!(out, "  ({})", parts.join(", "))
        }
    }
}

fn write_list(out: &mut dyn Write, label: &str, ids: &[&str]) -> io::Result<()> {
    writeln!(out, "{label}: {}", ids.len())?;
    if ids.is_empty() {
        return Ok(());
    }
    write!(
        out,
        "  {}",
        printable(&ids[..ids.len().min(MOST_LISTED)].join(", "))
    )?;
    if ids.len() > MOST_LISTED {
        write!(
            out,
            " and {} more, which --json lists",
            ids.len() - MOST_LISTED
        )?;
    }
    writeln!(out)
}

fn write_counts(out: &mut dyn Write, counts: &Counts) -> io::Result<()> {
    let rows = [
        (
            "removed without a subproblem",
            Some(counts.removed_without_subproblem),
        ),
        (
            "removed by a subproblem",
            Some(counts.removed_by_subproblem),
        ),
        (
            "proved weak without a subproblem",
            Some(counts.weak_without_subproblem),
        ),
        (
            "proved weak by a subproblem",
            Some(counts.weak_by_subproblem),
        ),
        ("on the upper bound path", Some(counts.on_upper_path)),
        ("not classified", Some(counts.unclassified)),
        ("subproblems solved", Some(counts.subproblems)),
        ("not by their LP relaxation", counts.fractional_relaxations),
    ];
    writeln!(out, "\nAlgorithm 2.1")?;
    for (label, count) in rows {
        if let Some(count) = count {
            writeln!(out, "  {label:<34}{count:>7}")?;
        }
    }
    Ok(())
}
