//! A target's line, made ready for a band of marks: which way they face, how they are spaced and how far they may reach.
//!
//! Marks turn gradually round a corner, like a fan. They are spaced by how far apart they really are at half their
//! height, so the outside of a bend gets more of them, and they are kept out of each other's way on its inside.

use super::{corners, corners::MOST_SAMPLES, room};
use crate::geometry::{spine::Spine, stats};
use crate::geometry::{trail, trail::Trail};
use kurbo::{Point, Rect, Vec2};

/// Samples to the reach of a mark.
const FINENESS: f64 = 4.0;
/// How many reaches along the line another arm of a corner is looked for. Enough for a point of 20 degrees.
const LOOK_AHEAD: f64 = 12.0;
/// The share of the way to the middle between two arms that marks may reach.
const MIDWAY: f64 = 0.92;

/// What a track must know of the row that it carries.
#[derive(Debug, Clone, Copy)]
pub struct Load {
    /// Round a usual mark, at the origin.
    pub band: Rect,
    pub pitch: f64,
    /// A factor on how much of the row goes on a length of line.
    pub density: f64,
    /// The share of the usual gap below which marks crowd each other.
    pub tightness: f64,
    /// Whether marks are bodies, which need room, or lines, which may be shortened.
    pub is_stout: bool,
    /// If marks stay upright, the direction in which the example runs.
    pub upright: Option<f64>,
    /// From the line to the marks' origin, across it: the part that grows with their size, and the fixed part.
    pub lift: f64,
    pub offset: f64,
    pub taper: f64,
    /// Whether corners get marks, so that a line beside the target must keep them sharp.
    pub marks_corners: bool,
}

/// How marks stand at one place.
#[derive(Debug, Clone, Copy)]
pub struct Pose {
    pub angle: f64,
    pub size: f64,
    /// How far a mark may reach above the line and below it.
    pub room: [f64; 2],
}

pub struct Track {
    spine: Spine,
    step: f64,
    poses: Vec<Pose>,
    /// For each pose, how much of the straight row lies before it.
    measures: Vec<f64>,
    /// Where the line visibly breaks, in rising order.
    nodes: Vec<f64>,
    /// Where it has a corner at the scale of a mark, in rising order.
    pub corners: Vec<f64>,
    pub density: f64,
    /// How far a usual mark reaches from its origin.
    reach: f64,
}

impl Track {
    /// `None` if the line, or the line beside it, has no length.
    pub fn new(trail: &Trail, load: &Load) -> Option<Self> {
        let mut spine = Spine::new(&trail.line)?;
        let reach = load.band.y1.max(-load.band.y0).max(load.band.width() / 2.0).max(load.pitch / 2.0);
        let step_on = |length: f64| (reach / FINENESS).clamp(length / MOST_SAMPLES, length / 16.0);
        let mut line = std::borrow::Cow::Borrowed(&trail.line);
        if load.lift != 0.0 || load.offset != 0.0 {
            let length = spine.length();
            let distance = |along: f64| load.offset + load.lift * trail.size(along / length, load.taper);
            line = std::borrow::Cow::Owned(match load.marks_corners {
                true => corners::beside(&line, distance, reach)?,
                false => trail::beside(&spine, distance, step_on(length))?.resampled(step_on(length) / 2.0),
            });
            spine = Spine::new(&line)?;
        }
        let nodes = corners::sharp_nodes(&line).iter().map(|node| node.along).collect();
        let corners = corners::find(&line, &spine, reach).iter().map(|corner| corner.along).collect();
        let count = (spine.length() / step_on(spine.length())).ceil() as usize;
        let step = spine.length() / count as f64;
        let blur = ((0.75 * reach / step).round() as usize).clamp(1, count / 8);
        let farthest = if spine.is_closed() { count / 2 } else { count };
        let ahead = ((LOOK_AHEAD * reach / step) as usize).clamp(2 * blur + 2, farthest + 2);
        let samples = Samples::new(&spine, step, count, ahead, blur);
        let own = &samples.points[ahead..ahead + count + usize::from(!spine.is_closed())];
        let between_arms = room::between_arms(own, spine.is_closed(), 1.5 * reach, &[]);
        let (mut poses, mut measures) = (Vec::with_capacity(count + 1), Vec::with_capacity(count + 1));
        let mut before = 0.0;
        for k in 0..=count {
            let size = trail.size(k as f64 / count as f64, load.taper);
            let (pose, rate) = samples.pose(k + ahead, size, between_arms[k % own.len()], load);
            let rate = rate * load.density / size;
            measures.push(measures.last().map_or(0.0, |measure| measure + step * (before + rate) / 2.0));
            poses.push(pose);
            before = rate;
        }
        Some(Self { spine, step, poses, measures, nodes, corners, density: load.density, reach })
    }

    pub fn length(&self) -> f64 {
        self.spine.length()
    }

    pub fn is_closed(&self) -> bool {
        self.spine.is_closed()
    }

    /// How much of the straight row the track holds.
    pub fn measure(&self) -> f64 {
        self.measures[self.measures.len() - 1]
    }

    /// The distance along the line at which this much of the straight row has gone by.
    pub fn along(&self, measure: f64) -> f64 {
        let k = self.measures.partition_point(|&m| m <= measure).clamp(1, self.measures.len() - 1);
        self.step * ((k - 1) as f64 + (measure - self.measures[k - 1]) / (self.measures[k] - self.measures[k - 1]))
    }

    /// How much of the straight row has gone by at a distance along the line.
    pub fn measure_at(&self, along: f64) -> f64 {
        let k = ((along / self.step) as usize).min(self.measures.len() - 2);
        self.measures[k] + (self.measures[k + 1] - self.measures[k]) * (along / self.step - k as f64)
    }

    /// Places about `pitch` apart: on each corner and open end, which are flagged, and at equal steps between them.
    pub fn even_places(&self, pitch: f64) -> Vec<(f64, bool)> {
        let mut fixed = self.corners.clone();
        if !self.is_closed() || fixed.is_empty() {
            fixed.insert(0, 0.0);
        }
        fixed.push(if self.is_closed() { fixed[0] + self.length() } else { self.length() });
        let mut places = Vec::new();
        for side in fixed.windows(2).filter(|side| side[1] > side[0]) {
            let size = self.pose(side[0].midpoint(side[1])).size;
            let steps = ((side[1] - side[0]) * self.density / (pitch * size)).round().max(1.0);
            let place =
                |k: usize| (side[0] + (side[1] - side[0]) * k as f64 / steps, k == 0 && !self.corners.is_empty());
            places.extend((0..steps as usize).map(place));
        }
        places.extend((!self.is_closed()).then_some((self.length(), false)));
        places
    }

    pub fn at(&self, along: f64) -> Point {
        self.spine.at(along)
    }

    pub fn pose(&self, along: f64) -> Pose {
        let along = if self.is_closed() { along.rem_euclid(self.length()) } else { along.clamp(0.0, self.length()) };
        let k = ((along / self.step) as usize).min(self.poses.len() - 2);
        let (a, b, t) = (self.poses[k], self.poses[k + 1], along / self.step - k as f64);
        let mix = |a: f64, b: f64| a + (b - a) * t;
        // Room may be infinite, so it is mixed as its inverse.
        let room = [0, 1].map(|side| mix(a.room[side].max(1e-9).recip(), b.room[side].max(1e-9).recip()).recip());
        Pose { angle: mix(a.angle, b.angle), size: mix(a.size, b.size), room }
    }

    /// The angle through which marks turn between two places, within half a turn either way.
    pub fn turn(&self, from: f64, to: f64) -> f64 {
        within_half_turn(self.pose(to).angle - self.pose(from).angle)
    }

    /// In a corner or a tight bend, its inner side: 0 above the line, 1 below.
    pub fn tight_side(&self, along: f64) -> Option<usize> {
        let (pose, turn) = (self.pose(along), self.turn(along - self.reach, along + self.reach));
        let side = usize::from(pose.room[1] < pose.room[0]);
        (pose.room[side] < 3.0 * self.reach * pose.size)
            .then_some(side)
            .or((turn.abs() > 0.2).then_some(usize::from(turn > 0.0)))
    }

    /// The point on the page that is `x` along the line and `y` across it, as far as there is room.
    pub fn point(&self, flat: Point) -> Point {
        let pose = self.pose(flat.x);
        self.at(flat.x)
            + Vec2::from_angle(pose.angle).turn_90() * (flat.y * pose.size).clamp(-pose.room[0], pose.room[1])
    }

    /// A chain of such points, with more between them so that it follows every bend and corner.
    ///
    /// A line well to the side takes the short way across the inside of a corner.
    pub fn lay(&self, flat: &[Point]) -> Vec<Point> {
        let fits = |flat: &Point| {
            let pose = self.pose(flat.x);
            flat.y.abs() < 0.2 * self.reach || flat.y.abs() * pose.size <= pose.room[usize::from(flat.y > 0.0)]
        };
        let mut points = Vec::with_capacity(flat.len());
        for pair in flat.windows(2) {
            let (from, length) = (pair[0].x, pair[1].x - pair[0].x);
            let parts = (length.abs() / self.step).ceil().max(1.0);
            let mut shares: Vec<f64> = (0..parts as usize).map(|k| k as f64 / parts).collect();
            for lap in [0.0, self.length()] {
                let [first, last] =
                    [from, from + length].map(|x| self.nodes.partition_point(|&corner| corner - lap <= x));
                shares.extend(self.nodes[first..last.max(first)].iter().map(|corner| (corner - lap - from) / length));
            }
            shares.sort_by(f64::total_cmp);
            let between = shares.into_iter().map(|share| pair[0].lerp(pair[1], share));
            points.extend(between.filter(fits).map(|flat| self.point(flat)));
        }
        points.extend(flat.last().filter(|_| !self.is_closed()).map(|&last| self.point(last)));
        points
    }
}

fn within_half_turn(angle: f64) -> f64 {
    angle - std::f64::consts::TAU * (angle / std::f64::consts::TAU).round()
}

/// Even samples of a line, running on past both its ends.
struct Samples {
    points: Vec<Point>,
    /// The line's direction at each, with no jump of a whole turn.
    headings: Vec<f64>,
    /// The same, blurred: the direction that marks take.
    angles: Vec<f64>,
    /// How far the line has turned, either way.
    turned: Vec<f64>,
    step: f64,
    /// How many samples lie before the start. As many are searched for another arm.
    ahead: usize,
    is_closed: bool,
}

impl Samples {
    fn new(spine: &Spine, step: f64, count: usize, ahead: usize, blur: usize) -> Self {
        let points: Vec<Point> = (0..=count + 2 * ahead).map(|k| spine.at((k as f64 - ahead as f64) * step)).collect();
        let (mut headings, mut turned) = (Vec::<f64>::with_capacity(points.len()), vec![0.0]);
        for k in 0..points.len() {
            let heading = (points[(k + 1).min(points.len() - 1)] - points[k.saturating_sub(1)]).atan2();
            let before = headings.last().copied().unwrap_or(heading);
            let turn = within_half_turn(heading - before);
            headings.push(before + turn);
            turned.push(turned[k] + turn.abs());
        }
        let angles = blurred(&blurred(&headings, blur), blur);
        Self { points, headings, angles, turned, step, ahead, is_closed: spine.is_closed() }
    }

    /// How marks stand at a sample, and how much of the straight row goes by there for each px of the line.
    fn pose(&self, k: usize, size: f64, between_arms: [f64; 2], load: &Load) -> (Pose, f64) {
        let angle = self.angles[k];
        if let Some(level) = load.upright {
            // Upright marks clear each other sideways or one above the other, whichever comes first.
            let (rise, run) = (self.headings[k] - level).sin_cos();
            let rate = run.abs().max(rise.abs() * load.pitch / (1.1 * load.band.height())).min(1.0);
            return (Pose { angle, size, room: [f64::INFINITY; 2] }, rate);
        }
        let bend = (self.angles[k + 1] - self.angles[k - 1]) / (2.0 * self.step);
        let (inside, bend) = (usize::from(bend > 0.0), bend.abs());
        let reaches = [-load.band.y0, load.band.y1].map(|reach| reach.max(0.0) * size);
        // At a height h towards the inside, neighbours are `lean - bend * h` apart for each px of the line.
        let lean = (angle - self.headings[k]).cos().max(0.25);
        let (outward, tight) = (reaches[1 - inside], load.tightness);
        let in_corner = self.room(k);
        let mut room = [0, 1].map(|side| in_corner[side].min(MIDWAY * between_arms[side]));
        if !load.is_stout && bend > 0.0 {
            let uncrowded = (lean * (1.0 - tight) - tight * bend * outward / 2.0) / (bend * (1.0 - tight / 2.0));
            room[inside] = room[inside].min(uncrowded.max(0.15 * reaches[inside]));
        }
        let inward = reaches[inside].min(room[inside]);
        let rate = (lean + bend * (outward - inward) / 2.0).min((lean - bend * inward) / tight);
        (Pose { angle, size, room }, rate.max(0.5 * lean))
    }

    /// How far above and below a sample it is to the middle between this arm of a corner and another.
    fn room(&self, k: usize) -> [f64; 2] {
        let mut room = [f64::INFINITY; 2];
        if self.turned[k + self.ahead + 1] - self.turned[k - self.ahead] < 1.0 {
            return room;
        }
        let (first, last) =
            if self.is_closed { (0, usize::MAX) } else { (self.ahead, self.points.len() - 1 - self.ahead) };
        let across = Vec2::from_angle(self.angles[k]).turn_90();
        let reach = self.ahead - 2;
        for j in (k - reach).max(first)..=(k + reach).min(last) {
            let (way, arc) = (self.points[j] - self.points[k], j.abs_diff(k) as f64 * self.step);
            let turn = if j > k { self.headings[j] - self.headings[k] } else { self.headings[k] - self.headings[j] };
            if 1.2 * way.hypot2() < arc * arc && way.dot(across) * turn > 0.0 {
                let side = usize::from(way.dot(across) > 0.0);
                room[side] = room[side].min(MIDWAY * way.hypot2() / (2.0 * way.dot(across).abs()));
            }
        }
        room
    }
}

/// Each value as the mean of those within `reach` of it.
fn blurred(values: &[f64], reach: usize) -> Vec<f64> {
    let sums = stats::running_sums(values.iter().copied());
    let mean = |k: usize| {
        let (from, to) = (k.saturating_sub(reach), (k + reach + 1).min(values.len()));
        (sums[to] - sums[from]) / (to - from) as f64
    };
    (0..values.len()).map(mean).collect()
}
