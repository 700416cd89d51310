//! National Instruments' TDMS. A group is a table, and its channels are the columns.

use std::io::Cursor;

use hxlab_core::units::Unit;
use labview_interop::types::LVTime;
use tedium::{ChannelPath, PropertyPath, PropertyValue, TdmsError, TdmsFile, TdmsStorageType};

use crate::read::parts::Choice;
use crate::read::{Account, MOST_CELLS, Options};
use crate::time::{self, Base};
use crate::{Column, Result, Table, TableError, refuse};

/// From the start of 1904, whence LabVIEW counts, to that of 1970.
const EPOCH: i64 = 2_082_844_800;

struct File<'a> {
    bytes: &'a [u8],
    tdms: TdmsFile<Cursor<&'a [u8]>>,
}

/// In microseconds since 1970. Zero stands for no time.
fn micros(time: &LVTime) -> Option<i64> {
    let (seconds, fractions) = time.to_parts();
    let part = (fractions as f64 / 2f64.powi(64) * 1e6).round() as i64;
    seconds.checked_sub(EPOCH).filter(|_| seconds != 0)?.checked_mul(1_000_000)?.checked_add(part)
}

/// When a waveform's readings were taken, in seconds.
#[derive(Clone, Copy, PartialEq)]
struct Waveform {
    start: Option<f64>,
    offset: f64,
    increment: f64,
}

fn failure(error: &TdmsError) -> TableError {
    TableError(match error {
        TdmsError::DaqmxChannelsNotSupported => "it holds raw DAQmx data. Log scaled data, or export it as CSV".into(),
        TdmsError::EndOfFile | TdmsError::IoError(_) => "it is cut short".into(),
        other => other.to_string(),
    })
}

impl File<'_> {
    fn property(&self, channel: &ChannelPath, name: &str) -> Option<&PropertyValue> {
        self.tdms.read_property(channel.as_ref(), name).ok()?
    }

    fn number(&self, channel: &ChannelPath, name: &str) -> Option<f64> {
        match self.property(channel, name)? {
            PropertyValue::DoubleFloat(value) => Some(*value),
            PropertyValue::SingleFloat(value) => Some((*value).into()),
            PropertyValue::I32(value) => Some((*value).into()),
            PropertyValue::U32(value) => Some((*value).into()),
            PropertyValue::I64(value) => Some(*value as f64),
            PropertyValue::Timestamp(time) => Some(micros(time)? as f64 / 1e6),
            _ => None,
        }
    }

    fn text(&self, channel: &ChannelPath, name: &str) -> &str {
        if let Some(PropertyValue::String(text)) = self.property(channel, name) { text } else { "" }
    }

    /// A group's channels that have readings, in the order in which the file names them.
    fn channels(&self, group: &str) -> Vec<ChannelPath> {
        let mut channels: Vec<ChannelPath> = self.tdms.list_channels_in_group(&PropertyPath::group(group)).collect();
        channels.retain(|channel| channel.group_name() == group && self.tdms.channel_length(channel) > Some(0));
        channels.sort_by_cached_key(|channel| memchr::memmem::find(self.bytes, channel.path().as_bytes()));
        channels
    }

    /// The readings, unless they are of another type.
    fn readings<T: TdmsStorageType + Clone>(&mut self, channel: &ChannelPath, blank: T) -> Result<Option<Vec<T>>> {
        let length = self.tdms.channel_length(channel).unwrap_or(0);
        match self.tdms.read_channel(channel, &mut [blank.clone()]) {
            Err(TdmsError::DataTypeMismatch(..)) => return Ok(None),
            _ if length > (self.bytes.len() / size_of::<T>()).min(MOST_CELLS) as u64 => refuse!("it is cut short"),
            _ => {}
        }
        let mut readings = vec![blank; length as usize];
        self.tdms.read_channel(channel, &mut readings).map_err(|error| failure(&error))?;
        Ok(Some(readings))
    }

    /// The slope and the intercept that turn what is stored into what was measured.
    fn scale(&self, channel: &ChannelPath) -> Result<(f64, f64)> {
        let key = |index: usize, what: &str| format!("NI_Scale[{index}]_{what}");
        let scales: Vec<usize> =
            (0..16).filter(|index| !self.text(channel, &key(*index, "Scale_Type")).is_empty()).collect();
        let linear = |index| {
            self.number(channel, &key(index, "Linear_Slope"))
                .zip(self.number(channel, &key(index, "Linear_Y_Intercept")))
        };
        match (&scales[..], scales.first().and_then(|index| linear(*index))) {
            _ if scales.is_empty() || self.text(channel, "NI_Scaling_Status") == "scaled" => Ok((1.0, 0.0)),
            ([_], Some(linear)) => Ok(linear),
            _ => refuse!(
                "channel `{}` is stored unscaled, and its scale is not one straight line. Export it as CSV",
                channel.channel_name()
            ),
        }
    }

    /// None for a channel of text or of complex numbers.
    fn column(&mut self, channel: &ChannelPath) -> Result<Option<Column>> {
        let (name, unit) = (channel.channel_name(), Unit::new(self.text(channel, "unit_string")));
        let (slope, intercept) = self.scale(channel)?;
        macro_rules! numbers {
            ($($stored:ty: $number:expr),*) => {$(
                if let Some(readings) = self.readings(channel, <$stored>::default())? {
                    let scaled = readings.into_iter().map($number).map(|value: f64| slope * value + intercept);
                    return Ok(Some(Column::of_numbers(name, unit, scaled.map(|value| if value.is_finite() { value } else { f64::NAN }).collect())));
                }
            )*};
        }
        numbers!(f64: f64::from, f32: super::widened, i32: f64::from, u32: f64::from, i16: f64::from, u16: f64::from, i8: f64::from,
            u8: f64::from, bool: f64::from, i64: |value| value as f64, u64: |value| value as f64);
        let blank = LVTime::from_parts(0, 0);
        let text = |own: &LVTime| Some(time::of_micros(micros(own)?)? + &time::of_offset(0));
        let times = self.readings(channel, blank)?;
        Ok(times.map(|times| {
            Column::of_text(name, times.iter().map(|own| text(own).unwrap_or_default())).with_its_timing()
        }))
    }

    fn waveform(&self, channel: &ChannelPath) -> Option<Waveform> {
        let increment = self.number(channel, "wf_increment").filter(|step| (1e-9..1e9).contains(step))?;
        let offset = self.number(channel, "wf_start_offset").filter(|offset| offset.abs() < 1e10).unwrap_or(0.0);
        Some(Waveform {
            start: self.number(channel, "wf_start_time").filter(|start| start.abs() < 4e9),
            offset,
            increment,
        })
    }

    fn table(&mut self, group: &str, name: &str, account: &mut Account) -> Result<Table> {
        let (mut columns, mut waveforms) = (Vec::new(), Vec::new());
        let mut remark = |text: String| account.remarks.push(format!("{name}: {text}"));
        for channel in self.channels(group) {
            match self.column(&channel)? {
                Some(column) => {
                    columns.push(column);
                    waveforms.push(self.waveform(&channel));
                }
                None => remark(format!(
                    "channel `{}` is left out, since it holds neither real numbers nor times",
                    channel.channel_name()
                )),
            }
        }
        match waveforms.into_iter().collect::<Option<Vec<Waveform>>>().filter(|all| !all.is_empty()) {
            Some(waveforms) => {
                remark(format!(
                    "its times are made from wf_increment, {} s apart in `{}`",
                    waveforms[0].increment,
                    columns[0].name()
                ));
                columns = in_time(columns, &waveforms)?;
            }
            None if columns.iter().any(|column| column.len() != columns[0].len()) => {
                remark(
                    "its channels differ in length and have no times, so they are set side by side from the first row"
                        .into(),
                );
            }
            None => {}
        }
        super::headed(columns, &format!("{name}, group {group}"))
    }
}

/// The columns with a row for every moment at which any was read, led by those moments.
fn in_time(columns: Vec<Column>, waveforms: &[Waveform]) -> Result<Vec<Column>> {
    let first = waveforms.iter().filter_map(|own| own.start).reduce(f64::min);
    let nanoseconds = |own: &Waveform, row: usize| {
        let later = own.start.zip(first).map_or(0.0, |(start, first)| ((start - first) * 1e6).round() / 1e6);
        ((later + own.offset + own.increment * row as f64) * 1e9).round() as i64
    };
    let mut moments: Vec<i64> = Vec::new();
    for (column, waveform) in columns.iter().zip(waveforms) {
        moments.extend((0..column.len()).map(|row| nanoseconds(waveform, row)));
        moments.sort();
        moments.dedup();
    }
    if moments.len().saturating_mul(columns.len()) > MOST_CELLS {
        refuse!("its channels are read at so many different moments that the table would have over 300 million cells");
    }
    let spread = |(column, waveform): (Column, &Waveform)| {
        let mut rows = vec![usize::MAX; moments.len()];
        (0..column.len())
            .for_each(|row| rows[moments.partition_point(|moment| *moment < nanoseconds(waveform, row))] = row);
        column.take(rows.into_iter())
    };
    let seconds: Vec<f64> = moments.iter().map(|moment| *moment as f64 / 1e9).collect();
    // A fast signal is not set against other logs by the clock, and its stamps would outweigh it.
    let stamps = first
        .filter(|_| waveforms.iter().all(|own| own.increment >= 1e-3))
        .map(|first| Base::Zoned(0).column("timestamp", first, &seconds));
    Ok([Column::of_numbers("time", Unit::new("s"), seconds)]
        .into_iter()
        .chain(stamps)
        .chain(columns.into_iter().zip(waveforms).map(spread))
        .collect())
}

/// The chosen groups, each with its name, and whether they were chosen by a pattern.
pub(in crate::read) fn groups(
    bytes: &[u8],
    name: &str,
    options: &Options,
    account: &mut Account,
) -> Result<(Vec<(String, Table)>, bool)> {
    let unreadable = |error: TableError| TableError(format!("{name} cannot be read as TDMS: {error}"));
    let mut file =
        File { bytes, tdms: TdmsFile::new(Cursor::new(bytes)).map_err(|error| unreadable(failure(&error)))? };
    let mut all: Vec<(String, bool)> = file.tdms.list_groups().map(|group| (group.into(), true)).collect();
    all.retain(|(group, _)| !file.channels(group).is_empty());
    all.sort_by_cached_key(|(group, _)| memchr::memmem::find(bytes, PropertyPath::group(group).path().as_bytes()));
    let (choice, mut tables) = (Choice::new(&all, "group", options), Vec::new());
    for (group, _) in
        choice.candidates().into_iter().map(|at| &all[at]).take(if choice.is_a_pattern { usize::MAX } else { 1 })
    {
        choice.tell(name, group, "the first with readings", account);
        tables.push((group.clone(), file.table(group, name, account).map_err(unreadable)?));
    }
    tables.retain(|(_, table)| table.rows() > 0);
    if tables.is_empty() { Err(choice.nothing(name)) } else { Ok((tables, choice.is_a_pattern)) }
}
