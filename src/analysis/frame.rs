//! The area that an example is a sample of.

use super::element::{Element, Kind};
use crate::drawing::stroke::Stroke;
use crate::geometry::polyline::Polyline;
use crate::geometry::{bounds_of, mesh, region::Region, stats, union_of};
use kurbo::{Affine, Point, Rect, Vec2};

#[derive(Debug, Clone)]
pub struct Frame {
    pub region: Region,
    pub bounds: Rect,
    /// Whether the artist drew it, as a rectangle, a clip or a page.
    pub stated: bool,
    /// Whether the example is one tile, so that what leaves at one side comes in at the other.
    pub seamless: bool,
}

/// Fewer centres than this say little about the area between them.
const ENOUGH_CENTRES: usize = 14;

impl Frame {
    pub fn new(region: Region, stated: bool) -> Self {
        Self { bounds: region.bounds(), region, stated, seamless: false }
    }

    pub fn area(&self) -> f64 {
        self.region.area()
    }

    pub fn is_rectangle(&self) -> bool {
        self.area() > 0.999 * self.bounds.area()
    }

    pub fn transformed(&self, transform: Affine) -> Self {
        Self { seamless: self.seamless, ..Self::new(self.region.transformed(transform), self.stated) }
    }

    /// No shift, then for a seamless tile the shifts to its eight neighbours.
    pub fn shifts(&self) -> Vec<Vec2> {
        let steps: &[f64] = if self.seamless { &[0.0, -1.0, 1.0] } else { &[0.0] };
        steps
            .iter()
            .flat_map(|&j| steps.iter().map(move |&i| Vec2::new(i * self.bounds.width(), j * self.bounds.height())))
            .collect()
    }

    /// The same point of a seamless tile, inside the frame.
    pub fn wrapped(&self, point: Point) -> Point {
        let (offset, size) = (point - self.bounds.origin(), self.bounds.size());
        if self.seamless {
            self.bounds.origin() + Vec2::new(offset.x.rem_euclid(size.width), offset.y.rem_euclid(size.height))
        } else {
            point
        }
    }

    /// A frame for elements that have none: the area between them, and half a spacing round it.
    pub fn estimated(elements: &[Element]) -> Self {
        let lines = elements.iter().any(|element| element.kind == Kind::Line);
        let from_centres = (!lines && elements.len() >= ENOUGH_CENTRES).then(|| round_centres(elements)).flatten();
        Self::new(
            from_centres.unwrap_or_else(|| if lines { round_lines(elements) } else { round_ink(elements) }),
            false,
        )
    }
}

/// Takes the frame out of the strokes: an unpainted rectangle, or a painted one behind all the rest.
///
/// The painted one is returned too, as the backdrop.
pub fn take_rectangle(strokes: &mut Vec<Stroke>) -> Option<(Region, Option<Stroke>)> {
    let holds_most = |k: usize| {
        let bounds = strokes[k].bounds();
        let inside =
            strokes.iter().filter(|stroke| stroke.ink.is_visible() && bounds.overlaps(stroke.bounds())).count();
        let corners = strokes[k].lines().first().map_or(0, |line| line.simplified(1e-3 * bounds.width()).points.len());
        (4..=5).contains(&corners) && 4 * inside > strokes.len() && bounds.area() > 0.0
    };
    let all = union_of(strokes.iter().map(Stroke::bounds));
    let is_large = |k: usize, share: f64| strokes[k].bounds().area() > share * all.area();
    let unpainted = (0..strokes.len())
        .filter(|&k| !strokes[k].ink.is_visible() && is_large(k, 0.02))
        .take(20)
        .filter(|&k| holds_most(k));
    let frame = stats::cheapest(unpainted, |&k| -strokes[k].bounds().area()).map(|k| strokes[k].interior());
    let lowest = strokes.iter().position(|stroke| stroke.ink.is_visible());
    let backdrop = lowest.filter(|&k| {
        strokes.len() > 4
            && strokes[k].is_filled()
            && is_large(k, 0.5)
            && holds_most(k)
            && strokes[k].interior().area() > 0.9 * strokes[k].bounds().area()
    });
    let backdrop = backdrop.map(|k| strokes.remove(k));
    Some((frame.or_else(|| backdrop.as_ref().map(Stroke::interior))?, backdrop))
}

/// Every Delaunay triangle holds half a centre, which gives the density with no bias from the border.
fn round_centres(elements: &[Element]) -> Option<Region> {
    let centres: Vec<Point> = elements.iter().map(|element| element.centre).collect();
    let all = mesh::triangles(&centres);
    let longest = stats::quantile(all.iter().map(|&[a, b, _]| centres[a].distance(centres[b])), 0.9) * 2.5;
    let kept = mesh::peeled(&centres, &all, longest);
    if kept.len() < centres.len() {
        return None;
    }
    let rings: Vec<Polyline> =
        kept.iter().map(|triangle| Polyline::ring(triangle.map(|k| centres[k]).to_vec())).collect();
    let core = Region::of_rings(&rings, false);
    let area = core.area() * 2.0 * centres.len() as f64 / kept.len() as f64;
    // The margin that gives a shape this area, if its corners add `corner` times the margin squared.
    let margin = |inner: f64, perimeter: f64, corner: f64| {
        ((perimeter * perimeter + 4.0 * corner * (area - inner)).max(0.0).sqrt() - perimeter) / (2.0 * corner)
    };
    let extent = bounds_of(centres.iter().copied());
    if area > 0.95 * extent.area()
        && core.area() > 0.72 * extent.area()
        && fills_corners(&centres, extent, (area / centres.len() as f64).sqrt().max(longest / 4.0))
    {
        let margin = margin(extent.area(), 2.0 * (extent.width() + extent.height()), 4.0).max(0.0);
        return Some(Region::of_rect(extent.inflate(margin, margin)));
    }
    Some(core.grown(margin(core.area(), core.perimeter(), std::f64::consts::PI))).filter(|region| !region.is_empty())
}

/// Whether a patch is more square than round.
fn fills_corners(centres: &[Point], extent: Rect, spacing: f64) -> bool {
    let corners = [(extent.x0, extent.y0), (extent.x1, extent.y0), (extent.x0, extent.y1), (extent.x1, extent.y1)];
    let reach = |corner: (f64, f64)| centres.iter().map(|c| c.distance(corner.into())).fold(f64::INFINITY, f64::min);
    stats::mean(corners.map(reach)) < 1.3 * spacing
}

/// Half the usual paper between neighbours, or a guess from the size of a lone element.
fn half_gap(elements: &[Element]) -> f64 {
    let gaps = elements.iter().map(|element| element.clearance).filter(|gap| gap.is_finite() && *gap > 0.0);
    let size = stats::median(elements.iter().map(|e| (e.shape.length * e.shape.width).sqrt()));
    Some(stats::mean(gaps) * 0.5).filter(|&gap| gap > 0.0).unwrap_or(0.6 * size)
}

/// The convex hull of the ink, with a margin.
fn round_ink(elements: &[Element]) -> Region {
    let corners =
        |e: &Element| e.shape.outline().points.into_iter().map(|p| p + e.centre.to_vec2()).collect::<Vec<_>>();
    let points: Vec<Point> = elements.iter().flat_map(corners).collect();
    let rings: Vec<Polyline> =
        mesh::triangles(&points).iter().map(|t| Polyline::ring(t.map(|k| points[k]).to_vec())).collect();
    let margin = half_gap(elements).max(1e-6);
    let hull = Region::of_rings(&rings, false).grown(margin);
    if hull.is_empty() { Region::of_rect(bounds_of(points).inflate(margin, margin)) } else { hull }
}

/// The rectangle round the ink, with a margin on the sides that lines run along and none where they end.
fn round_lines(elements: &[Element]) -> Region {
    let ink = union_of(elements.iter().map(Element::bounds));
    let lines = || elements.iter().filter(|element| element.kind == Kind::Line);
    let widest_gap = |span: fn(Rect) -> (f64, f64)| {
        let mut spans: Vec<(f64, f64)> = elements.iter().map(|element| span(element.bounds())).collect();
        spans.sort_by(|a, b| a.0.total_cmp(&b.0));
        let gaps = spans
            .iter()
            .scan(spans[0].1, |reached, &(low, high)| Some(low - std::mem::replace(reached, high.max(*reached))));
        stats::quantile(gaps.filter(|&gap| gap > 0.0), 0.75)
    };
    let across_x =
        lines().filter(|e| e.bounds().width() > 0.7 * ink.width() && e.bounds().height() < 0.3 * ink.height()).count();
    let across_y =
        lines().filter(|e| e.bounds().height() > 0.7 * ink.height() && e.bounds().width() < 0.3 * ink.width()).count();
    let margin = |along: usize, other: usize, span| {
        if along > 0 && other == 0 { widest_gap(span).max(half_gap(elements)) / 2.0 } else { 0.0 }
    };
    if lines().all(|line| line.shape.length < 0.7 * ink.size().min_side()) {
        // A net of short lines has a ragged rim, which is only half filled.
        let rim = 0.4 * stats::median(lines().map(|line| line.shape.length));
        return Region::of_rect(ink.inset(-rim.min(0.08 * ink.size().min_side())));
    }
    Region::of_rect(
        ink.inflate(margin(across_y, across_x, |r| (r.x0, r.x1)), margin(across_x, across_y, |r| (r.y0, r.y1))),
    )
}
