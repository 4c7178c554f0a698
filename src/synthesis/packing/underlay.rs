//! Closing the chinks in a mass of leaves or scales that shows no paper, with more of them from underneath.

use super::Packing;
use crate::analysis::mass::{TOUCH, is_solid};
use crate::geometry::{square, stats};
use crate::synthesis::Random;
use kurbo::Point;
use rand::seq::IndexedRandom;

/// Places that are looked at across the usual motif. More find finer chinks.
const LOOKS: f64 = 9.0;
/// The share of the motifs, from the bottom of the stack, that are laid underneath.
const LOWEST: f64 = 0.2;
impl Packing<'_> {
    /// Adds a motif from low in the stack wherever paper shows, if none does in the example.
    pub fn underlay(&mut self, random: &mut Random) {
        let (stock, example) = (self.stock, &*self.stock.example);
        if !example.is_opaque() {
            return;
        }
        let mut solids: Vec<usize> = (0..example.elements.len()).filter(|&k| is_solid(&example.elements[k])).collect();
        let width = stats::median(solids.iter().map(|&k| example.elements[k].shape.width));
        solids.truncate((LOWEST * solids.len() as f64).ceil() as usize);
        let (due, step) = (self.area.due(), width / LOOKS);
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
    use kurbo::Rect;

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
