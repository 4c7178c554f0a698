//! The styles that come with the program, from `inkscape/styles/`.

pub struct Style {
    pub name: &'static str,
    /// The action that it was drawn for, or several joined by ", ".
    pub action: &'static str,
    pub svg: &'static str,
}

macro_rules! style {
    ($name:literal, $action:literal) => {
        Style { name: $name, action: $action, svg: include_str!(concat!("../../inkscape/styles/", $name, ".svg")) }
    };
}

pub const BUILT_IN: &[Style] = &[
    style!("hatch", "fill, ink"),
    style!("lines", "fill, ink"),
    style!("ruled", "fill, ink"),
    style!("cross-hatch", "fill"),
    style!("stipple", "fill, stipple, ink"),
    style!("flecks", "fill, stipple, ink"),
    style!("grass", "fill"),
    style!("pebbles", "fill"),
    style!("forest", "fill"),
    style!("pines", "fill"),
    style!("mountains", "fill"),
    style!("hills", "fill"),
    style!("marsh", "fill"),
    style!("waves", "fill"),
    style!("ripples", "fill"),
    style!("wood", "fill"),
    style!("fur", "fill, ink"),
    style!("bricks", "fill"),
    style!("scales", "fill"),
    style!("cracks", "fill"),
    style!("stitches", "brush"),
    style!("dashes", "brush"),
    style!("hachures", "brush"),
    style!("hedge", "brush"),
    style!("rope", "brush"),
    style!("vine", "brush"),
    style!("greek-key", "brush"),
    style!("scroll", "brush"),
    style!("egg-and-dart", "brush"),
    style!("pearls", "brush"),
    style!("plait", "brush"),
    style!("chain", "brush"),
    style!("laurel", "brush"),
    style!("daisies", "brush"),
    style!("lace", "brush"),
    style!("railway", "brush"),
    style!("coastline", "restyle"),
    style!("loops", "restyle"),
    style!("zigzag", "restyle"),
    style!("scallops", "restyle"),
    style!("sketchy", "restyle"),
];
