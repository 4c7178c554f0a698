//! From filled outlines to strokes with a width.

pub mod calligraphy;
