//! Text and numbers for a page.

use std::fmt::{self, Display, Write};

/// Text that stays text inside HTML or SVG, in an element or in a quoted attribute.
pub(super) struct Escaped<'a>(pub(super) &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\'' => f.write_str("&#39;"),
            _ if character.is_control() => f.write_char(' '),
            _ => f.write_char(character),
        })
    }
}

/// `text`, cut to `longest` characters with an ellipsis.
pub(super) fn shortened(text: &str, longest: usize) -> String {
    match text.chars().nth(longest) {
        Some(_) => text.chars().take(longest - 1).chain(['…']).collect(),
        None => text.to_owned(),
    }
}

/// A number for a reader: four significant digits, or all of its whole part, in groups of three.
pub(crate) fn number(value: f64) -> String {
    let size = value.abs();
    if value.is_infinite() {
        return if value > 0.0 { "∞" } else { "-∞" }.to_owned();
    }
    if value.is_nan() || (size != 0.0 && !(1e-4..1e15).contains(&size)) {
        return format!("{value:.3e}");
    }
    with_decimals(value, (3.0 - size.log10().floor()).clamp(0.0, 7.0) as usize)
}

/// A number with at most `decimals` decimals. From five digits up, its whole part is grouped.
pub(super) fn with_decimals(value: f64, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", value.abs());
    let (whole, fraction) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
    let mut text = String::new();
    for (index, digit) in whole.chars().enumerate() {
        if whole.len() > 4 && index > 0 && (whole.len() - index) % 3 == 0 {
            text.push('\u{202f}');
        }
        text.push(digit);
    }
    text += fraction.trim_end_matches('0').trim_end_matches('.');
    if value < 0.0 && text != "0" {
        format!("-{text}")
    } else {
        text
    }
}

/// A probability in percent. Only a certainty, to within numerical error, shows as 0% or 100%.
pub(crate) fn percent(probability: f64) -> String {
    match 100.0 * probability {
        ..=1e-7 => "0%".to_owned(),
        ..0.05 => "<0.1%".to_owned(),
        99.9999.. => "100%".to_owned(),
        99.95.. => ">99.9%".to_owned(),
        share => format!("{share:.1}%"),
    }
}
