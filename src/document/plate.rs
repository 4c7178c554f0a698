//! Colour separations.

/// The part of a colour that is read as a tone: all of it, one of a screen's lights, or one of a printer's inks.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Plate {
    #[default]
    Grey,
    /// Red, green or blue, by its number.
    Light(usize),
    /// Cyan, magenta or yellow, by its number, with black taken out.
    Ink(usize),
    Black,
}
impl Plate {
    /// How light a colour is on this plate, from 0 to 1. Grey has the weights of Rec. 709.
    pub(super) fn light(self, colour @ [red, green, blue]: [f32; 3]) -> f32 {
        let lightest = red.max(green).max(blue);
        match self {
            Self::Grey => 0.2126 * red + 0.7152 * green + 0.0722 * blue,
            Self::Light(k) => colour[k],
            Self::Ink(k) if lightest > 0.0 => colour[k] / lightest,
            Self::Ink(_) => 1.0,
            Self::Black => lightest,
        }
    }
}
