use std::fmt;

use cosmwasm_schema::cw_serde;
use cosmwasm_std::StdError;

/// Why a contract said no: a code for programs and a sentence for people.
#[cw_serde]
pub struct Refusal {
    pub code: String,
    pub reason: String,
}

pub type Result<T> = std::result::Result<T, Refusal>;

impl Refusal {
    pub fn new(code: &str, reason: impl Into<String>) -> Self {
        Self { code: code.into(), reason: reason.into() }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "[{}] {}", self.code, self.reason)
    }
}

impl From<StdError> for Refusal {
    fn from(error: StdError) -> Self {
        Self::new("internal", error.to_string())
    }
}

/// Builds a refusal from its code and a format string.
#[macro_export]
macro_rules! refusal {
    ($code:literal, $($reason:tt)+) => { $crate::error::Refusal::new($code, format!($($reason)+)) };
}

/// Returns a refusal unless the condition holds.
#[macro_export]
macro_rules! require {
    ($condition:expr, $code:literal, $($reason:tt)+) => {
        if !$condition {
            return Err($crate::refusal!($code, $($reason)+));
        }
    };
}
