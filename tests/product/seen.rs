//! Marks go where the artist sees the target, in the paint that Inkscape shows.

use crate::examples::penned;
use crate::support::*;
use base64::Engine;
use image::{ImageFormat, RgbImage};
use kurbo::Rect;

fn extent(marks: &[Piece]) -> Rect {
    marks.iter().map(Piece::bounds).reduce(|a, b| a.union(b)).unwrap()
}

fn count_in(marks: &[Piece], area: Rect) -> usize {
    marks.iter().filter(|mark| area.contains(mark.centre())).count()
}

#[track_caller]
fn assert_fills(marks: &[Piece], area: Rect) {
    let found = extent(marks);
    assert!(area.inset(3.0).contains_rect(found) && found.area() > 0.85 * area.area(), "{found:?}");
    assert_about(marks.len() as f64 / area.area(), scattered(8.0, 1).len() as f64 / SAMPLE.area(), 0.25);
}

#[test]
fn loose_strokes_are_filled_as_the_area_that_they_enclose() {
    let sides = ["M166 20H452", "M460 10V330", "M470 321Q310 316 165 320", "M160 314V27"];
    let separate: String =
        sides.iter().enumerate().map(|(k, side)| format!(r#"<path id="s{k}" d="{side}"/>"#)).collect();
    let twice = format!(r#"<path id="target" d="{} M168 22H455 M162 30V310"/>"#, sides.concat());
    for (target, ids) in [
        (format!(r#"<g id="target">{separate}</g>"#), "--id=target"),
        (twice, "--id=target"),
        (separate.clone(), "--id=s0 --id=s1 --id=s2 --id=s3"),
    ] {
        let output = run(&drawing(&dots(), &penned(&target)), &format!("--action=fill --id=example {ids}"));
        assert_fills(&pieces(&output), TARGET);
        assert!(run(&output, "update") == output, "{ids}");
    }
}

#[test]
fn a_wide_open_stroke_is_filled_over_its_width() {
    let stroke = |data: &str| {
        drawing(&dots(), &format!(r#"<path id="target" d="{data}" fill="none" stroke="silver" stroke-width="60"/>"#))
    };
    assert_fills(&pieces(&apply(&stroke("M160 170H460"), "fill")), Rect::new(160.0, 140.0, 460.0, 200.0));
    let bent = pieces(&apply(&stroke("M190 320V50H430V320"), "fill"));
    assert!(count_in(&bent, Rect::new(221.0, 81.0, 399.0, 320.0)) == 0 && bent.len() > 350);
}

#[test]
fn an_arrowhead_is_no_part_of_a_spine_and_outlives_a_restyle() {
    let svg = page(
        r##"<marker id="m" overflow="visible"><path d="M0 -40L40 0L0 40z" fill="red"/></marker>
        <path id="target" d="M40 170H400" stroke="black" marker-end="url(#m)"/>"##,
    );
    assert!(extent(&pieces(&run(&svg, "brush --style=stitches --target=target"))).height() < 25.0);
    let restyled = Picture::of(&run(&svg, "restyle --style=zigzag --target=target"));
    assert_eq!(
        [(410.0, 170.0), (402.0, 135.0), (425.0, 140.0)].map(|at| restyled.colour(at.into())),
        [[255, 0, 0], [255, 0, 0], [255; 3]]
    );
}

#[test]
fn what_is_clipped_away_is_no_part_of_a_spine() {
    let clip = r#"<clipPath id="c"><rect width="200" height="340"/></clipPath>"#;
    let line = r#"<path id="target" d="M40 170H400" stroke="black" fill="none" OWN/>"#;
    for target in [
        line.replace("OWN", r#"clip-path="url(#c)""#),
        format!(r#"<g clip-path="url(#c)">{}</g>"#, line.replace("OWN", "")),
    ] {
        for command in ["brush --style=stitches", "restyle --style=zigzag --plotter"] {
            let marks = extent(&pieces(&run(&page(&format!("{clip}{target}")), &format!("{command} --target=target"))));
            assert!((185.0..208.0).contains(&marks.x1), "{command}: {marks:?}");
        }
    }
}

#[test]
fn a_margin_goes_by_what_shows() {
    let above = r#"<style>.off{display:none}</style><circle class="off" cx="220" cy="80" r="40"/>
        <circle visibility="hidden" cx="400" cy="80" r="40"/><g opacity="0"><circle cx="220" cy="260" r="40"/></g>
        <flowRoot font-size="40"><flowRegion><rect x="320" y="230" width="130" height="60"/></flowRegion><flowPara>Cove</flowPara></flowRoot>"#;
    let marks = pieces(&apply(&drawing(&dots(), &format!("{BOX}{above}")), "fill --margin=4"));
    let near = |x: f64, y: f64| count_in(&marks, Rect::from_center_size((x, y), (40.0, 40.0))) > 0;
    assert_eq!(
        [near(220.0, 80.0), near(400.0, 80.0), near(220.0, 260.0), near(360.0, 255.0)],
        [true, true, true, false]
    );
}

#[test]
fn marks_are_cut_by_their_own_clips_and_by_those_above_them() {
    let half = r#"<clipPath id="c" clipPathUnits="objectBoundingBox"><rect width="1" height=".5"/></clipPath>"#;
    let points = scattered(20.0, 1);
    let ids: Vec<String> = (0..points.len()).map(|k| format!("m{k}")).collect();
    for template in [
        r#"<circle id="ID" cx="X" cy="Y" r="6" clip-path="url(#c)"/>"#,
        r#"<g clip-path="url(#c)"><circle id="ID" cx="X" cy="Y" r="6"/></g>"#,
    ] {
        let example: String =
            points.iter().zip(&ids).map(|(&at, id)| stamped(&[at], &template.replace("ID", id))).collect();
        let output = run(
            &drawing(&example, &format!("{half}{BOX}")),
            &format!("fill --target=target --variation=0 --example={}", ids.join(",")),
        );
        assert_about(mean(pieces(&output).iter().map(|mark| mark.bounds().height() / mark.bounds().width())), 0.5, 0.1);
    }
}

#[test]
fn paint_and_place_are_as_inkscape_has_them() {
    let ticks = stamped(&scattered(14.0, 1), r#"<path d="MX Yh4" vector-effect="non-scaling-stroke"/>"#);
    let example = format!(
        r#"<g transform="scale(0.5)" style="stroke:#cc0000 icc-color(press,0,1,1,0);stroke-width:1.5">{ticks}</g>"#
    );
    let target = r#"<g transform="scale(2)" transform-origin="200 150"><rect id="target" x="80" y="10" width="80" height="80" fill="none"/></g>"#;
    // Inkscape ignores the origin, so the tests' own reader must not see it.
    let marks =
        pieces(&apply(&drawing(&example, target), "fill --variation=0").replace("transform-origin", "data-origin"));
    assert!(marks.iter().all(|mark| mark.colour == [204, 0, 0] && (mark.width - 1.5).abs() < 0.1));
    let (found, shown) = (extent(&marks), Rect::new(160.0, 20.0, 320.0, 180.0));
    assert!(shown.inset(1.0).contains_rect(found) && found.area() > 0.85 * shown.area(), "{found:?}");
}

/// A picture whose left half is grey.
fn halves(format: ImageFormat) -> Vec<u8> {
    let mut bytes = std::io::Cursor::new(Vec::new());
    RgbImage::from_fn(40, 40, |x, _| image::Rgb([if x < 20 { 190 } else { 255 }; 3]))
        .write_to(&mut bytes, format)
        .unwrap();
    bytes.into_inner()
}

#[test]
fn every_kind_of_image_is_read_as_inkscape_shows_it() {
    let mut turned = halves(ImageFormat::Png);
    let chunk = b"eXIfMM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x03\0\0\0\0\0\0";
    let mut checksum = flate2::Crc::new();
    checksum.update(chunk);
    turned.splice(33..33, [&(chunk.len() as u32 - 4).to_be_bytes()[..], chunk, &checksum.sum().to_be_bytes()].concat());
    let vector = br#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 2"><rect width="1" height="2" fill="silver"/></svg>"#;
    let files = [ImageFormat::Gif, ImageFormat::Bmp, ImageFormat::Tiff]
        .map(halves)
        .into_iter()
        .chain([turned, vector.to_vec()]);
    let embedded = |bytes| format!("href=\"data:;base64,{}\"", base64::engine::general_purpose::STANDARD.encode(bytes));
    let folder = tempfile::tempdir().unwrap();
    let saved = folder.path().join("photo.png");
    std::fs::write(&saved, halves(ImageFormat::Png)).unwrap();
    let moved = format!(
        r#"href="gone.png" xmlns:s="http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd" s:absref="{}""#,
        saved.display()
    );
    for (k, link) in files.map(embedded).chain([moved]).enumerate() {
        let svg = drawing(&dots(), &format!(r#"<image id="target" x="160" y="20" width="120" height="120" {link}/>"#));
        let found = extent(&pieces(&apply(&svg, "stipple")));
        assert!(found.x0 < 166.0 && (212.0..226.0).contains(&found.x1), "{k}: {found:?}");
    }
}

#[test]
fn text_that_cannot_be_placed_is_refused_with_advice() {
    for (style, kind) in [("direction:rtl", "right-to-left text"), ("writing-mode:vertical-lr", "vertical text")] {
        let text = format!(r#"<text id="target" x="300" y="100" style="font-size:90px;{style}">ab</text>"#);
        let message = attempt(drawing(&dots(), &text), "fill --example=example --target=target").unwrap_err();
        assert!(message.contains(kind) && message.contains("Object to Path"), "{message}");
    }
}
