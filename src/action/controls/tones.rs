//! The artist's corrections to a picture's tones, which Stipple Image and Ink Picture share.

use crate::action::values;
use crate::synthesis::stipple::Retouch;

#[derive(Debug, clap::Args)]
pub struct Tones {
    /// Lightens (up to 1) or darkens (down to -1) the middle tones.
    #[arg(long, default_value = "0", value_parser = values::between(-1.0, 1.0), value_name = "AMOUNT")]
    brightness: f64,
    /// Spreads the tones apart (up to 1) or draws them together (down to -1).
    #[arg(long, default_value = "0", value_parser = values::between(-1.0, 1.0), value_name = "AMOUNT")]
    contrast: f64,
    /// Tones lighter than this, from 0 for white to 1 for black, are left as bare paper.
    #[arg(long, default_value = "0.02", value_parser = values::share, value_name = "TONE")]
    white_cutoff: f64,
    /// How much the fine detail of an image is strengthened, from 0 to 1.
    #[arg(long, default_value = "0.5", value_parser = values::share, value_name = "AMOUNT")]
    sharpen: f64,
    /// Put the marks where the picture is light, for pale ink on dark paper.
    #[arg(long)]
    invert: bool,
}

impl Tones {
    /// A drawing's edges are as sharp as can be, so only a photo is sharpened.
    pub fn retouch(&self, is_photo: bool) -> Retouch {
        let Self { brightness, contrast, white_cutoff, invert, sharpen } = *self;
        Retouch { brightness, contrast, white_cutoff, invert, sharpen: if is_photo { sharpen } else { 0.0 } }
    }
}
