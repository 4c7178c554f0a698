//! Shading as the artist scribbles: unbroken lines, made of the example's own swings in a new order.
//!
//! A line jumps from one turn to another that is like it, as in Schödl, Szeliski, Salesin and Essa 2000, "Video Textures".

pub mod roaming;
pub mod rows;

use super::{Random, area::Area};
use crate::analysis::{Example, element::Element, element::Kind, scribble::Scribble};
use crate::drawing::{mark::Mark, stroke::Stroke};
use crate::geometry::curve::chord;
use kurbo::Vec2;
use rand::RngExt;

/// An example with more elements is no scribble, and slow to try.
const MOST_RUNS: usize = 400;
/// The ink in other marks, as a share of the scribbles', at most; and how many of them may lie between two runs.
const STRAY_INK: f64 = 0.05;
const STRAYS_BETWEEN: usize = 8;

/// The example with each scribble as one line, and no handicap; `None` unless nearly all of its ink is in scribbles.
pub fn reading(example: &Example, _joined: f64) -> Option<(f64, Example)> {
    if example.frame.seamless || example.elements.len() > MOST_RUNS {
        return None;
    }
    // The analysis has cut each into runs, of which one starts where the last stops.
    let mut strokes: Vec<Stroke> = Vec::new();
    for run in example.elements.iter().flat_map(Element::strokes) {
        let meets = |line: &&mut Stroke| {
            chord(&line.path).zip(chord(&run.path)).is_some_and(|(a, b)| a.p1.distance(b.p0) < 1e-6)
        };
        match strokes.iter_mut().rev().take(STRAYS_BETWEEN).find(meets) {
            Some(line) => line.path.extend(run.path.iter().skip(1)),
            None => strokes.push(run),
        }
    }
    let kind =
        |stroke: &Stroke| if !stroke.is_filled() && Scribble::of(stroke).is_some() { Kind::Line } else { Kind::Motif };
    let kinds: Vec<Kind> = strokes.iter().map(kind).collect();
    if !kinds.contains(&Kind::Line) {
        return None;
    }
    let elements = strokes.chunks(1).zip(kinds).map(|(stroke, kind)| Element::new(stroke, kind)).collect();
    let own = Example { elements, frame: example.frame.clone() };
    (own.ink_area(Kind::Motif) < STRAY_INK * own.ink_area(Kind::Line)).then_some((0.0, own))
}

/// The marks that lie among the scribbles, anywhere on an area and as often as in the example.
fn strays(example: &Example, area: &Area, random: &mut Random) -> Vec<Mark> {
    let bounds = area.region.bounds();
    let (copies, mut marks) = (bounds.area() / example.frame.area(), Vec::new());
    for stray in example.of_kind(Kind::Motif) {
        for _ in 0..(copies + random.random::<f64>()) as usize {
            let at = bounds.origin()
                + Vec2::new(bounds.width() * random.random::<f64>(), bounds.height() * random.random::<f64>());
            marks.extend((area.region.contains(at) && !area.is_taken(at)).then(|| stray.mark(at)));
        }
    }
    marks
}

/// The example's lines; `None` unless every one is a scribble.
fn scribbles(example: &Example) -> Option<Vec<(Scribble, Stroke)>> {
    example.line_strokes().map(|(_, line)| Some((Scribble::of(&line)?, line))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::region::Region;
    use crate::synthesis::random;
    use crate::testing::{dot, example, line};
    use kurbo::{Point, Rect};

    #[test]
    fn a_speck_among_the_swings_is_kept_as_a_mark_of_its_own() {
        let strokes = [line(&format!("M0 0{}", "l12 40l-8 -40".repeat(9))), dot(Point::new(20.0, 20.0), 0.5)];
        let own = reading(&example(&strokes), 0.0).unwrap().1;
        let region = Region::of_rect(Rect::from_origin_size(Point::ZERO, (own.frame.area(), 20.0)));
        assert!((19..=21).contains(&strays(&own, &Area::open(&region), &mut random(1, 0)).len()));
    }

    #[test]
    fn hatching_is_no_scribble() {
        let strokes: Vec<Stroke> = (0..12).map(|k| line(&format!("M{} 0l8 40", 5 * k))).collect();
        assert!(reading(&example(&strokes), 0.0).is_none());
    }
}
