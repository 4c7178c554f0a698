//! Hiding a target loses nothing, and a result keeps its look and what the artist did to it.

use crate::support::*;
use kurbo::{Point, Rect};

const OUTLINE: &str = r#"<rect x="180" y="40" width="200" height="160" fill="none" stroke="black"/>"#;
const MESH: &str = r#"<meshgradient id="paint" x="0" y="0"><meshrow><meshpatch><stop path="l9 0"/></meshpatch></meshrow></meshgradient>"#;

fn noted(svg: &str, command: &str) -> (String, String) {
    let output = attempt(svg, command).unwrap();
    (String::from_utf8(output.bytes).unwrap(), output.notes.join("\n"))
}

/// Whether neither an element nor a group round it is switched off.
fn is_shown(svg: &str, id: &str) -> bool {
    let xml = roxmltree::Document::parse(svg).unwrap();
    let node = xml.descendants().find(|node| node.attribute("id") == Some(id)).unwrap();
    !node.ancestors().any(|above| above.attribute("style").is_some_and(|style| style.contains("display:none")))
}

#[test]
fn clones_of_a_hidden_target_still_show() {
    let svg = page(
        r##"<rect id="target" x="180" y="40" width="120" height="120" fill="silver" stroke="black"/><use href="#target" x="-170" y="170"/>"##,
    );
    let clone = Rect::new(0.0, 200.0, 140.0, 340.0);
    for command in ["restyle --style=loops", "stipple --style=stipple", "fill --style=hatch --original=hide"] {
        let output = run(&svg, &format!("{command} --target=target"));
        assert!(!is_shown(&output, "target") && run(&output, "update") == output, "{command}");
        assert_eq!(Picture::of(&output).tone(clone), Picture::of(&svg).tone(clone), "{command}");
    }
}

#[test]
fn what_is_not_redrawn_stays_visible_and_is_named() {
    let shape = |more: &str| format!(r#"<circle id="kept" cx="280" cy="120" r="40" stroke="black" {more}/>"#);
    let bitmap = r#"<pattern id="paint" width="9" height="9"><image href="a.png" width="9" height="9"/></pattern>"#;
    let flowed = r#"<flowRoot id="kept"><flowRegion><rect width="90" height="30"/></flowRegion><flowPara>Bay</flowPara></flowRoot>"#;
    let table = [
        (r#"<image id="kept" href="a.png" x="200" y="60" width="40" height="40"/>"#.to_owned(), "an image"),
        (flowed.to_owned(), "flowed text"),
        (MESH.to_owned() + &shape(r#"fill="url(#paint)""#), "a mesh gradient"),
        (bitmap.to_owned() + &shape(r#"fill="url(#paint)""#), "a bitmap pattern"),
        (
            format!(
                r#"<mask id="m"><rect width="280" height="300" fill="white"/></mask>{}"#,
                shape(r#"mask="url(#m)""#)
            ),
            "a mask",
        ),
        (shape(r#"style="mix-blend-mode:multiply""#), "a blend mode"),
        (r#"<hologram id="kept"/>"#.to_owned(), "an unknown kind"),
    ];
    for (content, name) in table {
        let svg = page(&format!(r#"<g id="target">{}{content}</g>"#, OUTLINE.replace("<rect", "<rect id=\"drawn\"")));
        let (output, notes) = noted(&svg, "restyle --style=zigzag --target=target");
        assert!(is_shown(&output, "kept") && !is_shown(&output, "drawn") && notes.contains(name), "{name}: {notes}");
    }
}

#[test]
fn a_mesh_that_cannot_be_stippled_is_named() {
    let svg = page(&format!(r#"{MESH}<rect id="target" width="200" height="200" fill="url(#paint)"/>"#));
    assert!(attempt(&svg, "stipple --style=stipple --target=target").unwrap_err().contains("a mesh gradient"));
    let (output, notes) = noted(
        &svg.replace("fill=", "stroke=\"gray\" stroke-width=\"30\" fill="),
        "stipple --style=stipple --target=target",
    );
    assert!(is_shown(&output, "target") && notes.contains("a mesh gradient"));
}

#[test]
fn a_pattern_within_a_pattern_survives_a_restyle() {
    let svg = page(
        r##"<pattern id="a" patternUnits="userSpaceOnUse" width="4" height="4"><rect width="2" height="4"/></pattern>
        <pattern id="b" patternUnits="userSpaceOnUse" width="40" height="40"><rect width="20" height="40" fill="url(#a)"/></pattern>
        <rect id="target" x="160" y="20" width="300" height="300" fill="url(#b)"/>"##,
    );
    let (before, after) = (Picture::of(&svg), Picture::of(&run(&svg, "restyle --style=zigzag --target=target")));
    for x in [241.0, 243.0, 265.0] {
        assert_eq!(after.colour(Point::new(x, 170.0)), before.colour(Point::new(x, 170.0)));
    }
}

/// The drawing with a copy of its result on top. As Inkscape does, the copy keeps its links and gets new ids.
fn duplicated(svg: &str) -> (String, String) {
    let xml = roxmltree::Document::parse(svg).unwrap();
    let first = &svg[xml.descendants().find(|node| node.has_attribute("data-inkalike")).unwrap().range()];
    let copy = first.replace(" id=\"", " id=\"copy-");
    (svg.replace(first, &format!("{first}{copy}")), first.to_owned())
}

#[test]
fn a_duplicate_keeps_its_look_whatever_becomes_of_the_first() {
    let gradient = r#"<linearGradient id="g"><stop stop-color="red"/><stop offset="1"/></linearGradient>"#;
    let svg = drawing(&format!(r#"<g fill="url(#g)">{}</g>"#, dots()), &format!("{gradient}{BOX}"));
    for flags in ["--edge=clip", "--output-as=clones"] {
        let output = apply(&svg, &format!("fill {flags}"));
        let ((both, first), expected) = (duplicated(&output), Picture::of(&output).tone(PAGE));
        let redrawn = run(&both, "fill --target=inkalike-fill-1 --style=pebbles --output-as=clones");
        for changed in [both.replace(&first, ""), redrawn.replace("<g id=\"inkalike-fill-1\"", "<g display=\"none\"")] {
            assert_eq!(Picture::of(&changed).tone(PAGE), expected, "{flags}");
        }
    }
}

#[test]
fn definitions_that_nothing_uses_any_more_go_with_their_result() {
    let svg = drawing(&dots(), BOX);
    let cloned = apply(&svg, "fill --output-as=clones --edge=clip");
    assert!(cloned.contains("<clipPath") && !run(&cloned, "fill --target=inkalike-fill-1").contains("inkalike-def-"));
}

#[test]
fn update_keeps_what_the_artist_did_to_a_result() {
    let added = r##"clip-path="url(#mine)" xmlns:sodipodi="http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd" sodipodi:insensitive="true" opacity="0.5""##;
    let clip = r#"<clipPath id="mine"><rect x="160" y="20" width="150" height="300"/></clipPath>"#;
    let edited = apply(&drawing(&dots(), &format!("{clip}{BOX}")), "fill")
        .replace("<g id=\"inkalike-fill-1\"", &format!("<g {added} id=\"inkalike-fill-1\""))
        .replace("Fill Region: target", "Sand");
    let updated = run(&edited, "update --new-seed");
    assert!(updated.contains("sodipodi:insensitive=\"true\"") && updated.contains("inkscape:label=\"Sand\""));
    let (picture, right) = (Picture::of(&updated), Rect::new(311.0, 20.0, 460.0, 320.0));
    assert_eq!(picture.tone(right), 0.0);
    assert_about(picture.tone(TARGET), Picture::of(&edited).tone(TARGET), 0.1);
}

#[test]
fn update_keeps_a_recolouring_of_the_whole_result_until_another_colour_is_asked_for() {
    let output = apply(&drawing(&format!(r#"<g fill="rgb(1,2,3)">{}</g>"#, dots()), BOX), "fill");
    let updated = run(&output.replace("fill:#010203", "fill:#ff0000"), "update --new-seed");
    let has_colour = |svg: &str, colour: [u8; 3]| pieces(svg).iter().all(|dot| dot.colour == colour);
    assert!(has_colour(&run(&updated, "update --new-seed"), [255, 0, 0]));
    assert!(has_colour(&run(&updated, "fill --target=inkalike-fill-1 --color=blue"), [0, 0, 255]));
}

#[test]
fn update_does_not_take_a_stranger_for_the_example() {
    let output = apply(&drawing(&dots(), BOX), "fill");
    let stranger = r#"<g id="example"><path d="M10 300l12 -30 12 30z" fill="red"/></g>"#;
    let pasted = |id: &str| output.replace("<g id=\"example\">", &format!("{stranger}<g id=\"{id}\">"));
    let updated = run(&pasted("example-3"), "update");
    assert!(
        recipes(&updated)[0]["example"]["ids"][0] == "example-3" && pieces(&updated).len() == pieces(&output).len()
    );
    assert!(attempt(pasted("other"), "update").unwrap_err().contains("may no longer be the example"));
}

#[test]
fn a_result_lies_outside_a_group_that_has_a_path_effect() {
    let svg = page(&format!(r##"<g id="bent" inkscape:path-effect="#effect" transform="translate(20 0)">{BOX}</g>"##));
    let output = run(&svg, "fill --style=stipple --target=target");
    assert!(output.contains(&format!("{BOX}</g>")));
    assert!(pieces(&output).iter().all(|dot| (180.0..480.0).contains(&dot.centre().x)));
}
