//! The dialogs, their pictures and their icons, as `install` writes them.

use crate::document::markup::escaped;

macro_rules! files {
    ($($path:expr),*) => { [$(($path, include_bytes!(concat!("../../inkscape/", $path)) as &[u8])),*] };
}

macro_rules! dialogs {
    (with styles: $($styled:literal),*; without: $($plain:literal),*) => {
        dialogs!($($styled),*; $($styled,)* $($plain),*)
    };
    ($($styled:literal),*; $($name:literal),*) => {
        files!(
            $(concat!("pictures/org.inkalike.", $styled, ".styles.png"),)*
            $(
                concat!($name, ".inx"),
                concat!("icons/org.inkalike.", $name, ".svg"),
                concat!("pictures/org.inkalike.", $name, ".png")
            ),*
        )
    };
}

/// Each file's path in the extension's folder, and its bytes.
pub static FILES: &[(&str, &[u8])] = &dialogs!(with styles: "fill", "brush", "restyle", "stipple", "ink"; without: "extend", "analyze", "update", "save-style");

/// Starts the line of a saved style in a list.
const SAVED: &str = r#"<option translatable="no" value=""#;

pub fn program_name() -> String {
    format!("inkalike{}", std::env::consts::EXE_SUFFIX)
}

/// A file as it is installed on this system, for an artist who has saved these styles.
pub fn installed(name: &str, bytes: &[u8], saved: &[String]) -> Vec<u8> {
    if !name.ends_with(".inx") {
        return bytes.to_vec();
    }
    let text = String::from_utf8_lossy(bytes).replace(">inkalike</command>", &format!(">{}</command>", program_name()));
    with_saved_styles(&text, saved).into_bytes()
}

/// A dialog whose list of styles, if it has one, ends with just these saved ones.
pub fn with_saved_styles(dialog: &str, saved: &[String]) -> String {
    let mut text: String = dialog.split_inclusive('\n').filter(|line| !line.trim_start().starts_with(SAVED)).collect();
    let Some(start) = text.find(r#"<param name="style""#) else { return text };
    let Some(list) = text[start..].find("</param>").map(|length| &text[start..start + length]) else { return text };
    // Inkscape will not have one value twice, and a saved style may stand in for a built-in one.
    let names = saved.iter().map(|name| escaped(name)).filter(|name| !list.contains(&format!("value=\"{name}\"")));
    let options: String = names.map(|name| format!("\n        {SAVED}{name}\">{name} (saved)</option>")).collect();
    text.insert_str(start + list.trim_end().len(), &options);
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_gets_each_saved_style_once_and_as_text() {
        let dialog = "<a><param name=\"style\">\n<option value=\"hatch\">Hatch</option>\n</param></a>";
        let listed = with_saved_styles(dialog, &["R&D".into(), "hatch".into()]);
        let xml = roxmltree::Document::parse(&listed).unwrap();
        assert_eq!(xml.descendants().filter_map(|node| node.attribute("value")).collect::<Vec<_>>(), ["hatch", "R&D"]);
        assert_eq!(with_saved_styles(&listed, &[]), dialog);
    }
}
