//! A classic rule file while it is being read.

use crate::model::{Arrow, Diagnostic, Order, Relation, Source};
use crate::rules::draft::{Draft, Origin, Section};
use crate::syntax::Piece;
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub type Result<T> = std::result::Result<T, Diagnostic>;

pub struct File<'a> {
    pub source: &'a Arc<Source>,
    pub draft: Draft,
    /// The arrows and the shape that this file has chosen, as opposed to inherited.
    pub arrows: FxHashMap<Relation, Arrow>,
    pub order: Option<Order>,
    /// It binds the file until a `start` line of its own.
    pub inherited_order: Option<Order>,
    pub part: Part,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Top,
    Syntax,
    Binders,
    Rules(Relation),
}

impl File<'_> {
    pub fn new(source: &Arc<Source>) -> File<'_> {
        let (draft, arrows, order, inherited_order) = Default::default();
        File { source, draft, arrows, order, inherited_order, part: Part::Top }
    }

    pub fn error<T>(&self, at: Piece, message: impl Into<String>, hint: &str) -> Result<T> {
        Err(self.source.error(at.span(), message).hint(hint))
    }

    pub fn origin(&self, at: Piece) -> Origin {
        Origin { source: self.source.clone(), span: at.span() }
    }

    /// The section of this relation, which starts at `at` if there is none yet. Small steps come
    /// first, wherever they are in the file.
    pub fn section(&mut self, relation: Relation, at: Piece) -> &mut Section {
        let (new, sections) = (Section::new(relation, self.origin(at)), &mut self.draft.sections);
        let place = sections.iter().position(|own| own.relation == relation).unwrap_or_else(|| {
            let place = if relation == Relation::SMALL_STEP { 0 } else { sections.len() };
            sections.insert(place, new);
            place
        });
        &mut sections[place]
    }

    pub fn choose_arrow(&mut self, relation: Relation, arrow: Arrow) {
        self.arrows.insert(relation, arrow);
        match relation == Relation::SMALL_STEP {
            true => self.draft.notation.small_step = arrow,
            false => self.draft.notation.big_step = arrow,
        }
    }
}
