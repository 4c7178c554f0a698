//! The parts of a band that are never cut: which strokes make one, and how closely its neighbours hold it.

use super::band::even_points;
use crate::drawing::stroke::{Figure, Stroke};
use crate::geometry::hull::hull;
use crate::geometry::{grid::Grid, grid::PointIndex, polyline::Polyline, sets, stats, union_of};
use kurbo::{Point, Rect};
use std::collections::BTreeMap;
use std::sync::Arc;

/// Samples of outline to the band's height, and in all.
const FINENESS: f64 = 40.0;
const MOST_SAMPLES: f64 = 12_000.0;
/// Points by which a figure is held. More follow a long contact better, and take longer to place.
const PINS: usize = 16;
/// How far a pin may always stray, as a share of the band's height. Less bends figures sooner; more opens contacts.
const LEAST_SLACK: f64 = 0.015;
/// The share of the paper beside it that a pin may take. Under a half, so that neighbours never meet.
const PAPER_TAKEN: f64 = 0.45;
/// A stroke with this share of its outline within another's convex hull is a detail of it.
const DETAIL: f64 = 0.7;
/// A stroke with this share of its outline along another is a facet of it, if it makes that no more than a third wider.
const FACET: f64 = 0.3;
/// Strokes that touch are one motif if they span no more periods than this. Slanted figures overlap their neighbours.
const WIDEST: f64 = 1.6;

/// A point of a figure, and how far it may lie from where the bent band would have it.
#[derive(Debug, Clone, Copy)]
pub struct Pin {
    pub point: Point,
    pub slack: f64,
}

/// A flower, a bead, a link or an animal, in the band's space.
#[derive(Debug, Clone)]
pub struct Motif {
    pub figure: Arc<Figure>,
    pub pins: Vec<Pin>,
    /// Its mean place in the stacking order.
    pub depth: f64,
    /// Whether it touches a line that runs on.
    pub is_attached: bool,
    /// The stretch of the band that it binds together, from its middle to those of the motifs that it touches.
    pub bound: [f64; 2],
}

impl Motif {
    pub fn centre(&self) -> Point {
        self.figure.bounds.center()
    }

    /// Whether it is a thin bar across the band, like a sleeper or a dart.
    pub fn is_upright_bar(&self) -> bool {
        self.figure.bounds.width() < 0.35 * self.figure.bounds.height()
    }

    pub fn is_linked(&self) -> bool {
        self.bound[1] > self.bound[0]
    }
}

/// The strokes that one touches, each with the share of its outline that lies along them.
type Contacts = BTreeMap<usize, f64>;

/// Even samples of all outlines.
struct Samples {
    index: PointIndex,
    /// Each sample's stroke, and each stroke's samples.
    owners: Vec<usize>,
    ranges: Vec<std::ops::Range<usize>>,
    radii: Vec<f64>,
    step: f64,
}

impl Samples {
    fn new(strokes: &[Stroke], height: f64) -> Self {
        let lines: Vec<Vec<Polyline>> = strokes.iter().map(Stroke::lines).collect();
        let radii: Vec<f64> = strokes.iter().map(|stroke| stroke.width() / 2.0).collect();
        let step = (height / FINENESS).max(lines.iter().flatten().map(Polyline::length).sum::<f64>() / MOST_SAMPLES);
        let step = step.max(stats::median(radii.iter().copied()));
        let (mut points, mut owners, mut ranges) = (Vec::new(), Vec::new(), Vec::new());
        for (k, lines) in lines.iter().enumerate() {
            points.extend(lines.iter().flat_map(|line| even_points(line, step)));
            ranges.push(owners.len()..points.len());
            owners.resize(points.len(), k);
        }
        Self { index: PointIndex::new(points), owners, ranges, radii, step }
    }

    fn of(&self, stroke: usize) -> &[Point] {
        &self.index.points[self.ranges[stroke].clone()]
    }

    /// The strokes within `reach` of a sample, each as often as it has samples there, and the paper up to them.
    fn around(&self, sample: usize, reach: f64) -> impl Iterator<Item = (usize, f64)> {
        let (point, own) = (self.index.points[sample], self.radii[self.owners[sample]]);
        self.index
            .within(point, reach + 2.0 * own)
            .map(move |k| (self.owners[k], self.index.points[k].distance(point) - own - self.radii[self.owners[k]]))
    }

    /// The other strokes that a stroke touches, each with the share of its own outline that does.
    fn touched(&self, stroke: usize) -> Contacts {
        let (mut contacts, mut near) = (Contacts::new(), Vec::new());
        for sample in self.ranges[stroke].clone() {
            let touching =
                self.around(sample, self.step).filter(|&(other, paper)| other != stroke && paper < 0.75 * self.step);
            near.extend(touching.map(|found| found.0));
            near.sort_unstable();
            near.dedup();
            near.drain(..)
                .for_each(|other| *contacts.entry(other).or_default() += 1.0 / self.ranges[stroke].len() as f64);
        }
        contacts
    }
}

/// The strokes that do not run on, as motifs. Strokes that touch are one motif unless they go on and on, as a chain's do.
pub fn motifs(strokes: &[Stroke], runs_on: &[bool], height: f64, period: f64) -> Vec<Motif> {
    if !runs_on.contains(&false) {
        return Vec::new();
    }
    let samples = Samples::new(strokes, height);
    let mut touched = vec![Contacts::new(); strokes.len()];
    for k in 0..strokes.len() {
        for (other, share) in samples.touched(k) {
            touched[k].insert(other, share);
            touched[other].entry(k).or_default();
        }
    }
    let sets = members(strokes, runs_on, &samples, &touched, period);
    let figures: Vec<Arc<Figure>> =
        sets.iter().map(|set| Figure::new(set.iter().map(|&k| strokes[k].clone()).collect())).collect();
    let mut middles = vec![None; strokes.len()];
    for (set, figure) in sets.iter().zip(&figures) {
        set.iter().for_each(|&k| middles[k] = Some(figure.bounds.center().x));
    }
    let motif = |(set, figure): (&Vec<usize>, Arc<Figure>)| {
        let others = || set.iter().flat_map(|&k| touched[k].keys());
        let linked = others().filter_map(|&k| middles[k]).chain([figure.bounds.center().x]);
        Motif {
            pins: pins(set, &samples, height),
            depth: stats::mean(set.iter().map(|&k| k as f64)),
            is_attached: others().any(|&k| runs_on[k]),
            bound: [0.0, 1.0].map(|q| stats::quantile(linked.clone(), q)),
            figure,
        }
    };
    sets.iter().zip(figures).map(motif).collect()
}

/// The strokes of each motif: details with what holds them, and then small groups and small sets that touch.
fn members(
    strokes: &[Stroke],
    runs_on: &[bool],
    samples: &Samples,
    touched: &[Contacts],
    period: f64,
) -> Vec<Vec<usize>> {
    let bounds: Vec<Rect> = strokes.iter().map(Stroke::bounds).collect();
    let mut links: Vec<Vec<usize>> = vec![Vec::new(); strokes.len()];
    let mut link = |a: usize, b: usize| {
        links[a].push(b);
        links[b].push(a);
    };
    let hulls: Vec<Polyline> = (0..strokes.len()).map(|k| hull(samples.of(k).to_vec())).collect();
    let grid = Grid::of_rects(&bounds);
    for k in (0..strokes.len()).filter(|&k| !runs_on[k]) {
        let some = || samples.of(k).iter().step_by(samples.of(k).len().div_ceil(12).max(1));
        let holds = |&j: &usize| {
            !runs_on[j]
                && hulls[j].area().abs() > hulls[k].area().abs()
                && stats::mean(some().map(|&point| f64::from(hulls[j].encloses(point)))) > DETAIL
        };
        let holders = grid.distinct_near(bounds[k]).into_iter().filter(holds);
        // A detail belongs to what was drawn just before it, sooner than to a neighbour that overlaps both.
        let holder = stats::cheapest(holders, |&j| (j as f64 + 0.75 - k as f64).abs());
        let is_facet = |&(&j, &share): &(&usize, &f64)| {
            !runs_on[j] && share > FACET && bounds[j].union(bounds[k]).width() < (1.35 * bounds[j].width()).min(period)
        };
        let whole = || stats::cheapest(touched[k].iter().filter(is_facet), |found| -found.1).map(|found| *found.0);
        holder.or_else(whole).into_iter().for_each(|j| link(k, j));
    }
    let mut groups = BTreeMap::<u32, Vec<usize>>::new();
    for (k, stroke) in strokes.iter().enumerate().filter(|(k, _)| !runs_on[*k]) {
        stroke.groups.iter().for_each(|&group| groups.entry(group).or_default().push(k));
    }
    let touching = sets::linked(strokes.len(), |k| touched[k].keys().copied(), |a, b| !runs_on[a] && !runs_on[b]);
    for (set, periods) in groups.values().map(|set| (set, 1.0)).chain(touching.iter().map(|set| (set, WIDEST))) {
        let widest = set.iter().map(|&k| bounds[k].width()).fold(0.0, f64::max);
        if union_of(set.iter().map(|&k| bounds[k])).width() < (periods * period).max(1.15 * widest) {
            set[1..].iter().for_each(|&k| link(set[0], k));
        }
    }
    let mut sets = sets::linked(strokes.len(), |k| links[k].iter().copied(), |_, _| true);
    sets.retain(|set| !runs_on[set[0]]);
    sets
}

/// From each stretch of a motif's outlines, the point that is nearest to other ink.
fn pins(set: &[usize], samples: &Samples, height: f64) -> Vec<Pin> {
    let own: Vec<usize> = set.iter().flat_map(|&k| samples.ranges[k].clone()).collect();
    let paper = |sample: usize, reach: f64| {
        let others = samples.around(sample, reach).filter(|found| set.binary_search(&found.0).is_err());
        others.map(|found| found.1.max(0.0)).fold(reach, f64::min)
    };
    let pin = |stretch: &[usize]| {
        let sample = stats::cheapest(stretch.iter().copied(), |&k| paper(k, 2.0 * samples.step))?;
        let reaches = [0.12, 0.5].map(|share| share * height);
        let paper = reaches.into_iter().map(|reach| (paper(sample, reach), reach)).find(|(paper, reach)| paper < reach);
        let slack = LEAST_SLACK * height + PAPER_TAKEN * paper.map_or(reaches[1], |found| found.0);
        Some(Pin { point: samples.index.points[sample], slack: slack + 0.5 * samples.radii[samples.owners[sample]] })
    };
    own.chunks(own.len().div_ceil(PINS).max(4)).filter_map(pin).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{dot, line};

    #[test]
    fn an_eye_stays_with_its_fish_and_a_leaf_is_held_at_its_stalk() {
        let strokes = [
            line("M0 0H60"),
            line("M10 0L14 -8L20 -9L18 -3Z"),
            line("M30 4H44V10H30"),
            dot(Point::new(41.0, 7.0), 0.6),
        ];
        let motifs = motifs(&strokes, &[true, false, false, false], 20.0, 30.0);
        let seen: Vec<_> = motifs.iter().map(|motif| (motif.figure.strokes.len(), motif.is_attached)).collect();
        assert_eq!(seen, [(1, true), (2, false)]);
        let tightest = stats::cheapest(&motifs[0].pins, |pin| pin.slack).unwrap();
        assert!(tightest.point.distance(Point::new(10.0, 0.0)) < 1.5 && tightest.slack < 0.6);
    }
}
