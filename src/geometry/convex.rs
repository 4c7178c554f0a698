//! Convex bodies by their support functions, between which a gap is found many times as quickly as between outlines.

use super::body::{Body, Gap};
use super::{hull::hull, stats};
use kurbo::Vec2;
use std::sync::LazyLock;
use wide::{CmpGt, f32x4};

/// Directions in which the support is kept, in fours. A gap beside a flat side may be taken for narrower than it is, by
/// up to a fortieth of that side.
const FOURS: usize = 16;
/// The share of its hull that a solid must fill to be taken for it.
const FULL: f64 = 0.93;

/// The x and the y of each direction.
static DIRECTIONS: LazyLock<[[f32x4; 2]; FOURS]> = LazyLock::new(|| {
    let parts =
        |four: usize, part: fn(Vec2) -> f64| f32x4::new([0, 1, 2, 3].map(|k| part(direction(4 * four + k)) as f32));
    std::array::from_fn(|four| [parts(four, |way| way.x), parts(four, |way| way.y)])
});

fn direction(number: usize) -> Vec2 {
    Vec2::from_angle(std::f64::consts::TAU * number as f64 / (4 * FOURS) as f64)
}

/// How far a body about the origin reaches in each direction.
#[derive(Debug, Clone)]
pub struct Convex(Box<[f32x4; FOURS]>);

impl Convex {
    /// `None` unless the body is one solid that is all but convex, or one disc.
    pub fn new(body: &Body) -> Option<Self> {
        let is_convex = match (body.solids(), &body.bones[..]) {
            ([solid], bones) => {
                let corners = bones.iter().flat_map(|bone| [bone.line.p0, bone.line.p1]).collect();
                solid.area().abs() > FULL * hull(corners).area()
            }
            (_, [bone]) => bone.line.p0 == bone.line.p1,
            _ => false,
        };
        is_convex.then(|| Self::round(body))
    }

    /// The convex hull of any body.
    pub fn round(body: &Body) -> Self {
        let ends = || body.bones.iter().flat_map(|bone| [bone.line.p0, bone.line.p1].map(|end| (end, bone.radius)));
        Self(Box::new(DIRECTIONS.map(|[x, y]| {
            let reaches = ends().map(|(end, radius)| x * end.x as f32 + y * end.y as f32 + radius as f32);
            reaches.fold(f32x4::splat(f32::MIN), f32x4::fast_max)
        })))
    }

    /// The gap to `other` moved by `shift`, if it is less than `limit`. Both are first scaled by `size`.
    pub fn gap(&self, other: &Self, size: f64, shift: Vec2, limit: f64) -> Option<Gap> {
        let (directions, mut widest, mut fours) = (&*DIRECTIONS, f32x4::splat(f32::MIN), f32x4::ZERO);
        for (four, &[x, y]) in directions.iter().enumerate() {
            let both = self.0[four] + other.0[(four + FOURS / 2) % FOURS];
            let gaps = x * shift.x as f32 + y * shift.y as f32 - both * size as f32;
            fours = gaps.cmp_gt(widest).blend(f32x4::splat(four as f32), fours);
            widest = widest.fast_max(gaps);
        }
        let (widest, fours) = (widest.to_array(), fours.to_array());
        if widest.iter().any(|&gap| f64::from(gap) >= limit) {
            return None;
        }
        let lane = stats::cheapest(0..4, |&lane| -f64::from(widest[lane]))?;
        let [x, y] = directions[fours[lane] as usize].map(|part| f64::from(part.to_array()[lane]));
        Some(Gap { distance: widest[lane].into(), away: Vec2::new(x, y) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::polyline::flatten;

    fn solid(data: &str) -> Body {
        Body::new(&flatten(&kurbo::BezPath::from_svg(data).unwrap(), 0.01), 0.25, true)
    }

    #[test]
    fn gaps_agree_with_those_between_outlines_and_a_hollow_is_no_convex_body() {
        let (a, b) = (solid("M-4 -2L3 -3L5 1L0 4L-3 3Z"), solid("M-3 -3H3V3H-3Z"));
        for shift in (0..20).map(|k| Vec2::from_angle(f64::from(k)) * 11.0) {
            let quick = Convex::new(&a).unwrap().gap(&Convex::new(&b).unwrap(), 1.0, shift, 9.0).unwrap();
            let exact = a.gap(&b, shift, 9.0).unwrap();
            assert!((-1e-4..0.25).contains(&(exact.distance - quick.distance)) && quick.away.dot(exact.away) > 0.9);
        }
        assert!(Convex::new(&solid("M-4 -4H4V4L0 0L-4 4Z")).is_none());
    }
}
