//! One short file for each command, which wires the stages together, and what they share.

mod analyze;
mod brush;
pub mod built_in;
mod choices;
mod common;
mod controls;
pub mod draft;
mod extend;
pub mod files;
mod fill;
pub mod floor;
mod ink;
mod job;
mod memo;
mod original;
mod pattern;
pub mod profile;
mod restyle;
pub mod run;
pub mod save_style;
pub mod selection;
mod source;
mod stipple;
pub mod styles;
pub mod task;
pub mod update;
pub mod values;

/// The actions that draw a result.
pub static ACTIONS: [task::Spec; 7] =
    [fill::SPEC, brush::SPEC, restyle::SPEC, extend::SPEC, stipple::SPEC, ink::SPEC, analyze::SPEC];
