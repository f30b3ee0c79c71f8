//! This module reads the lines of each rule into terms, in whichever grammar can read them.

use super::Result;
use super::built_in::refuse_command_denotation;
use super::governing::with_governed_lines;
use super::grammar::LoadedGrammar;
use super::outline::{Outline, OutlinedRule, OutlinedSection};
use crate::model::Sort;
use crate::model::{Diagnostic, Errors, Half, Judgement, Op, Term};
use crate::rules::builtin;
use crate::rules::compile::written::{SectionKind, WrittenLine, WrittenRule, WrittenSection};
use crate::syntax::declared::{self, Nonterminal, Passage};
use crate::syntax::metalanguage::MetalanguageVocabulary;
use crate::syntax::{Piece, in_either_grammar};
use rustc_hash::FxHashSet;

/// Patterns are matched by plain recursion, so their size is bounded.
const LARGEST_TERM: u32 = 1_000;

/// Where the premises being read stand.
#[derive(Clone, Copy)]
pub struct PremiseContext<'s, 'a> {
    pub section: Option<&'s OutlinedSection<'a>>,
    /// The operator that `⊕` stands for, if the rule has one.
    pub operator: Option<&'s str>,
}

pub struct RuleReader<'r, 'a> {
    pub(super) outline: &'r Outline<'a>,
    pub(super) grammar: &'r LoadedGrammar,
    pub(super) vocabulary: &'r MetalanguageVocabulary,
    pub(super) errors: &'r Errors,
    pub warnings: Vec<Diagnostic>,
}

impl<'r, 'a> RuleReader<'r, 'a> {
    pub fn new(
        outline: &'r Outline<'a>,
        grammar: &'r LoadedGrammar,
        vocabulary: &'r MetalanguageVocabulary,
        errors: &'r Errors,
    ) -> RuleReader<'r, 'a> {
        RuleReader { outline, grammar, vocabulary, errors, warnings: Vec::new() }
    }

    /// Every section, without the rules that cannot be read. Their terms are still to be
    /// [expanded](RuleReader::expand_section).
    pub fn sections(&mut self) -> Vec<WrittenSection<'a>> {
        let outline = self.outline;
        let mut forms = self.grammar.mixfix.statements();
        let section = |section: &OutlinedSection<'a>| {
            let form = if section.transition.is_some() { None } else { forms.next() };
            self.section(section, form)
        };
        outline.sections.iter().map(section).collect()
    }

    /// Reads the lines of `section`. `form` is the index of its form, if it has one.
    fn section(
        &mut self,
        section: &OutlinedSection<'a>,
        form: Option<usize>,
    ) -> WrittenSection<'a> {
        let starts = section.starts.iter().flat_map(|line| self.alternatives(*line));
        let starts = starts
            .filter_map(|at| self.recover(self.start_or_final(section, form, at, Half::From)))
            .collect();
        let mut finals: Vec<_> =
            section.finals.iter().flat_map(|line| self.alternatives(*line)).collect();
        let says_irreducible = finals.extract_if(.., |at| at.text() == "irreducible").count() > 0;
        let finals = finals
            .into_iter()
            .filter_map(|at| self.recover(self.start_or_final(section, form, at, Half::To)))
            .collect();
        let rules = self.read_each(&section.rules, |reader, rule| {
            let conclusion = match form {
                Some(form) => reader.declared_line(
                    rule.conclusion,
                    &[Nonterminal::Judgement(form)],
                    rule.operator,
                ),
                None => reader.conclusion(section, rule),
            };
            let context = PremiseContext { section: Some(section), operator: rule.operator };
            let premises = rule.premises.iter().map(|at| reader.premise_lines(*at, context));
            let conclusion = conclusion.map(|line| vec![line]);
            let mut lines =
                reader.all_or_last_error(rule, [conclusion].into_iter().chain(premises))?.concat();
            let conclusion = lines.remove(0);
            Ok(WrittenRule {
                name: rule.name.text(),
                is_of_family: rule.operator.is_some(),
                premises: with_governed_lines(lines)?,
                conclusion,
            })
        });
        WrittenSection {
            kind: section.kind,
            name: section.name,
            form,
            gives: section.gives,
            starts,
            finals,
            irreducible_is_final: says_irreducible || form.is_some() && section.finals.is_empty(),
            rules,
        }
    }

    /// The value of `result`. Its error is reported, unless an error in the syntax explains it.
    pub(super) fn recover<T>(&self, result: Result<T>) -> Option<T> {
        match result {
            Err(error) if self.grammar.explains(&error) => None,
            _ => self.errors.recover(result),
        }
    }

    /// The lines of `rule`, or the last of their errors. The earlier ones are reported here, unless
    /// they only repeat it.
    pub(super) fn all_or_last_error<T>(
        &self,
        rule: &OutlinedRule,
        lines: impl Iterator<Item = Result<T>>,
    ) -> Result<Vec<T>> {
        let mut values = Vec::new();
        let mut errors: Vec<Diagnostic> = Vec::new();
        for line in lines {
            match line {
                Ok(value) => values.push(value),
                Err(error) if self.outline.is_inherited(rule.conclusion) => return Err(error),
                Err(error) => errors.push(error),
            }
        }
        errors.sort_by_key(Diagnostic::offset);
        let mut messages = FxHashSet::default();
        errors.retain(|error| messages.insert(error.message.clone()));
        let Some(last) = errors.pop() else { return Ok(values) };
        for error in errors {
            self.recover::<()>(Err(error));
        }
        Err(last)
    }

    /// Reads one alternative of a `start` line, which is the `From` half, or of a `final` line.
    fn start_or_final(
        &self,
        section: &OutlinedSection,
        form: Option<usize>,
        at: Passage<'a>,
        half: Half,
    ) -> Result<WrittenLine<'a>> {
        match (section.transition, form) {
            (Some(relation), _) => {
                let from = self.side(at, None)?;
                Ok(WrittenLine::of_transition(Judgement { relation, from, to: None }, at))
            }
            (_, Some(form)) if section.kind == SectionKind::SmallStep => {
                let places = Vec::from_iter(self.grammar.mixfix.syntax.forms[form].places());
                let mut roots = vec![Nonterminal::Term(places[0])];
                if half == Half::To && places.last() != places.first() {
                    roots.extend(places.last().copied().map(Nonterminal::Term));
                }
                let plain = self.declared_line(at, &roots, None);
                plain.or_else(|error| {
                    self.final_by_judgement(at, &roots).filter(|_| half == Half::To).ok_or(error)
                })
            }
            _ => self.declared_line(at, &Vec::from_iter(form.map(Nonterminal::Judgement)), None),
        }
    }

    /// The alternatives of a `start` or a `final` line. Where `|` is a token of the language, each
    /// needs a line of its own.
    fn alternatives(&self, line: Passage<'a>) -> Vec<Passage<'a>> {
        if self.grammar.mixfix.has_token("|") {
            vec![line]
        } else {
            self.outline.alternatives(line)
        }
    }

    /// Reads a premise or a side condition. `section` is that of its rule, and a property has none.
    pub(super) fn line(
        &self,
        at: Passage<'a>,
        section: Option<&OutlinedSection>,
        operator: Option<&str>,
    ) -> Result<WrittenLine<'a>> {
        self.line_in_grammar(at, section, operator).or_else(|error| match self.denoting_line(at) {
            Some(Ok(line)) => Ok(WrittenLine::of_term(line, at)),
            Some(Err(denoting)) if at.piece.at_arrow().is_none() => Err(denoting),
            _ => Err(error),
        })
    }

    /// Reads a term of the language inside the metalanguage, which has this `sort` if one is given.
    pub(super) fn phrase(&self, at: Passage<'a>, sort: Option<Sort>) -> Result<Term> {
        if self.grammar.built_in.is_some() {
            let phrase = self.part(at, None)?;
            return self.require_known(&phrase, at).map(|()| phrase);
        }
        let sorts =
            self.grammar.mixfix.syntax.all().filter(|other| sort.is_none_or(|sort| sort == *other));
        self.declared_line(at, &Vec::from_iter(sorts.map(Nonterminal::Term)), None)
            .map(|line| line.term)
    }

    fn line_in_grammar(
        &self,
        at: Passage<'a>,
        section: Option<&OutlinedSection>,
        operator: Option<&str>,
    ) -> Result<WrittenLine<'a>> {
        let declared = || self.declared_line(at, &[Nonterminal::Line], operator);
        let Some(syntax) = &self.grammar.built_in else { return declared() };
        let mixfix = &self.grammar.mixfix;
        if at.piece.at_arrow().is_none() {
            let built_in = || {
                let condition = syntax.condition(at, operator)?;
                self.check_built_in(&condition, at, |term| {
                    syntax.require_known_operands(term, at)
                })?;
                Ok(WrittenLine::of_term(condition, at))
            };
            return in_either_grammar(mixfix, at.text(), built_in, declared);
        } else if mixfix.is_empty() {
            return self.premise(at, section, operator);
        }
        // A declared form may have an arrow too, as `τ1 → τ2` has.
        declared().or_else(|first| {
            let second = self.premise(at, section, operator);
            second.map_err(|second| if first.offset() > second.offset() { first } else { second })
        })
    }

    /// Checks a term that the built-in grammar has read. `require_known` refuses the constructs
    /// that the syntax lacks. An inherited rule may outlive its construct, and then just never
    /// fires.
    pub(super) fn check_built_in(
        &self,
        term: &Term,
        at: Passage,
        require_known: impl Fn(&Term) -> Result<()>,
    ) -> Result<()> {
        refuse_command_denotation(term, at)?;
        let is_collection = |part: &Term| {
            let Term::Meta(name, _) = part else { return false };
            let empty = self
                .grammar
                .sort_of(name.as_str())
                .and_then(|sort| self.grammar.mixfix.empty(sort));
            empty.is_some_and(|empty| empty.as_store().is_none())
        };
        if term.subterms().any(is_collection) {
            return Err(at.source.error(
                at.piece.start..at.piece.start,
                "the built-in grammar has no lists or maps",
            ));
        }
        if self.outline.is_inherited(at) { Ok(()) } else { require_known(term) }
    }

    /// Reads `at` in the declared grammar, as the first of `roots` that fits.
    pub(super) fn declared_line(
        &self,
        at: Passage<'a>,
        roots: &[Nonterminal],
        operator: Option<&str>,
    ) -> Result<WrittenLine<'a>> {
        let readings = self.grammar.mixfix.parse(at, declared::TextKind::Rule, roots, operator)?;
        let term = readings.into_iter().flatten().next().expect("a text that parses has a reading");
        Ok(WrittenLine::of_term(term, at))
    }

    /// Reads each of `rules`. In a declared grammar, an inherited rule may outlive a form that it
    /// is about. It is then left out, with a warning.
    pub(super) fn read_each<T>(
        &mut self,
        rules: &[OutlinedRule<'a>],
        read: impl Fn(&Self, &OutlinedRule<'a>) -> Result<T>,
    ) -> Vec<T> {
        let mut all = Vec::new();
        for rule in rules {
            match read(self, rule) {
                // A bundled Hoare rule is about a construct that this file does not have.
                Err(_)
                    if self.outline.is_inherited(rule.conclusion)
                        && rule.conclusion.text().starts_with(['{', '['])
                        && builtin::is_bundled(rule.conclusion.source)
                        && !self.outline.assertions.is_empty() => {}
                Err(error) if self.is_outlived(rule, &error) => {
                    let name = rule.name.text();
                    let why = &error.message;
                    let message = format!(
                        "the inherited {name} is left out, as the new syntax cannot read it: {why}"
                    );
                    let hint = format!("say `without {name}`, or write it anew");
                    self.warnings.push(rule.conclusion.error(message).hint(hint).warning());
                }
                result => all.extend(self.recover(result)),
            }
        }
        all
    }

    /// Whether `rule` is inherited, and may have `error` because a later file replaced its grammar.
    fn is_outlived(&self, rule: &OutlinedRule, error: &Diagnostic) -> bool {
        self.outline.has_own_grammar()
            && self.outline.is_inherited(rule.conclusion)
            && !self.grammar.explains(error)
    }

    /// Removes the sugar from each line, and gives its lists their final shape.
    pub fn expand_section(&self, section: &mut WrittenSection<'a>) {
        for lines in [&mut section.starts, &mut section.finals] {
            lines.retain_mut(|line| self.recover(self.expand(line)).is_some());
        }
        section.rules.retain_mut(|rule| {
            let mut lines = rule.premises.iter_mut().chain([&mut rule.conclusion]);
            self.recover(lines.try_for_each(|line| self.expand(line))).is_some()
        });
    }

    pub(super) fn expand(&self, line: &mut WrittenLine<'a>) -> Result<()> {
        let at = line.at;
        *line = match &line.transition {
            Some(transition) => {
                WrittenLine::of_transition(transition.try_map(|part| self.expanded(part, at))?, at)
            }
            None => WrittenLine::of_term(self.expanded(&line.term, at)?, at),
        };
        Ok(())
    }

    /// `term` without its sugar, and with its lists in their final shape.
    pub(super) fn expanded(&self, term: &Term, at: Passage) -> Result<Term> {
        let mixfix = &self.grammar.mixfix;
        let term = if mixfix.is_empty() {
            term.clone()
        } else {
            mixfix.expand(term, at, declared::TextKind::Rule)?
        };
        if term.size() > LARGEST_TERM {
            return at.refuse(
                format!("this has more than the limit of {LARGEST_TERM} nodes"),
                "split the rule",
            );
        }
        Ok(term)
    }
}

impl RuleReader<'_, '_> {
    /// Reads `final e val`, or `final ⟨e, σ⟩ if e val` where a configuration has several parts.
    fn final_by_judgement<'a>(
        &self,
        at: Passage<'a>,
        roots: &[Nonterminal],
    ) -> Option<WrittenLine<'a>> {
        let mixfix = &self.grammar.mixfix;
        let read = |at, roots: &[Nonterminal]| {
            mixfix
                .parse(at, declared::TextKind::Rule, roots, None)
                .ok()?
                .into_iter()
                .flatten()
                .next()
        };
        let parts = match at.at_word("if") {
            Some((configuration, condition)) => {
                [read(configuration, roots)?, read(condition, &[Nonterminal::Line])?]
            }
            None => {
                let judgement = read(at, &[Nonterminal::Line])?;
                let configuration = judgement.args().iter().find_map(|part| {
                    read(at.with(Piece::whole(&at.source.text).cut(part.span().range()?)), roots)
                })?;
                [configuration, judgement]
            }
        };
        Some(WrittenLine::of_term(Term::node(Op::PROVIDED, parts), at))
    }

    /// Reads the value that the `given` metavariable has when a program sets none.
    pub fn given_value(&self) -> Option<Term> {
        let mixfix = &self.grammar.mixfix;
        let (_, sort) = mixfix.syntax.given?;
        let Some(text) = self.outline.given?.1 else { return mixfix.empty(sort) };
        let readings = mixfix.read(text, declared::TextKind::Program, &[Nonterminal::Term(sort)]);
        self.recover(readings)?.pop()?
    }
}
