use std::fmt;

use cosmwasm_schema::cw_serde;
use cosmwasm_std::StdError;

/// Why a contract said no: a code for programs and a sentence for people.
#[cw_serde]
pub struct Refusal {
    pub code: String,
    pub reason: String,
}

/// Boxed, since every `?` copies it, and that is a large part of a contract's code.
pub type Result<T> = std::result::Result<T, Box<Refusal>>;

impl Refusal {
    #[inline(never)]
    pub fn new(code: &str, reason: fmt::Arguments) -> Box<Self> {
        Box::new(Self { code: code.into(), reason: reason.to_string() })
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "[{}] {}", self.code, self.reason)
    }
}

impl From<StdError> for Box<Refusal> {
    #[inline(never)]
    fn from(error: StdError) -> Self {
        Refusal::new("internal", format_args!("{error}"))
    }
}

/// Builds a refusal from its code and a format string.
#[macro_export]
macro_rules! refusal {
    ($code:literal, $($reason:tt)+) => { $crate::error::Refusal::new($code, format_args!($($reason)+)) };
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
