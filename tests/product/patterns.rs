//! Each kind of example that is made of separate marks, filled at default settings.

use crate::examples::*;
use crate::support::*;
use kurbo::{Point, Rect, Shape};
use rand::RngExt;

pub const MIDDLE: Rect = Rect::new(185.0, 45.0, 435.0, 295.0);

/// The example's pieces and the result's, after checking that they put down the same amount of ink.
pub fn filled(example: &str) -> (Vec<Piece>, Vec<Piece>) {
    let output = apply(&drawing(example, BOX), "fill");
    let picture = Picture::of(&output);
    assert_about(picture.tone(MIDDLE), picture.tone(SAMPLE.inset(-4.0)), 0.15);
    (pieces_of(&output, "example"), pieces(&output))
}

fn centres(pieces: &[Piece]) -> Vec<Point> {
    pieces.iter().map(Piece::centre).collect()
}

/// The least distance between the paths of any two pieces.
pub fn least_gap(pieces: &[Piece]) -> f64 {
    let (points, bounds): (Vec<Vec<Point>>, Vec<Rect>) =
        pieces.iter().map(|piece| (piece.points(0.4), piece.bounds().inflate(1.0, 1.0))).unzip();
    let pairs =
        (0..pieces.len()).flat_map(|k| (0..k).map(move |j| (k, j))).filter(|&(k, j)| bounds[k].overlaps(bounds[j]));
    let gap = |(k, j): (usize, usize)| {
        points[k].iter().flat_map(|p| points[j].iter().map(|q| p.distance(*q))).fold(f64::MAX, f64::min)
    };
    pairs.map(gap).fold(f64::MAX, f64::min)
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
    let tiers = penned(&(0..27 * 7).map(&mut stroke).collect::<String>());
    // By default they are cut at the edge, where a tier that was left out would leave a lane.
    let is_stub = |stroke: &&Piece| stroke.bounds().height() < 9.0;
    assert!(filled(&tiers).1.iter().filter(is_stub).count() > 20);
    let whole = pieces(&apply(&drawing(&tiers, BOX), "fill --edge=inside"));
    let mut heights: Vec<f64> = centres(&whole).iter().map(|centre| centre.y).collect();
    heights.sort_by(f64::total_cmp);
    assert!(heights.chunk_by(|a, b| b - a < 3.0).all(|row| row.len() > 70 && row[row.len() - 1] - row[0] < 4.0));
}

#[test]
fn what_lies_inside_an_outline_stays_inside_it() {
    let eye = r#"<circle cx="X" cy="Y" r="6"/><circle cx="X" cy="Y" r="3"/><path d="MX Yh1"/>"#;
    let (_, result) = filled(&(FRAME.to_owned() + &penned(&stamped(&scattered(16.0, 18), eye))));
    let whole = centres(&result);
    assert!(whole.iter().all(|at| whole.iter().filter(|other| other.distance(*at) < 1.0).count() == 3));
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
fn a_backdrop_is_not_painted_over_the_example() {
    let example = r#"<rect x="20" y="20" width="100" height="100" fill="yellow"/>"#.to_owned() + &dots();
    let svg = drawing(&example, r#"<rect id="target" width="240" height="240" fill="none"/>"#);
    let (before, after) = (Picture::of(&svg), Picture::of(&apply(&svg, "fill")));
    let inner = SAMPLE.inset(-10.0);
    assert!(before.within(inner).eq(after.within(inner)));
    assert!(after.within(Rect::new(150.0, 150.0, 200.0, 200.0)).all(|(_, colour)| colour != [255; 3]));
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
    // With no frame, a corner that the dots leave bare would rightly be filled.
    let square =
        dots() + &stamped(&[(113.0, 23.0), (24.0, 117.0)].map(Point::from), r#"<circle cx="X" cy="Y" r="1.5"/>"#);
    for (example, method) in [(square, "auto"), (FRAME.to_owned() + &dots(), "neighborhood"), (slanted_rows(), "auto")]
    {
        let output = apply(
            &drawing(&example, r#"<rect id="target" width="240" height="240" fill="none"/>"#),
            &format!("fill --method={method}"),
        );
        let (mut own, added) = (pieces_of(&output, "example"), centres(&pieces(&output)));
        own.retain(|piece| piece.bounds().width() < SAMPLE.width());
        let own = centres(&own);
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
    for (example, method) in [(dots(), "scatter"), (slanted_rows(), "patch"), (waves(), "structure")] {
        let svg = drawing(&example, BOX);
        assert_eq!(recipes(&apply(&svg, "fill"))[0]["method"], method);
        assert!(run(&svg, "analyze --for=fill --example=example").contains(&format!("({method})")));
    }
}

#[test]
fn a_clump_that_lost_members_at_the_border_is_not_drawn_alone() {
    let lone = stamped(&[Point::new(70.0, 12.0)], r#"<circle cx="X" cy="Y" r="0.8"/>"#);
    let dots = centres(&pieces(&apply(&drawing(&(triplets() + &lone), BOX), "fill")));
    assert!(nearest_distances(&dots).iter().all(|&distance| distance < 3.5));
}

#[test]
fn close_stones_are_single_elements_and_fill_up_to_the_edge() {
    let analysis = run(&page(""), "analyze --for=fill --style=pebbles");
    let elements = analysis.split(" elements in ").next().and_then(|before| before.rsplit('>').next());
    // The style has 122 stones. A few small ones lie so near to a large one as to be its specks.
    assert!(elements.unwrap().parse::<usize>().unwrap() > 107, "{elements:?}");
    let output = run(
        &page(r#"<rect id="target" width="750" height="750" fill="none"/>"#),
        "fill --style=pebbles --target=target",
    );
    let stones: Vec<Rect> = pieces(&output).iter().map(Piece::bounds).collect();
    let along = (2..73).flat_map(|k| [(k * 10, 8), (k * 10, 742), (8, k * 10), (742, k * 10)]);
    for at in along.map(|(x, y)| Point::new(x.into(), y.into())) {
        assert!(stones.iter().any(|stone| stone.inflate(11.0, 11.0).contains(at)), "{at}");
    }
}

#[test]
fn one_close_pair_in_a_handful_does_not_become_clumps() {
    let centres = [(40.0, 40.0), (61.0, 40.0), (92.0, 46.0), (34.0, 72.0), (66.0, 72.0), (96.0, 78.0)].map(Point::from);
    let rings = pieces(&apply(&drawing(&penned(&stamped(&centres, r#"<circle cx="X" cy="Y" r="10"/>"#)), BOX), "fill"));
    let nearest = nearest_distances(&self::centres(&rings));
    let close = mean(nearest.iter().map(|&distance| f64::from(distance < 23.0)));
    assert!(rings.len() > 60 && close < 0.2, "{close} of {}", rings.len());
}
