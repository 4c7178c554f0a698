//! Extend Pattern.

use super::job::{Drawn, Job};
use super::task::{Action, Flags, Spec};
use crate::document::roles::Wants;
use crate::error::{Result, refuse};

pub const SPEC: Spec = Spec {
    name: "extend",
    title: "Extend Pattern",
    about: "Grow a pattern about its own centre",
    usage: "inkalike extend drawing.svg --example waves --ratio 4 -o drawing.svg",
    wants: Wants::Nothing,
    target_optional: true,
    hides: false,
    flags: Flags::of::<Extend>(),
};

#[derive(Debug, clap::Args)]
pub struct Extend {}

impl Action for Extend {
    fn draw(&self, _job: &Job) -> Result<Vec<Drawn>> {
        refuse!("Extend Pattern is not in this version.")
    }
}

/// The settings of the structure method, which Fill Region has too.
#[derive(Debug, clap::Args)]
pub struct StructureFlags {}

impl StructureFlags {
    pub fn settings(&self, _job: &Job, variation: f64) -> Result<crate::synthesis::structure::Settings> {
        Ok(crate::synthesis::structure::Settings { variation })
    }
}
