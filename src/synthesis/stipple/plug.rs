//! Wet ink closes the speck of paper between three dots that touch. So do we, with a smaller dot.

use super::dot::Placed;
use kurbo::Point;
use rayon::prelude::*;

/// Dots touch if they are this near, as a share of their radii together. A guess, a little over 1 as they are not round.
const TOUCHING: f64 = 1.04;
/// A gap is surely closed if it lies within this share of the dots' radii. A guess.
const COVERED: f64 = 0.85;
/// The size of a plug, as a share of its neighbour's.
const PLUG: f64 = 0.65;

/// The dots that close specks. `near` lists the neighbours of a dot.
pub fn plugs<'d, I>(dots: &[Placed<'d>], near: impl Fn(usize) -> I + Sync) -> Vec<Placed<'d>>
where
    I: Iterator<Item = usize>,
{
    let radii: Vec<f64> = dots.iter().map(Placed::radius).collect();
    let within = |k: usize, point: Point, reach: f64| dots[k].at.distance_squared(point) < reach * reach;
    let touch = |a: usize, b: usize| within(a, dots[b].at, TOUCHING * (radii[a] + radii[b]));
    let round = |a: usize| {
        let later: Vec<usize> = near(a).filter(|&b| b > a && touch(a, b)).collect();
        let mut plugs: Vec<Placed> = Vec::new();
        for (position, &b) in later.iter().enumerate() {
            for &c in later[position + 1..].iter().filter(|&&c| touch(b, c)) {
                let Some(gap) = gap([a, b, c].map(|k| (dots[k].at, radii[k]))) else { continue };
                let is_open = near(a).chain([a]).all(|k| !within(k, gap, COVERED * radii[k]));
                if is_open && dots[a].dot.is_compact() {
                    plugs.push(Placed { at: gap, size: PLUG * dots[a].size, ..dots[a] });
                }
            }
        }
        plugs
    };
    (0..dots.len()).into_par_iter().with_min_len(1024).flat_map_iter(round).collect()
}

/// The radical centre of three discs, which is the last point that they cover, if it lies between them.
fn gap([(a, first), (b, second), (c, third)]: [(Point, f64); 3]) -> Option<Point> {
    let (u, v) = (b - a, c - a);
    let (p, q) = (u.hypot2() + first * first - second * second, v.hypot2() + first * first - third * third);
    let centre = (u.turn_90() * q - v.turn_90() * p) / (2.0 * u.cross(v));
    let (s, t) = (centre.cross(v) / u.cross(v), u.cross(centre) / u.cross(v));
    (s > 0.0 && t > 0.0 && s + t < 1.0).then_some(a + centre)
}

#[cfg(test)]
mod tests {
    use super::super::dot::Dot;
    use super::*;
    use crate::drawing::stroke::Figure;

    #[test]
    fn only_dots_that_close_a_speck_in_get_a_plug() {
        let dot = Dot::new(&Figure::new(vec![crate::testing::dot(Point::ZERO, 1.0)])).unwrap();
        let plugs_at = |side: f64| {
            let corners = [(0.0, 0.0), (side, 0.0), (0.5 * side, 0.866 * side)];
            let dots = corners.map(|at| Placed { dot: &dot, at: at.into(), size: 1.0 });
            plugs(&dots, |_| 0..3).iter().map(|plug| plug.at).collect::<Vec<_>>()
        };
        assert_eq!((plugs_at(1.2).len(), plugs_at(2.4).len()), (0, 0));
        assert!(plugs_at(1.9)[0].distance(Point::new(0.95, 0.548)) < 0.01);
    }
}
