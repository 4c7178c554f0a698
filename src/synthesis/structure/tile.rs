//! A seamless tile that does not come apart into ribbons: a net, or lines that fit together in one way only.
//!
//! The torus is unrolled, and the repeat is hidden by bending all of it together and by moving shapes within their areas.

use super::draft::{Draft, Spot};
use super::{parts::Shape, settings::Settings, splice::straightened};
use crate::analysis::Example;
use crate::analysis::{element::Element, element::Kind};
use crate::drawing::stroke::Stroke;
use crate::geometry::{angle_between_axes, curve::bulge, cut, stats};
use crate::geometry::{modes::mean_axis, polyline::Polyline};
use crate::geometry::{nearest_square, oriented_box::OrientedBox};
use crate::synthesis::warp::Warp;
use crate::synthesis::{Random, area::Area, unroll};
use kurbo::{Affine, Vec2};

/// The strain for lines as unruly as a contour map, at the default variation. A guess.
const MOST_STRAIN: f64 = 0.3;

/// The same for lines with rungs, which only slide; and the longest rung, as a share of the tile's side.
const SHEAR: f64 = 0.45;
const RUNG: f64 = 0.35;
/// Lines keep to one axis if they agree on it this well, from 0 to 1, and the usual one is this elongated.
const ONE_WAY: f64 = 0.97;
const STRAIGHT: f64 = 0.93;
/// A line whose direction deviates by less than this many radians was ruled, and would be seen to bend.
const RULED: f64 = 0.01;
/// The share of the most strain that ruled lines take as they slide along themselves, and that wavy ones do.
const RULED_STRAIN: f64 = 0.4;
const WAVY_STRAIN: f64 = 0.6;

/// Whether an element is bent with the pattern, rather than placed whole.
fn is_woven(element: &Element, example: &Example) -> bool {
    element.kind == Kind::Line
        || element.clearance <= 0.0
        || element.shape.length > 0.25 * example.frame.bounds.size().max_side()
}

fn woven(example: &Example) -> Vec<Stroke> {
    example.elements.iter().filter(|element| is_woven(element, example)).flat_map(Element::strokes).collect()
}

/// Adds the tile's lines and shapes over an area to the draft, and returns the shapes that its spots number.
pub fn draw(example: &Example, area: &Area, settings: &Settings, random: &mut Random, draft: &mut Draft) -> Vec<Shape> {
    let (frame, lines) = (example.frame.bounds, woven(example));
    let side = frame.size().max_side();
    let loose = example.elements.iter().filter(|element| !is_woven(element, example));
    let shapes: Vec<Shape> =
        loose.map(|element| Shape { element: element.clone(), grip: None, single: false, snug: false }).collect();
    let nearest = || shapes.iter().map(|shape| shape.element.nearest).filter(|distance| distance.is_finite());
    let uneven = stats::quantile(nearest(), 0.7) - stats::quantile(nearest(), 0.3);
    let (strain, only_along) =
        if lines.is_empty() { ((uneven / example.spacing()).min(0.15), None) } else { freedom(&lines) };
    let still = area.carries_on(example).then_some(frame);
    let (amount, ladder) = ((2.0 * settings.variation).powf(0.6), ladder(&lines, side));
    let warp = match ladder {
        Some(axis) => Warp::shear(side, SHEAR * amount, axis, still, random),
        None => Warp::new(side, strain * amount, only_along, still, random),
    };

    let overhang = lines.iter().map(|line| line.bounds().union(frame).size().max_side() - side).fold(0.0, f64::max);
    let cells = area.region.cells(frame.origin(), frame.size(), warp.reach() + overhang + example.spacing());
    for (_, mut line) in unroll::lines(&lines, &example.frame, &cells) {
        let (centre, size) = (line.bounds().center(), line.bounds().size().max_side());
        // Among lines that slide, a rung or a straight dash keeps its shape.
        let is_dash = only_along.is_some() && size < 2.0 * RUNG * side && bulge(&line.path) < 0.02;
        line.path = if is_dash || (ladder.is_some() && size < RUNG * side) {
            Affine::translate(warp.apply(centre) - centre) * line.path
        } else {
            straightened(cut::bent(&line.path, side / 5.0, |p| warp.apply(p)), 1e-3 * side.min(50.0 * line.width()))
        };
        draft.lines.push(line);
    }
    for &cell in &cells {
        draft.shapes.extend(shapes.iter().enumerate().map(|(k, Shape { element, .. })| {
            let room = uneven.min(0.6 * element.clearance);
            let at = warp.apply(element.centre + unroll::shift(&example.frame, cell));
            Spot { shape: k, at, turn: Affine::IDENTITY, room: [Vec2::new(room, 0.0), Vec2::new(0.0, room)] }
        }));
    }
    shapes
}

/// The direction of the long lines, if they all keep one and the rest are straight rungs across them.
fn ladder(lines: &[Stroke], side: f64) -> Option<Vec2> {
    let (long, short): (Vec<&Stroke>, Vec<&Stroke>) =
        lines.iter().partition(|line| line.bounds().size().max_side() >= RUNG * side);
    let angle = common_axis(&boxes(long))?;
    let is_rung = |shape: &&OrientedBox| shape.elongation() > 0.9 && angle_between_axes(shape.angle, angle) > 0.8;
    let rungs = boxes(short.iter().copied()).iter().filter(is_rung).count();
    (rungs > 4 && 10 * rungs > 8 * short.len()).then(|| squared_up(angle))
}

fn boxes<'s>(lines: impl IntoIterator<Item = &'s Stroke>) -> Vec<OrientedBox> {
    lines.into_iter().map(|line| OrientedBox::of_lines(&line.lines())).collect()
}

/// The angle of some lines, given by their boxes, if they are straight but for small waves and all keep to it.
fn common_axis(boxes: &[OrientedBox]) -> Option<f64> {
    let (angle, agreement) = mean_axis(boxes.iter().map(|shape| (shape.angle, shape.length.powi(2))));
    (agreement > ONE_WAY && stats::median(boxes.iter().map(OrientedBox::elongation)) > STRAIGHT).then_some(angle)
}

/// The direction at an angle, or the level or upright one if that is very near.
fn squared_up(angle: f64) -> Vec2 {
    Vec2::from_angle(if (angle - nearest_square(angle)).abs() < 0.06 { nearest_square(angle) } else { angle })
}

/// How a line strays from its mean direction.
struct Wander {
    angle: f64,
    /// In radians.
    deviation: f64,
    /// The square of its length, so that long lines decide.
    weight: f64,
}

impl Wander {
    fn of(stroke: &Stroke) -> Self {
        let steps: Vec<Vec2> = stroke.lines().iter().flat_map(Polyline::steps).collect();
        let (angle, agreement) = mean_axis(steps.iter().map(|step| (step.angle(), step.length())));
        let length: f64 = steps.iter().map(|step| step.length()).sum();
        Self { angle, deviation: ((1.0 - agreement).max(0.0) / 2.0).sqrt(), weight: length.powi(2) }
    }
}

/// The strain that lines can take unnoticed, which follows how much they wander, and for mostly ruled
/// lines the one direction in which they may slide.
fn freedom(lines: &[Stroke]) -> (f64, Option<Vec2>) {
    let wanders: Vec<Wander> = lines.iter().map(Wander::of).collect();
    let total = wanders.iter().map(|line| line.weight).sum::<f64>().max(1e-300);
    let ruled = || wanders.iter().filter(|line| line.deviation < RULED);
    let curves = stats::sorted(wanders.iter().filter(|line| line.deviation >= RULED).map(|line| line.weight));
    // Curves of just the same length are copies, not freehand.
    if 2 * curves.windows(2).filter(|pair| pair[1] < 1.0002 * pair[0]).count() >= curves.len().max(1) {
        return (0.0, None);
    }
    if ruled().map(|line| line.weight).sum::<f64>() > 0.6 * total {
        let (_, agreement) = mean_axis(ruled().map(|line| (line.angle, line.weight.sqrt())));
        return (
            if agreement > 0.9 { RULED_STRAIN * MOST_STRAIN } else { 0.0 },
            Some(Vec2::from_angle(mean_axis(ruled().map(|line| (line.angle, line.weight))).0)),
        );
    }
    // Wavy lines that keep to one straight course may slide along it, but would look limp if they left it.
    if let Some(angle) = common_axis(&boxes(lines)) {
        return (WAVY_STRAIN * MOST_STRAIN, Some(squared_up(angle)));
    }
    let wander = wanders.iter().map(|line| line.deviation * line.weight).sum::<f64>() / total;
    ((0.06 + 0.5 * wander).min(2.0 * wander).min(MOST_STRAIN), None)
}
