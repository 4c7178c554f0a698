//! What patches are compared by: the lines themselves, and the tone and the direction round about.
//!
//! The lines alone would let the stakes of a hurdle drift, since its strands meet as well anywhere.

use crate::geometry::{directions::doubled, field::Field, stats};
use crate::synthesis::patch::{pose::Pose, source::Source};
use kurbo::Vec2;

/// The closeness to ink, its mean round about, and the two parts of the structure tensor there.
pub type Features = [u8; CHANNELS];
pub const CHANNELS: usize = 4;

/// The cells over which tone and direction are taken.
const BLUR: f64 = 4.0;
/// What a difference in tone counts for beside one in closeness, and the levels that stand for a usual edge. More of
/// either keeps large forms in step, and joins fewer lines.
const TONE: f64 = 2.0;
const DIRECTION: f64 = 150.0;

/// For each cell, if it is fair.
pub fn of(source: &Source) -> Vec<Option<Features>> {
    let slopes: Vec<Vec2> = source.cells().map(|cell| doubled(source.closeness(source.centre(cell)).1)).collect();
    let scale = DIRECTION / stats::mean(slopes.iter().map(|slope| slope.length())).max(1e-9);
    let blurred = |value: &dyn Fn(usize) -> f64| {
        Field::of_cells((0..slopes.len()).map(|k| value(k) as f32).collect(), source.size[0]).blurred(BLUR).values
    };
    let tones = blurred(&|k| TONE * f64::from(source.pixels()[k][0]));
    let (level, slanting) = (blurred(&|k| scale * slopes[k].x), blurred(&|k| scale * slopes[k].y));
    let fair = || (0..slopes.len()).filter(|&k| source.fair[k]);
    let [usual_tone, usual_level, usual_slant] =
        [&tones, &level, &slanting].map(|all| stats::mean(fair().map(|k| all[k].into())) as f32);
    let features = |k: usize| {
        let [tone, level, slanting] = [tones[k] - usual_tone, level[k] - usual_level, slanting[k] - usual_slant]
            .map(|value| (value + 128.0) as u8);
        [source.pixels()[k][0], tone, level, slanting]
    };
    (0..slopes.len()).map(|k| source.fair[k].then(|| features(k))).collect()
}

/// The same in a pose. A mirror reverses the slant, and is allowed only where there is none on the whole.
#[inline]
pub fn posed([closeness, tone, level, slanting]: Features, pose: Pose) -> Features {
    [closeness, tone, level, if pose.0[0] == pose.0[1] { slanting } else { u8::MAX - slanting }]
}
