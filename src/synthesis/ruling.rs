//! Lines drawn with a ruler: straight, parallel and evenly spaced, in one direction or several.
//!
//! They are continued exactly, and counted from the example's own, so that they keep one phase on every target.

use super::synthesizer::{Settings, Synthesizer};
use super::{Random, area::Area, packing::stock::Stock};
use crate::analysis::{Example, element::Element, element::Kind};
use crate::drawing::{mark::Mark, stroke::Stroke};
use crate::geometry::{modes::axis_clusters, stats};
use kurbo::{Line, Point, Shape, Vec2};

/// How far a line may stray from its place, as a share of the spacing, and from its direction, in radians.
const STRAY: f64 = 0.015;
const SLANT: f64 = 0.003;

/// The lines of one direction.
struct Family {
    pen: Stroke,
    axis: Vec2,
    /// The distance of one line from the origin, and of each from the next.
    phase: f64,
    spacing: f64,
}

pub struct Ruling(Vec<Family>);

impl Family {
    fn of(lines: &[&Element]) -> Option<Self> {
        let (pen, axis) = (lines[0].strokes().next()?, stats::cheapest(lines, |line| -line.shape.length)?.shape.axis());
        let mut offsets: Vec<f64> = lines.iter().map(|line| axis.cross(line.centre.to_vec2())).collect();
        offsets.sort_by(f64::total_cmp);
        offsets.dedup_by(|a, b| *a - *b < 0.1 * pen.width());
        let spacing = (offsets[offsets.len() - 1] - offsets[0]) / (offsets.len() - 1) as f64;
        let is_even = offsets.iter().enumerate().all(|(k, offset)| (offset - offsets[0] - k as f64 * spacing).abs() < STRAY * spacing);
        let is_ruled = |line: &&Element| match &line.figure.strokes[..] {
            [own] => own.ink == pen.ink && own.as_open_line().is_some() && line.shape.width - own.width() < STRAY * spacing,
            _ => false,
        };
        (offsets.len() > 1 && is_even && lines.iter().all(is_ruled)).then_some(Self { pen, axis, phase: offsets[0], spacing })
    }

    fn lines(&self, area: &Area) -> impl Iterator<Item = Stroke> {
        let corners = || area.region.rings().iter().flat_map(|ring| &ring.points).map(|point| point.to_vec2());
        let span = |measure: fn(Vec2, Vec2) -> f64| {
            let places = corners().map(|corner| measure(self.axis, corner));
            places.fold((f64::MAX, f64::MIN), |(low, high), place| (low.min(place - self.spacing), high.max(place + self.spacing)))
        };
        let ((start, end), (low, high)) = (span(Vec2::dot), span(Vec2::cross));
        let [first, last] = [low, high].map(|offset| ((offset - self.phase) / self.spacing).round() as i64);
        (first..=last).map(move |k| {
            let foot = Point::ZERO + self.axis.turn_90() * (self.phase + k as f64 * self.spacing);
            self.pen.with_path(Line::new(foot + self.axis * start, foot + self.axis * end).to_path(1.0))
        })
    }
}

impl Ruling {
    /// `None` unless every element is a line of a ruling.
    pub fn find(example: &Example) -> Option<Self> {
        let lines = Some(&example.elements).filter(|all| all.iter().all(|line| line.kind == Kind::Line))?;
        let families = axis_clusters(&lines.iter().map(|line| line.shape.angle).collect::<Vec<_>>(), SLANT);
        let family = |members: Vec<usize>| Family::of(&members.iter().map(|&k| &lines[k]).collect::<Vec<_>>());
        families.into_iter().map(family).collect::<Option<_>>().map(Self)
    }
}

impl Synthesizer for Ruling {
    fn draw(&self, _: &Stock, area: &Area, _: &Settings, _: &mut Random) -> Option<Vec<Mark>> {
        let off_example = |line: Stroke| area.taken.map_or(vec![line.clone()], |taken| line.cut(&taken.frame.region, false));
        let lines = self.0.iter().flat_map(|family| family.lines(area)).flat_map(off_example);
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
        let found = |data: fn(f64) -> String| Ruling::find(&example(&(0..6).map(|k| line(&data(k.into()))).collect::<Vec<_>>()));
        assert!((found(|k| format!("M0 {}h60", 5.0 * k)).unwrap().0[0].spacing - 5.0).abs() < 1e-6);
        assert!(found(|k| format!("M0 {}h60", 5.0 * k + 0.4 * (k % 2.0))).is_none());
        assert!(found(|k| format!("M0 {}q30 2 60 0", 5.0 * k)).is_none());
    }
}
