//! An example that covers an area, and is no row.

use super::{ornament, reading::Row};
use crate::geometry::{grid::PointIndex, oriented_box::OrientedBox, stats};
use kurbo::Point;

/// Fewer marks than this may well be one motif.
const FEWEST: usize = 9;
/// A patch is less than this many times as long as it is broad. A longer one serves as a broad band.
const OBLONG: f64 = 2.5;
/// The elongation past which a mark's neighbours lie along a line. A half disc, at a patch's rim, has 0.5.
const LINED_UP: f64 = 0.45;
/// A patch has a mark within this share of its breadth from its middle, which a wreath has not.
const HOLLOW: f64 = 0.25;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Patch {
    /// This many separate marks, with neighbours on all sides.
    Marks(usize),
    /// Lines that repeat this many times from top to bottom, like a wall or a net.
    Courses(usize),
}

impl Patch {
    /// `None` if the example runs along a line, however curved, or is one motif.
    pub fn of(row: &Row) -> Option<Self> {
        let courses = || ornament::repeats_across(&row.strokes, OBLONG).map(Self::Courses);
        is_scattered(&row.centres).then_some(Self::Marks(row.centres.len())).or_else(courses)
    }

    /// What was seen.
    pub fn in_words(self) -> String {
        match self {
            Self::Marks(count) => format!("a patch of {count} marks"),
            Self::Courses(count) => format!("a patch that repeats {count} times from top to bottom"),
        }
    }
}

fn is_scattered(centres: &[Point]) -> bool {
    let (count, whole) = (centres.len(), OrientedBox::of_points(centres));
    let is_hollow = centres.iter().all(|centre| centre.distance(whole.centre) > HOLLOW * whole.width);
    if count < FEWEST || whole.length >= OBLONG * whole.width || is_hollow {
        return false;
    }
    let index = PointIndex::new(centres.to_vec());
    let elongation = |&centre: &Point| {
        let near: Vec<Point> = index.nearest(centre, (count / 4).max(7)).iter().map(|&k| centres[k]).collect();
        OrientedBox::of_points(&near).elongation()
    };
    stats::median(centres.iter().step_by(count.div_ceil(24)).map(elongation)) < LINED_UP
}

#[cfg(test)]
mod tests {
    use super::*;
    use kurbo::Vec2;

    #[test]
    fn a_disc_of_marks_is_scattered_and_a_ring_or_an_s_of_them_is_not() {
        let made = |place: fn(f64) -> Vec2| (0..40).map(|k| place(k.into()).to_point()).collect::<Vec<_>>();
        assert!(is_scattered(&made(|k| Vec2::from_angle(2.4 * k) * k.sqrt())));
        assert!(!is_scattered(&made(|k| Vec2::from_angle(0.157 * k) * (10.0 + k % 2.0))));
        assert!(!is_scattered(&made(|k| Vec2::new(k, 15.0 * (0.157 * k).sin()))));
    }
}
