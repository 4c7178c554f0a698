//! Motifs in a regular arrangement: finding the lattice, and filling with it.

use super::packing::{Packing, stock::Stock};
use super::synthesizer::{Settings, Synthesizer};
use crate::analysis::Example;
use crate::analysis::{element::Element, element::Kind};
use crate::drawing::mark::Mark;
use crate::geometry::{bounds_of, centroid, grid::PointIndex, stats};
use crate::order::SortOn;
use crate::synthesis::{Random, area::Area, critic::topology::Topology, tie};
use kurbo::{Affine, Point, Size, Vec2};
use rand::RngExt;
use rayon::prelude::*;

/// How far a motif may lie from its site, as a share of the usual distance to its nearest neighbour.
const TOLERANCE: f64 = 0.33;
/// The same for the step from one motif to another, which has the errors of both.
const STEP_TOLERANCE: f64 = 0.45;
/// The share of motifs that must find their like one step away.
const AGREEMENT: f64 = 0.86;
/// With more sites to a cell than this, a lattice would show as tiling.
const MOST_SITES: usize = 20;
/// Motifs less unlike than this count as the same.
const ALIKE: f64 = 0.6;
/// Motifs on which a step is tried.
const PROBES: usize = 80;

/// Motifs that are tried for one site, and the strain under which the first will do.
const TRIED: usize = 4;
const EASY: f64 = 0.35;

/// With this many motifs the handicap is 1, since so few often look regular by chance.
const FEW: f64 = 6.0;

/// Motifs that take the same place in every cell.
struct Site {
    /// Where it lies in the cell at the origin.
    at: Point,
    /// Each motif, and how far off its site it lies.
    members: Vec<(usize, Vec2)>,
}

pub struct Lattice {
    pub steps: [Vec2; 2],
    sites: Vec<Site>,
    /// Whether the ends of its strokes mostly lie on one another.
    is_joined: bool,
}

/// The motifs of one site, with their cell and their place, carried on round a tile.
type Walk = Vec<(usize, Vec2, Point)>;

#[derive(Clone, Copy)]
struct Search<'e> {
    example: &'e Example,
    index: &'e PointIndex,
    motifs: &'e [usize],
    tolerance: f64,
    /// How unlike two motifs may be and still count as the same.
    alike: f64,
}

/// The example stroke by stroke, with no handicap, if its strokes touch by chance and lie on a lattice.
pub fn reading(example: &Example, _joined: f64) -> Option<(f64, Example)> {
    example.stroke_by_stroke().filter(|own| Lattice::find(own).is_some()).map(|own| (0.0, own))
}

impl Lattice {
    /// The finest lattice on which like motifs repeat, or failing that, on which any do.
    pub fn find(example: &Example) -> Option<Self> {
        let motifs: Vec<usize> =
            (0..example.elements.len()).filter(|&k| example.elements[k].kind == Kind::Motif).collect();
        if motifs.len() < 6 || example.has(Kind::Line) {
            return None;
        }
        let tolerance = STEP_TOLERANCE * stats::median(motifs.iter().map(|&k| example.elements[k].nearest));
        let index = PointIndex::new(example.elements.iter().map(|element| element.centre).collect());
        let search = Search { example, index: &index, motifs: &motifs, tolerance, alike: f64::INFINITY };
        // Where no steps lead from motif to motif, none lead to a like one.
        let any = search.steps()?;
        let like = Search { alike: ALIKE, ..search };
        like.steps().and_then(|steps| like.fit(steps)).or_else(|| search.fit(any))
    }

    fn tolerance(&self) -> f64 {
        self.sites.iter().flat_map(|site| &site.members).map(|member| member.1.length()).fold(0.0, f64::max)
    }
}

impl Synthesizer for Lattice {
    /// Every site in the area gets one of its own motifs, off its place as another of them was.
    fn draw(&self, stock: &Stock, area: &Area, _: &Settings, random: &mut Random) -> Option<Vec<Mark>> {
        let ([a, b], example) = (self.steps, &*stock.example);
        let shift = match area.carries_on(example) {
            true => Vec2::ZERO,
            // Each of the four ways to centre a lattice leaves opposite edges alike.
            false => {
                let [i, j] = [(); 2].map(|()| f64::from(random.random::<bool>()) / 2.0);
                area.region.bounds().center() - self.sites[0].at.midpoint(self.sites[self.sites.len() - 1].at)
                    + a * i
                    + b * j
            }
        };
        let mut packing = Packing::new(stock, area);
        let reach = example.elements.iter().map(Element::radius).fold(0.0, f64::max) + self.tolerance();
        let own = PointIndex::new(area.taken.iter().flat_map(|taken| &taken.elements).map(|e| e.centre).collect());
        let apart = TOLERANCE * stats::median(example.elements.iter().map(|element| element.nearest));
        for site in &self.sites {
            let to_page = Affine::new([a.x, a.y, b.x, b.y, site.at.x + shift.x, site.at.y + shift.y]);
            let margin = reach * to_page.inverse().spectral_norm();
            let cells =
                area.region.transformed(to_page.inverse()).cells(Point::new(-0.5, -0.5), Size::new(1.0, 1.0), margin);
            let places = cells.into_iter().map(|(i, j)| to_page * Point::new(i as f64, j as f64));
            for place in places.filter(|&place| own.within(place, apart).next().is_none()) {
                let mut best = None;
                for _ in 0..TRIED {
                    let [(number, _), (_, jitter)] =
                        [(); 2].map(|()| site.members[random.random_range(0..site.members.len())]);
                    let form = stock.varied(number, random);
                    let strain = packing.strain(form, place + jitter).worst;
                    best = best.filter(|&(least, _, _)| least <= strain).or(Some((strain, form, place + jitter)));
                    if strain < EASY {
                        break;
                    }
                }
                let kept = best.filter(|&(_, form, at)| packing.belongs(form, at));
                kept.into_iter().for_each(|(_, form, at)| _ = packing.add(form, at));
            }
        }
        packing.separate();
        packing.swell();
        let mut marks = packing.into_marks();
        if self.is_joined {
            tie::ends(&mut marks, example.grain());
        }
        Some(marks)
    }

    fn handicap(&self, stock: &Stock) -> f64 {
        (FEW / stock.example.elements.len() as f64).powi(2)
    }
}

impl Search<'_> {
    /// The motif that stands one step from another, and the exact step to it.
    fn partner(&self, k: usize, step: Vec2) -> Option<(usize, Vec2)> {
        let (elements, frame) = (&self.example.elements, &self.example.frame);
        let there = frame.wrapped(elements[k].centre + step);
        let wraps = frame.seamless && !frame.bounds.inset(-self.tolerance).contains(there);
        let shifts = if wraps { &frame.shifts()[..] } else { &[Vec2::ZERO] };
        let near = shifts.iter().flat_map(|&shift| {
            self.index
                .within(there - shift, self.tolerance)
                .map(move |j| (j, step + (elements[j].centre + shift - there)))
        });
        let is_like = |j: usize| self.alike.is_infinite() || elements[k].unlikeness(&elements[j]) < self.alike;
        stats::cheapest(near.filter(|&(j, _)| elements[j].kind == Kind::Motif && is_like(j)), |found| {
            (found.1 - step).hypot2()
        })
    }

    /// The step, averaged over the motifs that agree with it, if nearly all do.
    fn confirmed(&self, mut step: Vec2) -> Option<Vec2> {
        let (elements, frame) = (&self.example.elements, &self.example.frame);
        let inner = bounds_of(self.motifs.iter().map(|&k| elements[k].centre))
            .inflate(self.tolerance / 2.0, self.tolerance / 2.0);
        for needed in [0.55, AGREEMENT] {
            let (mut sum, mut met, mut missed) = (Vec2::ZERO, 0.0, 0.0);
            for &k in self.motifs.iter().step_by(self.motifs.len() / PROBES + 1) {
                for way in [1.0, -1.0] {
                    let there = elements[k].centre + step * way;
                    match self.partner(k, step * way) {
                        Some((_, exact)) => (sum, met) = (sum + exact * way, met + 1.0),
                        None => {
                            missed += f64::from(
                                frame.seamless
                                    || (inner.contains(there)
                                        && frame.region.depth(there, 2.0 * self.tolerance) > self.tolerance),
                            )
                        }
                    }
                }
                if missed > 12.0 + met {
                    return None;
                }
            }
            if met < (0.6 * self.motifs.len().min(PROBES / 2) as f64).max(6.0) || met < needed * (met + missed) {
                return None;
            }
            step = sum / met;
        }
        Some(step)
    }

    /// The two shortest steps that are not in line.
    fn steps(&self) -> Option<[Vec2; 2]> {
        let middle = self.index.nearest(self.example.frame.bounds.center(), 3);
        let from = |k: usize| {
            self.index
                .nearest(self.index.points[k], 4 * MOST_SITES)
                .into_iter()
                .skip(1)
                .map(move |j| self.index.points[j] - self.index.points[k])
        };
        let mut candidates: Vec<Vec2> =
            middle.into_iter().flat_map(from).filter(|step| step.length() > 2.0 * self.tolerance).collect();
        candidates.sort_on(|candidate| candidate.hypot2());
        let first = candidates.par_iter().find_map_first(|&step| self.confirmed(step))?;
        let across = candidates.par_iter().filter(|step| first.normalize().cross(**step).abs() > 1.5 * self.tolerance);
        Some([first, across.find_map_first(|&step| self.confirmed(step))?])
    }

    /// Numbers the motifs by walking the steps, then fits steps and sites to them by least squares.
    fn fit(&self, steps: [Vec2; 2]) -> Option<Lattice> {
        let mut seen = vec![false; self.example.elements.len()];
        let mut walks: Vec<Walk> = Vec::new();
        for &first in self.motifs {
            if std::mem::replace(&mut seen[first], true) {
                continue;
            }
            let (mut walk, mut next) = (vec![(first, Vec2::ZERO, self.index.points[first])], 0);
            while let Some(&(k, cell, at)) = walk.get(next) {
                next += 1;
                for (i, j) in [
                    (1.0, 0.0),
                    (-1.0, 0.0),
                    (0.0, 1.0),
                    (0.0, -1.0),
                    (1.0, 1.0),
                    (-1.0, -1.0),
                    (1.0, -1.0),
                    (-1.0, 1.0),
                ] {
                    if let Some((other, exact)) = self
                        .partner(k, steps[0] * i + steps[1] * j)
                        .filter(|found| !std::mem::replace(&mut seen[found.0], true))
                    {
                        walk.push((other, cell + Vec2::new(i, j), at + exact));
                    }
                }
            }
            walks.push(walk);
        }
        let cells = self.example.frame.area() / steps[0].cross(steps[1]).abs();
        walks.retain(|walk| walk.len() as f64 >= (0.3 * cells).max(2.0));
        let explained: usize = walks.iter().map(Vec::len).sum();
        if walks.len() > MOST_SITES || (explained as f64) < 0.9 * self.motifs.len() as f64 {
            return None;
        }

        let means: Vec<(Vec2, Point)> = walks
            .iter()
            .map(|walk| (centroid(walk.iter().map(|m| m.1.to_point())).to_vec2(), centroid(walk.iter().map(|m| m.2))))
            .collect();
        let (mut ii, mut ij, mut jj, mut along_i, mut along_j) = (1e-6, 0.0, 1e-6, steps[0] * 1e-6, steps[1] * 1e-6);
        for (cell, place) in
            walks.iter().zip(&means).flat_map(|(walk, mean)| walk.iter().map(|m| (m.1 - mean.0, m.2 - mean.1)))
        {
            (ii, ij, jj) = (ii + cell.x * cell.x, ij + cell.x * cell.y, jj + cell.y * cell.y);
            (along_i, along_j) = (along_i + place * cell.x, along_j + place * cell.y);
        }
        let steps = [along_i * jj - along_j * ij, along_j * ii - along_i * ij].map(|sum| sum / (ii * jj - ij * ij));
        let site = |(walk, mean): (&Walk, &(Vec2, Point))| {
            let at = mean.1 - steps[0] * mean.0.x - steps[1] * mean.0.y;
            Site {
                at,
                members: walk
                    .iter()
                    .map(|&(k, cell, place)| (k, place - at - steps[0] * cell.x - steps[1] * cell.y))
                    .collect(),
            }
        };
        let lattice = Lattice {
            is_joined: Topology::of_example(self.example, self.example.grain()).is_joined(),
            steps,
            sites: walks.iter().zip(&means).map(site).collect(),
        };
        // Rows that wander, or a packing that is only locally regular, are not on a lattice.
        let stray =
            stats::quantile(lattice.sites.iter().flat_map(|site| &site.members).map(|member| member.1.length()), 0.9);
        // A few motifs can look regular by chance, so they must be the more exact.
        let is_exact = stray < self.tolerance * TOLERANCE / STEP_TOLERANCE * (self.motifs.len() as f64 / 20.0).min(1.0);
        (is_exact && steps.iter().all(|step| step.is_finite())).then_some(lattice)
    }
}
