//! Built-in and saved styles, and installing.

use crate::program::{DIALOGS, Program, dialog};
use crate::support::*;
use std::fs;

#[test]
fn every_built_in_style_is_in_its_dialog_and_draws_on_a_lone_shape() {
    let listing = Program::new().says("styles");
    let styles: Vec<(&str, &str)> = listing.lines().filter_map(|line| line.trim().split_once(" for ")).collect();
    assert!(styles.len() >= 16);
    let svg = page(r#"<circle id="target" cx="250" cy="170" r="130" fill="silver" stroke="black"/>"#);
    for (name, action) in
        styles.iter().flat_map(|(name, actions)| actions.split(", ").map(|action| (name.trim(), action)))
    {
        let offered =
            dialog(action).parameters.into_iter().find(|parameter| parameter.name == "style").unwrap().choices;
        assert!(offered.iter().any(|choice| choice == name), "{name} is not offered by {action}");
        let output = run(&svg, &format!("--action={action} --id=target --style={name} --original=hide"));
        assert!((0.002..0.6).contains(&Picture::of(&output.replace("fill:#c0c0c0", "fill:none")).tone(PAGE)), "{name}");
    }
}

#[test]
fn a_saved_style_is_self_contained_and_draws_like_its_example() {
    let program = Program::new();
    let example = stamped(&scattered(12.0, 1), r##"<use href="#leaf" x="X" y="Y"/>"##);
    let defs = r##"<defs><linearGradient id="g"><stop stop-color="green"/><stop offset="1"/></linearGradient><ellipse id="leaf" rx="4" ry="2" fill="url(#g)"/></defs>"##;
    let svg = drawing(&example, &format!("{defs}{BOX}"));
    let saved = program.attempt("--action=save-style --id=example --name=R&D-é -", svg.as_bytes());
    assert!(
        saved.stdout.is_empty() && String::from_utf8(saved.stderr).unwrap().starts_with("Saved the style \"R&D-é\"")
    );
    assert!(program.says("styles").contains("  R&D-é\n"));
    let elsewhere = program.output("--action=fill --id=target --style=none --saved-style=r&d-É", &page(BOX));
    assert!(elsewhere.contains("<linearGradient"));
    assert_about(Picture::of(&elsewhere).tone(TARGET), Picture::of(&apply(&svg, "fill")).tone(TARGET), 0.06);
}

#[test]
fn a_style_is_never_overwritten_unasked_and_its_name_is_no_path() {
    let (program, svg) = (Program::new(), drawing(&dots(), ""));
    let save = |flags: &str| format!("save-style --example=example {flags}");
    program.output(&save("--name=mine"), &svg);
    for (flags, expected) in [
        ("--name=mine", "already a style"),
        ("--name=hatch", "already a style"),
        ("--name=../up", "cannot be a style's name"),
        ("", "has no name"),
    ] {
        assert!(program.refusal(&save(flags), svg.as_bytes()).contains(expected), "{flags}");
    }
    assert!(program.output(&save("--name=mine --overwrite"), &svg).starts_with("Saved"));
    assert!(program.refusal("fill --target=example --style=nope", svg.as_bytes()).contains("no style called \"nope\""));
}

#[test]
fn installing_again_upgrades_and_uninstalling_removes_only_our_files() {
    let program = Program::new();
    let folder = program.profile().join("extensions/inkalike");
    assert!(program.says("install").contains("Restart Inkscape"));
    program.output("save-style --example=example --name=mine", &drawing(&dots(), ""));
    fs::write(folder.join("retired.inx"), "<id>org.inkalike.retired</id>").unwrap();
    fs::write(folder.join("notes.txt"), "mine").unwrap();
    program.says("install");
    assert_eq!(folder.read_dir().unwrap().count(), DIALOGS.len() + 4);
    program.says("uninstall");
    assert_eq!(folder.read_dir().unwrap().map(|file| file.unwrap().file_name()).collect::<Vec<_>>(), ["notes.txt"]);
    assert!(program.says("styles").contains("  mine\n"));
}

#[cfg(target_os = "linux")]
#[test]
fn install_finds_native_flatpak_and_snap_profiles() {
    let home = tempfile::tempdir().unwrap();
    let packages =
        [(".config/inkscape", ""), (".var/app/org.inkscape.Inkscape", "config/inkscape"), ("snap/inkscape", "common")];
    packages.iter().for_each(|(package, _)| fs::create_dir_all(home.path().join(package)).unwrap());
    let report = Program::new()
        .with("INKSCAPE_PROFILE_DIR", "")
        .with("XDG_CONFIG_HOME", "")
        .with("HOME", home.path().to_str().unwrap())
        .says("install");
    for (package, profile) in packages {
        assert!(
            report.contains(package)
                && home.path().join(package).join(profile).join("extensions/inkalike/fill.inx").is_file()
        );
    }
}

#[test]
fn install_goes_where_inkscape_is_told_to_look_and_says_what_comes_next() {
    let folder = tempfile::tempdir().unwrap();
    let program = Program::new().with("INKSCAPE_EXTENSIONS_DIR", folder.path().to_str().unwrap());
    assert!(program.says("install").trim_end().ends_with("Fill Region, and press Apply."));
    assert!(folder.path().join("inkalike/fill.inx").is_file() && !program.profile().join("extensions").exists());
}

#[test]
fn saved_styles_are_listed_in_the_dialogs_and_a_name_is_counted_in_letters() {
    let (program, svg, long) = (Program::new(), drawing(&dots(), BOX), "葦".repeat(100));
    program.output("save-style --example=example --name=Before", &svg);
    program.says("install");
    program.output(&format!("save-style --example=example --name={long}"), &svg);
    let listed = fs::read_to_string(program.profile().join("extensions/inkalike/brush.inx")).unwrap();
    assert!(listed.contains("value=\"Before\"") && listed.contains(&format!("value=\"{long}\"")));
    assert!(pieces(&program.output(&format!("fill --target=target --style={long}"), &svg)).len() > 500);
    for (name, expected) in [(long + "x", "up to 100 letters"), ("BEFORE".into(), "already a style")] {
        assert!(
            program.refusal(&format!("save-style --example=example --name={name}"), svg.as_bytes()).contains(expected)
        );
    }
}

#[test]
fn a_style_that_the_first_release_saved_draws_as_densely_as_it_was_drawn() {
    let (program, stored) = (Program::new(), include_str!("../data/version-1-style.svg"));
    fs::create_dir_all(program.profile().join("inkalike-styles")).unwrap();
    fs::write(program.profile().join("inkalike-styles/reeds.svg"), stored).unwrap();
    let output = program.output("fill --target=target --style=reeds", &page(BOX));
    // It has 36 strokes in a frame of 60 by 60 px.
    assert_about(pieces(&output).len() as f64, TARGET.area() / 100.0, 0.12);
    assert!(pieces(&output).iter().all(|piece| piece.colour == [0, 128, 0]));
}
