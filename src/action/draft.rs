//! From a task and its objects to results with their recipes: what a first run and an update share.

use super::common::Colouring;
use super::job::{Drawn, Job};
use super::{common::Original, source::Artwork, task::Task};
use crate::document::markup;
use crate::document::object::{Object, Part};
use crate::document::recipe::{Recipe, VERSION};
use crate::document::{Document, area::with_sides_joined, edit::Edit, likeness::Likeness, roles::Wants};
use crate::drawing::mark::Mark;
use crate::error::{Error, Result, error, refuse};
use crate::geometry::union_of;
use crate::order::SortOn;
use crate::progress;
use kurbo::Rect;

/// Changes to make, and what the artist should be told.
#[derive(Default)]
pub struct Outcome {
    pub edits: Vec<Edit>,
    pub notes: Vec<String>,
}

impl Outcome {
    /// Adds a note, unless one has these words already: a map of many targets gets one dialog of a few lines.
    pub fn note_once(&mut self, words: &str, message: String) {
        if !self.notes.iter().any(|note| note.contains(words)) {
            self.notes.push(message);
        }
    }
}

pub fn job<'j>(
    document: &'j Document,
    task: &'j Task,
    mut example: Artwork,
    mut targets: Vec<Object>,
    guides: Vec<Object>,
) -> Job<'j> {
    // An example in a faded layer stays faded in a result that lies outside it.
    let around = targets.first().or(example.objects.last()).map_or(1.0, |object| object.opacity_above);
    for object in example.objects.iter_mut().filter(|object| object.opacity_above < around) {
        let fade = object.opacity_above / around;
        object.paths.iter_mut().for_each(|stroke| *stroke = stroke.with_ink(|ink| ink.group_opacity *= fade));
    }
    for target in targets.iter_mut().filter(|_| task.spec.wants != Wants::Tones) {
        target.markers = target.take(Part::Marker);
        if task.spec.wants == Wants::Paths {
            target.take(Part::ClippedFill);
        }
    }
    let targets = if task.spec.wants == Wants::Regions { with_sides_joined(targets) } else { targets };
    let targets = if task.action.sees_one_picture() { Vec::from_iter(Object::together(targets)) } else { targets };
    let (notes, over_limit, results, memo) = Default::default();
    Job {
        document,
        example,
        targets,
        guides,
        common: &task.common,
        notes,
        pass: 0,
        over_limit,
        results,
        only: None,
        memo,
    }
}

/// The action's results that have marks. Refuses if none has.
pub fn draw(task: &Task, job: &mut Job, outcome: &mut Outcome) -> Result<Vec<Drawn>> {
    let is_empty = |drawn: &Drawn| drawn.content.layers.iter().all(|layer| layer.1.is_empty());
    let wants = task.spec.wants;
    let is_dyed = task.action.sees_one_picture() && task.common.color == Colouring::Target;
    let colouring = if is_dyed { &Colouring::Example } else { &task.common.color };
    let mut drawn = colouring.draw(job, wants, |job| task.action.draw(job)).map_err(|cause| blamed(job, cause))?;
    // An arrowhead is no part of a line, and is not redrawn; but it must not be lost when the line is hidden.
    for drawn in drawn.iter_mut().filter(|drawn| wants == Wants::Outlines && !is_empty(drawn)) {
        let markers =
            drawn.target.iter().flat_map(|&k| &job.targets[k].markers).filter(|marker| marker.ink.is_visible());
        drawn.content.layers[0].1.extend(markers.map(|marker| Mark::drawn(vec![marker.clone()])));
    }
    progress::stage(progress::DRAWING.end, "Writing the marks");
    job.allow_drawn(&drawn)?;
    task.common.plotter.apply(job, &mut drawn);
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
    if task.common.faintest().is_some() && !job.example.has_picture() {
        job.note("The faintest mark (--faintest) did not apply: the example is not a picture of paper.".into());
    }
    // A target that is hidden gets its note then.
    let is_hidden = task.spec.hides && task.common.original != Original::Keep;
    let drawn_on = results.iter().filter_map(|drawn| drawn.target).map(|k| &job.targets[k]).filter(|_| !is_hidden);
    let missed = |target: &Object| {
        if task.spec.hides { job.document.unread(target, wants == Wants::Tones) } else { target.unplaced_text() }
    };
    if let Some((target, feature)) = drawn_on.into_iter().find_map(|target| Some((target, missed(target)?))) {
        job.note(format!("\"{}\" has {feature}, which was left out.", target.label));
    }
    outcome.notes.append(&mut job.notes.borrow_mut());
    Ok(results)
}

/// A refusal, with what could not be read of a target, which is the likely cause.
fn blamed(job: &Job, cause: Error) -> Error {
    let unread = job.targets.iter().find_map(|target| Some((target, job.document.unread(target, true)?)));
    match unread
        .filter(|(target, feature)| cause.0.contains(&format!("\"{}\"", target.label)) && !cause.0.contains(feature))
    {
        Some((target, feature)) => {
            error!(
                "\"{}\" has {feature}, which cannot be read. Use Edit > Make a Bitmap Copy, and select that.",
                target.label
            )
        }
        None => cause,
    }
}

/// Round what a result is tied to: its target, or else its example.
pub fn anchor_bounds(job: &Job, target: Option<usize>) -> Rect {
    target.map_or_else(|| union_of(job.example.objects.iter().map(Object::bounds)), |k| job.targets[k].bounds())
}

pub fn recipe(task: &Task, job: &Job, drawn: &Drawn) -> Recipe {
    let mut settings = task.settings.clone();
    if !job.guides.is_empty() {
        let mut guides: Vec<&Object> = job.guides.iter().collect();
        guides.sort_on(|guide| guide.order().into());
        settings.insert("guides".into(), guides.iter().map(|guide| guide.id.clone()).collect());
    }
    let joined = drawn.target.iter().flat_map(|&k| &job.targets[k].joined);
    Recipe {
        version: VERSION,
        action: task.spec.name.into(),
        example: job.example.origin.clone(),
        target: drawn.target.map(|k| job.targets[k].id.clone()),
        with: drawn.with.iter().map(|&k| &job.targets[k]).chain(joined).map(|other| other.id.clone()).collect(),
        method: drawn.method.map(String::from),
        settings,
        bounds: Some(markup::sides(anchor_bounds(job, drawn.target))),
        likeness: job.example.is_in_drawing().then(|| Likeness::of(&job.example.objects)),
        paints: Default::default(),
    }
}

pub fn label(task: &Task, target: Option<&Object>) -> String {
    target.map_or(task.spec.title.to_owned(), |target| format!("{}: {}", task.spec.title, target.label))
}
