//! From one rule as written to a matcher, checking shapes and the order of binding on the way.

use super::convention::{Convention, Renaming};
use super::draft::{Draft, Origin, Written};
use super::mathematics::Classic;
use super::production::{declared_sort, is_integer, is_store};
use super::{Expression, Line, Pattern, Rule, Signature, redex, shape};
use crate::conditions::{self, Mode, is_computed};
use crate::model::{
    Diagnostic, Judgement, Name, Premise, Relation, Row, Schema, Side, Source, Span, Term,
};
use crate::syntax::{Charset, Position, Printer};
use std::rc::Rc;
use std::sync::Arc;

type Result<T> = std::result::Result<T, Diagnostic>;

/// Patterns are matched by plain recursion, so their size is bounded.
const LARGEST_TERM: u32 = 500;

/// The metavariables of one rule, as they come to be bound.
pub struct Scope<'a> {
    draft: &'a Draft,
    signature: &'a Signature,
    /// The file that is being loaded, as opposed to those that it extends.
    source: &'a Arc<Source>,
    origin: &'a Origin,
    slots: Vec<Name>,
    subject: Option<Term>,
}

impl<'a> Scope<'a> {
    pub fn new(
        draft: &'a Draft,
        signature: &'a Signature,
        source: &'a Arc<Source>,
        origin: &'a Origin,
    ) -> Scope<'a> {
        Scope { draft, signature, source, origin, slots: Vec::new(), subject: None }
    }

    pub fn rule(mut self, written: &Written) -> Result<Rule> {
        let (conclusion, at) = &written.conclusion;
        let conclusion = self.checked(conclusion, *at)?;
        let from = self.side_pattern(&conclusion.from)?;
        self.subject = conclusion.subject().filter(|term| term.op().is_some()).cloned();
        let (mut lines, mut premises, mut bound) = (Vec::new(), Vec::new(), vec![self.slots.len()]);
        for (premise, at) in &written.premises {
            let premise = match premise {
                Premise::Judgement(judgement) => Premise::Judgement(self.checked(judgement, *at)?),
                Premise::Condition(condition) => {
                    self.check_size(condition)?;
                    Premise::Condition(self.resolved(condition, Mode::Mathematics))
                }
            };
            lines.push(self.line(&premise, *at)?);
            premises.push(premise);
            bound.push(self.slots.len());
        }
        let renamings = self.renamings(&premises, &conclusion, &bound);
        let to = self.result(&conclusion)?;
        let hole = redex::hole(&premises, &conclusion);
        let shape = shape::classify(&from, &lines, &to, hole.as_ref(), &renamings);
        let depth = from.term.as_ref().map_or(0, Pattern::depth);
        let (name, binders) = (written.name.clone(), &self.signature.binders);
        let mut schema = Schema::new(name, self.slots, premises, conclusion, hole, binders);
        schema.is_of_family = written.is_of_family;
        let schema = Rc::new(schema);
        let clue = from.term.as_ref().and_then(Pattern::clue);
        Ok(Rule { schema, from, lines, to, bound, renamings, shape, depth, clue, plan: None })
    }

    /// Those for the names that the goal binds, and then for those in the result of each premise.
    fn renamings(
        &self,
        premises: &[Premise],
        conclusion: &Judgement,
        bound: &[usize],
    ) -> Vec<Renaming> {
        let slots: Vec<_> =
            self.slots.iter().map(|name| Some(Term::Meta(*name, Span::NONE))).collect();
        let results_of = |premise| Premise::judgement(premise).map(results);
        let patterns = [Some(&conclusion.from)].into_iter().chain(premises.iter().map(results_of));
        let renamings = |(line, patterns): (usize, Option<&Side>)| {
            let convention = Convention {
                signature: self.signature,
                mathematics: &Classic(&self.draft.productions),
                premises: &premises[line..],
                results: results(conclusion).parts().collect(),
                slots: &slots[..bound[line]],
                first_new_slot: line.checked_sub(1).map_or(0, |before| bound[before]),
                line,
            };
            convention.renamings(patterns.into_iter().flat_map(Side::parts))
        };
        patterns.enumerate().flat_map(renamings).collect()
    }

    /// `⇓ n + m` is the blackboard's way to say `⇓ p` with `p = n + m`.
    fn result(&self, conclusion: &Judgement) -> Result<Side<Expression>> {
        let written = results(conclusion);
        let mut to = self.side_expression(written)?;
        let is_integer = |leaf: &Term| is_integer(&self.draft.productions, leaf);
        if let Some(result) = &written.term
            && conclusion.relation == Relation::BIG_STEP
            && conditions::is_calculation(result, &is_integer)
        {
            let result = self.resolved(result, Mode::Mathematics);
            to.term = Some(self.expression(&result, Mode::Mathematics)?);
        }
        Ok(to)
    }

    fn error<T>(&self, at: Span, message: impl Into<String>, hint: &str) -> Result<T> {
        Err(self.origin.source.error(at, message).hint(hint))
    }

    fn is_inherited(&self) -> bool {
        !Arc::ptr_eq(&self.origin.source, self.source)
    }

    fn resolved(&self, term: &Term, mode: Mode) -> Term {
        let productions = &self.draft.productions;
        let term =
            conditions::with_input(term, &|op| productions.iter().any(|own| own.mentions(op)));
        conditions::resolved(&term, mode, &|part| is_store(productions, part))
    }

    fn check_size(&self, term: &Term) -> Result<()> {
        if term.size() <= LARGEST_TERM {
            return Ok(());
        }
        let message = format!("this term has more than the limit of {LARGEST_TERM} nodes");
        self.error(term.span(), message, "split the rule")
    }

    /// `judgement` resolved, if its two sides have shapes that its section declares.
    fn checked(&self, judgement: &Judgement, at: Span) -> Result<Judgement> {
        judgement.parts().into_iter().try_for_each(|part| self.check_size(part))?;
        let Some(section) = self.draft.section(judgement.relation) else {
            let message =
                format!("this needs {} rules, and there are none", judgement.relation.name());
            return self.error(at, message, "add them, or remove this rule");
        };
        // A small step may lead to where another starts.
        let onward = section.starts.iter().filter(|_| section.relation == Relation::SMALL_STEP);
        self.check_shape(&judgement.from, section.starts.iter(), "left", at)?;
        self.check_shape(results(judgement), onward.chain(&section.finals), "right", at)?;
        Ok(judgement.map(|part| self.resolved(part, Mode::Syntax)))
    }

    fn check_shape<'s>(
        &self,
        side: &Side,
        allowed: impl Iterator<Item = &'s (Side, Origin)>,
        place: &str,
        at: Span,
    ) -> Result<()> {
        let allowed: Vec<_> = allowed.map(|(shape, _)| shape).collect();
        if allowed.is_empty() || allowed.iter().any(|own| own.shape() == side.shape()) {
            return Ok(());
        }
        let printer = Printer::new(Charset::Unicode, self.draft.notation).at(Position::Expression);
        let shapes: Vec<_> =
            allowed.iter().map(|own| printer.side(own, None).to_string()).collect();
        let mut hint =
            format!("`start` and `final` allow only the shape of {}", shapes.join(" or "));
        if self.is_inherited() {
            let file = &self.source.name;
            hint += &format!("; replace this rule in {file}, or remove it with `without`");
        }
        self.error(at, format!("the configuration {place} of the arrow has the wrong shape"), &hint)
    }

    fn line(&mut self, premise: &Premise, at: Span) -> Result<Line> {
        match premise {
            Premise::Judgement(judgement) => {
                let from = self.side_expression(&judgement.from)?;
                let to = self.side_pattern(results(judgement))?;
                Ok(Line::Premise { relation: judgement.relation, from, to })
            }
            Premise::Condition(condition) => self.condition(condition, at),
        }
    }

    fn condition(&mut self, condition: &Term, at: Span) -> Result<Line> {
        if let Some([left, right]) = conditions::equation(condition) {
            for (new, value) in [(left, right), (right, left)] {
                if self.defines(new) {
                    let value = self.expression(value, Mode::Mathematics)?;
                    return Ok(Line::Define(self.pattern(new)?, value));
                }
            }
        }
        if !conditions::is_test(condition) {
            let hint =
                "a line with no arrow is mathematics: `p = n + m`, `n < m` or `σ' = σ[x ↦ n]`";
            return self.error(at, "this side condition is neither an equation nor a test", hint);
        }
        Ok(Line::Test(self.expression(condition, Mode::Mathematics)?))
    }

    /// Whether this side of an equation is a pattern with something new in it.
    fn defines(&self, side: &Term) -> bool {
        let is_new =
            |part: &Term| matches!(part, Term::Meta(name, _) if !self.slots.contains(name));
        let is_syntax = !is_computed(side, Mode::Mathematics) || side.as_output().is_some();
        is_syntax && side.subterms().any(is_new)
    }

    pub fn side_pattern(&mut self, side: &Side) -> Result<Side<Pattern>> {
        side.parts().try_for_each(|part| self.check_size(part))?;
        let patterns = side.try_map(|part| self.pattern(part))?;
        Ok(self.completed(patterns, Pattern::Any))
    }

    fn side_expression(&self, side: &Side) -> Result<Side<Expression>> {
        let expressions = side.try_map(|part| self.expression(part, Mode::Syntax))?;
        Ok(self.completed(expressions, Expression::Kept(0)))
    }

    /// `side` with `store` in the place of one that is left out.
    fn completed<T>(&self, side: Side<T>, store: T) -> Side<T> {
        match side.state.is_empty() {
            true => Side { state: Row::one(store), ..side },
            false => side,
        }
    }

    fn slot(&self, name: Name) -> Option<usize> {
        self.slots.iter().position(|bound| *bound == name)
    }

    fn pattern(&mut self, term: &Term) -> Result<Pattern> {
        Ok(match term {
            Term::Meta(name, _) => self.slot(*name).map(Pattern::Same).unwrap_or_else(|| {
                self.slots.push(*name);
                Pattern::Bind(self.slots.len() - 1, declared_sort(&self.draft.productions, *name))
            }),
            Term::Node(node) if is_computed(term, Mode::Syntax) => {
                let message = format!("{} cannot be matched against", node.op.description());
                let hint = "put a metavariable here, and compare it in a side condition";
                return self.error(node.span, message, hint);
            }
            Term::Node(node) => {
                self.check_declared(term)?;
                let args = node.args.iter().map(|arg| self.pattern(arg));
                Pattern::Node(node.op, args.collect::<Result<_>>()?)
            }
            leaf => Pattern::Leaf(leaf.clone()),
        })
    }

    /// An inherited rule may outlive its construct, and then just never fires.
    fn check_declared(&self, term: &Term) -> Result<()> {
        match self.is_inherited() {
            true => Ok(()),
            false => super::binding::check_declared(term, &self.signature.sorts, self.origin),
        }
    }

    fn expression(&self, term: &Term, mode: Mode) -> Result<Expression> {
        let all = |terms: &[Term], mode| -> Result<_> {
            terms.iter().map(|term| self.expression(term, mode)).collect()
        };
        match term {
            Term::Meta(name, at) => self.used(*name, *at),
            _ if mode == Mode::Syntax && self.subject.as_ref() == Some(term) => {
                Ok(Expression::Subject)
            }
            Term::Node(node) => match conditions::call(term, mode) {
                Ok(Some(call)) => {
                    Ok(Expression::Compute(call.primitive, all(&call.operands, call.mode)?))
                }
                Ok(None) => {
                    self.check_declared(term)?;
                    Ok(Expression::Build(node.op, all(&node.args, Mode::Syntax)?))
                }
                Err(error) => Err(error.at(&self.origin.source, node.span)),
            },
            leaf => Ok(Expression::Leaf(leaf.clone())),
        }
    }

    fn used(&self, name: Name, at: Span) -> Result<Expression> {
        let hint = "premises are solved in order: a metavariable gets its value left of the \
                    conclusion's arrow, right of a premise's arrow, or from `name = …`";
        match self.slot(name) {
            Some(slot) => Ok(Expression::Slot(slot)),
            None => self.error(at, format!("`{name}` is used before anything binds it"), hint),
        }
    }
}

fn results(judgement: &Judgement) -> &Side {
    judgement.to.as_ref().expect("a reader gives each judgement of a rule its results")
}
