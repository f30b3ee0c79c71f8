//! Reading the entries of an outline into a tree.

use super::entries::Entry;
use super::legend::Legend;
use super::marks::{is_part_name, occurrences, opens_pair, part_heading, starts_with_since};
use super::nesting::{Misplaced, Nesting, Place};
use super::vocabulary::{Label, Vocabulary, is_capitals};
use super::written::{Sides, Written};
use crate::model::{Arrow, Diagnostic};
use crate::syntax::Piece;
use rustc_hash::FxHashSet;

/// One judgement of an outline, and what is given for it.
pub struct Claim<'a> {
    pub line: usize,
    pub label: Label<'a>,
    /// The rules named after the judgement.
    closing: Vec<&'a str>,
    pub arrow: Arrow,
    pub from: Written,
    /// `None` for `??`.
    pub to: Option<Written>,
    pub premises: Vec<usize>,
    pub conditions: Vec<&'a Entry>,
    /// The root of the subderivation that it refers to.
    pub part: Option<usize>,
}

#[derive(Default)]
pub struct Outline<'a> {
    /// In the order of their lines. The first is the root.
    pub claims: Vec<Claim<'a>>,
    /// The claims that refer to a part.
    citing: Vec<usize>,
}

impl<'a> Outline<'a> {
    /// There must be an entry.
    pub fn read(entries: &'a [Entry], legend: &'a Legend<'a>) -> Result<Outline<'a>, Diagnostic> {
        let mut reader = Reader {
            legend,
            parts: entries.iter().filter_map(|entry| part_heading(&entry.source.text)).collect(),
            outline: Outline::default(),
            nesting: Nesting::default(),
        };
        entries.iter().try_for_each(|entry| reader.entry(entry))?;
        Ok(reader.outline)
    }

    pub fn root(&self) -> &Claim<'a> {
        &self.claims[0]
    }

    /// The claim that has the premises of `claim`: itself, or the root of the part it refers to.
    pub fn holder<'c>(&'c self, claim: &'c Claim<'a>) -> &'c Claim<'a> {
        claim.part.map_or(claim, |part| &self.claims[part])
    }

    /// The lines that have a result, and name no rule.
    pub fn unnamed(&self) -> impl Iterator<Item = usize> {
        let is_unnamed =
            |own: &&Claim| own.to.is_some() && own.part.is_none() && own.names().next().is_none();
        self.claims.iter().filter(is_unnamed).map(|own| own.line)
    }

    /// The first claim that refers to a part which is not there.
    pub fn dangling(&self) -> Option<&Claim<'a>> {
        self.citing.iter().map(|&index| &self.claims[index]).find(|claim| claim.part.is_none())
    }
}

struct Reader<'a> {
    legend: &'a Legend<'a>,
    /// The names of all parts.
    parts: FxHashSet<&'a str>,
    outline: Outline<'a>,
    nesting: Nesting,
}

impl<'a> Reader<'a> {
    fn entry(&mut self, entry: &'a Entry) -> Result<(), Diagnostic> {
        let misplaced = |(message, hint): Misplaced| entry.error(message, hint);
        if let Some(name) = part_heading(&entry.source.text) {
            return self.nesting.heading(name).map_err(misplaced);
        }
        if let Some(parent) = self.nesting.enter(entry.indent)
            && is_condition(entry.piece(), self.legend)
        {
            self.outline.claims[parent].conditions.push(entry);
            return Ok(());
        }
        let (judgement, part) = self.split_at_see(entry.piece());
        let Outline { claims, citing } = &mut self.outline;
        let index = claims.len();
        match self.nesting.place(entry.indent, index, part).map_err(misplaced)? {
            Place::Root => {}
            Place::PremiseOf(parent) => claims[parent].premises.push(index),
            Place::PartOf(claim) => claims[claim].part = Some(index),
        }
        citing.extend(part.map(|_| index));
        claims.push(Claim::read(entry, judgement, self.legend)?);
        Ok(())
    }

    /// The judgement of a line, and the name of the part that it refers to.
    fn split_at_see(&self, line: Piece<'a>) -> (Piece<'a>, Option<&'a str>) {
        if let Some((before, see, name)) = occurrences(line, "see").next_back()
            && is_part_name(name.text)
            && (self.parts.contains(name.text) || !self.legend.words.is_name(see))
        {
            return (before, Some(name.text));
        }
        (line, None)
    }
}

/// A word that is no rule is still meant as one, if no term starts with it and it has a capital or
/// stands before a pair.
fn unknown_label<'p>(line: Piece<'p>, words: &Vocabulary) -> Option<(Label<'p>, Piece<'p>)> {
    let (first, rest) = line.word();
    let stem = first.text.split(['(', ':']).next()?;
    let is_capitalised = first.text.starts_with(char::is_uppercase) && first.text.len() > 1;
    let is_label = !words.may_start_term(stem) && (is_capitalised || opens_pair(rest.text));
    is_label.then(|| (Label::Rule(first.text.trim_end_matches(':')), rest))
}

fn is_condition(line: Piece, legend: &Legend) -> bool {
    let (label, rest) = legend.words.label(line);
    let is_no_term = |name| is_capitals(name) && !legend.words.may_start_term(name);
    let is_named = matches!(label, Label::Rule(name) if is_no_term(name));
    rest.at_arrow().is_none() && (starts_with_since(line) || !is_named)
}

impl<'a> Claim<'a> {
    fn read(entry: &'a Entry, piece: Piece<'a>, legend: &Legend) -> Result<Claim<'a>, Diagnostic> {
        let (label, rest) = match legend.words.label(piece) {
            own @ (Label::Unsaid, _) => unknown_label(piece, legend.words).unwrap_or(own),
            own => own,
        };
        let (from, arrow, to) = rest.at_arrow().ok_or_else(|| {
            let hint = "write the rule, then the judgement: `VAR <x, s> => 4`; \
                        a side condition starts with `since`";
            entry.source.error(rest.span(), "expected a judgement, with an arrow").hint(hint)
        })?;
        let (to, closing) = legend.words.labelled(to);
        let is_rule = |name: &str| legend.words.leading_rule(Piece::whole(name)).is_some();
        if let Some(word) = closing.iter().skip(1).find(|word| !is_rule(word)) {
            let error =
                entry.source.error(piece.span(), format!("`{word}` is not the name of a rule"));
            return Err(
                error.hint("a side condition has a line of its own, and a remark starts with `//`")
            );
        }
        Ok(Claim {
            line: entry.line,
            label,
            closing,
            arrow,
            from: legend.side(&entry.source, from)?,
            to: (to.text != "??").then(|| legend.side(&entry.source, to)).transpose()?,
            premises: Vec::new(),
            conditions: Vec::new(),
            part: None,
        })
    }

    /// The rules that its line names, before the judgement or after it.
    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        let opening = if let Label::Rule(name) = self.label { Some(name) } else { None };
        opening.into_iter().chain(self.closing.iter().copied())
    }
}
