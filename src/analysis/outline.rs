//! The frame of an example that came with none: the shape of the patch itself, half a spacing outside its ink.

use super::element::{Element, Kind};
use crate::geometry::{
    body::Body, field::Field, region::Region, sets, smooth::fade, stats, union_of, voronoi::Voronoi,
};
use kurbo::{Circle, Point, Rect};

/// Cells along the longer side of the ink. More are slower, and follow a ragged rim no better.
const CELLS: f64 = 48.0;
/// The radius of the disc that is rolled round the ink, as a share of that side, and at least in gaps.
/// A smaller one would take the paper between loose marks for the outside.
const ROLLER: f64 = 0.3;
const ROLLER_GAPS: f64 = 3.0;
/// The mean gap to all of an element's neighbours, over that to the nearest.
const MEAN_GAP: f64 = 1.15;
/// The gap round an element that has no neighbours, as a share of its size. A guess.
const LONE_GAP: f64 = 1.0;
/// With this many pieces of ink, the density of the patch's core counts for as much as the margin does.
const TRUSTED: f64 = 12.0;

/// The area that some elements, whose clearances are known, are a sample of.
pub fn round(elements: &[Element]) -> Region {
    let ink = union_of(elements.iter().map(Element::bounds));
    let (side, gap) = (ink.size().max_side(), mean_gap(elements));
    let roller = (ROLLER * side).max(ROLLER_GAPS * gap).min(side);
    let cell = (side + gap) / CELLS;
    let reach = roller.max(gap) + 2.0 * cell;
    let discs: Vec<Circle> = elements.iter().flat_map(|element| discs_of(element, cell, gap / 2.0)).collect();
    let paper = Voronoi::new(ink.inflate(reach, reach), cell, &discs).distance;
    let depth = depth_in_closing(&paper, roller);

    // 1. The patch with its margin. That is too large if its rim is ragged, being only half filled there.
    let inside = |margin: f64| {
        (0..depth.values.len()).filter({
            let depth = &depth;
            move |&k| f64::from(depth.values[k]) > -margin
        })
    };
    let pitch = 2.6 * stats::mean(inside(0.0).map(|k| f64::from(paper.values[k]).max(0.0)));
    let touching = stats::mean(elements.iter().map(|element| f64::from(element.clearance <= 0.0)));
    let margin = (1.0 - touching) * gap / 2.0 + touching * pitch / 4.0;
    let with_margin = inside(margin).count() as f64 * cell * cell;
    // 2. The area that the ink would take if it were everywhere as close as in the core.
    let motifs = || elements.iter().filter(|element| element.kind != Kind::Line);
    let pitch = pitch.max(stats::median(motifs().map(|motif| motif.shape.width)) + 2.0 * margin);
    let ramp = (2.0 * pitch).max(stats::median(motifs().map(|motif| motif.shape.length)));
    // Rows of marks may lie right on the ridges of the depth, and would then count for too much.
    let by_core = area_at_core_density(elements, &depth.clone().blurred(pitch / 3.0), margin, ramp);
    // 3. Their mean, leaning on the core as far as it holds enough to be trusted.
    let pieces = with_margin / pitch.powi(2).max(1e-12);
    let area = by_core.map_or(with_margin, |core| with_margin * (core / with_margin).powf(pieces / (pieces + TRUSTED)));
    let outside = 1.0 - area / depth.bounds().area();
    let level = stats::quantile(depth.values.iter().map(|&depth| depth.into()), outside.clamp(0.0, 1.0));
    let within = |level: f64| {
        Region::of_rings(
            &depth.contours(level).iter().map(|ring| ring.simplified(0.1 * cell)).collect::<Vec<_>>(),
            true,
        )
    };
    // 4. Along a straight side whole rows of cells are equally deep, so one step of Newton's method finds the level.
    let rough = within(level);
    Some(within(level + ((rough.area() - area) / rough.perimeter().max(cell)).clamp(-cell, cell)))
        .filter(|region| region.area() > 0.5 * area)
        .unwrap_or_else(|| Region::of_rect(ink.inflate(margin.max(1e-6), margin.max(1e-6))))
}

/// The usual paper between neighbours that do not touch.
fn mean_gap(elements: &[Element]) -> f64 {
    let apart = || elements.iter().filter(|element| element.clearance.is_finite() && element.clearance > 0.0);
    // Specks say little about the gaps between the things that hold the ink.
    let weight: f64 = apart().map(|element| element.ink_area.sqrt()).sum();
    match elements {
        [lone] => LONE_GAP * (lone.shape.length * lone.shape.width).sqrt(),
        _ if weight > 0.0 => MEAN_GAP * apart().map(|e| e.clearance * e.ink_area.sqrt()).sum::<f64>() / weight,
        _ => 0.0,
    }
}

/// An element's ink as discs. A line that runs on has no margin at its ends, so it is taken that much shorter.
fn discs_of(element: &Element, step: f64, margin: f64) -> Vec<Circle> {
    let Body { capsules, .. } = &*element.body;
    let ends = [capsules.first().map(|capsule| capsule.line.p0), capsules.last().map(|capsule| capsule.line.p1)];
    let trim = if element.kind == Kind::Line { margin.min(0.2 * element.shape.length) } else { 0.0 };
    let is_kept = |disc: &Circle| ends.iter().flatten().all(|end| end.distance(disc.center) >= trim);
    element.body.discs(step).filter(is_kept).map(|disc| disc + element.centre.to_vec2()).collect()
}

/// How deep each point lies in the ink's morphological closing, with holes filled; negative outside.
fn depth_in_closing(paper: &Field, roller: f64) -> Field {
    let (columns, count) = (paper.columns, paper.values.len());
    let is_open = |k: usize| f64::from(paper.values[k]) >= roller;
    let next = |k: usize| [k + 1, k + columns].into_iter().filter(move |&j| j < count);
    let outside = sets::linked(count, next, |k, j| is_open(k) && is_open(j)).swap_remove(0);
    // Each cell out there is the centre of an empty disc, and the closing is what they all leave uncovered.
    let empty = outside.into_iter().map(|k| Circle::new(paper.centre(k), paper.values[k].into()));
    let bounds = Rect::from_origin_size(paper.origin, paper.bounds().size());
    Voronoi::new(bounds, paper.cell, &empty.collect::<Vec<_>>()).distance
}

/// All the ink, over the ink to an area under a window that rises from the margin over `ramp` px.
fn area_at_core_density(elements: &[Element], depth: &Field, margin: f64, ramp: f64) -> Option<f64> {
    let deepest = depth.values.iter().fold(0.0, |deepest: f64, &depth| deepest.max(depth.into())) + margin;
    let window = |depth: f64| 1.0 - fade(((depth + margin) / ramp.min(deepest)).max(0.0));
    let weight_at = |point: Point| window(depth.at(point));
    let seen = |element: &Element| {
        let points = element.body.discs(depth.cell).map(|disc| disc.center + element.centre.to_vec2());
        element.ink_area * stats::mean(points.map(weight_at))
    };
    let area = depth.values.iter().map(|&depth| window(depth.into())).sum::<f64>() * depth.cell.powi(2);
    let (all, seen) = (elements.iter().map(|e| e.ink_area).sum::<f64>(), elements.iter().map(seen).sum::<f64>());
    Some(area * all / seen).filter(|area| area.is_normal())
}

#[cfg(test)]
mod tests {
    use crate::testing::{dot, example, lattice};
    use kurbo::Affine;

    #[test]
    fn the_frame_allows_half_a_spacing_however_the_patch_is_turned() {
        for angle in [0.0, 0.4, 0.8] {
            let turn = |p| Affine::rotate(angle) * p;
            let area = example(&lattice(6, 5, 10.0, |p| dot(turn(p), 1.0))).frame.area();
            assert!((area / 3000.0 - 1.0).abs() < 0.02, "{area}");
        }
    }

    #[test]
    fn the_bare_corner_of_a_bent_patch_is_no_part_of_it() {
        let mut dots = lattice(16, 16, 5.0, |p| dot(p, 1.0));
        dots.retain(|dot| dot.bounds().x0 < 30.0 || dot.bounds().y0 < 30.0);
        let frame = example(&dots).frame;
        assert!(!frame.region.contains((55.0, 55.0).into()) && frame.region.contains((15.0, 70.0).into()));
        assert!((frame.area() / (25.0 * dots.len() as f64) - 1.0).abs() < 0.06, "{}", frame.area());
    }
}
