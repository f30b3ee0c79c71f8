//! A checker that shares nothing with the search: it reads each node against the rule as written.

use super::plain::{Plain, name};
use super::values::{Bindings, Checker, places, truth};
use super::{derived, languages, rules};
use crate::engine::{EvaluationOutcome, Generator, Stepper, derive_goal};
use crate::model::{
    Derivation, Judgement, Name, Op, Premise, Relation, Term, Unknown, without_index,
};
use crate::syntax::Charset;
use crate::syntax::declared::HeadMeaning;
use crate::tests::examples;

/// Whether a node is an instance of its rule.
impl Checker<'_> {
    fn holds(&self, node: &Derivation) -> bool {
        let Some(rule) = &node.rule else { return false };
        let mut bound: Bindings =
            node.bound().map(|(x, term)| (x, self.scoping.plain(term))).collect();
        let given = self.mixfix.syntax.given.iter().zip(&self.rules.given_value);
        bound.extend(given.map(|((x, _), value)| (*x, self.scoping.plain(value))));
        let is_sorted = |(x, term): (Name, &Term)| {
            let stem = without_index(x.as_str()).unwrap_or(x.as_str().into());
            let sort = self
                .mixfix
                .syntax
                .sort_of(stem.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\''))
                .or(self.mixfix.syntax.sort_of(x.as_str()))
                .unwrap();
            term.is_open() || self.rules.signature.sorts.is(term, sort)
        };
        let mut premises = node.premises.iter();
        let line = |line: &Premise| match line {
            Premise::Condition(condition) => self.is_true(condition, &bound, node),
            Premise::Judgement(template) => premises
                .next()
                .is_some_and(|derivation| self.is(template, &derivation.conclusion, &bound)),
        };
        rule.premises.iter().all(line)
            && premises.next().is_none()
            && self.is(&rule.conclusion, &node.conclusion, &bound)
            && node.bound().all(is_sorted)
            && self.rules.all().any(|loaded| std::rc::Rc::ptr_eq(&loaded.schema, rule.written()))
    }

    fn is(&self, template: &Judgement, judgement: &Judgement, bound: &Bindings) -> bool {
        let is_value = |(template, term): (&Term, &Term)| {
            self.value(template, bound)
                .is_some_and(|value| self.scoping.are_alike(&value, &self.scoping.plain(term)))
        };
        template.relation == judgement.relation
            && places(self.rules, template)
                .into_iter()
                .zip(places(self.rules, judgement))
                .all(is_value)
    }

    fn is_true(&self, condition: &Term, bound: &Bindings, node: &Derivation) -> bool {
        let value = |term: &Term| self.value(term, bound).unwrap();
        let (left, right) = (&condition.args()[0], condition.args().last().unwrap());
        match (self.mixfix.meaning(condition), self.mixfix.meaning(right)) {
            _ if condition.op() == Some(Op::UNDERIVABLE) => self.is_underivable(left, node),
            _ if condition.op() == Some(Op::INDEX_IN) => {
                let [Term::Label(index), Term::Label(range)] = condition.args() else {
                    panic!("an index and a range are labels")
                };
                let (low, high) = range.as_str().split_once("..").unwrap();
                [low, index.as_str(), high].map(|number| number.parse::<i64>().unwrap()).is_sorted()
            }
            (Some(HeadMeaning::Fresh), _) => {
                let mut given = node.conclusion.from.parts().map(|part| self.scoping.plain(part));
                given.all(|term| !self.scoping.free_names(&term).contains(&value(left).names()[0]))
            }
            (_, Some(HeadMeaning::Generalise)) => {
                let [context, monotype] = [0, 1].map(|at| value(&right.args()[at]));
                let scheme = value(left);
                let outer = self.scoping.free_names(&context);
                let (names, body) = self.opened(&scheme);
                let is_bound = |x: &Name| names.contains(x) != outer.contains(x);
                *body == monotype && monotype.names().iter().all(is_bound)
            }
            (_, Some(HeadMeaning::Instance)) => {
                let scheme = value(&right.args()[0]);
                let (names, body) = self.opened(&scheme);
                is_instance(body, &value(left), &names, &mut Vec::new())
            }
            _ => self.value(condition, bound) == Some(truth(true)),
        }
    }

    /// No tree shows that there is no tree, so this asks a new search. Negation as a whole is
    /// compared with the least model in `negation.rs`.
    fn is_underivable(&self, denied: &Term, node: &Derivation) -> bool {
        fn filled(template: &Term, value: &mut impl FnMut(Name) -> Term) -> Term {
            match template {
                Term::Meta(x, _) => value(*x),
                _ => template.map_args(|_, arg| filled(arg, value)),
            }
        }
        let sort = self.rules.signature.sorts.any();
        let mut number = 0;
        let mut value = |x| match node.bound().find(|(name, _)| *name == x) {
            Some((_, term)) if !term.is_open() => term.clone(),
            _ => {
                number += 1;
                Term::Unknown(Unknown { number, sort })
            }
        };
        let is_denied = |relation: &Relation| {
            self.rules.notation.layout(*relation).unwrap().op == denied.op().unwrap()
        };
        let relation = self
            .rules
            .syntax
            .relations
            .iter()
            .map(|(_, relation)| *relation)
            .find(is_denied)
            .unwrap();
        let places = Vec::from_iter(denied.args().iter().map(|place| filled(place, &mut value)));
        let [from, to] = self.rules.notation.layout(relation).unwrap().sides(&places);
        let goal = Judgement { relation, from, to: Some(to) };
        matches!(derive_goal(self.rules, &goal, Some(10_000)).outcome, EvaluationOutcome::Stuck(_))
    }

    /// The bound names of a type scheme, and its body.
    fn opened<'p>(&self, scheme: &'p Plain) -> (Vec<Name>, &'p Plain) {
        match scheme.parts() {
            [names @ Plain::List(_), body] => (names.names(), body),
            _ => (Vec::new(), scheme),
        }
    }

    /// Gives the number of its nodes.
    pub fn replay(&self, tree: &Derivation) -> usize {
        for node in tree.nodes() {
            let shown = self.rules.printer(Charset::Unicode).judgement(&node.conclusion, [None; 2]);
            assert!(self.holds(node), "{}: {} does not give {shown}", self.rules.name, node.name());
        }
        tree.size()
    }

    /// The derivation of the goal, or every step from the first configurations of its run.
    pub fn replay_all(&self, goal: &Judgement) -> usize {
        if goal.relation != Relation::SMALL_STEP {
            let derived = derive_goal(self.rules, goal, Some(500));
            let given = |judgement: &Judgement| Vec::from_iter(judgement.from.parts().cloned());
            if !matches!(derived.outcome, EvaluationOutcome::Final) {
                return 0;
            }
            assert!(
                given(goal).iter().any(Term::is_open)
                    || given(goal) == given(&derived.tree.conclusion)
            );
            return self.replay(&derived.tree);
        }
        let mut from = goal.from.configuration();
        let mut nodes = 0;
        from.state = Default::default();
        for _ in 0..40 {
            let steps = Stepper::new(self.rules).successors(&from).unwrap();
            for step in &steps {
                assert_eq!(step.derivation.conclusion.subject(), from.term.as_ref());
                assert_eq!(step.derivation.conclusion.to.as_ref().unwrap().term, step.to.term);
                nodes += self.replay(&step.derivation);
            }
            let Some(first) = steps.into_iter().find(|step| step.to.size() < 300) else { break };
            from = first.to;
        }
        nodes
    }
}

fn is_instance(body: &Plain, term: &Plain, names: &[Name], chosen: &mut Bindings) -> bool {
    match (names.iter().find(|x| name(**x) == *body), body, term) {
        (Some(x), ..) => {
            chosen.push((*x, term.clone()));
            chosen.iter().all(|(name, earlier)| name != x || earlier == term)
        }
        (_, Plain::Node(op, parts), Plain::Node(other, others)) if op == other => {
            parts.iter().zip(others).all(|(a, b)| is_instance(a, b, names, chosen))
        }
        _ => body == term,
    }
}

#[test]
fn every_derivation_of_a_random_goal_follows_its_rules() {
    for rules in languages().filter(|rules| !rules.starts.is_empty()) {
        let checker = Checker::new(&rules);
        let mut generator = Generator::new(&rules, 11);
        let goals = (0..1_500).filter_map(|round| generator.goal(1 + round % 16));
        let nodes: usize = goals.map(|goal| checker.replay_all(&goal)).sum();

        assert!(nodes > 20, "{}: {nodes}", rules.name);
    }
}

#[test]
fn every_derivation_of_an_example_follows_its_rules() {
    for example in examples().filter(|example| !example.rules.has_transitions()) {
        let checker = Checker::new(&example.rules);
        let posed = &example.posed;
        let goals = posed.relations().map(|relation| posed.goal(&example.rules, relation).unwrap());
        assert!(goals.map(|goal| checker.replay_all(goal)).sum::<usize>() > 2);
    }
}

#[test]
fn derivations_that_rename_generalise_or_call_follow_their_rules() {
    for (language, judgement, program) in [
        ("system-f", "typing", "Λb. (Λa. Λb. λx:a. λy:b. x) [b]"),
        ("system-f", "typing", "Λa. λx:a. Λa. x"),
        ("system-f", "typing", "(λf:∀b. b → b. f [int] 1) (Λa. λx:a. x)"),
        ("ml", "typing", "fun y -> let k = fun x -> fun z -> y in let rec f n = f n in k f k"),
        ("ml", "big-step", "let rec f n = if n < 1 then 1 else n * f (n - 1) in f 3"),
        ("static-scope", "big-step", "begin array a[3] in a[1] := 4; a[2] := a[1] * 2 end"),
        ("logic", "proof", "p ∨ q ⊢ q ∨ p"),
        (
            "variants",
            "typing",
            "case <b = {true, unit}> as <a:Bool, b:{Bool, Unit}> of <a = x> ⇒ x | <b = y> ⇒ y.1",
        ),
        ("java", "typing", "(A) (B) new Triple(new A(), new B(), new A()).setfst(new B()).fst"),
        ("java", "program-typing", "new A()"),
        ("constraints", "principal-typing", "λf:X. λx:X1. if f x then succ x else x"),
    ] {
        let rules = rules(language);
        Checker::new(&rules).replay(&derived(&rules, program, Some(judgement)).tree);
    }
}

#[test]
fn the_checker_refuses_a_tree_that_was_tampered_with() {
    let ml = rules("ml");
    let root = derived(&ml, "let id x = x in id 1 < 2", Some("typing")).tree;
    let checker = Checker::new(&ml);
    let int = derived(&ml, "1", Some("typing")).end.term.unwrap();
    for node in root.nodes() {
        let holds = |conclusion: Judgement, bindings, premises| {
            let rule = node.rule.clone();
            checker.holds(&Derivation::new(rule, conclusion, bindings, premises, node.standing))
        };
        let conclusion = &node.conclusion;
        let bindings = &node.bindings;
        let premises = &node.premises;
        assert!(holds(conclusion.clone(), bindings.clone(), premises.clone()));
        assert!(!holds(conclusion.map(|_| int.clone()), bindings.clone(), premises.clone()));
        let reversed = premises.iter().rev().cloned().collect();
        assert!(premises.len() < 2 || !holds(conclusion.clone(), bindings.clone(), reversed));
        for place in (0..bindings.len()).filter(|at| bindings[*at].as_ref() != Some(&int)) {
            let mut changed = bindings.clone();
            changed[place] = Some(int.clone());
            assert!(!holds(conclusion.clone(), changed, premises.clone()), "{}", node.name());
        }
    }
}
