//! This module defines [`Rules`], which is a compiled language, and the [`System`] of rules that it
//! has for each relation.

use super::context_rule::ContextRule;
use super::load_request::LoadRequest;
use super::operation::Operation;
use super::rule::{Instruction, Pattern, Rule};
use super::semantics::Semantics;
use crate::model::{
    Configuration, Diagnostic, Judgement, Name, Notation, Op, Path, Premise, Relation, Side, Sort,
    Source, Store, Term, Unset,
};
use crate::syntax::symbols::in_ascii;
use crate::syntax::{Charset, DeclaredSyntax, Grammar, Head, Naming, Printer, Signature, Sorts};
use rustc_hash::FxHashMap;
use std::cell::OnceCell;
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

/// A language: its abstract and its concrete syntax, and a system of rules for each judgement.
#[derive(Debug)]
pub struct Rules {
    pub name: String,
    pub summary: String,
    pub source: Arc<Source>,
    pub signature: Signature,
    pub grammar: Grammar,
    pub syntax: Box<DeclaredSyntax>,
    pub notation: Notation,
    pub naming: Naming,
    pub unset: Unset,
    pub value: ValueLocation,
    pub systems: Vec<System>,
    /// How a bare program becomes a goal of each judgement that has a `form`.
    pub starts: Vec<Start>,
    /// The function that has a value at each final configuration, if small steps have a `form`.
    pub finals: Option<Relation>,
    pub properties: Vec<Property>,
    /// The functions, as `denote` unfolds them.
    pub semantics: Semantics,
    /// The file, and then those that it extends.
    pub lineage: Vec<Arc<Source>>,
    /// Which parts of them were asked for.
    pub request: LoadRequest,
    pub logic_source: LogicSource,
    /// The same file with its Hoare rules, once something has asked for them.
    pub logic: OnceCell<Result<Rc<Rules>, Diagnostic>>,
    /// The same file with its `theorems`, once something has asked for them.
    pub all_claims: OnceCell<Result<Rc<Rules>, Diagnostic>>,
    /// The items of lists that hide an earlier one with the same name, such as `x : τ`.
    pub entries: Vec<EntryForm>,
    /// For each sort, whether it is a context.
    pub contexts: Vec<bool>,
    /// Whether a small step can have a label, an unknown or a fresh name, and so needs to be
    /// searched for from the whole configuration.
    pub has_global_steps: bool,
    pub context_rule: Option<ContextRule>,
    /// The warnings about the file and those that it extends.
    pub warnings: Vec<Diagnostic>,
    /// The value of the `given` metavariable: the program's, or else the rule file's own.
    pub given_value: Option<Term>,
    /// The most answers that a goal can have, for each goal whose tables have been made.
    pub answer_counts: RefCell<FxHashMap<Vec<Term>, Option<usize>>>,
}

/// Where the Hoare rules of a file come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LogicSource {
    /// The file has no `assertions`, or they are loaded already.
    Itself,
    /// It has those of a bundled file, and changes nothing in them.
    Bundled,
    /// It has its own, or adds to the bundled ones.
    Stated,
}

/// Where a finished program's value is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ValueLocation {
    #[default]
    Term,
    Variable(Name),
    Output,
}

/// The rules of one relation.
#[derive(Debug)]
pub struct System {
    pub relation: Relation,
    pub rules: Vec<Rule>,
    /// The same rules, for a goal that has its results after its state. A transition has none.
    pub checking: Vec<Rule>,
    pub strategy: Strategy,
    /// Whether its search can come to a rule that is a guess.
    pub may_guess: bool,
    /// The `start` lines, as written.
    pub starts: Vec<Side>,
    /// The `final` lines, as written.
    pub finals: Vec<Side>,
    /// The `start` lines as patterns, if the relation is a transition.
    pub start_patterns: Vec<Side<Pattern>>,
    /// The `final` lines as patterns, if the relation is a transition.
    pub final_patterns: Vec<Side<Pattern>>,
    /// Whether every configuration with no step is final.
    pub irreducible_is_final: bool,
    /// For each head symbol, the rules that can match it, in file order but with guesses last.
    by_head: Vec<Vec<u16>>,
}

/// How the goals of a system are posed and solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// No rule needs an unknown, so one depth-first search in file order finds every derivation.
    DepthFirst,
    /// The results follow from the rest, so they are found first and compared afterwards.
    Directed,
    /// The search needs whatever is known of the results.
    Relational,
    /// The system is a function, so only the first equation that fits is used.
    FirstFit,
    /// The system is a function that was made of the `start` or the `final` lines of another.
    Setting,
    /// The system holds the premises or the claim of a property.
    Property,
}

/// How a bare program becomes a goal, or a configuration.
#[derive(Debug)]
pub struct Start {
    pub relation: Relation,
    /// The sort of the program.
    pub sort: Sort,
    /// The function that gives the goal, or `None` if the program is the configuration.
    pub function: Option<Relation>,
    /// Where in the goal the store is, and its sort.
    pub store: Option<(Path, Sort)>,
}

/// The form of an entry, which gives a name its value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EntryForm {
    pub op: Op,
    /// The argument that holds the name.
    pub key: usize,
}

/// A claim that is written as a rule.
#[derive(Debug)]
pub struct Property {
    pub name: String,
    /// How many metavariables follow `for all`. The first premises say of each that it is itself.
    pub quantified: usize,
    pub premises: Vec<Premise>,
    /// The property claims that one of these alternatives holds. Each may have several lines.
    /// `contradiction` has no alternatives.
    pub alternatives: Vec<Vec<Premise>>,
    /// The metavariables of the premises that make up a case.
    pub inputs: Vec<Term>,
    /// The metavariables of the premises that follow from the inputs.
    pub outputs: Vec<Term>,
    /// The relation from the inputs to the outputs.
    pub hypothesis: Relation,
    /// The relation that holds of the inputs and the outputs if some alternative does.
    pub claim: Relation,
    pub hint: Option<InductionHint>,
}

/// What the bar of a property says that its proof is an induction on.
#[derive(Clone, Copy, Debug)]
pub enum InductionHint {
    /// The derivation of the premise with this index.
    Premise(usize),
    Metavariable(Name),
}

impl Property {
    /// A metavariable of the claim, if there are no premises to say what it ranges over.
    pub fn unquantified(&self) -> Option<&Term> {
        if !self.premises.is_empty() {
            return None;
        }
        let terms = self.alternatives.iter().flatten().flat_map(Premise::parts);
        terms.flat_map(Term::subterms).find(|part| matches!(part, Term::Meta(..)))
    }

    /// The goal of the hypothesis or the claim for these terms. Their rules have no subject.
    pub fn given(terms: impl IntoIterator<Item = Term>) -> Side {
        Side::new(Some(Term::Hole), terms)
    }
}

impl Rules {
    #[inline]
    pub fn system(&self, relation: Relation) -> Option<&System> {
        self.systems.iter().find(|system| system.relation == relation)
    }

    /// The systems that the file has a section for.
    pub fn sections(&self) -> impl Iterator<Item = &System> {
        let is_hidden =
            |system: &System| matches!(system.strategy, Strategy::Setting | Strategy::Property);
        self.systems.iter().filter(move |system| !is_hidden(system))
    }

    /// The sections that are not functions.
    pub fn judgements(&self) -> impl Iterator<Item = &System> {
        self.sections().filter(|system| system.strategy != Strategy::FirstFit)
    }

    /// The relations that are written with configurations and an arrow.
    pub fn transitions(&self) -> impl Iterator<Item = Relation> {
        let relations = self.sections().map(|system| system.relation);
        relations.filter(|relation| self.notation.is_transition(*relation))
    }

    pub fn has_transitions(&self) -> bool {
        self.transitions().next().is_some()
    }

    /// The relations that run a program: small steps and big steps, as far as the file has them.
    pub fn runs(&self) -> impl Iterator<Item = Relation> {
        self.judgements().map(|system| system.relation).filter(|relation| relation.is_run())
    }

    /// The relation of the `big-step` section.
    pub fn big_step(&self) -> Option<Relation> {
        self.sections().map(|system| system.relation).find(|relation| relation.is_big_step())
    }

    /// Whether a small step has a label, as `C -α-> C'` has.
    pub fn has_labels(&self) -> bool {
        self.notation.step_form.is_some_and(|layout| layout.places.len() > 2)
    }

    /// Whether the search for a goal of `relation` may meet unknowns, though the goal has none.
    #[inline]
    pub fn has_unknowns(&self, relation: Relation) -> bool {
        self.system(relation).is_some_and(|system| system.strategy != Strategy::DepthFirst)
    }

    /// The rules of every section.
    pub fn all(&self) -> impl Iterator<Item = &Rule> {
        self.sections().flat_map(|system| &system.rules)
    }

    /// The system of `relation`, or an error if the language has none.
    pub fn require(&self, relation: Relation) -> Result<&System, Diagnostic> {
        self.system(relation).ok_or_else(|| {
            let other = if relation == Relation::BIG_STEP { "trace" } else { "derive" };
            Diagnostic::new(format!("{} has no {} rules", self.name, relation.name()))
                .usage(format!("use `premise {other}`, or choose other rules with --rules"))
        })
    }

    /// The relation of the section with this name.
    pub fn relation_named(&self, name: &str) -> Result<Relation, Diagnostic> {
        let relations = || self.sections().map(|system| system.relation);
        relations().find(|relation| relation.name() == name).ok_or_else(|| {
            let names: Vec<_> = relations().map(Relation::name).collect();
            Diagnostic::new(format!("{} has no judgement called `{name}`", self.name))
                .hint(format!("it has {}", names.join(", ")))
        })
    }

    /// The relation with this name, or else small steps, or else the first that a program starts.
    pub fn relation_to_practise(&self, name: Option<&str>) -> Result<Relation, Diagnostic> {
        if let Some(name) = name {
            return self.relation_named(name);
        }
        let rank = |relation: &Relation| {
            let has_start = self.notation.is_transition(*relation)
                || self.starts.iter().any(|start| start.relation == *relation);
            (*relation != Relation::SMALL_STEP, !has_start)
        };
        let first = self.judgements().map(|system| system.relation).min_by_key(rank);
        Ok(first.unwrap_or(Relation::SMALL_STEP))
    }

    /// The systems whose rules a derivation of `relation` can use, in the order of the file.
    pub fn reachable(&self, relation: Relation) -> impl Iterator<Item = &System> {
        let relations = reachable(&self.systems, relation);
        self.sections().filter(move |system| relations.contains(&system.relation))
    }

    /// The rule of this name that a small step may use, in its premises too.
    pub fn step_rule(&self, name: &str) -> Option<&Rule> {
        let elsewhere = || {
            self.reachable(Relation::SMALL_STEP)
                .find_map(|system| self.named(system.relation, name))
        };
        self.named(Relation::SMALL_STEP, name).or_else(elsewhere)
    }

    /// The rule of `relation` with this name. A name in the wrong case or spelled in ASCII is the
    /// rule too, unless another is called just that.
    pub fn named(&self, relation: Relation, name: &str) -> Option<&Rule> {
        let rules = &self.system(relation)?.rules;
        rules.iter().find(|rule| rule.schema.name == name).or_else(|| {
            let wanted = in_ascii(name).to_lowercase();
            rules.iter().find(|rule| in_ascii(&rule.schema.name).to_lowercase() == wanted)
        })
    }

    /// Every rule of `relation` with this name. A family such as `T-OP for +, -` has several.
    pub fn all_named(&self, relation: Relation, name: &str) -> Vec<&Rule> {
        let name = self.named(relation, name).map(|rule| &rule.schema.name);
        let all = self.system(relation).into_iter().flat_map(|system| &system.rules);
        all.filter(|rule| Some(&rule.schema.name) == name).collect()
    }

    /// The rules for the construct at the head of `goal`, whether or not they match it.
    pub fn for_goal(&self, relation: Relation, goal: &Configuration) -> Vec<&Rule> {
        let Some((system, term)) = self.system(relation).zip(goal.term.as_ref()) else {
            return Vec::new();
        };
        system.candidates(term).iter().map(|&index| &system.rules[usize::from(index)]).collect()
    }

    pub fn printer(&self, charset: Charset) -> Printer<'static> {
        Printer::new(charset, self.notation)
    }

    /// Whether the search for `goal` may have to guess.
    pub fn may_guess(&self, goal: &Judgement) -> bool {
        goal.subject().is_some_and(Term::is_open)
            || self.system(goal.relation).is_some_and(|system| system.may_guess)
    }

    /// Whether a run may make up bound names for ever, and so come back to a configuration only
    /// up to their renaming. A depth-first run renames only where it must.
    #[inline]
    fn repeats_up_to_renaming(&self) -> bool {
        self.signature.renames && self.has_unknowns(Relation::SMALL_STEP)
    }

    /// Whether a run that is at `a` has come back to `b`. Bound names are ignored only if the run
    /// can keep making up new ones.
    #[inline]
    pub fn are_same(&self, a: &Configuration, b: &Configuration) -> bool {
        let is_alike = |(a, b)| self.signature.binders.are_alike(a, b);
        a == b
            || self.repeats_up_to_renaming()
                && a.term.is_some() == b.term.is_some()
                && a.parts().zip(b.parts()).all(is_alike)
    }

    /// A configuration that is equal for all those that [are the same](Rules::are_same).
    pub fn representative(&self, configuration: &Configuration) -> Configuration {
        if self.repeats_up_to_renaming() {
            self.signature.canonical(configuration)
        } else {
            configuration.clone()
        }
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
        self.repeats_up_to_renaming()
            || self.signature.renames && (start.parts().any(binds) || self.all().any(introduces))
    }
}

/// `relation`, and every relation that its rules have as a premise or call, however indirectly.
pub(super) fn reachable(systems: &[System], relation: Relation) -> Vec<Relation> {
    let mut found = vec![relation];
    let mut visited = 0;
    while let Some(&next) = found.get(visited) {
        let rules = systems
            .iter()
            .filter(|system| system.relation == next)
            .flat_map(|system| &system.rules);
        for instruction in rules.flat_map(|rule| &rule.instructions) {
            if let Instruction::Premise { relation, .. }
            | Instruction::Compute(Operation::Call(relation) | Operation::Refute(relation), ..) =
                instruction
                && !found.contains(relation)
            {
                found.push(*relation);
            }
        }
        visited += 1;
    }
    found
}

impl System {
    /// A system with no `start` or `final` lines so far.
    pub(super) fn new(
        relation: Relation,
        strategy: Strategy,
        rules: Vec<Rule>,
        sorts: &Sorts,
    ) -> System {
        System {
            relation,
            by_head: index_by_head(&rules, sorts),
            rules,
            checking: Vec::new(),
            strategy,
            may_guess: false,
            starts: Vec::new(),
            finals: Vec::new(),
            start_patterns: Vec::new(),
            final_patterns: Vec::new(),
            irreducible_is_final: false,
        }
    }

    /// The rules as they are compiled for `goal`, which may have its results after its state.
    #[inline]
    pub fn rules_for(&self, goal: &Configuration) -> &[Rule] {
        let has_results =
            self.checking.first().is_some_and(|rule| rule.from.state.len() == goal.state.len());
        if has_results { &self.checking } else { &self.rules }
    }

    /// The rules for the head of `term` that do more than pass a step through a context.
    pub fn reductions(&self, term: &Term) -> impl Iterator<Item = &Rule> {
        let rules = self.candidates(term).iter().map(|&index| &self.rules[usize::from(index)]);
        rules.filter(|rule| !rule.is_passing)
    }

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

/// For each head, the indices of the rules that can match it: in file order, with guesses last.
fn index_by_head(rules: &[Rule], sorts: &Sorts) -> Vec<Vec<u16>> {
    let mut by_head = Vec::new();
    let mut numbered: Vec<_> = rules.iter().zip(0..).collect();
    numbered.sort_by_key(|(rule, _)| rule.is_guess);
    for (rule, index) in numbered {
        let heads = match &rule.from.term {
            Some(Pattern::Node(op, _)) => vec![Head::node(*op)],
            Some(Pattern::Leaf(leaf)) => vec![Head::of(leaf)],
            Some(Pattern::Bind(_, sort)) => {
                let store = Term::Store(Store::default());
                let mut heads = sorts.heads(*sort);
                if sorts.is(&store, *sort) && !heads.contains(&Head::of(&store)) {
                    heads.push(Head::of(&store));
                }
                heads
            }
            Some(Pattern::Hold(_)) => sorts.heads(sorts.any()),
            Some(Pattern::Same(_) | Pattern::Any) | None => {
                unreachable!("a goal starts with a term")
            }
        };
        for head in heads.into_iter().chain([Head::UNKNOWN]) {
            by_head.resize(by_head.len().max(head.index() + 1), Vec::new());
            by_head[head.index()].push(index);
        }
    }
    by_head
}
