//! What an example looks like, in a few numbers that a recipe can hold.

use super::markup::{colour, rounded, sides};
use super::object::Object;
use crate::drawing::{ink::colour_distance, stroke::Stroke};
use crate::geometry::{polyline::Polyline, stats, union_of};
use kurbo::{Affine, Rect};
use serde::{Deserialize, Serialize};

/// Strokes that are measured for a median.
const SAMPLE: usize = 200;
/// Of shape, size, colour, number and place, an edited example keeps this many. An edit seldom changes more than two.
const ENOUGH: usize = 3;

/// What an example looked like, in a few numbers.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Likeness {
    bounds: [f64; 4],
    strokes: usize,
    /// The medians of its strokes' lengths, of their areas over a circle's of that length, and of their chords over it.
    length: f64,
    roundness: f64,
    straightness: f64,
    colour: String,
}

impl Likeness {
    pub fn of(objects: &[Object]) -> Self {
        let paths = objects.iter().flat_map(|object| &object.paths).filter(|path| path.ink.is_visible());
        let pieces: Vec<Stroke> = paths.flat_map(Stroke::pieces).collect();
        let sample = || pieces.iter().step_by(pieces.len() / SAMPLE + 1);
        let lines: Vec<Polyline> = sample().flat_map(Stroke::lines).filter(|line| line.length() > 0.0).collect();
        let median =
            |measure: &dyn Fn(&Polyline) -> f64| (stats::median(lines.iter().map(measure)) * 100.0).round() / 100.0;
        let chord = |line: &Polyline| if line.closed { 0.0 } else { line.points[0].distance(line.end()) };
        Self {
            bounds: sides(union_of(objects.iter().map(Object::bounds))),
            strokes: pieces.len(),
            length: rounded(median(&Polyline::length), 3),
            roundness: median(&|line| 4.0 * std::f64::consts::PI * line.area().abs() / line.length().powi(2)),
            straightness: median(&|line| chord(line) / line.length()),
            colour: colour([0, 1, 2].map(|k| stats::median(sample().map(|piece| piece.ink.colour()[k].into())) as u8)),
        }
    }

    fn has_shape_of(&self, other: &Self) -> bool {
        (self.roundness - other.roundness).abs() < 0.15 && (self.straightness - other.straightness).abs() < 0.15
    }

    fn has_size_of(&self, other: &Self) -> bool {
        (self.length - other.length).abs() <= 0.2 * self.length
    }

    fn has_colour_of(&self, other: &Self) -> bool {
        let channels = |text: &str| text.parse().map_or([0; 3], |c: svgtypes::Color| [c.red, c.green, c.blue]);
        colour_distance(channels(&self.colour), channels(&other.colour)) < 0.1
    }

    /// Whether another lies about where this did, or where this would if it was moved along with its result.
    fn has_place_of(&self, other: &Self, moved: Affine) -> bool {
        let [own, other] = [self.bounds, other.bounds].map(|[x0, y0, x1, y1]| Rect::new(x0, y0, x1, y1));
        [own, moved.transform_rect_bbox(own)]
            .iter()
            .any(|own| own.intersect(other).area() > 0.3 * own.union(other).area())
    }

    /// How much another has of this one, and whether that is enough for it to be this one after an edit.
    pub(super) fn compared(&self, other: &Self, moved: Affine) -> (usize, bool) {
        let (has_colour, has_place) = (self.has_colour_of(other), self.has_place_of(other, moved));
        let shared =
            [self.has_shape_of(other), self.has_size_of(other), self.strokes == other.strokes, has_colour, has_place];
        let score = shared.into_iter().filter(|&is_shared| is_shared).count();
        (score, score >= ENOUGH || (has_colour && has_place))
    }

    /// The same for marks, which have no number or place of their example's.
    pub(super) fn compared_as_marks(&self, other: &Self) -> (usize, bool) {
        let shared = [self.has_shape_of(other), self.has_colour_of(other), self.has_size_of(other)];
        let is_alike = shared[0] || (shared[1] && (shared[2] || other.roundness < 0.3));
        (shared.into_iter().filter(|&is_shared| is_shared).count(), is_alike)
    }
}
