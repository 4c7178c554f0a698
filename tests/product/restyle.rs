//! Restyle Curves.

use crate::support::*;
use kurbo::{Affine, BezPath, Line, PathEl, Point, Shape, Vec2};
use rand::RngExt;
use std::f64::consts::TAU;

const SQUARE: &str = "M180 40H440V300H180Z";
const CIRCLE: &str = "M190 170A120 120 0 0 1 430 170A120 120 0 0 1 190 170Z";
const STRAIGHT: &str = "M160 170H480";

fn path(id: &str, data: &str) -> String {
    format!(r#"<path id="{id}" d="{data}" fill="none" stroke="black" stroke-width="0.5"/>"#)
}

fn through(points: impl IntoIterator<Item = (f64, f64)>) -> String {
    points.into_iter().fold("M".into(), |data, (x, y)| format!("{data}{x:.4},{y:.4} "))
}

/// Sharp teeth about 7 px apart that reach 2.5 to 5 px either side.
fn zigzag() -> String {
    let (mut random, mut x) = (random(1), 20.0);
    through((0..28).map(|k| {
        x += random.random_range(2.5..4.5);
        (x, 60.0 + random.random_range(2.5..5.0) * if k % 2 == 0 { 1.0 } else { -1.0 })
    }))
}

/// Nine loops, 11 px apart, on the upper side.
fn loops() -> String {
    let mut random = random(2);
    let radii: Vec<f64> = (0..9).map(|_| random.random_range(3.6..5.0)).collect();
    through((0..9 * 32).map(|k| {
        let (t, radius) = (k as f64 / 32.0, radii[k / 32]);
        (20.0 + 11.0 * t + radius * (TAU * t).sin(), 60.0 - radius * (1.0 - (TAU * t).cos()))
    }))
}

/// A plain corner, and the same with slight waves and a spike 20 px long.
fn pair() -> [String; 2] {
    let wave = |k: i32| 1.2 * (f64::from(k) * 0.5).sin();
    let top = (0..=75).map(|k| (20.0 + f64::from(k), 40.0 + wave(k)));
    let side = (0..=75).map(|k| (100.0 + wave(k), 45.0 + f64::from(k)));
    [path("plain", "M20 40H100V120"), path("styled", &through(top.chain([(114.0, 26.0)]).chain(side)))]
}

fn sketchy() -> Vec<String> {
    let mut random = random(3);
    let stroke = |k: i32| {
        let [y, rise] = [0; 2].map(|_| random.random_range(-2.0..2.0));
        path(&format!("s{k}"), &format!("M{} {} l{} {rise}", 20 + 12 * k, 60.0 + y, random.random_range(22.0..32.0)))
    };
    (0..8).map(stroke).collect()
}

fn restyled(example: &str, target: &str, flags: &str) -> Vec<Piece> {
    pieces(&apply(&drawing(example, &path("target", target)), &format!("restyle {flags}")))
}

/// The one line that an example's path data makes of a target's.
fn line(example: &str, target: &str, flags: &str) -> Piece {
    let [line] = <[Piece; 1]>::try_from(restyled(&path("line", example), target, flags)).unwrap();
    line
}

fn gap(piece: &Piece, point: impl Into<Point>) -> f64 {
    use kurbo::ParamCurveNearest;
    let point = point.into();
    piece.path.segments().map(|s| s.nearest(point, 1e-6).distance_sq).fold(f64::INFINITY, f64::min).sqrt()
}

fn crossings(piece: &Piece) -> usize {
    let edges: Vec<Line> = piece.points(1.0).windows(2).map(|pair| Line::new(pair[0], pair[1])).collect();
    let parts = |a: Line, b: Line| (a.p1 - a.p0).cross(b.p0 - a.p0) * (a.p1 - a.p0).cross(b.p1 - a.p0) < -1e-9;
    (0..edges.len()).map(|k| edges[..k].iter().filter(|&&e| parts(e, edges[k]) && parts(edges[k], e)).count()).sum()
}

fn nodes(piece: &Piece) -> Vec<Point> {
    piece.path.elements().iter().filter_map(PathEl::end_point).collect()
}

#[test]
fn loops_keep_their_number_and_follow_a_circle_with_no_join() {
    for seed in 1..=3 {
        let ring = line(&loops(), CIRCLE, &format!("--seed={seed}"));
        assert_about(crossings(&ring) as f64, TAU * 120.0 / 11.0, 0.06);
        let radii: Vec<f64> = ring.points(1.0).iter().map(|p| p.distance(Point::new(310.0, 170.0))).collect();
        assert!(radii.iter().all(|radius| (radius - 120.0).abs() < 7.5));
        assert_about(mean(radii), 120.0, 0.01);
        assert_eq!(ring.path.elements().last(), Some(&PathEl::ClosePath));
        assert!(ring.path.segments().count() < 8 * 69);
        let curves: Vec<_> = ring.path.segments().map(|segment| segment.to_cubic()).collect();
        for (before, after) in curves.iter().zip(curves.iter().cycle().skip(1)) {
            assert!((before.p3 - before.p2).normalize().dot((after.p1 - after.p0).normalize()) > 0.95);
        }
    }
}

#[test]
fn teeth_stay_sharp_and_straight() {
    let teeth = line(&zigzag(), STRAIGHT, "");
    assert!(teeth.path.segments().all(|segment| matches!(segment, kurbo::PathSeg::Line(_))));
    assert_about(nodes(&teeth).len() as f64, 320.0 / 3.5, 0.12);
    assert_about(mean(nodes(&teeth).iter().map(|node| (node.y - 170.0).abs())), 3.75, 0.15);
}

#[test]
fn a_line_that_never_crosses_itself_does_not_in_bends() {
    for target in [SQUARE, "M200 300L260 40L280 300Q290 200 300 300L480 280", "M200 100H400a6 6 0 0 1 0 12H200"] {
        for flags in ["--seed=1", "--seed=2 --scale=2", "--seed=3 --scale=2 --narrows=keep"] {
            assert_eq!(crossings(&line(&zigzag(), target, flags)), 0, "{target} {flags}");
        }
    }
}

#[test]
fn ends_and_picked_nodes_stay_put() {
    let pinned =
        line(&loops(), "M160 170H251L330 190L480 100", "--selected-nodes=target:0:1 --selected-nodes=target:0:2");
    let nodes = nodes(&pinned);
    assert!(nodes[0].distance((160.0, 170.0).into()) + nodes[nodes.len() - 1].distance((480.0, 100.0).into()) < 0.02);
    assert!(gap(&pinned, (251.0, 170.0)) + gap(&pinned, (330.0, 190.0)) < 0.02);
    assert!(gap(&line(&loops(), SQUARE, "--selected-nodes=target:0:2"), (440.0, 300.0)) < 0.01);
}

#[test]
fn soft_constraints_keep_corners_from_being_cut() {
    let square = line(&zigzag(), SQUARE, "");
    for corner in [(180.0, 40.0), (440.0, 40.0), (440.0, 300.0), (180.0, 300.0)].map(Point::from) {
        let outward = (corner - Point::new(310.0, 170.0)).normalize();
        assert!(nodes(&square).iter().any(|&node| outward.dot(node - corner) > 2.5), "{corner}");
    }
}

#[test]
fn paths_that_met_still_meet() {
    let targets = [("a", "M160 100H480"), ("b", "M303 100V300"), ("c", "M303 300L200 250")].map(|(id, d)| path(id, d));
    let svg = drawing(&path("line", &loops()), &targets.concat());
    let lines = pieces(&run(&svg, "restyle --example=example --target=a,b,c"));
    assert!(gap(&lines[0], (303.0, 100.0)) + gap(&lines[1], (303.0, 100.0)) < 0.02);
    assert!(gap(&lines[1], (303.0, 300.0)) + gap(&lines[2], (303.0, 300.0)) < 0.02);
}

#[test]
fn a_shared_border_is_drawn_once_and_updates_alike() {
    let shapes = [
        ("a", "M160 40H300C340 90 260 130 310 180H160Z"),
        ("b", "M300 40C340 90 260 130 310 180H460V40Z"),
        ("c", "M160 180H460V240H160Z"),
        ("d", "M160 240H400V320H160Z"),
    ];
    let svg = drawing(&path("line", &zigzag()), &shapes.map(|(id, data)| path(id, data)).concat());
    let output = run(&svg, "restyle --example=example --target=a,b,c,d");
    let lands = pieces(&output);
    for (x, y) in (170..390).step_by(2).flat_map(|x| (50..310).step_by(3).map(move |y| (x, y))) {
        let point = Point::new(f64::from(x) + 0.013, f64::from(y) + 0.017);
        assert_eq!(lands.iter().filter(|land| land.path.contains(point)).count(), 1, "{point}");
    }
    assert_eq!(recipes(&output)[0]["with"], serde_json::json!(["b", "c"]));
    assert_eq!(run(&output, "update"), output);
}

#[test]
fn units_and_rotation_change_nothing() {
    for example in [zigzag(), loops()] {
        let target = "M160 200C220 40 300 300 380 150L470 210";
        let expected = line(&example, target, "");
        for change in [Affine::scale(25.4 / 96.0), Affine::scale(40.0), Affine::rotate(0.7), Affine::rotate(2.9)] {
            let [example, target] = [&example, target].map(|data| (change * BezPath::from_svg(data).unwrap()).to_svg());
            let found = nodes(&line(&example, &target, ""));
            assert!(found.iter().all(|&node| gap(&expected, change.inverse() * node) < 0.15), "{change:?}");
        }
    }
}

#[test]
fn corners_get_what_the_pairs_corner_got_whichever_way_they_turn() {
    let [plain, styled] = pair();
    let aside = plain.replace("M20 40H100V120", "M100 280V200H20");
    for example in [format!("{plain}{styled}"), format!("{styled}{aside}")] {
        let steps = &restyled(&example, "M150 280H240V100H380V280H480", "")[0];
        let tips = [(254.0, 294.0), (226.0, 86.0), (394.0, 86.0), (366.0, 294.0)];
        assert!(tips.iter().all(|&tip| gap(steps, tip) < 2.5), "{:?}", tips.map(|tip| gap(steps, tip)));
        let ring = &restyled(&example, CIRCLE, "")[0];
        assert!(ring.points(1.0).iter().all(|p| (p.distance(Point::new(310.0, 170.0)) - 120.0).abs() < 2.5));
    }
}

#[test]
fn without_rotation_each_side_gets_its_own_style() {
    let top = (0..=20).map(|k| (20.0 + 4.0 * f64::from(k), 40.0 + if k % 2 == 1 { 3.0 } else { -3.0 }));
    let bottom = (0..=20).map(|k| (100.0 - 4.0 * f64::from(k), 120.0 + if k % 2 == 1 { 3.0 } else { -3.0 }));
    let example = path("plain", "M20 40H100V120H20Z") + &path("styled", &(through(top.chain(bottom)) + "Z"));
    let points = restyled(&example, SQUARE, "--rotation=off")[0].points(1.0);
    let middle = |a: f64, centre: f64| (a - centre).abs() < 100.0;
    let swing = |offsets: Vec<f64>| mean(offsets.iter().map(|offset| (offset.abs() - 130.0).abs()));
    assert!(swing(points.iter().filter(|p| middle(p.x, 310.0)).map(|p| p.y - 170.0).collect()) > 1.2);
    assert!(swing(points.iter().filter(|p| middle(p.y, 170.0)).map(|p| p.x - 310.0).collect()) < 0.3);
}

#[test]
fn strength_scale_flip_and_seed_do_what_they_say() {
    let height = |flags: &str| line(&zigzag(), STRAIGHT, flags).bounds().height();
    assert_about(height("--strength=0.5"), height("") / 2.0, 0.02);
    assert_about(height("--scale=2"), height("") * 2.0, 0.12);
    assert_eq!(height("--strength=0"), 0.0);
    // Loops run backwards at their tops.
    let side = |flags: &str| {
        let points = line(&loops(), STRAIGHT, flags).points(1.0);
        mean(points.windows(2).filter(|pair| pair[1].x < pair[0].x).map(|pair| pair[0].y - 170.0))
    };
    assert!(side("") < -2.0 && side("--flip") > 2.0);
    assert_eq!(line(&loops(), CIRCLE, "").path, line(&loops(), CIRCLE, "").path);
    assert_ne!(line(&loops(), CIRCLE, "").path, line(&loops(), CIRCLE, "--seed=2").path);
}

#[test]
fn the_fill_and_its_holes_stay_and_the_stroke_is_a_choice() {
    let target =
        format!(r#"<path id="target" d="{SQUARE}M260 120V220H360V120Z" fill="red" stroke="blue" stroke-width="2"/>"#);
    let svg = drawing(&path("line", &zigzag()), &target);
    for (flags, pen) in [("", ([0, 0, 255], 2.0)), ("--stroke=example", ([0; 3], 0.5))] {
        let output = apply(&svg, &format!("restyle {flags}"));
        let picture = Picture::of(&output);
        assert_eq!([220.0, 310.0].map(|x| picture.colour(Point::new(x, 170.0))), [[255, 0, 0], [255; 3]]);
        assert_eq!(pieces(&output).last().map(|piece| (piece.colour, piece.width)), Some(pen));
    }
}

#[test]
fn a_narrow_shape_gets_smaller_teeth() {
    let stray = |flags: &str| line(&zigzag(), "M160 166H480V174H160Z", flags).bounds().height() - 8.0;
    assert!(stray("") < 0.8 * stray("--narrows=keep"));
}

#[test]
fn many_strokes_give_a_sketchy_line() {
    let strokes = restyled(&sketchy().concat(), CIRCLE, "");
    let length = strokes.iter().map(|stroke| stroke.path.perimeter(0.01)).sum::<f64>();
    assert_about(length / strokes.len() as f64, 27.0, 0.15);
    assert_about(length / (TAU * 120.0), 2.0, 0.25);
    for angle in 0..63 {
        let point = Point::new(310.0, 170.0) + Vec2::from_angle(f64::from(angle) / 10.0) * 120.0;
        assert!(strokes.iter().any(|stroke| gap(stroke, point) < 4.0));
    }
}

#[test]
fn a_thin_filled_shape_is_read_as_a_line() {
    let wave = |k: i32, side: f64| (20.0 + f64::from(k), 60.0 + 4.0 * (f64::from(k) / 3.0).sin() + side);
    let outline = through((0..110).map(|k| wave(k, -0.7)).chain((0..110).rev().map(|k| wave(k, 0.7))));
    let drawn = &restyled(&format!(r#"<path d="{outline}Z"/>"#), STRAIGHT, "--stroke=example")[0];
    assert_about(drawn.bounds().height(), 8.0, 0.25);
    assert_about(drawn.width, 1.05, 0.2);
}

#[test]
fn with_a_length_the_example_is_continued_from_its_end() {
    let svg = drawing(&path("line", &loops()), "");
    let end = *nodes(&pieces_of(&svg, "line")[0]).last().unwrap();
    let more = &pieces(&run(&svg, "restyle --id=example --length=330"))[0];
    assert!(nodes(more)[0].distance(end) < 0.02);
    assert_about(more.bounds().width(), 330.0, 0.04);
    assert_about(crossings(more) as f64, 30.0, 0.1);
    let loose = run(&page(&sketchy().concat()), "restyle --id=s0 --id=s1 --id=s2 --id=s3 --length=200");
    assert!(pieces(&loose).len() > 8);
}

/// How often some values rise through zero.
fn rises(values: &[f64]) -> usize {
    values.windows(2).filter(|pair| pair[0] <= 0.0 && pair[1] > 0.0).count()
}

#[test]
fn two_scales_of_detail_both_survive() {
    // A swell every 40 px, with a ripple every 2 px on its upper half only.
    let height = |x: f64| {
        let swell = 8.0 * (TAU * x / 40.0).sin();
        swell + 0.6 * (TAU * x / 2.0).sin() * (-swell).clamp(0.0, 1.0)
    };
    let example = through((0..3200).map(|k| f64::from(k) / 10.0).map(|x| (x, 60.0 + height(x))));
    for seed in 1..=3 {
        let points = line(&example, STRAIGHT, &format!("--seed={seed}")).points(0.05);
        let at = |x: f64| points[points.partition_point(|point| point.x < x)].y - 170.0;
        let heights: Vec<f64> = (0..3100).map(|k| at(165.0 + f64::from(k) / 10.0)).collect();
        let swell: Vec<f64> = heights.windows(21).map(|near| mean(near.iter().copied())).collect();
        let ripple = |keep: fn(f64) -> bool| {
            let pairs = heights[10..].iter().zip(&swell).filter(|(_, swell)| keep(**swell));
            mean(pairs.map(|(own, swell)| (own - swell).powi(2))).sqrt()
        };
        assert_about(mean(swell.iter().map(|y| y * y)).sqrt(), 8.0 / 2_f64.sqrt(), 0.1);
        assert!((7..=9).contains(&rises(&swell)), "{} swells", rises(&swell));
        let (upper, lower) = (ripple(|y| y < -3.0), ripple(|y| y > 3.0));
        println!("ripple {upper:.3} on the crests and {lower:.3} in the troughs");
        assert!(upper > 0.8 * 0.6 / 2_f64.sqrt() && lower < 0.35 * upper);
    }
}

#[test]
fn a_line_that_turns_goes_on_turning_and_keeps_clear_of_itself() {
    let centre = Point::new(250.0, 170.0);
    let point = |t: f64| (centre + Vec2::from_angle(t) * (60.0 + 3.0 * (36.0 * t).sin())).into();
    let svg = drawing(&path("line", &through((0..500).map(|k| point(f64::from(k) / 250.0)))), "");
    for seed in 1..=3 {
        let more = &pieces(&run(&svg, &format!("restyle --id=example --length=700 --seed={seed}")))[0];
        let ways: Vec<Vec2> = more.points(1.0).iter().map(|&point| point - centre).collect();
        let winding: f64 = ways.windows(2).map(|pair| pair[0].cross(pair[1]).atan2(pair[0].dot(pair[1]))).sum();
        assert!(winding > TAU && crossings(more) == 0, "{winding} radians, {} crossings", crossings(more));
        let own = &pieces_of(&svg, "line")[0];
        assert!(more.points(2.0).iter().skip(20).all(|&point| gap(own, point) > 0.5));
    }
}

#[test]
fn a_soft_node_draws_the_line_nearer_the_harder_it_pulls() {
    let miss = |pull: f64| {
        let flags = |seed: u32| format!("--selected-nodes=target:0:1 --node-pull={pull} --seed={seed}");
        mean((1..=8).map(|seed| gap(&line(&zigzag(), "M160 300L300 60L440 300", &flags(seed)), (300.0, 60.0))))
    };
    let [free, soft, hard] = [0.0, 0.7, 1.0].map(miss);
    assert!(hard < 0.02 && soft > 0.05 && soft < 0.6 * free, "{free} {soft} {hard}");
    let unpicked =
        attempt(drawing(&path("line", &zigzag()), BOX), "restyle --example=example --target=target --node-pull=0.5");
    assert!(unpicked.unwrap().notes[0].contains("--node-pull"));
}

#[test]
fn a_scribble_that_comes_back_over_itself_keeps_its_density() {
    let tooth = |k: i32| (20.0 + 4.0 * f64::from(k.min(60 - k)), 60.0 + f64::from((k + k / 31) % 2 * 14 + k * k % 3));
    let passes = restyled(&path("line", &through((0..=60).map(tooth))), STRAIGHT, "");
    let own = BezPath::from_svg(&through((0..=60).map(tooth))).unwrap().perimeter(0.01) / 120.0;
    assert_about(passes.iter().map(|pass| pass.path.perimeter(0.01)).sum::<f64>() / 320.0, own, 0.12);
    assert!(passes.iter().all(|pass| pass.bounds().height() < 22.0));
}

#[test]
fn roles_are_found_in_any_order() {
    let coast = through((0..60).map(|k| (150.0 + 5.5 * f64::from(k), 320.0 + f64::from(k * k % 7))));
    let targets = [
        vec![path("t0", CIRCLE)],
        vec![path("t0", "M200 200h20v20h-20z"), path("t1", "M160 60H480")],
        vec![path("t0", &coast), path("t1", "M200 100H300V200")],
    ];
    let grouped = |parts: &[String]| vec![format!(r#"<g id="group">{}</g>"#, parts.concat())];
    let examples = [vec![path("line", &loops())], pair().to_vec(), grouped(&pair()), sketchy(), grouped(&sketchy())];
    let id = |markup: &String| markup.split('"').nth(1).unwrap().to_owned();
    for (example, targets) in examples.iter().flat_map(|example| targets.iter().map(move |t| (example, t))) {
        for objects in [[&example[..], targets].concat(), [targets, &example[..]].concat()] {
            let ids: String = objects.iter().map(|object| format!(" --id={}", id(object))).collect();
            let recipes = recipes(&run(&page(&objects.concat()), &format!("restyle{ids}")));
            let found: Vec<&str> = recipes.iter().map(|recipe| recipe["target"].as_str().unwrap()).collect();
            assert_eq!(found, targets.iter().map(id).collect::<Vec<_>>(), "{ids}");
        }
    }
}

#[test]
fn what_cannot_be_drawn_is_refused_with_its_cause() {
    let patch: String = (0..9).map(|k| path(&format!("p{k}"), &format!("M20 {}h80", 20 + 10 * k))).collect();
    let (line, both) = (path("line", &zigzag()), "--example=example --target=target");
    for (example, target, flags, cause) in [
        (&line, STRAIGHT, "--id=example", "Only one object"),
        (&line, "M9 9h0", both, "no outline"),
        (&line, "M0 0H90000000", both, "over the limit"),
        (&line, STRAIGHT, "--example=example --target=target --selected-nodes=3", "ID:SUBPATH:NODE"),
        (&path("line", "M20 20H90"), STRAIGHT, both, "no wiggle"),
        (&path("line", "M20 20h0"), STRAIGHT, both, "only dots"),
        (&patch, STRAIGHT, both, "not a line"),
    ] {
        let message = attempt(drawing(example, &path("target", target)), &format!("restyle {flags}")).err().unwrap();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn scribbles_on_scribbles_give_a_finite_line_or_a_message() {
    let mut random = random(4);
    let mut scribble = |size: f64| {
        let points: Vec<_> = (0..random.random_range(2..9))
            .map(|_| (size * f64::from(random.random_range(0..9)), size * f64::from(random.random_range(0..3))))
            .collect();
        through(points) + if random.random_bool(0.3) { "Z" } else { "" }
    };
    let mut drawn = 0;
    for k in 0..150 {
        let example: String = (0..1 + k % 5 / 2).map(|_| scribble(9.0)).collect();
        let target = scribble([0.001, 1.0, 30.0][k % 3]) + &scribble(30.0);
        let flags =
            ["--target=target", "--target=target --rotation=off", "--target=target --flip", "--length=90"][k % 4];
        let svg = drawing(&path("line", &example), &path("target", &target));
        match attempt(&svg, &format!("restyle --example=example {flags}")) {
            Ok(output) => {
                let text = String::from_utf8(output.bytes).unwrap();
                assert!(!text.contains("NaN") && !text.contains("inf"), "{svg}");
                drawn += 1;
            }
            Err(message) => {
                assert!(message.starts_with("The example") || message.starts_with("The target"), "{message} {svg}")
            }
        }
    }
    assert!(drawn > 90);
}
