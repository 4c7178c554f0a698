//! Telling whether an id still names the example that a result was drawn from.
//!
//! Inkscape renames a pasted object whose id is taken, `g1` to `g1-3`, and does not know that a recipe holds ids.

use super::{Document, likeness::Likeness, recipe::Recipe, result::Existing};
use crate::error::{Result, refuse};

impl Document<'_> {
    /// The ids that a result's example has now. Refuses if it is gone, or if its ids name something else.
    pub fn example_now(&self, result: &Existing, recipe: &Recipe, ids: &[String]) -> Result<Vec<String>> {
        let named: Vec<String> = ids.iter().filter(|id| self.has(id)).cloned().collect();
        let mut candidates = Vec::from_iter((!named.is_empty()).then_some(named));
        candidates.extend(self.renamed(ids, result));
        // The first release stored no likeness, but most of its results are made of copies of their example's marks.
        let copies =
            matches!(recipe.action.as_str(), "fill" | "brush") && recipe.settings.get("plotter") != Some(&true.into());
        let marks = (recipe.likeness.is_none() && copies).then(|| self.measure(&[result.node]).ok()).flatten();
        let marks = marks.map(|marks| Likeness::of(&marks));
        let mut best: Option<(usize, &Vec<String>)> = None;
        for candidate in &candidates {
            let found = Likeness::of(&self.objects(candidate)?);
            let (score, is_alike) = match (&recipe.likeness, &marks) {
                (Some(stored), _) => stored.compared(&found, result.space),
                (_, Some(marks)) => marks.compared_as_marks(&found),
                _ => (0, candidates.len() == 1 && candidate.iter().all(|id| ids.contains(id))),
            };
            best = if is_alike && best.is_none_or(|(most, _)| score > most) { Some((score, candidate)) } else { best };
        }
        let first = ids.first().map_or("", String::as_str);
        match best {
            Some((_, found)) => Ok(found.clone()),
            None if ids.iter().any(|id| self.has(id)) => refuse!(
                "\"{first}\" may no longer be the example that it was drawn from. Select it with its example and run the action again."
            ),
            None => {
                refuse!("Its example, \"{first}\", is gone. Select it with a new example and run the action again.")
            }
        }
    }

    /// What Inkscape may have renamed some ids to: for one id each such object, and for several those nearest the result.
    fn renamed(&self, ids: &[String], result: &Existing) -> Vec<Vec<String>> {
        let mut twins: Vec<(&str, u32, &String)> = (self.ids.iter())
            .filter_map(|(id, node)| {
                let (stem, _) = id.rsplit_once('-').filter(|(_, number)| number.parse::<u64>().is_ok())?;
                ids.iter().any(|own| own == stem).then(|| (stem, node.get().abs_diff(result.node.get()), id))
            })
            .collect();
        twins.sort();
        if ids.len() == 1 || twins.is_empty() {
            return twins.into_iter().map(|(.., id)| vec![id.clone()]).collect();
        }
        let now = |id| {
            twins.iter().find(|twin| twin.0 == String::as_str(id)).map(|twin| twin.2).or(self.has(id).then_some(id))
        };
        vec![ids.iter().filter_map(now).cloned().collect()]
    }
}
