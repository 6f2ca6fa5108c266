//! An exact part of a whole, as quorums and thresholds are.

use std::fmt;

use schemars::gen::SchemaGenerator;
use schemars::schema::{InstanceType, Schema, SchemaObject};
use schemars::JsonSchema;
use serde::de::{Error, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// In JSON a whole percentage is a number, and any other fraction a text such as `"2/3"`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Share {
    numerator: u16,
    denominator: u16,
}

impl Share {
    pub const HALF: Self = Self::percent(50);

    pub const fn percent(numerator: u16) -> Self {
        Self { numerator, denominator: 100 }
    }

    pub fn parse(text: &str) -> Option<Self> {
        let (numerator, denominator) = text.split_once('/')?;
        let share = Self { numerator: numerator.parse().ok()?, denominator: denominator.parse().ok()? };
        (share.denominator > 0).then_some(share)
    }

    pub fn is_reached(self, part: u64, whole: u64) -> bool {
        u128::from(part) * u128::from(self.denominator) >= u128::from(self.numerator) * u128::from(whole)
    }

    pub fn is_at_most(self, other: Self) -> bool {
        self.is_reached(other.numerator.into(), other.denominator.into())
    }

    /// Whether it lies between `least` and the whole.
    pub fn is_from(self, least: Self) -> bool {
        least.is_at_most(self) && self.numerator <= self.denominator
    }

    pub fn max(self, other: Self) -> Self {
        if other.is_at_most(self) {
            self
        } else {
            other
        }
    }
}

impl Serialize for Share {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.denominator {
            100 => serializer.serialize_u16(self.numerator),
            denominator => serializer.serialize_str(&format!("{}/{denominator}", self.numerator)),
        }
    }
}

struct ShareVisitor;

impl Visitor<'_> for ShareVisitor {
    type Value = Share;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a whole percentage, or a fraction such as \"2/3\"")
    }

    fn visit_u64<E: Error>(self, percent: u64) -> Result<Share, E> {
        percent.try_into().map(Share::percent).map_err(|_| E::custom("expected a percentage"))
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Share, E> {
        Share::parse(text).ok_or_else(|| E::custom("expected a fraction such as \"2/3\""))
    }
}

impl<'de> Deserialize<'de> for Share {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ShareVisitor)
    }
}

impl JsonSchema for Share {
    fn schema_name() -> String {
        "Share".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        let mut schema = SchemaObject::default();
        schema.metadata().description = Some("A whole percentage, or a fraction such as `2/3`.".into());
        schema.instance_type = Some(vec![InstanceType::Integer, InstanceType::String].into());
        schema.into()
    }
}

#[cfg(test)]
mod tests {
    use cosmwasm_std::{from_json, to_json_string};

    use super::*;

    #[test]
    fn two_thirds_is_exact() {
        let share = Share::parse("2/3").unwrap();
        assert!(share.is_reached(2, 3));
        assert!(!share.is_reached(33, 50));
        assert_eq!(Share::percent(66).max(share), share);
        assert_eq!(Share::percent(67).max(share), Share::percent(67));
    }

    #[test]
    fn keeps_its_form_in_json() {
        for text in ["66", "\"2/3\""] {
            assert_eq!(to_json_string(&from_json::<Share>(text).unwrap()).unwrap(), text);
        }
    }

    #[test]
    fn refuses_what_is_no_fraction() {
        for text in ["\"2/0\"", "\"2\"", "\"-1/3\"", "\"1/2/3\"", "-5", "70000", "0.5", "null"] {
            assert!(from_json::<Share>(text).is_err(), "{text}");
        }
    }
}
