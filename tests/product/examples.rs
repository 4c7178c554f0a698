//! One example of each kind of pattern, all in [`SAMPLE`].

use crate::support::{SAMPLE, random, scattered, stamped};
use kurbo::{Point, Vec2};
use rand::RngExt;

/// Strokes inside a group that gives them a thin black pen.
pub fn penned(strokes: &str) -> String {
    format!(r#"<g fill="none" stroke="black" stroke-width="0.6" stroke-linecap="round">{strokes}</g>"#)
}

pub fn segment(from: Point, to: Point) -> String {
    format!(r#"<path d="M{:.2} {:.2}L{:.2} {:.2}"/>"#, from.x, from.y, to.x, to.y)
}

/// An unpainted rectangle round [`SAMPLE`].
pub const FRAME: &str = r#"<rect x="20" y="20" width="100" height="100" fill="none" stroke="none"/>"#;

/// Strokes about 12 long that keep `gap` apart, each at the angle that `angle` gives for a random share.
pub fn strokes(gap: f64, angle: impl Fn(f64) -> f64) -> String {
    let (mut random, mut kept) = (random(2), Vec::<[Point; 7]>::new());
    for _ in 0..3000 {
        let centre = Point::new(random.random_range(0.0..140.0), random.random_range(0.0..140.0));
        let step = Vec2::from_angle(angle(random.random())) * random.random_range(1.8..2.2);
        let line = std::array::from_fn(|k| centre + step * (k as f64 - 3.0));
        let is_clear = |other: &[Point; 7]| {
            other[3].distance(centre) > 18.0 || other.iter().all(|p| line.iter().all(|q| p.distance(*q) > gap))
        };
        if kept.iter().all(is_clear) {
            kept.push(line);
        }
    }
    penned(
        &kept.iter().filter(|line| SAMPLE.contains(line[3])).map(|line| segment(line[0], line[6])).collect::<String>(),
    )
}

/// Level hatching.
pub fn hatching() -> String {
    strokes(3.5, |share| 0.1 * (share - 0.5))
}

pub fn sticks() -> String {
    strokes(2.6, |share| share * std::f64::consts::PI)
}

/// Discs of three sizes, packed to within one px.
pub fn pebbles() -> String {
    let (mut random, mut kept) = (random(3), Vec::<(Point, f64)>::new());
    for (radius, tries) in [(6.0, 70), (4.0, 500), (2.2, 2500)] {
        for _ in 0..tries {
            let centre = Point::new(random.random_range(0.0..140.0), random.random_range(0.0..140.0));
            if kept.iter().all(|(other, reach)| other.distance(centre) > radius + reach + 1.0) {
                kept.push((centre, radius));
            }
        }
    }
    kept.iter()
        .filter(|disc| SAMPLE.contains(disc.0))
        .map(|&(centre, radius)| stamped(&[centre], &format!(r#"<circle cx="X" cy="Y" r="{radius}"/>"#)))
        .collect()
}

/// Dots in threes, 3 apart.
pub fn triplets() -> String {
    let mut random = random(4);
    let mut three = |centre: Point| {
        let turn: f64 = random.random_range(0.0..2.0);
        [0.0, 2.094, 4.189].map(|angle| centre + Vec2::from_angle(turn + angle) * 1.73)
    };
    stamped(
        &scattered(14.0, 4).into_iter().flat_map(&mut three).collect::<Vec<_>>(),
        r#"<circle cx="X" cy="Y" r="0.8"/>"#,
    )
}

/// The steps of [`slanted_rows`].
pub const STEPS: [Vec2; 2] = [Vec2::new(12.0, 2.0), Vec2::new(4.0, 10.0)];

/// Rows of red and of blue dots in turn, on a slanted lattice, each up to 0.5 off its place.
pub fn slanted_rows() -> String {
    let mut random = random(5);
    let mut dot = |(i, j): (i32, i32)| {
        let site = (STEPS[0] * f64::from(i) + STEPS[1] * f64::from(j)).to_point();
        let at = site + (random.random_range(-0.5..0.5), random.random_range(-0.5..0.5));
        SAMPLE.contains(site).then(|| {
            stamped(
                &[at],
                &format!(r#"<circle cx="X" cy="Y" r="2" fill="{}"/>"#, if j % 2 == 0 { "red" } else { "blue" }),
            )
        })
    };
    (0..400).map(|k| (k % 20 - 5, k / 20 - 5)).filter_map(&mut dot).collect()
}

/// Overlapping figures of two ungrouped parts: a red disc, then a blue spot on it.
pub fn heap() -> String {
    stamped(
        &scattered(7.0, 6),
        r#"<circle cx="X" cy="Y" r="5" fill="red"/><circle cx="X" cy="Y" r="1.2" fill="blue"/>"#,
    )
}

/// Strokes that cross: level ones, then upright ones.
pub fn cross_hatching() -> String {
    penned(
        &(stamped(&scattered(7.0, 7), r#"<path d="MX Ym-7 0h14"/>"#)
            + &stamped(&scattered(7.0, 8), r#"<path d="MX Ym0-7v14"/>"#)),
    )
}

/// A wall of uneven bricks, 10 high, as one seamless tile.
pub fn bricks() -> String {
    let (mut random, mut lines) = (random(9), String::new());
    for row in 0..10 {
        let y = 25.0 + 10.0 * f64::from(row);
        lines += &segment((20.0, y).into(), (120.0, y).into());
        for column in 0..4 {
            let x = 26.0 + 25.0 * f64::from(column) + 12.0 * f64::from(row % 2) + random.random_range(-3.0..3.0);
            for y in [y, y - 100.0].into_iter().filter(|&y| y > 10.0) {
                lines += &segment((x, y).into(), (x, y + 10.0).into());
            }
        }
    }
    FRAME.to_owned() + &penned(&lines)
}

/// A net of uneven six-sided cells that runs past its frame.
pub fn cracks() -> String {
    FRAME.to_owned() + &penned(&net().into_iter().map(|[from, to]| segment(from, to)).collect::<String>())
}

/// The same net with no frame, and strokes that miss their junctions by up to 1 each way.
pub fn shaky_cracks() -> String {
    let mut random = random(11);
    let mut off = |end: Point| end + (random.random_range(-1.0..1.0), random.random_range(-1.0..1.0));
    let seen = net().into_iter().filter(|[from, to]| SAMPLE.contains(from.midpoint(*to)));
    penned(&seen.map(|[from, to]| segment(off(from), off(to))).collect::<String>())
}

/// The same net with some edges left out and some stopping half way.
pub fn open_cracks() -> String {
    let mut random = random(20);
    let mut edge = |[from, to]: [Point; 2]| match random.random_range(0..7) {
        0 => String::new(),
        1 => segment(from, from.midpoint(to)),
        _ => segment(from, to),
    };
    FRAME.to_owned() + &penned(&net().into_iter().map(&mut edge).collect::<String>())
}

fn corners() -> Vec<Point> {
    let mut random = random(10);
    let mut corner = |k: u32| {
        Point::new(
            f64::from(k % 18) * 9.0 + random.random_range(-2.2..2.2),
            f64::from(k / 18) * 14.0 + f64::from((k % 18 + k / 18) % 2) * 4.0 + random.random_range(-2.2..2.2),
        )
    };
    (0..18 * 11).map(&mut corner).collect()
}

fn net() -> Vec<[Point; 2]> {
    let corners = corners();
    let links = (0..18 * 10)
        .flat_map(|k| [(k % 18 < 17).then_some((k, k + 1)), ((k % 18 + k / 18) % 2 == 1).then_some((k, k + 18))])
        .flatten();
    links.map(|(a, b)| [corners[a], corners[b]]).collect()
}

/// Long wavy lines, 6.25 apart, that never touch.
pub fn waves() -> String {
    let line = |row: u32| {
        let point = |x: u32| {
            format!(
                "{} {:.2} ",
                20 + x,
                23.0 + 6.25 * f64::from(row) + 1.5 * (f64::from(x) / 6.0 + 0.4 * f64::from(row)).sin()
            )
        };
        format!(r#"<path d="M{}"/>"#, (0..=50).map(|k| point(2 * k)).collect::<String>())
    };
    penned(&(0..16).map(line).collect::<String>())
}

/// Long strokes, close together and nearly upright.
pub fn fur() -> String {
    let (mut random, mut kept) = (random(12), Vec::<(Point, f64)>::new());
    for _ in 0..6000 {
        let (at, reach) = (
            Point::new(random.random_range(0.0..140.0), random.random_range(0.0..140.0)),
            random.random_range(7.0..11.0),
        );
        if kept.iter().all(|(other, own)| (other.x - at.x).abs() > 2.0 || (other.y - at.y).abs() > reach + own + 1.0) {
            kept.push((at, reach));
        }
    }
    let mut hair = |&(at, reach): &(Point, f64)| {
        let way = Vec2::new(random.random_range(-0.2..0.2), reach);
        segment(at - way, at + way)
    };
    penned(&kept.iter().filter(|hair| SAMPLE.contains(hair.0)).map(&mut hair).collect::<String>())
}

/// Rows, 10 apart, of stones that are 7 high, of any length, and 1.5 apart.
pub fn stones() -> String {
    let (mut random, mut stones) = (random(13), String::new());
    for y in (21..120).step_by(10) {
        let mut x = random.random_range(20.0..26.0);
        while x < 112.0 {
            let length: f64 = random.random_range(7.0..17.0);
            stones += &format!(r#"<rect x="{x:.2}" y="{y}" width="{length:.2}" height="7" rx="2"/>"#);
            x += length + 1.5;
        }
    }
    stones
}

/// The contour lines of a hill, which lies off centre, as far as [`SAMPLE`] shows them.
pub fn contours() -> String {
    let ring = |level: u32| {
        let point = |k: u32| {
            let angle = f64::from(k) / 120.0 * std::f64::consts::TAU;
            let radius =
                (1.0 + 6.0 * f64::from(level)) * (1.0 + 0.15 * (3.0 * angle).sin() + 0.1 * (2.0 * angle + 1.0).cos());
            Point::new(52.0, 58.0) + Vec2::from_angle(angle) * radius
        };
        let first = (0..120).find(|&k| !SAMPLE.contains(point(k))).unwrap_or(0);
        let points: Vec<Point> = (first..=first + 120).map(point).collect();
        let path = |run: &[Point]| {
            format!(r#"<path d="M{}"/>"#, run.iter().map(|p| format!("{:.2} {:.2} ", p.x, p.y)).collect::<String>())
        };
        points.split(|&p| !SAMPLE.contains(p)).filter(|run| run.len() > 3).map(path).collect::<String>()
    };
    penned(&(1..17).map(ring).collect::<String>())
}

/// The cells of [`cracks`] as stones: each drawn to fit its neighbours, about 1 away.
pub fn cobbles() -> String {
    let corners = corners();
    let stone = |k: usize| {
        let ring = [k, k + 1, k + 2, k + 20, k + 19, k + 18].map(|k| corners[k]);
        let centre = (ring.iter().map(|p| p.to_vec2()).sum::<Vec2>() / 6.0).to_point();
        let points: String =
            ring.iter().map(|&p| centre.lerp(p, 0.9)).map(|p| format!("{:.2} {:.2} ", p.x, p.y)).collect();
        SAMPLE.contains(centre).then(|| format!(r#"<path d="M{points}z"/>"#))
    };
    (0..18 * 10).filter(|k| k % 18 < 16 && (k % 18 + k / 18) % 2 == 1).filter_map(stone).collect()
}

/// Bundles of four strokes, 3 apart, that face any way and all but touch.
pub fn bundles() -> String {
    let mut random = random(15);
    let mut bundle = |centre: Point| {
        let way = Vec2::from_angle(random.random_range(0.0..3.1));
        let stroke = |across: f64| {
            segment(centre + way.turn_90() * across - way * 6.0, centre + way.turn_90() * across + way * 6.0)
        };
        [-4.5, -1.5, 1.5, 4.5].map(stroke).concat()
    };
    penned(&scattered(16.0, 15).into_iter().map(&mut bundle).collect::<String>())
}
