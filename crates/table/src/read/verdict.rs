//! Turns the survey of a text table into its columns, the account of them, and any refusal.

use hxlab_core::{did_you_mean, folded};

use super::body::Survey;
use super::census::{Census, Reading, Seen};
use super::headings::Heading;
use super::layout::{Layout, Line};
use super::{Account, Mark, Options, excerpt};
use crate::{Column, Result, refuse};

pub(super) struct Judge<'a> {
    pub name: &'a str,
    /// "runs.csv, line".
    pub place: &'a str,
    pub noun: &'a str,
    pub options: &'a Options,
    pub survey: &'a Survey,
}

impl Judge<'_> {
    /// Where something was first seen, and what it was.
    fn when(&self, seen: &Seen) -> String {
        let first = if seen.count > 1 { "first in " } else { "" };
        format!("{first}{} {}: `{}`", self.noun, seen.line, seen.text)
    }

    /// The readings, unless a number could be read in two ways or contradicts the decimal mark that was given.
    pub(super) fn readings(
        &self,
        decided: Vec<std::result::Result<Reading, Seen>>,
        headings: &[Heading],
    ) -> Result<Vec<Reading>> {
        let names = || headings.iter().map(|heading| heading.name.as_str());
        if let Some(unknown) = self.options.text.iter().find(|text| !names().any(|name| folded(name) == folded(text))) {
            refuse!("{} has no column `{unknown}` to keep as text. {}", self.name, did_you_mean(unknown, names()));
        }
        let settle = |((reading, heading), census): ((std::result::Result<Reading, Seen>, &Heading), &Census)| {
            let contrary =
                self.options.decimal.map(|mark| &census.decimals[mark.other() as usize]).filter(|seen| seen.any());
            match (reading, contrary) {
                (Ok(Reading::Numbers { .. }), Some(Seen { line, text, .. })) if self.noun != "row" => {
                    refuse!(
                        "{} {line}, column `{}`: `{text}` does not have the decimal mark that was given",
                        self.place,
                        heading.name
                    )
                }
                (Ok(reading), _) => Ok(reading),
                (Err(Seen { line, text, .. }), _) => refuse!(
                    "{} {line}, column `{}`: `{text}` may be {} or {}, and nothing in the file tells. Give {} or {}",
                    self.place,
                    heading.name,
                    text.replace(',', "."),
                    text.replace([',', '.'], ""),
                    self.options.how("decimal", "comma"),
                    self.options.how("decimal", "point")
                ),
            }
        };
        decided.into_iter().zip(headings).zip(&self.survey.columns).map(settle).collect()
    }

    pub(super) fn tell_layout(&self, layout: &Layout, repeated: Option<String>, rows: usize, account: &mut Account) {
        let (name, noun, options) = (self.name, self.noun, self.options);
        let why = |is_given: bool, otherwise| if is_given { "given" } else { otherwise };
        let at = |line: &Line| format!("{noun} {}", line.number);
        if let Some((logger, sign)) = layout.logger.map(|logger| logger.described()) {
            account.found("logger", logger, sign);
        }
        if let Some(first) = layout.preamble.first() {
            account.found(
                "preamble",
                format!("{} skipped", layout.preamble.len()),
                &format!("above the headings, from `{}`", excerpt(&first.raw)),
            );
        }
        layout
            .groups
            .iter()
            .for_each(|line| account.found("group headings", at(line), "they tell repeated headings apart"));
        match &layout.headings {
            Some(line) => {
                account.found("headings", at(line), why(options.heading_line.is_some(), "words above the values"))
            }
            None => account.found(
                "headings",
                "none",
                why(options.heading_line.is_some(), "the first row is already values"),
            ),
        }
        layout.units.iter().for_each(|line| {
            account.found("units", at(line), why(options.unit_line.is_some(), "units under the headings"))
        });
        account.found("rows", rows, &layout.rows.first().map(|row| format!("from {}", at(row))).unwrap_or_default());
        for mark in [Mark::Point, Mark::Comma] {
            if let Some(seen) =
                self.survey.columns.iter().map(|census| &census.decimals[mark as usize]).find(|seen| seen.any())
            {
                account.found("decimal mark", format!("{mark:?}").to_lowercase(), &self.when(seen));
            }
        }

        let mut remarks = Vec::new();
        if options.heading_line.is_none() {
            let how = options.how("heading_line", "N");
            match (&layout.headings, layout.doubtful_line()) {
                (None, _) => remarks.push(format!("it has no headings, so its columns are column_1, column_2 and so on. If it has, give {how}")),
                (Some(headings), Some(line)) => remarks.push(format!("the headings are taken from {}, and what is above it, such as `{}`, is skipped. If that is wrong, give {how}", at(headings), excerpt(&line.raw))),
                _ => {}
            }
        }
        remarks.extend(
            repeated.map(|twin| {
                format!("several columns are called `{twin}`, so they are numbered: `{twin}_1`, `{twin}_2`")
            }),
        );
        let keep = format!(". To keep every line, give {}", options.how("lines", "FROM..TO"));
        for (seen, what, advice) in [
            (&self.survey.asides, "left out as remarks or totals", &*keep),
            (&self.survey.repeated_headings, "left out as repeated headings", ""),
            (&self.survey.short, "cut short, with the last cells taken as missing", ""),
        ] {
            if seen.any() {
                account.found(&format!("{noun}s"), format!("{} {what}", seen.count), &self.when(seen));
                remarks.push(format!("{} {what} ({}){advice}", counted(seen.count, noun), self.when(seen)));
            }
        }
        account.remarks.extend(remarks.into_iter().map(|remark| format!("{name}: {remark}")));
    }

    /// The columns without their rows, by their positions in the file. One with neither heading nor cells is left out.
    pub(super) fn columns(
        &self,
        headings: &[Heading],
        readings: &[Reading],
        account: &mut Account,
    ) -> Result<Vec<(usize, Column)>> {
        let mut columns = Vec::new();
        let mut gaps = Vec::new();
        for (position, ((heading, reading), census)) in
            headings.iter().zip(readings).zip(&self.survey.columns).enumerate()
        {
            if heading.is_named || !census.is_blank() {
                columns.push((position, self.column(heading, *reading, census, account)));
            }
            if *reading != Reading::Text && census.missing.any() {
                gaps.push(format!("{} in `{}` ({})", census.missing.count, heading.name, self.when(&census.missing)));
            }
        }
        if !gaps.is_empty() {
            let more = if gaps.len() > 6 { ", and more" } else { "" };
            account.remarks.push(format!(
                "{}: missing readings: {}{more}",
                self.name,
                gaps[..gaps.len().min(6)].join(", ")
            ));
        }
        Ok(columns)
    }

    fn column(&self, heading: &Heading, reading: Reading, census: &Census, account: &mut Account) -> Column {
        let (name, options) = (&heading.name, self.options);
        let mut remark = |text: String| account.remarks.push(format!("{}: column `{name}` {text}", self.name));
        let mut column = match reading {
            Reading::Numbers { .. } if census.has_fractions => {
                Column::of_numbers(name, heading.unit.clone(), Vec::new())
            }
            Reading::Numbers { .. } => Column::of_counts(name, Vec::new()).labelled(heading.unit.clone()),
            _ => Column::of_text(name, [""; 0]).labelled(heading.unit.clone()),
        };
        if let Reading::Numbers { thousands } | Reading::Spoilt { thousands } = reading {
            if let Some(mark) = thousands.filter(|_| options.decimal.is_none()) {
                let how = options.how("decimal", &format!("{mark:?}").to_lowercase());
                remark(format!(
                    "is read with thousands marks ({}). If they are decimal marks, give {how}",
                    self.when(&census.eithers[mark as usize])
                ));
            }
            if census.suspects.any() {
                remark(format!(
                    "may have a logger's mark for no reading ({}). If so, give {}",
                    self.when(&census.suspects),
                    options.how("missing", &census.suspects.text)
                ));
            }
        }
        let (found, why) = match reading {
            Reading::Numbers { .. } if census.numbers() == 0 => ("empty", String::new()),
            Reading::Numbers { thousands: None } => ("numbers", String::new()),
            Reading::Numbers { .. } => ("numbers", "with thousands marks".into()),
            Reading::Spoilt { .. } => {
                let word = if census.words.any() { &census.words } else { &census.stamps };
                let stray = format!("{} {}, holds `{}`", self.place, word.line, word.text);
                if census.numbers() >= word.count || !heading.unit.is_bare() {
                    let how = options.how("missing", &word.text);
                    account.remarks.push(format!(
                        "column `{name}` is not all numbers: {stray}. If that means no reading, give {how}"
                    ));
                }
                column.stray = Some(stray.into());
                ("numbers and words", self.when(word))
            }
            Reading::Times(None, _) => {
                let [day, month] = ["day-first", "month-first"].map(|order| options.how("dates", order));
                remark(format!(
                    "is left as it is, since nothing tells day from month ({}). Give {day} or {month}",
                    self.when(&census.stamps)
                ));
                ("times", "day and month cannot be told apart".into())
            }
            Reading::Times(..) => ("times", self.when(&census.stamps)),
            Reading::Serials => {
                remark(format!(
                    "is read as a spreadsheet's dates. To keep its numbers, give {}",
                    options.how("text", name)
                ));
                ("times", "a spreadsheet's count of days".into())
            }
            Reading::Text => ("text", String::new()),
        };
        let gaps = census.empty + if reading == Reading::Text { 0 } else { census.missing.count };
        let found = if gaps == 0 || found == "empty" { found.into() } else { format!("{found}, {gaps} missing") };
        let why = if why.is_empty() && census.missing.any() && reading != Reading::Text {
            self.when(&census.missing)
        } else {
            why
        };
        account.found(&format!("column {}", column.heading()), found, &why);
        column
    }
}

fn counted(count: u64, noun: &str) -> String {
    if count == 1 { format!("1 {noun} is") } else { format!("{count} {noun}s are") }
}
