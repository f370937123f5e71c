//! A certificate's bytes: the magic number, the format version, the body, and a digest of all before it.

use std::fmt;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Certificate, format2, format3};

/// The first bytes of every certificate.
pub const MAGIC: [u8; 8] = *b"MAXDIFF\0";

/// The format that [`encode`] writes.
pub const FORMAT_VERSION: u32 = 1;

/// The most that a body may hold, in bytes, with every integer counted at its full width. Without such a limit, bincode
/// would allocate whatever length a string claims to have.
const BODY_LIMIT: usize = 1 << 28;

/// Why some bytes are not a certificate.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecodeError {
    /// They do not begin with [`MAGIC`].
    NotACertificate,
    /// They are in a format that this release, or the function that was called, does not know.
    UnknownVersion(u32),
    /// They are cut short, or do not match their digest.
    Damaged,
    /// The digest is right but the body is not one of this format.
    Malformed(String),
    /// The body holds, or claims to hold, more than 256 MiB.
    TooLarge,
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotACertificate => write!(f, "not a maxdiff certificate"),
            Self::UnknownVersion(0) => write!(f, "there is no format version 0"),
            Self::UnknownVersion(format2::FORMAT_VERSION) => {
                write!(f, "format version 2 is newer than this reader's 1")
            }
            Self::UnknownVersion(format3::FORMAT_VERSION) => write!(f, "format version 3 is newer than this reader's"),
            Self::UnknownVersion(version) => {
                write!(f, "format version {version} is newer than this release's 3; upgrade to read it")
            }
            Self::Damaged => write!(f, "damaged: the contents do not match their digest"),
            Self::Malformed(why) => write!(f, "malformed: {why}"),
            Self::TooLarge => write!(f, "past the limit of {BODY_LIMIT} bytes in a decoded certificate"),
        }
    }
}

impl std::error::Error for DecodeError {}

/// The bytes of `certificate`.
pub fn encode(certificate: &Certificate) -> Vec<u8> {
    seal(FORMAT_VERSION, certificate)
}

pub(crate) fn seal(format: u32, certificate: &impl Serialize) -> Vec<u8> {
    let mut bytes = [&MAGIC[..], &format.to_le_bytes()].concat();
    bincode::serde::encode_into_std_write(certificate, &mut bytes, bincode::config::standard())
        .expect("every certificate has an encoding, and a vector takes any write");
    let digest = blake3::hash(&bytes);
    bytes.extend(digest.as_bytes());
    bytes
}

/// The certificate of format 1 in `bytes`; [`format3::decode`] reads every format. The digest detects damage and says
/// nothing about validity.
pub fn decode(bytes: &[u8]) -> Result<Certificate, DecodeError> {
    open(FORMAT_VERSION, bytes)
}

pub(crate) fn open<T: DeserializeOwned>(format: u32, bytes: &[u8]) -> Result<T, DecodeError> {
    let rest = bytes.strip_prefix(&MAGIC).ok_or(DecodeError::NotACertificate)?;
    let (version, rest) = rest.split_first_chunk().ok_or(DecodeError::Damaged)?;
    let version = u32::from_le_bytes(*version);
    if version != format {
        return Err(DecodeError::UnknownVersion(version));
    }
    let (body, digest) = rest.split_last_chunk::<{ blake3::OUT_LEN }>().ok_or(DecodeError::Damaged)?;
    if blake3::hash(&bytes[..bytes.len() - digest.len()]) != *digest {
        return Err(DecodeError::Damaged);
    }
    match bincode::serde::borrow_decode_from_slice(body, bincode::config::standard().with_limit::<BODY_LIMIT>()) {
        Ok((certificate, used)) if used == body.len() => Ok(certificate),
        Ok(_) => Err(DecodeError::Malformed("bytes after the end".to_owned())),
        Err(bincode::error::DecodeError::LimitExceeded) => Err(DecodeError::TooLarge),
        Err(error) => Err(DecodeError::Malformed(error.to_string())),
    }
}
