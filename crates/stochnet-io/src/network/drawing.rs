//! A network as boxes and arrows.

use std::io::{self, Write};

use super::file::NetworkFile;
use super::items::{Edges, Joints};
use crate::report::{Arrow, Diagram, Emphasis, Shape};

/// Writes the network in Graphviz's DOT language, with each item as prominent as `emphasis` says.
///
/// Edges are arrows between their nodes. Tasks are boxes, joined by the links that no others
/// imply. Each item is labelled with its id, and has its name and its cost as a tooltip.
///
/// # Errors
///
/// If `out` fails.
pub fn write_dot(
    file: &NetworkFile,
    emphasis: impl Fn(usize) -> Emphasis,
    out: impl Write,
) -> io::Result<()> {
    file.diagram(&|item| Some(emphasis(item))).write_dot(out)
}

/// A diagram that fits on a page.
pub(super) struct Drawing {
    pub(super) diagram: Diagram,
    /// Whether it has the faint items too.
    pub(super) is_whole: bool,
}

impl NetworkFile {
    /// The whole network if it is small; else all but its faint items, if they are few enough.
    pub(super) fn drawing(&self, emphasis: &dyn Fn(usize) -> Emphasis) -> Option<Drawing> {
        [true, false].into_iter().find_map(|is_whole| {
            let shown = |item| {
                Some(emphasis(item)).filter(|&emphasis| is_whole || emphasis > Emphasis::Faint)
            };
            let count = (0..self.item_count()).filter_map(shown).count();
            let diagram = (count <= Diagram::MOST_ARROWS).then(|| self.diagram(&shown))?;
            diagram.is_small().then_some(Drawing { diagram, is_whole })
        })
    }

    /// A diagram of the items that have an emphasis.
    fn diagram(&self, emphasis: &dyn Fn(usize) -> Option<Emphasis>) -> Diagram {
        let shown = (0..self.item_count()).filter_map(|item| Some((item, emphasis(item)?)));
        match &self.joints {
            Joints::Edges(edges) => self.edge_diagram(edges, shown),
            Joints::Tasks(_) => self.task_diagram(shown),
        }
    }

    fn detail(&self, item: usize) -> String {
        let cost = &self.network.costs()[item];
        match self.name(item) {
            Some(name) => format!("{}, {name}: {cost}", self.id(item)),
            None => format!("{}: {cost}", self.id(item)),
        }
    }

    fn edge_diagram(
        &self,
        edges: &Edges,
        shown: impl Iterator<Item = (usize, Emphasis)>,
    ) -> Diagram {
        let mut diagram = Diagram::default();
        let mut shape_of = vec![None; edges.nodes.len()];
        for (item, emphasis) in shown {
            let ends = [edges.ends[item].from, edges.ends[item].to].map(|node| {
                let shape = *shape_of[node].get_or_insert_with(|| {
                    let label = edges.nodes[node].to_string();
                    diagram.shapes.push(Shape {
                        detail: label.clone(),
                        label,
                        emphasis,
                    });
                    diagram.shapes.len() - 1
                });
                diagram.shapes[shape].emphasis = diagram.shapes[shape].emphasis.max(emphasis);
                shape
            });
            diagram.arrows.push(Arrow {
                ends,
                label: self.id(item).to_owned(),
                detail: self.detail(item),
                emphasis,
            });
        }
        diagram.first = self
            .terminals
            .and_then(|ends| shape_of[ends.from])
            .unwrap_or(0);
        diagram
    }

    fn task_diagram(&self, shown: impl Iterator<Item = (usize, Emphasis)>) -> Diagram {
        let mut diagram = Diagram::default();
        let mut shape_of = vec![None; self.item_count()];
        for (item, emphasis) in shown {
            shape_of[item] = Some(diagram.shapes.len());
            diagram.shapes.push(Shape {
                label: self.id(item).to_owned(),
                detail: self.detail(item),
                emphasis,
            });
        }
        for link in self.essential_links() {
            let (Some(tail), Some(head)) = (shape_of[link.before], shape_of[link.after]) else {
                continue;
            };
            diagram.arrows.push(Arrow {
                ends: [tail, head],
                label: if link.lag == 0.0 {
                    String::new()
                } else {
                    format!("{:+}", link.lag)
                },
                detail: format!("{} before {}", self.id(link.before), self.id(link.after)),
                emphasis: diagram.shapes[tail]
                    .emphasis
                    .min(diagram.shapes[head].emphasis),
            });
        }
        diagram
    }
}
