//! The program as its users meet it: command lines in, drawings out.

mod actions;
mod borders;
mod brush;
mod choice;
mod connected;
mod controls;
mod dense;
mod dialogs;
mod documents;
mod doodles;
mod examples;
mod extend;
mod fill;
mod first_use;
mod ink;
mod inkscape;
#[cfg(target_os = "linux")]
mod limits;
mod nothing_lost;
#[cfg(target_os = "linux")]
mod output;
mod paper;
mod patterns;
mod plotter;
mod program;
mod properties;
mod restyle;
mod seen;
mod settings;
mod stipple;
mod stipple_hands;
mod styles;
mod support;
mod update;
