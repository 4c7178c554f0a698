//! From filled outlines to strokes with a width.
//!
//! A piece of ink is reduced to its [`medial`] axis, that to a [`graph`] of branches, and the pen is followed through it.

pub mod calligraphy;
mod follow;
mod graph;
mod medial;
pub mod picture;
mod piece;
mod unfuse;

pub use unfuse::unfuse;
