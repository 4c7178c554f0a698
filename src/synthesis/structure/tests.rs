use super::*;
use crate::analysis::Sketch;
use crate::drawing::stroke::Stroke;
use crate::geometry::region::Region;
use crate::testing::{dot, example, line};
use kurbo::{Affine, Point, Rect};

/// Three pairs of level lines, each with a row of dots below it.
fn pairs_and_rows() -> Vec<Stroke> {
    let band = |k: u8| {
        let y = 30.0 * f64::from(k);
        let dots = (0..8).map(move |i| dot(Point::new(8.0 + 12.0 * f64::from(i), y + 17.0), 1.5));
        [y, y + 4.0].map(|y| line(&format!("M0 {y}H100"))).into_iter().chain(dots)
    };
    (0..3).flat_map(band).collect()
}

fn filled(example: &Example, side: f64) -> Option<Vec<Mark>> {
    let region = Region::of_rect(Rect::new(500.0, 500.0, 500.0 + side, 500.0 + side));
    fill(example, &Area::open(&region), &Settings::default(), &mut crate::synthesis::random(1, 0))
}

#[test]
fn every_level_is_found_at_any_angle() {
    for angle in [0.0, 0.5, 1.2, std::f64::consts::FRAC_PI_2] {
        let strokes: Vec<Stroke> = pairs_and_rows().iter().map(|s| s.transformed(Affine::rotate(angle))).collect();
        let Hierarchy { parts, leads } = Hierarchy::new(&example(&strokes), &Settings::default());
        assert_eq!((parts.strands.len(), parts.shapes.len(), leads.len()), (6, 24, 1), "at {angle}");
        assert!(crate::geometry::angle_between_axes(leads[0].view.angle, angle) < 1e-3);
        let mut sizes: Vec<usize> = leads[0].medians.iter().map(Vec::len).collect();
        sizes.sort_unstable();
        assert_eq!(sizes, [1, 1, 1, 2, 2, 2], "at {angle}");
    }
}

#[test]
fn one_dot_has_no_direction() {
    assert!(filled(&example(&[dot(Point::ZERO, 1.0)]), 50.0).is_none());
}

#[test]
fn a_tile_of_diagonals_gives_whole_straight_lines() {
    let strokes: Vec<Stroke> = (1..10)
        .map(|k| f64::from(k) * 10.0)
        .map(|c| line(&format!("M{} {}L{} {}", c.min(50.0), c - c.min(50.0), c - c.min(50.0), c.min(50.0))))
        .chain([line("M-0.3 0.3L0.3 -0.3")])
        .collect();
    let tile = Example::new(&Sketch::new(&strokes, Some(Region::of_rect(Rect::new(0.0, 0.0, 50.0, 50.0))), None), None);
    assert!(tile.frame.seamless);
    let inner = Rect::new(520.0, 520.0, 680.0, 680.0);
    let lines: Vec<Stroke> = filled(&tile, 200.0).unwrap().iter().flat_map(Mark::strokes).collect();
    let long: Vec<&Stroke> = lines.iter().filter(|s| s.bounds().width() > 2.0 && s.bounds().overlaps(inner)).collect();
    assert!(long.len() > 30);
    for stroke in long {
        let points = &stroke.lines()[0].points;
        assert!(points.len() == 2 && points.iter().all(|&p| !inner.contains(p)), "{points:?}");
    }
}

#[test]
fn boxes_gather_what_distance_keeps_apart() {
    let figure = |p: Point| [line(&format!("M{} {}m-4 -4v8h8", p.x, p.y)), dot(p + (-6.0, 0.0), 0.5)];
    let strokes: Vec<Stroke> =
        (0..12).flat_map(|k| figure(Point::new(f64::from(k % 4 * 20), f64::from(k / 4 * 20)))).collect();
    let example = Example::new(&crate::testing::sketch(&strokes), Some(0.0));
    let count = |grouping| parts::Parts::new(&example, &Settings { grouping, ..Settings::default() }).shapes.len();
    assert_eq!([Grouping::Distance, Grouping::Boxes].map(count), [24, 12]);
}

#[test]
fn lines_drawn_on_top_of_each_other_are_repeated_clear_of_their_copies() {
    for offset in [0.0, 0.01, 0.3] {
        let wave = |y: f64| line(&format!("M0 {y}q12 -16 25 0t25 0t25 0t25 0"));
        let lines = filled(&example(&[wave(0.0), wave(offset)]), 200.0).unwrap().len();
        assert!((8..=40).contains(&lines), "{lines} lines at an offset of {offset}");
    }
}

#[test]
fn a_ribbon_with_next_to_no_length_is_not_extended_for_ever() {
    let Hierarchy { parts, leads } = Hierarchy::new(&example(&pairs_and_rows()), &Settings::default());
    let ribbon = ribbon::Ribbon::new(&leads[0].medians[0], &parts.shapes, &leads[0].view, None, 12.0);
    let router = route::Router::new(&ribbon, &parts.shapes);
    let legs = |reach: f64| router.route(0.0, [-reach, reach], 0.0, &mut crate::synthesis::random(1, 0)).pieces.len();
    assert!(legs(1e3) > 10 && legs(1e12) == 1);
}
