//! A compiled language.

use super::{Expression, Head, Line, Pattern, Shape, Signature, ValueOf};
use crate::model::{
    Configuration, Diagnostic, Judgement, Notation, Premise, Relation, Schema, Side, SortSet,
    Source, Store, Term, Unset,
};
use crate::syntax::{Charset, Grammar, Printer};
use std::rc::Rc;
use std::sync::Arc;

/// A language: its signature, its notation, and a system of rules for each form of judgement.
#[derive(Debug)]
pub struct Rules {
    pub name: String,
    pub summary: String,
    pub source: Arc<Source>,
    pub notation: Notation,
    pub grammar: Grammar,
    pub unset: Unset,
    pub value: ValueOf,
    pub signature: Signature,
    pub systems: Vec<System>,
    /// About the file and those that it extends.
    pub warnings: Vec<Diagnostic>,
}

/// The rules of one relation.
#[derive(Debug)]
pub struct System {
    pub relation: Relation,
    pub rules: Vec<Rule>,
    /// The `start` and `final` lines, as written.
    pub starts: Vec<Side>,
    pub finals: Vec<Side>,
    pub start_patterns: Vec<Side<Pattern>>,
    pub final_patterns: Vec<Side<Pattern>>,
    /// Whether every configuration with no step is final.
    pub irreducible_is_final: bool,
    /// For each head symbol, the rules that can match it, in file order.
    pub(super) by_head: Vec<Vec<u16>>,
}

/// A metavariable is a slot, and slots are numbered in the order in which they are bound.
#[derive(Debug)]
pub struct Rule {
    pub schema: Rc<Schema>,
    pub from: Side<Pattern>,
    pub lines: Vec<Line>,
    pub to: Side<Expression>,
    /// How many slots are bound before each line, and after the last.
    pub bound: Vec<usize>,
    pub shape: Shape,
    /// How many levels of nodes its subject's pattern looks at.
    pub depth: usize,
}

impl Rules {
    #[inline]
    pub fn system(&self, relation: Relation) -> Option<&System> {
        self.systems.iter().find(|system| system.relation == relation)
    }

    /// The rules of every relation.
    pub fn all(&self) -> impl Iterator<Item = &Rule> {
        self.systems.iter().flat_map(|system| &system.rules)
    }

    pub fn require(&self, relation: Relation) -> Result<&System, Diagnostic> {
        self.system(relation).ok_or_else(|| {
            let other = if relation == Relation::BIG_STEP { "trace" } else { "derive" };
            Diagnostic::new(format!("{} has no {} rules", self.name, relation.name()))
                .usage(format!("use `premise {other}`, or choose other rules with --rules"))
        })
    }

    pub fn printer(&self, charset: Charset) -> Printer<'static> {
        Printer::new(charset, self.notation)
    }

    /// Where a program starts. A language with no store ignores the one given.
    pub fn start(&self, program: Term, store: Store) -> Configuration {
        Configuration::new(
            program,
            if self.notation.has_store() { store } else { Store::default() },
        )
    }

    /// The judgement `from → ??`.
    pub fn goal(&self, relation: Relation, from: &Configuration) -> Judgement {
        Judgement { relation, from: self.notation.side(from), to: None }
    }

    /// The sorts that a program may have, in the order of the `start` lines.
    pub fn start_sorts(&self) -> Vec<SortSet> {
        let (sorts, mut all) = (&self.signature.sorts, Vec::new());
        for start in self.systems.iter().flat_map(|system| &system.start_patterns) {
            let own = match &start.term {
                Some(Pattern::Bind(_, sort)) => sorts.only(*sort),
                Some(Pattern::Node(op, _)) => sorts.union(sorts.forms(*op).map(|form| form.sorts)),
                _ => continue,
            };
            all.extend(Some(own).filter(|own| !all.contains(own)));
        }
        all
    }

    pub fn program_sorts(&self) -> SortSet {
        self.signature.sorts.union(self.start_sorts())
    }

    pub fn is_program(&self, term: &Term) -> bool {
        self.signature.sorts.is_of(term, self.program_sorts())
    }

    /// Whether what `start` reaches must be compared up to the renaming of bound variables.
    pub fn may_rename(&self, start: &Configuration) -> bool {
        let binders = &self.signature.binders;
        let binds = |term: &Term| term.subterms().any(|part| binders.binds(part));
        let introduces = |Rule { schema, .. }: &Rule| {
            let built = schema.premises.iter().flat_map(|line| match line {
                Premise::Judgement(premise) => premise.given(),
                Premise::Condition(_) => line.parts(),
            });
            !schema.conclusion.given().into_iter().any(binds)
                && built.chain(schema.conclusion.parts()).any(binds)
        };
        self.signature.renames() && (start.parts().any(binds) || self.all().any(introduces))
    }

    /// The rules for the construct at the head of `goal`, whether or not they match it.
    pub fn for_goal(&self, relation: Relation, goal: &Configuration) -> Vec<&Rule> {
        let Some((system, term)) = self.system(relation).zip(goal.term.as_ref()) else {
            return Vec::new();
        };
        system.candidates(term).iter().map(|&index| &system.rules[usize::from(index)]).collect()
    }

    /// A name in the wrong case is the rule too, unless another is called just that.
    pub fn named(&self, relation: Relation, name: &str) -> Option<&Rule> {
        let (rules, lower) = (&self.system(relation)?.rules, name.to_lowercase());
        let exact = rules.iter().find(|rule| rule.schema.name == name);
        exact.or_else(|| rules.iter().find(|rule| rule.schema.name.to_lowercase() == lower))
    }
}

impl System {
    /// Whether no rule is about terms with this head.
    pub fn is_inert(&self, head: Head) -> bool {
        self.for_head(head).is_empty()
    }

    /// The indices of the rules that can match a term with the head of this one.
    #[inline]
    pub fn candidates(&self, term: &Term) -> &[u16] {
        self.for_head(Head::of(term))
    }

    #[inline]
    fn for_head(&self, head: Head) -> &[u16] {
        self.by_head.get(head.index()).map_or(&[], Vec::as_slice)
    }
}
