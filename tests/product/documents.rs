//! Awkward but ordinary drawings, and the promises about what comes out.

use crate::support::*;
use kurbo::{Point, Rect};
use std::io::Write;

/// Whether `before` can be had from `after` by deleting one run of bytes.
fn has_one_insertion(before: &[u8], after: &[u8]) -> bool {
    let same = before.iter().zip(after).take_while(|(a, b)| a == b).count();
    after.len() > before.len() && after.ends_with(&before[same..])
}

#[test]
fn a_file_keeps_its_bytes_and_its_encoding() {
    let svg = drawing(&dots(), &format!("<title>Café</title>{BOX}"));
    let declared = |name: &str| format!("<?xml version=\"1.0\" encoding=\"{name}\"?>\n{svg}");
    let utf16 = |unit: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{}", declared("UTF-16")).encode_utf16().flat_map(unit).collect::<Vec<u8>>()
    };
    let latin1 = |text: &str| text.chars().map(|c| c as u8).collect::<Vec<u8>>();
    let windows = format!("\u{feff}{}", svg.replace('\n', "\r\n")).into_bytes();
    for before in [
        svg.clone().into_bytes(),
        windows,
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        latin1(&declared("ISO-8859-1")),
        latin1(&svg),
    ] {
        let after = attempt(&before, "fill --example=example --target=target").unwrap().bytes;
        assert!(has_one_insertion(&before, &after));
        assert_eq!(attempt(&after, "update").unwrap().bytes, after);
    }
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(svg.as_bytes()).unwrap();
    assert_eq!(
        attempt(packer.finish().unwrap(), "fill --example=example --target=target").unwrap().bytes,
        apply(&svg, "fill").as_bytes()
    );
}

#[test]
fn prefixes_and_entities_are_understood_and_left_alone() {
    let dots = stamped(&scattered(8.0, 1), r#"<s:circle cx="X" cy="Y" r="1.5" style="&ink;"/>"#);
    let head = r##"<!DOCTYPE svg [<!ENTITY ns "http://www.w3.org/2000/svg"><!ENTITY ink "fill:#00f">]>"##;
    let svg = format!(
        r#"{head}<s:svg xmlns:s="&ns;" width="500" height="340"><s:g id="example">{dots}</s:g><s:switch>{}</s:switch></s:svg>"#,
        BOX.replace("<rect", "<s:rect")
    );
    let output = apply(&svg, "fill");
    assert!(has_one_insertion(svg.as_bytes(), output.as_bytes()));
    assert!(pieces(&output).len() > 800 && pieces(&output).iter().all(|dot| dot.colour == [0, 0, 255]));
}

#[test]
fn marks_land_just_where_the_target_shows() {
    let rings = "M170 30h280v280h-280z M250 110h120v120h-120z";
    let targets = [
        format!(r#"<path id="target" fill-rule="evenodd" d="{rings}"/>"#),
        format!(r#"<path id="target" d="{rings}"/>"#),
        r#"<path id="target" d="M170 30L450 300V30L170 300"/>"#.into(),
        r#"<g transform="translate(310 170) rotate(20)"><g transform="scale(4 .5)"><rect id="target" x="-25" y="-150" width="50" height="300"/></g></g>"#.into(),
        r##"<defs><circle id="c" r="50"/></defs><use id="target" xlink:href="#c" x="150" y="80" transform="scale(2)"/>"##.into(),
        r##"<clipPath id="k"><circle cx="300" cy="170" r="90"/></clipPath><g clip-path="url(#k)"><rect id="target" x="200" y="30" width="250" height="160"/></g>"##.into(),
        r#"<svg x="200" y="40" width="200" height="200" viewBox="0 0 10 10"><g id="target"><circle cx="3" cy="3" r="3"/><rect x="5" y="5" width="5" height="5"/></g></svg>"#.into(),
    ];
    for target in targets {
        let svg = drawing(&dots(), &format!(r#"<g fill="red" stroke="red" stroke-width="0.01">{target}</g>"#));
        let (before, result) = (Picture::of(&svg), pieces(&apply(&svg, "fill")));
        assert!(
            result
                .iter()
                .all(|dot| dot.colour == [0; 3] && dot.width == 0.0 && before.colour(dot.centre()) == [255, 0, 0]),
            "{target}"
        );
        let area = before.within(PAGE).filter(|pixel| pixel.1 == [255, 0, 0]).count() as f64 / 9.0;
        assert_about(result.len() as f64 / area, scattered(8.0, 1).len() as f64 / SAMPLE.area(), 0.15);
    }
}

#[test]
fn every_way_of_drawing_a_dot_gives_the_same_fill() {
    let points = scattered(8.0, 1);
    let ring = "MX Ym-1.5 0a1.5 1.5 0 1 0 3 0a1.5 1.5 0 1 0-3 0z";
    let examples = [
        stamped(&points, r#"<path d="MX Yh0" stroke="black" stroke-width="3" stroke-linecap="round"/>"#),
        format!(r#"<path d="{}"/>"#, stamped(&points, ring)),
        r#"<symbol id="s" viewBox="-1 -1 2 2"><circle r="1"/></symbol>"#.to_owned()
            + &stamped(&points, r##"<use href="#s" x="X" y="Y" width="3" height="3"/>"##),
        "<style>svg{fill:white} .dot{fill:black} path{opacity:0}</style>".to_owned()
            + &stamped(&points, r#"<circle class="dot" cx="X" cy="Y" r="1.5"/>"#),
        stamped(&points, r#"<circle transform="translate(X Y) scale(10)" r="0.15"/>"#),
    ];
    let tone = |example: &str| Picture::of(&apply(&drawing(example, BOX), "fill")).tone(TARGET);
    let expected = tone(&dots());
    examples.iter().for_each(|example| assert_about(tone(example), expected, 0.06));
}

#[test]
fn units_and_far_coordinates_do_not_change_the_picture() {
    let count = |head: &str, space: &str, target: &str| {
        let svg = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" {head}><g id="example" transform="{space}">{}</g>{target}</svg>"#,
            dots()
        );
        let result = pieces(&apply(&svg, "fill --variation=0"));
        assert!(
            result
                .iter()
                .all(|dot| TARGET.inset(0.5).contains_rect(dot.bounds()) && (dot.bounds().width() - 3.0).abs() < 0.05),
            "{head}"
        );
        result.len() as f64
    };
    let plain = count(r#"width="500" height="340""#, "", BOX);
    assert_about(
        count(
            r#"width="132.2917mm" height="89.9583mm" viewBox="0 0 50 34""#,
            "scale(.1)",
            r#"<rect id="target" x="16" y="2" width="30" height="30" fill="none"/>"#,
        ),
        plain,
        0.04,
    );
    assert_about(
        count(
            r#"width="500" height="340" viewBox="5000000 0 500 340""#,
            "translate(5000000)",
            r#"<path id="target" d="M5000160 20h300v300h-300z" fill="none"/>"#,
        ),
        plain,
        0.04,
    );
}

#[test]
fn a_mark_looks_like_its_element() {
    let defs = r##"<linearGradient id="g"><stop stop-color="red"/><stop offset="1" stop-color="blue"/></linearGradient>
        <marker id="m" overflow="visible"><circle r="1.2" fill="green"/></marker><filter id="f"><feGaussianBlur stdDeviation="0.5"/></filter>"##;
    let figure = r##"<g opacity="0.7"><path d="M30 30h20v20h-20z M36 36h8v8h-8z" fill="url(#g)" fill-rule="evenodd" filter="url(#f)"/>
        <path d="M28 28L48 44" transform="translate(0 -20) scale(1 1.6)" stroke="orange" stroke-width="3" stroke-dasharray="4 2" marker-end="url(#m)"/></g>"##;
    let layer = format!(
        r#"<defs>{defs}</defs><g stroke="lime" stroke-dasharray="1" fill-opacity="0.1">{}</g>"#,
        BOX.replace("/>", r#" stroke="none"/>"#)
    );
    for form in ["objects", "clones"] {
        let output = apply(&drawing(figure, &layer), &format!("fill --output-as={form}"));
        let (picture, shift) =
            (Picture::of(&output), pieces(&output)[0].centre() - pieces_of(&output, "example")[0].centre());
        let difference = |(p, colour): (Point, [u8; 3])| {
            mean((0..3).map(|k| f64::from(colour[k].abs_diff(picture.colour(p + shift)[k]))))
        };
        assert!(mean(picture.within(Rect::new(28.0, 26.0, 52.0, 52.0)).map(difference)) < 4.0, "{form}");
    }
}

#[test]
fn an_example_file_keeps_its_physical_size() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("dots.svg");
    std::fs::write(
        &path,
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="2in" height="2in" viewBox="20 20 100 100">{}</svg>"#,
            dots()
        ),
    )
    .unwrap();
    let result =
        pieces(&run(&page(BOX), &format!("fill --target=target --variation=0 --example-file={}", path.display())));
    assert_about(result[0].bounds().width(), 3.0 * 1.92, 0.01);
}

#[test]
fn each_target_gets_a_labelled_group_just_above_it_and_hostile_names_stay_text() {
    let odd = r#"<rect id="a'&quot;&lt;&amp;" inkscape:label="&lt;/g&gt; &amp; 'é'" x="20" y="200" width="99" height="99" style="fill:red"/><g id="inkalike-fill-1"/>"#;
    let output = run(
        &drawing(&dots(), &format!("{BOX}{odd}")),
        "fill --example=example --target=target,a'\"<& --original=hide --edge=clip --output-as=clones",
    );
    let xml = roxmltree::Document::parse(&output).unwrap();
    let results: Vec<_> = xml.descendants().filter(|node| node.has_attribute("data-inkalike")).collect();
    let labels: Vec<&str> =
        results.iter().map(|node| node.attributes().find(|a| a.name() == "label").unwrap().value()).collect();
    assert_eq!(labels, ["Fill Region: target", "Fill Region: </g> & 'é'"]);
    for (result, recipe) in results.iter().zip(recipes(&output)) {
        let target = result.prev_sibling_element().unwrap();
        assert!(
            recipe["version"] == 1
                && recipe["target"] == target.attribute("id").unwrap()
                && target.attribute("style").unwrap().ends_with("display:none")
        );
    }
    let ids: Vec<&str> = xml.descendants().filter_map(|node| node.attribute("id")).collect();
    assert_eq!(ids.iter().collect::<std::collections::BTreeSet<_>>().len(), ids.len());
}

#[test]
fn a_target_that_is_left_out_is_mentioned() {
    let output = attempt(
        drawing(&dots(), &format!(r#"{BOX}<path id="rule" d="M0 300H99"/>"#)),
        "fill --example=example --target=target,rule",
    )
    .unwrap();
    assert!(output.notes.len() == 1 && output.notes[0].starts_with("\"rule\" was left out"));
}

#[test]
fn a_group_across_a_tiles_border_stays_whole_and_the_lower_figure_is_in_front() {
    let tree = r#"<g><path d="MX Yv8" stroke="red"/><circle cx="X" cy="Y" r="8" fill="white" stroke="blue"/></g>"#;
    let at = |k: u32| {
        Point::new(
            f64::from(k % 9) * 12.5 + 20.0 + f64::from(k / 9 % 2) * 3.0,
            f64::from(k / 9) * 12.5 + 18.0 + f64::from(k % 9 % 4),
        )
    };
    let mut points: Vec<Point> = (0..81).map(at).collect();
    points.sort_by(|a, b| a.y.total_cmp(&b.y));
    let result = pieces(&apply(
        &drawing(&(crate::examples::FRAME.to_owned() + &stamped(&points, tree)), BOX),
        "fill --edge=center",
    ));
    assert!(result.chunks(2).all(|parts| parts[0].colour == [255, 0, 0] && parts[1].colour == [0, 0, 255]));
    assert!(result.chunks(2).map(|parts| parts[1].bounds().y1).is_sorted_by(|below, above| *below < above + 0.5));
}
