//! What holds for every action alike: its refusals, its bytes, and its dialog.

use crate::examples::{penned, waves};
use crate::program::{Program, dialog};
use crate::support::*;

/// An action, with an example and a target that suit it.
pub struct Case {
    pub action: &'static str,
    pub example: String,
    pub target: Option<&'static str>,
}

pub fn cases() -> Vec<Case> {
    let row =
        penned(&(0..20).map(|k| format!(r#"<path d="M{} 60l2 {}"/>"#, 20 + 5 * k, 9 + k % 3)).collect::<String>());
    let zigzag = penned(&format!(
        r#"<path d="M20 60{}"/>"#,
        (0..14).map(|k| format!("l3 -{0}l4 {0}", 5 + k % 4)).collect::<String>()
    ));
    let curve = r#"<path id="target" d="M160 200C260 20 360 320 460 120" fill="none" stroke="black"/>"#;
    let grey = r#"<rect id="target" x="160" y="20" width="200" height="150" fill="silver"/>"#;
    let cases = [
        ("fill", dots(), Some(BOX)),
        ("brush", row, Some(curve)),
        ("restyle", zigzag, Some(curve)),
        ("extend", waves(), None),
        ("stipple", dots(), Some(grey)),
        ("ink", crate::ink::hatching(), Some(grey)),
        ("analyze", dots(), None),
    ];
    cases.into_iter().map(|(action, example, target)| Case { action, example, target }).collect()
}

impl Case {
    pub fn drawing(&self) -> String {
        drawing(&self.example, self.target.unwrap_or_default())
    }

    /// The command line that Inkscape would send, without the dialog's values.
    pub fn command(&self) -> String {
        format!("--id=example {} --action={}", if self.target.is_some() { "--id=target" } else { "" }, self.action)
    }
}

#[test]
fn each_kind_of_bad_input_gets_its_own_message_and_no_output() {
    let program = Program::new();
    for case in cases() {
        let (action, svg, target) = (case.action, case.drawing(), case.target.unwrap_or_default());
        let named =
            format!("{action} --example=example {}", if case.target.is_some() { "--target=target" } else { "" });
        let mut table = vec![
            (svg.clone(), format!("--action={action}"), "Nothing is selected"),
            (svg.clone(), format!("{named} --example=nope"), "no object with the id \"nope\""),
            (drawing("", target), named.clone(), "has no visible strokes"),
            (
                drawing(&format!(r#"{}<circle cx="1e999" r="2"/>"#, case.example), target),
                named.clone(),
                "not a finite number",
            ),
            (svg.clone(), format!("{named} --scale=NaN"), "it must be a finite number"),
            (svg.replace("</svg>", ""), named.clone(), "not well-formed XML"),
            (svg.clone(), format!("{named} --max-marks=0"), "over the limit of 0"),
        ];
        if case.target.is_some() {
            table.push((svg.clone(), format!("--action={action} --id=example"), "Only one object"));
            table.push((
                drawing(&case.example, r#"<path id="target" d="M200 99h0" stroke="black"/>"#),
                named.clone(),
                "The target \"target\" has no",
            ));
        }
        for (drawing, command, expected) in table {
            let message = program.refusal(&command, drawing.as_bytes());
            assert!(message.contains(expected) && message.lines().count() == 1, "{command}: {message}");
        }
    }
}

#[test]
fn the_same_seed_gives_the_same_bytes_with_any_number_of_threads() {
    for case in cases() {
        let with =
            |threads: &str| Program::new().with("RAYON_NUM_THREADS", threads).output(&case.command(), &case.drawing());
        let once = with("1");
        assert!(once == with("5"), "{}", case.action);
        let other = run(&case.drawing(), &(case.command() + " --seed=2"));
        assert_eq!(other.replace("\"seed\":2", "\"seed\":1") == once, case.action == "analyze", "{}", case.action);
    }
}

#[test]
fn an_untouched_drawing_comes_back_from_update_byte_for_byte() {
    for case in cases() {
        let output = run(&case.drawing(), &case.command());
        assert!(run(&output, "update") == output, "{}", case.action);
    }
}

#[test]
fn a_dialog_left_alone_means_the_same_as_no_flags() {
    for case in cases() {
        let expected = run(&case.drawing(), &case.command());
        assert!(
            run(&case.drawing(), &format!("{} {}", case.command(), dialog(case.action).defaults())) == expected,
            "{}",
            case.action
        );
        assert!(run(&expected, &dialog("update").defaults()) == expected);
    }
}

#[test]
fn every_choice_and_extreme_in_a_dialog_is_accepted() {
    for action in crate::program::DIALOGS {
        for value in dialog(action)
            .parameters
            .iter()
            .flat_map(|parameter| parameter.choices.iter().map(|choice| format!("--{}={choice}", parameter.name)))
        {
            // A drawing that cannot be read is found only after every flag has passed.
            let message = attempt("<", &format!("--action={action} {value}")).unwrap_err();
            assert!(message.contains("not well-formed"), "{action} {value}: {message}");
        }
    }
}

#[test]
fn help_completions_and_the_manual_page_cover_every_command() {
    let text = |command: &str| {
        String::from_utf8(inkalike::execute(command.split(' '), &mut std::io::empty()).unwrap().bytes).unwrap()
    };
    let (completions, manual) = (text("completions bash"), text("man"));
    for command in crate::program::DIALOGS.into_iter().chain(["install", "uninstall", "styles"]) {
        assert!(text(&format!("{command} --help")).contains(&format!("Example:\n  inkalike {command}")));
        assert!(completions.contains(command) && manual.contains(&format!(".SH {}", command.to_uppercase())));
    }
}
