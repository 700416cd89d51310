//! Runs a study's steps: once on tables without rows to check them, then in earnest.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::context::Context;
use super::files::{Files, MANIFEST};
use super::options::{Monitor, Options, Outcome};
use super::shards::saving::Saving;
use super::step::Step;
use super::uncertainty::listed;
use super::values;
use super::{ambient, gauges, manifest};
use crate::error::{At, Error, Result};
use crate::study::load::Study;

/// Checks the whole study, runs it, and only then puts its files in place. `steps` are those of the study's entries.
pub(crate) fn run(
    (study, steps): (&Study, &[Box<dyn Step>]),
    saving: Saving,
    options: &Options,
    out: &mut (dyn Write + Send),
    monitor: &dyn Monitor,
) -> Result<Outcome> {
    let mut context = Context::new(study, files(study, options), options, out, monitor);
    context.files.hashes_inputs |= options.resume || saving.step.is_some();
    // A command's own -o is the user's word. One that a shard has stored is not, and nor is its --out.
    let is_free = options.overwrite || study.file.is_none() && !saving.is_merging();
    let own_folder = study.file.as_ref().and_then(|(path, _)| path.parent()).map(PathBuf::from).unwrap_or_default();
    let named = options.out.clone().filter(|_| !saving.is_merging());
    context.files.own_folders = (!is_free).then(|| [own_folder].into_iter().chain(named).collect());
    context.saving = saving;
    each_step(steps, &mut context)?;
    if context.is_all_checked() {
        check_all_used(&context)?;
    }
    if study.file.is_some() && context.files.has_outputs() {
        context.files.claim(Path::new(MANIFEST))?;
    }
    context.files.protect()?;
    if options.dry_run {
        return Ok(Outcome { files: context.files.claimed(), ..Outcome::default() });
    }

    context.start_in_earnest();
    // What stops a step is most often what went wrong with the rows above it.
    each_step(steps, &mut context).inspect_err(|_| {
        let above = context.tallies.iter().filter(|tally| tally.step != context.step);
        above.for_each(|tally| tally.report(monitor, &mut Outcome::default()));
    })?;
    if let Some(shard) = context.saving.made {
        monitor.message(&format!("wrote {}", shard.display()));
        return Ok(Outcome::default());
    }
    check_all_used(&context)?;
    values::note_unused(&mut context);
    let (_lock, stale) = context.files.reserve();
    manifest::stage(&stale, &mut context)?;

    let mut outcome = Outcome { all_failed: context.found_nothing, ..Outcome::default() };
    context.tallies.iter().for_each(|tally| tally.report(monitor, &mut outcome));
    let copies = context.files.keep_edited()?;
    for kept in &copies {
        monitor.message(&format!("your edits to the earlier file are kept in {}", kept.display()));
    }
    outcome.files = [context.files.commit()?, copies].concat();
    if !stale.is_empty() {
        let names: Vec<String> = stale.iter().take(12).map(|(name, _)| name.display().to_string()).collect();
        let (count, names) = (stale.len(), names.join(", "));
        monitor.message(&format!("the output folder also holds stale files of an earlier run, which are not results of this one ({count} in all): {names}"));
    }
    context.saving.tidy_up();
    Ok(outcome)
}

/// Computes the study as far as its first step that cannot be done. Also gives that one's place, and the reason.
pub(crate) fn preview<'a>(
    (study, steps): (&'a Study, &[Box<dyn Step>]),
    options: &'a Options,
    out: &'a mut (dyn Write + Send),
    monitor: &'a dyn Monitor,
) -> (Context<'a>, Option<(usize, Error)>) {
    let mut context = Context::new(study, files(study, options), options, out, monitor);
    context.files.hashes_inputs = false;
    let fault = each_step(steps, &mut context).err().map(|error| (context.position, error));
    context.start_in_earnest();
    let sound = &steps[..fault.as_ref().map_or(steps.len(), |(position, _)| *position)];
    let fault = each_step(sound, &mut context).err().map(|error| (context.position, error)).or(fault);
    context.tallies.iter().for_each(|tally| tally.report(monitor, &mut Outcome::default()));
    (context, fault)
}

fn check_all_used(context: &Context<'_>) -> Result<()> {
    gauges::unmet(context).map_or_else(|| context.overrides.check_all_used(), |words| Err(Error::new(words)))
}

fn files(study: &Study, options: &Options) -> Files {
    let Some((path, _)) = &study.file else {
        return Files::new(PathBuf::new(), options.out.clone().unwrap_or_default(), None);
    };
    let base = path.parent().map(PathBuf::from).unwrap_or_default();
    let usual = || Path::new("reports").join(path.file_stem().unwrap_or_default());
    let output = options.out.clone().unwrap_or_else(|| base.join(study.output.clone().unwrap_or_else(usual)));
    let mut files = Files::new(base, output, Some(path));
    files.confined_to.clone_from(&options.confined_to);
    files
}

fn each_step(steps: &[Box<dyn Step>], context: &mut Context<'_>) -> Result<()> {
    let study = context.study;
    values::state(context)
        .and_then(|()| ambient::check(context).at("ambient"))
        .map_err(|error| study.document.at_key(error.key().to_vec().iter().map(String::as_str), error))?;
    for (position, (entry, step)) in study.entries.iter().zip(steps).enumerate() {
        let is_for_the_merge = !entry.role.makes_a_table() || context.saving.made.is_some();
        if context.options.shard.is_some() && !context.checking && is_for_the_merge {
            continue;
        }
        (context.step, context.position) = (entry.name.clone(), position);
        context.borrowed_warnings = Default::default();
        let made = step.run(context).and_then(|made| {
            made.map(|made| {
                values::with_warnings(made, context).and_then(|made| gauges::made_absolute_late(made, context))
            })
            .transpose()
        });
        let made = match made {
            Ok(None) => Ok(()),
            Ok(Some(stream)) if context.is_read_later() => listed::adopted(stream, &Default::default(), context)
                .and_then(|stream| context.keep(&entry.name, Some(stream))),
            Ok(Some(stream)) => context.keep(&entry.name, Some(stream)),
            Err(error) if error.is_deferred() && entry.role.makes_a_table() => context.keep(&entry.name, None),
            Err(error) if error.is_deferred() => Ok(()),
            Err(error) => Err(error),
        };
        made.map_err(|error| study.locate(entry, gauges::explained(error, context)))?;
    }
    Ok(())
}
