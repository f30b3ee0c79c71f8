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

#[derive(Default)]
pub struct Front {
    pub title: String,
    pub printer: Printer<'static>,
    /// The rules that a web page shows under the pointer.
    pub rules: Vec<Rc<Schema>>,
}
