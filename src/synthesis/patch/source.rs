//! The example as a small raster, on which patches are compared.

use crate::analysis::Example;
use crate::analysis::{element::Element, element::Kind};
use crate::drawing::ink::colour_distance;
use crate::geometry::{field::Field, stats, voronoi::Voronoi};
use kurbo::{Circle, Point, Rect, Shape, Size, Vec2};

/// What is compared at a point: the distance to ink, the distance to ink of the rarer sort,
/// the look of the nearest element, and how much ink lies round about.
pub type Pixel = [u8; 4];

/// Cells to the example's grain, and the fewest along its side.
const CELLS_PER_GRAIN: f64 = 4.0;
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
}

/// How deep the ragged rim of a patch of lines is: in grains, and at most as a share of its breadth.
const RAGGED: (f64, f64) = (0.9, 0.08);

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
        let step = (grain / CELLS_PER_GRAIN)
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
        source.choose_window(example, size.map(|cells| (share * cells as f64).min(most)));
        source.paint(example);
        source
    }

    /// The largest window, up to `wanted`, that can move about inside the frame.
    fn choose_window(&mut self, example: &Example, mut wanted: [f64; 2]) {
        let [columns, rows] = self.size;
        // Lines thin out towards the rim of a patch that was drawn with no frame, and a hole among lines stays one.
        let rim = match example.is_mostly_lines() && !example.frame.stated {
            true => (RAGGED.0 * self.grain).min(RAGGED.1 * example.frame.bounds.size().min_side()),
            false => -0.3 * self.grain,
        };
        let is_outside =
            |x: usize, y: usize| example.frame.region.depth(self.centre([x as i64, y as i64]), 1.1 * rim.abs()) < rim;
        let mut outside = vec![0_i32; (columns + 1) * (rows + 1)];
        for (x, y) in (0..rows)
            .flat_map(|y| (0..columns).map(move |x| (x, y)))
            .filter(|_| rim > 0.0 || !example.frame.is_rectangle())
        {
            let k = (y + 1) * (columns + 1) + x + 1;
            outside[k] =
                i32::from(is_outside(x, y)) + outside[k - 1] + outside[k - columns - 1] - outside[k - columns - 2];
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

    fn paint(&mut self, example: &Example) {
        let [columns, rows] = self.size;
        let is_rare = rarer_sort(example);
        let reach = 2.0 * self.grain.max(self.cell.max_side());
        let (nearest, rare) =
            rayon::join(|| self.nearest(example, |_| true, reach), || self.nearest(example, is_rare, reach));
        let usual = stats::mean(nearest.iter().map(|found| found.0)).max(1e-9);
        let closeness = |distance: f64| (-distance / (1.3 * usual)).exp();
        // The closeness to all ink, and to the rarer at half its distance.
        let near: Vec<[f64; 2]> =
            nearest.iter().zip(&rare).map(|(all, rare)| [closeness(all.0), closeness(0.5 * rare.0)]).collect();
        let mut crowding = Field::flat(Rect::new(0.0, 0.0, columns as f64, rows as f64), 1.0, 0.0);
        crowding.values = near.iter().map(|[all, rare]| (all + 0.5 * rare * rare) as f32).collect();
        let crowding = crowding.blurred(0.8 * self.grain / self.cell.max_side());
        let mean = stats::mean(crowding.values.iter().map(|&v| f64::from(v)));
        let rare_weight = if example.has(Kind::Line) { 255.0 } else { 130.0 };
        let pixel = |k: usize| {
            let [red, green, blue] = example.elements[nearest[k].1].colour.map(f64::from);
            let around = 128.0 + 420.0 * (f64::from(crowding.values[k]) - mean);
            [255.0 * near[k][0], rare_weight * near[k][1], 0.55 * red + 0.3 * green + 0.05 * blue, around]
                .map(|v| v as u8)
        };
        let [extra_columns, extra_rows] = if self.seamless { self.window } else { [0, 0] };
        self.stride = columns + extra_columns;
        self.pixels = (0..self.stride * (rows + extra_rows))
            .map(|k| pixel(k / self.stride % rows * columns + k % self.stride % columns))
            .collect();
    }

    /// For each cell, the distance to the nearest ink of some of the elements, held within `reach`, and its element.
    fn nearest(&self, example: &Example, counts: impl Fn(&Element) -> bool, reach: f64) -> Vec<(f64, usize)> {
        let (step, frame) = (self.cell.min_side(), example.frame.bounds);
        let bounds = frame.inflate(reach.min(8.0 * step), reach.min(8.0 * step));
        let (mut discs, mut owners, mut solids) = (Vec::<Circle>::new(), Vec::new(), Vec::new());
        for (k, element) in example.elements.iter().enumerate().filter(|(_, element)| counts(element)) {
            for shift in example.frame.shifts().into_iter().filter(|&shift| (element.bounds() + shift).overlaps(bounds))
            {
                let at = element.centre.to_vec2() + shift;
                discs.extend(
                    element
                        .body
                        .discs(0.5 * step)
                        .map(|disc| disc + at)
                        .filter(|disc| disc.bounding_box().overlaps(bounds)),
                );
                owners.resize(discs.len(), k);
                solids.extend((element.shape.width > step && !element.body.solids().is_empty()).then_some((k, at)));
            }
        }
        if discs.is_empty() && solids.is_empty() {
            return vec![(reach, 0); self.size[0] * self.size[1]];
        }
        let diagram = Voronoi::new(bounds, step, &discs);
        let found = |cell: [i64; 2]| {
            let centre = self.centre(cell);
            let to_disc = |k: usize| Some((discs.get(k)?.center.distance(centre) - discs[k].radius, owners[k]));
            let around = diagram.distance.between(centre).cells().map(|k| to_disc(diagram.owners[k] as usize));
            let least = around
                .into_iter()
                .flatten()
                .fold((f64::INFINITY, 0), |least, own| if own.0 < least.0 { own } else { least });
            (least.0.clamp(0.0, reach), least.1)
        };
        let mut nearest: Vec<(f64, usize)> = self.cells().map(found).collect();
        for (k, at) in solids {
            let body = &example.elements[k].body;
            let shown = (body.bounds + at).intersect(frame);
            let ([left, top], [right, bottom]) =
                (self.cell_at(shown.origin()), self.cell_at(Point::new(shown.x1, shown.y1)));
            let cells = (top.max(0)..(bottom + 1).min(self.size[1] as i64))
                .flat_map(|y| (left.max(0)..(right + 1).min(self.size[0] as i64)).map(move |x| [x, y]));
            for [x, y] in cells.filter(|&cell| body.covers(self.centre(cell) - at)) {
                nearest[y as usize * self.size[0] + x as usize] = (0.0, k);
            }
        }
        nearest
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

    /// Where a cell is in [`Self::pixels`]. Indices add, so a patch's cells are its corner's index plus their own.
    pub fn index(&self, [x, y]: [usize; 2]) -> usize {
        y * self.stride + x
    }

    pub fn pixels(&self) -> &[Pixel] {
        &self.pixels
    }
}

/// Whether a line with these bounds is one of the long ones, on which short ones may hang.
pub fn is_main(bounds: &Rect, example: &Example) -> bool {
    bounds.size().max_side() > 0.3 * example.frame.bounds.size().max_side()
}

/// The ink in the example's main lines, or in its others.
pub fn line_ink(example: &Example, main: bool) -> f64 {
    example.of_kind(Kind::Line).filter(|line| is_main(&line.bounds(), example) == main).map(|line| line.ink_area).sum()
}

/// Tells apart what would be lost among the rest: lines among motifs, large motifs among small, or a second colour.
fn rarer_sort(example: &Example) -> impl Fn(&Element) -> bool {
    let mixed = example.has(Kind::Line) && example.has(Kind::Motif);
    let main = example.of_kind(Kind::Line).filter(|line| is_main(&line.bounds(), example)).count();
    let is_mixed_net = main > 0 && example.of_kind(Kind::Line).count() > 2 * main;
    let ink = |main: bool| line_ink(example, main);
    let main_is_rarer = ink(true) < ink(false);
    let small = stats::quantile(example.elements.iter().map(|element| element.shape.length), 0.3);
    let pen = |element: &Element| element.figure.strokes.iter().map(|stroke| stroke.width()).fold(0.0, f64::max);
    let thin = stats::median(example.elements.iter().map(pen));
    let usual = [0, 1, 2]
        .map(|channel| stats::median(example.elements.iter().map(|element| f64::from(element.colour[channel]))) as u8);
    move |element| match element.kind {
        Kind::Line if is_mixed_net => is_main(&element.bounds(), example) == main_is_rarer,
        Kind::Line => mixed || pen(element) > 1.3 * thin,
        _ => !mixed && (element.shape.length > 2.0 * small || colour_distance(element.colour, usual) > 0.15),
    }
}
