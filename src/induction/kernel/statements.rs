//! This module turns the lines of a rule, a claim or a proof into facts. Whatever the kernel has no
//! exact meaning for is refused here, with an [`Obstacle`].

use super::formula::{Fact, Lemma, Predicate, Statement, variables_of};
use super::schematic::{Assignment, Function, Metavariable, Schematic, SpelledFunction, Symbol};
use super::theory::{Obstacle, Theory};
use super::translation::{Translation, call, is_equality, lookup, unknown};
use crate::model::{Comparison, Half, Judgement, Op, Premise, Purpose, Relation, Side, Term};
use crate::rules::{Collection, Membership, negated};
use crate::syntax::declared::HeadMeaning;

impl Theory<'_> {
    /// What stands at each place of `judgement`. A transition has a configuration on each side.
    pub(super) fn places(&self, judgement: &Judgement) -> Translation<Vec<Schematic>> {
        if let Some(layout) = self.rules.notation.layout(judgement.relation) {
            return self.terms(layout.places.iter().filter_map(|place| judgement.at(*place)));
        }
        let system = self.rules.system(judgement.relation);
        let mut others = system.into_iter().flat_map(|system| &system.rules);
        if others.any(|rule| rule.schema.conclusion.from.state.len() != judgement.from.state.len())
        {
            return Err(Obstacle("proofs need every transition to write its store".into()));
        }
        let side = |side: &Side| {
            let mut parts = self.terms(side.parts())?;
            Ok(match parts.len() {
                1 => parts.remove(0),
                _ => Schematic::node(Symbol::Constructor(Op::PAIR), parts),
            })
        };
        [&judgement.from].into_iter().chain(&judgement.to).map(side).collect()
    }

    /// The facts that one line states.
    pub fn facts(&self, line: &Premise) -> Translation<Vec<Fact>> {
        let judgement = match line {
            Premise::Judgement(judgement) => judgement,
            Premise::Condition(condition) => return self.conditions(condition),
        };
        let mut places = self.places(judgement)?;
        let Some(index) = self.function_of(judgement.relation) else {
            return Ok(vec![Fact::new(Predicate::Derivable(judgement.relation), places)]);
        };
        let value = places.pop().expect("a function has a result");
        Ok(vec![Fact::equal(&self.call_of(judgement.relation, index, places), &value)])
    }

    /// The call of the function that has this relation and this index.
    fn call_of(&self, relation: Relation, index: usize, args: Vec<Schematic>) -> Schematic {
        let syntax = &self.rules.syntax;
        let form = syntax.relations.iter().find(|(_, other)| *other == relation);
        // The form of a call comes just after that of its equation.
        let form = &syntax.mixfix.syntax.forms[form.expect("a function has a form").0 + 1];
        let operands = Vec::from_iter((0..args.len()).map(SpelledFunction::placeholder));
        let term = Term::node(syntax.mixfix.op(form), operands.clone());
        call(Function::Call(index), &term, &operands, args)
    }

    fn conditions(&self, condition: &Term) -> Translation<Vec<Fact>> {
        let refused = || unknown(self.rules, condition);
        let member = |membership| match condition.args() {
            [member, whole] => self.membership(member, whole, membership)?.map_or_else(refused, Ok),
            _ => refused(),
        };
        if let Some(judgement) = negated(condition) {
            let (relation, places) =
                match self.rules.syntax.judgement(judgement, self.rules.notation) {
                    Some(declared) => (declared.relation, self.places(&declared)?),
                    None if judgement.op() == Some(Op::STEPS) => {
                        (Relation::SMALL_STEP, self.terms(judgement.args())?)
                    }
                    None => (Relation::BIG_STEP, self.terms(judgement.args())?),
                };
            return Ok(vec![Fact::new(Predicate::Underivable(relation), places)]);
        }
        let fact = match (self.rules.syntax.mixfix.meaning(condition), condition.view()) {
            (Some(HeadMeaning::Any), _) => {
                return Ok(Vec::from_iter(
                    self.terms(condition.args())?.iter().map(|any| Fact::equal(any, any)),
                ));
            }
            (Some(HeadMeaning::Member), _) => return member(Membership::In),
            (Some(HeadMeaning::NotMember), _) => return member(Membership::NotIn),
            (_, Some((Op::IS_SET | Op::IS_UNSET, _))) if self.has_vague_domains() => {
                return refused();
            }
            (_, Some((op @ (Op::IS_SET | Op::IS_UNSET), [name, store]))) => {
                let membership = if op == Op::IS_SET { Membership::In } else { Membership::NotIn };
                Fact::new(
                    Predicate::Member(Collection::Keys, membership),
                    self.terms([name, store])?,
                )
            }
            (_, Some((op, args))) if op.is_comparison() => {
                let comparison = op.comparison().expect("it is a comparison");
                let args = self.terms(args)?;
                let are_integers =
                    args.iter().all(|arg| self.sorts.has_sort(arg, self.sorts.integers));
                if !is_equality(comparison) && !are_integers {
                    return refused();
                }
                Fact::new(Predicate::Compare(comparison), args)
            }
            _ => match self.operations().truth_value(condition) {
                Some(value) => {
                    Fact::equal(&self.term(&value)?, &Schematic::Literal(Term::truth(true)))
                }
                None => return refused(),
            },
        };
        Ok(vec![fact])
    }

    fn membership(
        &self,
        member: &Term,
        whole: &Term,
        membership: Membership,
    ) -> Translation<Option<Vec<Fact>>> {
        let (collection, wholes) = self.operations().collection(whole);
        let member = self.term(member)?;
        let wholes = self.terms(wholes)?;
        let sorts = &self.sorts;
        let is_entry = |item: &Schematic| {
            self.rules.entries.iter().any(|entry| item.constructor() == Some(entry.op))
        };
        let is_understood = match (collection, &wholes[..]) {
            (Collection::FreeNames, _) => {
                sorts.kind_of(&member).is_some()
                    && (wholes.len() == 1 || membership == Membership::NotIn)
            }
            (Collection::Keys, [whole]) => self.container(whole).is_some(),
            // A newer entry hides an older one, so `x : τ ∈ Γ` is a lookup.
            (Collection::Items, [whole]) if is_entry(&member) => {
                let is_keyed = self.rules.entries.iter().all(|entry| entry.key == 0);
                return Ok(match (self.container(whole), member.args()) {
                    (Some(kind), [key, value])
                        if is_keyed
                            && membership == Membership::In
                            && sorts.kind_of(key).is_some() =>
                    {
                        Some(vec![Fact::equal(value, &lookup(kind, whole.clone(), key.clone()))])
                    }
                    _ => None,
                });
            }
            (Collection::Items, [whole]) => {
                let forms =
                    member.as_variable().into_iter().flat_map(|item| sorts.forms(item.sort));
                let is_list = |sort| sorts.is_list(sort) && sorts.has_sort(whole, sort);
                member.function().is_none()
                    && !forms.into_iter().any(is_entry)
                    && sorts.declared().any(is_list)
            }
            _ => false,
        };
        let fact =
            |whole| Fact::new(Predicate::Member(collection, membership), [member.clone(), whole]);
        Ok(is_understood.then(|| wholes.into_iter().map(fact).collect()))
    }

    pub fn all_facts(&self, lines: &[Premise]) -> Translation<Vec<Fact>> {
        Ok(lines.iter().map(|line| self.facts(line)).collect::<Translation<Vec<_>>>()?.concat())
    }

    /// Translates a rule or a claim. A metavariable that only a negated line has becomes a
    /// wildcard.
    pub fn lemma(
        &self,
        name: &str,
        premises: &[Premise],
        alternatives: &[Vec<Premise>],
    ) -> Translation<Lemma> {
        let alternatives = alternatives.iter().map(|lines| self.all_facts(lines));
        let conclusion = Statement(alternatives.collect::<Translation<_>>()?);
        let written = Lemma::new(name, self.all_facts(premises)?, conclusion);
        let assumed =
            written.premises.iter().filter(|fact| fact.as_equation().is_some_and(|[a, b]| a != b));
        let denied = written
            .conclusion
            .facts()
            .filter(|fact| fact.predicate == Predicate::Compare(Comparison::Unequal));
        if assumed.chain(denied).any(|fact| fact.args.iter().all(|side| self.may_have_local(side)))
        {
            return Err(Obstacle(
                "proofs cannot compare two terms up to the names of their local variables".into(),
            ));
        }
        let is_negated = |fact: &&Fact| matches!(fact.predicate, Predicate::Underivable(_));
        let others = variables_of(written.facts().filter(|fact| !is_negated(fact)));
        let mut wildcards = Assignment::default();
        for variable in written.facts().filter(is_negated).flat_map(Fact::variables) {
            if wildcards.has(variable) {
                return Err(Obstacle(format!(
                    "proofs cannot reason about a `not` that has `{}` twice",
                    variable.name
                )));
            } else if !others.contains(&variable) {
                wildcards.set(variable, Schematic::Wildcard(variable.sort));
            }
        }
        let is_wildcard = |variable| wildcards.has(variable);
        if written
            .facts()
            .flat_map(Fact::subterms)
            .any(|part| part.function().is_some() && part.variables().any(is_wildcard))
        {
            return Err(Obstacle(
                "proofs cannot reason about a `not` that gives a function any term at all".into(),
            ));
        }
        let premises = written.premises.iter().map(|fact| fact.instantiated(&wildcards)).collect();
        let mut lemma = Lemma::new(name, premises, written.conclusion.instantiated(&wildcards));
        lemma.premises.retain(|fact| {
            fact.as_equation().is_none_or(|[a, b]| a != b || a.as_variable().is_none())
        });
        Ok(lemma)
    }

    /// The ways to read `lemma`, from the strongest. A metavariable that is new below the bar means
    /// "for some". A book means "for all" by one that first stands where a judgement is given
    /// something, as `τ'` does in `Γ, x : τ' ⊢ e : τ`. That says more, and so is tried first.
    pub fn readings(&self, lemma: &Lemma) -> Vec<Lemma> {
        let mut general = lemma.clone();
        let mut unseen = lemma.existentials();
        for fact in lemma.conclusion.facts() {
            let layout = fact.relation().map(|relation| self.rules.notation.layout(relation));
            for (place, arg) in fact.args.iter().enumerate() {
                let is_given = layout.is_some_and(|layout| {
                    layout.map_or(place == 0, |layout| layout.places[place].0 == Half::From)
                });
                let first_seen =
                    unseen.extract_if(.., |variable| arg.contains(&(*variable).into()));
                general.variables.extend(
                    first_seen
                        .filter(|variable| is_given && !variable.name.as_str().starts_with('?')),
                );
            }
        }
        if general.variables == lemma.variables {
            vec![general]
        } else {
            vec![general, lemma.clone()]
        }
    }

    /// Whether a value of `term` may declare a local variable. An equation ignores its name, and a
    /// rule does not.
    fn may_have_local(&self, term: &Schematic) -> bool {
        let is_local = |part: &Schematic| {
            part.constructor().is_some_and(|op| op.operator().purpose == Purpose::Local)
        };
        let is_plain = |part: &Schematic| {
            [self.sorts.integers, self.sorts.stores]
                .into_iter()
                .any(|sort| self.sorts.has_sort(part, sort))
        };
        let holds_local = |variable: Metavariable| {
            let parts = self.rules.signature.sorts.parts(variable.sort).into_iter();
            let mut parts = parts.filter(|sort| *sort < self.sorts.any);
            parts.any(|sort| self.sorts.forms(sort).flat_map(Schematic::subterms).any(is_local))
        };
        let is_test = matches!(term.function(), Some(Function::Truth(..)));
        !is_plain(term)
            && !is_test
            && (term.subterms().any(is_local) || term.variables().any(holds_local))
    }

    /// Whether `fact` has a particular name in it, which a renaming would not leave alone.
    pub(super) fn has_particular_name(&self, fact: &Fact) -> bool {
        let literals = fact.subterms().filter(|part| part.as_variable().is_none());
        literals.filter_map(|part| self.sorts.kind_of(part)).any(|kind| self.binds_kind(kind))
    }
}
