//! One mark set on its track.

use super::{form::Form, run::Stand, track::Track};
use crate::example::stroke::Stroke;
use crate::geometry::cut;
use crate::synthesis::mark::Mark;
use kurbo::{Affine, Point};

/// A mark that would have to shrink to less than this is left out.
const LEAST_LEFT: f64 = 0.15;

/// The mark turned to face along the track, and bent with it if asked. `None` if a corner has no room for it.
pub fn following(stand: &Stand, track: &Track, bend: bool) -> Option<Mark> {
    let (pose, form) = (track.pose(stand.along), stand.form);
    let retreat = retreat(form, pose.room.map(|room| room / pose.size))?;
    let kept_pen = |stroke: &Stroke| stroke.with_path(retreat * &stroke.path);
    if bend {
        let onto = |point: Point| track.point(Point::new(stand.along + point.x * pose.size, point.y));
        let near = place(stand, track, pose.angle);
        let step = form.figure.bounds.size().max_side() / 3.0;
        let bent = |stroke: Stroke| stroke.transformed(near).with_path(cut::bent(&stroke.path, step, onto));
        return Some(Mark::drawn(form.figure.strokes.iter().map(kept_pen).map(bent).collect()));
    }
    let place = place(stand, track, pose.angle);
    Some(match form.is_stout || retreat == Affine::IDENTITY {
        true => Mark::new(form.figure.clone(), place * retreat),
        false => Mark::drawn(form.figure.strokes.iter().map(kept_pen).collect()).transformed(place),
    })
}

/// The mark at a fixed angle.
pub fn upright(stand: &Stand, track: &Track, angle: f64) -> Mark {
    Mark::new(stand.form.figure.clone(), place(stand, track, angle))
}

fn place(stand: &Stand, track: &Track, angle: f64) -> Affine {
    let size = track.pose(stand.along).size;
    Affine::translate(track.at(stand.along).to_vec2()) * Affine::rotate(angle) * Affine::scale(size)
}

/// How a form gives way where it would reach past the room above or below the line.
///
/// A line shortens towards its other end, so it keeps its slant. A body mostly steps aside.
fn retreat(form: &Form, room: [f64; 2]) -> Option<Affine> {
    let bounds = form.figure.bounds;
    let over = [-bounds.y0 - room[0], bounds.y1 - room[1]].map(|over| over.max(0.0));
    if over == [0.0; 2] {
        return Some(Affine::IDENTITY);
    }
    let aside = if form.is_stout {
        (0.7 * (over[0] - over[1])).clamp(-0.4 * bounds.height(), 0.4 * bounds.height())
    } else {
        0.0
    };
    let left = 1.0 - (over[0] + over[1] - aside.abs()) / bounds.height();
    let mut fixed = form.tips[0].lerp(form.tips[1], over[0] / (over[0] + over[1]));
    if form.is_stout {
        fixed.x = bounds.center().x;
    }
    (left >= LEAST_LEFT).then(|| Affine::translate((0.0, aside)) * Affine::scale_about(left, fixed))
}
