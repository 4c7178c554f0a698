//! Rotations as unit vectors, which multiply like complex numbers.

use kurbo::Vec2;

pub const NO_TURN: Vec2 = Vec2::new(1.0, 0.0);

pub fn turned(vector: Vec2, rotation: Vec2) -> Vec2 {
    rotation * vector.x + rotation.turn_90() * vector.y
}

pub fn turned_back(vector: Vec2, rotation: Vec2) -> Vec2 {
    Vec2::new(rotation.dot(vector), rotation.cross(vector))
}

/// The direction of a vector, or no turn if it has none.
pub fn unit(vector: Vec2) -> Vec2 {
    let length = vector.hypot2().sqrt();
    if length > 0.0 { vector / length } else { NO_TURN }
}

/// The signed angle from one direction to another.
pub fn angle(from: Vec2, to: Vec2) -> f64 {
    turned_back(to, from).atan2()
}
