//! Fill Region's settings, and the neighborhood method.

use crate::examples::{hatching, penned, segment};
use crate::support::*;
use kurbo::{Point, Shape};

const DISC: &str = r#"<circle id="target" cx="310" cy="170" r="120" fill="none"/>"#;

fn centres(output: &str) -> Vec<Point> {
    pieces(output).iter().map(Piece::centre).collect()
}

#[test]
fn the_neighborhood_method_keeps_density_and_spacing() {
    let (example, result) = (scattered(8.0, 1), centres(&apply(&drawing(&dots(), BOX), "fill --method=neighborhood")));
    assert_about(result.len() as f64 / TARGET.area(), example.len() as f64 / SAMPLE.area(), 0.1);
    assert_about(mean(nearest_distances(&result)), mean(nearest_distances(&example)), 0.08);
}

#[test]
fn the_neighborhood_method_packs_strokes_closer_across_than_along() {
    let result = centres(&apply(&drawing(&hatching(), BOX), "fill --method=neighborhood --rings=2"));
    let in_line = |a: &Point, b: &Point| a != b && (a.y - b.y).abs() < 0.6 && (a.x - b.x).abs() < 9.0;
    assert!(result.iter().all(|a| !result.iter().any(|b| in_line(a, b))));
    assert!(mean(nearest_distances(&result)) < 8.0);
}

#[test]
fn the_neighborhood_method_keeps_colours_that_go_together() {
    let coloured = |p: &Point| {
        stamped(
            &[*p],
            &format!(r#"<circle cx="X" cy="Y" r="1.5" fill="{}"/>"#, if p.x < 70.0 { "red" } else { "blue" }),
        )
    };
    let result = pieces(&apply(
        &drawing(&scattered(8.0, 1).iter().map(coloured).collect::<String>(), BOX),
        "fill --method=neighborhood",
    ));
    let pairs = result.iter().flat_map(|a| {
        result
            .iter()
            .filter(|b| (1.0..11.0).contains(&a.centre().distance(b.centre())))
            .map(|b| f64::from(a.colour == b.colour))
    });
    assert!(mean(pairs) > 0.65);
}

#[test]
fn comparing_contours_keeps_thick_and_thin_pens_apart_and_comparing_skeletons_mixes_them() {
    let dash = |p: &Point| {
        let pen = if p.x < 70.0 { 0.4 } else { 2.0 };
        stamped(&[*p], &format!(r#"<path d="MX Yh4" stroke="black" stroke-width="{pen}"/>"#))
    };
    let input = drawing(&scattered(9.0, 1).iter().map(dash).collect::<String>(), BOX);
    let [contour, skeleton] = ["contour", "skeleton"].map(|part| {
        let result = pieces(&apply(&input, &format!("fill --method=neighborhood --compare={part}")));
        let near = |a: &Piece, b: &Piece| (1.0..13.0).contains(&a.centre().distance(b.centre()));
        let pairs = result.iter().flat_map(|a| result.iter().filter(move |b| near(a, b)).map(move |b| (a, b)));
        mean(pairs.map(|(a, b)| f64::from((a.width > 1.0) == (b.width > 1.0))))
    });
    assert!(contour > 0.65 && skeleton < 0.55, "{contour} {skeleton}");
}

#[test]
fn one_two_or_three_marks_are_enough() {
    for count in 1..=3 {
        let example = stamped(
            &[(30.0, 30.0), (42.0, 33.0), (35.0, 43.0)].map(Point::from)[..count],
            r#"<circle cx="X" cy="Y" r="3"/>"#,
        );
        let result = centres(&apply(&drawing(&example, BOX), "fill"));
        assert!(
            result.len() > 300 && nearest_distances(&result).iter().all(|distance| (6.0..20.0).contains(distance)),
            "{count}"
        );
    }
}

#[test]
fn density_and_scale_are_factors_on_the_example() {
    let fill = |flags: &str| pieces(&apply(&drawing(&dots(), BOX), &format!("fill --variation=0 {flags}")));
    let (plain, dense, large) = (fill(""), fill("--density=2"), fill("--scale=2"));
    assert_about(dense.len() as f64, 2.0 * plain.len() as f64, 0.08);
    assert_about(large.len() as f64, 0.25 * plain.len() as f64, 0.1);
    assert_about(dense[0].bounds().width(), 3.0, 0.01);
    assert_about(large[0].bounds().width(), 6.0, 0.01);
}

#[test]
fn variation_makes_new_marks_within_the_examples_range() {
    let lengths = |variation: &str| {
        let output = apply(&drawing(&hatching(), BOX), &format!("fill --variation={variation}"));
        let shapes: std::collections::BTreeSet<[i64; 2]> = pieces(&output)
            .iter()
            .map(|piece| [piece.bounds().width(), piece.bounds().height()].map(|v| (v * 20.0) as i64))
            .collect();
        assert!(shapes.iter().all(|shape| (210..270).contains(&shape[0])));
        shapes.len()
    };
    assert!(lengths("1") > lengths("0"));
}

#[test]
fn each_edge_rule_does_what_it_says() {
    let fill = |edge: &str| apply(&drawing(&hatching(), DISC), &format!("fill --edge={edge}"));
    let reach = |output: &str| {
        pieces(output)
            .iter()
            .flat_map(|piece| piece.points(9.0))
            .map(|p| p.distance((310.0, 170.0).into()))
            .fold(0.0, f64::max)
    };
    let shortest = |output: &str| pieces(output).iter().map(|piece| piece.path.perimeter(0.1)).fold(f64::MAX, f64::min);
    let [auto, inside, center, cut, clip] = ["auto", "inside", "center", "cut", "clip"].map(fill);
    assert!([&auto, &inside].iter().all(|output| reach(output) <= 119.71 && shortest(output) > 10.0));
    assert!(reach(&center) > 122.0 && centres(&center).iter().all(|p| p.distance((310.0, 170.0).into()) < 120.1));
    assert!((119.9..120.05).contains(&reach(&cut)) && shortest(&cut) < 5.0 && !cut.contains("clip"));
    assert!(reach(&clip) > 122.0 && shortest(&clip) > 10.0);
    assert!(
        Picture::of(&clip)
            .within(TARGET)
            .all(|(p, colour)| colour == [255; 3] || p.distance((310.0, 170.0).into()) < 120.5)
    );
}

#[test]
fn every_output_form_draws_the_same_picture() {
    let svg = drawing(&crate::examples::heap(), DISC);
    let [objects, clones, combined] =
        ["objects", "clones", "combined"].map(|form| apply(&svg, &format!("fill --output-as={form}")));
    assert!(
        clones.matches("<use").count() > 300
            && 8 * combined.matches("<path").count() < objects.matches("<path").count()
    );
    let expected = Picture::of(&objects);
    for other in [Picture::of(&clones), Picture::of(&combined)] {
        assert!(
            expected.within(TARGET).all(|(p, colour)| (0..3).all(|k| colour[k].abs_diff(other.colour(p)[k]) < 128))
        );
    }
}

#[test]
fn overdrawn_strokes_are_one_element_unless_told_otherwise() {
    let twice: String = scattered(20.0, 1)
        .iter()
        .map(|&p| segment(p, p + (12.0, 0.0)) + &segment(p + (1.0, 1.0), p + (11.0, 1.1)))
        .collect();
    let words =
        |flags: &str| run(&drawing(&penned(&twice), ""), &format!("analyze --for=fill --example=example {flags}"));
    let count = scattered(20.0, 1).len();
    assert!(words("").contains(&format!(">{count} elements")));
    assert!(words("--merge-distance=0.1mm").contains(&format!(">{} elements", 2 * count)));
}

#[test]
fn showing_the_analysis_again_replaces_the_overlay() {
    let once = run(&drawing(&dots(), BOX), "analyze --id=example --id=target");
    assert!(
        ["Frame", "Elements", "Neighbours"].iter().all(|layer| once.contains(&format!("inkscape:label=\"{layer}\"")))
    );
    assert_eq!(run(&once, "analyze --example=example"), once);
}

#[test]
fn roles_do_not_depend_on_the_order_of_selection() {
    let points = scattered(22.0, 1);
    let loose: String = points
        .iter()
        .enumerate()
        .map(|(k, &p)| stamped(&[p], &format!(r#"<circle id="d{k}" cx="X" cy="Y" r="{}"/>"#, 1 + k % 3 * 3)))
        .collect();
    let svg = page(&format!(r#"{BOX}{loose}<circle id="pond" cx="60" cy="260" r="50"/>"#));
    let mut ids: Vec<String> =
        (0..points.len()).map(|k| format!("--id=d{k}")).chain(["--id=target".into(), "--id=pond".into()]).collect();
    let forwards = run(&svg, &format!("--action=fill {}", ids.join(" ")));
    ids.reverse();
    assert_eq!(run(&svg, &format!("--action=fill {}", ids.join(" "))), forwards);
    assert_eq!(
        recipes(&forwards).iter().map(|recipe| recipe["target"].as_str().unwrap()).collect::<Vec<_>>(),
        ["target", "pond"]
    );
}

#[test]
fn roles_can_be_given_by_order_when_geometry_cannot_tell() {
    let svg = page(r#"<circle id="a" cx="50" cy="50" r="40"/><circle id="b" cx="250" cy="50" r="45"/>"#);
    assert!(attempt(&svg, "fill --id=a --id=b").unwrap_err().contains("Cannot tell the example from the target"));
    let target = |roles: &str| {
        recipes(&run(&svg, &format!("fill --id=a --id=b --scale=0.1 --original=auto --roles={roles}")))[0]["target"]
            .clone()
    };
    assert_eq!([target("first"), target("top")], ["b", "a"]);
}
