//! The tokens of an Alethe proof. Proofs run to many megabytes, so terms are built straight from these.

use farkas_problem::excerpt;

use crate::{Failure, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token<'a> {
    Open,
    Close,
    /// A symbol, keyword or number.
    Word(&'a str),
    /// A symbol between bars, without them.
    Quoted(&'a str),
    String(&'a str),
    End,
}

#[derive(Clone, Copy)]
pub(crate) struct Lexer<'a> {
    text: &'a str,
    pub offset: usize,
}

const ENDS_WORD: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < 256 {
        table[byte] = matches!(byte as u8, 0..=b' ' | b'(' | b')' | b'|' | b'"' | b';');
        byte += 1;
    }
    table
};

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, offset: usize) -> Lexer<'a> {
        Lexer { text, offset }
    }

    pub fn line_at(&self, offset: usize) -> usize {
        1 + self.text.as_bytes()[..offset].iter().filter(|&&byte| byte == b'\n').count()
    }

    /// A string or quoted symbol that is never closed ends the text.
    #[inline]
    pub fn next(&mut self) -> Token<'a> {
        let bytes = self.text.as_bytes();
        while let Some(&byte) = bytes.get(self.offset) {
            let start = self.offset;
            self.offset += 1;
            match byte {
                0..=b' ' => {}
                b'(' => return Token::Open,
                b')' => return Token::Close,
                b';' => drop(self.until('\n')),
                b'|' => return self.until('|').map_or(Token::End, Token::Quoted),
                b'"' => return self.until('"').map_or(Token::End, Token::String),
                _ => {
                    self.offset += bytes[self.offset..].iter().take_while(|&&byte| !ENDS_WORD[byte as usize]).count();
                    return Token::Word(&self.text[start..self.offset]);
                }
            }
        }
        Token::End
    }

    fn until(&mut self, end: char) -> Option<&'a str> {
        let inside = self.text[self.offset..].split_once(end).map(|parts| parts.0);
        self.offset = inside.map_or(self.text.len(), |inside| self.offset + inside.len() + 1);
        inside
    }

    /// Reads the token, if it comes next.
    #[inline]
    pub fn accept(&mut self, token: Token) -> bool {
        let mut ahead = *self;
        let found = ahead.next() == token;
        if found {
            *self = ahead;
        }
        found
    }

    #[inline]
    pub fn expect(&mut self, wanted: Token) -> Result<()> {
        match self.next() {
            token if token == wanted => Ok(()),
            token => Err(token.unexpected(&wanted.show())),
        }
    }

    #[inline]
    pub fn symbol(&mut self) -> Result<&'a str> {
        match self.next() {
            Token::Word(name) | Token::Quoted(name) => Ok(name),
            token => Err(token.unexpected("a name")),
        }
    }

    /// Reads past the end of the list that is open.
    pub fn close(&mut self) -> Result<()> {
        let mut depth = 1usize;
        while depth > 0 {
            match self.next() {
                Token::Open => depth += 1,
                Token::Close => depth -= 1,
                Token::End => return Err(Token::End.unexpected("`)`")),
                _ => {}
            }
        }
        Ok(())
    }
}

impl Token<'_> {
    fn show(self) -> String {
        match self {
            Token::Open => "`(`".to_owned(),
            Token::Close => "`)`".to_owned(),
            Token::Word(text) | Token::Quoted(text) | Token::String(text) => format!("`{}`", excerpt(text)),
            Token::End => "the end of the file; is it cut short?".to_owned(),
        }
    }

    #[cold]
    pub fn unexpected(self, wanted: &str) -> Failure {
        format!("expected {wanted}, but found {}", self.show()).into()
    }
}
