//! A table's text, whatever it was saved as.

use std::io::{self, BufRead, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding_rs::UTF_8;
use sha2::{Digest, Sha256};

use super::Decimal;
use super::Known;
use super::pieces::{Charset, Pieces};
use super::saved::Saved;
use super::workbook::{self, Merged};
use crate::error::{Error, Result};
use crate::input::Span;
use crate::input::code_page::{Evidence, WESTERN};
use crate::input::decode::{MOST_MEGABYTES, cannot_read, marked, not_text, too_large};

#[derive(Debug)]
pub(crate) struct TableText {
    /// With its sheet, if one was named.
    path: PathBuf,
    pub(crate) sheet: Option<String>,
    file: Saved,
    /// The file again, or a workbook's sheet as CSV.
    text: Saved,
    charset: Charset,
    pub(super) merged: Vec<Merged>,
    /// What had to be guessed.
    pub(crate) warning: Option<String>,
    /// The SHA-256 of the decoded text.
    pub(crate) digest: [u8; 32],
}

impl TableText {
    /// Opens a text file or a workbook, as its first bytes show. `book.xlsx#Name` stands for a sheet,
    /// and otherwise it is the one that has any of these `headings`. Its numbers are spelt with the
    /// `mark` that they will be read by.
    pub(crate) fn open(path: &Path, headings: &Known<'_>, mark: Option<Decimal>) -> Result<Self> {
        let written = path.to_string_lossy();
        let (file, sheet) = match written.rsplit_once('#') {
            Some((file, sheet)) if !path.exists() && Path::new(file).exists() => {
                (Path::new(file), Some(sheet))
            }
            _ => (path, None),
        };
        let saved = Saved::open(file)?;
        let start = saved
            .first_bytes()
            .map_err(|cause| cannot_read(file, &cause))?;
        let mut text = Self::of(path, saved);
        text.sheet = sheet.map(String::from);
        if start == b"\xd0\xcf\x11\xe0" {
            return Err(
                Error::input(format!("{written} is an old or an encrypted workbook"))
                    .remedy("save it as xlsx without a password, or as CSV"),
            );
        } else if start == b"PK\x03\x04" || sheet.is_some() {
            let chosen = workbook::chosen_sheet(&text.file, file, sheet, headings, mark)?;
            text.text = Saved::Held(Arc::new(chosen.csv.into_bytes()));
            text.merged = chosen.merged;
            text.warning = chosen.warning;
        } else if let Some((encoding, _)) = marked(&start) {
            text.charset = Charset::Unicode(encoding);
        }
        let mut read = text.read_through();
        if marked(&start).is_none()
            && read
                .as_ref()
                .is_err_and(|cause| cause.kind() == ErrorKind::InvalidData)
        {
            read = text.detect_code_page().and_then(|()| text.read_through());
        }
        read.map_err(|cause| text.unreadable(&cause))?;
        Ok(text)
    }

    fn of(path: &Path, saved: Saved) -> Self {
        Self {
            path: path.into(),
            sheet: None,
            text: saved.clone(),
            file: saved,
            charset: Charset::Unicode(UTF_8),
            merged: Vec::new(),
            warning: None,
            digest: [0; 32],
        }
    }

    /// For a file of which only the [bytes](Self::bytes) are wanted. Its digest is theirs.
    pub(crate) fn undecoded(path: &Path) -> Result<Self> {
        let mut text = Self::of(path, Saved::open(path)?);
        let digest = || {
            let mut hash = Sha256::new();
            let mut source = text.bytes()?;
            while let bytes @ [_, ..] = source.fill_buf()? {
                hash.update(bytes);
                let used = bytes.len();
                source.consume(used);
            }
            Ok(hash.finalize().into())
        };
        text.digest = digest().map_err(|cause| cannot_read(path, &cause))?;
        Ok(text)
    }

    pub(crate) fn bytes(&self) -> io::Result<impl BufRead + Seek> {
        self.file.reader()
    }

    fn read_through(&mut self) -> io::Result<()> {
        let mut hash = Sha256::new();
        for piece in self.pieces()? {
            hash.update(piece?);
        }
        self.digest = hash.finalize().into();
        Ok(())
    }

    fn detect_code_page(&mut self) -> io::Result<()> {
        let evidence = Evidence::gather(self.text.reader()?)?;
        let page = evidence.code_page();
        self.charset = page.map_or(Charset::Unknown, Charset::Legacy);
        self.warning = page.map(|page| {
            format!(
                "{} is not UTF-8, and was read as {}, as in `{:.40}`. If names look wrong, save it as UTF-8.",
                self.name(),
                page.name(),
                evidence.example(page).trim(),
            )
        });
        Ok(())
    }

    pub(crate) fn name(&self) -> String {
        self.path.display().to_string()
    }

    pub(super) fn pieces(&self) -> io::Result<Pieces<'_>> {
        Ok(Pieces::new(self.text.reader()?, self.charset))
    }

    /// For a file that is no table, and is parsed whole.
    pub(crate) fn whole(&self) -> Result<Span> {
        let mut whole = String::new();
        for piece in self.pieces().map_err(|cause| self.unreadable(&cause))? {
            whole += &piece.map_err(|cause| self.unreadable(&cause))?;
            if whole.len() as u64 > MOST_MEGABYTES << 20 {
                return Err(too_large(&self.path, MOST_MEGABYTES));
            }
        }
        Ok(Span::whole(&self.name(), &whole))
    }

    /// Writes the file as it was saved.
    pub(crate) fn copy(&self, out: &mut dyn Write) -> io::Result<()> {
        io::copy(&mut self.file.reader()?, out).map(drop)
    }

    pub(super) fn unreadable(&self, cause: &io::Error) -> Error {
        match cause.kind() {
            ErrorKind::InvalidData => not_text(&self.path),
            _ => cannot_read(&self.path, cause),
        }
    }

    /// What any error in the file should add, since a wrong code page could be its cause.
    pub(super) fn encoding_note(&self) -> Option<String> {
        let how = match self.charset {
            Charset::Unicode(_) => return None,
            Charset::Legacy(page) => format!("was read as {}", page.name()),
            Charset::Unknown => "its code page cannot be told".into(),
        };
        Some(format!(
            "the file is not UTF-8, and {how}. If its text looks wrong, save it as UTF-8"
        ))
    }

    pub(super) fn has_lost_letters(&self, cell: &str) -> bool {
        !matches!(self.charset, Charset::Unicode(_)) && cell.contains(char::REPLACEMENT_CHARACTER)
    }

    /// The rules by which an earlier release read this file otherwise.
    pub(crate) fn rereadings(&self) -> impl Iterator<Item = &'static str> {
        let is_plain =
            matches!(self.charset, Charset::Unicode(_)) || self.charset == Charset::Legacy(WESTERN);
        let code_page = (!is_plain).then_some("a table is read in its own code page");
        let merged =
            (!self.merged.is_empty()).then_some("a merged cell holds for each of its rows");
        code_page.into_iter().chain(merged)
    }
}
