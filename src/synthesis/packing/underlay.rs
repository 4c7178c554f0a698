//! Closing the chinks in a mass of leaves or scales that shows no paper, with more of them from underneath.

use super::Packing;
use crate::analysis::{Example, element::Element, element::Kind};
use crate::drawing::stroke::Stroke;
use crate::geometry::{square, stats};
use crate::synthesis::{self, Random};
use kurbo::{Point, Rect};
use rand::{RngExt, seq::IndexedRandom};

/// The share of an example's middle that may be bare, for it to be meant to show no paper.
const BARE: f64 = 0.01;
/// Places that are looked at in the example, and across the usual motif. More find finer chinks.
const LOOKS: (usize, f64) = (800, 9.0);
/// The share of the motifs, from the bottom of the stack, that are laid underneath.
const LOWEST: f64 = 0.2;
/// A place this near to a motif, in px, is under it.
const TOUCH: f64 = 1e-6;

fn is_solid(element: &Element) -> bool {
    element.kind == Kind::Motif && element.figure.strokes.iter().any(Stroke::is_filled)
}

/// Whether its motifs hide all the paper, away from its edge.
fn is_opaque(example: &Example, width: f64) -> bool {
    let (frame, solids) = (&example.frame, || example.elements.iter().filter(|own| is_solid(own)));
    if solids().map(|solid| solid.ink_area).sum::<f64>() < frame.area() {
        return false;
    }
    // Places on a grid could all miss the chinks of a lattice.
    let mut random = synthesis::random(0, 0);
    let mut along = |from: f64, to: f64| from + (to - from) * random.random::<f64>();
    let Rect { x0, y0, x1, y1 } = frame.bounds;
    let places = (0..LOOKS.0).map(|_| Point::new(along(x0, x1), along(y0, y1)));
    let inner = places.filter(|&at| frame.region.depth(at, width) >= width);
    let is_hidden =
        |at: Point| solids().any(|solid| solid.body.distance_within(at - solid.centre.to_vec2(), TOUCH) < TOUCH);
    stats::mean(inner.map(|at| f64::from(is_hidden(at)))) >= 1.0 - BARE
}

impl Packing<'_> {
    /// Adds a motif from low in the stack wherever paper shows, if none does in the example.
    pub fn underlay(&mut self, random: &mut Random) {
        let (stock, example) = (self.stock, &*self.stock.example);
        let mut solids: Vec<usize> = (0..example.elements.len()).filter(|&k| is_solid(&example.elements[k])).collect();
        let width = stats::median(solids.iter().map(|&k| example.elements[k].shape.width));
        if solids.is_empty() || !is_opaque(example, width) {
            return;
        }
        solids.truncate((LOWEST * solids.len() as f64).ceil() as usize);
        let (due, step) = (self.area.due(), width / LOOKS.1);
        // The item that hid the last place most likely hides the next.
        let mut last = None;
        for (x, y) in due.cells(Point::ZERO, (step, step).into(), 0.0) {
            let at = Point::new(x as f64 * step, y as f64 * step);
            last = last.filter(|&own| self.hides(own, at)).or_else(|| self.hider(at));
            if last.is_none()
                && let Some(form) = solids.choose(random).and_then(|&k| stock.plain(k))
                && self.belongs(form, at)
            {
                self.add(form, at);
            }
        }
    }

    /// Whether an item, with its centre at some place, lies over a point.
    fn hides(&self, (item, centre): (usize, Point), point: Point) -> bool {
        self.items[item].form.distance_within(point - centre.to_vec2(), TOUCH) < TOUCH
    }

    fn hider(&self, point: Point) -> Option<(usize, Point)> {
        let mut found = None;
        self.for_each_near(square(point, 0.0), |k, there| {
            found = found.or_else(|| Some((k, there)).filter(|&own| self.hides(own, point)));
        });
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::region::Region;
    use crate::synthesis::{area::Area, packing::stock::Stock, random};
    use crate::testing::{dot, example, lattice};

    #[test]
    fn bare_paper_is_covered_only_if_the_example_shows_none() {
        let hidden = |radius: f64| {
            let stock = Stock::new(example(&lattice(8, 8, 10.0, |p| dot(p, radius))).into(), 0.0, None);
            let region = Region::of_rect(Rect::new(200.0, 0.0, 260.0, 60.0));
            let mut packing = Packing::new(&stock, &Area::open(&region));
            packing.underlay(&mut random(1, 0));
            let places = (0..400).map(|k| Point::new(201.0 + 3.0 * f64::from(k % 20), 1.0 + 3.0 * f64::from(k / 20)));
            stats::mean(places.map(|at| f64::from(packing.hider(at).is_some())))
        };
        assert!(hidden(8.0) > 0.98 && hidden(6.2) == 0.0, "{} {}", hidden(8.0), hidden(6.2));
    }
}
