//! Matching a rule's patterns, and evaluating what it builds and computes.

use super::recorder::Recorder;
use super::recording::Recording;
use crate::denotation::{arithmetic, boolean};
use crate::model::{
    Configuration, Int, Limit, Name, Op, Span, Store, Term, Undefined, limits, substitute,
};
use crate::rules::{Expression, Line, Pattern, Rules, Sided, Sorts};
use std::cell::{Cell, RefCell};

/// Whether `term` matches, filling `slots` as far as it does.
#[inline]
pub fn matches(pattern: &Pattern, term: &Term, slots: &mut [Term], sorts: &Sorts) -> bool {
    match pattern {
        Pattern::Bind(slot, sort) => {
            let fits = sorts.of(term).meets(*sort);
            if fits {
                slots[*slot] = term.clone();
            }
            fits
        }
        Pattern::Same(slot) => slots[*slot] == *term,
        Pattern::Leaf(leaf) => leaf.is(term),
        Pattern::Node(op, patterns) => matches_node(*op, patterns, term, slots, sorts),
    }
}

fn matches_node(
    op: Op,
    patterns: &[Pattern],
    term: &Term,
    slots: &mut [Term],
    sorts: &Sorts,
) -> bool {
    term.view().is_some_and(|(own, args)| {
        let mut pairs = patterns.iter().zip(args);
        own == op
            && args.len() == patterns.len()
            && pairs.all(|(p, arg)| matches(p, arg, slots, sorts))
    })
}

/// As [`matches`], for a pattern with no repeated metavariable, and binding nothing.
#[inline]
pub fn admits(pattern: &Pattern, term: &Term, sorts: &Sorts) -> bool {
    match pattern {
        Pattern::Bind(_, sort) => sorts.of(term).meets(*sort),
        Pattern::Same(_) => false,
        Pattern::Leaf(leaf) => leaf.is(term),
        Pattern::Node(op, patterns) => admits_node(*op, patterns, term, sorts),
    }
}

fn admits_node(op: Op, patterns: &[Pattern], term: &Term, sorts: &Sorts) -> bool {
    term.view().is_some_and(|(own, args)| {
        let mut pairs = patterns.iter().zip(args);
        own == op && args.len() == patterns.len() && pairs.all(|(p, arg)| admits(p, arg, sorts))
    })
}

/// A side with no store matches any.
#[inline]
pub fn matches_side(
    side: &Sided<Pattern>,
    of: &Configuration,
    slots: &mut [Term],
    sorts: &Sorts,
) -> bool {
    let term = match (&side.term, &of.term) {
        (Some(pattern), Some(term)) => matches(pattern, term, slots, sorts),
        (pattern, term) => pattern.is_none() && term.is_none(),
    };
    term && match side.store {
        Some(Pattern::Bind(slot, _)) => {
            slots[slot] = Term::Store(of.store.clone());
            true
        }
        Some(Pattern::Same(slot)) => slots[slot].as_store() == Some(&of.store),
        _ => true,
    }
}

/// What a rule's expressions are evaluated in.
pub struct Context<'a> {
    pub rules: &'a Rules,
    /// The configuration left of the conclusion's arrow.
    pub goal: &'a Configuration,
    /// Counts the work that is not constant: substitution, and arithmetic on big integers.
    pub work: &'a Cell<u64>,
    /// If there is one, every integer is the index of one of its registers.
    pub recorder: Option<&'a RefCell<Recorder>>,
}

impl Context<'_> {
    #[inline]
    fn recording(&self) -> Option<Recording<'_>> {
        self.recorder.map(|recorder| Recording { context: self, recorder })
    }

    /// As [`matches_side`]. It fails only if the step cannot be recorded.
    #[inline]
    pub fn matches_side(
        &self,
        side: &Sided<Pattern>,
        of: &Configuration,
        slots: &mut [Term],
    ) -> Result<bool, Undefined> {
        match self.recording() {
            Some(recording) => recording.matches_side(side, of, slots),
            None => Ok(matches_side(side, of, slots, &self.rules.sorts)),
        }
    }

    /// Whether a side condition holds, binding what it defines.
    #[inline]
    pub fn holds(&self, condition: &Line, slots: &mut [Term]) -> Result<bool, Undefined> {
        match condition {
            Line::Define(pattern, value) => {
                let value = self.evaluate(value, slots)?;
                match self.recording() {
                    Some(recording) => recording.matches(pattern, &value, slots),
                    None => Ok(matches(pattern, &value, slots, &self.rules.sorts)),
                }
            }
            Line::Test(test) => self.truth(test, slots),
            Line::Solve { .. } => Ok(false),
        }
    }

    /// A side with no store keeps the goal's.
    #[inline]
    pub fn configuration(
        &self,
        side: &Sided<Expression>,
        slots: &[Term],
    ) -> Result<Configuration, Undefined> {
        let term = side.term.as_ref().map(|term| self.evaluate(term, slots)).transpose()?;
        if term.as_ref().is_some_and(|term| term.size() > limits::TERM_NODES) {
            return Err(Undefined::Limit(Limit::TermNodes));
        }
        let store = match &side.store {
            Some(store) => self.store(store, slots)?,
            None => self.goal.store.clone(),
        };
        Ok(Configuration { term, store })
    }

    #[inline]
    pub fn evaluate(&self, expression: &Expression, slots: &[Term]) -> Result<Term, Undefined> {
        match expression {
            Expression::Slot(slot) => Ok(slots[*slot].clone()),
            _ => self.compound(expression, slots),
        }
    }

    /// Whatever a rule makes counts as coming from the subject's place in the source.
    fn compound(&self, expression: &Expression, slots: &[Term]) -> Result<Term, Undefined> {
        let span = self.goal.term.as_ref().map_or(Span::NONE, Term::span);
        match self.recording() {
            Some(recording) => recording.evaluate(expression, slots, span),
            None => self.plain(expression, slots, span),
        }
    }

    #[inline]
    pub fn plain(
        &self,
        expression: &Expression,
        slots: &[Term],
        span: Span,
    ) -> Result<Term, Undefined> {
        Ok(match expression {
            Expression::Slot(slot) => slots[*slot].clone(),
            Expression::Subject => self.goal.term.clone().ok_or(Undefined::WrongKind)?,
            Expression::Leaf(Term::Bool(truth, _)) => Term::Bool(*truth, span),
            Expression::Leaf(Term::Var(x, _)) => Term::Var(*x, span),
            Expression::Leaf(leaf) => {
                leaf.as_int().map_or_else(|| leaf.clone(), |n| Term::int_at(n, span))
            }
            Expression::Build(op, parts) => {
                let mut args = crate::model::Args::new();
                for part in parts {
                    args.push(self.evaluate(part, slots)?);
                }
                Term::node_at(*op, args, span)
            }
            Expression::Compute(op, args) => self.compute(*op, args, slots, span)?,
            Expression::Restore(args) => {
                let x = self.variable(&args[1], slots)?;
                let outer = self.store(&args[2], slots)?.get(x).cloned();
                Term::Store(self.store(&args[0], slots)?.restored(x, outer))
            }
            Expression::Output(args) => {
                Term::Store(self.store(&args[0], slots)?.printing(self.int(&args[1], slots)?)?)
            }
            Expression::Arithmetic(args) | Expression::Boolean(args) => {
                let (subject, store) =
                    (self.evaluate(&args[0], slots)?, self.store(&args[1], slots)?);
                self.charge(u64::from(subject.size()) / 4);
                if matches!(expression, Expression::Boolean(_)) {
                    return Ok(Term::Bool(boolean(&subject, &store, self.rules.unset)?, span));
                }
                let n = arithmetic(&subject, &store, self.rules.unset)?;
                self.charge(n.words());
                Term::int_at(n, span)
            }
        })
    }

    #[inline]
    fn compute(
        &self,
        op: Op,
        args: &[Expression],
        slots: &[Term],
        span: Span,
    ) -> Result<Term, Undefined> {
        let int = |index: usize| self.int(&args[index], slots);
        let truth = |index: usize| self.truth(&args[index], slots);
        let equal = || Ok(self.evaluate(&args[0], slots)? == self.evaluate(&args[1], slots)?);
        Ok(match op {
            Op::Lookup => {
                let x = self.variable(&args[1], slots)?;
                Term::int_at(self.store(&args[0], slots)?.read(x, self.rules.unset)?, span)
            }
            Op::Update => Term::Store(
                self.store(&args[0], slots)?.with(self.variable(&args[1], slots)?, int(2)?),
            ),
            Op::Subst => {
                let term = self.evaluate(&args[0], slots)?;
                self.charge(u64::from(term.size()));
                substitute(&term, &self.evaluate(&args[1], slots)?, self.variable(&args[2], slots)?)
                    .0
            }
            Op::Neg => Term::int_at(int(0)?.negated()?, span),
            Op::Not => Term::Bool(!truth(0)?, span),
            Op::And => Term::Bool(truth(0)? && truth(1)?, span),
            Op::Or => Term::Bool(truth(0)? || truth(1)?, span),
            Op::Eq => Term::Bool(equal()?, span),
            Op::Ne => Term::Bool(!equal()?, span),
            _ if op.is_comparison() => Term::Bool(int(0)?.compare(op, &int(1)?), span),
            _ => {
                let (n, m) = (int(0)?, int(1)?);
                let passes = if matches!(op, Op::Add | Op::Sub) {
                    1
                } else {
                    1 + n.words().min(m.words()).isqrt()
                };
                self.charge(n.words().max(m.words()) * passes);
                Term::int_at(n.arithmetic(op, &m)?, span)
            }
        })
    }

    #[inline]
    fn charge(&self, work: u64) {
        self.work.set(self.work.get() + work);
    }

    /// Reads a value without cloning it out of its slot.
    #[inline]
    fn read<T>(
        &self,
        of: &Expression,
        slots: &[Term],
        get: impl Fn(&Term) -> Option<T>,
    ) -> Result<T, Undefined> {
        match of {
            Expression::Slot(slot) => get(&slots[*slot]),
            _ => get(&self.compound(of, slots)?),
        }
        .ok_or(Undefined::WrongKind)
    }

    #[inline]
    pub fn int(&self, of: &Expression, slots: &[Term]) -> Result<Int, Undefined> {
        self.read(of, slots, Term::as_int)
    }

    #[inline]
    pub fn variable(&self, of: &Expression, slots: &[Term]) -> Result<Name, Undefined> {
        self.read(of, slots, Term::as_var)
    }

    #[inline]
    pub fn store(&self, of: &Expression, slots: &[Term]) -> Result<Store, Undefined> {
        self.read(of, slots, |term| term.as_store().cloned())
    }

    fn truth(&self, of: &Expression, slots: &[Term]) -> Result<bool, Undefined> {
        self.read(
            of,
            slots,
            |term| if let Term::Bool(truth, _) = term { Some(*truth) } else { None },
        )
    }
}

impl Rules {
    /// Whether `configuration` has one of the shapes on the small-step `final` line.
    pub fn is_final(&self, configuration: &Configuration) -> bool {
        let Some(system) = self.system(crate::model::Relation::SmallStep) else { return false };
        let mut finals = system.final_patterns.iter().zip(&system.finals);
        system.irreducible_is_final
            || finals.any(|(pattern, written)| {
                let slots = written.parts().map(|part| part.size() as usize).sum();
                matches_side(pattern, configuration, &mut vec![Term::GAP; slots], &self.sorts)
            })
    }
}
