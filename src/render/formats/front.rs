//! What a document needs before its first block.

use crate::model::Schema;
use crate::syntax::Printer;
use std::rc::Rc;

/// How much of a LaTeX or Typst document is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Whole,
    /// The part to paste into another.
    Fragment,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Medium {
    Paper,
    /// One step a slide.
    Slides,
}

pub struct Front {
    pub title: String,
    pub printer: Printer<'static>,
    /// The rules that a web page shows under the pointer.
    pub rules: Vec<Rc<Schema>>,
}

impl Front {
    pub fn titled(title: &str, printer: Printer<'static>) -> Front {
        Front { title: title.into(), printer, rules: Vec::new() }
    }
}
