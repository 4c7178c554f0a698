//! A picture of paper, or a shape's pattern, as the example.

use crate::examples::{penned, segment};
use crate::patterns::MIDDLE;
use crate::program::Program;
use crate::support::*;
use base64::Engine;
use image::{ImageFormat, Rgb, RgbImage};
use kurbo::{Point, Rect, Shape, Vec2};
use rand::RngExt;

/// The paper of [`photographed`], on the page.
const SHEET: Rect = Rect::new(0.0, 0.0, 140.0, 140.0);

/// What a phone makes of some marks: warm, noisy, in shadow towards one corner, and a JPEG.
fn photographed(marks: &str, seed: u64) -> Vec<u8> {
    let (picture, mut random, side) = (Picture::of(&page(marks)), random(seed), (SHEET.width() * Picture::ZOOM) as u32);
    let photo = RgbImage::from_fn(side, side, |x, y| {
        let clean = picture.colour((Vec2::new(f64::from(x) + 0.5, f64::from(y) + 0.5) / Picture::ZOOM).to_point());
        let light = 0.9 - 0.35 * (f64::from(x + y) / f64::from(2 * side)).powi(2);
        Rgb([0, 1, 2].map(|k| {
            ((20.0 + 0.9 * f64::from(clean[k])) * light * [1.0, 0.95, 0.85][k] + random.random_range(-6.0..6.0)) as u8
        }))
    });
    encoded(&photo)
}

fn encoded(photo: &RgbImage) -> Vec<u8> {
    let mut file = std::io::Cursor::new(Vec::new());
    photo.write_to(&mut file, ImageFormat::Jpeg).unwrap();
    file.into_inner()
}

fn image(id: &str, place: Rect, bytes: &[u8]) -> String {
    let (data, Rect { x0, y0, .. }) = (base64::engine::general_purpose::STANDARD.encode(bytes), place);
    let size = place.size();
    format!(
        r#"<image id="{id}" x="{x0}" y="{y0}" width="{}" height="{}" href="data:image/jpeg;base64,{data}"/>"#,
        size.width, size.height
    )
}

fn recovered(marks: &str, seed: u64) -> Vec<Piece> {
    pieces(&run(
        &page(&image("example", SHEET, &photographed(marks, seed))),
        "analyze --example=example --keep-strokes",
    ))
}

/// A cloudy picture, with no paper in it.
fn clouds() -> Vec<u8> {
    let tone =
        |x: f64, y: f64| 130.0 + 60.0 * (x / 23.0).sin() * (y / 31.0).cos() + 50.0 * ((x + 2.0 * y) / 57.0).sin();
    encoded(&RgbImage::from_fn(300, 300, |x, y| Rgb([tone(x.into(), y.into()) as u8; 3])))
}

fn ticks() -> String {
    penned(&stamped(&scattered(11.0, 2), r#"<path d="MX Yl-3 7"/>"#))
}

#[test]
fn crossed_strokes_are_recovered_whole_with_their_widths_and_directions() {
    for seed in 0..4 {
        let mut random = random(seed);
        let first: f64 = random.random_range(0.0..1.5);
        let sets = [
            (first, random.random_range(0.7..1.0)),
            (first + random.random_range(1.0..1.6), random.random_range(1.2..1.6)),
        ];
        let set = |(angle, width): (f64, f64)| {
            let (along, middle) = (Vec2::from_angle(angle), SHEET.center());
            let line = |k: i32| [-50.0, 50.0].map(|end| middle + along.turn_90() * f64::from(9 * k) + along * end);
            let lines: String = (-3..=3).map(line).map(|[from, to]| segment(from, to)).collect();
            format!(r#"<g stroke="black" stroke-linecap="round" stroke-width="{width}">{lines}</g>"#)
        };
        let lines = recovered(&sets.map(set).concat(), seed);
        assert_eq!(lines.len(), 14, "seed {seed}");
        for (angle, width) in sets {
            let chord = |line: &Piece| line.points(1e3).into_iter().next_back().unwrap() - line.points(1e3)[0];
            let own: Vec<&Piece> =
                lines.iter().filter(|line| (chord(line).angle() - angle).sin().abs() < 0.02).collect();
            assert_eq!(own.len(), 7, "seed {seed}");
            own.iter().for_each(|line| assert_about(line.path.perimeter(0.01), 100.0, 0.04));
            let ink = |line: &&Piece| line.width * (1.0 - f64::from(line.colour[1]) / 255.0);
            assert_about(mean(own.iter().map(ink)), 0.92 * width, 0.2);
        }
    }
}

#[test]
fn dots_stay_dots_each_ink_keeps_its_colour_and_pale_rules_are_paper() {
    let rules: String =
        (0..10).map(|k| format!(r##"<path d="M0 {}H140" stroke="#cde" stroke-width="0.5"/>"##, 7 + 14 * k)).collect();
    let places = scattered(16.0, 5);
    let (red, black) = places.split_at(places.len() / 2);
    let marks = stamped(red, r#"<circle cx="X" cy="Y" r="2.5" fill="red"/>"#)
        + &penned(&stamped(black, r#"<path d="MX Yl4 9"/>"#));
    let (lines, dots): (Vec<Piece>, Vec<Piece>) =
        recovered(&(rules + &marks), 1).into_iter().partition(|piece| piece.width > 0.0);
    assert_eq!((dots.len(), lines.len()), (red.len(), black.len()));
    assert!(
        dots.iter().all(|dot| dot.colour[0] > 200 && dot.colour[2] < 90)
            && lines.iter().all(|line| line.colour[0] < 110)
    );
}

#[test]
fn pencil_from_paper_is_not_drawn_as_a_negative_on_a_black_shape() {
    let pencil = image("example", SHEET, &photographed(&ticks().replace("black", "#888"), 1));
    let tone = |paint: &str| {
        let shape = format!(r#"<rect id="target" x="160" y="20" width="300" height="300" fill="{paint}"/>"#);
        Picture::of(&run(&page(&(pencil.clone() + &shape)), "--action=fill --id=target --id=example --original=auto"))
            .tone(MIDDLE)
    };
    assert_about(tone("black"), tone("none"), 0.05);
    assert!(tone("#ddd") > tone("none") + 0.1);
}

#[test]
fn paper_selected_with_a_shape_fills_it_with_as_much_ink_in_any_order() {
    let svg = page(&(image("example", SHEET, &photographed(&ticks(), 1)) + BOX));
    let output = run(&svg, "--action=fill --id=target --id=example --style=pebbles");
    assert_about(Picture::of(&output).tone(MIDDLE), Picture::of(&page(&ticks())).tone(SAMPLE), 0.25);
    assert!(
        pieces(&output).iter().all(|stroke| stroke.width > 0.0 && (5.0..10.5).contains(&stroke.path.perimeter(0.01)))
    );
    // Noise that clings to the end of a stroke makes no hook of it.
    let chord = |stroke: &Piece| stroke.points(0.1)[0].distance(*stroke.points(0.1).last().unwrap());
    assert!(pieces(&output).iter().all(|stroke| chord(stroke) > 0.96 * stroke.path.perimeter(0.01)));
    assert!(
        run(&svg, "--action=fill --id=example --id=target --style=pebbles") == output
            && run(&output, "update") == output
    );
}

#[test]
fn a_clip_crops_the_paper_and_white_on_dark_keeps_its_ground() {
    let clip = r#"<clipPath id="c"><rect width="70" height="140"/></clipPath>"#;
    let svg = page(&format!(
        r#"{clip}<g id="example" clip-path="url(#c)">{}</g>"#,
        image("i", SHEET, &photographed(&ticks(), 1))
    ));
    let half = pieces(&run(&svg, "analyze --example=example --keep-strokes"));
    assert!(half.len() > 15 && half.iter().all(|stroke| stroke.bounds().x1 < 71.0));
    let chalk = r##"<rect width="140" height="140" fill="#123"/>"##.to_owned() + &ticks().replace("black", "white");
    let found = recovered(&chalk, 2);
    assert!(found[0].colour[1] < 70 && found.len() > 40 && found[1..].iter().all(|stroke| stroke.colour[1] > 140));
}

#[test]
fn beside_paper_a_photo_is_the_target_and_alone_it_is_sent_to_ink_picture() {
    let photo = image("photo", TARGET, &clouds());
    let output = run(
        &page(&(photo.clone() + &image("paper", SHEET, &photographed(&ticks(), 1)))),
        "--action=ink --id=photo --id=paper",
    );
    assert_eq!(recipes(&output)[0]["target"], "photo");
    let message = attempt(
        page(&(photo + r#"<circle id="shape" cx="70" cy="70" r="60"/>"#)),
        "--action=fill --id=photo --id=shape",
    );
    assert!(message.is_err_and(|message| message.contains("not of marks on paper") && message.contains("Ink Picture")));
}

#[test]
fn an_image_to_shade_by_is_the_target_too_and_crossed_it_keeps_its_range() {
    let output = run(
        &page(&image("photo", TARGET, &clouds())),
        "--action=fill --id=photo --style=lines --shade=image --cross --original=hide",
    );
    let picture = Picture::of(&output);
    let tones: Vec<f64> = (0..100)
        .map(|k| Point::new(165.0 + 29.0 * f64::from(k % 10), 25.0 + 29.0 * f64::from(k / 10)))
        .map(|corner| picture.tone(Rect::from_origin_size(corner, (20.0, 20.0))))
        .collect();
    assert!(tones.iter().any(|&tone| tone > 0.75) && tones.iter().any(|&tone| tone < 0.25));
}

#[test]
fn a_picture_file_is_an_example_and_a_style_and_a_bad_one_says_what_is_wrong() {
    let (program, photo) = (Program::new(), photographed(&ticks(), 1));
    let write = |name: &str, bytes: &[u8]| std::fs::write(program.folder.path().join(name), bytes).unwrap();
    write("ticks.jpg", &photo);
    let direct = pieces(&program.output("fill --example-file=ticks.jpg --target=target", &page(BOX)));
    assert!(program.attempt("save-style --example-file=ticks.jpg --name=mine -", page("").as_bytes()).status.success());
    assert_about(
        pieces(&program.output("fill --style=mine --target=target", &page(BOX))).len() as f64,
        direct.len() as f64,
        0.15,
    );
    write("cut.jpg", &photo[..200]);
    write("blank.jpg", &photographed("", 1));
    for (file, words) in [("cut.jpg", "damaged"), ("blank.jpg", "looks blank")] {
        let message = program.refusal(&format!("fill --example-file={file} --target=target"), page(BOX).as_bytes());
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn fainter_marks_count_or_not_as_the_setting_says() {
    let faint = ticks().replace("black", "#aaa") + &penned(r#"<path d="M5 8H135M5 132H135M8 10V130"/>"#);
    let svg = page(&image("example", SHEET, &photographed(&faint, 3)));
    let count = |flags: &str| pieces(&run(&svg, &format!("analyze --example=example --keep-strokes {flags}"))).len();
    assert!(count("") > 40 && count("--faintest=0.7") < 5);
    assert!(
        attempt(drawing(&dots(), BOX), "fill --example=example --target=target --faintest=0.5").unwrap().notes[0]
            .contains("--faintest")
    );
}

#[test]
fn a_shapes_pattern_becomes_real_lines_and_dots() {
    let filled = |size: u32, content: &str| {
        let pattern = format!(
            r#"<pattern id="p" width="{size}" height="{size}" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">{content}</pattern>"#
        );
        let svg = page(&format!(r#"{pattern}<rect id="swatch" width="140" height="300" fill="url(#p)"/>{BOX}"#));
        pieces(&run(&svg, "--action=fill --id=swatch --id=target"))
    };
    let lines = filled(8, r#"<path d="M4 0V8" stroke="black"/>"#);
    let mut offsets: Vec<f64> =
        lines.iter().map(|line| line.centre().to_vec2().dot(Vec2::from_angle(45_f64.to_radians()))).collect();
    offsets.sort_by(f64::total_cmp);
    assert!(lines.len() > 50 && offsets.windows(2).all(|pair| (pair[1] - pair[0] - 8.0).abs() < 0.05), "{offsets:?}");
    let dots: Vec<Point> = filled(20, r#"<circle cx="10" cy="10" r="3"/>"#).iter().map(Piece::centre).collect();
    assert!(dots.len() > 190 && nearest_distances(&dots).iter().all(|distance| (distance - 20.0).abs() < 0.05));
}
