//! Turns the survey of a text table into its columns, the account of them, and any refusal.

use hxlab_core::did_you_mean;

use super::census::{Census, Reading, Seen};
use super::headings::Heading;
use super::layout::{Layout, Line};
use super::survey::Survey;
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
        if let Some(unknown) =
            self.options.text.iter().find(|text| !headings.iter().any(|heading| heading.is_called(text)))
        {
            refuse!("{} has no column `{unknown}`. {}", self.name, did_you_mean(unknown, names()));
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

    /// Refuses a file most of which was not understood, as when its table starts too far down to be found.
    pub(super) fn check_lines(&self, rows: usize) -> Result<()> {
        let (Survey { asides, run_together, .. }, options) = (self.survey, self.options);
        let is_free = options.lines.is_none() && options.heading_line.is_none();
        let lost = Some(asides).filter(|seen| seen.count > rows.max(1000) as u64);
        let is_text = |_: &&Seen| {
            self.noun == "line" && options.separator.is_none() && self.survey.columns[0].numbers() < run_together.count
        };
        if let Some(seen) =
            lost.or(Some(run_together).filter(|seen| seen.count > 1).filter(is_text)).filter(|_| is_free)
        {
            refuse!(
                "{}: {} {}s do not fit the table that its start shows ({}). The limit for headings is 20,000 {2}s down; give {}",
                self.name,
                seen.count,
                self.noun,
                self.when(seen),
                options.how("heading_line", "N")
            );
        }
        Ok(())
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
        account.found(
            &format!("other {noun}s"),
            self.survey.other_lines,
            "the headings, what is above them, comments, and all that is left out",
        );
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
            match (&layout.headings, layout.doubtful_lines().next()) {
                (None, _) => remarks.push(format!("it has no headings, so its columns are column_1, column_2 and so on. If it has, give {how}")),
                (Some(headings), Some(line)) => remarks.push(format!("the headings are taken from {}, and {} skipped above it, such as `{}`. If that is wrong, give {how}", at(headings), counted(layout.preamble.len() as u64, noun), excerpt(&line.raw))),
                _ => {}
            }
        }
        let is_unread = |line: &&Line| layout.units.as_ref().is_none_or(|units| units.number != line.number);
        let unread =
            layout.between.iter().find(is_unread).filter(|_| layout.logger.is_none() && options.lines.is_none());
        remarks.extend(unread.map(|line| {
            format!(
                "{} is skipped under the headings: `{}`. If it holds the units, give {}",
                at(line),
                excerpt(&line.raw),
                options.how("unit_line", &line.number.to_string())
            )
        }));
        remarks.extend(
            repeated.map(|twin| {
                format!("several columns are called `{twin}`, so they are numbered: `{twin}_1`, `{twin}_2`")
            }),
        );
        let keep = format!(". To keep every line, give {}", options.how("lines", "FROM..TO"));
        for (seen, what, advice) in [
            (&self.survey.asides, "left out as remarks or totals", &*keep),
            (&self.survey.early, "left out ahead of the first row", &*keep),
            (
                &self.survey.commented,
                "left out as comments that have values",
                ". To keep one as a row, put quotes around its first cell",
            ),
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
        let (mut gaps, odd) = (Vec::new(), self.odd_mark());
        for (position, ((heading, reading), census)) in
            headings.iter().zip(readings).zip(&self.survey.columns).enumerate()
        {
            if heading.is_named || !census.is_blank() {
                columns.push((position, self.column(heading, (*reading, odd), census, account)));
            }
            if *reading != Reading::Text && census.missing.any() {
                gaps.push(format!("{} in `{}` ({})", census.missing.count, heading.name, self.when(&census.missing)));
            }
        }
        let loose = headings.iter().filter(|heading| !heading.unit.is_bare()).filter_map(|heading| {
            let former =
                heading.former.as_ref().filter(|former| !former.has_unit && former.name.starts_with(&heading.name))?;
            former
                .name
                .ends_with(|last| last != ')')
                .then(|| format!("`{}` is {} in {}", excerpt(&former.name), heading.name, heading.unit))
        });
        let mut loose: Vec<String> = loose.take(7).collect();
        loose.iter_mut().skip(6).for_each(|last| *last = "and more".into());
        account.remarks.extend(
            (!loose.is_empty())
                .then(|| format!("{}: units are taken from the headings: {}", self.name, loose.join(", "))),
        );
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

    /// The decimal mark that is the rarer one, in a file whose numbers have both. A workbook's own have the point.
    fn odd_mark(&self) -> Option<Mark> {
        let numeric = || self.survey.columns.iter().filter(|census| census.numbers() > census.words.count);
        let [points, commas] = [0, 1].map(|mark| numeric().map(|census| census.decimals[mark].count).sum::<u64>());
        let odd = if commas <= points { Mark::Comma } else { Mark::Point };
        Some(odd).filter(|odd| {
            points.min(commas) > 0 && (self.noun != "row" || *odd == Mark::Comma) && self.options.decimal.is_none()
        })
    }

    /// What is doubtful about the numbers of a column.
    fn doubts(&self, name: &str, [thousands, odd]: [Option<Mark>; 2], census: &Census) -> impl Iterator<Item = String> {
        let (options, typed) = (self.options, &census.eithers[Mark::Point as usize]);
        let mark = |mark: Mark| options.how("decimal", &format!("{mark:?}").to_lowercase());
        let odd = odd.map(|odd| &census.decimals[odd as usize]).filter(|seen| seen.any());
        let is_typed =
            self.noun == "row" && typed.any() && census.wholes > 0 && thousands.is_none() && options.decimal.is_none();
        let doubts = [
        thousands.filter(|_| options.decimal.is_none()).map(|own| {
            format!("is read with thousands marks ({}). If they are decimal marks, give {}", self.when(&census.eithers[own as usize]), mark(own))
        }),
        is_typed.then(|| format!("has text that is read with a decimal point ({}). If that sets off thousands, give {}", self.when(typed), mark(Mark::Comma))),
        odd.map(|seen| {
            format!(
                "has another decimal mark than the rest of the file ({}), and is read as decimal numbers. If these are lists or labels, give {}",
                self.when(seen), options.how("text", name)
            )
        }),
        census.suspects.any().then(|| {
            format!("may have a logger's mark for no reading ({}). If so, give {}", self.when(&census.suspects), options.how("missing", &census.suspects.text))
        }),
        census.per_cents.any().then(|| {
            format!("has cells that are shown in per cent, and is read as the fractions that they hold ({})", self.when(&census.per_cents))
        }),
    ];
        doubts.into_iter().flatten()
    }

    fn column(
        &self,
        heading: &Heading,
        (reading, odd): (Reading, Option<Mark>),
        census: &Census,
        account: &mut Account,
    ) -> Column {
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
            self.doubts(name, [thousands, odd], census).for_each(&mut remark);
        }
        column = column.timed(census.timing(reading)).formerly(heading.former.clone());
        let (found, why) = match reading {
            Reading::Numbers { .. } if census.numbers() == 0 => ("empty", String::new()),
            Reading::Numbers { thousands: None } => ("numbers", String::new()),
            Reading::Numbers { .. } => ("numbers", "with thousands marks".into()),
            Reading::Spoilt { .. } => {
                let word = if census.words.any() { &census.words } else { &census.stamps };
                let stray = format!("{} {}, holds `{}`", self.place, word.line, word.text);
                if census.numbers() >= word.count || census.has_one_word() || !heading.unit.is_bare() {
                    let how = options.how("missing", &word.text);
                    account.remarks.push(format!(
                        "column `{name}` is not all numbers: {stray}. If that means no reading, give {how}"
                    ));
                }
                column.stray = Some(stray.into());
                ("numbers and words", self.when(word))
            }
            Reading::Times(None, _) if census.has_dates_in_two_orders() => {
                let [month_first, day_first] = [0, 1].map(|order| self.when(&census.ruled_out[order]));
                remark(format!(
                    "is left as it is, since some dates have the day first ({day_first}) and some the month ({month_first})"
                ));
                ("times", "day and month are in two orders".into())
            }
            Reading::Times(None, _) => {
                let [day, month] = ["day-first", "month-first"].map(|order| options.how("dates", order));
                remark(format!(
                    "is left as it is, since nothing tells day from month ({}). Give {day} or {month}",
                    self.when(&census.stamps)
                ));
                ("times", "day and month cannot be told apart".into())
            }
            Reading::Times(Some(order), _) => {
                let faults = [
                    (&census.words, "without a valid time"),
                    (&census.ruled_out[order as usize], "in another order of day and month"),
                ];
                for (seen, what) in faults.into_iter().filter(|(seen, _)| seen.any()) {
                    remark(format!("is text, since {} {what} ({})", counted(seen.count, "cell"), self.when(seen)));
                }
                if options.dates.is_none() && census.may_have_the_year_first() {
                    let how = options.how("dates", "year-first");
                    remark(format!(
                        "is read with the year last, and so spans several years ({}). If the year comes first, give {how}",
                        self.when(&census.stamps)
                    ));
                }
                ("times", self.when(&census.stamps))
            }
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
