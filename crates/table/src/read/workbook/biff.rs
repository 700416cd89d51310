//! What calamine does not tell of an XLS file: which cells are shown in per cent, and how far they reach.
//!
//! The records are those of Microsoft's specification MS-XLS.

use std::collections::{HashMap, HashSet};
use std::io::{Cursor, Read};

use super::excel::is_in_per_cent;

const BOF: u16 = 0x0809;
const EOF: u16 = 0x000a;
const BOUND_SHEET: u16 = 0x0085;
const DIMENSIONS: u16 = 0x0200;
const FORMAT: u16 = 0x041e;
const XF: u16 = 0x00e0;
const MUL_RK: u16 = 0x00bd;
/// Number, RK and Formula, which each start with a row, a column and a style.
const NUMBERS: [u16; 3] = [0x0203, 0x027e, 0x0006];
/// Label, LabelSst, RString and BoolErr, which start alike.
const OTHER_CELLS: [u16; 4] = [0x0204, 0x00fd, 0x00d6, 0x0205];

fn word(bytes: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}

fn long(bytes: &[u8], at: usize) -> Option<u32> {
    Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}

fn stream(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).ok()?;
    let (stream, mut content) = (["Workbook", "Book"].iter().find_map(|name| file.open_stream(name).ok())?, Vec::new());
    stream.take(bytes.len() as u64).read_to_end(&mut content).ok().map(|_| content)
}

fn records(mut rest: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let (kind, (body, after)) = (word(rest, 0)?, rest.get(4..)?.split_at_checked(word(rest, 2)?.into())?);
        rest = after;
        Some((kind, body))
    })
}

/// calamine makes room for all that a sheet claims to span, so no claim may go beyond what the format allows.
pub(super) fn check_extent(bytes: &[u8]) -> Result<(), String> {
    let is_too_far = |(kind, body): (u16, &[u8])| match kind {
        DIMENSIONS if body.len() >= 14 => long(body, 4) > Some(65_536) || word(body, 10) > Some(257),
        DIMENSIONS => word(body, 6) > Some(257),
        _ => (kind == MUL_RK || NUMBERS.contains(&kind) || OTHER_CELLS.contains(&kind)) && word(body, 2) > Some(256),
    };
    // The records of a file with a password are enciphered, and calamine refuses it.
    let is_damaged =
        stream(bytes).is_some_and(|stream| records(&stream).take_while(|record| record.0 != 0x002f).any(is_too_far));
    if is_damaged { Err("it has a cell outside any sheet".into()) } else { Ok(()) }
}

/// The rows and columns of a sheet's numbers that are shown in per cent.
pub(super) fn cells_in_per_cent(bytes: &[u8], sheet: usize) -> HashSet<(u32, u32)> {
    let stream = stream(bytes).unwrap_or_default();
    let globals = || records(&stream).take_while(|(kind, _)| *kind != EOF);
    let of_kind = |wanted: u16| globals().filter(move |(kind, _)| *kind == wanted).map(|(_, body)| body);
    let start_of_code = if of_kind(BOF).next().and_then(|body| word(body, 0)) == Some(0x0600) { 5 } else { 3 };
    let code =
        |body: &[u8]| body.iter().skip(start_of_code).filter(|byte| **byte > 0).map(|byte| char::from(*byte)).collect();
    let codes: HashMap<Option<u16>, String> = of_kind(FORMAT).map(|body| (word(body, 0), code(body))).collect();
    let is_so =
        |number: Option<u16>| is_in_per_cent(codes.get(&number).map_or("", String::as_str), number.map(u32::from));
    let styles: Vec<bool> = of_kind(XF).map(|body| is_so(word(body, 2))).collect();
    let start = of_kind(BOUND_SHEET).nth(sheet).and_then(|body| stream.get(long(body, 0)? as usize..));
    let mut cells = HashSet::new();
    // A sheet's cells come ahead of its charts, so the first end is the end of them.
    for (kind, body) in records(start.unwrap_or_default()).take_while(|(kind, _)| *kind != EOF) {
        let count = if kind == MUL_RK { body.len().saturating_sub(6) / 6 } else { NUMBERS.contains(&kind).into() };
        let cell = |index: usize| {
            styles.get(usize::from(word(body, 4 + 6 * index)?)).filter(|is_so| **is_so)?;
            Some((word(body, 0)?.into(), u32::from(word(body, 2)?) + index as u32))
        };
        cells.extend((0..count).filter_map(cell));
    }
    cells
}
