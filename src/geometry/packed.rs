//! The capsules of a small body in single precision, of which four are measured at a time and with few branches.

use super::body::{Body, Capsule, Gap};
use super::{rotation::unit, shortest_link};
use kurbo::{Rect, Vec2};
use wide::{CmpLe, CmpLt, f32x4};

/// A larger body gains more from the bounds of its parts. This many fit in a set of bits.
const MOST: usize = 64;

/// The x and y of the start, those of the end, and the radius, each for four capsules. The last are repeated to fill it.
type Four = [f32x4; 5];

#[derive(Debug, Clone)]
pub struct Packed(Vec<Four>);

fn numbers(capsule: &Capsule) -> [f32; 5] {
    [
        capsule.line.p0.x as f32,
        capsule.line.p0.y as f32,
        capsule.line.p1.x as f32,
        capsule.line.p1.y as f32,
        capsule.radius as f32,
    ]
}

#[inline(always)]
fn four(capsules: [&Capsule; 4]) -> Four {
    let [a, b, c, d] = [numbers(capsules[0]), numbers(capsules[1]), numbers(capsules[2]), numbers(capsules[3])];
    let lanes = |k: usize| f32x4::new([a[k], b[k], c[k], d[k]]);
    [lanes(0), lanes(1), lanes(2), lanes(3), lanes(4)]
}

/// Takes the lowest number out of a set.
#[inline(always)]
fn take(set: &mut u64) -> Option<usize> {
    let lowest = (*set != 0).then(|| set.trailing_zeros() as usize);
    *set &= set.wrapping_sub(1);
    lowest
}

/// The square of the distance from points to segments, each point given from its segment's start.
#[inline(always)]
fn to_segment([x, y]: [f32x4; 2], [along_x, along_y]: [f32x4; 2], per_square: f32x4) -> f32x4 {
    let share = ((x * along_x + y * along_y) * per_square).fast_max(f32x4::ZERO).fast_min(f32x4::ONE);
    let (x, y) = (x - along_x * share, y - along_y * share);
    x * x + y * y
}

/// The gaps between capsules, lane by lane; minus infinity where they cross.
#[inline(always)]
fn gaps(&[ax, ay, bx, by, own]: &Four, &[cx, cy, dx, dy, theirs]: &Four) -> f32x4 {
    let (ab, cd) = ([bx - ax, by - ay], [dx - cx, dy - cy]);
    let (ac, ad, ca, cb) = ([cx - ax, cy - ay], [dx - ax, dy - ay], [ax - cx, ay - cy], [bx - cx, by - cy]);
    let per_square = |[x, y]: [f32x4; 2]| 1.0 / (x * x + y * y + 1e-30);
    let to_ab = to_segment(ac, ab, per_square(ab)).fast_min(to_segment(ad, ab, per_square(ab)));
    let to_cd = to_segment(ca, cd, per_square(cd)).fast_min(to_segment(cb, cd, per_square(cd)));
    let cross = |a: [f32x4; 2], b: [f32x4; 2]| a[0] * b[1] - a[1] * b[0];
    let crosses = (cross(ab, ac) * cross(ab, ad)).cmp_lt(0.0) & (cross(cd, ca) * cross(cd, cb)).cmp_lt(0.0);
    crosses.blend(f32x4::splat(f32::NEG_INFINITY), to_ab.fast_min(to_cd).sqrt() - own - theirs)
}

impl Packed {
    /// `None` if the body has too many. It must lie near the origin.
    pub fn new(body: &Body) -> Option<Self> {
        let fours = body.capsules.chunks(4).map(|some| four([0, 1, 2, 3].map(|k| &some[k.min(some.len() - 1)])));
        (1..=MOST).contains(&body.capsules.len()).then(|| Self(fours.collect()))
    }

    /// How far each four reach in a unit direction.
    #[inline(always)]
    fn reaches(&self, axis: Vec2) -> impl DoubleEndedIterator<Item = f32x4> {
        let (x, y) = (axis.x as f32, axis.y as f32);
        self.0.iter().map(move |&[x0, y0, x1, y1, radius]| (x0 * x + y0 * y).fast_max(x1 * x + y1 * y) + radius)
    }

    /// The set of those that reach to within `depth` of the furthest in a direction, and into a rectangle.
    #[inline(always)]
    fn facing(&self, count: usize, axis: Vec2, depth: f64, rect: Rect) -> u64 {
        let [a, b, c, d] = self.reaches(axis).fold(f32x4::splat(f32::MIN), f32x4::fast_max).to_array();
        let least = f32x4::splat(a.max(b).max(c.max(d)) - depth as f32);
        let add = |set: u64, (reach, &[x0, y0, x1, y1, radius]): (f32x4, &Four)| {
            let meets = |a: f32x4, b: f32x4, low: f64, high: f64| {
                (a.fast_min(b) - radius).cmp_le(high as f32) & f32x4::splat(low as f32).cmp_le(a.fast_max(b) + radius)
            };
            let is_in = least.cmp_le(reach) & meets(x0, x1, rect.x0, rect.x1) & meets(y0, y1, rect.y0, rect.y1);
            set << 4 | is_in.move_mask() as u64
        };
        self.reaches(axis).rev().zip(self.0.iter().rev()).fold(0, add) & u64::MAX >> (MOST - count)
    }
}

/// As [`Body::gap`], given each body's capsules and the gap between their hulls.
pub fn gap([own, theirs]: [(&Body, &Packed); 2], shift: Vec2, hulls: Gap, limit: f64) -> Option<Gap> {
    let (within, capsules) = (limit.max(0.0), [&own.0.capsules, &theirs.0.capsules]);
    let depth = 1.001 * (within - hulls.distance);
    let facing = own.1.facing(capsules[0].len(), hulls.away, depth, theirs.0.bounds.inflate(within, within) + shift);
    let mut others =
        theirs.1.facing(capsules[1].len(), -hulls.away, depth, own.0.bounds.inflate(within, within) - shift);
    let mut nearest = (limit as f32, None);
    while let Some(first) = take(&mut others).filter(|_| nearest.0 > f32::NEG_INFINITY) {
        let mut next = || take(&mut others).unwrap_or(first);
        let some = [first, next(), next(), next()];
        let [x0, y0, x1, y1, radius] =
            four([&capsules[1][some[0]], &capsules[1][some[1]], &capsules[1][some[2]], &capsules[1][some[3]]]);
        let (x, y) = (shift.x as f32, shift.y as f32);
        let (moved, mut rest) = ([x0 + x, y0 + y, x1 + x, y1 + y, radius], facing);
        let (mut least, mut whose) = (f32x4::splat(f32::INFINITY), f32x4::ZERO);
        while let Some(k) = take(&mut rest) {
            let found = gaps(&four([&capsules[0][k]; 4]), &moved);
            (whose, least) =
                (found.cmp_lt(least).blend(f32x4::splat(f32::from(k as u8)), whose), least.fast_min(found));
        }
        for ((found, k), j) in least.to_array().into_iter().zip(whose.to_array()).zip(some) {
            nearest = std::hint::select_unpredictable(found < nearest.0, (found, Some((k as u8, j as u8))), nearest);
        }
    }
    let mut best = Gap { distance: limit, away: hulls.away };
    if let Some((k, j)) = nearest.1 {
        let (a, b) = (capsules[0][usize::from(k)], capsules[1][usize::from(j)]);
        if nearest.0 == f32::NEG_INFINITY {
            return Some(own.0.crossed(theirs.0, shift, a.radius + b.radius));
        }
        best = Gap { distance: nearest.0.into(), away: unit(shortest_link(a.line, b.line + shift)) };
    }
    own.0.nested(theirs.0, shift, best).or(nearest.1.map(|_| best))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{convex::Convex, polyline::flatten};

    #[test]
    fn gaps_are_those_between_the_bodies_whether_they_are_apart_hooked_crossed_or_nested() {
        let body =
            |data: &str, solid: bool| Body::new(&flatten(&kurbo::BezPath::from_svg(data).unwrap(), 0.03), 0.2, solid);
        let bodies =
            [body("M-6 -5Q9 0 -6 5M1 -4l3 -1", false), body("M-5 -5H5V5L0 2L-5 5Z", true), body("M0 0h1", false)];
        let mut outcomes = [0; 3];
        for k in 0..900 {
            let (a, b, shift) =
                (&bodies[k % 3], &bodies[k / 3 % 3], Vec2::from_angle(k as f64) * (0.3 + k as f64 / 70.0));
            let packed = [a, b].map(|body| Packed::new(body).unwrap());
            let hulls = Convex::round(a).gap(&Convex::round(b), 1.0, shift, 1.5);
            let quick = hulls.and_then(|hulls| gap([(a, &packed[0]), (b, &packed[1])], shift, hulls, 1.5));
            let [quick, exact] = [quick, a.gap(b, shift, 1.5)].map(|gap| gap.map_or(1.5, |gap| gap.distance.max(0.0)));
            assert!((quick - exact).abs() < 1e-4, "{k}: {quick} {exact}");
            outcomes[usize::from(exact > 0.0) + usize::from(exact == 1.5)] += 1;
        }
        assert!(outcomes.iter().all(|&count| count > 50), "{outcomes:?}");
    }
}
