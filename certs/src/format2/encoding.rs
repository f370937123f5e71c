//! The bytes of format 2, and of a certificate in either format.

use super::Certificate;
use crate::DecodeError;
use crate::encoding::{open, seal};

/// The format that [`encode`] writes.
pub const FORMAT_VERSION: u32 = 2;

/// A certificate in the format in which it was written.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Versioned {
    /// Format 1.
    One(crate::Certificate),
    /// Format 2.
    Two(Certificate),
}

/// The bytes of `certificate`.
pub fn encode(certificate: &Certificate) -> Vec<u8> {
    seal(FORMAT_VERSION, certificate)
}

/// The certificate in `bytes`, in format 1 or 2. The digest detects damage and says nothing about validity.
pub fn decode(bytes: &[u8]) -> Result<Versioned, DecodeError> {
    match crate::decode(bytes) {
        Err(DecodeError::UnknownVersion(FORMAT_VERSION)) => open(FORMAT_VERSION, bytes).map(Versioned::Two),
        other => other.map(Versioned::One),
    }
}
