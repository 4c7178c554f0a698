//! Cobbles, each drawn to fit its neighbours. Among other neighbours they pack loosely, so they swell into the gaps.

use crate::example::{Example, element::Kind, stroke::Stroke};
use crate::geometry::{centroid, polyline::Polyline, segments::Segments, stats};
use crate::synthesis::{area::Area, mark::Mark};
use kurbo::{Affine, Point, Vec2};
use rayon::prelude::*;

// All are guesses.
/// The share of its paper that the example's stones must cover.
const TIGHT: f64 = 0.55;
/// A result that covers this share of what the example does is left alone.
const ENOUGH: f64 = 0.9;
/// The growth that a stone tries in each round, as a share of its radius.
const STEP: f64 = 0.1;
const ROUNDS: usize = 6;
/// How readily a stone changes its shape, where 1 is as readily as its size. Exact discs never do.
const SUPPLE: f64 = 0.5;
/// About how many points stand for an outline.
const PROBES: f64 = 16.0;

struct Stone {
    probes: Polyline,
    moved: Affine,
}

/// The outermost closed line among some strokes.
fn outline(strokes: impl Iterator<Item = Stroke>) -> Option<Polyline> {
    let lines: Vec<Polyline> = strokes.flat_map(|stroke| stroke.lines()).collect();
    let outer = stats::cheapest(lines, |line| -line.bounds().area())?;
    let is_closed = outer.closed || outer.points[0].distance(outer.end()) < 0.1 * outer.length();
    let ring = Polyline::ring(outer.points);
    // That of a disc is 12.6, and that of a brick 18.
    (is_closed && ring.length().powi(2) < 24.0 * ring.area().abs()).then_some(ring)
}

impl Stone {
    fn new(outline: &Polyline) -> Self {
        let step = outline.length() / PROBES;
        let mut probes = outline.simplified(0.06 * step).subdivided(1.5 * step);
        probes.points.dedup();
        Self { probes, moved: Affine::IDENTITY }
    }

    /// A growth under which no probe goes further out than its `room`.
    fn growth(&self, supple: f64, room: impl Fn(Point, f64) -> f64) -> Affine {
        let points = &self.probes.points;
        let (centre, area) = (centroid(points.iter().copied()), self.probes.area());
        let radius = (area.abs() / std::f64::consts::PI).sqrt();
        // A change is a move, a growth and two shears, all in px at the radius. Each limit is linear in them.
        let limit = |k: usize| {
            let along = points[(k + 1) % points.len()] - points[(k + points.len() - 1) % points.len()];
            let (out, at) =
                (along.turn_90() / (-area.signum() * along.length().max(1e-12)), (points[k] - centre) / radius);
            let effects = [
                out.x,
                out.y,
                out.dot(at),
                supple * (out.x * at.x - out.y * at.y),
                supple * (out.x * at.y + out.y * at.x),
            ];
            (effects, room(points[k], 3.0 * STEP * radius))
        };
        let limits: Vec<([f64; 5], f64)> = (0..points.len()).map(limit).collect();
        let dot = |a: &[f64; 5], b: &[f64; 5]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let mut change = [0.0, 0.0, STEP * radius, 0.0, 0.0];
        // It leans to where there is most room, so that it does not jam at its first contacts.
        for (effects, room) in &limits {
            (0..2).for_each(|axis| change[axis] += 2.5 * effects[axis] * room / limits.len() as f64);
        }
        for (effects, room) in limits.iter().cycle().take(6 * limits.len()) {
            let excess = (dot(effects, &change) - room).max(0.0) / dot(effects, effects).max(1e-12);
            change.iter_mut().zip(effects).for_each(|(part, effect)| *part -= excess * effect);
        }
        let [grow, flatten, skew] = [change[2], supple * change[3], supple * change[4]].map(|part| part / radius);
        Affine::translate(centre.to_vec2() + Vec2::new(change[0], change[1]))
            * Affine::new([1.0 + grow + flatten, skew, skew, 1.0 + grow - flatten, 0.0, 0.0])
            * Affine::translate(-centre.to_vec2())
    }
}

/// Stretches the marks until they cover as much as the example's, if those are tightly packed stones.
pub fn swell(marks: &mut [(usize, Mark)], example: &Example, area: &Area) {
    let motifs = || example.of_kind(Kind::Motif);
    let gap = stats::quantile(motifs().map(|motif| motif.clearance), 0.3);
    let own: Vec<Polyline> = motifs().take_while(|_| gap > 0.0).filter_map(|motif| outline(motif.strokes())).collect();
    let usual = stats::mean(own.iter().map(|outline| outline.area().abs()));
    let cover = usual * example.density();
    if 10 * own.len() < 9 * motifs().count() || cover.is_nan() || cover < TIGHT {
        return;
    }
    let stone = |(_, mark): &(usize, Mark)| outline(mark.strokes()).as_ref().map(Stone::new);
    let Some(mut stones) = marks.par_iter().map(stone).collect::<Option<Vec<Stone>>>() else { return };
    let (size, supple) =
        (usual.sqrt(), (4.0 * stats::mean(motifs().map(|motif| motif.shape.elongation()))).min(SUPPLE));
    let is_inner = |p: Point| {
        area.region.depth(p, size) > 0.99 * size && !area.taken.is_some_and(|taken| taken.frame.region.contains(p))
    };
    let inner: Vec<bool> = stones.iter().map(|stone| is_inner(stone.probes.bounds().center())).collect();
    let open = area.taken.map_or(area.region.grown(-size), |taken| area.region.grown(-size).minus(&taken.frame.region));
    let pen = motifs().flat_map(|motif| &motif.figure.strokes).map(Stroke::width).fold(0.0, f64::max);
    let fixed: Vec<Polyline> = area
        .taken
        .iter()
        .flat_map(|taken| &taken.elements)
        .flat_map(|e| e.strokes())
        .flat_map(|stroke| stroke.lines())
        .collect();
    for round in 0..ROUNDS {
        let covered: f64 =
            stones.iter().zip(&inner).filter(|stone| *stone.1).map(|(stone, _)| stone.probes.area().abs()).sum();
        match covered / (cover * open.area()) {
            share if round == 0 && (share >= ENOUGH || open.is_empty()) => return,
            share if share >= 0.97 => break,
            _ => {}
        }
        let all: Vec<Polyline> = stones.iter().map(|stone| stone.probes.clone()).chain(fixed.iter().cloned()).collect();
        // Probes cut the corners of an outline by about this much.
        let (all, apart) = (Segments::new(&all, size), 0.8 * gap + pen + 0.01 * size);
        stones.par_iter_mut().enumerate().for_each(|(k, stone)| {
            let change = stone.growth(supple, |p, most| {
                let to_edge =
                    if area.whole_up_to > size { area.region.depth(p, most + apart) - 0.6 * apart } else { most };
                ((all.distance(&[k], p, 2.0 * most + apart) - apart) / 2.0).min(to_edge).max(-0.1 * most)
            });
            stone.probes.points.iter_mut().for_each(|p| *p = change * *p);
            stone.moved = change * stone.moved;
        });
    }
    for ((_, mark), stone) in marks.iter_mut().zip(stones) {
        *mark = Mark::drawn(mark.strokes().map(|stroke| stroke.with_path(stone.moved * &stroke.path)).collect());
    }
}
