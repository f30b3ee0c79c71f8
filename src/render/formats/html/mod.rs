//! HTML: one file that needs no network. A trace is a stepper, and anything else a page to read.

mod markup;
mod page;
mod stepper;

pub use page::{Html, PHONE_WIDTH, WIDTH};
pub use stepper::stepper;
