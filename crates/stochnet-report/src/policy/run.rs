//! A simulation, with what its paths are.

use std::io;

use hydro_plan::policy::{Policy, Simulation};
use scenario_tree::Time;

use crate::format::counted;
use crate::mismatch;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Paths<'a> {
    Fresh,
    /// With the time that each starts in.
    History(&'a [Time]),
    Table,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Run<'a> {
    pub(super) paths: Paths<'a>,
    pub(super) simulation: &'a Simulation,
}

impl<'a> Run<'a> {
    pub(super) fn new(paths: Paths<'a>, simulation: &'a Simulation) -> Self {
        Self { paths, simulation }
    }

    pub(super) fn check(self, policy: &Policy) -> io::Result<()> {
        match self.paths {
            _ if !self.simulation.fits(policy) => {
                Err(mismatch("a simulation is not of this policy"))
            }
            Paths::History(starts) if starts.len() != self.count() => {
                Err(mismatch("the historical paths do not have one start each"))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn count(self) -> usize {
        self.simulation.costs().len()
    }

    /// Its name in a table.
    pub(super) fn name(self) -> &'static str {
        match self.paths {
            Paths::Fresh => "Fresh paths",
            Paths::History(_) => "The history's years",
            Paths::Table => "The scenario table",
        }
    }

    /// Its paths in a sentence, such as `2000 fresh paths`.
    pub(super) fn phrase(self) -> String {
        match self.paths {
            Paths::Fresh => counted(self.count(), "fresh path"),
            Paths::History(_) => counted(self.count(), "historical path"),
            Paths::Table => counted(self.count(), "given scenario"),
        }
    }

    /// Each path's starting year and cost, dearest first; empty unless they are the history's.
    pub(super) fn years_by_cost(self) -> Vec<(i64, f64)> {
        let Paths::History(starts) = self.paths else {
            return Vec::new();
        };
        let years = starts.iter().map(|start| start.year());
        let mut years: Vec<_> = years.zip(self.simulation.costs().iter().copied()).collect();
        years.sort_by(|a, b| b.1.total_cmp(&a.1));
        years
    }
}
