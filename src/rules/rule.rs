//! A compiled rule has a pattern that matches its goal, instructions for the lines above its bar,
//! and expressions that build its results.

use super::compile::Renaming;
use super::families::{Families, Loop, SlotIndex, Unroller};
use super::operation::{Alternatives, Operation};
use crate::model::{Comparison, Judgement, Op, Path, Premise, Relation, Schema, Side, Sort, Term};
use crate::syntax::Sorts;
use std::rc::Rc;

/// A rule, compiled. Each metavariable has a slot, and slots are numbered in the order in which
/// they are bound.
#[derive(Debug)]
pub struct Rule {
    /// The rule as it is written.
    pub schema: Rc<Schema>,
    pub from: Side<Pattern>,
    pub instructions: Vec<Instruction>,
    pub to: Side<Expression>,
    /// How many slots are bound before each instruction, and after the last.
    pub bound: Vec<usize>,
    /// What each instruction is for, and then what building the results is for.
    pub serves: Vec<InstructionOrigin>,
    /// The slot of each of the schema's metavariables. One that only a negated premise has, has
    /// none.
    pub slots: Vec<Option<usize>>,
    /// What the variable convention asks of the names that the rule binds.
    pub renamings: Vec<Renaming>,
    pub shape: Shape,
    /// How many levels of nodes its subject's pattern looks at.
    pub depth: usize,
    pub index: Option<ArgumentIndex>,
    /// Whether the rule can be applied again and again without progress, as transitivity can.
    pub is_guess: bool,
    /// Whether the rule is an axiom, or a guess that takes its conclusion out of its first premise,
    /// as an elimination rule does.
    pub is_neutral: bool,
    /// Whether the rule only passes a step through a context: `E[e] → E[e']` if `e → e'`.
    pub is_passing: bool,
    /// Whether the rule calls a `function`.
    pub has_call: bool,
    /// What fills in the rule's ellipses, if it has families.
    pub families: Option<Rc<Unroller>>,
}

/// What a rule does with its premises, by which the fast paths tell what they can do with it.
#[derive(Debug)]
pub enum Shape {
    /// The rule has side conditions at most.
    Axiom,
    /// The rule has one premise, which steps the subterm at `path` in the same state. Side
    /// conditions may follow it.
    Delegating {
        path: Path,
        congruence: Option<Congruence>,
    },
    General,
}

/// What a congruence rule asks of a step. Such a rule concludes with its subject, in which the
/// premise's result has taken the place of the subterm.
#[derive(Debug)]
pub struct Congruence {
    /// The sort that the result must have.
    pub result: Sort,
    /// The sorts that places of the state must have, before the step or after it.
    pub state: Vec<(usize, Sort)>,
    /// Whether the premise insists on leaving the state as it is.
    pub keeps_state: bool,
}

/// The part of the written rule that an instruction was compiled from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InstructionOrigin {
    /// The instruction takes the goal apart. If it fails, the rule is about something else.
    Goal,
    /// The written line with this index.
    Line(usize),
    /// The instruction computes a result of the conclusion.
    Results,
}

#[derive(Clone, Debug, PartialEq)]
pub enum FamilyInstruction {
    /// Binds the next slot to a family with no items.
    Declare,
    /// Binds the next slot to the value of an index, and fails if that is negative.
    Count(SlotIndex),
    /// Compares an index with zero.
    Test(SlotIndex, Comparison),
    /// Binds the counter of a loop. If the loop has no rounds, it skips to the instruction `after`.
    Begin { rounds: Loop, after: usize },
    /// Goes back to the instruction `body`, unless the loop has had its last round.
    Repeat { rounds: Loop, body: usize },
    /// Gives a slot another value.
    Assign(usize, Expression),
    /// Binds the next slot to an item. If there is none, it becomes an unknown of the sort
    /// `missing`, and without such a sort the rule fails.
    Fetch { family: usize, at: SlotIndex, missing: Option<Sort> },
    /// Makes the value of the slot `item` an item of a family, or matches it with the one there.
    Link { family: usize, at: SlotIndex, item: usize },
}

#[derive(Debug)]
pub enum Instruction {
    /// Solves a goal, and matches each of its results in turn.
    Premise { relation: Relation, from: Side<Expression>, to: Side<Pattern> },
    /// Puts a new unknown of this sort in the next slot.
    Unknown(Sort),
    /// Applies an operation to its operands, once enough is known of them, and matches the result
    /// against the pattern. A test has no pattern.
    Compute(Operation, Box<[Expression]>, Option<Pattern>),
    /// Matches each of the alternatives in turn, as a premise matches each of its results.
    Choose(Alternatives, Box<[Expression]>, Side<Pattern>),
    /// Takes one step through a family.
    Family(Box<FamilyInstruction>),
}

/// What takes a term apart into slots.
#[derive(Debug, PartialEq)]
pub enum Pattern {
    /// The first occurrence of the metavariable in this slot.
    Bind(usize, Sort),
    /// A later occurrence of the metavariable in this slot.
    Same(usize),
    /// Binds the slot to anything at all. An index or a list of pairs has no sort of the language.
    Hold(usize),
    Leaf(Term),
    Node(Op, Box<[Pattern]>),
    /// A place that the rule leaves out.
    Any,
}

/// What builds a term from slots.
#[derive(Clone, Debug, PartialEq)]
pub enum Expression {
    Slot(usize),
    /// The goal's whole term, which is shared rather than built again.
    Subject,
    /// This place of the goal's state, which the rule leaves out and so leaves alone.
    Kept(usize),
    Leaf(Term),
    Build(Op, Box<[Expression]>),
}

/// First-argument indexing, as in Prolog: a head that a pattern asks for at one of its arguments.
/// The rules for a goal all have one head, and this tells most of them apart without matching.
#[derive(Clone, Copy, Debug)]
pub struct ArgumentIndex {
    place: usize,
    op: Op,
}

impl ArgumentIndex {
    /// Whether `term` has another head at the indexed argument, so that the pattern cannot match.
    #[inline]
    pub fn rules_out(self, term: &Term) -> bool {
        let differs = |arg: &Term| arg.op() != Some(self.op) && !matches!(arg, Term::Unknown(_));
        term.args().get(self.place).is_some_and(differs)
    }
}

impl Rule {
    /// The written line that an instruction is for. The results count as the line after the last.
    pub fn written_line(&self, slots: &[Term], instruction: usize) -> Option<usize> {
        let line = match (self.serves[instruction], &self.families) {
            (InstructionOrigin::Goal, _) => return None,
            (InstructionOrigin::Line(line), _) => line,
            (InstructionOrigin::Results, Some(families)) => families.rule.lines.len(),
            (InstructionOrigin::Results, None) => self.schema.premises.len(),
        };
        Some(
            self.families.as_ref().map_or(line, |families| families.line(slots, line, instruction)),
        )
    }

    /// Returns the rule as an application with these `slots` uses it, with any ellipses filled in.
    pub fn schema_at(&self, slots: &[Term]) -> Rc<Schema> {
        match &self.families {
            Some(families) => families.unrolled(&self.schema, slots).schema.clone(),
            None => self.schema.clone(),
        }
    }

    /// Returns the value in `slots` of each metavariable of [`Rule::schema_at`].
    pub fn bindings(&self, slots: &[Term]) -> Box<[Option<Term>]> {
        let plain = self.slots.iter().map(|slot| slots.get((*slot)?).cloned());
        let Some(families) = &self.families else { return plain.collect() };
        let unrolled = families.unrolled(&self.schema, slots);
        let items =
            unrolled.items.iter().map(|&(family, at)| families.item(slots, family, at).cloned());
        plain.chain(items).collect()
    }

    /// Tells whether the rule's only judgement gives the very results that it concludes.
    pub fn passes_results_on(&self) -> bool {
        let mut judgements = self.schema.premises.iter().filter_map(Premise::judgement);
        let are_equated = |(a, b): (&Term, &Term)| {
            let equates = |line: &Premise| match line {
                Premise::Condition(line) => {
                    line.is_equation() && line.args().contains(a) && line.args().contains(b)
                }
                Premise::Judgement(_) => false,
            };
            a == b || self.schema.premises.iter().any(equates)
        };
        let has_results = |premise: &Judgement| {
            let [found, concluded] = [premise, &self.schema.conclusion]
                .map(|line| Vec::from_iter(line.to.iter().flat_map(Side::parts)));
            premise.to.is_some() == self.schema.conclusion.to.is_some()
                && found.len() == concluded.len()
                && found.into_iter().zip(concluded).all(are_equated)
        };
        judgements.next().is_some_and(has_results) && judgements.next().is_none()
    }

    /// Tells whether the rule picks a fresh name, where another would do as well.
    pub fn chooses_freely(&self) -> bool {
        self.instructions.iter().any(|instruction| {
            matches!(
                instruction,
                Instruction::Choose(Alternatives::Fresh(_) | Alternatives::FreshIfUnknown(_), ..)
            )
        })
    }

    /// Tells whether the rule can have `count` judgements as its premises.
    pub fn may_have_premises(&self, count: usize) -> bool {
        self.fixed_premises().is_none_or(|fixed| fixed == count)
    }

    /// Returns how many judgements the rule has as premises, unless that depends on a length.
    pub fn fixed_premises(&self) -> Option<usize> {
        let Some(families) = &self.families else { return Some(self.schema.judgements().count()) };
        let Families { lines, repetitions, .. } = &*families.rule;
        let count = |lines: &[Premise]| lines.iter().filter_map(Premise::judgement).count();
        repetitions.iter().all(|own| count(&lines[own.lines.clone()]) == 0).then(|| count(lines))
    }
}

impl Instruction {
    /// Whether it may have several results. Any other instruction is settled on the spot.
    pub fn is_premise(&self) -> bool {
        matches!(self, Instruction::Premise { .. } | Instruction::Choose(..))
    }
}

impl Pattern {
    pub fn argument_index(&self) -> Option<ArgumentIndex> {
        let Pattern::Node(_, args) = self else { return None };
        args.iter().enumerate().find_map(|(place, arg)| match arg {
            Pattern::Node(op, _) => Some(ArgumentIndex { place, op: *op }),
            _ => None,
        })
    }

    /// How many levels of nodes the pattern looks at.
    pub fn depth(&self) -> usize {
        match self {
            Pattern::Node(_, args) => 1 + args.iter().map(Pattern::depth).fold(0, usize::max),
            _ => 0,
        }
    }

    /// Where `term` first departs from this pattern, and what the pattern has there.
    pub fn clash(&self, sorts: &Sorts, term: &Term) -> Option<(Path, &Pattern)> {
        match self {
            Pattern::Bind(_, sort) if sorts.is(term, *sort) => None,
            Pattern::Leaf(leaf) if leaf.is(term) => None,
            Pattern::Node(op, args)
                if term.op() == Some(*op) && args.len() == term.args().len() =>
            {
                args.iter().zip(term.args()).zip(0..).find_map(|((arg, part), index)| {
                    let (path, inner) = arg.clash(sorts, part)?;
                    Some(([vec![index], path].concat(), inner))
                })
            }
            _ => Some((Path::new(), self)),
        }
    }
}
