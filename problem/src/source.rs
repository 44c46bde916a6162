//! From bytes to text, in one place for every reader: gzip, byte-order marks, encodings and line ends.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use sha2::{Digest, Sha256};

pub use crate::decoded::Decoded;
use crate::{Format, Limit, Problem, ReadError, Reading, loosen};

/// Opens a file, or standard input for `-`, and unpacks it if its content is gzip.
pub fn open(path: &Path) -> io::Result<Box<dyn BufRead + Send>> {
    const BUFFER: usize = 1 << 16;
    let mut raw: Box<dyn Read + Send> =
        if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut start = Vec::new();
    raw.by_ref().take(2).read_to_end(&mut start)?;
    let packed = start == [0x1f, 0x8b];
    let whole = BufReader::with_capacity(BUFFER, Cursor::new(start).chain(raw));
    if packed {
        return Ok(Box::new(BufReader::with_capacity(BUFFER, flate2::bufread::MultiGzDecoder::new(whole))));
    }
    Ok(Box::new(whole))
}

/// A problem's text, and how the user wants it read.
#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    /// UTF-8, with LF line ends and no byte-order mark.
    pub text: String,
    pub reading: Reading,
    /// The text as other tools see it, if tidying it may have merged two names or cut a comment short.
    verbatim: Option<String>,
}

impl Source {
    /// A text that is tidy already.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        Source { name: name.into(), text: text.into(), reading: Reading::default(), verbatim: None }
    }

    pub fn with(self, reading: Reading) -> Source {
        Source { reading, ..self }
    }

    pub fn load(path: &Path) -> Result<Source, ReadError> {
        let name = path.display().to_string();
        match open(path) {
            Ok(input) => Source::from_reader(&name, input),
            Err(error) => Err(ReadError::new(0, 0, error.to_string()).in_file(&name, "")),
        }
    }

    pub fn from_reader(name: &str, input: impl Read) -> Result<Source, ReadError> {
        let fail = |cause: String| ReadError::new(0, 0, cause).in_file(name, "");
        let mut bytes = Vec::new();
        input
            .take(Limit::Bytes.get().saturating_add(1))
            .read_to_end(&mut bytes)
            .map_err(|error| fail(error.to_string()))?;
        Limit::Bytes.admit(bytes.len() as u64).map_err(fail)?;
        let verbatim = verbatim(&bytes);
        Ok(Source { verbatim, ..Source::new(name, decode(bytes).map_err(fail)?) })
    }

    /// The hash that a certificate's header carries.
    pub fn sha256(&self) -> String {
        format!("{:x}", Sha256::digest(&self.text))
    }

    pub fn format(&self) -> Format {
        Format::from_name(&self.name).unwrap_or_else(|| Format::from_content(&self.text))
    }

    pub fn read(&self) -> Result<Problem, ReadError> {
        let text = self.text_to_read()?;
        let read = self.format().read_as(text, &self.reading).and_then(|mut problem| {
            self.reading.orient(&mut problem);
            self.reading.loosen.as_ref().map_or(Ok(()), |(size, typed)| loosen::loosen(&mut problem, size, typed))?;
            Ok(problem)
        });
        read.map_err(|error| error.in_file(&self.name, text))
    }

    /// The tidy text or the verbatim one, unless they state two different problems.
    pub fn text_to_read(&self) -> Result<&str, ReadError> {
        let Some(verbatim) = self.verbatim.as_ref().filter(|_| self.format() != Format::Ineq) else {
            return Ok(&self.text);
        };
        let sensible = |text| self.format().read_as(text, &self.reading).ok().filter(|read| !read.queries.is_empty());
        let chosen = match (sensible(&self.text), sensible(verbatim)) {
            (Some(one), Some(other)) if !one.is_like(&other) => {
                let same = self.text.chars().zip(verbatim.chars()).take_while(|(a, b)| a == b);
                let line = 1 + same.filter(|pair| pair.0 == '\n').count();
                let readings = [("tidy", "mean what an editor shows"), ("verbatim", "count byte for byte")];
                let chosen = self.reading.decide("text", "the file's mixed line ends or encodings", readings);
                chosen.map_err(|cause| ReadError::new(line, 0, cause).in_file(&self.name, &self.text))?
            }
            (tidy, other) => self.reading.dialect("text").unwrap_or(if tidy.is_none() && other.is_some() {
                "verbatim"
            } else {
                "tidy"
            }),
        };
        Ok(if chosen == "tidy" { &self.text } else { verbatim })
    }
}

/// Tidying loses nothing of a text with one encoding and one kind of line end. Any other is kept apart as well, with
/// each byte that is not ASCII as a character of its own if it is not all UTF-8.
fn verbatim(bytes: &[u8]) -> Option<String> {
    let text = match (Encoding::of(bytes), str::from_utf8(bytes)) {
        (Encoding::Bytes, Ok(text)) => Cow::Borrowed(text),
        (Encoding::Bytes, Err(_)) => {
            let apart = |&byte: &u8| char::from_u32(u32::from(byte) + if byte.is_ascii() { 0 } else { 0xf700 });
            return bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).iter().map(apart).collect();
        }
        (wide, _) => Cow::Owned(wide.text(bytes.to_vec()).ok()?),
    };
    let count = |end: &str| text.matches(end).count();
    let mixed = text.contains('\r') && text.contains('\n') && count("\r").max(count("\n")) > count("\r\n");
    mixed.then(|| text.strip_prefix('\u{feff}').unwrap_or(&text).to_owned())
}

/// UTF-16 shows by its mark or its first zero byte. In other text, a line is UTF-8 if it can be, and else Latin-1.
pub fn decode(bytes: Vec<u8>) -> Result<String, String> {
    refuse_other_kinds(&bytes)?;
    let mut text = Encoding::of(&bytes).text(bytes)?;
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    if text.contains('\0') {
        return Err("this is not a text file: it holds a zero byte".into());
    }
    Ok(line_feeds(text))
}

/// Files that arrive in place of text, known by their first bytes.
pub(crate) fn refuse_other_kinds(start: &[u8]) -> Result<(), String> {
    const KINDS: [(&[u8], &str); 9] = [
        (b"PK\x03\x04", "a zip archive or an office document; unpack it, or save it as plain text"),
        (b"\xfd7zXZ\0", "packed with xz; unpack it, or use gzip"),
        (b"BZh91AY&SY", "packed with bzip2; unpack it, or use gzip"),
        (b"\x28\xb5\x2f\xfd", "packed with zstd; unpack it, or use gzip"),
        (b"%PDF-", "a PDF file; save it as plain text"),
        (b"{\\rtf", "rich text; save it as plain text"),
        (b"\xff\xfe\0\0", "UTF-32 text; save it as UTF-8"),
        (b"\0\0\xfe\xff", "UTF-32 text; save it as UTF-8"),
        (b"version https://git-lfs", "a Git LFS pointer; `git lfs pull` brings the file itself"),
    ];
    KINDS.iter().find(|kind| start.starts_with(kind.0)).map_or(Ok(()), |kind| Err(format!("this is {}", kind.1)))
}

/// Each line has its own say, so that one comment in Latin-1 changes no name in a file that is otherwise UTF-8.
pub(crate) fn line(bytes: &[u8]) -> String {
    let unmarked = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    str::from_utf8(bytes).map_or_else(|_| unmarked.iter().copied().map(char::from).collect(), str::to_owned)
}

pub(crate) fn line_feeds(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

#[derive(Clone, Copy)]
pub(crate) enum Encoding {
    Bytes,
    Utf16(fn([u8; 2]) -> u16),
}

impl Encoding {
    pub fn of(start: &[u8]) -> Encoding {
        match start {
            [0xff, 0xfe, ..] | [1..=255, 0, ..] => Encoding::Utf16(u16::from_le_bytes),
            [0xfe, 0xff, ..] | [0, 1..=255, ..] => Encoding::Utf16(u16::from_be_bytes),
            _ => Encoding::Bytes,
        }
    }

    pub fn text(self, bytes: Vec<u8>) -> Result<String, String> {
        let Encoding::Utf16(unit) = self else {
            let lines = |bytes: &[u8]| bytes.split_inclusive(|byte| b"\n\r".contains(byte)).map(line).collect();
            return Ok(String::from_utf8(bytes).unwrap_or_else(|other| lines(other.as_bytes())));
        };
        let (pairs, rest) = bytes.as_chunks::<2>();
        let text = char::decode_utf16(pairs.iter().map(|&pair| unit(pair))).collect::<Result<String, _>>();
        text.ok().filter(|_| rest.is_empty()).ok_or_else(|| "the file starts like UTF-16 text, but is not".into())
    }
}
