//! Stipple Image.

use crate::support::*;
use base64::Engine;
use image::{DynamicImage, GrayImage, ImageEncoder, ImageFormat, Luma};
use kurbo::{Point, Rect};

const RAMP: &str = r#"<linearGradient id="ramp"><stop stop-color="white"/><stop offset="1"/></linearGradient>
    <rect id="target" x="160" y="20" width="300" height="300" fill="url(#ramp)"/>"#;
const PLACE: &str = r#"x="160" y="20" width="300" height="300""#;

fn grey(side: u32, darkness: impl Fn(f64, f64) -> f64) -> GrayImage {
    GrayImage::from_fn(side, side, |x, y| Luma([(255.0 * (1.0 - darkness(x.into(), y.into()))).round() as u8]))
}

fn encoded(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = std::io::Cursor::new(Vec::new());
    image.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

fn embedded(id: &str, place: &str, bytes: &[u8]) -> String {
    let data = base64::engine::general_purpose::STANDARD.encode(bytes);
    format!(r#"<image id="{id}" {place} xlink:href="data:image/png;base64,{data}"/>"#)
}

fn photo(image: GrayImage) -> String {
    embedded("target", PLACE, &encoded(image, ImageFormat::Png))
}

/// Dark on the left, and white on the right.
fn halves() -> GrayImage {
    grey(60, |x, _| if x < 30.0 { 0.5 } else { 0.0 })
}

/// The tone of the target between two shares of its width.
fn band(picture: &Picture, from: f64, to: f64) -> f64 {
    picture.tone(Rect::new(160.0 + 300.0 * from, 30.0, 160.0 + 300.0 * to, 310.0))
}

#[track_caller]
fn assert_follows_the_ramp(output: &str) {
    let picture = Picture::of(output);
    for tone in (1..10).map(|k| f64::from(k) / 10.0) {
        let drawn = band(&picture, tone - 0.05, tone + 0.05);
        assert!((drawn - tone).abs() < 0.035, "{drawn} is drawn for {tone}");
    }
}

fn refusal(target: &str) -> String {
    attempt(drawing(&dots(), target), "stipple --example=example --target=target").map(drop).unwrap_err()
}

#[test]
fn one_light_patch_gives_every_tone_with_white_marks_on_top() {
    let output = apply(&drawing(&dots(), RAMP), "stipple");
    assert_follows_the_ramp(&output);
    let pieces = pieces(&output);
    let white = &pieces[pieces.iter().position(|piece| piece.colour == [255; 3]).unwrap()..];
    assert!(white.len() > 300 && white.iter().all(|piece| piece.colour == [255; 3] && piece.centre().x > 355.0));
}

#[test]
fn black_only_reaches_the_same_tones_with_dots_alone() {
    let output = apply(&drawing(&dots(), RAMP), "stipple --black-only");
    assert_follows_the_ramp(&output);
    assert!(pieces(&output).iter().all(|piece| piece.colour == [0; 3] && piece.bounds().width() < 5.0));
}

#[test]
fn a_plotter_gets_taps_of_one_pen_that_hold_every_tone() {
    let uneven = stamped(&scattered(11.0, 4), r#"<ellipse cx="X" cy="Y" rx="3" ry="2.4"/>"#) + &dots();
    for (example, flags) in [(dots(), ""), (uneven.clone(), ""), (uneven, "--pen-width=2px")] {
        let output = apply(&drawing(&example, RAMP), &format!("stipple --plotter {flags}"));
        assert_follows_the_ramp(&output);
        assert!(band(&Picture::of(&output), 0.95, 0.99) > 0.92);
        let taps = pieces(&output);
        let width = if flags.is_empty() { taps[0].width } else { 2.0 };
        assert!(taps.iter().all(|tap| (tap.width - width).abs() < 0.05 && tap.bounds().width() < 0.1 * width));
    }
    let unused = attempt(drawing(&dots(), RAMP), "stipple --example=example --target=target --pen-width=1mm");
    assert!(unused.unwrap().notes[0].contains("--plotter"));
}

#[test]
fn any_kind_of_mark_is_calibrated() {
    let spread = scattered(8.0, 2);
    let examples = [
        r#"<circle cx="50" cy="50" r="1.5"/>"#.to_owned(),
        stamped(&spread, r#"<path d="MX Yh0" stroke="black" stroke-width="3" stroke-linecap="round"/>"#),
        stamped(&spread, r#"<path d="MX Yl4 1" stroke="black"/>"#),
        stamped(
            &(0..30).map(|k| Point::new(20.0 + 4.0 * f64::from(k), 9.0)).collect::<Vec<_>>(),
            r#"<circle cx="X" cy="Y" r="1.5"/>"#,
        ),
        r#"<circle cx="50" cy="50" r="1.5"/>"#.repeat(20),
    ];
    examples.iter().for_each(|example| assert_follows_the_ramp(&apply(&drawing(example, RAMP), "stipple")));
}

#[test]
fn each_tone_takes_the_marks_of_its_own_patch() {
    let light = stamped(&scattered(7.0, 1), r#"<circle cx="X" cy="Y" r="1" fill="blue"/>"#);
    let dark =
        stamped(&scattered(4.0, 2), r#"<circle cx="X" cy="Y" r="1.7" fill="red" transform="translate(0 150)"/>"#);
    let pieces = pieces(&apply(&drawing(&(light + &dark), RAMP), "stipple"));
    let colours =
        |from: f64, to: f64| pieces.iter().filter(move |p| (from..to).contains(&p.centre().x)).map(|p| p.colour);
    assert!(colours(160.0, 180.0).count() > 30 && colours(160.0, 180.0).all(|colour| colour == [0, 0, 255]));
    assert!(colours(250.0, 460.0).all(|colour| colour == [255, 0, 0]));
}

#[test]
fn dots_stop_at_an_edge_in_every_format() {
    for format in [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::WebP] {
        let fine = grey(320, |x, _| if x < 160.0 { 0.5 } else { 0.0 });
        let svg = drawing(&dots(), &embedded("target", PLACE, &encoded(fine, format)));
        // Sharpening, which is on by default, may darken the dark side of an edge by 0.08.
        for (flags, rim) in [("--sharpen=0", 0.5), ("", 0.58)] {
            let output = apply(&svg, &format!("stipple --keep-size {flags}"));
            assert!(pieces(&output).iter().all(|piece| piece.centre().x < 311.5));
            assert_about(band(&Picture::of(&output), 0.47, 0.495), rim, 0.15);
            assert_about(band(&Picture::of(&output), 0.1, 0.4), 0.5, 0.05);
        }
    }
}

#[test]
fn a_photograph_is_turned_as_its_exif_says() {
    let mut bytes = Vec::new();
    let mut encoder = image::codecs::jpeg::JpegEncoder::new(&mut bytes);
    // One entry: orientation 6, a quarter turn clockwise.
    encoder.set_exif_metadata(b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0".to_vec()).unwrap();
    encoder.encode_image(&halves()).unwrap();
    let picture = Picture::of(&apply(&drawing(&dots(), &embedded("target", PLACE, &bytes)), "stipple --keep-size"));
    assert_about(picture.tone(Rect::new(320.0, 30.0, 450.0, 150.0)), 0.5, 0.08);
    assert!(picture.tone(Rect::new(170.0, 200.0, 300.0, 310.0)) < 0.01);
}

#[test]
fn the_controls_change_the_tones() {
    let tones = |flags: &str| {
        let picture = Picture::of(&apply(&drawing(&dots(), RAMP), &format!("stipple {flags}")));
        [0.2, 0.5, 0.8].map(|at| (band(&picture, at - 0.03, at + 0.03) * 10.0).round() / 10.0)
    };
    assert_eq!(tones("--invert"), [0.8, 0.5, 0.2]);
    assert_eq!(tones("--contrast=0.2"), [0.1, 0.5, 0.9]);
    assert_eq!(tones("--brightness=-0.5"), [0.4, 0.7, 0.9]);
    assert_eq!(tones("--white-cutoff=0.25"), [0.0, 0.5, 0.8]);
}

#[test]
fn inverting_leaves_bare_what_the_target_does_not_cover() {
    let disc = r#"<circle id="target" cx="310" cy="170" r="100" fill="silver"/>"#;
    let pieces = pieces(&apply(&drawing(&dots(), disc), "stipple --invert --black-only"));
    assert!(pieces.len() > 1000 && pieces.iter().all(|piece| piece.centre().distance((310.0, 170.0).into()) < 102.0));
}

#[test]
fn dots_shrink_only_for_a_picture_with_fine_detail() {
    let width = |image: GrayImage, flags: &str| {
        let output = apply(&drawing(&dots(), &photo(image)), &format!("stipple {flags}"));
        mean(pieces(&output).iter().map(|piece| piece.bounds().width()))
    };
    let detailed = || grey(300, |x, y| 0.15 + 0.15 * (x / 2.0).sin() * (y / 2.0).sin());
    assert_about(width(grey(300, |x, _| 0.1 + x / 3000.0), ""), 3.0, 0.05);
    assert_about(width(detailed(), "--keep-size --scale=2"), 6.0, 0.08);
    assert!(width(detailed(), "") < 1.5);
}

/// Dots of radius 3 on paper that darkens to the right, with a ruled line and a row of letters below them.
fn scan() -> Vec<u8> {
    let centres: Vec<Point> =
        scattered(6.0, 3).iter().map(|p| Point::new(2.5 * p.x - 30.0, 2.5 * p.y - 40.0)).collect();
    let image = grey(320, |x, y| {
        let dot = centres.iter().map(|centre| 3.5 - centre.distance((x, y).into())).fold(0.0, f64::max);
        let letter = 1.5 - (Point::new(x % 16.0, y).distance((8.0, 300.0).into()) - 5.0).abs();
        let ink = dot.max(letter).max(2.0 - (y - 280.0).abs()).min(1.0);
        let paper = 0.1 + 0.35 * x / 320.0;
        paper + (0.9 - paper) * ink
    });
    encoded(image, ImageFormat::Png)
}

#[test]
fn a_scan_on_uneven_paper_gives_its_dots_and_nothing_else() {
    let placed = embedded("example", r#"width="128" height="128""#, &scan());
    let output = apply(&page(&(placed.clone() + RAMP)), "stipple");
    assert_follows_the_ramp(&output);
    let light: Vec<Piece> = pieces(&output).into_iter().filter(|p| (195.0..220.0).contains(&p.centre().x)).collect();
    assert!(light.iter().all(|dot| (2.0..2.8).contains(&dot.bounds().width()) && dot.path.segments().count() <= 8));

    let analysis = run(&page(&placed), "analyze --example=example");
    assert!(analysis.contains(&format!(">{} marks, 0 merged", scattered(6.0, 3).len())));
    assert!(analysis.contains("\"Tone 1\"") && analysis.contains("\"Left out\""));
}

#[test]
fn a_scan_is_told_from_a_photo_or_a_shape_in_any_order() {
    let placed = embedded("scan", r#"width="128" height="128""#, &scan());
    for target in [&photo(grey(100, |x, y| 0.4 + 0.4 * (x / 2.0).sin() * (y / 3.0).sin())), RAMP] {
        for ids in ["--id=scan --id=target", "--id=target --id=scan"] {
            let output = run(&page(&(placed.clone() + target)), &format!("--action=stipple --scale=4 {ids}"));
            assert_eq!(recipes(&output)[0]["target"], "target");
        }
    }
}

#[test]
fn scans_and_photos_are_read_from_files() {
    let folder = tempfile::tempdir().unwrap();
    let (example, picture) = (folder.path().join("scan.png"), folder.path().join("my photo.png"));
    std::fs::write(&example, scan()).unwrap();
    halves().save(&picture).unwrap();
    let path = picture.display().to_string().replace('\\', "/");
    for link in [path.clone(), format!("file:///{}", path.trim_start_matches('/').replace(' ', "%20"))] {
        let linked = page(&format!(r#"<image id="target" {PLACE} xlink:href="{link}"/>"#));
        let output = run(&linked, &format!("stipple --target=target --example-file={}", example.display()));
        assert_about(band(&Picture::of(&output), 0.05, 0.45), 0.5, 0.06);
    }
}

#[test]
fn an_image_that_cannot_be_used_is_refused_with_the_reason() {
    let linked = |link: &str| refusal(&format!(r#"<image id="target" {PLACE} xlink:href="{link}"/>"#));
    assert!(linked("nowhere.png").contains("\"nowhere.png\", which cannot be found"));
    assert!(linked("https://example.invalid/a.png").contains("never fetched"));
    assert!(linked("data:image/png;base64,!!").contains("damaged"));
    assert!(refusal(&embedded("target", PLACE, b"%PDF-1.4")).contains("not a PNG, JPEG"));
    assert!(refusal(&embedded("target", PLACE, &encoded(halves(), ImageFormat::Png)[..70])).contains("damaged"));
    assert!(refusal(BOX).contains("all white or clear"));

    let mut huge = encoded(halves(), ImageFormat::Jpeg);
    let frame = huge.windows(2).position(|marker| marker == [0xff, 0xc0]).unwrap();
    huge[frame + 5..frame + 9].copy_from_slice(&[0x27, 0x10, 0x27, 0x10]);
    assert!(refusal(&embedded("target", PLACE, &huge)).contains("10000 by 10000 pixels"));
}

#[test]
fn a_photo_as_the_example_and_too_many_dots_are_refused() {
    let smooth = embedded("example", r#"width="60" height="60""#, &encoded(halves(), ImageFormat::Png));
    let message = |drawing: String, flags: &str| {
        attempt(drawing, &format!("stipple --example=example --target=target {flags}")).map(drop).unwrap_err()
    };
    assert!(message(page(&(smooth + RAMP)), "").contains("no separate dots"));
    assert!(message(drawing(&dots(), RAMP), "--max-marks=1000").contains("over the limit"));
}
