//! A compiled language.

use super::declared::Declared;
use super::{
    Clue, Expression, Head, Line, Pattern, Production, Renaming, Shape, Signature, ValueOf,
};
use crate::model::{
    Configuration, Diagnostic, Judgement, Notation, Premise, Relation, Schema, Side, SortSet,
    Source, Store, Term, Unset,
};
use crate::syntax::symbols::in_ascii;
use crate::syntax::{Charset, Grammar, Naming, Printer};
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
    pub naming: Naming,
    pub unset: Unset,
    pub value: ValueOf,
    pub signature: Signature,
    pub systems: Vec<System>,
    /// `None` for a classic language.
    pub declared: Option<Box<Declared>>,
    /// About the file and those that it extends.
    pub warnings: Vec<Diagnostic>,
}

/// The rules of one relation.
#[derive(Debug)]
pub struct System {
    pub relation: Relation,
    pub rules: Vec<Rule>,
    /// The same, for a goal that has its results after its state. A classic system has none.
    pub checking: Vec<Rule>,
    pub strategy: Strategy,
    /// The `start` and `final` lines, as written.
    pub starts: Vec<Side>,
    pub finals: Vec<Side>,
    pub start_patterns: Vec<Side<Pattern>>,
    pub final_patterns: Vec<Side<Pattern>>,
    /// Whether every configuration with no step is final.
    pub irreducible_is_final: bool,
    /// For each head symbol, the rules that can match it, in file order but with guesses last.
    pub(super) by_head: Vec<Vec<u16>>,
}

/// How the goals of a system are posed and solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// The results follow from the rest, so they are found first and compared afterwards.
    Directed,
    /// The search needs whatever is known of the results.
    Relational,
    /// A function: the first equation that fits.
    FirstFit,
    /// Likewise, for the `start` or the `final` lines of another system.
    Setting,
    /// The premises or the claim of a property.
    Property,
}

/// How the compiled lines of a rule in a declared notation stand to the written ones.
#[derive(Debug)]
pub struct Plan {
    /// For each line, and for the end.
    pub serves: Vec<Serves>,
    /// The slot of each of the schema's metavariables.
    pub slots: Vec<usize>,
    /// Whether it can be applied again and again without getting anywhere.
    pub is_guess: bool,
    /// Whether it is an axiom, or a guess that takes its conclusion out of its first premise.
    pub is_neutral: bool,
    /// Whether it only passes a step through a context.
    pub is_passing: bool,
    pub has_call: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Serves {
    /// It takes the goal apart. If it fails, the rule is about something else.
    Goal,
    /// The written line with this index.
    Line(usize),
    Results,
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
    pub renamings: Vec<Renaming>,
    pub shape: Shape,
    /// How many levels of nodes its subject's pattern looks at.
    pub depth: usize,
    pub clue: Option<Clue>,
    pub plan: Option<Box<Plan>>,
}

impl Rules {
    #[inline]
    pub fn system(&self, relation: Relation) -> Option<&System> {
        self.systems.iter().find(|system| system.relation == relation)
    }

    /// The systems that the file has a section for.
    pub fn sections(&self) -> impl Iterator<Item = &System> {
        let is_hidden =
            |own: &System| matches!(own.strategy, Strategy::Setting | Strategy::Property);
        self.systems.iter().filter(move |system| !is_hidden(system))
    }

    /// Those of them that are not functions.
    pub fn judgements(&self) -> impl Iterator<Item = &System> {
        self.sections().filter(|own| own.strategy != Strategy::FirstFit)
    }

    /// The lines of its `syntax` section.
    pub fn productions(&self) -> &[Production] {
        self.declared.as_ref().map_or(&self.signature.productions, |own| &own.productions)
    }

    pub fn has_labels(&self) -> bool {
        self.notation.layout(Relation::SMALL_STEP).is_some_and(|layout| layout.places.len() > 2)
    }

    /// The `form` line of a declared relation.
    pub fn form(&self, relation: Relation) -> Option<Term> {
        let Declared { mixfix, relations, .. } = self.declared.as_deref()?;
        let form = &mixfix.syntax.forms[relations.iter().find(|(_, own)| *own == relation)?.0];
        Some(Term::node(mixfix.op(form), form.shown.clone()))
    }

    /// For what is written only for the languages of grammar.pest.
    pub fn require_classic(&self, command: &str) -> Result<(), Diagnostic> {
        let why = "denotations and Hoare logic are built in for the constructs \
    of While, and do not follow rules; a `function` or a `judgement` can define them for yours";
        let message =
            || format!("`{command}` does not take {}, which has `grammar own`", self.name);
        self.declared.as_ref().map_or(Ok(()), |_| Err(Diagnostic::new(message()).hint(why)))
    }

    /// The rules of every relation.
    pub fn all(&self) -> impl Iterator<Item = &Rule> {
        self.sections().flat_map(|system| &system.rules)
    }

    pub fn require(&self, relation: Relation) -> Result<&System, Diagnostic> {
        self.system(relation).ok_or_else(|| {
            let other = if relation == Relation::BIG_STEP { "trace" } else { "derive" };
            Diagnostic::new(format!("{} has no {} rules", self.name, relation.name()))
                .usage(format!("use `premise {other}`, or choose other rules with --rules"))
        })
    }

    /// That of the section with this name.
    pub fn relation_named(&self, name: &str) -> Result<Relation, Diagnostic> {
        let relations = || self.sections().map(|own| own.relation);
        relations().find(|own| own.name() == name).ok_or_else(|| {
            let names: Vec<_> = relations().map(Relation::name).collect();
            Diagnostic::new(format!("{} has no judgement called `{name}`", self.name))
                .hint(format!("it has {}", names.join(", ")))
        })
    }

    /// The one with this name, or else small steps, or else the first that a program can start.
    pub fn relation_to_practise(&self, name: Option<&str>) -> Result<Relation, Diagnostic> {
        let has_start = |own: Relation| {
            self.declared.iter().flat_map(|all| &all.starts).any(|start| start.relation == own)
        };
        let relations = self.judgements().map(|own| own.relation);
        let first = relations.min_by_key(|own| (*own != Relation::SMALL_STEP, !has_start(*own)));
        name.map_or(Ok(first.unwrap_or(Relation::SMALL_STEP)), |name| self.relation_named(name))
    }

    /// The rule of this name that a small step may use. In a declared notation a step may have
    /// premises of any judgement.
    pub fn step_rule(&self, name: &str) -> Option<&Rule> {
        let is_used = |own: &Relation| *own == Relation::SMALL_STEP || self.declared.is_some();
        let mut relations = self.sections().map(|own| own.relation).filter(is_used);
        relations.find_map(|own| self.named(own, name))
    }

    /// Every rule of that name, as one may serve several operators.
    pub fn all_named(&self, relation: Relation, name: &str) -> Vec<&Rule> {
        let name = self.named(relation, name).map(|rule| &rule.schema.name);
        let all = self.system(relation).into_iter().flat_map(|system| &system.rules);
        all.filter(|rule| Some(&rule.schema.name) == name).collect()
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

    /// The judgement `from → ??`, or with the results that `from` has after its state.
    pub fn goal(&self, relation: Relation, from: &Configuration) -> Judgement {
        let Some(layout) = self.notation.layout(relation) else {
            return Judgement { relation, from: self.notation.side(from), to: None };
        };
        let (state, results) = from.state.split_at(layout.width());
        let to = results
            .split_first()
            .map(|(first, rest)| Side::new(Some(first.clone()), rest.to_vec()));
        Judgement { relation, from: Side::new(from.term.clone(), state.to_vec()), to }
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

    /// Whether the search for `goal` may have to guess.
    pub fn may_guess(&self, goal: &Judgement) -> bool {
        let is_blind = goal.subject().is_some_and(Term::is_open);
        self.declared.as_ref().is_some_and(|own| is_blind || own.guessing.contains(&goal.relation))
    }

    /// Whether a run has come back to a configuration. In a declared notation, bound names may
    /// differ.
    #[inline]
    pub fn are_same(&self, a: &Configuration, b: &Configuration) -> bool {
        let is_alike = |(a, b)| self.signature.binders.are_alike(a, b);
        a == b
            || self.declared.is_some()
                && self.signature.renames()
                && a.parts().zip(b.parts()).all(is_alike)
    }

    /// One that is equal for all those that [are the same](Rules::are_same).
    pub fn representative(&self, configuration: &Configuration) -> Configuration {
        match self.declared.is_some() && self.signature.renames() {
            true => self.signature.canonical(configuration),
            false => configuration.clone(),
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
        self.signature.renames()
            && (self.declared.is_some() || start.parts().any(binds) || self.all().any(introduces))
    }

    /// The rules for the construct at the head of `goal`, whether or not they match it.
    pub fn for_goal(&self, relation: Relation, goal: &Configuration) -> Vec<&Rule> {
        let Some((system, term)) = self.system(relation).zip(goal.term.as_ref()) else {
            return Vec::new();
        };
        system.candidates(term).iter().map(|&index| &system.rules[usize::from(index)]).collect()
    }

    /// A name in the wrong case is the rule too, unless another is called just that. So is the
    /// ASCII spelling of one in a declared notation.
    pub fn named(&self, relation: Relation, name: &str) -> Option<&Rule> {
        let plain = |name: &str| match self.declared {
            Some(_) => in_ascii(name).to_lowercase(),
            None => name.to_lowercase(),
        };
        let (rules, wanted) = (&self.system(relation)?.rules, plain(name));
        let exact = rules.iter().find(|rule| rule.schema.name == name);
        exact.or_else(|| rules.iter().find(|rule| plain(&rule.schema.name) == wanted))
    }
}

impl Rule {
    /// The written line that this one is for. Those after the last are for the conclusion.
    pub fn written_line(&self, line: usize) -> Option<usize> {
        match self.plan.as_ref().map_or(Serves::Line(line), |plan| plan.serves[line]) {
            Serves::Goal => None,
            Serves::Line(line) => Some(line),
            Serves::Results => Some(self.schema.premises.len()),
        }
    }

    pub fn is_guess(&self) -> bool {
        self.plan.as_ref().is_some_and(|plan| plan.is_guess)
    }

    pub fn is_neutral(&self) -> bool {
        self.plan.as_ref().is_some_and(|plan| plan.is_neutral)
    }

    pub fn is_passing(&self) -> bool {
        self.plan.as_ref().is_some_and(|plan| plan.is_passing)
    }
}

impl System {
    /// Those for a goal with its results, if it has them.
    #[inline]
    pub fn rules_for(&self, goal: &Configuration) -> &[Rule] {
        let has_results =
            self.checking.first().is_some_and(|rule| rule.from.state.len() == goal.state.len());
        if has_results { &self.checking } else { &self.rules }
    }

    /// The rules for the head of `term` that do more than pass a step through a context.
    pub fn reductions(&self, term: &Term) -> impl Iterator<Item = &Rule> {
        let all = self.candidates(term).iter().map(|&index| &self.rules[usize::from(index)]);
        all.filter(|rule| !rule.is_passing())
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
