//! Output for pen plotters and cutters.

use crate::action::job::{Drawn, Job};
use crate::action::values;
use crate::drawing::mark::Mark;
use crate::finish::plotter::{Dots, Settings, plot};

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
    pen_layers: bool,
    /// With --plotter: the width of the real pen, for which pictures are spaced [default: the example's].
    #[arg(long, value_parser = values::between_lengths(FINEST_PEN, BROADEST_PEN), value_name = "LENGTH")]
    pen_width: Option<f64>,
}

/// In px: 0.01 mm and 50 mm.
const FINEST_PEN: f64 = 0.0377;
const BROADEST_PEN: f64 = 189.0;

impl Plotter {
    /// The real pen's width in px, if there is one and it is known.
    pub fn pen(&self) -> Option<f64> {
        self.pen_width.filter(|&width| self.plotter && width > 0.0)
    }

    pub fn apply(&self, job: &Job, results: &mut [Drawn]) {
        if !self.plotter {
            let idle = [
                (self.join, "--join"),
                (self.pen_layers, "--pen-layers"),
                (self.pen_width.is_some_and(|width| width > 0.0), "--pen-width"),
            ];
            let idle: Vec<&str> = idle.into_iter().filter(|flag| flag.0).map(|flag| flag.1).collect();
            if !idle.is_empty() {
                job.note(format!(
                    "{} did not apply. Tick \"For a plotter or cutter\" as well (--plotter).",
                    idle.join(" and ")
                ));
            }
            return;
        }
        let settings = Settings { dots: self.dots, pen: self.pen(), join: self.join };
        for Drawn { content, room, .. } in results {
            let marks: Vec<Mark> = content.layers.drain(..).flat_map(|layer| layer.1).collect();
            let pens = plot(marks, content.clip.take().as_ref(), room.as_ref(), &settings).into_iter();
            content.layers = pens
                .map(|([red, green, blue], lines)| (Some(format!("Pen #{red:02x}{green:02x}{blue:02x}")), lines))
                .collect();
            // A stored pattern is one group.
            content.by_pen = self.pen_layers && content.pattern.is_none();
            if self.pen_layers && !content.by_pen {
                job.note(
                    "--pen-layers did not apply, since a stored pattern is one group. Use --tile instead of --pattern."
                        .into(),
                );
            }
        }
    }
}
