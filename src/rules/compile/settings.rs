//! This module compiles the `start` and `final` lines. Each becomes an equation of a function, so
//! it may compute and match as a rule does.

use super::Result;
use super::assembly::Assembly;
use super::lowering::{RuleLines, lower};
use super::written::{WrittenLine, WrittenRule, WrittenSection};
use crate::model::{
    Half, Judgement, JudgementLayout, Name, Op, Path, Purpose, Relation, Side, SidePart, Sort,
    Term, Unknown,
};
use crate::rules::Strategy;
use crate::rules::language::{Start, System};
use crate::rules::rule::Pattern;
use rustc_hash::FxHashSet;

/// A `start` or a `final` line, as one equation of a function.
struct SettingEquation<'p> {
    line: &'p WrittenLine<'p>,
    pattern: Term,
    /// The goal of a `start` line. A `final` line only matches, and has no value.
    value: Option<Term>,
    /// The condition under which the equation applies.
    premise: Option<Term>,
}

impl Assembly<'_> {
    /// The pattern of each of `lines` that is a configuration of a transition.
    pub fn configuration_patterns(&self, lines: &[WrittenLine]) -> Vec<Side<Pattern>> {
        let pattern = |line: &WrittenLine| {
            let goal = line.transition.as_ref()?;
            let nothing = Side::new(None, []);
            let lines = RuleLines { premises: &[], conclusion: goal, families: None };
            let lowered =
                lower(&self.vocabulary, &|_| true, lines, &[], &goal.from, &nothing).ok()?;
            if !lowered.instructions.is_empty() {
                let hint = "put a metavariable here, and give it a sort under `syntax`";
                self.errors.add(line.at.error("this cannot be matched against").hint(hint));
            }
            Some(lowered.from)
        };
        lines.iter().filter_map(pattern).collect()
    }

    /// Adds the ways in which a bare program becomes a goal of `relation`, whose section is
    /// `written`.
    pub fn add_starts(
        &mut self,
        relation: Relation,
        layout: &JudgementLayout,
        written: &WrittenSection,
    ) {
        for line in &written.starts {
            let start = self.start(relation, layout, line);
            self.starts.extend(self.errors.recover(start));
        }
        // A configuration is a program as it is, and so is all that a big step is given.
        let is_bare = relation.is_big_step() && written.starts.is_empty() && layout.width() == 0;
        if (is_bare || relation == Relation::SMALL_STEP)
            && let Some(sort) = layout.sides(&self.places(relation))[0].term
        {
            self.starts.push(Start { relation, sort, function: None, store: None });
        }
    }

    fn places(&self, relation: Relation) -> Vec<Sort> {
        self.vocabulary.syntax.form(relation).into_iter().flat_map(|form| form.places()).collect()
    }

    fn start(
        &mut self,
        relation: Relation,
        layout: &JudgementLayout,
        line: &WrittenLine,
    ) -> Result<Start> {
        let line = &self.with_unknown_results(line, relation, layout);
        let (program, goal) = self.program_of(line, relation, layout)?;
        let sort = self.vocabulary.sort_of(&program).expect("the program is a metavariable");
        let store = self.store_of(&goal);
        let equation = SettingEquation { line, pattern: program, value: Some(goal), premise: None };
        let function = Some(self.add_function("start", layout, vec![equation]));
        Ok(Start { relation, sort, function, store })
    }

    /// Adds the function that has a value at each configuration of the `final` lines.
    pub fn add_finals(&mut self, layout: &JudgementLayout, lines: &[WrittenLine]) {
        if !lines.is_empty() {
            let equations = lines
                .iter()
                .map(|line| match line.term.view() {
                    Some((Op::PROVIDED, [pattern, premise])) => SettingEquation {
                        line,
                        pattern: pattern.clone(),
                        value: None,
                        premise: Some(premise.clone()),
                    },
                    _ => SettingEquation {
                        line,
                        pattern: line.term.clone(),
                        value: None,
                        premise: None,
                    },
                })
                .collect();
            self.finals = Some(self.add_function("final", layout, equations));
        }
    }

    /// Adds a function with these equations. `layout` is that of the section that it serves.
    fn add_function(
        &mut self,
        name: &'static str,
        layout: &JudgementLayout,
        equations: Vec<SettingEquation>,
    ) -> Relation {
        let places = vec![(Half::From, SidePart::Term), (Half::To, SidePart::Term)];
        let layout = JudgementLayout { op: layout.op, places, gives: Vec::new() }.interned();
        let relation = Relation::declare(Name::new(name), self.systems.len(), layout);
        let compiled = |SettingEquation { line, pattern, value, premise }: SettingEquation| {
            let from = Side::new(Some(pattern), []);
            let conclusion = Judgement { relation, from, to: Some(Side::new(value, [])) };
            let written = WrittenRule {
                is_of_family: false,
                name,
                premises: Vec::from_iter(
                    premise.map(|premise| WrittenLine::of_term(premise, line.at)),
                ),
                conclusion: line.clone(),
            };
            self.errors.recover(self.compiled(&written, conclusion, false)).map(|rule| rule.finding)
        };
        let rules = equations.into_iter().filter_map(compiled).collect();
        self.systems.push(System::new(
            relation,
            Strategy::Setting,
            rules,
            &self.vocabulary.signature.sorts,
        ));
        relation
    }

    /// `line` with an unknown for each result that is written as a bare `?`. That sign asks for the
    /// result, even in a language that has the token `?`.
    fn with_unknown_results<'p>(
        &self,
        line: &WrittenLine<'p>,
        relation: Relation,
        layout: &JudgementLayout,
    ) -> WrittenLine<'p> {
        if relation == Relation::SMALL_STEP {
            return line.clone();
        }
        let sorts = self.places(relation);
        let first_unused = line.term.unknowns().map(|unknown| unknown.number + 1).fold(0, u32::max);
        let term = line.term.map_args(|place, arg| {
            let written = arg.span().range().map(|range| &line.at.source.text[range]);
            match (written, layout.places[place]) {
                (Some("?"), (Half::To, _)) => Term::Unknown(Unknown {
                    number: first_unused + place as u32,
                    sort: sorts[place],
                }),
                _ => arg.clone(),
            }
        });
        WrittenLine::of_term(term, line.at)
    }

    /// The metavariable of a `start` line that is the program, and the line's term with the empty
    /// list or map in the place of each other metavariable.
    fn program_of(
        &self,
        line: &WrittenLine,
        relation: Relation,
        layout: &JudgementLayout,
    ) -> Result<(Term, Term)> {
        let given = if relation == Relation::SMALL_STEP {
            vec![line.term.clone()]
        } else {
            layout.sides(line.term.args())[0].parts().cloned().collect()
        };
        let mut metavariables: Vec<_> = given.iter().flat_map(Term::metavariables).collect();
        metavariables
            .retain(|part| matches!(part, Term::Meta(name, _) if Some(*name) != self.given()));
        let mut seen = FxHashSet::default();
        metavariables.retain(|part| seen.insert(*part));
        let empty = |term: &Term| {
            if metavariables.len() < 2 || !metavariables.contains(&term) {
                return None;
            }
            self.vocabulary.syntax.mixfix.empty(self.vocabulary.sort_of(term)?)
        };
        match metavariables.iter().filter(|part| empty(part).is_none()).collect::<Vec<_>>()[..] {
            [&program] => Ok((program.clone(), filled(&line.term, &empty))),
            _ => line.at.refuse(
                "a `start` line has one metavariable, which is the program",
                "write `start ⊢ e : ?` or `start ⟨e, {}⟩`",
            ),
        }
    }

    /// The place that `--store` fills: the first map, or else the first list that has entries.
    fn store_of(&self, goal: &Term) -> Option<(Path, Sort)> {
        let ranked = |(path, term): (Path, &Term)| {
            let sort = self.widest_collection(term)?;
            let rank = (
                term.purpose() != Purpose::Map && term.as_store().is_none(),
                !self.vocabulary.syntax.mixfix.has_entries(sort),
            );
            Some((rank, (path, sort)))
        };
        let stores = collections(goal, Path::new()).into_iter().filter_map(ranked);
        stores.min_by_key(|(rank, _)| *rank).map(|(_, store)| store)
    }

    /// The widest named sort of lists or maps that `term` is of.
    fn widest_collection(&self, term: &Term) -> Option<Sort> {
        let mixfix = &self.vocabulary.syntax.mixfix;
        let sorts = &self.vocabulary.signature.sorts;
        let named = mixfix.syntax.all().filter(|sort| mixfix.syntax.name(*sort).is_some());
        mixfix.widest(named.filter(|sort| mixfix.empty(*sort).is_some() && sorts.is(term, *sort)))
    }
}

/// The outermost lists and maps that have a fixed place, from left to right.
fn collections(term: &Term, path: Path) -> Vec<(Path, &Term)> {
    let inner = |(arg, index)| collections(arg, [&path[..], &[index]].concat());
    match term.purpose() {
        Purpose::Map | Purpose::Set | Purpose::EmptyList | Purpose::Cell(_) => vec![(path, term)],
        _ if term.as_store().is_some() => vec![(path, term)],
        Purpose::Ordinary | Purpose::Configuration => {
            term.args().iter().zip(0..).flat_map(inner).collect()
        }
        _ => Vec::new(),
    }
}

/// `term` with each outermost subterm that has a `value` replaced by it.
fn filled(term: &Term, value: &dyn Fn(&Term) -> Option<Term>) -> Term {
    value(term).unwrap_or_else(|| term.map_args(|_, arg| filled(arg, value)))
}
