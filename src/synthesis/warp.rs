//! A slow, random bending of the plane. It never folds, so what was apart stays apart and what met still meets.

use crate::geometry::smooth::fade;
use crate::synthesis::Random;
use kurbo::{Point, Rect, Vec2};
use rand::RngExt;
use std::f64::consts::{PI, TAU};

const WAVES: usize = 8;

pub struct Warp {
    /// Each wave's frequency and heading, its phase, and the move at its crest.
    waves: Vec<(Vec2, f64, Vec2)>,
    /// A rectangle that stays put, and the distance over which the bending sets in.
    still: Option<(Rect, f64)>,
}

impl Warp {
    /// Bends over distances of about `size`, stretching and shearing by about the share `strain`.
    /// With `only_along`, everything moves in that one direction, so ruled lines that way stay ruled.
    pub fn new(size: f64, strain: f64, only_along: Option<Vec2>, still: Option<Rect>, random: &mut Random) -> Self {
        let wave = |k: usize| {
            let heading = Vec2::from_angle((k as f64 + random.random::<f64>()) * PI / WAVES as f64);
            let frequency = TAU / (size * random.random_range(1.1..3.2));
            // Mostly sideways, which keeps the density.
            let free = Vec2::from_angle(heading.angle() + PI / 2.0 + random.random_range(-0.5..0.5));
            let direction = only_along.map_or(free, |axis| axis * axis.cross(heading));
            (heading * frequency, random.random_range(0.0..TAU), direction * (strain / frequency / 2.0))
        };
        Self { waves: (0..WAVES).map(wave).collect(), still: still.map(|rect| (rect, size)) }
    }

    /// Slides layers along an axis, each nearly as a whole, so that little is stretched.
    pub fn shear(size: f64, strain: f64, axis: Vec2, still: Option<Rect>, random: &mut Random) -> Self {
        let wave = |_| {
            let heading = Vec2::from_angle(axis.turn_90().angle() + random.random_range(-0.25..0.25));
            let frequency = TAU / (size * random.random_range(0.7..3.2));
            (heading * frequency, random.random_range(0.0..TAU), axis * (strain / frequency / 2.0))
        };
        Self { waves: (0..WAVES).map(wave).collect(), still: still.map(|rect| (rect, size)) }
    }

    /// The furthest that any point moves.
    pub fn reach(&self) -> f64 {
        self.waves.iter().map(|wave| wave.2.length()).sum()
    }

    /// The waves are applied one after another, and each alone is too gentle to fold.
    pub fn apply(&self, point: Point) -> Point {
        let share = self.still.map_or(1.0, |(rect, reach)| {
            let away = Vec2::new(
                (rect.x0 - point.x).max(point.x - rect.x1).max(0.0),
                (rect.y0 - point.y).max(point.y - rect.y1).max(0.0),
            );
            1.0 - fade(away.length() / reach)
        });
        self.waves.iter().fold(point, |p, &(frequency, phase, crest)| {
            p + crest * (share * (frequency.dot(p.to_vec2()) + phase).sin())
        })
    }
}
