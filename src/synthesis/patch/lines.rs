//! The lines of each patch, cut at its seams.

use super::{canvas::Canvas, source::is_main};

use crate::analysis::Example;
use crate::drawing::stroke::Stroke;
use crate::geometry::polyline::{Polyline, subpaths};
use crate::geometry::{curve, cut, grid::Grid, segments::Segments, union_of};
use crate::synthesis::stitch::{self, Piece};
use crate::synthesis::{area::Area, unroll};
use kurbo::{Point, Rect, Vec2};
use rayon::prelude::*;

/// What a seam leaves of a line is dropped if it found no partner, and is shorter than this many grains.
const SCRAP: f64 = 0.6;

/// The unfilled strokes of the example's lines, each with its element's number.
pub fn pen_lines(example: &Example) -> impl Iterator<Item = (usize, Stroke)> {
    example.line_strokes().filter(|(_, stroke)| stroke.ink.pen.is_some() && !stroke.is_filled())
}

/// One piece for each subpath that `cut` leaves. Ends that the stroke did not have are open.
fn pieces_of((layer, patch): (usize, usize), stroke: &Stroke, kept: &kurbo::BezPath, give: f64) -> Vec<Piece> {
    let own_ends: Vec<Point> = (0..2).filter_map(|side| curve::tip(&stroke.path, side)).collect();
    let piece = |path: kurbo::BezPath| {
        let ends = [0, 1].map(|side| curve::tip(&path, side));
        let is_closed = ends[1].is_none();
        let open = ends.map(|end| {
            !is_closed
                && end.is_some_and(|end| own_ends.len() < 2 || own_ends.iter().all(|own| own.distance(end) > 1e-6))
        });
        Piece { stroke: stroke.with_path(path), layer, patch, open, fixed: false, give }
    };
    subpaths(kept).into_iter().map(piece).collect()
}

/// The lines of nine copies of a tile, joined, so that any window finds them whole.
fn unrolled(example: &Example) -> Vec<(usize, Stroke)> {
    let (layers, lines): (Vec<usize>, Vec<Stroke>) = pen_lines(example).unzip();
    let joined = unroll::lines(&lines, &example.frame, &unroll::around());
    joined.into_iter().map(|(k, line)| (layers[k], line)).collect()
}

/// The example's lines as the patches show them, joined across the seams. Each comes with its element's number.
///
/// Ends that found no partner, and the net round them, are `mended` or left as they are.
pub fn draw(example: &Example, canvas: &Canvas, area: &Area, mended: bool) -> Vec<(usize, Stroke)> {
    let source = canvas.source;
    let lines: Vec<(usize, Stroke)> = if source.seamless { unrolled(example) } else { pen_lines(example).collect() };
    if lines.is_empty() {
        return lines;
    }
    let rects: Vec<Rect> = lines.iter().map(|line| line.1.bounds()).collect();
    let grid = Grid::of_rects(&rects);
    let main = pen_lines(example).filter(|line| is_main(&line.1.bounds(), example));
    let main_length: f64 = main.flat_map(|line| line.1.lines()).map(|line| line.length()).sum();
    let main_spacing = (0.6 * example.frame.area() / main_length).min(0.1 * example.frame.bounds.size().max_side());
    let of_patch = |number: usize| {
        let patch = &canvas.patches[number];
        // Of a tile's copies, the one that has the window's middle in its frame.
        let offset: Vec2 = patch.window.center() - example.frame.wrapped(patch.window.center() - patch.offset);
        let placing = patch.placing(offset);
        let reach = placing.inverse().transform_rect_bbox(patch.reach());
        let shows = |p: Point| patch.window.contains(p) && canvas.owner_at(p) == Some(number) && !area.is_taken(p);
        let mut pieces = Vec::new();
        for k in grid.distinct_near(reach).into_iter().filter(|&k| rects[k].overlaps(reach)) {
            let mut moved = lines[k].1.transformed(placing);
            if let Some(bend) = &patch.bend {
                moved.path = cut::bent(&moved.path, 2.0 * bend.step(), |p| bend.apply(p));
            }
            let kept = cut::by_test(&near(&moved.path, patch.window), 0.8 * source.cell.min_side(), shows);
            let spacing = if is_main(&moved.bounds(), example) { main_spacing.max(source.grain) } else { source.grain };
            pieces.extend(pieces_of((lines[k].0, number), &moved, &kept, stitch::give(&moved, spacing)));
        }
        pieces
    };

    let mut pieces: Vec<Piece> = (0..canvas.patches.len())
        .into_par_iter()
        .filter(|&k| !canvas.patches[k].fixed)
        .flat_map_iter(of_patch)
        .collect();
    if area.carries_on(example) {
        for (layer, stroke) in pen_lines(example) {
            let own = Piece { stroke, layer, patch: 0, open: [false; 2], fixed: true, give: 0.8 * source.grain };
            pieces.push(own.open_where(|tip| example.frame.region.depth(tip, source.grain) < 0.5 * source.grain));
        }
    }
    let joined = stitch::join(pieces, source.grain);
    let is_scrap =
        |piece: &Piece| piece.open.contains(&true) && piece.stroke.lines()[0].length() < SCRAP * source.grain;
    let lines = match mended {
        true => super::net::mend(super::loose_ends::tidy(joined, example, source.grain), example, area, source.grain),
        false => joined.into_iter().filter(|piece| !is_scrap(piece)).filter_map(Piece::drawn).collect(),
    };
    if area.carries_on(example) { off_the_example(lines, example, source.grain) } else { lines }
}

/// The lines without the stretches that run along those of the example, which may reach past its frame.
fn off_the_example(lines: Vec<(usize, Stroke)>, example: &Example, grain: f64) -> Vec<(usize, Stroke)> {
    let own: Vec<Polyline> = pen_lines(example).flat_map(|(_, line)| line.lines()).collect();
    let (bounds, own) = (union_of(own.iter().map(Polyline::bounds)), Segments::new(&own, grain));
    let parts = |(layer, line): (usize, Stroke)| {
        let reach = (1.5 * line.width()).min(0.25 * grain);
        let is_near = |p: Point| bounds.inflate(reach, reach).contains(p) && own.distance(&[], p, reach) < reach;
        let along = line.with_path(cut::by_test(&near(&line.path, bounds), reach, is_near)).lines();
        let doubles: Vec<Polyline> = along.into_iter().filter(|stretch| stretch.length() > 5.0 * reach).collect();
        let is_single = |p: Point| doubles.iter().all(|double| double.distance(p) > 0.3 * reach);
        let kept = if doubles.is_empty() {
            vec![line]
        } else {
            line.with_path(cut::by_test(&line.path, reach, is_single)).pieces()
        };
        kept.into_iter().map(move |part| (layer, part))
    };
    lines.into_iter().flat_map(parts).collect()
}

/// The segments of a path that come near a rectangle. A closed path stays closed if all do.
fn near(path: &kurbo::BezPath, rect: Rect) -> kurbo::BezPath {
    let is_near = |segment: &kurbo::PathSeg| kurbo::ParamCurveExtrema::bounding_box(segment).overlaps(rect);
    if path.segments().all(|segment| is_near(&segment)) {
        path.clone()
    } else {
        kurbo::BezPath::from_path_segments(path.segments().filter(is_near))
    }
}
