//! From a selection to the edits that add its results.

use super::draft::{Outcome, draw, job, label, recipe};
use super::task::Task;
use super::{job::Job, original, selection::Selection, source::Artwork, styles, update};
use crate::document::recipe::{Origin, Recipe};
use crate::document::result::{Existing, Place};
use crate::document::roles::{self, Roles, Wants, swatch};
use crate::document::{Document, object::Object};
use crate::error::{Result, refuse};
use crate::order::SortOn;
use std::collections::HashSet;

pub fn run(document: &Document, task: &Task, selection: &Selection) -> Result<Outcome> {
    let mut outcome = Outcome::default();
    let mut selection = selection.clone();
    if selection.has_remembered_example() && holds_example(document, task, &selection.id)? {
        (selection.style, selection.example_file) = (None, None);
    }
    let selected = selection.id.iter().chain(&selection.target).filter_map(|id| document.result(id));
    let mut seen = HashSet::new();
    let results: Vec<Existing> =
        selected.filter(|result| !update::is_only_source(result, task) && seen.insert(result.id.clone())).collect();
    if !results.is_empty() {
        update::replace(document, task, &results, &mut selection, &mut outcome)?;
        if selection.id.is_empty() && selection.target.is_empty() {
            return Ok(outcome);
        }
    }
    let mut job = cast(document, task, &selection)?;
    let mut names = document.names();
    let replaces = (selection.from_dialog && !selection.keep_earlier) || task.spec.name == super::analyze::SPEC.name;
    for drawn in draw(task, &mut job, &mut outcome)? {
        let target = drawn.target.map(|k| &job.targets[k]);
        let recipe = recipe(task, &job, &drawn);
        let older = replaces.then(|| earlier(job.results(), &recipe)).flatten();
        // An analysis reaches past its example, and must not be hidden by the shapes beside that.
        let is_beside = job.example.is_in_drawing() && drawn.content.caption.is_empty();
        let anchor = target.or(job.example.objects.last().filter(|_| is_beside));
        let (id, label, place) = match older {
            Some(old) => (old.id.clone(), old.label.clone(), Place::Replacing(old, kurbo::Affine::IDENTITY)),
            None => (names.fresh(task.spec.name), label(task, target), anchor.map_or(Place::OnTop, Place::Above)),
        };
        original::settle(task, &job, &drawn, older.and_then(|old| old.recipe.as_ref().ok()), &mut outcome)?;
        outcome.edits.extend(document.place_result((&id, &label), drawn.content, task.common.form(), &recipe, place));
    }
    Ok(outcome)
}

/// Whether a selection plainly holds an example of its own.
fn holds_example(document: &Document, task: &Task, ids: &[String]) -> Result<bool> {
    let ids: Vec<String> = ids.iter().filter(|id| document.result(id).is_none()).cloned().collect();
    let mut objects = document.objects(&ids)?;
    if picture_among(document, task, &objects, true).is_some() {
        return Ok(true);
    }
    task.action.take_guides(&mut objects);
    Ok(roles::plainly_holds_example(&objects, task.spec.wants))
}

/// Which of the selected objects is a picture to learn from, if one is.
fn picture_among(document: &Document, task: &Task, selected: &[Object], beyond_doubt: bool) -> Option<Vec<bool>> {
    let by_action = (task.spec.wants == Wants::Tones).then(|| task.action.example_among(document, selected)).flatten();
    by_action.or_else(|| swatch::paper_among(document, selected, task.spec.wants, beyond_doubt))
}

/// The last result of the same action, example and target. A copy that the artist has taken elsewhere is theirs.
fn earlier<'r>(results: &'r [Existing], recipe: &Recipe) -> Option<&'r Existing> {
    let is_same = |old: &Recipe| {
        let is_same_example = match (&old.example, &recipe.example) {
            (Origin::Style(old), Origin::Style(new)) => styles::is_same_name(old, new),
            (Origin::Ids(old), Origin::Ids(new)) => old.iter().collect::<HashSet<_>>() == new.iter().collect(),
            (old, new) => old == new,
        };
        old.action == recipe.action && old.target == recipe.target && is_same_example
    };
    let is_in_place = |old: &&Existing| {
        let [x0, y0, x1, y1] = recipe.bounds.unwrap_or_default();
        let is_unmoved =
            (old.space.as_coeffs().iter().zip(kurbo::Affine::IDENTITY.as_coeffs())).all(|(a, b)| (a - b).abs() < 1e-3);
        is_unmoved || old.carried().is_some_and(|bounds| update::is_near(bounds, kurbo::Rect::new(x0, y0, x1, y1)))
    };
    // A new result goes just above its target, so the lowest is the last.
    results.iter().filter(|old| old.recipe.as_ref().is_ok_and(is_same)).find(is_in_place)
}

/// Gives each selected object its role.
fn cast<'j>(document: &'j Document, task: &'j Task, selection: &Selection) -> Result<Job<'j>> {
    let (spec, origin) = (task.spec, selection.origin()?);
    let advice = spec.wants.advice();
    if origin.is_none() && selection.id.is_empty() && selection.target.is_empty() {
        refuse!("Nothing is selected. {advice}, then run {} again.", spec.title);
    }
    let mut loose = document.objects(&selection.id)?;
    let mut targets = document.objects(&selection.target)?;
    let mut swatch = Vec::new();
    if origin.is_none() && targets.is_empty() && selection.roles == Roles::Auto {
        let found = picture_among(document, task, &loose, false).or_else(|| swatch::pattern_among(&loose, spec.wants));
        (swatch, loose) = roles::split(loose, &found.unwrap_or_default());
    }
    let mut guides = document.objects(&task.common.guides)?;
    guides.extend(task.action.take_guides(&mut loose));
    let image = guides.iter().position(|guide| !guide.pictures.is_empty()).filter(|_| spec.wants == Wants::Regions);
    let example = match origin {
        None if !swatch.is_empty() => {
            targets = loose;
            Artwork::of_objects(swatch)
        }
        Some(origin) => {
            targets.append(&mut loose);
            Artwork::load(document, &origin)?
        }
        None if !targets.is_empty() && loose.is_empty() => {
            refuse!("There is a target but no example. Name one with --example, --example-file or --style.")
        }
        None if !targets.is_empty() => Artwork::of_objects(loose),
        None => {
            let example;
            (example, targets) =
                match task.action.example_among(document, &loose).filter(|_| selection.roles == Roles::Auto) {
                    Some(flags) => roles::split(loose, &flags),
                    None => match roles::assign(loose.clone(), selection.roles, &selection.id[0], spec.wants) {
                        Err(_) if image.is_some() => (loose, Vec::new()),
                        assigned => assigned?,
                    },
                };
            Artwork::of_objects(example)
        }
    };
    // An image to shade by is the target as well, if there is no other.
    if let Some(image) = image.filter(|_| targets.is_empty()) {
        targets.push(guides.remove(image));
    }
    targets.sort_on(|target| target.order().into());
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
                refuse!(
                    "Only one object, \"{}\", is selected. {advice}, or choose a style on the Styles tab (--style).",
                    only.label
                )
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
