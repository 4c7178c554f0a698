//! An area in strips: every other one is drawn first, and then those between are joined to them.

use super::reach;
use crate::analysis::element::Kind;
use crate::geometry::region::Region;
use crate::synthesis::area::{Area, Room};
use crate::synthesis::{Random, form::Offer, packing::stock::Stock, random, synthesizer::Packer};
use kurbo::{Point, Rect};
use rand::RngExt;
use rayon::prelude::*;

/// A strip has at least this many elements, and is at least this many of their reaches wide. Narrower ones waste more.
const ELEMENTS: f64 = 150.0;
const WIDTH: f64 = 7.0;
/// Two cores then have as much to do in both rounds. Each further strip wastes its margins.
const COUNT: usize = 4;

/// `None` if the area is too small to gain by strips.
pub fn fill(stock: &Stock, area: &Area, packer: &dyn Packer, generator: &mut Random) -> Option<Vec<Offer>> {
    let cut = stock.example.of_kind(Kind::Motif).filter(|motif| !area.keeps_whole(motif));
    let overhang = cut.map(|motif| motif.radius()).fold(0.0, f64::max);
    let (reach, bounds) = (reach(stock), area.region.bounds().inflate(overhang, overhang));
    let is_upright = bounds.width() / reach.width > bounds.height() / reach.height;
    let across = |point: Point| if is_upright { point.x - bounds.x0 } else { point.y - bounds.y0 };
    let (length, reach) = if is_upright { (bounds.width(), reach.width) } else { (bounds.height(), reach.height) };
    let elements = area.region.area() * stock.example.density();
    if elements < ELEMENTS * COUNT as f64 || length < WIDTH * COUNT as f64 * reach {
        return None;
    }
    let (width, seed, covered) = (length / COUNT as f64, generator.random::<u64>(), area.region.grown(overhang));

    // Centres may lie `spare` px outside a strip while it is drawn.
    let strip = |k: usize, spare: f64, kept: &[Offer]| {
        let (low, high) = (k as f64 * width, (k + 1) as f64 * width);
        let (from, to) = (low - spare.max(reach), high + spare.max(reach));
        let slab = match is_upright {
            true => Rect::new(bounds.x0 + from, bounds.y0, bounds.x0 + to, bounds.y1),
            false => Rect::new(bounds.x0, bounds.y0 + from, bounds.x1, bounds.y0 + to),
        };
        let watched = covered.intersection(&Region::of_rect(slab));
        let room = Room { allows: &|at| (low - spare..high + spare).contains(&across(at)), watched: &watched, kept };
        let pack = || packer.pack(stock, &Area { room: Some(&room), ..*area }, &mut random(seed, k as u64));
        let mut drawn = if watched.is_empty() { Vec::new() } else { pack() };
        drawn.retain(|offer| (low..high).contains(&across(offer.at)));
        drawn
    };
    let spare = reach + stock.example.spacing();
    let first: Vec<Offer> = (0..COUNT / 2).into_par_iter().flat_map_iter(|k| strip(2 * k, spare, &[])).collect();
    let between = |k: usize| {
        let is_near = |offer: &&Offer| (across(offer.at) - (k as f64 + 0.5) * width).abs() < 0.5 * width + 3.0 * reach;
        strip(k, 0.0, &first.iter().filter(is_near).cloned().collect::<Vec<_>>())
    };
    let second: Vec<Offer> = (0..COUNT / 2).into_par_iter().flat_map_iter(|k| between(2 * k + 1)).collect();
    Some([first, second].concat())
}
