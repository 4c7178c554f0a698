//! Convex bodies by their support functions, between which a gap is found many times as quickly as between outlines.

use super::body::{Body, Gap};
use kurbo::{Point, Vec2};
use std::f64::consts::PI;
use std::sync::LazyLock;
use wide::{CmpGe, f32x4};

/// Directions in which the support is kept, in fours. A gap beside a flat side may be taken for narrower than it is, by
/// up to a fortieth of that side.
const FOURS: usize = 16;
/// The share of its hull that a solid must fill to be taken for it.
const FULL: f64 = 0.92;

/// The x and the y of each direction.
static DIRECTIONS: LazyLock<[[f32x4; 2]; FOURS]> = LazyLock::new(|| {
    let parts =
        |four: usize, part: fn(Vec2) -> f64| f32x4::new([0, 1, 2, 3].map(|k| part(direction(4 * four + k)) as f32));
    std::array::from_fn(|four| [parts(four, |way| way.x), parts(four, |way| way.y)])
});

fn direction(number: usize) -> Vec2 {
    Vec2::from_angle(std::f64::consts::TAU * number as f64 / (4 * FOURS) as f64)
}

/// How far a body about the origin reaches in each direction: its convex hull.
#[derive(Debug, Clone)]
pub struct Convex(Box<[f32x4; FOURS]>);

impl Convex {
    pub fn round(body: &Body) -> Self {
        let (directions, mut reaches) = (&*DIRECTIONS, [f32x4::splat(f32::MIN); FOURS]);
        let mut last = None;
        for capsule in &body.capsules {
            // Capsules mostly follow on from each other.
            for end in [capsule.line.p0, capsule.line.p1]
                .into_iter()
                .filter(|&end| last.replace((end, capsule.radius)) != Some((end, capsule.radius)))
            {
                for (reach, &[x, y]) in reaches.iter_mut().zip(directions) {
                    *reach = reach.fast_max(x * end.x as f32 + y * end.y as f32 + capsule.radius as f32);
                }
            }
        }
        Self(Box::new(reaches))
    }

    /// Whether one solid or disc of the body that it is round all but fills it.
    pub fn is_filled_by(&self, body: &Body) -> bool {
        let pen = body.capsules.iter().map(|capsule| capsule.radius).fold(f64::INFINITY, f64::min);
        let solids = body.solids().iter().map(|ring| ring.area().abs() + (ring.length() + PI * pen) * pen);
        let discs = body
            .capsules
            .iter()
            .filter(|capsule| capsule.line.p0 == capsule.line.p1)
            .map(|dot| PI * dot.radius.powi(2));
        let reaches: Vec<f64> = self.0.iter().flat_map(|four| four.to_array()).map(f64::from).collect();
        let (count, step) = (reaches.len(), direction(1));
        let side = |k: usize| {
            (reaches[(k + 1) % count] + reaches[(k + count - 1) % count] - 2.0 * step.x * reaches[k]) / step.y
        };
        let area: f64 = (0..count).map(|k| reaches[k] * side(k) / 2.0).sum();
        solids.chain(discs).any(|own| own > FULL * area)
    }

    /// The gap to `other` moved by `shift`, if it is less than `limit`. Both are first scaled by `size`.
    #[inline]
    pub fn gap(&self, other: &Self, size: f64, shift: Vec2, limit: f64) -> Option<Gap> {
        let gaps = gaps(shift, |four| (self.0[four] + other.0[(four + FOURS / 2) % FOURS]) * size as f32);
        let distance = widest(&gaps);
        if f64::from(distance) >= limit {
            return None;
        }
        let is_widest = |bits: u64, four: &f32x4| bits << 4 | four.cmp_ge(distance).move_mask() as u64;
        let number = gaps.iter().rev().fold(0, is_widest).trailing_zeros() as usize % (4 * FOURS);
        let [x, y] = &DIRECTIONS[number / 4];
        let away = Vec2::new(x.as_array_ref()[number % 4].into(), y.as_array_ref()[number % 4].into());
        Some(Gap { distance: distance.into(), away })
    }

    /// From a point to its outline; negative inside.
    pub fn distance(&self, point: Point) -> f64 {
        widest(&gaps(point.to_vec2(), |four| self.0[four])).into()
    }
}

/// How far a point lies beyond some reaches, in each direction.
#[inline(always)]
fn gaps(point: Vec2, reach: impl Fn(usize) -> f32x4) -> [f32x4; FOURS] {
    let mut gaps = [f32x4::ZERO; FOURS];
    for (four, &[x, y]) in DIRECTIONS.iter().enumerate() {
        gaps[four] = x * point.x as f32 + y * point.y as f32 - reach(four);
    }
    gaps
}

#[inline(always)]
fn widest(gaps: &[f32x4; FOURS]) -> f32 {
    let [a, b, c, d] = gaps.iter().fold(gaps[0], |widest, &four| widest.fast_max(four)).to_array();
    a.max(b).max(c.max(d))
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
            let quick = Convex::round(&a).gap(&Convex::round(&b), 1.0, shift, 9.0).unwrap();
            let exact = a.gap(&b, shift, 9.0).unwrap();
            assert!((-1e-4..0.25).contains(&(exact.distance - quick.distance)) && quick.away.dot(exact.away) > 0.9);
        }
        assert!((Convex::round(&b).distance(Point::new(6.0, 7.0)) - 4.75).abs() < 0.01);
        let is_convex = |body: &Body| Convex::round(body).is_filled_by(body);
        assert!(is_convex(&a) && is_convex(&b) && !is_convex(&solid("M-4 -4H4V4L0 0L-4 4Z")));
        assert!(!is_convex(&Body::merged([a, solid("M6 0h1v1z")])));
    }
}
