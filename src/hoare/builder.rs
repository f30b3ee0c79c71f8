//! Building a derivation backward from the postcondition, by weakest preconditions.

use super::goals::{Goal, all, and, divisors, not, substituted};
use super::invariants::Loop;
use super::obligation::{Obligation, Purpose, has_name};
use super::schemas::{Rule, Schemas};
use super::triple::{Termination, Triple};
use crate::model::{
    Binders, Derivation, Diagnostic, Name, Op, Span, Term, deep, limits, variables,
};
use crate::syntax::erased;
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// A larger assertion gets a name, or each `if` would double the proof.
const LARGEST: u32 = 64;

/// A command, with its invariants and without.
#[derive(Clone, Copy)]
pub struct Command<'a> {
    pub annotated: &'a Term,
    pub plain: &'a Term,
}

pub struct Builder<'a> {
    pub triple: &'a Triple,
    pub schemas: Schemas,
    pub obligations: Vec<Obligation>,
    pub definitions: Vec<(Name, Term)>,
    pub variables: Vec<Name>,
    /// Those of the loops whose bodies are being proved.
    pub ghosts: Vec<Name>,
    taken: FxHashSet<Name>,
}

/// What a command needs before it, and its derivation from that.
pub type Needs = (Vec<Goal>, Rc<Derivation>);

pub type Result<T> = std::result::Result<T, Diagnostic>;

impl<'a> Command<'a> {
    /// Counted from the end.
    fn last_but(self, count: usize) -> Command<'a> {
        let part = |term: &'a Term| &term.args()[term.args().len() - 1 - count];
        Command { annotated: part(self.annotated), plain: part(self.plain) }
    }
}

impl<'a> Builder<'a> {
    pub fn new(triple: &'a Triple) -> Builder<'a> {
        let taken = [&triple.pre, &triple.annotated, &triple.post]
            .into_iter()
            .flat_map(variables)
            .collect();
        let (schemas, obligations, definitions, ghosts) = Default::default();
        Builder {
            triple,
            schemas,
            obligations,
            definitions,
            variables: triple.variables(),
            ghosts,
            taken,
        }
    }

    /// `{pre} c {post}`, for a given precondition.
    pub fn establish(&mut self, pre: &Term, c: Command, post: &[Goal]) -> Result<Rc<Derivation>> {
        if let Some((Op::IF, [b, c0, c1])) = c.plain.view()
            && c.annotated.op() == Some(Op::IF)
            && divisors(b).is_empty()
        {
            let mut branch = |test, c| deep(|| self.establish(&and(pre, &test), c, post));
            let (premises, post) = (
                vec![branch(b.clone(), c.last_but(1))?, branch(not(b), c.last_but(0))?],
                all(post),
            );
            return Ok(self.schemas.apply(
                Rule::If,
                [pre, c.plain, &post],
                &[b, pre, &post, c0, c1],
                premises,
            ));
        }
        let (needs, tree) = self.weakest(c, post.to_vec())?;
        self.oblige(pre, &needs, None)?;
        Ok(self.strengthened(pre, tree))
    }

    /// The weakest precondition that the invariants allow, and the derivation from it.
    pub fn weakest(&mut self, c: Command, post: Vec<Goal>) -> Result<Needs> {
        let q = all(&post);
        let (needs, tree) = match c.annotated.view() {
            _ if Loop::of(c.annotated).is_some() => self.the_loop(c, post)?,
            Some((Op::ASSIGN, [x, a])) => self.assignment(x, a, c, post),
            Some((Op::READ, [x])) => self.read(x, c, post),
            Some((Op::ABORT, _)) => self.abort(c, &q),
            Some((Op::PRINT, [a])) => {
                let tree = self.schemas.apply(Rule::Print, [&q, c.plain, &q], &[&q, a], vec![]);
                ([divisors(a), post].concat(), tree)
            }
            Some((Op::SEQ, _)) => self.sequence(c, post)?,
            Some((Op::ASSERTED, [assertion, annotated])) => {
                self.asserted(assertion, Command { annotated, ..c }, post)?
            }
            Some((Op::CONCLUDED, [annotated, assertion])) => {
                let goals = self.cut(assertion, post)?;
                let (needs, tree) = deep(|| self.weakest(Command { annotated, ..c }, goals))?;
                (needs, self.weakened(tree, &q))
            }
            Some((Op::IF, [b, ..])) => self.conditional(b, c, post)?,
            Some((Op::LET, [Term::Var(x, _), a, body])) => self.local(*x, a, body, c, post)?,
            _ => (post, self.schemas.apply(Rule::Skip, [&q, c.plain, &q], &[&q], vec![])),
        };
        self.check_count(needs.len(), c.plain.span())?;
        let tree = self.strengthened(&all(&needs), tree);
        Ok((needs, tree))
    }

    /// Obliges `assertion` to give the goals after it, and gives those that are left before it.
    fn cut(&mut self, assertion: &Term, goals: Vec<Goal>) -> Result<Vec<Goal>> {
        let (kept, own): (Vec<_>, Vec<_>) =
            goals.into_iter().partition(|goal| goal.outlives(assertion));
        self.oblige(assertion, &own, None)?;
        Ok([Goal::asserted(assertion)].into_iter().chain(kept).collect())
    }

    fn asserted(&mut self, assertion: &Term, c: Command, post: Vec<Goal>) -> Result<Needs> {
        if !post.iter().any(|goal| goal.outlives(assertion)) {
            let tree = deep(|| self.establish(assertion, c, &post))?;
            return Ok((vec![Goal::asserted(assertion)], tree));
        }
        let (needs, tree) = deep(|| self.weakest(c, post))?;
        Ok((self.cut(assertion, needs)?, tree))
    }

    /// What `goal` is before `x := a`.
    pub fn assigning(&mut self, goal: Goal, x: &Term, a: &Term) -> Goal {
        let term = match has_name(&goal.term) {
            true => Term::node(Op::SUBST, [goal.term, a.clone(), x.clone()]),
            false => substituted(&goal.term, a, x),
        };
        Goal { term: self.compact(term), ..goal }
    }

    fn assignment(&mut self, x: &Term, a: &Term, c: Command, post: Vec<Goal>) -> Needs {
        let q = all(&post);
        let needs: Vec<_> = post.into_iter().map(|goal| self.assigning(goal, x, a)).collect();
        let tree =
            self.schemas.apply(Rule::Assign, [&all(&needs), c.plain, &q], &[x, a, &q], vec![]);
        ([divisors(a), needs].concat(), tree)
    }

    fn read(&mut self, x: &Term, c: Command, post: Vec<Goal>) -> Needs {
        let q = all(&post);
        let depends = |term: &Term| {
            has_name(term) || x.as_var().is_some_and(|x| Binders::classic().is_free(term, x))
        };
        let before = |goal: Goal| match depends(&goal.term) {
            true => Goal { term: Term::node(Op::FORALL, [x.clone(), goal.term]), ..goal },
            false => goal,
        };
        let p = Term::node(Op::FORALL, [x.clone(), q.clone()]);
        let tree = self.schemas.apply(Rule::Read, [&p, c.plain, &q], &[x, &q], vec![]);
        (post.into_iter().map(before).collect(), tree)
    }

    /// It never ends well, so it gives any postcondition, and a program that must end avoids it.
    fn abort(&mut self, c: Command, q: &Term) -> Needs {
        let is_avoided = self.triple.termination == Termination::Claimed;
        let never = Goal::new(Purpose::Unreached, c.plain.span(), Term::truth(false));
        let needs = Vec::from_iter(is_avoided.then_some(never));
        let p = all(&needs);
        (needs, self.schemas.apply(Rule::Abort, [&p, c.plain, q], &[&p, q], vec![]))
    }

    fn sequence(&mut self, c: Command, post: Vec<Goal>) -> Result<Needs> {
        let (q, c0, c1) = (all(&post), c.last_but(1), c.last_but(0));
        let (middle, second) = deep(|| self.weakest(c1, post))?;
        let r = all(&middle);
        let (needs, first) = deep(|| self.weakest(c0, middle))?;
        let (p, premises) = (all(&needs), vec![first, second]);
        let bindings = [&r, &p, &q, c0.plain, c1.plain];
        Ok((needs, self.schemas.apply(Rule::Seq, [&p, c.plain, &q], &bindings, premises)))
    }

    /// `let x = a in body` is `y := a; body[y/x]`, for a fresh y.
    fn local(
        &mut self,
        x: Name,
        a: &Term,
        body: &Term,
        c: Command,
        post: Vec<Goal>,
    ) -> Result<Needs> {
        let fresh = x.primed(|name| !self.taken.contains(&name));
        self.taken.insert(fresh);
        self.variables.push(fresh);
        let (y, q) = (Term::var(fresh), all(&post));
        let assignment = Term::node(Op::ASSIGN, [y.clone(), a.clone()]);
        let renamed = Term::node(Op::SEQ, [assignment, Binders::classic().rename(body, x, fresh)]);
        let renamed = Command { annotated: &renamed, plain: &erased(&renamed) };
        let (needs, inner) = deep(|| self.weakest(renamed, post))?;
        let p = all(&needs);
        let bindings = [&c.plain.args()[0], &y, a, c.last_but(0).plain, &p, &q];
        Ok((needs, self.schemas.apply(Rule::Local, [&p, c.plain, &q], &bindings, vec![inner])))
    }

    fn conditional(&mut self, b: &Term, c: Command, post: Vec<Goal>) -> Result<Needs> {
        let q = all(&post);
        let (yes, first) = deep(|| self.weakest(c.last_but(1), post.clone()))?;
        let (no, second) = deep(|| self.weakest(c.last_but(0), post))?;
        let mut needs: Vec<_> = yes.into_iter().map(|goal| goal.given(b)).collect();
        for goal in no.into_iter().map(|goal| goal.given(&not(b))) {
            match needs.iter_mut().find(|own| (own.purpose, own.at) == (goal.purpose, goal.at)) {
                Some(own) => own.term = and(&own.term, &goal.term),
                None => needs.push(goal),
            }
        }
        needs.iter_mut().for_each(|goal| goal.term = self.compact(goal.term.clone()));
        needs.splice(..0, divisors(b));
        let (p, parts) = (all(&needs), c.plain.args());
        // These two consequences hold by the form of `p`, so they are no obligations.
        let premises = vec![
            self.strengthened(&and(&p, b), first),
            self.strengthened(&and(&p, &not(b)), second),
        ];
        Ok((
            needs,
            self.schemas.apply(
                Rule::If,
                [&p, c.plain, &q],
                &[b, &p, &q, &parts[1], &parts[2]],
                premises,
            ),
        ))
    }

    /// `tree`, under CONSEQ if it ends in another postcondition.
    pub fn weakened(&mut self, tree: Rc<Derivation>, post: &Term) -> Rc<Derivation> {
        match tree.conclusion.as_triple() {
            Some([pre, c, own]) if own != post => self.schemas.apply(
                Rule::Weaken,
                [pre, c, post],
                &[own, post, pre, c],
                vec![tree.clone()],
            ),
            _ => tree.clone(),
        }
    }

    /// `tree`, under CONSEQ if it starts from another precondition.
    fn strengthened(&mut self, pre: &Term, tree: Rc<Derivation>) -> Rc<Derivation> {
        match tree.conclusion.as_triple() {
            Some([own, c, post]) if own != pre => self.schemas.apply(
                Rule::Strengthen,
                [pre, c, post],
                &[pre, own, post, c],
                vec![tree.clone()],
            ),
            _ => tree.clone(),
        }
    }

    /// After a loop, it is the loop that has to give the postcondition.
    pub fn oblige(
        &mut self,
        assumption: &Term,
        goals: &[Goal],
        the_loop: Option<Span>,
    ) -> Result<()> {
        for goal in goals {
            let at = the_loop.filter(|_| goal.purpose == Purpose::Postcondition).unwrap_or(goal.at);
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

    fn check_count(&self, obligations: usize, at: Span) -> Result<()> {
        let message = |what, most| format!("this proof needs more than the limit of {most} {what}");
        let message = match () {
            _ if obligations > limits::OBLIGATIONS => message("obligations", limits::OBLIGATIONS),
            _ if self.definitions.len() > limits::ASSERTIONS => {
                message("named assertions", limits::ASSERTIONS)
            }
            _ => return Ok(()),
        };
        Err(self.triple.source.error(at, message).hint("prove the program in parts"))
    }

    /// The assertion, or its name if it is large.
    fn compact(&mut self, assertion: Term) -> Term {
        if assertion.size() <= LARGEST {
            return assertion;
        }
        let index =
            self.definitions.iter().rposition(|(_, own)| *own == assertion).unwrap_or_else(|| {
                let name = Name::new(&format!("A{}", self.definitions.len() + 1))
                    .primed(|name| !self.taken.contains(&name));
                self.definitions.push((name, assertion));
                self.definitions.len() - 1
            });
        Term::Meta(self.definitions[index].0, Span::NONE)
    }
}
