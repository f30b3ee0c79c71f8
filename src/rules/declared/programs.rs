//! Reading a program of a declared notation: a goal, a configuration, or what a `start` line needs.

use super::Result;
use super::language::{Declared, Start};
use crate::model::{
    Diagnostic, Judgement, Notation, Purpose, Relation, Side, Sort, Source, Term, Unknown,
};
use crate::syntax::declared::{Dialect, Layout, Meaning, Nonterminal, Passage};
use crate::syntax::{CommentedText, Comments, Header, Piece, require_decoded, store_names};
use std::ops::Range;
use std::sync::Arc;

/// Every way to take a program.
#[derive(Clone, Debug, Default)]
pub struct Text {
    /// With all its places as the arguments of one term.
    pub goal: Option<Term>,
    pub terms: Vec<(Sort, Term)>,
}

impl Text {
    /// The one to show as the program.
    pub fn term(&self) -> &Term {
        self.terms
            .first()
            .map(|(_, term)| term)
            .or(self.goal.as_ref())
            .expect("a program has a reading")
    }
}

impl Declared {
    /// `store` is the text of the first store, whose names the program may use.
    pub fn parse(&self, source: &Arc<Source>, store: &str) -> Result<Text> {
        // The settings may be in comments of a style that the language does not have.
        let passage =
            Passage { source, piece: Piece::whole(&source.text).after(Header::of(source).end) };
        // A comment that is never closed is left for the parser to refuse.
        let code = self.mixfix.blanked(passage);
        let code = code.unwrap_or_else(|_| Comments::Slashed.blanked(passage.text()));
        let code = " ".repeat(passage.piece.start) + &code;
        require_decoded(source, Piece::whole(&code))?;
        if code.trim().is_empty() {
            let error = Diagnostic::new(format!("{} is empty: it has no program", source.name));
            return Err(error.usage("see `premise examples`"));
        }
        let mut sorts = Vec::new();
        self.starts
            .iter()
            .for_each(|start| sorts.extend(Some(start.sort).filter(|own| !sorts.contains(own))));
        let roots: Vec<_> =
            sorts.iter().copied().map(Nonterminal::Term).chain([Nonterminal::Goal]).collect();
        let mut readings = self.read_unambiguously(passage, &code, store, &roots)?;
        let goal = readings.pop().flatten();
        Ok(Text {
            goal,
            terms: sorts
                .into_iter()
                .zip(readings)
                .filter_map(|(sort, term)| Some((sort, term?)))
                .collect(),
        })
    }

    /// The program as each of `roots`. It is refused if a comment or its indentation gives it a
    /// second meaning. `code` is its source with spaces for the comments.
    fn read_unambiguously(
        &self,
        passage: Passage,
        code: &str,
        store: &str,
        roots: &[Nonterminal],
    ) -> Result<Vec<Option<Term>>> {
        let mixfix = &self.mixfix;
        let readings = mixfix.parse(passage, Dialect::Program, roots, None);
        let given = store_names(store);
        let is_token = |token: &str| mixfix.has_token(token);
        let is_given = |name: &str| given.contains(name);
        let text = CommentedText::new(passage.source, code, &is_token, &is_given);
        // Where there are no numbers, nobody takes `//` for a division.
        if mixfix.has_integers()
            && let Some(error) = text.comments_like_code().next()
        {
            return Err(error);
        }
        let readings = readings?;
        if mixfix.has_token("-")
            && let Some(error) = text.minus_signs_like_comment("--")
        {
            return Err(error);
        }
        if let Some(term) = readings.iter().flatten().next() {
            Layout::new(mixfix, passage.source, code).check(term)?;
        }
        let expand = |term: Term| mixfix.expand(&term, passage, Dialect::Program);
        readings.into_iter().map(|reading| reading.map(expand).transpose()).collect()
    }

    /// The judgement that `term` writes, if it is one.
    pub fn judgement(&self, term: &Term, notation: Notation) -> Option<Judgement> {
        let Some(Meaning::Judgement(form)) = self.mixfix.meaning(term) else { return None };
        let (_, relation) = *self.relations.iter().find(|(own, _)| own == form)?;
        let [from, to] = notation.layout(relation)?.sides(term.args());
        Some(Judgement { relation, from, to: Some(to) })
    }

    /// The goal that has only this subject, and an unknown for each result.
    pub fn goal(&self, relation: Relation, subject: Term, notation: Notation) -> Judgement {
        let from = Side::new(Some(subject), []);
        self.reopened(&Judgement { relation, from, to: None }, notation)
    }

    /// With a new unknown for each result.
    pub fn reopened(&self, judgement: &Judgement, notation: Notation) -> Judgement {
        let (relation, given) = (judgement.relation, judgement.goal());
        let layout = notation.layout(relation).expect("a declared relation has a form");
        let place = |((sort, place), number): ((Sort, &_), u32)| {
            given.at(*place).cloned().unwrap_or(Term::Unknown(Unknown { number, sort }))
        };
        let places = self.places(relation).zip(&layout.places).zip(given.next_unknown()..);
        let [from, to] = layout.sides(&Vec::from_iter(places.map(place)));
        Judgement { relation, from, to: Some(to) }
    }

    pub fn sort_of(&self, metavariable: &Term) -> Sort {
        let Term::Meta(name, _) = metavariable else {
            unreachable!("only a metavariable has one sort")
        };
        self.mixfix
            .syntax
            .sort_of(name.as_str())
            .expect("a reader refuses undeclared metavariables")
    }

    /// That of the judgement called `typing`, or else of the first that is no evaluation.
    pub fn typing(&self) -> Option<&Start> {
        let is_other = |own: &&Start| {
            Relation::CLASSIC.iter().all(|classic| classic.name() != own.relation.name())
        };
        self.starts.iter().filter(is_other).min_by_key(|own| own.relation.name() != "typing")
    }

    /// A goal with nothing but unknowns.
    pub fn blank(&self, relation: Relation, notation: Notation) -> Judgement {
        let layout = notation.layout(relation).expect("a declared relation has a form");
        let unknown = |(sort, number)| Term::Unknown(Unknown { number, sort });
        let [from, to] = layout.sides(&Vec::from_iter(self.places(relation).zip(0..).map(unknown)));
        Judgement { relation, from, to: Some(to) }
    }

    /// The sort at each place of a relation's form.
    pub fn places(&self, relation: Relation) -> impl Iterator<Item = Sort> {
        let own = self.relations.iter().find(|(_, own)| *own == relation);
        self.mixfix.syntax.forms[own.expect("it is declared").0].places()
    }

    /// `old`, a list or a map of this sort, with the entries that are written there.
    pub fn with_store(
        &self,
        old: &Term,
        sort: Sort,
        source: &Arc<Source>,
        range: Range<usize>,
    ) -> Result<Term> {
        let at = Passage { source, piece: Piece::whole(&source.text).cut(range) };
        let readings = self.mixfix.read(at, Dialect::Store, &[Nonterminal::Store(sort)])?;
        let new = readings.into_iter().flatten().next().expect("a text that parses has a reading");
        let entries = old.entries().extended(new.entries());
        if old.purpose() != Purpose::Map {
            return Ok(entries);
        }
        match old.replaced(&[0], new.entries().clone()).sorted_map().cells().count()
            == new.cells().count()
        {
            true => Ok(old.replaced(&[0], entries).sorted_map()),
            false => at.refuse("this store has a key twice", "keep one of the two entries"),
        }
    }
}
