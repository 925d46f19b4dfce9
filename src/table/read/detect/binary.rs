//! Recognises files that are not text, so that the refusal can say what they are.

/// What to call a binary file of no known kind.
pub const UNKNOWN: &str = "a binary file, not a text table. If it is text, choose its encoding";

const TWICE: &str = "compressed twice. Unpack it first";
const PROGRAM: &str = "a program, not a text table";
const UTF_32: &str = "UTF-32 text, which is not supported. Convert it to UTF-8 first";

/// Bytes at an offset, and what they mark.
const SIGNATURES: &[(usize, &[u8], &str)] = &[
    (0, b"\x1f\x8b", TWICE),
    (0, b"PK\x05\x06", "an empty ZIP archive"),
    (4, b"1AY&SY", "a bzip2 archive. Unpack it first"),
    (0, b"\xfd7zXZ\0", "an xz archive. Unpack it first"),
    (0, b"\x28\xb5\x2f\xfd", TWICE),
    (0, b"7z\xbc\xaf\x27\x1c", "a 7-Zip archive. Unpack it first"),
    (0, b"Rar!\x1a\x07", "a RAR archive. Unpack it first"),
    (257, b"ustar\0", "a tar archive. Unpack it first"),
    (257, b"ustar  \0", "a tar archive. Unpack it first"),
    (0, b"%PDF-", "a PDF document, not a text table"),
    (0, b"{\\rtf", "an RTF document, not a text table. Save it as plain text first"),
    (0, b"ARROW1\0", "an Arrow file, not a text table. Export it as CSV first"),
    (0, b"Obj\x01", "an Avro file, not a text table. Export it as CSV first"),
    (0, b"\x89HDF\r\n", "an HDF5 file, not a text table. Export it as CSV first"),
    (0, b"SQLite format 3\0", "an SQLite database, not a text table. Export a table as CSV first"),
    (0, b"\x89PNG\r\n", "a PNG image, not a text table"),
    (0, b"\xff\xd8\xff", "a JPEG image, not a text table"),
    (0, b"GIF87a", "a GIF image, not a text table"),
    (0, b"GIF89a", "a GIF image, not a text table"),
    (0, b"\x7fELF", PROGRAM),
    (0, b"MZ\x90\0", PROGRAM),
    (0, b"\xcf\xfa\xed\xfe", PROGRAM),
    (0, b"\xff\xfe\0\0", UTF_32),
    (0, b"\0\0\xfe\xff", UTF_32),
];

/// What the file is and what to do about it, if its first bytes mark a known binary format.
pub fn by_signature(head: &[u8]) -> Option<&'static str> {
    SIGNATURES
        .iter()
        .find(|(at, bytes, _)| head.get(*at..).is_some_and(|rest| rest.starts_with(bytes)))
        .map(|(_, _, what)| *what)
}

/// Whether decoded text has more control characters than a damaged table would.
pub fn is_noise(text: &str) -> bool {
    // A crash can leave a run of zeros at the end of a good file.
    let body = text.trim_end_matches('\0');
    let controls = body.bytes().filter(|byte| is_control(u16::from(*byte))).count();
    (controls >= 4 && controls * 25 > body.len()) || (body.is_empty() && !text.is_empty())
}

/// Whether this is a control character that has no use in a table.
pub fn is_control(unit: u16) -> bool {
    // 0x01 and 0x1f serve as delimiters; 0x1a ends DOS files; 0x1b starts terminal colours.
    matches!(unit, 0x00 | 0x02..=0x08 | 0x0e..=0x19 | 0x1c | 0x1d)
}
