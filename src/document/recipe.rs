//! What a result was made from. `docs/recipes.md` describes the format.

use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::PathBuf;

/// The newest format that this program reads, and the one it writes.
pub const VERSION: u64 = 1;
/// The attribute that holds a recipe.
pub const ATTRIBUTE: &str = "data-inkalike";

/// Values of an action's flags, by the flags' names.
pub type Settings = BTreeMap<String, serde_json::Value>;

/// Where an example comes from.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Origin {
    Ids(Vec<String>),
    File(PathBuf),
    Style(String),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Recipe {
    pub version: u64,
    pub action: String,
    pub example: Origin,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub target: Option<String>,
    /// Other targets of the same job that shaped this result.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub with: Vec<String>,
    /// The method that drew it, which `auto` may have chosen.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub method: Option<String>,
    #[serde(default)]
    pub settings: Settings,
    /// The target's left, top, right and bottom in the result's own space, which tell how either has moved since.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bounds: Option<[f64; 4]>,
    /// What an example in the drawing looked like, which tells it from another object that has come by its id.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub likeness: Option<super::likeness::Likeness>,
    /// The marks' `fill` and `stroke` as they were written, which tell whether the artist has recoloured them since.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub paints: BTreeMap<String, String>,
}

/// Why a recipe cannot be used.
#[derive(Debug, PartialEq)]
pub enum Unreadable {
    Newer(u64),
    Damaged,
}

impl Recipe {
    pub fn parse(text: &str) -> Result<Self, Unreadable> {
        let value: serde_json::Value = serde_json::from_str(text).map_err(|_| Unreadable::Damaged)?;
        match value["version"].as_u64() {
            Some(version) if version > VERSION => Err(Unreadable::Newer(version)),
            _ => serde_json::from_value(value).map_err(|_| Unreadable::Damaged),
        }
    }

    /// As the value of an attribute in single quotes.
    pub(super) fn to_attribute(&self) -> String {
        super::markup::escaped(&serde_json::to_string(self).unwrap_or_default()).replace("&quot;", "\"")
    }
}
