//! A certificate from its bytes, which are binary or JSON. JSON has the format version, the body and no digest.

use std::borrow::Cow;

use maxdiff_certs::format3::{self, Certificate};
use maxdiff_certs::{DecodeError, format2};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::error::Result;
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

/// The certificate in the types of format 3, and the format in which it was written.
pub(crate) fn decode(bytes: &[u8]) -> Result<Document> {
    let (format, certificate) = format3::decode(&binary(bytes)?)?;
    Ok(Document { format, certificate })
}

/// The bytes as they are, or if they are JSON, the same certificate in the binary form of the same format.
pub(crate) fn binary(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    limits::BYTES.admit(bytes.len())?;
    let json @ [b'{', ..] = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).trim_ascii_start() else {
        return Ok(bytes.into());
    };
    match parse::<Header>(json)?.format {
        1 => Ok(maxdiff_certs::encode(&parse::<Document<_>>(json)?.certificate).into()),
        2 => Ok(format2::encode(&parse::<Document<_>>(json)?.certificate).into()),
        3 => Ok(format3::encode(&parse::<Document<_>>(json)?.certificate).into()),
        format => Err(DecodeError::UnknownVersion(format).into()),
    }
}

fn parse<T: DeserializeOwned>(json: &[u8]) -> Result<T> {
    serde_json::from_slice(json).map_err(|error| DecodeError::Malformed(error.to_string()).into())
}
