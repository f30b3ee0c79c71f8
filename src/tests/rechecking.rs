//! A checker that shares nothing with the search: it reads each node against the rule as written.

use super::{classic_examples, classic_rule_sets, for_all, random, rule_file, rules, steps};
use crate::denotation::usual;
use crate::engine::{EvaluationOutcome, Stepper, derive};
use crate::model::{
    Configuration, Derivation, Judgement, Op, Premise, ProofStatus, Relation, Side, Store, Term,
};
use crate::rules::{Rules, Sort};

struct Instance<'a> {
    rules: &'a Rules,
    node: &'a Derivation,
}

impl Instance<'_> {
    /// Left or right of an arrow, `a + b` is a piece of program.
    fn syntax(&self, template: &Term) -> Option<Term> {
        match template.view() {
            Some((Op::SUBST, _)) => self.mathematics(template),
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
            (Op::LOOKUP, [s, x]) => Term::int(store(s)?.read(variable(x)?, self.rules.unset).ok()?),
            (Op::UPDATE, [s, x, n]) => Term::Store(store(s)?.with_optional(
                variable(x)?,
                match n.view() {
                    Some((Op::LOOKUP, [outer, y])) => store(outer)?.get(variable(y)?).cloned(),
                    _ => Some(int(n)?),
                },
            )),
            (Op::TRUTH, [formula]) => self.mathematics(formula)?,
            (Op::OUTPUT, [s, n]) => Term::Store(store(s)?.printing(int(n)?).ok()?),
            (Op::NEXT, [s]) => Term::int(store(s)?.input().next()?.clone()),
            (Op::REST, [s]) => {
                let s = store(s).filter(|held| held.input().len() > 0)?;
                Term::Store(s.with_input(s.input().skip(1).cloned()))
            }
            (Op::SUBST, [a, v, x]) => {
                self.rules
                    .signature
                    .binders
                    .substitute(&self.syntax(a)?, &self.syntax(v)?, variable(x)?)
                    .0
            }
            (Op::MEANING, [Term::Label(function), a, applied @ ..]) => {
                let a = self.syntax(a)?;
                let s = applied.first().map_or(Some(Store::default()), store)?;
                usual::value(function.as_str(), &a, &s, self.rules.unset, 0).ok()?
            }
            (Op::NEGATIVE, [n]) => Term::int(int(n)?.negated().ok()?),
            (Op::EQ, [left, right]) => {
                Term::truth(self.mathematics(left)? == self.mathematics(right)?)
            }
            (_, [n, m]) if op.is_comparison() => {
                Term::truth(op.comparison()?.holds(&int(n)?, &int(m)?))
            }
            (_, [n, m]) => Term::int(int(n)?.arithmetic(op.arithmetic()?, &int(m)?).ok()?),
            _ => panic!("the checker does not know {op:?}"),
        })
    }

    fn is_side(&self, template: Option<&Side>, side: Option<&Side>) -> bool {
        let Some((template, side)) = template.zip(side) else { return false };
        template.term.as_ref().map(|term| self.syntax(term)) == side.term.clone().map(Some)
            && template
                .state
                .only()
                .is_none_or(|state| self.mathematics(state).as_ref() == side.state.only())
    }

    fn is(&self, template: &Judgement, judgement: &Judgement) -> bool {
        template.relation == judgement.relation
            && self.is_side(Some(&template.from), Some(&judgement.from))
            && self.is_side(template.to.as_ref(), judgement.to.as_ref())
    }

    fn is_well_sorted(&self) -> bool {
        self.node.bound().all(|(name, term)| {
            let stem = name.as_str().trim_end_matches(|c: char| !c.is_alphabetic());
            let sort = self
                .rules
                .signature
                .productions
                .iter()
                .position(|sort| sort.names.iter().any(|name| name.as_str() == stem));
            term.as_store().is_some()
                || self.rules.signature.sorts.is(term, Sort::of(sort.unwrap()))
        })
    }

    fn holds(&self) -> bool {
        let Some(rule) = &self.node.rule else { return false };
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
                .named(self.node.conclusion.relation, &rule.name)
                .is_some_and(|loaded| std::rc::Rc::ptr_eq(&loaded.schema, rule))
    }
}

fn proves(rules: &Rules, tree: &Derivation, from: &Configuration, to: &Configuration) -> bool {
    let end = tree.conclusion.to.as_ref().unwrap();
    tree.conclusion.from == rules.notation.side(from)
        && end.term == to.term
        && end.store().unwrap_or(from.store()) == to.store()
        && tree.nodes().all(|node| Instance { rules, node }.holds())
}

fn recheck(rules: &Rules, start: &Configuration) {
    for from in
        std::iter::once(start.clone()).chain(steps(rules, start).take(30).map(|step| step.to))
    {
        for step in Stepper::new(rules).successors(&from).unwrap() {
            assert!(proves(rules, &step.derivation, &from, &step.to));
        }
    }
    let derived = rules
        .system(Relation::BIG_STEP)
        .map(|_| derive(rules, Relation::BIG_STEP, start, Some(2_000)));
    if let Some(derived) =
        derived.filter(|derived| matches!(derived.outcome, EvaluationOutcome::Final))
    {
        assert!(proves(rules, &derived.tree, start, &derived.end));
    }
}

#[test]
fn every_derivation_follows_its_rules() {
    let lambda = rule_file(include_str!("../../tests/user/files/lambda.rules"));
    for rules in classic_rule_sets().chain([lambda]) {
        for_all(&rules, random(&rules, 11, 250, 20), |start| recheck(&rules, start));
    }
    for example in classic_examples() {
        recheck(&example.rules, &example.start);
    }
}

#[test]
fn the_checker_refuses_a_tree_that_was_tampered_with() {
    let imp = rules("imp");
    let root = derive(&imp, Relation::BIG_STEP, &super::parsed(&imp, "1 + 2"), None).tree;
    let holds = |conclusion: &Judgement, premises: Vec<_>| {
        let node = Derivation::new(
            root.rule.clone(),
            conclusion.clone(),
            root.bindings.clone(),
            premises,
            ProofStatus::Proved,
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
