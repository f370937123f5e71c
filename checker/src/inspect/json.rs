//! A certificate as JSON.

use maxdiff_certs::format2::Versioned;

use crate::Error;
use crate::decode::{Document, as_written, decode};

/// The whole certificate as one line of JSON, which [`check`](crate::check) accepts too. Nothing is verified.
///
/// # Errors
///
/// If the bytes cannot be decoded.
pub fn to_json(certificate: &[u8]) -> Result<String, Error> {
    let json = match as_written(certificate)? {
        Versioned::One(certificate) => serde_json::to_string(&Document { format: 1, certificate }),
        _ => serde_json::to_string(&decode(certificate)?),
    };
    Ok(json.expect("a certificate has no maps and no floats") + "\n")
}
