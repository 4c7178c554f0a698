//! Stipple Image.

use super::job::{Drawn, Job};
use super::task::{Action, Flags, Spec};
use crate::document::roles::Wants;
use crate::error::{Result, refuse};

pub const SPEC: Spec = Spec {
    name: "stipple",
    title: "Stipple Image",
    about: "Stipple an image or a gradient with the example's dots",
    usage: "inkalike stipple portrait.svg --example dots --target photo -o portrait.svg",
    wants: Wants::Tones,
    target_optional: false,
    hides: true,
    flags: Flags::of::<Stipple>(),
};

#[derive(Debug, clap::Args)]
pub struct Stipple {}

impl Action for Stipple {
    fn draw(&self, _job: &Job) -> Result<Vec<Drawn>> {
        refuse!("Stipple Image is not in this version.")
    }
}

/// What Show Analysis draws for an example of stippling.
pub fn overlay(_job: &Job) -> Result<crate::synthesis::overlay::Overlay> {
    refuse!("Stipple Image is not in this version.")
}
