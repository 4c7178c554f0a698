//! Output for pen plotters and cutters.

use crate::action::common::Plotter;
use crate::action::job::{Drawn, Job};
use crate::drawing::mark::Mark;
use crate::finish::plotter::{Settings, plot};

impl Plotter {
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
