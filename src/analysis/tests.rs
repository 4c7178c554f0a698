use super::{Example, element::Kind};
use crate::drawing::{ink::Ink, stroke::Stroke};
use crate::testing::{dot, example, lattice, line};
use kurbo::{Rect, Shape};

fn framed(strokes: &[Stroke], frame: Rect) -> Example {
    example(&[strokes, &[Stroke::new(frame.to_path(0.1), Ink::NONE)]].concat())
}

#[test]
fn every_element_knows_how_near_its_neighbours_are() {
    let found = example(&lattice(6, 5, 10.0, |p| dot(p, 1.0)));
    assert!(found.elements.iter().all(|e| (e.clearance - 8.0).abs() < 0.05 && (e.nearest - 10.0).abs() < 0.05));
}

#[test]
fn an_unpainted_rectangle_sets_the_density() {
    let found = framed(&lattice(4, 4, 10.0, |p| dot(p, 1.0)), Rect::new(-20.0, -20.0, 60.0, 60.0));
    assert!(found.frame.stated && !found.frame.seamless);
    assert!((found.density() - 16.0 / 6400.0).abs() < 1e-9);
}

#[test]
fn strokes_that_touch_are_one_element() {
    let crosses = [
        lattice(4, 4, 20.0, |p| line(&format!("M{} {}m-4 0h8", p.x, p.y))),
        lattice(4, 4, 20.0, |p| line(&format!("M{} {}m0 -4v8", p.x, p.y))),
    ];
    let found = example(&crosses.concat());
    assert_eq!(found.elements.iter().map(|e| e.figure.strokes.len()).collect::<Vec<_>>(), [2; 16]);
}

#[test]
fn a_small_group_is_one_element_though_its_strokes_lie_apart() {
    let pair = |k: u32, dx: f64| Stroke {
        groups: [0, k + 1].into(),
        ..dot((f64::from(k % 3) * 30.0 + dx, f64::from(k / 3) * 30.0).into(), 1.0)
    };
    let strokes: Vec<Stroke> = (0..9).flat_map(|k| [pair(k, 0.0), pair(k, 9.0)]).collect();
    assert_eq!(example(&strokes).elements.len(), 9);
}

#[test]
fn a_tile_has_each_motif_once() {
    let strokes = lattice(5, 5, 10.0, |p| dot(p - (5.0, 5.0), 2.0));
    let found = framed(&strokes, Rect::new(0.0, 0.0, 40.0, 40.0));
    assert!(found.frame.seamless);
    assert_eq!(found.elements.len(), 16);
}

#[test]
fn what_the_frame_cuts_off_is_a_fragment() {
    let mut strokes = lattice(3, 3, 12.0, |p| line(&format!("M{} {}h6", p.x, p.y)));
    strokes.extend([line("M0 12H2"), line("M0 24H3"), line("M0 33H2")]);
    let found = framed(&strokes, Rect::new(0.0, 0.0, 50.0, 50.0));
    assert_eq!((found.of_kind(Kind::Motif).count(), found.of_kind(Kind::Fragment).count()), (9, 3));
}

#[test]
fn arcs_round_one_centre_know_their_gaps_though_their_centres_all_but_meet() {
    let ring = |radius: f64| line(&format!("M{} 0A{radius} {radius} 0 1 1 0 {}", radius, -radius));
    let mut elements = [20.0, 24.0, 28.0].map(|radius| super::element::Element::new(&[ring(radius)], Kind::Motif));
    super::spacing::measure(&mut elements, &[kurbo::Vec2::ZERO]);
    assert!(elements.iter().all(|arc| (3.0..4.0).contains(&arc.clearance)));
}

#[test]
fn long_flicks_are_also_read_as_whole_strokes_and_waves_are_not() {
    let kinds = |way: &str| {
        let strokes: Vec<Stroke> = (0..9).map(|k| line(&format!("M0 {}{way}h{}", 9 * k, 4 * (k % 3)))).collect();
        let readings = super::Analysis::new(&crate::testing::sketch(&strokes), None).readings;
        readings.iter().map(|reading| reading.elements[0].kind).collect::<Vec<_>>()
    };
    assert_eq!(kinds("q40 4 80 0"), [Kind::Line, Kind::Motif]);
    assert_eq!(kinds(&"l5 4l5 -4".repeat(8)), [Kind::Line]);
}

#[test]
fn three_courses_of_a_wall_or_two_of_scales_are_no_figure_but_a_tuft_is_one() {
    let scale = |k: u32| line(&format!("M{} {}c0 13 18 13 18 0", 18 * (k % 4) + 9 * (k / 4), 10 * (k / 4)));
    assert_eq!(example(&(0..7).map(scale).collect::<Vec<_>>()).elements.len(), 7);
    let wall = ["M0 0h120", "M0 14l120 1", "M0 29h120", "M0 43l120 -1", "M30 0v14", "M80 15v14", "M45 29v14"];
    assert_eq!(example(&wall.map(line)).of_kind(Kind::Line).count(), 4);
    let tuft = example(&[-20, -10, 0, 10, 20].map(|lean| line(&format!("M0 50l{lean} -50"))));
    assert_eq!((tuft.elements.len(), tuft.has(Kind::Line)), (1, false));
}
