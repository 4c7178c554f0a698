//! Areas of the page, with holes.

use super::polyline::{Polyline, flatten, passes_right_of, path_of};
use super::{diagonal, foot, square, union_of};
use super::{field::Field, grid::Grid};
use i_overlay::core::{fill_rule::FillRule, overlay_rule::OverlayRule};
use i_overlay::float::{simplify::SimplifyShape, single::SingleFloatOverlay};
use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::{LineJoin, OutlineStyle};
use kurbo::{Affine, BezPath, Line, Point, Rect, Shape};
use std::sync::OnceLock;

/// Bands by which edges are indexed, at most. More make a ray meet fewer edges, and file each edge more often.
const MOST_BANDS: usize = 1024;

type Contour = Vec<[f64; 2]>;

/// An area bounded by rings that cross neither themselves nor each other.
#[derive(Debug, Clone, Default)]
pub struct Region {
    rings: Vec<Polyline>,
    bounds: Rect,
    area: f64,
    /// Whether it is just its bounds, as a page or a photo is.
    is_box: bool,
    index: OnceLock<EdgeIndex>,
}

#[derive(Debug, Clone)]
struct EdgeIndex {
    edges: Vec<Line>,
    cells: Grid,
    /// The same edges by height alone, for casting rays.
    bands: Grid,
}

impl Region {
    /// What the path would fill. Open subpaths are closed with a straight line, as SVG does.
    pub fn of_path(path: &BezPath, even_odd: bool) -> Self {
        let size = diagonal(path.control_box());
        Self::of_rings(&flatten(path, (size * 2e-3).min(0.02).max(size * 1e-6)), even_odd)
    }

    pub fn of_rings(rings: &[Polyline], even_odd: bool) -> Self {
        let contours = contours(rings);
        if contours.is_empty() {
            return Self::default();
        }
        Self::of_shapes(contours.simplify_shape(if even_odd { FillRule::EvenOdd } else { FillRule::NonZero }))
    }

    pub fn of_rect(rect: Rect) -> Self {
        Self::of_clean_rings(flatten(&rect.abs().to_path(1.0), 1.0))
    }

    /// Everything that any of the regions covers.
    pub fn union_of(regions: impl IntoIterator<Item = Region>) -> Self {
        let mut regions: Vec<Region> = regions.into_iter().collect();
        if regions.len() == 1 {
            return regions.remove(0);
        }
        Self::of_rings(&regions.into_iter().flat_map(|region| region.rings).collect::<Vec<_>>(), false)
    }

    fn of_shapes(shapes: Vec<Vec<Contour>>) -> Self {
        let ring = |contour: Contour| Polyline::ring(contour.into_iter().map(|[x, y]| Point::new(x, y)).collect());
        Self::of_clean_rings(shapes.into_iter().flatten().map(ring).collect())
    }

    fn of_clean_rings(rings: Vec<Polyline>) -> Self {
        let is_square = |edge: Line| edge.p0.x == edge.p1.x || edge.p0.y == edge.p1.y;
        let is_box = matches!(&rings[..], [ring] if ring.points.len() == 4 && ring.edges().all(is_square));
        let area = rings.iter().map(Polyline::area).sum::<f64>().abs();
        Self { bounds: union_of(rings.iter().map(Polyline::bounds)), area, rings, is_box, index: OnceLock::new() }
    }

    /// Outlines have a positive area and holes a negative one.
    pub fn rings(&self) -> &[Polyline] {
        &self.rings
    }

    pub fn bounds(&self) -> Rect {
        self.bounds
    }

    pub fn is_empty(&self) -> bool {
        self.rings.is_empty()
    }

    pub fn area(&self) -> f64 {
        self.area
    }

    pub fn perimeter(&self) -> f64 {
        self.rings.iter().map(Polyline::length).sum()
    }

    pub fn to_path(&self) -> BezPath {
        path_of(&self.rings)
    }

    pub fn transformed(&self, transform: Affine) -> Self {
        let moved = |ring: &Polyline| {
            let mut points: Vec<Point> = ring.points.iter().map(|&p| transform * p).collect();
            if transform.determinant() < 0.0 {
                points.reverse();
            }
            Polyline::ring(points)
        };
        Self::of_clean_rings(self.rings.iter().map(moved).collect())
    }

    pub fn intersection(&self, other: &Region) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::default();
        }
        self.combined(other, OverlayRule::Intersect)
    }

    pub fn minus(&self, other: &Region) -> Self {
        if self.is_empty() || other.is_empty() {
            return self.clone();
        }
        self.combined(other, OverlayRule::Difference)
    }

    fn combined(&self, other: &Region, rule: OverlayRule) -> Self {
        Self::of_shapes(contours(&self.rings).overlay(&contours(&other.rings), rule, FillRule::NonZero))
    }

    /// The region with its edge moved outwards by `distance` px, or inwards if that is negative.
    pub fn grown(&self, distance: f64) -> Self {
        let rings: Vec<Polyline> = self.rings.iter().map(|ring| ring.simplified(distance.abs() * 0.005)).collect();
        let contours = contours(&rings);
        if distance == 0.0 || contours.is_empty() {
            return self.clone();
        }
        let style = OutlineStyle::new(distance).line_join(LineJoin::Round(0.2));
        Self::of_shapes(contours.simplify_shape(FillRule::NonZero).outline(&style))
    }

    fn index(&self) -> &EdgeIndex {
        self.index.get_or_init(|| {
            let edges: Vec<Line> = self.rings.iter().flat_map(Polyline::edges).collect();
            let divisions = (edges.len() as f64).sqrt().mul_add(4.0, 16.0).min(256.0);
            let cell = self.bounds.size().max_side() / divisions;
            let pieces = |(edge, k): (&Line, usize)| {
                let (edge, parts) = (*edge, (edge.length() / (4.0 * cell.max(1e-9))).ceil().clamp(1.0, 1e6));
                let at = move |part: u32| edge.p0.lerp(edge.p1, f64::from(part) / parts);
                (0..parts as u32).map(move |part| (Rect::from_points(at(part), at(part + 1)), k))
            };
            let cells = Grid::of_things(self.bounds, cell, edges.iter().zip(0..).flat_map(pieces));
            let bands = Grid::of_things(
                Rect::new(0.0, self.bounds.y0, 0.0, self.bounds.y1),
                self.bounds.height() / edges.len().clamp(1, MOST_BANDS) as f64,
                edges.iter().map(Line::bounding_box).zip(0..),
            );
            EdgeIndex { edges, cells, bands }
        })
    }

    #[inline]
    pub fn contains(&self, point: Point) -> bool {
        self.bounds.contains(point) && (self.is_box || self.encloses(point))
    }

    fn encloses(&self, point: Point) -> bool {
        let index = self.index();
        let crossed = index.bands.near(square(point, 0.0)).filter(|&k| passes_right_of(index.edges[k], point));
        crossed.count() % 2 == 1
    }

    /// The edges that may pass through the rectangle, once each.
    pub fn edges_near(&self, rect: Rect) -> impl Iterator<Item = Line> + '_ {
        let index = self.index();
        let edges = index.cells.distinct_near(rect).into_iter().map(|k| index.edges[k]);
        edges.filter(move |edge| edge.bounding_box().overlaps(rect))
    }

    /// Whether [`Self::edges_near`] would give any.
    pub fn has_edge_near(&self, rect: Rect) -> bool {
        let Rect { x0, y0, x1, y1 } = self.bounds;
        if self.is_box && (x0 < rect.x0) & (y0 < rect.y0) & (rect.x1 < x1) & (rect.y1 < y1) {
            return false;
        }
        let index = self.index();
        index.cells.near(rect).any(|k| index.edges[k].bounding_box().overlaps(rect))
    }

    /// The distance to the edge, positive inside and negative outside, held within `limit`.
    pub fn depth(&self, point: Point, limit: f64) -> f64 {
        if self.is_box && self.bounds.contains(point) {
            let Rect { x0, y0, x1, y1 } = self.bounds;
            return (point.x - x0).min(x1 - point.x).min((point.y - y0).min(y1 - point.y)).min(limit);
        }
        let index = self.index();
        let to_edges =
            index.cells.near(square(point, limit)).map(|k| foot(index.edges[k], point).distance_squared(point));
        let distance = to_edges.fold(limit * limit, |least, next| if next < least { next } else { least }).sqrt();
        if self.contains(point) { distance } else { -distance }
    }

    /// The cells of a grid, counted from `origin`, that come within about `margin` of the region, row by row.
    ///
    /// The cost follows the region's own area, not that of its bounds.
    pub fn cells(&self, origin: Point, cell: kurbo::Size, margin: f64) -> Vec<(i64, i64)> {
        let all = self.bounds.inflate(margin, margin) - origin.to_vec2();
        let mut pending = vec![
            [all.x0 / cell.width, all.y0 / cell.height, all.x1 / cell.width + 1.0, all.y1 / cell.height + 1.0]
                .map(|v| v.floor() as i64),
        ];
        let mut cells = Vec::new();
        while let Some([left, top, right, bottom]) = pending.pop() {
            let block = Rect::new(
                left as f64 * cell.width,
                top as f64 * cell.height,
                right as f64 * cell.width,
                bottom as f64 * cell.height,
            ) + origin.to_vec2();
            let radius = diagonal(block) / 2.0;
            let depth = self.depth(block.center(), 1.001 * (radius + margin));
            let is_undecided = (-radius - margin..radius - margin).contains(&depth);
            let (across, down) = (right - left, bottom - top);
            if is_undecided && across.max(down) > 1 {
                let (x, y) = (left + across / 2, top + down / 2);
                pending.extend(if across > down {
                    [[left, top, x, bottom], [x, top, right, bottom]]
                } else {
                    [[left, top, right, y], [left, y, right, bottom]]
                });
            } else if depth >= -radius - margin {
                cells.extend((top..bottom).flat_map(|y| (left..right).map(move |x| (x, y))));
            }
        }
        cells.sort_unstable_by_key(|&(x, y)| (y, x));
        cells
    }

    /// The distance to the edge at every point inside, and zero outside.
    pub fn depths(&self, cell: f64) -> Field {
        let field = Field::flat(self.bounds, cell, 0.0);
        // Each cell takes the nearest point of the edge from its neighbours, in two sweeps (Danielsson 1980).
        let mut nearest = vec![Point::new(f64::MAX.sqrt() / 4.0, 0.0); field.values.len()];
        let nearer = |new: Point, old: Point, to: Point| {
            if new.distance_squared(to) < old.distance_squared(to) { new } else { old }
        };
        for point in self.rings.iter().flat_map(|ring| ring.subdivided(cell).points) {
            field.cells_in(square(point, cell)).for_each(|(k, centre)| nearest[k] = nearer(point, nearest[k], centre));
        }
        let (count, columns) = (nearest.len(), field.columns);
        for (k, way) in (0..count).map(|k| (k, -1)).chain((0..count).rev().map(|k| (k, 1))) {
            let (centre, steps) = (field.centre(k), [1, columns - 1, columns, columns + 1]);
            let others = steps.into_iter().filter_map(|step| k.checked_add_signed(way * step as isize));
            others.filter(|&j| j < count).for_each(|j| nearest[k] = nearer(nearest[j], nearest[k], centre));
        }
        let depth = |k: usize| if self.contains(field.centre(k)) { nearest[k].distance(field.centre(k)) } else { 0.0 };
        Field { values: (0..count).map(|k| depth(k) as f32).collect(), ..field }
    }

    /// Twice the area over the perimeter: the width of a long strip, or the radius of a disc.
    pub fn thickness(&self) -> f64 {
        2.0 * self.area() / self.perimeter().max(1e-12)
    }

    /// Whether the point is inside or no more than `margin` outside.
    pub fn reaches(&self, point: Point, margin: f64) -> bool {
        self.contains(point) || self.depth(point, margin * 1.01) > -margin
    }
}

fn contours(rings: &[Polyline]) -> Vec<Contour> {
    let areas = rings.iter().filter(|ring| ring.points.len() > 2);
    areas.map(|ring| ring.points.iter().map(|p| [p.x, p.y]).collect()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const RINGS: &str = "M0 0H10V10H0Z M3 3H7V7H3Z";

    #[test]
    fn the_fill_rule_decides_what_is_a_hole() {
        let path = BezPath::from_svg(RINGS).unwrap();
        let (holed, solid) = (Region::of_path(&path, true), Region::of_path(&path, false));
        assert_eq!((holed.area().round(), solid.area().round()), (84.0, 100.0));
        assert!((holed.depth(Point::new(5.0, 5.0), 9.0) + 2.0).abs() < 1e-6);
        assert!((solid.depth(Point::new(5.0, 4.0), 9.0) - 4.0).abs() < 1e-6);
    }

    #[test]
    fn with_no_margin_only_the_inside_is_reached() {
        let region = Region::of_rect(Rect::new(0.0, 0.0, 4.0, 4.0));
        assert!(!region.reaches(Point::new(5.0, 2.0), 0.0) && region.reaches(Point::new(5.0, 2.0), 1.5));
    }

    #[test]
    fn shrinking_widens_holes() {
        let region = Region::of_path(&BezPath::from_svg(RINGS).unwrap(), true).grown(-1.0);
        assert!((region.area() - (64.0 - 32.0 - std::f64::consts::PI)).abs() < 0.2);
    }

    #[test]
    fn rectangles_and_mirrored_regions_unite() {
        let left = Region::of_rect(Rect::new(-3.0, 0.0, 1.0, 1.0));
        let right = Region::of_path(&left.to_path(), false).transformed(Affine::FLIP_X);
        assert!((Region::union_of([left, right]).area() - 6.0).abs() < 1e-6);
    }
}
