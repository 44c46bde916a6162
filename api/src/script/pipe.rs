//! Commands as they arrive on a pipe. Nothing is read past the end of a command before that command is answered.

use std::io::{self, BufRead, Cursor, Read};

use farkas_problem::{Format, Limit, source};

use crate::error::Error;

/// Reads up to the first line that is not blank, or to the first `)`, which is enough to tell a script.
pub fn read_start(input: &mut impl BufRead) -> io::Result<Cursor<Vec<u8>>> {
    const ENOUGH: u64 = 1 << 12;
    let mut start = Vec::new();
    for byte in input.take(ENOUGH).bytes() {
        start.push(byte?);
        if matches!(start.last(), Some(b'\n' | b')')) && !start.trim_ascii().is_empty() {
            break;
        }
    }
    Ok(Cursor::new(start))
}

/// Whether the input is a script in a one-byte encoding. Any other is read whole.
pub fn is_interactive(start: &Cursor<Vec<u8>>, is_known_as_script: bool) -> bool {
    let format = || Format::from_content(&String::from_utf8_lossy(start.get_ref()));
    !start.get_ref().contains(&0) && (is_known_as_script || format() == Format::SmtLib)
}

/// Where a byte stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Plain,
    Bars,
    String,
    Comment,
}

impl Place {
    fn after(self, byte: u8) -> Place {
        match (self, byte) {
            (Place::Plain, b'|') => Place::Bars,
            (Place::Plain, b'"') => Place::String,
            (Place::Plain, b';') => Place::Comment,
            (Place::Bars, b'|') | (Place::String, b'"') | (Place::Comment, b'\n' | b'\r') => Place::Plain,
            _ => self,
        }
    }
}

/// Decoding tidies line ends and encodings. In a stream that mixes them, that could make one name of two, or a command of
/// the rest of a comment. A file is read both ways and compared; a stream cannot be, so it is refused at the first sign.
pub(super) struct Pipe<R> {
    input: R,
    has_line_feed: bool,
    /// Whether there has been an LF, a CR LF, and a lone CR between bars.
    ends_in_names: [bool; 3],
    /// Whether a name has been read as UTF-8 that is not ASCII, and as Latin-1.
    encodings_of_names: [bool; 2],
}

fn mixed() -> Error {
    Error::usage(
        "-: the script's mixed line ends or encodings could mean what an editor shows (--dialect text=tidy) \
         or count byte for byte (--dialect text=verbatim)",
    )
}

impl<R: BufRead> Pipe<R> {
    pub fn new(input: R) -> Pipe<R> {
        Pipe { input, has_line_feed: false, ends_in_names: [false; 3], encodings_of_names: [false; 2] }
    }

    /// The text up to the end of the next command, or of the input.
    pub fn next_command(&mut self) -> Result<String, Error> {
        let bytes = self.read_command()?;
        Limit::Bytes.admit(bytes.len() as u64).map_err(Error::Usage)?;
        self.has_line_feed |= bytes.contains(&b'\n');
        if !bytes.is_ascii() || bytes.contains(&b'|') {
            self.inspect_names(&bytes)?;
        }
        source::decode(bytes).map_err(Error::Usage)
    }

    fn read_command(&mut self) -> Result<Vec<u8>, Error> {
        let mut input = self.input.by_ref().take(Limit::Bytes.get().saturating_add(1));
        let (mut bytes, mut depth, mut place) = (Vec::new(), 0_usize, Place::Plain);
        while let Some(&byte) = input.fill_buf()?.first() {
            input.consume(1);
            bytes.push(byte);
            match (place, byte) {
                (Place::Plain, b'(') => depth += 1,
                (Place::Plain, b')') if depth <= 1 => break,
                (Place::Plain, b')') => depth -= 1,
                // Other solvers read a comment on to the next LF, so no client waits for an answer before that.
                (Place::Comment, b'\r') => {
                    let start = bytes.len();
                    input.read_until(b'\n', &mut bytes)?;
                    if !bytes[start..].trim_ascii().is_empty() && (self.has_line_feed || bytes.contains(&b'\n')) {
                        return Err(mixed());
                    }
                }
                _ => {}
            }
            place = place.after(byte);
        }
        Ok(bytes)
    }

    fn inspect_names(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let mut place = Place::Plain;
        for line in bytes.split_inclusive(|byte| b"\n\r".contains(byte)) {
            let mut names = Vec::new();
            for &byte in line {
                names.extend(matches!(place, Place::Plain | Place::Bars).then_some(byte));
                place = place.after(byte);
            }
            if !names.is_ascii() {
                self.encodings_of_names[0] |= str::from_utf8(&names).is_ok();
                self.encodings_of_names[1] |= str::from_utf8(line).is_err();
            }
        }
        place = Place::Plain;
        for (index, &byte) in bytes.iter().enumerate() {
            match (place, byte) {
                (Place::Bars, b'\n') => self.ends_in_names[usize::from(bytes[index - 1] == b'\r')] = true,
                (Place::Bars, b'\r') if bytes.get(index + 1) != Some(&b'\n') => self.ends_in_names[2] = true,
                _ => {}
            }
            place = place.after(byte);
        }
        let is_mixed = |seen: &[bool]| seen.iter().filter(|&&seen| seen).count() > 1;
        if is_mixed(&self.ends_in_names) || is_mixed(&self.encodings_of_names) { Err(mixed()) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(bytes: &[u8]) -> Option<String> {
        let mut pipe = Pipe::new(bytes);
        let commands = std::iter::from_fn(|| Some(pipe.next_command().ok()).filter(|next| next.as_deref() != Some("")));
        commands.collect()
    }

    #[test]
    fn a_stream_of_one_kind_is_tidied_and_a_mixed_one_is_refused() {
        for (bytes, expected) in [
            (&b"(a) ; b\r\n(|c\r\n|)(|d\r\n|)"[..], Some("(a) ; b\n(|c\n|)(|d\n|)")),
            (b"(a) ; b\r(c) ; d\r(e)", Some("(a) ; b\n(c) ; d\n(e)")),
            (b"; \xe9\n(\xc3\xa9)", Some("; é\n(é)")),
            (b"(|\xe9|)(\xe8)", Some("(|é|)(è)")),
            (b"(a)\n; b\r(assert false)", None),
            (b"; b\r(assert false)(check-sat)\n", None),
            (b"(|a\n|)(|a\r|)", None),
            (b"(|a\n|)(|a\r\n|)", None),
            (b"(|\xe9|)(|\xc3\xa9|)", None),
        ] {
            assert_eq!(read(bytes).as_deref(), expected, "{}", bytes.escape_ascii());
        }
    }
}
