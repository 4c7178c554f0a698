//! Long lines with joints between them, as in a brick wall. The paper's ribbons cannot hold what touches two lines.
//!
//! The lines are extended like any others. Each course between two of them is then laid brick by brick.

use super::{modes::mean_axis, parts::Parts, window::View};
use crate::example::{element::Element, element::Kind, stroke::Stroke};
use crate::geometry::{bounds_of, polyline::Polyline, segments::Segments, stats};
use crate::synthesis::{Random, area::Area, mark::Mark};
use kurbo::{Affine, Point, Rect, Vec2};
use rand::RngExt;

/// The shares of a course's height that a joint spans, at least and at most. Guesses.
const SPAN: std::ops::Range<f64> = 0.7..1.35;
/// Bricks tried for each place, besides the one that comes next in the example.
const TRIED: usize = 10;

/// The long lines, in their direction's own space.
struct Beds {
    segments: Segments,
    /// How far to look for the next one.
    reach: f64,
}

impl Beds {
    fn new<'s>(lines: impl Iterator<Item = &'s Stroke>, view: &View, reach: f64) -> Self {
        let local = |line: &Stroke| line.with_path(view.to_local * &line.path).lines();
        Self { segments: Segments::new(&lines.flat_map(local).collect::<Vec<Polyline>>(), reach), reach }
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

/// Something that lies in a course of the example.
struct Item {
    element: Element,
    at: Point,
    /// The heights of the lines on both sides of it.
    beds: [f64; 2],
}

struct Course {
    /// Both in order along the course.
    joints: Vec<Item>,
    filling: Vec<Item>,
    /// The height of its middle, and its own.
    level: f64,
    height: f64,
    /// The usual length of its bricks.
    pitch: f64,
}

/// A joint of the example, by its course and its number there.
type Joint = (usize, usize);

pub struct Courses {
    view: View,
    /// In rising order.
    courses: Vec<Course>,
    /// The least distance from a joint to those of the next course, but for a few.
    stagger: f64,
    places: Vec<Vec<f64>>,
}

/// From a place to the nearest of some others on each side; `None` past their ends.
fn between(places: &[f64], x: f64) -> Option<[f64; 2]> {
    let next = places.partition_point(|&place| place < x);
    Some([x - places.get(next.checked_sub(1)?)?, places.get(next)? - x])
}

impl Course {
    /// `None` unless some of the items span it.
    fn new(mut items: Vec<Item>, view: &View) -> Option<Self> {
        items.sort_by(|a, b| a.at.x.total_cmp(&b.at.x));
        let (joints, filling): (Vec<Item>, Vec<Item>) = items.into_iter().partition(|item| {
            let size = item.element.body.transformed(view.to_local).bounds.size();
            SPAN.contains(&((size.height - item.element.figure.strokes[0].width()) / (item.beds[1] - item.beds[0])))
                && size.width < 1.5 * size.height
        });
        let pitch = (joints.last()?.at.x - joints[0].at.x) / (joints.len() - 1) as f64;
        let mean = |of: fn([f64; 2]) -> f64| stats::mean(joints.iter().map(|joint| of(joint.beds)));
        let (level, height) = (mean(|[low, high]| (low + high) / 2.0), mean(|[low, high]| high - low));
        (pitch > 2e-3 * view.extent.width()).then_some(Self { joints, filling, level, height, pitch })
    }

    /// Whether its bricks could lie in the other.
    fn is_like(&self, other: &Course) -> bool {
        let near = |a: f64, b: f64, factor: f64| a.max(b) <= factor * a.min(b);
        let filled = |course: &Course| 0.5 + course.filling.len() as f64 / course.joints.len() as f64;
        near(self.height, other.height, 1.5)
            && near(self.pitch, other.pitch, 1.5)
            && near(filled(self), filled(other), 2.0)
            && self.joints[0].element.unlikeness(&other.joints[0].element) < 1.0
    }
}

impl Courses {
    /// `None` unless lines run one way, and joints span nearly every course between them.
    pub fn find(parts: &Parts) -> Option<Self> {
        let (angle, agreement) =
            mean_axis(parts.strands.iter().map(|s| (s.element.shape.angle, s.element.shape.length)));
        if parts.strands.len() < 3 || agreement < 0.98 || parts.strands.iter().any(|strand| strand.stroke.is_filled()) {
            return None;
        }
        let view = parts.window.view(angle);
        let reach = 2.0 * view.extent.height() / parts.strands.len() as f64;
        let beds = Beds::new(parts.strands.iter().map(|strand| &strand.stroke), &view, reach);
        let mut levels: Vec<f64> =
            parts.strands.iter().map(|strand| (view.to_local * strand.element.centre).y).collect();
        levels.sort_by(f64::total_cmp);
        let mut items: Vec<Vec<Item>> = (0..=levels.len()).map(|_| Vec::new()).collect();
        for element in parts.shapes.iter().map(|shape| &shape.element).filter(|e| e.kind != Kind::Fragment) {
            let at = view.to_local * element.centre;
            let Some(beds) = beds.round(at) else { continue };
            let course = levels.partition_point(|&level| level < (beds[0] + beds[1]) / 2.0);
            items[course].push(Item { element: element.clone(), at, beds });
        }
        let courses: Vec<Course> = items.into_iter().filter_map(|items| Course::new(items, &view)).collect();
        let fits = |item: &Item| {
            item.element.body.transformed(view.to_local).bounds.height() < SPAN.end * (item.beds[1] - item.beds[0])
        };
        let ink = |of: fn(&Course) -> &Vec<Item>, test: &dyn Fn(&Item) -> bool| -> f64 {
            courses.iter().flat_map(of).filter(|item| test(item)).map(|item| item.element.shape.length).sum()
        };
        let strays = ink(|course| &course.filling, &|item| !fits(item));
        if 5 * courses.len() < 4 * (levels.len() - 1) || 8.0 * strays > ink(|course| &course.joints, &|_| true) {
            return None;
        }
        let places: Vec<Vec<f64>> =
            courses.iter().map(|course| course.joints.iter().map(|joint| joint.at.x).collect()).collect();
        let apart = places.windows(2).flat_map(|pair| pair[0].iter().filter_map(|&x| between(&pair[1], x)));
        let stagger = stats::quantile(apart.map(|[left, right]| left.min(right)), 0.1);
        Some(Self { view, courses, stagger, places })
    }

    /// The joints and filling of the courses between some lines. If the result `carries_on`, the example's are among them.
    pub fn lay(&self, lines: &[Stroke], area: &Area, carries_on: bool, random: &mut Random) -> Vec<Mark> {
        let reach = 1.5 * self.courses.iter().map(|course| course.height).fold(0.0, f64::max);
        let corners = area.region.rings().iter().flat_map(|ring| &ring.points).map(|&p| self.view.to_local * p);
        let goal = bounds_of(corners).inflate(reach, reach);
        let beds = Beds::new(lines.iter(), &self.view, reach);
        let x = if carries_on { self.view.extent.center().x } else { goal.center().x };
        let mut heights: Vec<f64> = beds.heights(x, [goal.y0, goal.y1]).collect();
        heights.sort_by(f64::total_cmp);
        heights.dedup_by(|a, b| *a - *b < 0.05 * reach);
        let lanes: Vec<(Point, f64)> =
            heights.windows(2).map(|pair| (Point::new(x, (pair[0] + pair[1]) / 2.0), pair[1] - pair[0])).collect();
        let own = |lane: Point| {
            let near = stats::cheapest(0..self.courses.len(), |&k| (self.courses[k].level - lane.y).abs());
            near.filter(|&k| carries_on && (self.courses[k].level - lane.y).abs() < 0.5 * self.courses[k].height)
        };
        let first = lanes.iter().position(|lane| own(lane.0).is_some()).unwrap_or(0);

        let mut mason = Mason { courses: self, beds, area, goal, random, marks: Vec::new() };
        let mut start = (0, Vec::new());
        for (upwards, lanes) in
            [(true, lanes[first..].to_vec()), (false, lanes[..first].iter().rev().copied().collect())]
        {
            let (mut model, mut last) = start.clone();
            for (n, (middle, height)) in lanes.into_iter().enumerate() {
                let own = own(middle);
                model = own.unwrap_or_else(|| self.model_after(model, upwards, height, mason.random));
                last = mason.course(&Lane { model, middle, upwards, last }, own.is_some());
                if n == 0 && upwards {
                    start = (model, last.clone());
                }
            }
        }
        mason.marks
    }

    /// The course of the example that a new one of this height is modelled on: one that follows the last's like.
    fn model_after(&self, last: usize, upwards: bool, height: f64, random: &mut Random) -> usize {
        let cost = |&k: &usize| {
            let before = if upwards { k.checked_sub(1) } else { Some(k + 1) }.and_then(|j| self.courses.get(j));
            let follows = before.map_or(0.15, |before| if before.is_like(&self.courses[last]) { 0.0 } else { 0.5 });
            (self.courses[k].height / height).ln().abs() + follows + 0.3 * random.random::<f64>()
        };
        stats::cheapest(0..self.courses.len(), cost).unwrap_or(0)
    }

    /// How a joint stands to those of the course that was laid before its own.
    fn bond(&self, (course, joint): Joint, upwards: bool) -> Option<[f64; 2]> {
        let before = if upwards { course.checked_sub(1)? } else { course + 1 };
        between(self.places.get(before)?, self.places[course][joint])
    }
}

/// A course to be laid.
struct Lane {
    model: usize,
    middle: Point,
    upwards: bool,
    /// The places of the joints in the course before it.
    last: Vec<f64>,
}

struct Mason<'m> {
    courses: &'m Courses,
    beds: Beds,
    area: &'m Area<'m>,
    goal: Rect,
    random: &'m mut Random,
    marks: Vec<Mark>,
}

impl Mason<'_> {
    /// Lays a course both ways from its middle, or from the ends of the example's `own`. Gives its joints' places.
    fn course(&mut self, lane: &Lane, own: bool) -> Vec<f64> {
        let Courses { courses, places, .. } = self.courses;
        let (model, count) = (&courses[lane.model], places[lane.model].len());
        let like = (0..courses.len()).filter(|&k| courses[k].is_like(model));
        let joints: Vec<Joint> = like.flat_map(|k| (0..places[k].len()).map(move |joint| (k, joint))).collect();
        let (mut laid, ends) = if own {
            (places[lane.model].clone(), [0, count - 1].map(|joint| (lane.model, joint)))
        } else {
            let draws = [(); TRIED].map(|()| joints[self.random.random_range(0..joints.len())]);
            let bonded = draws.iter().find_map(|&joint| Some((joint, self.courses.bond(joint, lane.upwards)?[0])));
            let (joint, lead) = bonded.unwrap_or((draws[0], model.pitch / 2.0));
            let near = stats::cheapest(lane.last.iter().copied(), |x| (x - lane.middle.x).abs());
            let x = near.unwrap_or(lane.middle.x) + lead;
            self.put(&courses[joint.0].joints[joint.1], Point::new(x, lane.middle.y), true);
            (vec![x], [joint; 2])
        };
        for (way, (mut joint, x)) in [-1, 1].into_iter().zip(ends.into_iter().zip([laid[0], laid[laid.len() - 1]])) {
            let mut at = Point::new(x, lane.middle.y);
            while (self.goal.x0..self.goal.x1).contains(&at.x) {
                let (from, to) = self.brick(lane, &joints, (joint, way), at.x);
                let (course, start) = (&courses[from.0], places[from.0][from.1]);
                let end = places[to.0][to.1];
                let [first, last] =
                    [start.min(end), start.max(end)].map(|x| course.filling.partition_point(|item| item.at.x < x));
                for item in &course.filling[first..last] {
                    self.put(item, at + Vec2::new(item.at.x - start, 0.0), false);
                }
                at.x += end - start;
                at.y = self.put(&course.joints[to.1], at, true);
                laid.push(at.x);
                joint = to;
            }
        }
        laid.sort_by(f64::total_cmp);
        laid
    }

    /// The two joints of the brick to lay at `x`, after a joint and going this way.
    fn brick(&mut self, lane: &Lane, joints: &[Joint], (after, way): (Joint, isize), x: f64) -> (Joint, Joint) {
        let Courses { courses, places, stagger, .. } = self.courses;
        let step = |(course, joint): Joint, way: isize| {
            joint.checked_add_signed(way).filter(|&next| next < places[course].len()).map(|next| (course, next))
        };
        let length = |joint: Joint, way: isize| Some(places[joint.0][step(joint, way)?.1] - places[joint.0][joint.1]);
        let (pitch, look) = (courses[lane.model].pitch, |joint: Joint| &courses[joint.0].joints[joint.1].element);
        let draws = [(); TRIED].map(|()| joints[self.random.random_range(0..joints.len())]);
        let bricks = draws.into_iter().chain([after]).filter_map(|from| Some((from, step(from, way)?)));
        let cost = |&(from, to): &(Joint, Joint)| {
            let bond = between(&lane.last, x + length(from, way).unwrap_or(0.0));
            let unbonded = bond.zip(self.courses.bond(to, lane.upwards)).map_or(0.15, |(here, there)| {
                ((here[0] - there[0]).abs().min((here[1] - there[1]).abs()) / pitch).min(0.5)
            });
            let aligned = bond.map_or(0.0, |[left, right]| (stagger - left.min(right)).max(0.0) / pitch);
            // Short bricks follow short ones, if they did in the example.
            let past = length(from, -way).zip(length(after, -way)).map_or(0.1, |(a, b)| (a - b).abs() / pitch);
            unbonded
                + 6.0 * aligned
                + 0.5 * past
                + 0.5 * look(from).unlikeness(look(after))
                + 0.5 * self.random.random::<f64>()
        };
        let ends = [0, 1].map(|end| (lane.model, if way > 0 { end } else { places[lane.model].len() - 1 - end }));
        let whole = (ends[0], (lane.model, places[lane.model].len() - 1 - ends[0].1));
        let is_long = |brick: &(Joint, Joint)| length(brick.0, way).is_some_and(|length| length.abs() > 1e-3 * pitch);
        stats::cheapest(bricks.chain([(ends[0], ends[1])]).filter(is_long), cost).unwrap_or(whole)
    }

    /// Draws an item in the course round a point, stretched to fit if it `spans`. Gives the height of the course's middle.
    fn put(&mut self, item: &Item, at: Point, spans: bool) -> f64 {
        let Some([low, high]) = self.beds.round(at) else { return at.y };
        let view = &self.courses.view;
        let stretch = (high - low) / (item.beds[1] - item.beds[0]);
        let centre = view.to_page() * Point::new(at.x, low + (item.at.y - item.beds[0]) * stretch);
        let on_example = self.area.taken.is_some_and(|taken| taken.frame.region.depth(centre, high - low) > 0.0);
        if self.area.region.reaches(centre, item.element.radius()) && !on_example {
            let fit = Affine::translate(centre.to_vec2())
                * view.to_page()
                * Affine::scale_non_uniform(1.0, stretch)
                * view.to_local;
            let strokes = item.element.figure.strokes.iter().map(|stroke| stroke.with_path(fit * &stroke.path));
            self.marks.push(
                match spans && item.element.figure.strokes.iter().all(|stroke| !stroke.ink.is_anchored()) {
                    true => Mark { runs_on: item.element.clearance <= 0.0, ..Mark::drawn(strokes.collect()) },
                    false => Mark::of(&item.element, centre),
                },
            );
        }
        (low + high) / 2.0
    }
}
