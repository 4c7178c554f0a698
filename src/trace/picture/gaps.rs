//! Joins what a pencil or a dry pen left in pieces.

use crate::geometry::chains::{End, Matching};
use crate::geometry::rotation::{angle, unit};
use crate::geometry::{field::Field, grid::PointIndex, polyline::Polyline, spine::Spine, stats};
use kurbo::{Point, Vec2};

/// The longest gap, in widths of the line.
const LONGEST: f64 = 4.0;
/// How far, in radians, either line may turn to reach the other.
const TURN: f64 = 0.5;
/// The ink in a gap is at least this share of that in the lines. Between the dashes of a dashed line there is none.
const TRAIL: f64 = 0.45;

/// The end of a line that lies on no other.
pub struct Tip {
    end: End,
    at: Point,
    heading: Vec2,
    width: f64,
    density: f64,
}

impl Tip {
    pub fn new(end: End, line: &Polyline, width: f64, density: &Field) -> Option<Self> {
        let spine = Spine::new(line).filter(|_| !line.closed)?;
        let back = |distance: f64| {
            let distance = distance.min(spine.length());
            spine.at(if end.side == 0 { distance } else { spine.length() - distance })
        };
        let density = stats::mean((1..=4).map(|k| density.at(back(f64::from(k) * width))));
        Some(Self { end, at: back(0.0), heading: unit(back(0.0) - back(4.0 * width)), width, density })
    }

    /// How poor a match another tip is, if it is one.
    fn cost(&self, other: &Self, density: &Field) -> Option<f64> {
        let (gap, width) = (other.at - self.at, self.width.max(other.width));
        // Across a short gap, a small step aside would count as a sharp turn.
        let way = gap + (self.heading - other.heading) * width / 2.0;
        let turn = angle(self.heading, way).abs().max(angle(-other.heading, way).abs());
        let trail = || stats::mean((2..=6).map(|k| density.at(self.at + gap * f64::from(k) / 8.0)));
        let is_match = self.end.piece != other.end.piece
            && turn < TURN
            && gap.dot(way) > 0.0
            && trail() > TRAIL * self.density.min(other.density);
        is_match.then(|| turn / TURN + gap.length() / (LONGEST * width))
    }
}

/// Which of the tips of `count` lines are to be joined.
pub fn matching(count: usize, tips: &[Tip], density: &Field) -> Matching {
    let index = PointIndex::new(tips.iter().map(|tip| tip.at).collect());
    let mut pairs = Vec::new();
    for tip in tips {
        let near = index.within(tip.at, LONGEST * tip.width).map(|k| &tips[k]);
        pairs.extend(near.filter_map(|other| Some((tip.cost(other, density)?, tip.end, other.end))));
    }
    Matching::new(count, pairs)
}
