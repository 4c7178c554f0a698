//! Times every action as a whole process, beside its peers and our own floor. `docs/benchmarks.md` has the method.
//!
//! `cargo bench` runs everything; `cargo bench -- WORD` runs the rows whose name holds that word.

#[path = "../../tests/product/examples.rs"]
mod examples;
mod jobs;
#[allow(dead_code, reason = "the tests' helpers are shared, and only the makers of drawings are needed here")]
#[path = "../../tests/product/support.rs"]
mod support;

use jobs::{Job, Runner};
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

const PROGRAM: &str = env!("CARGO_BIN_EXE_inkalike");
const PEERS: &str = "/usr/share/inkscape/extensions";

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if let [word, marks, file] = &arguments[..]
        && word == "--floor"
    {
        return print!("{}", inkalike::floor(&fs::read_to_string(file).unwrap(), marks.parse().unwrap()).unwrap());
    }
    let folder = tempfile::tempdir().unwrap();
    jobs::portrait().save(folder.path().join("portrait.png")).unwrap();
    jobs::paper().save(folder.path().join("paper.jpg")).unwrap();
    fs::write(folder.path().join("still-life.png"), jobs::still_life()).unwrap();
    println!("| Job | Strokes drawn | Time, ms | Peak memory, MB |\n|---|--:|--:|--:|");
    for job in
        jobs::all().iter().filter(|job| arguments.is_empty() || arguments.iter().any(|word| job.name.contains(word)))
    {
        match measure(job, folder.path()) {
            Some((strokes, seconds, memory)) => {
                println!("| {} | {strokes} | {:.0} | {memory} |", job.name, seconds * 1e3)
            }
            None => println!("| {} | did not run | | |", job.name),
        }
    }
}

/// The strokes drawn, the least time of a few runs, and the peak memory.
fn measure(job: &Job, folder: &Path) -> Option<(String, f64, String)> {
    let drawing = (job.drawing)();
    fs::write(folder.join("in.svg"), &drawing).ok()?;
    let line = command_line(&job.runner, folder)?;
    let (mut best, started) = (f64::MAX, Instant::now());
    for _ in 0..7 {
        // GNU time reports the memory, where it is installed.
        let timed = Path::new("/usr/bin/time").exists().then_some(["/usr/bin/time", "-f", "%M", "-o", "memory"]);
        let words: Vec<&str> = timed.into_iter().flatten().chain(line.iter().map(String::as_str)).collect();
        let (output, start) = (fs::File::create(folder.join("out.svg")).ok()?, Instant::now());
        let status = Command::new(words[0])
            .args(&words[1..])
            .current_dir(folder)
            .stdout(output)
            .stderr(Stdio::null())
            .status()
            .ok()?;
        best = status.success().then(|| best.min(start.elapsed().as_secs_f64()))?;
        if started.elapsed().as_secs_f64() > 1.5 {
            break;
        }
    }
    let memory = fs::read_to_string(folder.join("memory")).ok().and_then(|text| text.trim().parse::<u64>().ok());
    let count = |svg: &str| {
        svg.split(" d=\"")
            .skip(1)
            .map(|data| data.split('"').next().unwrap_or_default().matches(['M', 'm']).count())
            .sum::<usize>()
            + svg.matches("<circle").count()
    };
    let added = count(&fs::read_to_string(folder.join("out.svg")).ok()?).saturating_sub(count(&drawing));
    Some((
        if added > 0 { added.to_string() } else { String::new() },
        best,
        memory.map_or("?".into(), |kilobytes| (kilobytes / 1024).to_string()),
    ))
}

fn command_line(runner: &Runner, folder: &Path) -> Option<Vec<String>> {
    let (program, rest) = match runner {
        Runner::Ours(flags) => (PROGRAM.to_owned(), format!("{flags} in.svg")),
        Runner::Floor(marks) => (std::env::current_exe().ok()?.to_str()?.to_owned(), format!("--floor {marks} in.svg")),
        Runner::Extension(flags) => {
            ("/usr/bin/python3".into(), format!("{PEERS}/{flags} --id=target --id=example in.svg"))
        }
        Runner::Inksep(marks) => ("inksep".into(), format!("portrait.png inksep.svg --stipples {marks} --no-preview")),
        Runner::Hatched => ("vpype".into(), "hatched --pitch 2 still-life.png write -f svg -".into()),
        Runner::Inkscape(form) => {
            // The dialog's remembered choice is how a batch run is told the form.
            let profile = folder.join("profile");
            Command::new(PROGRAM).arg("install").env("INKSCAPE_PROFILE_DIR", &profile).output().ok()?;
            let choice =
                format!(r#"<inkscape><group id="extensions" org.inkalike.fill.output-as="{form}"/></inkscape>"#);
            fs::write(profile.join("preferences.xml"), choice).ok()?;
            let actions = "select-by-id:example,target;org.inkalike.fill.noprefs;export-width:1000;export-filename:shown.png;export-do";
            (
                "env".into(),
                format!(
                    "INKSCAPE_PROFILE_DIR={} xvfb-run -a inkscape --batch-process in.svg --actions={actions}",
                    profile.display()
                ),
            )
        }
    };
    Some([program].into_iter().chain(rest.split_whitespace().map(String::from)).collect())
}
