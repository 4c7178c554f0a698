//! The program as its users meet it: command lines in, drawings out.

mod actions;
mod brush;
mod connected;
mod controls;
mod documents;
mod examples;
mod extend;
mod fill;
mod inkscape;
#[cfg(target_os = "linux")]
mod limits;
mod patterns;
mod program;
mod properties;
mod restyle;
mod stipple;
mod styles;
mod support;
mod update;
