//! Counts what a column's cells are, and decides from the counts how to read them.

use hxlab_core::folded;

use super::cell::Cell;
use super::headings::Heading;
use super::{DateOrder, Mark, Options, ShortTime, excerpt};
use crate::time::{Forms, SERIALS, Stamp, Timing};

/// How often something occurred, and where it first did.
#[derive(Clone, Debug, Default)]
pub(super) struct Seen {
    pub count: u64,
    pub line: u32,
    pub text: String,
}

impl Seen {
    #[inline]
    pub(super) fn add(&mut self, line: u32, text: &str) {
        if self.count == 0 {
            self.place(line, text);
        }
        self.count += 1;
    }

    #[cold]
    fn place(&mut self, line: u32, text: &str) {
        (self.line, self.text) = (line, excerpt(text));
    }

    pub(super) fn merge(&mut self, later: &Self) {
        if self.count == 0 {
            self.clone_from(later);
        } else {
            self.count += later.count;
        }
    }

    pub(super) fn any(&self) -> bool {
        self.count > 0
    }
}

/// Numbers that some loggers write for a missing reading.
pub(super) const SUSPECT: [f64; 5] = [-999.0, -999.9, -9999.0, -9999.9, -99_999.0];

#[inline(always)]
pub(super) fn is_suspect(value: f64) -> bool {
    value <= -999.0 && SUSPECT.contains(&value)
}

#[derive(Clone, Debug, Default)]
pub(super) struct Census {
    pub wholes: u64,
    codes: u64,
    /// By [`Mark`].
    pub decimals: [Seen; 2],
    pub eithers: [Seen; 2],
    pub empty: u64,
    pub missing: Seen,
    surely_missing: u64,
    pub stamps: Seen,
    pub words: Seen,
    /// Whether any word is another than the first.
    has_several_words: bool,
    pub forms: Forms,
    /// A workbook's cells that are shown in per cent, in a column that is not.
    pub per_cents: Seen,
    /// The size of its largest number.
    pub largest: f64,
    pub suspects: Seen,
    serials: u64,
    pub has_fractions: bool,
    /// By [`DateOrder`]: the dates that are impossible in that order.
    pub ruled_out: [Seen; 3],
    is_ever_unclear: bool,
    /// A bit for each year that has been seen, counted round a dial.
    years: u64,
}

impl Census {
    #[inline(always)]
    pub(super) fn add(&mut self, cell: Cell, line: u32, text: &str) {
        match cell {
            Cell::Empty => self.empty += 1,
            Cell::Missing { sure } => {
                self.missing.add(line, text);
                self.surely_missing += u64::from(sure);
            }
            Cell::Whole(_) => self.wholes += 1,
            Cell::Code(_) => self.codes += 1,
            Cell::Decimal(_, mark) => self.decimals[mark as usize].add(line, text),
            Cell::Either(_, mark) => self.eithers[mark as usize].add(line, text),
            Cell::Word => {
                self.words.add(line, text);
                self.has_several_words = self.has_several_words || self.words.text != text;
            }
            Cell::Stamp => self.add_stamp(line, text),
        }
        if let Cell::Whole(value) | Cell::Decimal(value, _) | Cell::Either(value, _) = cell {
            self.add_sizes(&[value]);
            if is_suspect(value) {
                self.suspects.add(line, text);
            }
        }
    }

    /// Adds numbers that are not suspect, and of forms whose first place is known. So many have `mark` and so many may have.
    pub(super) fn add_numbers(&mut self, values: &[f64], mark: Mark, [decimals, eithers]: [u64; 2]) {
        self.wholes += values.len() as u64 - decimals - eithers;
        self.decimals[mark as usize].count += decimals;
        self.eithers[mark as usize].count += eithers;
        self.add_sizes(values);
    }

    #[inline(always)]
    fn add_sizes(&mut self, values: &[f64]) {
        self.has_fractions = self.has_fractions || values.iter().any(|value| *value as i64 as f64 != *value);
        // Numbers without a sign are in the order of their bits.
        let largest = f64::from_bits(values.iter().map(|value| value.abs().to_bits()).max().unwrap_or(0));
        self.largest = self.largest.max(largest);
        if largest >= SERIALS.start {
            self.serials += values.iter().filter(|value| SERIALS.contains(*value)).count() as u64;
        }
    }

    fn add_stamp(&mut self, line: u32, text: &str) {
        self.stamps.add(line, text);
        let Some(stamp) = Stamp::parse(text).inspect(|stamp| self.forms.add(stamp)).filter(Stamp::has_date) else {
            return;
        };
        let dates = [DateOrder::DayFirst, DateOrder::MonthFirst, DateOrder::YearFirst].map(|order| stamp.date(order));
        for (ruled_out, _) in self.ruled_out.iter_mut().zip(dates).filter(|(_, date)| date.is_none()) {
            ruled_out.add(line, text);
        }
        self.is_ever_unclear |= dates[0] != dates[1];
        self.years |=
            dates[0].or(dates[1]).filter(|date| Some(*date) != dates[2]).map_or(0, |date| 1 << (date.year() % 64));
    }

    pub(super) fn merge(&mut self, later: &Self) {
        (self.wholes, self.codes, self.empty) =
            (self.wholes + later.wholes, self.codes + later.codes, self.empty + later.empty);
        (self.surely_missing, self.serials) =
            (self.surely_missing + later.surely_missing, self.serials + later.serials);
        for index in 0..2 {
            self.decimals[index].merge(&later.decimals[index]);
            self.eithers[index].merge(&later.eithers[index]);
        }
        self.ruled_out.iter_mut().zip(&later.ruled_out).for_each(|(own, later)| own.merge(later));
        self.missing.merge(&later.missing);
        self.stamps.merge(&later.stamps);
        self.words.merge(&later.words);
        self.has_several_words |= later.has_several_words || later.words.any() && later.words.text != self.words.text;
        self.forms.merge(&later.forms);
        self.per_cents.merge(&later.per_cents);
        self.largest = self.largest.max(later.largest);
        self.suspects.merge(&later.suspects);
        self.years |= later.years;
        self.has_fractions |= later.has_fractions;
        self.is_ever_unclear |= later.is_ever_unclear;
    }

    pub(super) fn numbers(&self) -> u64 {
        self.wholes + self.codes + self.decimals.iter().chain(&self.eithers).map(|seen| seen.count).sum::<u64>()
    }

    /// What its cells are if, read so, they are all times in hxlab's own form.
    pub(super) fn timing(&self, reading: Reading) -> Option<Timing> {
        match reading {
            Reading::Times(Some(order), short)
                if self.numbers() + self.words.count == 0 && !self.ruled_out[order as usize].any() =>
            {
                self.forms.timing(short.is_some())
            }
            Reading::Serials => Some(Timing::Local),
            _ => None,
        }
    }

    /// Whether its dates, such as 25/03/18 and 25/03/19, would be of several years only because the year is taken to come last.
    pub(super) fn may_have_the_year_first(&self) -> bool {
        self.years.count_ones() > 1 && !self.ruled_out[DateOrder::YearFirst as usize].any()
    }

    /// Whether one date must have the day first, and another the month.
    pub(super) fn has_dates_in_two_orders(&self) -> bool {
        let [not_day_first, not_month_first, _] = &self.ruled_out;
        not_day_first.any() && not_month_first.any() && not_day_first.line != not_month_first.line
    }

    /// Whether its words are all the same, as a logger's mark for no reading is.
    pub(super) fn has_one_word(&self) -> bool {
        self.words.any() && !self.has_several_words && !self.stamps.any()
    }

    pub(super) fn is_blank(&self) -> bool {
        self.numbers() + self.missing.count + self.stamps.count + self.words.count == 0
    }
}

/// How a column's cells are read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Reading {
    Numbers {
        thousands: Option<Mark>,
    },
    /// Text, since some cells are words; the numbers in it are written plainly.
    Spoilt {
        thousands: Option<Mark>,
    },
    /// Dates and times. Without an order they stay as they are.
    Times(Option<DateOrder>, Option<ShortTime>),
    /// Dates as a spreadsheet counts them.
    Serials,
    Text,
}

/// What the whole file says of its numbers.
pub(super) struct Evidence<'a> {
    pub options: &'a Options,
    /// The mark that the user or the file declares.
    pub declared: Option<Mark>,
    /// A mark that is decimal unless something speaks against it.
    pub usual: [bool; 2],
    /// In a workbook, only text can have a point that is not decimal.
    pub is_workbook: bool,
    /// By [`Mark`]: whether any numeric column has it for certain.
    pub shown: [bool; 2],
}

impl Evidence<'_> {
    /// Whether `mark`, in a number such as 1,234 of this column, sets off thousands; `None` if nothing tells.
    fn is_thousands(&self, mark: Mark, census: &Census, heading: &Heading) -> Option<bool> {
        let (own, other) = (mark as usize, mark.other() as usize);
        let in_column = (census.decimals[own].any(), census.decimals[other].any());
        match (self.declared, in_column, (self.shown[own], self.shown[other])) {
            _ if !census.eithers[own].any() => Some(false),
            (Some(declared), ..) => Some(declared != mark),
            _ if self.is_workbook && mark == Mark::Point && !self.shown[other] => Some(false),
            (_, (true, _), _) if self.is_workbook && mark == Mark::Point && !heading.unit.is_temperature() => None,
            (_, (true, false), _) => Some(false),
            // No lab here measures tens of thousands of degrees.
            _ if heading.unit.is_temperature() => Some(false),
            (_, (false, true), _) => Some(true),
            (_, (true, true), _) | (.., (true, true)) => None,
            (.., (true, false)) => Some(false),
            (.., (false, true)) if self.usual[own] && census.wholes == 0 => None,
            (.., (false, true)) => Some(true),
            _ if self.usual[own] && (census.wholes == 0 || mark == Mark::Point) && !census.eithers[other].any() => {
                Some(false)
            }
            _ => None,
        }
    }

    /// The way to read a column, or the number in it that could be read in two ways.
    pub(super) fn reading<'c>(&self, census: &'c Census, heading: &Heading) -> Result<Reading, &'c Seen> {
        let (numbers, name) = (census.numbers(), folded(&heading.name));
        let others = census.words.count + census.stamps.count;
        let is_coded = census.codes > 0 && census.codes + census.wholes == numbers && heading.unit.is_bare();
        if self.options.text.iter().any(|text| heading.is_called(text)) || is_coded {
            return Ok(Reading::Text);
        }
        if census.stamps.count > numbers + census.words.count {
            let order = match census.ruled_out.each_ref().map(Seen::any) {
                [true, false, _] => Some(DateOrder::MonthFirst),
                [false, true, _] => Some(DateOrder::DayFirst),
                _ => (!census.is_ever_unclear).then_some(DateOrder::DayFirst),
            };
            return Ok(Reading::Times(self.options.dates.or(order), self.options.short_times));
        }
        let is_all_gaps = others == 0
            && (census.surely_missing == census.missing.count || !heading.unit.is_bare() && census.missing.any());
        if numbers == 0 && !is_all_gaps
            || numbers < others && heading.unit.is_bare() && 4 * numbers < others && !census.has_one_word()
        {
            return Ok(Reading::Text);
        }
        let mut thousands = None;
        for mark in [Mark::Point, Mark::Comma] {
            if self.is_thousands(mark, census, heading).ok_or(&census.eithers[mark as usize])? {
                thousands = Some(mark);
            }
        }
        let is_dated = name.split('_').any(|word| ["date", "datum", "datetime", "timestamp", "fecha"].contains(&word));
        Ok(match others {
            0 if is_dated && numbers > 0 && census.serials == numbers && heading.unit.is_bare() => Reading::Serials,
            0 => Reading::Numbers { thousands },
            _ => Reading::Spoilt { thousands },
        })
    }
}
