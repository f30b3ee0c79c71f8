//! Checking an unfolding. Each line must follow from the one before by the file's equations, and
//! the last must be the value.

use super::mistake::{Fault, Mistake, MistakeKind};
use super::omissions::Omissions;
use crate::denotation::UnfoldingStep;
use crate::denotation::{Meaning, NoDenotation, Rewriting, Unfolder, UnfoldingJustification};
use crate::model::{Op, Term, Undefined, limits, plural};
use crate::practice::read::{WrittenEquality, WrittenUnfolding};
use crate::syntax::{Charset, Position, Printer, clean};

/// How many lines ahead a line that cannot be read is looked for among those that would be printed.
const LOOKAHEAD: usize = 50;

struct UnfoldingChecker<'a> {
    unfolder: Unfolder<'a>,
    printer: Printer<'static>,
    omissions: &'a Omissions,
}

/// Checks `answer` as the calculation of `meaning` from `store`, and returns its description.
pub fn unfolding(
    meaning: &Meaning,
    store: &Term,
    answer: &WrittenUnfolding,
    omissions: &Omissions,
    charset: Charset,
) -> Result<String, Fault> {
    let printer = meaning.rules.printer(charset).at(Position::Expression);
    let end = meaning.end(store, Some(limits::LOOP_TESTS));
    meaning.evaluating(Some(limits::LOOP_TESTS), |evaluator| {
        let checker = UnfoldingChecker { unfolder: Unfolder(evaluator), printer, omissions };
        let mut current = meaning.expression(store);
        let mut last_line = 1;
        let mut ending = answer.ending;
        for (index, written) in answer.lines.iter().enumerate() {
            last_line = written.line;
            let is_last = index > 0 && index + 1 == answer.lines.len();
            match (written.text.as_str(), &written.expression) {
                (_, Ok(bottom)) if is_last && bottom.op() == Some(Op::BOTTOM) => {
                    ending = Some((last_line, "diverges"))
                }
                ("error", _) if is_last => ending = Some((last_line, "stuck")),
                ("unknown", _) if is_last => ending = Some((last_line, "limit")),
                _ => current = checker.chain(&current, written, index == 0)?,
            }
        }
        let description = format!("an unfolding of {}", plural(answer.lines.len(), "line"));
        let next = checker.unfolder.step(&current);
        match (end, ending) {
            (Err(NoDenotation::Limit(limit)), _) => {
                Err(Fault::at_limit(last_line, "what the program means", limit))
            }
            (_, Some((line, "limit"))) => Err(Fault::cut_off(line)),
            (Err(lack), Some((_, word))) if lack.name() == word => Ok(description),
            (end, Some((line, _))) => {
                let truth = end.map_or_else(NoDenotation::name, |_| "a value");
                Err(MistakeKind::WrongResult
                    .at(line, format!("what stands above does not end like this, but in {truth}"))
                    .into())
            }
            (Ok(_), None) if checker.is_result(&current) => Ok(description),
            (Err(NoDenotation::Error(_)), None) if next.is_none() => Ok(description),
            _ => {
                let mistake =
                    MistakeKind::StoppedEarly.at(last_line, "this can be worked out further");
                Err(checker.corrected(mistake, &current).into())
            }
        }
    })
}

impl UnfoldingChecker<'_> {
    /// As [`UnfoldingChecker::line`], where the line may be several: `2 + 1 = 3`.
    fn chain(
        &self,
        before: &Term,
        written: &WrittenEquality,
        is_first: bool,
    ) -> Result<Term, Fault> {
        let whole = self.line(before, written, is_first);
        let (Err(Fault::Wrong(_)), Ok(expression)) = (&whole, &written.expression) else {
            return whole;
        };
        let Some((Op::IS_EQUAL, [left, right])) = expression.view() else { return whole };
        let part = |side: &Term| WrittenEquality {
            line: written.line,
            text: String::new(),
            expression: Ok(side.clone()),
            reasons: Vec::new(),
        };
        let Ok(middle) = self.chain(before, &part(left), is_first) else { return whole };
        self.line(&middle, &part(right), false)
    }

    /// Whether `term` is a value, or a store with updates that are left as they are: `σ[x ↦ 3]`.
    fn is_result(&self, term: &Term) -> bool {
        let is_update =
            |step: &UnfoldingStep| step.by == UnfoldingJustification::Mathematics("update");
        let mut term = term.clone();
        while let Some(step) = self.unfolder.step(&term).filter(is_update) {
            term = step.expression;
        }
        self.unfolder.next_redex(&term).is_none()
    }

    /// Whether `term` is the line after `before` in other words, as `(g ∘ f) σ` is for `g (f σ)`.
    fn meets_next(&self, before: &Term, term: &Term) -> bool {
        let has_composition = term
            .subterms()
            .any(|part| matches!(part.op(), Some(Op::COMPOSED | Op::IDENTITY | Op::LAMBDA)));
        let is_plain = |by: &UnfoldingJustification| {
            ["composition", "identity", "application"].contains(&by.name())
        };
        has_composition
            && self.unfolder.step(before).is_some_and(|next| {
                match self.unfolder.rewriting(term, &next.expression) {
                    Rewriting::Found(steps) => steps.iter().all(is_plain),
                    _ => false,
                }
            })
    }

    /// Checks that `written` follows from `before`, and returns its expression.
    fn line(
        &self,
        before: &Term,
        written: &WrittenEquality,
        is_first: bool,
    ) -> Result<Term, Fault> {
        let expression = match &written.expression {
            Ok(expression) => expression.clone(),
            Err(error) => self.as_printed(before, &written.text).ok_or_else(|| error.clone())?,
        };
        let line = written.line;
        let evaluator = self.unfolder.0;
        let rewriting = self.unfolder.rewriting(before, &expression);
        if !matches!(rewriting, Rewriting::Found(_))
            && let Some(printed) = self.as_printed(before, &written.text)
        {
            return Ok(printed);
        }
        let steps = match rewriting {
            Rewriting::Found(steps) => steps,

            _ if !is_first && self.meets_next(before, &expression) => {
                Vec::from_iter(self.unfolder.step(before).map(|step| step.by))
            }
            _ if is_first => {
                let reason =
                    format!("the question is about `{}`", self.printer.brief().term(before));
                return Err(MistakeKind::OtherProgram.at(line, reason).into());
            }
            rewriting => {
                let values = [before, &expression].map(|term| evaluator.value(term));
                let is_value = self.is_result(&expression);
                let is_datum = |value: &Result<Term, Undefined>| match value {
                    Ok(value) => value.subterms().all(|part| {
                        !matches!(
                            part.op(),
                            Some(
                                Op::LAMBDA
                                    | Op::FIX
                                    | Op::COMPOSED
                                    | Op::MEANING
                                    | Op::IDENTITY
                                    | Op::UPDATE
                            )
                        )
                    }),
                    Err(why) => !matches!(why, Undefined::Limit(_)),
                };
                let reason = match rewriting {
                    _ if is_value && values[0].is_ok() && values[0] == values[1] => {
                        self.omissions.record_skip(line);
                        return Ok(expression);
                    }
                    _ if values.iter().all(is_datum) && values[0] != values[1] => {
                        "this does not equal the line before"
                    }
                    Rewriting::Impossible => "no equation turns the line before into this",
                    _ => {
                        return Err(Fault::undecided(
                            line,
                            "no way from the line before to this one was found within the limit",
                        ));
                    }
                };
                return Err(self.corrected(self.kind(before).at(line, reason), before).into());
            }
        };
        if let Some(name) = written.reasons.iter().find(|name| self.is_misnamed(name, &steps)) {
            let mistake =
                MistakeKind::WrongRule.at(line, format!("{name} is not used in this step"));
            return Err(self.corrected(mistake, before).into());
        }
        let equations =
            steps.iter().filter(|step| matches!(step, UnfoldingJustification::Equation(_))).count();
        if equations > 1 {
            self.omissions.record_skip(line);
        } else if equations == 1 && written.reasons.is_empty() {
            self.omissions.record_unnamed([line]);
        }
        Ok(expression)
    }

    /// Whether `name` is that of an equation, and not of one of `steps`.
    fn is_misnamed(&self, name: &str, steps: &[UnfoldingJustification]) -> bool {
        let mut equations = self
            .unfolder
            .0
            .rules
            .semantics
            .functions
            .iter()
            .flat_map(|function| &function.equations);
        equations.any(|equation| equation.name.eq_ignore_ascii_case(name))
            && !steps.iter().any(|step| step.name().eq_ignore_ascii_case(name))
    }

    /// The kind of a wrong line after `before`, by the step that was due.
    fn kind(&self, before: &Term) -> MistakeKind {
        match self.unfolder.step(before).map(|step| step.by) {
            Some(UnfoldingJustification::Mathematics("arithmetic")) => MistakeKind::Arithmetic,
            Some(UnfoldingJustification::Mathematics("update")) => MistakeKind::Store,
            _ => MistakeKind::WrongResult,
        }
    }

    fn corrected(&self, mistake: Mistake, before: &Term) -> Mistake {
        match self.unfolder.step(before) {
            Some(step) => mistake.corrected(format!(
                "= {}   by {}",
                self.printer.term(&step.expression),
                step.by.name()
            )),
            None => mistake,
        }
    }

    /// The expression after `before` that is printed as `text`. The terms of a declared grammar may
    /// have calls inside them, and then they can only be recognised.
    fn as_printed(&self, before: &Term, text: &str) -> Option<Term> {
        let unspaced = |text: &str| String::from_iter(text.split_whitespace());
        let later = std::iter::successors(Some(before.clone()), |term| {
            Some(self.unfolder.step(term)?.expression)
        });
        later.take(LOOKAHEAD).find(|term| {
            [Charset::Unicode, Charset::Ascii].into_iter().any(|charset| {
                let printer = Printer { charset, budget: 4 * text.len(), ..self.printer };
                unspaced(&clean(printer.term(term).as_str())) == unspaced(text)
            })
        })
    }
}
