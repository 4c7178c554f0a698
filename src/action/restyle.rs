//! Restyle Curves.

use super::job::{Drawn, Job};
use super::task::{Action, Flags, Spec};
use crate::document::roles::Wants;
use crate::error::{Result, refuse};

pub const SPEC: Spec = Spec {
    name: "restyle",
    title: "Restyle Curves",
    about: "Redraw outlines in the example's line",
    usage: "inkalike restyle map.svg --example wiggle --target coast -o map.svg",
    wants: Wants::Outlines,
    target_optional: true,
    hides: true,
    flags: Flags::of::<Restyle>(),
};

#[derive(Debug, clap::Args)]
pub struct Restyle {}

impl Action for Restyle {
    fn draw(&self, _job: &Job) -> Result<Vec<Drawn>> {
        refuse!("Restyle Curves is not in this version.")
    }
}
