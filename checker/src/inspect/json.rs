//! A certificate as JSON.

use maxdiff_certs::format2::{self, Versioned};

use crate::Error;
use crate::decode::{Document, binary, decode};

/// The whole certificate as one line of JSON, which [`check`](crate::check) accepts too. Nothing is verified.
///
/// # Errors
///
/// If the bytes cannot be decoded.
pub fn to_json(certificate: &[u8]) -> Result<String, Error> {
    let bytes = binary(certificate)?;
    let json = match format2::decode(&bytes) {
        Ok(Versioned::One(certificate)) => serde_json::to_string(&Document { format: 1, certificate }),
        Ok(Versioned::Two(certificate)) => serde_json::to_string(&Document { format: 2, certificate }),
        _ => serde_json::to_string(&decode(&bytes)?),
    };
    Ok(json.expect("a certificate has no maps and no floats") + "\n")
}
