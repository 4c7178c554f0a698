//! Lines drawn with a ruler: straight, parallel and evenly spaced, in one direction or several.
//!
//! They are continued exactly, and counted from the example's own, so that they keep one phase on every target.

use super::synthesizer::{Settings, Synthesizer};
use super::{Random, area::Area, packing::stock::Stock};
use crate::analysis::{Example, element::Element, element::Kind};
use crate::drawing::{mark::Mark, stroke::Stroke};
use crate::geometry::{modes::axis_clusters, stats};
use crate::order::SortOn;
use kurbo::{Line, Point, Shape, Vec2};

/// How far a line may stray from its place, as a share of the spacing, and from its direction, in radians.
const STRAY: f64 = 0.015;
const SLANT: f64 = 0.003;
/// A line is at least this many spacings long. Shorter ones are a row of ticks.
const SHORTEST: f64 = 2.5;
/// A line exactly on the border of two targets would be drawn on neither, so all are moved by this share of a spacing.
const NUDGE: f64 = 1e-3;
/// How far short of a stated frame a line may stop, as a share of its length.
const SHORT: f64 = 0.15;

/// The lines of one direction.
struct Family {
    /// They take these by turns.
    pens: Vec<Stroke>,
    axis: Vec2,
    /// The distance of one line from the origin, and of each from the next.
    phase: f64,
    spacing: f64,
}

pub struct Ruling(Vec<Family>);

impl Family {
    fn of(mut lines: Vec<&Element>) -> Option<Self> {
        let axis = stats::cheapest(&lines, |line| -line.shape.length)?.shape.axis();
        let offset = |line: &Element| axis.cross(line.centre.to_vec2());
        lines.sort_on(|line| offset(line));
        // A tile may hold one line in several parts. Dashes that lie in line stay, and spoil the spacing.
        lines.dedup_by(|a, b| a.kind == Kind::Line && offset(a) - offset(b) < 0.1 * a.shape.width);
        let (phase, spacing) =
            (offset(lines[0]), (offset(lines[lines.len() - 1]) - offset(lines[0])) / (lines.len() - 1) as f64);
        let ruled = |(k, line): (usize, &&Element)| {
            let [pen] = &line.figure.strokes[..] else { return None };
            let stray = (offset(line) - phase - k as f64 * spacing).abs().max(line.shape.width - pen.width());
            (stray < STRAY * spacing
                && (line.kind == Kind::Line || line.shape.length > SHORTEST * spacing)
                && pen.as_open_line().is_some())
            .then(|| pen.clone())
        };
        let mut pens: Vec<Stroke> = lines.iter().enumerate().map(ruled).collect::<Option<_>>()?;
        let period =
            (1..=pens.len() / 2).find(|&period| pens.iter().zip(&pens[period..]).all(|(a, b)| a.ink == b.ink))?;
        pens.truncate(period);
        Some(Self { pens, axis, phase: phase + NUDGE * spacing, spacing })
    }

    fn lines(&self, area: &Area) -> impl Iterator<Item = Stroke> {
        let corners = || area.region.rings().iter().flat_map(|ring| &ring.points).map(|point| point.to_vec2());
        let span = |measure: fn(Vec2, Vec2) -> f64| {
            let places = corners().map(|corner| measure(self.axis, corner));
            places.fold((f64::MAX, f64::MIN), |(low, high), place| {
                (low.min(place - self.spacing), high.max(place + self.spacing))
            })
        };
        let ((start, end), (low, high)) = (span(Vec2::dot), span(Vec2::cross));
        let [first, last] = [low, high].map(|offset| ((offset - self.phase) / self.spacing).round() as i64);
        (first..=last).map(move |k| {
            let foot = Point::ZERO + self.axis.turn_90() * (self.phase + k as f64 * self.spacing);
            self.pens[k.rem_euclid(self.pens.len() as i64) as usize]
                .with_path(Line::new(foot + self.axis * start, foot + self.axis * end).to_path(1.0))
        })
    }
}

impl Ruling {
    /// `None` unless every element is a line of a ruling.
    pub fn find(example: &Example) -> Option<Self> {
        let frame = &example.frame;
        // In a frame, a line that stops well short of it was meant to.
        let is_through = |line: &Element| {
            let beyond =
                [-1.0, 1.0].map(|side| line.centre + line.shape.axis() * (side * (0.5 + SHORT) * line.shape.length));
            !frame.stated || beyond.iter().all(|&point| !frame.region.contains(point))
        };
        let lines = Some(&example.elements).filter(|all| all.iter().all(is_through))?;
        let families = axis_clusters(&lines.iter().map(|line| line.shape.angle).collect::<Vec<_>>(), SLANT);
        let family = |members: Vec<usize>| Family::of(members.iter().map(|&k| &lines[k]).collect());
        families.into_iter().map(family).collect::<Option<_>>().map(Self)
    }
}

impl Synthesizer for Ruling {
    fn draw(&self, _: &Stock, area: &Area, _: &Settings, _: &mut Random) -> Option<Vec<Mark>> {
        let lines = self.0.iter().flat_map(|family| family.lines(area)).flat_map(|line| area.off_the_example(line));
        Some(lines.flat_map(|line| line.pieces()).map(Mark::line).collect())
    }

    fn varies(&self, _: &Stock) -> bool {
        false
    }

    fn pitch(&self, _: &Stock) -> f64 {
        self.0[0].spacing
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{example, line};

    #[test]
    fn only_even_straight_lines_are_a_ruling() {
        let found = |data: fn(f64) -> String| {
            Ruling::find(&example(&(0..6).map(|k| line(&data(k.into()))).collect::<Vec<_>>()))
        };
        assert!((found(|k| format!("M0 {}h60", 5.0 * k)).unwrap().0[0].spacing - 5.0).abs() < 1e-6);
        assert!(found(|k| format!("M0 {}h60", 5.0 * k + 0.4 * (k % 2.0))).is_none());
        assert!(found(|k| format!("M0 {}q30 2 60 0", 5.0 * k)).is_none());
    }
}
