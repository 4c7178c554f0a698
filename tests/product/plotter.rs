//! Linked lines, pens' layers and ruled lines.

use crate::support::*;
use kurbo::Point;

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
