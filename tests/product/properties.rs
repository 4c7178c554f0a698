//! The promises on generated and on damaged input. `INKALIKE_CASES` makes the run longer, for fuzzing.

use crate::actions::cases;
use crate::program::dialog;
use crate::support::*;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use std::cell::Cell;

fn config(usual: u32) -> Config {
    let longer: Option<u32> = std::env::var("INKALIKE_CASES").ok().and_then(|count| count.parse().ok());
    Config {
        cases: longer.unwrap_or(usual),
        rng_seed: RngSeed::Fixed(longer.unwrap_or(1).into()),
        failure_persistence: None,
        max_shrink_iters: 60,
        ..Config::default()
    }
}

/// Checks a property on `usual` inputs, of which at least the share `least` must be drawn rather than refused.
fn holds<S: Strategy>(usual: u32, least: f64, inputs: S, is_drawn: impl Fn(S::Value) -> bool) {
    let (mut runner, drawn) = (TestRunner::new(config(usual)), Cell::new(0));
    let counted = |input| {
        drawn.set(drawn.get() + u32::from(is_drawn(input)));
        Ok(())
    };
    runner.run(&inputs, counted).unwrap();
    let (drawn, cases) = (drawn.get(), runner.config().cases);
    println!("{drawn} of {cases} were drawn");
    assert!(f64::from(drawn) >= least * f64::from(cases));
}

fn shape(size: f64) -> impl Strategy<Value = String> {
    let point = move || (0.0..size, 0.0..size).prop_map(|(x, y): (f64, f64)| format!("{x:.1} {y:.1} "));
    let style = select(vec![
        "fill:red",
        "fill:none;stroke:black",
        "fill:blue;stroke:black;stroke-width:3;fill-rule:evenodd",
        "fill:none;stroke:red;stroke-dasharray:2",
    ]);
    (0..90, 0..90, prop::collection::vec(point(), 1..8), select(vec!["", "z"]), style).prop_map(
        |(x, y, points, end, style)| {
            format!(r#"<path transform="translate({x} {y})" d="M{}{end}" style="{style}"/>"#, points.concat())
        },
    )
}

/// Runs a command, and says whether it drew. If it did, the original must be all there and the XML sound.
fn check(before: &[u8], command: &str) -> bool {
    let Ok(output) = attempt(before, command) else { return false };
    let mut rest = output.bytes.iter();
    assert!(command.contains("update") || before.iter().all(|byte| rest.any(|other| other == byte)));
    let again = attempt(&output.bytes, "fill").unwrap_err();
    assert!(again.starts_with("Nothing is selected"), "{again}");
    assert!(before.windows(3).any(|w| w == b"NaN") || !output.bytes.windows(3).any(|w| w == b"NaN"));
    true
}

fn damaged(mut bytes: Vec<u8>, within: std::ops::Range<usize>, changes: &[(Index, &str, usize)]) -> Vec<u8> {
    for (place, text, dropped) in changes {
        let at = (within.start + place.index(within.len())).min(bytes.len());
        bytes.splice(at..(at + dropped).min(bytes.len()), text.chars().map(|c| c as u8));
    }
    bytes
}

fn changes() -> impl Strategy<Value = Vec<(Index, &'static str, usize)>> {
    let texts = vec![
        "",
        "<",
        ">",
        "/>",
        "\"",
        "'",
        "&",
        "&e;",
        "<!--",
        "<![CDATA[",
        "<g>",
        "\u{ff}",
        "\0",
        "-",
        "0",
        "9999",
        "e9",
        "[",
        "{",
        "null",
        ",",
        "\r\n",
        "<?xml encoding='x'?>",
    ];
    prop::collection::vec((any::<Index>(), select(texts), 0..3_usize), 1..3)
}

const SMALL: &str = r##"<?xml version="1.0" encoding="ISO-8859-1"?><!DOCTYPE svg [<!ENTITY e "<g/>">]><svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 99 99">
<g id="example"><circle id="c" cx="5" cy="5" r="2"/><use href="#c" x="7"/></g>&e;<g transform="scale(2)"><rect id="target" style='fill:red' x="20" width="20" height="20"/></g></svg>"##;

#[test]
fn any_shapes_give_a_sound_drawing_or_a_refusal() {
    let example = prop_oneof![prop::collection::vec(shape(12.0), 1..40), prop::collection::vec(shape(90.0), 1..9)];
    let commands = vec![
        "fill",
        "fill --method=patch",
        "fill --method=structure",
        "fill --method=neighborhood",
        "fill --flow=outline --plotter",
        "fill --tile",
        "fill --shade=to-edge --cross",
        "brush",
        "restyle",
        "stipple",
        "ink",
        "ink --plotter --join --outlines",
        "extend",
        "analyze",
    ];
    holds(60, 0.5, (example, shape(200.0), select(commands)), |(example, target, command)| {
        let svg = drawing(&example.concat(), &target.replace("<path", "<path id=\"target\""));
        let target = if command == "extend" { "" } else { "--target=target" };
        check(svg.as_bytes(), &format!("{command} --example=example {target} --max-marks=3000"))
    });
}

#[test]
fn damaged_files_are_spliced_soundly_or_refused() {
    holds(300, 0.04, changes(), |changes| {
        let command = "fill --example=example --target=target --original=hide --max-marks=500";
        check(&damaged(SMALL.into(), 0..SMALL.len(), &changes), command)
    });
}

#[test]
fn damaged_recipes_are_redrawn_or_refused() {
    let output = apply(SMALL, "fill --max-marks=500");
    let start = output.find("{\"version").unwrap();
    let recipe = start..start + output[start..].find('\'').unwrap();
    holds(1000, 0.03, changes(), |changes| check(&damaged(output.clone().into(), recipe.clone(), &changes), "update"));
}

#[test]
fn any_value_of_any_flag_is_used_or_refused() {
    let values = vec![
        "",
        "0",
        "-1",
        "0,5",
        "1e308",
        "inf",
        "1e-320",
        "99999999999999999999",
        "2mm",
        "1e6in",
        "true",
        "auto",
        "é",
        "a:1:2",
        "--",
    ];
    let actions: Vec<&str> = cases().iter().map(|case| case.action).collect();
    holds(300, 0.1, (select(actions), any::<Index>(), select(values)), |(action, flag, value)| {
        let flag = flag.get(&dialog(action).parameters).name.clone();
        check(SMALL.as_bytes(), &format!("--action={action} --id=example --id=target --max-marks=500 --{flag}={value}"))
    });
}
