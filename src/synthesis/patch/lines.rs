//! The lines of each patch, cut at its seams.

use super::{canvas::Canvas, source::is_main};
use crate::example::element::Kind;
use crate::example::{Example, stroke::Stroke};
use crate::geometry::polyline::{Polyline, subpaths};
use crate::geometry::{cut, grid::Grid, region::Region};
use crate::synthesis::area::Area;
use crate::synthesis::stitch::{self, Piece};
use kurbo::{Affine, Point, Rect, Vec2};
use rayon::prelude::*;

/// The unfilled strokes of the example's lines, each with its element's number.
fn pen_lines(example: &Example) -> impl Iterator<Item = (usize, Stroke)> {
    let lines = example.elements.iter().enumerate().filter(|(_, element)| element.kind == Kind::Line);
    let strokes = lines
        .flat_map(|(k, element)| element.strokes().map(move |stroke| (k, stroke)))
        .filter(|(_, stroke)| stroke.ink.pen.is_some());
    strokes.filter(|(_, stroke)| !stroke.is_filled())
}

/// One piece for each subpath that `cut` leaves. Ends that the stroke did not have are open.
fn pieces_of((layer, patch): (usize, usize), stroke: &Stroke, kept: &kurbo::BezPath, give: f64) -> Vec<Piece> {
    let own_ends: Vec<Point> = stroke
        .path
        .elements()
        .first()
        .into_iter()
        .chain(stroke.path.elements().last())
        .filter_map(kurbo::PathEl::end_point)
        .collect();
    let piece = |path: kurbo::BezPath| {
        let ends =
            [path.elements().first(), path.elements().last()].map(|element| element.and_then(kurbo::PathEl::end_point));
        let is_closed = ends[1].is_none();
        let open = ends.map(|end| {
            !is_closed
                && end.is_some_and(|end| own_ends.len() < 2 || own_ends.iter().all(|own| own.distance(end) > 1e-6))
        });
        Piece { stroke: stroke.with_path(path), layer, patch, open, fixed: false, give }
    };
    subpaths(kept).into_iter().map(piece).collect()
}

/// The lines of four copies of a tile, joined, so that any window finds them whole.
fn unrolled(example: &Example, grain: f64) -> Vec<(usize, Stroke)> {
    let frame = example.frame.bounds;
    // Moved a little, so that a line along the border falls inside once.
    let nudge = frame.size().to_vec2() * 0.0031;
    let (window, slack) = (Region::of_rect(frame - nudge), 3.0 * nudge.length());
    let mut tile: Vec<Piece> = Vec::new();
    for (layer, stroke) in pen_lines(example) {
        for shift in
            example.frame.shifts().into_iter().filter(|&shift| (stroke.bounds() + shift).overlaps(frame - nudge))
        {
            let moved = stroke.transformed(Affine::translate(shift));
            tile.extend(pieces_of(
                (layer, 0),
                &moved,
                &cut::by_region(&moved.path, &window, true),
                grain.min(3.0 * slack),
            ));
        }
    }
    let mut tile = without_doubles(tile);
    for piece in &mut tile {
        let ends = piece.ends(0.0);

        piece.open = [0, 1].map(|end| ends.is_some_and(|ends| window.depth(ends[end].point, 2.0 * slack) < slack));
    }
    let copies = (0..9).flat_map(|copy| {
        let shift = Affine::translate((
            f64::from(copy as u8 % 3) * frame.width() - frame.width(),
            f64::from(copy as u8 / 3) * frame.height() - frame.height(),
        ));
        tile.iter().map(move |piece| Piece { stroke: piece.stroke.transformed(shift), patch: copy, ..*piece })
    });
    stitch::join(copies.collect(), grain.min(4.0 * slack))
        .into_iter()
        .map(|piece| (piece.layer, piece.stroke))
        .collect()
}

/// Leaves out pieces that lie on longer ones, as happens where lines run past a tile's border.
fn without_doubles(pieces: Vec<Piece>) -> Vec<Piece> {
    let lines: Vec<Polyline> = pieces.iter().map(|piece| piece.stroke.lines().swap_remove(0)).collect();
    let rects: Vec<Rect> = pieces.iter().map(|piece| piece.stroke.bounds()).collect();
    let (grid, lengths) = (Grid::of_rects(&rects), lines.iter().map(Polyline::length).collect::<Vec<_>>());
    let is_double = |k: usize| {
        let reach = 0.5 * pieces[k].stroke.width();
        let mut longer = grid
            .near(rects[k])
            .filter(|&j| (lengths[j], j) > (lengths[k], k) && rects[j].inflate(reach, reach).contains_rect(rects[k]));
        longer.any(|j| {
            lines[k].subdivided(lengths[k].max(1e-9) / 4.0).points.iter().all(|&p| lines[j].distance(p) < reach)
        })
    };
    let kept: Vec<bool> = (0..pieces.len()).map(|k| !is_double(k)).collect();
    pieces.into_iter().zip(kept).filter_map(|(piece, keep)| keep.then_some(piece)).collect()
}

/// The example's lines as the patches show them, joined across the seams. Each comes with its element's number.
pub fn draw(example: &Example, canvas: &Canvas, area: &Area) -> Vec<(usize, Stroke)> {
    let source = canvas.source;
    let lines: Vec<(usize, Stroke)> =
        if source.seamless { unrolled(example, source.grain) } else { pen_lines(example).collect() };
    if lines.is_empty() {
        return lines;
    }
    let rects: Vec<Rect> = lines.iter().map(|line| line.1.bounds()).collect();
    let grid = Grid::of_rects(&rects);
    let main = pen_lines(example).filter(|line| is_main(&line.1.bounds(), example));
    let main_length: f64 = main.flat_map(|line| line.1.lines()).map(|line| line.length()).sum();
    let main_spacing = (0.6 * example.frame.area() / main_length).min(0.1 * example.frame.bounds.size().max_side());
    let is_free =
        |p: Point| area.taken.is_none_or(|taken| !taken.frame.bounds.contains(p) || !taken.frame.region.contains(p));
    let of_patch = |number: usize| {
        let patch = canvas.patches[number];
        // Of a tile's copies, the one that has the window's middle in its frame.
        let offset: Vec2 = patch.window.center() - example.frame.wrapped(patch.window.center() - patch.offset);
        let shows = |p: Point| patch.window.contains(p) && canvas.owner_at(p) == Some(number) && is_free(p);
        let mut pieces = Vec::new();
        for k in
            grid.distinct_near(patch.window - offset).into_iter().filter(|&k| rects[k].overlaps(patch.window - offset))
        {
            let moved = lines[k].1.transformed(Affine::translate(offset));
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
            let mut own = Piece { stroke, layer, patch: 0, open: [false; 2], fixed: true, give: 0.8 * source.grain };
            own.open = [0, 1].map(|end| {
                own.ends(0.0)
                    .is_some_and(|ends| example.frame.region.depth(ends[end].point, source.grain) < 0.5 * source.grain)
            });
            pieces.push(own);
        }
    }
    let joined = stitch::join(pieces, source.grain);
    let finished = super::loose_ends::tidy(joined, example, source.grain);
    finished.into_iter().filter(|piece| !piece.fixed).map(|piece| (piece.layer, piece.stroke)).collect()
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
