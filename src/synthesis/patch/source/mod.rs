//! The example as a small raster, on which patches are compared.

mod paint;

use crate::analysis::Example;
use crate::analysis::element::Kind;
use crate::drawing::stroke::Stroke;
use crate::geometry::stats;
use kurbo::{Point, Rect, Size, Vec2};

/// What is compared at a point: the distance to ink, the distance to ink of the rarer sort,
/// the look of the nearest element, and how much ink lies round about.
pub type Pixel = [u8; 4];

/// Cells to the example's grain, from one traced line to the next, and across such a line. With fewer the raster
/// aliases, and seams fall at random.
const CELLS_PER_GRAIN: f64 = 4.0;
const CELLS_BETWEEN_TRACED: f64 = 5.0;
const CELLS_ACROSS_TRACED: f64 = 1.2;
/// The fewest along the example's side.
const FEWEST_CELLS: f64 = 28.0;

// How a quilt's patches are cut. All were set by eye, on real swatches.
/// Cells along the example's side, at most.
const MOST_CELLS: f64 = 104.0;
/// A patch's side as a share of the example's, and at most in grains.
const SHARE: f64 = 0.56;
const GRAINS: f64 = 16.0;
/// The places that a patch must be free to take in the example, for each of its cells. More make it smaller.
const PLAY: f64 = 0.2;

/// How far in the ragged rim of a patch of lines may reach, as a share of its breadth.
const RAGGED: f64 = 0.12;
/// The share of its inner part that may have less ink round it than a place on the rim that is still used.
const THINNEST: f64 = 0.02;
/// How far outside their frame loose marks are still a fair sample, in grains.
const LEEWAY: f64 = 0.3;

pub struct Source {
    pub origin: Point,
    pub cell: Size,
    pub grain: f64,
    /// Cells across and down the frame.
    pub size: [usize; 2],
    /// Cells across and down a patch. The first is a multiple of four.
    pub window: [usize; 2],
    pub seamless: bool,
    /// For each cell of the frame, whether it is a fair sample of the example.
    pub fair: Vec<bool>,
    /// Where a patch's top left corner may lie.
    pub corners: Vec<[usize; 2]>,
    /// Rows of `stride` pixels. A tile runs on by a window, so that any patch can be read in one piece.
    pixels: Vec<Pixel>,
    stride: usize,
}

impl Source {
    /// For one patch that is the whole frame, with up to so many cells along its side.
    pub fn whole(example: &Example, most_cells: f64) -> Self {
        let (frame, grain) = (&example.frame, example.grain());
        let step = finest_cell(example)
            .min(frame.bounds.size().min_side() / FEWEST_CELLS)
            .max(frame.bounds.size().max_side() / most_cells);
        let size = [frame.bounds.width(), frame.bounds.height()].map(|side| ((side / step).round() as usize).max(8));
        let mut source = Self {
            origin: frame.bounds.origin(),
            cell: Size::new(frame.bounds.width() / size[0] as f64, frame.bounds.height() / size[1] as f64),
            grain,
            size,
            window: size,
            seamless: frame.seamless,
            fair: Vec::new(),
            corners: Vec::new(),
            pixels: Vec::new(),
            stride: size[0],
        };
        source.pixels = source.painted(example);
        source
    }

    /// For the patches of a quilt, which are windows on the frame.
    pub fn new(example: &Example) -> Self {
        let (frame, mut source) = (&example.frame, Self::whole(example, MOST_CELLS));
        let largest = stats::quantile(example.of_kind(Kind::Motif).map(|element| element.shape.length), 0.9);
        let most = match example.has(Kind::Line) {
            true => f64::INFINITY,
            false => (GRAINS * source.grain).max(4.5 * largest) / source.cell.max_side(),
        };
        // Long motifs are the ones that seams lose, so they get fewer seams where a tile allows it.
        let share = SHARE * if frame.seamless && largest > 0.18 * frame.bounds.size().max_side() { 1.4 } else { 1.0 };
        source.fair = source.unfit(example).into_iter().map(|is_unfit| !is_unfit).collect();
        let (size, pixels) = (source.size, std::mem::take(&mut source.pixels));
        source.choose_window(size.map(|cells| (share * cells as f64).min(most)));
        let [extra_columns, extra_rows] = if source.seamless { source.window } else { [0, 0] };
        let ([columns, rows], stride) = (size, size[0] + extra_columns);
        source.pixels = (0..stride * (rows + extra_rows))
            .map(|k| pixels[k / stride % rows * columns + k % stride % columns])
            .collect();
        Self { stride, ..source }
    }

    /// For each cell, whether it is no fair sample of the example.
    ///
    /// Lines thin out towards the rim of a patch that was drawn with no frame, and a hole among lines stays one.
    fn unfit(&self, example: &Example) -> Vec<bool> {
        let (frame, depth) =
            (&example.frame, |cell, far: f64| example.frame.region.depth(self.centre(cell), 1.1 * far));
        if frame.stated || !example.is_mostly_lines() {
            let leeway = LEEWAY * self.grain;
            return self.cells().map(|cell| !frame.is_rectangle() && depth(cell, leeway) < -leeway).collect();
        }
        let rim = RAGGED * frame.bounds.size().min_side();
        let cells: Vec<(f64, u8)> =
            self.cells().zip(&self.pixels).map(|(cell, pixel)| (depth(cell, rim), pixel[3])).collect();
        let thinnest = stats::quantile(cells.iter().filter(|cell| cell.0 > rim).map(|cell| cell.1.into()), THINNEST);
        // The frame lies half a spacing outside the ink.
        let least = (self.grain / 2.0).min(rim / 2.0);
        cells
            .into_iter()
            .map(|(depth, around)| depth < least || (depth < rim && f64::from(around) < thinnest))
            .collect()
    }

    /// The largest window, up to `wanted`, that can move about with hardly any cells in it that are not fair.
    fn choose_window(&mut self, mut wanted: [f64; 2]) {
        let [columns, rows] = self.size;
        // A summed-area table of them.
        let mut outside = vec![0_i32; (columns + 1) * (rows + 1)];
        for (x, y) in (0..rows).flat_map(|y| (0..columns).map(move |x| (x, y))) {
            let k = (y + 1) * (columns + 1) + x + 1;
            outside[k] = i32::from(!self.fair[y * columns + x]) + outside[k - 1] + outside[k - columns - 1]
                - outside[k - columns - 2];
        }
        loop {
            let [width, height] =
                [((wanted[0] / 4.0).round() as usize * 4).max(4), (wanted[1].round() as usize).max(4)];
            let [across, down] = if self.seamless { self.size } else { [columns - width + 1, rows - height + 1] };
            let sum = |x: usize, y: usize| outside[y * (columns + 1) + x];
            let fits = |&[x, y]: &[usize; 2]| {
                self.seamless
                    || height == 4
                    || sum(x + width, y + height) + sum(x, y) - sum(x + width, y) - sum(x, y + height)
                        <= (width * height / 50) as i32
            };
            self.corners = (0..down).flat_map(|y| (0..across).map(move |x| [x, y])).filter(fits).collect();
            self.window = [width, height];
            if self.corners.len() as f64 >= PLAY * (width * height) as f64 || height == 4 {
                return;
            }
            wanted = wanted.map(|cells| 0.85 * cells);
        }
    }

    /// The size of the frame.
    pub fn extent(&self) -> Size {
        Size::new(self.cell.width * self.size[0] as f64, self.cell.height * self.size[1] as f64)
    }

    /// Every cell of the frame, row by row.
    pub fn cells(&self) -> impl Iterator<Item = [i64; 2]> + use<> {
        let [columns, rows] = self.size.map(|cells| cells as i64);
        (0..rows).flat_map(move |y| (0..columns).map(move |x| [x, y]))
    }

    /// The vector that spans this many cells.
    #[inline]
    pub fn span(&self, [x, y]: [i64; 2]) -> Vec2 {
        Vec2::new(x as f64 * self.cell.width, y as f64 * self.cell.height)
    }

    #[inline]
    pub fn centre(&self, cell: [i64; 2]) -> Point {
        self.origin + self.span(cell) + self.cell.to_vec2() / 2.0
    }

    pub fn cell_at(&self, point: Point) -> [i64; 2] {
        let from = point - self.origin;
        [(from.x / self.cell.width).floor() as i64, (from.y / self.cell.height).floor() as i64]
    }

    /// The number of the cell that a point is in, if that is fair.
    #[inline(always)]
    pub fn fair_cell(&self, point: Point) -> Option<usize> {
        let [x, y] = [(point.x - self.origin.x) / self.cell.width, (point.y - self.origin.y) / self.cell.height];
        let [column, row] = [x as u32 as usize, y as u32 as usize];
        let is_inside = (x >= 0.0) & (y >= 0.0) & (column < self.size[0]) & (row < self.size[1]);
        is_inside.then(|| row * self.size[0] + column).filter(|&k| self.fair[k])
    }

    /// The same cell of a tile, or else the nearest inside the frame.
    pub fn wrapped(&self, cell: [i64; 2]) -> [usize; 2] {
        let along = |axis: usize| {
            let count = self.size[axis] as i64;
            // Most cells lie inside, and dividing is slow.
            let wraps = self.seamless && !(0..count).contains(&cell[axis]);
            (if wraps { cell[axis].rem_euclid(count) } else { cell[axis].clamp(0, count - 1) }) as usize
        };
        [along(0), along(1)]
    }

    pub fn pixel(&self, cell: [i64; 2]) -> Pixel {
        self.pixels[self.index(self.wrapped(cell))]
    }

    /// The four pixels round a point, row by row, and the share of the way across and down at which it lies.
    #[inline(always)]
    fn around(&self, point: Point) -> ([Pixel; 4], [f64; 2]) {
        let along = |place: f64, cells: usize| {
            let place =
                if self.seamless { place.rem_euclid(cells as f64) } else { place.clamp(0.0, cells as f64 - 1.001) };
            (place as u32 as usize, place - f64::from(place as u32))
        };
        let (x, across) = along((point.x - self.origin.x) / self.cell.width - 0.5, self.size[0]);
        let (y, down) = along((point.y - self.origin.y) / self.cell.height - 0.5, self.size[1]);
        let pixels = &self.pixels[self.index([x, y])..];
        ([pixels[0], pixels[1], pixels[self.stride], pixels[self.stride + 1]], [across, down])
    }

    /// The pixel at any point, interpolated.
    #[inline(always)]
    pub fn pixel_at(&self, point: Point) -> Pixel {
        let ([a, b, c, d], [across, down]) = self.around(point);
        // Two channels at a time, in the two halves of a number.
        let between = |from: u32, to: u32, share: f64| {
            let (share, even) = ((256.0 * share) as u32, 0x00ff_00ff);
            let mix = |from: u32, to: u32| ((from & even) * (256 - share) + (to & even) * share) >> 8 & even;
            mix(from, to) | mix(from >> 8, to >> 8) << 8
        };
        let row = |left: Pixel, right: Pixel| between(u32::from_le_bytes(left), u32::from_le_bytes(right), across);
        between(row(a, b), row(c, d), down).to_le_bytes()
    }

    /// The closeness to ink at any point, and its gradient.
    #[inline(always)]
    pub fn closeness(&self, point: Point) -> (f64, Vec2) {
        let ([a, b, c, d], [s, t]) = self.around(point);
        let (a, b, c, d) = (f64::from(a[0]), f64::from(b[0]), f64::from(c[0]), f64::from(d[0]));
        let (upper, lower) = (a + (b - a) * s, c + (d - c) * s);
        let across = (b - a) * (1.0 - t) + (d - c) * t;
        (upper + (lower - upper) * t, Vec2::new(across / self.cell.width, (lower - upper) / self.cell.height))
    }

    /// Where a cell is in [`Self::pixels`]. Indices add, so a patch's cells are its corner's index plus their own.
    pub fn index(&self, [x, y]: [usize; 2]) -> usize {
        y * self.stride + x
    }

    pub fn pixels(&self) -> &[Pixel] {
        &self.pixels
    }
}

/// The cell that shows every line. Traced ones lie closer than the grain, which takes a filled outline for a plump shape.
fn finest_cell(example: &Example) -> f64 {
    let traced: Vec<Stroke> = example.line_strokes().map(|line| line.1).filter(Stroke::is_filled).collect();
    let length = traced.iter().flat_map(Stroke::lines).map(|outline| outline.length()).sum::<f64>() / 2.0;
    let (apart, across) = (example.frame.area() / length, traced.iter().map(Stroke::ink_area).sum::<f64>() / length);
    let for_traced = (apart / CELLS_BETWEEN_TRACED).min(across / CELLS_ACROSS_TRACED);
    (example.grain() / CELLS_PER_GRAIN).min(if length > 0.0 { for_traced } else { f64::INFINITY })
}

/// Whether a line with these bounds is one of the long ones, on which short ones may hang.
pub fn is_main(bounds: &Rect, example: &Example) -> bool {
    bounds.size().max_side() > 0.3 * example.frame.bounds.size().max_side()
}

/// The ink in the example's main lines, or in its others.
pub fn line_ink(example: &Example, main: bool) -> f64 {
    example.of_kind(Kind::Line).filter(|line| is_main(&line.bounds(), example) == main).map(|line| line.ink_area).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{dot, example, line};

    #[test]
    fn pen_lines_get_a_few_cells_each_and_traced_ones_a_cell_across() {
        let lines: Vec<Stroke> = (0..10).map(|k| line(&format!("M0 {}h100", 10 * k))).collect();
        assert!((2.0..3.0).contains(&finest_cell(&example(&lines))));
        let band = |k: i32| dot(Point::ZERO, 1.0).with_path(line(&format!("M0 {}h100v1h-100z", 10 * k)).path);
        assert!((0.5..1.0).contains(&finest_cell(&example(&(0..10).map(band).collect::<Vec<_>>()))));
    }

    #[test]
    fn a_pixel_between_cells_lies_between_theirs_and_rises_towards_ink() {
        let lines: Vec<Stroke> = (0..10).map(|k| line(&format!("M0 {}h100", 10 * k))).collect();
        let source = Source::new(&example(&lines));
        let above = source.cell_at(Point::new(50.0, 36.5));
        let [far, near] = [0, 1].map(|down| source.pixel([above[0], above[1] + down])[0]);
        let between = source.centre(above) + Vec2::new(0.0, source.cell.height / 2.0);
        let (closeness, slope) = source.closeness(between);
        assert!(far < source.pixel_at(between)[0] && source.pixel_at(between)[0] < near);
        assert!((closeness - f64::from(far).midpoint(near.into())).abs() < 1e-6 && slope.y > 10.0 * slope.x.abs());
    }
}
