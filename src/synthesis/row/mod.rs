//! Rows along a line.
//!
//! `reading` finds the example's marks in order. `loose` draws more of them one by one, and `ornament` treats the
//! example as a band that is cut and joined. `choice` tries both, and `brush` draws with the better.

mod analysis;
mod blend;
mod brush;
mod choice;
mod corner_marks;
mod corners;
mod form;
mod loose;
mod neighborhood;
mod ornament;
mod patch;
mod place;
mod raster;
pub mod reading;
mod room;
mod run;
mod sequence;
mod settings;
mod thread;
mod track;

pub use analysis::overlay;
pub use brush::Brush;
pub use patch::Patch;
pub use settings::{Method, Settings, Shape, Side};
