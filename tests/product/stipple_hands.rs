//! Stipple Image draws in the example's hand: the dots of a result lie as the example's do.

use crate::support::*;
use kurbo::{Point, Rect, Vec2};
use rand::RngExt;

/// Where the dots of the tests lie, and the side of the square that each has to itself.
const FIELD: Rect = Rect::new(0.0, 0.0, 240.0, 330.0);
const SPACING: f64 = 4.4;

/// Enough random points for [`FIELD`], no two nearer than `apart` spacings.
fn darts(apart: f64) -> Vec<Point> {
    let (mut random, mut points) = (random(7), Vec::<Point>::new());
    while (points.len() as f64) < FIELD.area() / (SPACING * SPACING) {
        let point = Point::new(random.random_range(0.0..FIELD.x1), random.random_range(0.0..FIELD.y1));
        if points.iter().all(|other| other.distance_squared(point) >= (apart * SPACING).powi(2)) {
            points.push(point);
        }
    }
    points
}

/// Clumps of about seven dots, all over [`FIELD`].
fn clumps() -> Vec<Point> {
    let (mut random, mut points) = (random(8), Vec::<Point>::new());
    for middle in darts(0.78).iter().map(|p| (p.to_vec2() * 7_f64.sqrt()).to_point()).filter(|&p| FIELD.contains(p)) {
        let start = points.len();
        while points.len() < start + 7 {
            let way = Vec2::from_angle(random.random_range(0.0..6.3));
            let point = middle + way * (0.75 * SPACING * random.random::<f64>().sqrt());
            if points[start..].iter().all(|other| other.distance(point) > 0.36 * SPACING) {
                points.push(point);
            }
        }
    }
    points
}

/// Unsteady rows at this angle, all over [`FIELD`].
fn rows(angle: f64) -> Vec<Point> {
    let (mut random, mut points) = (random(9), Vec::new());
    let (along, across) = (Vec2::from_angle(angle) * SPACING, Vec2::from_angle(angle).turn_90() * SPACING);
    for row in -70..70 {
        let mut far = -100.0;
        while far < 100.0 {
            far += random.random_range(0.52..0.73);
            points.push((along * far + across * (1.6 * f64::from(row) + random.random_range(-0.12..0.12))).to_point());
        }
    }
    points.into_iter().filter(|&point| FIELD.contains(point)).collect()
}

/// The correlation of equation 4 in Kim et al. 2009 at each offset, across, down and diagonally, for an image of
/// points in [`FIELD`] as small discs, ten pixels to a spacing. Offsets within a disc's own width are left out,
/// since any two images agree there.
fn correlation_curves(points: &[Point]) -> Vec<f64> {
    correlations(points, [5, 4])
}

/// The same from some first offset along the axes, and along the diagonal.
fn correlations(points: &[Point], first: [i64; 2]) -> Vec<f64> {
    let cell = (FIELD.area() / points.len() as f64).sqrt() / 10.0;
    let (columns, rows) = ((FIELD.x1 / cell) as i64, (FIELD.y1 / cell) as i64);
    let mut image = vec![false; (columns * rows) as usize];
    for point in points {
        for (x, y) in (0..25).map(|k| (k % 5 - 2, k / 5 - 2)).filter(|(x, y): &(i64, i64)| x * x + y * y <= 5) {
            let (x, y) = ((point.x / cell) as i64 + x, (point.y / cell) as i64 + y);
            if (0..columns).contains(&x) && (0..rows).contains(&y) {
                image[(y * columns + x) as usize] = true;
            }
        }
    }
    let inner = (10..rows - 40).flat_map(|y| (10..columns - 40).map(move |x| y * columns + x));
    let inked: Vec<i64> = inner.filter(|&pixel| image[pixel as usize]).collect();
    let share = inked.len() as f64 / ((columns - 50) * (rows - 50)) as f64;
    let correlation = |(across, down): (i64, i64)| {
        let paired = mean(inked.iter().map(|pixel| f64::from(image[(pixel + down * columns + across) as usize])));
        (paired - share) / (1.0 - share)
    };
    (first[0]..26).flat_map(|d| [(d, 0), (0, d)]).chain((first[1]..18).map(|d| (d, d))).map(correlation).collect()
}

/// Pearson's coefficient.
fn agreement(a: &[f64], b: &[f64]) -> f64 {
    let centred = |values: &[f64]| values.iter().map(|v| v - mean(values.iter().copied())).collect::<Vec<_>>();
    let (a, b) = (centred(a), centred(b));
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    dot(&a, &b) / (dot(&a, &a) * dot(&b, &b)).sqrt()
}

/// A drawing in which dots of this radius are the example for a flat tone as large as [`FIELD`].
fn flat(example: &[Point], radius: f64, tone: f64) -> String {
    let target = format!(r#"<rect id="target" x="250" width="240" height="330" opacity="{tone}"/>"#);
    drawing(&stamped(example, &format!(r#"<circle cx="X" cy="Y" r="{radius}"/>"#)), &target)
}

/// The centres of a flat tone's marks, moved onto [`FIELD`]: the white ones if there are any, and no plugs.
fn centres(output: &str) -> Vec<Point> {
    let mut dots = pieces(output);
    let colour = dots[dots.len() - 1].colour;
    dots.retain(|dot| dot.colour == colour);
    let usual = mean(dots.iter().map(|dot| dot.bounds().width()));
    dots.iter().filter(|dot| dot.bounds().width() > 0.9 * usual).map(|dot| dot.centre() - (250.0, 0.0)).collect()
}

#[test]
fn at_its_own_tone_a_result_has_the_correlations_of_its_example() {
    for hand in [darts(0.78), clumps(), rows(0.0)] {
        let tone = hand.len() as f64 * std::f64::consts::PI * 0.36 / FIELD.area();
        let drawn = centres(&apply(&flat(&hand, 0.6, tone), "stipple"));
        let [whole, beyond] =
            [[0, 0], [5, 4]].map(|first| agreement(&correlations(&hand, first), &correlations(&drawn, first)));
        println!("agreement {whole:.4}, and {beyond:.4} beyond a disc's width");
        assert!(whole > 0.997 && beyond > 0.995, "{whole} {beyond}");
    }
}

#[test]
fn each_result_is_nearest_to_its_own_hand_in_every_tone_and_one_dot_is_not() {
    let hands = [darts(0.78), clumps(), rows(0.0)];
    let curves = hands.each_ref().map(|hand| correlation_curves(hand));
    // How far a result is from each hand, when only some 250 dots of `example` are shown.
    let distances = |example: &[Point], tone: f64| {
        let patch: Vec<Point> = example.iter().copied().filter(|p| p.x < 70.0 && p.y < 70.0).collect();
        let own = correlation_curves(&centres(&apply(&flat(&patch, 0.8, tone), "stipple --scale=1.5")));
        curves.each_ref().map(|curve| mean(curve.iter().zip(&own).map(|(a, b)| (a - b).powi(2))).sqrt())
    };
    let is_nearest = |hand: usize, far: [f64; 3]| (0..3).all(|other| other == hand || far[hand] < 0.8 * far[other]);
    for tone in [0.08, 0.35, 0.6, 0.88] {
        let all = hands.each_ref().map(|hand| distances(hand, tone));
        let lone = distances(&[Point::new(9.0, 9.0)], tone);
        println!("tone {tone}: {all:.3?}, one dot {lone:.3?}");
        assert!((0..3).all(|hand| is_nearest(hand, all[hand])), "tone {tone}");
        assert!(!is_nearest(1, lone) && !is_nearest(2, lone));
    }
}

/// The mean of the doubled directions from each point to its nearest neighbour: its length is 1 if they all agree.
fn grain(points: &[Point]) -> Vec2 {
    let direction = |&point: &Point| {
        let others = points.iter().map(|&other| other - point).filter(|way| way.hypot2() > 0.0);
        Vec2::from_angle(2.0 * others.min_by(|a, b| a.hypot2().total_cmp(&b.hypot2())).unwrap().atan2())
    };
    points.iter().map(direction).sum::<Vec2>() / points.len() as f64
}

#[test]
fn rows_keep_their_slant() {
    for angle in [0.5, 2.0] {
        let patch: Vec<Point> = rows(angle).into_iter().filter(|p| p.x < 50.0 && p.y < 50.0).collect();
        let result = centres(&apply(&flat(&patch, 0.8, 0.2), "stipple --scale=2"));
        assert!(grain(&result).dot(Vec2::from_angle(2.0 * angle)) > 0.65, "{:?}", grain(&result));
    }
}

#[test]
fn thirty_dots_give_no_worms_and_no_grain() {
    for corner in [0.0, 40.0, 80.0, 120.0] {
        let mut patch = darts(0.6);
        let middle = Point::new(30.0 + corner, 30.0 + corner);
        patch.sort_by(|a, b| a.distance(middle).total_cmp(&b.distance(middle)));
        let output = apply(&flat(&patch[..30], 0.6, 0.3), "stipple --scale=3");
        let (result, width) = (centres(&output), pieces(&output)[0].bounds().width());
        let touching = mean(nearest_distances(&result).iter().map(|&gap| f64::from(gap < width)));
        assert!(touching < 0.05 && grain(&result).length() < 0.1, "{touching} touch, {:?}", grain(&result));
    }
}

/// The number of enclosed pieces of paper in an area that have fewer than `least` pixels of a [`Picture`].
fn specks(picture: &Picture, area: Rect, least: usize) -> usize {
    let pixel = |at: Point| ((at.x * Picture::ZOOM) as i64, (at.y * Picture::ZOOM) as i64);
    let mut paper: std::collections::BTreeSet<_> =
        picture.within(area).filter(|(_, colour)| colour[0] > 40).map(|(at, _)| pixel(at)).collect();
    let mut count = 0;
    while let Some(start) = paper.pop_first() {
        let (mut piece, mut done) = (vec![start], 0);
        while let Some(&(x, y)) = piece.get(done) {
            piece.extend((0..9).map(|k| (x + k % 3 - 1, y + k / 3 - 1)).filter(|near| paper.remove(near)));
            done += 1;
        }
        let is_cut = |&(x, y): &(i64, i64)| {
            !area.inset(-1.0).contains(Point::new(x as f64 / Picture::ZOOM, y as f64 / Picture::ZOOM))
        };
        count += usize::from(piece.len() < least && !piece.iter().any(is_cut));
    }
    count
}

#[test]
fn merged_dots_leave_no_slivers() {
    for (example, tone) in [(darts(0.78), 0.85), (clumps(), 0.6)] {
        let patch: Vec<Point> = example.into_iter().filter(|p| p.x < 70.0 && p.y < 70.0).collect();
        let slivers = |flags: &str| {
            let output = apply(&flat(&patch, 0.8, tone), &format!("stipple --scale=5 {flags}"));
            // Three per cent of a dot.
            specks(&Picture::of(&output), Rect::new(260.0, 10.0, 480.0, 320.0), 15)
        };
        // A plotter's pen gets no plugs, so it shows what there would be.
        let (ours, unplugged) = (slivers("--black-only"), slivers("--plotter"));
        println!("tone {tone}: {ours} slivers, {unplugged} with no plugs");
        assert!(unplugged > 50 && 20 * ours < unplugged);
    }
}

#[test]
fn a_loose_hand_stays_loose_and_an_even_hand_even() {
    let target = r#"<rect id="target" x="250" width="240" height="330" opacity="0.0406"/>"#;
    for apart in [0.3, 0.55, 0.8] {
        let example = darts(apart);
        let output = apply(&drawing(&stamped(&example, r#"<circle cx="X" cy="Y" r="0.5"/>"#), target), "stipple");
        let result: Vec<Point> = pieces(&output).iter().map(Piece::centre).collect();
        assert_about(mean(nearest_distances(&result)), mean(nearest_distances(&example)), 0.05);
    }
}
