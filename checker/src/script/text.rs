//! A file's bytes as text with line feeds.

use std::borrow::Cow;

/// The bytes of a script without a byte-order mark, and in UTF-8 if they were UTF-16.
pub(super) fn narrow(file: &[u8]) -> Cow<'_, [u8]> {
    match file {
        [0xFF, 0xFE, rest @ ..] | rest @ [1..0x80, 0, ..] => utf16(rest, u16::from_le_bytes).into_bytes().into(),
        [0xFE, 0xFF, rest @ ..] | rest @ [0, 1..0x80, ..] => utf16(rest, u16::from_be_bytes).into_bytes().into(),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => rest.into(),
    }
}

/// Reads UTF-8, and any other byte as Latin-1.
pub(super) fn decode(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| char::from(byte)));
    }
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
    char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}
