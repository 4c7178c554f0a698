//! Filled bands and nets. They have no ends to join, so their shapes are blended across the seams instead.

use super::canvas::Canvas;
use crate::analysis::Example;
use crate::analysis::element::Kind;
use crate::drawing::stroke::Stroke;
use crate::geometry::{field::Field, fit, polyline::Polyline, region::Region};
use crate::synthesis::area::Area;
use kurbo::{Affine, BezPath, Point, Vec2};

/// Cells of the blended field at most; beyond that they grow.
const MOST_CELLS: f64 = 16e6;
/// How far either side of a seam the blend reaches, in cells of the canvas.
const BLEND: i64 = 3;

/// One new shape for each ink that the example's filled lines have, with the number of an element in that ink.
pub fn draw(example: &Example, canvas: &Canvas, area: &Area) -> Vec<(usize, Stroke)> {
    let mut inks: Vec<(usize, Vec<Stroke>)> = Vec::new();
    for (layer, element) in example.elements.iter().enumerate().filter(|(_, element)| element.kind == Kind::Line) {
        for stroke in element.strokes().filter(Stroke::is_filled) {
            match inks.iter_mut().find(|(_, known)| known[0].ink.colour() == stroke.ink.colour()) {
                Some((_, known)) => known.push(stroke),
                None => inks.push((layer, vec![stroke])),
            }
        }
    }
    inks.into_iter()
        .map(|(layer, strokes)| {
            (layer, strokes[0].with_path(blend(&strokes, example, canvas, area)).with_ink(|ink| ink.even_odd = true))
        })
        .collect()
}

fn blend(strokes: &[Stroke], example: &Example, canvas: &Canvas, area: &Area) -> BezPath {
    let (frame, source) = (&example.frame, canvas.source);
    let shape = Region::union_of(strokes.iter().map(Stroke::interior));
    let fine = (shape.thickness() / 3.5)
        .clamp(source.cell.min_side() / 4.0, source.cell.min_side())
        .max((area.region.bounds().area() / MOST_CELLS).sqrt());
    // Copies of a tile overlap a little, so that no hairline of paper is left between them.
    let closed = shape.grown(0.2 * fine);
    let shape = Region::union_of(frame.shifts().into_iter().map(|shift| closed.transformed(Affine::translate(shift))));
    let reach = (2.0 * shape.thickness()).max(2.0 * fine).min(6.0 * fine);
    let depth = Field::sampled(frame.bounds.inflate(fine, fine), fine * 0.7, |p| shape.depth(p, reach) - 0.2 * fine);

    let bounds = area.region.bounds().inflate(3.0 * fine, 3.0 * fine);
    let mut field = Field::flat(bounds, fine, -1.0);
    let (first, last) =
        (source.cell_at(bounds.origin()), source.cell_at(Point::new(field.bounds().x1, field.bounds().y1)));
    let depth_in = |patch: usize, p: Point| depth.at(frame.wrapped(p - canvas.patches[patch].offset));
    for cell in (first[1]..=last[1]).flat_map(|y| (first[0]..=last[0]).map(move |x| [x, y])) {
        let Some(own) = canvas.owner(cell).filter(|&patch| !canvas.patches[patch].fixed) else { continue };
        let side = 2 * BLEND as usize + 1;
        let around = canvas.owners(cell.map(|v| v - BLEND), [side, side]);
        let is_plain = around.iter().flatten().all(|&patch| patch == own);
        let rect = kurbo::Rect::from_center_size(source.centre(cell), source.cell);
        for (k, p) in field.cells_in(rect).filter(|(_, p)| rect.contains(*p)) {
            let mut shares: Vec<(usize, f64)> = vec![(own, 1e-9)];
            for (n, patch) in
                around.iter().enumerate().filter(|_| !is_plain).filter_map(|(n, patch)| Some((n, (*patch)?)))
            {
                let way: Vec2 =
                    source.centre([cell[0] + (n % side) as i64 - BLEND, cell[1] + (n / side) as i64 - BLEND]) - p;
                let weight = (1.0 - way.hypot2() / (BLEND as f64 * source.cell.min_side()).powi(2)).max(0.0).powi(2);
                match shares.iter_mut().find(|share| share.0 == patch) {
                    Some(share) => share.1 += weight,
                    None => shares.push((patch, weight)),
                }
            }
            field.values[k] = (shares.iter().map(|&(patch, weight)| weight * depth_in(patch, p)).sum::<f64>()
                / shares.iter().map(|share| share.1).sum::<f64>()) as f32;
        }
    }
    let is_shape = |ring: &Polyline| ring.area().abs() > 2.0 * fine * fine;
    field
        .contours(0.0)
        .into_iter()
        .filter(is_shape)
        .flat_map(|ring| fit::beziers(&ring.simplified(0.03 * fine), 0.15 * fine, 1.0))
        .collect()
}
