//! Update Results, and running an action on a result.

use crate::support::*;
use kurbo::{Rect, Shape};

fn filled() -> String {
    apply(&drawing(&dots(), BOX), "fill --original=hide")
}

fn extent(svg: &str, id: &str) -> Rect {
    pieces_of(svg, id).iter().map(Piece::bounds).reduce(|a, b| a.union(b)).unwrap()
}

fn assert_covers(svg: &str, id: &str, area: Rect) {
    let found = extent(svg, id);
    assert!(area.inset(0.1).contains_rect(found) && found.area() > 0.9 * area.area(), "{found:?}");
}

#[test]
fn an_edited_example_and_a_hidden_target_are_both_followed() {
    let edited = filled()
        .replace("<g id=\"example\">", "<g id=\"example\" fill=\"red\">")
        .replace("width=\"300\"", "width=\"150\"");
    let updated = run(&edited, "update");
    assert!(pieces(&updated).iter().all(|dot| dot.colour == [255, 0, 0]) && recipes(&updated).len() == 1);
    assert_covers(&updated, "inkalike-fill-1", TARGET.with_size((150.0, 300.0)));
}

#[test]
fn only_the_selected_result_takes_a_new_seed() {
    let svg = run(
        &drawing(&dots(), &format!(r#"{BOX}<circle id="pond" cx="70" cy="250" r="60" fill="none"/>"#)),
        "fill --example=example --target=target,pond",
    );
    let seeds = |command: &str| {
        recipes(&run(&svg, command))
            .iter()
            .map(|recipe| recipe["settings"]["seed"].as_i64().unwrap())
            .collect::<Vec<_>>()
    };
    assert_eq!(
        [
            seeds("update --id=inkalike-fill-2 --new-seed"),
            seeds("update --target=target --seed=7"),
            seeds("update --new-seed")
        ],
        [[1, 2], [7, 1], [2, 2]]
    );
}

#[test]
fn an_action_on_a_result_replaces_it_with_the_new_settings() {
    let expected = apply(&drawing(&dots(), BOX), "fill --original=hide --density=2");
    for selection in ["--id=inkalike-fill-1", "--id=example --id=inkalike-fill-1 --id=target"] {
        assert!(run(&filled(), &format!("--action=fill --original=hide --density=2 {selection}")) == expected);
    }
    let restyled = run(&filled(), "fill --id=inkalike-fill-1 --style=hatch");
    assert!(recipes(&restyled).len() == 1 && recipes(&restyled)[0]["example"]["style"] == "hatch");
}

#[test]
fn a_result_moved_alone_stays_put_and_one_moved_with_its_target_is_not_moved_twice() {
    let moved =
        filled().replace("<g id=\"inkalike-fill-1\"", "<g transform=\"translate(30,10)\" id=\"inkalike-fill-1\"");
    let there = TARGET + kurbo::Vec2::new(30.0, 10.0);
    assert_covers(&run(&moved, "update"), "inkalike-fill-1", there);
    assert_covers(&run(&moved.replace("x=\"160\" y=\"20\"", "x=\"190\" y=\"30\""), "update"), "inkalike-fill-1", there);
}

#[test]
fn a_result_pasted_with_its_target_belongs_to_the_copy() {
    let svg = filled();
    let pair = &svg[svg.find("<rect id=\"target\"").unwrap()..svg.find("</svg>").unwrap()];
    let copy = pair.replace("id=\"target\"", "id=\"rect9\"").replace("id=\"inkalike-fill-1\"", "id=\"g9\"");
    let updated = run(
        &svg.replace("</svg>", &format!("<g transform=\"translate(0,400)\">{copy}</g></svg>")),
        "update --new-seed",
    );
    assert_eq!(recipes(&updated)[1]["target"], "rect9");
    assert_covers(&updated, "g9", TARGET.to_path(1.0).bounding_box() + kurbo::Vec2::new(0.0, 400.0));
    assert_covers(&updated, "inkalike-fill-1", TARGET);
}

#[test]
fn a_result_that_cannot_be_redrawn_is_named_and_left_alone() {
    let faults = [
        ("id=\"example\"", "id=\"other\"", "Its example, \"example\", is gone"),
        ("\"version\":1", "\"version\":99", "newer Inkalike"),
        ("{\"version\"", "{version", "damaged"),
        ("\"scale\":1", "\"scale\":-1", "must be from"),
    ];
    for (from, to, expected) in faults {
        let broken = filled().replace(from, to);
        assert!(attempt(&broken, "update").unwrap_err().contains(expected), "{expected}");
        let with_sound_one = run(
            &broken.replace("</svg>", r#"<circle id="pond" cx="70" cy="250" r="60" fill="none"/></svg>"#),
            "fill --style=hatch --target=pond",
        );
        let output = attempt(&with_sound_one, "update").unwrap();
        assert!(output.bytes == with_sound_one.as_bytes() && output.notes[0].contains(expected));
    }
    assert!(attempt(page(BOX), "update").unwrap_err().contains("no results"));
}

#[test]
fn a_drawing_with_version_1_recipes_opens_whole() {
    let stored = include_str!("../data/version-1.svg");
    let (before, updated) = (recipes(stored), run(stored, "update"));
    assert_eq!(
        before.iter().map(|recipe| recipe["action"].as_str().unwrap()).collect::<Vec<_>>(),
        ["extend", "fill", "brush", "restyle", "stipple"]
    );
    for (old, new) in before.iter().zip(recipes(&updated)) {
        assert!(["action", "example", "target"].iter().all(|key| old[key] == new[key]));
        assert!(old["settings"].as_object().unwrap().iter().all(|(flag, value)| new["settings"][flag] == *value));
    }
    assert_about(Picture::of(&updated).tone(PAGE), Picture::of(stored).tone(PAGE), 0.15);
}
