//! From a task and its objects to results with their recipes: what a first run and an update share.

use super::job::{Drawn, Job};
use super::{source::Source, task::Task};
use crate::document::recipe::{Recipe, VERSION};
use crate::document::{Document, object::Object, splice::Edit};
use crate::error::{Result, refuse};
use crate::geometry::union_of;
use crate::progress;
use kurbo::Rect;

/// Changes to make, and what the artist should be told.
#[derive(Default)]
pub struct Outcome {
    pub edits: Vec<Edit>,
    pub notes: Vec<String>,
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
    progress::stage(0.8, "Writing the marks");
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

pub fn label(task: &Task, target: Option<&Object>) -> String {
    target.map_or(task.spec.title.to_owned(), |target| format!("{}: {}", task.spec.title, target.label))
}
