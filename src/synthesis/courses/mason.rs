//! Laying one course.

use super::{Courses, Post, Unit, between};
use crate::analysis::element::Element;
use crate::geometry::stats;
use crate::synthesis::{Random, variants::Variants};
use rand::RngExt;
use std::ops::Range;

/// Steps tried at each post, besides the one that comes next in the example.
const TRIED: usize = 10;
/// The least step, as a share of the usual one, so that a course always advances.
const LEAST_STEP: f64 = 0.05;
/// What a step costs, in usual steps: if its bond with the course before is not known, if that is wrong at worst, and
/// if the step before it is not known.
const UNKNOWN_BOND: f64 = 0.15;
const WORST_BOND: f64 = 0.5;
const UNKNOWN_PAST: f64 = 0.1;
/// The weights on joints that line up more than in the example, and on a step that there follows another kind.
const ALIGNED: f64 = 6.0;
const UNLIKE: f64 = 0.4;
/// The cost of going on as the example does, as a share of what chance adds, and of coming to the same post or its
/// first.
const COPIED: f64 = 0.4;
const REPEATED: f64 = 0.1;

/// A unit of the example in its new place.
pub struct Laid<'m> {
    pub unit: &'m Unit,
    /// The course that it comes from.
    pub course: usize,
    /// Its element, or a variant of that.
    pub form: &'m Element,
    pub x: f64,
    pub is_post: bool,
}

pub struct Mason<'m> {
    courses: &'m Courses,
    variants: &'m Variants<'m>,
    /// What each course must cover.
    span: Range<f64>,
    /// Whether the courses are laid in rising order.
    upwards: bool,
    /// The places of the posts in the course before.
    last: Vec<f64>,
}

impl<'m> Mason<'m> {
    /// Going down, the course before is the example's first.
    pub fn new(courses: &'m Courses, variants: &'m Variants<'m>, span: Range<f64>, upwards: bool) -> Self {
        let last = if upwards { Vec::new() } else { courses.courses[0].places.clone() };
        Self { courses, variants, span, upwards, last }
    }

    /// Lays a course like the `model` both ways, from the middle or, if it is the example's `own`, from its ends.
    pub fn lay(&mut self, model: usize, own: bool, random: &mut Random) -> Vec<Laid<'m>> {
        let (all, courses) = (self.courses, &self.courses.courses);
        let like = (0..courses.len()).filter(|&k| k == model || all.are_alike(k, model));
        let posts: Vec<Post> = like.flat_map(|k| (0..courses[k].posts.len()).map(move |post| (k, post))).collect();
        let mut laid = Vec::new();
        let (mut places, ends) = if own {
            (courses[model].places.clone(), [(model, 0), (model, courses[model].posts.len() - 1)])
        } else {
            let draws = [(); TRIED].map(|()| posts[random.random_range(0..posts.len())]);
            let bonded = draws.iter().find_map(|&post| Some((post, all.bond(post, self.upwards)?[0])));
            let (post, lead) = bonded.unwrap_or((draws[0], courses[model].pitch / 2.0));
            let middle = self.span.start.midpoint(self.span.end);
            let x = stats::cheapest(self.last.iter().copied(), |x| (x - middle).abs()).unwrap_or(middle) + lead;
            let unit = &courses[post.0].posts[post.1];
            laid.push(Laid { unit, course: post.0, form: all.element(post), x, is_post: true });
            (vec![x], [post; 2])
        };
        for (forwards, mut post, mut x) in [(false, ends[0], places[0]), (true, ends[1], places[places.len() - 1])] {
            let (way, ahead) = if forwards { (1.0, 1) } else { (-1.0, 0) };
            let mut form = all.element(post);
            while if forwards { x < self.span.end } else { x > self.span.start } {
                let edge = x + way * all.reach(form)[ahead];
                let (from, to) = self.step(model, &posts, (post, forwards), x, random);
                let (course, next) = (&courses[from.0], &courses[to.0].posts[to.1]);
                let (start, end) = (course.places[from.1], next.at.x);
                // What counts is the paper between the outlines, whichever posts stand on its two sides.
                let shift = edge - start - way * all.reach(all.element(from))[ahead];
                let [first, last] =
                    [start.min(end), start.max(end)].map(|x| course.filling.partition_point(|unit| unit.at.x < x));
                let filling = |unit: &'m Unit| Laid {
                    unit,
                    course: from.0,
                    form: &all.elements[unit.element],
                    x: unit.at.x + shift,
                    is_post: false,
                };
                laid.extend(course.filling[first..last].iter().map(filling));
                (post, form) = (to, self.variants.pick(next.element, random));
                let step = way * (end + shift - x) + all.reach(form)[1 - ahead] - all.reach(all.element(to))[1 - ahead];
                x += way * step.max(LEAST_STEP * course.pitch);
                laid.push(Laid { unit: next, course: to.0, form, x, is_post: true });
                places.push(x);
            }
        }
        places.sort_by(f64::total_cmp);
        self.last = places;
        laid
    }

    /// The two posts of the step to take from `x`, after a post and going this way.
    fn step(
        &self,
        model: usize,
        posts: &[Post],
        (after, forwards): (Post, bool),
        x: f64,
        random: &mut Random,
    ) -> (Post, Post) {
        let (all, courses) = (self.courses, &self.courses.courses);
        let next = |(course, post): Post, forwards: bool| {
            let next = if forwards { post + 1 } else { post.checked_sub(1)? };
            (next < courses[course].posts.len()).then_some((course, next))
        };
        let length = |post: Post, forwards: bool| {
            Some(courses[post.0].places[next(post, forwards)?.1] - courses[post.0].places[post.1])
        };
        let (pitch, chance) = (courses[model].pitch, (4.0 * all.laxity).clamp(0.1, 0.5));
        let first = (model, if forwards { 0 } else { courses[model].posts.len() - 1 });
        let draws = [(); TRIED].map(|()| posts[random.random_range(0..posts.len())]);
        let steps = draws.into_iter().chain([after, first]).filter_map(|from| Some((from, next(from, forwards)?)));
        let cost = |&(from, to): &(Post, Post)| {
            let bond = between(&self.last, x + length(from, forwards).unwrap_or(0.0));
            let unbonded = bond.zip(all.bond(to, self.upwards)).map_or(UNKNOWN_BOND, |(here, there)| {
                ((here[0] - there[0]).abs().min((here[1] - there[1]).abs()) / pitch).min(WORST_BOND)
            });
            let aligned = bond.map_or(0.0, |[left, right]| (all.stagger - left.min(right)).max(0.0) / pitch);
            // Short steps follow short ones, if they did in the example.
            let past = length(from, !forwards)
                .zip(length(after, !forwards))
                .map_or(UNKNOWN_PAST, |(a, b)| (a - b).abs() / pitch);
            let unlike = all.element(from).unlikeness(all.element(after));
            // Without this, the example's own run would always win.
            let copied =
                f64::from(from == after) * COPIED * chance + f64::from(to == after || from == first) * REPEATED;
            unbonded + ALIGNED * aligned + UNLIKE * (past + unlike) + copied + chance * random.random::<f64>()
        };
        stats::cheapest(steps, cost).unwrap_or((first, first))
    }
}
