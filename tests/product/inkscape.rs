//! Tests that need Inkscape, Xvfb, xmllint or vpype. `.ci/run` installs those and runs these.

use crate::actions::cases;
use crate::program::{DIALOGS, Program, project};
use crate::support::*;
use std::fs;
use std::process::Command;

fn tool(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|cause| panic!("{command:?}: {cause}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}

fn installed() -> Program {
    let program = Program::new();
    program.says("install");
    program
}

/// The drawing as Inkscape saves it after some actions. Any message from us opens a dialog, and so times out.
fn in_inkscape(program: &Program, svg: &str, actions: &str) -> String {
    let folder = program.folder.path();
    fs::write(folder.join("in.svg"), svg).unwrap();
    let actions = format!("--actions={actions};export-filename:out.svg;export-overwrite;export-do");
    let mut command = Command::new("timeout");
    tool(
        command
            .args(["120", "xvfb-run", "-a", "inkscape", "--batch-process", "in.svg", &actions])
            .current_dir(folder)
            .env("INKSCAPE_PROFILE_DIR", program.profile()),
    );
    fs::read_to_string(folder.join("out.svg")).unwrap()
}

#[test]
#[ignore = "needs Inkscape and xmllint"]
fn every_dialog_validates_against_inkscapes_schema() {
    let schema = format!(
        "{}/extensions/inkscape.extension.rng",
        tool(Command::new("inkscape").arg("--system-data-directory")).trim()
    );
    tool(
        Command::new("xmllint")
            .args(["--noout", "--relaxng", &schema])
            .args(DIALOGS.map(|name| project(&format!("inkscape/{name}.inx")))),
    );
}

#[test]
#[ignore = "needs Inkscape and Xvfb"]
fn every_action_draws_in_inkscape_what_it_draws_on_the_command_line() {
    let program = installed();
    for case in cases() {
        let selection = if case.target.is_some() { "target,example" } else { "example" };
        let saved = in_inkscape(
            &program,
            &case.drawing(),
            &format!("select-by-id:{selection};org.inkalike.{}.noprefs", case.action),
        );
        let expected = run(&case.drawing(), &case.command());
        assert_eq!(recipes(&saved), recipes(&expected));
        assert_about(Picture::of(&saved).tone(PAGE), Picture::of(&expected).tone(PAGE), 0.01);
    }
}

#[test]
#[ignore = "needs Inkscape and Xvfb"]
fn update_works_on_a_drawing_that_was_edited_and_saved_in_inkscape() {
    let program = installed();
    let edits = "select-by-id:example;object-set-property:fill,#ff0000;select-clear;select-by-id:target;transform-translate:20,0";
    let edited = in_inkscape(&program, &apply(&drawing(&dots(), BOX), "fill"), edits);
    for updated in [run(&edited, "update"), in_inkscape(&program, &edited, "org.inkalike.update.noprefs")] {
        let result = pieces(&updated);
        assert!(
            result.len() > 800
                && result.iter().all(|dot| dot.colour == [255, 0, 0] && (180.0..480.0).contains(&dot.centre().x))
        );
    }
}

#[test]
#[ignore = "needs Inkscape and Xvfb"]
fn a_style_saved_in_inkscape_can_be_used_and_the_drawing_stays_as_it_was() {
    let program = installed();
    // The dialog's field starts with what was typed there last.
    let typed = r#"<inkscape><group id="extensions" org.inkalike.save-style.name="my dots"/></inkscape>"#;
    fs::write(program.profile().join("preferences.xml"), typed).unwrap();
    let svg = drawing(&dots(), BOX);
    let saved = in_inkscape(&program, &svg, "select-by-id:example;org.inkalike.save-style.noprefs");
    assert_eq!(pieces_of(&saved, "example").len(), pieces_of(&svg, "example").len());
    assert!(program.says("styles").contains("  my dots\n"));
}

#[test]
#[ignore = "needs a system font"]
fn text_serves_as_a_target_and_as_an_example() {
    let letter = r#"<text id="target" x="170" y="300" font-size="330" font-weight="bold" font-family="sans-serif" fill="silver">O</text>"#;
    let result = pieces(&apply(&drawing(&dots(), letter), "fill"));
    assert!(result.len() > 150 && result.iter().all(|dot| dot.centre().distance((305.0, 180.0).into()) > 30.0));
    let commas = stamped(&scattered(14.0, 1), r#"<text x="X" y="Y" font-size="9">v</text>"#);
    assert!(pieces(&apply(&drawing(&commas, BOX), "fill")).len() > 250);
}

#[test]
#[ignore = "needs vpype"]
fn vpype_reads_a_plot_whole_and_cannot_shorten_its_travel_by_a_tenth() {
    let folder = tempfile::tempdir().unwrap();
    for (example, flags) in [(crate::examples::hatching(), "--edge=cut"), (dots(), ""), (crate::examples::cracks(), "")]
    {
        let output = apply(&drawing(&example, BOX), &format!("fill --plotter {flags}"));
        let start = output.find("<g id=\"inkalike-").unwrap();
        fs::write(folder.path().join("plot.svg"), page(&output[start..output.find("</svg>").unwrap()])).unwrap();
        let figures = |steps: &str| {
            let report = tool(
                Command::new("vpype")
                    .args(format!("read plot.svg {steps} stat").split_whitespace())
                    .current_dir(&folder),
            );
            ["Path count:", "Pen-up length:"].map(|name| {
                report.rsplit(name).next().unwrap().split_whitespace().next().unwrap().parse::<f64>().unwrap()
            })
        };
        let ([count, ours], [_, sorted]) = (figures(""), figures("linesort"));
        assert_eq!(count, pieces(&output).len() as f64);
        assert!(sorted > 0.9 * ours, "{sorted} against {ours}");
    }
}
