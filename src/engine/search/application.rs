//! This module applies one rule to one goal: it matches the conclusion, carries out the side
//! conditions, poses the premises and builds the result.
//!
//! The search, the fast paths and the checking of answers all apply rules here, and differ only in
//! how they solve the premises.

use super::Cause;
use super::matching::{Matcher, Matching};
use super::renaming::Renamer;
use crate::engine::unknowns::{InferenceContext, LineAlternative, Substitution, Unifier};
use crate::model::{Configuration, Limit, Relation, Side, Span, Term, Undefined, limits, try_args};
use crate::rules::{
    Calculator, Expression, Instruction, Operands, Operation, Pattern, Rule, Rules, Sorts,
};
use std::borrow::Cow;
use std::rc::Rc;

/// What applying a rule needs, besides the rule and the goal.
pub struct ApplicationContext<'r, D> {
    pub sorts: &'r Sorts,
    pub calculator: Calculator<'r, D>,
    /// This is `None` in a search that cannot meet unknowns.
    pub inference_context: Option<Rc<InferenceContext<'r>>>,
}

impl<'r, D: Denoting> ApplicationContext<'r, D> {
    pub fn new(rules: &'r Rules, domain: &'r D) -> ApplicationContext<'r, D> {
        let calculator = Calculator::new(rules, domain, rules.unset, D::denote);
        ApplicationContext { sorts: &rules.signature.sorts, calculator, inference_context: None }
    }
}

/// A rule under way. Its slots are the top of `stack`, from `base` on.
pub struct Application<'a, D> {
    pub context: &'a ApplicationContext<'a, D>,
    pub rule: &'a Rule,
    pub goal: &'a Configuration,
    pub stack: &'a mut Vec<Term>,
    pub base: usize,
    /// The index of the instruction that is being carried out.
    pub line: usize,
    pub known: &'a mut Substitution,
}

/// What a rule comes to once the side conditions before its next line hold.
pub enum Progress {
    /// The line is a premise, with this goal.
    Needs(Relation, Configuration),
    /// The line can be matched against any of these alternatives.
    Offers(Vec<LineAlternative>),
    Fails(Cause),
    Concludes(Configuration),
}

impl<'a, D: Matching> Application<'a, D> {
    /// Matches the goal against the rule's conclusion, and returns whether it matches.
    #[inline]
    pub fn start(&mut self) -> Result<bool, Undefined> {
        let from = &self.rule.from;
        let goal = self.goal;
        if self
            .rule
            .index
            .zip(goal.term.as_ref())
            .is_some_and(|(index, term)| index.rules_out(term))
        {
            return Ok(false);
        }
        Ok(self.matcher(0).side(from, goal).map_err(Into::into)? && self.wake().is_ok())
    }

    /// Goes on through the side conditions, to the next premise or to the conclusion.
    #[inline]
    pub fn check_conditions(&mut self) -> Result<(), Cause> {
        let rule = self.rule;
        loop {
            if !rule.renamings.is_empty() {
                self.rename()?;
            }
            let holds = match rule.instructions.get(self.line) {
                None | Some(Instruction::Premise { .. } | Instruction::Choose(..)) => return Ok(()),
                Some(Instruction::Compute(operation, operands, pattern))
                    if self.context.inference_context.is_none() =>
                {
                    self.calculate(operation, operands, pattern.as_ref())?
                }
                Some(instruction) => self.carry_out(instruction)?,
            };
            if !holds {
                return Err(Cause::False);
            }
            self.line += 1;
        }
    }

    /// Carries out an operation where there are no unknowns. Gives whether its result matches
    /// `pattern`, or for a test whether it holds.
    #[inline(always)]
    fn calculate(
        &mut self,
        operation: &Operation,
        operands: &[Expression],
        pattern: Option<&Pattern>,
    ) -> Result<bool, Undefined> {
        let span = self.goal.term.as_ref().map_or(Span::NONE, Term::span);
        let result = self.context.calculator.apply(operation, &(&*self, operands), span)?;
        match pattern {
            Some(pattern) => {
                self.matcher(self.rule.bound[self.line]).term(pattern, &result).map_err(Into::into)
            }
            None => result.as_truth().ok_or(Undefined::WrongKind),
        }
    }

    /// Carries out the renamings that are due before this line.
    #[inline(never)]
    fn rename(&mut self) -> Result<(), Cause> {
        let calculator = &self.context.calculator;
        let line = self.line;
        for renaming in self.rule.renamings.iter().filter(|renaming| renaming.line == line) {
            let slots = &mut self.stack[self.base..][..self.rule.bound[line]];
            calculator.charge(slots.iter().map(|term| u64::from(term.size())).sum::<u64>() / 64);
            let mut renamer = Renamer {
                binders: &calculator.signature.binders,
                known: self.known,
                renaming,
                slots,
            };
            if renamer.is_false_match() {
                return Err(Cause::NoRule);
            }
            renamer.rename_clashes();
        }
        Ok(())
    }

    /// Returns the goal of the next premise, the alternatives of the next line, or the conclusion's
    /// result. [`Application::check_conditions`] must have succeeded first.
    #[inline]
    pub fn pose(&mut self) -> Progress {
        let posed = match self.rule.instructions.get(self.line) {
            Some(Instruction::Premise { relation, from, to }) => match self.build(from) {
                Ok(goal) if self.context.inference_context.is_some() => {
                    Ok(Progress::Needs(*relation, self.posed(*relation, goal, to)))
                }
                built => built.map(|goal| Progress::Needs(*relation, goal)),
            },
            Some(Instruction::Choose(alternatives, operands, patterns)) => {
                self.offer(*alternatives, operands, patterns)
            }
            Some(_) => unreachable!("side conditions are checked first"),
            None => self.result().map(Progress::Concludes),
        };
        posed.unwrap_or_else(|why| Progress::Fails(why.into()))
    }

    /// The conclusion's result, once every line holds.
    #[inline(always)]
    pub fn result(&self) -> Result<Configuration, Undefined> {
        debug_assert_eq!(self.line, self.rule.instructions.len());
        self.build(&self.rule.to)
    }

    /// Takes a rule that has started to its result. The rule has no premise, or it has one as its
    /// first line, and `premise` is the result of that.
    #[inline(always)]
    pub fn finish(&mut self, premise: Option<&Configuration>) -> Result<Configuration, Cause> {
        self.line = 0;
        if let Some(result) = premise {
            self.supply(result)?;
        }
        self.check_conditions()?;
        Ok(self.result()?)
    }

    /// Matches `result` against what the current line asks for, in place of any earlier result, and
    /// goes on to the next line.
    #[inline]
    pub fn supply(&mut self, result: &Configuration) -> Result<(), Cause> {
        let rule = self.rule;
        let (to, cause) = match &rule.instructions[self.line] {
            Instruction::Premise { to, .. } => (to, Cause::Mismatch),
            Instruction::Choose(.., to) => (to, Cause::False),
            _ => unreachable!("any other line is settled on the spot"),
        };
        if !self.matcher(rule.bound[self.line]).side(to, result).map_err(Into::into)? {
            return Err(cause);
        }
        self.wake()?;
        self.line += 1;
        Ok(())
    }

    /// Forgets all but the first `kept` slots, and returns a matcher that binds the later ones.
    #[inline]
    pub(super) fn matcher(&mut self, kept: usize) -> Matcher<'_, 'a, D> {
        self.stack.truncate(self.base + kept);
        let ApplicationContext { sorts, calculator, inference_context } = self.context;
        let rule = &*self.rule.schema.name;
        let unifier = inference_context.as_ref().map(|inference_context| Unifier {
            inference_context,
            known: self.known,
            rule,
        });
        Matcher { calculator, sorts, stack: self.stack, base: self.base, unifier }
    }

    /// Tries the suspended constraints again, if unknowns have been solved.
    #[inline(always)]
    pub(super) fn wake(&mut self) -> Result<(), Cause> {
        match &self.context.inference_context {
            Some(inference_context) => {
                Unifier { inference_context, known: self.known, rule: &self.rule.schema.name }
                    .wake()
            }
            None => Ok(()),
        }
    }

    #[inline(always)]
    fn build(&self, side: &Side<Expression>) -> Result<Configuration, Undefined> {
        let term = match &side.term {
            Some(term) => Some(self.value(term)?),
            None => None,
        };
        let state = side.state.try_map(|part| self.value(part))?;
        Ok(Configuration { term, state })
    }

    #[inline(always)]
    pub(super) fn value(&self, expression: &Expression) -> Result<Term, Undefined> {
        let term = self.evaluate(expression)?.into_owned();
        if term.size() > limits::TERM_NODES {
            return Err(Undefined::Limit(Limit::TermNodes));
        }
        Ok(term)
    }

    #[inline(always)]
    fn evaluate(&self, expression: &Expression) -> Result<Cow<'_, Term>, Undefined> {
        match expression {
            Expression::Slot(slot) => Ok(Cow::Borrowed(&self.stack[self.base + slot])),
            _ => self.compound(expression).map(Cow::Owned),
        }
    }

    /// Builds the term for `expression`. Each new node gets the subject's span in the source.
    fn compound(&self, expression: &Expression) -> Result<Term, Undefined> {
        let calculator = &self.context.calculator;
        let subject = self.goal.term.as_ref().expect("a rule matches only a goal with a term");
        let span: Span = subject.span();
        Ok(match expression {
            Expression::Slot(slot) => self.stack[self.base + slot].clone(),
            Expression::Subject => subject.clone(),
            Expression::Kept(place) => self.goal.state[*place].clone(),
            Expression::Leaf(leaf) => calculator.domain.literal(leaf, span).map_err(Into::into)?,
            Expression::Build(op, parts) => {
                let part = |index: usize| self.evaluate(&parts[index]).map(Cow::into_owned);
                Term::node_at(*op, try_args(parts.len(), part)?, span)
            }
        })
    }
}

impl<D: Matching> Operands for (&Application<'_, D>, &[Expression]) {
    #[inline(always)]
    fn get(&self, index: usize) -> Result<Cow<'_, Term>, Undefined> {
        self.0.evaluate(&self.1[index])
    }
}

/// A domain in which a side condition can call a semantic function. An equation may call on the
/// search in turn, so `equations.rs` provides this.
pub trait Denoting: Sized {
    fn denote(
        calculator: &Calculator<Self>,
        expression: &Term,
        operands: &[Term],
    ) -> Result<Term, Undefined>;
}
