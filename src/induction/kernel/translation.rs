//! This module turns the terms and the lines of a rule file into schematic terms and facts.
//!
//! Whatever the kernel has no exact meaning for is refused here, with an [`Obstacle`].

use super::formula::{Fact, Lemma, Predicate, Statement, variables_of};
use super::schematic::{
    Assignment, Container, Function, Metavariable, Schematic, SpelledFunction, Symbol,
};
use super::theory::{FunctionSource, Obstacle, Theory};
use crate::model::{
    Comparison, Half, Judgement, Name, Op, Premise, Purpose, Relation, Side, Sort, Term, Unset,
};
use crate::rules::{
    Collection, Membership, Operation, OperationTable, Rules, StoreOperation, negated,
};
use crate::syntax::Charset;
use crate::syntax::declared::HeadMeaning;
use std::rc::Rc;

pub type Translation<T> = Result<T, Obstacle>;

/// The obstacle that `term` is.
pub(super) fn unknown<T>(rules: &Rules, term: &Term) -> Translation<T> {
    let text = rules.printer(Charset::Unicode).formula(term);
    Err(Obstacle(format!("proofs cannot reason about `{text}` yet")))
}

/// `term` with a placeholder for each of its `operands`.
fn spelling(term: &Term, operands: &[Term], used: &mut Vec<usize>) -> Term {
    let equal = || (0..operands.len()).filter(|index| operands[*index] == *term);
    match equal().find(|index| !used.contains(index)).or(equal().next()) {
        Some(index) => {
            used.push(index);
            SpelledFunction::placeholder(index)
        }
        None => term.map_args(|_, arg| spelling(arg, operands, used)),
    }
}

/// The call of `function` on `args`, which is written as `term` is on its `operands`.
pub(super) fn call(
    function: Function,
    term: &Term,
    operands: &[Term],
    args: Vec<Schematic>,
) -> Schematic {
    let mut used = Vec::new();
    let spelling = term.map_args(|_, arg| spelling(arg, operands, &mut used));
    Schematic::node(Symbol::Function(Rc::new(SpelledFunction { function, spelling })), args)
}

/// `container(key)`
pub fn lookup(kind: Container, container: Schematic, key: Schematic) -> Schematic {
    let operands = [0, 1].map(SpelledFunction::placeholder);
    call(
        Function::Lookup(kind),
        &Term::node(Op::LOOKUP, operands.clone()),
        &operands,
        vec![container, key],
    )
}

impl Theory<'_> {
    fn operations(&self) -> OperationTable<'_> {
        OperationTable { syntax: &self.rules.syntax, signature: &self.rules.signature }
    }

    pub fn term(&self, term: &Term) -> Translation<Schematic> {
        let refused = || unknown(self.rules, term);
        let given = self.rules.syntax.mixfix.syntax.given.map(|(name, _)| name);
        let (op, args) = match term {
            Term::Meta(name, _) if Some(*name) == given => return refused(),
            Term::Meta(name, _) => {
                let Some(sort) = self.rules.signature.sort_of(term) else { return refused() };
                return Ok(Metavariable { name: *name, sort, copy: 0 }.into());
            }
            Term::Unknown(gap) => {
                let name = Name::new(&gap.to_string());
                return Ok(Metavariable { name, sort: gap.sort, copy: 0 }.into());
            }
            Term::Node(node) => (node.op, &node.args),
            Term::Label(_) | Term::Register(..) | Term::Registers(_) => return refused(),
            Term::Store(store) if self.has_vague_domains() && !store.is_empty() => {
                return refused();
            }
            _ => return Ok(Schematic::Literal(term.clone())),
        };
        match self.operations().operation(term, None) {
            Ok(Some((operation, operands))) => return self.computed(term, operation, &operands),
            Ok(None) => {}
            Err(_) => return refused(),
        }
        let built = Schematic::node(Symbol::Constructor(op), self.terms(args.iter())?);
        let has_plain_binders = self.binders(&built).iter().all(|binder| {
            built.args()[binder.names]
                .as_variable()
                .is_some_and(|name| self.sorts.name_kind(name.sort).is_some())
        });
        match term.purpose() {
            Purpose::Computed | Purpose::Join | Purpose::Range | Purpose::Set => refused(),
            Purpose::Local if self.rules.signature.renames => refused(),
            _ if has_plain_binders => Ok(built),
            _ => refused(),
        }
    }

    fn terms<'a>(&self, terms: impl IntoIterator<Item = &'a Term>) -> Translation<Vec<Schematic>> {
        terms.into_iter().map(|term| self.term(term)).collect()
    }

    /// Translates `term`, which `operation` works out from `operands`.
    fn computed(
        &self,
        term: &Term,
        operation: Operation,
        operands: &[Term],
    ) -> Translation<Schematic> {
        if let Some((Op::MEANING, [Term::Label(name), ..])) = term.view()
            && let Some(index) = self.semantic_function(crate::model::CallHead::Bracketed(*name), 2)
        {
            return Ok(call(Function::Call(index), term, operands, self.terms(operands)?));
        } else if let Some((Op::DENOTED, [expression])) = term.view()
            && let Some(value) = self.metalanguage(expression, self.rules)
        {
            return Ok(value);
        }
        let args = self.terms(operands)?;
        match self.function(operation, &args) {
            Some(function) => Ok(call(function, term, operands, args)),
            None => unknown(self.rules, term),
        }
    }

    /// The function that `operation` is on these arguments.
    pub(super) fn function(&self, operation: Operation, args: &[Schematic]) -> Option<Function> {
        let sorts = &self.sorts;
        let is_integer = |place: usize| sorts.has_sort(&args[place], sorts.integers);
        let is_store = |place: usize| sorts.has_sort(&args[place], sorts.stores);
        let is_name = |place: usize| sorts.kind_of(&args[place]).is_some();
        let opaque = |sort: Sort| Function::Opaque(operation.clone(), sort);
        Some(match &operation {
            Operation::Arithmetic(arithmetic) if is_integer(0) && is_integer(1) => {
                Function::Arithmetic(*arithmetic)
            }
            Operation::Truth(comparison, [yes, no])
                if is_equality(*comparison) || is_integer(0) && is_integer(1) =>
            {
                Function::Truth(*comparison, [self.term(yes).ok()?, self.term(no).ok()?])
            }
            Operation::OnStore(on_store) if is_store(0) => match on_store {
                StoreOperation::Read if is_name(1) => Function::Lookup(Container::Store),
                StoreOperation::Write if is_name(1) && is_integer(2) => {
                    Function::Update(Container::Store)
                }
                StoreOperation::Restore if is_name(1) && is_store(2) => Function::Restore,
                StoreOperation::Output if is_integer(1) => Function::Output,
                StoreOperation::Read | StoreOperation::Next => opaque(sorts.integers),
                StoreOperation::Has(_) if self.has_vague_domains() => return None,
                StoreOperation::Has(_) => opaque(sorts.truths),
                _ => opaque(sorts.stores),
            },
            Operation::Lookup => Function::Lookup(self.container(&args[0])?),
            Operation::Update { .. } => Function::Update(self.container(&args[0])?),
            Operation::Extend => {
                let is_list = |sort| sorts.is_list(sort) && sorts.has_sort(&args[1], sort);
                sorts.declared().any(is_list).then_some(Function::Extend)?
            }
            // A substitution fails where its result would not be a term of the language.
            Operation::Substitute
                if sorts
                    .declared()
                    .any(|sort| sorts.has_result_of_sort(&Function::Substitute, args, sort)) =>
            {
                Function::Substitute
            }
            Operation::Plug if self.is_plain_context(&args[0], &mut Vec::new()) => Function::Plug,
            Operation::Call(relation) => Function::Call(self.function_of(*relation)?),
            Operation::Size => opaque(sorts.integers),
            Operation::Formula(_)
                if !self.has_vague_domains() || !(0..args.len()).any(is_store) =>
            {
                opaque(sorts.truths)
            }
            Operation::Arithmetic(_) | Operation::Truth(..) | Operation::Denote(_)
                if !self.rules.signature.renames =>
            {
                opaque(sorts.any)
            }
            _ => return None,
        })
    }

    /// Whether two stores may be equal though their domains differ, as `{x ↦ 0}` and `{}` are where
    /// an unset variable reads as 0.
    fn has_vague_domains(&self) -> bool {
        self.rules.unset == Unset::Zero
    }

    pub(super) fn container(&self, term: &Schematic) -> Option<Container> {
        let mut tables = self.sorts.declared().filter(|sort| self.sorts.has_sort(term, *sort));
        tables.find_map(|sort| Some(self.sorts.entry(sort)?.0))
    }

    /// Whether `context` has a hole, and binds no name round it.
    fn is_plain_context(&self, context: &Schematic, assumed: &mut Vec<Sort>) -> bool {
        if let Some(Metavariable { sort, .. }) = context.as_variable() {
            if assumed.contains(&sort) {
                return true;
            }
            assumed.push(sort);
            return self.sorts.is_context(sort)
                && self.sorts.forms(sort).all(|frame| self.is_plain_context(frame, assumed));
        }
        match self.sorts.place_of_hole(context) {
            Some(place) => {
                self.bound_in(context, place).next().is_none()
                    && self.is_plain_context(&context.args()[place], assumed)
            }
            None => *context == Schematic::HOLE,
        }
    }

    fn function_of(&self, relation: Relation) -> Option<usize> {
        self.functions
            .iter()
            .position(|function| function.source == FunctionSource::Rules(relation))
    }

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

fn is_equality(comparison: Comparison) -> bool {
    matches!(comparison, Comparison::Equal | Comparison::Unequal)
}
