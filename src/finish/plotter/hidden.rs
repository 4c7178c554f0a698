//! Hidden-line removal. Each piece of a line is tested only against the fills that lie near it.

use crate::drawing::{ink::Colour, stroke::Stroke};
use crate::geometry::polyline::{Polyline, flatten, passes_right_of};
use crate::geometry::{cut, diagonal, grid::Grid, region::Region, square, stats};
use kurbo::{BezPath, Line, ParamCurve, ParamCurveExtrema, PathSeg, Point, Rect};
use rayon::prelude::*;

/// An outline with more edges than this gets an index of its own, which is quicker but takes many kilobytes.
const INDEXED: usize = 600;
/// A fill more opaque than this hides what is under it.
const OPAQUE: f64 = 0.5;

enum Outline {
    /// Rings, and whether they are filled by the even-odd rule.
    Plain(Vec<Polyline>, bool),
    Indexed(Box<Region>),
}

struct Cover {
    /// Its stroke's place in the stack.
    level: usize,
    bounds: Rect,
    outline: Outline,
    /// Its colour, if it is a dot.
    dot: Option<Colour>,
}

impl Cover {
    fn contains(&self, point: Point) -> bool {
        match &self.outline {
            _ if !self.bounds.contains(point) => false,
            Outline::Indexed(region) => region.contains(point),
            Outline::Plain(rings, even_odd) => {
                let crossed = rings.iter().flat_map(Polyline::edges).filter(|&edge| passes_right_of(edge, point));
                let winding: i32 = crossed.map(|edge| if edge.p1.y > edge.p0.y { 1 } else { -1 }).sum();
                if *even_odd { winding % 2 != 0 } else { winding != 0 }
            }
        }
    }

    fn edges_near(&self, rect: Rect, mut visit: impl FnMut(Line)) {
        match &self.outline {
            Outline::Indexed(region) => region.edges_near(rect).for_each(visit),
            Outline::Plain(rings, _) => {
                let near = |edge: &Line| Rect::from_points(edge.p0, edge.p1).overlaps(rect);
                rings.iter().flat_map(Polyline::edges).filter(near).for_each(&mut visit);
            }
        }
    }
}

/// The opaque fills of a stack of strokes.
pub struct Covers {
    covers: Vec<Cover>,
    grid: Grid,
    /// A long segment is looked up in pieces of this length.
    stride: f64,
}

impl Covers {
    /// `is_dot` is asked by a stroke's place in the stack.
    pub fn new(strokes: &[Stroke], is_dot: impl Fn(usize) -> bool + Sync) -> Self {
        let cover = |(level, stroke): (usize, &Stroke)| {
            stroke
                .ink
                .fill
                .as_ref()
                .filter(|fill| fill.opacity * stroke.ink.opacity * stroke.ink.group_opacity > OPAQUE)?;
            let bounds = stroke.path.control_box();
            let rings = flatten(&stroke.path, (diagonal(bounds) * 2e-3).min(0.02));
            let outline = match rings.iter().map(|ring| ring.points.len()).sum::<usize>() > INDEXED {
                true => Outline::Indexed(Box::new(stroke.interior())),
                false => Outline::Plain(rings, stroke.ink.even_odd),
            };
            Some(Cover { level, bounds, outline, dot: is_dot(level).then(|| stroke.ink.colour()) })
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
        if self.covers.is_empty()
            || (diagonal(path.control_box()) < self.stride && above(path.control_box()).next().is_none())
        {
            return path;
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
