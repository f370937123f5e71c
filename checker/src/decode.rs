//! A certificate from its bytes, which are binary or JSON. JSON has the format version, the body and no digest.

use maxdiff_certs::{Certificate, DecodeError, FORMAT_VERSION};
use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::limits;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Document {
    pub(crate) format: u32,
    pub(crate) certificate: Certificate,
}

/// The part of a document that every format version has.
#[derive(Deserialize)]
struct Header {
    format: u32,
}

/// The certificate in either of its two encodings.
pub(crate) fn decode(bytes: &[u8]) -> Result<Certificate> {
    limits::BYTES.admit(bytes.len())?;
    match bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).trim_ascii_start() {
        json @ [b'{', ..] => decode_json(json),
        _ => Ok(maxdiff_certs::decode(bytes)?),
    }
}

fn decode_json(bytes: &[u8]) -> Result<Certificate> {
    let malformed = |error: serde_json::Error| DecodeError::Malformed(error.to_string());
    let Header { format } = serde_json::from_slice(bytes).map_err(malformed)?;
    if format != FORMAT_VERSION {
        return Err(DecodeError::UnknownVersion(format).into());
    }
    Ok(serde_json::from_slice::<Document>(bytes).map_err(malformed)?.certificate)
}
