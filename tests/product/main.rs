//! The program as its users meet it: command lines in, drawings out.

mod brush;
mod extend;
mod fill;
mod restyle;
mod stipple;
mod support;
