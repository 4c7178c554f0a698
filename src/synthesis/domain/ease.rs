//! A turn and a change of spacing that set in by degrees round the example, so that lines can still run on from it.

use crate::analysis::frame::Frame;
use crate::drawing::{mark::Mark, stroke::Stroke};
use crate::geometry::{cut, nearest_in, polyline::Polyline, region::Region, smooth::fade};
use kurbo::{Affine, Point, Rect, Vec2};

/// The largest turn, in radians, and change of spacing, as a logarithm, that are eased in. More would show as a
/// whirl round the example, and from about 0.55 the spacing would fold.
const MOST_TURN: f64 = 0.5;
const MOST_SPREAD: f64 = 0.3;

pub struct Ease {
    /// What stays as it is.
    still: Rect,
    turn: f64,
    spread: f64,
}

impl Ease {
    /// `None` if the change is too large.
    pub fn new(frame: &Frame, turn: f64, spread: f64) -> Option<Self> {
        let turn = Vec2::from_angle(turn).angle();
        let margin = 0.1 * frame.bounds.size().max_side();
        let still = frame.bounds.inflate(margin, margin);
        (turn.abs() <= MOST_TURN && spread.ln().abs() <= MOST_SPREAD).then_some(Self { still, turn, spread })
    }

    fn side(&self) -> f64 {
        self.still.size().max_side()
    }

    /// How far the change has set in at a point, from 0 to 1.
    fn share(&self, point: Point) -> f64 {
        1.0 - fade(nearest_in(self.still, point).distance(point) / self.side())
    }

    fn change(&self, share: f64) -> Affine {
        let centre = self.still.center();
        Affine::rotate_about(share * self.turn, centre) * Affine::scale_about(self.spread.powf(share), centre)
    }

    fn apply(&self, point: Point) -> Point {
        self.change(self.share(point)) * point
    }

    /// A region that holds all that is taken onto this one.
    pub fn undone(&self, region: &Region) -> Region {
        let undo = |&point: &Point| (0..12).fold(point, |guess, _| self.change(-self.share(guess)) * point);
        let ring =
            |ring: &Polyline| Polyline::ring(ring.subdivided(self.side() / 8.0).points.iter().map(undo).collect());
        Region::of_rings(&region.rings().iter().map(ring).collect::<Vec<_>>(), false).grown(0.1 * self.side())
    }

    /// A line is bent and a motif is moved. Pens and motifs grow by `scale`, motifs as far as the change has set in.
    pub fn bent(&self, mark: &Mark, scale: f64) -> Mark {
        if mark.runs_on {
            let bent = |line: Stroke| {
                let path = cut::bent(&line.path, self.side() / 8.0, |point| self.apply(point));
                line.transformed(Affine::scale(scale)).with_path(path)
            };
            return Mark { runs_on: true, ..Mark::drawn(mark.strokes().map(bent).collect()) };
        }
        let (centre, share) = (mark.centre(), self.share(mark.centre()));
        let change = Affine::rotate_about(share * self.turn, centre) * Affine::scale_about(scale.powf(share), centre);
        mark.clone().transformed(Affine::translate(self.apply(centre) - centre) * change)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_example_stays_put_and_far_off_the_change_is_whole() {
        let frame = Frame::new(Region::of_rect(Rect::new(-10.0, -10.0, 10.0, 10.0)), true);
        let ease = Ease::new(&frame, 0.2, 1.2).unwrap();
        assert_eq!(ease.apply(Point::new(10.0, 4.0)), Point::new(10.0, 4.0));
        assert!(ease.apply(Point::new(50.0, 0.0)).distance((Vec2::from_angle(0.2) * 60.0).to_point()) < 1e-9);
        let source = ease.undone(&Region::of_rect(Rect::new(58.0, 11.0, 60.0, 13.0)));
        assert!(source.contains(Point::new(50.0, 0.0)) && Ease::new(&frame, 1.5, 1.0).is_none());
    }
}
