//! A checker that shares nothing with the search: it reads each node against the rule as written.

use super::{every_rule_set, examples, random, rules, shown, steps};
use crate::denotation::{arithmetic, boolean};
use crate::engine::{Outcome, Stepper, derive};
use crate::model::{
    Configuration, Derivation, Int, Judgement, Op, Premise, Relation, Side, Standing, Store, Term,
    substitute,
};
use crate::rules::{Mask, Rules};

struct Instance<'a> {
    rules: &'a Rules,
    node: &'a Derivation,
}

impl Instance<'_> {
    /// Left or right of an arrow, `a + b` is a piece of program.
    fn syntax(&self, template: &Term) -> Option<Term> {
        match template.view() {
            Some((Op::Subst, _)) => self.mathematics(template),
            Some((op, args)) => Some(Term::node(
                op,
                args.iter().map(|arg| self.syntax(arg)).collect::<Option<Vec<_>>>()?,
            )),
            None => Some(self.node.instantiate(template)),
        }
    }

    fn mathematics(&self, template: &Term) -> Option<Term> {
        let int = |part| self.mathematics(part)?.as_int();
        let store = |part| self.mathematics(part)?.as_store().cloned();
        let variable = |part| self.syntax(part)?.as_var();
        let Some((op, args)) = template.view() else { return self.syntax(template) };
        Some(match (op, args) {
            (Op::Lookup, [s, x]) => Term::int(store(s)?.read(variable(x)?, self.rules.unset).ok()?),
            (Op::Update, [s, x, n]) => Term::Store(store(s)?.restored(
                variable(x)?,
                match n.view() {
                    Some((Op::Lookup, [outer, y])) => store(outer)?.get(variable(y)?).cloned(),
                    _ => Some(int(n)?),
                },
            )),
            (Op::Call, [_, s, n]) => Term::Store(store(s)?.printing(int(n)?).ok()?),
            (Op::Subst, [a, v, x]) => {
                substitute(&self.syntax(a)?, &self.syntax(v)?, variable(x)?).0
            }
            (Op::Meaning, [Term::Label(function), a, applied @ ..]) => {
                let (a, s) =
                    (self.syntax(a)?, applied.first().map_or(Some(Store::default()), store)?);
                match function.as_str() {
                    "A" => Term::int(arithmetic(&a, &s, self.rules.unset).ok()?),
                    _ => Term::truth(boolean(&a, &s, self.rules.unset).ok()?),
                }
            }
            (Op::Neg, [n]) => Term::int(Int::ZERO.arithmetic(Op::Sub, &int(n)?).ok()?),
            (Op::Eq, [left, right]) => {
                Term::truth(self.mathematics(left)? == self.mathematics(right)?)
            }
            (_, [n, m]) if op.is_comparison() => Term::truth(int(n)?.compare(op, &int(m)?)),
            (_, [n, m]) => Term::int(int(n)?.arithmetic(op, &int(m)?).ok()?),
            _ => panic!("the checker does not know {op:?}"),
        })
    }

    fn is_side(&self, template: Option<&Side>, side: Option<&Side>) -> bool {
        let Some((template, side)) = template.zip(side) else { return false };
        template.term.as_ref().map(|term| self.syntax(term)) == side.term.clone().map(Some)
            && template.store.as_ref().is_none_or(|store| self.mathematics(store) == side.store)
    }

    fn is(&self, template: &Judgement, judgement: &Judgement) -> bool {
        template.relation() == judgement.relation()
            && self.is_side(template.from(), judgement.from())
            && self.is_side(template.to(), judgement.to())
    }

    fn is_well_sorted(&self) -> bool {
        self.node.bound().all(|(name, term)| {
            let stem = name.as_str().trim_end_matches(|c: char| !c.is_alphabetic());
            let sort = self
                .rules
                .productions
                .iter()
                .position(|sort| sort.names.iter().any(|own| own.as_str() == stem));
            term.as_store().is_some() || self.rules.sorts.of(term).meets(Mask::of(sort.unwrap()))
        })
    }

    fn holds(&self) -> bool {
        let (Some(rule), Some(relation)) = (&self.node.rule, self.node.conclusion.relation())
        else {
            return false;
        };
        let mut premises = self.node.premises.iter();
        let line = |line: &Premise| match line {
            Premise::Condition(condition) => self.mathematics(condition) == Some(Term::truth(true)),
            Premise::Judgement(template) => {
                premises.next().is_some_and(|premise| self.is(template, &premise.conclusion))
            }
        };
        rule.premises.iter().all(line)
            && premises.next().is_none()
            && self.is(&rule.conclusion, &self.node.conclusion)
            && self.is_well_sorted()
            && self
                .rules
                .named(relation, &rule.name)
                .is_some_and(|own| std::rc::Rc::ptr_eq(&own.schema, rule))
    }
}

fn proves(rules: &Rules, tree: &Derivation, from: &Configuration, to: &Configuration) -> bool {
    let end = tree.conclusion.to().unwrap();
    tree.conclusion.from() == Some(&rules.notation.side(from))
        && end.term == to.term
        && end.store.as_ref().and_then(Term::as_store).unwrap_or(&from.store) == &to.store
        && tree.nodes().all(|node| Instance { rules, node }.holds())
}

fn replay(rules: &Rules, start: &Configuration) {
    for from in
        std::iter::once(start.clone()).chain(steps(rules, start).take(30).map(|step| step.to))
    {
        for step in Stepper::new(rules).successors(&from).unwrap() {
            assert!(proves(rules, &step.derivation, &from, &step.to), "{}", shown(rules, &from));
        }
    }
    let derived = rules.system(Relation::BigStep).map(|_| derive(rules, start, Some(2_000)));
    if let Some(derived) = derived.filter(|derived| matches!(derived.outcome, Outcome::Final)) {
        assert!(proves(rules, &derived.tree, start, &derived.end), "{}", shown(rules, start));
    }
}

#[test]
fn every_derivation_follows_its_rules() {
    every_rule_set().for_each(|rules| {
        random(&rules, 11, 250, 20).iter().for_each(|start| replay(&rules, start))
    });
    examples().for_each(|example| replay(&example.rules, &example.start));
}

#[test]
fn the_checker_refuses_a_tree_that_was_tampered_with() {
    let imp = rules("imp");
    let root = derive(&imp, &super::parsed(&imp, "1 + 2"), None).tree;
    let holds = |conclusion: &Judgement, premises: Vec<_>| {
        let node = Derivation::new(
            root.rule.clone(),
            conclusion.clone(),
            root.bindings.clone(),
            premises,
            Standing::Proved,
        );
        Instance { rules: &imp, node: &node }.holds()
    };
    assert!(holds(&root.conclusion, root.premises.clone()));
    assert!(!holds(&root.conclusion, root.premises.iter().rev().cloned().collect()));
    assert!(!holds(&root.conclusion, root.premises[..1].to_vec()));
    let four =
        root.conclusion.map(|part| if *part == Term::int(3) { Term::int(4) } else { part.clone() });
    assert!(!holds(&four, root.premises.clone()));
}
