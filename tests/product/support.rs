//! Drawings to test with, and ways to run the program and read what it drew.

use kurbo::{BezPath, Point, Rect, Shape};
use rand::{RngExt, SeedableRng};
use resvg::tiny_skia::{Pixmap, Transform};

pub type Random = rand_pcg::Pcg32;

/// The page of [`drawing`], in px.
pub const PAGE: Rect = Rect::new(0.0, 0.0, 500.0, 340.0);
/// Where [`BOX`] lies.
pub const TARGET: Rect = Rect::new(160.0, 20.0, 460.0, 320.0);
/// An unpainted square target.
pub const BOX: &str = r#"<rect id="target" x="160" y="20" width="300" height="300" fill="none"/>"#;
/// Where the examples made here lie.
pub const SAMPLE: Rect = Rect::new(20.0, 20.0, 120.0, 120.0);

pub fn random(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

/// A drawing with this content, one px to the unit.
pub fn page(content: &str) -> String {
    let spaces = r#"xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape""#;
    format!("<svg {spaces} width=\"500\" height=\"340\" viewBox=\"0 0 500 340\">\n{content}\n</svg>\n")
}

/// A drawing with a group called `example`, and then `rest`.
pub fn drawing(example: &str, rest: &str) -> String {
    page(&format!("<g id=\"example\">{example}</g>\n{rest}"))
}

/// Random points in [`SAMPLE`], at least `apart` from each other, cut from a larger field.
pub fn scattered(apart: f64, seed: u64) -> Vec<Point> {
    let (mut random, mut points) = (random(seed), Vec::<Point>::new());
    for _ in 0..(160_000.0 / (apart * apart)) as usize {
        let point = Point::new(random.random_range(0.0..140.0), random.random_range(0.0..140.0));
        if points.iter().all(|other| other.distance(point) >= apart) {
            points.push(point);
        }
    }
    points.into_iter().filter(|&point| SAMPLE.contains(point)).collect()
}

/// Markup for each point, with `X` and `Y` in the template replaced.
pub fn stamped(points: &[Point], template: &str) -> String {
    points.iter().map(|p| template.replace('X', &format!("{:.2}", p.x)).replace('Y', &format!("{:.2}", p.y))).collect()
}

/// About a hundred black dots.
pub fn dots() -> String {
    stamped(&scattered(8.0, 1), r#"<circle cx="X" cy="Y" r="1.5"/>"#)
}

/// Runs a command line, split at spaces, on a drawing. Gives the output or the message.
///
/// If `INKALIKE_KEEP` names a folder, each test leaves its last output there.
pub fn attempt(drawing: impl AsRef<[u8]>, command: &str) -> Result<inkalike::Output, String> {
    let output = inkalike::execute(command.split_whitespace().chain(["-"]), &mut drawing.as_ref());
    if let (Some(folder), Ok(output)) = (std::env::var_os("INKALIKE_KEEP"), &output) {
        let test = std::thread::current().name().unwrap_or("test").replace("::", "-");
        std::fs::write(std::path::Path::new(&folder).join(test + ".svg"), &output.bytes).unwrap();
    }
    output.map_err(|error| error.to_string())
}

/// The output of a command line that must succeed silently.
pub fn run(drawing: &str, command: &str) -> String {
    let output = attempt(drawing, command).unwrap_or_else(|message| panic!("{command}: {message}"));
    assert_eq!(output.notes, [""; 0], "{command}");
    String::from_utf8(output.bytes).unwrap()
}

/// As [`run`], with the objects `example` and `target` in those roles.
pub fn apply(drawing: &str, command: &str) -> String {
    run(drawing, &format!("{command} --example=example --target=target"))
}

/// The recipe of each result.
pub fn recipes(output: &str) -> Vec<serde_json::Value> {
    let xml = roxmltree::Document::parse_with_options(
        output,
        roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() },
    )
    .unwrap();
    xml.descendants()
        .filter_map(|node| node.attribute("data-inkalike"))
        .map(|text| serde_json::from_str(text).unwrap())
        .collect()
}

/// One painted subpath of a result, in page space.
#[derive(Debug, Clone)]
pub struct Piece {
    pub path: BezPath,
    pub colour: [u8; 3],
    /// Zero without a stroke.
    pub width: f64,
}

impl Piece {
    pub fn bounds(&self) -> Rect {
        self.path.bounding_box()
    }

    pub fn centre(&self) -> Point {
        self.bounds().center()
    }

    /// Points along it, no more than `step` apart.
    pub fn points(&self, step: f64) -> Vec<Point> {
        use kurbo::{ParamCurve, ParamCurveArclen};
        let along = |segment: kurbo::PathSeg| {
            let parts = (1.5 * segment.arclen(1e-3) / step).ceil().max(1.0);
            (0..=parts as usize).map(move |k| segment.eval(k as f64 / parts))
        };
        let mut points: Vec<Point> = self.path.segments().flat_map(along).collect();
        points.dedup_by(|a, b| a.distance(*b) < 1e-6);
        points
    }
}

fn tree(svg: &str) -> usvg::Tree {
    usvg::Tree::from_str(svg, &usvg::Options::default(), &usvg::Resolvers::default()).unwrap()
}

/// Every subpath in the results, bottom first.
pub fn pieces(output: &str) -> Vec<Piece> {
    pieces_of(output, "inkalike-")
}

/// Every subpath in the objects whose id starts like this.
pub fn pieces_of(svg: &str, id: &str) -> Vec<Piece> {
    let mut found = Vec::new();
    collect(tree(svg).root(), Transform::identity(), id, false, &mut found);
    found
}

fn collect(group: &usvg::Group, above: Transform, id: &str, inside: bool, found: &mut Vec<Piece>) {
    use usvg::tiny_skia_path::PathSegment;
    let space = above.pre_concat(group.transform());
    for node in group.children() {
        let inside = inside || node.id().starts_with(id);
        match node {
            usvg::Node::Group(inner) => collect(inner, space, id, inside, found),
            usvg::Node::Path(path) if inside => {
                let colour = match path.stroke().map(usvg::Stroke::paint).or(path.fill().map(usvg::Fill::paint)) {
                    Some(usvg::Paint::Color(colour)) => [colour.red, colour.green, colour.blue],
                    _ => [128; 3],
                };
                let width = path.stroke().map_or(0.0, |stroke| {
                    stroke.width().get() * (space.sx * space.sy - space.kx * space.ky).abs().sqrt()
                });
                let point = |p: usvg::tiny_skia_path::Point| Point::new(p.x.into(), p.y.into());
                for segment in path.data().clone().transform(space).unwrap().segments() {
                    if matches!(segment, PathSegment::MoveTo(_)) {
                        found.push(Piece { path: BezPath::new(), colour, width: width.into() });
                    }
                    let piece = &mut found.last_mut().unwrap().path;
                    match segment {
                        PathSegment::MoveTo(p) => piece.move_to(point(p)),
                        PathSegment::LineTo(p) => piece.line_to(point(p)),
                        PathSegment::QuadTo(a, p) => piece.quad_to(point(a), point(p)),
                        PathSegment::CubicTo(a, b, p) => piece.curve_to(point(a), point(b), point(p)),
                        PathSegment::Close => piece.close_path(),
                    }
                }
            }
            _ => {}
        }
    }
}

/// A drawing rendered on white paper.
pub struct Picture {
    pub pixels: Pixmap,
}

impl Picture {
    /// Pixels to the px.
    pub const ZOOM: f64 = 3.0;

    pub fn of(svg: &str) -> Self {
        let mut pixels = Pixmap::new((PAGE.width() * Self::ZOOM) as u32, (PAGE.height() * Self::ZOOM) as u32).unwrap();
        pixels.fill(resvg::tiny_skia::Color::WHITE);
        resvg::render(&tree(svg), Transform::from_scale(Self::ZOOM as f32, Self::ZOOM as f32), &mut pixels.as_mut());
        Self { pixels }
    }

    pub fn colour(&self, at: Point) -> [u8; 3] {
        let pixel = self.pixels.pixel((at.x * Self::ZOOM) as u32, (at.y * Self::ZOOM) as u32).unwrap();
        [pixel.red(), pixel.green(), pixel.blue()]
    }

    /// The centre and colour of every pixel in a rectangle.
    pub fn within(&self, rect: Rect) -> impl Iterator<Item = (Point, [u8; 3])> {
        let span = |low: f64, high: f64| {
            ((low * Self::ZOOM) as u32..(high * Self::ZOOM) as u32).map(|k| (f64::from(k) + 0.5) / Self::ZOOM)
        };
        span(rect.y0, rect.y1)
            .flat_map(move |y| span(rect.x0, rect.x1).map(move |x| Point::new(x, y)))
            .map(|p| (p, self.colour(p)))
    }

    /// The mean darkness of a rectangle, from 0 for paper to 1 for black.
    pub fn tone(&self, rect: Rect) -> f64 {
        mean(self.within(rect).map(|(_, colour)| 1.0 - mean(colour.map(f64::from)) / 255.0))
    }
}

pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

/// The distance from each point to the nearest other.
pub fn nearest_distances(points: &[Point]) -> Vec<f64> {
    let nearest = |k: usize| {
        (0..points.len()).filter(|&j| j != k).map(|j| points[j].distance(points[k])).fold(f64::INFINITY, f64::min)
    };
    (0..points.len()).map(nearest).collect()
}

/// Asserts that a value is within a share of what it should be.
#[track_caller]
pub fn assert_about(value: f64, expected: f64, share: f64) {
    assert!((value - expected).abs() <= share * expected.abs(), "{value} is not within {share} of {expected}");
}
