//! Fingerprints of a study's inputs.
//!
//! Saved folders hold them, so none may ever change: a new key of a case must be left out of its
//! serialized form while it is at its default.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::Value;

/// The 64-bit FNV-1a hash, which is the same on every platform. It guards against mix-ups, not
/// against forgery.
pub(super) struct Fingerprint(u64);

impl Fingerprint {
    pub(super) fn of(value: &(impl Serialize + ?Sized)) -> Self {
        let mut hash = Self(0xcbf2_9ce4_8422_2325);
        hash.add_value(&serde_json::to_value(value).expect("cases and names are plain data"));
        hash
    }

    /// Adds a value in a form that does not depend on how JSON is printed, or on the order of keys.
    fn add_value(&mut self, value: &Value) {
        match value {
            Value::Null => self.add(b"n"),
            Value::Bool(flag) => self.add(&[b'b', u8::from(*flag)]),
            Value::Number(number) => {
                self.add_marked(b'#', number.as_f64().unwrap_or_default().to_bits());
            }
            Value::String(text) => self.add_text(text),
            Value::Array(values) => {
                self.add_marked(b'[', values.len() as u64);
                values.iter().for_each(|value| self.add_value(value));
            }
            Value::Object(fields) => {
                self.add_marked(b'{', fields.len() as u64);
                for (key, value) in BTreeMap::from_iter(fields) {
                    self.add_text(key);
                    self.add_value(value);
                }
            }
        }
    }

    fn add_text(&mut self, text: &str) {
        self.add_marked(b'"', text.len() as u64);
        self.add(text.as_bytes());
    }

    fn add_marked(&mut self, mark: u8, bits: u64) {
        self.add(&[mark]);
        self.add(&bits.to_le_bytes());
    }

    pub(super) fn add(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
        }
    }

    pub(super) fn text(&self) -> String {
        format!("{:016x}", self.0)
    }
}
