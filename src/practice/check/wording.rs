//! Putting a `Refusal` into words: why a rule does not apply to a goal, or to its written premises.

use super::obstacle::Obstacle;
use crate::engine::falsified;
use crate::engine::{Cause, Inference, Misbinding, Misfit, Refusal};
use crate::model::{
    Configuration, Judgement, Op, Premise, Purpose, Relation, Schema, Side, Span, TemplateSymbol,
    Term, Undefined, Unknown, deep, program_and_store,
};
use crate::practice::check::mistake::MistakeKind;
use crate::practice::check::tutor::Tutor;
use crate::practice::read::written::WrittenConfiguration;
use crate::practice::subterms::differing;
use crate::rules::Rule;
use crate::syntax::declared::HeadMeaning;
use crate::syntax::{Printer, Text};
use crate::validity::refutation;

/// A `Tutor` that also knows what the reader calls each unknown.
#[derive(Clone, Copy)]
pub struct Wording<'a> {
    pub tutor: Tutor<'a>,
    /// The number by which the reader knows an unknown, if they have seen it.
    pub letter: &'a dyn Fn(Unknown) -> Option<u32>,
}

impl Wording<'_> {
    /// `term` as the reader is to see it. An unknown that they have not seen is called what the
    /// rule calls it.
    fn shown(&self, attempt: &Inference, term: &Term) -> Term {
        let bound = || attempt.rule.metavariables.iter().zip(&attempt.bindings);
        attempt.known.resolved(term).map_unknowns(&mut |unknown| {
            let is_unknown = |value: &Term| attempt.known.head(value).is(&Term::Unknown(unknown));
            let named = bound().find(|(_, value)| value.as_ref().is_some_and(is_unknown));
            match ((self.letter)(unknown), named) {
                (Some(number), _) => Term::Unknown(Unknown { number, ..unknown }),
                (None, Some((name, _))) => Term::Meta(*name, Span::NONE),
                (None, None) => Term::meta("?"),
            }
        })
    }

    fn term(&self, attempt: &Inference, term: &Term) -> String {
        self.tutor.quoted(&self.shown(attempt, term))
    }

    /// The whole of `judgement`. A transition whose result is not known is shown as a goal.
    pub fn judgement(&self, attempt: &Inference, judgement: &Judgement) -> Text {
        let is_open = judgement
            .to
            .iter()
            .flat_map(Side::parts)
            .any(|part| attempt.known.resolved(part).is_open());
        let is_goal = is_open && self.tutor.rules.notation.is_transition(judgement.relation);
        let judgement = if is_goal { &judgement.goal() } else { judgement };
        self.tutor.printer.judgement(&judgement.map(|part| self.shown(attempt, part)), [None; 2])
    }

    pub fn quoted(&self, judgement: &Judgement) -> String {
        format!("`{}`", self.tutor.printer.brief().judgement(judgement, [None; 2]))
    }

    /// The kind of mistake that `refusal` shows, and its reason. `premises` are the written
    /// premises, if any were given.
    pub fn explain(&self, refusal: &Refusal, premises: &[Judgement]) -> (MistakeKind, String) {
        let attempt = &*refusal.attempt;
        let name = self.tutor.name(&attempt.rule);
        let last = || (attempt.premises.len() - 1, &premises[attempt.premises.len() - 1]);
        match &refusal.misfit {
            Misfit::Form => {
                let goal = attempt.conclusion.map(|part| self.shown(attempt, part));
                (MistakeKind::WrongRule, self.form(&attempt.rule, &goal))
            }
            Misfit::Subject => self.wrong_subject(attempt, last()),
            Misfit::Result => self.wrong_premise_result(attempt, last()),
            Misfit::Results(results) => self.wrong_results(attempt, results, !premises.is_empty()),
            Misfit::Line(line, cause) => self.condition(attempt, *line, *cause),
            Misfit::Undecided(line) => self.condition(attempt, *line, Cause::NoRule),
            Misfit::Capture(bound) => {
                let reason = format!(
                    "{name} takes the bound `{bound}` to be new, and here it is not; rename it"
                );
                (MistakeKind::NotFresh, reason)
            }
            Misfit::Scheme(line, fault) => {
                (MistakeKind::Generalisation, self.scheme(attempt, *line, fault))
            }
            Misfit::Elsewhere(waiting) => {
                let other = self.tutor.printer.rule_name(waiting.rule.as_str());
                (
                    MistakeKind::SideCondition,
                    format!("with {name}, a side condition of {other} cannot be met"),
                )
            }
        }
    }

    /// Says that none of `rules`, which all have one name, has the form of `goal`.
    pub fn explain_form(&self, rules: &[&Rule], goal: &Judgement) -> String {
        let [_, _, ..] = rules else { return self.form(&rules[0].schema, goal) };
        let forms = rules.iter().filter_map(|rule| rule.schema.conclusion.subject());
        let forms: Vec<_> = forms.take(6).map(|form| self.tutor.quoted(form)).collect();
        let name = self.tutor.name(&rules[0].schema);
        let found = self.tutor.subject(goal.subject());
        format!("{name} is about {}, and {found} is none of those", forms.join(" or "))
    }

    /// Says that `goal` does not have the form of the conclusion of `rule`.
    fn form(&self, rule: &Schema, goal: &Judgement) -> String {
        let rules = self.tutor.rules;
        if rules.notation.is_transition(goal.relation)
            && let Some(compiled) = rules.named(goal.relation, &rule.name)
        {
            return self.tutor.explain(&Obstacle::of(rules, compiled, &rules.given(goal)));
        }
        let name = self.tutor.name(rule);
        let general = self.tutor.general(rule);
        let mut places = rule.conclusion.given().into_iter().zip(goal.given());
        match places.find_map(|(pattern, term)| self.clash(pattern, term)) {
            Some([pattern, term]) => {
                let pattern = self.tutor.quoted(pattern);
                let term = self.tutor.quoted(term);
                format!("{name} concludes {general}, and {term} is not of the form {pattern}")
            }
            None => {
                format!("{name} concludes {general}, and {} is not of that form", self.quoted(goal))
            }
        }
    }

    /// The first part of `term` that is not of the form that `pattern` has there.
    fn clash<'t>(&self, pattern: &'t Term, term: &'t Term) -> Option<[&'t Term; 2]> {
        let rules = self.tutor.rules;
        let fits = match (pattern, pattern.purpose()) {
            _ if matches!(term, Term::Unknown(_) | Term::Meta(..)) => true,
            (_, Purpose::Plug | Purpose::Join | Purpose::Computed | Purpose::Map) => true,
            (Term::Meta(..), _) => {
                let sort = rules.signature.sort_of(pattern)?;
                let is_open = |part: &Term| matches!(part, Term::Unknown(_) | Term::Meta(..));
                rules.signature.sorts.is(term, sort)
                    || term.subterms().any(is_open) && rules.signature.sorts.may_start(term, sort)
            }
            (Term::Node(_), _) if pattern.op() == term.op() => {
                return pattern.args().iter().zip(term.args()).find_map(|(a, b)| self.clash(a, b));
            }
            _ => pattern == term,
        };
        (!fits).then_some([pattern, term])
    }

    /// Says that `given`, the premise at index `place`, is about something else than the rule asks.
    fn wrong_subject(
        &self,
        attempt: &Inference,
        (place, given): (usize, &Judgement),
    ) -> (MistakeKind, String) {
        let name = self.tutor.name(&attempt.rule);
        let wanted = &attempt.premises[place];
        let general = attempt.rule.judgements().nth(place).expect("the rule has this premise");
        let needs = format!("{name} needs {} here", self.quoted(general));
        if wanted.relation != given.relation {
            return (
                MistakeKind::WrongPremise,
                format!("{needs}, which is about {}", wanted.relation.name()),
            );
        }
        let shown = wanted.map(|part| self.shown(attempt, part));
        let [program, store] = program_and_store(shown.from.parts());
        if let [Some(written), Some(other)] = program_and_store(given.from.parts())
            && wanted.relation.is_run()
            && program.is_some_and(|program| self.may_be(program, written))
            && store.is_some_and(|store| !self.may_be(store, other))
            && general.given().iter().all(|part| {
                part.purpose() != Purpose::Computed || !part.op().is_some_and(Op::is_mixfix)
            })
        {
            return (
                MistakeKind::Store,
                format!("{needs}, and so runs {} in another store", self.tutor.quoted(written)),
            );
        }
        let below = attempt.conclusion.given();
        let places = general.given().into_iter().zip(wanted.given()).zip(given.given());
        for ((general, wanted), given) in places {
            let wanted = self.shown(attempt, wanted);
            let given = self.shown(attempt, given);
            if self.may_be(&wanted, &given) {
                continue;
            }
            let is_extended = general.op().is_some()
                && (wanted.is_environment() || wanted.as_cell().is_some())
                && wanted != given;
            let is_as_below = below.iter().any(|part| self.shown(attempt, part) == given);
            let general = self.tutor.quoted(general);
            let given_words = self.tutor.quoted(&given);
            let given_words = if given_words == "``" { "an empty one".into() } else { given_words };
            if is_extended && (is_as_below || given.cells().count() < wanted.cells().count()) {
                let reason = format!("{needs}, in {general}, and this has only {given_words}");
                return (MistakeKind::Environment, reason);
            }
            let reason = format!("{needs}, and {given_words} is not its {general}");
            return (MistakeKind::WrongPremise, reason);
        }
        (MistakeKind::WrongPremise, format!("{needs}, and this is no instance of that"))
    }

    /// Whether `term` is `pattern`, with anything for what is still to be found.
    fn may_be(&self, pattern: &Term, term: &Term) -> bool {
        matches!(pattern, Term::Meta(..))
            || self.tutor.rules.signature.binders.are_alike(pattern, term)
            || pattern.op().is_some()
                && pattern.op() == term.op()
                && pattern.args().iter().zip(term.args()).all(|(a, b)| deep(|| self.may_be(a, b)))
    }

    /// Says that `given`, the premise at index `place`, has other results than the rule asks for.
    fn wrong_premise_result(
        &self,
        attempt: &Inference,
        (place, given): (usize, &Judgement),
    ) -> (MistakeKind, String) {
        let wanted = attempt.premises[place].map(|part| self.shown(attempt, part));
        let found = given.to.iter().flat_map(Side::parts).map(|part| self.term(attempt, part));
        let name = self.tutor.name(&attempt.rule);
        let found = found.collect::<Vec<_>>().join(" with ");
        let reason = format!(
            "{name} needs `{}`, and its premise has {found}",
            self.tutor.printer.brief().claim(&wanted)
        );
        if self.tutor.rules.notation.is_transition(given.relation) {
            return (MistakeKind::WrongRule, self.tutor.unwanted(&attempt.rule, place, given));
        }
        (
            if self.is_typing(given.relation) { MistakeKind::Types } else { MistakeKind::Results },
            reason,
        )
    }

    /// Whether the results of `relation` are types, going by its name or by a colon in its form.
    fn is_typing(&self, relation: Relation) -> bool {
        let layout = self.tutor.rules.notation.layout(relation);
        let is_colon = |symbol: &TemplateSymbol| {
            matches!(symbol, TemplateSymbol::Sign(":", _) | TemplateSymbol::Arrow(":", _))
        };
        relation.name().contains("typ")
            || layout.is_some_and(|layout| layout.op.operator().template.iter().any(is_colon))
    }

    /// Says that the rule gives `results`, where the goal has others. `has_premises` is whether the
    /// node's premises are written.
    fn wrong_results(
        &self,
        attempt: &Inference,
        results: &Side,
        has_premises: bool,
    ) -> (MistakeKind, String) {
        let rules = self.tutor.rules;
        if let Some(written) = &attempt.conclusion.to
            && attempt.conclusion.relation.is_run()
        {
            let [right, written] =
                [results, written].map(|side| side.map(|part| self.shown(attempt, part)));
            let from = rules.given(&attempt.conclusion.map(|part| self.shown(attempt, part)));
            let is_transition = rules.notation.is_transition(attempt.conclusion.relation);
            let state = if right.state.is_empty() && is_transition {
                from.state.clone()
            } else {
                right.state
            };
            let right = Configuration { term: right.term, state };
            let written = WrittenConfiguration::new(rules, vec![written]).after(&from);
            let node = attempt.node().map(&mut |term| attempt.known.resolved(term));
            let (kind, reason) = self.tutor.difference(&node, &right, &written);
            if is_transition || kind != MistakeKind::WrongResult {
                return (kind, reason);
            }
        }
        let wanted = attempt.conclusion.to.iter().flat_map(Side::parts);
        let pairs =
            results.parts().zip(wanted).map(|(a, b)| [a, b].map(|part| self.shown(attempt, part)));
        let pairs: Vec<_> = pairs.collect();
        let [right, written] = pairs.iter().find(|[a, b]| !self.may_be(a, b)).unwrap_or(&pairs[0]);
        let requires = self.tutor.requirement(&attempt.rule);
        let (_, leaves) = differing(right, written);
        let is_computed = attempt
            .rule
            .premises
            .iter()
            .flat_map(Premise::parts)
            .flat_map(Term::subterms)
            .any(|part| part.op().and_then(|op| op.arithmetic()).is_some());
        let kind = if leaves.iter().all(|leaf| leaf.as_int().is_some()) && is_computed {
            MistakeKind::Arithmetic
        } else if self.is_typing(attempt.conclusion.relation) {
            MistakeKind::Types
        } else {
            MistakeKind::WrongResult
        };
        let is_inside = |part: &Term, whole: &Term| {
            matches!(part, Term::Unknown(_))
                && whole.subterms().skip(1).any(|subterm| subterm == part)
        };
        let remark = if is_inside(right, written) || is_inside(written, right) {
            ": an unknown would have to contain itself"
        } else {
            ""
        };
        let whence = if has_premises { "with these premises" } else { "here" };
        (
            kind,
            format!(
                "{requires}, and {whence} that does not give {}{remark}",
                self.tutor.quoted(written)
            ),
        )
    }

    /// Says why the side condition on this `line` of the rule is not met.
    fn condition(&self, attempt: &Inference, line: usize, cause: Cause) -> (MistakeKind, String) {
        let name = self.tutor.name(&attempt.rule);
        if let Cause::Undefined(Undefined::Unset(x)) = cause {
            return (MistakeKind::SideCondition, format!("{name} needs {x} in the store"));
        }
        let Some(Premise::Condition(general)) = attempt.rule.premises.get(line) else {
            let requires = self.tutor.requirement(&attempt.rule);
            return (
                MistakeKind::WrongResult,
                format!("{requires}, and that cannot be worked out to this"),
            );
        };
        let printer = Printer { budget: 120, ..self.tutor.printer.brief() };
        let condition = self.shown(attempt, &attempt.node().instantiate(general));
        let needs = format!("{name} needs `{}`", printer.formula(&condition));
        if let Some(values) = refutation(&condition) {
            return (
                MistakeKind::SideCondition,
                format!("{needs}, which is {}", falsified(&values, printer)),
            );
        }
        let meaning = self.tutor.rules.syntax.mixfix.meaning(general);
        if let Some(HeadMeaning::NotMember | HeadMeaning::Fresh) = meaning
            && let name @ Term::Var(..) = &condition.args()[0]
        {
            return (
                MistakeKind::NotFresh,
                format!("{needs}, and {} is taken", self.tutor.quoted(name)),
            );
        }
        (
            MistakeKind::SideCondition,
            match cause {
                Cause::Undefined(Undefined::Limit(limit)) => format!("{needs}, and there {limit}"),
                Cause::Undefined(why) => format!("{needs}, which has no value: {why}"),
                Cause::Absent => format!("{needs}, but there is no such entry"),
                Cause::NoEquation(function) => {
                    format!("{needs}, and no equation of `{}` fits", function.name())
                }
                Cause::NoRule => format!("{needs}, and too little is known to tell"),
                _ => format!("{needs}, which does not hold"),
            },
        )
    }

    /// Says why the type scheme that this `line` of the rule generalises to is not the written one.
    fn scheme(&self, attempt: &Inference, line: usize, fault: &Misbinding) -> String {
        let name = self.tutor.name(&attempt.rule);
        let general = attempt.rule.premises[line].parts()[0];
        let mixfix = &self.tutor.rules.syntax.mixfix;
        let call =
            general.subterms().find(|part| mixfix.meaning(part) == Some(&HeadMeaning::Generalise));
        let [context, monotype] =
            [0, 1].map(|index| &call.expect("the line generalises").args()[index]);
        let context = self.tutor.quoted(context);
        let monotype = self.term(attempt, &attempt.node().instantiate(monotype));
        match fault {
            Misbinding::Free(variable) => {
                format!(
                    "{} is free in {context}, so {name} may not generalise it",
                    self.term(attempt, variable)
                )
            }
            Misbinding::Left(variable) => {
                format!(
                    "{} is not free in {context}, so {name} generalises it",
                    self.term(attempt, variable)
                )
            }
            Misbinding::OtherType => {
                format!("{name} generalises {monotype}, and that does not give this scheme")
            }
        }
    }
}
