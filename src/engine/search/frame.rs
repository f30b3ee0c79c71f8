//! This module defines the stack frame of a goal that is being solved, and what it remembers of its
//! premises.

use std::rc::Rc;

use super::answer::{Answer, Want};
use crate::engine::unknowns::Substitution;
use crate::model::{Configuration, Relation, Term, deep};
use crate::rules::Rule;
use rustc_hash::FxHashMap;

/// A goal, with all else that its answer depends on.
#[derive(Clone)]
pub struct GoalQuery {
    /// This is `None` for a `Choose` instruction, whose alternatives are stored as a premise's
    /// solutions are.
    pub relation: Option<Relation>,
    pub goal: Configuration,
    pub known: Substitution,
    pub bounds: Bounds,
}

/// How far the search for one goal may go.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Bounds {
    /// The most guesses along any one branch.
    pub guesses: u32,
    /// The most nodes in the derivation.
    pub room: u32,
    /// Whether a step has just been passed to this goal through a context.
    pub is_passed: bool,
    pub class: DerivationClass,
    pub refutation: Refutation,
}

/// Whether a search tries to show that a goal has no derivation, before it guesses at one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Refutation {
    Untried,
    Tried,
    /// This goal or one below it is known to have none, so nothing is lost by not guessing.
    Done,
}

/// Which derivations are looked for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum DerivationClass {
    Any,
    /// Derivations in which no guess takes apart what a rule has just put together.
    Normal,
    /// Normal derivations for the first premise of a guess, which is an axiom or is taken out of
    /// one.
    Neutral,
}

impl Bounds {
    pub const NONE: Bounds = Bounds {
        guesses: u32::MAX,
        room: u32::MAX,
        is_passed: false,
        class: DerivationClass::Any,
        refutation: Refutation::Untried,
    };
}

/// A goal that is being solved.
pub struct GoalFrame<'r> {
    pub query: GoalQuery,
    /// The substitution at the line that the current rule has reached.
    pub known: Substitution,
    /// Once it has this many solutions, the search stops before it would solve another premise,
    /// call a function or build another result.
    pub enough: usize,
    pub rules: &'r [Rule],
    /// The indices of the rules left to try; the first is under way.
    pub candidates: &'r [u16],
    /// Where this goal's part of each of the search's three stacks begins.
    pub first_slot: usize,
    pub first_choice: usize,
    pub first_answered: usize,
    pub answer: Answer,
    /// How far the failed attempt in `answer` got. Greater is further.
    pub closeness: u32,
    /// How many of the round's cuts are below this goal. While the goal is being solved, the
    /// round's count has to be added to it.
    pub cuts: i64,
    /// The resolved terms of each solution, with the size of its derivation, by which duplicates
    /// are dropped. The table is made when a second solution is found.
    pub seen: Option<Box<FxHashMap<Vec<Term>, u32>>>,
}

/// A premise with its solutions so far.
pub struct AnsweredPremise<'r> {
    pub query: GoalQuery,
    pub answer: Answer,
    /// The search for its next solution. A search without unknowns keeps none, and solves the
    /// premise anew for all its solutions.
    pub suspended: Option<Box<SuspendedFrame<'r>>>,
}

/// A frame that has been taken off the stacks.
pub struct SuspendedFrame<'r> {
    pub frame: GoalFrame<'r>,
    pub next: NextAction,
    pub slots: Vec<Term>,
    pub choices: Vec<ChoicePoint>,
    pub answered: NestedAnswers<'r>,
}

/// The answered premises of a suspended frame. They nest as deep as a derivation does, so dropping
/// them may have to grow the stack.
pub struct NestedAnswers<'r>(pub Vec<AnsweredPremise<'r>>);

impl Drop for NestedAnswers<'_> {
    fn drop(&mut self) {
        deep(|| self.0.clear());
    }
}

/// Which solution of which answered premise a line of the current rule is using.
#[derive(Clone)]
pub struct ChoicePoint {
    pub line: usize,
    /// The index of the premise among those that its frame has answered.
    pub answer: usize,
    pub solution: usize,
    /// The slots as they were here, if the rule has families. Only such a rule changes a slot.
    pub slots: Option<Rc<Vec<Term>>>,
}

/// What to do next for a goal.
#[derive(Clone, Copy)]
pub enum NextAction {
    /// Start the first of the rules that are left.
    Rule,
    /// Go on with the current rule from this instruction.
    Line(usize),
    /// Give the rule the solution that the last choice point stands at.
    Choice,
    /// Move on to the next solution of the last choice point, or else to the next rule.
    Backtrack,
}

impl GoalQuery {
    /// A query with the empty substitution and no bounds.
    #[inline]
    pub fn new(relation: Relation, goal: Configuration) -> GoalQuery {
        GoalQuery {
            relation: Some(relation),
            goal,
            known: Substitution::default(),
            bounds: Bounds::NONE,
        }
    }

    #[inline]
    pub fn is(&self, other: &GoalQuery) -> bool {
        self.relation == other.relation
            && self.goal == other.goal
            && self.known.is(&other.known)
            && self.bounds == other.bounds
    }
}

impl<'r> GoalFrame<'r> {
    pub fn relation(&self) -> Relation {
        self.query.relation.expect("only a premise has a frame")
    }

    /// The rule that is under way, or `None` once all have been tried.
    pub fn rule(&self) -> Option<&'r Rule> {
        self.candidates.first().map(|index| &self.rules[usize::from(*index)])
    }

    pub fn want(&self) -> Want {
        if self.enough == usize::MAX { Want::All } else { Want::First }
    }

    pub fn has_enough(&self) -> bool {
        self.answer.solutions.len() >= self.enough
    }
}
