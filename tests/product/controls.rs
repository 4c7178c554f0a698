//! Shading, flow, keeping clear, tiles and plotter output.

use crate::examples::{hatching, heap, penned, slanted_rows, waves};
use crate::support::*;
use kurbo::{ParamCurve, Point, Rect, Shape, Vec2};

const RAMP: &str = r##"<linearGradient id="ramp"><stop stop-color="white"/><stop offset="1"/></linearGradient>
    <rect id="target" x="160" y="20" width="300" height="300" fill="url(#ramp)"/>"##;

/// Dots that cover about a third of the paper.
fn dark_dots() -> String {
    stamped(&scattered(5.0, 1), r#"<circle cx="X" cy="Y" r="2"/>"#)
}

/// The tone of ten upright bands of the target.
fn bands(example: &str, flags: &str) -> Vec<f64> {
    let picture = Picture::of(&apply(&drawing(example, RAMP), &format!("fill --original=hide --edge=cut {flags}")));
    (0..10).map(|k| picture.tone(Rect::from_origin_size((160.0 + 30.0 * f64::from(k), 20.0), (30.0, 300.0)))).collect()
}

#[test]
fn shading_follows_a_ramp() {
    let bold = waves().replace("0.6", "2.5");
    for (example, by) in [
        (dark_dots(), "density"),
        (dark_dots(), "size"),
        (dark_dots(), "width"),
        (bold.clone(), "density"),
        (bold, "width"),
    ] {
        let (full, shaded) = (mean(bands(&example, "")), bands(&example, &format!("--shade=gradient --shade-by={by}")));
        let error =
            mean(shaded.iter().enumerate().map(|(k, tone)| (tone / full - (k as f64 + 0.5) / 10.0).powi(2))).sqrt();
        assert!(full > 0.25 && error < 0.04, "{by}: {error} of {full}");
    }
}

#[test]
fn thinned_dots_stay_evenly_spread() {
    let result = pieces(&apply(&drawing(&dark_dots(), RAMP), "fill --shade=gradient --original=auto"));
    let light: Vec<Point> = result.iter().map(Piece::centre).filter(|dot| (200.0..250.0).contains(&dot.x)).collect();
    assert!(nearest_distances(&light).iter().all(|&distance| distance > 7.0));
}

#[test]
fn a_fade_runs_to_or_from_the_edge_and_a_crossing_layer_starts_in_the_dark() {
    let (to, from) = (bands(&dark_dots(), "--shade=to-edge"), bands(&dark_dots(), "--shade=from-edge --fade=60"));
    assert!(to[0] < 0.3 * to[4] && from[0] > 2.0 * from[4]);
    let result = pieces(&apply(&drawing(&hatching(), RAMP), "fill --shade=gradient --cross --original=auto"));
    let crossing: Vec<&Piece> = result.iter().filter(|stroke| stroke.bounds().height() > 5.0).collect();
    assert!(crossing.len() > 100 && crossing.iter().all(|stroke| stroke.centre().x > 300.0));
}

/// The mean angle, in degrees, between the result's lines and the direction that they should have.
fn straying(result: &[Piece], wanted: impl Fn(Point) -> Vec2) -> f64 {
    let points: Vec<Vec<Point>> = result.iter().map(|piece| piece.points(4.0)).collect();
    mean(
        points
            .iter()
            .flat_map(|line| line.windows(2))
            .map(|pair| (pair[1] - pair[0]).normalize().cross(wanted(pair[0]).normalize()).abs().asin().to_degrees()),
    )
}

#[test]
fn strokes_follow_guides_that_fan_out_and_keep_their_density() {
    let hub = Point::new(60.0, 170.0);
    let guide = |k: i32| format!(r#"<path id="g{k}" d="M170 {}L450 {}" fill="none"/>"#, 170 + 22 * k, 170 + 78 * k);
    let straight = penned(&(0..20).map(|k| format!(r#"<path d="M20 {}h100"/>"#, 22 + 5 * k)).collect::<String>());
    for example in [hatching(), straight] {
        let svg = drawing(&example, &(BOX.to_owned() + &(-2..=2).map(guide).collect::<String>()));
        let output =
            run(&svg, "--action=fill --flow=guides --id=g1 --id=example --id=g-2 --id=target --id=g-1 --id=g0 --id=g2");
        assert!(straying(&pieces(&output), |p| p - hub) < 10.0);
        let picture = Picture::of(&output);
        for x in [180.0, 360.0] {
            assert_about(picture.tone(Rect::new(x, 60.0, x + 80.0, 280.0)), picture.tone(SAMPLE), 0.2);
        }
        assert!(run(&output, "update") == output);
    }
}

#[test]
fn strokes_follow_an_outline_or_an_angle() {
    let svg = drawing(&hatching(), r#"<circle id="target" cx="310" cy="170" r="150" fill="none"/>"#);
    let round = pieces(&apply(&svg, "fill --flow=outline"));
    assert!(straying(&round, |p| (p - Point::new(310.0, 170.0)).turn_90()) < 10.0);
    assert_about(round.len() as f64, pieces(&apply(&svg, "fill")).len() as f64, 0.08);
    assert!(
        straying(&pieces(&apply(&svg, "fill --flow=angle --angle=30")), |_| Vec2::from_angle(-30_f64.to_radians()))
            < 3.0
    );
}

#[test]
fn no_ink_lies_in_a_margin_or_an_inset() {
    let lake = r#"<g><circle cx="300" cy="170" r="40" fill="white"/></g><circle cx="400" cy="99" r="30" style="display:none"/>"#;
    for (example, edge) in [(hatching(), "auto"), (hatching(), "cut"), (hatching(), "clip"), (waves(), "auto")] {
        let picture = Picture::of(&apply(
            &drawing(&example, &format!("{BOX}{lake}")),
            &format!("fill --margin=12 --inset=0.25in --edge={edge}"),
        ));
        let is_bare = |p: Point| p.distance((300.0, 170.0).into()) < 51.5 || !TARGET.inset(-23.0).contains(p);
        assert!(picture.within(TARGET).all(|(p, colour)| colour == [255; 3] || !is_bare(p)), "{edge}");
        assert!(picture.tone(Rect::new(385.0, 85.0, 415.0, 115.0)) > 0.03);
    }
}

#[test]
fn every_action_with_loose_marks_keeps_a_margin() {
    for case in crate::actions::cases().into_iter().filter(|case| ["brush", "stipple", "extend"].contains(&case.action))
    {
        let centre = if case.action == "extend" { Point::new(160.0, 70.0) } else { Point::new(310.0, 165.0) };
        let svg = case
            .drawing()
            .replace("</svg>", &stamped(&[centre], r#"<circle cx="X" cy="Y" r="10" fill="white"/></svg>"#));
        let nearest = |flags: &str| {
            pieces(&run(&svg, &(case.command() + flags)))
                .iter()
                .flat_map(|piece| piece.points(1.0))
                .map(|p| p.distance(centre))
                .fold(f64::MAX, f64::min)
        };
        assert!(nearest("") < 10.0 && nearest(" --margin=15") > 24.9, "{}", case.action);
    }
}

#[test]
fn a_tiles_seam_is_like_its_middle() {
    for example in [dots(), slanted_rows()] {
        let all: Vec<Point> =
            pieces(&apply(&drawing(&example, BOX), "fill --tile")).iter().map(Piece::centre).collect();
        let own: Vec<Point> = all.iter().copied().filter(|&dot| TARGET.contains(dot)).collect();
        assert!(
            all.iter()
                .filter(|dot| dot.x < 160.0)
                .all(|&dot| all.iter().any(|twin| twin.distance(dot + (300.0, 0.0)) < 0.02))
        );
        // Rolled by half, the seams cross in the middle.
        let rolled: Vec<Point> =
            own.iter().map(|dot| Point::new((dot.x - 10.0) % 300.0, (dot.y + 130.0) % 300.0)).collect();
        let nearest = nearest_distances(&rolled);
        let band = |at: f64| {
            rolled
                .iter()
                .zip(&nearest)
                .filter(|(dot, _)| (dot.x - at).abs() < 15.0 || (dot.y - at).abs() < 15.0)
                .map(|found| *found.1)
                .collect::<Vec<_>>()
        };
        let (seam, middle) = (band(150.0), band(70.0));
        assert_about(seam.len() as f64, middle.len() as f64, 0.1);
        assert_about(mean(seam.iter().copied()), mean(middle), 0.05);
        assert!(seam.iter().all(|&distance| distance > 5.0));
    }
}

#[test]
fn a_stored_pattern_repeats_lines_without_a_break() {
    let output = apply(
        &drawing(&waves(), r#"<rect id="target" x="160" y="20" width="150" height="150" fill="none"/>"#),
        "fill --pattern",
    );
    let id = output.split("<pattern id=\"").nth(1).unwrap().split('"').next().unwrap();
    let picture = Picture::of(
        &output
            .replace("</svg>", &format!(r#"<rect x="250" y="200" width="120" height="120" fill="url(#{id})"/></svg>"#)),
    );
    let column = |x: f64| {
        picture
            .within(Rect::new(x, 200.0, x + 0.4, 320.0))
            .filter(|pixel| pixel.1[0] < 160)
            .map(|pixel| pixel.0.y)
            .collect::<Vec<_>>()
    };
    let (left, right) = (column(309.0), column(310.4));
    assert!(left.len() > 15 && left.iter().all(|y| right.iter().any(|other| (y - other).abs() < 1.1)));
}

/// How far the pen moves through the air, in the order given.
fn travel(lines: &[Piece]) -> f64 {
    let ends: Vec<[Point; 2]> = lines
        .iter()
        .map(|line| [line.path.segments().next().unwrap().start(), line.path.segments().last().unwrap().end()])
        .collect();
    ends.windows(2).map(|pair| pair[0][1].distance(pair[1][0])).sum()
}

#[test]
fn plotter_output_is_bare_lines_with_nothing_hidden() {
    let svg = drawing(&heap(), BOX);
    let shapes = pieces(&apply(&svg, "fill --edge=clip"));
    let output = apply(&svg, "fill --plotter --edge=clip --output-as=clones");
    let result = &output[output.find("data-inkalike").unwrap()..];
    assert!(!["<use", "clip-path", "fill:#"].iter().any(|markup| result.contains(markup)));
    assert!(result.matches("label=\"Pen ").count() == 2 && result.contains("Pen #ff0000"));
    let discs: Vec<&Piece> = shapes.iter().filter(|shape| shape.colour == [255, 0, 0]).collect();
    for point in pieces(&output).iter().filter(|line| line.colour == [255, 0, 0]).flat_map(|line| line.points(5.0)) {
        let depth = |disc: &&&Piece| disc.bounds().width() / 2.0 - disc.centre().distance(point);
        let top = discs.iter().rfind(|disc| depth(disc) > 0.1 || depth(disc).abs() < 0.03).unwrap();
        assert!(depth(&top) < 0.1 && TARGET.inset(0.02).contains(point));
    }
}

#[test]
fn a_plot_is_a_short_tour_of_taps_or_circles() {
    let svg = drawing(&dots(), BOX);
    let [taps, circles] =
        ["taps", "circles"].map(|dots| pieces(&apply(&svg, &format!("fill --plotter --dots={dots}"))));
    assert!(taps.len() == circles.len() && taps[0].path.perimeter(0.01) < 0.1 && circles[0].path.perimeter(0.01) > 5.0);
    assert!(travel(&taps) / (taps.len() as f64) < 1.25 * mean(nearest_distances(&scattered(8.0, 1))));
}
