//! How large the example can be drawn along a line without running into the rest of the shape.

use crate::geometry::{grid::Grid, polyline::Polyline, smooth::blurred_numbers, spine::Spine};
use kurbo::{Line, Point, Rect, Vec2};

/// The smallest that the example is drawn in a narrow place.
const SMALLEST: f64 = 0.25;
/// The share of a gap that the line on each side of it may take. A guess.
const SHARE_OF_GAP: f64 = 0.36;
/// The fewest swings round a ring, and along an open line.
const FEWEST_SWINGS: [f64; 2] = [5.0, 1.5];
/// The cosine of the widest angle at which a wall faces a line. A wider wedge is a corner, not a narrow place.
const FACING: f64 = 0.85;
/// Looks across the line in each swing.
const LOOKS: f64 = 6.0;

/// The outlines of one target.
pub struct Walls {
    segments: Vec<Line>,
    grid: Grid,
}

impl Walls {
    pub fn new<'l>(lines: impl Iterator<Item = &'l Polyline>) -> Self {
        let segments: Vec<Line> = lines.flat_map(Polyline::segments).collect();
        let rects: Vec<Rect> = segments.iter().map(|segment| Rect::from_points(segment.p0, segment.p1)).collect();
        Self { grid: Grid::of_rects(&rects), segments }
    }

    /// The distance either way along `normal` to the first wall beyond `near` that faces it, up to `far`.
    fn gap(&self, point: Point, normal: Vec2, near: f64, far: f64) -> f64 {
        let hit = |k: usize| {
            let (along, to_start) = (self.segments[k].p1 - self.segments[k].p0, self.segments[k].p0 - point);
            let facing = normal.cross(along);
            let is_hit =
                facing.abs() > FACING * along.length() && (0.0..=1.0).contains(&(to_start.cross(normal) / facing));
            is_hit.then(|| (to_start.cross(along) / facing).abs()).filter(|&distance| distance > near)
        };
        self.grid
            .near(Rect::from_points(point - normal * far, point + normal * far))
            .filter_map(hit)
            .fold(far, f64::min)
    }
}

/// The size, from [`SMALLEST`] to 1, at each distance along a line, for an example of this `period` and `reach`.
pub fn sizes(spine: &Spine, walls: &[&Walls], period: f64, reach: f64) -> impl Fn(f64) -> f64 + use<> {
    let closed = spine.is_closed();
    let parts = (spine.length() * LOOKS / period).ceil().max(2.0 * LOOKS);
    let (step, count) = (spine.length() / parts, parts as usize + usize::from(!closed));
    let whole = (spine.length() / (period * FEWEST_SWINGS[usize::from(!closed)])).min(1.0);
    let enough = reach / SHARE_OF_GAP;
    let look = |k: usize| {
        let (point, normal) = (spine.at(k as f64 * step), spine.tangent(k as f64 * step, 0.01 * step).turn_90());
        let gap = walls.iter().map(|walls| walls.gap(point, normal, 0.15 * reach, enough)).fold(enough, f64::min);
        (gap / enough).min(whole).max(SMALLEST)
    };
    // Blurring how many swings fit, rather than the size, lets the narrow places count for more.
    let crowding: Vec<f64> = (0..count).map(|k| look(k).recip()).collect();
    let crowding = blurred_numbers(&crowding, 0.6 * LOOKS, closed);
    move |distance| {
        let k = ((distance / step) as usize).min(parts as usize - 1);
        let share = (distance / step - k as f64).clamp(0.0, 1.0);
        (crowding[k] * (1.0 - share) + crowding[(k + 1) % count] * share).max(1.0).recip().max(SMALLEST)
    }
}
