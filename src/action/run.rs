//! From a selection to the edits that add its results.

use super::draft::{Outcome, draw, job, label, recipe};
use super::task::{Original, Task};
use super::{job::Job, selection::Selection, source::Source, update};
use crate::document::result::{Existing, Place};
use crate::document::roles::{self, Roles, Wants};
use crate::document::{Document, object::Object};
use crate::error::{Result, refuse};

pub fn run(document: &Document, task: &Task, selection: &Selection) -> Result<Outcome> {
    let mut outcome = Outcome::default();
    let mut selection = selection.clone();
    let selected = selection.id.iter().chain(&selection.target).filter_map(|id| document.result(id));
    let results: Vec<Existing> = selected.filter(|result| !update::is_only_source(result, task)).collect();
    if !results.is_empty() {
        update::replace(document, task, &results, &mut selection, &mut outcome)?;
        if selection.id.is_empty() && selection.target.is_empty() {
            return Ok(outcome);
        }
    }
    let job = cast(document, task, &selection)?;
    let mut names = document.names();
    let overlays = if task.spec.name == super::analyze::SPEC.name { document.results() } else { Vec::new() };
    for drawn in draw(task, &job, &mut outcome)? {
        let target = drawn.target.map(|k| &job.targets[k]);
        let recipe = recipe(task, &job, &drawn);
        let older = overlays.iter().find(|old| {
            old.recipe.as_ref().is_ok_and(|old| old.action == recipe.action && old.example == recipe.example)
        });
        let anchor = target.or(job.example.objects.last().filter(|_| job.example.is_in_drawing()));
        let (id, place) = match older {
            Some(old) => (old.id.clone(), Place::Replacing(old, kurbo::Affine::IDENTITY)),
            None => (names.fresh(task.spec.name), anchor.map_or(Place::OnTop, Place::Above)),
        };
        outcome.edits.push(document.add_result(
            (&id, &label(task, target)),
            &drawn.content,
            task.common.form(),
            &recipe,
            place,
        ));
        if let Some(target) = target.filter(|_| task.common.original == Original::Hide) {
            outcome.edits.extend(document.hide(target)?);
        }
    }
    Ok(outcome)
}

/// Gives each selected object its role.
fn cast<'j>(document: &'j Document, task: &'j Task, selection: &Selection) -> Result<Job<'j>> {
    let (spec, origin) = (task.spec, selection.origin()?);
    let advice = spec.wants.advice();
    if origin.is_none() && selection.id.is_empty() && selection.target.is_empty() {
        refuse!("Nothing is selected. {advice}, then run {} again.", spec.title);
    }
    let mut loose = document.objects(&selection.id)?;
    let mut guides = document.objects(&task.common.guides)?;
    guides.extend(task.action.take_guides(&mut loose));
    let mut targets = document.objects(&selection.target)?;
    let example = match origin {
        Some(origin) => {
            targets.append(&mut loose);
            Source::load(document, &origin)?
        }
        None if !targets.is_empty() && loose.is_empty() => {
            refuse!("There is a target but no example. Name one with --example, --example-file or --style.")
        }
        None if !targets.is_empty() => Source::of_objects(loose),
        None => {
            let example;
            (example, targets) =
                match task.action.example_among(document, &loose).filter(|_| selection.roles == Roles::Auto) {
                    Some(flags) => roles::split(loose, &flags),
                    None => roles::assign(loose, selection.roles, &selection.id[0], spec.wants)?,
                };
            Source::of_objects(example)
        }
    };
    targets.sort_by_key(Object::order);
    targets.dedup_by_key(|target| target.order());
    if let Some(both) = targets
        .iter()
        .find(|target| example.is_in_drawing() && example.objects.iter().any(|object| object.order() == target.order()))
    {
        refuse!("\"{}\" is given as both the example and a target. {advice}.", both.label);
    }
    if targets.is_empty() && !spec.target_optional {
        match &example.objects[..] {
            [only] if example.is_in_drawing() => {
                refuse!("Only one object, \"{}\", is selected. {advice}, or choose a style.", only.label)
            }
            _ => refuse!("There is an example but no target. {advice}."),
        }
    }
    let job = job(document, task, example, targets, guides);
    if let Some(target) = job.targets.first().filter(|_| spec.wants == Wants::Nothing) {
        job.note(format!(
            "\"{}\" was left out: {} takes no target. Fill Region fills a shape.",
            target.label, spec.title
        ));
    }
    Ok(job)
}
