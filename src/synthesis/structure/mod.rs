//! Patterns with direction.

use super::{Random, area::Area, mark::Mark, overlay::Overlay};
use crate::example::Example;

pub struct Settings {
    pub variation: f64,
}

/// Whether `auto` should choose this method.
pub fn suits(_example: &Example) -> bool {
    false
}

/// Marks that cover the area; `None` if the example has no direction.
pub fn fill(_example: &Example, _area: &Area, _settings: &Settings, _random: &mut Random) -> Option<Vec<Mark>> {
    None
}

/// Adds the ribbons of each level.
pub fn overlay(_example: &Example, _overlay: &mut Overlay) {}
