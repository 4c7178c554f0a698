//! Extend Pattern, and the structure method of Fill Region.

use crate::support::*;
use kurbo::{Point, Rect};
use rand::RngExt;

const BLUE: [u8; 3] = [0, 0, 255];
const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 128, 0];
const FRAME: &str = r#"<rect x="20" y="20" width="100" height="100" fill="none"/>"#;
/// What [`SAMPLE`] becomes at the default ratio.
const GROWN: Rect = Rect::new(-80.0, -80.0, 220.0, 220.0);

fn through(points: impl Iterator<Item = (f64, f64)>, colour: &str) -> String {
    let points: String = points.map(|(x, y)| format!("{x:.3},{y:.3} ")).collect();
    format!(r#"<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="0.6"/>"#)
}

/// A blue line right across the sample.
fn across(height: impl Fn(f64) -> f64) -> String {
    through((20..=120).map(f64::from).map(|x| (x, height(x))), "blue")
}

/// Pairs of blue waves, 4 px apart, with a row of red dots after each pair.
fn waves(seed: u64) -> String {
    let mut random = random(seed);
    let band = |k: i32| {
        let (y, phase, pace) = (f64::from(26 + 25 * k), random.random_range(0.0..6.0), random.random_range(0.12..0.3));
        let wave = |x: f64| 1.5 * (x * pace + phase).sin() + 0.6 * (x * 0.41 * pace).cos();
        let dot = |i: i32| {
            Point::new(
                f64::from(26 + 12 * i) + random.random_range(-2.0..2.0),
                y + 14.5 + random.random_range(-1.0..1.0),
            )
        };
        let dots = stamped(&(0..8).map(dot).collect::<Vec<_>>(), r#"<circle cx="X" cy="Y" r="1.5" fill="red"/>"#);
        across(|x| y + wave(x)) + &across(|x| y + 4.0 + wave(x)) + &dots
    };
    (0..4).map(band).collect::<String>() + FRAME
}

/// Straight lines that lean a little, each its own way, and would meet if they ran straight on.
fn leaning(seed: u64) -> String {
    let mut random = random(seed);
    let line = |k: i32| {
        let slope = random.random_range(-0.07..0.07);
        across(|x| f64::from(25 + 10 * k) + slope * (x - 70.0))
    };
    (0..10).map(line).collect::<String>() + FRAME
}

fn extend(example: &str, flags: &str) -> Vec<Piece> {
    pieces(&run(&drawing(example, ""), &format!("extend --example=example {flags}")))
}

fn coloured(pieces: &[Piece], colour: [u8; 3]) -> Vec<Piece> {
    pieces.iter().filter(|piece| piece.colour == colour).cloned().collect()
}

/// The height of a piece where it passes `x`.
fn height(piece: &Piece, x: f64) -> Option<f64> {
    let upright = kurbo::Line::new((x, -1e4), (x, 1e4));
    piece.path.segments().find_map(|s| Some(-1e4 + 2e4 * s.intersect_line(upright).first()?.line_t))
}

/// The heights at which pieces pass `x`, from the top.
fn heights(pieces: &[Piece], x: f64) -> Vec<f64> {
    let mut heights: Vec<f64> = pieces.iter().filter_map(|piece| height(piece, x)).collect();
    heights.sort_by(f64::total_cmp);
    heights
}

/// The least distance between lines, one above the other, anywhere in the grown pattern.
fn least_gap(lines: &[Piece]) -> f64 {
    let gaps =
        |k: i32| heights(lines, f64::from(k) * 2.0 + 0.37).windows(2).map(|pair| pair[1] - pair[0]).collect::<Vec<_>>();
    (-39..109).flat_map(gaps).fold(f64::INFINITY, f64::min)
}

#[test]
fn the_example_is_left_alone_and_its_lines_run_on_without_a_kink() {
    for seed in 1..5 {
        let input = drawing(&waves(seed), "");
        let output = run(&input, &format!("extend --example=example --seed={seed}"));
        assert!(output.contains(&waves(seed)));
        let new = pieces(&output);
        assert!(
            coloured(&new, BLUE).iter().flat_map(|line| line.points(2.0)).all(|p| !SAMPLE.inset(-0.01).contains(p))
        );
        assert!(new.iter().flat_map(|piece| piece.points(2.0)).all(|p| !SAMPLE.inset(-2.0).contains(p)));
        for own in coloured(&pieces_of(&input, "example"), BLUE) {
            for (x, step) in [(20.0, -0.5), (120.0, 0.5)] {
                let (tip, before) = (height(&own, x - 0.02 * step).unwrap(), height(&own, x - step).unwrap());
                let after = heights(&coloured(&new, BLUE), x + step);
                assert!(after.iter().any(|y| (y - tip - (tip - before)).abs() < 0.08), "seed {seed} at {x}, {tip}");
            }
        }
    }
}

#[test]
fn groups_and_rows_are_kept() {
    for seed in 1..6 {
        let new = extend(&waves(seed), &format!("--seed={seed}"));
        let (lines, dots) = (coloured(&new, BLUE), coloured(&new, RED));
        assert_about(dots.len() as f64, 8.0 * 32.0, 0.15);
        for x in [-61.3, 150.7, 203.1] {
            let ys = heights(&lines, x);
            for &y in ys.iter().filter(|y| (-60.0..200.0).contains(*y)) {
                let near: Vec<f64> =
                    ys.iter().map(|other| (other - y).abs()).filter(|d| (0.01..12.0).contains(d)).collect();
                assert!(matches!(near[..], [gap] if (gap - 4.0).abs() < 0.5), "seed {seed}: {near:?}");
            }
        }
        let in_row = |dot: &Piece| dots.iter().filter(|other| (other.centre().y - dot.centre().y).abs() < 3.0).count();
        assert!(dots.iter().filter(|dot| dot.centre().y.abs() < 70.0).all(|dot| in_row(dot) > 12));
    }
}

#[test]
fn what_occurs_once_is_extended_but_repeated_only_on_request() {
    for seed in 1..4 {
        let x = 40.0 + 15.0 * seed as f64;
        let weed = through((20..=120).map(f64::from).map(|y| (x + (y / 6.0).sin(), y)), "green");
        let example = waves(seed) + &weed + r#"<circle cx="30" cy="35.5" r="1" fill="black"/>"#;
        let new = extend(&example, "");
        let weeds = coloured(&new, GREEN);
        assert_eq!((weeds.len(), coloured(&new, [0; 3]).len()), (2, 0));
        assert!(weeds.iter().all(|half| half.bounds().height() > 99.0 && (half.centre().x - x).abs() < 2.0));
        let repeated = extend(&example, "--repeat-singles");
        assert!(coloured(&repeated, GREEN).len() >= 4 && coloured(&repeated, [0; 3]).len() > 1);
    }
}

#[test]
fn what_was_apart_stays_apart_unless_crossings_are_allowed() {
    for seed in 1..6 {
        assert!(least_gap(&extend(&leaning(seed), &format!("--seed={seed}"))) > 0.6, "seed {seed}");
        let new = extend(&waves(seed), "--variation=1");
        let (lines, dots) = (coloured(&new, BLUE), coloured(&new, RED));
        let centres: Vec<Point> = dots.iter().map(Piece::centre).collect();
        assert!(nearest_distances(&centres).iter().all(|&distance| distance > 3.2));
        assert!(centres.iter().all(|c| heights(&lines, c.x).iter().all(|y| (y - c.y).abs() > 2.0)));
    }
    assert!(least_gap(&extend(&leaning(1), "--allow-crossings")) < 0.3);
}

#[test]
fn an_arc_becomes_a_wave_and_a_ray_runs_on_one_way() {
    let arcs: String = [30.0, 60.0, 90.0].iter().map(|y| across(|x| y + ((x - 70.0) / 50.0).powi(2) * 8.0)).collect();
    let new = extend(&(arcs + FRAME), "--variation=0");
    assert!(heights(&new, 170.0).iter().any(|y| (y - 76.0).abs() < 1.0), "{:?}", heights(&new, 170.0));

    let rays: String = (0..6)
        .map(|k| through([(55.0, 28.0), (120.0, 28.0)].into_iter().map(|(x, y)| (x, y + 16.0 * f64::from(k))), "blue"))
        .collect();
    let new = extend(&(rays + FRAME), "");
    assert!(new.len() > 15 && new.iter().all(|ray| ray.bounds().x0 > 54.0 && ray.bounds().x1 > GROWN.x1 - 1.0));
    assert!(extend(&waves(1), "--run-on=none").iter().all(|piece| piece.bounds().width() < 125.0));
}

#[test]
fn a_long_extension_has_no_mirror_symmetry() {
    // A wave that rises slowly and falls fast would do the opposite in a mirror.
    let skewed = |x: f64| 2.0 * (x / 3.0).sin() + 0.8 * (x / 1.5).sin();
    let example: String = (0..4).map(|k| across(|x| f64::from(32 + 25 * k) + skewed(x + f64::from(7 * k)))).collect();
    for line in extend(&(example + FRAME), "--ratio=8").iter().filter(|line| line.bounds().width() > 700.0) {
        let ys: Vec<f64> = (-300..440).filter_map(|x| height(line, f64::from(x) + 0.3)).collect();
        assert!(mean(ys.windows(2).map(|pair| f64::from(u8::from(pair[1] < pair[0])))) > 0.55);
    }
}

#[test]
fn leaves_stay_on_their_stem() {
    let stem = |k: i32| {
        let course = |x: f64| f64::from(32 + 25 * k) + 3.0 * (x / f64::from(6 + k)).sin();
        let places: Vec<Point> =
            (0..7).map(|i| f64::from(27 + 14 * i)).map(|x| Point::new(x, course(x) - 1.5)).collect();
        across(course) + &stamped(&places, r#"<circle cx="X" cy="Y" r="2" fill="red"/>"#)
    };
    let example = (0..4).map(stem).collect::<String>() + FRAME;
    let touching = |flags: &str| {
        let new = extend(&example, flags);
        let stems = coloured(&new, BLUE);
        let touches = |c: Point| heights(&stems, c.x).iter().any(|y| (y - c.y).abs() < 2.5);
        mean(coloured(&new, RED).iter().map(|leaf| f64::from(u8::from(touches(leaf.centre())))))
    };
    assert!(touching("") > 0.98 && touching("--attach=false") < 0.3);
}

#[test]
fn filled_bands_run_on_in_one_piece() {
    let band = |k: i32| {
        let side = |sign: f64, x: i32| {
            format!("{x},{:.2} ", f64::from(28 + 14 * k) + sign * (2.0 + (f64::from(x + 9 * k) / 7.0).sin()))
        };
        let points: String = (20..=120).map(|x| side(-1.0, x)).chain((20..=120).rev().map(|x| side(1.0, x))).collect();
        format!(r#"<polygon points="{points}"/>"#)
    };
    for command in ["fill", "fill --method=structure"] {
        let output = apply(&drawing(&((0..7).map(band).collect::<String>() + FRAME), BOX), command);
        let inner = |piece: &&Piece| (30.0..310.0).contains(&piece.centre().y);
        assert!(pieces(&output).iter().filter(inner).all(|band| band.bounds().width() > 299.0), "{command}");
        let picture = Picture::of(&output);
        assert_about(picture.tone(TARGET), picture.tone(SAMPLE), 0.1);
    }
}

#[test]
fn a_hybrid_has_the_layout_of_one_parent_and_the_shapes_of_the_other() {
    let upright = |k: i32| {
        let x = f64::from(305 + 20 * k);
        let places: Vec<Point> = (0..7).map(|i| Point::new(x + 10.0, f64::from(27 + 14 * i))).collect();
        through([(x, 20.0), (x, 120.0)].into_iter(), "black")
            + &stamped(&places, r#"<circle cx="X" cy="Y" r="2" fill="green"/>"#)
    };
    let input = drawing(&waves(1), &format!(r#"<g id="other">{}</g>"#, (0..5).map(upright).collect::<String>()));
    let mix = |flags: &str| pieces(&run(&input, &format!("extend {flags}")));
    let counts = |new: &[Piece]| [BLUE, RED, [0; 3], GREEN].map(|colour| coloured(new, colour).len() > 8);

    let shapes = mix("--example=example --shapes-from=other");
    assert_eq!(counts(&shapes), [true, false, false, true]);
    assert_about(coloured(&shapes, GREEN).len() as f64, 8.0 * 32.0, 0.15);
    assert_eq!(counts(&mix("--id=other --id=example")), [true, false, false, true]);
    assert_eq!(counts(&mix("--id=example --id=other --swap")), [false, true, true, false]);

    // The other's lines, level like the first's: in pairs like the first's, or single like its own.
    for (level, in_pairs) in [("fibres", true), ("groups", false)] {
        let new = mix(&format!("--example=example --shapes-from=other --hybrid-level={level}"));
        assert_eq!(counts(&new), [false, false, true, true]);
        let lines = coloured(&new, [0; 3]);
        assert!(lines.iter().all(|line| line.bounds().height() < 1.0));
        assert_eq!(least_gap(&lines) < 5.0, in_pairs);
    }
}

#[test]
fn a_hybrid_takes_every_direction_of_the_second_example() {
    let line = |from: (f64, f64), to: (f64, f64), colour: &str| through([from, to].into_iter(), colour);
    let level = (0..6).map(|k| f64::from(28 + 17 * k)).map(|y| line((300.0, y), (400.0, y), "black"));
    let upright = (0..4).map(|k| f64::from(312 + 25 * k)).map(|x| line((x, 20.0), (x, 120.0), "green"));
    let input = drawing(&waves(1), &format!(r#"<g id="other">{}</g>"#, level.chain(upright).collect::<String>()));
    for level in ["fibres", "groups"] {
        let new = pieces(&run(&input, &format!("extend --example=example --shapes-from=other --hybrid-level={level}")));
        let (black, green) = (coloured(&new, [0; 3]), coloured(&new, GREEN));
        assert!(black.len() > 8 && black.iter().all(|line| line.bounds().height() < 1.0), "{level}");
        assert!(green.len() >= 12 && green.iter().all(|line| line.bounds().width() < 1.0), "{level}");
    }
}

#[test]
fn borrowed_shapes_that_are_too_large_keep_clear_of_the_lines() {
    let places: Vec<Point> =
        (0..9).map(|k| Point::new(f64::from(310 + k % 3 * 40), f64::from(30 + k / 3 * 40))).collect();
    let discs = stamped(&places, r#"<circle cx="X" cy="Y" r="12" fill="green"/>"#);
    let input = drawing(&waves(2), &format!(r#"<g id="other">{discs}</g>"#));
    let new = pieces(&run(&input, "extend --example=example --shapes-from=other --variation=1"));
    let (lines, discs) = (coloured(&new, BLUE), coloured(&new, GREEN));
    assert_about(discs.len() as f64, 8.0 * 32.0, 0.25);
    for point in discs.iter().flat_map(|disc| disc.points(4.0)) {
        assert!(heights(&lines, point.x).iter().all(|y| (y - point.y).abs() > 0.7), "{point}");
    }
}

#[test]
fn copies_lean_by_new_angles_with_the_examples_deviation() {
    // Two lines that converge are one ribbon, whose copies are spliced and have no one slope.
    let slopes = |lines: &[Piece], x: f64| -> Vec<f64> {
        let slope = |line: &Piece, from: f64| Some((height(line, from + 30.0)? - height(line, from)?) / 30.0);
        lines
            .iter()
            .filter_map(|line| {
                slope(line, x).filter(|own| slope(line, x - 30.0).is_some_and(|other| (own - other).abs() < 1e-3))
            })
            .collect()
    };
    let deviation = |values: &[f64]| (mean(values.iter().map(|v| v * v)) - mean(values.iter().copied()).powi(2)).sqrt();
    let own = slopes(&pieces_of(&drawing(&leaning(3), ""), "example"), 70.0);
    let copies = |variation: f64| {
        slopes(&extend(&leaning(3), &format!("--allow-crossings --ratio=12 --variation={variation}")), 70.0)
    };
    let is_new = |slope: &f64| own.iter().all(|old| (old - slope).abs() > 5e-4);
    let new_share = |slopes: &[f64]| mean(slopes.iter().map(|slope| f64::from(is_new(slope))));
    assert!(new_share(&copies(0.0)) < 0.05 && new_share(&copies(1.0)) > 0.7);
    assert_about(deviation(&copies(1.0)), deviation(&own), 0.25);
}

#[test]
fn a_seamless_tile_is_drawn_ribbon_by_ribbon() {
    let wave = |k: i32, x: f64| {
        let turn = std::f64::consts::TAU * x / 100.0;
        2.0 * (3.0 * turn + f64::from(k * k)).sin() + 1.2 * (5.0 * turn + f64::from(2 * k)).sin()
    };
    let tile: String = (0..5).map(|k| across(|x| f64::from(30 + 20 * k) + wave(k, x))).collect();
    let lines = pieces(&apply(&drawing(&(tile + FRAME), BOX), "fill --method=structure"));
    let whole: Vec<&Piece> = lines.iter().filter(|line| (30.0..310.0).contains(&line.centre().y)).collect();
    assert!((13..=15).contains(&whole.len()) && whole.iter().all(|line| line.bounds().width() > 299.0));
    // Unrolled, each line would have its own shape again a tile further on.
    let echo = |line: &&Piece| {
        let rise = |x: f64| height(line, x + 2.0).unwrap() - height(line, x).unwrap();
        let along =
            |a: f64, b: f64| mean((0..60).map(|k| 162.3 + 3.0 * f64::from(k)).map(|x| rise(x + a) * rise(x + b)));
        along(0.0, 100.0) / along(0.0, 0.0)
    };
    assert!(mean(whole.iter().map(echo)) < 0.4, "{}", mean(whole.iter().map(echo)));
}

#[test]
fn an_example_with_no_direction_is_handed_over() {
    let output = run(&drawing(&dots(), ""), "extend --example=example");
    assert_ne!(recipes(&output)[0]["method"], "structure");
    assert_about(pieces(&output).len() as f64, 8.0 * scattered(8.0, 1).len() as f64, 0.2);
}

#[test]
fn a_job_past_the_limit_and_a_missing_second_example_are_refused() {
    let refusal =
        |flags: &str| attempt(drawing(&waves(1), ""), &format!("extend --example=example {flags}")).err().unwrap();
    assert!(refusal("--ratio=900").contains("over the limit"));
    assert!(refusal("--shapes-from=nowhere").contains("nowhere"));
}
