//! Groups of flags that several actions share, with the wiring that each needs.

pub mod clear;
pub mod colour;
pub mod flow;
pub mod hands;
pub mod plotter;
pub mod shade;
pub mod structure;
pub mod tones;
