//! Reading a derivation, as an outline or in braces.

use super::Result;
use super::braces::BracesReader;
use super::claims::{Citation, Claim, PartReference};
use super::gathering::{Unreadable, gather};
use super::judgements::WrittenJudgement;
use super::labels::NO_RULE;
use super::legend::Legend;
use super::lines::{AnswerEntry, Line};
use super::marks::{
    is_part_name, occurrences, opens_condition, opens_pair, part_heading, starts_step,
    starts_with_since,
};
use super::nesting::{ClaimPosition, Nesting, NestingError, UNDER_NO_OTHER};
use super::sorting::UnknownSorts;
use super::written::with_omitted_store;
use crate::model::Op;
use crate::model::{Judgement, Relation, Side, Source, Term, program_and_store};
use crate::rules::{Rules, Strategy};
use crate::syntax::declared::Passage;

/// The most lines that the first judgement of an answer is looked for in.
const LONGEST_OPENING: usize = 60;

/// The most of those lines that may seem to start another entry.
const MOST_FALSE_STARTS: usize = 6;

/// The marks after a side condition that does not hold.
const FAILING_MARKS: [&str; 2] = ["✗", " (fails)"];

#[derive(Clone, Default)]
pub struct WrittenTree {
    /// The claims in the order of their lines. The first is the root.
    pub claims: Vec<Claim>,
}

/// One entry of an outline.
enum WrittenOutlineItem {
    Claim(Box<Claim>),
    Condition(AnswerEntry),
    /// The heading of a subderivation, with its name.
    Part(String),
}

/// The line of a side condition, without the words round it.
pub struct WrittenCondition<'a> {
    pub at: Passage<'a>,
    pub is_failing: bool,
}

impl<'a> WrittenCondition<'a> {
    pub fn of(entry: &'a AnswerEntry) -> WrittenCondition<'a> {
        let (word, rest) = entry.piece().word();
        let has_opener = opens_condition(word.text) && !rest.text.starts_with('=');
        let piece = if has_opener { rest } else { entry.piece() };
        let unmarked = FAILING_MARKS.iter().find_map(|mark| piece.text.strip_suffix(mark));
        WrittenCondition {
            at: entry.passage().with(piece.before(unmarked.unwrap_or(piece.text).len())),
            is_failing: unmarked.is_some(),
        }
    }
}

impl WrittenTree {
    pub fn root(&self) -> &Claim {
        &self.claims[0]
    }

    /// The lines that have a result, and name no rule.
    pub fn unnamed(&self) -> impl Iterator<Item = usize> {
        let is_unnamed = |claim: &&Claim| {
            claim.citation == Citation::Unsaid && claim.part.is_none() && !claim.has_gap()
        };
        self.claims.iter().filter(is_unnamed).map(|claim| claim.line)
    }

    fn add(
        &mut self,
        nesting: &mut Nesting,
        indent: usize,
        item: WrittenOutlineItem,
    ) -> std::result::Result<(), NestingError> {
        let index = self.claims.len();
        match item {
            WrittenOutlineItem::Part(name) => nesting.heading(&name)?,
            WrittenOutlineItem::Condition(entry) => {
                self.claims[nesting.enter(indent).ok_or(UNDER_NO_OTHER)?].conditions.push(entry)
            }
            WrittenOutlineItem::Claim(claim) => {
                match nesting.place(
                    indent,
                    index,
                    claim.part.as_ref().map(|part| part.name.as_str()),
                )? {
                    ClaimPosition::Root => {}
                    ClaimPosition::PremiseOf(parent) => self.claims[parent].premises.push(index),
                    ClaimPosition::PartOf(citing) => {
                        if let Some(part) = &mut self.claims[citing].part {
                            part.root = Some(index);
                        }
                    }
                }
                self.claims.push(*claim);
            }
        }
        Ok(())
    }

    /// Puts in what the lines leave to the whole tree: the sort of each unknown, and each store
    /// that is left out. A goal has the store of the one below it, and a result has that of its
    /// goal.
    fn completed(mut self, legend: &Legend) -> WrittenTree {
        let rules = legend.rules;
        let sorting = UnknownSorts::of(
            rules,
            self.claims.iter().flat_map(Claim::readings).flat_map(Judgement::parts),
        );
        let mut stores = vec![legend.first_store.clone(); self.claims.len()];
        for (index, claim) in self.claims.iter_mut().enumerate() {
            for judgement in claim.readings_mut() {
                let is_transition = rules.notation.is_transition(judgement.relation);
                let completed = |side: &Side, store: Option<&Term>| {
                    let side = side.map(|part| with_omitted_store(&sorting.applied(part), store));
                    if is_transition && side.state.is_empty() {
                        Side::new(side.term, store.cloned())
                    } else {
                        side
                    }
                };
                judgement.from = completed(&judgement.from, stores[index].as_ref());
                judgement.to =
                    judgement.to.as_ref().map(|to| completed(to, store_of(judgement, rules)));
            }
            // On a worksheet, `?` stands where the name of a rule is left to be filled in.
            let is_whole =
                !claim.has_gap() && !claim.judgement.parts().iter().any(|part| part.is_open());
            if claim.citation == Citation::Open && is_whole && claim.judgement.relation.is_run() {
                claim.citation = Citation::Unsaid;
            }
            let store = store_of(&claim.judgement, rules).or(stores[index].as_ref()).cloned();
            for above in
                claim.premises.iter().copied().chain(claim.part.as_ref().and_then(|part| part.root))
            {
                stores[above] = store.clone();
            }
        }
        self
    }
}

/// The store that `goal` starts from.
fn store_of<'j>(goal: &'j Judgement, rules: &Rules) -> Option<&'j Term> {
    if rules.notation.is_transition(goal.relation) {
        goal.from.state.first()
    } else {
        program_and_store(goal.from.parts())[1]
    }
}

impl Legend<'_> {
    /// Reads a tree in braces. The result is `None` if the lines are not in braces.
    pub(super) fn braced_tree(
        &self,
        lines: &[Line],
        answer: &Source,
    ) -> Option<Result<WrittenTree>> {
        if !lines.iter().any(|line| line.text.contains('{')) {
            return None;
        }
        let whole = Line::as_written(lines).entry(answer);
        let braces = BracesReader {
            source: &whole.source,
            is_rule: &|word| self.words.is_rule_in_any_case(word) || word == NO_RULE,
        };
        let nodes = match braces.read(|piece| self.judgement(whole.passage().with(piece))) {
            // In a trace, `by SKIP` may stand above an empty store.
            Ok(nodes)
                if braces.is_meant()
                    || nodes.len() > 1
                    || !self.words.has_store
                    || nodes[0].judgement.readings[0].relation != Relation::SMALL_STEP =>
            {
                nodes
            }
            Err(error) if braces.is_meant() => return Some(Err(error)),
            _ => return None,
        };
        let mut tree = WrittenTree::default();
        let mut ancestors: Vec<usize> = Vec::new();
        for (index, node) in nodes.into_iter().enumerate() {
            ancestors.truncate(node.depth);
            if let Some(parent) = ancestors.last() {
                tree.claims[*parent].premises.push(index);
            }
            ancestors.push(index);
            tree.claims.push(Claim::new(node.line, &[node.rule], node.judgement));
        }
        Some(Ok(tree.completed(self)))
    }

    /// Reads a tree in which each premise is indented under its conclusion.
    pub(super) fn outlined_tree(&self, lines: &[Line], answer: &Source) -> Result<WrittenTree> {
        let has_labels = self.words.leading_label(lines[0].piece()).is_some();
        let opens = |line: &Line, first: &Line| self.opens_entry(line, first, has_labels);
        let read = |part: &[Line]| {
            let whole = Line::joined(part);
            Ok((whole.indent, whole.number, self.item(whole.entry(answer))?))
        };
        let may_continue = |(.., last): &(_, _, WrittenOutlineItem), line: &Line| match last {
            WrittenOutlineItem::Claim(_) => true,
            WrittenOutlineItem::Condition(_) => {
                let is_judgement = self.rules.has_transitions() && self.starts_judgement(line);
                !is_judgement
                    && (!self.is_marked(line) || self.words.may_be_in_term(line.first_word()))
            }
            WrittenOutlineItem::Part(_) => false,
        };
        let (items, unreadable) = gather(lines, opens, read, may_continue);
        if let Some(Unreadable { error, .. }) = unreadable {
            return Err(error);
        }
        let mut tree = WrittenTree::default();
        let mut nesting = Nesting::default();
        for (indent, number, item) in items {
            tree.add(&mut nesting, indent, item).map_err(|NestingError { message, hint }| {
                let line = lines.iter().find(|line| line.number == number);
                line.expect("an entry has a first line").clone().entry(answer).error(message, hint)
            })?;
        }
        Ok(tree.completed(self))
    }

    /// Whether `line` seems to start an entry, where `first` starts the one before. If the claims
    /// have labels, then a line with none is more likely the rest of one that was wrapped.
    fn opens_entry(&self, line: &Line, first: &Line, has_labels: bool) -> bool {
        if self.finishes_since(line, first) {
            return false;
        } else if !has_labels
            || self.is_marked(line)
            || line.indent < first.indent
            || part_heading(&first.text).is_some()
        {
            return true;
        } else if line.indent == first.indent {
            // A long side condition wraps as a sentence does, with no indentation.
            let may_be_claim = self.starts_judgement(line)
                || line.text.contains('⊢')
                || line.text.contains("|-") && !line.text.contains("[|-");
            return !starts_with_since(first.piece())
                || !self.rules.has_transitions()
                || may_be_claim;
        }
        let result = first.piece().at_arrow().map(|(.., result)| result.text);
        // A number or a truth value takes no argument, so a statement after one is a new entry.
        let is_constant = |text: &str| text.parse::<i64>().is_ok() || text.parse::<bool>().is_ok();
        let is_over = result.is_some_and(is_constant)
            && (self.rules.has_transitions() || opens_pair(first.piece().word().1.text));
        is_over
            && line.row == first.row + 1
            && line.text.starts_with(char::is_alphanumeric)
            && is_statement(&line.text)
    }

    /// Whether `first` starts with `since` and cannot end where it does, so that `line` is the rest
    /// of it. That `since` may be the name of a rule, whose arrow is still to come.
    fn finishes_since(&self, line: &Line, first: &Line) -> bool {
        if !starts_with_since(first.piece()) || line.indent < first.indent {
            return false;
        }
        let is_cut = first.text.eq_ignore_ascii_case("since")
            || first.text == "since not"
            || first.text.ends_with(['→', '=', ','])
            || first.text.ends_with("->");
        let has_arrow = self.words.is_rule("since") && starts_step(line.piece());
        is_cut && line.row == first.row + 1 || has_arrow && !self.is_marked(line)
    }

    /// Whether `line` starts with a label or as a side condition does, or is the heading of a part.
    fn is_marked(&self, line: &Line) -> bool {
        let piece = line.piece();
        let is_spelled_as_rule =
            self.words.leading_label(piece).is_some_and(|(name, _)| self.words.is_rule(name));
        let word = line.first_word();
        let is_condition = if starts_with_since(piece) {
            !self.words.is_name(word) || is_statement(&line.text)
        } else {
            opens_condition(word) && !self.words.may_be_in_term(word) && is_statement(&line.text)
        };
        is_spelled_as_rule
            || self.words.sure_label(piece).is_some()
            || is_condition
            || part_heading(&line.text).is_some()
    }

    /// The claim that these lines open with, if they do, and how many lines it takes.
    pub(super) fn opening(&self, lines: &[Line], answer: &Source) -> Option<(Claim, usize)> {
        // A claim does not go on past several other entries.
        let mut others = (1..lines.len().min(LONGEST_OPENING))
            .filter(|index| self.is_marked(&lines[*index]) || starts_step(lines[*index].piece()));
        let most = others.nth(MOST_FALSE_STARTS).unwrap_or(lines.len().min(LONGEST_OPENING));
        (1..=most).find_map(|count| {
            let Ok(WrittenOutlineItem::Claim(claim)) =
                self.item(Line::joined(&lines[..count]).entry(answer))
            else {
                return None;
            };
            Some((*claim, count))
        })
    }

    fn item(&self, entry: AnswerEntry) -> Result<WrittenOutlineItem> {
        let whole = entry.piece();
        if let Some(name) = part_heading(whole.text) {
            return Ok(WrittenOutlineItem::Part(name.into()));
        } else if self.recall.borrow().conditions.contains(whole.text)
            || self.is_implication(&entry)
        {
            return Ok(WrittenOutlineItem::Condition(entry));
        }
        let reference = occurrences(whole, "see")
            .next_back()
            .filter(|(.., name)| is_part_name(name.text) && !self.words.is_name(name.text));
        let referring = reference.and_then(|(piece, _, name)| {
            let part = Some(PartReference { name: name.text.into(), root: None });
            Some(Claim { part, ..self.claim(&entry, piece).ok()? })
        });
        let error = match referring.map_or_else(|| self.claim(&entry, whole), Ok) {
            Ok(claim) => return Ok(WrittenOutlineItem::Claim(Box::new(claim))),
            Err(error) => error,
        };
        if !starts_with_since(whole) {
            return if self.is_bare_condition(&entry) {
                Ok(WrittenOutlineItem::Condition(entry))
            } else {
                Err(error)
            };
        }
        // What stands over a bar with no bar of its own may be a premise too.
        let is_premise = |written: &WrittenJudgement| {
            self.rules
                .system(written.readings[0].relation)
                .is_some_and(|system| system.strategy != Strategy::FirstFit)
        };
        Ok(match self.judgement(entry.passage().with(whole.word().1)).ok().filter(is_premise) {
            Some(premise) => {
                WrittenOutlineItem::Claim(Box::new(Claim::new(entry.line, &[], premise)))
            }
            None => {
                self.recall.borrow_mut().conditions.insert(whole.text.into());
                WrittenOutlineItem::Condition(entry)
            }
        })
    }

    /// Whether `line` has the arrow of a step. In a program logic an arrow is an implication, and a
    /// judgement starts with its precondition.
    fn starts_judgement(&self, line: &Line) -> bool {
        if self.rules.triples().next().is_some() && !line.text.contains('⟨') {
            return line.piece().text.starts_with(['{', '[', '⊢']);
        }
        line.piece().at_arrow().is_some()
    }

    /// Whether an entry is an implication of a program logic, whose arrow is no step.
    fn is_implication(&self, entry: &AnswerEntry) -> bool {
        let condition = || self.side_condition(WrittenCondition::of(entry).at, None);
        self.rules.triples().next().is_some()
            && condition().is_ok_and(|condition| condition.op() == Some(Op::VALID))
    }

    /// Whether an entry with no `since` is a side condition all the same.
    fn is_bare_condition(&self, entry: &AnswerEntry) -> bool {
        let at = WrittenCondition::of(entry).at;
        let may_be_claim = self.words.is_rule(entry.piece().word().0.text)
            || self.words.sure_label(at.piece).is_some()
            || opens_pair(at.text())
            || at.text().contains('⊢');
        is_statement(at.text())
            && !may_be_claim
            && (at.text().contains(" renamed to ") || self.side_condition(at, None).is_ok())
    }
}

/// Whether `text` has the sign of an equation, a comparison, a membership or a renaming.
fn is_statement(text: &str) -> bool {
    text.contains(['=', '<', '>', '≠', '≤', '≥', '∈', '∉']) || text.contains("renamed")
}
