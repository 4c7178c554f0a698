//! The fonts that text is measured with.

/// The machine's fonts, with the generic families set to ones that it has.
pub fn system() -> usvg::fontdb::Database {
    let mut fonts = usvg::fontdb::Database::new();
    fonts.load_system_fonts();
    let mut families: Vec<String> = fonts.faces().filter_map(|face| Some(face.families.first()?.0.clone())).collect();
    families.sort();
    let first_of = |wanted: &[&str]| {
        wanted
            .iter()
            .find_map(|name| families.iter().find(|family| family == name))
            .or(families.first())
            .cloned()
            .unwrap_or_default()
    };
    fonts.set_sans_serif_family(first_of(&[
        "DejaVu Sans",
        "Noto Sans",
        "Verdana",
        "Arial",
        "Liberation Sans",
        "Helvetica",
    ]));
    fonts.set_serif_family(first_of(&["DejaVu Serif", "Noto Serif", "Times New Roman", "Liberation Serif", "Times"]));
    fonts.set_monospace_family(first_of(&["DejaVu Sans Mono", "Noto Sans Mono", "Consolas", "Menlo", "Courier New"]));
    fonts
}
