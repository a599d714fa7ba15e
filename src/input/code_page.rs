//! Tells which legacy code page a text was saved in, or that this cannot be told.
//!
//! A detector proposes one, but it knows no DOS code page and errs on short texts. So a reading
//! stands only if its words look like words.

use std::collections::BTreeSet;
use std::io::{self, BufRead};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, MACINTOSH, WINDOWS_1252};
use oem_cp::code_table::{DECODING_TABLE_CP850, DECODING_TABLE_CP852};

const MOST_CELLS: usize = 5000;
const LONGEST_CELL: usize = 200;
/// The cells that must speak for another code page, where Windows-1252 gives words too.
const CONVINCING: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum CodePage {
    Web(&'static Encoding),
    /// With the upper half of its table.
    Dos(&'static str, &'static [char; 128]),
}

pub(super) const WESTERN: CodePage = CodePage::Web(WINDOWS_1252);
static UNDETECTED: [CodePage; 3] = [
    CodePage::Dos("DOS code page 850", &DECODING_TABLE_CP850),
    CodePage::Dos("DOS code page 852", &DECODING_TABLE_CP852),
    CodePage::Web(MACINTOSH),
];

impl CodePage {
    pub(super) fn name(self) -> String {
        match self {
            Self::Web(encoding) => encoding.name().replace("windows", "Windows"),
            Self::Dos(name, _) => name.into(),
        }
    }

    pub(super) fn decode(self, bytes: &[u8]) -> String {
        match self {
            Self::Web(encoding) => encoding.decode_without_bom_handling(bytes).0.into(),
            Self::Dos(_, table) => oem_cp::decode_string_complete_table(bytes, table),
        }
    }
}

/// The first different cells of a text that are not ASCII.
pub(super) struct Evidence(BTreeSet<Vec<u8>>);

impl Evidence {
    pub(super) fn gather(text: impl BufRead) -> io::Result<Self> {
        let mut cells = BTreeSet::new();
        let mut cell = Vec::new();
        for byte in text.bytes().chain([Ok(b'\n')]) {
            match byte? {
                b',' | b';' | b'\t' | b'"' | b'\r' | b'\n' if cell.is_ascii() => cell.clear(),
                b',' | b';' | b'\t' | b'"' | b'\r' | b'\n' => {
                    cells.insert(std::mem::take(&mut cell));
                }
                byte if cell.len() < LONGEST_CELL => cell.push(byte),
                _ => {}
            }
            if cells.len() == MOST_CELLS {
                break;
            }
        }
        Ok(Self(cells))
    }

    pub(super) fn code_page(&self) -> Option<CodePage> {
        let detected = self.detected();
        if self.gives_words(WESTERN) {
            return match self.differences(detected, WESTERN) {
                0 => Some(WESTERN),
                _ if !self.gives_words(detected) => Some(WESTERN),
                CONVINCING.. => Some(detected),
                // The detector takes a few French names for Czech or Baltic ones.
                _ => self.could_be_french().then_some(WESTERN),
            };
        }
        let rivals = [detected].into_iter().chain(UNDETECTED);
        let rivals = Vec::from_iter(rivals.filter(|&page| self.gives_words(page)));
        let best = *rivals.iter().min_by_key(|&&page| self.odd_cells(page))?;
        let is_tied = |&other: &CodePage| {
            self.odd_cells(other) == self.odd_cells(best) && self.differences(other, best) > 0
        };
        let is_backed = best == detected && self.0.len() >= CONVINCING;
        (is_backed || !rivals.iter().any(is_tied)).then_some(best)
    }

    /// A cell that lets a reader judge the choice.
    pub(super) fn example(&self, page: CodePage) -> String {
        self.0
            .first()
            .map(|cell| page.decode(cell))
            .unwrap_or_default()
    }

    fn detected(&self) -> CodePage {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        for cell in &self.0 {
            detector.feed(cell, false);
            detector.feed(b"\n", false);
        }
        detector.feed(b"", true);
        CodePage::Web(detector.guess(None, Utf8Detection::Deny))
    }

    fn could_be_french(&self) -> bool {
        let text = String::from_iter(self.0.iter().map(|cell| WESTERN.decode(cell))).to_lowercase();
        text.chars()
            .all(|c| c.is_ascii() || "àâçéèêëîïôùû’".contains(c))
    }

    fn differences(&self, one: CodePage, other: CodePage) -> usize {
        self.0
            .iter()
            .filter(|cell| one.decode(cell) != other.decode(cell))
            .count()
    }

    fn odd_cells(&self, page: CodePage) -> usize {
        self.0
            .iter()
            .filter(|cell| is_odd(&page.decode(cell)))
            .count()
    }

    /// A large table may have a few odd cells in any reading.
    fn gives_words(&self, page: CodePage) -> bool {
        self.odd_cells(page) <= self.0.len() / 20
    }
}

/// Whether a text has what no word does: a sign or a capital within it, or two scripts side by side.
fn is_odd(text: &str) -> bool {
    const AFTER_A_LETTER: &str = "’‘”“»«–—\u{a0}\u{ad}·´°…²³®™×€，、。（）";
    const BEFORE_A_LETTER: &str = "’‘“„«»–—\u{a0}\u{ad}·´°¿¡×€，、。（）";
    const WITHIN_A_WORD: &str = "’‘–—\u{a0}\u{ad}·´°×，、。（）";
    let is_sign = |c: char| !c.is_ascii() && (!c.is_alphabetic() || "ƒˆˇ".contains(c));
    let is_latin = |c: char| c < '\u{250}' || ('\u{1e00}'..'\u{1f00}').contains(&c);
    let letters = Vec::from_iter(format!(" {text} ").chars());
    letters.windows(3).any(|around| {
        let [before, this, after] = [around[0], around[1], around[2]];
        if is_sign(this) {
            let allowed = match (before.is_alphabetic(), after.is_alphabetic()) {
                (true, true) => WITHIN_A_WORD,
                (true, false) => AFTER_A_LETTER,
                (false, true) => BEFORE_A_LETTER,
                (false, false) => return this.is_control() || this >= '\u{2500}',
            };
            return !allowed.contains(this);
        }
        if !before.is_alphabetic() || !this.is_alphabetic() || is_sign(before) {
            return false;
        }
        let is_capital_within = !this.is_ascii()
            && this.is_uppercase()
            && (before.is_lowercase() || after.is_lowercase());
        // An Italian ì ends its word. Anywhere else it is a Czech ě, misread.
        is_capital_within || before == 'ì' || is_latin(before) != is_latin(this)
    })
}

#[cfg(test)]
mod tests {
    use encoding_rs::{SHIFT_JIS, WINDOWS_1250, WINDOWS_1251};

    use super::*;

    fn read(bytes: &[u8]) -> Option<String> {
        Some(Evidence::gather(bytes).unwrap().code_page()?.decode(bytes))
    }

    #[test]
    fn names_come_back_from_their_code_pages() {
        for (encoding, names) in [
            (WINDOWS_1252, "Saint-Étienne"),
            (WINDOWS_1252, "Domène;l’Épine;Béziers;Voie n°2;12 m²"),
            (WINDOWS_1252, "Mühlbach;Gießen;Köln"),
            (WINDOWS_1250, "Łódź;Gdańsk;Wrocław;Częstochowa;Białystok"),
            (
                WINDOWS_1250,
                "Plzeň;Přerov;Děčín;Třebíč;Žďár;Kroměříž;Příbram;Havlíčkův Brod",
            ),
            (WINDOWS_1251, "Москва;Тверь;Бологое;Окуловка;Чудово"),
            (SHIFT_JIS, "東京;しながわ;新横浜;おだわら;名古屋"),
            (MACINTOSH, "Béziers;Domène;Mühlbach;Orléans;Nîmes"),
        ] {
            assert_eq!(read(&encoding.encode(names).0).as_deref(), Some(names));
        }
        assert_eq!(
            read(b"M\x81hlbach;K\x94ln;Gie\xe1en").as_deref(),
            Some("Mühlbach;Köln;Gießen")
        );
        assert_eq!(
            read(b"\x9d\xa2d\xab;Gda\xe4sk;Wroc\x88aw").as_deref(),
            Some("Łódź;Gdańsk;Wrocław")
        );
    }

    #[test]
    fn a_doubtful_text_has_no_code_page() {
        // The first is Köln under DOS and Kîln on a Mac. The second is UTF-8, but for one byte.
        assert_eq!(read(b"K\x94ln"), None);
        assert_eq!(read(b"B\xc3\xa9ziers;Dom\xc3\xa8ne;Orl\xe9ans"), None);
    }
}
