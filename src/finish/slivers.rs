//! Parts of a region so thin that they fall between its lines.

use crate::drawing::{mark::Mark, stroke::Stroke};
use crate::geometry::{grid::PointIndex, oriented_box::OrientedBox, polyline::Polyline, region::Region};
use kurbo::{Line, ParamCurve, Shape};

/// One line along each separate part of a region that the marks, which have been trimmed to it, have missed.
pub fn lines(region: &Region, marks: &[Mark], pen: &Stroke) -> Vec<Mark> {
    let parts: Vec<&[Polyline]> = region.rings().chunk_by(|_, next| next.area() < 0.0).collect();
    if parts.len() == 1 && !marks.is_empty() {
        return Vec::new();
    }
    let segments = marks
        .iter()
        .flat_map(|mark| mark.figure.strokes.iter().flat_map(|own| own.path.segments()).map(|own| mark.place * own));
    let inked = PointIndex::new(segments.map(|segment| segment.eval(0.5)).collect());
    let is_missed =
        |rings: &&[Polyline]| !inked.inside(rings[0].bounds()).into_iter().any(|k| rings[0].encloses(inked.points[k]));
    let along = |rings: &[Polyline]| {
        let shape = OrientedBox::of_lines(&rings[..1]);
        let line = Line::new(shape.centre - shape.axis() * shape.length, shape.centre + shape.axis() * shape.length);
        pen.with_path(line.to_path(1.0)).cut(&Region::of_rings(rings, true), true)
    };
    parts.into_iter().filter(is_missed).flat_map(along).map(Mark::line).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::line;
    use kurbo::Rect;

    #[test]
    fn only_the_part_that_has_no_ink_gets_a_line_and_that_runs_its_length() {
        let region =
            Region::union_of([Rect::new(0.0, 0.0, 20.0, 9.0), Rect::new(30.0, 0.0, 30.4, 9.0)].map(Region::of_rect));
        let added = lines(&region, &[Mark::line(line("M0 4H20"))], &line("M0 0H1"));
        let [only] = &added[..] else { panic!("{} lines", added.len()) };
        assert!(only.centre().distance((30.2, 4.5).into()) < 0.01 && only.bounds().height() > 8.9);
    }
}
