//! The room that ink takes up, for measuring gaps between outlines.

use super::rotation::unit;
use super::{crosses, foot, polyline::Polyline, shortest_link, stats, union_of};
use kurbo::{Affine, Circle, Line, Point, Rect, Vec2};

/// A segment with a thickness.
#[derive(Debug, Clone, Copy)]
pub struct Capsule {
    pub line: Line,
    pub radius: f64,
}

impl Capsule {
    pub fn bounds(&self) -> Rect {
        let (Line { p0, p1 }, radius) = (self.line, self.radius);
        let ((x0, x1), (y0, y1)) = (
            if p0.x < p1.x { (p0.x, p1.x) } else { (p1.x, p0.x) },
            if p0.y < p1.y { (p0.y, p1.y) } else { (p1.y, p0.y) },
        );
        Rect::new(x0 - radius, y0 - radius, x1 + radius, y1 + radius)
    }

    /// How far it reaches in a unit direction.
    fn support(&self, direction: Vec2) -> f64 {
        let (start, end) = (direction.dot(self.line.p0.to_vec2()), direction.dot(self.line.p1.to_vec2()));
        self.radius + if start > end { start } else { end }
    }
}

/// Thick segments, and the solid areas that some of them enclose.
#[derive(Debug, Clone, Default)]
pub struct Body {
    pub capsules: Vec<Capsule>,
    solids: Vec<Polyline>,
    pub bounds: Rect,
    /// The bounds of each [`RUN`] capsules, and of each solid.
    runs: Vec<Rect>,
    solid_bounds: Vec<Rect>,
    /// How far it reaches against each of the [`AXES`], and along it: a discrete oriented polytope.
    slabs: [[f64; AXES.len()]; 2],
}

/// Unit directions, evenly spread over a half turn.
const AXES: [Vec2; 8] = {
    let (long, even, short) = (0.923_879_532_511_286_7, std::f64::consts::FRAC_1_SQRT_2, 0.382_683_432_365_089_8);
    [
        Vec2::new(1.0, 0.0),
        Vec2::new(long, short),
        Vec2::new(even, even),
        Vec2::new(short, long),
        Vec2::new(0.0, 1.0),
        Vec2::new(-short, long),
        Vec2::new(-even, even),
        Vec2::new(-long, short),
    ]
};

/// Capsules that are passed over together when their common bounds are too far off.
const RUN: usize = 6;

/// How one body stands to another.
#[derive(Debug, Clone, Copy)]
pub struct Gap {
    /// Paper between the two outlines; zero or less where they touch or overlap.
    pub distance: f64,
    /// The unit direction in which the second body would move away from the first.
    pub away: Vec2,
}

impl Body {
    /// The body of lines drawn with a pen of this radius. If `solid`, they also cover what they enclose.
    pub fn new(lines: &[Polyline], radius: f64, solid: bool) -> Self {
        let mut body = Self::default();
        for line in lines {
            if let Some(disc) = as_disc(line).filter(|_| solid) {
                body.capsules.push(Capsule { radius: disc.radius + radius, ..disc });
                continue;
            }
            let line = Polyline { closed: line.closed || solid, ..line.clone() };
            match line.points[..] {
                [] => {}
                [point] => body.capsules.push(Capsule { line: Line::new(point, point), radius }),
                _ => body.capsules.extend(line.segments().map(|line| Capsule { line, radius })),
            }
            if solid && line.points.len() > 2 {
                body.solids.push(line);
            }
        }
        body.bounded()
    }

    fn bounded(mut self) -> Self {
        self.runs = self.capsules.chunks(RUN).map(|run| union_of(run.iter().map(Capsule::bounds))).collect();
        self.solid_bounds = self.solids.iter().map(Polyline::bounds).collect();
        self.slabs = [-1.0, 1.0].map(|side| {
            let furthest = |reaches: [f64; AXES.len()], capsule: &Capsule| {
                std::array::from_fn(|k| greater(reaches[k], capsule.support(AXES[k] * side)))
            };
            self.capsules.iter().fold([f64::MIN; AXES.len()], furthest)
        });
        Self { bounds: union_of(self.runs.iter().copied()), ..self }
    }

    fn runs(&self) -> impl Iterator<Item = (&[Capsule], &Rect)> {
        self.capsules.chunks(RUN).zip(&self.runs)
    }

    pub fn merged(bodies: impl IntoIterator<Item = Body>) -> Self {
        let mut bodies = bodies.into_iter();
        let mut all = bodies.next().unwrap_or_default();
        for mut body in bodies {
            all.capsules.append(&mut body.capsules);
            all.solids.append(&mut body.solids);
            all.runs.clear();
        }
        // A body that is alone has been measured already.
        if all.runs.is_empty() { all.bounded() } else { all }
    }

    pub fn transformed(&self, transform: Affine) -> Self {
        let scale = super::scale_of(transform);
        let moved = |capsule: &Capsule| Capsule { line: transform * capsule.line, radius: capsule.radius * scale };
        let capsules: Vec<Capsule> = self.capsules.iter().map(moved).collect();
        let ring = |solid: &Polyline| Polyline::ring(solid.points.iter().map(|&p| transform * p).collect());
        Self { capsules, solids: self.solids.iter().map(ring).collect(), ..Self::default() }.bounded()
    }

    /// Both ends of each capsule, with its radius.
    pub fn nodes(&self) -> impl Iterator<Item = (Point, f64)> + '_ {
        self.capsules.iter().flat_map(|&Capsule { line, radius }| [(line.p0, radius), (line.p1, radius)])
    }

    /// Discs along its capsules, about `step` apart, which stand for it where little detail is needed.
    pub fn discs(&self, step: f64) -> impl Iterator<Item = Circle> + '_ {
        self.capsules.iter().flat_map(move |capsule| {
            let count = (capsule.line.length() / step).ceil().clamp(1.0, 1e4);
            (0..=count as usize)
                .map(move |k| Circle::new(capsule.line.p0.lerp(capsule.line.p1, k as f64 / count), capsule.radius))
        })
    }

    /// The outlines of its solid areas.
    pub fn solids(&self) -> &[Polyline] {
        &self.solids
    }

    /// Whether a point lies in one of its solid areas.
    pub fn covers(&self, point: Point) -> bool {
        self.solids.iter().zip(&self.solid_bounds).any(|(ring, bounds)| bounds.contains(point) && ring.encloses(point))
    }

    /// From the point to the outline; zero or less on the ink.
    pub fn distance(&self, point: Point) -> f64 {
        self.distance_within(point, f64::INFINITY)
    }

    /// As [`Self::distance`], held within `limit`, which makes it quicker.
    pub fn distance_within(&self, point: Point, limit: f64) -> f64 {
        let mut distance = limit;
        for (run, &bounds) in self.runs() {
            if !apart(bounds, Rect::from_points(point, point), distance) {
                distance = run
                    .iter()
                    .map(|capsule| foot(capsule.line, point).distance(point) - capsule.radius)
                    .fold(distance, f64::min);
            }
        }
        if self.covers(point) { -distance.abs() } else { distance }
    }

    /// Whether the body, moved by `shift`, lies wholly in a region.
    pub fn is_inside(&self, shift: Vec2, region: &super::region::Region) -> bool {
        // In px: more than flattening the region's edge and rounding the output can take together.
        const MARGIN: f64 = 0.04;
        let clear_of = |edge: Line| {
            let edge = edge + -shift;
            !self.covers(edge.p0)
                && self.capsules.iter().all(|capsule| {
                    !crosses(capsule.line, edge)
                        && shortest_link(capsule.line, edge).length() >= capsule.radius + MARGIN
                })
        };
        self.capsules.iter().all(|capsule| region.contains(capsule.line.p0 + shift))
            && region.edges_near(self.bounds.inflate(MARGIN, MARGIN) + shift).all(clear_of)
    }

    /// The gap to `other` moved by `shift`, if it is less than `limit`.
    pub fn gap(&self, other: &Body, shift: Vec2, limit: f64) -> Option<Gap> {
        let theirs = other.bounds + shift;
        if apart(self.bounds, theirs, limit) {
            return None;
        }
        let (axis, clear, their_near_side) = self.separating_axis(other, shift);
        if clear > greater(limit, 0.0) {
            return None;
        }
        let mut best = Gap { distance: limit, away: axis };
        if self.runs.len() > 2 && other.runs.len() > 8 {
            best.distance = limit.min(self.gap_at_most(other, shift) + 1e-9 * limit);
        }
        for (run, &bounds) in self.runs() {
            if apart(bounds, theirs, best.distance) {
                continue;
            }
            for capsule in run {
                if their_near_side - capsule.support(axis) <= greater(best.distance, 0.0)
                    && let Some(pens) =
                        other.narrow(&mut best, Capsule { line: capsule.line + -shift, ..*capsule }, axis)
                {
                    return Some(self.crossed(other, shift, pens));
                }
            }
        }
        self.nested(other, shift, best).or((best.distance < limit).then_some(best))
    }

    /// The gap to `other` moved by `shift`, whose outline crosses its own where their radii add up to `pens`.
    pub(super) fn crossed(&self, other: &Body, shift: Vec2, pens: f64) -> Gap {
        // How deep they overlap is not known; this is a fair first step out.
        let step = 0.1 * self.bounds.size().min_side().min(other.bounds.size().min_side());
        Gap { distance: -step.max(pens), away: unit(other.bounds.center() + shift - self.bounds.center()) }
    }

    /// The same if one lies inside the other, given the gap between their outlines.
    pub(super) fn nested(&self, other: &Body, shift: Vec2, outlines: Gap) -> Option<Gap> {
        let inside = |outer: &Body, inner: &Body, shift: Vec2| {
            outer.bounds.contains_rect(inner.bounds + shift)
                && inner.capsules.first().is_some_and(|capsule| outer.covers(capsule.line.p0 + shift))
        };
        (inside(self, other, shift) || inside(other, self, -shift))
            .then(|| Gap { distance: -outlines.distance.abs(), ..self.crossed(other, shift, 0.0) })
    }

    /// The direction in which `other`, moved by `shift`, lies furthest beyond this body; by how much; and where it begins.
    fn separating_axis(&self, other: &Body, shift: Vec2) -> (Vec2, f64, f64) {
        let (mut best, mut clear) = (0, f64::NEG_INFINITY);
        for (k, axis) in AXES.iter().enumerate() {
            let along = axis.dot(shift);
            let ahead = along - other.slabs[0][k] - self.slabs[1][k];
            let behind = -along - other.slabs[1][k] - self.slabs[0][k];
            let (own, gap) = if ahead > behind { (2 * k + 1, ahead) } else { (2 * k, behind) };
            (best, clear) = if gap > clear { (own, gap) } else { (best, clear) };
        }
        let (k, side) = (best / 2, best % 2);
        (if side == 1 { AXES[k] } else { -AXES[k] }, clear, self.slabs[side][k] + clear)
    }

    /// Narrows a gap to that from a capsule to this body, which lies mostly in the direction `axis` from it. If the
    /// capsule crosses one of its own, gives the sum of their radii.
    fn narrow(&self, gap: &mut Gap, a: Capsule, axis: Vec2) -> Option<f64> {
        let (reach, far_side, along) = (a.bounds(), a.support(axis), a.line.p1 - a.line.p0);
        for (run, &bounds) in self.runs() {
            if apart(bounds, reach, gap.distance) {
                continue;
            }
            for b in run {
                let within = greater(gap.distance, 0.0);
                if -b.support(-axis) - far_side > within || apart(b.bounds(), reach, within) {
                    continue;
                }
                // Both ends of one may lie far to one side of the other, however large their bounds are.
                let (start, end) = (along.cross(b.line.p0 - a.line.p0), along.cross(b.line.p1 - a.line.p0));
                let (is_beside, clear) = (start * end > 0.0, within + a.radius + b.radius);
                if is_beside && -greater(-start * start, -end * end) > clear * clear * along.hypot2() {
                    continue;
                }
                if !is_beside && crosses(a.line, b.line) {
                    return Some(a.radius + b.radius);
                }
                let across = shortest_link(a.line, b.line);
                let distance = across.hypot2().sqrt() - a.radius - b.radius;
                if distance < gap.distance {
                    *gap = Gap { distance, away: unit(across) };
                }
            }
        }
        None
    }

    /// A quick bound on the gap to `other` moved by `shift`: the gap from the corner nearest to its centre.
    fn gap_at_most(&self, other: &Body, shift: Vec2) -> f64 {
        let corners = self.capsules.iter().map(|capsule| capsule.line.p0 - shift);
        stats::cheapest(corners, |corner| corner.distance_squared(other.bounds.center()))
            .map_or(f64::INFINITY, |corner| other.distance(corner).abs())
    }
}

/// As `f64::max`, without the care for NaN that makes that slow.
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// Whether two rectangles are more than `distance` apart along either axis.
fn apart(a: Rect, b: Rect, distance: f64) -> bool {
    let distance = greater(distance, 0.0);
    (a.x0 - b.x1 > distance) | (b.x0 - a.x1 > distance) | (a.y0 - b.y1 > distance) | (b.y0 - a.y1 > distance)
}

/// A ring that is round to within an eighth of its radius, as one capsule: far quicker to measure against.
fn as_disc(ring: &Polyline) -> Option<Capsule> {
    let centre = ring.bounds().center();
    let outer = ring.points.iter().map(|p| p.distance(centre)).fold(0.0, f64::max);
    let round = ring.points.len() > 5 && ring.distance(centre) > 0.875 * outer && ring.encloses(centre);
    round.then_some(Capsule { line: Line::new(centre, centre), radius: outer })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::polyline::flatten;

    fn body(d: &str, radius: f64, solid: bool) -> Body {
        Body::new(&flatten(&kurbo::BezPath::from_svg(d).unwrap(), 0.01), radius, solid)
    }

    #[test]
    fn gaps_are_between_outlines() {
        let line = body("M0 0H10", 0.5, false);
        let gap = line.gap(&line, Vec2::new(3.0, 4.0), 9.0).unwrap();
        assert_eq!((gap.distance, gap.away), (3.0, Vec2::new(0.0, 1.0)));
        assert!(line.gap(&line, Vec2::new(3.0, 4.0), 2.0).is_none());
        assert!(line.gap(&body("M5 -5V5", 0.5, false), Vec2::ZERO, 1.0).unwrap().distance < 0.0);
    }

    #[test]
    fn the_gap_between_blends_of_many_shapes_is_that_of_the_outermost() {
        let square = |k: u8| body(&format!("M{0} {0}H{1}V{1}H{0}Z", 0.01 * f64::from(k), 10 - k / 20), 0.0, true);
        let blend = Body::merged((0..100).rev().map(square));
        for (shift, expected) in [((13.0, 14.0), 5.0), ((-12.0, 1.0), 2.0), ((2.0, 17.0), 7.0)] {
            assert!((blend.gap(&blend, shift.into(), 30.0).unwrap().distance - expected).abs() < 1e-9);
        }
        assert!(blend.gap(&blend, Vec2::new(13.0, 14.0), 4.5).is_none());
        assert!(blend.gap(&blend, Vec2::new(8.0, 7.0), 30.0).unwrap().distance < 0.0);
    }

    #[test]
    fn a_dot_inside_a_solid_overlaps_it() {
        let (square, dot) = (body("M0 0H10V10H0Z", 0.0, true), body("M5 5L5 5", 0.5, false));
        assert!(square.gap(&dot, Vec2::ZERO, 1.0).unwrap().distance < 0.0);
        assert!(dot.gap(&square, Vec2::ZERO, 1.0).unwrap().distance < 0.0);
    }
}
