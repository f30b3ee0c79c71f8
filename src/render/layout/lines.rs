//! This module draws blocks one under another, in terminal cells.

use super::block::{Block, Page};
use super::cells::CellDrawing;
use super::routing;
use super::ruler::Ruler;
use super::wrap::wrap;
use crate::syntax::{Charset, Role, Text};
use std::io;

/// A page that keeps its lines, for the formats that are made of cells.
pub struct CellPage {
    pub drawing: CellDrawing,
    width: usize,
    charset: Charset,
    previous: Option<BlockKind>,
}

/// The kinds of two successive blocks decide whether an empty line stands between them.
#[derive(Clone, Copy, PartialEq)]
enum BlockKind {
    Heading,
    Text,
    Rows,
    Figure,
    Caption,
    Gap,
}

impl CellPage {
    pub fn new(width: usize, charset: Charset) -> CellPage {
        CellPage { drawing: CellDrawing::default(), width, charset, previous: None }
    }

    fn draw(&mut self, block: Block) {
        let drawing = &mut self.drawing;
        let charset = self.charset;
        match block {
            Block::Gap | Block::End | Block::Room(_) => {}
            Block::Form(form, gloss) => {
                drawing.lines.extend(wrap(form, self.width, Ruler::Cells));
                if !gloss.is_empty() {
                    drawing.lines.extend(wrap(gloss, self.width, Ruler::Cells));
                }
            }
            Block::Heading(text)
            | Block::Paragraph(text)
            | Block::Sentences(text)
            | Block::Remark(text)
            | Block::Caption(text) => drawing.lines.extend(wrap(text, self.width, Ruler::Cells)),
            Block::Verbatim(text) => {
                drawing.lines.extend(text.lines().map(|line| Text::of(line, Role::Prose)))
            }
            Block::Row(row) => drawing.row(&row),
            Block::Trees(name, trees) => drawing.trees(name, trees, charset),
            Block::Table(rows) => drawing.table(rows, charset),
            Block::Diagram(diagram) => routing::draw(diagram, charset, drawing),
        }
    }
}

impl Page for CellPage {
    fn write(&mut self, block: Block) -> io::Result<()> {
        let kind = match block {
            Block::Heading(_) => BlockKind::Heading,
            Block::Paragraph(_)
            | Block::Sentences(_)
            | Block::Remark(_)
            | Block::Verbatim(_)
            | Block::Form(..) => BlockKind::Text,
            Block::Caption(_) => BlockKind::Caption,
            Block::Row(_) => BlockKind::Rows,
            Block::Gap | Block::End | Block::Room(_) => BlockKind::Gap,
            _ => BlockKind::Figure,
        };
        let is_joined = match self.previous.replace(kind) {
            None | Some(BlockKind::Heading) => true,
            Some(previous) => {
                matches!(kind, BlockKind::Gap | BlockKind::Caption)
                    || previous == kind && matches!(kind, BlockKind::Text | BlockKind::Rows)
            }
        };
        if !is_joined {
            self.drawing.lines.push(Text::default());
        }
        self.draw(block);
        Ok(())
    }
}
