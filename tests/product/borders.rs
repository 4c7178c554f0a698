//! Brush Along Path with continuous ornament, and at corners.

use crate::support::*;
use kurbo::{Affine, PathEl, Point, Rect, Shape, Vec2};
use std::f64::consts::TAU;

const STRAIGHT: &str = "M50 200H450";
const RING: &str = "M220 170a80 80 0 0 1 160 0a80 80 0 0 1 -160 0Z";
const CENTRE: Point = Point::new(300.0, 170.0);
const FRAME: &str = "M200 70H400V270H200Z";
const TIGHT_S: &str = "M200 250H300a22 22 0 0 0 0 -44H260a22 22 0 0 1 0 -44H400";
const WAVE: &str = "M20 30q5-14 10 0t10 0";
const KEY: &str = "v-16h16v12h-8v-4h4v-4h-8v12h16";

fn path(data: &str) -> String {
    format!(r#"<path d="{data}" fill="none" stroke="black" stroke-width="0.8"/>"#)
}

fn with_target(example: &str, data: &str) -> String {
    drawing(example, &format!(r#"<path id="target" d="{data}" fill="none"/>"#))
}

fn brushed(example: &str, data: &str, flags: &str) -> String {
    apply(&with_target(example, data), &format!("brush {flags}"))
}

fn brush(example: &str, data: &str, flags: &str) -> Vec<Piece> {
    pieces(&brushed(example, data, flags))
}

fn fret() -> String {
    path(&format!("M20 40h2{}", KEY.repeat(4)))
}

/// One filled outline, as tracing gives: a rail with five teeth, each of its own height.
fn battlement() -> String {
    let teeth: String = [12.0, 12.6, 11.4, 13.2, 10.8].iter().map(|h| format!("h5v-{h}h10v{h}h5")).collect();
    format!(r#"<path d="M20 40{teeth}v4H20Z"/>"#)
}

/// Red beads with a blue lozenge between each two, between rails.
fn beading() -> String {
    let bead = |k: i32| format!(r#"<circle cx="{}" cy="30" r="5" fill="red"/>"#, 30 + 20 * k);
    let lozenge = |k: i32| format!(r#"<path d="M{} 27l2 3-2 3-2-3z" fill="blue"/>"#, 40 + 20 * k);
    path("M20 21H120") + &path("M20 39H120") + &(0..5).map(bead).chain((0..4).map(lozenge)).collect::<String>()
}

/// A waving stem with a red berry on a green stalk in each period.
fn vine() -> String {
    let berry =
        |x: i32| format!(r#"<g><path d="M{x} 26v-5" stroke="green"/><circle cx="{x}" cy="17" r="4" fill="red"/></g>"#);
    path(&format!("M20 30q6-8 12 0{}", "t12 0".repeat(7))) + &[26, 50, 74, 98].map(berry).concat()
}

fn coloured(marks: &[Piece], colour: [u8; 3]) -> Vec<Piece> {
    marks.iter().filter(|mark| mark.colour == colour).cloned().collect()
}

fn is_closed(piece: &Piece) -> bool {
    piece.path.elements().last() == Some(&PathEl::ClosePath)
}

fn distance(piece: &Piece, to: Point) -> f64 {
    piece.points(0.2).iter().map(|point| point.distance(to)).fold(f64::INFINITY, f64::min)
}

fn crosses_itself(piece: &Piece) -> bool {
    let points = piece.points(2.0);
    let splits = |a: &[Point], b: &[Point]| (a[1] - a[0]).cross(b[0] - a[0]) * (a[1] - a[0]).cross(b[1] - a[0]) < -1e-9;
    let segments = || points.windows(2);
    segments().enumerate().any(|(k, a)| segments().skip(k + 2).any(|b| splits(a, b) && splits(b, a)))
}

/// How often a line passes a level, going down.
fn descents(piece: &Piece, level: impl Fn(Point) -> f64) -> Vec<Point> {
    let points = piece.points(0.1);
    points.windows(2).filter(|pair| level(pair[0]) < 0.0 && level(pair[1]) >= 0.0).map(|pair| pair[1]).collect()
}

#[test]
fn a_stroked_border_is_one_line_that_never_folds() {
    for (data, closed) in [(STRAIGHT, false), (RING, true), (FRAME, true), (TIGHT_S, false)] {
        let output = brushed(&fret(), data, "");
        assert_eq!(recipes(&output)[0]["method"], "ornament");
        let [line] = &pieces(&output)[..] else { panic!("{data}: not one line") };
        assert!(is_closed(line) == closed && !crosses_itself(line), "{data}");
        // A key has 92 px of line to 20 px of path.
        let length = kurbo::BezPath::from_svg(data).unwrap().perimeter(0.01);
        assert_about(line.path.perimeter(0.01), length * 92.0 / 20.0, 0.12);
    }
}

#[test]
fn a_filled_border_is_one_outline_with_its_units_in_a_new_order() {
    let output = brushed(&battlement(), RING, "");
    assert_eq!(pieces(&output).len(), 2, "the outside and the inside");
    let picture = Picture::of(&output);
    let rail = (0..2000).map(|k| CENTRE + Vec2::from_angle(TAU * f64::from(k) / 2000.0) * 73.4);
    assert!(rail.into_iter().all(|point| picture.colour(point) == [0; 3]));

    let heights = |flags: &str| -> Vec<i64> {
        let outline = brush(&battlement(), "M0 200H2000", flags).remove(0);
        let tops = outline.points(1e3).into_iter().filter(|point| point.y < 197.0);
        let mut heights: Vec<(i64, i64)> = tops.map(|p| ((p.x / 20.0) as i64, (p.y / 0.3).round() as i64)).collect();
        heights.dedup_by_key(|top| top.0);
        heights.into_iter().map(|top| top.1).collect()
    };
    let successions = |heights: &[i64]| heights.windows(2).collect::<std::collections::BTreeSet<_>>().len();
    assert!(successions(&heights("")) >= 2 * successions(&heights("--variation=0")));
}

#[test]
fn one_period_joins_end_to_end_a_whole_number_of_times() {
    let [open] = &brush(&path(WAVE), STRAIGHT, "")[..] else { panic!("not one line") };
    assert_eq!(descents(open, |point| point.y - 201.0).len(), 20);
    assert!(distance(open, Point::new(50.0, 200.0)) < 0.1 && distance(open, Point::new(450.0, 200.0)) < 0.1);

    let [ring] = &brush(&path(WAVE), RING, "")[..] else { panic!("not one line") };
    let periods = descents(ring, |point| point.distance(CENTRE) - 81.0);
    assert!(is_closed(ring) && periods.len() == 25);
    nearest_distances(&periods).into_iter().for_each(|pitch| assert_about(pitch, TAU * 81.0 / 25.0, 0.015));
    assert_eq!(brush(&path(&format!("M20 40{KEY}")), FRAME, "").len(), 1);
}

#[test]
fn one_link_or_several_make_a_closed_chain_and_one_leaf_keeps_a_gap() {
    let ring = |x: i32| format!(r#"<rect x="{x}" y="20" width="18" height="10" rx="5" fill="none" stroke="red"/>"#);
    let bar = |x: i32| format!(r#"<path d="M{} 25h14" stroke="blue" stroke-width="2"/>"#, x + 14);
    for example in [ring(20) + &bar(20), [20, 44, 68, 92].map(ring).concat() + &[20, 44, 68].map(bar).concat()] {
        for data in [RING, FRAME] {
            let marks = brush(&example, data, "");
            let (links, bars) = (coloured(&marks, [255, 0, 0]), coloured(&marks, [0, 0, 255]));
            let ends: Vec<Point> =
                bars.iter().flat_map(|bar| [bar.points(1e3)[0], *bar.points(1e3).last().unwrap()]).collect();
            assert!(links.len() == bars.len() && links.len() > 19, "{data}");
            assert!(
                links.iter().all(|link| ends.iter().filter(|&&end| link.path.contains(end)).count() == 2),
                "{data}"
            );
        }
    }
    let leaves = brush(r#"<path d="M20 30q10-10 20 0q-10 10-20 0z"/>"#, STRAIGHT, "");
    assert!(leaves.len() > 10 && leaves.windows(2).all(|pair| pair[1].bounds().x0 > pair[0].bounds().x1 + 2.0));
}

#[test]
fn spacing_is_the_pitch_of_marks_and_of_units() {
    let dots = stamped(&[20.0, 26.0, 32.0, 38.0].map(|x| Point::new(x, 30.0)), r#"<circle cx="X" cy="Y" r="1"/>"#);
    let marks = brush(&dots, STRAIGHT, "--spacing=0.25in");
    assert_about(marks[0].centre().distance(marks[marks.len() - 1].centre()) / (marks.len() - 1) as f64, 24.0, 0.04);
    assert_about(marks[0].bounds().width(), 2.0, 0.15);
    let wave = brush(&path(WAVE), STRAIGHT, "--spacing=40").remove(0);
    assert_eq!(descents(&wave, |point| point.y - 201.0).len(), 10);
    assert_about(wave.bounds().height(), 14.0, 0.01);
}

#[test]
fn berries_stay_round_and_on_their_stem_while_it_bends() {
    for data in [RING, TIGHT_S, FRAME] {
        let marks = brush(&vine(), data, "");
        let [stem] = &coloured(&marks, [0; 3])[..] else { panic!("{data}: not one stem") };
        let berries = coloured(&marks, [255, 0, 0]);
        assert!(berries.len() > 12, "{data}");
        for berry in &berries {
            let roundness = 2.0 * TAU * berry.path.area().abs() / berry.path.perimeter(1e-3).powi(2);
            assert!(roundness > 0.99 && berry.bounds().width() > 4.0, "{data}: {roundness}");
        }
        assert!(coloured(&marks, [0, 128, 0]).iter().all(|stalk| distance(stem, stalk.points(1e3)[0]) < 0.8), "{data}");
    }
}

#[test]
fn no_unit_lacks_a_part_that_the_examples_end_lacks() {
    let marks = brush(&beading(), RING, "");
    assert_eq!([[255, 0, 0], [0, 0, 255], [0; 3]].map(|colour| coloured(&marks, colour).len()), [25, 25, 2]);
}

#[test]
fn an_open_path_ends_as_the_example_does() {
    let example = fret() + r#"<circle cx="17" cy="40" r="3" fill="red"/><path d="M102 36l6 4-6 4z" fill="blue"/>"#;
    let marks = brush(&example, STRAIGHT, "");
    let ends = [[255, 0, 0], [0, 0, 255]]
        .map(|colour| coloured(&marks, colour).iter().map(|end| end.centre().x.round()).collect::<Vec<_>>());
    assert_eq!(ends, [[53.0], [447.0]]);
    assert_eq!(brush(&example, RING, "").len(), 1);
}

#[test]
fn a_frame_has_four_matching_corners() {
    let frame = Rect::new(170.0, 90.0, 430.0, 263.0);
    for example in [fret(), beading(), vine(), path(WAVE)] {
        let picture = Picture::of(&brushed(&example, &frame.to_path(0.1).to_svg(), ""));
        let corners = [(frame.x0, frame.y0), (frame.x1, frame.y0), (frame.x1, frame.y1), (frame.x0, frame.y1)];
        let ink = |k: usize| -> Vec<f64> {
            let place = Affine::translate(corners[k]) * Affine::rotate(TAU * k as f64 / 4.0);
            let cell =
                |j: i32| Rect::from_origin_size((f64::from(j % 4 * 5 - 12), f64::from(j / 4 * 5 - 12)), (5.0, 5.0));
            (0..16).map(|j| picture.tone(place.transform_rect_bbox(cell(j)))).collect()
        };
        let first = ink(0);
        for k in 1..4 {
            let difference: f64 = first.iter().zip(ink(k)).map(|(a, b)| (a - b).abs()).sum();
            assert!(difference < 0.25 * first.iter().sum::<f64>(), "corner {k} of {example}");
        }
    }
    let marks = brush(&beading(), FRAME, "");
    let rails = coloured(&marks, [0; 3]);
    for corner in [(191.0, 61.0), (409.0, 279.0), (209.0, 79.0), (391.0, 261.0)] {
        assert!(rails.iter().any(|rail| distance(rail, corner.into()) < 0.15), "no mitre at {corner:?}");
    }
}

#[test]
fn corner_marks_lie_on_the_corners_with_even_steps_between() {
    let holes = stamped(
        &[20.0, 35.0, 50.0, 65.0, 80.0].map(|x| Point::new(x, 30.0)),
        r#"<circle cx="X" cy="Y" r="2" fill="red"/>"#,
    );
    let corners = [(160.0, 60.0), (160.0, 217.0), (398.0, 217.0), (398.0, 60.0)].map(Point::from);
    for (example, end) in [(&holes, "Z"), (&holes, ""), (&beading(), "Z")] {
        let marks = brush(example, &format!("M160 60V217H398V60{end}"), "--corner-marks");
        let centres: Vec<Point> = coloured(&marks, [255, 0, 0]).iter().map(Piece::centre).collect();
        assert!(corners.iter().all(|corner| centres.iter().any(|centre| centre.distance(*corner) < 0.1)), "{example}");
        let side: Vec<Point> = centres.iter().copied().filter(|centre| centre.y > 216.0).collect();
        let even = 238.0 / (side.len() - 1) as f64;
        nearest_distances(&side).into_iter().for_each(|step| assert_about(step, even, 0.02));
    }
}

#[test]
fn a_border_narrows_where_its_path_runs_back_beside_itself() {
    let line = brush(&fret(), "M180 100H400a6 6 0 0 1 0 12H180", "").remove(0);
    assert!(!crosses_itself(&line) && line.bounds().height() > 18.0);
}

#[test]
fn what_a_border_cannot_use_is_named() {
    let notes = |example: &str, flags: &str| {
        attempt(with_target(example, RING), &format!("brush --example=example --target=target {flags}"))
            .unwrap()
            .notes
            .concat()
    };
    assert!(notes(&dots(), "").contains("no row, but a patch of"));
    assert!(notes(&crate::examples::bricks(), "").contains("no row, but a patch"));
    assert!(notes(&fret(), "--window=3").contains("--window did not apply"));
    let ramp = r#"<linearGradient id="ramp"><stop stop-color="red"/><stop offset="1"/></linearGradient>"#;
    assert!(notes(&format!("{ramp}{}", fret().replace("black", "url(#ramp)")), "").contains("mean colour"));
}

#[test]
fn the_analysis_shows_a_borders_cuts() {
    let output = run(&drawing(&vine(), ""), "analyze --example=example");
    for words in ["A border with", "\"Cuts\"", "\"Kept in shape\"", "method is ornament"] {
        assert!(output.contains(words), "{words}");
    }
}
