//! This module does mode analysis, as in logic programming. It finds which places of each judgement
//! are inputs and which are outputs, and so how the judgement is best searched. Nothing here
//! changes what is derivable.
//!
//! Where the results follow from the rest, they are found first and compared afterwards: rules then
//! share their premises, and a failure can say what was found. Elsewhere they guide the search.
//!
//! ```text
//! form Γ ⊢ e : τ      Γ is given, e is given and picks the rules, τ is found
//! ```

use super::collections::add_segments;
use super::implied::RuleTerms;
use super::vocabulary::Mathematics;
use super::written::{SectionKind, WrittenLine, WrittenRule, WrittenSection};
use crate::model::{Errors, Half, JudgementLayout, Name, Op, Purpose, SidePart, Sort, Term};
use crate::syntax::declared::{HeadMeaning, Mixfix, Passage};
use rustc_hash::FxHashSet;

/// The mode of each section. A `system` is the index of a section throughout.
pub struct Modes<'m, 'a> {
    mixfix: &'m Mixfix,
    mathematics: Mathematics<'m>,
    systems: &'m [WrittenSection<'a>],
    /// The mode of each system, in order.
    modes: Vec<JudgementMode>,
}

struct JudgementMode {
    /// The place that picks the rules.
    subject: usize,
    /// For each place, whether the search finds it.
    is_found: Vec<bool>,
    /// The places that the `gives` line lists, or else the last place.
    gives: Vec<usize>,
}

/// A premise that is a judgement.
struct JudgementPremise<'t> {
    system: usize,
    premise: &'t Term,
    /// The metavariables that are bound before this premise.
    bound: FxHashSet<&'t Term>,
}

impl<'m, 'a> Modes<'m, 'a> {
    pub fn of(
        mathematics: Mathematics<'m>,
        systems: &'m [WrittenSection<'a>],
        errors: &Errors,
    ) -> Modes<'m, 'a> {
        let mixfix = mathematics.mixfix;
        let modes = systems.iter().map(|system| mode(mixfix, system, errors)).collect();
        let mut analysis = Modes { mixfix, mathematics, systems, modes };
        while let Some((system, place)) = analysis.unmarked_result() {
            analysis.modes[system].is_found[place] = true;
        }
        analysis
    }

    /// The index of the system that `line` is a judgement of.
    pub fn system_of(&self, line: &Term) -> Option<usize> {
        let Some(HeadMeaning::Judgement(form)) = self.mixfix.meaning(line) else { return None };
        self.systems.iter().position(|system| system.form == Some(*form))
    }

    /// What stands at the places of a judgement that are given.
    fn given<'t>(&self, system: usize, judgement: &'t Term) -> impl Iterator<Item = &'t Term> {
        judgement
            .args()
            .iter()
            .zip(&self.modes[system].is_found)
            .filter(|(_, is_found)| !**is_found)
            .map(|(term, _)| term)
    }

    /// The premises of `rule` that are judgements. The metavariables of the `known` terms are bound
    /// from the start.
    fn premises<'t>(
        &self,
        rule: &'t WrittenRule,
        known: impl Iterator<Item = &'t Term>,
    ) -> Vec<JudgementPremise<'t>> {
        let mut bound: FxHashSet<_> = known.flat_map(Term::metavariables).collect();
        let mut premises = Vec::new();
        for premise in rule.premises.iter().map(|line| &line.term) {
            if let Some(system) = self.system_of(premise) {
                premises.push(JudgementPremise { system, premise, bound: bound.clone() });
            }
            bound.extend(premise.metavariables());
        }
        premises
    }

    /// A system, and a place of it that `gives` does not list though it must be a result: one of
    /// the system's rules has a premise of that system which knows nothing of the place.
    fn unmarked_result(&self) -> Option<(usize, usize)> {
        for (index, section) in self.systems.iter().enumerate() {
            if section.kind != SectionKind::Judgement {
                continue;
            }
            let mode = &self.modes[index];
            let is_given = |place: usize| place != mode.subject && !mode.is_found[place];
            let premises = section
                .rules
                .iter()
                .flat_map(|rule| self.premises(rule, self.given(index, &rule.conclusion.term)));
            for JudgementPremise { system, premise, bound } in premises {
                let is_new = |term: &Term| {
                    term.metavariables().next().is_some()
                        && term.metavariables().all(|part| !bound.contains(part))
                };
                if system == index
                    && let Some(place) = (0..mode.is_found.len())
                        .find(|place| is_given(*place) && is_new(&premise.args()[*place]))
                {
                    return Some((system, place));
                }
            }
        }
        None
    }

    /// Where each place of the form of `system` goes in a judgement. `op` is the form's head.
    pub fn layout(&self, system: usize, op: Op) -> JudgementLayout {
        let JudgementMode { subject, is_found, gives } = &self.modes[system];
        // A small step's label stands before its result, and is kept beside it.
        let result = if self.systems[system].kind == SectionKind::SmallStep {
            Some(is_found.len() - 1)
        } else {
            is_found.iter().position(|is_found| *is_found)
        };
        let mut given_width = 0;
        let mut found_width = 0;
        let mut places = Vec::new();
        for (place, is_found) in is_found.iter().enumerate() {
            let (half, term_place, width) = if *is_found {
                (Half::To, result, &mut found_width)
            } else {
                (Half::From, Some(*subject), &mut given_width)
            };
            if term_place == Some(place) {
                places.push((half, SidePart::Term));
            } else {
                places.push((half, SidePart::State(*width)));
                *width += 1;
            }
        }
        JudgementLayout { op, places, gives: gives.clone() }
    }

    /// Whether `rule`, which is of `rule_system`, has a premise whose subject is not wholly known,
    /// or one about the very same thing as the conclusion. The `known` terms are bound at first.
    fn is_aimless<'t>(
        &self,
        rule_system: usize,
        rule: &'t WrittenRule,
        known: impl Iterator<Item = &'t Term>,
    ) -> bool {
        let conclusion = &rule.conclusion.term;
        self.premises(rule, known).into_iter().any(|JudgementPremise { system, premise, bound }| {
            let subject = self.modes[system].subject;
            let is_open = |term: &Term| term.metavariables().any(|part| !bound.contains(part));
            let is_same = || {
                let mut places = self.given(system, premise).zip(self.given(system, conclusion));
                premise.args()[subject] == conclusion.args()[subject]
                    && places.all(|(new, old)| new == old || is_open(new))
            };
            is_open(&premise.args()[subject]) || system == rule_system && is_same()
        })
    }

    /// Whether a search that did not know the results would have to guess.
    pub fn needs_results(&self, system: usize) -> bool {
        let is_aimless = |rule: &WrittenRule| {
            self.is_aimless(system, rule, self.given(system, &rule.conclusion.term))
        };
        self.systems[system].form.is_some() && self.systems[system].rules.iter().any(is_aimless)
    }

    /// `φ` for `φ[t/x]`, which has as many connectives as long as no `t` can hold a formula.
    fn without_substitution<'t>(&self, term: &'t Term) -> &'t Term {
        let Some([body, value, _]) = self.mathematics.substitution(term) else { return term };
        match self.mathematics.sort_of(body).zip(self.mathematics.sort_of(value)) {
            Some((formulas, values)) if !self.mixfix.is_part(formulas, values) => body,
            _ => term,
        }
    }

    /// Whether the system works out a result from a program, as a run does.
    pub fn evaluates(&self, system: usize) -> bool {
        let callers = (0..self.systems.len()).filter(|caller| self.is_evaluation(*caller));
        let mut premises =
            callers.flat_map(|caller| &self.systems[caller].rules).flat_map(|rule| &rule.premises);
        self.is_evaluation(system)
            || self.is_reduction(system)
                && premises.any(|line| self.system_of(&line.term) == Some(system))
    }

    /// Whether `system` is written as `e ↝ e'` is: an arrow between terms of one kind.
    fn is_reduction(&self, system: usize) -> bool {
        let Some(form) = self.systems[system].form else { return true };
        let form = &self.mixfix.syntax.forms[form];
        let is_found = &self.modes[system].is_found;
        let is_arrow = |token: Name| {
            token.as_str().contains(['↝', '⇝', '→', '⟶', '↦', '⟼'])
                || token.as_str().ends_with("->")
                || token.as_str().ends_with("~>")
        };
        let places = |found: bool| {
            form.places()
                .zip(is_found)
                .filter(move |(_, is_found)| **is_found == found)
                .map(|(sort, _)| sort)
        };
        let are_alike = |a, b| self.mixfix.is_part(a, b) || self.mixfix.is_part(b, a);
        form.skeleton().flatten().any(is_arrow)
            && places(true).any(|result| places(false).any(|given| are_alike(given, result)))
    }

    /// Whether `system` is a transition, a small step or a function, or has the name or the sign of
    /// a big step.
    fn is_evaluation(&self, system: usize) -> bool {
        let WrittenSection { kind, name, form, .. } = self.systems[system];
        let Some(form) = form else { return true };
        let mut tokens = self.mixfix.syntax.forms[form].skeleton().flatten();
        let is_big_step = name.text() == "big-step"
            || name.text().starts_with("eval")
            || tokens.any(|token| ["⇓", "↓", "evalto"].contains(&token.as_str()));
        kind != SectionKind::Judgement || is_big_step && self.modes[system].is_found.contains(&true)
    }

    /// The terms of each rule, as evidence of what its forms bind.
    pub fn rule_terms(&self) -> Vec<RuleTerms<'m>> {
        let mut rules = Vec::new();
        for (index, system) in self.systems.iter().enumerate() {
            for WrittenRule { premises, conclusion, .. } in &system.rules {
                let lines = [conclusion].into_iter().chain(premises);
                let given = match &conclusion.transition {
                    Some(transition) => transition.given().to_vec(),
                    None => self.given(index, &conclusion.term).collect(),
                };
                let terms = |line: &'m WrittenLine| match &line.transition {
                    Some(transition) => transition.parts().to_vec(),
                    None => vec![&line.term],
                };
                rules.push(RuleTerms {
                    given,
                    all: lines.flat_map(terms).collect(),
                    source: conclusion.at.source,
                });
            }
        }
        rules
    }

    /// For each rule of `system`, whether it is a guess, whose uses the search must bound. Once a
    /// system has one aimless rule, every rule that does not take its goal apart is a guess.
    pub fn guesses(&self, system: usize) -> Vec<bool> {
        let rules = &self.systems[system].rules;
        if self.systems[system].form.is_none() {
            return vec![false; rules.len()];
        }
        let is_aimless =
            |rule: &WrittenRule| self.is_aimless(system, rule, rule.conclusion.term.args().iter());
        let descends = |rule: &WrittenRule| {
            let is_part = |subject: &Term| {
                let subject = self.without_substitution(subject);
                rule.conclusion
                    .term
                    .args()
                    .iter()
                    .any(|place| place.subterms().skip(1).any(|part| part == subject))
            };
            let lines = rule.premises.iter().map(|line| &line.term);
            lines.filter(|line| self.system_of(line) == Some(system)).all(|line| {
                is_part(&line.args()[self.modes[system].subject])
                    || self.is_smaller_sequent(line, &rule.conclusion.term)
            })
        };
        let has_aimless =
            self.systems[system].kind != SectionKind::Function && rules.iter().any(is_aimless);
        let is_big_step = self.systems[system].name.text() == "big-step";
        rules
            .iter()
            .map(|rule| has_aimless && (is_aimless(rule) || !is_big_step && !descends(rule)))
            .collect()
    }

    /// Tells whether `premise` is `conclusion` with some members of its sets or multisets replaced
    /// by their parts. A search by such rules ends, as a sequent has only so many subformulas.
    fn is_smaller_sequent(&self, premise: &Term, conclusion: &Term) -> bool {
        let members = |line: &Term| {
            let mut parts = Vec::new();
            line.args().iter().for_each(|place| add_segments(place, &mut parts));
            Vec::from_iter(parts.into_iter().map(|(part, _)| part))
        };
        let (mut new, mut old) = (members(premise), members(conclusion));
        new.retain(|member| {
            old.iter().position(|other| other == member).map(|at| old.remove(at)).is_none()
        });
        let is_part =
            |member: &Term| old.iter().any(|other| other.subterms().any(|part| part == member));
        self.mixfix.laws.0.iter().any(|law| law.is_of_list())
            && !old.is_empty()
            && new.iter().all(is_part)
    }
}

/// The context that `rule` does nothing but pass a step through.
pub fn passed_context(rule: &WrittenRule) -> Option<Term> {
    fn unplugged(term: &Term, contexts: &mut Vec<Term>) -> Term {
        match (term.purpose(), term.args()) {
            (Purpose::Plug, [context, inner]) => {
                contexts.push(context.clone());
                inner.clone()
            }
            _ => term.map_args(|_, arg| unplugged(arg, contexts)),
        }
    }
    let [premise] = &rule.premises[..] else { return None };
    let mut contexts = Vec::new();
    let is_same = unplugged(&rule.conclusion.term, &mut contexts) == premise.term;
    let [before, after] = <[Term; 2]>::try_from(contexts).ok()?;
    (is_same && before == after).then_some(before)
}

/// The mode of `system` as its `form` and `gives` lines state it. The subject is the given place at
/// which the conclusions have the most different heads.
fn mode(mixfix: &Mixfix, system: &WrittenSection, errors: &Errors) -> JudgementMode {
    // The two sides of a transition say what is given and what is found.
    let Some(form) = system.form else {
        return JudgementMode { subject: 0, is_found: Vec::new(), gives: Vec::new() };
    };
    let form = &mixfix.syntax.forms[form];
    let sorts: Vec<Sort> = form.places().collect();
    let place = |word: Passage| match form.place_of(word.text()) {
        Some(place) => Ok(place),
        None => word.refuse(
            format!("`{}` is not in the form", word.text()),
            "list metavariables of the `form` line, or write `gives nothing`",
        ),
    };
    let gives = match system.gives {
        None => vec![sorts.len() - 1],
        Some(line) if line.text() == "nothing" => Vec::new(),
        Some(line) => {
            line.list().into_iter().filter_map(|word| errors.recover(place(word))).collect()
        }
    };
    let is_collection = |place: usize| mixfix.empty(sorts[place]).is_some();
    let head_count = |place: usize| {
        let terms = system.rules.iter().map(|rule| &rule.conclusion.term.args()[place]);
        terms
            .filter(|term| !matches!(term, Term::Meta(..)))
            .map(Term::op)
            .collect::<FxHashSet<_>>()
            .len()
    };
    let last = sorts.len() - 1;
    let given = (0..sorts.len()).filter(|place| !gives.contains(place));
    let best = given.rev().max_by_key(|place| (head_count(*place), !is_collection(*place)));
    let subject = match (system.kind, best) {
        (SectionKind::SmallStep, _) => 0,
        (SectionKind::Function, best) => best.unwrap_or(last),
        // In `Γ ⊢ φ` the rules go by the formula, whatever the file calls a result.
        (_, Some(best))
            if !is_collection(best)
                || is_collection(last)
                || system.gives.is_some()
                || head_count(best) >= head_count(last) =>
        {
            best
        }
        _ => last,
    };
    let is_found = |place: usize| {
        place != subject && (system.kind == SectionKind::SmallStep || gives.contains(&place))
    };
    JudgementMode { subject, is_found: (0..sorts.len()).map(is_found).collect(), gives }
}
