//! The progress bar. It shows only on a terminal, and only once a job has proved long.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

/// Jobs that end sooner show nothing.
const PATIENCE: Duration = Duration::from_millis(600);
const STEPS: u64 = 1000;

/// The part of the bar that the drawing takes. Reading comes before it, and writing after.
pub const DRAWING: std::ops::Range<f64> = 0.1..0.85;

static BAR: OnceLock<ProgressBar> = OnceLock::new();
static IS_SHOWN: AtomicBool = AtomicBool::new(false);
static EXPECTED: AtomicU64 = AtomicU64::new(0);
static DONE: AtomicU64 = AtomicU64::new(0);

/// Lets the bar appear on standard error, if that is a terminal.
pub fn enable() {
    let style = ProgressStyle::with_template("{spinner} [{bar:30}] {elapsed} {msg}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar =
        BAR.get_or_init(|| ProgressBar::with_draw_target(Some(STEPS), ProgressDrawTarget::hidden()).with_style(style));
    IS_SHOWN.store(std::io::IsTerminal::is_terminal(&std::io::stderr()), Relaxed);
    std::thread::spawn(|| {
        std::thread::sleep(PATIENCE);
        if !bar.is_finished() {
            bar.set_draw_target(ProgressDrawTarget::stderr());
            bar.enable_steady_tick(Duration::from_millis(120));
        }
    });
}

/// Says what is being done, and what share of the job lies behind.
pub fn stage(share: f64, doing: impl Into<String>) {
    if let Some(bar) = BAR.get() {
        bar.set_position((share * STEPS as f64) as u64);
        bar.set_message(doing.into());
    }
}

/// Says how many steps the drawing will take: about one for each mark that is placed.
pub fn expect(steps: f64) {
    EXPECTED.store(steps as u64, Relaxed);
    DONE.store(0, Relaxed);
}

/// Counts steps of the drawing, from any thread.
pub fn advance(steps: usize) {
    let Some(bar) = BAR.get().filter(|_| IS_SHOWN.load(Relaxed)) else { return };
    let (done, expected) = (DONE.fetch_add(steps as u64, Relaxed), EXPECTED.load(Relaxed));
    if expected > 0 && (steps > 1 || done % 64 == 0) {
        let share = DRAWING.start + (DRAWING.end - DRAWING.start) * (done as f64 / expected as f64).min(1.0);
        bar.set_position(bar.position().max((share * STEPS as f64) as u64));
    }
}

/// Takes the bar away, so that a message can be written.
pub fn finish() {
    BAR.get().into_iter().for_each(ProgressBar::finish_and_clear);
}
