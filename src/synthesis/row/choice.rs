//! Which method draws a row.

use super::ornament::{Ornament, Units};
use super::{reading::Row, sequence::Model, settings::Method};
use std::sync::Arc;

pub fn choose(row: &Row, model: &Arc<Model>, ornament: Option<&Arc<Ornament>>) -> Method {
    match ornament {
        Some(ornament) if ornament.units == Units::Joined || ornament.is_continuous() => Method::Ornament,
        _ if !model.rhythm.is_found() && row.unevenness < 0.15 && row.beads.len() > 5 => Method::Neighborhood,
        _ => Method::Sequence,
    }
}
