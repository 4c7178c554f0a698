//! Telling whether an id still names the example that a result was drawn from.
//!
//! Inkscape renames a pasted object whose id is taken, `g1` to `g1-3`, and does not know that a recipe holds ids.

use super::markup::{colour, rounded};
use super::recipe::Recipe;
use super::{Document, object::Object, result::Existing};
use crate::drawing::{ink::colour_distance, stroke::Stroke};
use crate::error::{Result, refuse};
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
            bounds: Recipe::bounds_of(union_of(objects.iter().map(Object::bounds))),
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
    fn compared(&self, other: &Self, moved: Affine) -> (usize, bool) {
        let (has_colour, has_place) = (self.has_colour_of(other), self.has_place_of(other, moved));
        let shared =
            [self.has_shape_of(other), self.has_size_of(other), self.strokes == other.strokes, has_colour, has_place];
        let score = shared.into_iter().filter(|&is_shared| is_shared).count();
        (score, score >= ENOUGH || (has_colour && has_place))
    }

    /// The same for marks, which have no number or place of their example's.
    fn compared_as_marks(&self, other: &Self) -> (usize, bool) {
        let shared = [self.has_shape_of(other), self.has_colour_of(other), self.has_size_of(other)];
        let is_alike = shared[0] || (shared[1] && (shared[2] || other.roundness < 0.3));
        (shared.into_iter().filter(|&is_shared| is_shared).count(), is_alike)
    }
}

impl Document<'_> {
    /// The ids that a result's example has now. Refuses if it is gone, or if its ids name something else.
    pub fn example_now(&self, result: &Existing, recipe: &Recipe, ids: &[String]) -> Result<Vec<String>> {
        let named: Vec<String> = ids.iter().filter(|id| self.has(id)).cloned().collect();
        let mut candidates = Vec::from_iter((!named.is_empty()).then_some(named));
        candidates.extend(self.renamed(ids, result));
        // The first release stored no likeness, but most of its results are made of copies of their example's marks.
        let copies =
            matches!(recipe.action.as_str(), "fill" | "brush") && recipe.settings.get("plotter") != Some(&true.into());
        let marks = (recipe.likeness.is_none() && copies).then(|| self.measure(&[result.node]).ok()).flatten();
        let marks = marks.map(|marks| Likeness::of(&marks));
        let mut best: Option<(usize, &Vec<String>)> = None;
        for candidate in &candidates {
            let found = Likeness::of(&self.objects(candidate)?);
            let (score, is_alike) = match (&recipe.likeness, &marks) {
                (Some(stored), _) => stored.compared(&found, result.space),
                (_, Some(marks)) => marks.compared_as_marks(&found),
                _ => (0, candidates.len() == 1 && candidate.iter().all(|id| ids.contains(id))),
            };
            best = if is_alike && best.is_none_or(|(most, _)| score > most) { Some((score, candidate)) } else { best };
        }
        let first = ids.first().map_or("", String::as_str);
        match best {
            Some((_, found)) => Ok(found.clone()),
            None if ids.iter().any(|id| self.has(id)) => refuse!(
                "\"{first}\" may no longer be the example that it was drawn from. Select it with its example and run the action again."
            ),
            None => {
                refuse!("Its example, \"{first}\", is gone. Select it with a new example and run the action again.")
            }
        }
    }

    /// What Inkscape may have renamed some ids to: for one id each such object, and for several those nearest the result.
    fn renamed(&self, ids: &[String], result: &Existing) -> Vec<Vec<String>> {
        let mut twins: Vec<(&str, u32, &String)> = (self.ids.iter())
            .filter_map(|(id, node)| {
                let (stem, _) = id.rsplit_once('-').filter(|(_, number)| number.parse::<u64>().is_ok())?;
                ids.iter().any(|own| own == stem).then(|| (stem, node.get().abs_diff(result.node.get()), id))
            })
            .collect();
        twins.sort();
        if ids.len() == 1 || twins.is_empty() {
            return twins.into_iter().map(|(.., id)| vec![id.clone()]).collect();
        }
        let now = |id| {
            twins.iter().find(|twin| twin.0 == String::as_str(id)).map(|twin| twin.2).or(self.has(id).then_some(id))
        };
        vec![ids.iter().filter_map(now).cloned().collect()]
    }
}
