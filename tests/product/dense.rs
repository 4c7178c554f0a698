//! Dense ink, as tracing gives it, in which every stroke was drawn to fit the last.

use crate::patterns::MIDDLE;
use crate::support::*;
use kurbo::{Point, Rect, Vec2};
use rand::RngExt;

/// Wavy filled strokes of all lengths, which lie 2.5 px apart and bend together.
pub fn grain() -> String {
    let (mut random, mut strokes) = (random(51), String::new());
    for row in 0..40 {
        let at = |x: f64| Point::new(x, 21.0 + 2.5 * f64::from(row) + 4.0 * (x / 7.0 + f64::from(row) / 9.0).sin());
        let mut from = 20.0 + random.random_range(0.0..3.0);
        while from < 116.0 {
            let to = (from + 4.0 * random.random_range(0.0..2.4_f64).exp()).min(120.0);
            let side = |k: u32, aside: f64| at(from + (to - from) * f64::from(k) / 20.0) + Vec2::new(0.0, aside);
            let outline = (0..=20).map(|k| side(k, -0.45)).chain((0..=20).rev().map(|k| side(k, 0.45)));
            strokes +=
                &format!(r#"<path d="M{}Z"/>"#, outline.map(|p| format!("{:.2} {:.2} ", p.x, p.y)).collect::<String>());
            from = to + 1.2;
        }
    }
    strokes
}

/// The share of the small squares of a picture that are nearly bare or nearly solid.
fn flaws(picture: &Picture, within: Rect) -> f64 {
    let usual = picture.tone(within);
    let corner = |k: u32| within.origin() + Vec2::new(f64::from(k % 19), f64::from(k / 19)) * 4.0;
    let tones = (0..19 * 19).map(|k| picture.tone(Rect::from_origin_size(corner(k), (5.0, 5.0))));
    mean(tones.map(|tone| f64::from(!(0.6 * usual..1.4 * usual).contains(&tone))))
}

#[test]
fn strokes_that_fit_each_other_keep_their_tone_and_leave_far_fewer_flaws_than_when_shuffled() {
    let input = drawing(&grain(), BOX);
    let [chosen, shuffled] = ["fill", "fill --method=scatter"]
        .map(|command| attempt(&input, &format!("{command} --example=example --target=target")).unwrap());
    let [chosen, shuffled] = [chosen, shuffled].map(|output| String::from_utf8(output.bytes).unwrap());
    let (picture, own) = (Picture::of(&chosen), SAMPLE.inset(-10.0));
    assert_about(picture.tone(MIDDLE), picture.tone(own), 0.08);
    let [few, many] = [flaws(&picture, MIDDLE), flaws(&Picture::of(&shuffled), MIDDLE)];
    assert!(few < 0.03 && few < 0.5 * many, "{few} {many}");
    // They are separate shapes, as the example's are.
    assert!(chosen.matches("<path").count() > 1000);
}

#[test]
fn stones_in_loose_rows_stay_in_rows_and_the_right_way_up() {
    let mut random = random(7);
    let mut stone = |k: u32| {
        let (row, jitter) =
            (f64::from(k / 9), Vec2::new(random.random_range(-1.2..1.2), random.random_range(-0.8..0.8)));
        let along = f64::from(k % 9) * 11.0 + row % 2.0 * 5.0;
        let at = Point::new(22.0 + along, 24.0 + 10.0 * row + 5.0 * (along / 25.0).sin()) + jitter;
        let size = random.random_range(7.0..8.5);
        format!(r#"<path d="M{:.2} {:.2}l{size:.2} 0l-{:.2} {size:.2}z"/>"#, at.x, at.y, size / 2.0)
    };
    let input = drawing(&(0..81).map(&mut stone).collect::<String>(), BOX);
    let in_rows = |command: &str| {
        let stones = pieces(&apply(&input, command));
        assert!(stones.iter().all(|stone| stone.points(0.5)[0].y < stone.centre().y));
        let follows = |a: &Piece, b: &Piece| (b.centre() - a.centre() - Vec2::new(11.0, 0.0)).length() < 3.0;
        let inner = stones.iter().filter(|stone| MIDDLE.contains(stone.centre()));
        mean(inner.map(|stone| f64::from(stones.iter().any(|next| follows(stone, next)))))
    };
    let [chosen, shuffled] = ["fill", "fill --method=scatter"].map(in_rows);
    assert!(chosen > 0.7 && chosen > shuffled + 0.1, "{chosen} {shuffled}");
}

#[test]
fn a_tile_of_such_strokes_is_as_dark_along_its_sides_as_within() {
    let target = r#"<rect id="target" x="160" y="20" width="200" height="200" fill="none"/>"#;
    let picture = Picture::of(&apply(&drawing(&grain(), target), "fill --tile"));
    let within = picture.tone(Rect::new(200.0, 60.0, 320.0, 180.0));
    for x in [160.0, 350.0] {
        assert_about(picture.tone(Rect::new(x, 20.0, x + 10.0, 220.0)), within, 0.12);
    }
}

#[test]
fn a_figure_that_a_tile_cuts_in_two_colours_shows_no_hairline() {
    let half = |x: f64, side: f64, size: f64, fill: &str| {
        format!(r#"<path d="M{x} {}l{} {size}l{} {size}z" fill="{fill}"/>"#, 70.0 - size, side * size, -side * size)
    };
    let halves = [
        half(20.0, 1.0, 20.0, "black"),
        half(120.0, -1.0, 20.0, "black"),
        half(20.0, 1.0, 10.0, "navy"),
        half(120.0, -1.0, 10.0, "navy"),
    ];
    let tile = format!(
        r#"<rect x="20" y="20" width="100" height="100" fill="none"/>{}<circle cx="70" cy="20" r="9"/><circle cx="70" cy="120" r="9"/>"#,
        halves.concat()
    );
    let output = apply(&drawing(&tile, BOX), "fill --method=tile");
    let picture = Picture::of(&output);
    let inner =
        pieces(&output).into_iter().filter(|piece| piece.colour == [0, 0, 128] && MIDDLE.contains(piece.centre()));
    let lightest =
        |piece: Piece| picture.within(piece.bounds().inflate(1.0, -7.0)).map(|pixel| pixel.1[0]).max().unwrap();
    let lightest: Vec<u8> = inner.map(lightest).collect();
    assert!(lightest.len() > 3 && lightest.iter().all(|&red| red < 8), "{lightest:?}");
}
