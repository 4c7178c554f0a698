//! Which motif lies on top of which, when pieces come in a new order.

use super::pieces::Pieces;
use crate::drawing::mark::Mark;
use crate::geometry::{region::Region, stats};

/// A mark with its place in the stacking order and on the strip.
pub struct Layered {
    pub mark: Mark,
    pub depth: f64,
    pub x: f64,
}

/// How the stacking order rises along the example: a motif's depth is this times its place, and something of its own.
///
/// Going on at that rate keeps a rope's strands shingled, and a chain's bars above both their links.
pub fn rise(pieces: &Pieces) -> f64 {
    let motifs = || pieces.all.iter().flat_map(|piece| &piece.motifs);
    let (x, depth) =
        (stats::mean(motifs().map(|motif| motif.centre().x)), stats::mean(motifs().map(|motif| motif.depth)));
    let spread = stats::mean(motifs().map(|motif| (motif.centre().x - x).powi(2)));
    stats::mean(motifs().map(|motif| (motif.centre().x - x) * (motif.depth - depth))) / spread.max(1e-12)
}

/// Tucks the end of a ring under its start. No order can shingle a ring, so what should be hidden is cut away.
///
/// Motifs within `reach` of the strip's two ends are compared, and `rise` is as above.
pub fn tuck_in(motifs: &mut [Layered], length: f64, reach: f64, rise: f64) {
    let lap = |x: f64| if x < reach { rise * length } else { 0.0 };
    let near: Vec<usize> = (0..motifs.len()).filter(|&k| motifs[k].x < reach || motifs[k].x > length - reach).collect();
    for &k in near.iter().filter(|_| length > 2.0 * reach) {
        let own = &motifs[k];
        let hides = |other: &&Layered| {
            other.depth < own.depth
                && other.depth + lap(other.x) > own.depth + lap(own.x)
                && other.mark.bounds().overlaps(own.mark.bounds())
        };
        let above = near.iter().map(|&j| &motifs[j]).filter(hides).flat_map(|other| other.mark.strokes());
        let opaque = above
            .filter(|stroke| stroke.ink.fill.as_ref().is_some_and(|fill| fill.opacity * stroke.ink.opacity == 1.0));
        // In one flat colour, it does not show which lies on top.
        let shows = |stroke: &crate::drawing::stroke::Stroke| {
            stroke
                .ink
                .paints()
                .any(|paint| own.mark.figure.strokes.iter().flat_map(|own| own.ink.paints()).any(|own| own != paint))
        };
        let cover = Region::union_of(opaque.filter(shows).map(|stroke| stroke.covered()));
        if !cover.is_empty() {
            motifs[k].mark = Mark::drawn(own.mark.strokes().flat_map(|stroke| stroke.cut(&cover, false)).collect());
        }
    }
}
