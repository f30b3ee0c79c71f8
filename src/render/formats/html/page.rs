//! The frame of a web page, and a page to read.

use super::markup;
use crate::render::formats::front::Front;
use crate::render::formats::xml::escaped;
use crate::render::layout::block::{Block, Group, Page};
use crate::render::layout::ruler::Ruler;
use crate::render::layout::style::{Blank, Style};
use crate::render::subjects::sheet;
use std::io::{self, Write};

/// In the ruler's units, where an em is 100.
pub const WIDTH: usize = 5_400;
pub const PHONE_WIDTH: usize = 2_800;

pub struct Html<'a> {
    pub(super) out: &'a mut dyn Write,
}

impl<'a> Html<'a> {
    /// A worksheet does not give its rules away.
    pub fn open(out: &'a mut dyn Write, front: &Front, blank: Blank) -> io::Result<Html<'a>> {
        let (title, sheet) = (escaped(&front.title), include_str!("page.css"));
        write!(
            out,
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <link rel=\"icon\" href=\"data:,\">\n<title>{title}</title>\n\
             <style>\n{sheet}</style>\n\
             <header><h1>{title}</h1><button id=\"theme\">Light or dark</button></header>\n"
        )?;
        for schema in front.rules.iter().filter(|_| blank == Blank::Nothing) {
            let name = style(front).printer.rule_name(&schema.name);
            let rule = sheet::rule(schema, name.clone(), style(front));
            writeln!(
                out,
                "<template data-rule=\"{}\">{}</template>",
                escaped(name.as_str()),
                markup::block(&Block::Trees(None, &[rule]))
            )?;
        }
        writeln!(out, "<main>")?;
        Ok(Html { out })
    }
}

pub fn style(front: &Front) -> Style {
    Style {
        printer: front.printer,
        ruler: Ruler::Boxes,
        width: WIDTH,
        height: 60,
        blank: Blank::Nothing,
    }
}

impl Page for Html<'_> {
    fn write(&mut self, block: Block) -> io::Result<()> {
        writeln!(self.out, "{}", markup::block(&block))
    }

    fn begin(&mut self, group: Group) -> io::Result<()> {
        let class = match group {
            Group::Opening => "opening",
            Group::Question => "question",
            Group::ForDesk => "desk",
            Group::ForPhone => "phone",
        };
        writeln!(self.out, "<div class={class}>")
    }

    fn end(&mut self, _: Group) -> io::Result<()> {
        writeln!(self.out, "</div>")
    }

    fn finish(&mut self) -> io::Result<()> {
        writeln!(self.out, "</main>\n<aside id=\"rule\" aria-live=\"polite\"></aside>")?;
        writeln!(self.out, "<script>\n{}</script>\n</html>", include_str!("page.js"))
    }
}
