//! Bending ribbons so that they stay in lane and clear of one another (section 5, "Avoiding overlaps").

use super::profile::{Profile, Ruler};
use super::{Draft, ribbon::Ribbon};
use crate::geometry::{cut, smooth::fade};
use kurbo::Point;

/// The paper's stiffness: a bend is spread over this many times the ribbon's width. A guess.
const STIFFNESS: f64 = 3.0;

/// How far a slanted ribbon has risen, per unit of slope, at a distance from its middle.
///
/// It is straight for `half` each way, as it was drawn. Then it turns back in an arc over `2 * turn`, and so on.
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

    /// Bends a ribbon clear of the front, which then moves on to it. An example's own ribbon is `rooted`:
    /// it does not move where it was drawn.
    pub fn admit(&mut self, draft: &mut Draft, ribbon: &Ribbon, rooted: bool) {
        let Some(clearance) = self.clearance else { return };
        let own = ribbon.fibres.iter().filter_map(|fibre| fibre.line.as_ref()).filter(|_| rooted);
        let Profile { low, high } = Profile::new(draft.lines.iter().chain(own), &self.ruler);
        let (near, far) = if self.sign > 0.0 { (low, high) } else { (high, low) };
        if !draft.lines.is_empty() {
            let needed: Vec<f64> =
                self.edge.iter().zip(&near).map(|(edge, near)| edge + clearance - self.sign * near).collect();
            let reach = (STIFFNESS * ribbon.width()).clamp(0.2 * self.side, 0.5 * self.side);
            let pushed = cover(&needed, (reach / self.ruler.step / 2.0) as usize);
            let followed = self.push.iter().map(|push| 0.6 * push).zip(&pushed).map(|(old, &new)| old.max(new));
            // Following alone would leave corners where it meets a new push.
            self.push =
                cover(&followed.map(|push| if push > 1e-4 * self.side { push } else { 0.0 }).collect::<Vec<_>>(), 3);
        }
        if rooted {
            let drawn = super::hierarchy::extent(ribbon.fibres);
            for (k, push) in self.push.iter_mut().enumerate() {
                let away = (drawn.x0 - self.ruler.at(k)).max(self.ruler.at(k) - drawn.x1) - 2.0 * self.ruler.step;
                *push *= 1.0 - fade(away.max(0.0) / (0.2 * self.side));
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

/// A smooth curve that is nowhere below the values or zero: their running maximum, averaged twice.
fn cover(values: &[f64], radius: usize) -> Vec<f64> {
    let mut raised = vec![0.0_f64; values.len()];
    let window = |k: usize, radius: usize| k.saturating_sub(radius)..(k + radius + 1).min(values.len());
    for (k, &value) in values.iter().enumerate().filter(|(_, value)| **value > 0.0) {
        raised[window(k, 2 * radius)].iter_mut().for_each(|slot| *slot = slot.max(value));
    }
    let averaged = |values: Vec<f64>| {
        let mut sums = vec![0.0];
        values.iter().for_each(|value| sums.push(sums[sums.len() - 1] + value));
        (0..values.len()).map(|k| window(k, radius)).map(|w| (sums[w.end] - sums[w.start]) / w.len() as f64).collect()
    };
    averaged(averaged(raised))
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
    fn a_cover_clears_a_spike() {
        let values: Vec<f64> = (0..40).map(|k| if k == 17 { 3.0 } else { f64::NEG_INFINITY }).collect();
        let covered = cover(&values, 4);
        assert!(covered[17] > 3.0 - 1e-9 && covered[38] == 0.0);
    }
}
