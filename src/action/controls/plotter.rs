//! Output for pen plotters and cutters.

use crate::document::result::Content;
use crate::drawing::mark::Mark;
use crate::finish::plotter::{Dots, plot};

#[derive(Debug, clap::Args)]
pub struct Plotter {
    /// Plain lines for a plotter or cutter: really cut, none hidden, grouped by colour, in a short tour.
    #[arg(long)]
    pub plotter: bool,
    /// How --plotter draws dots.
    #[arg(long, value_enum, default_value = "taps")]
    dots: Dots,
}

impl Plotter {
    pub fn apply(&self, content: &mut Content) {
        if self.plotter {
            let marks: Vec<Mark> = content.layers.drain(..).flat_map(|layer| layer.1).collect();
            let pens = plot(&marks, content.clip.take().as_ref(), self.dots).into_iter();
            content.layers = pens
                .map(|([red, green, blue], lines)| (Some(format!("Pen #{red:02x}{green:02x}{blue:02x}")), lines))
                .collect();
        }
    }
}
