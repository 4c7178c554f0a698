//! Examples whose lines must join up, filled at default settings.

use crate::examples::*;
use crate::patterns::{MIDDLE, filled, least_gap};
use crate::support::*;
use kurbo::{Point, Rect};
use rand::RngExt;
use std::collections::BTreeSet;

/// The share of the ends in the middle of the target that meet no other line.
fn loose_share(pieces: &[Piece]) -> f64 {
    let points: Vec<Vec<Point>> = pieces.iter().map(|piece| piece.points(0.4)).collect();
    let is_loose = |k: usize, end: Point| {
        let others = (0..pieces.len()).filter(|&j| j != k && pieces[j].bounds().inflate(1.0, 1.0).contains(end));
        let own = points[k].iter().filter(|p| p.distance(end) < 0.8).count();
        own < 6 && !others.flat_map(|j| &points[j]).any(|p| p.distance(end) < 0.8)
    };
    let ends = points
        .iter()
        .enumerate()
        .flat_map(|(k, line)| [(k, line[0]), (k, line[line.len() - 1])])
        .filter(|end| MIDDLE.contains(end.1));
    mean(ends.map(|(k, end)| f64::from(is_loose(k, end))))
}

/// The areas of the paper that ink closes in.
fn cells(output: &str, within: Rect) -> Vec<f64> {
    let picture = Picture::of(output);
    let key = |p: Point| ((p.x * Picture::ZOOM) as i32, (p.y * Picture::ZOOM) as i32);
    let mut paper: BTreeSet<(i32, i32)> =
        picture.within(within).filter(|pixel| pixel.1[0] > 200).map(|pixel| key(pixel.0)).collect();
    let mut areas = Vec::new();
    while let Some(first) = paper.pop_first() {
        let (mut next, mut area, mut is_whole) = (vec![first], 0.0, true);
        while let Some((x, y)) = next.pop() {
            area += Picture::ZOOM.powi(-2);
            is_whole &= within.inset(-2.0).contains((f64::from(x) / Picture::ZOOM, f64::from(y) / Picture::ZOOM));
            next.extend(
                [(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)].into_iter().filter(|pixel| paper.remove(pixel)),
            );
        }
        areas.extend((is_whole && area > 2.0).then_some(area));
    }
    areas
}

#[test]
fn ragged_cross_hatching_has_no_short_lines_doubled_on_the_long_ones() {
    let pair = |k: u32| {
        let (at, short) = (4.0 + 6.0 * f64::from(k), f64::from(k * 5 % 4));
        let ends = [Point::new(at.min(100.0), (at - 100.0).max(0.0)), Point::new((at - 100.0).max(0.0), at.min(100.0))];
        let inwards = (ends[1] - ends[0]).normalize() * short;
        let [from, to] = [ends[0] + inwards, ends[1] - inwards].map(|p| p + (20.0, 20.0));
        segment(from, to) + &segment((140.0 - from.x, from.y).into(), (140.0 - to.x, to.y).into())
    };
    let (_, result) = filled(&penned(&(0..33).map(pair).collect::<String>()));
    assert!(result.iter().all(|line| !MIDDLE.contains_rect(line.bounds())));
}

#[test]
fn chevrons_of_separate_strokes_run_on_as_zigzags_in_step() {
    let mut random = random(19);
    let mut stroke = |k: u32| {
        let (x, y, rise) = (
            20.0 + 11.0 * f64::from(k % 9),
            22.0 + 5.0 * f64::from(k / 9),
            if (k % 9).is_multiple_of(2) { 4.0 } else { -4.0 },
        );
        let mut off =
            |x: f64, y: f64| Point::new(x + random.random_range(-0.3..0.3), y + random.random_range(-0.3..0.3));
        segment(off(x, y - rise), off(x + 11.0, y + rise))
    };
    let (_, result) = filled(&penned(&(0..9 * 20).map(&mut stroke).collect::<String>()));
    let inner: Vec<Piece> = result.into_iter().filter(|line| (40.0..300.0).contains(&line.centre().y)).collect();
    assert!((50..=54).contains(&inner.len()) && inner.iter().all(|line| line.bounds().width() > 299.0));
    assert!(least_gap(&inner) > 2.0);
}

#[test]
fn twigs_stay_on_their_stems() {
    let twig = |x: u32, k: u32| {
        format!(
            r#"<path d="M{x} {}l{} -5" stroke="red"/>"#,
            28 + 9 * k + x % 5,
            if k.is_multiple_of(2) { 5 } else { -5 }
        )
    };
    let stem = |x: u32| format!(r#"<path d="M{x} 20v100"/>"#) + &(0..10).map(|k| twig(x, k)).collect::<String>();
    let (_, result) = filled(&penned(&(32..120).step_by(15).map(stem).collect::<String>()));
    let (twigs, stems): (Vec<Piece>, Vec<Piece>) = result.into_iter().partition(|piece| piece.colour == [255, 0, 0]);
    let stems: Vec<Point> = stems.iter().flat_map(|stem| stem.points(0.5)).collect();
    let roots = twigs.iter().map(|twig| twig.points(9.0)[0]).filter(|&root| MIDDLE.contains(root));
    assert!(mean(roots.map(|root| f64::from(stems.iter().any(|p| p.distance(root) < 0.6)))) == 1.0);
}

#[test]
fn a_tile_of_bricks_is_recognised_and_its_courses_run_right_across() {
    assert!(run(&drawing(&bricks(), ""), "analyze --example=example").contains("a seamless tile"));
    let (_, result) = filled(&bricks());
    let courses: Vec<&Piece> = result.iter().filter(|piece| piece.bounds().width() > 5.0).collect();
    assert!((29..=31).contains(&courses.len()) && courses.iter().all(|course| course.bounds().width() > 299.0));
    assert!(loose_share(&result) < 0.02);
}

#[test]
fn a_net_of_cracks_has_next_to_no_loose_ends() {
    let loose = loose_share(&filled(&cracks()).1);
    assert!(loose < 0.02, "{loose}");
}

#[test]
fn a_net_has_no_slivers_and_no_giant_cells_even_if_its_strokes_miss_their_junctions() {
    let own = cells(&drawing(&cracks(), ""), SAMPLE);
    let usual = mean(own.iter().copied());
    for example in [cracks(), shaky_cracks()] {
        let output = apply(&drawing(&example, BOX), "fill");
        let areas = cells(&output, TARGET);
        assert_about(mean(areas.iter().copied()), usual, 0.15);
        assert!(areas.iter().all(|area| (0.3 * usual..1.9 * usual).contains(area)), "{usual}: {areas:?}");
        assert!(loose_share(&pieces(&output)) < 0.01);
    }
}

#[test]
fn cracks_with_dead_ends_keep_them_and_gain_no_slivers() {
    let output = apply(&drawing(&open_cracks(), BOX), "fill");
    let (usual, areas) = (mean(cells(&drawing(&cracks(), ""), SAMPLE)), cells(&output, TARGET));
    assert!(areas.len() > 10 && areas.iter().all(|&area| area > 0.2 * usual), "{usual}: {areas:?}");
    let loose = loose_share(&pieces(&output));
    assert!((0.1..0.6).contains(&loose), "{loose}");
}

#[test]
fn a_net_is_tied_to_the_example_that_it_carries_on_from() {
    let output =
        apply(&drawing(&shaky_cracks(), r#"<rect id="target" width="240" height="240" fill="none"/>"#), "fill");
    let all = [pieces_of(&output, "example"), pieces(&output)].concat();
    let points: Vec<Vec<Point>> = all.iter().map(|piece| piece.points(0.4)).collect();
    for (k, line) in points.iter().enumerate() {
        for end in [line[0], line[line.len() - 1]].into_iter().filter(|&end| SAMPLE.inset(12.0).contains(end)) {
            let others = points.iter().enumerate().filter(|other| other.0 != k).flat_map(|other| other.1);
            assert!(others.map(|p| p.distance(end)).fold(f64::MAX, f64::min) < 2.9, "{end:?}");
        }
    }
}

#[test]
fn contour_lines_neither_end_nor_touch() {
    assert!(run(&drawing(&contours(), ""), "analyze --for=fill --example=example").contains("contour lines"));
    let (_, result) = filled(&contours());
    let is_whole = |line: &Piece| {
        let points = line.points(1.0);
        let ends = [points[0], points[points.len() - 1]];
        ends[0].distance(ends[1]) < 0.1 || ends.iter().all(|&end| !TARGET.inset(-0.5).contains(end))
    };
    assert!(result.iter().all(is_whole) && result.iter().any(|line| MIDDLE.contains_rect(line.bounds())));
    assert!(least_gap(&result) > 1.5);
}

#[test]
fn a_wall_with_no_frame_keeps_its_bond() {
    let (_, result) = filled(&bricks().replace(FRAME, ""));
    let joints: Vec<Point> = result.iter().filter(|piece| piece.bounds().width() < 5.0).map(Piece::centre).collect();
    for joint in joints.iter().filter(|&&joint| MIDDLE.contains(joint)) {
        let nearest = |rise: f64| {
            let course = joints.iter().filter(|other| *other != joint && (other.y - joint.y - rise).abs() < 3.0);
            course.map(|other| (other.x - joint.x).abs()).fold(f64::MAX, f64::min)
        };
        assert!((17.0..33.0).contains(&nearest(0.0)) && nearest(10.0) > 2.0, "{joint:?}");
    }
}

#[test]
fn a_tile_of_a_regular_net_keeps_every_cell_alike() {
    let pair = |k: u32| {
        let (x, y) = (20 + 20 * (k % 5), 20 + 20 * (k / 5));
        format!(r#"<path d="M{x} {y}l20 20m0-20l-20 20"/>"#)
    };
    let output = apply(&drawing(&(FRAME.to_owned() + &penned(&(0..25).map(pair).collect::<String>())), BOX), "fill");
    let areas = cells(&output, TARGET);
    assert!(areas.len() > 350);
    areas.iter().for_each(|&area| assert_about(area, areas[0], 0.15));
}

#[test]
fn patches_join_wavy_lines_without_letting_them_touch() {
    let result = pieces(&apply(&drawing(&waves(), BOX), "fill --method=patch"));
    let inner: Vec<Piece> = result.into_iter().filter(|piece| (40.0..300.0).contains(&piece.centre().y)).collect();
    assert!(mean(inner.iter().map(|line| f64::from(line.bounds().width() > 295.0))) > 0.9);
    assert!(least_gap(&inner) > 1.5);
}

#[test]
fn filled_bands_run_on_unbroken() {
    let band = |k: u32| format!(r#"<path d="M15 {}q27 -4 55 0t55 0v4q-27 4 -55 0t-55 0z"/>"#, 23 + 10 * k);
    let result = pieces(&apply(
        &drawing(&(FRAME.to_owned() + &(0..10).map(band).collect::<String>()), BOX),
        "fill --method=patch",
    ));
    let inner: Vec<&Piece> = result.iter().filter(|piece| (40.0..300.0).contains(&piece.centre().y)).collect();
    assert!(inner.len() > 20 && inner.iter().all(|band| band.bounds().width() > 295.0));
}

#[test]
fn a_grid_whose_lines_overshoot_has_no_bare_bands() {
    let pair = |k: u32| format!(r#"<path d="M20 {0}h100"/><path d="M{0} 20v100"/>"#, 32 + 7 * k + k % 2);
    let result = pieces(&apply(&drawing(&penned(&(0..11).map(pair).collect::<String>()), BOX), "fill"));
    let mut uprights: Vec<f64> =
        result.iter().filter(|line| line.bounds().height() > 250.0).map(|line| line.centre().x).collect();
    uprights.sort_by(f64::total_cmp);
    assert!(uprights.len() > 35 && uprights.windows(2).all(|pair| pair[1] - pair[0] < 11.0));
}

#[test]
fn the_unseen_fill_of_a_straight_line_changes_nothing() {
    let rule = |k: i32| format!(r#"<line x1="20" y1="{}" x2="120" y2="{}"/>"#, 20 + 6 * k, 22 + 6 * k);
    let lines: String = (0..16).map(rule).collect();
    for method in ["auto", "patch"] {
        let [bare, unseen] = ["none", "black"].map(|fill| {
            let example = format!(r#"<g stroke="blue" stroke-width="0.5" fill="{fill}">{lines}</g>"#);
            let output = apply(&drawing(&example, BOX), &format!("fill --method={method}"));
            pieces(&output).into_iter().map(|piece| piece.path).collect::<Vec<_>>()
        });
        assert!(bare.len() > 40 && bare == unseen, "{method}: {} and {}", bare.len(), unseen.len());
    }
}
