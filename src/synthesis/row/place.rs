//! Marks set on their track.

use super::{form::Form, reading::Row, run::Stand, settings::Shape, track::Track};
use crate::drawing::mark::Mark;
use crate::drawing::stroke::Stroke;
use crate::geometry::{body::Body, cut};
use kurbo::{Affine, Point, Vec2};

/// A mark that would have to shrink to less than this is left out.
const LEAST_LEFT: f64 = 0.25;
/// Marks this many times as long along the path as across it are dashes. A guess.
const DASH: f64 = 4.0;
/// In a tight place, the shares of its reach that a mark tries until it touches no other.
const GIVING_WAY: [f64; 5] = [1.0, 0.75, 0.5, 0.25, 0.0];
/// How many earlier marks in tight places it is tried against.
const REMEMBERED: usize = 24;

/// Turns marks to face along a track, one after another.
pub struct Follower<'t> {
    track: &'t Track,
    shape: Shape,
    /// Whether marks hang on a long line, which they must not leave.
    on_thread: bool,
    /// Paper to keep between marks in tight places; `None` if the artist lets them touch.
    clearance: Option<f64>,
    /// The marks so far that lie in tight places.
    crowded: Vec<Body>,
}

impl<'t> Follower<'t> {
    pub fn new(track: &'t Track, row: &Row, shape: Shape, clearance: Option<f64>) -> Self {
        Self { track, shape, on_thread: !row.threads.is_empty(), clearance, crowded: Vec::new() }
    }

    /// `None` if a corner has no room for the mark.
    pub fn mark(&mut self, stand: &Stand) -> Option<Mark> {
        let (pose, form) = (self.track.pose(stand.along), stand.form);
        let place = place(stand, self.track) * Affine::rotate(pose.angle);
        if stand.is_on_corner {
            self.crowded.push(form.body.transformed(place));
            return Some(Mark::new(form.figure.clone(), place));
        }
        let room = pose.room.map(|room| room / pose.size);
        if let Some(turn) = self.bending(stand) {
            return Some(bent(stand, self.track, self.retreat(form, room)?, turn));
        }
        let retreat = match self.clearance.and_then(|paper| Some((paper, self.track.tight_side(stand.along)?))) {
            Some((paper, side)) => self.clear_retreat(form, place, room, side, paper * pose.size)?,
            None => self.retreat(form, room)?,
        };
        if form.is_stout || retreat == Affine::IDENTITY {
            return Some(Mark::new(form.figure.clone(), place * retreat));
        }
        // A line gets shorter but no thinner.
        let shortened = form.figure.strokes.iter().map(|stroke| stroke.with_path(retreat * &stroke.path));
        Some(Mark::drawn(shortened.collect()).transformed(place))
    }

    /// How far the track turns under a mark that bends with it.
    fn bending(&self, stand: &Stand) -> Option<f64> {
        let bounds = stand.form.figure.bounds;
        let bends = self.shape == Shape::Bent || (self.shape == Shape::Auto && bounds.width() > DASH * bounds.height());
        let turn = |x: f64| self.track.turn(stand.along, stand.along + x).abs();
        bends.then(|| turn(bounds.x0) + turn(bounds.x1)).filter(|&turn| turn > 0.005)
    }

    fn retreat(&self, form: &Form, room: [f64; 2]) -> Option<Affine> {
        let is_leaf = self.on_thread && (form.is_stout || form.figure.strokes.iter().any(Stroke::is_filled));
        if is_leaf { shrink(form, room) } else { retreat(form, room) }
    }

    /// The least retreat from one side that keeps a form clear of the marks before it.
    fn clear_retreat(&mut self, form: &Form, place: Affine, room: [f64; 2], side: usize, paper: f64) -> Option<Affine> {
        let reach = [-form.figure.bounds.y0, form.figure.bounds.y1][side].min(room[side]);
        let count = self.crowded.len();
        // The first marks count too, since a closed track comes back to them.
        let others = || (0..count.min(REMEMBERED / 2)).chain(count.saturating_sub(REMEMBERED)..count);
        let (retreat, body) = GIVING_WAY.into_iter().find_map(|share| {
            let mut room = room;
            room[side] = reach - (1.0 - share) * 0.6 * form.figure.bounds.height();
            let retreat = self.retreat(form, room)?;
            let body = form.body.transformed(place * retreat);
            others().all(|k| self.crowded[k].gap(&body, Vec2::ZERO, paper).is_none()).then_some((retreat, body))
        })?;
        self.crowded.push(body);
        Some(retreat)
    }
}

/// A mark that stands as `own` says, whichever way the track runs.
pub fn upright(stand: &Stand, track: &Track, own: Affine) -> Mark {
    Mark::new(stand.form.figure.clone(), place(stand, track) * own)
}

fn place(stand: &Stand, track: &Track) -> Affine {
    Affine::translate(track.at(stand.along).to_vec2()) * Affine::scale(track.pose(stand.along).size)
}

fn bent(stand: &Stand, track: &Track, retreat: Affine, turn: f64) -> Mark {
    let (pose, figure) = (track.pose(stand.along), &stand.form.figure);
    let rigid = place(stand, track) * Affine::rotate(pose.angle);
    let onto = |point: Point| track.point(Point::new(stand.along + point.x * pose.size, point.y));
    let step = figure.bounds.size().max_side() / (1.5 + 8.0 * turn).min(16.0);
    let bend = |stroke: &Stroke| stroke.transformed(rigid).with_path(cut::bent(&(retreat * &stroke.path), step, onto));
    Mark::drawn(figure.strokes.iter().map(bend).collect())
}

/// A form made smaller about its foot, until it is within the room above and below the line.
fn shrink(form: &Form, room: [f64; 2]) -> Option<Affine> {
    let bounds = form.figure.bounds;
    let foot = 0.0_f64.clamp(bounds.y0, bounds.y1);
    let share = |room: f64, reach: f64| {
        if reach > room.max(foot.abs()) { (room - foot.abs()) / (reach - foot.abs()) } else { 1.0 }
    };
    let left = share(room[0], -bounds.y0).min(share(room[1], bounds.y1));
    (left >= 2.0 * LEAST_LEFT).then(|| Affine::scale_about(left, (0.0, foot)))
}

/// How a form gives way where it would reach past the room above or below the line.
///
/// A line shortens towards its other end, so it keeps its slant. A body mostly steps aside.
fn retreat(form: &Form, room: [f64; 2]) -> Option<Affine> {
    let (bounds, height) = (form.figure.bounds, form.figure.bounds.height());
    let over = [-bounds.y0 - room[0], bounds.y1 - room[1]].map(|over| over.max(0.0));
    if over[0] + over[1] < 1e-6 * height {
        return Some(Affine::IDENTITY);
    }
    let aside = if form.is_stout { (0.7 * (over[0] - over[1])).clamp(-0.4 * height, 0.4 * height) } else { 0.0 };
    let left = 1.0 - (over[0] + over[1] - aside.abs()) / height;
    let mut fixed = form.tips[0].lerp(form.tips[1], over[0] / (over[0] + over[1]));
    if form.is_stout {
        fixed.x = bounds.center().x;
    }
    (left >= LEAST_LEFT).then(|| Affine::translate((0.0, aside)) * Affine::scale_about(left, fixed))
}
