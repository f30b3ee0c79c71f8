//! This module reads transitions, such as `⟨c, σ⟩ → ⟨c', σ'⟩`. They have no `form` line, so the
//! rules themselves show which arrow each relation has, and whether the store comes first.

use super::Result;
use super::built_in::{BuiltInSyntax, built_in_operator};
use super::outline::{OutlinedRule, OutlinedSection};
use super::reading::RuleReader;
use crate::model::{Arrow, Judgement, Name, Notation, Order, Relation, Side, Term};
use crate::rules::compile::written::{SectionKind, WrittenLine, WrittenSection};
use crate::syntax::declared::{Nonterminal, Passage, stem};
use crate::syntax::{
    Charset, Grammar, MathematicsMarker, Position, Printer, ProductionAlternative,
    in_either_grammar, is_store,
};

const WRONG_SHAPE: &str = "this configuration has the wrong shape";

impl<'a> RuleReader<'_, 'a> {
    /// Reads the conclusion of `rule`, which is in a `section` of transitions.
    pub(super) fn conclusion(
        &self,
        section: &OutlinedSection,
        rule: &OutlinedRule<'a>,
    ) -> Result<WrittenLine<'a>> {
        let at = rule.conclusion;
        let relation = section.transition.expect("a section with no form is of transitions");
        let Some((_, arrow, _)) = at.piece.at_arrow() else {
            let hint = "write it like `⟨σ, e⟩ → ⟨σ', e'⟩`; \
                        one of another form goes under `judgement NAME`";
            return at.refuse("a conclusion needs an arrow", hint);
        };
        let expected = self.arrow(relation, self.outline.file_of(at), at.piece.start);
        if arrow != expected {
            let hint =
                format!("the other {} rules use `{}`", relation.name(), expected.spellings()[0]);
            return at.refuse("this conclusion has the wrong arrow", &hint);
        }
        let mut transition = self.transition(relation, at, rule.operator)?;
        if let Some(result) = transition.to.as_mut().and_then(|to| to.term.as_mut())
            && relation == Relation::BIG_STEP
        {
            *result = MathematicsMarker(&self.built_in().productions).big_step_result(result);
        }
        self.checked(transition, at, rule.operator)
    }

    /// Reads a premise that has an arrow. `section` is that of its rule, and a property has none.
    pub(super) fn premise(
        &self,
        at: Passage<'a>,
        section: Option<&OutlinedSection>,
        operator: Option<&str>,
    ) -> Result<WrittenLine<'a>> {
        let (_, arrow, _) = at.piece.at_arrow().expect("the caller has seen the arrow");
        let file = self.outline.file_of(at);
        let rule_relation = section.and_then(|section| section.transition);
        let is_meant = |relation: &Relation| {
            let offset = if Some(*relation) == rule_relation { at.piece.start } else { usize::MAX };
            let may_exist =
                self.outline.transition(*relation).is_some() || self.outline.is_inherited(at);
            may_exist && self.arrow(*relation, file, offset) == arrow
        };
        let Some(relation) = rule_relation.into_iter().chain(Relation::TRANSITIONS).find(is_meant)
        else {
            let relation = rule_relation.unwrap_or(Relation::SMALL_STEP);
            let expected = self.arrow(relation, file, at.piece.start).spellings()[0];
            return at.refuse(
                "no rules define this arrow",
                &format!("the {} rules use `{expected}`", relation.name()),
            );
        };
        self.checked(self.transition(relation, at, operator)?, at, operator)
    }

    /// The arrow of `relation` at this offset of the file with this index. It is that of the last
    /// `arrow` line before, or else of the file's first rule, or else the inherited one.
    fn arrow(&self, relation: Relation, file: usize, offset: usize) -> Arrow {
        let section = self.outline.transition(relation);
        let in_file = |index: usize| {
            let offset = if index == file { offset } else { usize::MAX };
            let is_here = |at: &Passage| self.outline.file_of(*at) == index;
            let set =
                section?.arrows.iter().rfind(|(at, _)| is_here(at) && at.piece.start < offset);
            let conclusions = section?.rules.iter().map(|rule| rule.conclusion).filter(is_here);
            let first = || {
                conclusions
                    .filter(|at| !at.text().is_empty())
                    .min_by_key(|at| at.piece.start)?
                    .piece
                    .at_arrow()
            };
            set.map(|(_, arrow)| *arrow).or_else(|| first().map(|(_, arrow, _)| arrow))
        };
        (0..=file).rev().find_map(in_file).unwrap_or(Notation::default().arrow(relation))
    }

    fn built_in(&self) -> &BuiltInSyntax {
        self.grammar.built_in.as_ref().expect("only the built-in grammar has transitions")
    }

    fn transition(
        &self,
        relation: Relation,
        at: Passage<'a>,
        operator: Option<&str>,
    ) -> Result<Judgement> {
        let (from, _, to) = at.piece.at_arrow().expect("the caller has seen the arrow");
        if to.at_arrow().is_some() && self.grammar.mixfix.is_empty() {
            let hint = "give each premise a line, or put three spaces between them";
            return at.with(to).refuse("this line has two arrows", hint);
        }
        let from = self.unchecked_side(at.with(from), operator)?;
        Ok(Judgement { relation, from, to: Some(self.unchecked_side(at.with(to), operator)?) })
    }

    /// The line for `transition`, if the syntax has all of its constructs.
    fn checked(
        &self,
        transition: Judgement,
        at: Passage<'a>,
        operator: Option<&str>,
    ) -> Result<WrittenLine<'a>> {
        if let Some(token) = operator
            && built_in_operator(token).is_none()
            && !self.grammar.mixfix.has_token(token)
        {
            return at
                .refuse(format!("`{token}` is not an operator"), "write `LADD for +, LSUB for -`");
        }
        transition.parts().into_iter().try_for_each(|part| self.require_known(part, at))?;
        Ok(WrittenLine::of_transition(transition, at))
    }

    /// Refuses `part` if it has a construct that the syntax lacks. Where there is a declared
    /// grammar too, that has already read whatever the built-in one did not know.
    pub(super) fn require_known(&self, part: &Term, at: Passage) -> Result<()> {
        if self.grammar.mixfix.is_empty() && !self.outline.is_inherited(at) {
            self.built_in().require_known_constructs(part, at)?;
        }
        Ok(())
    }

    /// Reads a configuration of a `start` or a `final` line.
    pub(super) fn side(&self, at: Passage<'a>, operator: Option<&str>) -> Result<Side> {
        let side = self.unchecked_side(at, operator)?;
        side.parts().try_for_each(|part| self.require_known(part, at))?;
        Ok(side)
    }

    /// Reads a pair, a bare term or a bare store.
    fn unchecked_side(&self, at: Passage<'a>, operator: Option<&str>) -> Result<Side> {
        let Some(halves) = at.piece.pair(|half| self.built_in().looks_like_store(half)) else {
            if at.text().starts_with(['⟨', '<']) {
                return at.refuse(
                    WRONG_SHAPE,
                    "a configuration is `⟨term, store⟩`, `⟨store, term⟩`, a term or a store",
                );
            }
            let part = self.part(at, operator)?;
            return Ok(if self.is_store(&part, at) {
                Side::new(None, [part])
            } else {
                Side::new(Some(part), [])
            });
        };
        let [first, second] = halves.map(|half| self.part(at.with(half), operator));
        let first = first?;
        let second = second?;
        match (self.is_store(&first, at), self.is_store(&second, at)) {
            (true, false) => Ok(Side::new(Some(second), [first])),
            (false, true) => Ok(Side::new(Some(first), [second])),
            _ => at.refuse(
                WRONG_SHAPE,
                "a pair has one term and one store; a store is declared `σ ::= store`",
            ),
        }
    }

    fn is_store(&self, part: &Term, at: Passage) -> bool {
        let syntax = self.built_in();
        let Ok(part) = self.expanded(part, at) else { return false };
        let result =
            self.grammar.mixfix.result_sort(&part).map(|sort| &syntax.productions[sort.index()]);
        is_store(&syntax.productions, &part)
            || result.is_some_and(|sort| sort.alternatives == [ProductionAlternative::Store])
    }

    /// Reads the term or the store of a configuration.
    pub(super) fn part(&self, at: Passage<'a>, operator: Option<&str>) -> Result<Term> {
        let syntax = self.built_in();
        let mixfix = &self.grammar.mixfix;
        let marker = MathematicsMarker(&syntax.productions);
        let built_in = || {
            let grammar = if syntax.looks_like_store(at.piece) {
                Grammar::Shared
            } else {
                self.outline.files[self.outline.file_of(at)].1
            };
            let term = marker.syntax(&syntax.term(at, grammar, operator)?);
            let require_known = |term: &Term| {
                if mixfix.is_empty() {
                    Ok(())
                } else {
                    syntax.require_known_constructs(&marker.big_step_result(term), at)
                }
            };
            self.check_built_in(&term, at, require_known).map(|()| term)
        };
        let declared = || {
            let roots = Vec::from_iter(mixfix.syntax.all().map(Nonterminal::Term));
            self.declared_line(at, &roots, operator).map(|line| line.term)
        };
        in_either_grammar(mixfix, at.text(), built_in, declared)
    }

    /// How the files write their configurations and arrows. The first pair of each file fixes its
    /// order, which must be the inherited one unless a `start` line comes first.
    pub fn notation(&self, sections: &[WrittenSection<'a>]) -> Notation {
        if self.outline.has_own_grammar() {
            return Notation { order: Order::TermOnly, ..Notation::default() };
        }
        let last_file = self.outline.files.len() - 1;
        let mut notation = Notation {
            small_step: self.arrow(Relation::SMALL_STEP, last_file, usize::MAX),
            big_step: self.arrow(Relation::BIG_STEP, last_file, usize::MAX),
            ..Notation::default()
        };
        if Relation::TRANSITIONS.iter().all(|relation| self.outline.transition(*relation).is_none())
        {
            notation.order = Order::TermOnly;
        }
        let mut sides = written_sides(sections);
        sides.sort_by_key(|written| (self.outline.file_of(written.at), written.at.piece.start));
        for in_file in
            sides.chunk_by(|a, b| self.outline.file_of(a.at) == self.outline.file_of(b.at))
        {
            let file = self.outline.file_of(in_file[0].at);
            let mut inherited =
                (file > 0 && file == last_file && notation.has_store()).then_some(notation.order);
            let mut chosen = None;
            for WrittenSide { at, side, is_start } in in_file {
                if *is_start {
                    inherited = None;
                    match side.state.first() {
                        Some(Term::Meta(name, _)) => {
                            notation.store = Name::new(stem(name.as_str()))
                        }
                        _ => notation.order = Order::TermOnly,
                    }
                }
                let Some(term) = &side.term else { continue };
                let Some(store) = side.state.first() else { continue };
                let order = if store.span().start() < term.span().start() {
                    Order::StoreFirst
                } else {
                    Order::TermFirst
                };
                let first = if order == Order::TermFirst { "store" } else { "term" };
                let hint = match chosen.or(inherited) {
                    Some(expected) if expected != order && chosen.is_some() => {
                        format!("the configurations above have the {first} first")
                    }
                    Some(expected) if expected != order => format!(
                        "the inherited rules have the {first} first; a `start` line changes that"
                    ),
                    _ => {
                        chosen = Some(order);
                        notation.order = order;
                        continue;
                    }
                };
                self.errors.add(at.error(WRONG_SHAPE).hint(hint));
                break;
            }
        }
        notation
    }

    /// Checks that each section of transitions says where it starts and ends, and takes out the
    /// rules that have a configuration of another shape.
    pub fn check_shapes(&self, sections: &mut [WrittenSection<'a>], notation: Notation) {
        let mut shapes = Vec::new();
        for (section, outlined) in sections.iter().zip(&self.outline.sections) {
            let Some(relation) = outlined.transition else { continue };
            if self.errors.recover(check_ends(section, outlined)).is_none() {
                shapes.push(AllowedSides { relation, left: Vec::new(), right: Vec::new() });
                continue;
            }
            let sides = |lines: &[WrittenLine]| {
                let transitions = lines.iter().filter_map(|line| line.transition.as_ref());
                Vec::from_iter(transitions.map(|transition| transition.from.clone()))
            };
            let left = sides(&section.starts);
            // A small step may lead to where another starts.
            let onward = if relation == Relation::SMALL_STEP { left.clone() } else { Vec::new() };
            let right = [onward, sides(&section.finals)].concat();
            shapes.push(AllowedSides { relation, left, right });
        }
        let check = |line: &WrittenLine| {
            let Some(transition) = &line.transition else { return Ok(()) };
            let Some(allowed) =
                shapes.iter().find(|allowed| allowed.relation == transition.relation)
            else {
                let message =
                    format!("this needs {} rules, and there are none", transition.relation.name());
                return line.at.refuse(message, "add them, or remove this rule");
            };
            self.check_shape(&transition.from, &allowed.left, "left", line.at, notation)?;
            let Some(to) = &transition.to else { return Ok(()) };
            self.check_shape(to, &allowed.right, "right", line.at, notation)
        };
        for section in sections {
            section.rules.retain(|rule| {
                let mut lines = [&rule.conclusion].into_iter().chain(&rule.premises);
                self.errors.recover(lines.try_for_each(check)).is_some()
            });
        }
    }

    /// Refuses `side` unless it has the shape of one of the `allowed` sides. `hand` says on which
    /// side of the arrow it stands.
    fn check_shape(
        &self,
        side: &Side,
        allowed: &[Side],
        hand: &str,
        at: Passage,
        notation: Notation,
    ) -> Result<()> {
        if allowed.is_empty() || allowed.iter().any(|other| other.shape() == side.shape()) {
            return Ok(());
        }
        let printer = Printer::new(Charset::Unicode, notation).at(Position::Expression);
        let shapes =
            Vec::from_iter(allowed.iter().map(|other| printer.side(other, None).to_string()));
        let mut hint =
            format!("`start` and `final` allow only the shape of {}", shapes.join(" or "));
        if self.outline.is_inherited(at) {
            hint += &format!(
                "; replace this rule in {}, or remove it with `without`",
                self.outline.source.name
            );
        }
        at.refuse(format!("the configuration {hand} of the arrow has the wrong shape"), &hint)
    }
}

/// The configurations whose shapes may stand on each side of a relation's arrow. An empty list
/// allows any shape.
struct AllowedSides {
    relation: Relation,
    left: Vec<Side>,
    right: Vec<Side>,
}

/// A configuration in a file.
struct WrittenSide<'s, 'a> {
    at: Passage<'a>,
    side: &'s Side,
    /// Whether it is on a `start` line.
    is_start: bool,
}

fn written_sides<'s, 'a>(sections: &'s [WrittenSection<'a>]) -> Vec<WrittenSide<'s, 'a>> {
    let mut sides = Vec::new();
    for section in sections {
        let in_rules =
            section.rules.iter().flat_map(|rule| rule.premises.iter().chain([&rule.conclusion]));
        for (index, line) in
            section.starts.iter().chain(&section.finals).chain(in_rules).enumerate()
        {
            let Some(transition) = &line.transition else { continue };
            let (from, to) = match line.at.piece.at_arrow() {
                Some((from, _, to)) if transition.to.is_some() => (from, to),
                _ => (line.at.piece, line.at.piece),
            };
            sides.push(WrittenSide {
                at: line.at.with(from),
                side: &transition.from,
                is_start: index < section.starts.len(),
            });
            if let Some(side) = &transition.to {
                sides.push(WrittenSide { at: line.at.with(to), side, is_start: false });
            }
        }
    }
    sides
}

/// Checks that `section` has a `start` line of one shape, and a `final` line if it is of small
/// steps.
fn check_ends(section: &WrittenSection, outlined: &OutlinedSection) -> Result<()> {
    let fault = |fault, hint| section.name.refuse(format!("this section {fault}"), hint);
    if outlined.starts.is_empty() {
        return fault("has no `start` line", "say what a run starts from: `start ⟨σ, e⟩`");
    }
    let starts = Vec::from_iter(section.starts.iter().filter_map(|line| line.transition.as_ref()));
    if starts.iter().any(|start| start.from.shape() != (true, starts[0].from.state.len())) {
        return fault(
            "has a `start` of the wrong shape",
            "each start has a term; all have a store, or none",
        );
    }
    if section.kind == SectionKind::SmallStep && outlined.finals.is_empty() {
        return fault("has no `final` line", "say where a run ends: `final ⟨σ, n⟩`");
    }
    Ok(())
}
