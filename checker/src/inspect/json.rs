//! A certificate as JSON.

use maxdiff_certs::FORMAT_VERSION;

use crate::Error;
use crate::decode::{Document, decode};

/// The whole certificate as one line of JSON, which [`check`](crate::check) accepts too. Nothing is verified.
///
/// # Errors
///
/// If the bytes cannot be decoded.
pub fn to_json(certificate: &[u8]) -> Result<String, Error> {
    let document = Document { format: FORMAT_VERSION, certificate: decode(certificate)? };
    Ok(serde_json::to_string(&document).expect("a certificate has no maps and no floats") + "\n")
}
