//! Examples that are told by what they show, whatever their size: marks on paper, and a shape with a pattern.

use super::{Wants, plainly_holds_example};
use crate::document::{Document, object::Object};
use crate::geometry::stats;
use crate::trace::picture::Paper;

fn only(selected: &[Object], example: &Object) -> Vec<bool> {
    selected.iter().map(|object| object.order() == example.order()).collect()
}

fn shows_paper(document: &Document, object: &Object) -> bool {
    document.photos(object).is_ok_and(|photos| photos.into_iter().any(|photo| Paper::new(photo).has_only_marks()))
}

/// Which of the selected objects is a picture to learn from. With `beyond_doubt`, it must show marks on paper; without,
/// a picture that could have no other role is taken, so that the refusal can say what is wrong with it.
pub fn paper_among(document: &Document, selected: &[Object], wants: Wants, beyond_doubt: bool) -> Option<Vec<bool>> {
    let (pictures, shapes): (Vec<Object>, Vec<Object>) = selected.iter().cloned().partition(|o| !o.pictures.is_empty());
    if pictures.is_empty() || selected.len() < 2 || wants == Wants::Nothing || plainly_holds_example(&shapes, wants) {
        return None;
    }
    // Drawn marks beside a picture are the example if the picture could be their target and they could not be its.
    let has_marks = !shapes.is_empty() && plainly_holds_example(selected, wants);
    if has_marks && (wants == Wants::Tones || (wants == Wants::Regions && shapes.iter().all(Object::has_no_area))) {
        return None;
    }
    let has_no_other_role = pictures.len() == 1 && !has_marks && wants != Wants::Tones && !beyond_doubt;
    let papers = pictures.iter().filter(|picture| has_no_other_role || shows_paper(document, picture));
    stats::cheapest(papers, |picture| picture.bounds().area()).map(|paper| only(selected, paper))
}

/// Which of the selected objects is a shape whose pattern is to be drawn on the rest.
pub fn pattern_among(selected: &[Object], wants: Wants) -> Option<Vec<bool>> {
    let covers_areas = matches!(wants, Wants::Regions | Wants::Tones);
    let [swatch] = selected.iter().filter(|object| object.tile().is_some()).collect::<Vec<_>>()[..] else {
        return None;
    };
    // Something far smaller is a motif to fill the patterned shape with.
    let is_motif = |object: &Object| 4.0 * object.bounds().size().max_side() < swatch.bounds().size().max_side();
    let has_other_example = selected.iter().any(is_motif) || plainly_holds_example(selected, wants);
    (covers_areas && selected.len() > 1 && !has_other_example).then(|| only(selected, swatch))
}
