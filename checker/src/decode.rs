//! A certificate from its bytes, which are binary or JSON. JSON has the format version, the body and no digest.

use maxdiff_certs::DecodeError;
use maxdiff_certs::format2::{self, Certificate, Versioned};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::error::{Result, refuse};
use crate::limits;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Document<T = Certificate> {
    pub(crate) format: u32,
    pub(crate) certificate: T,
}

/// The part of a document that every format version has.
#[derive(Deserialize)]
struct Header {
    format: u32,
}

/// The certificate in the types of format 2, and the format in which it was written.
pub(crate) fn decode(bytes: &[u8]) -> Result<Document> {
    match as_written(bytes)? {
        Versioned::One(old) => Ok(Document { format: 1, certificate: old.into() }),
        Versioned::Two(certificate) => Ok(Document { format: 2, certificate }),
        _ => refuse!(Version, "a format that this release does not know"),
    }
}

pub(crate) fn as_written(bytes: &[u8]) -> Result<Versioned> {
    limits::BYTES.admit(bytes.len())?;
    let json @ [b'{', ..] = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).trim_ascii_start() else {
        return Ok(format2::decode(bytes)?);
    };
    match parse::<Header>(json)?.format {
        1 => Ok(Versioned::One(parse::<Document<_>>(json)?.certificate)),
        2 => Ok(Versioned::Two(parse::<Document<_>>(json)?.certificate)),
        format => Err(DecodeError::UnknownVersion(format).into()),
    }
}

fn parse<T: DeserializeOwned>(json: &[u8]) -> Result<T> {
    serde_json::from_slice(json).map_err(|error| DecodeError::Malformed(error.to_string()).into())
}
