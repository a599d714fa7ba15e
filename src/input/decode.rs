//! Text files, in the encodings that editors save.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result};

pub(crate) const MOST_MEGABYTES: u64 = 16;

/// A file's text, and a warning if its encoding had to be guessed.
pub(crate) struct Decoded {
    pub(crate) text: String,
    pub(crate) warning: Option<String>,
    encoding: &'static Encoding,
    has_mark: bool,
}

impl Decoded {
    /// Another text, saved as this one was. What Windows-1252 cannot hold is saved as UTF-8.
    pub(crate) fn encode(&self, text: &str) -> Vec<u8> {
        let text = format!("{}{text}", if self.has_mark { "\u{feff}" } else { "" });
        if [UTF_16LE, UTF_16BE].contains(&self.encoding) {
            let order = if self.encoding == UTF_16LE {
                u16::to_le_bytes
            } else {
                u16::to_be_bytes
            };
            return text.encode_utf16().flat_map(order).collect();
        }
        match self.encoding.encode(&text) {
            (bytes, _, false) => bytes.into(),
            _ => text.as_bytes().into(),
        }
    }
}

/// Reads UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252.
pub(crate) fn read_text(path: &Path) -> Result<Decoded> {
    text_of(path, &read_bytes(path)?)
}

fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| {
            file.take((MOST_MEGABYTES << 20) + 1)
                .read_to_end(&mut bytes)
        })
        .map_err(|cause| cannot_read(path, &cause))?;
    if bytes.len() as u64 > MOST_MEGABYTES << 20 {
        return Err(too_large(path, MOST_MEGABYTES));
    }
    Ok(bytes)
}

pub(super) fn cannot_read(path: &Path, cause: &io::Error) -> Error {
    Error::input(format!("cannot read {}: {cause}", path.display())).remedy(
        "check the path. One inside a scenario is relative to that file, and `fettler example` lists scenarios to \
         start from",
    )
}

pub(super) fn too_large(path: &Path, megabytes: u64) -> Error {
    Error::input(format!("{} is larger than {megabytes} MB", path.display()))
        .remedy("check that this is the file you meant")
}

pub(super) fn not_text(path: &Path) -> Error {
    Error::input(format!(
        "{} is not a text file, or mixes encodings",
        path.display()
    ))
    .remedy("save it as UTF-8 text")
}

/// The form of Unicode that a text's first bytes show, and the length of its byte-order mark.
pub(super) fn marked(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    Encoding::for_bom(bytes).or(match bytes {
        [_, 0, ..] => Some((UTF_16LE, 0)),
        [0, _, ..] => Some((UTF_16BE, 0)),
        _ => None,
    })
}

fn text_of(path: &Path, bytes: &[u8]) -> Result<Decoded> {
    let name = path.display();
    let (text, encoding) = decode(bytes).ok_or_else(|| not_text(path))?;
    let warning = (encoding == WINDOWS_1252)
        .then(|| format!("{name} is not UTF-8, and was read as Windows-1252. If names look wrong, save it as UTF-8."));
    Ok(Decoded {
        text,
        warning,
        encoding,
        has_mark: Encoding::for_bom(bytes).is_some(),
    })
}

fn decode(bytes: &[u8]) -> Option<(String, &'static Encoding)> {
    let (encoding, mark) = marked(bytes).unwrap_or_else(|| match str::from_utf8(bytes) {
        Ok(_) => (UTF_8, 0),
        Err(_) => (WINDOWS_1252, 0),
    });
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..])?;
    (!text.contains('\0')).then(|| (text.into_owned(), encoding))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_encodings_give_the_same_text() {
        let saved: [&[u8]; 6] = [
            b"a\xc3\xa9",
            b"\xef\xbb\xbfa\xc3\xa9",
            b"\xff\xfea\0\xe9\0",
            b"\xfe\xff\0a\0\xe9",
            b"a\0\xe9\0",
            b"a\xe9",
        ];
        for bytes in saved {
            assert_eq!(decode(bytes).unwrap().0, "aé", "{bytes:?}");
        }
    }

    #[test]
    fn a_binary_file_is_refused() {
        assert_eq!(decode(b"PK\x03\x04\0\0"), None);
    }
}
