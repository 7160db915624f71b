//! The colours and strokes of a plot.

use plotters::style::RGBColor;

pub(super) const INK: RGBColor = RGBColor(0x52, 0x60, 0x6d);

/// Colours that differ in lightness as well as in hue.
const PALETTE: [RGBColor; 6] = [
    RGBColor(0x1f, 0x6f, 0xb2),
    RGBColor(0xd9, 0x54, 0x0b),
    RGBColor(0x00, 0x9e, 0x73),
    RGBColor(0xcc, 0x79, 0xa7),
    RGBColor(0xe6, 0x9f, 0x00),
    RGBColor(0x56, 0xb4, 0xe9),
];

/// How a layer is drawn, and what the legend calls it.
#[derive(Clone, Debug)]
pub(crate) struct Pen {
    pub(super) color: RGBColor,
    pub(super) width: f64,
    pub(super) opacity: Option<f64>,
    pub(super) label: String,
}

impl Pen {
    /// The palette's colour number `index`, which wraps around: blue, orange, green and so on.
    pub(crate) fn color(index: usize) -> Self {
        Self {
            color: PALETTE[index % PALETTE.len()],
            ..Self::grey()
        }
    }

    pub(crate) fn grey() -> Self {
        Self {
            color: INK,
            width: 2.0,
            opacity: None,
            label: String::new(),
        }
    }

    /// A line's width in pixels, by default 2. Dots are three times as wide.
    pub(crate) fn width(self, width: f64) -> Self {
        Self { width, ..self }
    }

    /// By default lines are solid, and bands and bars let what is under them show.
    pub(crate) fn opacity(self, opacity: f64) -> Self {
        Self {
            opacity: Some(opacity),
            ..self
        }
    }

    /// Puts the layer in the legend. Layers with the same label share an entry.
    pub(crate) fn label(self, label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            ..self
        }
    }
}
