//! Evenly spaced streamlines, after Jobard and Lefer 1997, "Creating Evenly-Spaced Streamlines of Arbitrary Density".

use super::directions::Directions;
use super::{foot, grid::Growable, polyline::Polyline, region::Region, segments::Segments, spine::Spine, square};
use crate::order::SortOn;
use kurbo::{Point, Rect, Size, Vec2};

/// Steps to a lane's width.
const STEPS: f64 = 3.0;

pub struct Lane {
    spine: Spine,
    /// The part of the flat pattern that dresses it.
    pub strip: Rect,
    /// The point of the flat pattern that lands on the start of the spine.
    origin: Point,
    /// The length over which its direction is averaged.
    ease: f64,
}

impl Lane {
    /// Where a point of the flat pattern lands.
    pub fn place(&self, flat: Point) -> Point {
        self.spine.at(flat.x - self.origin.x) + self.tangent(flat).turn_90() * (flat.y - self.origin.y)
    }

    /// Whether a point of the flat pattern lands beside the spine, rather than past an end.
    pub fn is_beside(&self, flat: Point) -> bool {
        (0.0..=self.spine.length()).contains(&(flat.x - self.origin.x))
    }

    pub fn tangent(&self, flat: Point) -> Vec2 {
        self.spine.tangent(flat.x - self.origin.x, self.ease)
    }
}

pub struct Lanes {
    pub lanes: Vec<Lane>,
    pub bounds: Rect,
    /// The lanes' lines, by their numbers.
    lines: Segments<Growable>,
    width: f64,
}

impl Lanes {
    /// Lanes about `width` apart, over the region and `margin` beyond it.
    pub fn trace(region: &Region, directions: &Directions, width: f64, margin: f64) -> Self {
        let bounds = region.bounds().inflate(margin + width, margin + width);
        let mut lanes = Self { lanes: Vec::new(), bounds, lines: Segments::empty(bounds, width), width };
        let cell = width / 2.0;
        let mut fallbacks: Vec<Point> = region
            .cells(bounds.origin(), Size::new(cell, cell), 0.0)
            .into_iter()
            .map(|(x, y)| bounds.origin() + Vec2::new(x as f64 + 0.5, y as f64 + 0.5) * cell)
            .collect();
        fallbacks.sort_on(|fallback| fallback.distance_squared(bounds.center()));
        let is_open = |p: Point| region.reaches(p, margin);
        let mut parent = 0;
        for seed in fallbacks {
            if lanes.distance(seed, 0.85 * width) >= 0.85 * width {
                let flat = Point::new(0.0, lanes.lanes.len() as f64 * width);
                lanes.add(seed, directions.as_drawn(seed), flat, directions, &is_open);
            }
            // A lane beside another takes the strip beside its strip, so that parallel lanes match up.
            while parent < lanes.lanes.len() {
                let (origin, steps) = (lanes.lanes[parent].origin, (lanes.lanes[parent].spine.length() / cell) as i32);
                for (step, side) in
                    (0..=steps).flat_map(|k| [-1.0, 1.0].map(|side| ((k + steps / 2) % (steps + 1), side)))
                {
                    let flat = origin + Vec2::new(f64::from(step) * cell, side * width);
                    let (seed, like) = (lanes.lanes[parent].place(flat), lanes.lanes[parent].tangent(flat));
                    if lanes.distance(seed, width) > 0.93 * width && is_open(seed) {
                        lanes.add(seed, like, flat, directions, &is_open);
                    }
                }
                parent += 1;
            }
        }
        lanes
    }

    /// Moves the strips into one rectangle of about `area`, so that less of the flat pattern is needed.
    /// Neighbouring lanes then match up less often, which only long lines would show.
    pub fn fold(&mut self, area: f64) {
        let length = self.lanes.iter().map(|lane| lane.strip.width()).fold(0.0, f64::max);
        let height = (area / length / self.width).ceil().max(6.0) * self.width;
        for lane in &mut self.lanes {
            let room = length - lane.strip.width() + 1e-9;
            let shift =
                Point::new(lane.strip.x0.rem_euclid(room), lane.strip.y0.rem_euclid(height)) - lane.strip.origin();
            (lane.strip, lane.origin) = (lane.strip + shift, lane.origin + shift);
        }
    }

    fn distance(&self, point: Point, limit: f64) -> f64 {
        self.lines.distance(&[], point, limit)
    }

    /// How far past the edge of a lane a point lies, which came from `flat`; `None` if it is nowhere near.
    pub fn beyond(&self, number: usize, point: Point, flat: Point) -> Option<f64> {
        let lane = &self.lanes[number];
        let along = flat.x - lane.origin.x;
        let own = (flat.y - lane.origin.y).hypot((-along).max(along - lane.spine.length()).max(0.0));
        // Inside a tight bend, or round a loop, another part of the same lane may be nearer.
        let other = self.lines.distance(&[number], point, own).min(self.distance(point, own) + 0.1 * self.width);
        (own < 1.2 * self.width).then_some((own - other) / 2.0 - 1e-9)
    }

    /// How far the ground that is nearer to a lane than to any other reaches from a point of its strip's middle line,
    /// against the normal and along it. `None` if that point is itself nearer to another.
    pub fn reach(&self, number: usize, flat: Point) -> Option<[f64; 2]> {
        let lane = &self.lanes[number];
        let (at, normal, along) = (lane.place(flat), lane.tangent(flat).turn_90(), flat.x - lane.origin.x);
        let past = (-along).max(along - lane.spine.length()).max(0.0);
        let mut reach = [lane.strip.height() / 2.0; 2];
        for (owner, step) in self.lines.numbered(square(at, lane.strip.height())) {
            let way = foot(step, at) - at;
            // Only a far part of its own line, as across a tight bend, is a lane's neighbour.
            if owner == number && way.hypot2() < (past + self.width / 2.0).powi(2) {
                continue;
            }
            let (lead, aside) = (way.hypot2() - past * past, way.dot(normal));
            if lead < 0.0 {
                return None;
            }
            let side = &mut reach[usize::from(aside > 0.0)];
            *side = side.min(lead / (2.0 * aside.abs()));
        }
        Some(reach)
    }

    /// Follows the flow both ways from a seed, until it leaves, turns sharply or meets a lane.
    fn add(&mut self, seed: Point, like: Vec2, flat: Point, directions: &Directions, is_open: &dyn Fn(Point) -> bool) {
        let (number, step) = (self.lanes.len(), self.width / STEPS);
        let mut halves = [vec![seed], vec![seed]];
        for (half, way) in [(1, 1.0), (0, -1.0)] {
            let (mut at, mut heading) = (seed, directions.at(seed, like) * way);
            loop {
                let next = directions.at(at + directions.at(at, heading) * (step / 2.0), heading);
                let (ahead, own) = (at + next * step, &halves[half]);
                let behind = own[..own.len().saturating_sub(4)]
                    .iter()
                    .chain(halves[1 - half].iter().skip(4_usize.saturating_sub(own.len())));
                let is_blocked = self.distance(ahead, self.width) < 0.55 * self.width
                    || behind.into_iter().any(|p| p.distance_squared(ahead) < (0.55 * self.width).powi(2));
                if (half == 0 || own.len() > 1) && (is_blocked || next.dot(heading) < 0.85 || !is_open(at)) {
                    break;
                }
                (at, heading) = (ahead, next);
                halves[half].push(at);
            }
        }
        let [back, on] = halves;
        let origin = flat - Vec2::new((back.len() - 1) as f64 * step, 0.0);
        let mut line = Polyline::open(back.into_iter().rev().chain(on.into_iter().skip(1)).collect());
        // A lane that comes round to its own start is a ring.
        let (gap, last) = (line.points[0] - line.end(), line.points.len() - 1);
        line.closed = last > 6
            && gap.length() < self.width
            && (line.end() - line.points[last - 1]).normalize().dot(gap.normalize()) > 0.8;
        let Some(spine) = Spine::new(&line) else { return };
        self.lines.add(number, &line, f64::INFINITY);
        let strip = Rect::from_origin_size(origin, (spine.length(), 0.0))
            .inflate(if line.closed { 0.0 } else { 0.95 * self.width }, 0.95 * self.width);
        self.lanes.push(Lane { spine, strip, origin, ease: step });
    }
}
