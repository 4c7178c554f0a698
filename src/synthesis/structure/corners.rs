//! Lines that were drawn round a corner without lifting the pen, as the border of a grid often is.

use super::window::PARALLEL;
use crate::analysis::{Example, element::Element, element::Kind};
use crate::geometry::{angle_between_axes, curve::Curve, stats};

/// Lines that are less elongated than this turn corners.
const STRAIGHT: f64 = 0.5;
/// The least turn, in radians, that is a corner and no bow.
const CORNER: f64 = 1.0;
/// How far a leg may stray from a straight line, and how long it is at least, as shares of the whole line's size.
const STRAY: f64 = 0.08;
const SHORTEST: f64 = 0.4;

fn is_crooked(element: &Element) -> bool {
    element.kind == Kind::Line && element.shape.elongation() < STRAIGHT
}

/// The example's elements, with each crooked line as its legs if those all run as other lines do.
pub fn parted(example: &Example) -> Vec<Element> {
    let legs: Vec<Option<Vec<Element>>> = example.elements.iter().map(legs).collect();
    let is_straight = |own: &(&Element, &Option<_>)| own.0.kind == Kind::Line && !is_crooked(own.0) && own.1.is_none();
    let has_company = |leg: &Element| {
        let mut straight = example.elements.iter().zip(&legs).filter(is_straight);
        straight.any(|(line, _)| angle_between_axes(line.shape.angle, leg.shape.angle) < PARALLEL)
    };
    let turns = |legs: &[Element]| angle_between_axes(legs[0].shape.angle, legs[1].shape.angle) > CORNER;
    let parts = |(element, legs): (&Element, &Option<Vec<Element>>)| {
        legs.clone().filter(|legs| turns(legs) && legs.iter().all(has_company)).unwrap_or_else(|| vec![element.clone()])
    };
    example.elements.iter().zip(&legs).flat_map(parts).collect()
}

/// The share of the lines' ink that turns corners even so. The method gives each line one direction all the same.
pub fn crookedness(example: &Example) -> f64 {
    parted(example).iter().filter(|line| is_crooked(line)).map(|line| line.ink_area).sum::<f64>()
        / example.ink_area(Kind::Line)
}

/// `None` unless it is one pen line of two or more long, straight legs.
fn legs(element: &Element) -> Option<Vec<Element>> {
    let stroke =
        element.strokes().next().filter(|_| element.kind == Kind::Line && element.figure.strokes.len() == 1)?;
    let corners = stroke.as_open_line()?.simplified(STRAY * element.shape.length);
    if corners.points.len() < 3 || corners.segments().any(|leg| leg.length() < SHORTEST * element.shape.length) {
        return None;
    }
    let curve = Curve::new(&stroke.path)?;
    let place = |corner: &kurbo::Point| stats::cheapest(curve.places(), |&place| curve.at(place).distance(*corner));
    let places: Vec<f64> = corners.points.iter().map(place).collect::<Option<_>>()?;
    let leg = |ends: &[f64]| {
        let part = || stroke.with_path(curve.part(ends[0], ends[1]));
        (ends[0] < ends[1]).then(|| Element::new(&[part()], Kind::Line).spaced_as(element))
    };
    places.windows(2).map(leg).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{example, line};

    #[test]
    fn the_corner_of_a_grid_is_two_lines_and_a_chevron_stays_one() {
        let ruled = (1..8).flat_map(|k| [format!("M4 {}H96", 12 * k), format!("M{} 4V96", 12 * k)]);
        let grid: Vec<_> = ruled.chain(["M0 0H100V100".into()]).map(|data| line(&data)).collect();
        assert_eq!((parted(&example(&grid)).len(), crookedness(&example(&grid))), (16, 0.0));
        let chevrons: Vec<_> = (0..6).map(|k| line(&format!("M0 {}l50 -60l50 60", 12 * k))).collect();
        assert_eq!(parted(&example(&chevrons)).len(), 6);
    }
}
