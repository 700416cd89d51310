//! What kind of file it is, by its first bytes. One that is not a table is named in its refusal.

use crate::{Result, refuse};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Text,
    Workbook,
    Parquet,
    Tdms,
    Matlab,
}

const UNPACK: &str = "Unpack it, or pipe its text to the file name -";
pub(super) const EXPORT: &str = "Export its table as CSV, XLSX or Parquet";

/// The first bytes of formats that are not read, what each is, and what to do with it.
const OTHERS: [(&[u8], &str, &str); 31] = [
    (b"\x1f\x8b", "a gzip archive", UNPACK),
    (b"BZh91AY", "a bzip2 archive", UNPACK),
    (b"\xfd7zXZ", "an xz archive", UNPACK),
    (b"\x28\xb5\x2f\xfd", "a Zstandard archive", UNPACK),
    (b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (b"Rar!\x1a", "a RAR archive", UNPACK),
    (b"%PDF-", "a PDF document", EXPORT),
    (b"{\\rtf", "an RTF document", EXPORT),
    (b"\x89PNG", "a PNG image", EXPORT),
    (b"\xff\xd8\xff", "a JPEG image", EXPORT),
    (b"GIF89a", "a GIF image", EXPORT),
    (b"II*\0", "a TIFF image", EXPORT),
    (b"MM\0*", "a TIFF image", EXPORT),
    (b"\x89HDF", "an HDF5 or NetCDF-4 file", EXPORT),
    (b"CDF\x01", "a NetCDF file", EXPORT),
    (b"CDF\x02", "a NetCDF file", EXPORT),
    (b"MATLAB 7.3", "a MATLAB 7.3 file, which is HDF5", "Save it again with the option -v7"),
    (b"SQLite format", "an SQLite database", EXPORT),
    (b"\0\x01\0\0Standard", "an Access database", EXPORT),
    (b"\x93NUMPY", "a NumPy array", EXPORT),
    (b"\x80\x04\x95", "a Python pickle", EXPORT),
    (b"\x80\x05\x95", "a Python pickle", EXPORT),
    (b"ARROW1", "an Arrow or Feather file", EXPORT),
    (b"MDF     ", "an ASAM MDF file", EXPORT),
    (b"TDSh", "the index of a TDMS file", "Read the .tdms file beside it"),
    (b"\"TOB", "a Campbell TOB file", "Convert it to TOA5"),
    (b"HOBO\x88", "a HOBO data file", EXPORT),
    (b"$Common", "a Graphtec GBD file", EXPORT),
    (b"CPYA ", "an Origin project", EXPORT),
    (b"$FL2", "an SPSS file", EXPORT),
    (b"\x7fELF", "a program", "Name a table"),
];

pub(super) fn of(start: &[u8], name: &str) -> Result<Format> {
    if let Some((_, what, advice)) = OTHERS.iter().find(|(signature, ..)| start.starts_with(signature)) {
        refuse!("{name} is {what}, and hxlab does not read that. {advice}");
    }
    Ok(match start {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => Format::Workbook,
        _ if start.starts_with(b"PAR1") => Format::Parquet,
        _ if start.starts_with(b"TDSm") => Format::Tdms,
        _ if start.starts_with(b"MATLAB 5.0 MAT") => Format::Matlab,
        _ => Format::Text,
    })
}

/// Refuses a file whose start, as decoded, is not the text of a table.
pub(super) fn check_is_text(start: &str, name: &str) -> Result<()> {
    // Loggers pad a file with zeros.
    let start = start.trim_end_matches(['\0', '\u{1a}']).trim_start();
    let controls = start.chars().filter(|letter| letter.is_ascii_control() && !letter.is_ascii_whitespace()).count();
    let lower: String =
        start.chars().filter(|letter| !letter.is_whitespace()).take(20).collect::<String>().to_lowercase();
    let extension =
        name.rsplit_once('.').map(|(_, extension)| extension).filter(|own| own.len() < 9 && !own.contains(['/', '\\']));
    let what = match () {
        () if controls > 2 && 25 * controls > start.chars().count() => {
            format!("a binary file{}", extension.map(|own| format!(" of the type .{own}")).unwrap_or_default())
        }
        () if ["<html", "<!doctypehtml", "<table"].iter().any(|tag| lower.starts_with(tag)) => "an HTML page".into(),
        () if lower.starts_with("<?xml") => "an XML file".into(),
        () if ["{\"", "[{\""].iter().any(|open| lower.starts_with(open)) => "a JSON file".into(),
        () => return Ok(()),
    };
    refuse!("{name} is {what}, and hxlab does not read that. {EXPORT}")
}
