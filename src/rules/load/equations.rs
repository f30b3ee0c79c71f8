//! This module reads what is written in the metalanguage: the equations of a semantic function, the
//! `start` line of any function, and a side condition that calls a semantic function.

use super::outline::{OutlinedRule, OutlinedSection};
use super::reading::RuleReader;
use crate::model::{Diagnostic, Op, Sort, Term};
use crate::rules::builtin;
use crate::rules::semantics::{Condition, Equation, Evaluation, SemanticFunction, is_pattern};
use crate::syntax::declared::Passage;
use crate::syntax::declared::stem;
use crate::syntax::metalanguage::{Cursor, FreeNames, FunctionForm, MetalanguageReader};
use std::rc::Rc;

type Result<T> = std::result::Result<T, Diagnostic>;

impl<'a> RuleReader<'_, 'a> {
    /// Gives `read` a reader of the metalanguage for the text `at`.
    fn reading<T>(
        &self,
        at: Passage<'a>,
        free_names: FreeNames,
        read: impl FnOnce(&mut MetalanguageReader<'_, 'a>) -> Result<T>,
    ) -> Result<T> {
        let phrases =
            |at: Passage<'a>, sort: Option<Sort>| self.expanded(&self.phrase(at, sort)?, at);
        read(&mut MetalanguageReader::new(self.vocabulary, &phrases, at, free_names))
    }

    /// The value of `result`. A bundled line that a file's new syntax cannot read is left out with
    /// no word, as that file need not care for denotations. Any other error is reported.
    fn kept<T>(&self, at: Passage, result: Result<T>) -> Option<T> {
        if self.outline.is_inherited(at) && builtin::is_bundled(at.source) {
            result.ok()
        } else {
            self.recover(result)
        }
    }

    pub fn semantic_function(
        &self,
        section: &OutlinedSection<'a>,
        mut form: FunctionForm,
    ) -> SemanticFunction {
        let mut equations: Vec<(usize, Rc<Equation>)> = Vec::new();
        for rule in &section.rules {
            let Some(equation) = self.kept(rule.conclusion, self.equation(rule, &form)) else {
                continue;
            };
            let file = self.outline.file_of(rule.conclusion);
            // An equation goes before the inherited ones that it overlaps, and replaces one that it
            // hides.
            let is_overlapped = |(earlier, other): &(usize, Rc<Equation>)| {
                *earlier < file && overlap(other, &equation)
            };
            let place = equations.iter().position(is_overlapped).unwrap_or(equations.len());
            if equations.get(place).is_some_and(|(_, other)| {
                equation.conditions.is_empty() && are_alike(other, &equation)
            }) {
                equations.remove(place);
            }
            form.parameters.resize(form.parameters.len().max(equation.parameters().len()), None);
            equations.insert(place, (file, Rc::new(equation)));
        }
        SemanticFunction {
            name: section.name.text().into(),
            evaluation: Evaluation::Metalanguage(section.form.map_or("", Passage::text).into()),
            form,
            equations: equations.into_iter().map(|(_, equation)| equation).collect(),
        }
    }

    fn equation(&self, rule: &OutlinedRule<'a>, form: &FunctionForm) -> Result<Equation> {
        self.reading(rule.conclusion, FreeNames::Refused, |reader| {
            let left = reader.pattern(MetalanguageReader::sum)?;
            let (head, applied) = left.spine();
            let Some((_, enclosed)) = head.as_call().filter(|(called, _)| *called == form.head)
            else {
                let hint = "start each equation with a call, as the `form` line writes it";
                return rule.conclusion.refuse("this is no equation of its function", hint);
            };
            enclosed
                .iter()
                .chain(applied)
                .try_for_each(|pattern| require_pattern(pattern, rule.conclusion))?;
            reader.cursor.expect(&["=", "≝", "≜"], "write an equation as `C⟦skip⟧σ = σ`")?;
            let right_side = reader.cursor;
            let conditions =
                rule.premises.iter().map(|at| condition(reader, *at)).collect::<Result<_>>()?;
            reader.cursor = right_side;
            let right = reader.rest()?;
            let binders =
                right.subterms().filter(|part| matches!(part.op(), Some(Op::LAMBDA | Op::LET_IN)));
            binders
                .into_iter()
                .try_for_each(|binder| require_pattern(&binder.args()[0], rule.conclusion))?;
            Ok(Equation { name: rule.name.text().into(), left, right, conditions })
        })
    }

    /// Reads a `start` line of a function. Its first free name stands for the program.
    pub fn function_start(&self, at: Passage<'a>) -> Option<Term> {
        let start =
            self.reading(at, FreeNames::Open, |reader| reader.rest()).and_then(|start| match start
                .free_metavariables()
                .first()
            {
                Some(program) if self.grammar.sort_of(program.as_str()).is_some() => Ok(start),
                _ => at.refuse(
                    "this call has no metavariable for the program",
                    "write `start C⟦c⟧ {}`",
                ),
            });
        self.kept(at, start)
    }

    /// Reads `σ' = C⟦c⟧σ`, or any other side condition that calls a semantic function.
    pub(super) fn denoting_line(&self, at: Passage<'a>) -> Option<Result<Term>> {
        let is_called = |form: &FunctionForm| form.is_called_in(at.text());
        if !self.vocabulary.functions.iter().any(is_called) {
            return None;
        }
        let phrases = |at, sort| self.phrase(at, sort);
        let line = MetalanguageReader::new(self.vocabulary, &phrases, at, FreeNames::Open).rest();
        Some(line.and_then(|line| {
            let free = line.free_metavariables();
            if let Some(name) =
                free.iter().find(|name| self.grammar.sort_of(name.as_str()).is_none())
            {
                return at.refuse(
                    format!("the metavariable `{name}` is not declared"),
                    "declare it under `syntax`",
                );
            }
            let denoted = |side: &Term| {
                if is_pattern(side) {
                    side.clone()
                } else {
                    Term::node_at(Op::DENOTED, [side.clone()].into_iter().collect(), side.span())
                }
            };
            let (op, sides) = match line.view() {
                Some((Op::IS_EQUAL, [left, right])) => (Op::EQ, [left, right]),
                Some((Op::IS_UNEQUAL, [left, right])) => (Op::NE, [left, right]),
                _ => (Op::EQ, [&line, &self.vocabulary.truths[0]]),
            };
            Ok(Term::node_at(op, sides.into_iter().map(denoted).collect(), line.span()))
        }))
    }
}

/// Reads what follows `where`: a test, or `pattern = expression` if the pattern has new names.
fn condition<'a>(reader: &mut MetalanguageReader<'_, 'a>, at: Passage<'a>) -> Result<Condition> {
    let known = reader.scope.len();
    reader.cursor = Cursor(at);
    let error = match reader.rest() {
        Ok(test) => return Ok(Condition::Holds(test)),
        Err(error) => error,
    };
    reader.scope.truncate(known);
    reader.cursor = Cursor(at);
    let Ok(left) = reader.pattern(MetalanguageReader::sum) else { return Err(error) };
    // `F g = …` defines a function, and is `F = λg. …`.
    let (pattern, parameters) = left.spine();
    if !is_pattern(pattern)
        || !parameters.iter().all(|parameter| is_pattern(parameter))
        || !reader.cursor.eat(&["="])
    {
        return Err(error);
    }
    let names = pattern.free_metavariables();
    reader.scope.truncate(known);
    reader.scope.extend(parameters.iter().flat_map(|parameter| parameter.free_metavariables()));
    let abstracted = |body, parameter: &Term| Term::node(Op::LAMBDA, [parameter.clone(), body]);
    let value = parameters.into_iter().rfold(reader.rest()?, abstracted);
    reader.scope.truncate(known);
    reader.scope.extend(names);
    Ok(Condition::Matches(pattern.clone(), value))
}

fn require_pattern(pattern: &Term, line: Passage) -> Result<()> {
    if is_pattern(pattern) {
        return Ok(());
    }
    let at = pattern.span().range().map_or(line, |range| line.at(range));
    at.refuse(
        "this is computed, so nothing can be matched against it",
        "name it, and test it after `where`",
    )
}

/// Whether some call may fit both equations, as far as their shapes tell.
fn overlap(first: &Equation, second: &Equation) -> bool {
    fn may_meet(a: &Term, b: &Term) -> bool {
        match (a.view(), b.view()) {
            (Some((op, args)), Some((other, others))) => {
                op == other && args.iter().zip(others).all(|(a, b)| may_meet(a, b))
            }
            _ => a.as_meta().or(b.as_meta()).is_some() || a == b,
        }
    }
    let [first, second] = [first, second].map(Equation::parameters);
    // A bare metavariable, such as the `n` of `A⟦n⟧`, is told from a construct by its sort.
    let stems = |patterns: &[&Term]| {
        patterns.first().map(|phrase| phrase.as_meta().map(|name| stem(name.as_str())))
    };
    stems(&first) == stems(&second) && first.iter().zip(second).all(|(a, b)| may_meet(a, b))
}

/// Whether `later` has the patterns of `earlier`, but for the digits and primes of its names.
fn are_alike(earlier: &Equation, later: &Equation) -> bool {
    let shape = |equation: &Equation| {
        let parts = equation.parameters().into_iter().take(1).flat_map(Term::subterms);
        Vec::from_iter(
            parts.map(|part| (part.op(), part.as_meta().map(|name| stem(name.as_str())))),
        )
    };
    let is_general = later.parameters().iter().skip(1).all(|pattern| pattern.as_meta().is_some());
    is_general && shape(earlier) == shape(later)
}
