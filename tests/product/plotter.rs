//! Linked lines, pens' layers and ruled lines.

use crate::support::*;
use kurbo::{Point, Rect};

/// Lines 6 px apart, in these colours by turns.
fn rules(colours: &[&str]) -> String {
    let line = |k: usize| format!(r#"<path d="M20 {}h80" stroke="{}"/>"#, 20 + 6 * k, colours[k % colours.len()]);
    (0..8).map(line).collect()
}

const DISCS: &str = r#"<g inkscape:groupmode="layer" inkscape:label="Layer 2" transform="translate(0 9)">
    <circle id="a" cx="220" cy="100" r="50" fill="none"/><circle id="b" cx="380" cy="200" r="50" fill="none"/></g>"#;

/// The label of each top-level layer that we made, and the colours in it.
fn pen_layers(output: &str) -> Vec<(String, Vec<[u8; 3]>)> {
    let xml = roxmltree::Document::parse(output).unwrap();
    let layers = xml.root_element().children().filter(|layer| layer.has_attribute("data-inkalike-pen"));
    let read = |layer: roxmltree::Node| {
        let inkscape = |name: &str| layer.attribute(("http://www.inkscape.org/namespaces/inkscape", name)).unwrap();
        assert_eq!(inkscape("groupmode"), "layer");
        let mut colours: Vec<_> =
            pieces_of(output, layer.attribute("id").unwrap()).iter().map(|piece| piece.colour).collect();
        colours.dedup();
        (inkscape("label").to_owned(), colours)
    };
    layers.map(read).collect()
}

#[test]
fn joined_lines_are_a_few_strokes_that_keep_out_of_a_hole() {
    let holed = r#"<path id="target" d="M160 20h300v300H160zM270 170a40 40 0 0 0 80 0a40 40 0 0 0-80 0z" fill="none" fill-rule="evenodd"/>"#;
    for (target, most) in [(BOX, 2), (holed, 5)] {
        let plot = |flags: &str| {
            pieces(&apply(
                &drawing(&rules(&["black"]), target),
                &format!("fill --plotter --flow=angle --angle=45 {flags}"),
            ))
        };
        let (apart, joined) = (plot(""), plot("--join"));
        assert!(apart.len() > 60 && joined.len() <= most, "{} strokes", joined.len());
        let length = |lines: &[Piece]| lines.iter().map(|line| kurbo::Shape::perimeter(&line.path, 0.01)).sum::<f64>();
        assert!((1.0..1.1).contains(&(length(&joined) / length(&apart))));
        for point in joined.iter().flat_map(|stroke| stroke.points(1.0)) {
            assert!(
                TARGET.inset(0.3).contains(point) && (target == BOX || point.distance(Point::new(310.0, 170.0)) > 39.7)
            );
        }
    }
}

#[test]
fn each_pen_gets_one_layer_with_a_number_that_the_drawing_does_not_use() {
    let svg = drawing(&rules(&["red", "blue"]), DISCS);
    let output = run(&svg, "fill --example=example --target=a,b --plotter --pen-layers");
    assert_eq!(pen_layers(&output), [("3 Blue".into(), vec![[0, 0, 255]]), ("4 Red".into(), vec![[255, 0, 0]])]);
    let ink = |output: &str| Picture::of(output).pixels;
    assert!(ink(&output) == ink(&run(&svg, "fill --example=example --target=a,b --plotter")));
}

#[test]
fn later_runs_and_updates_keep_to_one_layer_for_each_pen() {
    let fill =
        |svg: &str, target: &str| run(svg, &format!("fill --example=example --target={target} --plotter --pen-layers"));
    let output = fill(&fill(&drawing(&rules(&["red", "blue"]), DISCS), "a"), "b");
    assert_eq!((pen_layers(&output).len(), recipes(&output).len()), (2, 2));
    assert!(run(&output, "update") == output && run(&output, "update --id=inkalike-fill-1-pen-ff0000") == output);
    let recoloured = run(&output.replace(r#"stroke="red""#, r#"stroke="green""#), "update");
    assert_eq!(pen_layers(&recoloured), [("3 Blue".into(), vec![[0, 0, 255]]), ("5 Green".into(), vec![[0, 128, 0]])]);
    assert_eq!(pieces(&recoloured).len(), pieces(&output).len());
}

#[test]
fn a_plotters_settings_say_so_when_there_is_no_plotter() {
    let output = attempt(drawing(&dots(), BOX), "fill --example=example --target=target --join --pen-layers").unwrap();
    assert!(output.notes.len() == 1 && output.notes[0].starts_with("--join and --pen-layers did not apply"));
}

#[test]
fn only_what_shows_of_overlapping_targets_is_plotted() {
    let scene = r#"<rect id="sky" x="160" y="20" width="300" height="200" fill="skyblue"/>
        <rect id="wall" x="200" y="100" width="150" height="200" fill="tan"/><rect id="pane" x="240" y="140" width="40" height="40" fill="white"/>"#;
    let output =
        attempt(drawing(&rules(&["black"]), scene), "fill --example=example --target=sky,wall,pane --plotter").unwrap();
    let svg = String::from_utf8(output.bytes).unwrap();
    let length: f64 = pieces(&svg).iter().map(|line| line.bounds().width()).sum();
    assert_about(length, (300.0 * 200.0 + 150.0 * 80.0 - 1600.0) / 6.0, 0.03);
    assert!(
        pieces(&svg)
            .iter()
            .flat_map(|line| line.points(2.0))
            .all(|p| !Rect::new(241.0, 141.0, 279.0, 179.0).contains(p))
    );
    assert!(output.notes[0].contains("\"pane\" was left bare") && run(&svg, "update") == svg);
}

#[test]
fn ruled_lines_keep_one_phase_and_their_spacing_and_skip_no_sliver() {
    let targets = r#"<path id="a" d="M160 23H260L240 200H160Z"/><path id="b" d="M260 23H400V211H240V200Z"/>
        <rect id="c" x="160" y="252.2" width="200" height="0.3"/>"#;
    let output = run(&page(targets), "fill --style=ruled --spacing=7px --target=a,b,c --plotter --original=hide");
    let (lines, sliver): (Vec<Piece>, Vec<Piece>) =
        pieces(&output).into_iter().partition(|line| line.centre().y < 240.0);
    let steps = |line: &Piece| (line.centre().y - lines[0].centre().y) / 7.0;
    assert!(lines.len() > 50 && lines.iter().all(|line| (steps(line) - steps(line).round()).abs() < 0.01));
    assert_about(lines[0].width, 1.134, 0.02);
    assert!(matches!(&sliver[..], [only] if only.bounds().width() > 199.0));
}

#[test]
fn a_grilles_holes_stay_whole_and_centred_and_a_hinges_slits_are_cut() {
    let sites = |across: f64, down: f64, rows: u32| -> Vec<Point> {
        (0..4 * rows)
            .map(|k| {
                Point::new(
                    25.0 + across * (f64::from(k % 4) + f64::from(k / 4 % 2) / 2.0),
                    25.0 + down * f64::from(k / 4),
                )
            })
            .collect()
    };
    let cut = |example: String| pieces(&apply(&drawing(&crate::examples::penned(&example), BOX), "fill --plotter"));
    let holes = cut(stamped(&sites(16.0, 13.856, 5), r#"<circle cx="X" cy="Y" r="5.5"/>"#));
    assert!(holes.iter().all(|hole| (hole.bounds().area() - 121.0).abs() < 1.0));
    let all = holes.iter().map(Piece::bounds).reduce(|a, b| a.union(b)).unwrap();
    assert!(all.center().distance(TARGET.center()) < 0.1, "{all:?}");
    let slits = cut(stamped(&sites(26.0, 5.0, 12), r#"<path d="MX Yh22"/>"#));
    assert!(slits.iter().filter(|slit| slit.bounds().x1 > TARGET.x1 - 0.01).count() > 20);
}

#[test]
fn a_few_short_ruled_strokes_run_on_across_abutting_targets() {
    let strokes = stamped(
        &(0..6).map(|k| Point::new(20.0, 40.0 + 8.0 * f64::from(k))).collect::<Vec<_>>(),
        r#"<path d="MX Yl40-20"/>"#,
    );
    let targets = r#"<rect id="a" x="160" y="20" width="100" height="200"/><rect id="b" x="260" y="20" width="100" height="200"/>"#;
    let lines = pieces(&run(
        &drawing(&crate::examples::penned(&strokes), targets),
        "fill --example=example --target=a,b --original=hide",
    ));
    let steps = |line: &Piece| (line.centre().y + 0.5 * line.centre().x - 50.0) / 8.0;
    assert!(lines.len() > 55 && lines.iter().all(|line| (steps(line) - steps(line).round()).abs() < 0.01));
}
