//! This module reads the text of a proof. Indentation says which lines belong to which case.
//!
//! ```text
//! By induction on n1 plus n2 is n3.      the induction
//! Case PLUS-S                            a case
//!   n1 = S(n4)   n4 plus n2 is n5        facts that follow by equalities
//!   n2 plus n4 is n5   by IH             a fact with its justification
//! ```

use super::kernel::{
    Argument, CaseAnalysis, CaseHeading, CaseSubject, Fact, Justification, Lemma, Obstacle,
    ProofBlock, ProofCase, ProofLine, Statement, Theory, WrittenProof,
};
use super::phrases::{Phrase, after_any};
use crate::model::{Diagnostic, Op, Premise, Source, Term};
use crate::rules::FactReader;
use crate::syntax::declared::Passage;
use crate::syntax::symbols::in_ascii;
use crate::syntax::{Piece, columns};
use std::sync::Arc;

type Result<T> = std::result::Result<T, Diagnostic>;

/// How deep cases may stand inside each other.
const DEEPEST_CASE: usize = 40;
/// How many lines are read, counting those of a shared case once for each of its rules.
const MOST_LINES: usize = 20_000;

#[derive(Clone, Copy)]
struct SourceLine<'a> {
    indent: usize,
    number: usize,
    at: Passage<'a>,
    phrase: Phrase<'a>,
}

pub struct ProofReader<'r, 'a> {
    theory: &'r Theory<'r>,
    reader: &'r FactReader<'r, 'a>,
    /// The names of the rules, the properties, and the lemmas so far.
    names: Vec<String>,
    lines_read: usize,
}

/// Reads `text`, which is that of `source` without its comments. It may cite `lemmas`, beside the
/// rules and the properties.
pub fn read_proof<'a>(
    theory: &Theory,
    reader: &FactReader<'_, 'a>,
    source: &'a Arc<Source>,
    text: &'a str,
    lemmas: &[&str],
) -> Result<WrittenProof> {
    let lines = Piece::lines(text).filter(|line| !line.text.is_empty()).map(|line| {
        let start = text[..line.start].rfind('\n').map_or(0, |end| end + 1);
        let at = Passage { source, piece: line };
        let number = source.origin(source.line(line.start));
        SourceLine {
            indent: columns(text[start..line.start].chars()),
            number,
            at,
            phrase: Phrase::of(at),
        }
    });
    let lines = Vec::from_iter(lines);
    let rules = theory.rules.all().map(|rule| rule.schema.name.clone());
    let properties = theory.rules.properties.iter().map(|property| property.name.clone());
    ProofReader {
        theory,
        reader,
        names: rules.chain(properties).chain(lemmas.iter().map(|name| name.to_string())).collect(),
        lines_read: 0,
    }
    .proof(source, &lines)
}

impl<'a> ProofReader<'_, 'a> {
    fn proof(&mut self, source: &Source, mut lines: &[SourceLine<'a>]) -> Result<WrittenProof> {
        if lines.is_empty() {
            return Err(Diagnostic::new(format!("{} has no proof in it", source.name))
                .hint("start with `By induction on …`"));
        }
        let mut lemmas = Vec::new();
        while let [heading, rest @ ..] = lines {
            lines = match heading.phrase {
                Phrase::Lemma(name) => {
                    let (body, after) = rest.split_at(length_of_lemma(heading, rest));
                    self.names.push(name.text().into());
                    lemmas.push(self.lemma(name, heading.number, body)?);
                    after
                }
                Phrase::Aside if !rest.is_empty() => rest,
                _ => break,
            };
        }
        let number = lines.first().map_or(source.text.lines().count(), |line| line.number);
        Ok(WrittenProof { lemmas, main: self.argument(lines, number)? })
    }

    fn lemma(
        &mut self,
        name: Passage<'a>,
        number: usize,
        lines: &[SourceLine<'a>],
    ) -> Result<(Lemma, Argument)> {
        let bar = lines.iter().position(|line| matches!(line.phrase, Phrase::Bar));
        let Some((premises, [_, conclusion, proof @ ..])) = bar.map(|bar| lines.split_at(bar))
        else {
            return name.refuse(
                "this lemma has no claim",
                "write its premises, a bar `---` and its conclusion, as in a rule file",
            );
        };
        let mut above = Vec::new();
        for line in premises {
            for at in self.reader.premises(line.at) {
                match self.reader.quantified(at) {
                    Some(names) => above.extend(
                        names
                            .into_iter()
                            .map(|name| Premise::Condition(Term::node(Op::EQ, vec![name; 2]))),
                    ),
                    None => above.push(self.reader.fact(at, None)?),
                }
            }
        }
        let facts = |facts: Vec<Passage<'a>>| {
            facts.into_iter().map(|at| self.reader.fact(at, None)).collect()
        };
        let below: Vec<_> = self
            .reader
            .alternatives(conclusion.at)?
            .into_iter()
            .map(facts)
            .collect::<Result<_>>()?;
        let lemma =
            self.theory.lemma(name.text(), &above, &below).map_err(|why| refusal(name, why))?;
        Ok((lemma, self.argument(proof, number)?))
    }

    fn argument(&mut self, lines: &[SourceLine<'a>], number: usize) -> Result<Argument> {
        let lines = Vec::from_iter(
            lines.iter().copied().filter(|line| !matches!(line.phrase, Phrase::Aside)),
        );
        let [first @ SourceLine { phrase: Phrase::Induction(subject), .. }, rest @ ..] = &lines[..]
        else {
            return Ok(Argument { induction: None, body: self.block(&lines, number, None, 0)? });
        };
        let induction = Some(self.subject(*subject, None)?);
        let mut body = self.block(rest, first.number, None, 0)?;
        match &mut body.analysis {
            Some(analysis) if body.lines.is_empty() && analysis.subject.is_none() => {
                analysis.subject = induction.clone();
                analysis.line = first.number;
            }
            None if body.lines.is_empty() => {
                body.analysis = Some(CaseAnalysis {
                    subject: induction.clone(),
                    cases: Vec::new(),
                    line: first.number,
                });
            }
            _ => {}
        }
        Ok(Argument { induction, body })
    }

    /// Reads all of `lines` as one block. `operator` is what `⊕` stands for.
    fn block(
        &mut self,
        mut lines: &[SourceLine<'a>],
        number: usize,
        operator: Option<&str>,
        depth: usize,
    ) -> Result<ProofBlock> {
        let mut block = ProofBlock { line: number, ..ProofBlock::default() };
        while let [line, rest @ ..] = lines {
            lines = rest;
            self.lines_read += 1;
            if self.lines_read > MOST_LINES || depth > DEEPEST_CASE {
                return line.at.refuse(
                    "this proof is too large to check",
                    "make lemmas of some of its parts",
                );
            }
            let analysis = |subject| CaseAnalysis { subject, cases: Vec::new(), line: line.number };
            match (line.phrase, &block.analysis) {
                (Phrase::Aside, _) => {}
                (Phrase::Similar, _) => block.sketch = Some(line.number),
                (Phrase::Case(heading), _) => {
                    let (body, after) = rest.split_at(length_of_case(line, rest));
                    lines = after;
                    for (heading, operator) in self.headings(heading, operator)? {
                        let case = ProofCase {
                            heading,
                            block: self.block(body, line.number, operator, depth + 1)?,
                        };
                        block.analysis.get_or_insert_with(|| analysis(None)).cases.push(case);
                    }
                }
                (Phrase::Induction(_), _) => {
                    return line.at.refuse(
                        "an induction can only open a proof",
                        "state what it shows as a `Lemma`, before the main proof",
                    );
                }
                (Phrase::Lemma(_) | Phrase::Bar, _) => {
                    return line.at.refuse(
                        "a lemma cannot stand inside a proof",
                        "put `Lemma NAME`, its claim and its proof first",
                    );
                }
                (_, Some(_)) => {
                    return line.at.refuse(
                        "this line is in none of the cases above it",
                        "indent it under its `Case`, or move it before the cases",
                    );
                }
                (Phrase::Cases(subject), None) => {
                    block.analysis = Some(analysis(Some(self.subject(subject, operator)?)))
                }
                (Phrase::Facts(statement, reason), None) => {
                    let justification = reason.map_or(Ok(Justification::Equalities), |reason| {
                        self.justification(reason, operator)
                    });
                    let statement = self.statement(statement, operator)?;
                    block.lines.push(ProofLine {
                        statement,
                        justification: justification?,
                        line: line.number,
                    });
                }
            }
        }
        Ok(block)
    }

    /// The cases that one heading stands for, each with what `⊕` is in it.
    fn headings<'o>(
        &self,
        at: Passage<'a>,
        operator: Option<&'o str>,
    ) -> Result<Vec<(CaseHeading, Option<&'o str>)>>
    where
        'a: 'o,
    {
        let rules = self.listed_names(at).filter(|names| {
            names.iter().all(|name| self.theory.rules.all().any(|rule| rule.schema.name == *name))
        });
        let Some(rules) = rules else {
            return match self.statement(at, operator) {
                Ok(Statement(alternatives)) => Ok(alternatives
                    .into_iter()
                    .map(|facts| (CaseHeading::Facts(facts), operator))
                    .collect()),
                Err(_) if !at.text().contains(' ') => Err(self.unknown_name(at)),
                Err(error) => Err(error),
            };
        };
        let mut headings = Vec::new();
        for name in rules {
            let operators = self.reader.operators(&name);
            let inherited = operators.is_empty().then_some(operator);
            let operators = operators.into_iter().map(Some).chain(inherited);
            headings.extend(operators.map(|operator| (CaseHeading::Rule(name.clone()), operator)));
        }
        Ok(headings)
    }

    fn subject(&self, at: Passage<'a>, operator: Option<&str>) -> Result<CaseSubject> {
        let variable = self
            .reader
            .metavariable(at)
            .and_then(|term| self.theory.term(&term).ok()?.as_variable());
        variable.map_or_else(
            || self.judgement(at, operator).map(CaseSubject::Derivation),
            |variable| Ok(CaseSubject::Structure(variable)),
        )
    }

    fn judgement(&self, at: Passage<'a>, operator: Option<&str>) -> Result<Fact> {
        match &self.facts(at, operator)?[..] {
            [fact] if fact.relation().is_some() => Ok(fact.clone()),
            _ => at.refuse(
                "this is not a judgement",
                "only a judgement has a derivation, and so cases by rule",
            ),
        }
    }

    fn facts(&self, at: Passage<'a>, operator: Option<&str>) -> Result<Vec<Fact>> {
        self.theory.facts(&self.reader.fact(at, operator)?).map_err(|why| refusal(at, why))
    }

    fn statement(&self, at: Passage<'a>, operator: Option<&str>) -> Result<Statement> {
        if ["contradiction", "impossible", "absurd"].contains(&at.text().to_lowercase().as_str()) {
            return Ok(Statement::CONTRADICTION);
        }
        let all = |facts: Vec<Passage<'a>>| {
            let facts = facts.into_iter().map(|at| self.side_by_side(at, operator));
            facts.collect::<Result<Vec<_>>>().map(|facts| facts.concat())
        };
        Ok(Statement(self.reader.alternatives(at)?.into_iter().map(all).collect::<Result<_>>()?))
    }

    /// Reads one fact, or else several with `and`, commas or narrow gaps between them.
    fn side_by_side(&self, at: Passage<'a>, operator: Option<&str>) -> Result<Vec<Fact>> {
        const MOST_SEPARATORS: usize = 8;
        self.facts(at, operator).or_else(|error| {
            let text = at.text();
            let separators = at.piece.outermost().filter_map(|(start, _)| {
                let sign = [", and ", " and ", ", ", "  "]
                    .into_iter()
                    .find(|sign| text[start..].starts_with(sign))?;
                Some((start, start + sign.len()))
            });
            let mut splits = separators.take(MOST_SEPARATORS).filter_map(|(end, next)| {
                Some((
                    self.facts(at.with(at.piece.before(end)), operator).ok()?,
                    at.with(at.piece.after(next)),
                ))
            });
            let (first, rest) = splits.next().ok_or(error)?;
            Ok([first, self.side_by_side(rest, operator)?].concat())
        })
    }

    fn justification(&self, at: Passage<'a>, operator: Option<&str>) -> Result<Justification> {
        if let Some(judgement) = after_any(at, &["inversion of ", "inversion on ", "inverting "]) {
            return Ok(Justification::Inversion(self.judgement(judgement, operator)?));
        } else if let Some(justification) = self.single_justification(at) {
            return Ok(justification);
        } else if at.text().eq_ignore_ascii_case("inversion") {
            return at.refuse(
                "this does not say which judgement is inverted",
                "write `by inversion of` and the judgement",
            );
        }
        let parts = listed(at)
            .into_iter()
            .map(|part| self.single_justification(part).ok_or_else(|| self.unknown_name(part)));
        Ok(Justification::Several(parts.collect::<Result<_>>()?))
    }

    fn single_justification(&self, at: Passage<'a>) -> Option<Justification> {
        if let Some(name) = self.name(at) {
            return Some(Justification::Citation(name));
        }
        let at = after_any(at, &["the "]).unwrap_or(at);
        let is_one_of = |words: &[&str]| {
            after_any(at, words).is_some_and(|rest| {
                rest.text().is_empty()
                    || after_any(rest, &["on ", "of ", "for ", "with ", "applied ", "twice"])
                        .is_some()
            })
        };
        if is_one_of(&[
            "IH",
            "I.H.",
            "I.H",
            "induction hypothesis",
            "inductive hypothesis",
            "induction",
        ]) {
            Some(Justification::Hypothesis)
        } else if is_one_of(&["definition"]) {
            Some(Justification::Definition)
        } else if is_one_of(&["arithmetic"]) {
            Some(Justification::Arithmetic)
        } else {
            is_one_of(&["assumption", "equalities"]).then_some(Justification::Equalities)
        }
    }

    /// The rule, property or lemma that `at` names, in whatever case and spelling.
    fn name(&self, at: Passage<'a>) -> Option<String> {
        let bare = after_any(at, &["the rule ", "rule ", "lemma ", "theorem "]).unwrap_or(at);
        let plain = |name: &str| in_ascii(name.trim_matches(['(', ')', '[', ']'])).to_lowercase();
        let exact = self.names.iter().find(|name| *name == at.text() || *name == bare.text());
        exact.or_else(|| self.names.iter().find(|name| plain(name) == plain(bare.text()))).cloned()
    }

    fn listed_names(&self, at: Passage<'a>) -> Option<Vec<String>> {
        self.name(at)
            .map(|name| vec![name])
            .or_else(|| listed(at).into_iter().map(|part| self.name(part)).collect())
    }

    fn unknown_name(&self, at: Passage) -> Diagnostic {
        let error = at.error(format!("there is no rule or lemma called `{}`", at.text()));
        let distance =
            |name: &&String| strsim::levenshtein(&name.to_lowercase(), &at.text().to_lowercase());
        match self.names.iter().min_by_key(distance).filter(|name| distance(name) <= 2) {
            Some(name) => error.hint(format!("did you mean `{name}`?")),
            None => error.hint(
                "a step is `by` a rule, a lemma, `IH`, `inversion of` a \
                judgement, `arithmetic` or `definition`",
            ),
        }
    }
}

fn refusal(at: Passage, Obstacle(why): Obstacle) -> Diagnostic {
    at.error(why).hint("nothing is said of whether the proof is right")
}

/// The parts of `A, B and C`.
fn listed(at: Passage) -> Vec<Passage> {
    let commas = at.text().match_indices(',').map(|(place, _)| place);
    let parts =
        at.piece.split_at(commas).into_iter().flat_map(|part| match part.split_once(" and ") {
            Some((first, second)) => vec![first, second],
            None => vec![part],
        });
    parts.map(|part| after_any(at.with(part), &["and "]).unwrap_or(at.with(part))).collect()
}

/// How many of the lines after a `Case` belong to it: those that are indented further. If none is,
/// as in LaTeX, it goes on to the next case that does not continue one of its own lines.
fn length_of_case(heading: &SourceLine, rest: &[SourceLine]) -> usize {
    let indented = rest.iter().take_while(|line| line.indent > heading.indent).count();
    if indented > 0 {
        return indented;
    }
    let squeezed = |at: Passage| String::from_iter(at.text().split_whitespace());
    let is_subcase = |line: &SourceLine| after_any(line.at, &["sub"]).is_some();
    let continues = |case: Passage, earlier: &SourceLine| match earlier.phrase {
        Phrase::Facts(statement, _) => {
            statement.at_word("or").is_some() && squeezed(statement).contains(&squeezed(case))
        }
        Phrase::Cases(subject) => squeezed(case).starts_with(&format!("{}=", squeezed(subject))),
        _ => false,
    };
    let is_inside = |(index, line): &(usize, &SourceLine)| match line.phrase {
        _ if line.indent != heading.indent => line.indent > heading.indent,
        Phrase::Case(case) => {
            is_subcase(line) && !is_subcase(heading)
                || rest[..*index].iter().any(|earlier| continues(case, earlier))
        }
        Phrase::Similar => false,
        _ => true,
    };
    rest.iter().enumerate().take_while(is_inside).count()
}

/// How many of the lines after `Lemma` belong to it. Where its proof is not indented, that ends at
/// the next lemma or induction, or at a word such as `Proof`.
fn length_of_lemma(heading: &SourceLine, rest: &[SourceLine]) -> usize {
    let indented = rest.iter().take_while(|line| line.indent > heading.indent).count();
    let claim =
        rest.iter().position(|line| matches!(line.phrase, Phrase::Bar)).map_or(0, |bar| bar + 2);
    if indented > claim {
        return indented;
    }
    let opening =
        rest.iter().skip(claim).take_while(|line| matches!(line.phrase, Phrase::Aside)).count();
    let first = (claim + opening + 1).min(rest.len());
    let goes_on = |line: &&SourceLine| {
        line.indent > heading.indent
            || !matches!(line.phrase, Phrase::Lemma(_) | Phrase::Induction(_) | Phrase::Aside)
    };
    first + rest[first..].iter().take_while(goes_on).count()
}
