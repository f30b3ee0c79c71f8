//! Checking a derivation written as an outline.
//!
//! Each node is checked against its rule with the student's own premises, in the order of
//! evaluation. So any legal derivation is right, and a slip is reported where it was made rather
//! than at the root that it flows down to.

use super::answer::Entry;
use super::legend::{Legend, Written};
use super::marks::{find_word, is_capitals, leading_name, part_heading};
use super::mistake::{Kind, Mistake};
use super::reasons::Tutor;
use super::steps::same_name;
use crate::engine::{Attempt, Need};
use crate::model::{Arrow, Configuration, Derivation, Diagnostic, Relation, deep, plural};
use crate::rules::{Line, Rule, Rules};
use crate::syntax::Piece;
use rustc_hash::FxHashMap;
use std::cell::OnceCell;

/// An answer that cannot be read is not wrong.
pub enum Fault {
    Unreadable(Diagnostic),
    Wrong(Mistake),
}

impl From<Diagnostic> for Fault {
    fn from(error: Diagnostic) -> Fault {
        Fault::Unreadable(error)
    }
}

impl From<Mistake> for Fault {
    fn from(mistake: Mistake) -> Fault {
        Fault::Wrong(mistake)
    }
}

pub struct Node<'a> {
    pub line: usize,
    name: Option<&'a str>,
    pub arrow: Arrow,
    pub from: Written,
    /// `None` for `??`.
    pub to: Option<Written>,
    premises: Vec<usize>,
    conditions: Vec<&'a Entry>,
    /// The root of the subderivation that it refers to.
    part: Option<usize>,
    result: OnceCell<Configuration>,
}

/// The nodes in the order of their lines. The first is the root.
pub struct Outline<'a> {
    pub nodes: Vec<Node<'a>>,
    legend: &'a Legend<'a>,
    tutor: Tutor<'a>,
}

impl<'a> Outline<'a> {
    pub fn read(
        entries: &'a [Entry],
        legend: &'a Legend<'a>,
        tutor: Tutor<'a>,
    ) -> Result<Outline<'a>, Diagnostic> {
        let (mut nodes, mut open) = (Vec::<Node>::new(), Vec::<(usize, usize)>::new());
        let (mut cited, mut heading) = (FxHashMap::<&str, usize>::default(), None::<usize>);
        for entry in entries {
            let (mut piece, index) = (entry.piece(), nodes.len());
            let error = |message: &str, hint: &str| {
                entry.source.error(entry.piece().span(), message).hint(hint)
            };
            if let Some(name) = part_heading(piece.text) {
                heading = Some(cited.remove(name).ok_or_else(|| {
                    error("no line above refers to this part", "end one with `see` and its name")
                })?);
                open.clear();
                continue;
            }
            open.truncate(open.partition_point(|(indent, _)| *indent < entry.indent));
            let is_condition = find_word(piece, "since") == Some(0)
                || piece.at_arrow().is_none()
                    && leading_name(piece, tutor.rules).is_none_or(|(name, _)| !is_capitals(name));
            match (open.last(), heading.take()) {
                (Some(&(_, parent)), _) if is_condition => {
                    nodes[parent].conditions.push(entry);
                    continue;
                }
                (Some(&(_, parent)), _) => nodes[parent].premises.push(index),
                (None, Some(citing)) => nodes[citing].part = Some(index),
                (None, None) if index == 0 => {}
                _ => {
                    return Err(error(
                        "this line is under no other",
                        "indent each premise further than its conclusion",
                    ));
                }
            }
            if let Some(at) = find_word(piece, "see")
                .filter(|&at| part_heading(&format!("{}:", piece.after(at + 3).text)).is_some())
            {
                cited.insert(piece.after(at + 3).text, index);
                piece = piece.before(at);
            }
            nodes.push(Node::read(entry, piece, legend, tutor.rules)?);
            open.push((entry.indent, index));
        }
        Ok(Outline { nodes, legend, tutor })
    }

    /// The result of the node with this index, which is about `goal`.
    pub fn verify(
        &self,
        index: usize,
        relation: Relation,
        goal: &Configuration,
    ) -> Result<Configuration, Fault> {
        let (node, rules) = (&self.nodes[index], self.tutor.rules);
        if let Some(result) = node.result.get() {
            return Ok(result.clone());
        }
        let unknown = |name| {
            Kind::WrongRule.at(
                node.line,
                format!("{} has no {} rule called {name}", rules.name, relation.name()),
            )
        };
        let named = node
            .name
            .map(|name| rules.named(relation, name).ok_or_else(|| unknown(name)))
            .transpose();
        let mut candidates = rules.for_goal(relation, goal);
        candidates.retain(|rule| Attempt::new(rules, rule, goal).is_some());
        let is_named = |rule: &Rule| matches!(named, Ok(Some(own)) if std::ptr::eq(own, rule));
        candidates.sort_by_key(|rule| !is_named(rule));
        let mut best: Option<(usize, Mistake)> = None;
        for rule in candidates {
            let mut progress = 0;
            match deep(|| self.follow(node, rule, goal, &mut progress))? {
                Ok(result) if node.name.is_none() || is_named(rule) => {
                    return self.settle(node, relation, goal, result);
                }
                Ok(result) => {
                    let why = |own: &Rule| {
                        self.tutor.why_not(own, goal).unwrap_or_else(|| {
                            format!("{} has other premises or another result", own.schema.name)
                        })
                    };
                    let mistake = match named {
                        Ok(own) => {
                            let kind = best
                                .filter(|(_, mistake)| mistake.kind == Kind::SideCondition)
                                .map_or(Kind::WrongRule, |(_, mistake)| mistake.kind);
                            kind.at(node.line, own.map(why).unwrap_or_default())
                        }
                        Err(unknown) => unknown,
                    };
                    return Err(mistake
                        .corrected(self.judgement(rule, relation, goal, Some(&result)))
                        .into());
                }
                Err(mistake) => {
                    let progress = if is_named(rule) { usize::MAX } else { progress };
                    best = best.filter(|(most, _)| *most >= progress).or(Some((progress, mistake)));
                }
            }
        }
        Err(Fault::Wrong(match (named, best) {
            (_, Some((usize::MAX, mistake))) | (Ok(None), Some((_, mistake))) => mistake,
            (Ok(Some(rule)), _) => Kind::WrongRule.at(node.line, self.tutor.misfit(rule, goal)),
            (Ok(None), None) => {
                Kind::WrongRule.at(node.line, "no rule has a conclusion of this form")
            }
            (Err(unknown), _) => unknown,
        }))
    }

    /// A part's first line must say what the line that refers to it says.
    fn settle(
        &self,
        node: &Node,
        relation: Relation,
        goal: &Configuration,
        result: Configuration,
    ) -> Result<Configuration, Fault> {
        if let Some(part) = node.part {
            if !self.nodes[part].from.is(goal, &goal.store) {
                return Err(Kind::WrongPremise
                    .at(
                        self.nodes[part].line,
                        format!(
                            "line {} refers to this part, and is about something else",
                            node.line
                        ),
                    )
                    .into());
            }
            self.verify(part, relation, goal)?;
        }
        Ok(node.result.get_or_init(|| result).clone())
    }

    /// Whether the node is an instance of `rule`. The outer error is in a premise, whatever the rule.
    fn follow(
        &self,
        node: &Node,
        rule: &Rule,
        goal: &Configuration,
        progress: &mut usize,
    ) -> Result<Result<Configuration, Mistake>, Fault> {
        let (tutor, name) = (self.tutor, &rule.schema.name);
        let Some(mut attempt) = Attempt::new(tutor.rules, rule, goal) else {
            return Ok(Err(Kind::WrongRule.at(node.line, tutor.misfit(rule, goal))));
        };
        let holder = node.part.map_or(node, |part| &self.nodes[part]);
        let wanted = rule.lines.iter().filter(|line| matches!(line, Line::Solve { .. })).count();
        let has = format!("{name} has {}", plural(wanted, "premise"));
        let mut premises = &holder.premises[..];
        let result = loop {
            let (relation, subgoal) = match attempt.advance() {
                Need::Nothing(result) => break result,
                Need::Fails(why) => {
                    return Ok(
                        Err(Kind::SideCondition.at(node.line, tutor.failing(&attempt, why))),
                    );
                }
                Need::Premise(relation, subgoal) => (relation, subgoal),
            };
            let subject = subgoal.term.as_ref().map(|term| tutor.quoted(term)).unwrap_or_default();
            let is_it = |index: &usize| self.nodes[*index].from.is(&subgoal, &goal.store);
            let Some((&next, rest)) = premises.split_first().filter(|(next, _)| is_it(next)) else {
                let line = premises.first().map_or(holder.line, |&next| self.nodes[next].line);
                let is_same_term = premises
                    .first()
                    .is_some_and(|&next| self.nodes[next].from.has_term(subgoal.term.as_ref()));
                let mistake = match holder.premises.len().cmp(&wanted) {
                    std::cmp::Ordering::Less => Kind::MissingPremise.at(
                        holder.line,
                        format!("{has}, and the one about {subject} is not there"),
                    ),
                    std::cmp::Ordering::Greater => Kind::ExtraPremise
                        .at(line, format!("{has}, and the next is about {subject}")),
                    _ if premises.iter().any(is_it) => Kind::PremiseOrder
                        .at(line, format!("{name} needs the premise about {subject} first")),
                    _ if is_same_term => Kind::Store.at(
                        line,
                        format!("{name} on line {} runs {subject} in another store", holder.line),
                    ),
                    _ => Kind::WrongPremise.at(
                        line,
                        format!(
                            "{name} on line {} needs a premise about {subject} here",
                            holder.line
                        ),
                    ),
                };
                return Ok(Err(mistake.corrected(
                    tutor.printer.judgement(&tutor.rules.goal(relation, &subgoal), [None; 2]),
                )));
            };
            let result = self.verify(next, relation, &subgoal)?;
            if !attempt.supply(&result) {
                return Ok(Err(
                    Kind::WrongRule.at(node.line, tutor.unwanted(&attempt, &subject, &result))
                ));
            }
            (premises, *progress) = (rest, *progress + 1);
        };
        *progress += 1;
        if let Some(&extra) = premises.first() {
            return Ok(Err(Kind::ExtraPremise
                .at(self.nodes[extra].line, format!("{has}, and this is one more"))));
        }
        let (instance, relation) =
            (attempt.node(), rule.schema.conclusion.relation().unwrap_or(Relation::SmallStep));
        let (kind, reason) = match &node.to {
            Some(to) if to.is(&result, &goal.store) => {
                return Ok(self.conditions(holder, &instance)?.map_or(Ok(result), Err));
            }
            Some(to) => tutor.difference(&instance, goal, &result, to),
            None => (Kind::StoppedEarly, "this goal has a result".into()),
        };
        Ok(Err(kind.at(node.line, reason).corrected(self.judgement(
            rule,
            relation,
            goal,
            Some(&result),
        ))))
    }

    /// Side conditions may be left out, but those that are written must be the rule's.
    fn conditions(
        &self,
        node: &Node,
        instance: &Derivation,
    ) -> Result<Option<Mistake>, Diagnostic> {
        let (printer, conditions) = (
            self.tutor.printer,
            if node.conditions.is_empty() { Vec::new() } else { instance.conditions() },
        );
        for entry in &node.conditions {
            let (word, rest) = entry.piece().word();
            let is_introduced =
                ["since", "if", "where", "because", "as"].contains(&&*word.text.to_lowercase());
            if !self.legend.states(
                entry,
                if is_introduced { rest } else { entry.piece() },
                &conditions,
            )? {
                let right: Vec<_> = conditions
                    .iter()
                    .map(|condition| format!("since {}", printer.formula(condition)))
                    .collect();
                let mistake = Kind::SideCondition.at(
                    entry.line,
                    format!(
                        "this is not a side condition of {} as it is used on line {}",
                        instance.name(),
                        node.line
                    ),
                );
                return Ok(Some(if right.is_empty() {
                    mistake
                } else {
                    mistake.corrected(right.join("; "))
                }));
            }
        }
        Ok(None)
    }

    fn judgement(
        &self,
        rule: &Rule,
        relation: Relation,
        goal: &Configuration,
        result: Option<&Configuration>,
    ) -> String {
        let to =
            rule.schema.conclusion.to().zip(result).map(|(shape, result)| shape.filled(result));
        let judgement = crate::model::Judgement::Transition {
            relation,
            from: self.tutor.rules.notation.side(goal),
            to,
        };
        format!("{} {}", rule.schema.name, self.tutor.printer.judgement(&judgement, [None; 2]))
    }

    /// A derivation that fails has no rules to hold it together, so it is compared with `tree`.
    pub fn compare(&self, tree: &Derivation) -> Result<(), Mistake> {
        let mut pending = vec![(0, tree)];
        while let Some((index, right)) = pending.pop() {
            let node = &self.nodes[index];
            let holder = node.part.map_or(node, |part| &self.nodes[part]);
            let agrees =
                |written: Option<&Written>, side: Option<&crate::model::Side>| match written
                    .zip(side)
                {
                    Some((written, side)) => {
                        written.has_term(side.term.as_ref())
                            && written
                                .store
                                .as_ref()
                                .zip(side.store.as_ref())
                                .is_none_or(|(own, store)| Some(own) == store.as_store())
                    }
                    None => written.is_none() && side.is_none(),
                };
            let is_right = node.name.is_none_or(|name| same_name(name, right.name()))
                && agrees(Some(&node.from), right.conclusion.from())
                && agrees(node.to.as_ref(), right.conclusion.to())
                && holder.premises.len() == right.premises.len();
            if !is_right {
                let correction = format!(
                    "{} {}",
                    right.name(),
                    self.tutor.printer.judgement(&right.conclusion, [None; 2])
                );
                return Err(Kind::WrongResult.at(node.line, "the program has no derivation, and this is not the attempt that gets furthest").corrected(correction));
            }
            pending.extend(
                holder
                    .premises
                    .iter()
                    .copied()
                    .zip(right.premises.iter().map(|premise| &**premise))
                    .rev(),
            );
        }
        Ok(())
    }
}

impl<'a> Node<'a> {
    fn read(
        entry: &'a Entry,
        piece: Piece<'a>,
        legend: &Legend,
        rules: &Rules,
    ) -> Result<Node<'a>, Diagnostic> {
        let no_rule = ["no rule", "?"].into_iter().find(|words| piece.text.starts_with(words));
        let (first, rest) = piece.word();
        // A word that is no rule is still meant as one, if a configuration can start after it.
        let is_name = first.text.starts_with(char::is_uppercase) && first.text.len() > 1
            || first.text.starts_with(char::is_alphabetic) && rest.text.starts_with(['⟨', '<']);
        let (name, rest) = match (no_rule, leading_name(piece, rules)) {
            (Some(words), _) => (None, piece.after(words.len())),
            (_, Some((name, rest))) => {
                (Some(name), rest.after(usize::from(rest.text.starts_with(':'))))
            }
            _ if is_name => (Some(first.text.trim_end_matches(':')), rest),
            _ => (None, piece),
        };
        let no_arrow = || {
            entry.source.error(rest.span(), "expected a judgement, with an arrow").hint("write the rule, then the judgement: `VAR <x, s> => 4`; a side condition starts with `since`")
        };
        let (from, arrow, to) = rest.at_arrow().ok_or_else(no_arrow)?;
        let (to, names) = super::labels::labelled(to, rules, || true);
        let name = name.or(names.first().copied());
        let (from, to) = (
            legend.side(&entry.source, from)?,
            (to.text != "??").then(|| legend.side(&entry.source, to)).transpose()?,
        );
        Ok(Node {
            line: entry.line,
            name,
            arrow,
            from,
            to,
            premises: Vec::new(),
            conditions: Vec::new(),
            part: None,
            result: OnceCell::new(),
        })
    }

    pub fn name(&self) -> Option<&str> {
        self.name
    }
}
