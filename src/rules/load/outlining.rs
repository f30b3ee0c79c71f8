//! This module goes through the lines of one file, and adds its settings and paragraphs to the
//! outline.
//!
//! ```text
//! small-step                      section small-step
//!   start ⟨c, σ⟩                    starts      "⟨c, σ⟩"
//!                                   rule SKIP
//!   ------------- SKIP                premises    none
//!   ⟨skip, σ⟩ → σ                     conclusion  "⟨skip, σ⟩ → σ"
//! ```

use super::inferences::{add_equation, add_rules, family};
use super::outline::LOGICS;
use super::outline::{Outline, OutlinedProperty, OutlinedRule, OutlinedSection};
use super::paragraph::{Paragraph, is_bar};
use super::{Result, paragraph};
use crate::model::{Arrow, Errors, Name, Relation, Source, Unset};
use crate::rules::builtin;
use crate::rules::compile::written::SectionKind;
use crate::rules::language::LogicSource;
use crate::rules::language::ValueLocation;
use crate::rules::load_request::{ClaimKind, FileParts};
use crate::syntax::declared::{Passage, SortLine};
use crate::syntax::{Grammar, Piece};
use std::sync::Arc;

/// The part of a file that a line is in.
#[derive(Clone, Copy, PartialEq, Eq)]
enum FilePart {
    Top,
    Syntax,
    Assertions,
    /// A part of the Hoare logic, where that is not being loaded.
    Unloaded,
    Precedence,
    Binders,
    Laws,
    Sugar,
    Spellings,
    Claims(ClaimKind),
    /// The section with this index.
    Section(usize),
    /// What follows a heading that has an error. It is passed over.
    Skipped,
}

struct FileOutliner<'o, 'a> {
    outline: &'o mut Outline<'a>,
    errors: &'o Errors,
    whole: Passage<'a>,
    part: FilePart,
    /// Where the last `syntax` heading is.
    syntax_start: usize,
    /// The lines of the paragraph before, if it may be the first half of a rule.
    broken_off: Vec<Piece<'a>>,
    /// Whether this file has had an `assertions` heading.
    has_assertions: bool,
}

impl<'a> Outline<'a> {
    /// Adds a file that extends those so far. `text` is that of `source`, without its comments.
    pub fn add(&mut self, source: &'a Arc<Source>, text: &'a str, errors: &Errors) {
        self.name = None;
        let whole = Passage { source, piece: Piece::whole(text) };
        let mut outliner = FileOutliner {
            outline: self,
            errors,
            whole,
            part: FilePart::Top,
            syntax_start: 0,
            broken_off: Vec::new(),
            has_assertions: false,
        };
        let lines = paragraph::lines(source, text);
        let mut rest = lines.as_slice();
        while let [line, after @ ..] = rest {
            if line.text.is_empty() {
                rest = after;
            } else if outliner.is_given(rest) {
                rest = outliner.given(rest);
            } else if outliner.is_setting(rest) {
                let (word, argument) = line.word();
                outliner.broken_off.clear();
                let next = after.iter().find(|line| !line.text.is_empty());
                if !outliner.passes_over(word.text, argument.text, next) {
                    errors.recover(outliner.setting(whole.with(word), whole.with(argument)));
                }
                rest = after;
            } else {
                rest = outliner.paragraph(rest);
            }
        }
        self.files.push((source, self.grammar));
    }
}

impl<'a> FileOutliner<'_, 'a> {
    fn is_in_this_file(&self, passage: &Passage) -> bool {
        Arc::ptr_eq(passage.source, self.whole.source)
    }

    fn section(&self) -> Option<&OutlinedSection<'a>> {
        let FilePart::Section(index) = self.part else { return None };
        Some(&self.outline.sections[index])
    }

    /// Takes note of a line that starts a part of the Hoare logic, and tells whether the line is to
    /// be passed over. `next` is the line after it. A judgement with a `form` of its own, in a file
    /// with no `assertions`, is like any other.
    fn passes_over(&mut self, word: &str, rest: &str, next: Option<&Piece>) -> bool {
        let has_assertions = self.outline.logic_source != LogicSource::Itself;
        let has_new_form = next
            .is_some_and(|line| ["form", "gives", "start"].contains(&line.word().0.text))
            && !self.has_assertions;
        let is_own_section =
            self.outline.sections.iter().any(|section| section.name.text() == rest)
                && self.outline.parts == FileParts::WithoutLogic;
        let is_logic = match word {
            "assertions" => true,
            "judgement" | "judgment" => {
                LOGICS.contains(&rest) && has_assertions && !has_new_form && !is_own_section
            }
            _ => false,
        };
        if !is_logic {
            return self.part == FilePart::Unloaded && word == "without";
        }
        self.has_assertions |= word == "assertions";
        self.note_logic();
        if self.outline.parts == FileParts::WithoutLogic {
            self.part = FilePart::Unloaded;
        }
        self.outline.parts == FileParts::WithoutLogic
    }

    /// Notes that this file has a say in the Hoare logic.
    fn note_logic(&mut self) {
        let is_bundled = builtin::is_bundled(self.whole.source);
        self.outline.logic_source =
            if is_bundled { LogicSource::Bundled } else { LogicSource::Stated };
    }

    /// Tells whether the first of `lines` is `given CT`, and not a premise that starts alike.
    fn is_given(&self, lines: &[Piece]) -> bool {
        let (word, rest) = lines[0].word();
        let is_above_bar = lines.iter().take_while(|line| !line.text.is_empty()).any(is_bar);
        let is_word = !rest.text.is_empty() && rest.text.chars().all(char::is_alphanumeric);
        word.text == "given" && is_word && !is_above_bar && !self.outline.is_metavariable("given")
    }

    /// Reads `given CT` and the lines indented under it, and returns the lines after those.
    fn given<'l>(&mut self, lines: &'l [Piece<'a>]) -> &'l [Piece<'a>] {
        let indentation = |line: &Piece| {
            line.start - self.whole.text()[..line.start].rfind('\n').map_or(0, |at| at + 1)
        };
        let is_under =
            |line: &&Piece| !line.text.is_empty() && indentation(line) > indentation(&lines[0]);
        let count = lines[1..].iter().take_while(is_under).count();
        let value = (count > 0).then(|| {
            self.whole.with(self.whole.piece.cut(lines[1].start..lines[count].range().end))
        });
        let name = self.whole.with(lines[0].word().1);
        if self.outline.given.is_some_and(|(earlier, _)| self.is_in_this_file(&earlier)) {
            let hint = "declare one sort that holds both, and give that";
            self.errors.add(name.error("a file can have only one `given`").hint(hint));
        }
        self.outline.given = Some((name, value));
        &lines[count + 1..]
    }

    /// Whether the first of `lines` starts a section or says something of one. A declared form may
    /// start with the same word, so what stands just above a bar is a premise if it can be.
    fn is_setting(&self, lines: &[Piece]) -> bool {
        if lines[0].text.contains("::=") {
            return false;
        }
        let (word, rest) = lines[0].word();
        let section = self.section();
        let may_have_declared_forms = self.outline.has_own_grammar()
            || section.is_some_and(|section| section.transition.is_none())
            || matches!(self.part, FilePart::Claims(_) | FilePart::Sugar | FilePart::Unloaded);
        let is_metavariable =
            !self.outline.has_own_grammar() && self.outline.is_metavariable(word.text);
        match word.text {
            "syntax" | "small-step" | "big-step" => {
                rest.text.is_empty() || !may_have_declared_forms
            }
            "precedence" | "binders" | "laws" | "sugar" | "spellings" | "properties"
            | "theorems" => rest.text.is_empty() && !is_metavariable,
            "assertions" => {
                rest.text.is_empty() && !is_metavariable && !self.outline.has_own_grammar()
            }
            "judgement" | "judgment" | "function" => {
                rest.text.chars().all(|c| c.is_alphanumeric() || "-_'".contains(c))
                    && !is_metavariable
            }
            "language" | "extends" | "grammar" | "unset" | "value" => {
                self.part == FilePart::Top || !may_have_declared_forms
            }
            "arrow" => !may_have_declared_forms,
            "without" => true,
            "distinct" | "names" => self.part == FilePart::Syntax && !rest.text.is_empty(),
            "given" => self.is_given(lines),
            "start" | "final" if !may_have_declared_forms => true,
            "form" | "gives" | "start" | "final" if !is_metavariable => {
                let is_above_bar =
                    lines.iter().take_while(|line| !line.text.is_empty()).any(is_bar);
                let mut rules = section.into_iter().flat_map(|section| &section.rules);
                let is_among_rules = rules.any(|rule| self.is_in_this_file(&rule.conclusion));
                !(is_among_rules && is_above_bar)
                    && (section.is_some() || self.part == FilePart::Top)
            }
            _ => false,
        }
    }

    /// Takes in a line that starts with the keyword `word`.
    fn setting(&mut self, word: Passage<'a>, rest: Passage<'a>) -> Result<()> {
        match (word.text(), rest.text()) {
            ("syntax", "") => {
                self.part = FilePart::Syntax;
                self.syntax_start = word.piece.start;
            }
            ("assertions", _) => {
                self.part = FilePart::Assertions;
                self.syntax_start = word.piece.start;
            }
            ("precedence", _) => {
                self.outline.precedence.retain(|line| Arc::ptr_eq(line.source, word.source));
                self.part = FilePart::Precedence;
            }
            ("distinct", _) => self.outline.distinct.extend(rest.list()),
            ("names", _) => self.outline.names.extend(rest.list()),
            ("binders", _) => self.part = FilePart::Binders,
            ("laws", _) => self.part = FilePart::Laws,
            ("sugar", _) => self.part = FilePart::Sugar,
            ("spellings", _) => self.part = FilePart::Spellings,
            ("properties", _) => self.part = FilePart::Claims(ClaimKind::Property),
            ("theorems", _) => self.part = FilePart::Claims(ClaimKind::Theorem),
            ("small-step", "") => self.open(SectionKind::SmallStep, word)?,
            ("big-step", "") => self.open(SectionKind::Judgement, word)?,
            ("syntax" | "small-step" | "big-step", _) => {
                self.setting(word, rest.with(rest.piece.before(0)))?;
                return misused(word, "it stands alone on its line");
            }
            ("judgement" | "judgment" | "function", "") => {
                self.part = FilePart::Skipped;
                return word
                    .refuse("this section has no name", &format!("write `{} NAME`", word.text()));
            }
            ("judgement" | "judgment", "small-step") => self.open(SectionKind::SmallStep, rest)?,
            ("judgement" | "judgment", _) => self.open(SectionKind::Judgement, rest)?,
            ("function", _) => self.open(SectionKind::Function, rest)?,
            ("language", name) => self.outline.name = (!name.is_empty()).then_some(name),
            ("without", "") => return misused(word, "write `without NAME`"),
            ("without", _) => {
                for name in paragraph::names(rest.piece) {
                    self.errors.recover(self.remove(rest.with(name)));
                }
            }
            ("extends", _) => {
                let before = self.whole.piece.before(word.piece.start);
                if Piece::lines(before.text).any(|line| line.word().0.text == "extends") {
                    return word
                        .refuse("a file has one `extends`", "copy what you need of the other");
                }
            }
            ("grammar", "own") if self.outline.has_own_grammar() => {}
            ("grammar" | "unset" | "value", _) => self.built_in_setting(word, rest)?,
            _ => self.section_setting(word, rest)?,
        }
        Ok(())
    }

    /// Takes in a `grammar`, `unset` or `value` line.
    fn built_in_setting(&mut self, word: Passage, rest: Passage) -> Result<()> {
        if self.outline.has_own_grammar() {
            return word.refuse(
                "this setting is only for the built-in grammar",
                "with `grammar own`, the rules say this themselves",
            );
        }
        match (word.text(), rest.text()) {
            ("grammar", "calc") => self.outline.grammar = Grammar::Calculator,
            ("grammar", "assign") => self.outline.grammar = Grammar::FullStop,
            ("grammar", _) => {
                return misused(word, "write `grammar own`, `grammar calc` or `grammar assign`");
            }
            ("unset", "zero") => self.outline.unset = Unset::Zero,
            ("unset", "stuck") => self.outline.unset = Unset::Stuck,
            ("unset", _) => return misused(word, "write `unset zero` or `unset stuck`"),
            (_, "") => return misused(word, "write `value output`, or `value` and a variable"),
            (_, "output") => self.outline.value = ValueLocation::Output,
            (_, variable) => self.outline.value = ValueLocation::Variable(Name::new(variable)),
        }
        Ok(())
    }

    /// Goes on in the section with this name, which starts here if there is none yet.
    fn open(&mut self, kind: SectionKind, name: Passage<'a>) -> Result<()> {
        let mut transitions = Relation::TRANSITIONS.into_iter();
        let is_transition = !self.outline.has_own_grammar() && kind != SectionKind::Function;
        let transition =
            transitions.find(|relation| is_transition && relation.name() == name.text());
        let sections = &mut self.outline.sections;
        // A judgement may take the name of a bundled semantic function.
        sections.retain(|section| {
            section.kind == kind
                || section.name.text() != name.text()
                || !section.form.is_some_and(is_bundled_function)
        });
        let index = sections
            .iter()
            .position(|section| section.name.text() == name.text())
            .unwrap_or(sections.len());
        if index == sections.len() {
            sections.push(OutlinedSection {
                kind,
                name,
                transition,
                arrows: Vec::new(),
                form: None,
                gives: None,
                starts: Vec::new(),
                finals: Vec::new(),
                rules: Vec::new(),
            });
        }
        if sections[index].kind != kind {
            self.part = FilePart::Skipped;
            return name.refuse("a section of another kind has this name", "rename one of them");
        }
        self.part = FilePart::Section(index);
        Ok(())
    }

    /// Takes in a `form`, `gives`, `start`, `final` or `arrow` line, which replaces the inherited
    /// one.
    fn section_setting(&mut self, word: Passage<'a>, rest: Passage<'a>) -> Result<()> {
        let section = match self.part {
            FilePart::Section(index) => &mut self.outline.sections[index],
            FilePart::Skipped => return Ok(()),
            _ if self.outline.has_own_grammar() || ["form", "gives"].contains(&word.text()) => {
                return word.refuse(
                    format!("`{}` is outside any judgement", word.text()),
                    "write `judgement NAME` above it",
                );
            }
            _ => {
                return misused(
                    word,
                    "it belongs under `small-step` or `big-step`: `start ⟨σ, e⟩`",
                );
            }
        };
        if rest.text().is_empty() {
            return word.refuse(
                format!("nothing follows `{}`", word.text()),
                "finish the line, or remove it",
            );
        } else if section.transition.is_some() {
            return transition_setting(section, word, rest);
        }
        let is_in_this_file = |line: &Passage| Arc::ptr_eq(line.source, word.source);
        let add = |lines: &mut Vec<Passage<'a>>| {
            lines.retain(is_in_this_file);
            lines.push(rest);
            Ok(())
        };
        let replace = |line: &mut Option<Passage<'a>>| {
            if line.as_ref().is_some_and(is_in_this_file) {
                let message = format!("this section already has a `{}` line", word.text());
                return word.refuse(message, "give each judgement a section of its own");
            }
            *line = Some(rest);
            Ok(())
        };
        match (word.text(), section.kind) {
            ("form", kind) => {
                // A new form starts a bundled function afresh.
                if kind == SectionKind::Function && section.form.is_some_and(is_bundled_function) {
                    section.rules.retain(|rule| is_in_this_file(&rule.conclusion));
                    section.starts.retain(is_in_this_file);
                }
                replace(&mut section.form)
            }
            ("final", SectionKind::SmallStep) => add(&mut section.finals),
            ("final", _) => word.refuse("only `small-step` has a `final` line", "remove it"),
            ("gives", SectionKind::Function) => {
                word.refuse(format!("a function has no `{}` line", word.text()), "remove it")
            }
            ("gives", _) => replace(&mut section.gives),
            _ => add(&mut section.starts),
        }
    }

    /// Carries out `without NAME`. Inside a section this removes rules of that section, and
    /// elsewhere rules of any section. It removes a whole section or a property from anywhere.
    fn remove(&mut self, name: Passage) -> Result<()> {
        let is_loaded =
            self.outline.sections.iter().any(|section| section.name.text() == name.text());
        if LOGICS.contains(&name.text())
            && self.outline.logic_source != LogicSource::Itself
            && !is_loaded
        {
            self.note_logic();
            return Ok(());
        }
        let current = self.section().map(|section| (section.kind, section.name));
        let is_named = |rule: &mut OutlinedRule| rule.name.text() == name.text();
        let Outline { sections, properties, .. } = &mut *self.outline;
        let is_claim = |property: &mut OutlinedProperty| is_named(&mut property.rule);
        let mut removed = properties.extract_if(.., is_claim).count();
        if let FilePart::Section(index) = self.part {
            removed += sections[index].rules.extract_if(.., is_named).count();
        }
        if current.is_none() || removed == 0 {
            removed +=
                sections.extract_if(.., |section| section.name.text() == name.text()).count();
        }
        match current {
            Some((kind, heading)) => self.open(kind, heading)?,
            None => {
                removed += sections
                    .iter_mut()
                    .map(|section| section.rules.extract_if(.., is_named).count())
                    .sum::<usize>()
            }
        }
        if removed == 0 {
            let error = name.error(format!("there is no `{}` to remove", name.text()));
            return Err(error.usage("`premise rules NAME` lists the rules that a rule set has"));
        }
        Ok(())
    }

    /// Takes in the paragraph that `lines` start with, and gives the lines after it.
    fn paragraph<'l>(&mut self, lines: &'l [Piece<'a>]) -> &'l [Piece<'a>] {
        let ends = |index: &usize| {
            let is_blank = lines[*index].text.is_empty() && self.part != FilePart::Syntax;
            is_blank || !is_bar(&lines[index - 1]) && self.is_setting(&lines[*index..])
        };
        let (paragraph, after) = lines.split_at((1..lines.len()).find(ends).unwrap_or(lines.len()));
        let whole = self.whole;
        let errors = self.errors;
        let passages = paragraph.iter().map(|line| whole.with(*line));
        match self.part {
            FilePart::Skipped | FilePart::Unloaded => {}
            FilePart::Assertions if !paragraph[0].text.contains("::=") => {
                self.outline.sugar.extend(passages)
            }
            FilePart::Assertions => {
                for line in paragraph::productions(whole.piece, paragraph) {
                    self.outline.assertions.push(whole.with(line));
                    errors.recover(self.production(whole.with(line)));
                }
            }
            FilePart::Top => {
                let hint = if self.outline.has_own_grammar() {
                    "a rule file has `language NAME` and `grammar own`, then `syntax`, \
                     then its judgements"
                } else {
                    "a rule file has `language NAME`, then `syntax`, \
                     then rules under `small-step` or `big-step`"
                };
                errors
                    .add(whole.with(lines[0]).error("this line is outside any section").hint(hint));
                self.part = FilePart::Skipped;
            }
            FilePart::Syntax => {
                for line in paragraph::productions(whole.piece, paragraph) {
                    if errors.recover(self.production(whole.with(line))).is_none()
                        && paragraph.iter().any(is_bar)
                    {
                        // These are rules whose heading is missing, and one error says so.
                        break;
                    }
                }
            }
            FilePart::Precedence => self.outline.precedence.extend(passages),
            FilePart::Binders => self.outline.binders.extend(passages),
            FilePart::Laws => self.outline.laws.extend(passages),
            FilePart::Sugar => self.outline.sugar.extend(passages),
            FilePart::Spellings => {
                for line in passages {
                    errors.recover(self.outline.spellings.add(line));
                }
            }
            FilePart::Section(index)
                if self.outline.sections[index].kind == SectionKind::Function =>
            {
                for line in passages {
                    errors.recover(add_equation(line, whole, &mut self.outline.sections[index]));
                }
            }
            FilePart::Claims(_) | FilePart::Section(_) => _ = errors.recover(self.rule(paragraph)),
        }
        after
    }

    /// Adds the rule, the family of rules or the property that these lines are.
    fn rule(&mut self, lines: &[Piece<'a>]) -> Result<()> {
        // A blank line inside a rule makes two paragraphs, which is one mistake. The rule is then
        // put together again, as it may have others.
        let first_half = std::mem::take(&mut self.broken_off);
        let has_bar = lines.iter().any(is_bar);
        let is_second_half = match first_half.last() {
            Some(last) if is_bar(last) => !has_bar,
            Some(_) => is_bar(&lines[0]),
            None => false,
        };
        let lines = if is_second_half { [&first_half, lines].concat() } else { lines.to_vec() };
        let paragraph = match Paragraph::read(self.whole.source, self.whole.piece, &lines) {
            Err(_) if is_second_half => return Ok(()),
            Err(error) => {
                if !has_bar || lines.last().is_some_and(is_bar) {
                    self.broken_off = lines;
                }
                return Err(error);
            }
            Ok(paragraph) => paragraph,
        };
        match self.part {
            FilePart::Claims(kind) => self.outline.add_properties(paragraph, self.whole, kind),
            FilePart::Section(index) => {
                let family = family(paragraph, self.whole, self.outline.grammar)?;
                add_rules(family, &mut self.outline.sections[index].rules)
            }
            _ => unreachable!("only sections and claims have rules"),
        }
    }

    /// Adds a line of `syntax`. It replaces the inherited one of its sort, which an ellipsis stands
    /// for.
    fn production(&mut self, line: Passage<'a>) -> Result<()> {
        let Some((names, body)) = line.piece.split_once("::=") else {
            let hint = if line.at_word("binds").is_some()
                || line.text().to_lowercase().starts_with("binder")
            {
                "binders go under the word `binders`, alone on its line"
            } else {
                "write `e ::= n | e1 + e2`; \
                 rules go under `small-step`, `big-step` or `judgement NAME`"
            };
            return line.refuse("expected `::=` in this line of the syntax", hint);
        };
        let mut new = SortLine { names: line.with(names).list(), alternatives: Vec::new() };
        if new.names.is_empty() {
            return line.refuse("this line declares no metavariable", "write one before `::=`");
        }
        let has_own_grammar = self.outline.has_own_grammar();
        let place = self.outline.sorts.iter().position(|old| new.redeclares(old));
        let old = place.map(|place| &self.outline.sorts[place]);
        if let Some(earlier) = old.and_then(|old| old.names.last())
            && self.is_in_this_file(earlier)
            && (has_own_grammar || earlier.piece.start > self.syntax_start)
        {
            return line
                .with(names)
                .refuse("this is declared twice", "join the two lines with `|`");
        }
        for alternative in self.outline.alternatives(line.with(body)) {
            if !alternative.is_ellipsis() {
                new.alternatives.push(alternative);
            } else if let Some(old) = old {
                new.alternatives.extend(&old.alternatives);
            } else if has_own_grammar {
                let hint = "remove the ellipsis, or say what the file `extends`";
                self.errors.add(alternative.error("this sort inherits nothing").hint(hint));
            }
        }
        new.names.splice(..0, old.into_iter().flat_map(|old| old.names.clone()));
        match place {
            Some(place) => self.outline.sorts[place] = new,
            None => self.outline.sorts.push(new),
        }
        Ok(())
    }
}

/// Takes in a `start`, `final` or `arrow` line of a section of transitions. It replaces the one
/// before.
fn transition_setting<'a>(
    section: &mut OutlinedSection<'a>,
    word: Passage,
    rest: Passage<'a>,
) -> Result<()> {
    match word.text() {
        "start" => section.starts = vec![rest],
        "final" => section.finals = vec![rest],
        "arrow" => {
            let Some(arrow) =
                Arrow::ALL.into_iter().find(|arrow| arrow.spellings().contains(&rest.text()))
            else {
                return rest.refuse(
                    "this is not an arrow",
                    "the arrows are → ⟶ ⇒ ⇓ ⇝, or in ASCII -> --> => ==> ~>",
                );
            };
            section.arrows.push((rest, arrow));
        }
        _ => {
            let message = format!(
                "`{}` has no `{}` line in the built-in grammar",
                section.name.text(),
                word.text()
            );
            let hint = "say what its configurations are with `start` and `final`, \
                        or write `grammar own` at the top";
            return word.refuse(message, hint);
        }
    }
    Ok(())
}

fn misused<T>(keyword: Passage, hint: &str) -> Result<T> {
    keyword.refuse(format!("`{}` cannot be used like this", keyword.text()), hint)
}

/// Whether `form` is that of one of the bundled functions of While or the calculator.
fn is_bundled_function(form: Passage) -> bool {
    let is_semantic = form.text().contains('⟦') && form.text().contains(['→', '[']);
    is_semantic && builtin::is_bundled(form.source)
}
