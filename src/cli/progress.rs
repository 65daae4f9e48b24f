//! Bars and spinners. Each shows on stderr, if that is a terminal, until it is dropped.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// A bar that redraws itself, however long the work is between two steps.
pub fn ticking(length: u64, template: &str) -> ProgressBar {
    let bar = styled(ProgressBar::new(length), template);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(200));
    }
    bar
}

fn styled(bar: ProgressBar, template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).expect("the template is sound");
    bar.with_style(style).with_finish(ProgressFinish::AndClear)
}

/// Counts a run's rounds, once the run has taken a noticeable time.
pub struct RoundSpinner {
    spinner: ProgressBar,
    noticeable: Duration,
}

impl RoundSpinner {
    pub fn new(noticeable: Duration, suffix: &str) -> RoundSpinner {
        let template = format!("{{spinner}} {{human_pos}} rounds, {{elapsed}}{suffix}");
        RoundSpinner { spinner: styled(ProgressBar::new_spinner(), &template), noticeable }
    }

    pub fn elapsed(&self) -> Duration {
        self.spinner.elapsed()
    }

    pub fn show(&self, rounds: u64) {
        if self.elapsed() > self.noticeable {
            self.spinner.set_position(rounds);
        }
    }
}
