use super::*;
use crate::drawing::stroke::Stroke;
use crate::geometry::stats;
use crate::synthesis::{random, row::reading::LongLines};
use crate::testing::{line, sketch};
use kurbo::Affine;

const DIVERGED: f64 = 0.3;

/// Groups of `size` strokes, each stroke a little different.
fn tally(size: usize, count: usize, scale: f64) -> Model {
    let random = &mut random(1, 0);
    let stroke = |k: usize| {
        let [x, y, length] = [0.3, 1.5, 2.5].map(|shake| random.random_range(-shake..shake));
        line(&format!("M{} {y}v{}", (3 * k + k / size * 5) as f64 + x, 12.0 + length)).transformed(Affine::scale(scale))
    };
    let strokes: Vec<Stroke> = (0..count).map(stroke).collect();
    Model::new(&Row::new(&sketch(&strokes), &[], LongLines::Auto).unwrap(), None)
}

#[test]
fn the_distance_is_what_scipy_gives() {
    let vectors = [[0.0, 0.0], [1.0, 0.0], [0.0, 2.0], [3.0, 1.0]].map(Vec::from);
    let density = Density::new(&features::squared_distances(&vectors), 2);
    // From mixtures of scipy.stats.multivariate_normal with h = 0.76472: the mean log ratio over
    // the four vectors, and equation 8 integrated on a fine grid.
    let cases: [(&[usize], f64, f64); 4] = [
        (&[3, 2, 1, 0], 0.0, 0.0),
        (&[0, 0, 1, 2, 3], 0.020_667_617_212, 0.023_894),
        (&[0, 1, 1, 2], 0.698_842_889_536, 0.769_359),
        (&[0, 1, 0, 1], 1.164_057_189_113, 1.347_905),
    ];
    for (block, mean, integral) in cases {
        assert!((density.distance(block) - mean).abs() < 1e-9, "{block:?}");
        assert!((density.distance(block) - integral).abs() < 0.15 * integral + 1e-9, "{block:?}");
    }
}

#[test]
fn a_block_that_loops_is_caught_and_drawn_again_with_a_wider_window() {
    // Looking one stroke back, 16.1 leads to 20 and 20 to 16.1 for ever. Looking two back, they lead on.
    let vectors = [0.0, 4.0, 8.0, 21.5, 17.5, 12.0, 16.0, 20.0, 16.1].map(|value| vec![value]);
    let mut model = Model::of_vectors(&vectors, vec![1.0; 9], 4, Some(1));
    model.rhythm.tolerance = 0.5;
    let mut drawn = vec![5, 6, 7, 8];
    let distances = model.add_block(&mut drawn, DIVERGED, &mut random(1, 0));
    assert!(distances[0] > 10.0 * DIVERGED && distances[distances.len() - 1] <= DIVERGED, "{distances:?}");
    assert_eq!(drawn.len(), 4 + SHORTEST_BLOCK);
    assert!((0..9).all(|stroke| drawn[4..].contains(&stroke)), "{drawn:?}");
}

/// The paper's GENERATE_STROKES, which picks among the plausible strokes at random.
fn papers_block(model: &Model, random: &mut Random) -> Vec<usize> {
    let (count, window) = (model.chain.len(), model.rhythm.window);
    let (mut drawn, mut weights): (Vec<usize>, _) = (model.chain.before(0).take(window).collect(), Vec::new());
    drawn.reverse();
    for _ in 0..count {
        model.weigh(&drawn, window, &vec![0; count], &mut weights);
        weights.iter_mut().for_each(|weight| *weight = f64::from(*weight > 0.0));
        drawn.push(pick(&weights, random));
    }
    drawn.split_off(window)
}

#[test]
fn a_weighted_choice_diverges_less_than_the_papers() {
    let (model, random) = (tally(4, 40, 1.0), &mut random(1, 0));
    let papers = stats::mean((0..200).map(|_| model.density.distance(&papers_block(&model, random))));
    let ours = stats::mean(model.divergences(200, random));
    println!("mean KL2 of a block: {papers:.3} at random, {ours:.3} weighted");
    assert!(ours < 0.6 * papers, "{ours} against {papers}");
}

#[test]
fn the_window_spans_a_group_in_any_unit() {
    for size in 2..=6 {
        let [small, large] = [0.01, 100.0].map(|scale| tally(size, 4 * size, scale).rhythm);
        assert_eq!([small.window, large.window], [size - 1; 2]);
        assert!(small.is_found() && (small.tolerance - large.tolerance).abs() < 1e-3);
    }
}

#[test]
fn groups_stay_whole_wherever_the_example_stops() {
    for count in 12..16 {
        let steps = tally(4, count, 1.0).steps(400, DIVERGED, &mut random(2, 0));
        let starts: Vec<usize> = (0..400).filter(|&k| steps[k].gap > 5.0).collect();
        assert!(starts.len() == 100 && starts.windows(2).all(|pair| pair[1] - pair[0] == 4), "{count}: {starts:?}");
    }
}

#[test]
fn an_ending_unlike_the_rest_is_no_trap() {
    let lengths = [4, 12, 4, 12, 4, 12, 4, 12, 30, 30, 30, 30];
    let strokes: Vec<Stroke> = lengths.iter().enumerate().map(|(k, l)| line(&format!("M{} 0v-{l}", 5 * k))).collect();
    let model = Model::new(&Row::new(&sketch(&strokes), &[], LongLines::Auto).unwrap(), None);
    let long = model.steps(600, DIVERGED, &mut random(1, 0)).iter().filter(|step| step.bead >= 8).count();
    assert!((120..280).contains(&long), "{long}");
}
