//! From bytes to text.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::source::Source;
use super::{Account, Options, signature};
use crate::{Result, refuse};

/// ° ± ² ³ µ · º and the no-break space, which the Western and most other Windows code pages share.
const UNIT_SIGNS: &[u8] = b"\xb0\xb1\xb2\xb3\xb5\xb7\xba\xa0";

/// The one reason that is a guess, and so is announced.
const GUESSED: &str = "it is not UTF-8, and its letters suit this code page best";

/// The first mebibyte, cut at a line end.
fn telling_part(source: &Source, name: &str) -> Result<Vec<u8>> {
    // A longer file that is ASCII so far is taken for UTF-8, and refused if it turns out not to be.
    let mut bytes = source.read(0..1 << 20, name)?.into_owned();
    if source.len() > 1 << 20 {
        bytes.truncate(memchr::memrchr2(b'\n', b'\r', &bytes).unwrap_or(bytes.len()));
    }
    Ok(bytes)
}

fn detect(start: &[u8]) -> (&'static Encoding, &'static str) {
    let zeros = |parity: usize| start.iter().take(400).skip(parity).step_by(2).filter(|byte| **byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if even.max(odd) * 4 > start.len().min(400) && even.min(odd) * 8 < even.max(odd) {
        return (if odd > even { UTF_16LE } else { UTF_16BE }, "every other byte is zero");
    }
    if str::from_utf8(start).is_ok() {
        return (UTF_8, "the bytes are valid UTF-8");
    }
    let (whole, broken) = start.utf8_chunks().fold((0, 0), |(whole, broken), chunk| {
        (whole + chunk.valid().chars().filter(|letter| !letter.is_ascii()).count(), broken + chunk.invalid().len())
    });
    if whole > 2 * broken {
        return (UTF_8, "nearly all its bytes are valid UTF-8");
    }
    if start.iter().all(|byte| byte.is_ascii() || UNIT_SIGNS.contains(byte)) {
        return (WINDOWS_1252, "it is not UTF-8, and has no special signs but those of units");
    }
    if memchr::memmem::find(start, b"GRAPHTEC").is_some_and(|at| at < 20 && !start[..at].is_ascii()) {
        return (SHIFT_JIS, "a Graphtec logger wrote it in Japanese");
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(start, true);
    (detector.guess(None, Utf8Detection::Deny), GUESSED)
}

/// The source in an encoding in which separators and line ends are single bytes, and that encoding.
pub(super) fn settle(
    source: Source,
    name: &str,
    options: &Options,
    account: &mut Account,
) -> Result<(Source, &'static Encoding)> {
    let start = telling_part(&source, name)?;
    let (encoding, why) = match (Encoding::for_bom(&start), &options.encoding) {
        (Some((encoding, _)), _) => (encoding, "the file's byte-order mark"),
        (None, Some(label)) => match Encoding::for_label_no_replacement(label.as_bytes()) {
            Some(encoding) => (encoding, "given"),
            None => refuse!("there is no encoding `{label}`. Names are as in utf-8, windows-1250 or shift_jis"),
        },
        (None, None) => detect(&start),
    };
    signature::check_is_text(&encoding.decode(&start[..start.len().min(4096)]).0, name)?;
    account.found("encoding", encoding.name(), why);
    if why == GUESSED {
        let how = options.how("encoding", "NAME");
        account.remarks.push(format!("{name} is read as {}. If its letters look wrong, give {how}", encoding.name()));
    }
    if encoding.is_ascii_compatible() {
        return Ok((source, encoding));
    }
    let bytes = source.whole(name)?;
    Ok((Source::Memory(encoding.decode(&bytes).0.into_owned().into()), UTF_8))
}

/// The text of whole lines, with `\n` for every kind of line end. An error is the number of lines before the fault.
pub(super) fn decode<'a>(bytes: &'a [u8], encoding: &'static Encoding) -> std::result::Result<Cow<'a, str>, usize> {
    // Loggers pad a file with zeros, and old ones end it with Ctrl-Z.
    let bytes = &bytes[..bytes.iter().rposition(|byte| ![0, 0x1a].contains(byte)).map_or(0, |last| last + 1)];
    let (mut text, damaged) = encoding.decode_with_bom_removal(bytes);
    if memchr::memchr(b'\r', text.as_bytes()).is_some() {
        text = text.replace("\r\n", "\n").replace('\r', "\n").into();
    }
    match memchr::memchr(0, text.as_bytes()).or_else(|| damaged.then(|| text.find('\u{fffd}'))?) {
        Some(fault) => Err(text[..fault].matches('\n').count()),
        None => Ok(text),
    }
}
