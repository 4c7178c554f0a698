//! What people draw in ten seconds comes out whole: a scribble, a round patch of lines, a boxed grid, scales.

use crate::examples::*;
use crate::patterns::MIDDLE;
use crate::support::*;
use kurbo::{ParamCurve, Point, Vec2};
use rand::RngExt;

/// The ends of a result's lines that lie well inside the target, each with its line's number.
fn inner_ends(lines: &[Piece]) -> Vec<(usize, Point)> {
    let ends = |(k, line): (usize, &Piece)| {
        let (first, last) = (line.path.segments().next().unwrap(), line.path.segments().last().unwrap());
        [(k, first.start()), (k, last.end())]
    };
    lines.iter().enumerate().flat_map(ends).filter(|end| MIDDLE.contains(end.1)).collect()
}

fn filled(strokes: &str) -> Vec<Piece> {
    pieces(&apply(&drawing(&penned(strokes), BOX), "fill"))
}

#[test]
fn a_scribble_of_loops_runs_on_without_lifting_the_pen() {
    let mut random = random(41);
    let sizes: Vec<f64> = (0..10).map(|_| random.random_range(13.0..17.0)).collect();
    let point = |k: usize| {
        let (turns, size) =
            (k as f64 / 20.0, sizes[k / 20] + (sizes[k / 20 + 1] - sizes[k / 20]) * (k % 20) as f64 / 20.0);
        let round = Vec2::from_angle(std::f64::consts::TAU * turns) * size;
        format!("{:.2} {:.2} ", 35.0 + 8.0 * turns + 0.6 * round.x, 60.0 + round.y)
    };
    let lines = filled(&format!(r#"<path d="M{}"/>"#, (0..180).map(point).collect::<String>()));
    assert!(lines.len() > 6 && inner_ends(&lines).is_empty(), "{} {}", lines.len(), inner_ends(&lines).len());
}

#[test]
fn a_single_row_of_loops_runs_on_too() {
    let point = |k: u32| {
        let turns = f64::from(k) / 20.0;
        let round = Vec2::from_angle(std::f64::consts::TAU * turns) * (8.0 + (2.3 * turns).sin());
        format!("{:.2} {:.2} ", 25.0 + 15.0 * turns + 0.8 * round.x, 60.0 + round.y)
    };
    let lines = filled(&format!(r#"<path d="M{}"/>"#, (0..130).map(point).collect::<String>()));
    assert!(lines.len() > 6 && inner_ends(&lines).is_empty(), "{} {}", lines.len(), inner_ends(&lines).len());
}

#[test]
fn the_lines_of_a_round_patch_all_run_on() {
    let mut random = random(42);
    let mut line = |k: i32| {
        let (y, half) = (6.0 * f64::from(k), (38.0_f64.powi(2) - 36.0 * f64::from(k * k)).sqrt());
        let mut end =
            |x: f64| Point::new(70.0 + x + random.random_range(-3.0..3.0), 70.0 + y + random.random_range(-0.8..0.8));
        segment(end(-half), end(half))
    };
    let lines = filled(&(-5..=5).map(&mut line).collect::<String>());
    assert!(lines.len() > 30 && inner_ends(&lines).is_empty(), "{} {}", lines.len(), inner_ends(&lines).len());
}

#[test]
fn a_grid_in_a_box_gives_whole_lines_in_its_two_directions() {
    let mut random = random(43);
    let mut pair = |k: u32| {
        let mut near = |at: f64, by: f64| at + random.random_range(-by..by);
        let at = 20.0 + 11.0 * f64::from(k);
        let level = segment(Point::new(near(28.0, 4.0), near(at, 1.5)), Point::new(near(112.0, 4.0), near(at, 1.5)));
        level + &segment(Point::new(near(at, 1.5), near(28.0, 4.0)), Point::new(near(at, 1.5), near(112.0, 4.0)))
    };
    let lines = filled(&((1..9).map(&mut pair).collect::<String>() + r#"<path d="M20 20L119 21L120 119"/>"#));
    assert!(lines.len() > 40 && inner_ends(&lines).is_empty(), "{} {}", lines.len(), inner_ends(&lines).len());
    assert!(lines.iter().all(|line| line.bounds().size().min_side() < 25.0));
}

#[test]
fn freehand_scales_stay_whole_and_meet() {
    let mut random = random(44);
    let mut arc = |k: u32| {
        let mut near = |at: f64| at + random.random_range(-0.7..0.7);
        let (x, y) = (20.0 + 20.0 * f64::from(k % 4) + 10.0 * f64::from(k / 4 % 2), 20.0 + 10.0 * f64::from(k / 4));
        format!(r#"<path d="M{:.2} {:.2}c0 14 20 14 {:.2} {:.2}"/>"#, near(x), near(y), near(20.0), near(0.0))
    };
    let arcs = filled(&(0..16).map(&mut arc).collect::<String>());
    let inner: Vec<&Piece> = arcs.iter().filter(|arc| MIDDLE.contains(arc.centre())).collect();
    assert!(inner.len() > 150 && inner.iter().all(|arc| (16.0..25.0).contains(&arc.bounds().width())));
    let meets = |&(own, end): &(usize, Point)| {
        let near = arcs.iter().enumerate().filter(|(k, arc)| *k != own && arc.bounds().inflate(2.0, 2.0).contains(end));
        near.flat_map(|(_, arc)| arc.points(0.3)).any(|point| point.distance(end) < 1.0)
    };
    assert!(mean(inner_ends(&arcs).iter().map(|end| f64::from(meets(end)))) > 0.95);
}

#[test]
fn tufts_of_filled_hairs_are_placed_whole() {
    assert!(run(&page(""), "analyze --for=fill --style=fur").contains("sees loose marks"));
}
