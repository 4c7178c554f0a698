//! What every method's marks go through afterwards.

pub mod colour;
pub mod edge;
pub mod plotter;
pub mod shading;
pub mod slivers;
