//! What a newcomer meets: a fresh profile's black shapes, Apply pressed twice, and values left from another day.

use crate::examples::{hatching, penned};
use crate::program::dialog;
use crate::support::*;
use kurbo::{Point, Rect};

const BLACK: &str =
    r#"<ellipse id="target" cx="310" cy="170" rx="140" ry="120" style="fill:#000;stroke:#c00;stroke-width:4"/>"#;
const MIDDLE: Rect = Rect::new(260.0, 120.0, 360.0, 220.0);

/// As Inkscape runs a dialog, with some values changed.
fn from_dialog(svg: &str, action: &str, flags: &str) -> String {
    run(svg, &format!("{} {flags}", dialog(action).defaults()))
}

fn fill_both(svg: &str, flags: &str) -> String {
    from_dialog(svg, "fill", &format!("--id=example --id=target {flags}"))
}

#[test]
fn a_fill_that_would_swallow_the_marks_makes_way_and_its_outline_stays() {
    let gradient = r##"<linearGradient id="g"><stop/><stop offset="1" stop-color="#333"/></linearGradient>"##;
    let targets = [
        BLACK.to_owned(),
        format!("<style>ellipse{{fill:#111}}</style>{}", BLACK.replace("fill:#000;", "")),
        format!("{gradient}{}", BLACK.replace("#000", "url(#g)")),
        format!(r#"<g id="target">{}</g>"#, BLACK.replace("id=\"target\"", "").replace("fill:#000;", "")),
    ];
    for target in targets {
        let picture = Picture::of(&fill_both(&drawing(&dots(), &target), ""));
        assert!((0.03..0.2).contains(&picture.tone(MIDDLE)), "{target}");
        assert_eq!(picture.colour(Point::new(169.0, 170.0)), [204, 0, 0], "{target}");
    }
}

#[test]
fn a_fill_that_the_marks_show_on_is_left_alone() {
    for (marks, paint) in [("black", "#cde"), ("white", "#000"), ("black", "#e03030")] {
        let target = BLACK.replace("#000", paint);
        assert!(fill_both(&drawing(&format!("<g fill=\"{marks}\">{}</g>", dots()), &target), "").contains(&target));
    }
}

#[test]
fn keeping_the_original_brings_its_fill_back_with_a_note() {
    let veiled = fill_both(&drawing(&dots(), BLACK), "");
    let kept = attempt(&veiled, "--action=fill --id=example --id=target --original=keep").unwrap();
    assert!(String::from_utf8(kept.bytes).unwrap().contains(BLACK) && !veiled.contains(BLACK));
    assert!(kept.notes.len() == 1 && kept.notes[0].contains("do not show against \"target\""));
    assert!(run(&veiled, "update") == veiled);
    assert!(fill_both(&veiled, "--color=picked --picked-color=4294967295").contains(BLACK));
}

#[test]
fn a_style_shows_on_a_lone_black_shape_and_a_brush_on_a_wide_black_line() {
    let hatched = from_dialog(&page(BLACK), "fill", "--id=target --style=hatch");
    assert!((0.05..0.6).contains(&Picture::of(&hatched).tone(MIDDLE)));
    let line = page(r#"<path id="target" d="M50 170H450" stroke="black" stroke-width="30"/>"#);
    let stitched = from_dialog(&line, "brush", "--id=target --style=stitches");
    assert!((0.01..0.6).contains(&Picture::of(&stitched).tone(Rect::new(60.0, 160.0, 440.0, 180.0))));
}

#[test]
fn applying_again_replaces_unless_the_box_is_ticked_or_a_script_asks() {
    for case in crate::actions::cases().into_iter().filter(|case| case.action != "analyze") {
        let (svg, command) = (case.drawing(), case.command());
        let (once, again) = (run(&svg, &command), format!("{command} --seed=2"));
        assert!(run(&once, &again) == run(&svg, &again), "{}", case.action);
        assert_eq!(recipes(&run(&once, &format!("{again} --keep-earlier=true"))).len(), 2, "{}", case.action);
    }
    let once = apply(&drawing(&dots(), BOX), "fill");
    assert_eq!(recipes(&apply(&once, "fill --seed=2")).len(), 2);
    assert_eq!(recipes(&from_dialog(&once, "fill", "--id=target --style=hatch")).len(), 2);
}

#[test]
fn a_selected_example_beats_a_remembered_style() {
    for case in crate::actions::cases().into_iter().filter(|case| case.action != "analyze") {
        for remembered in ["--style=pebbles", "--saved-style=long-gone", "--example-file=long-gone.svg"] {
            let output = run(&case.drawing(), &format!("{} {remembered}", case.command()));
            assert!(output == run(&case.drawing(), &case.command()), "{} {remembered}", case.action);
        }
    }
}

#[test]
fn shapes_alone_take_the_style_whatever_their_sizes() {
    let islands = r#"<circle id="a" cx="60" cy="60" r="30"/><circle id="b" cx="90" cy="200" r="22"/>"#;
    let output = from_dialog(&page(&format!("{islands}{BOX}")), "fill", "--id=a --id=b --id=target --style=hatch");
    let styles: Vec<_> = recipes(&output).iter().map(|recipe| recipe["example"]["style"].clone()).collect();
    assert_eq!(styles, ["hatch"; 3]);
}

#[test]
fn strokes_are_the_example_beside_shapes_that_are_smaller_than_they() {
    let long = penned(&(0..14).map(|k| format!(r#"<path d="M20 {}l60 -20"/>"#, 40 + 3 * k)).collect::<String>());
    let parcel = |k: usize| {
        format!(
            r#"<rect id="p{k}" x="{}" y="{}" width="22" height="20" fill="tan"/>"#,
            160 + 25 * (k % 8),
            20 + 25 * (k / 8)
        )
    };
    let svg = drawing(&long, &format!(r#"<g id="map">{}</g>"#, (0..40).map(parcel).collect::<String>()));
    for (selection, count) in [("--id=map".to_owned(), 1), ((0..40).map(|k| format!("--id=p{k} ")).collect(), 40)] {
        let found = recipes(&from_dialog(&svg, "fill", &format!("{selection} --id=example")));
        assert!(found.len() == count && found.iter().all(|recipe| recipe["example"]["ids"][0] == "example"));
    }
}

#[test]
fn every_drawing_action_takes_a_colour_and_update_keeps_it() {
    for case in crate::actions::cases().into_iter().filter(|case| case.action != "analyze") {
        for flags in ["--color=teal", "--color=picked --picked-color=8421631"] {
            let output = run(&case.drawing(), &format!("{} {flags}", case.command()));
            let marks = pieces(&run(&output, "update --new-seed"));
            assert!(!marks.is_empty() && marks.iter().all(|mark| mark.colour == [0, 128, 128]), "{}", case.action);
        }
    }
}

#[test]
fn each_mark_takes_the_paint_under_it() {
    let target = r##"<linearGradient id="g"><stop stop-color="#f00"/><stop offset="1" stop-color="#00f"/></linearGradient>
        <rect id="target" x="160" y="20" width="300" height="300" fill="url(#g)"/>"##;
    for example in [dots(), hatching()] {
        let output = fill_both(&drawing(&example, target), "--color=target");
        for mark in pieces(&output) {
            let blue = 255.0 * (mark.centre().x - 160.0) / 300.0;
            assert!((f64::from(mark.colour[2]) - blue).abs() < 10.0 && mark.colour[1] == 0, "{mark:?}");
        }
        assert!(Picture::of(&output).tone(TARGET) < 0.4 && run(&output, "update") == output);
    }
}

#[test]
fn a_colour_that_cannot_apply_is_mentioned_or_refused() {
    let svg = drawing(&dots(), BOX);
    let notes = attempt(&svg, "fill --example=example --target=target --color=target").unwrap().notes;
    assert!(notes[0].contains("\"target\" has no paint"));
    assert!(
        attempt(&svg, "fill --example=example --target=target --color=cmyk").unwrap_err().contains("Only pictures")
    );
}

#[test]
fn four_inks_stipple_a_colour_with_just_those_that_make_it() {
    let green = r#"<rect id="target" x="160" y="20" width="150" height="150" fill="rgb(160,255,160)"/>"#;
    let marks = pieces(&apply(&drawing(&dots(), green), "stipple --color=cmyk"));
    let inks: std::collections::BTreeSet<[u8; 3]> = marks.iter().map(|mark| mark.colour).collect();
    assert_eq!(Vec::from_iter(inks), [[0, 255, 255], [255, 255, 0]]);
}

#[test]
fn a_length_is_a_number_with_a_unit_or_the_text_that_was_released() {
    let svg = drawing(&dots(), BOX);
    let expected = pieces(&apply(&svg, "fill --inset=48px")).len();
    assert!(expected < pieces(&fill_both(&svg, "")).len() * 6 / 10);
    for flags in ["--inset=0,50 --inset-unit=in", "--inset=12.70", "--inset=0.5in"] {
        assert_eq!(pieces(&fill_both(&svg, flags)).len(), expected, "{flags}");
    }
}
