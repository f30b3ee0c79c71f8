//! Writes blocks as a string of HTML with no page around it, for a script to put into its page.

use super::markup::{self, Attributes, NO_ATTRIBUTES};
use crate::render::layout::block::{Block, Group, Page};
use crate::render::layout::document::Document;
use crate::render::layout::style::Style;
use std::io;

struct Fragment<'a> {
    markup: String,
    attributes: Attributes<'a>,
}

impl Page for Fragment<'_> {
    fn write(&mut self, block: Block) -> io::Result<()> {
        self.markup += &markup::block(&block, self.attributes);
        Ok(())
    }

    fn begin(&mut self, group: Group) -> io::Result<()> {
        self.markup += &markup::opening(group);
        Ok(())
    }

    fn end(&mut self, _: Group) -> io::Result<()> {
        self.markup += "</div>";
        Ok(())
    }
}

/// Returns the markup of the blocks that `fill` writes.
pub fn fragment<T>(style: Style, fill: impl FnOnce(&mut Document) -> io::Result<T>) -> String {
    fragment_with(NO_ATTRIBUTES, style, fill)
}

/// Like [`fragment`], but the conclusion of each node of a tree gets its `attributes`.
pub fn fragment_with<T>(
    attributes: Attributes,
    style: Style,
    fill: impl FnOnce(&mut Document) -> io::Result<T>,
) -> String {
    let mut page = Fragment { markup: String::new(), attributes };
    fill(&mut Document::new(&mut page, style)).expect("a string takes whatever is written");
    page.markup
}
