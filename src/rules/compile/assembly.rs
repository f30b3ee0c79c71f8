//! This module compiles the rules of each section into a system, and chooses how each system is
//! searched.

use super::lowering::{Lowered, RuleLines, lower};
use super::modes::{Modes, passed_context};
use super::sources::ValueSources;
use super::vocabulary::{NoScheme, OperationTable};
use super::written::{SectionKind, WrittenLine, WrittenRule, WrittenSection};
use super::{Result, redex};
use crate::model::{
    Errors, Family, Judgement, Name, Notation, Op, Premise, Relation, Schema, Side, Sort, Span,
    Term,
};
use crate::rules::context_rule::{ContextRule, inner_contexts};
use crate::rules::families::{Families, Misuse};
use crate::rules::language::{Start, Strategy, System, reachable};
use crate::rules::operation::{Alternatives, Operation};
use crate::rules::rule::{Instruction, Pattern, Rule, Shape};
use crate::rules::shape;
use std::rc::Rc;

/// Whether a rule makes up an unknown or a name.
fn invents(rule: &Rule) -> bool {
    rule.instructions.iter().any(|instruction| {
        matches!(
            instruction,
            Instruction::Unknown(_)
                | Instruction::Compute(Operation::Generalise(_) | Operation::Instance(_), ..)
                | Instruction::Choose(Alternatives::Fresh(_) | Alternatives::FreshIfUnknown(_), ..)
        )
    })
}

/// Whether a rule needs more than transitions as premises, and what a calculator can do.
fn needs_unknowns(rule: &Rule, notation: Notation) -> bool {
    rule.instructions.iter().any(|instruction| match instruction {
        Instruction::Premise { relation, .. } => !notation.is_transition(*relation),
        Instruction::Compute(operation, ..) => !operation.is_calculable(),
        Instruction::Unknown(_) | Instruction::Choose(..) | Instruction::Family(_) => true,
    })
}

/// The systems of a language so far.
pub struct Assembly<'a> {
    pub(super) vocabulary: OperationTable<'a>,
    pub(super) notation: Notation,
    pub(super) errors: &'a Errors,
    modes: &'a Modes<'a, 'a>,
    /// The relation of each section.
    relations: &'a [Relation],
    pub systems: Vec<System>,
    pub starts: Vec<Start>,
    pub finals: Option<Relation>,
}

/// One rule, compiled in each of the ways in which it can be asked.
pub struct CompiledRule {
    /// The rule for a goal without its results.
    pub finding: Rule,
    /// The rule for a goal that comes with its results. A transition is never asked so.
    pub checking: Option<Rule>,
    /// Whether `finding` would have to guess its results.
    pub needs_results: bool,
}

impl<'a> Assembly<'a> {
    pub fn new(
        vocabulary: OperationTable<'a>,
        notation: Notation,
        modes: &'a Modes<'a, 'a>,
        relations: &'a [Relation],
        errors: &'a Errors,
    ) -> Assembly<'a> {
        Assembly {
            vocabulary,
            notation,
            errors,
            modes,
            relations,
            systems: Vec::new(),
            starts: Vec::new(),
            finals: None,
        }
    }

    /// The judgement or the side condition that a line is.
    pub(super) fn premise(&self, line: &WrittenLine) -> Premise {
        let declared = || self.vocabulary.syntax.judgement(&line.term, self.notation);
        match line.transition.clone().or_else(declared) {
            Some(judgement) => Premise::Judgement(judgement),
            None => Premise::Condition(line.term.clone()),
        }
    }

    /// Adds the section with this index. A rule that has an error is left out.
    pub fn add(&mut self, index: usize, written: &WrittenSection) {
        let relation = self.relations[index];
        let mut rules = Vec::new();
        let mut checking = Vec::new();
        let mut needs_results = self.modes.needs_results(index);
        for (rule, is_guess) in written.rules.iter().zip(self.modes.guesses(index)) {
            self.add_negations(&rule.premises);
            let Premise::Judgement(conclusion) = self.premise(&rule.conclusion) else {
                unreachable!("a conclusion is of its section")
            };
            let Some(compiled) = self.errors.recover(self.compiled(rule, conclusion, is_guess))
            else {
                continue;
            };
            rules.push(compiled.finding);
            checking.extend(compiled.checking);
            needs_results |= compiled.needs_results;
        }
        let strategy = match written.kind {
            SectionKind::Function => Strategy::FirstFit,
            _ if needs_results && written.form.is_some() => Strategy::Relational,
            _ => Strategy::Directed,
        };
        let shown = |line: &WrittenLine| match &line.transition {
            Some(transition) => transition.from.clone(),
            None => Side::new(Some(with_gaps(&line.term)), []),
        };
        let mut system = System::new(relation, strategy, rules, &self.vocabulary.signature.sorts);
        system.checking = checking;
        system.starts = written.starts.iter().map(shown).collect();
        system.finals = written.finals.iter().map(shown).collect();
        system.irreducible_is_final = written.irreducible_is_final;
        system.start_patterns = self.configuration_patterns(&written.starts);
        system.final_patterns = self.configuration_patterns(&written.finals);
        self.systems.push(system);
        if let Some(layout) = self.notation.layout(relation) {
            self.add_starts(relation, layout, written);
            self.add_finals(layout, &written.finals);
        }
    }

    /// Settles whether each system may guess, and whether it can be searched depth-first. Both
    /// depend on every system that its search can come to.
    pub fn choose_strategies(&mut self) {
        for index in 0..self.systems.len() {
            let relation = self.systems[index].relation;
            self.systems[index].may_guess = self.reaches(relation, |rule| rule.is_guess);
            if self.notation.is_transition(relation)
                && !self.reaches(relation, |rule| needs_unknowns(rule, self.notation))
            {
                self.systems[index].strategy = Strategy::DepthFirst;
            }
        }
    }

    /// Whether the search for a goal of `relation` can come to a rule that passes `test`.
    fn reaches(&self, relation: Relation, test: impl Fn(&Rule) -> bool) -> bool {
        let relations = reachable(&self.systems, relation);
        let systems = self.systems.iter().filter(|system| relations.contains(&system.relation));
        systems.flat_map(|system| &system.rules).any(test)
    }

    /// Whether a small step can make up an unknown or a name.
    pub fn steps_invent(&self) -> bool {
        self.reaches(Relation::SMALL_STEP, invents)
    }

    /// Compiles `rule`, whose last line has been read as `conclusion`.
    pub(super) fn compiled(
        &self,
        rule: &WrittenRule,
        conclusion: Judgement,
        is_guess: bool,
    ) -> Result<CompiledRule> {
        let premises: Vec<_> = rule.premises.iter().map(|line| self.premise(line)).collect();
        let families = Families::of(&self.vocabulary.syntax.mixfix, &premises, &conclusion)
            .map_err(|Misuse { at, message, hint }| {
                let error = if at == Span::NONE {
                    rule.conclusion.at.error(message)
                } else {
                    rule.conclusion.at.source.error(at, message)
                };
                error.hint(hint)
            })?;
        let families = families.map(Rc::new);
        let lines = RuleLines {
            premises: families.as_ref().map_or(&premises, |families| &families.lines),
            conclusion: families.as_ref().map_or(&conclusion, |families| &families.conclusion),
            families: families.as_ref(),
        };
        let new_names = self.new_names(rule, lines)?;
        let is_transition = &|relation| self.notation.is_transition(relation);
        let lowered = |goal: &Side, results: &Side| {
            lower(&self.vocabulary, is_transition, lines, &new_names, goal, results).map_err(
                |NoScheme| {
                    let message =
                        "this rule needs type schemes, and their sort has no form that binds";
                    let hint = "declare one, such as `s ::= τ | ∀A. τ` with `∀A. τ binds A in τ`";
                    rule.conclusion.at.error(message).hint(hint)
                },
            )
        };
        let from = &lines.conclusion.from;
        let to = lines.conclusion.to.as_ref().expect("a rule has its results");
        let finding = lowered(from, to)?;
        let checking = if is_transition(conclusion.relation) {
            require_bound(&finding, rule)?;
            None
        } else {
            let both = Side::new(from.term.clone(), from.state.iter().chain(to.parts()).cloned());
            Some(lowered(&both, &Side::new(None, []))?)
        };

        // Up to laws, a part of the pattern may be anywhere in the term.
        let is_by_laws = conclusion
            .from
            .parts()
            .flat_map(Term::subterms)
            .any(|part| self.vocabulary.is_matched_by_laws(part));
        let hole = redex::hole(&premises, &conclusion).filter(|_| !is_by_laws);
        // What is given is shown by its name, so a derivation does not bind it.
        let is_shown = |name: &Name| {
            Some(*name) != self.given()
                || conclusion.from.parts().any(|part| {
                    part.metavariables().any(|own| *own == Term::Meta(*name, Span::NONE))
                })
        };
        let names = finding.metavariables().filter(is_shown).collect();
        let binders = &self.vocabulary.signature.binders;
        let mut schema = Schema::new(rule.name.into(), names, premises, conclusion, hole, binders);
        schema.is_of_family = rule.is_of_family;
        let schema = Rc::new(schema);
        let context = passed_context(rule).and_then(|context| self.vocabulary.sort_of(&context));
        let is_passing =
            context.is_some_and(|sort| self.composes(sort)) || self.passes_through_law(&schema);
        let finished = |lowered| self.finished(lowered, &schema, is_guess, is_passing);
        Ok(CompiledRule {
            needs_results: finding.needs_results,
            finding: finished(finding),
            checking: checking.map(finished),
        })
    }

    /// Tells whether `schema` is `P → P'` over `P | Q → P' | Q`, for a form that is associative.
    /// Two uses of such a rule in a row could be one. That holds only if no other rule passes a
    /// step on.
    fn passes_through_law(&self, schema: &Schema) -> bool {
        let laws = &self.vocabulary.syntax.mixfix.laws;
        let [Premise::Judgement(premise)] = &schema.premises[..] else { return false };
        let Some(subject @ Term::Node(node)) = schema.conclusion.subject() else { return false };
        let is_first_law = laws
            .0
            .iter()
            .find(|law| !law.is_of_list())
            .is_some_and(|law| law.op == node.op && law.is_associative);
        let beside = |part: &Term| match part.view() {
            Some((op, [inner, other])) if op == node.op && *other == subject.args()[1] => {
                inner.clone()
            }
            _ => part.clone(),
        };
        is_first_law
            && !self.contexts().contains(&true)
            && node.args.iter().all(|arg| matches!(arg, Term::Meta(..)))
            && schema.conclusion.map(beside) == *premise
    }

    /// Returns the metavariable that a program sets, if the file has one.
    pub(super) fn given(&self) -> Option<Name> {
        self.vocabulary.syntax.mixfix.syntax.given.map(|(name, _)| name)
    }

    /// Returns the bound names that a rule makes up. It refuses a rule that makes up anything else.
    fn new_names(&self, rule: &WrittenRule, lines: RuleLines) -> Result<Vec<Term>> {
        let families = lines.families;
        let blurred = |term: &Term| families.map_or_else(|| term.clone(), |own| own.blurred(term));
        let repetitions = families.iter().flat_map(|families| &families.repetitions);
        let members = repetitions.filter_map(|repetition| repetition.members.clone());
        let members = members.map(|sides| Premise::Condition(Term::node(Op::EQ, sides)));
        let premises: Vec<_> =
            members.chain(lines.premises.to_vec()).map(|line| line.map(blurred)).collect();
        let conclusion = lines.conclusion.map(blurred);
        let evaluations =
            self.relations.iter().enumerate().filter(|(index, _)| self.modes.evaluates(*index));
        let sources = ValueSources {
            vocabulary: &self.vocabulary,
            premises: &premises,
            conclusion: &conclusion,
            evaluations: &Vec::from_iter(evaluations.map(|(_, relation)| *relation)),
        };
        let mut new_names = sources.new_names();
        new_names
            .retain(|name| !matches!(name, Term::Meta(name, _) if Family::barred(*name).is_some()));
        let integers =
            families.iter().flat_map(|families| &families.integers).map(|(_, integer)| integer);
        let given = self.given().map(|name| Term::Meta(name, Span::NONE));
        let sourced = Vec::from_iter(new_names.iter().chain(integers).chain(&given).cloned());
        if let Some(unsourced @ Term::Meta(name, at)) = sources.unsourced(&sourced)
            && !self.notation.is_transition(conclusion.relation)
        {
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

        Ok(new_names)
    }

    /// Makes a [`Rule`] of lowered instructions, with all that the engine needs to know of them.
    fn finished(
        &self,
        lowered: Lowered,
        schema: &Rc<Schema>,
        is_guess: bool,
        is_passing: bool,
    ) -> Rule {
        let slots = schema.metavariables.iter().map(|name| lowered.slot(*name)).collect();
        let Lowered { from, instructions, to, bound, serves, renamings, families, .. } = lowered;
        let is_call = |instruction| {
            matches!(
                instruction,
                &Instruction::Compute(Operation::Call(_) | Operation::Refute(_), ..)
            )
        };
        let shape = if is_guess || families.is_some() {
            Shape::General
        } else {
            shape::classify(&from, &instructions, &to, schema.hole.as_ref(), &renamings)
        };
        Rule {
            schema: schema.clone(),
            depth: from.term.as_ref().map_or(0, Pattern::depth),
            index: from.term.as_ref().and_then(Pattern::argument_index),
            has_call: instructions.iter().any(is_call),
            is_neutral: self.is_neutral(schema, is_guess),
            from,
            instructions,
            to,
            bound,
            serves,
            slots,
            renamings,
            shape,
            is_guess,
            is_passing,
            families: families.map(Rc::new),
        }
    }

    /// See [`Rule::is_neutral`]. `∀x. φ` is taken apart to `φ[t/x]`, whatever `t` is.
    fn is_neutral(&self, schema: &Schema, is_guess: bool) -> bool {
        let Some(first) = schema.judgements().next() else { return true };
        let conclusion = || schema.conclusion.parts().into_iter();
        let substitutions = conclusion().flat_map(Term::subterms);
        let values = substitutions
            .filter_map(|part| Some(self.vocabulary.mathematics().substitution(part)?[1]));
        let known: Vec<_> =
            first.parts().into_iter().chain(values).flat_map(Term::metavariables).collect();
        is_guess && conclusion().flat_map(Term::metavariables).all(|part| known.contains(&part))
    }

    /// For each sort, whether it is a context.
    pub fn contexts(&self) -> Vec<bool> {
        let mut contexts = self.vocabulary.syntax.mixfix.contexts();
        contexts.resize(self.vocabulary.signature.sorts.count(), false);
        contexts
    }

    /// The one rule that passes steps through contexts, if the machine can keep its frames. Where
    /// the search may guess, which step is first depends on its rounds.
    pub fn context_rule(&self) -> Option<ContextRule> {
        let system = self.systems.iter().find(|system| system.relation == Relation::SMALL_STEP)?;
        let mut passing = system.rules.iter().filter(|rule| rule.is_passing);
        let rule = passing.next()?;
        if passing.next().is_some() || system.may_guess || !rule.from.state.is_empty() {
            return None;
        }
        let sort_of = |term: &Term| self.vocabulary.sort_of(term);
        ContextRule::of(&rule.schema, &self.vocabulary.signature.sorts, &self.contexts(), sort_of)
    }

    /// Whether one context of this sort inside another is a context too. If not, as with single
    /// frames, a step must be passed through several.
    fn composes(&self, context: Sort) -> bool {
        let sorts = &self.vocabulary.signature.sorts;
        let contexts = self.contexts();
        let mut inner = inner_contexts(sorts, context, &contexts);
        sorts.is(&Term::Hole, context) && inner.all(|sort| sorts.is_part(context, sort))
    }
}

/// Refuses a transition that uses a metavariable before it is bound. Its premises are solved in
/// order, so none may use what only a later one binds.
fn require_bound(lowered: &Lowered, rule: &WrittenRule) -> Result<()> {
    let Some(Term::Meta(name, at)) = lowered.unbound.first() else { return Ok(()) };
    let hint = "premises are solved in order: a metavariable gets its value left of the \
                conclusion's arrow, right of a premise's arrow, or from `name = …`";
    let message = format!("`{name}` is used before anything binds it");
    Err(rule.conclusion.at.source.error(*at, message).hint(hint))
}

/// `term` with each unknown shown as `?`, as it was written.
fn with_gaps(term: &Term) -> Term {
    term.map_unknowns(&mut |_| Term::meta("?"))
}
