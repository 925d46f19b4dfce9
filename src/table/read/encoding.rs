//! Text encodings: those of the web, the DOS code pages, and standards that the web widens.

use std::borrow::Cow;

use oem_cp::code_table::{DECODING_TABLE_CP_MAP, ENCODING_TABLE_CP_MAP};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

pub(in crate::table) const UTF_8_BOM: &[u8] = b"\xEF\xBB\xBF";

/// How text becomes bytes. [`parse_encoding`](super::detect::parse_encoding) gives one by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(Family);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Family {
    Web(&'static encoding_rs::Encoding),
    Dos(&'static (&'static str, u16)),
    Subset(&'static Subset),
    MarkedUtf8,
}

/// A standard whose label browsers read as a larger encoding. Files with that label often are in
/// the larger one, so it is read as they do, but only what the standard has is written.
#[derive(Debug, PartialEq, Eq)]
struct Subset {
    name: &'static str,
    /// Its labels, in small letters without punctuation.
    labels: &'static [&'static str],
    read_as: &'static encoding_rs::Encoding,
    /// The lowest byte of its characters beyond ASCII, if it has any.
    lowest: Option<u8>,
}

static SUBSETS: [Subset; 5] = [
    Subset {
        name: "ASCII",
        labels: &["ascii", "usascii", "ansix3.41968"],
        read_as: &encoding_rs::WINDOWS_1252_INIT,
        lowest: None,
    },
    Subset {
        name: "ISO-8859-1",
        labels: &["iso88591", "iso88591:1987", "latin1", "l1", "cp819", "ibm819", "csisolatin1"],
        read_as: &encoding_rs::WINDOWS_1252_INIT,
        lowest: Some(0xA0),
    },
    Subset {
        name: "ISO-8859-9",
        labels: &["iso88599", "iso88599:1989", "latin5", "l5", "csisolatin5"],
        read_as: &encoding_rs::WINDOWS_1254_INIT,
        lowest: Some(0xA0),
    },
    Subset {
        name: "ISO-8859-11",
        labels: &["iso885911", "tis620"],
        read_as: &encoding_rs::WINDOWS_874_INIT,
        lowest: Some(0xA0),
    },
    Subset {
        name: "GB2312",
        labels: &["gb2312", "gb231280", "csgb2312", "euccn"],
        read_as: &encoding_rs::GBK_INIT,
        lowest: Some(0xA1),
    },
];

/// Code page 866 is among the web's.
static DOS_PAGES: [(&str, u16); 15] = [
    ("cp437", 437),
    ("cp720", 720),
    ("cp737", 737),
    ("cp775", 775),
    ("cp850", 850),
    ("cp852", 852),
    ("cp855", 855),
    ("cp857", 857),
    ("cp858", 858),
    ("cp860", 860),
    ("cp861", 861),
    ("cp862", 862),
    ("cp863", 863),
    ("cp865", 865),
    ("cp869", 869),
];

impl From<&'static encoding_rs::Encoding> for Encoding {
    fn from(encoding: &'static encoding_rs::Encoding) -> Self {
        Self(Family::Web(encoding))
    }
}

impl Encoding {
    /// UTF-8.
    pub const UTF_8: Self = Self(Family::Web(&encoding_rs::UTF_8_INIT));
    /// UTF-16, low byte first.
    pub const UTF_16LE: Self = Self(Family::Web(&encoding_rs::UTF_16LE_INIT));
    /// UTF-16, high byte first.
    pub const UTF_16BE: Self = Self(Family::Web(&encoding_rs::UTF_16BE_INIT));
    /// A wish for UTF-8 with a byte-order mark. A table has [`Encoding::UTF_8`] and its `bom`.
    pub const MARKED_UTF_8: Self = Self(Family::MarkedUtf8);

    /// The encoding with a label such as `utf8`, `latin1`, `cp850` or `sjis`.
    pub fn for_label(label: &str) -> Option<Self> {
        let label = label.trim().to_ascii_lowercase();
        let squeezed = label.replace(['-', '_', ' '], "");
        let number = squeezed.trim_start_matches(char::is_alphabetic);
        let family = &squeezed[..squeezed.len() - number.len()];
        if let Some(subset) = SUBSETS.iter().find(|it| it.labels.contains(&squeezed.as_str())) {
            return Some(Self(Family::Subset(subset)));
        }
        let is_page = ["", "cp", "ibm", "dos", "oem", "win", "windows"].contains(&family);
        if let Some(page) = DOS_PAGES.iter().find(|it| is_page && number.parse() == Ok(it.1)) {
            return Some(Self(Family::Dos(page)));
        }
        let alias = match squeezed.as_str() {
            "utf8sig" | "utf8bom" | "utf8withbom" => return Some(Self::MARKED_UTF_8),
            "utf16" | "utf16le" | "utf16lebom" => "utf-16le",
            "utf16be" | "utf16bebom" => "utf-16be",
            "ansi" => "windows-1252",
            "latin9" => "iso-8859-15",
            "cp932" | "shiftjis" => "shift_jis",
            "cp936" => "gbk",
            "cp949" | "euckr" => "euc-kr",
            "cp950" => "big5",
            "eucjp" => "euc-jp",
            "macroman" => "macintosh",
            other => other,
        };
        let page = if is_page { number } else { "" };
        [label.as_str(), alias, &format!("windows-{page}"), &format!("ibm{page}")]
            .iter()
            .find_map(|label| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()))
            .map(Self::from)
    }

    /// Its name, which [`Encoding::for_label`] reads back.
    pub fn name(self) -> &'static str {
        match self.0 {
            Family::Web(encoding) => encoding.name(),
            Family::Dos((name, _)) => name,
            Family::Subset(subset) => subset.name,
            Family::MarkedUtf8 => "UTF-8-BOM",
        }
    }

    /// The encoding without the wish for a mark.
    pub fn unmarked(self) -> Self {
        if self == Self::MARKED_UTF_8 { Self::UTF_8 } else { self }
    }

    /// The web encoding that reads it, or else the number of its DOS code page.
    pub(super) fn reader(self) -> Result<&'static encoding_rs::Encoding, u16> {
        match self.0 {
            Family::Web(encoding) => Ok(encoding),
            Family::Dos((_, page)) => Err(*page),
            Family::Subset(subset) => Ok(subset.read_as),
            Family::MarkedUtf8 => Ok(encoding_rs::UTF_8),
        }
    }

    /// Whether ASCII characters are themselves, whatever comes before them.
    pub(super) fn is_ascii_compatible(self) -> bool {
        self.reader().map_or(true, encoding_rs::Encoding::is_ascii_compatible)
    }

    /// The text of some bytes. Invalid ones read as U+FFFD.
    pub(in crate::table) fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        match self.reader() {
            Ok(encoding) => encoding.decode_without_bom_handling(bytes).0,
            Err(page) => match DECODING_TABLE_CP_MAP.get(&page) {
                Some(table) if !bytes.is_ascii() => table.decode_string_lossy(bytes).into(),
                _ => String::from_utf8_lossy(bytes),
            },
        }
    }

    /// Whether all the bytes mean something.
    pub(super) fn is_valid(self, bytes: &[u8]) -> bool {
        match self.reader() {
            Ok(_) if self == Self::UTF_8 => simdutf8::basic::from_utf8(bytes).is_ok(),
            Ok(web) => web.decode_without_bom_handling_and_without_replacement(bytes).is_some(),
            Err(_) => !self.decode(bytes).contains('\u{FFFD}'),
        }
    }

    /// The bytes of `text`, or the first character that would not read back as itself.
    pub(in crate::table) fn encode(self, text: &str) -> Result<Cow<'_, [u8]>, char> {
        if self == Self::UTF_8 || text.is_ascii() {
            return Ok(Cow::Borrowed(text.as_bytes()));
        }
        let is_lost = |c: &char| self.exactly(c.encode_utf8(&mut [0; 4])).is_none();
        let first_lost = || text.chars().find(is_lost).unwrap_or('\u{FFFD}');
        self.exactly(text).map(Cow::Owned).ok_or_else(first_lost)
    }

    fn exactly(self, text: &str) -> Option<Vec<u8>> {
        let bytes = match self.reader() {
            Ok(encoding) => encoding.encode(text).0.into_owned(),
            Err(page) => oem_cp::encode_string_checked(text, ENCODING_TABLE_CP_MAP.get(&page)?)?,
        };
        if let Family::Subset(subset) = self.0 {
            // A second byte that looks like ASCII is outside the standard too.
            let within = |byte: &&u8| subset.lowest.is_some_and(|lowest| **byte >= lowest);
            if bytes.iter().filter(within).count() + text.bytes().filter(u8::is_ascii).count()
                != bytes.len()
            {
                return None;
            }
        }
        (self.decode(&bytes) == text).then_some(bytes)
    }
}

impl Serialize for Encoding {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(self.name())
    }
}

impl<'de> Deserialize<'de> for Encoding {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        Self::for_label(&String::deserialize(from)?)
            .ok_or_else(|| de::Error::custom("unknown encoding"))
    }
}
