//! Bytes as people save them go in; UTF-8 with LF line ends comes out, as soon as each character is whole.

use std::io::{self, Read};

const CHUNK: usize = 64 << 10;

#[derive(Clone, Copy)]
enum TextEncoding {
    /// With each byte that is not UTF-8 read as Latin-1.
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
}

pub(super) struct Decoder<R> {
    input: R,
    /// The first `held` bytes are an unfinished character.
    bytes: Vec<u8>,
    held: usize,
    encoding: Option<TextEncoding>,
    lines: LineEnds,
    ended: bool,
}

/// Drops the byte-order mark and turns CRLF and CR into LF.
#[derive(Default)]
struct LineEnds {
    started: bool,
    after_return: bool,
}

impl LineEnds {
    fn append(&mut self, mut piece: &str, text: &mut String) {
        if !self.started && !piece.is_empty() {
            self.started = true;
            piece = piece.strip_prefix('\u{feff}').unwrap_or(piece);
        }
        while !piece.is_empty() {
            if std::mem::take(&mut self.after_return) {
                piece = piece.strip_prefix('\n').unwrap_or(piece);
            }
            let Some((line, rest)) = piece.split_once('\r') else { return text.push_str(piece) };
            text.extend([line, "\n"]);
            (piece, self.after_return) = (rest, true);
        }
    }
}

impl<R: Read> Decoder<R> {
    pub(super) fn new(input: R) -> Self {
        Self { input, bytes: vec![0; CHUNK], held: 0, encoding: None, lines: LineEnds::default(), ended: false }
    }

    /// Appends at least one character to `text`, waiting for no more than that. False at the end of the input.
    pub(super) fn read(&mut self, text: &mut String) -> io::Result<bool> {
        let before = text.len();
        while text.len() == before && !self.ended {
            let count = match self.input.read(&mut self.bytes[self.held..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                count => count?,
            };
            self.ended = count == 0;
            let end = self.held + count;
            if self.encoding.is_none() && (end >= 2 || self.ended) {
                self.encoding = Some(detect(&self.bytes[..end]));
            }
            self.held = match self.encoding {
                None => end,
                Some(TextEncoding::Utf8) => self.utf8(end, text),
                Some(TextEncoding::Utf16(unit)) => self.utf16(end, unit, text),
            };
            self.bytes.copy_within(end - self.held..end, 0);
        }
        Ok(text.len() > before)
    }

    /// Returns the number of bytes left over.
    fn utf8(&mut self, end: usize, text: &mut String) -> usize {
        let mut rest = &self.bytes[..end];
        loop {
            let error = match std::str::from_utf8(rest) {
                Ok(valid) => {
                    self.lines.append(valid, text);
                    return 0;
                }
                Err(error) => error,
            };
            let (valid, invalid) = rest.split_at(error.valid_up_to());
            self.lines.append(&String::from_utf8_lossy(valid), text);
            if error.error_len().is_none() && !self.ended {
                return invalid.len();
            }
            self.lines.append(char::from(invalid[0]).encode_utf8(&mut [0; 2]), text);
            rest = &invalid[1..];
        }
    }

    /// Returns the number of bytes left over.
    fn utf16(&mut self, end: usize, unit: fn([u8; 2]) -> u16, text: &mut String) -> usize {
        let mut units: Vec<u16> = self.bytes[..end].as_chunks().0.iter().map(|&pair| unit(pair)).collect();
        if !self.ended && units.last().is_some_and(|last| (0xd800..0xdc00).contains(last)) {
            units.pop();
        }
        self.lines.append(&String::from_utf16_lossy(&units), text);
        end - 2 * units.len()
    }
}

/// UTF-16 shows by its mark, or by the NUL beside the first ASCII character.
fn detect(start: &[u8]) -> TextEncoding {
    match start {
        [0xff, 0xfe, ..] | [1..0x80, 0, ..] => TextEncoding::Utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..0x80, ..] => TextEncoding::Utf16(u16::from_be_bytes),
        _ => TextEncoding::Utf8,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Gives at most so many bytes at a time.
    struct Trickle<'a>(&'a [u8], usize);

    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(&mut buffer[..self.1])
        }
    }

    fn assert_decodes(bytes: &[u8], expected: &str) {
        for step in [1, 2, 3, 100] {
            let (mut decoder, mut text) = (Decoder::new(Trickle(bytes, step)), String::new());
            while decoder.read(&mut text).unwrap() {}
            assert_eq!(text, expected, "{bytes:?} in steps of {step}");
        }
    }

    #[test]
    fn every_encoding_gives_the_same_text_however_it_arrives() {
        let clean = "(|é𝔸|\n\nx)\n";
        for mark in ["", "\u{feff}"] {
            for line_end in ["\n", "\r\n", "\r"] {
                let saved = mark.to_owned() + &clean.replace('\n', line_end);
                assert_decodes(saved.as_bytes(), clean);
                assert_decodes(&saved.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(), clean);
                assert_decodes(&saved.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>(), clean);
            }
        }
    }

    #[test]
    fn stray_bytes_are_latin_1() {
        assert_decodes(b"; caf\xe9\n\xc3\xa9 \xe2\x82", "; café\né â\u{82}");
        assert_decodes(b"\xe9", "é");
        assert_decodes(b"", "");
    }
}
