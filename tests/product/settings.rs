//! Every method of Fill Region against every setting: each works, or a note names it.

use crate::examples::*;
use crate::support::*;
use kurbo::{Point, Rect};

/// A label above the target, for margins.
const LABEL: Rect = Rect::new(230.0, 80.0, 260.0, 110.0);
const SQUARE: Rect = Rect::new(160.0, 20.0, 340.0, 200.0);
const TARGETS: &str = r#"<rect id="target" x="160" y="20" width="180" height="180" fill="none"/>
    <rect x="230" y="80" width="30" height="30" fill="white"/>"#;

struct Drawn {
    output: String,
    points: Vec<Point>,
}

impl Drawn {
    fn new(output: String) -> Self {
        Self { points: pieces(&output).iter().flat_map(|piece| piece.points(1.0)).collect(), output }
    }

    /// The length of line that shows in the target, in points.
    fn line(&self) -> f64 {
        self.points.iter().filter(|&&point| SQUARE.contains(point)).count() as f64
    }

    /// The width of its pen. Solid ink has none, and is as much coarser as it has less outline.
    fn weight(&self) -> f64 {
        Some(pieces(&self.output)[0].width).filter(|&width| width > 0.0).unwrap_or_else(|| 1.0 / self.line())
    }

    fn keeps_off(&self, rect: Rect) -> bool {
        self.line() > 100.0 && !self.points.iter().any(|&point| rect.contains(point))
    }
}

/// Whether a result shows a setting, given the one without it.
type Shows = fn(&Drawn, &Drawn) -> bool;

fn differs(set: &Drawn, plain: &Drawn) -> bool {
    set.points != plain.points && (0.7..1.4).contains(&(set.line() / plain.line()))
}

const SETTINGS: [(&str, Shows); 12] = [
    ("--density=0.5", |set, plain| (0.38..0.65).contains(&(set.line() / plain.line()))),
    ("--spacing=30", |set, plain| set.line() < 0.6 * plain.line()),
    ("--scale=1.5", |set, plain| (set.weight() / plain.weight() - 1.5).abs() < 0.3),
    ("--variation=1", differs),
    ("--angle=40", differs),
    ("--flow=outline", |set, plain| set.points != plain.points && set.line() > 0.5 * plain.line()),
    ("--inset=15", |set, _| set.keeps_off(Rect::new(160.0, 20.0, 340.0, 34.0))),
    ("--margin=8", |set, _| set.keeps_off(LABEL.inflate(5.0, 5.0))),
    ("--margin=8 --tile", |set, _| set.keeps_off(LABEL.inflate(5.0, 5.0)) && set.output.contains("clip-path")),
    ("--inset=15 --tile --edge=cut", |set, _| set.keeps_off(Rect::new(160.0, 20.0, 340.0, 34.0))),
    ("--shade=to-edge", |set, plain| set.line() < 0.8 * plain.line()),
    ("--rings=2", differs),
];

#[test]
fn every_method_honours_every_setting_or_says_that_it_did_not() {
    let table = [
        ("scatter", hatching()),
        ("neighborhood", hatching()),
        ("patch", hatching()),
        ("patch", crate::dense::grain()),
        ("patch", cracks()),
        ("structure", waves()),
        ("tile", bricks()),
    ];
    for (method, example) in table {
        let svg = drawing(&example, TARGETS);
        let command = format!("fill --example=example --target=target --method={method}");
        let plain = Drawn::new(run(&svg, &command));
        assert_eq!(recipes(&plain.output)[0]["method"], method);
        for (flags, shows) in SETTINGS {
            let output = attempt(&svg, &format!("{command} {flags}")).unwrap();
            let is_named = output.notes.iter().any(|note| note.contains(flags.split('=').next().unwrap()));
            assert!(
                is_named || shows(&Drawn::new(String::from_utf8(output.bytes).unwrap()), &plain),
                "{method} {flags}"
            );
        }
    }
}

#[test]
fn a_method_that_cannot_draw_the_example_says_so() {
    for (example, method) in [(waves(), "scatter"), (contours(), "scatter"), (dots(), "tile"), (dots(), "structure")] {
        let output =
            attempt(drawing(&example, BOX), &format!("fill --example=example --target=target --method={method}"));
        assert!(output.unwrap().notes[0].contains("(--method) did not apply"), "{method}");
    }
}

#[test]
fn lines_carry_on_from_the_example_under_a_slight_turn_or_density() {
    let svg = drawing(&waves(), r#"<rect id="target" width="260" height="140" fill="none"/>"#);
    for flags in ["--density=1.01", "--angle=0.1"] {
        let output = apply(&svg, &format!("fill {flags}"));
        let ends = |pieces: Vec<Piece>| {
            let lines = pieces.into_iter().filter(|piece| piece.bounds().width() > 10.0).map(|line| line.points(1e3));
            lines.flat_map(|points| [points[0], points[points.len() - 1]]).collect::<Vec<_>>()
        };
        let (own, new) = (ends(pieces_of(&output, "example")), ends(pieces(&output)));
        assert!(own.iter().all(|end| new.iter().any(|other| other.distance(*end) < 0.5)), "{flags}");
    }
}

#[test]
fn greys_share_one_scale_of_tone_and_white_is_left_bare() {
    let greys = ["#333", "#999", "#fff"].iter().enumerate();
    let squares: String = greys
        .map(|(k, grey)| {
            format!(r#"<rect id="t{k}" x="{}" y="20" width="100" height="200" fill="{grey}"/>"#, 160 + 110 * k)
        })
        .collect();
    let output = run(&page(&squares), "fill --style=lines --target=t0,t1,t2 --shade=gradient --original=hide");
    let tones =
        [0.0, 1.0].map(|k| Picture::of(&output).tone(Rect::new(165.0 + 110.0 * k, 25.0, 255.0 + 110.0 * k, 215.0)));
    assert_about(tones[1] / tones[0], 0.5, 0.15);
    assert!(recipes(&output).len() == 2 && run(&output, "update") == output);
}
