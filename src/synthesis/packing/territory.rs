//! The paper that each element has to itself in the example: its Voronoi cell.
//!
//! Elements carry their territories with them. A result is like the example where those cover the paper just once,
//! which holds the ink, the gaps and the unevenness that the artist drew without naming any of them.

use crate::analysis::{Example, element::Element, element::Kind, example::grain};
use crate::geometry::{bounds_of, stats, voronoi::Voronoi};
use kurbo::{Circle, Rect, Vec2};
use std::collections::BTreeMap;
use wide::f32x4;

/// An element less than this share as long as the longest of a tier starts the next, of which there are this many.
const TIER: f64 = 0.42;
const TIERS: usize = 3;
/// The side of a cell of the pressure, in grains. Smaller cells fit territories more closely, and cost more.
const CELL: f64 = 0.62;
/// Cells to the usual territory, at most.
const MOST_CELLS: f64 = 36.0;
/// Samples along the side of a cell, and the bounds on those along the side of the example.
const SAMPLES: f64 = 2.5;
const FEWEST_SAMPLES: f64 = 80.0;
const MOST_SAMPLES: f64 = 400.0;
/// A territory keeps this many points to a cell of its area, and a few more. The solver's time goes with them.
const POINTS_PER_CELL: f64 = 0.9;
const SPARE_POINTS: usize = 3;

/// Points, from an element's centre, each with the area that it stands for.
type Samples = Vec<(Vec2, f64)>;

/// The paper that belongs to one element, about its centre.
pub struct Territory {
    /// The x, the y and the area of four samples at a time. Spare places have no area.
    pub fours: Vec<[f32x4; 3]>,
    /// Round the samples.
    pub bounds: Rect,
    pub area: f64,
}

impl Territory {
    pub fn new(samples: &[(Vec2, f64)]) -> Self {
        let four = |some: &[(Vec2, f64)]| {
            let lanes = [0, 1, 2, 3].map(|k| some.get(k).copied().unwrap_or((some[0].0, 0.0)));
            [lanes.map(|own| own.0.x as f32), lanes.map(|own| own.0.y as f32), lanes.map(|own| own.1 as f32)]
                .map(f32x4::new)
        };
        Self {
            fours: samples.chunks(4).map(four).collect(),
            bounds: bounds_of(samples.iter().map(|sample| sample.0.to_point())),
            area: samples.iter().map(|sample| sample.1).sum(),
        }
    }
}

/// Elements of about one size. The larger are placed first, as if there were no smaller ones.
pub struct Tier {
    /// The motifs that it brings.
    pub members: Vec<usize>,
    /// By element, among this tier and those before it; empty for the rest.
    pub territories: Vec<Territory>,
    pub cell: f64,
}

/// An example's tiers, and the tier of each element.
pub fn tiers(example: &Example) -> (Vec<Tier>, Vec<usize>) {
    let lengths = |under: f64| example.of_kind(Kind::Motif).map(|e| e.shape.length).filter(move |&l| l < under);
    let mut floors = vec![TIER * stats::quantile(lengths(f64::INFINITY), 0.97)];
    while let Some(&floor) = floors.last().filter(|&&floor| floors.len() < TIERS && lengths(floor).next().is_some()) {
        floors.push(TIER * stats::quantile(lengths(floor), 0.97));
    }
    let last = floors.len() - 1;
    let tier_of = |element: &Element| match element.kind {
        // What the frame cut short was most likely of the first.
        Kind::Fragment | Kind::Line => 0,
        Kind::Motif => floors[..last].iter().take_while(|&&floor| element.shape.length < floor).count(),
    };
    let numbers: Vec<usize> = example.elements.iter().map(tier_of).collect();
    let tiers = (0..=last).filter(|_| example.has(Kind::Motif)).map(|tier| Tier::new(example, &numbers, tier));
    (tiers.collect(), numbers)
}

impl Tier {
    fn new(example: &Example, tiers: &[usize], tier: usize) -> Self {
        let (elements, frame) = (&example.elements, &example.frame);
        let present = || (0..elements.len()).filter(|&k| elements[k].kind != Kind::Line && tiers[k] <= tier);
        let spacing = (frame.area() / present().count() as f64).sqrt();
        let cell = (CELL * grain(present().map(|k| &elements[k]), frame.area())).max(spacing / MOST_CELLS.sqrt());
        let mut territories = voronoi_cells(example, &present().collect::<Vec<_>>(), cell);

        // Cells at the border are cut or stretched by it, so all are scaled until they hold ink as the frame does.
        let whole = || present().filter(|&k| elements[k].kind == Kind::Motif);
        let inside = present().filter(|&k| !frame.stated || frame.region.contains(elements[k].centre));
        let ink: f64 = inside.map(|k| elements[k].ink_area).sum();
        let own_ink: f64 = whole().map(|k| elements[k].ink_area).sum();
        let area: f64 = whole().flat_map(|k| &territories[k]).map(|sample| sample.1).sum();
        let scale = frame.area() / area * if ink > 0.0 { own_ink / ink } else { 1.0 };
        territories.iter_mut().flatten().for_each(|sample| sample.1 *= scale);
        let territories = territories.iter().map(|samples| Territory::new(samples)).collect();
        Self { members: whole().filter(|&k| tiers[k] == tier).collect(), territories, cell }
    }
}

/// The territories of some elements, with about one point to a square of side `cell`.
fn voronoi_cells(example: &Example, present: &[usize], cell: f64) -> Vec<Samples> {
    let (elements, frame) = (&example.elements, &example.frame);
    let ink = present.iter().fold(frame.bounds, |all, &k| all.union(elements[k].bounds()));
    let bounds = if frame.seamless { frame.bounds.inflate(3.0 * cell, 3.0 * cell) } else { ink.inflate(cell, cell) };
    let side = bounds.size().max_side();
    let step = (cell / SAMPLES).clamp(side / MOST_SAMPLES, side / FEWEST_SAMPLES).min(bounds.size().min_side() / 8.0);
    // Each disc, with its element and where that lies.
    let (mut discs, mut owners) = (Vec::<Circle>::new(), Vec::new());
    for (&k, shift) in present.iter().flat_map(|k| frame.shifts().into_iter().map(move |shift| (k, shift))) {
        let centre = elements[k].centre + shift;
        if (elements[k].bounds() + shift).overlaps(bounds) {
            discs.extend(elements[k].body.discs(step).map(|disc| disc + centre.to_vec2()));
            owners.resize(discs.len(), (k, centre));
        }
    }
    let Voronoi { distance, owners: nearest } = Voronoi::new(bounds, step, &discs);
    let inside: Vec<bool> = (0..nearest.len()).map(|k| frame.region.contains(distance.centre(k))).collect();
    // Ink that sticks out of a frame has as much paper beside it there as it usually has.
    let usual = stats::quantile((0..inside.len()).filter(|&k| inside[k]).map(|k| distance.values[k].into()), 0.7);
    let mut blocks: Vec<BTreeMap<[i64; 2], (Vec2, f64)>> = vec![BTreeMap::new(); elements.len()];
    for k in (0..inside.len()).filter(|&k| inside[k] || (!frame.seamless && f64::from(distance.values[k]) < usual)) {
        if let Some(&(element, centre)) = owners.get(nearest[k] as usize) {
            let way = distance.centre(k) - centre;
            let block = blocks[element].entry([way.x, way.y].map(|v| (v / cell).floor() as i64)).or_default();
            *block = (block.0 + way, block.1 + 1.0);
        }
    }
    let territory = |blocks: BTreeMap<_, (Vec2, f64)>| blocks.into_values().map(|(sum, n)| (sum / n, n * step * step));
    let mut territories: Vec<Samples> =
        blocks.into_iter().map(|blocks| thinned(territory(blocks).collect(), cell)).collect();
    // One that is hidden among others still counts.
    present.iter().for_each(|&k| {
        if territories[k].is_empty() {
            territories[k].push((Vec2::ZERO, step * step))
        }
    });
    territories
}

/// A territory with its smallest points, which stand for slivers along its border, merged into their neighbours.
fn thinned(mut territory: Samples, cell: f64) -> Samples {
    let area: f64 = territory.iter().map(|point| point.1).sum();
    // A large one is mostly whole cells, and would take long to thin for little gain.
    let (enough, is_large) = ((POINTS_PER_CELL * area / (cell * cell)) as usize + SPARE_POINTS, territory.len() > 200);
    while territory.len() > enough && !is_large {
        let smallest = stats::cheapest(0..territory.len(), |&k| territory[k].1).unwrap_or(0);
        let (way, area) = territory.swap_remove(smallest);
        // Ward's criterion.
        let harm = |other: &&mut (Vec2, f64)| (other.0 - way).hypot2() * other.1 / (other.1 + area);
        if let Some(other) = stats::cheapest(&mut territory, harm) {
            *other = (other.0.lerp(way, area / (other.1 + area)), other.1 + area);
        }
    }
    territory
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{dot, lattice, sketch};

    #[test]
    fn each_tier_shares_out_the_whole_frame() {
        let dots = [lattice(3, 3, 30.0, |p| dot(p + (5.0, 5.0), 3.0)), lattice(9, 9, 10.0, |p| dot(p, 0.8))].concat();
        // With no merging, the small dots round a large one stay elements of their own.
        let example = Example::new(&sketch(&dots), Some(0.0));
        let (tiers, _) = tiers(&example);
        assert_eq!(tiers.iter().map(|tier| tier.members.len()).collect::<Vec<_>>(), [9, 81]);
        let area = |territory: &Territory| territory.area;
        for tier in &tiers {
            assert!((tier.territories.iter().map(area).sum::<f64>() / example.frame.area() - 1.0).abs() < 1e-6);
        }
        assert!((area(&tiers[0].territories[4]) / 900.0 - 1.0).abs() < 0.12, "{}", area(&tiers[0].territories[4]));
    }
}
