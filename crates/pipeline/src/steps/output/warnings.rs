//! A study's warnings as a report gives them: each once, with the runs that it concerns.

use std::collections::{BTreeSet, HashSet};

use hxlab_core::label::{in_words, sentence};
use hxlab_table::Table;
use indexmap::{IndexMap, IndexSet};

use crate::engine::context::Context;
use crate::engine::tally::Tally;

/// So many stretches of runs are named for each file.
const MOST_STRETCHES: usize = 12;

/// What a note is without its figures, and those figures. Advice on how to change the study is not for a report's reader.
pub(super) fn parted(note: &str) -> (String, Vec<&str>) {
    const ADVICE: [&str; 8] = [
        ", the first at ",
        ": to leave them out",
        ". To leave them out",
        ". To confirm or correct",
        "; see the notes",
        "; to weight them",
        ". If they are repeats",
        ". Give dates",
    ];
    let mut rest = ADVICE.iter().fold(note, |note, advice| note.split(advice).next().unwrap_or(note));
    let (mut kind, mut figures) = (String::new(), Vec::new());
    while let Some(start) = rest.find(|sign: char| sign.is_ascii_digit()) {
        let length =
            rest[start..].find(|sign: char| !sign.is_ascii_digit() && sign != '.').unwrap_or(rest.len() - start);
        let (before, end) = (&rest[..start], start + rest[start..start + length].trim_end_matches('.').len());
        // A digit that goes on a name, as in TC5, is part of what is said.
        if before.ends_with(|last: char| last.is_alphanumeric() || "_`.-".contains(last)) && !before.ends_with(" -") {
            kind += &rest[..end];
        } else {
            let start = start - usize::from(before.ends_with(" -"));
            kind = kind + &rest[..start] + "\0";
            figures.push(&rest[start..end]);
        }
        rest = &rest[end..];
    }
    (kind + rest, figures)
}

/// One thing that is said, perhaps of many rows.
#[derive(Default)]
pub(super) struct Warning {
    /// The figures of each time that it is said.
    figures: IndexSet<Vec<String>>,
    /// The numbers of its rows, by what comes before them, such as "rig.csv, run".
    rows: IndexMap<String, BTreeSet<u64>>,
    /// The steps in which it arose, each with how many of its rows it concerns if they are not named.
    pub steps: IndexMap<String, String>,
    /// What comes before its words, if they do not say what they are about.
    lead: &'static str,
}

/// `2, 3, 4, 7` as `2–4, 7`.
fn stretches(numbers: &BTreeSet<u64>) -> String {
    let numbers: Vec<u64> = numbers.iter().copied().collect();
    let all: Vec<&[u64]> = numbers.chunk_by(|one, next| one + 1 == *next).collect();
    let named =
        |own: &&[u64]| if let [first, .., last] = own { format!("{first}–{last}") } else { own[0].to_string() };
    let (shown, more) = all.split_at(all.len().min(MOST_STRETCHES));
    let more = Some(more.concat().len()).filter(|more| *more > 0).map(|more| format!(" and {more} more"));
    shown.iter().map(named).collect::<Vec<_>>().join(", ") + &more.unwrap_or_default()
}

impl Warning {
    /// The sentence, with each figure that differs from row to row as its range.
    pub(super) fn sentence(&self, kind: &str) -> String {
        let between = if kind.contains(" to \0") { "–" } else { " to " };
        let spread = |place: usize| {
            let value = |text: &&String| text.parse::<f64>().unwrap_or(f64::NAN);
            let all = || self.figures.iter().filter_map(|figures| figures.get(place));
            let order = |one: &&String, other: &&String| value(one).total_cmp(&value(other));
            match (all().min_by(order), all().max_by(order)) {
                (Some(least), Some(most)) if least != most => format!("{least}{between}{most}"),
                (least, _) => least.cloned().unwrap_or_default(),
            }
        };
        let words: String =
            kind.split('\0').enumerate().map(|(place, words)| words.to_owned() + &spread(place)).collect();
        let words = sentence(format!("{}{}", self.lead, in_words(&words)));
        let listed = |(lead, numbers): (&String, &BTreeSet<u64>)| {
            format!("{lead}{} {}", if numbers.len() > 1 { "s" } else { "" }, stretches(numbers))
        };
        let rows: Vec<String> = self.rows.iter().map(listed).collect();
        let rows = if rows.is_empty() { String::new() } else { format!(" This concerns {}.", rows.join("; ")) };
        format!("{}.{rows}", words.trim_end_matches('.'))
    }
}

/// What a reader calls a row: by its run or period if it has one, and otherwise by its line or case.
pub(super) fn called(table: &Table, row: usize) -> Option<(String, u64)> {
    let place = table.place(row);
    let (source, number) = place.as_deref().and_then(|place| place.rsplit_once(' ')).unwrap_or_default();
    let source = source.rsplit(['/', '\\']).next().unwrap_or(source);
    let numbered = |noun: &str| {
        let number = table.column(noun).ok()?.cell(row).parse().ok()?;
        Some((source.rsplit_once(", ").map_or(noun.into(), |(file, _)| format!("{file}, {noun}")), number))
    };
    numbered("run").or_else(|| numbered("period")).or_else(|| Some((source.into(), number.parse().ok()?)))
}

/// The warnings by their kinds, as [`parted`] gives those.
#[derive(Default)]
pub(super) struct Warnings(pub IndexMap<String, Warning>);

impl Warnings {
    fn add(&mut self, note: &str) -> &mut Warning {
        let (kind, figures) = parted(note);
        let warning = self.0.entry(kind).or_default();
        warning.figures.insert(figures.into_iter().map(String::from).collect());
        warning
    }

    /// `known` has the notes that earlier steps gave each row, which a later one only passes on.
    fn add_rows(
        &mut self,
        step: &str,
        table: &Table,
        known: &mut HashSet<(String, Option<(String, u64)>)>,
    ) -> Option<()> {
        let (status, notes) = (table.column("status").ok()?, table.column("notes").ok()?);
        let rows = |is_ok: bool| (0..table.rows()).filter(move |row| (status.text(*row) == "ok") == is_ok);
        // What a sound row says too is only a remark.
        let remarks: HashSet<&str> = rows(true).flat_map(|row| notes.text(row).split("; ")).collect();
        let remarks: HashSet<String> = remarks.into_iter().map(|note| parted(note).0).collect();
        let is_a_fit = table.position("parameter").and(table.position("estimate")).is_some();
        for row in rows(false) {
            let (has_failed, called) = (status.text(row) == "failed", called(table, row));
            for note in notes.text(row).splitn(if has_failed { 1 } else { usize::MAX }, "; ") {
                if !note.is_empty()
                    && !remarks.contains(&parted(note).0)
                    && (known.insert((note.into(), called.clone())) || is_a_fit)
                {
                    let warning = self.add(note);
                    warning.lead = if has_failed {
                        "No result: "
                    } else if is_a_fit {
                        "Of fitted parameters: "
                    } else {
                        ""
                    };
                    warning.steps.entry(step.into()).or_default();
                    if let Some((lead, number)) = &called {
                        warning.rows.entry(lead.clone()).or_default().insert(*number);
                    }
                }
            }
        }
        Some(())
    }

    fn add_count(&mut self, tally: &Tally, context: &Context<'_>) {
        let (counts, mut add) = (tally.total(), |words: &str, count: u64, rows: u64, examples: &[String]| {
            let examples: Vec<String> = examples.iter().map(|example| context.files.portable(example)).collect();
            let examples: Vec<&str> = examples.iter().map(|own| own.trim_start_matches(['.', '/'])).collect();
            let such = if examples.is_empty() { String::new() } else { format!(", at {}", examples.join("; ")) };
            let share = format!("{count} of {rows}{such}");
            self.add(&format!("there are rows {words}")).steps.insert(tally.step.clone(), share);
        });
        if counts.failed > 0 {
            add(tally.words().unwrap_or("that failed"), counts.failed, counts.rows, &counts.examples);
        }
        if counts.warned > 0 {
            add("with a warning in their notes", counts.warned, counts.rows, &[]);
        }
    }

    pub(super) fn of(context: &Context<'_>) -> Self {
        let (mut all, mut known) = (Self::default(), HashSet::new());
        for (step, text) in &context.said {
            // Its figures are those of one step, so it is kept apart from others that read alike.
            let (kind, figures) = parted(text);
            let whole: String =
                kind.split('\0').zip(figures.into_iter().chain([""])).flat_map(<[&str; 2]>::from).collect();
            all.0.entry(context.files.portable(&whole)).or_default().steps.entry(step.clone()).or_default();
        }
        for tally in &context.tallies {
            let stream = context.table(&tally.step).ok().filter(|_| tally.words().is_none());
            let table = stream.as_ref().and_then(|stream| stream.at_hand());
            if table.and_then(|table| all.add_rows(&tally.step, table, &mut known)).is_none() {
                all.add_count(tally, context);
            }
        }
        all
    }
}
