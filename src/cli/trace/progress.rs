//! A spinner on a terminal, once a pass over the run has taken a noticeable time.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

const NOTICEABLE: Duration = Duration::from_secs(1);

/// The rounds between two looks at the clock.
const STRIDE: u64 = 1 << 12;

pub struct Progress {
    spinner: ProgressBar,
    next_look: u64,
}

impl Progress {
    pub fn new() -> Progress {
        let template = "{spinner} {human_pos} rounds, {elapsed} (`--max-rounds` stops sooner)";
        let style = ProgressStyle::with_template(template).expect("the template is sound");
        let spinner =
            ProgressBar::new_spinner().with_style(style).with_finish(ProgressFinish::AndClear);
        Progress { spinner, next_look: STRIDE }
    }

    pub fn reach(&mut self, rounds: u64) {
        if rounds >= self.next_look {
            self.next_look = rounds + STRIDE;
            if self.spinner.elapsed() > NOTICEABLE {
                self.spinner.set_position(rounds);
            }
        }
    }
}
