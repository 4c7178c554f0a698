//! A row of separate marks, drawn one by one.
//!
//! `sequence` or `neighborhood` chooses them, `form` and `blend` vary their shapes, and `run`, `track`, `place` and
//! `thread` lay them along the target.

use super::form::{self, Forms};
use super::settings::{Method, Settings, Side};
use super::track::{Load, Track};
use super::{blend, corner_marks, neighborhood, place, reading::Row, run::Run, sequence::Model, thread};
use crate::analysis::element::Element;
use crate::drawing::mark::Mark;
use crate::geometry::{stats, trail::Trail};
use crate::synthesis::{Random, variants::Variants};
use kurbo::Affine;
use std::sync::Arc;

/// A row that has been learnt, ready for any number of paths.
pub struct Loose<'r> {
    row: &'r Row,
    settings: Settings,
    model: Arc<Model>,
    /// Only for the neighborhood method.
    chains: Option<neighborhood::Chains>,
    forms: Forms,
}

impl<'r> Loose<'r> {
    /// Any method but `Neighborhood` is taken as `Sequence`.
    pub fn new(row: &'r Row, model: Arc<Model>, settings: Settings, random: &mut Random) -> Self {
        let varied = settings.variation > 0.0;
        if settings.method != Method::Neighborhood {
            let blender = blend::Blender::new(row, settings.variation);
            let forms = Forms::new(row, varied, |bead| blender.blend(bead, random));
            return Self { row, settings, model, chains: None, forms };
        }
        let elements: Vec<Element> = row.beads.iter().map(|bead| bead.element.clone()).collect();
        let variants = Variants::new(&elements, settings.variation, random);
        let forms = Forms::new(row, varied, |bead| (variants.pick(bead, random).clone(), 1.0));
        Self { row, settings, chains: Some(neighborhood::Chains::new(row, model.rhythm.window)), model, forms }
    }

    /// About how many marks go on a trail, and how many path segments they have.
    pub fn estimate(&self, trail: &Trail) -> (f64, f64) {
        let marks = (self.settings.length_to_fill(trail) * self.density() / self.row.pitch).max(1.0);
        let segments = stats::mean(self.row.beads.iter().map(|bead| bead.element.figure.segments() as f64));
        (marks, marks * (segments + self.row.threads.len() as f64))
    }

    /// The marks for one line, bottom first. The line is in the direction of travel, and marks stand on its left.
    ///
    /// `upright` is the page's own up, as seen from there.
    pub fn draw(&self, trail: &Trail, upright: Affine, random: &mut Random) -> Vec<Mark> {
        let (row, settings) = (self.row, self.settings);
        let Some(track) = Track::new(trail, &self.load()) else { return Vec::new() };
        let count = Run::steps_for(&track, row);
        let steps = match &self.chains {
            Some(chains) => chains.steps(count, random),
            None => self.model.steps(count, settings.divergence, random),
        };
        let mut stands = Run::new(&steps, &self.forms, random).fitted(&track, row, &self.model, settings.corner_marks);
        if !settings.corner_marks {
            corner_marks::match_corners(&mut stands, &track, row);
        }
        let threads = |below: bool| {
            let threads = row.threads.iter().filter(move |thread| thread.is_below == below);
            threads.filter_map(|thread| thread::draw(thread, &stands, &track))
        };
        let mut follower =
            place::Follower::new(&track, row, settings.shape, self.forms.least_paper.filter(|_| self.density() <= 1.0));
        let lift = Affine::translate((0.0, self.lift()));
        let marks = stands.iter().filter_map(|stand| match settings.upright {
            true => {
                let as_drawn = Affine::rotate(row.beads[stand.bead].angle()) * lift;
                Some(place::upright(stand, &track, upright * as_drawn))
            }
            false => follower.mark(stand),
        });
        threads(true).chain(marks).chain(threads(false)).collect()
    }

    fn density(&self) -> f64 {
        self.settings.crowding(self.row.pitch)
    }

    /// How far marks move across the line to stand on it, or if they are upright, to hang from it.
    fn lift(&self) -> f64 {
        let [head, foot] = self.row.head_and_foot();
        match self.settings.side {
            Side::Center => 0.0,
            Side::Right if self.settings.upright => -head,
            Side::Left | Side::Right => -foot,
        }
    }

    fn load(&self) -> Load {
        let (row, settings) = (self.row, self.settings);
        let stout = row.beads.iter().filter(|bead| form::is_stout(&bead.element)).count();
        let is_stout = 2 * stout > row.beads.len();
        Load {
            band: row.band,
            pitch: row.pitch,
            density: self.density(),
            marks_corners: settings.corner_marks,
            tightness: (self.forms.tightness + 0.15).clamp(0.4, if is_stout { 0.95 } else { 0.6 }),
            is_stout,
            upright: settings.upright.then(|| row.beads[row.beads.len() / 2].angle()),
            lift: if settings.upright { 0.0 } else { self.lift() },
            offset: -settings.offset,
            taper: settings.taper,
        }
    }
}
