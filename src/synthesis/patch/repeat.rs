//! A tile whose lines repeat within it. Its own repeat cannot be seen, so they are unrolled and need no seams.

use super::{source::Source, strata::Rule};
use crate::analysis::{Example, element::Kind};
use crate::drawing::stroke::Stroke;
use crate::geometry::{region::Region, stats};
use crate::synthesis::{area::Area, unroll};
use kurbo::{Affine, Size};

/// The irregularity under which a tile counts as regular. A guess.
const REGULAR: f64 = 0.35;

pub struct Repeat {
    /// How much the lines differ from themselves at the best long shift, where 1 is as much as at most shifts.
    pub irregularity: f64,
    /// The shifts that lay the lines on themselves, by which patches of motifs may be moved.
    pub rule: Rule,
}

impl Repeat {
    pub fn find(example: &Example, source: &Source) -> Option<Self> {
        if !source.seamless || !example.has(Kind::Line) {
            return None;
        }
        // Among motifs, the second channel holds just the lines.
        let channels = if example.has(Kind::Motif) { 1..2 } else { 0..3 };
        let all: Vec<[i64; 2]> = source.cells().collect();
        let mismatch = |shift: [i64; 2], probes: usize| {
            let unlike = |k: usize| {
                // A prime step, so that the probes fall on no lattice of their own.
                let [x, y] = all[k * 7919 % all.len()];
                let (here, there) = (source.pixel([x, y]), source.pixel([x + shift[0], y + shift[1]]));
                f64::from(
                    channels.clone().map(|channel| u32::from(here[channel].abs_diff(there[channel]))).sum::<u32>(),
                )
            };
            stats::mean((0..probes).map(unlike))
        };
        let mut glanced: Vec<(f64, [i64; 2])> = all.iter().map(|&shift| (mismatch(shift, 24), shift)).collect();
        let usual = stats::mean(glanced.iter().map(|shift| shift.0)).max(1e-9);
        glanced.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut misfits = vec![1.0; all.len()];
        for &(_, [x, y]) in glanced.iter().take(400).take_while(|shift| shift.0 < 0.6 * usual) {
            misfits[y as usize * source.size[0] + x as usize] = mismatch([x, y], 400) / usual;
        }
        let is_long = |shift: [i64; 2]| {
            (0..2).any(|axis| 5 * shift[axis].min(source.size[axis] as i64 - shift[axis]) > source.size[axis] as i64)
        };
        let irregularity =
            all.iter().zip(&misfits).filter(|shift| is_long(*shift.0)).map(|shift| *shift.1).fold(1.0, f64::min);
        let rule = Rule::Shifts(misfits.iter().map(|&misfit| misfit < irregularity + 0.15).collect());
        (irregularity < REGULAR).then_some(Self { irregularity, rule })
    }
}

/// The tile's lines over an area, each with its element's number.
pub fn lines(example: &Example, area: &Area) -> Vec<(usize, Stroke)> {
    let (frame, side) = (&example.frame, example.frame.bounds.size());
    let overhang = example.of_kind(Kind::Line).map(|line| (line.bounds().union(frame.bounds).size() - side).max_side());
    let cells = area.region.cells(frame.bounds.origin(), side, overhang.fold(0.0, f64::max));
    let (layers, lines): (Vec<usize>, Vec<Stroke>) = example.line_strokes().unzip();
    let parts = |(k, line): (usize, Stroke)| {
        let (layer, parts) =
            (layers[k], area.taken.map_or(vec![line.clone()], |taken| line.cut(&taken.frame.region, false)));
        parts.into_iter().map(move |part| (layer, part))
    };
    let (bands, pens): (Vec<_>, Vec<_>) =
        unroll::lines(&lines, frame, &cells).into_iter().partition(|(k, _)| is_band(&lines[*k], side));
    let fused = bands.chunk_by(|a, b| a.0 == b.0).flat_map(|copies| fused(copies, side.max_side()));
    let mut all: Vec<(usize, Stroke)> = fused.chain(pens).collect();
    all.sort_by_key(|line| line.0);
    all.into_iter().flat_map(parts).collect()
}

/// Whether a shape is a plain fill that runs right across the tile, and so into its next copy.
fn is_band(stroke: &Stroke, tile: Size) -> bool {
    let size = stroke.bounds().size();
    stroke.ink.pen.is_none()
        && !stroke.ink.is_anchored()
        && (size.width > 0.999 * tile.width || size.height > 0.999 * tile.height)
}

/// The copies of a band as one shape, so that no hairline of paper shows between them.
fn fused(copies: &[(usize, Stroke)], side: f64) -> Vec<(usize, Stroke)> {
    let (number, first) = &copies[0];
    let (shape, origin) = (first.interior().grown(2e-4 * side), first.bounds().origin());
    let whole = Region::union_of(
        copies.iter().map(|(_, copy)| shape.transformed(Affine::translate(copy.bounds().origin() - origin))),
    );
    let band = first.with_path(whole.to_path()).with_ink(|ink| ink.even_odd = true);
    band.pieces().into_iter().map(|piece| (*number, piece)).collect()
}
