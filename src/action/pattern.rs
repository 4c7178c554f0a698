//! From an example to the pattern that Fill Region and Extend Pattern draw, with a note for whatever did not apply.

use super::{controls::structure::Structure, job::Job, source::Artwork};
use crate::analysis::Analysis;
use crate::drawing::{mark::Mark, stroke::Stroke};
use crate::error::{Result, error};
use crate::geometry::region::Region;
use crate::order::SortOn;
use crate::progress;
use crate::synthesis::domain::{Domain, Placed, Unmet};
use crate::synthesis::fill::{Crowding, Pattern, Plan};
use crate::synthesis::methods::{Method, Way};
use crate::synthesis::{Random, neighborhood::likeness::Fit, synthesizer::Settings};
use kurbo::Affine;
use std::sync::Arc;

/// What the artist asked of a pattern.
pub struct Request<'r> {
    pub method: Method,
    /// How much worse the structure method may score under `Auto` and still be chosen.
    pub favour_structure: f64,
    /// Whether the marks will be thinned, laid along a flow or wrapped round a tile, and so are wanted whole.
    pub rearranges: bool,
    pub density: f64,
    pub spacing: Option<f64>,
    pub variation: f64,
    pub rings: usize,
    pub fit: Fit,
    pub merge_distance: Option<f64>,
    pub structure: &'r Structure,
    /// The second example of a hybrid.
    pub donor: Option<&'r Artwork>,
}

/// An example that has been analysed, and the way to draw it that has been chosen: once for all targets.
pub struct Learned {
    analysis: Analysis,
    pub pattern: Pattern,
    /// The factor on the example's size.
    scale: f64,
    /// What every job that draws it must tell the artist.
    notes: Vec<String>,
}

impl Learned {
    /// What is learnt of an example, now or earlier in this run.
    pub fn new(job: &Job, example: &Artwork, request: &Request) -> Result<Arc<Self>> {
        // An example in a faded layer is faded by how its target lies.
        let fading =
            example.objects.iter().find_map(|object| object.paths.first()).map(|stroke| stroke.ink.group_opacity);
        let Request {
            method,
            favour_structure,
            rearranges,
            density,
            spacing,
            variation,
            rings,
            merge_distance,
            fit,
            structure,
            donor,
        } = request;
        let settings = (
            (method, favour_structure, rearranges),
            density,
            spacing,
            variation,
            rings,
            merge_distance,
            fit,
            structure,
        );
        let key = format!(
            "{:?}",
            (
                &example.origin,
                fading,
                donor.map(|donor| &donor.origin),
                settings,
                job.common.scale,
                job.common.faintest()
            )
        );
        let learned = job.memo.get_or_make(key, || Self::afresh(job, example, request))?;
        learned.notes.iter().for_each(|note| job.note(note.clone()));
        Ok(learned)
    }

    fn afresh(job: &Job, example: &Artwork, request: &Request) -> Result<Self> {
        progress::stage(0.03, "Trying ways to draw the example");
        let (scale, mut notes) = (job.common.scale, Vec::new());
        let analysis = Analysis::new(&job.patch(example)?, request.merge_distance.map(|distance| distance / scale));
        let donor = request.donor.map(|donor| job.patch(donor)).transpose()?;
        let structure = request.structure.settings(donor.as_ref(), &analysis, request.variation);
        let plan = request.plan(&analysis, &mut notes);
        // The structure method continues what a frame shows only part of, which the critic takes for a fault.
        let is_favourite = request.favour_structure > 0.0
            && plan.probes.first().is_some_and(|best| best.way.way.method == Method::Structure);
        if let Some(fault) = plan.poor().filter(|_| request.method == Method::Auto && !is_favourite) {
            notes.push(format!(
                "{} could not be continued well: the result differs from it in its {fault}. Draw a larger, even patch, \
                 with nothing else selected. Show Analysis shows what was tried.",
                example.name()
            ));
        }
        let crowding = Crowding { spacing: request.spacing.map(|spacing| spacing / scale), density: request.density };
        let pattern = Pattern::new(plan, Settings { rings: request.rings, fit: request.fit, structure }, crowding)
            .ok_or_else(|| error!("{} has nothing that an area could be filled with.", example.name()))?;
        request.note_what_does_not_apply(&pattern, &mut notes);
        Ok(Self { analysis, pattern, scale, notes })
    }

    pub fn placed(&self) -> Placed<'_> {
        Placed { pattern: &self.pattern, to_page: self.analysis.to_page }
    }

    /// The name of the method, for the recipe.
    pub fn method(&self) -> &'static str {
        self.pattern.way().method.name()
    }

    /// The side of the square that each element has to itself on the page.
    pub fn spacing(&self) -> f64 {
        self.scale * self.pattern.example().spacing()
    }

    /// Refuses a job past a limit, given the area and the length of edge of each part that is to be covered. Marks
    /// that are `repacked` along a flow or round a tile take longer.
    pub fn allow(&self, job: &Job, parts: impl Iterator<Item = (f64, f64)>, repacked: bool) -> Result<()> {
        let costs = parts
            .map(|(area, perimeter)| self.pattern.cost(area / self.scale.powi(2), perimeter / self.scale, repacked));
        let [marks, segments, seconds] =
            costs.fold([0.0; 3], |sum, cost| [sum[0] + cost.marks, sum[1] + cost.segments, sum[2] + cost.seconds]);
        job.allow_search(marks, segments, seconds)
    }

    /// Marks that cover a domain, stacked as the example's are, and what the artist should be told of them. They may
    /// run past its edge.
    pub fn cover(&self, domain: &Domain, random: &mut Random) -> (Vec<Mark>, Option<&'static str>) {
        let (mut marks, unmet) = self.placed().cover(domain, random);
        if self.pattern.example().is_stacked_by_depth(self.analysis.to_page) {
            marks.sort_on(|mark| if mark.runs_on { f64::MIN } else { (mark.bounds().y1 * 100.0).trunc() });
        }
        let note = |unmet: Unmet| match unmet {
            Unmet::CarryingOn => {
                "The new lines do not join the example's, since their direction, size or density differs too much. \
                 Move the example off the target, or change those less."
            }
            Unmet::Flow => {
                "The flow (--flow) did not apply: it turns too sharply for a pattern that hangs together, which \
                 runs straight instead. Use gentler guides."
            }
        };
        (marks, unmet.map(note))
    }

    /// The pen of its lines, as it is on the page, if it is mostly lines.
    pub fn pen(&self) -> Option<Stroke> {
        let example = Some(self.pattern.example()).filter(|example| example.is_mostly_lines())?;
        let line = example.line_strokes().map(|line| line.1).find(|line| !line.is_filled())?;
        Some(line.transformed(Affine::scale(self.scale)))
    }

    /// A region in the fill of the example's backdrop, if it has one, but for where the example itself shows.
    pub fn backdrop(&self, region: &Region, has_example: bool) -> Option<Mark> {
        let backdrop = self.analysis.sketch.backdrop.as_ref()?.transformed(self.analysis.to_page);
        let own = backdrop.interior();
        let strokes = self.analysis.sketch.strokes.iter().map(|stroke| stroke.transformed(self.analysis.to_page));
        let sticking_out = strokes.filter(|stroke| {
            own.edges_near(stroke.bounds()).next().is_some() || !own.contains(stroke.bounds().center())
        });
        let shown = || Region::union_of(sticking_out.map(|stroke| Stroke::covered(&stroke)).chain([own.clone()]));
        let bare = if has_example { region.minus(&shown()) } else { region.clone() };
        Some(Mark::drawn(vec![backdrop.with_path(bare.to_path()).with_ink(|ink| ink.pen = None)]))
    }
}

impl Request<'_> {
    /// The method that was asked for, by name or by a setting that only it has.
    fn wanted(&self) -> Method {
        match self.method {
            Method::Auto if self.donor.is_some() || self.structure.changed().is_some() => Method::Structure,
            Method::Auto if self.neighborly().is_some() => Method::Neighborhood,
            method => method,
        }
    }

    /// A changed setting that only the neighborhood method has.
    fn neighborly(&self) -> Option<&'static str> {
        let usual = Settings::default();
        (self.rings != usual.rings).then_some("--rings").or((self.fit != usual.fit).then_some("--compare"))
    }

    fn plan(&self, analysis: &Analysis, notes: &mut Vec<String>) -> Plan {
        let (wanted, favour) = (self.wanted(), self.favour_structure);
        let suits = |way: &Way, method: Method| way.is_of(method) && !(self.rearranges && way.cuts_strokes);
        let plan = Plan::among(analysis, |way| {
            suits(way, wanted).then(|| favour * f64::from(way.method == Method::Structure))
        });
        if !plan.probes.is_empty() {
            return plan;
        }
        if self.method != Method::Auto {
            let needs = match self.method {
                Method::Tile => "a seamless tile or ruled lines",
                Method::Scatter => "separate marks",
                _ => "lines or rows with a direction",
            };
            let name = self.method.name();
            notes
                .push(format!("The method \"{name}\" (--method) did not apply: it needs {needs}. Another was chosen."));
        }
        Plan::among(analysis, |way| suits(way, Method::Auto).then_some(0.0))
    }

    fn note_what_does_not_apply(&self, pattern: &Pattern, notes: &mut Vec<String>) {
        let method = pattern.way().method;
        let structural = self.structure.changed().or(self.donor.map(|_| "--shapes-from"));
        if let Some(flag) = structural.filter(|_| method != Method::Structure) {
            notes.push(format!(
                "The setting {flag} did not apply: it needs the structure method, and an example of lines or rows with a direction."
            ));
        }
        if self.donor.is_none() && self.structure.sets_hybrid_level() {
            notes.push(
                "The setting --hybrid-level did not apply: there is no second example to take shapes from.".into(),
            );
        }
        if let Some(flag) = self.neighborly().filter(|_| method != Method::Neighborhood) {
            notes.push(format!("The setting {flag} did not apply: only the neighborhood method compares neighbours."));
        }
        if self.variation > Settings::default().structure.variation && !pattern.varies() {
            notes.push(
                "More variation (--variation) did not apply: the example is too regular, or too tightly knit, to vary."
                    .into(),
            );
        }
        if pattern.is_full {
            notes.push(format!(
                "No more marks fit without touching, so the density (--density) is {:.1}. Lower the scale to fit more.",
                pattern.density
            ));
        }
    }
}
