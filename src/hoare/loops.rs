//! The rules for loops, with variants where they have them.

use super::builder::{Builder, Command, Needs, Result};
use super::goals::{Goal, all, and, divisors, not};
use super::invariants::{Loop, without_last};
use super::obligation::{Purpose, has_name};
use super::schemas::{Ending, Rule, Test};
use crate::model::{Diagnostic, Name, Op, Span, Term, deep, variables};
use crate::syntax::{Printer, erased};

/// A loop, and what must hold before each of its turns.
struct Turn<'a> {
    plain: &'a Term,
    body: Command<'a>,
    /// The invariant, and then how far the variants of the loops around it have fallen.
    kept: Vec<Goal>,
    /// The variant, and the ghost that holds its value before the turn.
    measure: Option<[Term; 2]>,
}

fn node(op: Op, left: &Term, right: &Term) -> Term {
    Term::node(op, [left.clone(), right.clone()])
}

impl Turn<'_> {
    /// `assertion`, with the variant's value named.
    fn measured(&self, assertion: Term) -> Term {
        self.measure.iter().fold(assertion, |all, [e, v]| and(&all, &node(Op::EQ, e, v)))
    }

    fn bounded(&self) -> Option<Goal> {
        let goal = |[e, _]: &[Term; 2]| node(Op::GE, e, &Term::int(0));
        Some(Goal::new(Purpose::Bounded, self.plain.span(), goal(self.measure.as_ref()?)))
    }

    fn decreases(&self) -> Option<Goal> {
        let [e, v] = self.measure.as_ref()?;
        let goal = Goal::new(Purpose::Decreases, self.plain.span(), node(Op::LT, e, v));
        Some(Goal { ghost: v.as_var(), ..goal })
    }

    fn ending(&self) -> Ending {
        if self.measure.is_some() { Ending::Shown } else { Ending::Unshown }
    }

    /// What the loop needs before it.
    fn entry(&self) -> Vec<Goal> {
        let mut goals = self.kept.clone();
        goals[0].purpose = Purpose::Entry;
        goals
    }
}

impl Builder<'_> {
    pub fn the_loop(&mut self, c: Command, post: Vec<Goal>) -> Result<Needs> {
        let own = Loop::of(c.annotated).expect("it is a loop");
        let Some(invariant) = own.invariant else { return self.unrolled(own, c.plain, post) };
        let q = all(&post);
        let is_kept = |goal: &Goal| goal.outlives(invariant) && !has_name(&goal.term);
        let (outer, post): (Vec<_>, Vec<_>) = post.into_iter().partition(is_kept);
        let preserved = Goal::new(Purpose::Preserved, c.plain.span(), invariant.clone());
        let measure = own.variant.map(|e| [e.clone(), Term::var(self.ghost(invariant, e))]);
        let plain = Loop::of(c.plain).expect("it is a loop").body();
        let (body, kept) =
            (Command { annotated: own.body(), plain }, [vec![preserved], outer].concat());
        let turn = Turn { plain: c.plain, body, kept, measure };
        let (needs, tree) = deep(|| match c.plain.view() {
            Some((Op::WHILE, [b, _])) => self.while_loop(&turn, b, &post),
            Some((Op::REPEAT, [_, b])) => self.repeat_loop(&turn, b, post, &q),
            _ => self.for_loop(&turn, post, &q),
        })?;
        self.ghosts.pop_if(|_| own.variant.is_some());
        Ok((needs, self.weakened(tree, &q)))
    }

    /// The first of V, V1, … that is new. The assertions inside the loop may use it.
    fn ghost(&mut self, invariant: &Term, variant: &Term) -> Name {
        let triple = self.triple;
        let terms = [&triple.pre, &triple.command, &triple.post, invariant, variant];
        let taken: Vec<_> =
            terms.into_iter().flat_map(variables).chain(self.ghosts.clone()).collect();
        let mut names =
            (0..).map(|n| Name::new(&if n == 0 { "V".into() } else { format!("V{n}") }));
        let ghost = names.find(|name| !taken.contains(name)).expect("there are enough names");
        self.ghosts.push(ghost);
        self.variables.extend(Some(ghost).filter(|own| !self.variables.contains(own)));
        ghost
    }

    fn while_loop(&mut self, turn: &Turn, b: &Term, post: &[Goal]) -> Result<Needs> {
        let (invariant, safety) = (all(&turn.kept), divisors(b));
        let (inside, exit) = (and(&invariant, b), and(&invariant, &not(b)));
        let goals = Vec::from_iter(turn.kept.iter().cloned().chain(turn.decreases()));
        let body = self.establish(&turn.measured(inside.clone()), turn.body, &goals)?;
        self.oblige(&inside, turn.bounded().as_slice(), None)?;
        self.oblige(&invariant, &safety, None)?;
        self.oblige(&exit, post, Some(turn.plain.span()))?;
        let (test, d) = if safety.is_empty() {
            (Test::Safe, None)
        } else {
            (Test::Divides, Some(all(&safety)))
        };
        let bindings =
            [&invariant, b, turn.body.plain].into_iter().chain(turn.measure.iter().flatten());
        let (rule, bindings) =
            (Rule::While(test, turn.ending()), Vec::from_iter(bindings.chain(&d)));
        Ok((
            turn.entry(),
            self.schemas.apply(rule, [&invariant, turn.plain, &exit], &bindings, vec![body]),
        ))
    }

    fn repeat_loop(&mut self, turn: &Turn, b: &Term, post: Vec<Goal>, q: &Term) -> Result<Needs> {
        if let Some(ghost) = turn.measure.as_ref().and_then(|[_, v]| v.as_var())
            && post.iter().any(|goal| self.may_mention(&goal.term, ghost))
        {
            let message = format!("`{ghost}` names this loop's variant, and is used after it");
            return Err(self.error(
                turn.plain.span(),
                message,
                "give the other variable a new name",
            ));
        }
        let (invariant, outer) = (all(&turn.kept), turn.kept[1..].to_vec());
        let again = turn.kept[..1].iter().cloned().chain(turn.bounded()).chain(turn.decreases());
        let tested =
            post.into_iter().map(|goal| goal.given(b)).chain(again.map(|goal| goal.given(&not(b))));
        let goals = [divisors(b), tested.collect(), outer].concat();
        let body = self.establish(&turn.measured(invariant.clone()), turn.body, &goals)?;
        let r = all(&goals);
        let bindings = [&invariant, b, turn.body.plain, &r, q].into_iter();
        let bindings = Vec::from_iter(bindings.chain(turn.measure.iter().flatten()));
        let conclusion = [&invariant, turn.plain, q];
        Ok((
            turn.entry(),
            self.schemas.apply(Rule::Repeat(turn.ending()), conclusion, &bindings, vec![body]),
        ))
    }

    /// Whether `x` is in the term, or in what one of its names stands for.
    fn may_mention(&self, term: &Term, x: Name) -> bool {
        let (mut pending, mut seen) = (vec![term], Vec::new());
        while let Some(term) = pending.pop() {
            for part in term.subterms() {
                match part {
                    Term::Var(own, _) if *own == x => return true,
                    Term::Meta(name, _) if !seen.contains(name) => {
                        seen.push(*name);
                        pending.extend(
                            self.definitions.iter().find(|own| own.0 == *name).map(|own| &own.1),
                        );
                    }
                    _ => {}
                }
            }
        }
        false
    }

    /// Where the invariant holds at the test, `repeat c until b` is `c; while !b do c`.
    fn unrolled(&mut self, own: Loop, plain: &Term, post: Vec<Goal>) -> Result<Needs> {
        let (Some((Op::REPEAT, [c, b])), Some((invariant, body))) =
            (plain.view(), without_last(own.body()))
        else {
            return Err(self.no_invariant(plain));
        };
        let rest =
            Term::node_at(Op::WHILE, [not(b), body.clone()].into_iter().collect(), plain.span());
        let rest = node(Op::INVARIANT, &invariant, &rest);
        let rest = own.variant.into_iter().fold(rest, |rest, e| node(Op::VARIANT, e, &rest));
        let (annotated, q) = (&node(Op::SEQ, &body, &rest), all(&post));
        let (needs, inner) =
            deep(|| self.weakest(Command { annotated, plain: &erased(annotated) }, post))?;
        let p = all(&needs);
        Ok((needs, self.schemas.apply(Rule::Unroll, [&p, plain, &q], &[b, c, &p, &q], vec![inner])))
    }

    fn for_loop(&mut self, turn: &Turn, post: Vec<Goal>, q: &Term) -> Result<Needs> {
        let [x, first, last, c] = turn.plain.args() else { unreachable!("it is a `for`") };
        self.check_counting(turn, x, [first, last])?;
        let (invariant, next) = (all(&turn.kept), node(Op::ADD, x, &Term::int(1)));
        let inside = and(&and(&invariant, &node(Op::LE, first, x)), &node(Op::LE, x, last));
        let goals =
            Vec::from_iter(turn.kept.iter().map(|goal| self.assigning(goal.clone(), x, &next)));
        let body = self.establish(&inside, turn.body, &goals)?;
        let [turns, is_empty] = [Op::LE, Op::GT].map(|op| node(op, first, last));
        let ended = node(Op::EQ, x, &node(Op::ADD, last, &Term::int(1)));
        self.oblige(&and(&and(&invariant, &turns), &ended), &post, Some(turn.plain.span()))?;
        // With no turn at all, what follows the loop must follow from what precedes it.
        let mut needs = Vec::from_iter(
            turn.entry().into_iter().chain(post).map(|goal| self.assigning(goal, x, first)),
        );
        let skipped =
            needs.split_off(turn.kept.len()).into_iter().map(|goal| goal.given(&is_empty));
        needs[0] = needs[0].clone().given(&turns);
        needs.extend(skipped);
        let (p, bindings) = (all(&needs), [&invariant, x, first, last, c, q]);
        let tree = self.schemas.apply(Rule::For, [&p, turn.plain, q], &bindings, vec![body]);
        Ok(([divisors(first), divisors(last), needs].concat(), tree))
    }

    /// The rule for `for` holds only if nothing but the loop itself changes what it counts with.
    fn check_counting(&self, turn: &Turn, x: &Term, bounds: [&Term; 2]) -> Result<()> {
        if let Some([variant, _]) = &turn.measure {
            return Err(self.error(
                variant.span(),
                "a `for` loop ends by itself".into(),
                "leave its variant out",
            ));
        }
        let written = turn
            .body
            .plain
            .subterms()
            .filter_map(|part| part.args().get(part.op()?.operator().target?));
        let is_bound = |y: &Term| bounds.iter().flat_map(|own| own.subterms()).any(|own| own == y);
        match written
            .flat_map(Term::components)
            .find(|y| *y == x || is_bound(y))
            .or(is_bound(x).then_some(x))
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
