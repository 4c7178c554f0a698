//! Hidden-line removal. Each piece of a line is tested only against the fills that lie near it.

use crate::drawing::{ink::Colour, stroke::Stroke};
use crate::geometry::polyline::{Polyline, flatten, passes_right_of};
use crate::geometry::{cut, diagonal, grid::Grid, region::Region, square, stats};
use kurbo::{BezPath, Line, ParamCurve, ParamCurveExtrema, PathEl, PathSeg, Point, Rect, Vec2};
use rayon::prelude::*;
use std::sync::OnceLock;

/// An outline with more edges than this gets an index of its own, which is quicker but takes many kilobytes.
const INDEXED: usize = 600;
/// A fill more opaque than this hides what is under it.
const OPAQUE: f64 = 0.5;

enum Outline {
    /// Rings, and whether they are filled by the even-odd rule.
    Plain(Vec<Polyline>, bool),
    Indexed(Box<Region>),
}

struct Cover<'s> {
    stroke: &'s Stroke,
    /// Its place in the stack.
    level: usize,
    bounds: Rect,
    band: Band,
    /// Made once a line comes near.
    outline: OnceLock<Outline>,
    /// Its colour, if it is a dot.
    dot: Option<Colour>,
}

/// The narrowest band round a path's nodes and handles, of those that run along its length.
struct Band {
    normal: Vec2,
    sides: [f64; 2],
}

fn controls(path: &BezPath) -> impl Iterator<Item = Point> {
    let of_element = |element: PathEl| match element {
        PathEl::MoveTo(p) | PathEl::LineTo(p) => Some([p; 3]),
        PathEl::QuadTo(a, p) => Some([a, a, p]),
        PathEl::CurveTo(a, b, p) => Some([a, b, p]),
        PathEl::ClosePath => None,
    };
    path.iter().filter_map(of_element).flatten()
}

impl Band {
    fn new(path: &BezPath) -> Self {
        let start = controls(path).next().unwrap_or_default();
        let furthest = stats::cheapest(controls(path), |point| -point.distance_squared(start)).unwrap_or(start);
        let normal = (furthest - start).turn_90();
        Self { normal, sides: Self::sides(path, normal) }
    }

    fn sides(path: &BezPath, normal: Vec2) -> [f64; 2] {
        let heights = controls(path).map(|point| normal.dot(point.to_vec2()));
        heights.fold([f64::MAX, f64::MIN], |[low, high], height| [low.min(height), high.max(height)])
    }

    fn misses(&self, path: &BezPath) -> bool {
        let [low, high] = Self::sides(path, self.normal);
        high < self.sides[0] || self.sides[1] < low
    }
}

impl Cover<'_> {
    fn outline(&self) -> &Outline {
        self.outline.get_or_init(|| {
            let rings = flatten(&self.stroke.path, (diagonal(self.bounds) * 2e-3).min(0.02));
            match rings.iter().map(|ring| ring.points.len()).sum::<usize>() > INDEXED {
                true => Outline::Indexed(Box::new(self.stroke.interior())),
                false => Outline::Plain(rings, self.stroke.ink.even_odd),
            }
        })
    }

    fn contains(&self, point: Point) -> bool {
        if !self.bounds.contains(point) {
            return false;
        }
        match self.outline() {
            Outline::Indexed(region) => region.contains(point),
            Outline::Plain(rings, even_odd) => {
                let crossed = rings.iter().flat_map(Polyline::edges).filter(|&edge| passes_right_of(edge, point));
                let winding: i32 = crossed.map(|edge| if edge.p1.y > edge.p0.y { 1 } else { -1 }).sum();
                if *even_odd { winding % 2 != 0 } else { winding != 0 }
            }
        }
    }

    fn edges_near(&self, rect: Rect, mut visit: impl FnMut(Line)) {
        match self.outline() {
            Outline::Indexed(region) => region.edges_near(rect).for_each(visit),
            Outline::Plain(rings, _) => {
                let near = |edge: &Line| Rect::from_points(edge.p0, edge.p1).overlaps(rect);
                rings.iter().flat_map(Polyline::edges).filter(near).for_each(&mut visit);
            }
        }
    }
}

/// The opaque fills of a stack of strokes.
pub struct Covers<'s> {
    covers: Vec<Cover<'s>>,
    grid: Grid,
    /// A long segment is looked up in pieces of this length.
    stride: f64,
}

impl<'s> Covers<'s> {
    /// `is_dot` is asked by a stroke's place in the stack.
    pub fn new(strokes: &'s [Stroke], is_dot: impl Fn(usize) -> bool + Sync) -> Self {
        let cover = |(level, stroke): (usize, &'s Stroke)| {
            stroke
                .ink
                .fill
                .as_ref()
                .filter(|fill| fill.opacity * stroke.ink.opacity * stroke.ink.group_opacity > OPAQUE)?;
            let (bounds, band) = (stroke.path.control_box(), Band::new(&stroke.path));
            let dot = is_dot(level).then(|| stroke.ink.colour());
            Some(Cover { stroke, level, bounds, band, outline: OnceLock::new(), dot })
        };
        let covers: Vec<Cover> = strokes.par_iter().enumerate().filter_map(cover).collect();
        let rects: Vec<Rect> = covers.iter().map(|cover| cover.bounds).collect();
        Self {
            grid: Grid::of_rects(&rects),
            stride: 4.0 * stats::mean(rects.iter().map(|&rect| diagonal(rect))),
            covers,
        }
    }

    pub fn hide(&self, point: Point) -> bool {
        !self.covers.is_empty() && self.grid.near(square(point, 0.0)).any(|k| self.covers[k].contains(point))
    }

    /// What shows of a line at a level of the stack. Dots of its own colour do not hide it: together they make the tone.
    pub fn seen(&self, path: BezPath, level: usize, colour: Colour) -> BezPath {
        let hides = |cover: &&Cover| cover.level > level && cover.dot != Some(colour);
        let above = |rect: Rect| {
            self.grid.near(rect).map(|k| &self.covers[k]).filter(hides).filter(move |cover| cover.bounds.overlaps(rect))
        };
        let bounds = path.control_box();
        if diagonal(bounds) < self.stride || self.covers.is_empty() {
            // A short line's few covers are found once for all of it.
            let mut near: Vec<&Cover> = above(bounds).collect();
            near.sort_unstable_by_key(|cover| cover.level);
            near.dedup_by_key(|cover| cover.level);
            near.retain(|cover| !cover.band.misses(&path));
            let crossings = |segment: PathSeg| {
                let (rect, mut times) = (segment.bounding_box().inflate(1e-6, 1e-6), Vec::new());
                for cover in near.iter().filter(|cover| cover.bounds.overlaps(rect)) {
                    cover.edges_near(rect, |edge| cut::add_crossings(segment, edge, &mut times));
                }
                times
            };
            let shows = |point: Point| !near.iter().any(|cover| cover.contains(point));
            let is_whole =
                || shows(super::tips(&path)[0]) && path.segments().all(|segment| crossings(segment).is_empty());
            return if near.is_empty() || is_whole() { path } else { cut::keep_parts(&path, crossings, shows) };
        }
        let crossings = |segment: PathSeg| {
            let (count, mut times) =
                ((diagonal(segment.bounding_box()) / self.stride).ceil().clamp(1.0, 4096.0), Vec::new());
            for k in 0..count as u32 {
                let rect = segment
                    .subsegment(f64::from(k) / count..f64::from(k + 1) / count)
                    .bounding_box()
                    .inflate(1e-6, 1e-6);
                let near = self.grid.distinct_near(rect).into_iter().map(|k| &self.covers[k]).filter(hides);
                for cover in near.filter(|cover| cover.bounds.overlaps(rect)) {
                    cover.edges_near(rect, |edge| cut::add_crossings(segment, edge, &mut times));
                }
            }
            times
        };
        cut::keep_parts(&path, crossings, |point| !above(square(point, 0.0)).any(|cover| cover.contains(point)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::dot;
    use kurbo::Shape;

    #[test]
    fn a_long_line_shows_between_the_discs_above_it_and_through_those_below() {
        let discs: Vec<Stroke> = (0..100).map(|k| dot(Point::new(10.0 * f64::from(k) + 5.0, 0.0), 3.0)).collect();
        let line = Line::new((0.0, 0.0), (1000.0, 0.0)).to_path(1.0);
        let seen = Covers::new(&discs, |_| false).seen(line, 49, [0; 3]);
        assert!((seen.perimeter(1e-6) - (1000.0 - 50.0 * 6.0)).abs() < 1.0);
        assert_eq!(crate::geometry::polyline::subpaths(&seen).len(), 51);
    }
}
