//! Rows of marks along a spine.

use super::overlay::Overlay;
use crate::example::Sketch;

/// What Show Analysis draws for a row; `None` if the sketch is plainly not one and `insist` is unset.
pub fn overlay(_sketch: &Sketch, _insist: bool) -> Option<Overlay> {
    None
}
