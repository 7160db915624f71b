//! A number that can vary by stage.

use std::fmt;

/// A number that can vary by stage: one value, or a list that starts at stage 0 and repeats.
///
/// The methods that build a case take anything that converts into it.
///
/// ```
/// use hydro_plan::ByStage;
///
/// assert_eq!(ByStage::from(5.0).at(7), Some(5.0));
/// assert_eq!(ByStage::from([10.0, 20.0, 30.0]).at(4), Some(20.0));
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct ByStage(Vec<f64>);

impl ByStage {
    /// The value at `stage`, or `None` for an empty list, which no case accepts.
    pub fn at(&self, stage: usize) -> Option<f64> {
        stage.checked_rem(self.0.len()).map(|index| self.0[index])
    }

    /// The value at `stage` of a list that has been checked.
    pub(crate) fn get(&self, stage: usize) -> f64 {
        self.0[stage % self.0.len()]
    }

    /// The list, from stage 0. A single number is a list of one.
    pub fn values(&self) -> &[f64] {
        &self.0
    }

    pub(crate) fn largest(&self) -> f64 {
        self.0.iter().copied().fold(f64::NEG_INFINITY, f64::max)
    }

    pub(crate) fn one() -> Self {
        1.0.into()
    }

    pub(crate) fn unlimited() -> Self {
        f64::INFINITY.into()
    }

    #[cfg(feature = "serde")]
    pub(crate) fn is_zero(&self) -> bool {
        self.0 == [0.0]
    }

    #[cfg(feature = "serde")]
    pub(crate) fn is_unlimited(&self) -> bool {
        self.0 == [f64::INFINITY]
    }
}

/// As in a case file: `5`, or `[10, 20, 30]`.
impl fmt::Display for ByStage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let [value] = self.0[..] {
            return value.fmt(f);
        }
        f.write_str("[")?;
        for (index, value) in self.0.iter().enumerate() {
            f.write_str(if index == 0 { "" } else { ", " })?;
            value.fmt(f)?;
        }
        f.write_str("]")
    }
}

/// Zero at every stage.
impl Default for ByStage {
    fn default() -> Self {
        0.0.into()
    }
}

impl From<f64> for ByStage {
    fn from(value: f64) -> Self {
        Self(vec![value])
    }
}

impl From<Vec<f64>> for ByStage {
    fn from(values: Vec<f64>) -> Self {
        Self(values)
    }
}

impl From<&[f64]> for ByStage {
    fn from(values: &[f64]) -> Self {
        Self(values.to_vec())
    }
}

impl<const N: usize> From<[f64; N]> for ByStage {
    fn from(values: [f64; N]) -> Self {
        Self(values.to_vec())
    }
}

#[cfg(feature = "serde")]
mod stored {
    use std::fmt;

    use serde::de::{Error, SeqAccess, Visitor};
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::ByStage;

    impl Serialize for ByStage {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            match self.0[..] {
                [value] => value.serialize(serializer),
                _ => self.0.serialize(serializer),
            }
        }
    }

    impl<'de> Deserialize<'de> for ByStage {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            deserializer.deserialize_any(NumberOrList)
        }
    }

    /// Takes null for infinity, which is how JSON writes it.
    struct NumberOrList;

    impl<'de> Visitor<'de> for NumberOrList {
        type Value = ByStage;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a number, or a list of numbers by stage")
        }

        fn visit_f64<E: Error>(self, value: f64) -> Result<ByStage, E> {
            Ok(value.into())
        }

        fn visit_i64<E: Error>(self, value: i64) -> Result<ByStage, E> {
            self.visit_f64(value as f64)
        }

        fn visit_u64<E: Error>(self, value: u64) -> Result<ByStage, E> {
            self.visit_f64(value as f64)
        }

        fn visit_unit<E: Error>(self) -> Result<ByStage, E> {
            Ok(ByStage::unlimited())
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<ByStage, A::Error> {
            let mut values = Vec::new();
            while let Some(value) = list.next_element::<Option<f64>>()? {
                values.push(value.unwrap_or(f64::INFINITY));
            }
            Ok(values.into())
        }
    }
}
