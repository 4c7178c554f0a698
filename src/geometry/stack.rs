//! Regions that lie on top of one another, and what is seen of each.

use super::{cut, grid::Grid, region::Region};
use kurbo::{BezPath, Rect};

pub struct Stack {
    /// Bottom first.
    pub regions: Vec<Region>,
    grid: Grid,
}

impl Stack {
    pub fn new(regions: Vec<Region>) -> Self {
        Self { grid: Grid::of_rects(&regions.iter().map(Region::bounds).collect::<Vec<_>>()), regions }
    }

    /// The numbers of the regions above one whose bounds overlap a rectangle.
    pub fn above(&self, level: usize, near: Rect) -> impl Iterator<Item = usize> {
        let overlaps =
            move |&k: &usize| k > level && !self.regions[k].is_empty() && self.regions[k].bounds().overlaps(near);
        self.grid.distinct_near(near).into_iter().filter(overlaps)
    }

    /// The part of a region that none above it covers.
    pub fn seen(&self, level: usize) -> Region {
        let own = &self.regions[level];
        own.minus(&Region::union_of(self.above(level, own.bounds()).map(|k| self.regions[k].clone())))
    }

    /// The parts of a line at the level of a region that none above that covers.
    pub fn seen_of_line(&self, level: usize, line: &BezPath) -> BezPath {
        self.above(level, line.control_box())
            .fold(line.clone(), |left, k| cut::by_region(&left, &self.regions[k], false))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use kurbo::Shape;

    #[test]
    fn only_what_lies_above_hides() {
        let stack = Stack::new([0.0, 4.0, 6.0].map(|x| Region::of_rect(Rect::new(x, 0.0, x + 10.0, 1.0))).to_vec());
        assert_eq!([0, 1, 2].map(|level| stack.seen(level).area().round()), [4.0, 2.0, 10.0]);
        assert!((stack.seen_of_line(1, &BezPath::from_svg("M0 .5H20").unwrap()).perimeter(1e-6) - 10.0).abs() < 1e-6);
    }
}
