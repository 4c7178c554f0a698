//! Traced ink, in which pen lines have run together into one filled path, as the lines again.

use super::piece::{self, CORNER, Piece, Tracing};
use crate::drawing::ink::{Ink, Pen};
use crate::drawing::stroke::Stroke;
use crate::geometry::polyline::{Polyline, flatten};
use crate::geometry::{diagonal, region::Region, rotation::angle, scale_of};
use kurbo::{BezPath, PathSeg};

/// How far the polygons that are measured may lie from the outlines, as a share of the width of the ink.
const FLATNESS: f64 = 0.02;
/// What a round pen misses of a corner between two straight sides, in square pens. It is more than the area, since
/// the eye looks for corners.
const CRISP_CORNER: f64 = 0.6;

/// The strokes, with every fill that is made of pen lines replaced by those lines, in the same colour and with as
/// much ink. Solid shapes, dots and dabs stay filled outlines, and all else stays as it is, in the same order.
pub fn unfuse(strokes: &[Stroke]) -> Vec<Stroke> {
    let parts: Vec<Vec<Stroke>> =
        strokes.iter().map(|stroke| if is_plain_fill(&stroke.ink) { stroke.pieces() } else { Vec::new() }).collect();
    let (mut pieces, mut counts) = (Vec::new(), Vec::new());
    for part in parts.iter().flatten() {
        let own = pieces_of(part);
        counts.push(own.len());
        pieces.extend(own);
    }
    let tracings = piece::traced(&pieces, piece::STUBBY);
    let (mut unfused, mut counts, mut next) = (Vec::new(), counts.into_iter(), 0);
    for (stroke, parts) in strokes.iter().zip(parts) {
        let (first, mut redrawn) = (next, Vec::new());
        for (part, count) in parts.into_iter().zip(&mut counts) {
            let own = next..next + count;
            next = own.end;
            match tracings[own.clone()].iter().any(Option::is_some) {
                true => redrawn.extend(own.flat_map(|k| drawn(&part, &pieces[k], tracings[k].as_ref()))),
                false => redrawn.push(part),
            }
        }
        match tracings[first..next].iter().any(Option::is_some) {
            true => unfused.append(&mut redrawn),
            false => unfused.push(stroke.clone()),
        }
    }
    unfused
}

fn is_plain_fill(ink: &Ink) -> bool {
    ink.fill.is_some() && ink.pen.is_none() && !ink.is_anchored()
}

fn width_of(rings: &[Polyline]) -> f64 {
    let area: f64 = rings.iter().map(Polyline::area).sum();
    2.0 * area.abs() / rings.iter().map(Polyline::length).sum::<f64>().max(1e-12)
}

/// The connected pieces of a fill: an island in a hole is one of its own.
fn pieces_of(part: &Stroke) -> Vec<Piece> {
    let size = diagonal(part.path.control_box());
    let rough = Region::of_rings(&flatten(&part.path, 1e-3 * size), part.ink.even_odd);
    let tolerance = (FLATNESS * width_of(rough.rings())).max(1e-5 * size);
    let region = match tolerance < 1e-3 * size {
        true => Region::of_rings(&flatten(&part.path, tolerance), part.ink.even_odd),
        false => rough,
    };
    let crispness = CRISP_CORNER * crisp_corners(&part.path, region.thickness()) as f64;
    let shapes = region.rings().chunk_by(|_, next| next.area() < 0.0);
    let share = |rings: &[Polyline]| rings.iter().map(Polyline::area).sum::<f64>() / region.area();
    shapes.map(|rings| Piece { rings: rings.to_vec(), crispness: crispness * share(rings) }).collect()
}

/// How many corners lie between two straight sides, neither much shorter than the ink is wide, and point outwards.
fn crisp_corners(path: &BezPath, width: f64) -> usize {
    let outwards = kurbo::Shape::area(path).signum();
    let count = |ring: BezPath| {
        let segments: Vec<PathSeg> = ring.segments().collect();
        let is_crisp = |k: &usize| match (segments[*k], segments[(k + 1) % segments.len()]) {
            (PathSeg::Line(a), PathSeg::Line(b)) => {
                a.length().min(b.length()) > 0.8 * width && outwards * angle(a.p1 - a.p0, b.p1 - b.p0) > CORNER
            }
            _ => false,
        };
        (0..segments.len()).filter(is_crisp).count()
    };
    crate::geometry::polyline::subpaths(path).into_iter().map(count).sum()
}

/// A piece in the ink of the fill that it is from.
fn drawn(fill: &Stroke, piece: &Piece, tracing: Option<&Tracing>) -> Vec<Stroke> {
    let Some(tracing) = tracing else {
        return vec![fill.with_path(piece::outline(&piece.rings, 2.0 * FLATNESS * width_of(&piece.rings)))];
    };
    let lines = tracing.curves().into_iter().zip(&tracing.lines).map(|(path, line)| {
        let style = kurbo::Stroke::new(line.width / scale_of(fill.space));
        fill.with_path(path)
            .with_ink(|ink| ink.pen = ink.fill.take().map(|paint| Pen { paint, style, hairline: false }))
    });
    tracing.solid().map(|path| fill.with_path(path)).into_iter().chain(lines).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::dot;
    use kurbo::{Affine, ParamCurve, Point, Shape};

    const BROWN: [u8; 3] = [90, 40, 10];

    /// What a pen 2 px wide covers along some paths, as one fill.
    fn fused(paths: impl IntoIterator<Item = String>) -> Stroke {
        let covered = |data: String| Stroke::new(BezPath::from_svg(&data).unwrap(), Ink::line(BROWN, 2.0)).covered();
        Stroke::new(Region::union_of(paths.into_iter().map(covered)).to_path(), Ink::filled(BROWN))
    }

    fn area(strokes: &[Stroke]) -> f64 {
        Region::union_of(strokes.iter().map(Stroke::covered)).area()
    }

    #[test]
    fn cross_hatching_is_two_sets_of_whole_lines_with_as_much_ink() {
        for degrees in [90.0_f64, 60.0, 30.0] {
            let way = kurbo::Vec2::from_angle(degrees.to_radians()) * 60.0;
            let level = (0..5).map(|k| format!("M-110 {}h220", 7 * k - 14));
            let slanted = (0..5)
                .map(|k| format!("M{} {}l{} {}", f64::from(14 * k - 28) - way.x, -way.y, 2.0 * way.x, 2.0 * way.y));
            let ink = [fused(level.chain(slanted)).transformed(Affine::rotate(0.3).then_scale(0.5))];
            let lines = unfuse(&ink);
            let mut lengths: Vec<f64> = lines.iter().map(|line| line.path.perimeter(1e-3)).collect();
            lengths.sort_by(f64::total_cmp);
            assert_eq!(lengths.len(), 10, "at {degrees} degrees: {lengths:?}");
            assert!(lengths.iter().enumerate().all(|(k, own)| (own - if k < 5 { 60.0 } else { 110.0 }).abs() < 1.0));
            assert!(lines.iter().all(|line| (line.width() - 1.0).abs() < 0.07 && line.ink.colour() == BROWN));
            assert!((area(&lines) / area(&ink) - 1.0).abs() < 0.03);
        }
    }

    #[test]
    fn a_line_that_ends_on_another_ends_exactly_on_it() {
        let mut lines = unfuse(&[fused(["M0 0Q40 20 80 0".into(), "M40 10L50 50".into()])]);
        lines.sort_by(|a, b| a.bounds().width().total_cmp(&b.bounds().width()));
        let [stem, bar] = &lines[..] else { panic!("{} lines", lines.len()) };
        let bar = &flatten(&bar.path, 1e-4)[0];
        let ends = stem.path.segments().flat_map(|segment| [segment.start(), segment.end()]);
        assert!(ends.map(|end| bar.distance(end)).fold(f64::INFINITY, f64::min) < 1e-3);
    }

    #[test]
    fn a_ring_stays_closed_and_the_dot_in_it_stays_filled() {
        let mut ink = fused(["M0 20A20 20 0 0 1 0 -20A20 20 0 0 1 0 20Z".into()]);
        ink.path.extend(dot(Point::ZERO, 3.0).path);
        let (dots, rings): (Vec<Stroke>, Vec<Stroke>) = unfuse(&[ink]).into_iter().partition(Stroke::is_filled);
        assert_eq!((dots.len(), rings.len()), (1, 1));
        assert!(rings[0].lines()[0].closed && (rings[0].path.perimeter(1e-3) - 125.7).abs() < 1.0);
        assert!((dots[0].ink_area() - 28.3).abs() < 1.0);
    }

    #[test]
    fn shapes_and_stroked_lines_are_left_as_they_are() {
        let filled = |data: &str| Stroke::new(BezPath::from_svg(data).unwrap(), Ink::filled(BROWN));
        let strokes = [
            filled("M0 0Q30 -10 60 0Q30 10 0 0Z"),
            crate::testing::line("M0 0H50"),
            filled("M0 0H20V2H0Z"),
            filled("M0 -30L7 -9H29L11 4L18 24L0 12L-18 24L-11 4L-29 -9H-7Z"),
            dot(Point::ZERO, 1.0),
            filled("M0 0H9Z"),
        ];
        let paths = |strokes: &[Stroke]| strokes.iter().map(|stroke| stroke.path.to_svg()).collect::<Vec<_>>();
        assert_eq!(paths(&unfuse(&strokes)), paths(&strokes));
    }
}
