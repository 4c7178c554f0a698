//! Cobbles, each drawn to fit its neighbours. Among other neighbours they pack loosely, so they swell into the gaps.

use super::Numbered;
use crate::analysis::{Example, element::Kind};
use crate::drawing::mark::Mark;
use crate::drawing::stroke::Stroke;
use crate::geometry::{centroid, polyline::Polyline, segments::Segments, stats};
use crate::synthesis::area::Area;
use kurbo::{Affine, Point, Vec2};
use rayon::prelude::*;

// All are guesses.
/// The share of its paper that the example's stones must cover.
const TIGHT: f64 = 0.55;
/// A result that covers this share of what the example does is left alone.
const ENOUGH: f64 = 0.9;
/// The growth that a stone tries in each round, as a share of its radius.
const STEP: f64 = 0.1;
const ROUNDS: usize = 8;
/// The size at which a stone starts if it had no room.
const SHRUNK: f64 = 0.7;
/// How readily a stone changes its shape, where 1 is as readily as its size. Exact discs never do.
const SUPPLE: f64 = 0.55;
/// About how many points stand for an outline.
const PROBES: f64 = 16.0;

struct Stone {
    probes: Polyline,
    moved: Affine,
}

/// The outermost closed line among some strokes.
fn outline(strokes: impl Iterator<Item = Stroke>) -> Option<Polyline> {
    let lines: Vec<Polyline> = strokes.flat_map(|stroke| stroke.lines()).collect();
    let outer = stats::cheapest(lines, |line| -line.bounds().area()).filter(Polyline::is_ring)?;
    let ring = Polyline::ring(outer.points);
    // That of a disc is 12.6, and that of a brick 18.
    (ring.length().powi(2) < 24.0 * ring.area().abs()).then_some(ring)
}

impl Stone {
    fn new(outline: &Polyline) -> Self {
        let step = outline.length() / PROBES;
        let mut probes = outline.simplified(0.06 * step).subdivided(1.5 * step);
        probes.points.dedup();
        Self { probes, moved: Affine::IDENTITY }
    }

    fn change(&mut self, by: Affine) {
        self.probes.points.iter_mut().for_each(|p| *p = by * *p);
        self.moved = by * self.moved;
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
            let excess = dot(effects, &change) - room;
            if excess > 0.0 {
                let share = excess / dot(effects, effects).max(1e-12);
                change.iter_mut().zip(effects).for_each(|(part, effect)| *part -= share * effect);
            }
        }
        let [grow, flatten, skew] = [change[2], supple * change[3], supple * change[4]].map(|part| part / radius);
        Affine::translate(centre.to_vec2() + Vec2::new(change[0], change[1]))
            * Affine::new([1.0 + grow + flatten, skew, skew, 1.0 + grow - flatten, 0.0, 0.0])
            * Affine::translate(-centre.to_vec2())
    }
}

/// What the example's stones are like.
pub struct Cobbles {
    /// The share of the paper that they cover.
    cover: f64,
    /// The side of a square as large as the usual one.
    size: f64,
    /// The distance to keep between outlines.
    apart: f64,
    supple: f64,
}

impl Cobbles {
    /// `None` unless the motifs are tightly packed stones.
    pub fn find(example: &Example) -> Option<Self> {
        let motifs = || example.of_kind(Kind::Motif);
        let gap = Some(stats::quantile(motifs().map(|motif| motif.clearance), 0.3)).filter(|&gap| gap > 0.0)?;
        let areas: Vec<f64> = motifs().filter_map(|motif| Some(outline(motif.strokes())?.area().abs())).collect();
        let usual = stats::mean(areas.iter().copied());
        let (cover, size) = (usual * example.density(), usual.sqrt());
        let pen = motifs().flat_map(|motif| &motif.figure.strokes).map(Stroke::width).fold(0.0, f64::max);
        let supple = (4.0 * stats::mean(motifs().map(|motif| motif.shape.elongation()))).min(SUPPLE);
        // Probes cut the corners of an outline by a little.
        let apart = 0.8 * gap + pen + 0.01 * size;
        (10 * areas.len() >= 9 * motifs().count() && cover >= TIGHT).then_some(Self { cover, size, apart, supple })
    }

    /// Stretches the marks until they cover as much as the example's. `misfits` are marks for which there was no room;
    /// they start small and are added.
    pub fn swell(&self, marks: &mut Vec<Numbered>, misfits: Vec<Numbered>, area: &Area) {
        let inner = area.region.grown(-self.size);
        let inner = area.taken.map_or(inner.clone(), |taken| inner.minus(&taken.frame.region));
        let stone = |(_, mark): &Numbered| outline(mark.strokes()).as_ref().map(Stone::new);
        let Some(mut stones) = marks.par_iter().chain(&misfits).map(stone).collect::<Option<Vec<Stone>>>() else {
            return;
        };
        let counted: Vec<usize> =
            (0..stones.len()).filter(|&k| inner.contains(stones[k].probes.bounds().center())).collect();
        let covers = |stones: &[Stone], share: f64| {
            counted.iter().map(|&k| stones[k].probes.area().abs()).sum::<f64>() >= share * self.cover * inner.area()
        };
        if misfits.is_empty() && covers(&stones, ENOUGH) {
            return;
        }
        // Where many have no room, all start small, and so share it fairly.
        let first = if 10 * misfits.len() > marks.len() { 0 } else { marks.len() };
        for stone in &mut stones[first..] {
            stone.change(Affine::scale_about(SHRUNK, stone.probes.bounds().center()));
        }
        marks.extend(misfits);
        let fixed: Vec<Polyline> = area
            .taken
            .iter()
            .flat_map(|taken| &taken.elements)
            .filter_map(|element| outline(element.strokes()))
            .collect();
        for _ in 0..ROUNDS {
            let is_full = covers(&stones, 0.97);
            let all: Vec<Polyline> = stones.iter().map(|stone| &stone.probes).chain(&fixed).cloned().collect();
            let (all, apart) = (Segments::new(&all, self.size), self.apart);
            let growing =
                stones.par_iter_mut().enumerate().filter(|(_, stone)| !is_full || stone.moved.determinant() < 0.9);
            growing.for_each(|(k, stone)| {
                stone.change(stone.growth(self.supple, |p, most| {
                    let to_edge = if area.whole_up_to > self.size {
                        area.region.depth(p, most + apart) - 0.6 * apart
                    } else {
                        most
                    };
                    ((all.distance(&[k], p, 2.0 * most + apart) - apart) / 2.0).min(to_edge).max(-0.1 * most)
                }));
            });
        }
        for ((_, mark), stone) in marks.iter_mut().zip(stones).filter(|(_, stone)| stone.moved != Affine::IDENTITY) {
            *mark = Mark::drawn(mark.strokes().map(|stroke| stroke.with_path(stone.moved * &stroke.path)).collect());
        }
    }
}
