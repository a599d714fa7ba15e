//! Splits a feed's file into records, so that a fault in one cell spoils no other.
//!
//! A strict CSV reader lets one stray quotation mark in a headsign swallow the rows after it.

use std::collections::VecDeque;
use std::io::{self, BufRead};

/// A longer line is no row of a feed.
const LONGEST_LINE: usize = 1 << 20;
/// A quoted cell may run over so many further lines.
const MOST_CONTINUED: usize = 50;

pub(super) struct Records<'a> {
    source: Box<dyn BufRead + 'a>,
    /// Lines that were looked at ahead of their turn.
    ahead: VecDeque<Vec<u8>>,
    is_after_return: bool,
    lines_taken: usize,
    delimiter: u8,
    /// The number of cells in the header, once that is read.
    width: usize,
    /// The record in hand: its first line's number, its text, and its cells end to end.
    pub(super) line: usize,
    pub(super) text: Vec<u8>,
    cells: Vec<u8>,
    ends: Vec<usize>,
}

impl<'a> Records<'a> {
    pub(super) fn new(source: Box<dyn BufRead + 'a>) -> Self {
        Self {
            source,
            ahead: VecDeque::new(),
            is_after_return: false,
            lines_taken: 0,
            delimiter: b',',
            width: 0,
            line: 0,
            text: Vec::new(),
            cells: Vec::new(),
            ends: Vec::new(),
        }
    }

    pub(super) fn width(&self) -> usize {
        self.width
    }

    /// Empty where the record stops short.
    pub(super) fn cell(&self, column: usize) -> &[u8] {
        let start = column
            .checked_sub(1)
            .map_or(Some(&0), |before| self.ends.get(before));
        let range = start.zip(self.ends.get(column));
        range.map_or(&[], |(&start, &end)| self.cells[start..end].trim_ascii())
    }

    /// Moves on to the next record that has anything in it, if there is one. The first is the header.
    pub(super) fn advance(&mut self) -> io::Result<bool> {
        loop {
            let spare = std::mem::take(&mut self.text);
            let Some(text) = self
                .ahead
                .pop_front()
                .map_or_else(|| self.read_line(spare), |line| Ok(Some(line)))?
            else {
                return Ok(false);
            };
            self.text = text;
            self.lines_taken += 1;
            self.line = self.lines_taken;
            // An old editor may end a file with a control character.
            if self
                .text
                .iter()
                .any(|&byte| byte > b' ' && byte != self.delimiter)
            {
                break;
            }
        }
        if self.width == 0 {
            let is_used = |delimiter: &u8| self.text.contains(delimiter);
            self.delimiter = b",;\t".iter().copied().find(is_used).unwrap_or(b',');
            self.split_with_quotes();
            self.width = self.ends.len();
        } else if !self.split_with_quotes() {
            if !self.join_continued()? {
                self.split_at_every_delimiter();
            }
        } else if self.ends.len() < self.width && self.pieces(&self.text) == self.width {
            self.split_at_every_delimiter();
        }
        Ok(true)
    }

    fn pieces(&self, line: &[u8]) -> usize {
        line.split(|&byte| byte == self.delimiter).count()
    }

    /// Takes in the lines over which an open cell runs on, and tells whether it is one that does.
    fn join_continued(&mut self) -> io::Result<bool> {
        let own_length = self.text.len();
        let is_whole = self.pieces(&self.text) >= self.width;
        for next in 0..MOST_CONTINUED {
            if self.ahead.len() == next {
                let line = self.read_line(Vec::new())?;
                self.ahead.extend(line);
            }
            // Between two whole rows, the quotation mark is a stray one.
            let continues = |line: &&Vec<u8>| !is_whole || self.pieces(line) < self.width;
            let Some(line) = self.ahead.get(next).filter(continues) else {
                break;
            };
            self.text.push(b'\n');
            self.text.extend(line);
            if self.split_with_quotes() {
                self.ahead.drain(..=next);
                self.lines_taken += next + 1;
                return Ok(true);
            }
        }
        self.text.truncate(own_length);
        Ok(false)
    }

    /// Tells whether every quoted cell is closed.
    fn split_with_quotes(&mut self) -> bool {
        self.cells.clear();
        self.ends.clear();
        let mut rest = &self.text[..];
        loop {
            let padding = rest.iter().take_while(|&&byte| byte == b' ').count();
            if let Some(quoted) = rest[padding..].strip_prefix(b"\"") {
                match unquote(quoted, self.delimiter, &mut self.cells) {
                    Some(after) => rest = after,
                    None => return false,
                }
            }
            let end = rest.iter().position(|&byte| byte == self.delimiter);
            self.cells.extend(&rest[..end.unwrap_or(rest.len())]);
            self.ends.push(self.cells.len());
            match end {
                Some(end) => rest = &rest[end + 1..],
                None => return true,
            }
        }
    }

    fn split_at_every_delimiter(&mut self) {
        self.cells.clear();
        self.ends.clear();
        for cell in self.text.split(|&byte| byte == self.delimiter) {
            let cell = cell.trim_ascii();
            let bare = cell
                .strip_prefix(b"\"")
                .map(|cell| cell.strip_suffix(b"\"").unwrap_or(cell));
            self.cells.extend(bare.unwrap_or(cell));
            self.ends.push(self.cells.len());
        }
    }

    /// It may end in LF, CR or both. `line` is a buffer to reuse.
    fn read_line(&mut self, mut line: Vec<u8>) -> io::Result<Option<Vec<u8>>> {
        line.clear();
        loop {
            let bytes = self.source.fill_buf()?;
            if bytes.is_empty() {
                return Ok(Some(line).filter(|line| !line.is_empty()));
            } else if std::mem::take(&mut self.is_after_return) && bytes[0] == b'\n' {
                self.source.consume(1);
                continue;
            }
            let end = bytes.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            line.extend(&bytes[..end.unwrap_or(bytes.len())]);
            self.is_after_return = end.is_some_and(|end| bytes[end] == b'\r');
            let used = end.map_or(bytes.len(), |end| end + 1);
            self.source.consume(used);
            if line.len() > LONGEST_LINE {
                let line = self.lines_taken + self.ahead.len() + 1;
                return Err(io::Error::other(format!("line {line} is over 1 MB long")));
            } else if end.is_some() {
                return Ok(Some(line));
            }
        }
    }
}

/// Adds a quoted cell's text to `cell`, and gives what follows it. Only a mark that ends the cell closes it.
fn unquote<'t>(mut quoted: &'t [u8], delimiter: u8, cell: &mut Vec<u8>) -> Option<&'t [u8]> {
    loop {
        let mark = quoted.iter().position(|&byte| byte == b'"')?;
        cell.extend(&quoted[..mark]);
        let after = &quoted[mark + 1..];
        if after
            .iter()
            .find(|&&byte| byte != b' ')
            .is_none_or(|&byte| byte == delimiter)
        {
            return Some(after);
        }
        cell.push(b'"');
        quoted = after.strip_prefix(b"\"").unwrap_or(after);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each record after the header as its line, then its first and last cells.
    fn outer_cells(rows: &str) -> Vec<String> {
        let text = format!("id,sign,stop\r\n{rows}");
        let mut records = Records::new(Box::new(text.as_bytes()));
        let mut found = Vec::new();
        while records.advance().unwrap() {
            let [first, last] = [0, 2].map(|column| String::from_utf8_lossy(records.cell(column)));
            found.push(format!("{} {first} {last}", records.line));
        }
        found.split_off(1)
    }

    #[test]
    fn a_fault_in_one_cell_spoils_no_other() {
        for sign in [
            "plain",
            "\"a, b\"",
            " \"a, b\" ",
            "\"say \"\"a\"\", b\"",
            "\"never closed",
            "12\" gauge",
            "\"the \"Flyer\" express\"",
            "\"the \"Flyer\"\"",
            "\"",
        ] {
            for stop in ["A", "\"A\""] {
                let rows = format!("1,{sign},{stop}\r\n\r\n2,{sign},B \r3,,C");
                assert_eq!(outer_cells(&rows), ["2 1 A", "4 2 B", "5 3 C"], "{sign}");
            }
        }
    }

    #[test]
    fn a_quoted_cell_may_run_over_lines() {
        let rows = "1,\"a,\nb\nc\",A\n2,x,\"B\nb\"\n3\n";
        assert_eq!(outer_cells(rows), ["2 1 A", "5 2 B\nb", "7 3 "]);
    }
}
