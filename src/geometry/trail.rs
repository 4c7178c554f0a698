//! One line of a target, with the size that marks have along it.

use crate::geometry::{polyline::Polyline, rotation::angle, spine::Spine};
use kurbo::{Point, Vec2};

/// Marks shrink no further than this, or there would be no end of them.
pub const SMALLEST: f64 = 0.15;

#[derive(Debug, Clone)]
pub struct Trail {
    pub line: Polyline,
    /// Sizes up to 1, each at a share of the line's length, in rising order. Empty if the size is constant.
    pub sizes: Vec<(f64, f64)>,
}

impl Trail {
    pub fn plain(line: Polyline) -> Self {
        Self { line, sizes: Vec::new() }
    }

    /// A line with a width at each point. Marks have their own size where it is widest.
    pub fn with_widths(line: Polyline, widths: &[f64]) -> Self {
        let (length, widest) = (line.length(), widths.iter().copied().fold(0.0, f64::max));
        let ends = line.segments().scan(0.0, |done, segment| {
            *done += segment.p0.distance(segment.p1);
            Some(*done / length)
        });
        let sizes = std::iter::once(0.0).chain(ends).zip(widths.iter().map(|width| width / widest));
        Self { sizes: sizes.filter(|_| widest > 0.0 && length > 0.0).collect(), line }
    }

    /// The size at a share of the length. `taper` is the share of an open line, half at each end, that tapers.
    pub fn size(&self, share: f64, taper: f64) -> f64 {
        let share = if self.line.closed { share.rem_euclid(1.0) } else { share.clamp(0.0, 1.0) };
        let next = self.sizes.partition_point(|size| size.0 <= share);
        let size = match (self.sizes.get(next.wrapping_sub(1)), self.sizes.get(next)) {
            (Some(a), Some(b)) => a.1 + (b.1 - a.1) * (share - a.0) / (b.0 - a.0),
            (a, b) => a.or(b).map_or(1.0, |size| size.1),
        };
        let from_end = 2.0 * share.min(1.0 - share);
        let left = if from_end < taper && !self.line.closed { 1.0 - from_end / taper } else { 0.0 };
        (size * (1.0 - (1.0 - SMALLEST) * left * left)).max(SMALLEST)
    }

    /// The trail in the direction of travel: as drawn or, if it is closed, clockwise; or else the other way.
    ///
    /// A line that ends within `slack` of its start is closed.
    pub fn directed(mut self, reverse: bool, slack: f64) -> Self {
        let gap = self.line.points.first().map_or(0.0, |first| first.distance(self.line.end()));
        self.line.closed |= gap < slack && self.line.length() > 20.0 * slack && self.line.points.len() > 3;
        if (self.line.closed && self.line.area() < 0.0) != reverse {
            self.line.points[usize::from(self.line.closed)..].reverse();
            self.sizes = self.sizes.iter().rev().map(|&(share, size)| (1.0 - share, size)).collect();
        }
        self
    }
}

/// The line beside a spine, `distance` towards its `turn_90`: round outside corners, and cut short inside them.
pub fn beside(spine: &Spine, distance: impl Fn(f64) -> f64, step: f64) -> Option<Spine> {
    let even = spine.resampled(step);
    let step = spine.length() / even.segments().count() as f64;
    let count = even.points.len();
    let mut points = Vec::with_capacity(count);
    for (k, &point) in even.points.iter().enumerate() {
        let along = k as f64 * step;
        let distance = distance(along);
        let [before, after] = [-0.5, 0.5].map(|side| spine.tangent(along + side * step, step / 2.0));
        let turn = angle(before, after);
        let parts = if turn * distance < 0.0 { (turn.abs() / 0.2).ceil() } else { 1.0 };
        let fan = (0..parts as usize).map(|part| before.atan2() + turn * (part as f64 + 0.5) / parts);
        let reach = ((8.0 * distance.abs() / step) as usize).min(count / 2).min(400);
        let is_clear = |beside: &Point| {
            let near =
                (k + count - reach..=k + count + reach).filter(|j| even.closed || (count..2 * count).contains(j));
            near.map(|j| even.points[j % count])
                .all(|other| other.distance_squared(*beside) > 0.95 * distance * distance - 1e-12)
        };
        points.extend(fan.map(|angle| point + Vec2::from_angle(angle).turn_90() * distance).filter(is_clear));
    }
    Spine::new(&Polyline { points, closed: even.closed })
}
