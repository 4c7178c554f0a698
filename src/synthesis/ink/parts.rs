//! A picture as the parts of it that are seen, each of which is hatched by itself.

use super::strand::is_dark;
use crate::drawing::{ink::colour_distance, stroke::Stroke};
use crate::geometry::stack::Stack;
use crate::geometry::{angle_between_axes, field::Field, grid::Grid, oriented_box::OrientedBox, region::Region, stats};
use kurbo::{BezPath, Rect};
use rayon::prelude::*;
use std::collections::VecDeque;
use std::f64::consts::FRAC_PI_4;

/// A line up to this wide, in pens, is drawn as a line rather than hatched.
const WIDEST_LINE: f64 = 2.5;
/// A line with less ink than this share of the pen's is too faint to be drawn with it.
const FAINTEST_LINE: f64 = 0.15;
/// A shape less elongated than this has no axis to speak of.
const ELONGATED: f64 = 0.3;
/// A shape thinner than this share of its box is a bend or a ring, which is followed if it is this many pens thick.
const WINDING: (f64, f64) = (0.27, 8.0);
/// Neighbours nearer than this in tone, and than this in radians, would run together.
const ALIKE: (f64, f64) = (0.2, 0.5);

/// Something that is painted.
pub enum Layer {
    Photo(Region),
    Path(Stroke),
}

/// Which way a part's strokes run by themselves.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Lie {
    /// With the photo's edges and grain.
    Grain,
    Outline,
    /// At this angle.
    Straight(f64),
}

pub struct Part {
    /// The whole shape, hidden or not.
    pub shape: Region,
    pub seen: Region,
    /// The tone within it, which runs on past its border.
    pub tone: Field,
    pub lie: Lie,
}

/// What is seen of a stack of layers.
pub struct Scene {
    pub parts: Vec<Part>,
    /// The picture's own thin lines.
    pub lines: Vec<BezPath>,
    /// The borders of its shapes, if they were asked for.
    pub borders: Vec<BezPath>,
}

#[derive(PartialEq)]
enum Paint {
    Photo,
    Area,
    Line,
}

/// A layer's paints from the bottom, each with the paper that it covers.
fn paints(layer: &Layer, pen: f64) -> Vec<(Paint, Region)> {
    let stroke = match layer {
        Layer::Photo(region) => return vec![(Paint::Photo, region.clone())],
        Layer::Path(stroke) if !stroke.ink.is_visible() => return Vec::new(),
        Layer::Path(stroke) => stroke,
    };
    let fill = stroke.ink.fill.iter().filter(|fill| fill.opacity > 0.0).map(|_| (Paint::Area, stroke.interior()));
    let line = stroke.ink.pen.iter().filter(|own| own.paint.opacity > 0.0).filter_map(|own| {
        let strength = colour_distance(own.paint.colour, [255; 3])
            * own.paint.opacity
            * stroke.ink.opacity
            * stroke.ink.group_opacity;
        let covered = || stroke.with_path(stroke.dashes()).with_ink(|ink| ink.fill = None).covered();
        match stroke.width() / pen {
            width if width > WIDEST_LINE || (!is_dark(&own.paint) && width > 1.0) => Some((Paint::Area, covered())),
            width => (own.hairline || strength * width > FAINTEST_LINE).then(|| (Paint::Line, covered())),
        }
    });
    let mut paints: Vec<(Paint, Region)> = fill.chain(line).collect();
    if stroke.ink.pen_below_fill {
        paints.reverse();
    }
    paints
}

impl Scene {
    /// `calm` is the angle of strokes that have nothing to follow. Nothing is seen outside `window`.
    pub fn new(layers: &[Layer], window: &Region, tone: &Field, (pen, calm): (f64, f64), outlines: bool) -> Self {
        let all = layers
            .par_iter()
            .flat_map_iter(|layer| paints(layer, pen).into_iter().map(move |(paint, region)| ((paint, layer), region)));
        let (paints, regions): (Vec<(Paint, &Layer)>, Vec<Region>) = all.unzip();
        let stack = Stack::new(regions);
        let part = |k: usize| {
            let (shape, seen) = (stack.regions[k].clone(), stack.seen(k).intersection(window));
            let lie = if paints[k].0 == Paint::Photo { Lie::Grain } else { own_lie(&shape, pen, calm) };
            (!seen.is_empty()).then(|| Part { tone: own_tone(tone, &seen), shape, seen, lie })
        };
        let areas = (0..paints.len()).into_par_iter().filter(|&k| paints[k].0 != Paint::Line);
        let mut parts: Vec<Part> = areas.filter_map(part).collect();
        keep_apart(&mut parts, pen);

        let shown =
            |k: usize, path: &BezPath| crate::geometry::cut::by_region(&stack.seen_of_line(k, path), window, true);
        let (mut lines, mut borders) = (Vec::new(), Vec::new());
        for (k, paint) in paints.iter().enumerate() {
            match paint {
                (Paint::Line, Layer::Path(stroke)) => lines.push(shown(k, &stroke.dashes())),
                (Paint::Area, _) if outlines => borders.push(shown(k, &stack.regions[k].to_path())),
                _ => {}
            }
        }
        Self { parts, lines, borders }
    }
}

fn own_lie(shape: &Region, pen: f64, calm: f64) -> Lie {
    let (frame, thickness) = (OrientedBox::of_lines(shape.rings()), shape.thickness());
    match frame.elongation() {
        _ if thickness < WINDING.0 * frame.width && thickness > WINDING.1 * pen => Lie::Outline,
        elongation if elongation > ELONGATED => Lie::Straight(frame.angle),
        _ => Lie::Straight(calm),
    }
}

/// Turns each straight part, by as little as it can, away from the parts below it that it touches and resembles.
fn keep_apart(parts: &mut [Part], pen: f64) {
    let reach = 2.0 * WIDEST_LINE * pen;
    let rects: Vec<Rect> = parts.iter().map(|part| part.seen.bounds().inflate(reach, reach)).collect();
    let tones: Vec<f64> =
        parts.iter().map(|part| stats::median(part.tone.values.iter().step_by(7).map(|&tone| tone.into()))).collect();
    let grid = Grid::of_rects(&rects);
    for k in 0..parts.len() {
        let Lie::Straight(own) = parts[k].lie else { continue };
        let rim: Vec<_> = parts[k].seen.rings().iter().flat_map(|ring| ring.subdivided(2.0 * reach).points).collect();
        // A corner in common is no border.
        let touches = |j: usize| {
            rim.iter().filter(|&&p| rects[j].contains(p) && parts[j].seen.reaches(p, reach)).nth(2).is_some()
        };
        let rival = |j: usize| match parts[j].lie {
            Lie::Straight(angle) if j < k && (tones[j] - tones[k]).abs() < ALIKE.0 && touches(j) => Some(angle),
            _ => None,
        };
        let rivals: Vec<f64> = grid.distinct_near(rects[k]).into_iter().filter_map(rival).collect();
        let clashes =
            |angle: &f64| rivals.iter().map(|&other| (ALIKE.1 - angle_between_axes(*angle, other)).max(0.0)).sum();
        let turns = [0.0, 2.0, 1.0, -1.0].map(|eighths| own + eighths * FRAC_PI_4);
        parts[k].lie = Lie::Straight(stats::cheapest(turns, clashes).unwrap_or(own));
    }
}

/// The tone over a region. Cells on its border hold some of a neighbour's, so they take that of the nearest inner cell.
fn own_tone(tone: &Field, region: &Region) -> Field {
    let in_cells =
        (region.bounds() - tone.origin.to_vec2()).scale_from_origin(1.0 / tone.cell).expand().inflate(2.0, 2.0);
    let bounds = in_cells.scale_from_origin(tone.cell) + tone.origin.to_vec2();
    let mut own = Field::sampled(bounds, tone.cell, |p| tone.at(p));
    let inside = Field::sampled(bounds, tone.cell, |p| f64::from(region.contains(p))).values;
    let (columns, count) = (own.columns, inside.len());
    let beside = move |k: usize| {
        [k.wrapping_sub(1), k + 1, k.wrapping_sub(columns), k + columns].into_iter().filter(move |&j| j < count)
    };
    let mut is_known: Vec<bool> = (0..count).map(|k| inside[k] > 0.0 && beside(k).all(|j| inside[j] > 0.0)).collect();
    if !is_known.contains(&true) {
        is_known = inside.iter().map(|&inside| inside > 0.0).collect();
    }
    let mut pending: VecDeque<usize> = (0..count).filter(|&k| is_known[k] && beside(k).any(|j| !is_known[j])).collect();
    while let Some(k) = pending.pop_front() {
        for j in beside(k) {
            if !std::mem::replace(&mut is_known[j], true) {
                own.values[j] = own.values[k];
                pending.push_back(j);
            }
        }
    }
    own
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::drawing::ink::Ink;

    fn lies(shapes: &[&str]) -> Vec<Lie> {
        let layer = |data: &&str| Layer::Path(Stroke::new(BezPath::from_svg(data).unwrap(), Ink::filled([99; 3])));
        let page = Rect::new(0.0, 0.0, 400.0, 400.0);
        let layers: Vec<Layer> = shapes.iter().map(layer).collect();
        let scene = Scene::new(&layers, &Region::of_rect(page), &Field::flat(page, 2.0, 0.5), (1.0, 0.3), false);
        scene.parts.iter().map(|part| part.lie).collect()
    }

    #[test]
    fn a_bar_has_its_axis_a_square_rests_and_a_frame_is_followed_round() {
        let found = lies(&["M0 0H20V99H0Z", "M50 0H90V40H50Z", "M100 100H300V300H100Z M120 120V280H280V120Z"]);
        assert!(matches!(found[0], Lie::Straight(angle) if angle.cos().abs() < 0.05));
        assert_eq!(found[1..], [Lie::Straight(0.3), Lie::Outline]);
    }

    #[test]
    fn squares_of_one_tone_differ_only_where_they_touch() {
        let found = lies(&["M0 0H40V40H0Z", "M40 0H80V40H40Z", "M200 0H240V40H200Z"]);
        assert!(found[0] != found[1] && found[0] == found[2]);
    }
}
