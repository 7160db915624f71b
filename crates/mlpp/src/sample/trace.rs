//! Lists the shortest simple paths of a block, each with the lanes in which it is one.
//!
//! The walk goes back from the sink, and lanes that agree travel together. Ties can make the paths
//! exponentially many, so there is a limit.

use sp_graph::ArcId;

use super::block::Block;
use super::layout::{Layout, Step};

/// The most paths listed for one block.
const MAX_PATHS: usize = 4096;

/// A node on the walk.
#[derive(Clone, Copy)]
struct Frame {
    node: u32,
    /// The next step into it to try. While a later frame is open, the one before that is in use.
    next: u32,
    lanes: u64,
    /// The lanes in which the walk has gone on from here to the source.
    completed: u64,
    /// The sums of the keys of all the arcs from here to the sink, and of the continuous ones.
    key: u64,
    continuous_key: u64,
}

/// A path that has just been found.
pub(super) enum Found<'b> {
    Walked(Walk<'b>),
    Searched(&'b [ArcId]),
}

pub(super) struct Walk<'b> {
    frames: &'b [Frame],
    steps: &'b [Step],
}

impl Found<'_> {
    pub(super) fn arcs(&self) -> Vec<ArcId> {
        match self {
            Self::Walked(walk) => walk
                .frames
                .iter()
                .rev()
                .map(|f| walk.steps[f.next as usize - 1].arc)
                .collect(),
            Self::Searched(arcs) => arcs.to_vec(),
        }
    }
}

pub(super) struct Tracer<'a> {
    layout: &'a Layout<'a>,
    frames: Vec<Frame>,
    on_walk: Vec<bool>,
    /// For each step, the lanes in which a listed path takes it.
    used: Vec<u64>,
    /// The lanes and the continuous key of each path listed for this block.
    listed: Vec<(u64, u64)>,
    cut_short: bool,
    /// Whether, in any block so far, paths were tied, or were too many to list.
    pub ties: bool,
    pub gave_up: bool,
}

impl<'a> Tracer<'a> {
    pub(super) fn new(layout: &'a Layout<'a>) -> Self {
        Self {
            layout,
            frames: Vec::new(),
            on_walk: vec![false; layout.order.len()],
            used: vec![0; layout.steps.len()],
            listed: Vec::new(),
            cut_short: false,
            ties: false,
            gave_up: false,
        }
    }

    /// Calls `visit` with each path's key, its lanes and the path.
    pub(super) fn trace<const LANES: usize>(
        &mut self,
        block: &Block<LANES>,
        mut visit: impl FnMut(u64, u64, Found),
    ) {
        let layout = self.layout;
        let mut work = LANES * layout.order.len() + 16 * MAX_PATHS;
        let mut covered = 0;
        self.listed.clear();
        self.cut_short = false;
        let sink = layout.sink();
        let next = layout.entering(sink).start as u32;
        self.frames.push(Frame {
            node: sink as u32,
            next,
            lanes: block.lanes(),
            completed: 0,
            key: 0,
            continuous_key: 0,
        });

        while let Some(frame) = self.frames.last_mut() {
            let mut untried = frame.next as usize..layout.entering(frame.node as usize).end;
            let open = |&index: &usize| {
                block.tight[index] & frame.lanes != 0
                    && !self.on_walk[layout.steps[index].tail as usize]
            };
            let Some(index) = untried.find(open).filter(|_| !self.cut_short) else {
                let Frame {
                    node, completed, ..
                } = *frame;
                self.on_walk[node as usize] = false;
                self.frames.pop();
                self.complete(completed);
                continue;
            };
            frame.next = index as u32 + 1;
            let step = &layout.steps[index];
            let lanes = block.tight[index] & frame.lanes;
            let key = frame.key.wrapping_add(step.key);
            let continuous_key =
                frame
                    .continuous_key
                    .wrapping_add(if step.is_continuous { step.key } else { 0 });
            work -= 1;
            self.cut_short = work == 0 || self.listed.len() == MAX_PATHS;
            if step.tail != 0 {
                let next = layout.entering(step.tail as usize).start as u32;
                self.on_walk[step.tail as usize] = true;
                self.frames.push(Frame {
                    node: step.tail,
                    next,
                    lanes,
                    completed: 0,
                    key,
                    continuous_key,
                });
                continue;
            }

            // Paths that differ in a continuous cost came close by chance, which is no tie.
            if covered & lanes != 0 && !self.ties {
                self.ties = self
                    .listed
                    .iter()
                    .any(|&(others, key)| others & lanes != 0 && key == continuous_key);
            }
            covered |= lanes;
            self.listed.push((lanes, continuous_key));
            visit(
                key,
                lanes,
                Found::Walked(Walk {
                    frames: &self.frames,
                    steps: &layout.steps,
                }),
            );
            self.complete(lanes);
        }

        self.gave_up |= self.cut_short;
        self.ties |= self.cut_short;
        if self.listed.is_empty() {
            let arcs = block.first_path();
            let key = arcs
                .iter()
                .fold(0_u64, |key, &arc| key.wrapping_add(layout.step(arc).key));
            visit(key, block.lanes_along(&arcs), Found::Searched(&arcs));
        }
    }

    /// Notes that the step in use leads on to the source in some lanes.
    #[inline]
    fn complete(&mut self, lanes: u64) {
        if let Some(frame) = self.frames.last_mut() {
            frame.completed |= lanes;
            self.used[frame.next as usize - 1] |= lanes;
        }
    }

    /// Adds to each arc's count the lanes in which it is on a shortest path of the traced block.
    ///
    /// If the paths were too many to list, shortest walks stand in for them. That counts too much
    /// only on cycles that cost nothing.
    pub(super) fn count_arcs<const LANES: usize>(
        &mut self,
        block: &Block<LANES>,
        counts: &mut [u64],
    ) {
        for index in block
            .visited
            .iter()
            .flat_map(|&node| self.layout.entering(node as usize))
        {
            if block.tight[index] != 0 {
                let listed = std::mem::take(&mut self.used[index]);
                let lanes = if self.cut_short {
                    block.tight[index]
                } else {
                    listed
                };
                counts[self.layout.steps[index].arc.index()] += u64::from(lanes.count_ones());
            }
        }
    }
}
