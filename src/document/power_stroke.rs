//! The lines of a target, with their varying width: Inkscape's Power Stroke, or a thin filled outline.

use super::{Document, INKSCAPE, object::Object};
use crate::drawing::stroke::Stroke;
use crate::geometry::polyline::{Polyline, flatten, subpaths};
use crate::geometry::trail::Trail;
use crate::geometry::{cut, diagonal, region::Region, smooth::fade, stats};
use crate::limits;
use crate::order::SortOn;
use crate::trace::calligraphy;
use kurbo::{BezPath, ParamCurve, PathEl, Point};
use roxmltree::Node;

/// Points on each segment of a Power Stroke's spine.
const STEPS: usize = 48;

impl Document<'_> {
    /// Every line of an object that has a length. A stroke of varying width gives its centre line.
    pub fn trails(&self, object: &Object) -> Vec<Trail> {
        let of_piece = |piece: &Stroke| match calligraphy::centre_line(piece).filter(|_| !object.is_text) {
            Some((line, widths)) => vec![Trail::with_widths(line, &widths)],
            None => {
                flatten(&piece.path, diagonal(piece.path.control_box()) * 5e-5).into_iter().map(Trail::plain).collect()
            }
        };
        let mut trails = self.power_stroke(object).unwrap_or_else(|| {
            object.paths.iter().flat_map(Stroke::pieces).flat_map(|piece| of_piece(&piece)).collect()
        });
        if let Some(clip) = &object.clip {
            trails = trails.into_iter().flat_map(|trail| shown_parts(trail, clip)).collect();
        }
        trails.retain(|trail| trail.line.length() > 1e-6);
        trails
    }

    /// The spine and widths of a path whose only effect is Power Stroke. Other effects would move the spine.
    fn power_stroke(&self, object: &Object) -> Option<Vec<Trail>> {
        let node = self.node(object.node);
        let effect = self.find(node.attribute((INKSCAPE, "path-effect"))?.trim_matches(['#', ';', ' ']))?;
        if effect.attribute("effect") != Some("powerstroke") || effect.attribute("is_visible") == Some("false") {
            return None;
        }
        let spine = object.paths.first()?.space * BezPath::from_svg(node.attribute((INKSCAPE, "original-d"))?).ok()?;
        if !spine.is_finite() || diagonal(spine.control_box()) > limits::COORDINATE {
            return None;
        }
        let (knots, mut start) = (knots(effect), 0.0);
        let trail = |part: &BezPath| {
            let segments: Vec<_> = part.segments().collect();
            let span = (start, start + segments.len() as f64);
            start = span.1;
            let closed = part.elements().last() == Some(&PathEl::ClosePath);
            let own = completed(&knots, span, closed, effect);
            let sample = |k: usize| {
                let (time, segment) = (k as f64 / STEPS as f64, (k / STEPS).min(segments.len() - 1));
                (segments[segment].eval(time - segment as f64), width_at(&own, span.0 + time))
            };
            let count = segments.len() * STEPS + usize::from(!closed && !segments.is_empty());
            let (points, widths): (_, Vec<f64>) = (0..count).map(sample).unzip();
            Trail::with_widths(Polyline { points, closed }, &widths)
        };
        Some(subpaths(&spine).iter().map(trail).collect())
    }
}

/// The stretches of a trail that a clip lets through.
fn shown_parts(trail: Trail, clip: &Region) -> Vec<Trail> {
    let path = trail.line.to_path();
    let parts = flatten(&cut::by_region(&path, clip, true), 1.0);
    if parts.iter().map(Polyline::length).sum::<f64>() > 0.9999 * trail.line.length() {
        return vec![trail];
    }
    let size_at = |point: &Point| {
        let places = trail.line.points.iter().zip(&trail.sizes);
        stats::cheapest(places, |(place, _)| place.distance_squared(*point)).map(|(_, size)| size.1)
    };
    let sized = |line: Polyline| {
        let widths: Vec<f64> = line.points.iter().filter_map(size_at).collect();
        Trail::with_widths(line, &widths)
    };
    parts.into_iter().map(sized).collect()
}

/// The effect's handles in order: a place, counted in segments, and a width.
fn knots(effect: Node) -> Vec<(f64, f64)> {
    let number = |text: &str| text.trim().parse::<f64>().ok().filter(|value| value.is_finite());
    let knot = |text: &str| text.split_once(',').and_then(|(at, width)| Some((number(at)?, number(width)?.abs())));
    let mut knots: Vec<_> = effect.attribute("offset_points").unwrap_or_default().split('|').filter_map(knot).collect();
    knots.sort_on(|knot| knot.0);
    knots
}

/// The knots of one subpath, with those that its ends imply: a pointed cap, or the way round a closed one.
fn completed(knots: &[(f64, f64)], (start, end): (f64, f64), closed: bool, effect: Node) -> Vec<(f64, f64)> {
    let own: Vec<(f64, f64)> = knots.iter().copied().filter(|knot| (start..=end).contains(&knot.0)).collect();
    let (Some(&first), Some(&last)) = (own.first(), own.last()) else { return own };
    let point = |cap: &str, at: f64| (effect.attribute(cap) == Some("zerowidth")).then_some((at, 0.0));
    let (before, after) = match closed {
        true => (Some((last.0 - (end - start), last.1)), Some((first.0 + (end - start), first.1))),
        false => (point("start_linecap_type", start), point("end_linecap_type", end)),
    };
    before.into_iter().chain(own).chain(after).collect()
}

fn width_at(knots: &[(f64, f64)], at: f64) -> f64 {
    let next = knots.partition_point(|knot| knot.0 <= at);
    match (knots.get(next.wrapping_sub(1)), knots.get(next)) {
        (Some(a), Some(b)) => {
            // Half-way between Inkscape's straight and its smooth interpolation.
            let t = (at - a.0) / (b.0 - a.0);
            a.1 + (b.1 - a.1) * (t + 1.0 - fade(t)) / 2.0
        }
        (a, b) => a.or(b).map_or(1.0, |knot| knot.1),
    }
}
