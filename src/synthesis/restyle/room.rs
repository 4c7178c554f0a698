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
const FACING: f64 = 0.65;
/// Looks across the line in each swing.
const LOOKS: f64 = 6.0;

/// Swings either side of a narrow place within which it must open again, to be a notch or a tip rather than a stem.
const NOTCH: f64 = 2.0;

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

/// What there is room for at each distance along a line.
pub struct Room {
    step: f64,
    closed: bool,
    /// How many swings fit where one would at full size.
    crowding: Vec<f64>,
    swings: Vec<f64>,
}

impl Room {
    /// From [`SMALLEST`] to 1.
    pub fn size(&self, distance: f64) -> f64 {
        self.read(&self.crowding, distance).max(1.0).recip().max(SMALLEST)
    }

    /// The share of its swing that the line keeps at that size. It dies away into a notch, where ever smaller
    /// loops would pile up.
    pub fn swing(&self, distance: f64) -> f64 {
        self.read(&self.swings, distance).clamp(0.0, 1.0)
    }

    fn read(&self, values: &[f64], distance: f64) -> f64 {
        let k = ((distance / self.step) as usize).min(values.len() - 1 - usize::from(!self.closed));
        let share = (distance / self.step - k as f64).clamp(0.0, 1.0);
        values[k] * (1.0 - share) + values[(k + 1) % values.len()] * share
    }
}

/// Each value combined with all those within `radius` places of it.
fn running(values: &[f64], radius: f64, closed: bool, combine: fn(f64, f64) -> f64) -> Vec<f64> {
    let (count, radius) = (values.len() as isize, radius as isize);
    let at = |k: isize| values[if closed { k.rem_euclid(count) } else { k.clamp(0, count - 1) } as usize];
    (0..count).map(|k| (k - radius..=k + radius).map(at).fold(at(k), combine)).collect()
}

/// The room along a line for an example of this `period` and `reach`.
pub fn measure(spine: &Spine, walls: &[&Walls], period: f64, reach: f64) -> Room {
    let closed = spine.is_closed();
    let parts = (spine.length() * LOOKS / period).ceil().max(2.0 * LOOKS);
    let (step, count) = (spine.length() / parts, parts as usize + usize::from(!closed));
    let whole = (spine.length() / (period * FEWEST_SWINGS[usize::from(!closed)])).min(1.0);
    let enough = reach / SHARE_OF_GAP;
    let look = |k: usize| {
        let (point, normal) = (spine.at(k as f64 * step), spine.tangent(k as f64 * step, 0.01 * step).turn_90());
        let gap = walls.iter().map(|walls| walls.gap(point, normal, 0.15 * reach, enough)).fold(enough, f64::min);
        (gap / enough).min(whole)
    };
    // At the very tip the two walls are too near to be told apart, and the looks beside it stand in.
    let gaps = running(&(0..count).map(look).collect::<Vec<_>>(), 1.0, closed, f64::min);
    // A morphological closing fills the notches in.
    let filled = running(&running(&gaps, NOTCH * LOOKS, closed, f64::max), NOTCH * LOOKS, closed, f64::min);
    // Blurring how many swings fit, rather than the size, lets the narrow places count for more.
    let crowding: Vec<f64> = filled.iter().map(|size| size.max(SMALLEST).recip()).collect();
    let swings: Vec<f64> = gaps.iter().zip(&filled).map(|(gap, filled)| gap / filled).collect();
    let [crowding, swings] =
        [(crowding, 0.6), (swings, 0.3)].map(|(own, blur)| blurred_numbers(&own, blur * LOOKS, closed));
    Room { step, closed, crowding, swings }
}
