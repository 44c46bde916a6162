//! Evidence can be larger than memory, so it is decoded as it streams by, and its readers see one form of text only.

use std::io::{self, BufRead, Read};

use crate::source::{Encoding, line_feeds, refuse_other_kinds};

/// A binary proof ends its first record within so many bytes. Anything else is decoded in blocks from the start.
const START: u64 = 1 << 20;
const BLOCK: u64 = 1 << 16;

/// Gives UTF-8 with LF line ends and no byte-order mark, in which every blank outside a quoted name is ASCII. A binary
/// proof passes unchanged.
pub struct Decoded<R> {
    input: R,
    /// None for a binary proof.
    encoding: Option<Encoding>,
    started: bool,
    /// What has been read but not decoded, and the error that came after it.
    raw: Vec<u8>,
    error: Option<io::Error>,
    text: Vec<u8>,
    position: usize,
    after_return: bool,
    quoting: Quoting,
}

impl<R: BufRead> Decoded<R> {
    pub fn new(input: R) -> Decoded<R> {
        let (raw, text, quoting) = (Vec::new(), Vec::new(), Quoting::Outside);
        Decoded {
            input,
            encoding: None,
            started: false,
            raw,
            error: None,
            text,
            position: 0,
            after_return: false,
            quoting,
        }
    }

    /// Returns whether there was anything left to decode.
    #[cold]
    fn refill(&mut self) -> io::Result<bool> {
        self.error.take().map_or(Ok(()), Err)?;
        let may_be_binary = !self.started && matches!(self.input.fill_buf()?, [b'a' | b'd' | b'o', ..]);
        let wanted = if may_be_binary { START } else { BLOCK };
        let read = self.input.by_ref().take(wanted).read_to_end(&mut self.raw);
        let more = matches!(read, Ok(length) if length as u64 == wanted);
        self.error = read.err();
        if !std::mem::replace(&mut self.started, true) {
            refuse_other_kinds(&self.raw).map_err(io::Error::other)?;
            self.encoding = (!is_binary(&self.raw)).then(|| Encoding::of(&self.raw));
        }
        let any = !self.raw.is_empty() || self.error.is_some();
        let cut = self.encoding.filter(|_| more).and_then(|encoding| last_character(encoding, &self.raw));
        let mut block = std::mem::take(&mut self.text);
        block.clear();
        block.extend(self.raw.drain(cut.unwrap_or(self.raw.len())..));
        std::mem::swap(&mut block, &mut self.raw);
        self.position = 0;
        self.text = match self.encoding {
            Some(encoding) => self.plain(encoding.text(block).map_err(io::Error::other)?).into_bytes(),
            None => block,
        };
        Ok(any)
    }

    fn plain(&mut self, text: String) -> String {
        let after_return = std::mem::replace(&mut self.after_return, text.ends_with('\r'));
        self.position = usize::from(after_return && text.starts_with('\n'));
        let text = line_feeds(text);
        if text.is_ascii() {
            let tail = &text[text.rfind('\n').unwrap_or(0)..];
            if self.quoting != Quoting::Outside || tail.contains('"') || tail.contains('|') {
                self.quoting = tail.chars().fold(self.quoting, Quoting::after);
            }
            return text;
        }
        let respell = |c: char| {
            self.quoting = self.quoting.after(c);
            match c {
                _ if c.is_ascii() || self.quoting != Quoting::Outside => Some(c),
                '\u{feff}' => None,
                _ => Some(if c.is_whitespace() { ' ' } else { c }),
            }
        };
        text.chars().filter_map(respell).collect()
    }
}

/// Each record of a binary proof starts with a letter, and ends in a zero. In UTF-16, a letter and its zero would pass for
/// an empty clause, but then not every zero is followed by a record.
fn is_binary(start: &[u8]) -> bool {
    let only_records = || start.windows(2).all(|pair| matches!(pair, [1..=255, _] | [0, b'a' | b'd']));
    let may_be_text = matches!(start, [_, 0, _, 0, ..]);
    matches!(start, [b'a' | b'd' | b'o', ..]) && start.contains(&0) && (!may_be_text || only_records())
}

/// Where the last character starts, which the end of a block may have cut in two.
fn last_character(encoding: Encoding, bytes: &[u8]) -> Option<usize> {
    match encoding {
        Encoding::Bytes => bytes.iter().rposition(|byte| byte & 0xc0 != 0x80),
        Encoding::Utf16(unit) => {
            bytes.as_chunks().0.iter().rposition(|&pair| unit(pair) & 0xfc00 != 0xdc00).map(|index| 2 * index)
        }
    }
    .filter(|&start| start > 0)
}

/// Names stand between quotation marks in JSON, and between bars in SMT-LIB.
#[derive(Clone, Copy, PartialEq)]
enum Quoting {
    Outside,
    Bars,
    Marks,
    Escape,
}

impl Quoting {
    fn after(self, c: char) -> Quoting {
        match (self, c) {
            (_, '\n') | (Quoting::Bars, '|') | (Quoting::Marks, '"') => Quoting::Outside,
            (Quoting::Outside, '|') => Quoting::Bars,
            (Quoting::Outside, '"') | (Quoting::Escape, _) => Quoting::Marks,
            (Quoting::Marks, '\\') => Quoting::Escape,
            _ => self,
        }
    }
}

impl<R: BufRead> BufRead for Decoded<R> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.position == self.text.len() && self.refill()? {}
        Ok(&self.text[self.position..])
    }

    #[inline]
    fn consume(&mut self, amount: usize) {
        self.position += amount;
    }
}

impl<R: BufRead> Read for Decoded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(bytes: &[u8]) -> Vec<u8> {
        let mut text = Vec::new();
        Decoded::new(bytes).read_to_end(&mut text).unwrap();
        text
    }

    #[test]
    fn no_character_and_no_line_end_is_cut_between_blocks() {
        let (saved, clean) = ("𝑥\u{a0}\"\\\"\u{a0}\"|\u{a0}|\r\n", "𝑥 \"\\\"\u{a0}\"|\u{a0}|\n");
        for shift in 0..=saved.len() {
            let bytes = format!("{}{saved}", "-".repeat(BLOCK as usize - shift));
            assert!(decoded(bytes.as_bytes()) == (bytes.replace(saved, clean)).as_bytes(), "{shift}");
            let wide = format!("{}{saved}", "-".repeat(BLOCK as usize / 2 - shift));
            let units: Vec<u8> = wide.encode_utf16().flat_map(u16::to_be_bytes).collect();
            assert!(decoded(&units) == (wide.replace(saved, clean)).as_bytes(), "{shift}");
        }
    }

    #[test]
    fn a_binary_proof_is_left_alone() {
        for proof in [&b"a\0"[..], b"a\r\xa0\x01\0d\r\0a\0", b"a\0a\0d\x05\0", b"o\x01\r\0"] {
            assert_eq!(decoded(proof), proof);
        }
        assert_eq!(decoded(b"d\0 \x001\0"), b"d 1");
    }
}
