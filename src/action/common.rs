//! The settings that every action has.

use super::values;
use crate::document::result::Form;
use crate::drawing::ink::Paint;
use crate::finish::plotter::Dots;
use crate::limits;
use clap::Args;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Original {
    /// Leave it as it is.
    Keep,
    /// Hide it. What is not redrawn of it, and its clones, stay visible.
    Hide,
    /// Make clear only the paint against which the marks would not show.
    Auto,
}

/// The settings that every action has.
#[derive(Debug, Args)]
pub struct Common {
    /// Another whole number gives another drawing in the same hand.
    #[arg(long, default_value = "1", value_name = "N")]
    pub seed: i64,
    /// The size of the marks and their spacing, as a factor on the example's.
    #[arg(long, default_value = "1", value_parser = values::factor, value_name = "FACTOR")]
    pub scale: f64,
    /// The marks' colour: example, target (the paint under each mark), a CSS colour, or for a picture cmyk.
    #[arg(long, alias = "colour", default_value = "example", value_parser = Colouring::parse, value_name = "COLOR")]
    pub color: Colouring,
    /// How the marks are written.
    #[arg(long, value_enum, default_value = "auto", value_name = "FORM")]
    output_as: Form,
    /// What becomes of the target.
    #[arg(long, value_enum, default_value = "keep")]
    pub original: Original,
    /// How faint a mark in a picture of paper still counts, as a share of the darker ones; 0 measures it.
    #[arg(long, default_value = "0", value_parser = values::share, value_name = "AMOUNT")]
    faintest: f64,
    /// Refuse a job that would draw more marks than this.
    #[arg(long, default_value_t = limits::MARKS, value_name = "N")]
    pub max_marks: usize,
    /// Refuse a job that is expected to take longer than this on two cores.
    #[arg(long, default_value_t = limits::SECONDS, value_parser = values::between(0.001, 1e9), value_name = "N")]
    pub max_seconds: f64,
    #[command(flatten)]
    pub plotter: Plotter,
    /// Objects that steer the drawing, such as guide lines; Inkscape finds them in the selection.
    #[arg(long, value_delimiter = ',', value_name = "ID")]
    pub guides: Vec<String>,
}

impl Common {
    /// `None` if it is to be measured.
    pub fn faintest(&self) -> Option<f64> {
        Some(self.faintest).filter(|&share| share > 0.0)
    }

    /// How the marks are written. A plotter's are never clones.
    pub fn form(&self) -> Form {
        if self.plotter.plotter && self.output_as == Form::Clones { Form::Objects } else { self.output_as }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum Colouring {
    Example,
    Target,
    Cmyk,
    Flat(Paint),
}

impl Colouring {
    /// Reads a flag: a word of ours, a CSS colour, or RRGGBBAA as one decimal number, which is how Inkscape sends one.
    pub fn parse(text: &str) -> std::result::Result<Self, String> {
        let text = text.trim();
        let channels = match (text, text.parse::<i64>(), text.parse::<svgtypes::Color>()) {
            ("example", ..) => return Ok(Self::Example),
            ("target", ..) => return Ok(Self::Target),
            ("cmyk", ..) => return Ok(Self::Cmyk),
            (_, Ok(number @ -0x8000_0000..=0xffff_ffff), _) => (number as u32).to_be_bytes(),
            (.., Ok(colour)) => [colour.red, colour.green, colour.blue, colour.alpha],
            _ => return Err("it must be example, target, cmyk, or a colour such as teal or #336699".into()),
        };
        let [red, green, blue, alpha @ 1..=255] = channels else { return Err("that colour is wholly clear".into()) };
        Ok(Self::Flat(Paint { opacity: f64::from(alpha) / 255.0, ..Paint::solid([red, green, blue]) }))
    }
}

#[derive(Debug, clap::Args)]
pub struct Plotter {
    /// Plain lines for a plotter or cutter: really cut, none hidden, grouped by colour, in a short tour.
    #[arg(long)]
    pub plotter: bool,
    /// How --plotter draws dots.
    #[arg(long, value_enum, default_value = "taps")]
    pub dots: Dots,
    /// With --plotter: link neighbouring lines into long strokes that stay inside the region.
    #[arg(long)]
    pub join: bool,
    /// With --plotter: one top-level layer for each pen, numbered for AxiDraw and vpype.
    #[arg(long)]
    pub pen_layers: bool,
    /// With --plotter: the width of the real pen, for which pictures are spaced [default: the example's].
    #[arg(long, value_parser = values::between_lengths(FINEST_PEN, BROADEST_PEN), value_name = "LENGTH")]
    pub pen_width: Option<f64>,
}

/// In px: 0.01 mm and 50 mm.
const FINEST_PEN: f64 = 0.0377;
const BROADEST_PEN: f64 = 189.0;

impl Plotter {
    /// The real pen's width in px, if there is one and it is known.
    pub fn pen(&self) -> Option<f64> {
        self.pen_width.filter(|&width| self.plotter && width > 0.0)
    }
}
