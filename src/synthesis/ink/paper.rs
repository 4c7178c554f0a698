//! The ink that has been laid so far: where exactly, and how dark it looks from further off.

use super::strand::Node;
use crate::geometry::{field::Field, region::Region};
use kurbo::{Point, Rect, Vec2};

/// The side of a pixel, in pens. Finer counts overlaps more exactly, and takes longer.
const PIXEL: f64 = 0.5;
/// The cells of the pyramid's finest level, in pens, which still span a few strokes of a dark tone. Each level doubles them.
const FINEST: f64 = 3.5;
const LEVELS: usize = 4;
/// A tone is read over cells this many times the distance between its strokes. Smaller gives evener gaps but a wrong mean.
const SPAN: f64 = 1.3;

/// Who drew a pixel: which of the crossing directions, and which of its lanes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Author(u16);

impl Author {
    const LANES: usize = 1 << 12;
    /// Not zero, for memory that is zeroed on demand is slow to read first and write after.
    const NOBODY: Self = Self(1);

    pub fn new(direction: usize, lane: usize) -> Self {
        Self(((direction + 1) * Self::LANES + lane % Self::LANES) as u16)
    }

    fn is_neighbour_of(self, other: Self) -> bool {
        (self != other) & (usize::from(self.0 ^ other.0) < Self::LANES)
    }
}

pub struct Paper {
    pen: f64,
    origin: Point,
    columns: usize,
    rows: usize,
    pixels: Vec<u16>,
    /// At each level, the area of the ink and that of the region, so that a border does not read as bare.
    pyramid: Vec<[Field; 2]>,
    /// The area under ink, in square px.
    pub inked: f64,
}

/// The side of a level's cells, in pens.
fn cell(level: usize) -> f64 {
    FINEST * f64::from(1 << level)
}

impl Paper {
    pub fn new(region: &Region, pen: f64) -> Self {
        let bounds = region.bounds().inflate(2.0 * pen, 2.0 * pen);
        let level = |cell: f64| [(); 2].map(|()| Field::flat(bounds.inflate(cell * pen, cell * pen), cell * pen, 0.0));
        let mut pyramid: Vec<[Field; 2]> = (0..LEVELS).map(cell).map(level).collect();
        let step = (FINEST * pen / 2.0).min(region.thickness() / 2.0).max(pen);
        let inside = Field::sampled(region.bounds(), step, |p| f64::from(region.contains(p)));
        for k in (0..inside.values.len()).filter(|&k| inside.values[k] > 0.0) {
            pyramid.iter_mut().for_each(|[_, room]| room.add(inside.centre(k), step * step));
        }
        let [columns, rows] = [bounds.width(), bounds.height()].map(|side| (side / (PIXEL * pen)) as usize + 1);
        Self {
            pen,
            origin: bounds.origin(),
            columns,
            rows,
            pixels: vec![Author::NOBODY.0; columns * rows],
            pyramid,
            inked: 0.0,
        }
    }

    /// The level at which to read a tone like `tone`, made of strokes `length` px long.
    pub fn level(&self, tone: f64, length: f64) -> usize {
        let apart = (1.0 / tone).min((length.max(self.pen) / self.pen / tone).sqrt());
        (0..LEVELS).find(|&level| cell(level) >= SPAN * apart).unwrap_or(LEVELS - 1)
    }

    /// The share of the paper round a point that is under ink.
    pub fn tone(&self, level: usize, point: Point) -> f64 {
        let [ink, room] = &self.pyramid[level];
        let cells = ink.between(point);
        ink.read(cells) / room.read(cells).max(self.pen * self.pen)
    }

    fn in_pixels(&self, point: Point) -> Point {
        ((point - self.origin) / (PIXEL * self.pen)).to_point()
    }

    /// Whether another lane of the author's direction has ink within `reach` to either side of a point.
    pub fn is_crowded(&self, point: Point, reach: Vec2, author: Author) -> bool {
        let (middle, reach) = (self.in_pixels(point), reach / (PIXEL * self.pen));
        let steps = (reach.hypot2().sqrt() * PIXEL * 1.5).ceil();
        // In fixed point, with sixteen bits for a part of a pixel.
        let fixed = |way: Vec2| [(way.x * 65_536.0) as i64, (way.y * 65_536.0) as i64];
        let (first, step) = (fixed((middle - reach).to_vec2()), fixed(reach / steps));
        let crowds = |k: i64| {
            let pixel =
                |axis: usize, count: usize| ((first[axis] + k * step[axis]) >> 16).clamp(0, count as i64 - 1) as usize;
            Author(self.pixels[pixel(1, self.rows) * self.columns + pixel(0, self.columns)]).is_neighbour_of(author)
        };
        (0..2 * steps as i64 + 1).fold(false, |found, k| found | crowds(k))
    }

    /// Lays a strand. Only what falls on bare paper darkens it.
    pub fn lay(&mut self, nodes: &[Node], author: Author) {
        let last = nodes.len() - 2;
        for (k, pair) in nodes.windows(2).enumerate() {
            let (way, radius) = (pair[1].at - pair[0].at, (pair[0].radius + pair[1].radius) / 2.0);
            let length = way.hypot2().sqrt();
            let along = if length > 0.0 { way / length } else { Vec2::new(1.0, 0.0) };
            // A round cap has the area of a bar this long.
            let [before, after] =
                [k == 0, k == last].map(|is_end| f64::from(is_end) * radius * std::f64::consts::FRAC_PI_4);
            let (start, length) = (pair[0].at - along * before, before + length + after);
            let fresh = 2.0 * radius * length * self.stamp(start, along, (length, radius), author);
            self.inked += fresh;
            self.pyramid.iter_mut().for_each(|[ink, _]| ink.add(start + along * (length / 2.0), fresh));
        }
    }

    /// Inks the pixels of a bar, and gives the share of them that were bare.
    fn stamp(&mut self, start: Point, along: Vec2, (length, radius): (f64, f64), author: Author) -> f64 {
        let [length, radius] = [length, radius].map(|px| px / (PIXEL * self.pen));
        let start = self.in_pixels(start);
        let bounds =
            Rect::from_points(start, start + along * length).inflate(radius * along.y.abs(), radius * along.x.abs());
        let span = |low: f64, high: f64, count: usize| (low + 0.5) as usize..((high + 0.5) as usize).min(count);
        let (mut all, mut bare) = (0, 0);
        let (columns, rows) = (span(bounds.x0, bounds.x1, self.columns), span(bounds.y0, bounds.y1, self.rows));
        for y in rows.filter(|_| !columns.is_empty()) {
            let offset = Point::new(f64::from(columns.start as i32) + 0.5, f64::from(y as i32) + 0.5) - start;
            let (mut ahead, mut aside) = (along.dot(offset), along.cross(offset));
            for pixel in &mut self.pixels[y * self.columns..][columns.clone()] {
                let is_in = (ahead >= 0.0) & (ahead < length) & (aside.abs() <= radius);
                (all, bare) = (all + u32::from(is_in), bare + u32::from(is_in & (*pixel == Author::NOBODY.0)));
                *pixel = std::hint::select_unpredictable(is_in, author.0, *pixel);
                (ahead, aside) = (ahead + along.x, aside - along.y);
            }
        }
        if all == 0 {
            1.0 - self.tone(0, self.origin + start.to_vec2() * (PIXEL * self.pen)).min(1.0)
        } else {
            f64::from(bare) / f64::from(all)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rule(from: Point, to: Point) -> Vec<Node> {
        (0..=60).map(|k| Node { at: from.lerp(to, f64::from(k) / 60.0), radius: 0.5 }).collect()
    }

    #[test]
    fn ink_on_ink_counts_once_and_a_border_reads_as_dark_as_the_middle() {
        let mut paper = Paper::new(&Region::of_rect(Rect::new(0.0, 0.0, 100.0, 100.0)), 1.0);
        for at in (0..40).map(|k| 2.5 * f64::from(k) + 1.3) {
            // With their caps, they just reach the border.
            paper.lay(&rule(Point::new(0.4, at), Point::new(99.6, at)), Author::new(0, 0));
            paper.lay(&rule(Point::new(at, 0.4), Point::new(at, 99.6)), Author::new(1, 0));
        }
        for point in [Point::new(50.0, 50.0), Point::new(1.0, 50.0)] {
            assert!((paper.tone(1, point) - 0.64).abs() < 0.03, "{}", paper.tone(1, point));
        }
    }

    #[test]
    fn only_another_lane_of_the_same_direction_crowds() {
        let mut paper = Paper::new(&Region::of_rect(Rect::new(0.0, 0.0, 100.0, 100.0)), 1.0);
        paper.lay(&rule(Point::new(0.0, 50.0), Point::new(100.0, 50.0)), Author::new(0, 7));
        let crowds = |y: f64, author: Author| paper.is_crowded(Point::new(40.0, y), Vec2::new(0.0, 3.0), author);
        assert!(crowds(52.0, Author::new(0, 8)));
        assert!(
            !crowds(55.0, Author::new(0, 8)) && !crowds(52.0, Author::new(0, 7)) && !crowds(52.0, Author::new(1, 8))
        );
    }
}
