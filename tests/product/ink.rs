//! Ink Picture.

use crate::support::*;
use base64::Engine;
use image::{ImageFormat, Rgb, RgbImage};
use kurbo::{Point, Rect, Vec2};

const RAMP: &str = r#"<linearGradient id="ramp"><stop stop-color="white"/><stop offset="1"/></linearGradient>
    <rect id="target" x="160" y="20" width="300" height="300" fill="url(#ramp)"/>"#;
/// The middle of [`TARGET`].
const MIDDLE: Point = Point::new(310.0, 170.0);

fn pen(colour: &str, paths: &str) -> String {
    format!(r#"<g fill="none" stroke="{colour}" stroke-linecap="round">{paths}</g>"#)
}

/// Upright strokes in threes, 3 px apart, with 10 px between the threes.
pub fn hatching() -> String {
    let stroke = |k: u32| {
        format!(r#"<path d="M{} {}v14"/>"#, 20 + k % 3 * 3 + k / 3 % 6 * 16 + k / 18 % 2 * 8, 20 + k / 18 * 17)
    };
    pen("black", &(0..108).map(stroke).collect::<String>())
}

/// Level lines across a square of 30 px.
fn rules(x: u32, y: u32, count: u32) -> String {
    (0..count)
        .map(|k| format!(r#"<path d="M{x} {}h30"/>"#, f64::from(y) + 30.0 * f64::from(k) / f64::from(count)))
        .collect()
}

fn flat(darkness: f64) -> String {
    let grey = (255.0 * (1.0 - darkness)).round();
    format!(r#"<rect id="target" x="160" y="20" width="300" height="300" fill="rgb({grey},{grey},{grey})"/>"#)
}

/// An image over [`TARGET`], from the colour at each point of the page.
fn photo(colour: impl Fn(Point) -> [u8; 3]) -> String {
    let image = RgbImage::from_fn(300, 300, |x, y| Rgb(colour(Point::new(160.5 + f64::from(x), 20.5 + f64::from(y)))));
    let mut bytes = std::io::Cursor::new(Vec::new());
    image.write_to(&mut bytes, ImageFormat::Png).unwrap();
    let data = base64::engine::general_purpose::STANDARD.encode(bytes.into_inner());
    format!(r#"<image id="target" x="160" y="20" width="300" height="300" xlink:href="data:image/png;base64,{data}"/>"#)
}

fn disc(grey: u8) -> String {
    photo(|p| [if p.distance(MIDDLE) < 100.0 { grey } else { 255 }; 3])
}

fn chord(piece: &Piece) -> Vec2 {
    let points = piece.points(1e3);
    points[points.len() - 1] - points[0]
}

/// How far the strokes whose middle is in a rectangle agree with a direction: 1 along it, and -1 across.
fn agreement(pieces: &[Piece], within: Rect, way: impl Fn(Point) -> Vec2) -> f64 {
    let inside = || pieces.iter().filter(|piece| within.contains(piece.centre()));
    let agrees =
        |piece: &Piece| chord(piece).length() * (2.0 * (chord(piece).atan2() - way(piece.centre()).atan2())).cos();
    inside().map(agrees).sum::<f64>() / inside().map(|piece| chord(piece).length()).sum::<f64>()
}

fn slice(from: f64, to: f64) -> Rect {
    Rect::new(160.0 + 300.0 * from, 20.0, 160.0 + 300.0 * to, 320.0)
}

#[test]
fn one_patch_gives_every_tone_from_paper_to_nearly_solid() {
    for flags in [
        "--example=example",
        "--style=lines",
        "--style=fur",
        "--style=stipple",
        "--style=fur --plotter --pen-width=1px",
    ] {
        let picture = Picture::of(&run(&drawing(&hatching(), RAMP), &format!("ink --target=target {flags}")));
        for tone in (0..10).map(|k| f64::from(k) / 10.0 + 0.05) {
            let drawn = picture.tone(slice(tone - 0.05, tone + 0.05));
            assert!((drawn - 0.92 * tone).abs() < 0.06, "{flags}: {drawn} is drawn for {tone}");
        }
    }
}

#[test]
fn strokes_are_shorter_in_the_light_and_crossed_only_in_the_dark() {
    let drawn = pieces(&apply(&drawing(&hatching(), RAMP), "ink"));
    let length = |within: Rect| {
        mean(drawn.iter().filter(|piece| within.contains(piece.centre())).map(|piece| chord(piece).length()))
    };
    assert!(length(slice(0.0, 0.08)) < 0.85 * length(slice(0.16, 0.22)));
    let upright = |within: Rect| agreement(&drawn, within, |_| Vec2::new(0.0, 1.0));
    assert!(upright(slice(0.0, 0.25)) > 0.98 && upright(slice(0.7, 1.0)) < 0.6);
}

#[test]
fn at_its_own_tone_the_example_keeps_its_rhythm() {
    let own = 3.0 * (14.0 + std::f64::consts::FRAC_PI_4) / (16.0 * 17.0);
    let drawn = pieces(&apply(&drawing(&hatching(), &flat(own / 0.92)), "ink"));
    let inner: Vec<&Piece> = drawn.iter().filter(|piece| TARGET.inset(-15.0).contains(piece.centre())).collect();
    let beside = |piece: &Piece| {
        drawn.iter().filter(|other| (other.centre().distance(piece.centre()) - 3.0).abs() < 0.7).count()
    };
    // Of each three, one stroke has two near neighbours and two have one.
    assert_about(mean(inner.iter().map(|piece| beside(piece) as f64)), 4.0 / 3.0, 0.1);
    assert_about(mean(inner.iter().map(|piece| chord(piece).length())), 14.0, 0.05);
}

#[test]
fn each_of_several_patches_draws_its_own_tone() {
    let example = pen("#200", &rules(20, 20, 4)) + &pen("#002", &rules(70, 20, 15));
    let drawn = pieces(&apply(&drawing(&example, RAMP), "ink"));
    let colours = |within: Rect| {
        let there = drawn.iter().filter(|piece| piece.points(2.0).iter().any(|&p| within.contains(p)));
        there.map(|piece| piece.colour).collect::<std::collections::BTreeSet<_>>().into_iter().collect::<Vec<_>>()
    };
    assert_eq!((colours(slice(0.05, 0.2)), colours(slice(0.4, 1.0))), (vec![[34, 0, 0]], vec![[0, 0, 34]]));
}

#[test]
fn what_is_seen_is_what_is_inked() {
    let shapes = r##"<clipPath id="c"><rect x="380" y="220" width="40" height="99"/></clipPath>
        <rect id="back" x="160" y="20" width="300" height="150" fill="#333"/>
        <rect id="pale" x="180" y="40" width="80" height="80" fill="#ccc"/>
        <rect id="hole" x="280" y="40" width="60" height="60" fill="white"/>
        <rect id="veil" x="370" y="40" width="80" height="80" fill="white" opacity=".5"/>
        <rect id="frame" x="170" y="220" width="90" height="90" fill="none" stroke="black"/>
        <rect id="cut" x="300" y="220" width="150" height="90" clip-path="url(#c)"/>"##;
    let output = run(
        &drawing(&hatching(), shapes),
        "--action=ink --id=example --id=back --id=pale --id=hole --id=veil --id=frame --id=cut",
    );
    let picture = Picture::of(&output);
    let tone = |x: f64, y: f64, side: f64| picture.tone(Rect::new(x, y, x + side, y + side));
    for (drawn, seen) in [
        (tone(200.0, 125.0, 40.0), 0.8),
        (tone(181.0, 41.0, 78.0), 0.2),
        (tone(371.0, 41.0, 78.0), 0.4),
        (tone(382.0, 230.0, 36.0), 1.0),
    ] {
        assert!((drawn - 0.92 * seen).abs() < 0.06, "{drawn} is drawn for {seen}");
    }
    assert_eq!([tone(281.0, 41.0, 58.0), tone(172.0, 222.0, 86.0), tone(300.0, 220.0, 78.0)], [0.0; 3]);
    assert_eq!(picture.colour(Point::new(170.0, 260.0)), [0; 3], "a thin line stays a line");
    assert_eq!((recipes(&output).len(), output.matches("display:none").count()), (1, 6));
    assert!(run(&output, "update") == output);
}

#[test]
fn strokes_follow_a_photos_edge_and_stop_at_it() {
    let output = apply(&drawing(&hatching(), &disc(150)), "ink --keep-size");
    let mut drawn = pieces(&output);
    assert!(drawn.iter().flat_map(|piece| piece.points(1.0)).all(|p| p.distance(MIDDLE) < 102.0));
    drawn.retain(|piece| piece.centre().distance(MIDDLE) > 85.0);
    let along = agreement(&drawn, TARGET, |p| (p - MIDDLE).turn_90());
    assert!(along > 0.7, "{along}");
}

#[test]
fn shapes_take_their_own_axis_and_like_neighbours_stay_apart() {
    let shapes = r##"<g id="target" fill="#ccc"><path d="M160 20h300v50H160z"/><path d="M160 70h300v50H160z"/><path d="M160 200h300v50H160z"/></g>"##;
    let drawn = pieces(&apply(&drawing(&hatching(), shapes), "ink"));
    let level = [20.0, 70.0, 200.0]
        .map(|y| agreement(&drawn, Rect::new(160.0, y, 460.0, y + 50.0), |_| Vec2::new(1.0, 0.0)).round());
    assert_eq!(level, [1.0, -1.0, 1.0]);
}

#[test]
fn guides_and_an_angle_overrule_the_form() {
    let svg = drawing(&hatching(), &(disc(205) + r#"<path id="guide" d="M200 80L420 300" fill="none" stroke="red"/>"#));
    for (flags, way) in [
        ("--flow=angle --angle=30", Vec2::from_angle(-std::f64::consts::FRAC_PI_6)),
        ("--guides=guide", Vec2::new(1.0, 1.0)),
    ] {
        assert!(
            agreement(&pieces(&apply(&svg, &format!("ink --keep-size {flags}"))), TARGET, |_| way) > 0.97,
            "{flags}"
        );
    }
}

#[test]
fn outlines_go_round_photos_and_shapes_only_when_asked_for() {
    for target in [disc(190), r##"<circle id="target" cx="310" cy="170" r="100" fill="#bbb"/>"##.to_owned()] {
        let inked_rim = |flags: &str| {
            let picture = Picture::of(&apply(&drawing(&hatching(), &target), &format!("ink --keep-size {flags}")));
            let is_inked =
                |way: Vec2| [99.6, 100.0, 100.4].iter().any(|&out| picture.colour(MIDDLE + way * out)[0] < 99);
            mean((0..200).map(|k| f64::from(is_inked(Vec2::from_angle(f64::from(k))))))
        };
        assert!(inked_rim("--outlines") > 0.95 && inked_rim("") < 0.7);
    }
}

#[test]
fn a_photo_gets_finer_strokes_unless_the_size_is_kept() {
    let svg = drawing(&hatching(), &disc(220));
    let width = |flags: &str| pieces(&apply(&svg, &format!("ink {flags}")))[0].width;
    assert!(width("") < 0.5);
    assert_about(width("--scale=2"), 2.0 * width(""), 0.01);
    assert_about(width("--keep-size"), 1.0, 0.01);
    assert_about(width("--plotter --pen-width=2px"), 2.0, 0.01);
}

#[test]
fn a_pictures_colours_come_out_in_its_own_inks_or_in_four() {
    let svg = drawing(&hatching(), &photo(|p| if p.x < 310.0 { [230, 120, 120] } else { [100, 150, 220] }));
    let picture = Picture::of(&apply(&svg, "ink --keep-size --color=target"));
    for (within, seen) in [(slice(0.05, 0.45), [230.0, 120.0, 120.0]), (slice(0.55, 0.95), [100.0, 150.0, 220.0])] {
        let drawn = [0, 1, 2].map(|k| mean(picture.within(within).map(|(_, colour)| f64::from(colour[k]))));
        assert!(drawn.iter().zip(seen).all(|(drawn, seen)| (drawn - seen).abs() < 22.0), "{drawn:?}");
    }
    let svg = drawing(&hatching(), &photo(|p| if p.x < 310.0 { [210, 170, 170] } else { [170, 210, 210] }));
    let drawn = pieces(&apply(&svg, "ink --keep-size --color=cmyk --flow=angle"));
    for (ink, degrees) in [([0, 0, 0], 0.0_f64), ([0, 255, 255], -30.0), ([255, 0, 255], 30.0), ([255, 255, 0], 75.0)] {
        let own: Vec<Piece> = drawn.iter().filter(|piece| piece.colour == ink).cloned().collect();
        assert!(agreement(&own, TARGET, |_| Vec2::from_angle(degrees.to_radians())) > 0.9, "{ink:?}");
    }
}

#[test]
fn an_empty_white_or_oversized_picture_is_refused_by_name() {
    let huge = r#"<rect id="target" width="9000" height="9000"/>"#;
    for (target, flags, expected) in [
        (r#"<g id="target"/>"#.to_owned(), "", "\"target\" has nothing in it to ink"),
        (disc(255), "", "\"target\" is all white or clear"),
        (flat(0.0), "--color=cmyk", "\"target\" is all white or clear"),
        (huge.to_owned(), "--keep-size", "\"target\" is too large for strokes this fine"),
        (flat(0.5), "--max-marks=500", "over the limit of 500"),
    ] {
        let message = attempt(drawing(&hatching(), &target), &format!("ink --example=example --target=target {flags}"))
            .unwrap_err();
        assert!(message.contains(expected), "{message}");
    }
}
