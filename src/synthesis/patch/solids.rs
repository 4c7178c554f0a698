//! Filled bands and nets. They have no ends to join, so their shapes are blended across the seams instead.

use super::{canvas::Canvas, canvas::Patch, source::Source};
use crate::analysis::Example;
use crate::drawing::stroke::Stroke;
use crate::geometry::{field::Field, fit, grid::Grid, polyline::Polyline, region::Region, square, stats};
use crate::order::SortOn;
use crate::synthesis::area::Area;
use kurbo::{Affine, BezPath, Rect, Size, Vec2};
use rayon::prelude::*;
use std::sync::OnceLock;

/// Cells that are blended and traced as one. Past that a shape is drawn in slabs, which overlap by a few cells.
const MOST_CELLS: f64 = 6e6;
const OVERLAP: f64 = 3.0;
/// The deviation of the blend across a seam, and how far it reaches, in cells of the canvas.
const BLEND: f64 = 1.2;
const BLEND_REACH: f64 = 3.0;
/// Bands this many of those cells wide get all of that blend, and finer ones no less than this share. They would fade in it.
const WIDE_BAND: f64 = 4.0;
const LEAST_SOFTNESS: f64 = 0.22;
/// Cells across the usual band. More keep its outline more truly, and take longer.
const CELLS_ACROSS: f64 = 3.0;
/// How near an outline keeps to what was blended, in those cells.
const TRUE_TO: f64 = 0.2;
const SECONDS_PER_CELL: f64 = 0.12e-6;
/// Rows of the field that one core blends at a time.
const ROWS: usize = 64;

/// The example's filled lines of one ink.
struct Solid {
    /// The number of an element in that ink, and its stroke.
    layer: usize,
    like: Stroke,
    /// The signed distance to their outlines, and the side of the cells in which that is blended.
    depth: Field,
    cell: f64,
    thickness: f64,
}

/// Where one patch shows, fading out across its seams.
struct Share<'s> {
    patch: &'s Patch,
    weights: Field,
    /// From the page to the weights.
    to_cells: Affine,
    window: Rect,
}

impl Solid {
    fn all(example: &Example, source: &Source) -> Vec<Self> {
        let mut inks: Vec<(usize, Vec<Stroke>)> = Vec::new();
        for (layer, stroke) in example.line_strokes().filter(|line| line.1.is_filled()) {
            match inks.iter_mut().find(|(_, known)| known[0].ink.colour() == stroke.ink.colour()) {
                Some((_, known)) => known.push(stroke),
                None => inks.push((layer, vec![stroke])),
            }
        }
        inks.into_iter().map(|(layer, strokes)| Self::new(layer, &strokes, example, source)).collect()
    }

    fn new(layer: usize, strokes: &[Stroke], example: &Example, source: &Source) -> Self {
        let (frame, mut shape) = (&example.frame, Region::union_of(strokes.iter().map(Stroke::interior)));
        let thickness = shape.thickness();
        let cell = (thickness / CELLS_ACROSS).clamp(source.cell.min_side() / 4.0, source.cell.min_side());
        // Copies of a tile overlap a little, so that no hairline of paper is left between them.
        let overlap = if frame.seamless { 0.2 * cell } else { 0.0 };
        if frame.seamless {
            let closed = shape.grown(overlap);
            let copies = frame.shifts().into_iter().map(|shift| closed.transformed(Affine::translate(shift)));
            shape = Region::union_of(copies);
        }
        // Paper counts for no more than ink, or a line that meets a gap would be lost in it.
        let reach = (0.7 * thickness).max(1.2 * cell);
        let depth = Field::sampled(frame.bounds.inflate(cell, cell), cell * 0.7, |p| shape.depth(p, reach) - overlap);
        Self { layer, like: strokes[0].with_ink(|ink| ink.even_odd = true), depth, cell, thickness }
    }

    /// Its shapes over an area.
    fn shapes(&self, example: &Example, canvas: &Canvas, area: &Area) -> Vec<Stroke> {
        let softness = (self.thickness / canvas.source.cell.min_side() / WIDE_BAND).clamp(LEAST_SOFTNESS, 1.0);
        let laid = (0..canvas.patches.len()).into_par_iter().filter(|&k| !canvas.patches[k].fixed);
        let shares: Vec<Share> = laid.filter_map(|k| Share::new(canvas, k, softness as f32)).collect();
        let (bounds, side) = (area.region.bounds(), MOST_CELLS.sqrt() * self.cell);
        let size = if bounds.area() < side * side { bounds.size() * 1.001 } else { Size::new(side, side) };
        let of_slab = |(x, y): (i64, i64)| {
            let corner = bounds.origin() + Vec2::new(x as f64 * size.width, y as f64 * size.height);
            let slab = Rect::from_origin_size(corner, size).intersect(bounds);
            self.blended(example, &shares, slab).into_iter().map(|path| self.like.with_path(path))
        };
        let slabs = area.region.cells(bounds.origin(), size, 0.0).into_par_iter();
        slabs.flat_map_iter(of_slab).flat_map_iter(|shape| area.off_the_example(shape)).collect()
    }

    fn blended(&self, example: &Example, shares: &[Share], bounds: Rect) -> Vec<BezPath> {
        let cell = self.cell;
        let mut field = Field::flat(bounds.inflate(OVERLAP * cell, OVERLAP * cell), cell, -1e-6 * cell as f32);
        let (origin, columns) = (field.origin, field.columns);
        field.values.par_chunks_mut(ROWS * columns).enumerate().for_each(|(k, values)| {
            let origin = origin + Vec2::new(0.0, (k * ROWS) as f64 * cell);
            let band = Field { origin, cell, columns, rows: values.len() / columns, values: Vec::new() };
            for share in shares.iter().filter(|share| share.window.overlaps(band.bounds())) {
                band.cells_in(share.window).for_each(|(k, at)| {
                    let weight = share.weights.at(share.to_cells * at);
                    if weight > 1e-3 {
                        values[k] += (weight * self.depth.at(example.frame.wrapped(share.patch.origin_of(at)))) as f32;
                    }
                });
            }
        });
        let mut rings = field.contours(0.0);
        rings.retain(|ring| ring.area().abs() > 2.0 * cell * cell);
        let fitted: Vec<BezPath> = rings.par_iter().map(|ring| fit::ring(&ring.points, TRUE_TO * cell)).collect();
        let mut shapes = vec![BezPath::new(); rings.len()];
        outlines(&rings).into_iter().zip(fitted).for_each(|(outline, path)| shapes[outline].extend(path));
        shapes.into_iter().filter(|shape| !shape.is_empty()).collect()
    }
}

/// For each of some contours, the number of the outline that it is a hole in, or its own.
fn outlines(rings: &[Polyline]) -> Vec<usize> {
    let (areas, bounds): (Vec<f64>, Vec<Rect>) = rings.iter().map(|ring| (ring.area(), ring.bounds())).unzip();
    let (grid, outward) =
        (Grid::of_rects(&bounds), stats::cheapest(&areas, |area| -area.abs()).map_or(1.0, |area| area.signum()));
    let outline = |k: usize| {
        let could_hold =
            |&j: &usize| areas[k] * outward < 0.0 && areas[j] * outward > 0.0 && bounds[j].contains_rect(bounds[k]);
        let mut round: Vec<usize> = grid.near(square(rings[k].points[0], 0.0)).filter(could_hold).collect();
        round.sort_on(|&j| areas[j].abs());
        // The largest may run over the whole page, and need not be asked.
        let largest = round.pop().unwrap_or(k);
        round.into_iter().find(|&j| rings[j].encloses(rings[k].points[0])).unwrap_or(largest)
    };
    (0..rings.len()).map(outline).collect()
}

impl<'s> Share<'s> {
    /// `None` if later patches hide all of it.
    fn new(canvas: &'s Canvas, number: usize, softness: f32) -> Option<Self> {
        let (source, patch) = (canvas.source, &canvas.patches[number]);
        let corner = source.cell_at(patch.window.origin() + source.cell.to_vec2() / 2.0);
        let shown = canvas.owners(corner, source.window).into_iter().enumerate().filter(|own| own.1 == Some(number));
        let cell =
            |(k, _)| Rect::from_origin_size(((k % source.window[0]) as f64, (k / source.window[0]) as f64), (1.0, 1.0));
        let reach = shown.map(cell).reduce(|all, cell| all.union(cell))?.inflate(BLEND_REACH, BLEND_REACH);
        let corner = [corner[0] + reach.x0 as i64, corner[1] + reach.y0 as i64];
        let owners = canvas.owners(corner, [reach.width() as usize, reach.height() as usize]);
        let weights = owners.into_iter().map(|owner| f32::from(owner == Some(number))).collect();
        let mut weights = Field::of_cells(weights, reach.width() as usize);
        let to_page = Affine::translate(source.origin.to_vec2() + source.span(corner))
            * Affine::scale_non_uniform(source.cell.width, source.cell.height);
        let window = to_page.transform_rect_bbox(weights.bounds());
        let soft = weights.clone().blurred(BLEND);
        weights.values.iter_mut().zip(soft.values).for_each(|(weight, soft)| *weight += softness * (soft - *weight));
        Some(Self { patch, weights, to_cells: to_page.inverse(), window })
    }
}

/// An example's filled lines, which are measured when they are first drawn.
#[derive(Default)]
pub struct Solids(OnceLock<Vec<Solid>>);

impl Solids {
    fn measured(&self, example: &Example, source: &Source) -> &[Solid] {
        if self.0.get().is_none() {
            // Not `get_or_init`: the work is shared among threads, which may come here for another target meanwhile.
            _ = self.0.set(Solid::all(example, source));
        }
        self.0.get().map_or(&[], Vec::as_slice)
    }

    /// About how long an area the size of the example takes, on two cores.
    pub fn seconds(&self, example: &Example, source: &Source) -> f64 {
        let cells = self.measured(example, source).iter().map(|solid| example.frame.area() / solid.cell.powi(2));
        SECONDS_PER_CELL * cells.sum::<f64>()
    }

    /// New shapes in each ink, each with the number of an element in that ink.
    pub fn draw(&self, example: &Example, canvas: &Canvas, area: &Area) -> Vec<(usize, Stroke)> {
        let shapes = |solid: &Solid| std::iter::repeat(solid.layer).zip(solid.shapes(example, canvas, area));
        self.measured(example, canvas.source).iter().flat_map(shapes).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use kurbo::Point;

    #[test]
    fn a_hole_goes_with_the_nearest_outline_round_it_and_an_island_is_a_shape_of_its_own() {
        let rings = |at: Point| {
            (at.distance((50.0, 50.0).into()) / 3.0).sin() * f64::from(at.distance((50.0, 50.0).into()) < 30.0) - 0.1
        };
        let mut found = Field::sampled(Rect::new(0.0, 0.0, 100.0, 100.0), 0.5, rings).contours(0.0);
        found.retain(|ring| ring.area().abs() > 4.0);
        found.sort_on(|ring| ring.area().abs());
        assert_eq!(outlines(&found), [0, 2, 2]);
    }
}
