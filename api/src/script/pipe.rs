//! Commands as they arrive on a pipe. Nothing is read past the end of a command before that command is answered.

use std::io::{self, BufRead, Cursor, Read};

use farkas_problem::{Format, Limit};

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
pub fn is_interactive(start: &Cursor<Vec<u8>>) -> bool {
    !start.get_ref().contains(&0) && Format::from_content(&String::from_utf8_lossy(start.get_ref())) == Format::SmtLib
}

/// The bytes up to the end of the next command, or of the input.
pub(super) fn next_command(input: &mut impl BufRead) -> io::Result<Vec<u8>> {
    let (mut bytes, mut depth, mut closer) = (Vec::new(), 0_usize, None);
    for byte in input.take(Limit::Bytes.get().saturating_add(1)).bytes() {
        let byte = byte?;
        bytes.push(byte);
        match (closer, byte) {
            (Some(b'\n'), b'\r') => closer = None,
            (Some(end), _) => closer = closer.filter(|_| byte != end),
            (None, b'|' | b'"') => closer = Some(byte),
            (None, b';') => closer = Some(b'\n'),
            (None, b'(') => depth += 1,
            (None, b')') if depth <= 1 => break,
            (None, b')') => depth -= 1,
            (None, _) => {}
        }
    }
    Ok(bytes)
}
