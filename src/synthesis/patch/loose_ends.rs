//! Line ends that found no partner across a seam.

use crate::example::{Example, element::Kind};
use crate::geometry::{crosses, cut, polyline::Polyline, segments::Segments, spine::Spine, stats};
use crate::synthesis::stitch::Piece;
use kurbo::{Line, Shape};

/// How far, in grains, an end may be taken back or carried on to meet a line.
const BACK: f64 = 2.5;
const ON: f64 = 1.6;

/// In a net, an open end goes on to the next line or back to its last junction. Among lines that
/// never touch, it draws back until it is clear of them.
pub fn tidy(mut pieces: Vec<Piece>, example: &Example, grain: f64) -> Vec<Piece> {
    if !pieces.iter().any(|piece| piece.open.contains(&true)) {
        return pieces;
    }
    let clearance = stats::median(example.of_kind(Kind::Line).map(|line| line.clearance)).min(0.6 * grain);
    let lines: Vec<Polyline> = pieces.iter().map(|piece| piece.stroke.lines().swap_remove(0)).collect();
    let segments = Segments::new(&lines, 2.0 * grain);
    for (k, piece) in pieces.iter_mut().enumerate().filter(|(_, piece)| !piece.fixed && piece.open.contains(&true)) {
        let Some(spine) = Spine::new(&lines[k]).filter(|spine| !spine.is_closed()) else { continue };
        let width = piece.stroke.width();
        let mut left = spine.length();
        for end in (0..2).filter(|&end| piece.open[end]) {
            let inward = |distance: f64| spine.at(if end == 0 { distance } else { spine.length() - distance });
            let step = (0.5 * width).clamp(0.02 * grain, 0.1 * grain);
            let mut back = (0..)
                .map(|n| f64::from(n) * step)
                .take_while(|&distance| distance < (BACK * grain).min(spine.length()));
            let change = if clearance > 0.0 {
                back.find(|&distance| segments.distance(&[k], inward(distance), clearance + width) >= clearance + width)
                    .map_or(-spine.length().min(BACK * grain), |distance| -distance)
            } else {
                let junction = back
                    .find(|&distance| segments.distance(&[k], inward(distance), step + width) < step.max(0.6 * width));
                let ray = Line::new(inward(0.0), inward(-ON * grain));
                let hits = segments
                    .others(std::slice::from_ref(&k), ray.bounding_box())
                    .filter(|&line| crosses(ray, line))
                    .filter_map(|line| ray.crossing_point(line));
                let onward = hits.map(|hit| hit.distance(ray.p0)).min_by(f64::total_cmp);
                match (junction, onward) {
                    (Some(back), Some(on)) if on < 1.5 * back => on,
                    (Some(back), _) => -back,
                    (None, on) => on.unwrap_or(0.0),
                }
            };
            left += change;
            let path = if end == 0 { piece.stroke.path.reverse_subpaths() } else { piece.stroke.path.clone() };
            let mut path = cut::shortened(&path, -change);
            path.extend((change > 0.0).then(|| kurbo::PathEl::LineTo(inward(-change))));
            piece.stroke.path = if end == 0 { path.reverse_subpaths() } else { path };
        }
        if left < if clearance > 0.0 { 2.0 * grain } else { 0.25 * grain } {
            piece.stroke.path.truncate(0);
        }
    }
    pieces.retain(|piece| !piece.stroke.path.elements().is_empty());
    pieces
}
