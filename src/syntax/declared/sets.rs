//! Adds the productions for operations on sets and maps.
//!
//! ```text
//! χ1 ∪ χ2 ∪ {X}      dom(μ) ⊆ dom(Σ)      s + {l ↦ n}      s ∖ l      h1 ⊎ h2      {x ↦ p, ps}
//! ```
//!
//! The operands may be collections of any sorts. The result takes the sort of the place where it
//! stands.

use super::collections::{SetOperator, SetRelation};
use super::form::FormClass;
use super::heads::{HeadMeaning, PAIRS};
use super::mathematics::{UNLIKELY, call};
use super::table::{Nonterminal, PartKind, SemanticAction, SetLevel, TableBuilder, token};
use crate::model::Sort;

/// A language may have these signs in its own forms, and any reading by those is preferred.
const SET_COST: u32 = 30_000;

impl TableBuilder<'_> {
    pub fn add_set_operations(&mut self) {
        use SetLevel::{Closed, Computed, Factor, Product, Single, Sum};
        let [computed, sum, product, factor, closed, single] =
            [Computed, Sum, Product, Factor, Closed, Single].map(Nonterminal::Set);
        let same = |builder: &mut Self, head, inner, cost| {
            builder.add(head, vec![call(inner)], SemanticAction::Same, cost)
        };
        let operators = [
            ("_ ~ ∪ ~ _", SetOperator::Union, sum, product),
            ("_ ~ ∖ ~ _", SetOperator::Difference, sum, product),
            ("_ ~ ∖ ~ _", SetOperator::Difference, sum, single),
            ("_ ~ ⊎ ~ _", SetOperator::DisjointUnion, sum, product),
            ("_ ~ + ~ _", SetOperator::Override, sum, product),
            ("_ ~ ∩ ~ _", SetOperator::Intersection, product, factor),
        ];
        for (pattern, operator, level, tighter) in operators {
            for head in [level, computed] {
                self.add_pattern(
                    head,
                    pattern,
                    HeadMeaning::OnSets(operator),
                    &[call(level), call(tighter)],
                    0,
                );
            }
        }
        for (head, inner) in [
            (sum, product),
            (product, factor),
            (factor, closed),
            (computed, closed),
            (closed, Nonterminal::FreeVariables),
        ] {
            same(self, head, inner, 0);
        }
        self.add_pattern(closed, "( _ )", HeadMeaning::Grouped, &[call(computed)], 1);
        self.add_pattern(single, "^", HeadMeaning::Single, &[call(Nonterminal::Any)], 4 * UNLIKELY);
        self.several(Nonterminal::Any);
        let members = Nonterminal::Part(PartKind::Segments, self.number(Nonterminal::Any));
        self.add_pattern(factor, "{ _ }", HeadMeaning::Grouped, &[call(members)], 0);
        let empty = self.heads.lists[&PAIRS].of([]);
        self.add(
            Nonterminal::Set(SetLevel::Empty),
            vec![token("∅")],
            SemanticAction::Constant(empty),
            0,
        );
        same(self, factor, Nonterminal::Set(SetLevel::Empty), 0);
        for sort in self.syntax.all().filter(|sort| self.is_collection(*sort)).collect::<Vec<_>>() {
            self.add_rest_of(sort);
            let open = self.nonterminals_of(sort).open;
            self.add_pattern(open, "_", HeadMeaning::Collected(sort), &[call(computed)], SET_COST);
            if self.syntax.name(sort).is_some() {
                same(self, factor, Nonterminal::Atom(sort), UNLIKELY + 1);
                same(self, closed, Nonterminal::Domain(sort), 0);
            }
        }
        self.add_set_conditions();
    }

    /// Tells whether `sort` has nothing but a list, a map or a set.
    fn is_collection(&self, sort: Sort) -> bool {
        let is_collection =
            |form: usize| matches!(self.syntax.forms[form].class, FormClass::List | FormClass::Map);
        self.analysis.members(sort).len() == 1 && self.analysis.forms(sort).any(is_collection)
    }

    /// Lets a map or a set stand among the entries of another, as `ps` does in `{x ↦ p, ps}`.
    fn add_rest_of(&mut self, sort: Sort) {
        let forms = self.analysis.forms(sort).map(|form| &self.syntax.forms[form]);
        for form in Vec::from_iter(forms.filter(|form| form.class == FormClass::Map)) {
            let list = form.places().next().expect("a map has a list");
            let meaning = HeadMeaning::Entries(self.heads.ops[form.constructor]);
            self.add_pattern(
                Nonterminal::Segment(list),
                "_",
                meaning,
                &[call(Nonterminal::Atom(sort))],
                SET_COST,
            );
        }
    }

    fn add_set_conditions(&mut self) {
        let [computed, sum] =
            [SetLevel::Computed, SetLevel::Sum].map(|level| call(Nonterminal::Set(level)));
        let relations = [
            ("_ ~ = ~ _", SetRelation::Equal, computed),
            ("_ ~ ≠ ~ _", SetRelation::Unequal, computed),
            ("_ ~ ⊆ ~ _", SetRelation::Subset, sum),
            ("_ ~ ⊈ ~ _", SetRelation::NotSubset, sum),
        ];
        for (pattern, relation, left) in relations {
            let meaning = HeadMeaning::CompareSets(relation);
            if matches!(relation, SetRelation::Subset | SetRelation::NotSubset) {
                self.add_pattern(Nonterminal::Line, pattern, meaning, &[left, sum], SET_COST);
                continue;
            }
            // With a bare term on one side, it is an equation, which may bind that term.
            for right in [computed, call(Nonterminal::Set(SetLevel::Empty))] {
                self.add_pattern(
                    Nonterminal::Line,
                    pattern,
                    meaning.clone(),
                    &[left, right],
                    SET_COST,
                );
            }
        }
        self.add_membership(call(Nonterminal::Any), computed, SET_COST - UNLIKELY);
    }
}
