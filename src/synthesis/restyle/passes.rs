//! A scribble that goes to and fro over the same stretch, cut where it turns back.

use crate::geometry::{oriented_box::OrientedBox, polyline::Polyline};

/// A line that comes back by this share of its whole extent has turned. Less is a loop or a slanted tooth.
const RETURN: f64 = 0.6;
/// A line that is wider than this share of its extent is a shape, such as a hook, and does not go over itself.
const WIDEST: f64 = 0.4;
/// More passes than this would add only time to what is already solid.
const MOST_PASSES: usize = 6;

/// The line's passes, all running the way that the first does. Most lines are one pass.
pub fn passes(line: &Polyline) -> Vec<Polyline> {
    let around = OrientedBox::of_lines(std::slice::from_ref(line));
    if line.closed || around.width > WIDEST * around.length {
        return vec![line.clone()];
    }
    let along = |k: usize| around.axis().dot(line.points[k] - around.centre);
    // The turning points: the furthest that the line got before it came back, with hysteresis.
    let (mut turns, mut furthest, mut way) = (vec![0], 0, -along(0).signum());
    for k in 0..line.points.len() {
        if way * along(k) > way * along(furthest) {
            furthest = k;
        } else if way * (along(furthest) - along(k)) > RETURN * around.length {
            turns.push(furthest);
            (furthest, way) = (k, -way);
        }
    }
    turns.push(line.points.len() - 1);
    let pass = |(number, ends): (usize, &[usize])| {
        let points = line.points[ends[0]..=ends[1]].iter().copied();
        Polyline::open(if number % 2 == 0 { points.collect() } else { points.rev().collect() })
    };
    turns.windows(2).enumerate().take(MOST_PASSES).map(pass).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_cut_where_it_turns_back_and_not_in_a_loop() {
        let through =
            |xs: &[f64]| Polyline::open(xs.iter().enumerate().map(|(k, &x)| (x, (k % 2) as f64).into()).collect());
        let ends =
            |xs: &[f64]| passes(&through(xs)).iter().map(|pass| (pass.points[0].x, pass.end().x)).collect::<Vec<_>>();
        assert_eq!(ends(&[0.0, 50.0, 20.0, 100.0]), [(0.0, 100.0)]);
        assert_eq!(ends(&[10.0, 50.0, 100.0, 60.0, 0.0]), [(10.0, 100.0), (0.0, 100.0)]);
    }
}
