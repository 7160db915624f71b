//! The number of nodes wanted at each stage.

use std::fmt;
use std::str::FromStr;

use crate::Error;
use crate::limits::{self, MAX_TREE_NODES};

/// The number of nodes wanted at each of a tree's first stages, such as `1-32-256-1024`.
///
/// A shape starts with the root's 1 and never shrinks. Past its end, a tree does not branch.
///
/// ```
/// use scenario_tree::Shape;
///
/// let shape: Shape = "1-4-16".parse()?;
/// assert_eq!(shape.counts(), [1, 4, 16]);
/// assert!("1-16-4".parse::<Shape>().is_err());
/// # Ok::<(), scenario_tree::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "String", into = "String")
)]
pub struct Shape {
    counts: Vec<usize>,
}

impl Shape {
    /// The shape with `counts[t]` nodes at stage `t`.
    ///
    /// # Errors
    ///
    /// If the counts do not start with 1, shrink, or add up to more than [`MAX_TREE_NODES`].
    pub fn new(counts: impl Into<Vec<usize>>) -> Result<Self, Error> {
        let shape = Self {
            counts: counts.into(),
        };
        if shape.counts.first() != Some(&1) {
            return Err(Error::BadShape {
                text: shape.to_string(),
                reason: "it must start with 1, for the root at stage 0".into(),
            });
        }
        if let Some(before) = shape.counts.windows(2).position(|pair| pair[1] < pair[0]) {
            return Err(Error::ShrinkingShape {
                stage: before + 1,
                nodes: shape.counts[before + 1],
                before: shape.counts[before],
            });
        }
        let nodes = shape.counts.iter().copied().fold(0, usize::saturating_add);
        limits::check("tree nodes", nodes, MAX_TREE_NODES)?;
        Ok(shape)
    }

    /// The nodes wanted at each stage, from the root.
    pub fn counts(&self) -> &[usize] {
        &self.counts
    }

    /// The last count: the number of leaves wanted.
    pub fn leaves(&self) -> usize {
        self.counts[self.counts.len() - 1]
    }
}

impl FromStr for Shape {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        // Word processors turn hyphens into en dashes.
        let counts = text
            .split(['-', '\u{2013}'])
            .enumerate()
            .map(|(stage, part)| {
                part.trim().parse().map_err(|_| Error::BadShape {
                    text: text.into(),
                    reason: format!("stage {stage} has \"{part}\", which is not a node count"),
                })
            });
        Self::new(counts.collect::<Result<Vec<usize>, Error>>()?)
    }
}

impl TryFrom<String> for Shape {
    type Error = Error;

    fn try_from(text: String) -> Result<Self, Error> {
        text.parse()
    }
}

impl From<Shape> for String {
    fn from(shape: Shape) -> Self {
        shape.to_string()
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts: Vec<String> = self.counts.iter().map(usize::to_string).collect();
        formatter.pad(&counts.join("-"))
    }
}
