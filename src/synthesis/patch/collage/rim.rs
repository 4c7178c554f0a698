//! The rim of a loose patch, where its strokes thin out. Laid side by side, rims would make pale lanes.

use crate::analysis::Example;
use crate::geometry::{field::Field, stats};
use crate::synthesis::patch::source::Source;

/// The core lies more than this share of the way in to the middle.
const CORE: f64 = 0.45;
/// Ink is weighed under the least blur that leaves the core this even, as a share of its mean. The blurs that are tried
/// are these shares of the way to the middle.
const EVEN: f64 = 0.07;
const BLURS: [f64; 5] = [0.08, 0.12, 0.17, 0.24, 0.34];
/// A rim is paler than the core by this many of the core's deviations, taken to be no less than `EVEN`.
const PALE: f64 = 2.0;
/// The frame lies half a spacing outside the ink, and the outermost motifs may have been cropped. So many grains of an
/// example of lines, and of one of motifs, are no fair sample; but no more than this share of the way to the middle.
const MARGINS: [f64; 2] = [0.5, 1.0];
const WIDEST_MARGIN: f64 = 0.12;
/// The share of the cells round one that must be dark enough for it to be kept.
const MOSTLY: f64 = 0.6;

/// For each cell, whether it lies within the rim. A frame that the artist gave has none, and
/// nor have whole motifs, which are spread evenly afterwards.
pub fn within(example: &Example, source: &Source) -> Vec<bool> {
    let (frame, cell) = (&example.frame, source.cell.max_side());
    let depths = frame.region.depths(2.0 * cell);
    let depth =
        |at| Some(source.centre(at)).filter(|&at| frame.region.contains(at)).map_or(-1.0, |at| depths.at(at) / cell);
    let depths: Vec<f64> = source.cells().map(depth).collect();
    let deepest = depths.iter().copied().fold(0.0, f64::max);
    let is_ragged = !frame.stated && example.is_mostly_lines();
    let grains = if example.is_mostly_lines() { f64::from(is_ragged) * MARGINS[0] } else { MARGINS[1] };
    let least = (grains * source.grain / cell).min(WIDEST_MARGIN * deepest);
    let is_inner: Vec<bool> = depths.iter().map(|&depth| depth >= least).collect();
    if !is_ragged {
        return is_inner;
    }
    // The mean of some values round each cell, over the inner cells alone.
    let around = |value: &dyn Fn(usize) -> f32, blur: f64| -> Vec<f64> {
        let [sums, weights] = [value, &|_| 1.0].map(|value: &dyn Fn(usize) -> f32| {
            let values = (0..depths.len()).map(|k| f32::from(is_inner[k]) * value(k)).collect();
            Field::of_cells(values, source.size[0]).blurred(blur * deepest).values
        });
        sums.into_iter().zip(weights).map(|(sum, weight)| f64::from(sum / weight.max(1e-6))).collect()
    };
    let (mut tones, mut palest) = (Vec::new(), 0.0);
    for blur in BLURS {
        tones = around(&|k| f32::from(source.pixels()[k][0]).powi(2), blur);
        let core = || (0..depths.len()).filter(|&k| depths[k] >= CORE * deepest).map(|k| tones[k]);
        let (usual, deviation) = (stats::median(core()), stats::deviation(core()));
        palest = usual - PALE * deviation.max(EVEN * usual);
        if deviation < EVEN * usual {
            break;
        }
    }
    // What is left has no pinholes, and always has the middle.
    let is_middle = |k: usize| depths[k] >= (1.0 - CORE) * deepest;
    let dark = around(&|k| f32::from(tones[k] >= palest || is_middle(k)), BLURS[1]);
    (0..depths.len()).map(|k| is_inner[k] && dark[k] > MOSTLY || is_middle(k)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{example, line};
    use kurbo::Point;

    #[test]
    fn a_side_that_only_every_third_line_reaches_is_left_out_and_a_full_one_is_kept() {
        let lines: Vec<_> =
            (0..31).map(|k| line(&format!("M0 {}h{}", 4 * k, if k % 3 == 0 { 130 } else { 112 }))).collect();
        let example = example(&lines);
        let mut source = Source::whole(&example, 128.0);
        source.fair = within(&example, &source);
        let is_fair = |x: f64| source.fair_cell(Point::new(x, 60.0)).is_some();
        assert_eq!([8.0, 60.0, 122.0].map(is_fair), [true, true, false]);
    }
}
