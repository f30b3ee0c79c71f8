//! Lowering compiles one rule as it is written into instructions that each do one thing.
//!
//! What is computed gets an instruction of its own, so that it can wait for its unknowns. So does
//! each place where a pattern can match in several ways. A metavariable that is used before
//! anything binds it becomes an unknown, unless it is a name that the rule makes up.
//!
//! ```text
//! ⟨a, σ⟩ ⇓ n                    from     ASSIGN(bind 0, bind 1), bind 2
//! ---------------------- ASSGN  Premise  slot 1, slot 2  ⇓  bind 3
//! ⟨x := a, σ⟩ ⇓ σ[x ↦ n]        Compute  Write(slot 2, slot 0, slot 3)  gives  bind 4
//!                               to       slot 4
//! ```

use super::convention::{Convention, Renaming};
use super::family_state::FamilyLowering;
use super::vocabulary::{NoScheme, OperationTable};
use crate::model::{
    Judgement, Letter, Name, Premise, Purpose, Relation, Row, Side, Sort, Span, Store, Term,
};
use crate::rules::families::{Families, Unroller};
use crate::rules::rule::Instruction;
use crate::rules::{Alternatives, Collection, Expression, InstructionOrigin, Operation, Pattern};
use crate::syntax::declared::HeadMeaning;
use std::collections::VecDeque;
use std::rc::Rc;

pub type Result<T> = std::result::Result<T, NoScheme>;

/// The instructions of one rule. Its first six fields become those of a
/// [`Rule`](crate::rules::Rule).
pub struct Lowered {
    pub from: Side<Pattern>,
    pub instructions: Vec<Instruction>,
    pub to: Side<Expression>,
    pub bound: Vec<usize>,
    pub serves: Vec<InstructionOrigin>,
    pub renamings: Vec<Renaming>,
    /// The metavariable in each slot, or the pattern that is put off there, if it has either.
    pub(super) slots: Vec<Option<Term>>,
    /// Whether the rule computes with one of its results, or asks another system about it, before
    /// that result has a value.
    pub needs_results: bool,
    /// The metavariables that became unknowns, though no `any` says that they may.
    pub unbound: Vec<Term>,
    pub families: Option<Unroller>,
}

impl Lowered {
    pub fn metavariables(&self) -> impl Iterator<Item = Name> + '_ {
        self.slots.iter().filter_map(|slot| {
            if let Some(Term::Meta(name, _)) = slot { Some(*name) } else { None }
        })
    }

    pub fn slot(&self, metavariable: Name) -> Option<usize> {
        let holds_it = |slot: &Option<Term>| match slot {
            Some(Term::Meta(name, _)) => *name == metavariable,
            _ => false,
        };
        self.slots.iter().position(holds_it)
    }
}

pub struct Lowering<'a> {
    pub(super) vocabulary: &'a OperationTable<'a>,
    pub(super) premises: &'a [Premise],
    pub(super) conclusion: &'a Judgement,
    /// The bound names that the rule makes up.
    pub(super) new_names: &'a [Term],
    pub(super) rule: Lowered,
    pub(super) serving: InstructionOrigin,
    /// Parts of the last pattern that can match in several ways, such as `E[e]`, each with the slot
    /// that holds its term until it is taken apart.
    pub(super) splits: VecDeque<(usize, Term)>,
    /// Parts of patterns that are computed, each with the slot that holds its term. The two are
    /// compared once the part's metavariables are bound.
    pub(super) comparisons: Vec<(usize, Term)>,
    /// Whether an unknown result would stall what is being compiled.
    pub(super) is_demanding: bool,
    /// Whether a relation is a transition. Each side of one has a store, which stays as it is where
    /// the rule leaves it out.
    is_transition: &'a dyn Fn(Relation) -> bool,
    pub(super) families: Option<FamilyLowering<'a>>,
    /// The letters whose ranges are being worked out.
    pub(super) settling: Vec<Letter>,
}

/// The lines of a rule, which are in normal form if it has families.
#[derive(Clone, Copy)]
pub struct RuleLines<'a> {
    pub premises: &'a [Premise],
    pub conclusion: &'a Judgement,
    pub families: Option<&'a Rc<Families>>,
}

/// Compiles the rule with these `premises` and this `conclusion`. `goal` is what the rule is given:
/// one side of its conclusion, or both in a row. `results` is what it builds, and `new_names` are
/// the bound names that it makes up.
pub fn lower(
    vocabulary: &OperationTable,
    is_transition: &dyn Fn(Relation) -> bool,
    RuleLines { premises, conclusion, families }: RuleLines,
    new_names: &[Term],
    goal: &Side,
    results: &Side,
) -> Result<Lowered> {
    let rule = Lowered {
        from: Side::new(None, []),
        instructions: Vec::new(),
        to: Side::new(None, []),
        bound: Vec::new(),
        serves: Vec::new(),
        renamings: Vec::new(),
        slots: Vec::new(),
        needs_results: false,
        unbound: Vec::new(),
        families: None,
    };
    let mut lowering = Lowering {
        vocabulary,
        is_transition,
        premises,
        conclusion,
        new_names,
        rule,
        serving: InstructionOrigin::Goal,
        splits: VecDeque::new(),
        comparisons: Vec::new(),
        is_demanding: false,
        families: families.map(FamilyLowering::new),
        settling: Vec::new(),
    };
    lowering.rule.from = lowering.side_pattern(conclusion.relation, goal);
    lowering.rule.bound.push(lowering.rule.slots.len());
    lowering.add_renamings(goal.parts(), 0);
    lowering.declare_families();
    lowering.bind_given();
    lowering.compare(DueComparisons::Ready)?;
    let mut index = 0;
    while index < premises.len() {
        lowering.serving = InstructionOrigin::Line(index);
        let repetition = lowering.repetition_at(index);
        match repetition {
            Some(repetition) => lowering.repetition(repetition)?,
            None => lowering.line(index)?,
        }
        lowering.compare(DueComparisons::Ready)?;
        index = repetition.map_or(index + 1, |repetition| repetition.lines.end);
    }
    lowering.serving = InstructionOrigin::Results;
    lowering.is_demanding = false;
    lowering.compare(DueComparisons::All)?;
    lowering.rule.to = lowering.side_expression(conclusion.relation, results)?;
    lowering.rule.serves.push(InstructionOrigin::Results);
    Ok(Lowered { families: lowering.families.map(|families| families.unroller), ..lowering.rule })
}

/// Which of the comparisons that were put off are to be compiled now.
#[derive(Clone, Copy, PartialEq)]
pub enum DueComparisons {
    /// The comparisons whose metavariables are bound by now.
    Ready,
    All,
}

impl<'a> Lowering<'a> {
    pub(super) fn push(&mut self, instruction: Instruction) {
        self.rule.instructions.push(instruction);
        self.rule.serves.push(self.serving);
        self.rule.bound.push(self.rule.slots.len());
    }

    pub(super) fn slot(&self, metavariable: &Term) -> Option<usize> {
        self.rule.slots.iter().position(|held| held.as_ref() == Some(metavariable))
    }

    pub(super) fn is_bound(&self, term: &Term) -> bool {
        self.is_family_bound(term).unwrap_or_else(|| match term {
            Term::Meta(..) | Term::Unknown(_) => self.slot(term).is_some(),
            _ => term.args().iter().all(|arg| self.is_bound(arg)),
        })
    }

    /// Binds the `given` metavariable, if the rule uses it and its goal has not bound it.
    fn bind_given(&mut self) {
        let Some((name, _)) = self.vocabulary.syntax.mixfix.syntax.given else { return };
        let given = Term::Meta(name, Span::NONE);
        let lines = self.premises.iter().flat_map(Premise::parts).chain(self.conclusion.parts());
        let members = self.families.iter().flat_map(FamilyLowering::collections);
        let is_used = lines.chain(members).flat_map(Term::metavariables).any(|part| *part == given);
        if is_used && self.slot(&given).is_none() {
            let pattern = self.pattern(&given);
            self.push(Instruction::Compute(Operation::Given, Box::default(), Some(pattern)));
        }
    }

    /// Lowers the line at `index` above the bar.
    pub(super) fn line(&mut self, index: usize) -> Result<()> {
        self.serving = InstructionOrigin::Line(index);
        match &self.premises[index] {
            Premise::Judgement(judgement) => self.premise(judgement)?,
            Premise::Condition(condition) => self.condition(condition)?,
        }
        self.compare(DueComparisons::Ready)
    }

    /// Adds a slot for a term that no metavariable stands for. Returns it with the pattern that
    /// fills it.
    pub(super) fn temporary_slot(&mut self) -> (usize, Pattern) {
        self.rule.slots.push(None);
        let slot = self.rule.slots.len() - 1;
        let any = self.vocabulary.signature.sorts.any();
        (slot, if self.families.is_some() { Pattern::Hold(slot) } else { Pattern::Bind(slot, any) })
    }

    fn side_pattern(&mut self, relation: Relation, side: &Side) -> Side<Pattern> {
        let patterns = side.map(|part| self.pattern(part));
        self.with_store(relation, patterns, Pattern::Any)
    }

    fn side_expression(&mut self, relation: Relation, side: &Side) -> Result<Side<Expression>> {
        let expressions = side.try_map(|part| self.expression(part))?;
        let store = if (self.is_transition)(self.conclusion.relation) {
            Expression::Kept(0)
        } else {
            Expression::Leaf(Term::Store(Store::default()))
        };
        Ok(self.with_store(relation, expressions, store))
    }

    /// `side` with `store` in the place of one that a transition leaves out.
    fn with_store<T>(&self, relation: Relation, side: Side<T>, store: T) -> Side<T> {
        if side.state.is_empty() && (self.is_transition)(relation) {
            Side { state: Row::one(store), ..side }
        } else {
            side
        }
    }

    /// Compiles `term` as a pattern. A part that one plain match cannot deal with gets a slot, and
    /// is put off to `splits` or `comparisons`.
    pub(super) fn pattern(&mut self, term: &Term) -> Pattern {
        if let Some(pattern) = self.family_pattern(term) {
            return pattern;
        }
        if let Some(sort) = self.vocabulary.sort_of(term) {
            return self.slot(term).map(Pattern::Same).unwrap_or_else(|| {
                self.rule.slots.push(Some(term.clone()));
                Pattern::Bind(self.rule.slots.len() - 1, sort)
            });
        }
        let makes_up_name = self.bound_names(term).any(|name| self.new_names.contains(name));
        let is_split = matches!(term.purpose(), Purpose::Plug | Purpose::Join)
            || term.purpose() == Purpose::Map && term.cells().count() > 1
            || matches!(self.vocabulary.syntax.mixfix.meaning(term), Some(HeadMeaning::Entries(_)))
            || self.vocabulary.is_matched_by_laws(term);
        let is_put_off = is_split || makes_up_name || self.vocabulary.is_computed(term);
        if !is_put_off && self.rebound_argument(term).is_none() {
            return self.node(term);
        }
        let (slot, pattern) = self.temporary_slot();
        self.rule.slots[slot] = Some(term.clone());
        if is_split && !self.is_bound(term) {
            self.splits.push_back((slot, term.clone()));
        } else {
            self.comparisons.push((slot, term.clone()));
        }
        pattern
    }

    /// The pattern for the head of `term` and its arguments.
    pub(super) fn node(&mut self, term: &Term) -> Pattern {
        match term.view() {
            Some((op, args)) => {
                Pattern::Node(op, args.iter().map(|arg| self.pattern(arg)).collect())
            }
            None => Pattern::Leaf(term.clone()),
        }
    }

    /// The metavariables that the head of `term` binds.
    pub(super) fn bound_names<'t>(&self, term: &'t Term) -> impl Iterator<Item = &'t Term> {
        let binders = &self.vocabulary.signature.binders;
        let binders = term.op().map_or(&[][..], |op| binders.of(op, term.args().len()));
        binders.iter().flat_map(|binder| term.args()[binder.names].metavariables())
    }

    /// Applies the variable convention to `patterns`, which have just bound the slots from
    /// `first_new_slot` on.
    pub(super) fn add_renamings<'t>(
        &mut self,
        patterns: impl IntoIterator<Item = &'t Term>,
        first_new_slot: usize,
    ) {
        let done = match self.serving {
            InstructionOrigin::Goal => 0,
            InstructionOrigin::Line(index) => index + 1,
            InstructionOrigin::Results => self.premises.len(),
        };
        let convention = Convention {
            signature: self.vocabulary.signature,
            mathematics: self.vocabulary.mathematics(),
            premises: &self.premises[done..],
            results: self.conclusion.to.iter().flat_map(Side::parts).collect(),
            slots: &self.rule.slots,
            first_new_slot,
            line: self.rule.instructions.len(),
        };
        let renamings = convention.renamings(patterns);
        self.rule.renamings.extend(renamings);
    }

    /// Gives a new name the spelling of its metavariable, with primes where that is taken. Returns
    /// its slot.
    fn make_up_name(&mut self, name: &Term) -> usize {
        let Term::Meta(metavariable, _) = name else { unreachable!("only a metavariable is new") };
        let spelled =
            Expression::Leaf(Term::var(self.vocabulary.syntax.mixfix.name_after(*metavariable)));
        let slot = self.rule.slots.len();
        let pattern = self.pattern(name);
        self.push(Instruction::Compute(Operation::Identity, [spelled].into(), Some(pattern)));
        self.rule.renamings.push(Renaming::of_new_name(self.rule.instructions.len(), slot));
        slot
    }

    /// The argument at which the head of `term` binds a name that the rule already has.
    fn rebound_argument(&self, term: &Term) -> Option<usize> {
        let (op, args) = term.view()?;
        // A local variable lives in the store, where the rules save and restore it by its name.
        if term.purpose() == Purpose::Local {
            return None;
        }
        let mut names =
            self.vocabulary.signature.binders.of(op, args.len()).iter().map(|binder| binder.names);
        names.find(|place| self.slot(&args[*place]).is_some())
    }

    /// Adds an instruction that matches `parts` against each of the `alternatives` of `operands`.
    pub(super) fn choose(
        &mut self,
        alternatives: Alternatives,
        operands: Box<[Expression]>,
        parts: &[Term],
    ) {
        let first_new_slot = self.rule.slots.len();
        let patterns: Vec<_> = parts.iter().map(|part| self.pattern(part)).collect();
        self.push(Instruction::Choose(alternatives, operands, Side::of_parts(patterns)));
        self.add_renamings(parts, first_new_slot);
    }

    /// Adds the instructions that take apart each pattern in `splits`.
    fn split(&mut self) {
        while let Some((slot, term)) = self.splits.pop_front() {
            if let Some(splitting) = self.vocabulary.splitting(&term) {
                self.split_by_law(slot, splitting);
                continue;
            } else if let Some(law) = self.vocabulary.syntax.mixfix.laws.of_scopes(&term) {
                self.widen(slot, law, &term);
                continue;
            }
            let whole = || [Expression::Slot(slot)].into();
            let meaning = self.vocabulary.syntax.mixfix.meaning(&term);
            match (meaning, self.vocabulary.sort_of(&term.args()[0])) {
                (Some(HeadMeaning::Join(list)), _) => self.choose(
                    Alternatives::Cuts,
                    whole(),
                    &self.vocabulary.base_first(*list, term.args()),
                ),
                (Some(HeadMeaning::Entries(brackets)), _) => {
                    let enclosed = [Expression::Build(*brackets, whole())].into();
                    let pattern = self.pattern(&term.args()[0]);
                    self.push(Instruction::Compute(Operation::Identity, enclosed, Some(pattern)));
                }
                (Some(HeadMeaning::Plug), Some(sort)) => {
                    self.choose(Alternatives::Contexts(sort), whole(), term.args())
                }
                (Some(HeadMeaning::Map), _) => {
                    // Each entry of a map is somewhere in it, and together they are all of it.
                    for entry in term.items() {
                        self.choose(
                            Alternatives::Members(Collection::Items),
                            whole(),
                            std::slice::from_ref(entry),
                        );
                    }
                    self.comparisons.push((slot, term));
                }
                _ => self.comparisons.push((slot, term)),
            }
        }
    }

    /// Adds the instructions for all the `splits`, and for the `comparisons` that are `due`.
    pub(super) fn compare(&mut self, due: DueComparisons) -> Result<()> {
        loop {
            self.split();
            if self.match_waiting(DueComparisons::Ready)? {
                continue;
            }
            let is_ready = |(_, term): &(usize, Term)| {
                due == DueComparisons::All
                    || self.is_bound(term)
                    || self.rebound_argument(term).is_some()
            };
            let Some(place) = self.comparisons.iter().position(is_ready) else {
                if self.match_waiting(due)? {
                    continue;
                }
                return Ok(());
            };
            let (slot, term) = self.comparisons.remove(place);
            let instruction = match self.rebound_argument(&term) {
                Some(names) => {
                    let operands = [Expression::Slot(slot), self.expression(&term.args()[names])?];
                    Instruction::Compute(
                        Operation::Rebind(names),
                        operands.into(),
                        Some(self.node(&term)),
                    )
                }
                None => {
                    let (operation, operands) = self.computation(&term, None)?;
                    Instruction::Compute(operation, operands, Some(Pattern::Same(slot)))
                }
            };
            self.push(instruction);
        }
    }

    /// Compiles `term` as an expression, after adding the instructions that compute its parts.
    pub(super) fn expression(&mut self, term: &Term) -> Result<Expression> {
        if let Some(expression) = self.family_expression(term)? {
            return Ok(expression);
        }
        if self.new_names.contains(term) && self.slot(term).is_none() {
            return Ok(Expression::Slot(self.make_up_name(term)));
        }
        if let Some(sort) = self.vocabulary.sort_of(term) {
            let slot = self.slot(term).unwrap_or_else(|| self.unknown(term, sort));
            return Ok(Expression::Slot(slot));
        }
        if let Some(&HeadMeaning::ItemLookup { key_place }) =
            self.vocabulary.syntax.mixfix.meaning(term)
        {
            let operands = self.expressions(term.args())?;
            let (slot, item) = self.temporary_slot();
            self.push(Instruction::Choose(
                Alternatives::Keyed(key_place),
                operands,
                Side::of_parts([item]),
            ));
            return Ok(Expression::Slot(slot));
        } else if self.is_shared_subject(term) {
            return Ok(Expression::Subject);
        } else if self.vocabulary.operation(term, None)?.is_none() {
            return self.built(term);
        }
        let (operation, operands) = self.computation(term, None)?;
        let (slot, result) = self.temporary_slot();
        let result =
            if matches!(operation, Operation::Gather(..)) { Pattern::Hold(slot) } else { result };
        self.push(Instruction::Compute(operation, operands, Some(result)));
        Ok(Expression::Slot(slot))
    }

    /// Makes an unknown of a `metavariable` that nothing has bound. Returns its slot.
    fn unknown(&mut self, metavariable: &Term, sort: Sort) -> usize {
        let results = self.conclusion.to.iter().flat_map(Side::parts);
        let is_result = results.flat_map(Term::metavariables).any(|other| other == metavariable);
        self.rule.needs_results |= is_result && self.is_demanding;
        self.rule.unbound.push(metavariable.clone());
        self.rule.slots.push(Some(metavariable.clone()));
        self.push(Instruction::Unknown(sort));
        self.rule.slots.len() - 1
    }

    /// Whether `term` is the whole subject of a transition, which keeps its place in the source if
    /// it is shared. That is how a loop is known again.
    fn is_shared_subject(&self, term: &Term) -> bool {
        term.op().is_some()
            && self.conclusion.subject() == Some(term)
            && (self.is_transition)(self.conclusion.relation)
    }

    /// The expression that builds the head of `term` from its arguments, and computes nothing
    /// there.
    fn built(&mut self, term: &Term) -> Result<Expression> {
        match term.view() {
            Some((op, args)) => Ok(Expression::Build(op, self.expressions(args)?)),
            None => Ok(Expression::Leaf(term.clone())),
        }
    }

    pub(super) fn expressions(&mut self, terms: &[Term]) -> Result<Box<[Expression]>> {
        terms.iter().map(|term| self.expression(term)).collect()
    }

    /// The operation that gives `term`, with its operands. `beside` is the other side of the
    /// equation that `term` stands in, if it stands in one.
    pub(super) fn computation(
        &mut self,
        term: &Term,
        beside: Option<&Term>,
    ) -> Result<(Operation, Box<[Expression]>)> {
        Ok(match self.vocabulary.operation(term, beside)? {
            Some((Operation::Ordered, _)) => (Operation::Ordered, [self.built(term)?].into()),
            Some((operation, operands)) => (operation, self.expressions(&operands)?),
            None => (Operation::Identity, [self.expression(term)?].into()),
        })
    }

    fn premise(&mut self, judgement: &Judgement) -> Result<()> {
        self.is_demanding = judgement.relation != self.conclusion.relation;
        let from = self.side_expression(judgement.relation, &judgement.from)?;
        let results = judgement.to.as_ref().expect("a rule's judgement has its results");
        let first_new_slot = self.rule.slots.len();
        let to = self.side_pattern(judgement.relation, results);
        self.push(Instruction::Premise { relation: judgement.relation, from, to });
        self.add_renamings(results.parts(), first_new_slot);
        Ok(())
    }
}
