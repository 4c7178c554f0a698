//! Which way a flow runs at each point.

use super::{field::Field, polyline::Polyline, region::Region, rotation, spine::Spine, stats};
use kurbo::{Point, Rect, Vec2};

/// Cells along the longer side of the field, and points taken from the guides.
const CELLS: f64 = 56.0;
const SAMPLES: f64 = 160.0;

/// A smooth field of undirected lines.
#[derive(Clone)]
pub struct Directions {
    /// The cosine and sine of twice the angle, so that opposite guides agree.
    doubled: [Field; 2],
    /// The way that the nearest guide was drawn, for each cell or for all.
    tangents: Vec<Vec2>,
}

/// A vector of the same length at twice the angle, which is the same for opposite directions.
pub fn doubled(direction: Vec2) -> Vec2 {
    Vec2::new(direction.x * direction.x - direction.y * direction.y, 2.0 * direction.x * direction.y)
        / direction.length().max(1e-12)
}

/// The mean direction of some lines, at twice their angle. Its length is how well they agree, from 0 to 1.
pub fn slant(lines: &[Polyline]) -> Vec2 {
    let steps = lines.iter().flat_map(Polyline::steps);
    let (sum, length) =
        steps.fold((Vec2::ZERO, 1e-12), |(sum, length), step| (sum + doubled(step), length + step.length()));
    sum / length
}

/// The mean of some steps at `folds` times their angle. At four, those which are square to each other agree.
pub fn harmonic(folds: f64, steps: impl Iterator<Item = Vec2>) -> Vec2 {
    let add = |(sum, length): (Vec2, f64), step: Vec2| {
        (sum + Vec2::from_angle(folds * step.angle()) * step.length(), length + step.length())
    };
    let (sum, length) = steps.fold((Vec2::ZERO, 0.0), add);
    sum / length.max(1e-12)
}

impl Directions {
    /// The guides' directions turned by `angle`, and blended by inverse distance (Shepard 1968).
    /// `None` if they have no length.
    pub fn of_guides(guides: &[Polyline], bounds: Rect, angle: f64) -> Option<Self> {
        let spines: Vec<Spine> = guides.iter().filter_map(Spine::new).collect();
        let step = spines.iter().map(Spine::length).sum::<f64>() / SAMPLES;
        let mut samples: Vec<(Point, Vec2)> = Vec::new();
        for spine in &spines {
            let count = (spine.length() / step).ceil();
            samples.extend((0..count as usize).map(|k| (k as f64 + 0.5) / count * spine.length()).map(|s| {
                (spine.at(s), Vec2::from_angle(angle + spine.tangent(s, 0.75 * step.min(spine.length())).atan2()))
            }));
        }
        let cell = bounds.size().max_side() / CELLS;
        let soften = cell.max(step).powi(2);
        let turns: Vec<Vec2> = samples.iter().map(|sample| doubled(sample.1)).collect();
        let mut fields = [(); 2].map(|()| Field::flat(bounds.inflate(cell, cell), cell, 0.0));
        let mut tangents = Vec::new();
        for k in 0..fields[0].values.len() {
            let at = fields[0].centre(k);
            tangents.push(stats::cheapest(&samples, |sample| sample.0.distance_squared(at))?.1);
            let blend: Vec2 = samples
                .iter()
                .zip(&turns)
                .map(|(sample, &turn)| turn * (soften / (soften + sample.0.distance_squared(at))).powi(2))
                .sum();
            let unit = blend / blend.length().max(1e-300);
            (fields[0].values[k], fields[1].values[k]) = (unit.x as f32, unit.y as f32);
        }
        Some(Self { doubled: fields, tangents })
    }

    /// Lines given as [`doubled`] vectors of any length. They are taken to point the way of `like`.
    pub fn of_doubled(doubled: [Field; 2], like: Vec2) -> Self {
        Self { doubled, tangents: vec![like] }
    }

    /// One direction everywhere.
    pub fn straight(way: Vec2) -> Self {
        let Vec2 { x, y } = doubled(way);
        Self::of_doubled([x, y].map(|value| Field::flat(Rect::ZERO, 1.0, value as f32)), way)
    }

    /// The same flow with every line turned by `angle`.
    pub fn turned(mut self, angle: f64) -> Self {
        let (once, twice) = (Vec2::from_angle(angle), Vec2::from_angle(2.0 * angle));
        let [across, down] = &mut self.doubled;
        for (x, y) in across.values.iter_mut().zip(&mut down.values) {
            let moved = rotation::turned(Vec2::new((*x).into(), (*y).into()), twice);
            (*x, *y) = (moved.x as f32, moved.y as f32);
        }
        self.tangents.iter_mut().for_each(|tangent| *tangent = rotation::turned(*tangent, once));
        self
    }

    /// The unit direction at a point, whichever way is nearer to `like`.
    pub fn at(&self, point: Point, like: Vec2) -> Vec2 {
        let cells = self.doubled[0].between(point);
        let twice = Vec2::new(self.doubled[0].read(cells), self.doubled[1].read(cells));
        // Half the angle lies midway between the whole and +x.
        let length = twice.hypot2().sqrt();
        let direction = rotation::unit(if twice.x >= 0.0 {
            Vec2::new(length + twice.x, twice.y)
        } else {
            Vec2::new(twice.y, length - twice.x)
        });
        if direction.dot(like) < 0.0 { -direction } else { direction }
    }

    /// The direction that the flow mostly takes over a region.
    pub fn mean(&self, region: &Region) -> Vec2 {
        let [cos, sin] = &self.doubled;
        let inside = (0..cos.values.len()).filter(|&k| region.contains(cos.centre(k)));
        Vec2::from_angle(
            inside.map(|k| Vec2::new(cos.values[k].into(), sin.values[k].into())).sum::<Vec2>().angle() / 2.0,
        )
    }

    /// The direction at a point, the way that the nearest guide was drawn.
    pub fn as_drawn(&self, point: Point) -> Vec2 {
        let (cells, place) = (&self.doubled[0], (point - self.doubled[0].origin) / self.doubled[0].cell);
        let cell = (place.y as usize).min(cells.rows - 1) * cells.columns + (place.x as usize).min(cells.columns - 1);
        self.at(point, self.tangents[cell.min(self.tangents.len() - 1)])
    }
}
