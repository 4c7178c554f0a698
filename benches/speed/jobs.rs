//! What is timed.

use crate::examples::*;
use crate::support::{dots, drawing, page, scattered, stamped};

pub enum Runner {
    Ours(String),
    /// Reading the drawing and writing this many marks, with no synthesis.
    Floor(usize),
    /// One of Inkscape's Python extensions.
    Extension(&'static str),
    Inksep(usize),
    /// PyPI's `hatched`, with lines 2 px apart.
    Hatched,
    /// Inkscape itself, starting, running Fill Region with this output form, and rendering the result.
    Inkscape(&'static str),
}

pub struct Job {
    pub name: String,
    pub runner: Runner,
    pub drawing: Box<dyn Fn() -> String>,
}

fn job(name: impl Into<String>, runner: Runner, drawing: impl Fn() -> String + 'static) -> Job {
    Job { name: name.into(), runner, drawing: Box::new(drawing) }
}

fn ours(flags: &str) -> Runner {
    Runner::Ours(format!("{flags} --example=example --target=target"))
}

/// An example, and a square with room for about this many of its strokes.
fn square(example: &str, strokes: usize) -> String {
    let own =
        example.matches("<path").count() + example.matches("<circle").count() + example.matches("<rect x").count();
    let side = 100.0 * (strokes as f64 / own as f64).sqrt();
    let ramp = r#"<linearGradient id="ramp"><stop stop-color="gray"/><stop offset="1"/></linearGradient>"#;
    drawing(
        example,
        &format!(r#"{ramp}<rect id="target" x="160" y="20" width="{side:.0}" height="{side:.0}" fill="url(#ramp)"/>"#),
    )
}

/// A gently waving path about this long.
fn path(length: usize) -> String {
    format!(
        r#"<path id="target" d="M0 200{}" fill="none" stroke="black"/>"#,
        "c150-60 340 60 492 0".repeat(length / 500)
    )
}

/// A shaded ball on graded ground, 1024 pixels square.
pub fn portrait() -> image::GrayImage {
    image::GrayImage::from_fn(1024, 1024, |x, y| {
        let (x, y) = (f64::from(x), f64::from(y));
        let light = if (x - 512.0).hypot(y - 512.0) < 380.0 {
            1.0 - (x - 380.0).hypot(y - 360.0) / 640.0
        } else {
            0.95 - y / 2400.0
        };
        image::Luma([(255.0 * light) as u8])
    })
}

/// A phone's photo of a page with some 400 strokes, 4000 by 3000 pixels, noisy and unevenly lit.
pub fn paper() -> image::RgbImage {
    image::RgbImage::from_fn(4000, 3000, |x, y| {
        let (across, down) =
            (f64::from(x) + 0.4 * f64::from(y), f64::from(y) + 70.0 * f64::from((x + 2 * y / 5) / 60 % 3));
        let is_patch = (900..3100).contains(&x) && (600..2400).contains(&y);
        let ink =
            if is_patch && down % 170.0 < 140.0 { (4.5 - (across % 60.0 - 30.0).abs()).clamp(0.0, 1.0) } else { 0.0 };
        let noise =
            f64::from((x.wrapping_mul(2_654_435_761) ^ y.wrapping_mul(40_503)).wrapping_mul(2_246_822_519) >> 28);
        let light = (225.0 - f64::from(x + y) / 100.0) * (1.0 - 0.8 * ink) + noise;
        image::Rgb([1.0, 0.95, 0.85].map(|tint| (light * tint) as u8))
    })
}

fn fills() -> Vec<Job> {
    let mut jobs = Vec::new();
    for count in [2_000, 20_000] {
        let kinds = [
            ("dots", dots()),
            ("hatching", hatching()),
            ("sticks", sticks()),
            ("pebbles", pebbles()),
            ("clusters", triplets()),
            ("lattice", slanted_rows()),
            ("heap", heap()),
            ("cross-hatching", cross_hatching()),
            ("bricks", bricks()),
            ("cracks", cracks()),
            ("freehand cracks", shaky_cracks()),
            ("cracks with dead ends", open_cracks()),
            ("fur", fur()),
            ("stones in rows", stones()),
            ("cobbles", cobbles()),
            ("bundles", bundles()),
        ];
        for (kind, example) in kinds {
            jobs.push(job(format!("fill, {kind}, {count}"), ours("fill"), move || square(&example, count)));
        }
        jobs.push(job(format!("fill, contour lines, {}", count / 10), ours("fill"), move || {
            square(&contours(), count / 7)
        }));
        for flags in ["--method=neighborhood", "--shade=gradient", "--flow=outline"] {
            jobs.push(job(format!("fill, hatching, {count}, `{flags}`"), ours(&format!("fill {flags}")), move || {
                square(&hatching(), count)
            }));
        }
        jobs.push(job(format!("floor, hatching, {count}"), Runner::Floor(count), move || square(&hatching(), count)));
    }
    jobs.push(job("fill, dots, 200000", ours("fill"), || square(&dots(), 200_000)));
    jobs.push(job("floor, dots, 200000", Runner::Floor(200_000), || square(&dots(), 200_000)));
    let large = || {
        square(&dots(), 2_000).replace(
            "</svg>",
            &format!(
                "<g>{}</g></svg>",
                r#"<path d="M10 10c20 30 40 10 60 5s10 20 30 40l-20 30c-10 5-30 5-40-10z" style="fill:#808080"/>"#
                    .repeat(530_000)
            ),
        )
    };
    jobs.push(job("fill, dots, 2000, in a 50 MB drawing", ours("fill"), large));
    jobs.push(job("floor, 1 mark, in a 50 MB drawing", Runner::Floor(1), large));
    let many = || {
        let corner = |k: u32| kurbo::Vec2::new(f64::from(k % 7), f64::from(k / 7)) * 104.0;
        let patch = |k: u32| {
            stamped(
                &scattered(8.0, k.into()).iter().map(|&p| p + corner(k)).collect::<Vec<_>>(),
                r#"<path d="MX Yl3 1"/>"#,
            )
        };
        drawing(&penned(&(0..49).map(patch).collect::<String>()), "")
    };
    jobs.push(job("analyze, an example of 5000 strokes", Runner::Ours("analyze --example=example".into()), many));
    jobs
}

fn rows() -> Vec<Job> {
    let stroke =
        |k: usize| format!(r#"<path d="M{} 60c1 3 1 6 2 {}" style="fill:none;stroke:black"/>"#, 20 + 5 * k, 9 + k % 3);
    let mut jobs = Vec::new();
    for count in [2_000, 20_000] {
        jobs.push(job(format!("brush, {count}"), ours("brush"), move || {
            drawing(&(0..20).map(stroke).collect::<String>(), &path(5 * count))
        }));
        // The peers copy the topmost object, one stroke, at the same pitch.
        let one = move || page(&(path(5 * count) + &stroke(0).replace("<path", "<path id=\"example\"")));
        jobs.push(job(
            format!("Scatter (pathscatter.py), {count}"),
            Runner::Extension("pathscatter.py --space=3 --follow=true --copymode=copy"),
            one,
        ));
        jobs.push(job(
            format!("Pattern Along Path (pathalongpath.py), {count}"),
            Runner::Extension("pathalongpath.py --space=3 --kind=Snake --copymode=Repeated"),
            one,
        ));
    }
    jobs.extend(borders());
    for times in [20, 200] {
        let loops: String = (0..9).map(|k| format!("c{0} 0 {0} -9 5 -9s-{1} 9 6 9", 9 + k % 3, 3 + k % 2)).collect();
        jobs.push(job(format!("restyle, {times} times the example"), ours("restyle"), move || {
            drawing(&penned(&format!(r#"<path d="M20 60{loops}"/>"#)), &path(100 * times))
        }));
    }
    jobs
}

/// A photo in ink, and the plotter's own work at two sizes.
fn pictures() -> Vec<Job> {
    let mut jobs = Vec::new();
    for (name, width, height) in [("16 cm", 160, 107), ("A3", 420, 297)] {
        let place = format!(r#"width="{width}mm" height="{height}mm" preserveAspectRatio="none""#);
        for flags in
            ["--style=hatch", "--style=lines", "--style=fur", "--style=hatch --plotter", "--style=hatch --color=cmyk"]
        {
            let svg = page(&format!(r#"<image id="target" {place} href="still-life.png"/>"#));
            jobs.push(job(
                format!("ink, {name}, `{flags}`"),
                Runner::Ours(format!("ink --target=target {flags}")),
                move || svg.clone(),
            ));
        }
    }
    jobs.push(job("hatched, 16 cm", Runner::Hatched, String::new));
    for count in [20_000, 200_000] {
        for flags in ["", " --plotter"] {
            jobs.push(job(format!("plot, heap, {count}, `fill{flags}`"), ours(&format!("fill{flags}")), move || {
                square(&heap(), count)
            }));
        }
    }
    jobs
}

/// Five units of ornament, each 20 px long, as one path, which is what Pattern Along Path takes.
fn borders() -> Vec<Job> {
    let fret = format!("M20 60h2{}", "v-16h16v12h-8v-4h4v-4h-8v12h16".repeat(5));
    // As tracing gives it: one filled outline of many short curves.
    let edge = |side: f64| {
        let point = move |k: i32| {
            let x = f64::from(k) / 2.0;
            let y = 60.0 + 6.0 * (x * std::f64::consts::TAU / 20.0).sin() + side * (1.5 + 0.2 * (1.7 * x).sin());
            format!("{} {y:.2} ", 20.0 + x)
        };
        (0..=201).map(move |k| point(if side > 0.0 { 201 - k } else { k })).collect::<Vec<_>>()
    };
    let curves = |points: Vec<String>| format!("{}C{}", points[0], points[1..].concat());
    let traced = format!("M{}L{}Z", curves(edge(-1.0)), curves(edge(1.0)));
    let mut jobs = Vec::new();
    for (kind, data, style) in [("fret", fret, "fill:none;stroke:black"), ("traced wave", traced, "fill:black")] {
        for units in [100, 1_000] {
            let svg = page(&format!(r#"{}<path id="example" d="{data}" style="{style}"/>"#, path(20 * units)));
            let peer = Runner::Extension("pathalongpath.py --kind=Snake --copymode=Repeated");
            for (name, runner) in [("brush", ours("brush")), ("Pattern Along Path (pathalongpath.py)", peer)] {
                let svg = svg.clone();
                jobs.push(job(format!("{name}, border, {kind}, {units}"), runner, move || svg.clone()));
            }
        }
    }
    jobs
}

/// The image in `samples/ink.svg`, as a PNG file.
pub fn still_life() -> Vec<u8> {
    use base64::Engine;
    let data = include_str!("../../samples/ink.svg").split("base64,").nth(1).and_then(|rest| rest.split('"').next());
    base64::engine::general_purpose::STANDARD.decode(data.unwrap()).unwrap()
}

pub fn all() -> Vec<Job> {
    let mut jobs = fills();
    jobs.extend(rows());
    for ratio in [3.0, 9.5] {
        let line = |row: u32| {
            (0..500)
                .map(|k| {
                    format!(
                        "{:.2} {:.2} ",
                        20.0 + 0.2 * f64::from(k),
                        23.0 + 6.25 * f64::from(row) + (f64::from(k) / 30.0 + f64::from(row)).sin()
                    )
                })
                .collect::<String>()
        };
        let fibres = move || {
            drawing(&penned(&(0..16).map(|row| format!(r#"<path d="M{}"/>"#, line(row))).collect::<String>()), "")
        };
        jobs.push(job(
            format!("extend, 8000 points, ratio {ratio}"),
            Runner::Ours(format!("extend --example=example --ratio={ratio}")),
            fibres,
        ));
    }
    jobs.push(job("fill, long lines, 400 px", ours("fill"), || square(&waves(), 256)));
    for (count, scale) in [(30_000, 1.205), (300_000, 0.383)] {
        let photo =
            || drawing(&dots(), r#"<image id="target" x="160" width="1024" height="1024" href="portrait.png"/>"#);
        jobs.push(job(format!("stipple, {count}"), ours(&format!("stipple --keep-size --scale={scale}")), photo));
    }
    jobs.push(job("inksep, 30000", Runner::Inksep(30_000), String::new));
    jobs.extend(pictures());
    let shape = || page(r#"<rect id="target" width="900" height="900"/>"#);
    jobs.push(job(
        "read a 12-megapixel photo of paper",
        Runner::Ours("analyze --keep-strokes --example-file=paper.jpg".into()),
        shape,
    ));
    jobs.push(job("Inkscape, 20 marks", Runner::Inkscape("objects"), || square(&dots(), 20)));
    for (count, form) in
        [5_000, 20_000].into_iter().flat_map(|count| ["objects", "clones", "combined"].map(|form| (count, form)))
    {
        jobs.push(job(format!("Inkscape, {count} marks as {form}"), Runner::Inkscape(form), move || {
            square(&dots(), count)
        }));
    }
    jobs
}
