//! HTML: one file that needs no network. A trace is a stepper, and anything else a page to read.

mod fragment;
mod markup;
mod page;
mod stepper;

pub use page::{Html, PHONE_WIDTH, WIDTH};
pub use stepper::stepper;

/// The playground is made of the same parts.
#[cfg(any(feature = "playground", test))]
pub use {
    super::scripts::with_code,
    super::xml::escaped,
    fragment::{fragment, fragment_with},
    markup::{grouped, line},
    page::{style, templates},
    stepper::{arrival, arrow},
};
