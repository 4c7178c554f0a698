//! Each kind of example, filled at default settings.

use crate::examples::*;
use crate::support::*;
use kurbo::{Point, Rect, Shape};
use rand::RngExt;
use std::collections::BTreeSet;

const MIDDLE: Rect = Rect::new(185.0, 45.0, 435.0, 295.0);

/// The example's pieces and the result's, after checking that they put down the same amount of ink.
fn filled(example: &str) -> (Vec<Piece>, Vec<Piece>) {
    let output = apply(&drawing(example, BOX), "fill");
    let picture = Picture::of(&output);
    assert_about(picture.tone(MIDDLE), picture.tone(SAMPLE.inset(-4.0)), 0.15);
    (pieces_of(&output, "example"), pieces(&output))
}

fn centres(pieces: &[Piece]) -> Vec<Point> {
    pieces.iter().map(Piece::centre).collect()
}

/// The least distance between the paths of any two pieces.
fn least_gap(pieces: &[Piece]) -> f64 {
    let (points, bounds): (Vec<Vec<Point>>, Vec<Rect>) =
        pieces.iter().map(|piece| (piece.points(0.4), piece.bounds().inflate(1.0, 1.0))).unzip();
    let pairs =
        (0..pieces.len()).flat_map(|k| (0..k).map(move |j| (k, j))).filter(|&(k, j)| bounds[k].overlaps(bounds[j]));
    let gap = |(k, j): (usize, usize)| {
        points[k].iter().flat_map(|p| points[j].iter().map(|q| p.distance(*q))).fold(f64::MAX, f64::min)
    };
    pairs.map(gap).fold(f64::MAX, f64::min)
}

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

#[test]
fn packed_pebbles_keep_their_sizes_and_never_touch() {
    let (example, result) = filled(&pebbles());
    let large = |pieces: &[Piece]| mean(pieces.iter().map(|piece| f64::from(piece.bounds().width() > 6.0)));
    assert_about(large(&result), large(&example), 0.2);
    assert!(least_gap(&result) > 0.2);
}

#[test]
fn cobbles_cover_as_much_as_their_example_and_never_touch() {
    let output = apply(&drawing(&cobbles(), BOX), "fill");
    let picture = Picture::of(&output);
    assert_about(picture.tone(MIDDLE), picture.tone(SAMPLE.inset(-12.0)), 0.12);
    assert!(least_gap(&pieces(&output)) > 0.2);
}

#[test]
fn bundles_of_hatching_stay_whole() {
    let (_, result) = filled(&(FRAME.to_owned() + &bundles()));
    assert!(centres(&result).chunks(4).all(|bundle| (bundle[0].distance(bundle[3]) - 9.0).abs() < 0.1));
}

#[test]
fn heaped_trees_keep_their_trunks() {
    let tree = r#"<path d="MX Ym0 5v6" stroke="red"/><circle cx="X" cy="Y" r="6" fill="blue"/>"#;
    let (_, result) = filled(&stamped(&scattered(9.5, 16), tree));
    let is_tree =
        |pair: &[Piece]| pair[0].colour == [255, 0, 0] && (pair[0].centre().x - pair[1].centre().x).abs() < 0.1;
    assert!(result.chunks(2).all(is_tree));
}

#[test]
fn rows_of_hatching_stay_rows_though_some_strokes_line_up_from_row_to_row() {
    let mut random = random(17);
    let mut stroke = |k: u32| {
        let top = Point::new(
            23.0 + 3.6 * f64::from(k % 27) + random.random_range(-0.6..0.6) + f64::from(k / 27 * 7 % 4),
            21.0 + 14.0 * f64::from(k / 27) + random.random_range(-0.9..0.9),
        );
        segment(top, top + (-3.0, 11.5))
    };
    let (_, result) = filled(&penned(&(0..27 * 7).map(&mut stroke).collect::<String>()));
    let mut heights: Vec<f64> = centres(&result).iter().map(|centre| centre.y).collect();
    heights.sort_by(f64::total_cmp);
    assert!(heights.chunk_by(|a, b| b - a < 3.0).all(|row| row.len() > 70 && row[row.len() - 1] - row[0] < 4.0));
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
fn what_lies_inside_an_outline_stays_inside_it() {
    let eye = r#"<circle cx="X" cy="Y" r="6"/><circle cx="X" cy="Y" r="3"/><path d="MX Yh1"/>"#;
    let (_, result) = filled(&(FRAME.to_owned() + &penned(&stamped(&scattered(16.0, 18), eye))));
    let whole = centres(&result);
    assert!(whole.iter().all(|at| whole.iter().filter(|other| other.distance(*at) < 1.0).count() == 3));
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
fn long_sticks_never_touch() {
    assert!(least_gap(&filled(&sticks()).1) > 0.8);
}

#[test]
fn clusters_stay_whole_and_apart() {
    let dots = centres(&filled(&triplets()).1);
    assert!(dots.iter().all(|dot| dots.iter().filter(|other| other.distance(*dot) < 5.5).count() == 3));
}

#[test]
fn a_slanted_lattice_holds_over_the_whole_region_with_fresh_jitter() {
    let (_, result) = filled(&slanted_rows());
    let first = result
        .iter()
        .min_by(|a, b| a.centre().distance(TARGET.center()).total_cmp(&b.centre().distance(TARGET.center())))
        .unwrap();
    let mut strays = Vec::new();
    for piece in &result {
        let way = piece.centre() - first.centre();
        let (i, j) = (
            (way.cross(STEPS[1]) / STEPS[0].cross(STEPS[1])).round(),
            (STEPS[0].cross(way) / STEPS[0].cross(STEPS[1])).round(),
        );
        strays.push((way - STEPS[0] * i - STEPS[1] * j).length());
        assert_eq!(piece.colour == first.colour, j % 2.0 == 0.0);
    }
    assert!(strays.iter().all(|&stray| stray < 2.5) && mean(strays) > 0.3);
}

#[test]
fn a_heap_overlaps_as_much_as_its_example_and_keeps_its_figures_whole() {
    let (example, result) = filled(&heap());
    let discs = |pieces: &[Piece]| {
        pieces.iter().filter(|piece| piece.colour == [255, 0, 0]).map(Piece::centre).collect::<Vec<_>>()
    };
    assert_about(mean(nearest_distances(&discs(&result))), mean(nearest_distances(&discs(&example))), 0.1);
    let is_whole = |pair: &[Piece]| {
        pair[0].colour == [255, 0, 0]
            && pair[1].colour == [0, 0, 255]
            && pair[0].centre().distance(pair[1].centre()) < 0.1
    };
    assert!(result.chunks(2).all(is_whole));
}

#[test]
fn cross_hatching_keeps_its_strokes_whole_and_its_layers_in_order() {
    let (_, result) = filled(&cross_hatching());
    let is_level: Vec<bool> = result.iter().map(|piece| piece.bounds().width() > piece.bounds().height()).collect();
    assert_about(mean(is_level.iter().map(|&level| f64::from(level))), 0.5, 0.2);
    assert!(is_level.is_sorted_by(|below, above| below >= above));
    assert!(result.iter().all(|piece| (11.5..17.0).contains(&piece.path.perimeter(0.01))));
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
fn stones_stay_in_their_rows_with_their_gaps() {
    let (_, result) = filled(&stones());
    let mut stones: Vec<Rect> = result.iter().map(Piece::bounds).filter(|stone| MIDDLE.contains_rect(*stone)).collect();
    let first = stones[0].center().y;
    let row = |stone: &Rect| ((stone.center().y - first) / 10.0).round();
    assert!(stones.iter().all(|stone| (stone.center().y - first - 10.0 * row(stone)).abs() < 0.5));
    stones.sort_by(|a, b| row(a).total_cmp(&row(b)).then(a.x0.total_cmp(&b.x0)));
    assert!(
        stones.windows(2).all(|pair| row(&pair[0]) != row(&pair[1]) || (0.8..2.4).contains(&(pair[1].x0 - pair[0].x1)))
    );
}

#[test]
fn a_few_scattered_marks_are_not_taken_for_rows() {
    let hills = (0..30).map(|seed| penned(&stamped(&scattered(17.0, seed), r#"<path d="MX Ym-7 4l7-8l7 8"/>"#)));
    let seen = hills.map(|example| run(&drawing(&example, ""), "analyze --for=fill --example=example"));
    assert_eq!(seen.filter(|analysis| analysis.contains("marks in rows")).count(), 0);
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
fn layers_of_different_marks_run_straight_across() {
    let dot = |at: &Point| {
        let colour = if (at.y - 20.0).rem_euclid(50.0) < 25.0 { "red" } else { "blue" };
        stamped(&[*at], &format!(r#"<circle cx="X" cy="Y" r="1.2" fill="{colour}"/>"#))
    };
    let (_, result) = filled(&scattered(4.5, 14).iter().map(dot).collect::<String>());
    let purity = |y: u32| {
        let strip = result.iter().filter(|dot| (dot.centre().y - f64::from(y)).abs() < 2.0);
        (2.0 * mean(strip.map(|dot| f64::from(dot.colour == [255, 0, 0]))) - 1.0).abs()
    };
    let purity = mean((30..310).step_by(4).map(purity));
    assert!(purity > 0.8, "{purity}");
}

#[test]
fn close_fur_lies_as_evenly_as_its_example_and_never_touches() {
    let output = apply(&drawing(&fur(), BOX), "fill");
    let picture = Picture::of(&output);
    let unevenness = |within: Rect| {
        let starts = |from: f64, to: f64| (from as u32..to as u32 - 12).step_by(6).map(f64::from);
        let squares = starts(within.x0, within.x1)
            .flat_map(|x| starts(within.y0, within.y1).map(move |y| Rect::new(x, y, x + 12.0, y + 12.0)));
        let tones: Vec<f64> = squares.map(|square| picture.tone(square)).collect();
        let usual = mean(tones.iter().copied());
        mean(tones.iter().map(|tone| (tone - usual).powi(2))).sqrt() / usual
    };
    let (own, new) = (unevenness(SAMPLE.inset(-10.0)), unevenness(MIDDLE));
    assert!(new < 1.3 * own, "{own} {new}");
    assert!(least_gap(&pieces(&output)) > 0.6);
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
fn a_backdrop_is_not_painted_over_the_example() {
    let example = r#"<rect x="20" y="20" width="100" height="100" fill="yellow"/>"#.to_owned() + &dots();
    let svg = drawing(&example, r#"<rect id="target" width="240" height="240" fill="none"/>"#);
    let (before, after) = (Picture::of(&svg), Picture::of(&apply(&svg, "fill")));
    let inner = SAMPLE.inset(-10.0);
    assert!(before.within(inner).eq(after.within(inner)));
    assert!(after.within(Rect::new(150.0, 150.0, 200.0, 200.0)).all(|(_, colour)| colour != [255; 3]));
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
fn a_handful_of_strokes_gives_an_even_fill() {
    let starts = [(30.0, 30.0), (52.0, 36.0), (75.0, 28.0), (38.0, 62.0), (66.0, 66.0), (88.0, 57.0)].map(Point::from);
    let result = pieces(&apply(&drawing(&penned(&stamped(&starts, r#"<path d="MX Yl-3 16"/>"#)), BOX), "fill"));
    assert_about(mean(nearest_distances(&centres(&result))), mean(nearest_distances(&starts)), 0.25);
    assert!(least_gap(&result) > 2.0);
}

#[test]
fn a_fill_carries_on_from_an_example_that_lies_on_it() {
    for (example, method) in [(dots(), "auto"), (dots(), "neighborhood"), (slanted_rows(), "auto")] {
        let output = apply(
            &drawing(&example, r#"<rect id="target" width="240" height="240" fill="none"/>"#),
            &format!("fill --method={method}"),
        );
        let (own, added) = (centres(&pieces_of(&output, "example")), centres(&pieces(&output)));
        assert!(added.iter().all(|&dot| !SAMPLE.inset(-4.0).contains(dot)), "{method}");
        let all = [&own[..], &added[..]].concat();
        assert!(nearest_distances(&all).iter().all(|&distance| distance > 5.5), "{method}");
        let border =
            all.iter().filter(|&&dot| SAMPLE.inset(12.0).contains(dot) && !SAMPLE.inset(-12.0).contains(dot)).count();
        assert_about(border as f64 / 9600.0, own.len() as f64 / SAMPLE.area(), 0.15);
    }
}

#[test]
fn the_recipe_and_the_analysis_both_tell_the_method_chosen() {
    let few = stamped(&scattered(40.0, 1), r#"<circle cx="X" cy="Y" r="3"/>"#);
    for (example, method) in [(dots(), "patch"), (few, "neighborhood"), (waves(), "structure")] {
        let svg = drawing(&example, BOX);
        assert_eq!(recipes(&apply(&svg, "fill"))[0]["method"], method);
        assert!(run(&svg, "analyze --for=fill --example=example").contains(&format!("({method})")));
    }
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
fn a_clump_that_lost_members_at_the_border_is_not_drawn_alone() {
    let lone = stamped(&[Point::new(70.0, 12.0)], r#"<circle cx="X" cy="Y" r="0.8"/>"#);
    let dots = centres(&pieces(&apply(&drawing(&(triplets() + &lone), BOX), "fill")));
    assert!(nearest_distances(&dots).iter().all(|&distance| distance < 3.5));
}
