//! Small marks that keep together in clumps, pairs or bundles, taken as one motif so that no seam parts them.

use crate::analysis::{Example, frame::Frame};
use crate::analysis::{element::Element, element::Kind};
use crate::drawing::stroke::Stroke;
use crate::geometry::{grid::Grid, stats, union_of};
use kurbo::{Affine, Rect, Vec2};

/// Gaps up to this many times the usual nearest gap hold a flock together. Each is tried in turn.
const REACHES: [f64; 3] = [2.0, 3.0, 4.5];
/// Flocks lie at least this many reaches apart, as a rule.
const APART: f64 = 1.25;

/// Elements by number, each with its shift round a tile.
type Flock = Vec<(usize, Vec2)>;

/// The example with each flock as one element; `None` if its motifs do not flock.
pub fn gathered(example: &Example) -> Option<Example> {
    if example.has(Kind::Line) { None } else { clumped(example).or_else(|| bundled(example)) }
}

/// Bundles of hatching: a few strokes abreast. They may lie as near to each other as their strokes do.
fn bundled(example: &Example) -> Option<Example> {
    let thin = example.elements.iter().filter(|element| element.shape.elongation() > 0.7);
    let length = stats::median(thin.map(|element| element.shape.length));
    let reach = (2.0 * stats::median(example.elements.iter().map(|element| element.clearance))).min(0.6 * length);
    let are_abreast = |a: &Element, b: &Element, way: Vec2| {
        let (short, long) = (a.shape.length.min(b.shape.length), a.shape.length.max(b.shape.length));
        a.is_parallel_to(b) && long < 1.5 * short && a.shape.axis().dot(way).abs() < 0.25 * short
    };
    let bundles = if reach > 0.0 { flocks(example, reach, are_abreast) } else { return None };
    let bundled: usize = bundles.iter().map(Vec::len).filter(|&count| count >= 3).sum();
    (are_small(example, &bundles) && 5 * bundled > 4 * example.elements.len()).then(|| {
        let mut found = merged(example, &bundles);
        mark_fragments(&mut found, reach);
        found
    })
}

fn are_small(example: &Example, flocks: &[Flock]) -> bool {
    let extent = |flock: &Flock| {
        union_of(flock.iter().map(|&(k, shift)| example.elements[k].bounds() + shift)).size().max_side()
    };
    flocks.len() >= 4
        && flocks.iter().all(|flock| flock.len() == 1 || extent(flock) <= 0.45 * example.frame.bounds.size().max_side())
}

fn merged(example: &Example, flocks: &[Flock]) -> Example {
    let whole = |flock: &Flock| {
        let moved = |&(k, shift): &(usize, Vec2)| {
            example.elements[k].strokes().map(move |stroke| stroke.transformed(Affine::translate(shift)))
        };
        let element = Element::new(&flock.iter().flat_map(moved).collect::<Vec<Stroke>>(), Kind::Motif);
        Element { centre: example.frame.wrapped(element.centre), ..element }
    };
    example.with_elements(flocks.iter().map(whole).collect())
}

/// Clumps and pairs, which lie further apart than their marks do.
fn clumped(example: &Example) -> Option<Example> {
    let usual = stats::median(example.elements.iter().map(|element| element.clearance));
    if !(usual > 0.0 && usual < 0.45 * example.grain()) {
        return None;
    }
    let mut best: Option<Example> = None;
    for reach in REACHES.map(|factor| factor * usual) {
        let flocks = flocks(example, reach, |_, _, _| true);
        if !are_small(example, &flocks) {
            break;
        }
        if 5 * flocks.len() > 3 * example.elements.len() {
            continue;
        }
        let mut found = merged(example, &flocks);
        if stats::quantile(found.elements.iter().map(|flock| flock.clearance), 0.25) > APART * reach {
            mark_fragments(&mut found, reach);
            if !found.frame.stated {
                // The estimate allowed half the spacing of the marks, which is less than that of their flocks.
                let more = 0.25 * (stats::median(found.elements.iter().map(|flock| flock.clearance)) - usual);
                found.frame = Frame::new(found.frame.region.grown(more), false);
            }
            // A wider reach may gather in stragglers, but must not run whole flocks together.
            if best.as_ref().is_none_or(|known| 5 * found.elements.len() > 4 * known.elements.len()) {
                best = Some(found);
            }
        }
    }
    best
}

/// The sets of elements linked by gaps under `reach`. `go_together` takes two, and the way from one to the other.
fn flocks(example: &Example, reach: f64, go_together: impl Fn(&Element, &Element, Vec2) -> bool) -> Vec<Flock> {
    let elements = &example.elements;
    let rects: Vec<Rect> = elements.iter().map(Element::bounds).collect();
    let (grid, shifts) = (Grid::of_rects(&rects), example.frame.shifts());
    let mut seen = vec![false; elements.len()];
    let mut flocks = Vec::new();
    for first in 0..elements.len() {
        if std::mem::replace(&mut seen[first], true) {
            continue;
        }
        let (mut flock, mut next) = (vec![(first, Vec2::ZERO)], 0);
        while let Some(&(k, at)) = flock.get(next) {
            next += 1;
            for &shift in &shifts {
                for j in grid.near(rects[k].inflate(reach, reach) - shift) {
                    let (own, other) = (&elements[k], &elements[j]);
                    let way = other.centre + shift - own.centre;
                    if !seen[j] && go_together(own, other, way) && own.body.gap(&other.body, way, reach).is_some() {
                        seen[j] = true;
                        flock.push((j, at + shift));
                    }
                }
            }
        }
        flock.sort_by_key(|member| member.0);
        flocks.push(flock);
    }
    flocks
}

/// A small flock at the border has most likely lost members to it, and a rare stray belongs to some other flock.
fn mark_fragments(example: &mut Example, reach: f64) {
    let frame = example.frame.clone();
    let is_at_border = |flock: &Element| {
        !frame.seamless && frame.region.depth(flock.centre, 2.0 * (flock.radius() + reach)) < flock.radius() + reach
    };
    let small =
        stats::quantile(example.elements.iter().filter(|flock| !is_at_border(flock)).map(|flock| flock.ink_area), 0.1);
    let stray = 0.45 * stats::median(example.elements.iter().map(|flock| flock.ink_area));
    let ink_under =
        |most: f64| example.elements.iter().map(|flock| flock.ink_area).filter(|&ink| ink < most).sum::<f64>();
    let strays_are_rare = 8.0 * ink_under(stray) < ink_under(f64::INFINITY);
    example
        .elements
        .iter_mut()
        .filter(|flock| {
            (is_at_border(flock) && flock.ink_area < 0.9 * small) || (strays_are_rare && flock.ink_area < stray)
        })
        .for_each(|flock| flock.kind = Kind::Fragment);
}
