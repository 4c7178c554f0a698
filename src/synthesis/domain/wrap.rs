//! Making a result wrap round, so that copies of it join up.

use crate::analysis::Example;
use crate::drawing::mark::Mark;
use crate::drawing::stroke::Stroke;
use crate::geometry::{cut, grid::PointIndex, polyline::Polyline, polyline::subpaths, region::Region, stats, torus};
use crate::synthesis::packing::{Heading, Packing, stock::Stock};
use crate::synthesis::stitch::{self, Piece};
use crate::synthesis::{Random, area::Area};
use kurbo::{Affine, Point, Rect, Vec2};

/// Landmarks tried for each period at most.
const PROBES: usize = 120;
/// How far round the tile, in grains, copies of its lines are laid for them to be joined to.
const COPIED: f64 = 6.0;
/// How far the period is looked for, in spacings, and at most as a share of the tile. More finds a better match, and
/// stretches the pattern more.
const PLAY: f64 = 6.0;
const MOST_STRETCH: f64 = 0.2;
/// How near to its like, in grains, a landmark must land to count for anything.
const MATCH: f64 = 0.4;
/// How much more shear shows than stretch does.
const SHEAR: f64 = 2.0;

/// How far the pattern's own period may differ from a side of the tile.
fn play(example: &Example, tile: Rect) -> f64 {
    (0.5 * example.frame.bounds.size().max_side())
        .min(PLAY * example.spacing())
        .min(MOST_STRETCH * tile.size().min_side())
}

/// What must be covered with the pattern for a tile to be made of it.
pub fn needed(example: &Example, tile: Rect) -> Region {
    let margin = play(example, tile) + 3.0 * example.spacing();
    Region::of_rect(tile.inflate(margin, margin))
}

/// Marks that cover a rectangle and carry on across its opposite sides, from those that cover what is [`needed`].
///
/// They are stretched a little, so that the sides meet where the pattern best matches itself. Motifs are then
/// packed again; in a pattern that `keeps_order`, only where that leaves holes.
pub fn wrapped(
    (stock, keeps_order): (&Stock, bool),
    marks: Vec<Mark>,
    tile: Rect,
    turn: Heading,
    random: &mut Random,
) -> Vec<Mark> {
    let example = &*stock.example;
    let (grain, play) = (example.grain(), play(example, tile));
    let periods = [Vec2::new(tile.width(), 0.0), Vec2::new(0.0, tile.height())];
    let landmarks = landmarks(&marks, grain);
    let [a, b] = periods.map(|period| best_period(&landmarks, tile, period, (play, grain)));
    let corner = Affine::translate(tile.origin().to_vec2());
    let stretch = corner
        * Affine::scale_non_uniform(tile.width(), tile.height())
        * Affine::new([a.x, a.y, b.x, b.y, 0.0, 0.0]).inverse()
        * corner.inverse();

    let repeats: Vec<Vec2> = [-1.0, 0.0, 1.0]
        .into_iter()
        .flat_map(|j| [-1.0, 0.0, 1.0].map(|i| periods[0] * i + periods[1] * j))
        .filter(|&shift| shift != Vec2::ZERO)
        .collect();
    let (lines, motifs): (Vec<Mark>, Vec<Mark>) = marks.into_iter().partition(|mark| mark.runs_on);
    let lines = joined(
        lines.iter().flat_map(Mark::strokes).map(|stroke| stroke.with_path(stretch * &stroke.path)),
        tile,
        &repeats,
        grain,
    );
    let mut laid = Vec::new();
    for mark in motifs {
        let (from, to) = (mark.centre(), stretch * mark.centre());
        if tile.inflate(example.spacing(), example.spacing()).contains(to) {
            laid.push((mark.transformed(Affine::translate(torus::wrapped(tile, to) - from)), !tile.contains(to)));
        }
    }
    let region = Region::of_rect(tile);
    let mut packing = Packing::new(stock, &Area::open(&region)).wrapping().headed(turn).keeping_order(keeps_order);
    packing.avoid(lines.iter().filter(|_| !laid.is_empty()).flat_map(Mark::strokes));
    packing.fill(&stock.offers(&laid), random);
    let motifs = packing.into_marks();
    let copies = |mark: Mark| {
        let bounds = mark.bounds();
        repeats
            .iter()
            .chain([&Vec2::ZERO])
            .filter(move |&&shift| (bounds + shift).overlaps(tile))
            .map(move |&shift| mark.clone().transformed(Affine::translate(shift)))
    };
    lines.iter().cloned().chain(motifs.into_iter().flat_map(copies)).collect()
}

/// Motifs' centres and points along lines, with a number for their colour and sort.
fn landmarks(marks: &[Mark], grain: f64) -> (PointIndex, Vec<u32>) {
    let of_mark = |mark: &Mark| {
        let [red, green, blue] =
            mark.figure.strokes.first().map_or([0; 3], |stroke| stroke.ink.colour()).map(|channel| channel / 64);
        let size = mark.bounds().size();
        let posture = u8::from(size.width > 2.0 * size.height) + 2 * u8::from(size.height > 2.0 * size.width);
        let along = |line: Polyline| line.subdivided(grain / 5.0).points;
        let (posture, points) = match mark.runs_on {
            true => (3, mark.strokes().flat_map(|stroke| stroke.lines()).flat_map(along).collect()),
            false => (posture, vec![mark.centre()]),
        };
        points.into_iter().map(move |point: Point| (point, u32::from_le_bytes([red, green, blue, posture])))
    };
    let (points, sorts) = marks.iter().flat_map(of_mark).unzip();
    (PointIndex::new(points), sorts)
}

/// The shift within `play` of `period` that best takes the pattern along one side of the tile onto itself.
fn best_period((index, sorts): &(PointIndex, Vec<u32>), tile: Rect, period: Vec2, (play, grain): (f64, f64)) -> Vec2 {
    let side = index.inside(
        Rect::from_origin_size(tile.origin(), (tile.size().to_vec2() - period).to_size()).inflate(grain, grain),
    );
    let probes: Vec<usize> = side.iter().copied().step_by(side.len() / PROBES + 1).collect();
    let like = |k: usize, shift: Vec2, reach: f64| {
        index
            .within(index.points[k] + shift, reach)
            .filter(move |&j| sorts[j] == sorts[k])
            .map(move |j| index.points[j] - index.points[k])
    };
    let miss = |k: usize, shift: Vec2| {
        like(k, shift, MATCH * grain).map(|found| (found - shift).length() / (MATCH * grain)).fold(1.0, f64::min)
    };
    let candidates: Vec<Vec2> =
        probes.iter().step_by(probes.len() / 3 + 1).flat_map(|&k| like(k, period, play)).collect();
    let tried = candidates.iter().copied().step_by(candidates.len() / 900 + 1).chain([period]);

    let strain =
        |shift: Vec2| ((shift - period).length() + SHEAR * period.normalize().cross(shift).abs()) / period.length();
    stats::cheapest(tried, |&shift| stats::mean(probes.iter().map(|&k| miss(k, shift))) + strain(shift))
        .unwrap_or(period)
}

/// The lines cut to the tile, and joined to their own copies all round it.
fn joined(strokes: impl Iterator<Item = Stroke>, tile: Rect, repeats: &[Vec2], grain: f64) -> Vec<Mark> {
    let (window, mut marks, mut pieces) = (Region::of_rect(tile), Vec::new(), Vec::new());
    let around = tile.inflate(COPIED * grain, COPIED * grain);
    let is_on_edge = |tip: Point| window.depth(tip, grain) < 1e-3 * grain;
    for stroke in strokes {
        if stroke.is_filled() {
            // A band stays as it is. A smaller shape belongs to the copy of the tile that has its middle.
            let bounds = stroke.bounds();
            let is_band = bounds.width() > 0.5 * tile.width() || bounds.height() > 0.5 * tile.height();
            if is_band || tile.contains(bounds.center()) {
                let shifts = repeats.iter().filter(|&&shift| !is_band && (bounds + shift).overlaps(tile));
                marks.extend(shifts.map(|&shift| Mark::line(stroke.transformed(Affine::translate(shift)))));
                marks.push(Mark::line(stroke));
            }
            continue;
        }
        for path in subpaths(&cut::by_region(&stroke.path, &window, true)) {
            let (stroke, give) = (stroke.with_path(path), stitch::give(&stroke, grain));
            let piece =
                Piece { stroke, layer: 0, patch: 0, open: [false; 2], fixed: false, give }.open_where(is_on_edge);
            for (k, &shift) in repeats.iter().enumerate() {
                if (piece.stroke.bounds() + shift).overlaps(around) {
                    pieces.push(Piece {
                        stroke: piece.stroke.transformed(Affine::translate(shift)),
                        patch: k + 1,
                        ..piece
                    });
                }
            }
            pieces.push(piece);
        }
    }
    marks.extend(stitch::join(pieces, grain).into_iter().map(|piece| Mark::line(piece.stroke)));
    marks
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{dot, lattice};

    #[test]
    fn a_tile_takes_the_nearest_period_that_the_pattern_has() {
        let marks: Vec<Mark> =
            lattice(9, 9, 10.0, |p| dot(p, 1.0)).into_iter().map(|dot| Mark::drawn(vec![dot])).collect();
        let (landmarks, tile) = (landmarks(&marks, 10.0), Rect::new(10.0, 10.0, 63.0, 57.0));
        for (side, period) in
            [(Vec2::new(53.0, 0.0), Vec2::new(50.0, 0.0)), (Vec2::new(0.0, 47.0), Vec2::new(0.0, 50.0))]
        {
            assert!((best_period(&landmarks, tile, side, (12.0, 10.0)) - period).length() < 1e-6);
        }
    }
}
