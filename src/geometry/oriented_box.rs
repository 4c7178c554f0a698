//! Boxes aligned with a shape's principal axis.

use super::{centroid, polyline::Polyline};
use kurbo::{Affine, Point, Vec2};
use std::f64::consts::FRAC_PI_2;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct OrientedBox {
    pub centre: Point,
    /// Direction of the long side, within a quarter turn of +x.
    pub angle: f64,
    pub length: f64,
    pub width: f64,
}

impl OrientedBox {
    /// The box of evenly spread points, along their principal component.
    pub fn of_points(points: &[Point]) -> Self {
        let mean = centroid(points.iter().copied());
        let (mut xx, mut xy, mut yy) = (0.0, 0.0, 0.0);
        for offset in points.iter().map(|&p| p - mean) {
            xx += offset.x * offset.x;
            xy += offset.x * offset.y;
            yy += offset.y * offset.y;
        }
        Self::along(points, (2.0 * xy).atan2(xx - yy) / 2.0)
    }

    /// The box whose `length` lies at an angle.
    fn along(points: &[Point], angle: f64) -> Self {
        let to_axes = Affine::rotate(-angle);
        let extent = super::bounds_of(points.iter().map(|&p| to_axes * p));
        Self { centre: Affine::rotate(angle) * extent.center(), angle, length: extent.width(), width: extent.height() }
    }

    /// The box of skeletons or contours, however unevenly their points lie.
    ///
    /// Barla et al. 2006, "Stroke Pattern Analysis and Synthesis", section 2.1.
    pub fn of_lines(lines: &[Polyline]) -> Self {
        let step = (lines.iter().map(Polyline::length).sum::<f64>() / 48.0).max(1e-9);
        let points: Vec<Point> = lines.iter().flat_map(|line| line.subdivided(step).points).collect();
        Self::of_points(&points)
    }

    /// The box round some points that has a side at an angle, if that is smaller than this one.
    pub fn or_square_to(self, points: &[Point], angle: f64) -> Self {
        let both = [angle, angle - FRAC_PI_2.copysign(angle)].map(|angle| Self::along(points, angle));
        let is_better = |own: &Self| own.length >= own.width && own.length * own.width < self.length * self.width;
        both.into_iter().find(is_better).unwrap_or(self)
    }

    pub fn axis(&self) -> Vec2 {
        Vec2::from_angle(self.angle)
    }

    /// From its centre to a corner.
    pub fn radius(&self) -> f64 {
        (self.length.powi(2) + self.width.powi(2)).sqrt() / 2.0
    }

    /// The box grown by `margin` on every side.
    pub fn padded(self, margin: f64) -> Self {
        Self { length: self.length + 2.0 * margin, width: self.width + 2.0 * margin, ..self }
    }

    /// What must be added to its length and to its width for it to have an area; zero if it has more.
    pub fn margin_for(&self, area: f64) -> f64 {
        let half = (self.length - self.width) / 2.0;
        ((half * half + area).sqrt() - half - self.width).max(0.0)
    }

    /// 0 for a round shape, near 1 for a thin line.
    pub fn elongation(&self) -> f64 {
        (1.0 - self.width / self.length.max(1e-12)).max(0.0)
    }

    /// The directed Hausdorff distance to another box: how far outside it the furthest corner lies.
    pub fn hausdorff(&self, to: &Self) -> f64 {
        let axis = to.axis();
        let outside = |corner: Point| {
            let (along, across) = (axis.dot(corner - to.centre).abs(), axis.cross(corner - to.centre).abs());
            Vec2::new((along - to.length / 2.0).max(0.0), (across - to.width / 2.0).max(0.0)).hypot2()
        };
        self.corners().map(outside).into_iter().fold(0.0, f64::max).sqrt()
    }

    pub fn corners(&self) -> [Point; 4] {
        let axis = self.axis();
        let (along, across) = (axis * (self.length / 2.0), axis.turn_90() * (self.width / 2.0));
        [-along - across, along - across, along + across, across - along].map(|way| self.centre + way)
    }

    pub fn outline(&self) -> Polyline {
        Polyline::ring(self.corners().to_vec())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_turned_rectangle_is_its_own_box() {
        let truth = OrientedBox { centre: Point::new(3.0, 4.0), angle: 0.6, length: 10.0, width: 2.0 };
        let found = OrientedBox::of_lines(&[truth.outline()]);
        assert!(found.centre.distance(truth.centre) < 1e-6 && (found.angle - 0.6).abs() < 0.01);
        assert!((found.length - 10.0).abs() < 0.05 && (found.width - 2.0).abs() < 0.1);
    }

    #[test]
    fn a_margin_gives_the_area_that_is_asked_for() {
        let shape = OrientedBox { length: 10.0, width: 2.0, ..OrientedBox::default() };
        assert_eq!([shape.margin_for(65.0), shape.margin_for(5.0)], [3.0, 0.0]);
    }
}
