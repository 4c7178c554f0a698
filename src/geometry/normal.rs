//! The move that best meets some conditions, each of which says how far it should go in one direction.

use kurbo::Vec2;

/// The normal equations of that least-squares problem.
#[derive(Debug, Clone, Copy, Default)]
pub struct Normal {
    xx: f64,
    xy: f64,
    yy: f64,
    pull: Vec2,
}

impl Normal {
    /// Asks that the move's dot product with `direction` be `amount`.
    #[inline]
    pub fn add(&mut self, direction: Vec2, amount: f64, weight: f64) {
        let weighted = direction * weight;
        self.xx += weighted.x * direction.x;
        self.xy += weighted.x * direction.y;
        self.yy += weighted.y * direction.y;
        self.pull += weighted * amount;
    }

    /// The best move, if a spring of some strength also draws it towards `rest`. That settles what the conditions leave free.
    #[inline]
    pub fn solved(&self, spring: f64, rest: Vec2) -> Vec2 {
        let (xx, xy, yy, pull) = (self.xx + spring, self.xy, self.yy + spring, self.pull + rest * spring);
        Vec2::new(yy * pull.x - xy * pull.y, xx * pull.y - xy * pull.x) / (xx * yy - xy * xy)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_move_meets_its_condition_and_goes_to_rest_along_what_that_leaves_free() {
        let mut normal = Normal::default();
        normal.add(Vec2::new(1.0, 1.0), 4.0, 1.0);
        assert!((normal.solved(1e-6, Vec2::new(1.0, -1.0)) - Vec2::new(3.0, 1.0)).length() < 1e-5);
    }
}
