//! One path with its ink, and figures made of them.

use crate::drawing::ink::Ink;
use crate::geometry::polyline::{Polyline, flatten, subpaths};
use crate::geometry::{body::Body, cut, diagonal, grid::Grid, region::Region, scale_of, square, stats, union_of};
use kurbo::{Affine, BezPath, ParamCurve, PathEl, PathSeg, Point, Rect, Shape};
use std::sync::Arc;

#[derive(Debug, Clone)]
pub struct Stroke {
    /// In page space, or in its figure's.
    pub path: BezPath,
    pub ink: Arc<Ink>,
    /// From the space in which the ink's widths and gradients are stated to the path's.
    pub space: Affine,
    /// The groups that the artist put it in, outermost first.
    pub groups: Arc<[u32]>,
}

impl Stroke {
    pub fn new(path: BezPath, ink: impl Into<Arc<Ink>>) -> Self {
        Self { path, ink: ink.into(), space: Affine::IDENTITY, groups: Arc::default() }
    }

    /// Another path in the same ink.
    pub fn with_path(&self, path: BezPath) -> Self {
        Self { path, ink: self.ink.clone(), space: self.space, groups: self.groups.clone() }
    }

    /// The same path, with its ink changed.
    pub fn with_ink(&self, change: impl FnOnce(&mut Ink)) -> Self {
        let mut ink = Ink::clone(&self.ink);
        change(&mut ink);
        Self { ink: Arc::new(ink), ..self.clone() }
    }

    /// Moved, with its pen and gradients.
    pub fn transformed(&self, transform: Affine) -> Self {
        Self { space: transform * self.space, ..self.with_path(transform * &self.path) }
    }

    /// The pen's width; zero if there is no pen.
    pub fn width(&self) -> f64 {
        self.ink.pen.as_ref().map_or(0.0, |pen| pen.style.width * scale_of(self.space))
    }

    /// Round the ink, pen included.
    pub fn bounds(&self) -> Rect {
        let radius = self.width() / 2.0;
        let start = self.path.elements().first().and_then(PathEl::end_point).unwrap_or_default();
        let ends = self.path.segments().map(|segment| Rect::from_points(segment.start(), segment.end()));
        let ends = ends.reduce(|a, b| a.union(b)).unwrap_or(Rect::from_points(start, start));
        // Only a curve with a handle outside them can bulge past the nodes, and its extrema are slow to find.
        let holds = |p: Point| (ends.x0 <= p.x) & (p.x <= ends.x1) & (ends.y0 <= p.y) & (p.y <= ends.y1);
        let bulges = self.path.segments().filter(|segment| match segment {
            PathSeg::Line(_) => false,
            PathSeg::Quad(quad) => !holds(quad.p1),
            PathSeg::Cubic(cubic) => !(holds(cubic.p1) & holds(cubic.p2)),
        });
        bulges.fold(ends, |all, segment| all.union(segment.bounding_box())).inflate(radius, radius)
    }

    /// Its subpaths, flattened finely enough for measuring.
    pub fn lines(&self) -> Vec<Polyline> {
        let size = diagonal(self.path.control_box());
        flatten(&self.path, (size * 0.004).min(self.width().max(size * 0.004) * 0.1))
    }

    /// Its path as the pen draws it, with each dash a subpath.
    pub fn dashes(&self) -> BezPath {
        let Some(pen) = self.ink.pen.as_ref().filter(|pen| !pen.style.dash_pattern.is_empty()) else {
            return self.path.clone();
        };
        let (scale, shortest) = (scale_of(self.space), (self.path.perimeter(0.1) * 1e-4).max(0.02 * self.width()));
        let lengths: Vec<f64> = pen.style.dash_pattern.iter().map(|dash| (dash * scale).max(shortest)).collect();
        kurbo::dash(self.path.iter(), pen.style.dash_offset * scale, &lengths).collect()
    }

    pub fn is_filled(&self) -> bool {
        self.ink.fill.is_some()
    }

    /// The stroke without a fill that paints nothing. A straight line has one unless its style says otherwise.
    pub fn without_empty_fill(self) -> Self {
        let is_straight = || {
            let points: Vec<Point> = self.lines().into_iter().flat_map(|line| line.points).collect();
            let spokes = || points.iter().map(|&point| point - points[0]);
            let axis = stats::cheapest(spokes(), |spoke| -spoke.hypot2()).unwrap_or_default();
            spokes().all(|spoke| axis.cross(spoke).abs() <= 1e-5 * axis.hypot2())
        };
        let is_empty = self.is_filled() && self.ink.pen.is_some() && is_straight();
        if is_empty { self.with_ink(|ink| ink.fill = None) } else { self }
    }

    /// The line, if the stroke is one open subpath without a fill.
    pub fn as_open_line(&self) -> Option<Polyline> {
        let [line] = <[Polyline; 1]>::try_from((!self.is_filled()).then(|| self.lines())?).ok()?;
        (!line.closed).then_some(line)
    }

    /// The room it takes. A fill counts as solid if it has no holes.
    pub fn body(&self) -> Body {
        self.body_of(&self.lines())
    }

    /// The same, given its [`Self::lines`], which may have been moved.
    pub fn body_of(&self, lines: &[Polyline]) -> Body {
        let size = diagonal(self.bounds());
        let tolerance = (0.015 * size).min(0.25 * self.width().max(0.012 * size));
        let simple: Vec<Polyline> = lines.iter().map(|line| line.simplified(tolerance)).collect();
        Body::new(&simple, self.width() / 2.0, self.is_filled() && lines.len() == 1)
    }

    /// Roughly how much paper it covers, in square px.
    pub fn ink_area(&self) -> f64 {
        self.ink_area_of(&self.lines())
    }

    /// The same, given its [`Self::lines`].
    pub fn ink_area_of(&self, lines: &[Polyline]) -> f64 {
        let width = self.width();
        let pen: f64 = lines.iter().map(|line| (line.length() + width * std::f64::consts::FRAC_PI_4) * width).sum();
        match lines {
            _ if !self.is_filled() => pen,
            [line] => line.area().abs() + pen / 2.0,
            _ => self.interior().area() + pen / 2.0,
        }
    }

    /// The area inside the path, painted or not.
    pub fn interior(&self) -> Region {
        Region::of_path(&self.path, self.ink.even_odd)
    }

    /// The paper that the fill and the pen cover.
    pub fn covered(&self) -> Region {
        let fill = self.is_filled().then(|| self.interior());
        let pen = self.ink.pen.as_ref().map(|pen| {
            let style = kurbo::Stroke { width: self.width(), dash_pattern: kurbo::Dashes::new(), ..pen.style.clone() };
            let lines = flatten(&self.path, style.width * 0.02);
            let nudged = lines.iter().flat_map(|line| match line.points[..] {
                [dot] => Polyline::open(vec![dot, dot + (style.width * 1e-3, 0.0)]).to_path(),
                _ => line.to_path(),
            });
            Region::of_path(&kurbo::stroke(nudged, &style, &kurbo::StrokeOpts::default(), style.width * 0.02), false)
        });
        Region::union_of(fill.into_iter().chain(pen))
    }

    /// The parts inside a region, or outside it. A fill gets a new edge there; the pen does not follow that edge.
    pub fn cut(&self, region: &Region, inside: bool) -> Vec<Stroke> {
        let bounds = self.bounds();
        if !region.has_edge_near(bounds) {
            return Vec::from_iter((region.contains(bounds.center()) == inside).then(|| self.clone()));
        }
        let mut parts = Vec::new();
        if self.is_filled() {
            let whole = self.interior();
            let kept = if inside { whole.intersection(region) } else { whole.minus(region) };
            if kept.area() > 0.9999 * whole.area() && whole.area() > 0.0 {
                return vec![self.clone()];
            }
            parts.push(self.with_path(kept.to_path()).with_ink(|ink| ink.pen = None));
        }
        if self.ink.pen.is_some() {
            let line = self.with_path(cut::by_region(&self.path, region, inside));
            parts.insert(
                if self.ink.pen_below_fill { 0 } else { parts.len() },
                if self.is_filled() { line.with_ink(|ink| ink.fill = None) } else { line },
            );
        }
        parts.retain(|part| !part.path.elements().is_empty());
        parts
    }

    /// A compound path as its pieces. With a fill, whatever lies inside an outline stays with it.
    pub fn pieces(&self) -> Vec<Stroke> {
        let mut parts = subpaths(&self.path);
        if parts.len() > 1 && self.is_filled() {
            let tolerance = |part: &BezPath| diagonal(part.control_box()) * 0.002;
            let rings: Vec<Polyline> = parts.iter().map(|part| flatten(part, tolerance(part)).swap_remove(0)).collect();
            let bounds: Vec<Rect> = rings.iter().map(Polyline::bounds).collect();
            let grid = Grid::of_rects(&bounds);
            for k in 0..parts.len() {
                let holds = |&j: &usize| {
                    let inside = rings[k]
                        .points
                        .iter()
                        .step_by(rings[k].points.len() / 5 + 1)
                        .map(|&p| if rings[j].encloses(p) { 1 } else { -1 });
                    bounds[j].area() > bounds[k].area()
                        && bounds[j].inflate(1e-6, 1e-6).contains_rect(bounds[k])
                        && inside.sum::<i32>() > 0
                };
                let round = grid.near(square(bounds[k].center(), 0.0)).filter(holds);
                if let Some(outermost) = round.max_by(|&a, &b| bounds[a].area().total_cmp(&bounds[b].area())) {
                    let hole = std::mem::take(&mut parts[k]);
                    parts[outermost].extend(hole);
                }
            }
            parts.retain(|part| !part.elements().is_empty());
        }
        parts.into_iter().map(|part| self.with_path(part)).collect()
    }
}

/// Strokes that are drawn together, bottom first.
#[derive(Debug, Clone)]
pub struct Figure {
    pub strokes: Vec<Stroke>,
    pub bounds: Rect,
}

impl Figure {
    pub fn new(strokes: Vec<Stroke>) -> Arc<Self> {
        Arc::new(Self { bounds: union_of(strokes.iter().map(Stroke::bounds)), strokes })
    }

    pub fn body(&self) -> Body {
        Body::merged(self.strokes.iter().map(Stroke::body))
    }

    /// How many path segments it has.
    pub fn segments(&self) -> usize {
        self.strokes.iter().map(|stroke| stroke.path.elements().len()).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn holes_stay_with_their_outline() {
        let path = BezPath::from_svg("M3 3H6V6H3Z M0 0H9V9H0Z M20 0H29V9H20Z").unwrap();
        let count =
            |ink: Ink| Stroke::new(path.clone(), ink).pieces().iter().map(|p| p.lines().len()).collect::<Vec<_>>();
        assert_eq!(count(Ink::filled([0; 3])), [2, 1]);
        assert_eq!(count(Ink::line([0; 3], 1.0)), [1, 1, 1]);
    }

    #[test]
    fn bounds_hold_a_curve_that_bulges_past_its_nodes_and_no_more() {
        for data in ["M0 0C9 -8 -5 12 4 4", "M0 0Q2 3 4 4T9 1", "M1 1L5 2M7 7C8 8 9 9 12 9Z"] {
            let path = BezPath::from_svg(data).unwrap();
            assert_eq!(
                Stroke::new(path.clone(), Ink::line([0; 3], 2.0)).bounds(),
                path.bounding_box().inflate(1.0, 1.0)
            );
        }
    }
}
