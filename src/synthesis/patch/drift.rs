//! A slow bending of the whole pattern, for a tile of lines that joins up only with itself.

use crate::example::{Example, element::Kind};
use crate::geometry::{cut, stats};
use crate::synthesis::{Random, mark::Mark};
use kurbo::{Affine, Point, Vec2};
use rand::RngExt;
use std::f64::consts::{PI, TAU};

/// How far each wave moves the pattern, as a share of its length. A guess: more would show as distortion.
const SWAY: f64 = 0.025;
const WAVES: u32 = 6;

/// Shears one after another, each of which keeps areas, and so keeps the density.
pub struct Drift {
    /// The direction in which each wave runs, its length and its phase.
    waves: Vec<(Vec2, f64, f64)>,
    /// Where the pattern must stay put, and over what distance that wears off.
    anchor: Option<(kurbo::Rect, f64)>,
    step: f64,
}

impl Drift {
    /// `None` unless the example is a tile whose lines wander every way, so that bending cannot be seen.
    pub fn suiting(example: &Example, stays_put: bool, random: &mut Random) -> Option<Self> {
        let mut lengths = [0.0; 18];
        for line in example.of_kind(Kind::Line).flat_map(|line| line.strokes()).flat_map(|stroke| stroke.lines()) {
            line.segments().map(|s| s.p1 - s.p0).for_each(|step| {
                lengths[(step.atan2().rem_euclid(PI) / PI * 18.0).round() as usize % 18] += step.length()
            });
        }
        let wanders = lengths.iter().all(|&length| length < 3.0 * stats::mean(lengths));
        let (side, start) = (example.frame.bounds.size().max_side(), random.random_range(0.0..PI));
        let mut wave = |k: u32| {
            (
                Vec2::from_angle(start + f64::from(k) * 2.4),
                side * random.random_range(1.3..3.2),
                random.random_range(0.0..TAU),
            )
        };
        (wanders && example.frame.seamless).then(|| Self {
            waves: (0..WAVES).map(&mut wave).collect(),
            anchor: stays_put.then_some((example.frame.bounds, 2.0 * side)),
            step: side / 6.0,
        })
    }

    /// The furthest that anything moves.
    pub fn reach(&self) -> f64 {
        self.waves.iter().map(|wave| 0.75 * SWAY * wave.1).sum()
    }

    fn moved(&self, point: Point) -> Point {
        let moved = self.waves.iter().fold(point, |p, &(along, length, phase)| {
            p + along.turn_90() * (SWAY * length * (along.dot(p.to_vec2()) / length * TAU + phase).sin())
        });
        let freedom = self.anchor.map_or(1.0, |(rect, fade)| {
            (Point::new(point.x.clamp(rect.x0, rect.x1), point.y.clamp(rect.y0, rect.y1)).distance(point) / fade)
                .min(1.0)
        });
        point.lerp(moved, freedom * freedom * (3.0 - 2.0 * freedom))
    }

    pub fn apply(&self, mark: Mark) -> Mark {
        if mark.bounds().size().max_side() < self.step / 3.0 && !mark.runs_on {
            let centre = mark.centre();
            return mark.transformed(Affine::translate(self.moved(centre) - centre));
        }
        let strokes = mark
            .strokes()
            .map(|stroke| stroke.with_path(cut::bent(&stroke.path, self.step, |p| self.moved(p))))
            .collect();
        Mark { runs_on: mark.runs_on, ..Mark::drawn(strokes) }
    }
}
