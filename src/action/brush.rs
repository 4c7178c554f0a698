//! Brush Along Path.

use super::job::{Drawn, Job};
use super::task::{Action, Flags, Spec};
use crate::document::roles::Wants;
use crate::error::{Result, refuse};

pub const SPEC: Spec = Spec {
    name: "brush",
    title: "Brush Along Path",
    about: "Draw a row of marks along paths, in the example's rhythm",
    usage: "inkalike brush drawing.svg --example stitches --target seam,hem -o drawing.svg",
    wants: Wants::Paths,
    target_optional: false,
    hides: false,
    flags: Flags::of::<Brush>(),
};

#[derive(Debug, clap::Args)]
pub struct Brush {}

impl Action for Brush {
    fn draw(&self, _job: &Job) -> Result<Vec<Drawn>> {
        refuse!("Brush Along Path is not in this version.")
    }
}
