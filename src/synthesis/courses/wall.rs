//! Long lines with joints between them, as in a brick wall. The lines are extended first, by whoever calls this.

use super::mason::{Laid, Mason};
use super::{Course, Courses, Unit};
use crate::analysis::element::Element;
use crate::drawing::mark::Mark;
use crate::drawing::stroke::Stroke;
use crate::geometry::{polyline::Polyline, segments::Segments, stats};
use crate::order::SortOn;
use crate::synthesis::{Random, area::Area, variants::Variants};
use kurbo::{Affine, Point, Rect};

/// The shares of a course's height that a joint spans, at least and at most. A quick hand misses by a third.
const SPAN: std::ops::Range<f64> = 0.55..1.65;
/// A joint is at most this many times as wide as it is high, and at least this elongated. The rest is filling.
const WIDEST_JOINT: f64 = 1.5;
const THIN_JOINT: f64 = 0.5;
/// A course is one of the example's own if its middle is within this share of that one's height of it.
const SAME_COURSE: f64 = 0.45;

/// The long lines, in the courses' own space.
struct Beds {
    segments: Segments,
    /// How far to look for the next one.
    reach: f64,
}

impl Beds {
    fn new(lines: &[Polyline], reach: f64) -> Self {
        Self { segments: Segments::new(lines, reach), reach }
    }

    /// The heights at which lines pass a place, between two heights.
    fn heights(&self, x: f64, [low, high]: [f64; 2]) -> impl Iterator<Item = f64> {
        let passing =
            self.segments.others(&[], Rect::new(x, low, x, high)).filter(move |s| (s.p0.x <= x) != (s.p1.x <= x));
        passing.map(move |s| s.p0.y + (x - s.p0.x) / (s.p1.x - s.p0.x) * (s.p1.y - s.p0.y))
    }

    /// The heights of the lines on both sides of a point.
    fn round(&self, at: Point) -> Option<[f64; 2]> {
        let (mut low, mut high) = (f64::NEG_INFINITY, f64::INFINITY);
        for y in self.heights(at.x, [at.y - self.reach, at.y + self.reach]) {
            (low, high) = if y < at.y { (low.max(y), high) } else { (low, high.min(y)) };
        }
        (high - low < 2.0 * self.reach).then_some([low, high])
    }
}

fn local(lines: &[Stroke], to_local: Affine) -> Vec<Polyline> {
    lines.iter().flat_map(|line| line.with_path(to_local * &line.path).lines()).collect()
}

pub struct Wall(Courses);

impl Wall {
    /// `None` unless some of the elements span nearly every course between the lines, which run at `angle`.
    pub fn find(lines: &[Stroke], angle: f64, elements: Vec<Element>) -> Option<Self> {
        let to_local = Affine::rotate(-angle);
        let lines = local(lines, to_local);
        let levels = stats::sorted(lines.iter().map(|line| line.bounds().center().y));
        let reach = 2.0 * (levels.last()? - levels[0]) / (levels.len() - 1) as f64;
        let beds = Beds::new(&lines, Some(reach).filter(|&reach| reach > 1e-3 * lines[0].bounds().width())?);
        let mut sorted: Vec<[Vec<Unit>; 2]> = (0..=levels.len()).map(|_| Default::default()).collect();
        let (mut joints, mut strays) = (0.0, 0.0);
        for (k, element) in elements.iter().enumerate() {
            let at = to_local * element.centre;
            let Some(sides) = beds.round(at) else { continue };
            let size = element.body.transformed(to_local).bounds.size();
            let span = (size.height - element.figure.strokes[0].width()) / (sides[1] - sides[0]);
            let is_joint = SPAN.contains(&span)
                && size.width < WIDEST_JOINT * size.height
                && element.shape.elongation() > THIN_JOINT;
            joints += f64::from(is_joint) * element.shape.length;
            strays += f64::from(span >= SPAN.end) * element.shape.length;
            let course = levels.partition_point(|&level| level < sides[0].midpoint(sides[1]));
            sorted[course][usize::from(!is_joint)].push(Unit { element: k, at, sides });
        }
        let courses: Vec<Course> =
            sorted.into_iter().filter_map(|[posts, filling]| Course::new(posts, filling)).collect();
        let is_wall = courses.len() > 1 && 5 * courses.len() >= 4 * (levels.len() - 1) && 8.0 * strays < joints;
        is_wall.then(|| Self(Courses::new(elements, to_local, courses)))
    }

    /// The joints and filling of the courses between some lines. If the result `carries_on`, the example's are among them.
    pub fn lay(&self, lines: &[Stroke], area: &Area, carries_on: bool, random: &mut Random) -> Vec<Mark> {
        let Self(all @ Courses { courses, to_local, .. }) = self;
        let reach = 1.5 * courses.iter().map(|course| course.height).fold(0.0, f64::max);
        let goal = area.region.transformed(*to_local).bounds().inflate(reach, reach);
        let beds = Beds::new(&local(lines, *to_local), reach);
        let x = if carries_on { stats::mean(courses[0].places.iter().copied()) } else { goal.center().x };
        let mut heights = stats::sorted(beds.heights(x, [goal.y0, goal.y1]));
        heights.dedup_by(|a, b| *a - *b < 0.05 * reach);
        let lanes: Vec<(f64, f64)> =
            heights.windows(2).map(|pair| (pair[0].midpoint(pair[1]), pair[1] - pair[0])).collect();
        let own = |level: f64| {
            courses.iter().position(|course| carries_on && (course.level - level).abs() < SAME_COURSE * course.height)
        };
        let (below, above) = lanes.split_at(lanes.iter().position(|lane| own(lane.0).is_some()).unwrap_or(0));

        // A joint gets its variety from being stretched to fit.
        let variants = Variants::new(&all.elements, 0.0, random);
        let mut marks = Vec::new();
        for (upwards, lanes) in [(true, above.to_vec()), (false, below.iter().rev().copied().collect())] {
            let (mut mason, mut model) = (Mason::new(all, &variants, goal.x0..goal.x1, upwards), 0);
            for (level, height) in lanes {
                model = own(level).unwrap_or_else(|| all.model_after(model, upwards, Some(height), random));
                let mut laid = mason.lay(model, own(level).is_some(), random);
                laid.sort_on(|entry| (entry.x - x).abs());
                // The course is followed outwards on each side, as its lines rise and fall.
                let mut levels = [level; 2];
                for laid in laid {
                    let level = &mut levels[usize::from(laid.x > x)];
                    let Some(sides) = beds.round(Point::new(laid.x, *level)) else { continue };
                    *level = sides[0].midpoint(sides[1]);
                    marks.extend(self.mark(&laid, sides, area));
                }
            }
        }
        marks
    }

    /// A unit between two lines, stretched to fit if it is a joint; `None` if it is not wanted there.
    fn mark(&self, laid: &Laid, [low, high]: [f64; 2], area: &Area) -> Option<Mark> {
        let (unit, form, to_local) = (laid.unit, laid.form, self.0.to_local);
        let stretch = (high - low) / (unit.sides[1] - unit.sides[0]);
        let centre = to_local.inverse() * Point::new(laid.x, low + (unit.at.y - unit.sides[0]) * stretch);
        let on_example =
            area.taken.is_some_and(|taken| taken.frame.region.depth(centre, high - low) > 0.3 * (high - low));
        if on_example || !area.region.reaches(centre, form.radius()) {
            return None;
        }
        if !laid.is_post || form.figure.strokes.iter().any(|stroke| stroke.ink.is_anchored()) {
            return Some(form.mark(centre));
        }
        let fit = Affine::translate(centre.to_vec2())
            * to_local.inverse()
            * Affine::scale_non_uniform(1.0, stretch)
            * to_local;
        let strokes = form.figure.strokes.iter().map(|stroke| stroke.with_path(fit * &stroke.path));
        Some(Mark { runs_on: true, ..Mark::drawn(strokes.collect()) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::element::Kind;
    use crate::geometry::region::Region;
    use crate::testing::line;

    fn beds(count: u8, length: f64) -> Vec<Stroke> {
        (0..count).map(|k| line(&format!("M0 {}h{length}", 10 * k))).collect()
    }

    /// Four courses of bricks 20 px long in a running bond, with joints this high.
    fn wall(height: f64) -> Option<Wall> {
        let joint = |k: u32| line(&format!("M{} {}v{height}", 5 + 20 * (k % 5) + 10 * (k / 5 % 2), 10 * (k / 5)));
        Wall::find(&beds(5, 100.0), 0.0, (0..20).map(|k| Element::new(&[joint(k)], Kind::Motif)).collect())
    }

    #[test]
    fn ticks_that_do_not_span_a_course_are_no_joints() {
        assert!(wall(10.0).is_some() && wall(14.0).is_some() && wall(4.0).is_none());
    }

    #[test]
    fn new_courses_keep_the_length_of_a_brick_and_the_bond() {
        let region = Region::of_rect(Rect::new(50.0, 0.0, 250.0, 70.0));
        let marks =
            wall(10.0).unwrap().lay(&beds(8, 300.0), &Area::open(&region), false, &mut crate::synthesis::random(1, 0));
        let joints = |course: i32| {
            let centres = marks.iter().map(|mark| mark.bounds().center());
            stats::sorted(centres.filter(|at| (at.y / 10.0) as i32 == course).map(|at| at.x))
        };
        for course in 0..6 {
            let (own, next) = (joints(course), joints(course + 1));
            assert!(own.len() >= 10 && own.windows(2).all(|pair| (pair[1] - pair[0] - 20.0).abs() < 1e-6), "{own:?}");
            assert!(((next[0] - own[0]).abs() - 10.0).abs() < 1e-6, "{own:?} {next:?}");
        }
    }
}
