//! Update Results: drawing results again, in place.

use super::draft::{self, Outcome};
use super::selection::Selection;
use super::source::Artwork;
use super::{memo::Memo, original, task::Task};
use crate::Error;
use crate::document::Document;
use crate::document::recipe::{Origin, Recipe, Unreadable, VERSION};
use crate::document::result::{Existing, Place};
use crate::document::roles::{self, Wants};
use crate::error::{Result, error, refuse};
use crate::geometry::diagonal;
use kurbo::{Affine, Rect};
use rayon::prelude::*;
use std::sync::Arc;

#[derive(Debug, clap::Args)]
pub struct Update {
    /// Results to redraw, or their examples, targets or layers. With none, every result is redrawn.
    #[arg(long, value_delimiter = ',', value_name = "ID")]
    target: Vec<String>,
    /// The same, as Inkscape sends it.
    #[arg(long, value_name = "ID")]
    id: Vec<String>,
    /// Draw with this seed instead of each result's own.
    #[arg(long, value_name = "N")]
    seed: Option<i64>,
    /// Draw with the seed after each result's own.
    #[arg(long)]
    new_seed: bool,
}

impl Update {
    pub fn run(&self, document: &Document) -> Result<Outcome> {
        let chosen: Vec<&String> = self.target.iter().chain(&self.id).collect();
        chosen.iter().try_for_each(|id| document.check_id(id))?;
        let mut results = document.results();
        if results.is_empty() {
            refuse!("The drawing has no results to update. Make one first, with Fill Region or another action.");
        }
        results.retain(|result| {
            chosen.is_empty() || chosen.iter().any(|id| document.involves(result, id) || is_made_from(result, id))
        });
        if results.is_empty() {
            refuse!(
                "No result is selected. Select a result, its example or its target, or select nothing to update them all."
            );
        }
        let memo = Arc::new(Memo::default());
        let updated = |result: &Existing| {
            let mut outcome = Outcome::default();
            if let Err(cause) = self.update(document, result, &memo, &mut outcome) {
                outcome.notes.push(left_alone(result, &cause).0);
            }
            outcome
        };
        // What the first has learnt most likely serves the rest.
        let mut outcome = updated(&results[0]);
        for Outcome { edits, mut notes } in results[1..].par_iter().with_max_len(1).map(updated).collect::<Vec<_>>() {
            notes.retain(|note| !outcome.notes.contains(note));
            outcome.edits.extend(edits);
            outcome.notes.extend(notes);
        }
        if outcome.edits.is_empty() {
            refuse!("{}", outcome.notes.join("\n"));
        }
        Ok(outcome)
    }

    fn update(&self, document: &Document, result: &Existing, memo: &Arc<Memo>, outcome: &mut Outcome) -> Result<()> {
        let mut recipe = recipe_of(result)?.clone();
        let next = recipe.settings.get("seed").and_then(serde_json::Value::as_i64).unwrap_or(1).wrapping_add(1);
        recipe.settings.extend(self.seed.or(self.new_seed.then_some(next)).map(|seed| ("seed".into(), seed.into())));
        let key = format!("task {} {:?}", recipe.action, recipe.settings);
        redraw(
            document,
            &*memo.get_or_make(key, || Task::of_recipe(&recipe))?,
            (result, &recipe),
            Cause::Update,
            memo,
            outcome,
        )
    }
}

fn left_alone(result: &Existing, cause: &Error) -> Error {
    error!("\"{}\" was left as it is. {cause}", result.label)
}

fn recipe_of(result: &Existing) -> Result<&Recipe> {
    result.recipe.as_ref().map_err(|fault| match fault {
        Unreadable::Newer(version) => error!("Its recipe is from a newer Inkalike (format {version}; this one reads up to {VERSION}). Upgrade to change it."),
        Unreadable::Damaged => error!("Its recipe is damaged. Delete the result and make it again."),
    })
}

fn is_made_from(result: &Existing, id: &str) -> bool {
    result.recipe.as_ref().is_ok_and(|recipe| {
        let is_guide = recipe
            .settings
            .get("guides")
            .and_then(|list| list.as_array())
            .is_some_and(|guides| guides.iter().any(|guide| guide == id));
        is_guide
            || recipe.target.as_deref() == Some(id)
            || matches!(&recipe.example, Origin::Ids(ids) if ids.iter().any(|own| own == id))
    })
}

/// Whether an action would take a selected result as its example, rather than replace it.
///
/// An action with no target replaces only its own results, and an overlay is replaced only by another.
pub fn is_only_source(result: &Existing, task: &Task) -> bool {
    result.recipe.as_ref().is_ok_and(|recipe| {
        recipe.action != task.spec.name && (task.spec.wants == Wants::Nothing || recipe.target.is_none())
    })
}

/// Redraws selected results with a task's settings, and takes what they account for out of the selection.
pub fn replace(
    document: &Document,
    task: &Task,
    results: &[Existing],
    selection: &mut Selection,
    outcome: &mut Outcome,
) -> Result<()> {
    let is_target = |id: &String| {
        results.iter().any(|result| {
            document.result(id).is_some_and(|own| own.id == result.id)
                || result.recipe.as_ref().is_ok_and(|recipe| recipe.target.as_ref() == Some(id))
        })
    };
    selection.target.retain(|id| !is_target(id));
    selection.id.retain(|id| !is_target(id) && !task.common.guides.contains(id));
    let mut origin = selection.origin()?;
    let mut guides = Vec::new();
    if origin.is_none() && selection.id.iter().any(|id| !results.iter().any(|result| is_made_from(result, id))) {
        // Anything else that is selected is a new example, with new targets if it has any.
        let mut others = document.objects(&selection.id)?;
        guides = task.action.take_guides(&mut others).into_iter().map(|guide| guide.id).collect();
        let (example, targets) = roles::assign(others.clone(), selection.roles, &selection.id[0], task.spec.wants)
            .unwrap_or((others, Vec::new()));
        selection.example = example.into_iter().map(|object| object.id).collect();
        selection.target.extend(targets.into_iter().map(|object| object.id));
        origin = selection.origin()?;
        selection.id.clear();
    }
    let names_example = origin.is_some() || !selection.id.is_empty();
    selection.id.retain(|id| !results.iter().any(|result| is_made_from(result, id)));
    let memo = Arc::default();
    for result in results {
        let redrawn = recipe_of(result).and_then(|old| {
            let mut recipe = Recipe { example: origin.clone().unwrap_or_else(|| old.example.clone()), ..old.clone() };
            recipe.settings.extend((!guides.is_empty()).then(|| ("guides".into(), guides.clone().into())));
            redraw(document, task, (result, &recipe), Cause::Action { names_example }, &memo, outcome)
        });
        redrawn.map_err(|cause| left_alone(result, &cause))?;
    }
    Ok(())
}

pub fn is_near(a: Rect, b: Rect) -> bool {
    (a.origin() - b.origin()).length() + (a.size() - b.size()).to_vec2().length() < 0.05 + 0.01 * diagonal(a)
}

/// Why a result is drawn again.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cause {
    Update,
    /// An action was run on it; perhaps with an example, which is then not to be doubted.
    Action {
        names_example: bool,
    },
}

/// Draws a result again from a recipe's objects, with a task's settings.
fn redraw(
    document: &Document,
    task: &Task,
    (result, recipe): (&Existing, &Recipe),
    cause: Cause,
    memo: &Arc<Memo>,
    outcome: &mut Outcome,
) -> Result<()> {
    let before = recipe.bounds.map(|[x0, y0, x1, y1]| Rect::new(x0, y0, x1, y1));
    let carried = result.carried();
    // A result that was copied along with its target still names the first one, but lies just above the copy.
    let fits = |id: &&String| {
        document
            .objects(&[(*id).clone()])
            .is_ok_and(|found| carried.is_some_and(|bounds| is_near(bounds, found[0].bounds())))
    };
    let target = recipe
        .target
        .as_ref()
        .map(|named| result.below.as_ref().filter(|below| *below != named).filter(fits).unwrap_or(named));
    if let Some(id) = target.filter(|id| !document.has(id)) {
        refuse!("Its target, \"{id}\", is gone.");
    }
    let origin = match &recipe.example {
        Origin::Ids(ids)
            if cause == (Cause::Action { names_example: true }) && ids.iter().any(|id| document.has(id)) =>
        {
            Origin::Ids(ids.iter().filter(|id| document.has(id)).cloned().collect())
        }
        Origin::Ids(ids) => Origin::Ids(document.example_now(result, recipe, ids)?),
        other => other.clone(),
    };
    let present = |ids: &mut dyn Iterator<Item = &str>| {
        document.objects(&ids.filter(|id| document.has(id)).map(String::from).collect::<Vec<_>>())
    };
    let targets = present(&mut target.into_iter().chain(&recipe.with).map(String::as_str))?;
    let stored = recipe
        .settings
        .get("guides")
        .and_then(|list| list.as_array())
        .into_iter()
        .flatten()
        .filter_map(|id| id.as_str());
    let guides = if task.common.guides.is_empty() {
        present(&mut { stored })?
    } else {
        present(&mut task.common.guides.iter().map(String::as_str))?
    };
    if targets.is_empty() && !task.spec.target_optional {
        refuse!("Its recipe names no target.");
    }
    let mut job = draft::job(document, task, Artwork::load_again(document, &origin, memo)?, targets, guides);
    let own =
        job.targets.iter().position(|object| object.joined.iter().chain([object]).any(|own| Some(&own.id) == target));
    (job.only, job.memo) = (own, memo.clone());
    let drawn = draft::draw(task, &mut job, outcome)?
        .into_iter()
        .find(|drawn| drawn.target == own)
        .ok_or_else(|| error!("Nothing can be drawn on its target now."))?;

    // A result that was moved by itself stays where it was put; one that went with its target is drawn on it.
    let now = draft::anchor_bounds(&job, own);
    let apart = |bounds: Option<Rect>| {
        bounds.map_or(0.0, |b| b.origin().distance(now.origin()) + (b.size() - now.size()).to_vec2().length())
    };
    let moved = if apart(before) + 0.05 < apart(carried) { result.space } else { Affine::IDENTITY };
    let target = own.map(|k| &job.targets[k]);
    let label = if recipe.action == task.spec.name { result.label.clone() } else { draft::label(task, target) };
    let place = Place::Replacing(result, moved);
    if cause != Cause::Update {
        original::settle(task, &job, &drawn, result.recipe.as_ref().ok(), outcome)?;
    }
    let recipe = draft::recipe(task, &job, &drawn);
    outcome.edits.extend(document.place_result(
        (&result.id, &label),
        drawn.content,
        task.common.form(),
        &recipe,
        place,
    ));
    Ok(())
}
