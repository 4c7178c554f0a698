//! Bending ribbons so that they stay in lane and clear of one another (section 5, "Avoiding overlaps").

use super::profile::{Profile, Ruler};
use super::{draft::Draft, ribbon::Ribbon};
use crate::geometry::{cut, smooth::fade};
use kurbo::Point;

/// The paper's τ. It gives no value; at half this, thin lines show an elbow where they turn.
const STIFFNESS: f64 = 100.0;
/// The share of one ribbon's push that the next follows, so that a bend dies away over a few of them.
const FOLLOWED: f64 = 0.6;
/// The share of the example's size over which a push sets in, past the end of one of its own ribbons.
const ROOTING: f64 = 0.2;

/// R = τw: the tightest radius that a ribbon of this width is bent to.
pub fn radius(width: f64) -> f64 {
    STIFFNESS * width
}

/// How far a slanted ribbon has risen, per unit of slope, at a distance from its middle.
///
/// It is straight for `half` each way, as it was drawn. Then it turns back over `2 * turn`, and so on.
/// The arc has radius R if `turn` is R times the slope.
pub fn meander(distance: f64, half: f64, turn: f64) -> f64 {
    let quarter = half + turn;
    let phase = (distance + quarter).rem_euclid(4.0 * quarter) - quarter;
    let folded = if phase > quarter { 2.0 * quarter - phase } else { phase };
    folded - folded.signum() * (folded.abs() - half).max(0.0).powi(2) / (2.0 * turn)
}

/// The outer edge of the ribbons laid so far on one side, with heights counted outwards.
#[derive(Clone)]
pub struct Front {
    ruler: Ruler,
    /// 1 if ribbons are being added above, -1 if below.
    sign: f64,
    /// The paper to keep between lines; `None` if they may touch.
    clearance: Option<f64>,
    /// The example's size.
    side: f64,
    edge: Vec<f64>,
    /// How far the last ribbon was pushed. The next follows it part of the way.
    push: Vec<f64>,
}

impl Front {
    pub fn new(reach: [f64; 2], side: f64, sign: f64, clearance: Option<f64>) -> Self {
        let ruler = Ruler::new(reach, side / 128.0);
        Self { ruler, sign, clearance, side, edge: vec![f64::NEG_INFINITY; ruler.count], push: vec![0.0; ruler.count] }
    }

    /// Bends a ribbon clear of the front in arcs of this `radius`, which then moves on to it. An example's own ribbon is `rooted`:
    /// it does not move where it was drawn.
    pub fn admit(&mut self, draft: &mut Draft, ribbon: &Ribbon, radius: f64, rooted: bool) {
        let Some(clearance) = self.clearance else { return };
        let own = ribbon.fibres.iter().filter_map(|fibre| fibre.line.as_ref()).filter(|_| rooted);
        let Profile { low, high } = Profile::new(draft.lines.iter().chain(own), &self.ruler);
        let (near, far) = if self.sign > 0.0 { (low, high) } else { (high, low) };
        if !draft.lines.is_empty() {
            let lacking = self.edge.iter().zip(&near).map(|(edge, near)| edge + clearance - self.sign * near);
            let followed = self.push.iter().map(|push| FOLLOWED * push - 1e-4 * self.side);
            let needed: Vec<f64> = lacking.zip(followed).map(|(lacking, followed)| lacking.max(followed)).collect();
            self.push = cover(&needed, self.ruler.step, radius);
        }
        if rooted {
            let drawn = super::hierarchy::extent(ribbon.fibres);
            for (k, push) in self.push.iter_mut().enumerate() {
                let away = (drawn.x0 - self.ruler.at(k)).max(self.ruler.at(k) - drawn.x1) - 2.0 * self.ruler.step;
                *push *= 1.0 - fade(away.max(0.0) / (ROOTING * self.side));
            }
        }
        for ((edge, far), push) in self.edge.iter_mut().zip(far).zip(&self.push) {
            *edge = edge.max(self.sign * far + push);
        }
        if self.push.iter().any(|&push| push > 0.0) {
            let bend = |p: Point| Point::new(p.x, p.y + self.sign * self.ruler.read(&self.push, p.x));
            draft.lines.iter_mut().for_each(|line| line.path = cut::bent(&line.path, self.side / 7.0, bend));
            draft.shapes.iter_mut().for_each(|spot| spot.at = bend(spot.at));
        }
    }
}

/// A low curve that is nowhere below zero or the values, which are `step` apart, and bends no tighter than `radius`.
///
/// It is their dilation by a parabola of twice that radius, eroded by one of that radius (Lasry and Lions 1986).
fn cover(values: &[f64], step: f64, radius: f64) -> Vec<f64> {
    let sunk: Vec<f64> = values.iter().map(|value| -value.max(0.0)).collect();
    let raised: Vec<f64> = eroded(&sunk, step * step / (4.0 * radius)).into_iter().map(|value| -value).collect();
    eroded(&raised, step * step / (2.0 * radius))
}

/// For each place, the least of all values, each with `sag` times the square of its distance added.
///
/// Felzenszwalb and Huttenlocher 2012, "Distance Transforms of Sampled Functions".
fn eroded(values: &[f64], sag: f64) -> Vec<f64> {
    // The parabolas of the lower envelope, each with the place from which it is the lowest.
    let mut envelope: Vec<(usize, f64)> = Vec::with_capacity(values.len());
    for k in 0..values.len() {
        let meeting = |j: usize| ((values[k] - values[j]) / (sag * (k - j) as f64) + (k + j) as f64) / 2.0;
        while envelope.pop_if(|last| meeting(last.0) <= last.1).is_some() {}
        envelope.push((k, envelope.last().map_or(f64::NEG_INFINITY, |last| meeting(last.0))));
    }
    let mut lowest = 0;
    let least = |k: usize| {
        lowest += envelope[lowest + 1..].iter().take_while(|next| next.1 < k as f64).count();
        let j = envelope[lowest].0;
        values[k].min(values[j] + sag * (k.abs_diff(j) as f64).powi(2))
    };
    (0..values.len()).map(least).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_meander_is_straight_where_drawn_then_bounded_and_smooth() {
        let at = |k: i32| meander(f64::from(k) * 0.1, 5.0, 2.0);
        assert!((-50..=50).all(|k| (at(k) - f64::from(k) * 0.1).abs() < 1e-9));
        assert!((-900..900).all(|k| at(k).abs() <= 6.0 + 1e-9 && (at(k - 1) - 2.0 * at(k) + at(k + 1)).abs() < 0.006));
    }

    #[test]
    fn a_cover_clears_a_spike_in_arcs_of_the_radius_that_the_width_gives() {
        let values: Vec<f64> = (0..600).map(|k| if k == 250 { 3.0 } else { f64::NEG_INFINITY }).collect();
        for width in [0.5, 4.0, 16.0] {
            let covered = cover(&values, 1.0, radius(width));
            let sharpest = covered.windows(3).map(|y| (y[0] - 2.0 * y[1] + y[2]).abs()).fold(0.0, f64::max);
            assert!(covered[250] > 3.0 - 1e-9 && covered[599] == 0.0);
            assert!((0.9..1.3).contains(&(sharpest * STIFFNESS * width)), "{sharpest} at a width of {width}");
        }
    }

    #[test]
    fn erosion_finds_the_lowest_parabola_at_every_place() {
        let values: Vec<f64> = (0..60).map(|k| f64::from(k * k % 23)).collect();
        for (k, found) in eroded(&values, 0.3).into_iter().enumerate() {
            let lowest = (0..60).map(|j| values[j] + 0.3 * (k.abs_diff(j) as f64).powi(2)).fold(f64::MAX, f64::min);
            assert!((found - lowest).abs() < 1e-9, "{k}");
        }
    }
}
