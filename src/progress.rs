//! The progress bar. It shows only on a terminal, and only once a job has proved long.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::sync::OnceLock;
use std::time::Duration;

/// Jobs that end sooner show nothing.
const PATIENCE: Duration = Duration::from_millis(600);
const STEPS: u64 = 1000;

static BAR: OnceLock<ProgressBar> = OnceLock::new();

/// Lets the bar appear on standard error, if that is a terminal.
pub fn enable() {
    let style = ProgressStyle::with_template("{spinner} [{bar:30}] {elapsed} {msg}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar =
        BAR.get_or_init(|| ProgressBar::with_draw_target(Some(STEPS), ProgressDrawTarget::hidden()).with_style(style));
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

/// Takes the bar away, so that a message can be written.
pub fn finish() {
    BAR.get().into_iter().for_each(ProgressBar::finish_and_clear);
}
