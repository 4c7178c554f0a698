//! What an action is given, and what it gives back.

use super::common::Common;
use super::memo::Memo;
use super::source::{Artwork, TO_PATH};
use crate::analysis::Sketch;
use crate::document::{Document, object::Object, result::Content, result::Existing};
use crate::drawing::mark::Mark;
use crate::error::{Error, Result, error, refuse};
use crate::geometry::region::Region;
use crate::limits;
use crate::progress;
use crate::synthesis::{Random, random};
use std::cell::{OnceCell, RefCell};
use std::sync::Arc;

pub struct Job<'j> {
    pub document: &'j Document<'j>,
    pub example: Artwork,
    /// Bottom first.
    pub targets: Vec<Object>,
    /// Objects that only steer the drawing.
    pub guides: Vec<Object>,
    pub common: &'j Common,
    pub(super) notes: RefCell<Vec<String>>,
    /// Counts the times that the same targets have been drawn on, each of which needs other random numbers.
    pub(super) pass: u64,
    /// The refusal, if the job was found to be past a limit.
    pub(super) over_limit: RefCell<Option<Error>>,
    pub(super) results: OnceCell<Vec<Existing>>,
    /// The one target whose result is wanted, if the others only shape it.
    pub only: Option<usize>,
    pub memo: Arc<Memo>,
}

/// One result.
#[derive(Default)]
pub struct Drawn {
    /// Which of the job's targets it belongs to, if any.
    pub target: Option<usize>,
    /// Other targets that shaped it, and so are needed to draw it again.
    pub with: Vec<usize>,
    pub method: Option<&'static str>,
    pub content: Content,
    /// Where a plotter's pen may stay down between its lines.
    pub room: Option<Region>,
}

impl Drawn {
    pub fn new(target: Option<usize>, marks: Vec<Mark>) -> Self {
        Self { target, content: Content { layers: vec![(None, marks)], ..Content::default() }, ..Self::default() }
    }
}

impl Job<'_> {
    /// The example's strokes, at their own size.
    pub fn marks(&self) -> Result<Sketch> {
        self.example.marks(self.document, self.common.faintest())
    }

    /// An example of an area, at its own size.
    pub fn patch(&self, example: &Artwork) -> Result<Sketch> {
        example.patch(self.document, self.common.faintest())
    }

    /// The results that the drawing has already.
    pub(super) fn results(&self) -> &[Existing] {
        self.results.get_or_init(|| self.document.results())
    }

    /// The generator for one target, which does not depend on what else is selected.
    pub fn random(&self, target: Option<usize>) -> Random {
        let id = target.map_or("", |k| &self.targets[k].id);
        random(self.common.seed.cast_unsigned(), crate::hash::fixed(id).wrapping_add(self.pass))
    }

    /// Refuses a job whose estimate, for all targets together, is past a limit. Call it before any drawing.
    pub fn allow(&self, marks: f64, segments: f64) -> Result<()> {
        self.allow_search(marks, segments, 0.0)
    }

    /// The same for a job that also takes some seconds to find its marks' places.
    pub fn allow_search(&self, marks: f64, segments: f64, seconds: f64) -> Result<()> {
        self.check_limits(marks, segments, seconds)
            .inspect_err(|cause| drop(self.over_limit.replace(Some(cause.clone()))))
    }

    fn check_limits(&self, marks: f64, segments: f64, search: f64) -> Result<()> {
        let limit = self.common.max_marks;
        let advice = "Raise the scale, use a smaller target, or raise the limit";
        if marks.is_nan() || marks > limit as f64 {
            refuse!("This would draw about {marks:.0} marks, over the limit of {limit}. {advice} (--max-marks).");
        }
        let most = limit.max(limits::MARKS) as f64 * limits::SEGMENTS_PER_MARK as f64;
        if segments.is_nan() || segments > most {
            refuse!(
                "This would draw about {segments:.0} path nodes, over the limit of {most}. {advice} (--max-marks)."
            );
        }
        let writing = limits::WRITING.0 * marks + limits::WRITING.1 * segments;
        let seconds = search + writing * if self.common.plotter.plotter { limits::PLOTTING } else { 1.0 };
        // Whoever has raised the limit on marks has asked for a long job.
        let longest = if limit > limits::MARKS && self.common.max_seconds == limits::SECONDS {
            f64::INFINITY
        } else {
            self.common.max_seconds
        };
        if seconds > longest {
            refuse!(
                "This would take about {seconds:.0} seconds, over the limit of {longest}. {advice} (--max-seconds)."
            );
        }
        progress::stage(progress::DRAWING.start, format!("Drawing about {marks:.0} marks"));
        progress::expect(marks);
        Ok(())
    }

    /// Refuses results that came out far past the limit, whatever was estimated.
    pub(super) fn allow_drawn(&self, results: &[Drawn]) -> Result<()> {
        let marks: usize = results.iter().flat_map(|drawn| &drawn.content.layers).map(|layer| layer.1.len()).sum();
        if marks / 2 > self.common.max_marks { self.allow(marks as f64, 0.0) } else { Ok(()) }
    }

    /// Tells the artist that something selected was left out. In Inkscape this opens a dialog.
    pub fn note(&self, message: String) {
        self.notes.borrow_mut().push(message);
    }

    /// What `measure` makes of each target, with the target's number.
    ///
    /// Those that it gives `None` for are left out with a note saying that they have `lack`;
    /// if that is all of them, the job is refused.
    pub fn usable<T>(&self, lack: &str, measure: impl Fn(&Object) -> Option<T>) -> Result<Vec<(usize, T)>> {
        let (mut usable, mut left_out) = (Vec::new(), Vec::new());
        for (k, target) in self.targets.iter().enumerate() {
            match measure(target) {
                Some(measured) => usable.push((k, measured)),
                None => left_out.push(target),
            }
        }
        let Some(first) = left_out.first() else { return Ok(usable) };
        let lack = first
            .unplaced_text()
            .map_or(lack.to_owned(), |text| format!("{text}, which cannot be measured. {TO_PATH}"));
        if usable.is_empty() {
            return Err(error!("The target \"{}\" has {lack}.", first.label));
        }
        let others = if left_out.len() > 1 { format!(" (like {} more)", left_out.len() - 1) } else { String::new() };
        self.note(format!("\"{}\" was left out{others}: it has {lack}.", first.label));
        Ok(usable)
    }
}
