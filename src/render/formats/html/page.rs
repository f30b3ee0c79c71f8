//! Writes the head and the foot of every web page. As a [`Page`], it puts blocks between them.

use super::markup::{self, NO_ATTRIBUTES};
use crate::model::Schema;
use crate::render::formats::front::FrontMatter;
use crate::render::formats::xml::escaped;
use crate::render::layout::block::{Block, Group, Page};
use crate::render::layout::ruler::Ruler;
use crate::render::layout::style::{Blank, Style};
use crate::render::subjects::sheet;
use crate::syntax::Printer;
use std::io::{self, Write};
use std::rc::Rc;

/// The width that trees are fitted to. It is in the ruler's units, where an em is 100.
pub const WIDTH: usize = 5_400;
pub const PHONE_WIDTH: usize = 2_800;

pub struct Html<'a> {
    pub(super) out: &'a mut dyn Write,
}

impl<'a> Html<'a> {
    /// Writes the head of the page. A worksheet gets no templates, which would give its rules away.
    pub fn open(out: &'a mut dyn Write, front: &FrontMatter, blank: Blank) -> io::Result<Html<'a>> {
        let title = escaped(&front.title);
        let sheet = include_str!("page.css");
        write!(
            out,
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <link rel=\"icon\" href=\"data:,\">\n<title>{title}</title>\n\
             <style>\n{sheet}</style>\n\
             <header><h1>{title}</h1><button id=\"theme\">Light or dark</button></header>\n"
        )?;
        if blank == Blank::Nothing {
            write!(out, "{}", templates(&front.rules, style(front.printer)))?;
        }
        writeln!(out, "<main>")?;
        Ok(Html { out })
    }

    /// Writes the foot of the page. `script` runs after `page.js`, which every page has.
    pub(super) fn close(&mut self, script: &str) -> io::Result<()> {
        writeln!(self.out, "</main>\n<aside id=\"rule\" aria-live=\"polite\"></aside>")?;
        writeln!(self.out, "<script>\n{}{script}</script>\n</html>", include_str!("page.js"))
    }
}

/// Writes a `<template>` for each of `rules`, for a page's script to show under the pointer.
pub fn templates(rules: &[Rc<Schema>], style: Style) -> String {
    let template = |schema: &Rc<Schema>| {
        let name = style.printer.rule_name(&schema.name);
        let rule = sheet::rule(schema, name.clone(), style);
        let rule = markup::block(&Block::Trees(None, &[rule]), NO_ATTRIBUTES);
        format!("<template data-rule=\"{}\">{rule}</template>\n", escaped(name.as_str()))
    };
    rules.iter().map(template).collect()
}

pub fn style(printer: Printer<'static>) -> Style {
    Style::new(printer, Ruler::Boxes, WIDTH)
}

impl Page for Html<'_> {
    fn write(&mut self, block: Block) -> io::Result<()> {
        writeln!(self.out, "{}", markup::block(&block, NO_ATTRIBUTES))
    }

    fn begin(&mut self, group: Group) -> io::Result<()> {
        writeln!(self.out, "{}", markup::opening(group))
    }

    fn end(&mut self, _: Group) -> io::Result<()> {
        writeln!(self.out, "</div>")
    }

    fn finish(&mut self) -> io::Result<()> {
        self.close("")
    }
}
