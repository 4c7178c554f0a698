//! What every method's marks go through afterwards.

pub mod edge;
