//! The builder's cases for `while`, `repeat` and `for`.
//!
//! A loop is proved from its invariant. If it has a variant, it is also shown to terminate: the
//! variant is not negative, and each iteration decreases it.

use super::builder::{AnnotatedCommand, DerivedPrecondition, ProofBuilder, Result};
use super::goals::{Goal, and, conjunction, divisor_goals, not};
use super::invariants::{Loop, without_last};
use super::obligation::{ObligationPurpose, has_named_assertion};
use super::schemas::{HoareRule, LoopCorrectness};
use crate::model::{Diagnostic, Name, Op, Span, Term, deep, variables};
use crate::syntax::{Printer, erased};

/// A loop, and what must hold before each of its iterations.
struct LoopSpecification<'a> {
    /// The loop with no annotations.
    plain: &'a Term,
    body: AnnotatedCommand<'a>,
    /// The invariant, followed by the goals that the variants of enclosing loops have decreased.
    preserved: Vec<Goal>,
    /// The variant, and the ghost variable that holds its value before the iteration.
    measure: Option<[Term; 2]>,
}

fn node(op: Op, left: &Term, right: &Term) -> Term {
    Term::node(op, [left.clone(), right.clone()])
}

impl LoopSpecification<'_> {
    /// `assertion && variant = ghost`, or just `assertion` if the loop has no variant.
    fn measured(&self, assertion: Term) -> Term {
        match &self.measure {
            Some([variant, ghost]) => and(&assertion, &node(Op::EQ, variant, ghost)),
            None => assertion,
        }
    }

    /// The goal that the variant is not negative.
    fn bounded(&self) -> Option<Goal> {
        let [variant, _] = self.measure.as_ref()?;
        Some(Goal::new(
            ObligationPurpose::Bounded,
            self.plain.span(),
            node(Op::GE, variant, &Term::int(0)),
        ))
    }

    /// The goal that the variant is less than it was before the iteration.
    fn decreases(&self) -> Option<Goal> {
        let [variant, ghost] = self.measure.as_ref()?;
        let goal = Goal::new(
            ObligationPurpose::Decreases,
            self.plain.span(),
            node(Op::LT, variant, ghost),
        );
        Some(Goal { ghost: ghost.as_var(), ..goal })
    }

    fn correctness(&self) -> LoopCorrectness {
        if self.measure.is_some() { LoopCorrectness::Total } else { LoopCorrectness::Partial }
    }

    /// The goals that must hold on entry to the loop.
    fn entry(&self) -> Vec<Goal> {
        let mut goals = self.preserved.clone();
        goals[0].purpose = ObligationPurpose::Entry;
        goals
    }
}

impl ProofBuilder<'_> {
    /// The precondition of the loop `c` for `post`, with its derivation.
    pub fn annotated_loop(
        &mut self,
        c: AnnotatedCommand,
        post: Vec<Goal>,
    ) -> Result<DerivedPrecondition> {
        let the_loop = Loop::of(c.annotated).expect("it is a loop");
        let Some(invariant) = the_loop.invariant else {
            return self.unrolled(the_loop, c.plain, post);
        };
        let q = conjunction(&post);
        let is_carried = |goal: &Goal| goal.outlives(invariant) && !has_named_assertion(&goal.term);
        let (outer, post): (Vec<_>, Vec<_>) = post.into_iter().partition(is_carried);
        let invariant_goal =
            Goal::new(ObligationPurpose::Preserved, c.plain.span(), invariant.clone());
        let measure =
            the_loop.variant.map(|e| [e.clone(), Term::var(self.push_ghost(invariant, e))]);
        let plain = Loop::of(c.plain).expect("it is a loop").body();
        let body = AnnotatedCommand { annotated: the_loop.body(), plain };
        let preserved = [vec![invariant_goal], outer].concat();
        let spec = LoopSpecification { plain: c.plain, body, preserved, measure };
        let (pre_goals, tree) = deep(|| match c.plain.view() {
            Some((Op::WHILE, [b, _])) => self.while_loop(&spec, b, &post),
            Some((Op::REPEAT, [_, b])) => self.repeat_loop(&spec, b, post, &q),
            _ => self.for_loop(&spec, post, &q),
        })?;
        if the_loop.variant.is_some() {
            self.ghosts.pop();
        }
        Ok((pre_goals, self.weakened(tree, &q)))
    }

    /// Chooses the ghost variable for a loop's `variant`: the first of V, V1, … that is not in use.
    /// The assertions inside the loop may mention it.
    fn push_ghost(&mut self, invariant: &Term, variant: &Term) -> Name {
        let triple = self.triple;
        let terms = [&triple.pre, &triple.command, &triple.post, invariant, variant];
        let taken: Vec<_> =
            terms.into_iter().flat_map(variables).chain(self.ghosts.clone()).collect();
        let mut names =
            (0..).map(|n| Name::new(&if n == 0 { "V".into() } else { format!("V{n}") }));
        let ghost = names.find(|name| !taken.contains(name)).expect("there are enough names");
        self.ghosts.push(ghost);
        if !self.variables.contains(&ghost) {
            self.variables.push(ghost);
        }
        ghost
    }

    fn while_loop(
        &mut self,
        spec: &LoopSpecification,
        b: &Term,
        post: &[Goal],
    ) -> Result<DerivedPrecondition> {
        let invariant = conjunction(&spec.preserved);
        let safety = divisor_goals(b);
        let inside = and(&invariant, b);
        let exit = and(&invariant, &not(b));
        let goals = Vec::from_iter(spec.preserved.iter().cloned().chain(spec.decreases()));
        let body = self.establish(&spec.measured(inside.clone()), spec.body, &goals)?;
        self.add_obligations(&inside, spec.bounded().as_slice(), None)?;
        self.add_obligations(&invariant, &safety, None)?;
        self.add_obligations(&exit, post, Some(spec.plain.span()))?;
        let bindings = Vec::from_iter(
            [&invariant, b, spec.body.plain].into_iter().chain(spec.measure.iter().flatten()),
        );
        let rule = HoareRule::While(spec.correctness());
        Ok((
            spec.entry(),
            self.schemas.apply(rule, [&invariant, spec.plain, &exit], &bindings, vec![body]),
        ))
    }

    fn repeat_loop(
        &mut self,
        spec: &LoopSpecification,
        b: &Term,
        post: Vec<Goal>,
        q: &Term,
    ) -> Result<DerivedPrecondition> {
        if let Some(ghost) = spec.measure.as_ref().and_then(|[_, v]| v.as_var())
            && post.iter().any(|goal| self.may_mention(&goal.term, ghost))
        {
            let message = format!("`{ghost}` names this loop's variant, and is used after it");
            return Err(self.error(
                spec.plain.span(),
                message,
                "give the other variable a new name",
            ));
        }
        let invariant = conjunction(&spec.preserved);
        let outer = spec.preserved[1..].to_vec();
        let again =
            spec.preserved[..1].iter().cloned().chain(spec.bounded()).chain(spec.decreases());
        let tested =
            post.into_iter().map(|goal| goal.given(b)).chain(again.map(|goal| goal.given(&not(b))));
        let goals = [divisor_goals(b), tested.collect(), outer].concat();
        let body = self.establish(&spec.measured(invariant.clone()), spec.body, &goals)?;
        let r = conjunction(&goals);
        let bindings = [&invariant, b, spec.body.plain, &r, q].into_iter();
        let bindings = Vec::from_iter(bindings.chain(spec.measure.iter().flatten()));
        let conclusion = [&invariant, spec.plain, q];
        Ok((
            spec.entry(),
            self.schemas.apply(
                HoareRule::Repeat(spec.correctness()),
                conclusion,
                &bindings,
                vec![body],
            ),
        ))
    }

    /// Whether `x` occurs in `term`, or in a named assertion that `term` uses.
    fn may_mention(&self, term: &Term, x: Name) -> bool {
        let mut pending = vec![term];
        let mut seen = Vec::new();
        while let Some(term) = pending.pop() {
            for part in term.subterms() {
                match part {
                    Term::Var(y, _) if *y == x => return true,
                    Term::Meta(name, _) if !seen.contains(name) => {
                        seen.push(*name);
                        if let Some((_, body)) =
                            self.definitions.iter().find(|(defined, _)| defined == name)
                        {
                            pending.push(body);
                        }
                    }
                    _ => {}
                }
            }
        }
        false
    }

    /// Proves `repeat c until b` as `c; while !b do c`, where the assertion that ends `c` is the
    /// invariant. Any other loop with no invariant is an error.
    fn unrolled(
        &mut self,
        the_loop: Loop,
        plain: &Term,
        post: Vec<Goal>,
    ) -> Result<DerivedPrecondition> {
        let Some((Op::REPEAT, [c, b])) = plain.view() else {
            return Err(self.no_invariant(plain));
        };
        let Some((invariant, body)) = without_last(the_loop.body()) else {
            return Err(self.no_invariant(plain));
        };
        let rest =
            Term::node_at(Op::WHILE, [not(b), body.clone()].into_iter().collect(), plain.span());
        let mut rest = node(Op::INVARIANT, &invariant, &rest);
        if let Some(variant) = the_loop.variant {
            rest = node(Op::VARIANT, variant, &rest);
        }
        let annotated = &node(Op::SEQ, &body, &rest);
        let q = conjunction(&post);
        let (pre_goals, inner) =
            deep(|| self.weakest(AnnotatedCommand { annotated, plain: &erased(annotated) }, post))?;
        let p = conjunction(&pre_goals);
        Ok((
            pre_goals,
            self.schemas.apply(HoareRule::Unroll, [&p, plain, &q], &[b, c, &p, &q], vec![inner]),
        ))
    }

    fn for_loop(
        &mut self,
        spec: &LoopSpecification,
        post: Vec<Goal>,
        q: &Term,
    ) -> Result<DerivedPrecondition> {
        let [x, first, last, c] = spec.plain.args() else { unreachable!("it is a `for`") };
        self.check_counting(spec, x, [first, last])?;
        let invariant = conjunction(&spec.preserved);
        let next = node(Op::ADD, x, &Term::int(1));
        let inside = and(&and(&invariant, &node(Op::LE, first, x)), &node(Op::LE, x, last));
        let goals = Vec::from_iter(
            spec.preserved.iter().map(|goal| self.assigning(goal.clone(), x, &next)),
        );
        let body = self.establish(&inside, spec.body, &goals)?;
        let [is_entered, is_empty] = [Op::LE, Op::GT].map(|op| node(op, first, last));
        let ended = node(Op::EQ, x, &node(Op::ADD, last, &Term::int(1)));
        self.add_obligations(
            &and(&and(&invariant, &is_entered), &ended),
            &post,
            Some(spec.plain.span()),
        )?;
        // With no iteration at all, what follows the loop must follow from what precedes it.
        let mut pre_goals = Vec::from_iter(
            spec.entry().into_iter().chain(post).map(|goal| self.assigning(goal, x, first)),
        );
        let skipped =
            pre_goals.split_off(spec.preserved.len()).into_iter().map(|goal| goal.given(&is_empty));
        pre_goals[0] = pre_goals[0].clone().given(&is_entered);
        pre_goals.extend(skipped);
        let p = conjunction(&pre_goals);
        let bindings = [&invariant, x, first, last, c, q];
        let tree = self.schemas.apply(HoareRule::For, [&p, spec.plain, q], &bindings, vec![body]);
        Ok(([divisor_goals(first), divisor_goals(last), pre_goals].concat(), tree))
    }

    /// Fails if a `for` has a variant, or if anything but the loop itself changes its variable `x`
    /// or its `bounds`, which would make the rule for `for` unsound.
    fn check_counting(&self, spec: &LoopSpecification, x: &Term, bounds: [&Term; 2]) -> Result<()> {
        if let Some([variant, _]) = &spec.measure {
            return Err(self.error(
                variant.span(),
                "a `for` loop ends by itself".into(),
                "leave its variant out",
            ));
        }
        let written = spec
            .body
            .plain
            .subterms()
            .filter_map(|part| part.args().get(part.op()?.operator().target?));
        let occurs_in_bounds =
            |y: &Term| bounds.iter().flat_map(|bound| bound.subterms()).any(|part| part == y);
        match written
            .flat_map(Term::components)
            .find(|y| *y == x || occurs_in_bounds(y))
            .or(occurs_in_bounds(x).then_some(x))
        {
            Some(y) => {
                let message =
                    "the rule for `for` needs its variable and its bounds to be left alone";
                Err(self.error(y.span(), message.into(), "write this loop with `while`"))
            }
            None => Ok(()),
        }
    }

    fn error(&self, at: Span, message: String, hint: &str) -> Diagnostic {
        self.triple.source.error(at, message).hint(hint)
    }

    fn no_invariant(&self, the_loop: &Term) -> Diagnostic {
        let form = match the_loop.view() {
            Some((Op::WHILE, [b, _])) => {
                format!("while {} invariant I do …", Printer::default().brief().term(b))
            }
            Some((Op::REPEAT, _)) => "repeat {invariant I} … until …".into(),
            _ => "for … invariant I do …".into(),
        };
        let hint = format!(
            "write `{form}`, where I is an assertion that holds before every turn, such as `x >= 0`"
        );
        self.error(the_loop.span(), "this loop has no invariant".into(), &hint)
    }
}
