//! From a selection to the edits that add its results.

use super::job::{Drawn, Job};
use super::source::Source;
use super::task::{Original, Task};
use super::update;
use crate::document::object::Object;
use crate::document::recipe::{Origin, Recipe, VERSION};
use crate::document::result::{Existing, Place};
use crate::document::roles::{self, Roles, Wants};
use crate::document::{Document, splice::Edit};
use crate::error::{Result, refuse};
use crate::geometry::union_of;
use kurbo::Rect;
use std::path::PathBuf;

/// The objects to work on.
#[derive(Debug, Clone, clap::Args)]
pub struct Selection {
    /// The ids of the objects to imitate.
    #[arg(long, value_delimiter = ',', value_name = "ID")]
    pub example: Vec<String>,
    /// The ids of the objects to draw on, or of results to replace.
    #[arg(long, value_delimiter = ',', value_name = "ID")]
    pub target: Vec<String>,
    /// A whole SVG file to imitate, at its own physical size; for stipple, also a scan.
    #[arg(long, value_name = "FILE")]
    pub example_file: Option<PathBuf>,
    /// A built-in or saved style to imitate; `inkalike styles` lists them.
    #[arg(long, value_name = "NAME")]
    pub style: Option<String>,
    /// A selected object whose role is to be worked out, as Inkscape sends it.
    #[arg(long, value_name = "ID")]
    pub id: Vec<String>,
    /// Which of the objects given by --id is the example.
    #[arg(long, value_enum, default_value = "auto")]
    pub roles: Roles,
}

/// Changes to make, and what the artist should be told.
#[derive(Default)]
pub struct Outcome {
    pub edits: Vec<Edit>,
    pub notes: Vec<String>,
}

impl Selection {
    /// The example, if it is named outright.
    pub fn origin(&self) -> Result<Option<Origin>> {
        // Inkscape sends its own folder for a file that was left empty.
        let file = self.example_file.clone().filter(|path| !path.is_dir()).map(Origin::File);
        let style = self.style.clone().filter(|name| name != "none").map(Origin::Style);
        let ids = (!self.example.is_empty()).then(|| Origin::Ids(self.example.clone()));
        let mut origins = [ids, file, style].into_iter().flatten();
        let origin = origins.next();
        if origins.next().is_some() {
            refuse!("More than one example was given. Choose one of --example, an example file and a style.");
        }
        Ok(origin)
    }
}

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

pub fn label(task: &Task, target: Option<&Object>) -> String {
    target.map_or(task.spec.title.to_owned(), |target| format!("{}: {}", task.spec.title, target.label))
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

pub fn job<'j>(
    document: &'j Document,
    task: &'j Task,
    mut example: Source,
    targets: Vec<Object>,
    guides: Vec<Object>,
) -> Job<'j> {
    // An example in a faded layer stays faded in a result that lies outside it.
    let around = targets.first().or(example.objects.last()).map_or(1.0, |object| object.opacity_above);
    for object in example.objects.iter_mut().filter(|object| object.opacity_above < around) {
        let fade = object.opacity_above / around;
        object.paths.iter_mut().for_each(|stroke| *stroke = stroke.with_ink(|ink| ink.group_opacity *= fade));
    }
    Job { document, example, targets, guides, common: &task.common, notes: Default::default() }
}

/// The action's results that have marks. Refuses if none has.
pub fn draw(task: &Task, job: &Job, outcome: &mut Outcome) -> Result<Vec<Drawn>> {
    let is_empty = |drawn: &Drawn| drawn.content.layers.iter().all(|layer| layer.1.is_empty());
    let mut drawn = task.action.draw(job)?;
    crate::progress::stage(0.8, "Writing the marks");
    job.allow_drawn(&drawn)?;
    drawn.iter_mut().for_each(|drawn| task.common.plotter.apply(&mut drawn.content));
    let (empty, results): (Vec<Drawn>, Vec<Drawn>) = drawn.into_iter().partition(is_empty);
    if !empty.is_empty() || results.is_empty() {
        let name = empty
            .first()
            .and_then(|drawn| drawn.target)
            .map_or("the result".into(), |k| format!("\"{}\"", job.targets[k].label));
        let others = if empty.len() > 1 { format!(" or {} more", empty.len() - 1) } else { String::new() };
        let message = format!("No mark fits on {name}{others}. Lower the scale, or use a larger or darker target.");
        if results.is_empty() {
            refuse!("{message}");
        }
        job.note(message);
    }
    if let Some((object, feature)) = job.example.objects.iter().find_map(|object| Some((object, object.left_out?))) {
        job.note(format!("\"{}\" has {feature}, which the marks are drawn without.", object.label));
    }
    outcome.notes.append(&mut job.notes.borrow_mut());
    Ok(results)
}

/// Round what a result is tied to: its target, or else its example.
pub fn anchor_bounds(job: &Job, target: Option<usize>) -> Rect {
    target.map_or_else(|| union_of(job.example.objects.iter().map(Object::bounds)), |k| job.targets[k].bounds())
}

pub fn recipe(task: &Task, job: &Job, drawn: &Drawn) -> Recipe {
    let mut settings = task.settings.clone();
    if !job.guides.is_empty() {
        let mut guides: Vec<&Object> = job.guides.iter().collect();
        guides.sort_by_key(|guide| guide.order());
        settings.insert("guides".into(), guides.iter().map(|guide| guide.id.clone()).collect());
    }
    Recipe {
        version: VERSION,
        action: task.spec.name.into(),
        example: job.example.origin.clone(),
        target: drawn.target.map(|k| job.targets[k].id.clone()),
        with: drawn.with.iter().map(|&k| job.targets[k].id.clone()).collect(),
        method: drawn.method.map(String::from),
        settings,
        bounds: Some(Recipe::bounds_of(anchor_bounds(job, drawn.target))),
    }
}
