//! The styles that come with the program, from `inkscape/styles/`.

pub struct Style {
    pub name: &'static str,
    /// The action that it was drawn for.
    pub action: &'static str,
    pub svg: &'static str,
}

pub const BUILT_IN: &[Style] = &[];
