//! Shortest distances, and the arcs that achieve them, for a block of samples at once.

use sp_graph::{ArcId, TIE_TOLERANCE};

use super::lanes::{Row, Streams, any_lane, lanes_where};
use super::layout::{Cost, Layout, Step};

pub(super) struct Block<'a, const LANES: usize> {
    layout: &'a Layout<'a>,
    instructions: pulp::Arch,
    seed: u64,
    samples: u64,
    /// The lanes that hold a sample: all, except in the last block.
    filled: usize,
    streams: Streams,
    costs: Vec<Row<LANES>>,
    distances: Vec<Row<LANES>>,
    /// For each node, whether the costs of the arcs that leave it are drawn, and whether a sweep
    /// must come back to it.
    expanded: Vec<bool>,
    dirty: Vec<bool>,
    /// For each node and each step, the lanes in which it lies on a shortest walk.
    reached: Vec<u64>,
    pub tight: Vec<u64>,
    /// The nodes that are reached in some lane.
    pub visited: Vec<u32>,
    /// The passes over the arcs after which Dijkstra's algorithm, lane by lane, is cheaper.
    patience: usize,
}

impl<'a, const LANES: usize> Block<'a, LANES> {
    pub(super) fn new(layout: &'a Layout<'a>, seed: u64, samples: u64) -> Self {
        let nodes = layout.order.len();
        Self {
            layout,
            instructions: pulp::Arch::new(),
            seed,
            samples,
            filled: 0,
            streams: Streams::new(seed, 0),
            costs: vec![Row([0.0; LANES]); layout.draws.len()],
            distances: vec![Row([0.0; LANES]); nodes],
            expanded: vec![true; nodes],
            dirty: vec![false; nodes],
            reached: vec![0; nodes],
            tight: vec![0; layout.steps.len()],
            visited: Vec::new(),
            patience: 2 * LANES,
        }
    }

    /// Draws and solves the block with this index.
    pub(super) fn run(&mut self, index: u64) {
        self.filled = (self.samples - index * LANES as u64).min(LANES as u64) as usize;
        self.instructions.dispatch(Kernel { block: self, index });
    }

    /// Each sample's shortest total.
    pub(super) fn totals(&self) -> &[f64] {
        &self.distances[self.layout.sink()].0[..self.filled]
    }

    /// The lanes that hold a sample.
    #[inline(always)]
    pub(super) fn lanes(&self) -> u64 {
        u64::MAX >> (64 - self.filled)
    }

    /// The lanes in which a path is a shortest one.
    pub(super) fn lanes_along(&self, path: &[ArcId]) -> u64 {
        let tight = |arc: &ArcId| self.tight[self.layout.step_of[arc.index()] as usize];
        path.iter()
            .fold(self.lanes(), |lanes, arc| lanes & tight(arc))
    }

    /// The distance to a step's head by way of that step.
    #[inline(always)]
    fn via(&self, step: &Step) -> Row<LANES> {
        let from = &self.distances[step.tail as usize].0;
        match step.cost {
            Cost::Fixed(cost) => Row::from_fn(|lane| from[lane] + cost),
            Cost::Drawn(row) => {
                let costs = &self.costs[row as usize].0;
                Row::from_fn(|lane| from[lane] + costs[lane])
            }
        }
    }

    #[inline(always)]
    fn sweep_once(&mut self) {
        let layout = self.layout;
        for (draw, row) in layout.draws.iter().zip(&mut self.costs) {
            draw.fill(&mut self.streams, row);
        }
        for node in 1..layout.order.len() {
            let mut best = Row::INFINITE;
            for step in &layout.steps[layout.entering(node)] {
                best.lower_to(&self.via(step));
            }
            self.distances[node] = best;
        }
    }

    /// Sweeps in order of typical distance until nothing changes. A node is passed over, and its
    /// arcs are not even drawn, while it cannot lead to a shortest path in any lane.
    #[inline(always)]
    fn sweep_until_settled(&mut self) {
        let layout = self.layout;
        self.distances[1..].fill(Row::INFINITE);
        self.expanded.fill(false);
        self.dirty.fill(false);

        // The typical path comes first, to give the sink a distance to beat.
        let mut opening = layout
            .problem
            .typical_path
            .iter()
            .map(|&arc| layout.step(arc).tail as usize);
        let mut work = self.patience * layout.steps.len();
        let (mut cursor, mut rewind) = (0, usize::MAX);
        loop {
            let node = if let Some(node) = opening.next() {
                node
            } else if let Some(ahead) = self.dirty[cursor..].iter().position(|&dirty| dirty) {
                cursor += ahead;
                self.dirty[cursor] = false;
                let (here, total) = (&self.distances[cursor].0, &self.distances[layout.sink()].0);
                let to_go = layout.least_to_go[cursor] - layout.problem.tie_gap;
                if !any_lane::<LANES>(|lane| {
                    here[lane] + to_go <= total[lane] * (1.0 + 2.0 * TIE_TOLERANCE)
                }) {
                    continue;
                }
                cursor
            } else if rewind < usize::MAX {
                (cursor, rewind) = (rewind, usize::MAX);
                continue;
            } else {
                return;
            };

            self.dirty[node] = false;
            self.expand(node);
            for step in layout.leaving(node) {
                let (offer, head) = (self.via(step), step.head as usize);
                let known = &mut self.distances[head];
                if any_lane::<LANES>(|lane| offer.0[lane] < known.0[lane]) {
                    known.lower_to(&offer);
                    self.dirty[head] = true;
                    if head < cursor {
                        rewind = rewind.min(head);
                    }
                }
            }
            match work.checked_sub(layout.leaving(node).len()) {
                Some(left) => work = left,
                None => return self.search_each_lane(),
            }
        }
    }

    /// Draws the costs of the arcs that leave a node, unless that is done.
    #[inline(always)]
    fn expand(&mut self, node: usize) {
        if std::mem::replace(&mut self.expanded[node], true) {
            return;
        }
        for step in self.layout.leaving(node) {
            if let Cost::Drawn(row) = step.cost {
                let costs = &mut self.costs[row as usize];
                self.layout.draws[row as usize].fill(&mut self.streams, costs);
                costs
                    .0
                    .iter_mut()
                    .for_each(|cost| *cost = if *cost > 0.0 { *cost } else { 0.0 });
            }
        }
    }

    #[inline(never)]
    fn search_each_lane(&mut self) {
        let (layout, graph) = (self.layout, &self.layout.problem.graph);
        (0..layout.order.len()).for_each(|node| self.expand(node));
        for lane in 0..LANES {
            let found = graph.distances_from(graph.source(), &self.costs_in(lane));
            for (row, node) in self.distances.iter_mut().zip(&layout.order) {
                row.0[lane] = found.as_slice()[node.index()];
            }
        }
    }

    /// Every arc's cost in one lane; infinite where it was not drawn.
    fn costs_in(&self, lane: usize) -> Vec<f64> {
        let cost = |step: &Step| match step.cost {
            _ if !self.expanded[step.tail as usize] => f64::INFINITY,
            Cost::Fixed(cost) => cost,
            Cost::Drawn(row) => self.costs[row as usize].0[lane],
        };
        self.layout
            .problem
            .graph
            .arcs()
            .map(|arc| cost(self.layout.step(arc)))
            .collect()
    }

    /// A shortest path of the first lane.
    pub(super) fn first_path(&self) -> Vec<ArcId> {
        let graph = &self.layout.problem.graph;
        graph
            .distances_from(graph.source(), &self.costs_in(0))
            .path(graph, graph.sink())
            .unwrap_or_default()
    }

    /// Marks, from the sink backwards, the arcs on shortest walks.
    #[inline(always)]
    fn mark_tight(&mut self) {
        let layout = self.layout;
        for node in self.visited.drain(..) {
            self.reached[node as usize] = 0;
            self.tight[layout.entering(node as usize)].fill(0);
        }
        let totals = &self.distances[layout.sink()].0;
        let gaps = Row::<LANES>::from_fn(|lane| {
            (TIE_TOLERANCE * totals[lane].abs()).max(layout.problem.tie_gap)
        });
        self.dirty.fill(false);
        self.dirty[layout.sink()] = true;
        self.reached[layout.sink()] = self.lanes();
        self.visited.push(layout.sink() as u32);

        let (mut cursor, mut rewind) = (layout.order.len(), 0);
        loop {
            let Some(node) = self.dirty[..cursor].iter().rposition(|&dirty| dirty) else {
                if rewind == 0 {
                    return;
                }
                (cursor, rewind) = (rewind + 1, 0);
                continue;
            };
            (cursor, self.dirty[node]) = (node, false);
            let best = &self.distances[node];
            let tied = Row::<LANES>::from_fn(|lane| best.0[lane] + gaps.0[lane]);
            for index in layout.entering(node) {
                let step = &layout.steps[index];
                let tail = step.tail as usize;
                if !self.expanded[tail] {
                    continue;
                }
                let (offer, limit) = (self.via(step), if step.can_tie { &tied } else { best });
                let lanes = self.reached[node]
                    & lanes_where::<LANES>(|lane| offer.0[lane] <= limit.0[lane]);
                self.tight[index] = lanes;
                if lanes & !self.reached[tail] != 0 {
                    if self.reached[tail] == 0 {
                        self.visited.push(step.tail);
                    }
                    self.reached[tail] |= lanes;
                    self.dirty[tail] = true;
                    if tail > node {
                        rewind = rewind.max(tail);
                    }
                }
            }
        }
    }
}

/// The work on one block, which pulp compiles once for each instruction set.
struct Kernel<'b, 'a, const LANES: usize> {
    block: &'b mut Block<'a, LANES>,
    index: u64,
}

impl<const LANES: usize> pulp::WithSimd for Kernel<'_, '_, LANES> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        let block = self.block;
        block.streams = Streams::new(block.seed, self.index);
        if block.layout.problem.graph.is_acyclic() {
            block.sweep_once();
        } else {
            block.sweep_until_settled();
        }
        block.mark_tight();
    }
}

#[cfg(test)]
mod tests {
    use prob_dist::Dist;
    use sp_graph::Network;

    use super::*;
    use crate::problem::Problem;

    /// A two-way grid, whose sweeps must go back and forth.
    fn streets() -> Problem {
        let cost = |a: usize| Dist::exponential(1.0 + (a % 3) as f64).unwrap();
        let pairs = (0..36)
            .flat_map(|a| [(a, a + 1), (a, a + 6)])
            .filter(|&(a, b)| b < 36 && (b - a == 6 || b % 6 > 0));
        let edges = pairs.flat_map(|(a, b)| [(a, b, cost(a)), (b, a, cost(b))]);
        Problem::new(&Network::from_edges(edges, 7, 28).unwrap()).unwrap()
    }

    #[test]
    fn sweeps_and_their_fallback_agree_with_dijkstra_on_every_draw() {
        let problem = streets();
        let (layout, graph) = (Layout::new(&problem), &problem.graph);
        for patience in [0, 128] {
            let mut block = Block::<64> {
                patience,
                ..Block::new(&layout, 1, 640)
            };
            for index in 0..10 {
                block.run(index);
                (0..layout.order.len()).for_each(|node| block.expand(node));
                for lane in 0..64 {
                    let found = graph.distances_from(graph.source(), &block.costs_in(lane));
                    assert_eq!(block.totals()[lane], found.as_slice()[graph.sink().index()]);
                    assert_eq!(
                        block.lanes_along(&found.path(graph, graph.sink()).unwrap()) >> lane & 1,
                        1
                    );
                }
            }
        }
    }

    #[test]
    fn every_instruction_set_gives_the_same_bits() {
        let problem = streets();
        let layout = Layout::new(&problem);
        let mut best = Block::<64>::new(&layout, 1, 64);
        let mut plain = Block::<64> {
            instructions: pulp::Arch::Scalar,
            ..Block::new(&layout, 1, 64)
        };
        best.run(0);
        plain.run(0);
        assert_eq!((best.totals(), &best.tight), (plain.totals(), &plain.tight));
    }
}
