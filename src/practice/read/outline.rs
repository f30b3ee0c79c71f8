//! Reading the entries of an outline into a tree.

use super::entries::{Entry, starts_with_since};
use super::legend::{Legend, Written};
use super::marks::{is_part_name, occurrences, part_heading};
use super::vocabulary::{Label, is_capitals};
use crate::model::{Arrow, Configuration, Diagnostic, Relation};
use crate::practice::check::mistake::{Fault, Kind};
use crate::practice::check::tutor::Tutor;
use crate::syntax::Piece;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::{Cell, OnceCell};

pub struct Node<'a> {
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
    /// What it was found to prove, in each relation.
    pub results: [OnceCell<Configuration>; 2],
}

/// The nodes in the order of their lines. The first is the root.
pub struct Outline<'a> {
    pub nodes: Vec<Node<'a>>,
    pub legend: &'a Legend<'a>,
    pub tutor: Tutor<'a>,
    /// The relation that the root is being checked in.
    pub root_relation: Cell<Relation>,
}

impl<'a> Outline<'a> {
    /// There must be an entry.
    pub fn read(
        entries: &'a [Entry],
        legend: &'a Legend<'a>,
        tutor: Tutor<'a>,
    ) -> Result<Outline<'a>, Fault> {
        let parts: FxHashSet<_> =
            entries.iter().filter_map(|entry| part_heading(&entry.source.text)).collect();
        let (mut nodes, mut open) = (Vec::<Node>::new(), Vec::<(usize, usize)>::new());
        let (mut citing, mut cited, mut heading) =
            (Vec::new(), FxHashMap::default(), None::<usize>);
        for entry in entries {
            let (piece, index) = (entry.piece(), nodes.len());
            let error =
                |message: &str, hint: &str| entry.source.error(piece.span(), message).hint(hint);
            if let Some(name) = part_heading(piece.text) {
                let uncited = || {
                    error("no line above refers to this part", "end one with `see` and its name")
                };
                heading = Some(cited.remove(name).ok_or_else(uncited)?);
                open.clear();
                continue;
            }
            open.truncate(open.partition_point(|(indent, _)| *indent < entry.indent));
            match (open.last(), heading.take()) {
                (Some(&(_, parent)), _) if is_condition(piece, legend) => {
                    nodes[parent].conditions.push(entry);
                    continue;
                }
                (Some((_, parent)), _) if citing.last() == Some(parent) => {
                    let hint = "put the premises in that part, or leave out the `see`";
                    return Err(
                        error("this is under a line that refers to another part", hint).into()
                    );
                }
                (Some(&(_, parent)), _) => nodes[parent].premises.push(index),
                (None, Some(citing)) => nodes[citing].part = Some(index),
                (None, None) if index == 0 => {}
                (None, None) => {
                    let hint = "indent each premise further than its conclusion";
                    return Err(error("this line is under no other", hint).into());
                }
            }
            let citation = occurrences(piece, "see").next_back().filter(|(_, word, name)| {
                is_part_name(name.text)
                    && (parts.contains(name.text) || !legend.words.is_name(word))
            });
            if let Some((.., name)) = citation {
                cited.insert(name.text, index);
                citing.push(index);
            }
            nodes.push(Node::read(entry, citation.map_or(piece, |(own, ..)| own), legend)?);
            open.push((entry.indent, index));
        }
        if let Some(node) =
            citing.iter().map(|&index| &nodes[index]).find(|node| node.part.is_none())
        {
            return Err(Kind::MissingPremise
                .at(node.line, "the part that this refers to is not there")
                .into());
        }
        Ok(Outline { nodes, legend, tutor, root_relation: Cell::new(Relation::SmallStep) })
    }

    pub fn root(&self) -> &Node<'a> {
        &self.nodes[0]
    }

    /// The node that has the premises of `node`: itself, or the root of the part that it refers to.
    pub fn holder<'n>(&'n self, node: &'n Node<'a>) -> &'n Node<'a> {
        node.part.map_or(node, |part| &self.nodes[part])
    }
}

fn is_condition(line: Piece, legend: &Legend) -> bool {
    let (label, rest) = legend.words.label(line);
    let is_no_term = |name| is_capitals(name) && !legend.words.may_start_term(name);
    let is_named = matches!(label, Label::Rule(name) if is_no_term(name));
    rest.at_arrow().is_none() && (starts_with_since(line) || !is_named)
}

impl<'a> Node<'a> {
    fn read(entry: &'a Entry, piece: Piece<'a>, legend: &Legend) -> Result<Node<'a>, Diagnostic> {
        let (first, second) = piece.word();
        // A word that is no rule is still meant as one, if a configuration can start after it.
        let is_rule_like =
            !legend.words.may_start_term(first.text.split(['(', ':']).next().unwrap_or(first.text))
                && (first.text.starts_with(char::is_uppercase) && first.text.len() > 1
                    || second.text.starts_with(['⟨', '<']));
        let (label, rest) = match legend.words.label(piece) {
            (Label::Unsaid, _) if is_rule_like => {
                (Label::Rule(first.text.trim_end_matches(':')), second)
            }
            labelled => labelled,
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
        Ok(Node {
            line: entry.line,
            label,
            closing,
            arrow,
            from: legend.side(&entry.source, from)?,
            to: (to.text != "??").then(|| legend.side(&entry.source, to)).transpose()?,
            premises: Vec::new(),
            conditions: Vec::new(),
            part: None,
            results: Default::default(),
        })
    }

    /// The rules that its line names, before the judgement or after it.
    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        let opening = if let Label::Rule(name) = self.label { Some(name) } else { None };
        opening.into_iter().chain(self.closing.iter().copied())
    }
}
