//! The settings of the structure method, for Fill Region and Extend Pattern.

use crate::action::{job::Job, source::Artwork};
use crate::analysis::{Analysis, Example, Sketch};
use crate::document::recipe::Origin;
use crate::error::Result;
use crate::synthesis::structure::{Grouping, Hybrid, Level, RunOn, Settings};

#[derive(Debug, clap::Args)]
pub struct Structure {
    /// Which strokes run on past the example.
    #[arg(long, value_enum, default_value = "auto", value_name = "WHICH")]
    run_on: RunOn,
    /// Also repeat, round the example, what it has only once.
    #[arg(long)]
    repeat_singles: bool,
    /// Let lines keep their own slant and cross, instead of bending to stay apart.
    #[arg(long)]
    allow_crossings: bool,
    /// Keep shapes attached to the line that they touch.
    #[arg(long, default_value = "true", action = clap::ArgAction::Set, num_args = 0..=1, require_equals = true,
          default_missing_value = "true", value_name = "BOOL")]
    attach: bool,
    /// What makes strokes one shape.
    #[arg(long, value_enum, default_value = "distance", value_name = "RULE")]
    group_by: Grouping,
    /// A second example, by id or as an SVG file, whose shapes are drawn in the first one's layout.
    #[arg(long, value_name = "ID|FILE")]
    shapes_from: Option<String>,
    /// How much is taken from the second example.
    #[arg(long, value_enum, default_value = "shapes", value_name = "LEVEL")]
    hybrid_level: Level,
}

impl Structure {
    /// The first of these flags that is not at its default, leaving out the second example's.
    pub fn changed(&self) -> Option<&'static str> {
        let usual = Settings::default();
        let flags = [
            (self.run_on != usual.run_on, "--run-on"),
            (self.repeat_singles, "--repeat-singles"),
            (self.allow_crossings, "--allow-crossings"),
            (self.attach != usual.attach, "--attach"),
            (self.group_by != usual.grouping, "--group-by"),
        ];
        flags.into_iter().find_map(|(is_changed, flag)| is_changed.then_some(flag))
    }

    pub fn sets_hybrid_level(&self) -> bool {
        self.hybrid_level != Level::Shapes
    }

    /// The second example, if the flags name one.
    pub fn donor(&self, job: &Job) -> Result<Option<Artwork>> {
        let origin = |name: &String| match std::path::Path::new(name).extension() {
            Some(ending) if ending.eq_ignore_ascii_case("svg") || ending.eq_ignore_ascii_case("svgz") => {
                Origin::File(name.into())
            }
            _ => Origin::Ids(name.split(',').map(String::from).collect()),
        };
        self.shapes_from.as_ref().map(|name| Artwork::load(job.document, &origin(name))).transpose()
    }

    /// The donor is taken along the axes of the `first` example.
    pub fn settings(&self, donor: Option<&Sketch>, first: &Analysis, variation: f64) -> Settings {
        let mut settings = Settings {
            variation,
            run_on: self.run_on,
            grouping: self.group_by,
            repeat_singles: self.repeat_singles,
            crossings: self.allow_crossings,
            attach: self.attach,
            hybrid: None,
        };
        if let Some(donor) = donor {
            let example = Example::new(&donor.transformed(first.to_page.inverse()), None);
            settings.hybrid = Some(Hybrid::new(example, self.hybrid_level, &settings));
        }
        settings
    }
}
