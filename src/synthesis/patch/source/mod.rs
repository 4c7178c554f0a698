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
const CELLS_PER_TRACED: (f64, f64) = (5.0, 1.2);
/// The fewest along the example's side.
const FEWEST_CELLS: f64 = 28.0;

/// How patches are cut. All were set by eye, on real swatches.
#[derive(Debug, Clone, Copy)]
pub struct Tailoring {
    /// Cells along the example's side, at most.
    pub cells: f64,
    /// A patch's side as a share of the example's, and at most in grains.
    pub share: f64,
    pub grains: f64,
    /// The places that a patch must be free to take in the example, for each of its cells. More make it smaller.
    pub play: f64,
    /// How far apart patches are laid, as a share of their side. Less leaves more room for seams, and makes more of them.
    pub step: f64,
    /// How much worse a patch may fit for being one that is not in sight already, and for being one that is seldom shown.
    pub freshness: (f64, f64),
    /// Whether a patch may simply go on where its neighbour stops.
    pub may_continue: bool,
    /// Whether each row of patches is shifted along by chance, so that their seams make no grid.
    pub staggers: bool,
    /// Whether a patch is bent to meet its neighbours.
    pub bends: bool,
}

/// How far in the ragged rim of a patch of lines may reach, as a share of its breadth.
const RAGGED: f64 = 0.12;
/// The share of its inner part that may have less ink round it than a place on the rim that is still used.
const THINNEST: f64 = 0.02;
/// How far outside their frame loose marks are still a fair sample, in grains.
const LEEWAY: f64 = 0.3;

pub struct Source {
    pub tailoring: Tailoring,
    pub origin: Point,
    pub cell: Size,
    pub grain: f64,
    /// Cells across and down the frame.
    pub size: [usize; 2],
    /// Cells across and down a patch. The first is a multiple of four.
    pub window: [usize; 2],
    pub seamless: bool,
    /// Where a patch's top left corner may lie.
    pub corners: Vec<[usize; 2]>,
    /// Rows of `stride` pixels. A tile runs on by a window, so that any patch can be read in one piece.
    pixels: Vec<Pixel>,
    stride: usize,
}

impl Source {
    pub fn new(example: &Example, tailoring: Tailoring) -> Self {
        let (frame, grain) = (&example.frame, example.grain());
        let step = finest_cell(example)
            .min(frame.bounds.size().min_side() / FEWEST_CELLS)
            .max(frame.bounds.size().max_side() / tailoring.cells);
        let size = [frame.bounds.width(), frame.bounds.height()].map(|side| ((side / step).round() as usize).max(8));
        let cell = Size::new(frame.bounds.width() / size[0] as f64, frame.bounds.height() / size[1] as f64);
        let largest = stats::quantile(example.of_kind(Kind::Motif).map(|element| element.shape.length), 0.9);
        let most =
            if example.has(Kind::Line) { f64::INFINITY } else { (tailoring.grains * grain).max(4.5 * largest) / step };
        // Long motifs are the ones that seams lose, so they get fewer seams where a tile allows it.
        let share =
            tailoring.share * if frame.seamless && largest > 0.18 * frame.bounds.size().max_side() { 1.4 } else { 1.0 };
        let mut source = Self {
            tailoring,
            origin: frame.bounds.origin(),
            cell,
            grain,
            size,
            window: [0; 2],
            seamless: frame.seamless,
            corners: Vec::new(),
            pixels: Vec::new(),
            stride: 0,
        };
        let pixels = source.painted(example);
        source.choose_window(&source.unfit(example, &pixels), size.map(|cells| (share * cells as f64).min(most)));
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
    fn unfit(&self, example: &Example, pixels: &[Pixel]) -> Vec<bool> {
        let (frame, depth) =
            (&example.frame, |cell, far: f64| example.frame.region.depth(self.centre(cell), 1.1 * far));
        if frame.stated || !example.is_mostly_lines() {
            let leeway = LEEWAY * self.grain;
            return self.cells().map(|cell| !frame.is_rectangle() && depth(cell, leeway) < -leeway).collect();
        }
        let rim = RAGGED * frame.bounds.size().min_side();
        let cells: Vec<(f64, u8)> =
            self.cells().zip(pixels).map(|(cell, pixel)| (depth(cell, rim), pixel[3])).collect();
        let thinnest = stats::quantile(cells.iter().filter(|cell| cell.0 > rim).map(|cell| cell.1.into()), THINNEST);
        // The frame lies half a spacing outside the ink.
        let least = (self.grain / 2.0).min(rim / 2.0);
        cells
            .into_iter()
            .map(|(depth, around)| depth < least || (depth < rim && f64::from(around) < thinnest))
            .collect()
    }

    /// The largest window, up to `wanted`, that can move about with hardly any of the `unfit` cells in it.
    fn choose_window(&mut self, unfit: &[bool], mut wanted: [f64; 2]) {
        let [columns, rows] = self.size;
        // A summed-area table of them.
        let mut outside = vec![0_i32; (columns + 1) * (rows + 1)];
        for (x, y) in (0..rows).flat_map(|y| (0..columns).map(move |x| (x, y))) {
            let k = (y + 1) * (columns + 1) + x + 1;
            outside[k] = i32::from(unfit[y * columns + x]) + outside[k - 1] + outside[k - columns - 1]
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
            if self.corners.len() as f64 >= self.tailoring.play * (width * height) as f64 || height == 4 {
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
    pub fn span(&self, [x, y]: [i64; 2]) -> Vec2 {
        Vec2::new(x as f64 * self.cell.width, y as f64 * self.cell.height)
    }

    pub fn centre(&self, cell: [i64; 2]) -> Point {
        self.origin + self.span(cell) + self.cell.to_vec2() / 2.0
    }

    pub fn cell_at(&self, point: Point) -> [i64; 2] {
        [(point.x - self.origin.x) / self.cell.width, (point.y - self.origin.y) / self.cell.height]
            .map(|v| v.floor() as i64)
    }

    /// The same cell of a tile, or else the nearest inside the frame.
    pub fn wrapped(&self, cell: [i64; 2]) -> [usize; 2] {
        [0, 1].map(|axis| {
            let count = self.size[axis] as i64;
            // Most cells lie inside, and dividing is slow.
            let wraps = self.seamless && !(0..count).contains(&cell[axis]);
            (if wraps { cell[axis].rem_euclid(count) } else { cell[axis].clamp(0, count - 1) }) as usize
        })
    }

    pub fn pixel(&self, cell: [i64; 2]) -> Pixel {
        self.pixels[self.index(self.wrapped(cell))]
    }

    /// The four pixels round a point, row by row, and the share of the way across and down at which it lies.
    #[inline(always)]
    fn around(&self, point: Point) -> ([Pixel; 4], [f64; 2]) {
        let place =
            [(point.x - self.origin.x) / self.cell.width - 0.5, (point.y - self.origin.y) / self.cell.height - 0.5];
        let [(x, across), (y, down)] = [0, 1].map(|axis| {
            let cells = self.size[axis] as f64;
            let place =
                if self.seamless { place[axis].rem_euclid(cells) } else { place[axis].clamp(0.0, cells - 1.001) };
            (place as u32 as usize, place - f64::from(place as u32))
        });
        let first = self.index([x, y]);
        ([0, 1, self.stride, self.stride + 1].map(|step| self.pixels[first + step]), [across, down])
    }

    /// The pixel at any point, interpolated.
    #[inline]
    pub fn pixel_at(&self, point: Point) -> Pixel {
        let (pixels, [s, t]) = self.around(point);
        let weights =
            [(1.0 - s) * (1.0 - t), s * (1.0 - t), (1.0 - s) * t, s * t].map(|weight| (256.0 * weight) as u16);
        std::array::from_fn(|c| ((0..4).map(|k| u16::from(pixels[k][c]) * weights[k]).sum::<u16>() >> 8) as u8)
    }

    /// The closeness to ink at any point, and its gradient.
    #[inline]
    pub fn closeness(&self, point: Point) -> (f64, Vec2) {
        let (pixels, [s, t]) = self.around(point);
        let [a, b, c, d] = pixels.map(|pixel| f64::from(pixel[0]));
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
    let for_traced = (apart / CELLS_PER_TRACED.0).min(across / CELLS_PER_TRACED.1);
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
    use crate::synthesis::patch::CLOSE_FITTING;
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
        let source = Source::new(&example(&lines), CLOSE_FITTING);
        let above = source.cell_at(Point::new(50.0, 36.5));
        let [far, near] = [0, 1].map(|down| source.pixel([above[0], above[1] + down])[0]);
        let between = source.centre(above) + Vec2::new(0.0, source.cell.height / 2.0);
        let (closeness, slope) = source.closeness(between);
        assert!(far < source.pixel_at(between)[0] && source.pixel_at(between)[0] < near);
        assert!((closeness - f64::from(far).midpoint(near.into())).abs() < 1e-6 && slope.y > 10.0 * slope.x.abs());
    }
}
