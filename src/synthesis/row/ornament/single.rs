//! An example that is one unit, and shows by its own shape how it joins the next.

use super::band::Band;
use super::crossing::{self, Crossing};
use crate::drawing::stroke::Stroke;
use crate::geometry::hull::hull;
use crate::geometry::{curve, polyline::Polyline, stats, union_of};
use kurbo::{Affine, BezPath, Line, Point, Vec2};

/// Copies that are made of a unit, so that the middle ones have all their neighbours.
const COPIES: usize = 4;
/// A line that goes on into the next unit spans at least this share of the unit.
const SPANS: f64 = 0.55;
/// A link reaches into its neighbour by no more than this share of either. A leaf's midrib reaches further.
const DEEPEST_HOOK: f64 = 0.48;
/// The paper between copies that do not join, as a share of their size.
const GAP: f64 = 0.4;

/// A band of several copies of a unit, and their pitch.
pub struct Repeated {
    pub band: Band,
    pub pitch: f64,
}

/// One period of a wave or a fret: lines whose free ends lie level with their starts.
pub fn by_line_ends(strokes: &[Stroke]) -> Option<Repeated> {
    let chords = strokes.iter().filter_map(chord);
    let longest = stats::cheapest(chords, |chord| -chord.length())?;
    let way = longest.p1 - longest.p0;
    // Strands that change places run askew, each its own way, so the band's direction is their mean.
    let spans = |chord: &Line| chord.length() > 0.8 * way.length();
    let way = strokes.iter().filter_map(chord).filter(spans).fold(Vec2::ZERO, |sum, chord| sum + (chord.p1 - chord.p0));
    let band = Band::straight(strokes, way.atan2()).filter(|_| way.x > 1.1 * way.y.abs())?;
    let is_strand = |k: usize| {
        chord(&band.strokes[k]).is_some_and(|chord| {
            spans(&chord)
                && chord.p1.x - chord.p0.x > SPANS * band.bounds.width()
                && [chord.p0, chord.p1].iter().all(|&end| is_free(end, &band, &spans))
        })
    };
    let (strands, others): (Vec<usize>, Vec<usize>) = (0..strokes.len()).partition(|&k| is_strand(k));
    let pitch = stats::mean(strands.iter().filter_map(|&k| chord(&band.strokes[k])).map(|c| c.p1.x - c.p0.x));
    // A dash stays a dash, and a cross a cross.
    let is_straight = strands.iter().all(|&k| curve::bulge(&band.strokes[k].path) < 0.06);
    if strands.is_empty() || is_straight && (others.is_empty() || pitch < 1.3 * band.height()) {
        return None;
    }
    let paths: Vec<BezPath> = strands.iter().map(|&k| rightwards(&band.strokes[k])).collect();
    let mut repeated = copies(&band, pitch, |k| others.contains(&k));
    for (first, &k) in strands.iter().enumerate().rev() {
        let place = if others.iter().all(|&other| other < k) { repeated.len() } else { 0 };
        repeated.insert(place, band.strokes[k].with_path(chained(&paths, first, pitch, band.height())?));
    }
    Some(Repeated { band: Band { strokes: repeated, ..lengthened(band, pitch) }, pitch })
}

/// From the left end of an open line to its right end.
fn chord(stroke: &Stroke) -> Option<Line> {
    stroke.as_open_line()?;
    curve::chord(&rightwards(stroke))
}

fn rightwards(stroke: &Stroke) -> BezPath {
    let is_backwards = curve::chord(&stroke.path).is_some_and(|chord| chord.p1.x < chord.p0.x);
    if is_backwards { stroke.path.reverse_subpaths() } else { stroke.path.clone() }
}

/// Whether a line's end lies clear of all but strands that cross there, unlike a midrib's in its leaf.
fn is_free(end: Point, band: &Band, spans: &impl Fn(&Line) -> bool) -> bool {
    let near = 0.04 * band.bounds.width();
    let lines = || band.strokes.iter().filter_map(|stroke| Some((chord(stroke).filter(spans)?, stroke)));
    // Two arcs that meet at both ends and nowhere else are the outline of a leaf.
    let meeting = lines().filter(|(chord, _)| chord.p0.distance(end).min(chord.p1.distance(end)) < near);
    let is_one_sided = |(chord, stroke): &(Line, &Stroke)| {
        let sides =
            stroke.lines().remove(0).points.into_iter().map(|p| (chord.p1 - chord.p0).normalize().cross(p - chord.p0));
        sides.clone().all(|side| side < near) || sides.clone().all(|side| side > -near)
    };
    let mut others = band.strokes.iter().filter(|stroke| !chord(stroke).is_some_and(|chord| spans(&chord)));
    let holds = |line: &Polyline| line.distance(end) < near || hull(line.points.clone()).encloses(end);
    meeting.filter(is_one_sided).count() < 2 && !others.any(|stroke| stroke.lines().iter().any(holds))
}

/// One line through all the copies, going on each time with the strand that starts where it ends, in its direction.
fn chained(strands: &[BezPath], first: usize, pitch: f64, height: f64) -> Option<BezPath> {
    let near_end = |path: &BezPath, at_start: bool| {
        let curve = curve::Curve::new(path)?;
        let (end, inner) = if at_start { (0.0, 0.05) } else { (curve.end(), curve.end() - 0.05) };
        Some((curve.at(end), (curve.at(end.max(inner)) - curve.at(end.min(inner))).normalize()))
    };
    let (mut path, mut strand) = (strands[first].clone(), first);
    for copy in 1..COPIES {
        let (end, heading) = near_end(&strands[strand], false)?;
        let miss = |&k: &usize| {
            near_end(&strands[k], true).map_or(f64::INFINITY, |(start, own)| {
                (start.y - end.y).abs() / height + 0.02 * (own - heading).length() + 1e-6 * f64::from(k != strand)
            })
        };
        strand = stats::cheapest(0..strands.len(), miss).filter(|k| miss(k) < 0.25)?;
        path.extend((Affine::translate((copy as f64 * pitch, 0.0)) * &strands[strand]).iter().skip(1));
    }
    Some(path)
}

/// One link of a chain: a hollow shape, and a part that reaches a little way into it along its axis.
///
/// The next copy is hooked as deeply as those two are.
pub fn by_hook(strokes: &[Stroke]) -> Option<Repeated> {
    let centre = |stroke: &&Stroke| stroke.bounds().center();
    let left = stats::cheapest(strokes, |stroke| centre(stroke).x)?;
    let way = centre(&stats::cheapest(strokes, |stroke| -centre(stroke).x)?) - centre(&left);
    let band = Band::straight(strokes, way.atan2()).filter(|_| way.x > 1.1 * way.y.abs())?;
    let first = stats::cheapest(&band.strokes, |stroke| stroke.bounds().x0)?;
    let last = stats::cheapest(&band.strokes, |stroke| -stroke.bounds().x1)?;
    let (a, b) = (first.bounds(), last.bounds());
    let depth = a.x1 - b.x0;
    let is_hollow = |stroke: &Stroke| {
        stroke.lines().iter().any(Polyline::is_ring)
            && !(stroke.is_filled() && stroke.interior().contains(centre(&stroke)))
    };
    let is_hooked = depth > first.width() + last.width() + 0.03 * a.width().max(b.width())
        && depth < DEEPEST_HOOK * a.width().min(b.width())
        && [a, b].iter().all(|part| part.center().y.abs() < 0.1 * band.height());
    let pitch = band.bounds.width() - depth;
    let is_link = is_hooked && [first, last].into_iter().any(|stroke| is_hollow(stroke) && is_blunt(stroke));
    is_link.then(|| Repeated {
        band: Band { strokes: copies(&band, pitch, |_| true), ..lengthened(band.clone(), pitch) },
        pitch,
    })
}

/// Whether a shape fills its box as an ellipse does, or better. A pointed leaf fills two thirds.
fn is_blunt(stroke: &Stroke) -> bool {
    stroke.lines().iter().any(|line| line.area().abs() > 0.74 * line.bounds().area())
}

/// One period of a filled border: the two places, just inside its ends, where bars of steady thickness leave it level.
pub fn by_bar_ends(band: &Band) -> Option<Vec<f64>> {
    let places = bar_ends(band)?;
    // A cross has such bars above and below as well, and is a motif.
    let turned = Band::straight(&band.strokes, std::f64::consts::FRAC_PI_2)?;
    bar_ends(&turned).is_none().then_some(places)
}

fn bar_ends(band: &Band) -> Option<Vec<f64>> {
    let filled: Vec<Stroke> =
        band.strokes.iter().filter(|stroke| stroke.is_filled()).map(crossing::normalised).collect();
    let (inks, bounds) =
        (crossing::inks(&filled), union_of(filled.iter().map(|stroke| kurbo::Shape::bounding_box(&stroke.path))));
    let thickness = |column: &[Crossing]| column.chunks_exact(2).map(|bar| bar[1].y - bar[0].y).sum::<f64>();
    [0.004, 0.02, 0.05].into_iter().find_map(|share| {
        let depth = share * bounds.width();
        let places = [bounds.x0 + depth, bounds.x0 + 2.0 * depth, bounds.x1 - 2.0 * depth, bounds.x1 - depth];
        let columns = crossing::at_places(filled.iter().zip(inks.iter().copied()), &places);
        let [thinnest, thickest] =
            [0.0, 1.0].map(|q| stats::quantile(columns.iter().map(|column| thickness(column)), q));
        let is_level =
            columns[0].iter().zip(&columns[3]).all(|(a, b)| (a.y - b.y).abs() < 0.5 * thickest + 2.0 * depth);
        let is_bar = thinnest > 0.8 * thickest && thickest > 0.0 && thickest < 0.55 * band.height();
        let joins = crossing::correspond(&columns[0], &columns[3]) && bounds.width() > 0.9 * band.bounds.width();
        (is_level && is_bar && joins).then(|| vec![places[0], places[3]])
    })
}

/// Any example as a whole, with a gap between its copies.
pub fn with_gaps(band: Band) -> Repeated {
    let pitch = band.bounds.width() + GAP * band.bounds.width().min(band.height());
    Repeated { band: Band { strokes: copies(&band, pitch, |_| true), ..lengthened(band.clone(), pitch) }, pitch }
}

/// The chosen strokes, each in every copy. A stroke lies above all copies of those that it lay above.
fn copies(band: &Band, pitch: f64, is_chosen: impl Fn(usize) -> bool) -> Vec<Stroke> {
    let copy = |stroke: &Stroke, copy: usize| Stroke {
        groups: stroke
            .groups
            .iter()
            .map(|&group| group.wrapping_mul(COPIES as u32).wrapping_add(copy as u32))
            .collect(),
        ..stroke.transformed(Affine::translate((copy as f64 * pitch, 0.0)))
    };
    let chosen = band.strokes.iter().enumerate().filter(|(k, _)| is_chosen(*k));
    chosen.flat_map(|(_, stroke)| (0..COPIES).map(move |k| copy(stroke, k))).collect()
}

fn lengthened(mut band: Band, pitch: f64) -> Band {
    band.bounds.x1 += (COPIES - 1) as f64 * pitch;
    band
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::drawing::ink::Ink;
    use crate::testing::line;

    const LINK: &str = "M3 0h4a3 3 0 0 1 0 6h-4a3 3 0 0 1 0 -6Z";
    const LEAF: &str = "M0 3Q6 -3 12 3Q6 9 0 3Z";

    fn pitch(find: fn(&[Stroke]) -> Option<Repeated>, data: &[&str]) -> Option<f64> {
        find(&data.iter().map(|data| line(data)).collect::<Vec<_>>())
            .map(|repeated| (repeated.pitch * 100.0).round() / 100.0)
    }

    #[test]
    fn waves_loops_and_plaits_join_and_dashes_ticks_and_leaves_do_not() {
        for unit in
            [&["M10 0q-2.5-6-5 0t-5 0"][..], &["M0 0C18 0 -3 -14 10 0"], &["M0 0C5 0 5 6 10 6", "M0 6C5 6 5 0 10 0"]]
        {
            assert_eq!(pitch(by_line_ends, unit), Some(10.0), "{unit:?}");
        }
        let apart: [&[&str]; 5] = [
            &["M0 0H10"],
            &["M0 0q3 5 0 10"],
            &["M0 0H10", "M5 -5V5"],
            &[LEAF, "M-3 4Q4 1 11 3"],
            &["M0 3Q6 -3 12 3", "M0 3Q6 9 12 3"],
        ];
        apart.iter().for_each(|unit| assert_eq!(pitch(by_line_ends, unit), None, "{unit:?}"));
    }

    #[test]
    fn a_link_hooks_the_next_as_deeply_as_its_own_bar() {
        assert_eq!(pitch(by_hook, &[LINK, "M8 3h7"]), Some(13.0));
        assert_eq!(pitch(by_hook, &[LEAF, "M9 3h9"]), None);
    }

    #[test]
    fn a_filled_key_joins_and_a_dash_a_leaf_and_a_cross_do_not() {
        let joins = |data: &str| {
            let shape = Stroke::new(BezPath::from_svg(data).unwrap(), Ink::filled([0; 3]));
            by_bar_ends(&Band::straight(&[shape], 0.0).unwrap()).is_some()
        };
        assert!(joins("M0 8H2V0H12V8H14V10H10V2H4V10H0Z"));
        assert!(!["M0 0H9V2H0Z", LEAF, "M0 4H4V0H6V4H10V6H6V10H4V6H0Z"].into_iter().any(joins));
    }
}
