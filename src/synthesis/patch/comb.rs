//! Close hatching or fur. Seams leave its long strokes bunched here and parted there, so they are combed even.

use super::Numbered;
use crate::analysis::Example;
use crate::analysis::{element::Element, element::Kind};
use crate::drawing::stroke::Stroke;
use crate::geometry::{centroid, grid::PointIndex, modes, region::Region, shortest_link, spine::Spine, stats};
use crate::synthesis::area::Area;
use kurbo::{Affine, Line, Point, Vec2};
use rayon::prelude::*;

// All are guesses. Lengths are in grains, which here is about the distance from stroke to stroke.
/// The shortest usual stroke that needs combing.
const LONG: f64 = 3.0;
/// How well, up to 1, the strokes must agree on a direction.
const ONE_WAY: f64 = 0.6;
/// The distance between the points that stand for a stroke, and that within which points push each other.
const STEP: f64 = 0.8;
const REACH: f64 = 2.0;
/// The most that a stroke is turned, in radians, however unruly the example.
const TURN: f64 = 0.15;
/// How much harder strokes push once they come nearer than any in the example.
const FIRM: f64 = 30.0;
/// How many times as uneven as the example the strokes must be for combing to start, and to go on.
const BUNCHED: f64 = 1.18;
const EVEN: f64 = 1.08;
const ROUNDS: usize = 18;
/// Rounds between searches for neighbours.
const SEARCH: usize = 6;

/// A stroke as points, which move together.
struct Hair {
    points: Vec<Point>,
    /// Whether it lies clear of the edge, where it would be pushed from one side only.
    is_free: bool,
    moved: Affine,
    turned: f64,
}

impl Hair {
    fn new(strokes: impl Iterator<Item = Stroke>, grain: f64, is_inner: impl Fn(Point) -> bool) -> Self {
        let along = |spine: Spine| {
            let count = (spine.length() / (STEP * grain)).round().clamp(1.0, 100.0);
            (0..count as usize).map(move |k| spine.at(spine.length() * (k as f64 + 0.5) / count))
        };
        let lines = strokes.flat_map(|stroke| stroke.lines());
        let points: Vec<Point> = lines.filter_map(|line| Spine::new(&line)).flat_map(along).collect();
        Self { is_free: points.iter().all(|&p| is_inner(p)), points, moved: Affine::IDENTITY, turned: 0.0 }
    }

    /// From a point halfway to the next.
    fn half_step(&self) -> Vec2 {
        (self.points[self.points.len() - 1] - self.points[0]) / (2 * self.points.len().max(2) - 2) as f64
    }

    /// Gives way to a push at each of its points, turning by `most_turn` at most in all.
    fn yield_to(&mut self, pushes: &[Push], grain: f64, most_turn: f64) {
        let centre = centroid(self.points.iter().copied());
        let stiffness: f64 = pushes.iter().map(|push| push.stiffness).sum::<f64>() + 1e-9;
        let (mut torque, mut inertia) = (0.0, 1e-9);
        for (point, push) in self.points.iter().zip(pushes) {
            torque += (*point - centre).cross(push.force);
            inertia += push.stiffness * (*point - centre).hypot2();
        }
        let turn = (self.turned + torque / inertia).clamp(-most_turn, most_turn) - self.turned;
        let way = pushes.iter().map(|push| push.force).sum::<Vec2>() / stiffness;
        // It slides along itself far more easily than across.
        let axis = (self.points[self.points.len() - 1] - self.points[0] + Vec2::new(1e-9, 0.0)).normalize();
        let way = way + axis * (3.0 * axis.dot(way));
        let step = Affine::translate(way * (0.3 * grain / way.length()).min(1.0)) * Affine::rotate_about(turn, centre);
        self.points.iter_mut().for_each(|point| *point = step * *point);
        (self.moved, self.turned) = (step * self.moved, self.turned + turn);
    }
}

/// What the other strokes do to one point.
#[derive(Default, Clone, Copy)]
struct Push {
    force: Vec2,
    /// How fast the force grows with a move.
    stiffness: f64,
    crowding: f64,
}

/// For each point of each hair, in order, the points of other hairs that are near it.
fn neighbours(hairs: &[Hair], reach: f64) -> Vec<Vec<u32>> {
    let owners: Vec<usize> =
        hairs.iter().enumerate().flat_map(|(k, hair)| hair.points.iter().map(move |_| k)).collect();
    let index = PointIndex::new(hairs.iter().flat_map(|hair| &hair.points).copied().collect());
    let near = |k: usize| {
        let others = index.within(index.points[k], reach).filter(|&j| owners[j] != owners[k]);
        others.map(|j| j as u32).collect()
    };
    (0..owners.len()).into_par_iter().with_min_len(1024).map(near).collect()
}

/// `least` is the distance that the strokes' middles must keep.
fn pushes(hairs: &[Hair], neighbours: &[Vec<u32>], reach: f64, least: f64) -> Vec<Push> {
    let bits: Vec<(Point, Vec2)> =
        hairs.iter().flat_map(|hair| hair.points.iter().map(|&p| (p, hair.half_step()))).collect();
    let push = |(&(point, half), near): (&(Point, Vec2), &Vec<u32>)| {
        let mut push = Push::default();
        for &(other, theirs) in
            near.iter().map(|&j| &bits[j as usize]).filter(|other| point.distance_squared(other.0) < reach * reach)
        {
            let distance = point.distance(other).max(1e-3 * reach);
            let overlap = 1.0 - distance / reach;
            push.force += (point - other) * (overlap * overlap * reach / distance);
            push.stiffness += 2.0 * overlap;
            push.crowding += overlap * overlap;
            if distance < least + STEP / REACH * reach {
                let link =
                    shortest_link(Line::new(other - theirs, other + theirs), Line::new(point - half, point + half));
                let gap = link.length().max(1e-9);
                if gap < least {
                    push.force += link * (FIRM * (least - gap) / gap);
                    push.stiffness += 2.0 * FIRM;
                }
            }
        }
        push
    };
    bits.par_iter().zip(neighbours).with_min_len(1024).map(push).collect()
}

/// How much the crowding varies along the hairs that are free, as a share of its mean.
fn unevenness(hairs: &[Hair], pushes: &[Push]) -> f64 {
    let free = hairs.iter().flat_map(|hair| hair.points.iter().map(|_| hair.is_free));
    let crowding = free.zip(pushes).filter(|point| point.0).map(|(_, push)| push.crowding);
    stats::deviation(crowding.clone()) / stats::mean(crowding).max(1e-12)
}

/// Slides and turns the marks until they lie as evenly as the example's, if those are long strokes side by side.
pub fn comb(marks: &mut [Numbered], example: &Example, area: &Area, grain: f64) {
    let motifs = || example.of_kind(Kind::Motif);
    let is_hair = |motif: &&Element| {
        motif.flank > 0.0 && motif.clearance > 0.0 && !motif.figure.strokes.iter().any(Stroke::is_filled)
    };
    let (_, agreement) = modes::mean_axis(motifs().map(|motif| (motif.shape.angle, 1.0)));
    if agreement < ONE_WAY
        || stats::median(motifs().map(|motif| motif.shape.length)) < LONG * grain
        || 4 * motifs().filter(is_hair).count() < 3 * motifs().count()
    {
        return;
    }
    let reach = REACH * grain;
    let within = |region: &Region, p: Point| region.depth(p, reach) > 0.7 * reach;
    let own: Vec<Hair> =
        example.elements.iter().map(|e| Hair::new(e.strokes(), grain, |p| within(&example.frame.region, p))).collect();
    let wanted = unevenness(&own, &pushes(&own, &neighbours(&own, reach), reach, 0.0));

    let new = marks.par_iter().map(|(_, mark)| Hair::new(mark.strokes(), grain, |p| within(area.region, p)));
    let mut hairs: Vec<Hair> = new.collect();
    hairs.extend(area.taken.iter().flat_map(|taken| &taken.elements).map(|e| Hair::new(e.strokes(), grain, |_| false)));
    let most_turn = ((1.0 - agreement).max(0.0) / 2.0).sqrt().min(TURN);
    let pen = stats::median(motifs().flat_map(|motif| &motif.figure.strokes).map(Stroke::width));
    let least = pen + stats::quantile(motifs().map(|motif| motif.clearance), 0.25).max(0.0);
    let mut near = Vec::new();
    for round in 0..if wanted > 0.0 { ROUNDS } else { 0 } {
        if round % SEARCH == 0 {
            near = neighbours(&hairs, 1.15 * reach);
        }
        let pushes = pushes(&hairs, &near, reach, least);
        if unevenness(&hairs, &pushes) <= wanted * if round == 0 { BUNCHED } else { EVEN } {
            break;
        }
        let mut rest = &pushes[..];
        for hair in &mut hairs {
            let own = rest.split_off(..hair.points.len()).unwrap_or_default();
            if hair.is_free && !own.is_empty() {
                hair.yield_to(own, grain, most_turn);
            }
        }
    }
    marks.iter_mut().zip(hairs).for_each(|((_, mark), hair)| mark.place = hair.moved * mark.place);
}
