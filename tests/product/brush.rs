//! Brush Along Path.

use crate::support::*;
use kurbo::{Line, Point, Vec2};
use rand::RngExt;
use std::f64::consts::{PI, TAU};

const STRAIGHT: &str = "M50 200H450";
const STAR: &str = "M300 40L329 130H424L347 185L376 275L300 220L224 275L253 185L176 130H271Z";
const COLOURS: [[u8; 3]; 4] = [[255, 0, 0], [0, 0, 255], [0, 0, 255], [0, 128, 0]];

fn path(data: &str) -> String {
    format!(r#"<path d="{data}" fill="none" stroke="black" stroke-width="0.6"/>"#)
}

fn target(data: &str) -> String {
    format!(r#"<path id="target" d="{data}" fill="none"/>"#)
}

/// Sixteen upright strokes about 12 long and 5 apart, round y = 30.
fn hatching() -> String {
    let mut random = random(1);
    let stroke = |k: i32| {
        let [x, half, slant] = [0.5, 1.0, 0.5].map(|shake| random.random_range(-shake..shake));
        path(&format!("M{} {}l{slant} {}", f64::from(20 + 5 * k) + x, 24.0 - half, 12.0 + 2.0 * half))
    };
    (0..16).map(stroke).collect()
}

/// Red, blue, blue, green, stopping part-way through.
fn beads() -> String {
    let bead = |k: usize| {
        let [r, g, b] = COLOURS[k % 4];
        format!(r#"<circle cx="{}" cy="30" r="2.{}" fill="rgb({r},{g},{b})"/>"#, 20 + 6 * k, k % 3)
    };
    (0..14).map(bead).collect()
}

fn brush(example: &str, data: &str, flags: &str) -> Vec<Piece> {
    pieces(&apply(&drawing(example, &target(data)), &format!("brush {flags}")))
}

fn chord(piece: &Piece) -> Line {
    let points = piece.points(1e3);
    Line::new(points[0], points[points.len() - 1])
}

fn length(piece: &Piece) -> f64 {
    chord(piece).length()
}

fn keeps_the_colours(marks: &[Piece]) -> bool {
    (0..4).any(|phase| marks.iter().enumerate().all(|(k, mark)| mark.colour == COLOURS[(k + phase) % 4]))
}

#[test]
fn both_methods_keep_an_order_of_colours_and_the_pitch() {
    for method in ["sequence", "neighborhood"] {
        let output = apply(&drawing(&beads(), &target(STRAIGHT)), &format!("brush --method={method}"));
        assert_eq!(recipes(&output)[0]["method"], method);
        assert!(keeps_the_colours(&pieces(&output)), "{method}");
        assert_about(pieces(&output).len() as f64, 400.0 / 6.0, 0.04);
    }
}

#[test]
fn the_artist_sets_the_divergence_and_show_analysis_reports_it() {
    let input = drawing(&hatching(), &target(STRAIGHT));
    let analysis = run(&input, "analyze --example=example --for=brush");
    let worst: f64 = analysis.split("at worst ").nth(1).unwrap()[..4].parse().unwrap();
    let centres = |limit: f64| -> Vec<Point> {
        let marks = brush(&hatching(), STRAIGHT, &format!("--method=sequence --divergence={limit}"));
        marks.iter().map(Piece::centre).collect()
    };
    // Only a threshold that blocks exceed has any drawn again.
    assert!(worst > 0.0 && centres(3.0 * worst) == centres(100.0) && centres(0.0) != centres(100.0));
    let spread = attempt(&input, "brush --example=example --target=target --method=neighborhood --divergence=0.1");
    assert!(spread.unwrap().notes[0].contains("--divergence"));
}

#[test]
fn auto_keeps_a_rhythm_by_sequence_and_mixes_an_even_row_by_neighborhood() {
    let method = |example: &str| recipes(&apply(&drawing(example, &target(STRAIGHT)), "brush"))[0]["method"].clone();
    assert_eq!([method(&beads()), method(&hatching())], ["sequence", "neighborhood"]);
}

#[test]
fn a_closed_path_shows_no_join() {
    for radius in [41, 55, 70, 93] {
        let circle = format!(r#"<circle id="target" cx="300" cy="170" r="{radius}" fill="none"/>"#);
        let marks = pieces(&apply(&drawing(&beads(), &circle), "brush"));
        assert!(marks.len().is_multiple_of(4) && keeps_the_colours(&marks), "{radius}");
        let pitch = TAU * f64::from(radius) / marks.len() as f64;
        assert_about(marks[0].centre().distance(marks[marks.len() - 1].centre()), pitch, 0.06);
        assert_about(pitch, 6.0, 0.08);
    }
}

#[test]
fn marks_neither_cross_nor_leave_a_wedge_in_corners_and_bends() {
    for data in [STAR, "M200 100H300V200H200Z", "M200 100H300a7 7 0 0 1 0 14H200"] {
        for side in ["center", "left", "right"] {
            let lines: Vec<Line> = brush(&hatching(), data, &format!("--side={side}")).iter().map(chord).collect();
            let splits = |a: Line, b: Line| (a.p1 - a.p0).cross(b.p0 - a.p0) * (a.p1 - a.p0).cross(b.p1 - a.p0) < 0.0;
            for (k, &line) in lines.iter().enumerate() {
                assert!(lines[..k].iter().all(|&other| !(splits(line, other) && splits(other, line))), "{data} {side}");
            }
            let widest =
                lines.windows(2).map(|pair| pair[0].midpoint().distance(pair[1].midpoint())).fold(0.0, f64::max);
            assert!(widest < 10.0, "{data} {side}: {widest}");
        }
    }
}

#[test]
fn a_curved_example_in_any_order_is_straightened() {
    let spoke = |k: u32| {
        let way = Vec2::from_angle(-1.4 * PI * f64::from(k * 11 % 24) / 24.0);
        let radii = if k.is_multiple_of(2) { [35.0, 45.0] } else { [45.0, 35.0] };
        let [a, b] = radii.map(|radius| Point::new(70.0, 70.0) + way * radius);
        path(&format!("M{} {}L{} {}", a.x, a.y, b.x, b.y))
    };
    let marks = brush(&(0..24).map(spoke).collect::<String>(), STRAIGHT, "");
    assert_about(marks.len() as f64, 400.0 / (40.0 * 1.4 * PI / 24.0), 0.06);
    assert!(marks.iter().all(|mark| (mark.centre().y - 200.0).abs() < 1.0 && mark.bounds().width() < 1.5));
}

#[test]
fn a_thread_runs_the_whole_way_and_round_corners() {
    let example = hatching() + &path("M17 30H98");
    let open = brush(&example, STRAIGHT, "");
    let threads: Vec<&Piece> = open.iter().filter(|piece| length(piece) > 20.0).collect();
    assert_eq!(threads.len(), 1);
    assert_about(length(threads[0]), 400.0, 1e-3);
    let round = brush(&example, STAR, "").pop().unwrap();
    assert!(round.path.to_svg().ends_with('Z'));
    assert!(round.points(0.5).iter().any(|point| point.distance(Point::new(424.0, 130.0)) < 0.5));
}

#[test]
fn a_base_line_places_the_marks_and_is_not_drawn() {
    for (stroke, flags) in [("red", ""), ("none", ""), ("black", "--long-line=guide")] {
        let marks =
            brush(&format!(r#"{}<path d="M100 45H15" fill="none" stroke="{stroke}"/>"#, hatching()), STRAIGHT, flags);
        assert!(marks.iter().all(|mark| length(mark) < 16.0 && (mark.centre().y - 185.0).abs() < 1.0), "{stroke}");
    }
}

#[test]
fn figures_of_several_strokes_stay_whole() {
    let cross = |k: i32| path(&format!("M{} 25l8 8", 20 + 12 * k)) + &path(&format!("M{} 25l-8 8", 28 + 12 * k));
    let marks = brush(&(0..6).map(cross).collect::<String>(), "M50 300Q250 0 450 300", "");
    assert!(marks.len() > 60 && marks.chunks(2).all(|pair| pair[0].centre().distance(pair[1].centre()) < 0.3));
}

#[test]
fn side_offset_and_reverse_move_the_row() {
    let level = |flags: &str| mean(brush(&hatching(), STRAIGHT, flags).iter().map(|mark| mark.centre().y)) - 200.0;
    let cases = [("", 0.0), ("--side=left", -6.3), ("--side=right --offset=4", 10.3), ("--offset=-3pt", 4.0)];
    for (flags, expected) in cases.into_iter().chain([("--side=left --reverse", 6.3)]) {
        assert!((level(flags) - expected).abs() < 0.6, "{flags}: {}", level(flags));
    }
    for square in ["M200 100H300V200H200Z", "M200 100V200H300V100Z"] {
        let inside = kurbo::Rect::new(200.0, 100.0, 300.0, 200.0);
        assert!(brush(&hatching(), square, "--side=right").iter().all(|mark| inside.contains(mark.centre())));
    }
}

#[test]
fn marks_follow_stay_upright_or_bend() {
    let widths =
        |flags: &str| mean(brush(&hatching(), "M50 50L250 250", flags).iter().map(|mark| mark.bounds().width()));
    assert!(widths("") > 7.0 && widths("--upright") < 1.0);
    let dashes: String = (0..4).map(|k| path(&format!("M{} 30h20", 20 + 26 * k))).collect();
    let stray = |flags: &str| {
        let marks = brush(&dashes, "M260 170a40 40 0 0 1 80 0a40 40 0 0 1 -80 0Z", flags);
        let points = marks.iter().flat_map(|mark| mark.points(1.0));
        points.map(|point| (point.distance(Point::new(300.0, 170.0)) - 40.0).abs()).fold(0.0, f64::max)
    };
    assert!(stray("") < 0.1 && stray("--shape=bent") < 0.1 && stray("--shape=rigid") > 1.0);
}

#[test]
fn size_follows_a_taper_a_power_stroke_and_a_calligraphic_outline() {
    let power = r##"<defs><inkscape:path-effect id="effect" effect="powerstroke" offset_points="0,2 | 0.5,8 | 1,2"/></defs>
        <path id="target" transform="translate(0 100)" inkscape:path-effect="#effect" inkscape:original-d="M50 100H450"
            d="M50 98L250 92L450 98V102L250 108L50 102Z"/>"##;
    let outline = r#"<path id="target" d="M50 198L250 192L450 198V202L250 208L50 202Z"/>"#;
    for (target, flags) in [(power, ""), (outline, ""), (&target(STRAIGHT), "--taper=1")] {
        let marks = pieces(&apply(&drawing(&hatching(), target), &format!("brush --original=auto {flags}")));
        let size = |x: f64| mean(marks.iter().filter(|mark| (mark.centre().x - x).abs() < 15.0).map(length));
        assert!(size(250.0) > 10.5 && size(60.0) < 4.5 && size(440.0) < 4.5, "{target}");
        assert!(marks.iter().all(|mark| (mark.centre().y - 200.0).abs() < 1.5), "{target}");
    }
    assert!(
        pieces(&apply(&drawing(&hatching(), power), "brush --ignore-width --original=auto"))
            .iter()
            .all(|mark| length(mark) > 9.0)
    );
}

#[test]
fn variation_makes_new_strokes_and_copies_never_loop() {
    let lengths = |flags: &str| -> Vec<i64> {
        brush(&hatching(), "M0 200H2000", flags).iter().map(|mark| (length(mark) * 20.0).round() as i64).collect()
    };
    let kinds = |lengths: &[i64]| lengths.iter().collect::<std::collections::BTreeSet<_>>().len();
    assert!(kinds(&lengths("--method=sequence")) > 50);
    for method in ["sequence", "neighborhood"] {
        let copies = lengths(&format!("--method={method} --variation=0"));
        assert!(kinds(&copies) <= 24, "{method}");
        for period in 1..40 {
            let repeats = copies.iter().zip(&copies[period..]).filter(|(a, b)| a == b).count();
            assert!(3 * repeats < copies.len(), "{method} repeats every {period}");
        }
    }
}

#[test]
fn every_path_and_subpath_of_a_selection_gets_marks_however_short() {
    let paths = [("a", "M200 100H400M200 150H400"), ("b", "M200 200h30"), ("c", "M200 250C250 200 300 300 350 250")];
    let rest: String =
        paths.iter().map(|(id, data)| path(data).replace("<path", &format!("<path id=\"{id}\""))).collect();
    let output = run(&drawing(&hatching(), &rest), "--action=brush --id=c --id=example --id=a --id=b");
    assert_eq!(recipes(&output).len(), 3);
    let on = |y: f64| pieces(&output).iter().filter(|mark| (mark.centre().y - y).abs() < 2.0).count();
    assert!(on(100.0) > 37 && on(150.0) > 37 && (6..=8).contains(&on(200.0)));
    assert_eq!(brush(&hatching(), "M200 200h0.5", "").len(), 1);
}

#[test]
fn one_dot_makes_a_dotted_line_and_what_cannot_be_drawn_is_refused() {
    assert!(
        brush(r#"<path d="M20 20h0" stroke="black" stroke-width="4" stroke-linecap="round"/>"#, STRAIGHT, "").len()
            > 50
    );
    let message =
        |data: &str| attempt(drawing(&hatching(), &target(data)), "brush --example=example --target=target").err();
    assert!(message("M9 9h0").unwrap().contains("no length"));
    assert!(message("M0 0H90000000").unwrap().contains("over the limit"));
}

#[test]
fn the_analysis_reports_the_window_and_draws_the_spine() {
    let output = run(&drawing(&beads(), ""), "analyze --example=example");
    for words in ["A row of 14 elements", "the window is 2", "\"Spine\"", "\"Order\""] {
        assert!(output.contains(words), "{words}");
    }
    assert!(!run(&drawing(&dots(), ""), "analyze --example=example").contains("A row of"));
}

#[test]
fn a_bowed_row_of_paired_stitches_is_straightened_by_their_middles() {
    let stitch = |k: u32, side: f64| {
        let (x, y) = (20.0 + 6.0 * f64::from(k) + side, 60.0 + 0.12 * (f64::from(k) - 9.5).powi(2));
        path(&format!("M{x} {}l-4 {}", y + side, 9.0 * side))
    };
    let example: String = (0..20).flat_map(|k| [stitch(k, -1.0), stitch(k, 1.0)]).collect();
    let marks = brush(&example, STRAIGHT, "--method=sequence");
    let strays = marks.iter().map(|mark| ((mark.centre().y - 200.0).abs() - 5.5).abs());
    assert!(marks.len() > 100 && mean(strays) < 1.0);
}

#[test]
fn a_second_line_that_leaves_the_first_does_not_go_on_leaving_it() {
    let example = hatching() + &path("M17 30H99") + &path("M17 22L99 8");
    let lines = brush(&example, STRAIGHT, "--method=sequence").into_iter().filter(|piece| length(piece) > 100.0);
    let heights: Vec<f64> = lines.map(|line| line.bounds().height()).collect();
    assert!(heights.len() == 2 && heights.iter().all(|&height| height < 3.0), "{heights:?}");
}
