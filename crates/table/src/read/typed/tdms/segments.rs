//! The segments of a TDMS file, as NI's "TDMS File Format Internal Structure" lays them out.
//!
//! The published crates each misread some valid files without an error: those with a channel of times, or with
//! interleaved or big-endian data. So the layout is followed here.

use std::collections::HashMap;

use indexmap::IndexMap;

use crate::read::typed::widened;
use crate::{Result, TableError, refuse};

const LEAD_IN: usize = 28;
/// The bits of a segment's table of contents.
const HAS_METADATA: u64 = 1 << 1;
const HAS_NEW_OBJECTS: u64 = 1 << 2;
const IS_INTERLEAVED: u64 = 1 << 5;
const IS_BIG_ENDIAN: u64 = 1 << 6;
const TEXT: u64 = 0x20;
/// From the start of 1904, whence LabVIEW counts, to that of 1970.
const EPOCH: i64 = 2_082_844_800;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    Number(f64),
    Text(String),
    /// In microseconds since 1970 in UTC, unless it is not set.
    Time(Option<i64>),
    /// A complex number, or one of extended precision.
    Other,
}

/// The bytes that a value of each type takes. Text has no fixed size.
fn size_of(kind: u64) -> Option<usize> {
    Some(match kind {
        0 => 0,
        1 | 5 | 0x21 => 1,
        2 | 6 => 2,
        3 | 7 | 9 | 0x19 => 4,
        4 | 8 | 0x0a | 0x1a | 0x08_000c => 8,
        0x44 | 0x10_000d => 16,
        _ => return None,
    })
}

#[derive(Clone, Copy)]
struct Bytes<'a> {
    rest: &'a [u8],
    is_big_endian: bool,
}

impl<'a> Bytes<'a> {
    fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.rest.split_off(..count)
    }

    fn whole(&mut self, size: usize) -> Option<u64> {
        let (bytes, more) = (self.take(size)?, |so_far: u64, byte: &u8| so_far << 8 | u64::from(*byte));
        Some(if self.is_big_endian { bytes.iter().fold(0, more) } else { bytes.iter().rev().fold(0, more) })
    }

    /// Older files have their text in a Western code page.
    fn text(&mut self, length: u64) -> Option<String> {
        let bytes = self.take(length as usize)?;
        Some(str::from_utf8(bytes).map_or_else(|_| encoding_rs::WINDOWS_1252.decode(bytes).0.into(), String::from))
    }

    fn string(&mut self) -> Option<String> {
        self.whole(4).and_then(|length| self.text(length))
    }

    fn value(&mut self, kind: u64) -> Option<Value> {
        if kind == TEXT {
            return self.string().map(Value::Text);
        }
        let size = size_of(kind)?;
        Some(match kind {
            1..=4 => Value::Number(((self.whole(size)? << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64),
            5..=8 | 0x21 => Value::Number(self.whole(size)? as f64),
            9 | 0x19 => Value::Number(widened(f32::from_bits(self.whole(4)? as u32))),
            0x0a | 0x1a => Value::Number(f64::from_bits(self.whole(8)?)),
            0x44 => {
                let halves = (self.whole(8)?, self.whole(8)?);
                let (seconds, fractions) = if self.is_big_endian { halves } else { (halves.1, halves.0) };
                let micros = (seconds as i64)
                    .checked_sub(EPOCH)
                    .filter(|_| seconds != 0)
                    .and_then(|seconds| seconds.checked_mul(1_000_000));
                Value::Time(
                    micros
                        .and_then(|micros| micros.checked_add((fractions as f64 / 2f64.powi(64) * 1e6).round() as i64)),
                )
            }
            _ => self.take(size).map(|_| Value::Other)?,
        })
    }
}

/// A channel's readings within one chunk of a segment.
#[derive(Clone, Copy)]
struct Index {
    kind: u64,
    count: usize,
    bytes: usize,
}

/// Readings that start so many bytes apart.
struct Run<'a> {
    bytes: Bytes<'a>,
    stride: usize,
    kind: u64,
    count: usize,
}

/// The file itself, a group or a channel.
#[derive(Default)]
pub(super) struct Object<'a> {
    pub properties: HashMap<String, Value>,
    /// A property that says how to take its readings, if that changed after some were written.
    pub changed: Option<String>,
    index: Option<Index>,
    runs: Vec<Run<'a>>,
}

impl Object<'_> {
    pub(super) fn len(&self) -> usize {
        self.runs.iter().map(|run| run.count).sum()
    }

    /// Gives `visit` each reading in turn. None if its text is damaged.
    pub(super) fn each(&self, mut visit: impl FnMut(Value)) -> Option<()> {
        for Run { bytes, stride, kind, count } in &self.runs {
            let at = |start: usize| Some(Bytes { rest: bytes.rest.get(start..)?, ..*bytes });
            // A run of text is the end of each, and then all the text.
            let (mut text, mut end) = (at(if *kind == TEXT { 4 * count } else { 0 })?, 0);
            for row in 0..*count {
                visit(match *kind {
                    TEXT => {
                        let start = std::mem::replace(&mut end, at(4 * row)?.whole(4)?);
                        Value::Text(text.text(end.checked_sub(start)?)?)
                    }
                    _ => at(row * stride)?.value(*kind)?,
                });
            }
        }
        Some(())
    }
}

#[derive(Default)]
pub(super) struct File<'a> {
    /// By their paths, in the order in which they are first named.
    pub objects: IndexMap<String, Object<'a>>,
    /// Whether it ends within a segment, as after a power cut. The whole chunks of that are read.
    pub is_cut_short: bool,
    /// The objects of the present segment by their positions, and whether each has readings in it.
    listed: IndexMap<usize, bool>,
}

impl<'a> File<'a> {
    pub(super) fn new(mut rest: &'a [u8]) -> Result<Self> {
        let mut file = Self::default();
        // A logger may have set room aside, which is full of zeros.
        while rest.iter().any(|byte| *byte != 0) {
            let Some((lead_in, after)) = rest.split_at_checked(LEAD_IN) else {
                return Ok(Self { is_cut_short: true, ..file });
            };
            let contents = u64::from(lead_in[4]);
            let of = |rest| Bytes { rest, is_big_endian: contents & IS_BIG_ENDIAN != 0 };
            let [length, metadata] = [12, 20].map(|at| of(&lead_in[at..]).whole(8).unwrap_or(0) as usize);
            if !lead_in.starts_with(b"TDSm") || metadata > length {
                refuse!("it is damaged");
            }
            let segment;
            ((segment, rest), file.is_cut_short) = (after.split_at(length.min(after.len())), length > after.len());
            let Some((metadata, data)) = segment.split_at_checked(metadata) else { break };
            if contents & HAS_METADATA != 0 {
                if contents & HAS_NEW_OBJECTS != 0 {
                    file.listed.clear();
                }
                file.describe(of(metadata))
                    .unwrap_or_else(|| refuse!("it is damaged, or holds numbers of extended precision"))?;
            }
            file.share_out(of(data), contents & IS_INTERLEAVED != 0)?;
        }
        Ok(file)
    }

    /// Reads a segment's metadata. None if it is damaged.
    fn describe(&mut self, mut bytes: Bytes<'_>) -> Option<Result<()>> {
        for _ in 0..bytes.whole(4)? {
            let entry = self.objects.entry(bytes.string()?);
            let (position, object) = (entry.index(), entry.or_default());
            let form = bytes.whole(4)?;
            match form {
                0xffff_ffff => {}
                0 => object.index = Some(object.index?),
                20 | 28 => {
                    let (kind, _, count) = (bytes.whole(4)?, bytes.whole(4)?, bytes.whole(8)? as usize);
                    let size =
                        if kind == TEXT { bytes.whole(8)? as usize } else { count.checked_mul(size_of(kind)?)? };
                    object.index = Some(
                        Some(Index { kind, count, bytes: size })
                            .filter(|_| count <= size / if kind == TEXT { 4 } else { 1 })?,
                    );
                }
                _ => {
                    return Some(Err(TableError(
                        "it holds raw DAQmx data. Log scaled data, or export it as CSV".into(),
                    )));
                }
            }
            self.listed.insert(position, form != 0xffff_ffff);
            for _ in 0..bytes.whole(4)? {
                let (name, kind) = (bytes.string()?, bytes.whole(4)?);
                let (value, matters) = (
                    bytes.value(kind)?,
                    ["wf_start_time", "wf_increment", "unit_string"].contains(&name.as_str())
                        || name.starts_with("NI_Scale["),
                );
                if matters
                    && !object.runs.is_empty()
                    && object.properties.get(&name).is_some_and(|earlier| *earlier != value)
                {
                    object.changed = Some(name.clone());
                }
                object.properties.insert(name, value);
            }
        }
        Some(Ok(()))
    }

    /// Gives each channel its runs of a segment's data.
    fn share_out(&mut self, data: Bytes<'a>, is_interleaved: bool) -> Result<()> {
        if data.rest.is_empty() {
            return Ok(());
        }
        let listed = self.listed.iter().filter(|(_, has_readings)| **has_readings);
        let channels: Vec<(usize, Index)> = listed
            .filter_map(|(at, _)| Some((*at, self.objects[*at].index.filter(|index| index.count > 0)?)))
            .collect();
        let is_interleaved = is_interleaved && channels.len() > 1;
        // Interleaved, a row has one reading of each channel. Otherwise a chunk has all of one, and then all of the next.
        let size = |index: &Index| if is_interleaved { size_of(index.kind).unwrap_or(usize::MAX) } else { index.bytes };
        let whole = channels.iter().map(|(_, index)| size(index)).fold(0, usize::saturating_add);
        if whole == 0 || !data.rest.len().is_multiple_of(whole) && !self.is_cut_short {
            refuse!("its data do not fit its channels");
        }
        let (repeats, mut start) = (data.rest.len() / whole, 0);
        for (at, index) in channels.into_iter().filter(|_| repeats > 0) {
            let run = |first: usize, stride, count| Run {
                bytes: Bytes { rest: &data.rest[first..], ..data },
                stride,
                kind: index.kind,
                count,
            };
            match is_interleaved || index.count == 1 && index.kind != TEXT {
                true => self.objects[at].runs.push(run(start, whole, repeats)),
                false => self.objects[at].runs.extend(
                    (0..repeats).map(|chunk| run(chunk * whole + start, size_of(index.kind).unwrap_or(0), index.count)),
                ),
            }
            start += size(&index);
        }
        Ok(())
    }
}
