//! Tests of the whole choice, on patches as small and loose as people draw them.

use super::{Crowding, Pattern, Plan};
use crate::analysis::Analysis;
use crate::drawing::{ink::Ink, mark::Mark, stroke::Stroke};
use crate::geometry::{
    angle_between_axes, directions::harmonic, grid::PointIndex, polyline::Polyline, region::Region, stats,
};
use crate::synthesis::{area::Area, methods::Method, random, synthesizer::Settings};
use crate::testing::sketch;
use kurbo::{Affine, Point, Rect, Vec2};
use rand::RngExt;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

const PAGE: Rect = Rect::new(0.0, 0.0, 300.0, 300.0);

fn pen(points: impl IntoIterator<Item = Point>) -> Stroke {
    Stroke::new(Polyline::open(points.into_iter().collect()).to_path(), Ink::line([0; 3], 1.0))
}

fn arc(centre: Point, radius: f64, sweep: f64) -> Stroke {
    pen((0..=20).map(|k| centre + Vec2::from_angle(sweep * f64::from(k) / 20.0) * radius))
}

/// Steps of up to some length each way, always the same.
fn jitter(most: f64) -> impl FnMut() -> Vec2 {
    let mut random = random(3, 0);
    move || Vec2::new(random.random_range(-most..most), random.random_range(-most..most))
}

/// The marks of a page that is filled from some strokes.
fn drawn(strokes: &[Stroke], seed: u64) -> Vec<Mark> {
    let plan = Plan::new(&Analysis::new(&sketch(strokes), None), Method::Auto);
    let pattern = Pattern::new(plan, Settings::default(), Crowding::AS_DRAWN).unwrap();
    pattern.draw(&Area::open(&Region::of_rect(PAGE)), true, &mut random(seed, 0))
}

/// Those that lie well inside it.
fn filled(strokes: &[Stroke]) -> Vec<Mark> {
    drawn(strokes, 1).into_iter().filter(|mark| mark.bounds().overlaps(PAGE.inset(-30.0))).collect()
}

fn lines(marks: &[Mark]) -> Vec<Polyline> {
    marks.iter().flat_map(Mark::strokes).flat_map(|stroke| stroke.lines()).collect()
}

/// Strokes at an angle, from rim to rim of an ellipse.
fn hatching(angle: f64, radii: Vec2, jitter: &mut impl FnMut() -> Vec2) -> Vec<Stroke> {
    let is_inside = |p: &Point| (p.x / radii.x).hypot(p.y / radii.y) < 1.0;
    let chord = |lane: i32| {
        let along = (-60..60).map(|x| Affine::rotate(angle) * Point::new(x.into(), 8.0 * f64::from(lane)));
        let inside: Vec<Point> = along.filter(is_inside).collect();
        (inside.len() > 8).then(|| pen([inside[0] + jitter(), inside[inside.len() - 1] + jitter()]))
    };
    (-7..=7).filter_map(chord).collect()
}

#[test]
fn a_round_or_narrow_patch_of_cross_hatching_runs_on_with_no_stray_dashes() {
    for radii in [Vec2::new(50.0, 42.0), Vec2::new(52.0, 26.0)] {
        let mut jitter = jitter(0.8);
        let drawn = lines(&filled(&[hatching(0.6, radii, &mut jitter), hatching(2.1, radii, &mut jitter)].concat()));
        let ends = drawn.iter().flat_map(|line| [line.points[0], line.end()]);
        assert!(drawn.len() > 60);
        assert_eq!(ends.filter(|&end| PAGE.contains(end)).count(), 0, "{radii:?}");
    }
}

#[test]
fn rings_that_touch_stay_whole() {
    let mut jitter = jitter(0.3);
    let centre = |k: u32| Point::new(f64::from(k % 5) * 18.0 + f64::from(k / 5 % 2) * 9.0, f64::from(k / 5) * 15.6);
    let ring = |k: u32| arc(centre(k) + jitter(), if k % 7 == 3 { 5.0 } else { 8.9 }, TAU + 0.2);
    let drawn = lines(&filled(&(0..25).map(ring).collect::<Vec<_>>()));
    assert!(drawn.len() > 150 && drawn.iter().all(Polyline::is_ring));
}

#[test]
fn loosely_drawn_scales_stay_in_rows() {
    let mut jitter = jitter(2.3);
    let centre = |k: u32| Point::new(f64::from(k % 4) * 18.0 + f64::from(k / 4 % 2) * 9.0, f64::from(k / 4) * 10.5);
    let marks = filled(&(0..20).map(|k| arc(centre(k) + jitter(), 9.3, PI)).collect::<Vec<_>>());
    let centres: Vec<Point> = marks.iter().map(|mark| mark.bounds().center()).collect();
    let in_phase = |wave: Vec2| centres.iter().map(|p| Vec2::from_angle(wave.dot(p.to_vec2()))).sum::<Vec2>().length();
    let waves =
        (0..120 * 60).map(|k| Vec2::from_angle(f64::from(k % 120) * PI / 120.0) * (0.4 + f64::from(k / 120) / 200.0));
    assert!(stats::quantile(waves.map(in_phase), 1.0) > 0.4 * centres.len() as f64);
}

#[test]
fn the_bundles_of_a_loose_weave_keep_taking_turns() {
    let mut jitter = jitter(1.0);
    let mut strokes = Vec::new();
    for (x, y) in (0..12).map(|k| (k % 4, k / 4)) {
        let at = Vec2::new(19.0 * f64::from(x), 19.0 * f64::from(y)) + jitter();
        let place = Affine::translate(at) * Affine::rotate(FRAC_PI_2 * f64::from((x + y) % 2));
        strokes.extend([-6.0, 0.0, 6.0].map(|y| pen([-7.5, 7.5].map(|x| place * Point::new(x, y) + jitter()))));
    }
    let marks = filled(&strokes);
    let slant = |k: usize| lines(&marks[k..=k]).first().map_or(0.0, |line| (line.end() - line.points[0]).angle());
    let index = PointIndex::new(marks.iter().map(|mark| mark.bounds().center()).collect());
    let crosses_next = |k: usize| angle_between_axes(slant(k), slant(index.nearest(index.points[k], 2)[1])) > 1.0;
    assert!(marks.iter().all(|mark| mark.figure.strokes.len() == 3));
    assert!(stats::mean((0..marks.len()).map(|k| f64::from(crosses_next(k)))) > 0.95);
}

#[test]
fn a_knot_comes_again_all_along_the_grain() {
    let grain = |y: f64| {
        let bulge = move |x: f64| 9.0 * y.signum() * (-(x / 16.0).powi(2) - y.abs() / 25.0).exp();
        pen((-17..=17)
            .map(|k| 3.0 * f64::from(k))
            .map(move |x| Point::new(x, y + bulge(x) + 0.3 * (x * 0.3 + y).sin())))
    };
    let mut strokes = [-27.0, -21.0, -15.0, -9.0, -3.0, 3.0, 8.0, 15.0, 21.0, 28.0].map(grain).to_vec();
    strokes.push(arc(Point::ZERO, 5.5, TAU).transformed(Affine::scale_non_uniform(1.3, 1.0)));
    let knots: Vec<f64> =
        lines(&filled(&strokes)).iter().filter(|line| line.is_ring()).map(|ring| ring.points[0].x).collect();
    let left = knots.iter().filter(|&&x| x < 150.0).count();
    assert!(left.min(knots.len() - left) >= 3, "{knots:?}");
}

/// The sites of a staggered lattice, five by four.
fn staggered(step: Vec2) -> impl Iterator<Item = Point> {
    (0..20)
        .map(move |k| Point::new(step.x * (f64::from(k % 5) + f64::from(k / 5 % 2) / 2.0), step.y * f64::from(k / 5)))
}

#[test]
fn an_arch_keeps_the_arches_under_it() {
    let mut jitter = jitter(0.4);
    let arches = staggered(Vec2::new(22.0, 14.0)).flat_map(|at| [10.5, 7.0, 3.5].map(|r| arc(at + jitter(), r, -PI)));
    let marks = filled(&arches.collect::<Vec<_>>());
    assert!(marks.len() > 150 && marks.iter().all(|mark| mark.figure.strokes.len() == 3));
}

#[test]
fn the_cells_of_a_honeycomb_are_not_turned() {
    let mut jitter = jitter(0.3);
    let corner = |k: u32| Vec2::from_angle(PI / 6.0 + f64::from(k) * PI / 3.0) * 7.5;
    let cells = staggered(Vec2::new(15.5, 13.4)).map(|at| pen((0..=6).map(|k| at + corner(k) + jitter())));
    let drawn = lines(&filled(&cells.collect::<Vec<_>>()));
    let agreement = harmonic(6.0, drawn.iter().flat_map(Polyline::steps)).length();
    assert!(drawn.len() > 200 && agreement > 0.7, "{agreement}");
}

#[test]
fn a_zigzag_that_stops_short_runs_on_like_the_rest() {
    let mut jitter = jitter(0.5);
    let corner = |row: u32, k: u32| Point::new(7.0 * f64::from(k), f64::from(10 * row + k % 2 * 7));
    let zigzag = |row: u32| pen((0..if row == 3 { 10 } else { 13 }).map(|k| corner(row, k) + jitter()));
    let drawn = lines(&filled(&(0..7).map(zigzag).collect::<Vec<_>>()));
    let ends = drawn.iter().flat_map(|line| [line.points[0], line.end()]);
    assert!(drawn.len() > 20);
    assert_eq!(ends.filter(|&end| PAGE.contains(end)).count(), 0);
}

#[test]
fn one_row_of_curved_strokes_gives_more_strokes_as_long() {
    for (count, bow, gap) in [(8, 9.0, 6.0), (6, 7.0, 7.0), (8, 7.0, 7.0), (7, 5.0, 6.0)] {
        let mut jitter = jitter(2.0);
        let stroke = |k: u32| {
            let (top, long) = (Point::new(gap * f64::from(k), jitter().y), 48.0 + 2.0 * jitter().y);
            let along = (0..=10).map(|t| f64::from(t) / 10.0);
            pen(along.map(|t| top + Vec2::new(10.0 * t + bow * (PI * t).sin(), long * t)))
        };
        let drawn = lines(&filled(&(0..count).map(stroke).collect::<Vec<_>>()));
        assert!(
            drawn.len() > 150 && drawn.iter().all(|line| (40.0..65.0).contains(&line.length())),
            "{count} {bow}: {}",
            drawn.len()
        );
    }
}

#[test]
fn long_planks_get_their_joints_far_apart() {
    let mut jitter = jitter(1.5);
    let bed = |row: u32| pen((0..=6).map(|k| Point::new(20.0 * f64::from(k), 14.0 * f64::from(row)) + jitter()));
    let mut strokes: Vec<Stroke> = (0..5).map(bed).collect();
    for (row, first) in (0..4).zip([15.0, 30.0, 40.0, 12.0]) {
        let joint = |x: f64| pen([0, 1].map(|end| Point::new(x, 14.0 * f64::from(row + end)) + jitter()));
        strokes.extend([first, first + 55.0].map(joint));
    }
    let marks = filled(&strokes);
    let joints: Vec<Rect> = lines(&marks).iter().map(Polyline::bounds).filter(|own| own.width() < 5.0).collect();
    let is_close = |a: &Rect, b: &Rect| {
        let apart = a.center() - b.center();
        a != b && apart.y.abs() < 5.0 && apart.x.abs() < 30.0
    };
    assert!(joints.len() > 60);
    assert_eq!(joints.iter().filter(|a| joints.iter().any(|b| is_close(a, b))).count(), 0);
}

#[test]
fn a_band_of_cross_hatching_leaves_no_lanes_either_way() {
    let mut jitter = jitter(1.2);
    let mut stroke =
        |x: f64, lean: f64| pen([Point::new(x - lean, 0.0) + jitter(), Point::new(x + lean, 34.0) + jitter()]);
    let band: Vec<Stroke> = (0..16).map(|k| stroke(7.0 * f64::from(k % 8), if k < 8 { 14.0 } else { -14.0 })).collect();
    let drawn = lines(&filled(&band));
    for way in [1.0, -1.0] {
        let own = drawn.iter().flat_map(Polyline::segments).filter(|bit| way * (bit.p1 - bit.p0).angle().tan() > 0.0);
        let across = own.filter(|bit| (bit.p0.y < 150.0) != (bit.p1.y < 150.0));
        let x = |bit: kurbo::Line| bit.p0.lerp(bit.p1, (150.0 - bit.p0.y) / (bit.p1.y - bit.p0.y)).x;
        let places = stats::sorted(across.map(x).filter(|x| (0.0..300.0).contains(x)));
        assert!(places.len() > 34 && places.windows(2).all(|pair| pair[1] - pair[0] < 16.0), "{places:.0?}");
    }
    assert!(drawn.len() < 200, "{} lines", drawn.len());
}

#[test]
fn a_few_cells_with_a_ragged_rim_give_a_net_with_no_hole_or_bay() {
    let (mut jitter, mut slip) = (jitter(5.0), jitter(1.5));
    let corner = |k: u32| Point::new(17.0 * f64::from(k % 7), 27.0 * f64::from(k / 7) + 9.0 * f64::from(k % 2));
    let corners: Vec<Point> = (0..28).map(|k| corner(k) + jitter()).collect();
    let across = (0..28).filter(|k| k % 7 < 6 && ![0, 2, 25, 26].contains(k)).map(|k| [k, k + 1]);
    let down = (1..21).step_by(2).map(|k| [k, k + 7]);
    let net: Vec<Stroke> = across.chain(down).map(|ends| pen(ends.map(|k| corners[k] + slip()))).collect();
    for seed in 1..=6 {
        let drawn = lines(&drawn(&net, seed));
        let nearest = |at: Point| drawn.iter().map(|line| line.distance(at)).fold(f64::MAX, f64::min);
        let places = (0..900).map(|k| Point::new(5.0 + 10.0 * f64::from(k % 30), 5.0 + 10.0 * f64::from(k / 30)));
        let barest = stats::quantile(places.map(nearest), 1.0);
        // A cell of the example is 27 high.
        assert!(barest < 27.0, "{seed}: {barest}");
    }
}
