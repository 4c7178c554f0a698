//! One change to a drawing's text, and what it brings with it.

use crate::drawing::ink::Colour;
use kurbo::Point;
use roxmltree::NodeId;
use std::ops::Range;

/// Starts the id of each definition.
pub(super) const PREFIX: &str = "inkalike-def-";

/// Text to put in place of a range of bytes.
#[derive(Debug)]
pub struct Edit {
    pub(super) range: Range<usize>,
    pub(super) text: String,
    /// What the text refers to.
    pub(super) definitions: Vec<Definition>,
    /// The result that it takes the place of.
    pub(super) replaces: Option<NodeId>,
    /// The pen in whose layer the text belongs, instead of the range.
    pub(super) waiting: Option<Waiting>,
}

impl Edit {
    pub(super) fn new(range: Range<usize>, text: String) -> Self {
        Self { range, text, definitions: Vec::new(), replaces: None, waiting: None }
    }

    pub(super) fn insert(at: usize, text: String) -> Self {
        Self::new(at..at, text)
    }
}

/// An element that is drawn by reference.
#[derive(Debug, Clone)]
pub struct Definition {
    pub id: String,
    /// Without the id.
    pub markup: String,
}

impl Definition {
    pub fn new(markup: &str) -> Self {
        let hash = crate::hash::fixed(markup);
        Self { id: format!("{PREFIX}{:012x}", (hash ^ (hash >> 48)) & 0xffff_ffff_ffff), markup: markup.to_owned() }
    }

    /// As an element, with any further attributes.
    pub fn written(&self, attributes: &str) -> String {
        let (tag, rest) = self.markup.split_at(self.markup.find([' ', '>']).unwrap_or(0));
        format!("{tag} id=\"{}\"{attributes}{rest}\n", self.id)
    }
}

/// A group that is still to be put into its pen's layer.
#[derive(Debug, Clone, Copy)]
pub(super) struct Waiting {
    pub pen: Colour,
    /// Where the pen starts on it and ends.
    pub tips: [Point; 2],
}
