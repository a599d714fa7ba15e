//! Decodes a file piece by piece, into one spelling of line ends and of accents.

use std::io::{self, BufRead, ErrorKind};

use encoding_rs::{Decoder, Encoding, UTF_8};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::saved::Source;
use crate::input::code_page::CodePage;

const PIECE: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Charset {
    Unicode(&'static Encoding),
    Legacy(CodePage),
    /// What is not UTF-8 becomes the replacement character, which no name may hold.
    Unknown,
}

/// Fails with [`ErrorKind::InvalidData`] at a byte that no text in its charset has.
pub(super) struct Pieces<'a> {
    source: Box<dyn Source + 'a>,
    charset: Charset,
    decoder: Decoder,
    /// The end of the last piece, which what follows may yet change.
    held_back: String,
    is_spent: bool,
}

impl<'a> Pieces<'a> {
    pub(super) fn new(source: Box<dyn Source + 'a>, charset: Charset) -> Self {
        let encoding = match charset {
            Charset::Unicode(encoding) | Charset::Legacy(CodePage::Web(encoding)) => encoding,
            _ => UTF_8,
        };
        Self {
            source,
            charset,
            decoder: encoding.new_decoder_with_bom_removal(),
            held_back: String::new(),
            is_spent: false,
        }
    }

    fn decode_more(&mut self, text: &mut String) -> io::Result<()> {
        let bytes = self.source.fill_buf()?;
        let bytes = &bytes[..bytes.len().min(PIECE)];
        self.is_spent = bytes.is_empty();
        let mut is_malformed = false;
        if let Charset::Legacy(page @ CodePage::Dos(..)) = self.charset {
            *text += &page.decode(bytes);
        } else {
            text.reserve(
                self.decoder
                    .max_utf8_buffer_length(bytes.len())
                    .unwrap_or_default(),
            );
            is_malformed = self.decoder.decode_to_string(bytes, text, self.is_spent).2;
        }
        let used = bytes.len();
        self.source.consume(used);
        if text.contains('\0') || (is_malformed && matches!(self.charset, Charset::Unicode(_))) {
            self.is_spent = true;
            return Err(ErrorKind::InvalidData.into());
        }
        Ok(())
    }
}

impl Iterator for Pieces<'_> {
    type Item = io::Result<String>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.is_spent {
            return None;
        }
        let mut text = std::mem::take(&mut self.held_back);
        if let Err(cause) = self.decode_more(&mut text) {
            return Some(Err(cause));
        }
        // A cut before such a character parts no accent from its letter, and no CR from its LF.
        let cut = text.rfind(|c: char| c.is_ascii() && c != '\n');
        if let Some(cut) = cut.filter(|&cut| !self.is_spent && text.len() - cut < PIECE) {
            self.held_back = text.split_off(cut);
        }
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        // Some systems save an accent apart from its letter, and the name would then match no other.
        if !text.is_ascii() && !is_nfc(&text) {
            text = text.nfc().collect();
        }
        Some(Ok(text))
    }
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use super::*;

    #[test]
    fn nothing_is_torn_where_one_piece_meets_the_next() {
        for lead in PIECE - 8..PIECE + 2 {
            let lead = "x".repeat(lead);
            let saved = Box::new(Cursor::new(format!("{lead}e\u{301}\r\n€\r").into_bytes()));
            let pieces = Pieces::new(saved, Charset::Unicode(UTF_8));
            assert!(pieces.map(Result::unwrap).collect::<String>() == lead + "é\n€\n");
        }
    }
}
