//! Compiling the rules of each section into a system.

use super::Result;
use super::language::Start;
use super::lowering::{Lowered, lower};
use super::modes::{Modes, passed_context};
use super::operations::{NoScheme, Vocabulary};
use super::outline::Kind;
use super::reading::{self, Phrase, Written};
use super::sources::Sources;
use crate::model::{Judgement, Layout, Premise, Relation, Schema, Side, Sort, Term};
use crate::rules::compile::index;
use crate::rules::context_rule::inner_contexts;
use crate::rules::mathematics::{Mathematics, metavariables};
use crate::rules::{
    Alternatives, ContextRule, Line, Operation, Pattern, Plan, Rule, Shape, Strategy, System,
    redex, shape,
};
use crate::syntax::declared::Mixfix;
use std::rc::Rc;

/// Whether it makes up an unknown or a name.
pub fn invents(rule: &Rule) -> bool {
    rule.lines.iter().any(|line| match line {
        Line::Unknown(_) | Line::Compute(Operation::Generalise(_) | Operation::Instance(_), ..) => {
            true
        }
        Line::Choose(own, ..) => {
            matches!(own, Alternatives::Fresh(_) | Alternatives::FreshIfUnknown(_))
        }
        _ => false,
    })
}

/// The relations whose search can come to a rule that passes `test`.
pub fn reaching(systems: &[System], test: fn(&Rule) -> bool) -> Vec<Relation> {
    let mut found = Vec::new();
    let leads_there = |found: &[Relation], rule: &Rule| {
        test(rule)
            || rule.lines.iter().any(|line| match line {
                Line::Premise { relation, .. } | Line::Compute(Operation::Call(relation), ..) => {
                    found.contains(relation)
                }
                _ => false,
            })
    };
    while let Some(system) = systems.iter().find(|own| {
        !found.contains(&own.relation) && own.rules.iter().any(|rule| leads_there(&found, rule))
    }) {
        found.push(system.relation);
    }
    found
}

pub struct Assembly<'a> {
    pub vocabulary: Vocabulary<'a>,
    pub modes: &'a Modes<'a, 'a>,
    pub layouts: &'a [&'static Layout],
    /// The relations that work out a result: small steps, big steps and functions.
    pub evaluations: Vec<Relation>,
    pub systems: Vec<System>,
    pub starts: Vec<Start>,
    pub finals: Option<Relation>,
}

impl Assembly<'_> {
    pub fn judgement(&self, term: &Term) -> Option<Judgement> {
        let system = self.modes.system_of(term)?;
        let [from, to] = self.layouts[system].sides(term.args());
        Some(Judgement { relation: self.vocabulary.relations[system].1, from, to: Some(to) })
    }

    pub fn add(&mut self, index: usize, written: &reading::System) -> Result<()> {
        let relation = self.vocabulary.relations[index].1;
        let (mut rules, mut checking, mut needs_results) =
            (Vec::new(), Vec::new(), self.modes.needs_results(index));
        for (rule, is_guess) in written.rules.iter().zip(self.modes.guesses(index)) {
            let conclusion =
                self.judgement(&rule.conclusion.term).expect("a conclusion is of its section");
            let ([finding, given], needs) = self.compiled(rule, conclusion, is_guess)?;
            rules.push(finding);
            checking.push(given);
            needs_results |= needs;
        }
        let strategy = match written.kind {
            Kind::Function => Strategy::FirstFit,
            _ if needs_results => Strategy::Relational,
            _ => Strategy::Directed,
        };
        let shown = |lines: &[Phrase]| {
            lines.iter().map(|own| Side::new(Some(with_gaps(&own.term)), [])).collect()
        };
        self.systems.push(System {
            checking,
            starts: shown(&written.starts),
            finals: shown(&written.finals),
            irreducible_is_final: written.irreducible_is_final && written.kind == Kind::SmallStep,
            ..self.system(relation, strategy, rules)
        });
        self.add_starts(index, written)?;
        self.add_finals(index, &written.finals)
    }

    pub fn system(&self, relation: Relation, strategy: Strategy, rules: Vec<Rule>) -> System {
        let (checking, starts, finals, start_patterns, final_patterns) = Default::default();
        let by_head = index(&rules, &self.vocabulary.signature.sorts);
        System {
            relation,
            rules,
            checking,
            strategy,
            starts,
            finals,
            start_patterns,
            final_patterns,
            irreducible_is_final: false,
            by_head,
        }
    }

    /// The rule for a goal without its results and with them, and whether the first lacks them.
    pub fn compiled(
        &self,
        rule: &Written,
        conclusion: Judgement,
        is_guess: bool,
    ) -> Result<([Rule; 2], bool)> {
        let premise = |line: &Phrase| {
            self.judgement(&line.term)
                .map_or_else(|| Premise::Condition(line.term.clone()), Premise::Judgement)
        };
        let premises: Vec<_> = rule.premises.iter().map(premise).collect();
        let to = conclusion.to.as_ref().expect("a rule has its results");
        let (from, nothing) = (&conclusion.from, Side::new(None, []));
        let both = Side::new(from.term.clone(), from.state.iter().chain(to.parts()).cloned());
        let no_scheme = |NoScheme| {
            let message = "this rule needs type schemes, and their sort has no form that binds";
            let hint = "declare one, such as `s ::= τ | ∀A. τ` with `∀A. τ binds A in τ`";
            rule.conclusion.at.error(message).hint(hint)
        };
        let sources = Sources {
            vocabulary: &self.vocabulary,
            premises: &premises,
            conclusion: &conclusion,
            evaluations: &self.evaluations,
        };
        let new_names = sources.new_names();
        if let Some(unsourced @ Term::Meta(name, at)) = sources.unsourced(&new_names) {
            let message = format!("nothing in this rule gives `{name}` a value");
            let binding = if sources.is_name(unsourced) {
                "if a form binds it, say so under `binders`; "
            } else {
                ""
            };
            let hint = format!(
                "check its spelling; {binding}if any value will do, add the premise `any {name}`"
            );
            return Err(rule.conclusion.at.source.error(*at, message).hint(hint));
        }
        let lowered = |goal, results| {
            lower(&self.vocabulary, &premises, &conclusion, &new_names, goal, results)
                .map_err(no_scheme)
        };
        let modes = [lowered(from, to)?, lowered(&both, &nothing)?];
        let (hole, needs_results) = (redex::hole(&premises, &conclusion), modes[0].needs_results);
        let (names, binders) =
            (modes[0].metavariables().collect(), &self.vocabulary.signature.binders);
        let mut schema = Schema::new(rule.name.into(), names, premises, conclusion, hole, binders);
        schema.is_of_family = rule.is_of_family;
        let schema = Rc::new(schema);
        let is_passing = passed_context(rule)
            .and_then(|own| self.vocabulary.sort_of(&own))
            .is_some_and(|sort| self.composes(sort));
        let mixfix = self.vocabulary.mixfix;
        let rules = modes.map(|lowered| finished(lowered, &schema, is_guess, is_passing, mixfix));
        Ok((rules, needs_results))
    }

    /// Where the search may guess, which step is first depends on its rounds.
    pub fn context_rule(&self) -> Option<ContextRule> {
        let system = self.systems.iter().find(|own| own.relation == Relation::SMALL_STEP)?;
        let mut passing = system.rules.iter().filter(|own| own.is_passing());
        let (rule, None) = (passing.next()?, passing.next()) else { return None };
        let Vocabulary { mixfix, signature, .. } = self.vocabulary;
        let sort_of = |term: &Term| self.vocabulary.sort_of(term);
        ContextRule::of(&rule.schema, &signature.sorts, &mixfix.contexts(), sort_of)
            .filter(|_| !reaching(&self.systems, Rule::is_guess).contains(&Relation::SMALL_STEP))
    }

    /// Whether one context of this sort inside another is a context too. If not, as with single
    /// frames, a step must be passed through several.
    fn composes(&self, context: Sort) -> bool {
        let (sorts, contexts) =
            (&self.vocabulary.signature.sorts, self.vocabulary.mixfix.contexts());
        let mut inner = inner_contexts(sorts, context, &contexts);
        sorts.is(&Term::Hole, context) && inner.all(|sort| sorts.is_part(context, sort))
    }
}

/// See [`Plan::is_neutral`]. `∀x. φ` is taken apart to `φ[t/x]`, whatever `t` is.
fn is_neutral(schema: &Schema, is_guess: bool, mixfix: &Mixfix) -> bool {
    let Some(first) = schema.judgements().next() else { return true };
    let conclusion = || schema.conclusion.parts().into_iter().flat_map(Term::subterms);
    let values = conclusion().filter_map(|part| Some(mixfix.substitution(part)?[1]));
    let known: Vec<_> = first.parts().into_iter().chain(values).flat_map(metavariables).collect();
    is_guess
        && schema
            .conclusion
            .parts()
            .into_iter()
            .flat_map(metavariables)
            .all(|part| known.contains(&part))
}

fn finished(
    lowered: Lowered,
    schema: &Rc<Schema>,
    is_guess: bool,
    is_passing: bool,
    mixfix: &Mixfix,
) -> Rule {
    let is_neutral = is_neutral(schema, is_guess, mixfix);
    let slots = schema.metavariables.iter().map(|name| lowered.slot(*name)).collect();
    let Lowered { from, lines, to, bound, serves, renamings, .. } = lowered;
    let has_call = lines.iter().any(|line| matches!(line, Line::Compute(Operation::Call(_), ..)));
    let shape = match is_guess {
        true => Shape::General,
        false => shape::classify(&from, &lines, &to, schema.hole.as_ref(), &renamings),
    };
    let depth = from.term.as_ref().map_or(0, Pattern::depth);

    let plan = Some(Box::new(Plan { serves, slots, is_guess, is_neutral, is_passing, has_call }));
    let clue = from.term.as_ref().and_then(Pattern::clue);
    Rule { schema: schema.clone(), from, lines, to, bound, renamings, shape, depth, clue, plan }
}

/// With `?` as it was written.
fn with_gaps(term: &Term) -> Term {
    term.map_unknowns(&mut |_| Term::meta("?"))
}
