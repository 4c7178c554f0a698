//! A border as a band that is cut into units, joined again in a new order and bent along a line.
//!
//! | Step | Files |
//! |---|---|
//! | Straighten the example | `band`, or `single` if it is one unit |
//! | Find where it can be cut and rejoined | `cuts`, with `crossing` |
//! | Cut it, and sort what bends from what keeps its shape | `pieces`, with `motifs` and `blobs` |
//! | Choose what goes on corners | `corner_piece` |
//! | Lay out a line | `course`, `order` |
//! | Draw | `warp`, `weld`, `stacking` |
//!
//! `learn` runs the first three steps, and `border` the rest.
//! The aim is that of Lu et al. 2014, "DecoBrush: Drawing Structured Decorative Patterns by Example".

mod band;
mod blobs;
mod border;
mod corner_piece;
mod course;
mod crossing;
mod cuts;
mod learn;
mod motifs;
mod order;
mod pieces;
mod single;
mod stacking;
mod warp;
mod weld;

pub use band::Band;
pub use border::Border;
pub use learn::{Ornament, Units, repeats_across};
