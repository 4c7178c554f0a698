//! Things laid end to end in courses: the joints of a wall between its long lines, or loose motifs in rows.
//!
//! Each new course is laid step by step. Every step is one that the example has, so nothing is doubled or left out,
//! and the steps that keep the bond with the course before are favoured.

mod mason;
pub mod rows;
pub mod wall;

use crate::analysis::element::Element;
use crate::geometry::{body::Capsule, stats};
use crate::order::SortOn;
use crate::synthesis::Random;
use kurbo::{Affine, Line, Point};
use rand::RngExt;

/// Courses lend each other steps if their posts are no more unlike than this, and their sizes and the filling to a post
/// are within these factors. Higher values give more steps to choose from, and mix courses that differ.
const LIKE_POST: f64 = 0.6;
const LIKE_SIZE: f64 = 1.5;
const LIKE_FILLING: f64 = 2.0;
/// What a model for a course costs, where 1 is a height that is wrong by a factor of e: if it is not known to follow
/// the last one's like, if it is known not to, if it is the last one again, and by chance at most.
const UNKNOWN_ORDER: f64 = 0.3;
const OUT_OF_ORDER: f64 = 0.6;
const REPEATED: f64 = 0.2;
const CHANCE: f64 = 0.3;
/// An element stands across its course if it takes up less of that than this share of its own length.
const UPRIGHT: f64 = 0.8;

/// Something that lies in a course of the example. Here and below, x runs along the courses and y across.
struct Unit {
    /// Its number among the elements.
    element: usize,
    at: Point,
    /// The heights of the course's two sides there.
    sides: [f64; 2],
}

struct Course {
    /// What the steps go between, in order.
    posts: Vec<Unit>,
    /// What lies between the posts and goes with them, in order.
    filling: Vec<Unit>,
    /// The posts' x.
    places: Vec<f64>,
    /// The mean height of the posts' centres, and the distance between its sides.
    level: f64,
    height: f64,
    /// The usual step.
    pitch: f64,
}

/// A post of the example, by its course and its number there.
type Post = (usize, usize);

struct Courses {
    elements: Vec<Element>,
    /// From the page to the courses' own space.
    to_local: Affine,
    /// In rising order.
    courses: Vec<Course>,
    /// The least distance from a post to those of the next course, but for a few.
    stagger: f64,
    /// How much that distance varies, as a share of the step.
    laxity: f64,
}

/// From a place to the nearest of some others on each side; `None` past their ends.
fn between(places: &[f64], x: f64) -> Option<[f64; 2]> {
    let next = places.partition_point(|&place| place < x);
    Some([x - places.get(next.checked_sub(1)?)?, places.get(next)? - x])
}

impl Course {
    /// `None` without two posts that lie apart.
    fn new(mut posts: Vec<Unit>, mut filling: Vec<Unit>) -> Option<Self> {
        posts.sort_on(|post| post.at.x);
        filling.sort_on(|part| part.at.x);
        let level = stats::mean(posts.iter().map(|post| post.at.y));
        let height = stats::mean(posts.iter().map(|post| post.sides[1] - post.sides[0]));
        let places: Vec<f64> = posts.iter().map(|post| post.at.x).collect();
        let pitch = (places.last()? - places[0]) / (places.len() - 1) as f64;
        (pitch > 0.02 * height).then_some(Self { posts, filling, places, level, height, pitch })
    }
}

impl Courses {
    fn new(elements: Vec<Element>, to_local: Affine, courses: Vec<Course>) -> Self {
        let bonds =
            courses.windows(2).flat_map(|pair| pair[0].places.iter().filter_map(|&x| between(&pair[1].places, x)));
        let apart: Vec<f64> = bonds.map(|[left, right]| left.min(right)).collect();
        let pitch = stats::median(courses.iter().map(|course| course.pitch));
        let (stagger, laxity) = (stats::quantile(apart.iter().copied(), 0.1), stats::deviation(apart) / pitch);
        Self { elements, to_local, courses, stagger, laxity }
    }

    fn element(&self, (course, post): Post) -> &Element {
        &self.elements[self.courses[course].posts[post].element]
    }

    /// Whether the steps of one course could be taken in the other.
    fn are_alike(&self, a: usize, b: usize) -> bool {
        let near = |of: &dyn Fn(&Course) -> f64, factor: f64| {
            let (a, b) = (of(&self.courses[a]), of(&self.courses[b]));
            a.max(b) <= factor * a.min(b)
        };
        let has_like = |post: Post, other: usize| {
            (0..self.courses[other].posts.len().min(12))
                .any(|k| self.element(post).unlikeness(self.element((other, k))) < LIKE_POST)
        };
        near(&|course| course.height, LIKE_SIZE)
            && near(&|course| course.pitch, LIKE_SIZE)
            && near(&|course| 0.5 + course.filling.len() as f64 / course.posts.len() as f64, LIKE_FILLING)
            && has_like((a, 0), b)
            && has_like((b, 0), a)
    }

    /// The course to model a new one on: one that follows the last's like, and has this height if that is settled.
    fn model_after(&self, last: usize, upwards: bool, height: Option<f64>, random: &mut Random) -> usize {
        let count = self.courses.len();
        let cost = |&k: &usize| {
            let before = if upwards { k.checked_sub(1) } else { Some(k + 1).filter(|&j| j < count) };
            let is_like = |other: usize| self.are_alike(other, last);
            // Nothing is known to come before the first course, so the last is taken to.
            let follows = before.map_or(if is_like(count - 1 - k) { 0.0 } else { UNKNOWN_ORDER }, |j| {
                if is_like(j) { 0.0 } else { OUT_OF_ORDER }
            });
            let fits = height.map_or(0.0, |height| (self.courses[k].height / height).ln().abs());
            follows + fits + REPEATED * f64::from(k == last) + CHANCE * random.random::<f64>()
        };
        stats::cheapest(0..count, cost).unwrap_or(0)
    }

    /// How a post stands to those of the course that was laid before its own.
    fn bond(&self, (course, post): Post, upwards: bool) -> Option<[f64; 2]> {
        let before = if upwards { course.checked_sub(1)? } else { course + 1 };
        between(&self.courses.get(before)?.places, self.courses[course].places[post])
    }

    /// How far an element's ink reaches from its centre along the course, backwards and forwards. For one that
    /// stands across the course it is taken at the height of the centre, since the boxes of such strokes overlap.
    fn reach(&self, element: &Element) -> [f64; 2] {
        let crossing = |capsule: &Capsule| {
            let Line { p0, p1 } = self.to_local * capsule.line;
            let x = p0.x + (p1.x - p0.x) * p0.y / (p0.y - p1.y);
            ((p0.y < 0.0) != (p1.y < 0.0)).then_some([capsule.radius - x, x + capsule.radius])
        };
        let end = |(node, radius): (Point, f64)| [-1.0, 1.0].map(|way| way * (self.to_local * node).x + radius);
        let furthest = |[back, on]: [f64; 2], own: [f64; 2]| [back.max(own[0]), on.max(own[1])];
        let all = element.body.nodes().map(end).fold([0.0; 2], furthest);
        let is_upright = all[0] + all[1] < element.shape.length * UPRIGHT;
        element.body.capsules.iter().filter(|_| is_upright).filter_map(crossing).reduce(furthest).unwrap_or(all)
    }
}
