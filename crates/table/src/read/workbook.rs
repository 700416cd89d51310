//! One sheet of an XLSX, XLS or ODS workbook, as text for the common reader.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Cursor, Read};

use calamine::{Data, DataRef, Dimensions, Reader, SheetVisible, Sheets};
use hxlab_core::{did_you_mean, folded};

use super::{Account, Options, Separator, records};
use crate::{Result, TableError, refuse, time};

const LARGEST_UNPACKED: u64 = 1 << 30;
const MOST_CELLS: u64 = 50_000_000;

/// What stands for a formula that has no saved result. It reads as a spreadsheet's error.
const UNCALCULATED: &str = "#UNCALCULATED!";

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;
/// By row and column.
type Cells = BTreeMap<(u32, u32), String>;

fn check_expansion(bytes: &[u8], name: &str) -> Result<()> {
    let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(bytes)) else { return Ok(()) };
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

fn text(data: &Data) -> String {
    match data {
        Data::DateTime(span) if span.is_duration() || span.as_f64() < 1.0 => time::of_seconds(span.as_f64() * 86_400.0),
        Data::DateTime(moment) => {
            let (year, month, day, hour, minute, second, milli) = moment.to_ymd_hms_milli();
            let seconds =
                f64::from(hour) * 3600.0 + f64::from(minute) * 60.0 + f64::from(second) + f64::from(milli) / 1e3;
            format!("{year:04}-{month:02}-{day:02} {}", time::of_seconds(seconds))
        }
        Data::DurationIso(span) => span
            .parse::<jiff::SignedDuration>()
            .map_or_else(|_| span.clone(), |span| time::of_seconds(span.as_secs_f64())),
        Data::Error(_) => "#N/A".into(),
        Data::Float(value) if value.abs() >= 1e15 || value.abs() < 1e-6 && *value != 0.0 => format!("{value:e}"),
        other => other.to_string(),
    }
}

/// A sheet's cells, and its merged areas.
fn cells(workbook: &mut Workbook<'_>, sheet: &str) -> std::result::Result<(Cells, Vec<Dimensions>), calamine::Error> {
    let mut cells = Cells::new();
    // An XLSX sheet is read cell by cell, so that one far-off cell costs nothing.
    if let Sheets::Xlsx(xlsx) = workbook {
        let (mut reader, mut blank) = (xlsx.worksheet_cells_reader(sheet)?, BTreeSet::new());
        while let Some(cell) = reader.next_cell()? {
            let value = text(&cell.get_value().clone().into());
            if *cell.get_value() == DataRef::Empty {
                blank.insert(cell.get_position());
            }
            cells.extend((!value.is_empty()).then(|| (cell.get_position(), value)));
        }
        drop(reader);
        if !blank.is_empty() {
            let mut reader = xlsx.worksheet_cells_reader(sheet)?;
            while let Some(cell) = reader.next_formula()? {
                if !cell.get_value().is_empty() && blank.contains(&cell.get_position()) {
                    cells.insert(cell.get_position(), UNCALCULATED.into());
                }
            }
        }
        return Ok((cells, xlsx.merge_cells_by_sheet_name(sheet)?));
    }
    let range = workbook.worksheet_range(sheet)?;
    let (top, left) = range.start().unwrap_or_default();
    cells.extend(range.used_cells().map(|(row, column, data)| ((top + row as u32, left + column as u32), text(data))));
    Ok((cells, if let Sheets::Xls(xls) = workbook { xls.merge_cells_by_sheet_name(sheet)? } else { Vec::new() }))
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

/// The chosen sheet as tab-separated text, row for line, and the name by which messages call it.
pub(super) fn sheet(bytes: &[u8], name: &str, options: &Options, account: &mut Account) -> Result<(Vec<u8>, String)> {
    check_expansion(bytes, name)?;
    let damaged = |error: calamine::Error| {
        TableError(format!("{name} cannot be read as a workbook ({error}). Save it again, without a password"))
    };
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged)?;
    let all = workbook.sheets_metadata().to_vec();
    let is_wanted = |sheet: &&calamine::Sheet| match &options.sheet {
        Some(wanted) => folded(wanted) == folded(&sheet.name),
        None => sheet.visible == SheetVisible::Visible && sheet.typ == calamine::SheetType::WorkSheet,
    };
    let mut chosen = None;
    for sheet in all.iter().filter(is_wanted) {
        let (cells, merged) = cells(&mut workbook, &sheet.name).map_err(damaged)?;
        let mut numeric_rows =
            cells.iter().filter(|(_, text)| super::cell::Cell::of(text).is_number()).map(|((row, _), _)| *row);
        let has_data = numeric_rows.clone().nth(3).is_some()
            && numeric_rows.next().is_some()
            && cells.keys().any(|(row, _)| *row > 0);
        if has_data || chosen.is_none() && !cells.is_empty() {
            chosen = Some((&sheet.name, cells, merged));
        }
        if has_data {
            break;
        }
    }
    let Some((sheet, mut cells, merged)) = chosen else {
        let wanted = options.sheet.as_deref().unwrap_or("");
        refuse!(
            "{name} has no sheet `{wanted}` with anything on it. {}",
            did_you_mean(wanted, all.iter().map(|sheet| sheet.name.as_str()))
        );
    };
    account.found("sheet", sheet, if options.sheet.is_some() { "given" } else { "the first with a table of numbers" });
    if options.sheet.is_none() && all.len() > 1 {
        account.remarks.push(format!(
            "{name}: sheet `{sheet}` of {} is read. For another, give {}",
            all.len(),
            options.how("sheet", "NAME")
        ));
    }
    if let Some(range) = &options.range {
        let Some(area) = corners(range) else { refuse!("`{range}` is not a range of cells. Write it as in B3:H40") };
        cells.retain(|(row, column), _| area.contains(*row, *column));
    }

    if let count @ 1.. = cells.values().filter(|text| *text == UNCALCULATED).count() {
        account.remarks.push(format!(
            "{name}: {count} formulas have no saved result. Open the workbook in a spreadsheet program and save it"
        ));
    }
    let columns = || cells.keys().map(|(_, column)| *column);
    let (left, right) = (columns().min().unwrap_or(0), columns().max().unwrap_or(0));
    let bottom = cells.keys().next_back().map_or(0, |(row, _)| *row);
    if (u64::from(right - left) + 1) * (u64::from(bottom) + 1) > MOST_CELLS {
        refuse!(
            "{name}, sheet `{sheet}`, spans more than the limit of 50 million cells. Give {}",
            options.how("range", "A1:H500")
        );
    }
    // A merged cell counts in each of its places, except a title across the whole table.
    let mut room = MOST_CELLS / 10;
    for area in merged.iter().filter(|area| area.start.1 > left || area.end.1 < right) {
        let Some(value) = cells.get(&area.start).cloned() else { continue };
        let places = (area.start.0..=area.end.0.min(bottom))
            .flat_map(|row| (area.start.1..=area.end.1.min(right)).map(move |column| (row, column)));
        cells.extend(places.take(room as usize).inspect(|_| room -= 1).map(|place| (place, value.clone())));
    }
    let row = |row: u32| {
        (left..=right).map(|column| cells.get(&(row, column)).map_or("", String::as_str)).chain([""]).collect()
    };
    Ok((records::joined((0..=bottom).map(row), Separator::Tab), format!("{name}, sheet {sheet}")))
}
