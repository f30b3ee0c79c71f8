//! The parts of a rule file, merged with those of the files that it extends. No term is read yet,
//! as everything is read under the final syntax.

use super::Result;
use super::spellings::Spellings;
use crate::model::Source;
use crate::rules::paragraph::{self, MOST_PREMISES, MOST_RULES, Paragraph, is_bar, side_by_side};
use crate::syntax::Piece;
use crate::syntax::declared::{Passage, SortLine};
use std::sync::Arc;

#[derive(Default)]
pub struct Outline<'a> {
    pub name: Option<&'a str>,
    pub sorts: Vec<SortLine<'a>>,
    /// The lists that have each key once.
    pub distinct: Vec<Passage<'a>>,
    pub precedence: Vec<Passage<'a>>,
    pub binders: Vec<Passage<'a>>,
    pub sugar: Vec<Passage<'a>>,
    pub spellings: Spellings<'a>,
    pub sections: Vec<Section<'a>>,
    pub properties: Vec<Inference<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    SmallStep,
    Judgement,
    Function,
}

pub struct Section<'a> {
    pub kind: Kind,
    pub name: Passage<'a>,
    pub form: Option<Passage<'a>>,
    pub gives: Option<Passage<'a>>,
    pub starts: Vec<Passage<'a>>,
    pub finals: Vec<Passage<'a>>,
    pub rules: Vec<Inference<'a>>,
}

/// A rule, or an equation with its side conditions.
#[derive(Clone)]
pub struct Inference<'a> {
    pub name: Passage<'a>,
    /// The token that `⊕` stands for.
    pub operator: Option<&'a str>,
    pub premises: Vec<Passage<'a>>,
    pub conclusion: Passage<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Top,
    Syntax,
    Precedence,
    Binders,
    Sugar,
    Spellings,
    Properties,
    Section(usize),
}

/// One file, being added to the outline.
struct Reader<'o, 'a> {
    outline: &'o mut Outline<'a>,
    whole: Passage<'a>,
    part: Part,
}

impl<'a> Outline<'a> {
    /// `text` is that of `source`, without its comments.
    pub fn add(&mut self, source: &'a Arc<Source>, text: &'a str) -> Result<()> {
        self.name = None;
        let lines = paragraph::lines(source, text);
        let mut reader = Reader {
            outline: self,
            whole: Passage { source, piece: Piece::whole(text) },
            part: Part::Top,
        };
        let mut rest = lines.as_slice();
        while let [line, after @ ..] = rest {
            rest = if line.text.is_empty() || reader.setting(rest)? {
                after
            } else {
                reader.paragraph(rest)?
            };
        }
        Ok(())
    }
}

impl<'a> Reader<'_, 'a> {
    fn at(&self, piece: Piece<'a>) -> Passage<'a> {
        self.whole.with(piece)
    }

    fn is_own(&self, passage: &Passage) -> bool {
        Arc::ptr_eq(passage.source, self.whole.source)
    }

    /// Whether the first of `lines` starts a section or says something of one. A language may have
    /// the same words as keywords, so what stands just above a bar is a premise if it can be.
    fn is_setting(&self, lines: &[Piece]) -> bool {
        let (word, rest) = lines[0].word();
        let is_above_bar = lines.iter().take_while(|own| !own.text.is_empty()).any(is_bar);
        let section = if let Part::Section(index) = self.part {
            Some(&self.outline.sections[index])
        } else {
            None
        };
        let is_among_rules =
            section.is_some_and(|own| own.rules.iter().any(|rule| self.is_own(&rule.conclusion)));
        let is_name = !rest.text.is_empty()
            && rest.text.chars().all(|c| c.is_alphanumeric() || "-_'".contains(c));
        !lines[0].text.contains("::=")
            && match word.text {
                "syntax" | "precedence" | "binders" | "sugar" | "spellings" | "properties"
                | "small-step" | "big-step" => rest.text.is_empty(),
                "judgement" | "judgment" | "function" => is_name || rest.text.is_empty(),
                "language" | "extends" | "grammar" | "unset" | "value" => self.part == Part::Top,
                "without" => true,
                "distinct" => self.part == Part::Syntax && !rest.text.is_empty(),
                "form" | "gives" | "start" | "final" => {
                    !(is_among_rules && is_above_bar)
                        && (section.is_some() || self.part == Part::Top)
                }
                _ => false,
            }
    }

    /// `false` if the first of `lines` is no setting.
    fn setting(&mut self, lines: &[Piece<'a>]) -> Result<bool> {
        if !self.is_setting(lines) {
            return Ok(false);
        }
        let (word, rest) = lines[0].word();
        let (word, rest) = (self.at(word), self.at(rest));
        match word.text() {
            "syntax" => self.part = Part::Syntax,
            "precedence" => {
                let source = self.whole.source;
                self.outline.precedence.retain(|line| Arc::ptr_eq(line.source, source));
                self.part = Part::Precedence;
            }
            "distinct" => self.outline.distinct.extend(rest.list()),
            "binders" => self.part = Part::Binders,
            "sugar" => self.part = Part::Sugar,
            "spellings" => self.part = Part::Spellings,
            "properties" => self.part = Part::Properties,
            "small-step" => self.open(Kind::SmallStep, word)?,
            "big-step" => self.open(Kind::Judgement, word)?,
            "judgement" | "judgment" | "function" if rest.text().is_empty() => {
                return word
                    .refuse("this section has no name", &format!("write `{} NAME`", word.text()));
            }
            "judgement" | "judgment" if rest.text() == "small-step" => {
                self.open(Kind::SmallStep, rest)?
            }
            "judgement" | "judgment" => self.open(Kind::Judgement, rest)?,
            "function" => self.open(Kind::Function, rest)?,
            "language" => self.outline.name = Some(rest.text()).filter(|name| !name.is_empty()),
            "without" => {
                paragraph::names(rest.piece).try_for_each(|name| self.remove(self.at(name)))?
            }
            "extends"
                if self
                    .whole
                    .piece
                    .before(word.piece.start)
                    .text
                    .lines()
                    .all(|own| !own.trim_start().starts_with("extends")) => {}
            "extends" => {
                return word.refuse("a file has one `extends`", "copy what you need of the other");
            }
            "grammar" if rest.text() == "own" => {}
            "grammar" | "unset" | "value" => {
                return word.refuse(
                    "this setting is only for classic files",
                    "with `grammar own`, the rules say this themselves",
                );
            }
            _ => self.describe(word, rest)?,
        }
        Ok(true)
    }

    fn open(&mut self, kind: Kind, name: Passage<'a>) -> Result<()> {
        let sections = &mut self.outline.sections;
        let index =
            sections.iter().position(|own| own.name.text() == name.text()).unwrap_or_else(|| {
                let (form, gives, starts, finals, rules) = Default::default();
                sections.push(Section { kind, name, form, gives, starts, finals, rules });
                sections.len() - 1
            });
        self.part = Part::Section(index);
        match sections[index].kind == kind {
            true => Ok(()),
            false => name.refuse("a section of another kind has this name", "rename one of them"),
        }
    }

    /// A `form`, `gives`, `start` or `final` line. It replaces the inherited one.
    fn describe(&mut self, word: Passage<'a>, rest: Passage<'a>) -> Result<()> {
        let Part::Section(index) = self.part else {
            return word.refuse(
                format!("`{}` is outside any judgement", word.text()),
                "write `judgement NAME` above it",
            );
        };
        let is_own = |line: &Passage| Arc::ptr_eq(line.source, word.source);
        let section = &mut self.outline.sections[index];
        let (lines, only) = match (word.text(), section.kind) {
            _ if rest.text().is_empty() => {
                return word.refuse(
                    format!("nothing follows `{}`", word.text()),
                    "finish the line, or remove it",
                );
            }
            ("form", _) => (None, Some(&mut section.form)),
            ("gives", Kind::SmallStep | Kind::Judgement) => (None, Some(&mut section.gives)),
            ("start", Kind::SmallStep | Kind::Judgement) => (Some(&mut section.starts), None),
            ("final", Kind::SmallStep) => (Some(&mut section.finals), None),
            ("final", _) => {
                return word.refuse("only `small-step` has a `final` line", "remove it");
            }
            _ => {
                return word
                    .refuse(format!("a function has no `{}` line", word.text()), "remove it");
            }
        };
        if let Some(lines) = lines {
            lines.retain(is_own);
            lines.push(rest);
        }
        match only.and_then(|line| line.replace(rest)).filter(is_own) {
            Some(_) => word.refuse(
                format!("this section already has a `{}` line", word.text()),
                "give each judgement a section of its own",
            ),
            None => Ok(()),
        }
    }

    /// Inside a section this removes rules of that section, and elsewhere of any.
    fn remove(&mut self, name: Passage) -> Result<()> {
        let is_named = |own: &Passage| own.text() == name.text();
        let Outline { sections, properties, .. } = &mut *self.outline;
        let mut removed = properties.extract_if(.., |own| is_named(&own.name)).count();
        match self.part {
            Part::Section(index) => {
                removed += sections[index].rules.extract_if(.., |own| is_named(&own.name)).count()
            }
            _ => {
                removed += sections.extract_if(.., |own| is_named(&own.name)).count();
                for section in sections {
                    removed += section.rules.extract_if(.., |own| is_named(&own.name)).count();
                }
            }
        }
        let usage = "`premise rules NAME` lists the rules that a rule set has";
        (removed > 0).then_some(()).ok_or_else(|| {
            name.error(format!("there is no `{}` to remove", name.text())).usage(usage)
        })
    }

    /// Reads the paragraph that `lines` start with, and gives the lines after it.
    fn paragraph<'l>(&mut self, lines: &'l [Piece<'a>]) -> Result<&'l [Piece<'a>]> {
        let ends = |index: &usize| {
            let is_blank = lines[*index].text.is_empty() && self.part != Part::Syntax;
            is_blank || !is_bar(&lines[index - 1]) && self.is_setting(&lines[*index..])
        };
        let (paragraph, after) = lines.split_at((1..lines.len()).find(ends).unwrap_or(lines.len()));
        let whole = self.whole;
        let mut each = paragraph.iter().map(|line| whole.with(*line));
        match self.part {
            Part::Top => {
                let hint = "a rule file has `language NAME` and `grammar own`, then `syntax`, \
                            then its judgements";
                return whole.with(lines[0]).refuse("this line is outside any section", hint);
            }
            Part::Syntax => paragraph::productions(whole.piece, paragraph)
                .into_iter()
                .try_for_each(|line| self.production(whole.with(line)))?,
            Part::Precedence => self.outline.precedence.extend(each),
            Part::Binders => self.outline.binders.extend(each),
            Part::Sugar => self.outline.sugar.extend(each),
            Part::Spellings => each.try_for_each(|line| self.outline.spellings.add(line))?,
            Part::Properties => add(self.family(paragraph)?, &mut self.outline.properties)?,
            Part::Section(index) if self.outline.sections[index].kind == Kind::Function => {
                each.try_for_each(|line| equation(line, &mut self.outline.sections[index]))?
            }
            Part::Section(index) => {
                add(self.family(paragraph)?, &mut self.outline.sections[index].rules)?
            }
        }
        Ok(after)
    }

    fn production(&mut self, line: Passage<'a>) -> Result<()> {
        let Some((names, body)) = line.piece.split_once("::=") else {
            let hint = "write `e ::= n | e1 + e2`; rules go under `judgement NAME`, \
                        `small-step` or `big-step`";
            return line.refuse("expected `::=` in this line of the syntax", hint);
        };
        let mut new = SortLine { names: line.with(names).list(), alternatives: Vec::new() };
        if new.names.is_empty() {
            return line.refuse("this line declares no metavariable", "write one before `::=`");
        }
        let place = self.outline.sorts.iter().position(|old| new.redeclares(old));
        let old = place.map(|place| &self.outline.sorts[place]);
        if old.is_some_and(|old| self.is_own(&old.names[old.names.len() - 1])) {
            return line
                .with(names)
                .refuse("this is declared twice", "join the two lines with `|`");
        }
        for alternative in line.with(body).alternatives() {
            match (alternative.is_ellipsis(), old) {
                (false, _) => new.alternatives.push(alternative),
                (true, Some(old)) => new.alternatives.extend(&old.alternatives),
                (true, None) => {
                    return alternative.refuse(
                        "this sort inherits nothing",
                        "remove the ellipsis, or say what the file `extends`",
                    );
                }
            }
        }
        new.names.splice(..0, old.into_iter().flat_map(|old| old.names.clone()));
        match place {
            Some(place) => self.outline.sorts[place] = new,
            None => self.outline.sorts.push(new),
        }
        Ok(())
    }

    /// The rules of one paragraph: `NAME`, or `ADD for +, SUB for -`, or `T-OP for +, -, *`.
    fn family(&self, lines: &[Piece<'a>]) -> Result<Vec<Inference<'a>>> {
        let Paragraph { label, premises, conclusion } =
            Paragraph::read(self.whole.source, self.whole.piece, lines)?;
        let has_operator =
            premises.iter().chain([&conclusion]).any(|line| line.text.contains(['⊕', '@']));
        let premises = premises.into_iter().map(|line| self.at(line)).collect();
        let mut rule = Inference {
            name: self.at(label),
            operator: None,
            premises,
            conclusion: self.at(conclusion),
        };
        if !has_operator || !label.text.contains(" for ") {
            return Ok(vec![rule]);
        }
        let is_quoted = |at: &usize| label.text[..*at].matches('"').count() % 2 == 1;
        let commas = label.text.match_indices(',').map(|(at, _)| at).filter(|at| !is_quoted(at));
        let mut rules = Vec::new();
        for member in label.split_at(commas) {
            let (name, operator) = member.split_once(" for ").unwrap_or((rule.name.piece, member));
            if operator.text.is_empty()
                || operator.text.contains(' ')
                || name.range() == label.range()
            {
                return self.at(member).refuse(
                    "expected a name and one token",
                    "write `ADD for +, SUB for -`, or `T-OP for +, -`",
                );
            }
            (rule.name, rule.operator) = (self.at(name), Some(self.at(operator).unquoted()));
            rules.push(rule.clone());
        }
        Ok(rules)
    }
}

/// A rule replaces the inherited ones of its name, in the place of the first.
fn add<'a>(family: Vec<Inference<'a>>, rules: &mut Vec<Inference<'a>>) -> Result<()> {
    for members in family.chunk_by(|a, b| a.name.text() == b.name.text()) {
        let name = members[0].name;
        let place = rules.iter().position(|old| old.name.text() == name.text());
        if let Some(old) =
            place.map(|place| rules[place].name).filter(|old| Arc::ptr_eq(old.source, name.source))
        {
            let hint =
                format!("the first is on line {}; rename one", old.source.line(old.piece.start));
            return name.refuse(format!("there are two rules called {}", name.text()), &hint);
        }
        rules.retain(|old| old.name.text() != name.text());
        let place = place.unwrap_or(rules.len());
        rules.splice(place..place, members.iter().cloned());
        check_count(rules, name)?;
    }
    Ok(())
}

fn check_count(rules: &[Inference], at: Passage) -> Result<()> {
    match rules.len() > MOST_RULES {
        true => at.refuse(format!("more rules than the limit of {MOST_RULES}"), "remove some"),
        false => Ok(()),
    }
}

/// `f(x) = y   where …`. The side conditions may have a line of their own.
fn equation<'a>(line: Passage<'a>, section: &mut Section<'a>) -> Result<()> {
    let parts = side_by_side(line.piece);
    let start = parts.iter().position(|part| part.word().0.text == "where").unwrap_or(parts.len());
    if let Some(last) = parts[..start].last() {
        let conclusion = line.with(line.piece.before(last.range().end - line.piece.start));
        section.rules.push(Inference {
            name: section.name,
            operator: None,
            premises: Vec::new(),
            conclusion,
        });
    }
    let Some(rule) = section.rules.last_mut() else {
        return line.refuse("these side conditions have no equation", "write them after one");
    };
    let conditions = parts[start..]
        .iter()
        .map(|part| if part.word().0.text == "where" { part.word().1 } else { *part });
    rule.premises
        .extend(conditions.filter(|part| !part.text.is_empty()).map(|part| line.with(part)));
    if rule.premises.len() > MOST_PREMISES {
        return line.refuse(
            format!("more side conditions than the limit of {MOST_PREMISES}"),
            "split the function",
        );
    }
    check_count(&section.rules, line)
}
