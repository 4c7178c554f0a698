//! The fonts that text is measured with: those that fontconfig gives Inkscape, or else the nearest by name.

use std::collections::HashMap;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::{LazyLock, Mutex};
use usvg::fontdb::{Database, Family};
use usvg::{Font, FontData, FontFamily, FontKey, FontResolver, FontStretch, FontStyle, FontdbResolver};

/// Nothing is looked up or loaded until some text needs it.
pub static FONTS: LazyLock<Fonts> = LazyLock::new(|| Fonts {
    by_name: FontdbResolver::new(|| INSTALLED.clone()),
    or_sans: FontdbResolver::new(without_serif),
    matched: Mutex::default(),
});
static INSTALLED: LazyLock<Database> = LazyLock::new(installed);

/// Keys from here up count fontconfig's faces.
const FIRST_MATCHED: u64 = 1 << 32;

pub struct Fonts {
    by_name: FontdbResolver,
    /// The same faces and keys. Inkscape falls back to its sans-serif, where usvg would take a serif.
    or_sans: FontdbResolver,
    matched: Mutex<Matched>,
}

#[derive(Default)]
struct Matched {
    /// Each file, with the face's number in it.
    faces: Vec<(PathBuf, u32)>,
    by_pattern: HashMap<String, Option<FontKey>>,
}

impl Fonts {
    /// fontconfig's best face for a pattern; `None` on a system without it.
    fn matching(&self, pattern: String) -> Option<FontKey> {
        let Matched { faces, by_pattern } = &mut *self.matched.lock().ok()?;
        *by_pattern.entry(pattern).or_insert_with_key(|pattern| {
            let face = ask_fontconfig(pattern)?;
            let number = faces.iter().position(|known| *known == face).unwrap_or(faces.len());
            faces.extend((number == faces.len()).then_some(face));
            Some(FontKey(FIRST_MATCHED + number as u64))
        })
    }
}

impl FontResolver for Fonts {
    fn select_font(&self, font: &Font) -> Option<FontKey> {
        let by_name = if font.families().contains(&FontFamily::Serif) { &self.by_name } else { &self.or_sans };
        self.matching(pattern(font)).or_else(|| by_name.select_font(font))
    }

    fn select_fallback(&self, letter: char, font: &Font, used: &[FontKey]) -> Option<FontKey> {
        match used.first()?.0 {
            FIRST_MATCHED.. => self.matching(format!("{}:charset={:x}", pattern(font), u32::from(letter))),
            _ => self.by_name.select_fallback(letter, font, used),
        }
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        let Some(number) = key.0.checked_sub(FIRST_MATCHED) else { return self.by_name.load(key) };
        let (file, index) = self.matched.lock().ok()?.faces.get(number as usize)?.clone();
        Some(FontData::new(std::fs::read(file).ok()?, index))
    }
}

fn ask_fontconfig(pattern: &str) -> Option<(PathBuf, u32)> {
    // On Windows it would open a console at each preview.
    if cfg!(windows) {
        return None;
    }
    let mut command = Command::new("fc-match");
    let answer = command.args(["--format=%{index} %{file}", "--", pattern]).stdin(Stdio::null()).output().ok()?;
    let (index, file) = str::from_utf8(&answer.stdout).ok()?.split_once(' ')?;
    // The upper half numbers an instance of a variable font, which usvg sets from the weight.
    Some((PathBuf::from(file), index.parse::<u32>().ok()? & 0xffff)).filter(|face| face.0.is_file())
}

/// A font in fontconfig's syntax and on its scales.
fn pattern(font: &Font) -> String {
    const WEIGHTS: [u8; 9] = [0, 40, 50, 80, 100, 180, 200, 205, 210];
    let name = |family: &FontFamily| match family {
        FontFamily::Named(name) => {
            name.chars().flat_map(|c| "\\-:,".contains(c).then_some('\\').into_iter().chain([c])).collect()
        }
        generic => generic.to_string().replace('-', "\\-"),
    };
    let weight = WEIGHTS[(usize::from(font.weight().clamp(100, 900)) + 50) / 100 - 1];
    let slant = match font.style() {
        FontStyle::Normal => 0,
        FontStyle::Italic => 100,
        FontStyle::Oblique => 110,
    };
    let width = match font.stretch() {
        FontStretch::UltraCondensed | FontStretch::ExtraCondensed => 63,
        FontStretch::Condensed => 75,
        FontStretch::SemiCondensed => 87,
        FontStretch::Normal => 100,
        FontStretch::SemiExpanded => 113,
        FontStretch::Expanded | FontStretch::ExtraExpanded | FontStretch::UltraExpanded => 125,
    };
    let families: Vec<String> = font.families().iter().map(name).collect();
    format!("{}:weight={weight}:slant={slant}:width={width}:outline=true", families.join(","))
}

/// The machine's fonts, with the generic families set to ones that it has.
fn installed() -> Database {
    let mut fonts = Database::new();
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

fn without_serif() -> Database {
    let mut fonts = INSTALLED.clone();
    fonts.set_serif_family(INSTALLED.family_name(&Family::SansSerif));
    fonts
}
