//! The colour of the marks.

use crate::action::common::Colouring;
use crate::action::job::{Drawn, Job};
use crate::document::{plate::Plate, roles::Wants};
use crate::drawing::ink::{Colour, Paint};
use crate::error::{Result, refuse};
use crate::finish::colour::{Dye, Ground};

/// Cells along a target's longer side in which its paint is read. More tell small neighbours apart, and take longer.
const CELLS: f64 = 640.0;

/// The most pens that the target's colours are reduced to for a plotter.
pub const PENS: usize = 8;

/// A printer's inks, lightest first.
const PROCESS: [(&str, Plate, Colour); 4] = [
    ("Yellow", Plate::Ink(2), [255, 255, 0]),
    ("Cyan", Plate::Ink(0), [0, 255, 255]),
    ("Magenta", Plate::Ink(1), [255, 0, 255]),
    ("Black", Plate::Black, [0, 0, 0]),
];

impl Colouring {
    /// What `draw` makes of a job, in this colouring.
    pub fn draw(&self, job: &mut Job, wants: Wants, draw: impl Fn(&Job) -> Result<Vec<Drawn>>) -> Result<Vec<Drawn>> {
        let mut results = match self {
            Self::Example => return draw(job),
            Self::Cmyk if wants == Wants::Tones => return separated(job, draw),
            Self::Cmyk => refuse!("Only pictures can be drawn in CMYK. Choose another colour (--color)."),
            Self::Target | Self::Flat(_) => draw(job)?,
        };
        for drawn in &mut results {
            let target = drawn.target.map(|k| &job.targets[k]);
            let ground = match (self, target) {
                (Self::Flat(paint), _) => Some(Ground::flat(paint)),
                (_, Some(target)) => {
                    job.document.ground(target, matches!(wants, Wants::Paths | Wants::Outlines), CELLS)?
                }
                _ => None,
            };
            let Some(mut ground) = ground else {
                let lack = target.map_or("There is no target".into(), |target| match target.left_out {
                    Some(feature) => format!("\"{}\" has {feature}, and no other paint", target.label),
                    None => format!("\"{}\" has no paint", target.label),
                });
                job.note(format!("{lack} to take a colour from, so the marks have the example's."));
                continue;
            };
            if job.common.plotter.plotter {
                ground = ground.with_pens(PENS);
            }
            // A redrawn outline keeps its fill.
            let redrawn = target.iter().filter(|_| wants == Wants::Outlines).flat_map(|target| &target.paths);
            recolour(drawn, &ground, &redrawn.filter_map(|path| path.ink.fill.clone()).collect::<Vec<_>>());
        }
        Ok(results)
    }
}

/// Gives the marks the ground's colours, but for the fills that are `kept`.
pub fn recolour(drawn: &mut Drawn, ground: &Ground, kept: &[Paint]) {
    let mut dye = Dye::new(ground, kept, drawn.content.layers.iter().flat_map(|layer| &layer.1));
    drawn.content.layers.iter_mut().flat_map(|layer| &mut layer.1).for_each(|mark| *mark = dye.apply(mark));
}

/// One layer for each of a printer's inks. An ink that a target has none of is left out.
fn separated(job: &mut Job, draw: impl Fn(&Job) -> Result<Vec<Drawn>>) -> Result<Vec<Drawn>> {
    let (mut results, notes) = (Vec::<Drawn>::new(), job.notes.take());
    // What is said of every plate is about the job. What is said of some is that they are blank.
    let (mut said_of_all, mut refusals) = (None::<Vec<String>>, Vec::new());
    for (number, (name, plate, ink)) in PROCESS.into_iter().enumerate() {
        job.targets.iter_mut().for_each(|target| target.plate = plate);
        job.pass = number as u64;
        let plates = draw(job).inspect_err(|cause| refusals.push(cause.clone()));
        if let Some(limit) = job.over_limit.take() {
            return Err(limit);
        }
        let said = job.notes.take();
        for mut drawn in plates.into_iter().flatten() {
            said_of_all.get_or_insert_with(|| said.clone()).retain(|note| said.contains(note));
            recolour(&mut drawn, &Ground::flat(&Paint::solid(ink)), &[]);
            let layer = (Some(name.to_owned()), drawn.content.layers.drain(..).flat_map(|layer| layer.1).collect());
            let at = results.iter().position(|other| other.target == drawn.target).unwrap_or(results.len());
            results.extend((at == results.len()).then_some(drawn));
            results[at].content.layers.push(layer);
            results[at].content.overprints = true;
        }
    }
    job.targets.iter_mut().for_each(|target| target.plate = Plate::Grey);
    job.notes.replace([notes, said_of_all.unwrap_or_default()].concat());
    results.sort_by_key(|drawn| drawn.target);
    refusals.pop().filter(|_| results.is_empty()).map_or(Ok(results), Err)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_colour_is_read_as_css_or_as_inkscape_sends_it() {
        let red = Ok(Colouring::Flat(Paint::solid([255, 0, 0])));
        assert!(
            ["red", "#f00", "rgb(255,0,0)", "4278190335", "-16776961"].iter().all(|text| Colouring::parse(text) == red)
        );
        assert!(["none", "0", "reed", "4294967296", ""].iter().all(|text| Colouring::parse(text).is_err()));
    }
}
