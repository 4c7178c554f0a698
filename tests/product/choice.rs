//! Fill's choice of a method: it holds however the example lies, and is shown and doubted openly.

use crate::examples::*;
use crate::patterns::{MIDDLE, least_gap};
use crate::program::Program;
use crate::support::*;
use kurbo::{Point, Rect, Shape, Vec2};
use rand::RngExt;

/// The mean tone of some squares of a picture, and how much they differ as a share of it.
fn tone_and_blotches(picture: &Picture, within: Rect, side: f64) -> (f64, f64) {
    let steps = |from: f64, to: f64| (0..((to - from) / side) as u32).map(move |k| from + side * f64::from(k));
    let squares = steps(within.x0, within.x1).flat_map(|x| steps(within.y0, within.y1).map(move |y| Point::new(x, y)));
    let tones: Vec<f64> = squares.map(|corner| picture.tone(Rect::from_origin_size(corner, (side, side)))).collect();
    let usual = mean(tones.iter().copied());
    (usual, mean(tones.iter().map(|tone| (tone - usual).powi(2))).sqrt() / usual)
}

#[test]
fn turning_mirroring_scaling_or_a_speck_leaves_the_result_as_good() {
    let kinds = [dots(), hatching(), pebbles(), slanted_rows(), cross_hatching(), stones(), cracks(), waves(), fur()];
    let mut random = random(31);
    for (k, example) in kinds.iter().enumerate() {
        let plain = tone_and_blotches(&Picture::of(&apply(&drawing(example, BOX), "fill")), MIDDLE, 31.0);
        let (turn, scale) = (random.random_range(10.0..80.0), random.random_range(0.7..1.0));
        let speck = stamped(&[Point::new(random.random_range(50.0..90.0), 71.3)], r#"<circle cx="X" cy="Y" r="0.4"/>"#);
        let place =
            format!("translate(75 170) rotate({turn}) scale({} {scale}) translate(-70 -70)", [scale, -scale][k % 2]);
        let output = apply(&drawing(&format!(r#"<g transform="{place}">{example}{speck}</g>"#), BOX), "fill");
        let (tone, blotches) = tone_and_blotches(&Picture::of(&output), MIDDLE, 31.0 * scale);
        assert!(
            (tone / plain.0 - 1.0).abs() < 0.15 && blotches < 1.5 * plain.1 + 0.04,
            "{k}: {plain:?} {tone} {blotches}"
        );
    }
}

#[test]
fn a_slanted_band_of_strokes_gives_no_stripes_and_keeps_them_short_and_apart() {
    let mut random = random(32);
    let mut stroke = |k: u32| {
        let top = Point::new(20.0 + 7.0 * f64::from(k), 20.0 + 5.0 * f64::from(k) + random.random_range(-3.0..3.0));
        segment(top, top + (random.random_range(-7.0..-6.0), random.random_range(22.0..28.0)))
    };
    let output = apply(&drawing(&penned(&(0..13).map(&mut stroke).collect::<String>()), BOX), "fill");
    let result = pieces(&output);
    assert!(
        result.iter().all(|stroke| (17.0..35.0).contains(&stroke.path.perimeter(0.01))) && least_gap(&result) > 1.0
    );
    assert!(tone_and_blotches(&Picture::of(&output), MIDDLE, 41.0).1 < 0.15);
}

#[test]
fn one_scribble_shades_the_whole_shape_with_its_turns() {
    let mut random = random(33);
    let mut swing =
        |_| format!("l{:.1} -40l-11 {:.1}", random.random_range(16.0..18.0), random.random_range(38.0..42.0));
    let scribble = penned(&format!(r#"<path d="M20 80{}"/>"#, (0..12).map(&mut swing).collect::<String>()));
    let picture = Picture::of(&apply(&drawing(&scribble, BOX), "fill"));
    let (tone, blotches) = tone_and_blotches(&picture, MIDDLE, 41.0);
    assert_about(tone, picture.tone(Rect::new(40.0, 48.0, 85.0, 72.0)), 0.25);
    assert!(blotches < 0.2, "{blotches}");
}

#[test]
fn one_motif_fills_evenly_and_more_density_never_gives_fewer() {
    let svg = drawing(r#"<path d="M40 20l5 15h15l-12 9 5 15-13-9-13 9 5-15-12-9h15z"/>"#, BOX);
    let filled =
        |density: f64| attempt(&svg, &format!("fill --example=example --target=target --density={density}")).unwrap();
    let outputs = [0.5, 1.0, 2.0, 3.0, 4.0, 8.0].map(filled);
    let stars = outputs.each_ref().map(|output| pieces(str::from_utf8(&output.bytes).unwrap()));
    let counts = stars.each_ref().map(Vec::len);
    assert!(counts.is_sorted() && counts[2] > 3 * counts[0], "{counts:?}");
    for stars in &stars {
        let nearest = nearest_distances(&stars.iter().map(Piece::centre).collect::<Vec<_>>());
        let usual = mean(nearest.iter().copied());
        assert!(nearest.iter().all(|distance| (0.65..1.5).contains(&(distance / usual))), "{nearest:?}");
    }
    assert!(outputs[1].notes.is_empty() && outputs[5].notes[0].contains("No more marks fit"));
}

#[test]
fn an_example_file_gives_what_the_same_swatch_gives_pasted_in() {
    let (program, swatch) = (Program::new(), penned(&stamped(&scattered(22.0, 3), r#"<path d="MX Yl-3 9"/>"#)));
    std::fs::write(program.folder.path().join("swatch.svg"), page(&swatch)).unwrap();
    let from_file = pieces(&program.output("fill --example-file=swatch.svg --target=target", &page(BOX)));
    let pasted = pieces(&apply(&drawing(&swatch, BOX), "fill"));
    assert!(pasted.len() > 50 && from_file.iter().map(Piece::bounds).eq(pasted.iter().map(Piece::bounds)));
}

#[test]
fn the_analysis_draws_each_probe_with_its_score_best_first() {
    let output = run(&drawing(&contours(), ""), "analyze --for=fill --example=example");
    let score = |label: &str| label.split(": ").nth(1)?.split([',', '"']).next()?.parse::<f64>().ok();
    let scores: Vec<f64> = output.split("label=\"Probe ").skip(1).map(|label| score(label).unwrap()).collect();
    assert!(scores.len() > 1 && scores.is_sorted() && scores[0] < scores[scores.len() - 1], "{scores:?}");
}

#[test]
fn an_example_that_nothing_can_continue_gets_advice() {
    let ray = |k: u32| segment(SAMPLE.center(), SAMPLE.center() + Vec2::from_angle(0.157 * f64::from(k)) * 200.0);
    let clip = r#"<clipPath id="c"><rect x="20" y="20" width="100" height="100"/></clipPath>"#;
    let burst = format!(r#"{clip}<g clip-path="url(#c)">{}</g>"#, penned(&(0..12).map(ray).collect::<String>()));
    let output = attempt(drawing(&burst, BOX), "fill --example=example --target=target").unwrap();
    assert!(output.notes.iter().any(|note| note.contains("Draw a larger, even patch")), "{:?}", output.notes);
}

#[test]
fn an_analysis_lies_above_every_shape_and_shows_a_style_itself() {
    let beside = r#"<rect id="beside" x="130" width="370" height="340"/>"#;
    let output = run(&drawing(&dots(), beside), "analyze --for=fill --example=example");
    assert!(output.find("id=\"beside\"").unwrap() < output.find("data-inkalike").unwrap());
    assert!(!output.contains("label=\"Example\""));
    assert!(run(&page(""), "analyze --for=fill --style=hatch").contains("label=\"Example\""));
}

#[test]
fn a_poster_of_long_lines_is_not_refused() {
    let poster = page(r#"<rect id="target" width="3000" height="4000" fill="none"/>"#);
    let output = attempt(&poster, "fill --style=cross-hatch --method=structure --target=target");
    assert!(output.unwrap().bytes.len() > 1_000_000);
}

/// How much a result differs from itself one sample further right, as a share of its ink.
fn change_over_a_tile(tile: &str) -> f64 {
    let picture = Picture::of(&apply(&drawing(tile, BOX), "fill"));
    let window = Rect::new(190.0, 50.0, 330.0, 290.0);
    let further = |at: Point| picture.colour(at + Vec2::new(SAMPLE.width(), 0.0))[0];
    mean(picture.within(window).map(|(at, own)| f64::from(own[0].abs_diff(further(at))) / 255.0)) / picture.tone(window)
}

#[test]
fn a_tile_with_a_mirror_image_repeats_exactly_and_a_free_one_does_not() {
    let tile = |right_half: &dyn Fn(&[Point]) -> Vec<Point>| {
        let places: Vec<Point> = scattered(11.0, 5).into_iter().filter(|at| (24.0..116.0).contains(&at.y)).collect();
        let left = places.iter().copied().filter(|at| (26.0..65.0).contains(&at.x));
        let all: Vec<Point> = left.chain(right_half(&places)).collect();
        let across =
            [(20.0, 45.0), (120.0, 45.0), (20.0, 80.0), (120.0, 80.0), (70.0, 20.0), (70.0, 120.0)].map(Point::from);
        stamped(&[&all[..], &across].concat(), r#"<circle cx="X" cy="Y" r="3"/>"#)
            + r#"<rect x="20" y="20" width="100" height="100" fill="none"/>"#
    };
    let within = |places: &[Point], from: f64| -> Vec<Point> {
        places.iter().copied().filter(|at| (from..from + 39.0).contains(&at.x)).collect()
    };
    let mirrored = tile(&|places| within(places, 26.0).iter().map(|at| Point::new(140.0 - at.x, at.y)).collect());
    let free = tile(&|places| within(places, 75.0));
    let [mirrored, free] = [mirrored, free].map(|tile| change_over_a_tile(&tile));
    assert!(mirrored < 0.05 && free > 0.5, "{mirrored} {free}");
}

#[test]
fn a_motif_seldom_lies_beside_its_own_copy() {
    let colours = ["red", "green", "blue", "orange", "purple", "teal"];
    let places = [(35.0, 38.0), (72.0, 33.0), (106.0, 47.0), (42.0, 78.0), (78.0, 70.0), (92.0, 105.0)];
    let leaf = |(k, (colour, (x, y))): (usize, (&str, (f64, f64)))| {
        let (long, turn) = (9 + 2 * k, 53 * k);
        format!(r#"<ellipse rx="{long}" ry="5" fill="{colour}" transform="translate({x} {y}) rotate({turn})"/>"#)
    };
    let example: String = colours.into_iter().zip(places).enumerate().map(leaf).collect();
    let page = r#"<rect id="target" x="160" y="20" width="900" height="900" fill="none"/>"#;
    let leaves = pieces(&apply(&drawing(&example, page), "fill --variation=0"));
    let twins = |leaf: &Piece| {
        let mut others: Vec<(f64, bool)> =
            leaves.iter().map(|other| (other.centre().distance(leaf.centre()), other.colour == leaf.colour)).collect();
        others.sort_by(|a, b| a.0.total_cmp(&b.0));
        mean(others[1..4].iter().map(|other| f64::from(other.1)))
    };
    // Chance would make it one in six.
    let share = mean(leaves.iter().map(twins));
    let rarest = leaves.iter().map(|leaf| leaves.iter().filter(|other| other.colour == leaf.colour).count()).min();
    assert!(rarest > Some(leaves.len() / 9), "{rarest:?} of {}", leaves.len());
    assert!(leaves.len() > 300 && share < 0.06, "{} {share}", leaves.len());
}
