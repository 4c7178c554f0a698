//! The conventions that every dialog follows, and the parameters that were released.

use crate::program::{DIALOGS, Program, dialog, project};
use crate::support::*;
use std::fs;

#[test]
fn the_list_of_dialogs_is_whole() {
    let is_dialog = |file: &fs::DirEntry| file.path().extension().is_some_and(|ending| ending == "inx");
    assert_eq!(project("inkscape").read_dir().unwrap().flatten().filter(is_dialog).count(), DIALOGS.len());
}

#[test]
fn a_first_tab_is_simple_and_every_control_has_a_tooltip() {
    for action in DIALOGS {
        let dialog = dialog(action);
        assert!(dialog.first_tab <= 7 && dialog.advice.starts_with("Select"), "{action}");
        assert!(dialog.parameters.iter().all(|parameter| parameter.explained), "{action}");
    }
}

#[test]
fn each_dialog_is_installed_with_its_icon_and_its_pictures() {
    let program = Program::new();
    program.says("install");
    let folder = program.profile().join("extensions/inkalike");
    for action in DIALOGS {
        let text = fs::read_to_string(folder.join(format!("{action}.inx"))).unwrap();
        let xml = roxmltree::Document::parse(&text).unwrap();
        let shown: Vec<&str> =
            xml.descendants().filter(|node| node.has_tag_name("image")).filter_map(|node| node.text()).collect();
        let lists_styles = dialog(action).parameters.iter().any(|own| own.name == "style" && own.choices.len() > 1);
        assert_eq!(shown.len(), 1 + usize::from(lists_styles), "{action}");
        for picture in shown {
            let (width, height) = image::image_dimensions(folder.join(picture)).unwrap();
            assert!(width <= 480 && height <= 360, "{picture}");
        }
        let icon = fs::read_to_string(folder.join(format!("icons/org.inkalike.{action}.svg"))).unwrap();
        assert!(Picture::of(&icon).tone(kurbo::Rect::new(0.0, 0.0, 56.0, 56.0)) > 0.03, "{action}");
    }
}

#[test]
fn every_length_in_a_dialog_has_a_list_of_units() {
    for action in DIALOGS {
        let help = Program::new().says(&format!("{action} --help"));
        let parameters = dialog(action).parameters;
        for length in parameters.iter().filter(|own| help.contains(&format!("--{} <LENGTH>", own.name))) {
            let has_unit = parameters.iter().any(|other| other.name == format!("{}-unit", length.name));
            assert!(has_unit && length.default.parse::<f64>().is_ok(), "{action} {}", length.name);
        }
    }
}

#[test]
fn what_the_released_dialogs_send_still_draws() {
    let lines = include_str!("../data/version-1-dialogs.txt").lines();
    for line in lines {
        let case = crate::actions::cases()
            .into_iter()
            .find(|case| line.starts_with(&format!("--action={} ", case.action)))
            .unwrap();
        let output = run(&case.drawing(), &format!("{line} {}", case.command()));
        assert_eq!(pieces(&output).len(), pieces(&run(&case.drawing(), &case.command())).len(), "{line}");
    }
}
