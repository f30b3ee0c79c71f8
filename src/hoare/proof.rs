//! The Hoare derivation of a triple, from its invariants, by weakest preconditions.

use super::Triple;
use super::obligation::{Obligation, Purpose, has_name};
use super::schemas::{Rule, Schemas};
use crate::model::{
    Binders, Derivation, Diagnostic, Name, Op, Span, Term, deep, limits, variables,
};
use crate::syntax::{Printer, erased};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// A larger assertion gets a name, or each `if` would double the proof.
const LARGEST: u32 = 64;

pub struct Proof {
    pub tree: Rc<Derivation>,
    /// In the order of their lines.
    pub obligations: Vec<Obligation>,
    /// What `A1`, `A2`, … stand for. Each uses only those before it.
    pub definitions: Vec<(Name, Term)>,
    /// The triple's variables, and one for each local.
    pub variables: Vec<Name>,
}

/// One conjunct of an assertion, and what it is there for.
#[derive(Clone)]
struct Goal {
    purpose: Purpose,
    at: Span,
    term: Term,
}

/// A command, with its invariants and without.
#[derive(Clone, Copy)]
struct Command<'a> {
    annotated: &'a Term,
    plain: &'a Term,
}

struct Builder<'a> {
    triple: &'a Triple,
    schemas: Schemas,
    obligations: Vec<Obligation>,
    definitions: Vec<(Name, Term)>,
    variables: Vec<Name>,
    taken: FxHashSet<Name>,
}

/// What a command needs before it, and its derivation from that.
type Needs = (Vec<Goal>, Rc<Derivation>);

type Result<T> = std::result::Result<T, Diagnostic>;

impl Proof {
    pub fn of(triple: &Triple) -> Result<Proof> {
        let taken = [&triple.pre, &triple.annotated, &triple.post]
            .into_iter()
            .flat_map(variables)
            .collect();
        let (schemas, obligations, definitions) = Default::default();
        let mut builder = Builder {
            triple,
            schemas,
            obligations,
            definitions,
            variables: triple.variables(),
            taken,
        };
        let post = Goal {
            purpose: Purpose::Postcondition,
            at: triple.post.span(),
            term: triple.post.clone(),
        };
        let command = Command { annotated: &triple.annotated, plain: &triple.command };
        let tree = builder.establish(&triple.pre, command, &[post])?;
        let Builder { mut obligations, definitions, variables, .. } = builder;
        obligations.sort_by_key(|obligation| {
            (obligation.purpose == Purpose::Postcondition, obligation.line, obligation.purpose)
        });
        Ok(Proof { tree, obligations, definitions, variables })
    }
}

impl Goal {
    fn asserted(assertion: &Term) -> Goal {
        Goal { purpose: Purpose::Assertion, at: assertion.span(), term: assertion.clone() }
    }
}

impl<'a> Command<'a> {
    /// Counted from the end, where an invariant makes no difference.
    fn last_but(self, count: usize) -> Command<'a> {
        let part = |term: &'a Term| &term.args()[term.args().len() - 1 - count];
        Command { annotated: part(self.annotated), plain: part(self.plain) }
    }
}

impl Builder<'_> {
    /// `{pre} c {post}`, for a given precondition.
    fn establish(&mut self, pre: &Term, c: Command, post: &[Goal]) -> Result<Rc<Derivation>> {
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
    fn weakest(&mut self, c: Command, post: Vec<Goal>) -> Result<Needs> {
        let q = all(&post);
        let (needs, tree) = match c.annotated.view() {
            Some((Op::ASSIGN, [Term::Var(x, _), a])) => self.assignment(*x, a, c, post),
            Some((Op::PRINT, [a])) => {
                let tree = self.schemas.apply(Rule::Print, [&q, c.plain, &q], &[&q, a], vec![]);
                ([divisors(a), post].concat(), tree)
            }
            Some((Op::SEQ, _)) => self.sequence(c, post)?,
            Some((Op::ASSERTED, [assertion, annotated])) => {
                let tree = deep(|| self.establish(assertion, Command { annotated, ..c }, &post))?;
                (vec![Goal::asserted(assertion)], tree)
            }
            Some((Op::CONCLUDED, [annotated, assertion])) => {
                self.oblige(assertion, &post, None)?;
                let goals = vec![Goal::asserted(assertion)];
                let (needs, tree) = deep(|| self.weakest(Command { annotated, ..c }, goals))?;
                (needs, self.weakened(tree, &q))
            }
            Some((Op::IF, [b, ..])) => self.conditional(b, c, post)?,
            Some((Op::ANNOTATED, [b, invariant, _])) => self.the_loop(b, invariant, c, &post)?,
            Some((Op::LET, [Term::Var(x, _), a, body])) => self.local(*x, a, body, c, post)?,
            Some((Op::WHILE | Op::REPEAT, _)) => return Err(self.no_invariant(c.plain)),
            _ => (post, self.schemas.apply(Rule::Skip, [&q, c.plain, &q], &[&q], vec![])),
        };
        self.check_count(needs.len(), c.plain.span())?;
        let tree = self.strengthened(&all(&needs), tree);
        Ok((needs, tree))
    }

    fn assignment(&mut self, x: Name, a: &Term, c: Command, post: Vec<Goal>) -> Needs {
        let (q, target) = (all(&post), &c.plain.args()[0]);
        let before = |Goal { purpose, at, term }| {
            let term = match has_name(&term) {
                true => Term::node(Op::SUBST, [term, a.clone(), target.clone()]),
                false => Binders::classic().substitute(&term, a, x).0,
            };
            Goal { purpose, at, term: self.compact(term) }
        };
        let needs: Vec<_> = post.into_iter().map(before).collect();
        let conclusion = [&all(&needs), c.plain, &q];
        let tree = self.schemas.apply(Rule::Assign, conclusion, &[target, a, &q], vec![]);
        ([divisors(a), needs].concat(), tree)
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
        let implies = |test: Term, goal: Goal| Goal {
            term: Term::node(Op::IMPLIES, [test, goal.term]),
            ..goal
        };
        let mut needs: Vec<_> = yes.into_iter().map(|goal| implies(b.clone(), goal)).collect();
        for goal in no.into_iter().map(|goal| implies(not(b), goal)) {
            match needs.iter_mut().find(|own| (own.purpose, own.at) == (goal.purpose, goal.at)) {
                Some(own) => own.term = Term::node(Op::AND, [own.term.clone(), goal.term]),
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

    fn the_loop(&mut self, b: &Term, invariant: &Term, c: Command, post: &[Goal]) -> Result<Needs> {
        let goal = |purpose| Goal { purpose, at: c.plain.span(), term: invariant.clone() };
        let body = deep(|| {
            self.establish(&and(invariant, b), c.last_but(0), &[goal(Purpose::Preserved)])
        })?;
        let (safety, exit, q) = (divisors(b), and(invariant, &not(b)), all(post));
        self.oblige(invariant, &safety, None)?;
        self.oblige(&exit, post, Some(c.plain.span()))?;
        let (rule, d) = if safety.is_empty() {
            (Rule::While, None)
        } else {
            (Rule::DividingWhile, Some(all(&safety)))
        };
        let bindings: Vec<_> = [invariant, b, c.last_but(0).plain].into_iter().chain(&d).collect();
        let tree = self.schemas.apply(rule, [invariant, c.plain, &exit], &bindings, vec![body]);
        Ok((vec![goal(Purpose::Entry)], self.weakened(tree, &q)))
    }

    /// `tree`, under CONSEQ if it ends in another postcondition.
    fn weakened(&mut self, tree: Rc<Derivation>, post: &Term) -> Rc<Derivation> {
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
    fn oblige(&mut self, assumption: &Term, goals: &[Goal], the_loop: Option<Span>) -> Result<()> {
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

    fn no_invariant(&self, the_loop: &Term) -> Diagnostic {
        let hint = match the_loop.view() {
            Some((Op::WHILE, [b, _])) => {
                format!("write `while {} invariant I do …`", Printer::default().brief().term(b))
            }
            _ => "write `repeat c until b` as `c; while !b invariant I do c`".into(),
        };
        let hint = format!(
            "{hint}, where I is an assertion that holds before every turn, such as `x >= 0`"
        );
        self.triple.source.error(the_loop.span(), "this loop has no invariant").hint(hint)
    }
}

/// That each divisor that evaluation reaches is not 0.
fn divisors(term: &Term) -> Vec<Goal> {
    let mut parts: Vec<_> = term.args().iter().map(|arg| deep(|| divisors(arg))).collect();
    match term.view() {
        Some((Op::DIV | Op::MOD, [_, divisor])) => {
            parts.push(vec![Goal {
                purpose: Purpose::Divisor,
                at: term.span(),
                term: Term::node(Op::NE, [divisor.clone(), Term::int(0)]),
            }]);
        }
        Some((op @ (Op::AND | Op::OR), [left, _])) => {
            let reached = if op == Op::AND { left.clone() } else { not(left) };
            parts[1].iter_mut().for_each(|goal| {
                goal.term = Term::node(Op::IMPLIES, [reached.clone(), goal.term.clone()])
            });
        }
        _ => {}
    }
    // The first part is the long one in a chain, so it is extended rather than copied.
    let mut parts = parts.into_iter();
    let Some(mut all) = parts.next() else { return Vec::new() };
    all.extend(parts.flatten());
    all
}

fn all(goals: &[Goal]) -> Term {
    goals
        .iter()
        .map(|goal| goal.term.clone())
        .reduce(|all, next| and(&all, &next))
        .unwrap_or(Term::truth(true))
}

fn and(left: &Term, right: &Term) -> Term {
    Term::node(Op::AND, [left.clone(), right.clone()])
}

fn not(b: &Term) -> Term {
    Term::node(Op::NOT, [b.clone()])
}
