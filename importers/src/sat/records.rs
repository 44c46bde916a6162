//! The two encodings that LRAT, DRAT and FRAT share: lists of numbers that end in zero, in decimal or as
//! variable-length bytes.

use std::io::{BufRead, Read};

use farkas_problem::{Limit, excerpt};

use crate::{Failure, Result};

const BLOCK: u64 = 1 << 16;

/// Whether a proof that starts like this is binary. Each binary record ends in a zero byte, which text never has.
pub(crate) fn is_binary(start: &[u8]) -> bool {
    matches!(start.first(), Some(b'a' | b'd' | b'o')) && start.contains(&0)
}

/// Tells LRAT from DRAT by the start of a proof of a problem with this many clauses.
pub(crate) fn is_lrat(start: &[u8], clauses: usize) -> bool {
    if is_binary(start) {
        // In DRAT a tag follows every zero byte. In LRAT, hints follow the first zero of an addition, and its id is new.
        let mut lists = start.split_inclusive(|&byte| byte == 0);
        let id = lists.clone().find(|list| list[0] == b'a').and_then(|list| varint(&list[1..]));
        let new_id = id.is_some_and(|(id, _)| id % 2 == 0 && id / 2 > clauses as u64);
        let additions = lists.by_ref().skip_while(|list| list[0] != b'a');
        return new_id && additions.take(8).any(|list| !matches!(list[0], b'a' | b'd'));
    }
    // A line of LRAT is an id and `d`, or else an id that is new and two lists.
    let text = String::from_utf8_lossy(start);
    let line = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('c')).unwrap_or("");
    let words: Vec<&str> = line.split_whitespace().collect();
    let new_id = words.first().and_then(|word| word.parse::<usize>().ok()).is_some_and(|id| id > clauses);
    words.get(1) == Some(&"d")
        || (new_id && words.iter().position(|&word| word == "0").is_some_and(|n| n + 1 < words.len()))
}

/// A number of at most 63 bits at seven bits a byte, and its length.
#[inline]
fn varint(bytes: &[u8]) -> Option<(u64, usize)> {
    let mut value = 0;
    for (place, &byte) in bytes.iter().take(9).enumerate() {
        value |= u64::from(byte & 0x7f) << (7 * place);
        if byte < 0x80 {
            return Some((value, place + 1));
        }
    }
    None
}

pub(super) struct Records<R> {
    input: R,
    pub binary: bool,
    /// Whole lines, or whole lists, so that no number is cut in two.
    buffer: Vec<u8>,
    position: usize,
    line: usize,
}

impl<R: BufRead> Records<R> {
    pub fn new(input: R, binary: bool) -> Records<R> {
        Records { input, binary, buffer: Vec::new(), position: 0, line: 1 }
    }

    /// Zero in a binary file.
    pub fn line(&self) -> usize {
        if self.binary { 0 } else { self.line }
    }

    #[cold]
    fn refill(&mut self) -> Result<bool> {
        self.buffer.clear();
        self.position = 0;
        self.input.by_ref().take(BLOCK).read_to_end(&mut self.buffer)?;
        let end = if self.binary { 0 } else { b'\n' };
        let rest = self.input.by_ref().take(Limit::Bytes.get().saturating_add(1)).read_until(end, &mut self.buffer)?;
        Limit::Bytes.admit(rest as u64)?;
        Ok(!self.buffer.is_empty())
    }

    /// The next byte that is neither a blank nor in a comment, which stays unread.
    #[inline]
    pub fn peek(&mut self) -> Result<Option<u8>> {
        loop {
            match self.buffer.get(self.position).copied() {
                None if self.refill()? => continue,
                None => return Ok(None),
                Some(byte) if self.binary => return Ok(Some(byte)),
                Some(b' ' | b'\t' | b'\r') => {}
                Some(b'\n') => self.line += 1,
                Some(b'c') => {
                    self.position += self.buffer[self.position..].iter().take_while(|&&byte| byte != b'\n').count() - 1;
                }
                Some(byte) => return Ok(Some(byte)),
            }
            self.position += 1;
        }
    }

    /// Reads the tag, if it comes next.
    pub fn tag(&mut self, tag: u8) -> Result<bool> {
        let found = self.peek()? == Some(tag);
        self.position += usize::from(found);
        Ok(found)
    }

    /// Reads the tag with which a binary addition starts.
    pub fn addition(&mut self) -> Result<()> {
        if self.binary && !self.tag(b'a')? { Err("a binary step must start with `a` or `d`".into()) } else { Ok(()) }
    }

    #[inline]
    pub fn number(&mut self) -> Result<i64> {
        if self.peek()?.is_none() {
            return Err("the file ends inside a step; is it cut short?".into());
        }
        let rest = &self.buffer[self.position..];
        let read = if self.binary { signed_varint(rest) } else { decimal(rest) };
        let Some((number, length)) = read else { return Err(self.malformed()) };
        self.position += length;
        Ok(number)
    }

    /// Reads an id of FRAT. Writers differ on whether a binary one is doubled, so only zero means anything.
    pub fn id(&mut self) -> Result<u64> {
        if !self.binary || self.peek()?.is_none() {
            return self.number().map(i64::unsigned_abs);
        }
        let (id, length) = varint(&self.buffer[self.position..]).ok_or_else(|| self.malformed())?;
        self.position += length;
        Ok(id)
    }

    /// Reads numbers up to a zero.
    #[inline]
    pub fn list(&mut self, numbers: &mut Vec<i64>) -> Result<()> {
        numbers.clear();
        loop {
            match self.number()? {
                0 => return Ok(()),
                number => numbers.push(number),
            }
        }
    }

    #[cold]
    fn malformed(&self) -> Failure {
        if self.binary {
            return "a binary number is malformed or cut short".into();
        }
        let word = self.buffer[self.position..].split(u8::is_ascii_whitespace).next().unwrap_or_default();
        format!("`{}` is not a number of at most 18 digits", excerpt(&String::from_utf8_lossy(word))).into()
    }
}

#[inline]
fn signed_varint(bytes: &[u8]) -> Option<(i64, usize)> {
    let (code, length) = varint(bytes).filter(|&(code, _)| code != 1)?;
    let magnitude = (code >> 1) as i64;
    Some((if code & 1 == 1 { -magnitude } else { magnitude }, length))
}

/// The number, and its length with one space after it.
#[inline]
fn decimal(bytes: &[u8]) -> Option<(i64, usize)> {
    let start = usize::from(bytes[0] == b'-');
    let (mut end, mut magnitude, mut after) = (start, 0i64, b'\n');
    for &byte in &bytes[start..] {
        if !byte.is_ascii_digit() {
            after = byte;
            break;
        }
        magnitude = magnitude.wrapping_mul(10).wrapping_add(i64::from(byte - b'0'));
        end += 1;
    }
    let number = if start == 1 { magnitude.wrapping_neg() } else { magnitude };
    ((1..=18).contains(&(end - start)) && after.is_ascii_whitespace())
        .then_some((number, end + usize::from(after == b' ')))
}
