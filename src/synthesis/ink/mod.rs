//! Ink Picture: every tone of a picture in the strokes of an example. `docs/methods/ink.md` describes the method.

mod choose;
mod dress;
mod edges;
mod grain;
mod hand;
mod paper;
mod parts;
mod passes;
mod patches;
mod strand;
mod swatch;
mod track;

pub use hand::Hand;
pub use parts::Layer;
pub use patches::patches;
pub use strand::{is_dark, pen_width};

use super::{Random, random};
use crate::drawing::{ink::Ink, mark::Mark, stroke::Stroke};
use crate::geometry::polyline::{Polyline, flatten};
use crate::geometry::{cut, directions::Directions, field::Field, region::Region};
use hand::{Inked, Subject};
use kurbo::{BezPath, Vec2};
use paper::{Author, Paper};
use parts::{Lie, Part, Scene};
use rand::RngExt;
use rayon::prelude::*;
use std::sync::Arc;

/// The share of the paper that black covers. Closer to 1 takes much more ink, and loses the strokes.
const BLACK: f32 = 0.92;

/// About how long one mark takes to find, on two cores.
pub const SECONDS_PER_MARK: f64 = 25e-6;

/// Which way the strokes run.
pub enum Course {
    /// With a photo's edges and grain, and along each shape.
    Form,
    /// Along each shape's outline.
    Outline,
    Given(Box<Directions>),
}

pub struct Picture<'p> {
    /// Bottom first.
    pub layers: &'p [Layer],
    /// Nothing is drawn outside it.
    pub window: &'p Region,
    /// From 0 for paper to 1 for black.
    pub tone: &'p Field,
    /// The tone whose edges a photo's strokes follow, if that is another.
    pub form: Option<&'p Field>,
}

pub struct Inker {
    /// Lightest first; at least one.
    pub hands: Vec<Hand>,
    /// The way that the example's strokes run, which they keep where there is nothing to follow.
    pub heading: Vec2,
    pub course: Course,
    /// Radians by which the strokes are turned from their course.
    pub turn: f64,
    /// Whether the picture's own thin lines are drawn.
    pub lines: bool,
    /// Whether edges and borders are drawn as lines.
    pub outlines: bool,
}

/// The cover to ask for so that a tone comes out. It is reckoned as if marks overlapped by chance, but strokes seek
/// bare paper and so cover more in the middle tones, and dots cover less. Measured on a ramp in five styles.
fn asked_for(tone: f32, is_strokes: bool) -> f32 {
    let cover = tone * BLACK;
    if is_strokes { cover - 0.04 * (1.0 - ((tone - 0.6) / 0.38).powi(2)).max(0.0) } else { cover * 1.055 }
}

impl Inker {
    fn pen(&self) -> f64 {
        self.hands[0].pen
    }

    /// About how many marks a tone takes.
    pub fn estimate(&self, tone: &Field) -> f64 {
        // Strokes that overlap by chance cover all but e to the minus their ink.
        let ink: f64 = tone.values.iter().step_by(7).map(|&tone| -f64::from(1.0 - BLACK * tone).ln()).sum();
        7.0 * ink * tone.cell * tone.cell * self.hands[self.hands.len() - 1].marks_per_ink()
    }

    pub fn draw(&self, picture: &Picture, source: &mut Random) -> Vec<Mark> {
        let (pen, seed) = (self.pen(), source.random());
        let is_strokes = self.hands[0].swatch.is_strokes();
        let values = picture.tone.values.iter().map(|&tone| asked_for(tone, is_strokes)).collect();
        let tone = Field { values, ..*picture.tone };
        let scene = Scene::new(picture.layers, picture.window, &tone, (pen, self.heading.atan2()), self.outlines);
        let hatched = |(k, part): (usize, &Part)| {
            self.part(part, picture.form.unwrap_or(&part.tone), &mut random(seed, k as u64))
        };
        let inked: Vec<Inked> = scene.parts.par_iter().enumerate().flat_map_iter(hatched).collect();
        let mark = |inked: Inked| match inked {
            Inked::Strand(strand) => Mark::drawn(vec![strand.to_stroke(pen)]),
            Inked::Figure(mark) => mark,
        };
        let mut marks: Vec<Mark> = inked.into_par_iter().map(mark).collect();
        marks.extend(self.lines.then(|| self.own_lines(&scene, picture.window)).into_iter().flatten());
        marks
    }

    /// The example's pen, for lines that are not its own strokes.
    fn line_ink(&self) -> Arc<Ink> {
        let own = &self.hands[0].swatch.pieces.iter().flat_map(|piece| &piece.strands).next().map(|strand| &strand.ink);
        Arc::new(Ink {
            opacity: own.map_or(1.0, |ink| ink.opacity),
            ..Ink::line(own.map_or([0; 3], |ink| ink.colour()), self.pen())
        })
    }

    fn part(&self, part: &Part, form: &Field, random: &mut Random) -> Vec<Inked> {
        let (pen, mut pull) = (self.pen(), None);
        let along_outline = || Directions::of_guides(part.shape.rings(), part.seen.bounds(), 0.0);
        let directions = match (&self.course, part.lie) {
            (Course::Given(directions), _) => Some(Directions::clone(directions)),
            (Course::Outline, _) | (_, Lie::Outline) => along_outline(),
            (_, Lie::Straight(angle)) => Some(Directions::straight(Vec2::from_angle(angle))),
            (_, Lie::Grain) => {
                let (directions, strength) = grain::grain(form, pen, self.heading);
                pull = Some(strength);
                Some(directions)
            }
        };
        let directions = directions.unwrap_or_else(|| Directions::straight(self.heading)).turned(self.turn);
        let subject = Subject { region: &part.seen, tone: &part.tone, directions: &directions, pull: pull.as_ref() };
        let (mut paper, mut inked) = (Paper::new(&part.seen, pen), Vec::new());
        // A photo's outlines come first, so that the hatching allows for their ink.
        if self.outlines && part.lie == Lie::Grain {
            let ink = self.line_ink();
            for line in edges::edges(form, pen) {
                let stroke = Stroke::new(cut::by_region(&line.to_path(), &part.seen, true), ink.clone());
                for strand in strand::strands(&stroke, pen, false) {
                    paper.lay(&strand.nodes, Author::new(passes::DIRECTIONS.len(), 0));
                    inked.push(Inked::Strand(strand));
                }
            }
        }
        // Each hand draws the tones that are nearer to its own than to any other's.
        let border = |k: usize| match (k.checked_sub(1), self.hands.get(k)) {
            (None, _) => 0.0,
            (_, None) => f64::INFINITY,
            (Some(lighter), Some(darker)) => (self.hands[lighter].tone() * darker.tone()).sqrt(),
        };
        for (k, hand) in self.hands.iter().enumerate() {
            inked.extend(hand.hatch(&subject, border(k)..border(k + 1), &mut paper, random));
        }
        inked
    }

    /// The picture's own lines, and the borders of its shapes. A border that two shapes share is drawn once.
    fn own_lines(&self, scene: &Scene, window: &Region) -> Vec<Mark> {
        let (pen, ink) = (self.pen(), self.line_ink());
        let mut paths: Vec<BezPath> = scene.lines.clone();
        if !scene.borders.is_empty() {
            let mut drawn = crate::geometry::segments::Segments::empty(window.bounds(), 8.0 * pen);
            for (k, path) in scene.lines.iter().chain(scene.borders.iter().rev()).enumerate() {
                let is_border = k >= scene.lines.len();
                let fresh = if is_border {
                    cut::by_test(path, 2.0 * pen, |p| drawn.distance(&[], p, pen) >= pen)
                } else {
                    path.clone()
                };
                flatten(&fresh, pen / 4.0).iter().for_each(|line: &Polyline| drawn.add(k, line, 8.0 * pen));
                paths.extend(is_border.then_some(fresh));
            }
        }
        paths
            .into_iter()
            .filter(|path| !path.is_empty())
            .map(|path| Mark::drawn(vec![Stroke::new(path, ink.clone())]))
            .collect()
    }
}
