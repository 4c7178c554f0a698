//! A long line of the pattern, which runs on along the whole target.

use super::{reading::Thread, run::Stand, track::Track};
use crate::drawing::mark::Mark;
use crate::geometry::{fit, polyline::Polyline, smooth::fade, stats};
use kurbo::Point;

/// A turn sharper than this, in radians, stays a corner of the thread.
const CORNER: f64 = 0.6;
/// The slope by which a rail may leave the course that its piece has. Less lets it drift from the marks.
const GENTLE: f64 = 0.08;

/// The thread through the marks that stand on a track, from end to end or right round.
pub fn draw(thread: &Thread, stands: &[Stand], track: &Track) -> Option<Mark> {
    let (first, last) = (stands.first()?, stands.last()?);
    let start = match track.is_closed() {
        true => Point::new(last.along - track.length(), thread.height(last.bead)),
        false => Point::new(0.0, thread.height(first.bead)),
    };
    let heights = || (0..thread.pieces.len()).map(|bead| thread.height(bead));
    let [lowest, highest] = [0.0, 1.0].map(|share| stats::quantile(heights(), share));
    let mut flat = vec![start];
    for stand in stands {
        let (from, piece) = (flat[flat.len() - 1], &thread.pieces[stand.bead]);
        // A step between two pieces is made up gently, over the following pieces too if need be.
        let step = from.y - piece[0].y;
        let is_last = std::ptr::eq(stand, last);
        let most = if thread.is_rail && !is_last { GENTLE * (stand.along - from.x).abs() } else { f64::INFINITY };
        // It never strays further than the example's does.
        let end = piece[piece.len() - 1].y + step;
        let made_up = step.clamp(-most, most).clamp((end - highest).min(step), (end - lowest).max(step));
        flat.extend(piece[1..].iter().map(|point| {
            Point::new(
                from.x + point.x * (stand.along - from.x),
                point.y + step - made_up * (1.0 - fade(point.x.max(0.0))),
            )
        }));
    }
    if !track.is_closed() {
        flat.push(Point::new(track.length(), thread.height(last.bead)));
    }
    let line =
        Some(Polyline { points: track.lay(&flat), closed: track.is_closed() }).filter(|line| line.points.len() > 1)?;
    let tolerance = (0.15 * thread.stroke.width()).max(1e-3 * track.length() / stands.len() as f64);
    Some(Mark::line(thread.stroke.with_path(fit::beziers(&line, tolerance, CORNER))))
}
