//! Builds a Hoare derivation backward from the postcondition, by weakest preconditions (Dijkstra,
//! "Guarded Commands, Nondeterminacy and Formal Derivation of Programs", 1975).
//!
//! Where a given assertion meets a computed one, the rule of consequence joins them, and their
//! implication becomes an obligation.
//!
//! ```text
//! triple       {x > 0} y := x + 1 {y > 1}
//! derivation   CONSEQ, from {x + 1 > 1} y := x + 1 {y > 1} by ASSGN
//! obligation   x > 0 ⇒ x + 1 > 1
//! ```

use super::goals::{Goal, and, conjunction, divisor_goals, not};
use super::invariants::Loop;
use super::obligation::{Obligation, ObligationPurpose, has_named_assertion};
use super::schemas::{HoareRule, Schemas};
use super::triple::{Termination, Triple};
use crate::model::substituted;
use crate::model::{
    Binders, Derivation, Diagnostic, Name, Op, Span, Term, deep, limits, variables,
};
use crate::syntax::erased;
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// An assertion of a larger size gets a name, or each `if` would double the proof.
const LARGEST_UNNAMED: u32 = 64;

/// A command, both with its annotations and without them.
#[derive(Clone, Copy)]
pub struct AnnotatedCommand<'a> {
    pub annotated: &'a Term,
    pub plain: &'a Term,
}

pub struct ProofBuilder<'a> {
    pub triple: &'a Triple,
    pub schemas: Schemas,
    pub obligations: Vec<Obligation>,
    pub definitions: Vec<(Name, Term)>,
    pub variables: Vec<Name>,
    /// The ghost variables for the variants of the loops whose bodies are being proved.
    pub ghosts: Vec<Name>,
    /// The names that a fresh name must avoid.
    taken: FxHashSet<Name>,
}

/// The conjuncts of a command's weakest precondition, and the derivation that starts from them.
pub type DerivedPrecondition = (Vec<Goal>, Rc<Derivation>);

pub type Result<T> = std::result::Result<T, Diagnostic>;

impl<'a> AnnotatedCommand<'a> {
    /// The subcommand that has `count` arguments after it.
    fn last_but(self, count: usize) -> AnnotatedCommand<'a> {
        let part = |term: &'a Term| &term.args()[term.args().len() - 1 - count];
        AnnotatedCommand { annotated: part(self.annotated), plain: part(self.plain) }
    }
}

impl<'a> ProofBuilder<'a> {
    pub fn new(triple: &'a Triple) -> ProofBuilder<'a> {
        let taken = [&triple.pre, &triple.annotated, &triple.post]
            .into_iter()
            .flat_map(variables)
            .collect();
        ProofBuilder {
            triple,
            schemas: Schemas::new(triple.termination.correctness()),
            obligations: Vec::new(),
            definitions: Vec::new(),
            variables: triple.variables(),
            ghosts: Vec::new(),
            taken,
        }
    }

    /// The derivation of `{pre} c {post}`, for a given precondition.
    pub fn establish(
        &mut self,
        pre: &Term,
        c: AnnotatedCommand,
        post: &[Goal],
    ) -> Result<Rc<Derivation>> {
        if let Some((Op::IF, [b, c0, c1])) = c.plain.view()
            && c.annotated.op() == Some(Op::IF)
            && divisor_goals(b).is_empty()
        {
            let mut branch = |test, c| deep(|| self.establish(&and(pre, &test), c, post));
            let premises = vec![branch(b.clone(), c.last_but(1))?, branch(not(b), c.last_but(0))?];
            let post = conjunction(post);
            return Ok(self.schemas.apply(
                HoareRule::If,
                [pre, c.plain, &post],
                &[b, pre, &post, c0, c1],
                premises,
            ));
        }
        let (pre_goals, tree) = self.weakest(c, post.to_vec())?;
        self.add_obligations(pre, &pre_goals, None)?;
        Ok(self.strengthened(pre, tree))
    }

    /// The weakest precondition of `c` for `post` that the invariants allow, with its derivation.
    pub fn weakest(&mut self, c: AnnotatedCommand, post: Vec<Goal>) -> Result<DerivedPrecondition> {
        let q = conjunction(&post);
        let (pre_goals, tree) = match c.annotated.view() {
            _ if Loop::of(c.annotated).is_some() => self.annotated_loop(c, post)?,
            Some((Op::ASSIGN, [x, a])) => self.assignment(x, a, c, post),
            Some((Op::READ, [x])) => self.read(x, c, post),
            Some((Op::ABORT, _)) => self.abort(c, &q),
            Some((Op::PRINT, [a])) => {
                let tree =
                    self.schemas.apply(HoareRule::Print, [&q, c.plain, &q], &[&q, a], vec![]);
                ([divisor_goals(a), post].concat(), tree)
            }
            Some((Op::SEQ, _)) => self.sequence(c, post)?,
            Some((Op::ASSERTED, [assertion, annotated])) => {
                self.asserted(assertion, AnnotatedCommand { annotated, ..c }, post)?
            }
            Some((Op::CONCLUDED, [annotated, assertion])) => {
                let goals = self.cut(assertion, post)?;
                let (pre_goals, tree) =
                    deep(|| self.weakest(AnnotatedCommand { annotated, ..c }, goals))?;
                (pre_goals, self.weakened(tree, &q))
            }
            Some((Op::IF, [b, ..])) => self.conditional(b, c, post)?,
            Some((Op::LET, [Term::Var(x, _), a, body])) => self.local(*x, a, body, c, post)?,
            _ => (post, self.schemas.apply(HoareRule::Skip, [&q, c.plain, &q], &[&q], vec![])),
        };
        self.check_count(pre_goals.len(), c.plain.span())?;
        let tree = self.strengthened(&conjunction(&pre_goals), tree);
        Ok((pre_goals, tree))
    }

    /// Adds the obligations that `assertion` implies `goals`, and returns the goals that must hold
    /// before it: the assertion itself, and those that outlive it.
    fn cut(&mut self, assertion: &Term, goals: Vec<Goal>) -> Result<Vec<Goal>> {
        let (kept, implied): (Vec<_>, Vec<_>) =
            goals.into_iter().partition(|goal| goal.outlives(assertion));
        self.add_obligations(assertion, &implied, None)?;
        Ok([Goal::asserted(assertion)].into_iter().chain(kept).collect())
    }

    /// The precondition of `{assertion} c`.
    fn asserted(
        &mut self,
        assertion: &Term,
        c: AnnotatedCommand,
        post: Vec<Goal>,
    ) -> Result<DerivedPrecondition> {
        if !post.iter().any(|goal| goal.outlives(assertion)) {
            let tree = deep(|| self.establish(assertion, c, &post))?;
            return Ok((vec![Goal::asserted(assertion)], tree));
        }
        let (pre_goals, tree) = deep(|| self.weakest(c, post))?;
        Ok((self.cut(assertion, pre_goals)?, tree))
    }

    /// What must hold before `x := a` for `goal` to hold after it.
    pub fn assigning(&mut self, goal: Goal, x: &Term, a: &Term) -> Goal {
        let term = if has_named_assertion(&goal.term) {
            Term::node(Op::SUBST, [goal.term, a.clone(), x.clone()])
        } else {
            substituted(&goal.term, a, x)
        };
        Goal { term: self.abbreviated(term), ..goal }
    }

    fn assignment(
        &mut self,
        x: &Term,
        a: &Term,
        c: AnnotatedCommand,
        post: Vec<Goal>,
    ) -> DerivedPrecondition {
        let q = conjunction(&post);
        let pre_goals: Vec<_> = post.into_iter().map(|goal| self.assigning(goal, x, a)).collect();
        let parts = [&conjunction(&pre_goals), c.plain, &q];
        let rule = if x.as_var().is_some() { HoareRule::Assign } else { HoareRule::Multiple };
        let tree = self.schemas.apply(rule, parts, &[&q], vec![]);
        ([divisor_goals(a), pre_goals].concat(), tree)
    }

    fn read(&mut self, x: &Term, c: AnnotatedCommand, post: Vec<Goal>) -> DerivedPrecondition {
        let q = conjunction(&post);
        let depends = |term: &Term| {
            has_named_assertion(term)
                || x.as_var().is_some_and(|x| Binders::built_in().is_free(term, x))
        };
        let before = |goal: Goal| {
            if depends(&goal.term) {
                Goal { term: Term::node(Op::FORALL, [x.clone(), goal.term]), ..goal }
            } else {
                goal
            }
        };
        let p = Term::node(Op::FORALL, [x.clone(), q.clone()]);
        let tree = self.schemas.apply(HoareRule::Read, [&p, c.plain, &q], &[x, &q], vec![]);
        (post.into_iter().map(before).collect(), tree)
    }

    /// `abort` has no final store, so it gives any postcondition `q`. A program that must terminate
    /// has to avoid it.
    fn abort(&mut self, c: AnnotatedCommand, q: &Term) -> DerivedPrecondition {
        let mut pre_goals = Vec::new();
        if self.triple.termination == Termination::Claimed {
            pre_goals.push(Goal::new(
                ObligationPurpose::Unreached,
                c.plain.span(),
                Term::truth(false),
            ));
        }
        let p = conjunction(&pre_goals);
        (pre_goals, self.schemas.apply(HoareRule::Abort, [&p, c.plain, q], &[&p, q], vec![]))
    }

    fn sequence(&mut self, c: AnnotatedCommand, post: Vec<Goal>) -> Result<DerivedPrecondition> {
        let q = conjunction(&post);
        let c0 = c.last_but(1);
        let c1 = c.last_but(0);
        let (middle, second) = deep(|| self.weakest(c1, post))?;
        let r = conjunction(&middle);
        let (pre_goals, first) = deep(|| self.weakest(c0, middle))?;
        let p = conjunction(&pre_goals);
        let premises = vec![first, second];
        let bindings = [&r, &p, &q, c0.plain, c1.plain];
        Ok((pre_goals, self.schemas.apply(HoareRule::Seq, [&p, c.plain, &q], &bindings, premises)))
    }

    /// `let x = a in body` is `y := a; body[y/x]`, for a fresh y.
    fn local(
        &mut self,
        x: Name,
        a: &Term,
        body: &Term,
        c: AnnotatedCommand,
        post: Vec<Goal>,
    ) -> Result<DerivedPrecondition> {
        let fresh = x.primed(|name| !self.taken.contains(&name));
        self.taken.insert(fresh);
        self.variables.push(fresh);
        let y = Term::var(fresh);
        let q = conjunction(&post);
        let assignment = Term::node(Op::ASSIGN, [y.clone(), a.clone()]);
        let renamed = Term::node(Op::SEQ, [assignment, Binders::built_in().rename(body, x, fresh)]);
        let renamed = AnnotatedCommand { annotated: &renamed, plain: &erased(&renamed) };
        let (pre_goals, inner) = deep(|| self.weakest(renamed, post))?;
        let p = conjunction(&pre_goals);
        let bindings = [&y, &renamed.plain.args()[1], &p, &q];
        Ok((
            pre_goals,
            self.schemas.apply(HoareRule::Local, [&p, c.plain, &q], &bindings, vec![inner]),
        ))
    }

    fn conditional(
        &mut self,
        b: &Term,
        c: AnnotatedCommand,
        post: Vec<Goal>,
    ) -> Result<DerivedPrecondition> {
        let q = conjunction(&post);
        let (yes, first) = deep(|| self.weakest(c.last_but(1), post.clone()))?;
        let (no, second) = deep(|| self.weakest(c.last_but(0), post))?;
        let mut pre_goals: Vec<_> = yes.into_iter().map(|goal| goal.given(b)).collect();
        for goal in no.into_iter().map(|goal| goal.given(&not(b))) {
            match pre_goals
                .iter_mut()
                .find(|need| (need.purpose, need.at) == (goal.purpose, goal.at))
            {
                Some(need) => need.term = and(&need.term, &goal.term),
                None => pre_goals.push(goal),
            }
        }
        for goal in &mut pre_goals {
            goal.term = self.abbreviated(goal.term.clone());
        }
        pre_goals.splice(..0, divisor_goals(b));
        let p = conjunction(&pre_goals);
        let parts = c.plain.args();
        // These two consequences hold by the form of `p`, so they are no obligations.
        let premises = vec![
            self.strengthened(&and(&p, b), first),
            self.strengthened(&and(&p, &not(b)), second),
        ];
        Ok((
            pre_goals,
            self.schemas.apply(
                HoareRule::If,
                [&p, c.plain, &q],
                &[b, &p, &q, &parts[1], &parts[2]],
                premises,
            ),
        ))
    }

    /// `tree`, under CONSEQ if it ends in another postcondition.
    pub fn weakened(&mut self, tree: Rc<Derivation>, post: &Term) -> Rc<Derivation> {
        match tree.conclusion.as_triple() {
            Some([pre, c, derived_post]) if derived_post != post => self.schemas.apply(
                HoareRule::Weaken,
                [pre, c, post],
                &[derived_post, post, pre, c],
                vec![tree.clone()],
            ),
            _ => tree.clone(),
        }
    }

    /// `tree`, under CONSEQ if it starts from another precondition.
    fn strengthened(&mut self, pre: &Term, tree: Rc<Derivation>) -> Rc<Derivation> {
        match tree.conclusion.as_triple() {
            Some([derived_pre, c, post]) if derived_pre != pre => self.schemas.apply(
                HoareRule::Strengthen,
                [pre, c, post],
                &[pre, derived_pre, post, c],
                vec![tree.clone()],
            ),
            _ => tree.clone(),
        }
    }

    /// Adds the obligation that `assumption` implies each of `goals`. If `assumption` is what holds
    /// after `the_loop`, an obligation for the postcondition is reported at that loop.
    pub fn add_obligations(
        &mut self,
        assumption: &Term,
        goals: &[Goal],
        the_loop: Option<Span>,
    ) -> Result<()> {
        for goal in goals {
            let at = match the_loop {
                Some(span) if goal.purpose == ObligationPurpose::Postcondition => span,
                _ => goal.at,
            };
            let line = self.triple.source.line(at.start());
            self.obligations.push(Obligation {
                purpose: goal.purpose,
                line,
                assumption: assumption.clone(),
                goal: goal.term.clone(),
            });
            self.check_count(self.obligations.len(), at)?;
        }
        Ok(())
    }

    /// Fails if there are too many `obligations`, or too many named assertions.
    fn check_count(&self, obligations: usize, at: Span) -> Result<()> {
        let message = |what, most| format!("this proof needs more than the limit of {most} {what}");
        let message = if obligations > limits::OBLIGATIONS {
            message("obligations", limits::OBLIGATIONS)
        } else if self.definitions.len() > limits::ASSERTIONS {
            message("named assertions", limits::ASSERTIONS)
        } else {
            return Ok(());
        };
        Err(self.triple.source.error(at, message).hint("prove the program in parts"))
    }

    /// `assertion` itself, or a name for it if it is large.
    fn abbreviated(&mut self, assertion: Term) -> Term {
        if assertion.size() <= LARGEST_UNNAMED {
            return assertion;
        }
        let index =
            self.definitions.iter().rposition(|(_, body)| *body == assertion).unwrap_or_else(
                || {
                    let name = Name::new(&format!("A{}", self.definitions.len() + 1))
                        .primed(|name| !self.taken.contains(&name));
                    self.definitions.push((name, assertion));
                    self.definitions.len() - 1
                },
            );
        Term::Meta(self.definitions[index].0, Span::NONE)
    }
}
