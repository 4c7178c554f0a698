//! Inkalike draws more of what an artist drew, in the same hand.
//!
//! The product is the `inkalike` program; this library exists so that its tests can call it.
//! `docs/architecture.md` describes the folders, each of which uses only those after it:
//! `cli`, `action`, `document`, `finish`, `synthesis`, `analysis`, `trace`, `drawing`, `geometry`.

mod action;
mod analysis;
mod cli;
mod document;
mod drawing;
mod error;
mod finish;
mod geometry;
mod hash;
mod limits;
mod order;
mod progress;
mod synthesis;
#[cfg(test)]
mod testing;
mod trace;

#[doc(hidden)]
pub use action::floor::floor;
pub use cli::{Output, execute, main};
pub use error::Error;
