//! What every method's marks go through afterwards.

pub mod colour;
pub mod edge;
pub mod flow;
mod mend;
pub mod plotter;
pub mod shading;
pub mod tile;
