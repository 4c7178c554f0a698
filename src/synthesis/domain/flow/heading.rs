//! Which way an example's strokes run.

use crate::analysis::Example;
use crate::geometry::{directions::doubled, polyline::Polyline};
use kurbo::Vec2;

/// How well strokes must agree in direction, from 0 to 1, to have one. Less turns patterns by what is only noise.
const AGREEMENT: f64 = 0.2;

/// The unit direction that an example's strokes mostly take, from their start to their end; `None` if they have none.
pub fn heading(example: &Example) -> Option<Vec2> {
    let lines: Vec<Polyline> =
        example.elements.iter().flat_map(|element| &element.figure.strokes).flat_map(|stroke| stroke.lines()).collect();
    let steps = || lines.iter().flat_map(Polyline::steps);
    let sum: Vec2 = steps().map(doubled).sum();
    if sum.length() <= AGREEMENT * steps().map(Vec2::length).sum::<f64>() {
        return None;
    }
    let axis = Vec2::from_angle(sum.atan2() / 2.0);
    Some(if axis.dot(steps().sum()) < -0.1 * sum.length() { -axis } else { axis })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{dot, example, lattice, line};

    #[test]
    fn strokes_head_the_way_that_they_were_drawn_and_dots_have_no_heading() {
        let of = |way: &str| heading(&example(&lattice(4, 4, 20.0, |p| line(&format!("M{} {}l{way}", p.x, p.y)))));
        assert!((of("4 3").unwrap() - Vec2::new(0.8, 0.6)).length() < 1e-6);
        assert!((of("-4 -3").unwrap() + Vec2::new(0.8, 0.6)).length() < 1e-6);
        assert_eq!(heading(&example(&lattice(4, 4, 20.0, |p| dot(p, 2.0)))), None);
    }
}
