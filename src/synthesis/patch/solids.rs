//! Filled bands and nets. They have no ends to join, so their shapes are blended across the seams instead.

use super::{canvas::Canvas, source::Source};
use crate::analysis::Example;
use crate::drawing::stroke::Stroke;
use crate::geometry::{field::Field, fit, polyline::Polyline, region::Region};
use crate::synthesis::area::Area;
use kurbo::{Affine, BezPath, Rect, Vec2};
use rayon::prelude::*;

/// Cells of the blended field at most; beyond that they grow.
const MOST_CELLS: f64 = 16e6;
/// The deviation of the blend across a seam, and how far it reaches, in cells of the canvas.
const BLEND: (f64, i64) = (1.2, 3);
/// Cells across the usual band. More keep its outline more truly, and take longer.
const CELLS_ACROSS: f64 = 2.6;
/// Rows of the field that one core blends at a time.
const ROWS: usize = 64;

/// The example's filled lines of one ink.
pub struct Solid {
    /// The number of an element in that ink, and its stroke.
    layer: usize,
    like: Stroke,
    /// The signed distance to their outlines, and the side of the cells in which that is blended.
    depth: Field,
    cell: f64,
}

/// Where one patch shows, fading out across its seams.
struct Share {
    offset: Vec2,
    weights: Field,
    /// From the page to the weights.
    to_cells: Affine,
    window: Rect,
}

impl Solid {
    pub fn all(example: &Example, source: &Source) -> Vec<Self> {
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
        let reach = (0.7 * thickness).max(2.0 * cell);
        let depth = Field::sampled(frame.bounds.inflate(cell, cell), cell * 0.7, |p| shape.depth(p, reach) - overlap);
        Self { layer, like: strokes[0].with_ink(|ink| ink.even_odd = true), depth, cell }
    }

    fn blended(&self, example: &Example, shares: &[Share], bounds: Rect) -> BezPath {
        let cell = self.cell.max((bounds.area() / MOST_CELLS).sqrt());
        let mut field = Field::flat(bounds.inflate(3.0 * cell, 3.0 * cell), cell, -1e-6 * cell as f32);
        let (origin, columns) = (field.origin, field.columns);
        field.values.par_chunks_mut(ROWS * columns).enumerate().for_each(|(k, values)| {
            let origin = origin + Vec2::new(0.0, (k * ROWS) as f64 * cell);
            let band = Field { origin, cell, columns, rows: values.len() / columns, values: Vec::new() };
            for share in shares.iter().filter(|share| share.window.overlaps(band.bounds())) {
                band.cells_in(share.window).for_each(|(k, at)| {
                    let weight = share.weights.at(share.to_cells * at);
                    if weight > 1e-3 {
                        values[k] += (weight * self.depth.at(example.frame.wrapped(at - share.offset))) as f32;
                    }
                });
            }
        });
        let rings = field.contours(0.0).into_par_iter().filter(|ring| ring.area().abs() > 2.0 * cell * cell);
        let fitted = |ring: Polyline| fit::beziers(&ring.simplified(0.03 * cell), 0.15 * cell, 1.0);
        rings.map(fitted).collect::<Vec<_>>().into_iter().flatten().collect()
    }
}

impl Share {
    fn new(canvas: &Canvas, number: usize) -> Self {
        let (source, patch) = (canvas.source, canvas.patches[number]);
        let corner = source.cell_at(patch.window.origin() + source.cell.to_vec2() / 2.0).map(|cell| cell - BLEND.1);
        let [columns, rows] = source.window.map(|cells| cells + 2 * BLEND.1 as usize);
        let mut weights = Field::flat(Rect::new(0.0, 0.0, columns as f64, rows as f64), 1.0, 0.0);
        let owners = canvas.owners(corner, [columns, rows]);
        weights.values = owners.into_iter().map(|owner| f32::from(owner == Some(number))).collect();
        let to_page = Affine::translate(source.origin.to_vec2() + source.span(corner))
            * Affine::scale_non_uniform(source.cell.width, source.cell.height);
        let window = to_page.transform_rect_bbox(weights.bounds());
        Self { offset: patch.offset, weights: weights.blurred(BLEND.0), to_cells: to_page.inverse(), window }
    }
}

/// New shapes in each ink, each with the number of an element in that ink.
pub fn draw(solids: &[Solid], example: &Example, canvas: &Canvas, area: &Area) -> Vec<(usize, Stroke)> {
    let laid = (0..canvas.patches.len()).filter(|&k| !solids.is_empty() && !canvas.patches[k].fixed);
    let shares: Vec<Share> = laid.map(|k| Share::new(canvas, k)).collect();
    let shapes = |solid: &Solid| {
        let (layer, all) = (solid.layer, solid.like.with_path(solid.blended(example, &shares, area.region.bounds())));
        let off_example = area.taken.map_or_else(|| vec![all.clone()], |taken| all.cut(&taken.frame.region, false));
        off_example.iter().flat_map(Stroke::pieces).map(|piece| (layer, piece)).collect::<Vec<_>>()
    };
    solids.iter().flat_map(shapes).collect()
}
