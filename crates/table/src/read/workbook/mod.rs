//! The sheets of an XLSX, XLS or ODS workbook, as text for the common reader.

mod biff;
mod excel;
mod grid;
mod ods;

use std::io::{self, Cursor, Read};

use calamine::Dimensions;

use self::grid::Grid;
use super::parts::Choice;
use super::signature::EXPORT;
use super::{Account, Options};
use crate::{Result, TableError, refuse};

const LARGEST_UNPACKED: u64 = 1 << 30;

type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

/// A workbook of any format.
trait Sheets {
    /// The name of each sheet, and whether it is a visible table.
    fn names(&self) -> Vec<(String, bool)>;
    fn grid(&mut self, sheet: usize) -> std::result::Result<Grid, String>;
}

fn check_expansion(archive: &mut Archive<'_>, name: &str) -> Result<()> {
    let mut total = 0_u64;
    for index in 0..archive.len() {
        // The sizes that an archive declares may be false, so its parts are unpacked and counted.
        let Ok(part) = archive.by_index(index) else { continue };
        let declared = part.size();
        let size = if declared > LARGEST_UNPACKED {
            declared
        } else {
            io::copy(&mut part.take(LARGEST_UNPACKED + 1), &mut io::sink()).unwrap_or(declared)
        };
        total = total.saturating_add(size);
        if total > LARGEST_UNPACKED {
            refuse!("{name} unpacks to more than the limit of 1 GiB. Save the sheet as CSV");
        }
    }
    Ok(())
}

/// `B3:H40` as its corners. A row or a column that is left out is open.
fn corners(range: &str) -> Option<Dimensions> {
    let corner = |text: &str, open: u32| {
        let (letters, digits) = text.split_at(text.find(|sign: char| sign.is_ascii_digit()).unwrap_or(text.len()));
        let letter =
            |so_far: u32, letter: char| so_far.checked_mul(26)?.checked_add(letter.to_digit(36)?.checked_sub(9)?);
        let column = if letters.is_empty() { open } else { letters.chars().try_fold(0, letter)?.checked_sub(1)? };
        Some((if digits.is_empty() { open } else { digits.parse::<u32>().ok()?.checked_sub(1)? }, column))
    };
    let plain = range.replace(['$', ' '], "");
    let (start, end) = plain.split_once(':')?;
    Some(Dimensions { start: corner(start, 0)?, end: corner(end, u32::MAX)? })
}

fn open<'a>(bytes: &'a [u8], name: &str) -> Result<Box<dyn Sheets + 'a>> {
    let damaged = |error: String| damaged(name, &error);
    let Ok(mut archive) = Archive::new(Cursor::new(bytes)) else {
        return Ok(Box::new(excel::Excel::open(bytes).map_err(damaged)?));
    };
    let has = |part: &str| archive.index_for_name(part).is_some();
    let is_open = has("content.xml");
    let other = [("word/document.xml", "a Word document"), ("ppt/presentation.xml", "a PowerPoint presentation")]
        .into_iter()
        .find(|own| has(own.0));
    match other {
        Some((_, what)) => refuse!("{name} is {what}, and hxlab does not read that. {EXPORT}"),
        None if !is_open && !has("[Content_Types].xml") && !has("xl/workbook.xml") => {
            refuse!("{name} is a ZIP archive, and not a workbook. Unpack it")
        }
        None => check_expansion(&mut archive, name)?,
    }
    Ok(if is_open {
        Box::new(ods::read(&mut archive).map_err(damaged)?)
    } else {
        Box::new(excel::Excel::open(bytes).map_err(damaged)?)
    })
}

fn damaged(name: &str, error: &str) -> TableError {
    TableError(format!("{name} cannot be read as a workbook ({error}). Save it again, without a password"))
}

/// Gives `read` each chosen sheet's name and its cells as tab-separated text, row for line. Returns whether they were
/// chosen by a pattern.
pub(super) fn each_sheet(
    bytes: &[u8],
    name: &str,
    options: &Options,
    account: &mut Account,
    mut read: impl FnMut(&str, Vec<u8>, &mut Account) -> Result<()>,
) -> Result<bool> {
    let mut workbook = open(bytes, name)?;
    let all = workbook.names();
    let choice = Choice::new(&all, "sheet", options);
    let area = options.range.as_ref().map(|range| corners(range).ok_or(range)).transpose();
    let area = area.or_else(|range| refuse!("`{range}` is not a range of cells. Write it as in B3:H40"))?;
    let mut hand_over = |sheet: usize, grid: Grid, account: &mut Account| {
        let own = &all[sheet].0;
        choice.tell(name, own, "the first with a table of numbers", account);
        if let count @ 1.. = grid.uncalculated() {
            account.remarks.push(format!(
                "{name}: {count} formulas have no saved result. Open the workbook in a spreadsheet program and save it"
            ));
        }
        let text = grid
            .text(area)
            .or_else(|what| refuse!("{name}, sheet `{own}`, {what}. Give {}", options.how("range", "A1:H500")))?;
        read(own, text, account)
    };
    let (mut fallback, mut count) = (None, 0);
    for sheet in choice.candidates() {
        let grid = workbook.grid(sheet).map_err(|error| damaged(name, &error))?;
        if grid.is_empty() {
            account.remarks.extend(choice.is_a_pattern.then(|| format!("{name}: sheet `{}` is empty", all[sheet].0)));
        } else if choice.is_a_pattern {
            hand_over(sheet, grid, account)?;
            count += 1;
        } else if grid.has_a_table() {
            return hand_over(sheet, grid, account).map(|()| false);
        } else {
            fallback = fallback.or(Some((sheet, grid)));
        }
    }
    match fallback {
        Some((sheet, grid)) => hand_over(sheet, grid, account).map(|()| false),
        None if count > 0 => Ok(true),
        None => Err(choice.nothing(name)),
    }
}
