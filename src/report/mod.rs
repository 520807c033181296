//! What the commands share for writing results.

mod destination;
mod failure;

pub use destination::{Destination, write_file};
pub use failure::Failure;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// A line on the error stream, if that is a terminal. It shows once it has a message, and goes when dropped.
pub fn spinner() -> ProgressBar {
    let spinner = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
    spinner.set_style(
        ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}").expect("the template is valid"),
    );
    spinner
}
