//! This module turns a paragraph into the rules that it stands for, and puts them in their place
//! among the inherited ones.
//!
//! ```text
//! --- LADD for +, LSUB for -      LADD, in which ⊕ is +
//!                                 LSUB, in which ⊕ is -
//! ```

use super::Result;
use super::built_in::built_in_operator;
use super::outline::{OutlinedRule, OutlinedSection};
use super::paragraph::{MOST_PREMISES, MOST_RULES, Paragraph, side_by_side};
use crate::syntax::declared::Passage;
use crate::syntax::symbols::{is_closing, is_opening};
use crate::syntax::{Grammar, Piece};
use std::sync::Arc;

/// The rules of one paragraph, whose label is `NAME`, `ADD for +, SUB for -` or `T-OP for +, -`.
/// `whole` is the text that it is cut from.
pub fn family<'a>(
    paragraph: Paragraph<'a>,
    whole: Passage<'a>,
    grammar: Grammar,
) -> Result<Vec<OutlinedRule<'a>>> {
    let Paragraph { label, premises, conclusion } = paragraph;
    let has_placeholder =
        premises.iter().chain([&conclusion]).any(|line| line.text.contains(['⊕', '@']));
    let mut rule = OutlinedRule {
        name: whole.with(label),
        operator: None,
        premises: premises.into_iter().map(|line| whole.with(line)).collect(),
        conclusion: whole.with(conclusion),
    };
    let is_quoted = |at: &usize| label.text[..*at].matches('"').count() % 2 == 1;
    let members =
        label.split_at(label.text.match_indices(',').map(|(at, _)| at).filter(|at| !is_quoted(at)));
    let mut operators = members.iter().filter_map(|member| member.split_once(" for "));
    let is_family = operators.any(|(_, operator)| {
        has_placeholder || grammar != Grammar::Own && built_in_operator(operator.text).is_some()
    });
    if !is_family {
        return Ok(vec![rule]);
    }
    let mut rules = Vec::new();
    for member in members {
        let (name, operator) = member.split_once(" for ").unwrap_or((rule.name.piece, member));
        if operator.text.is_empty() || operator.text.contains(' ') || name.range() == label.range()
        {
            let hint = "write `ADD for +, SUB for -`, or `T-OP for +, -`";
            return whole.with(member).refuse("expected a name and one token", hint);
        }
        rule.name = whole.with(name);
        rule.operator = Some(whole.with(operator).unquoted());
        rules.push(rule.clone());
    }
    Ok(rules)
}

/// Adds a family to `rules`. A rule replaces the inherited ones of its name, in the place of the
/// first.
pub fn add_rules<'a>(
    family: Vec<OutlinedRule<'a>>,
    rules: &mut Vec<OutlinedRule<'a>>,
) -> Result<()> {
    for members in family.chunk_by(|a, b| a.name.text() == b.name.text()) {
        let name = members[0].name;
        let place = rules.iter().position(|old| old.name.text() == name.text());
        if let Some(old) = place.map(|place| rules[place].name)
            && Arc::ptr_eq(old.source, name.source)
        {
            let hint =
                format!("the first is on line {}; rename one", old.source.line(old.piece.start));
            return name.refuse(format!("there are two rules called {}", name.text()), &hint);
        }
        rules.retain(|old| old.name.text() != name.text());
        check_count(rules.len() + members.len(), name)?;
        let place = place.unwrap_or(rules.len());
        rules.splice(place..place, members.iter().cloned());
    }
    Ok(())
}

fn check_count(rules: usize, at: Passage) -> Result<()> {
    if rules > MOST_RULES {
        return at.refuse(format!("more rules than the limit of {MOST_RULES}"), "remove some");
    }
    Ok(())
}

/// Adds `f(x) = y   where …   by NAME` to a function. The side conditions and the name may have
/// lines of their own, and a line may go on with an equation that is not finished.
pub fn add_equation<'a>(
    line: Passage<'a>,
    whole: Passage<'a>,
    section: &mut OutlinedSection<'a>,
) -> Result<()> {
    let mut parts = side_by_side(line.piece);
    let is_name =
        |part: &mut Piece| part.word().0.text == "by" && !part.word().1.text.contains(' ');
    let name = parts.pop_if(is_name).map(|part| line.with(part.word().1));
    let start = parts.iter().position(|part| part.word().0.text == "where").unwrap_or(parts.len());
    if let Some(last) = parts[..start].last() {
        let conclusion = line.with(line.piece.before(last.range().end - line.piece.start));
        match section.rules.last_mut() {
            Some(rule) if goes_on(rule.conclusion, conclusion) => {
                rule.conclusion =
                    whole.with(whole.piece.cut(rule.conclusion.piece.start..last.range().end));
            }
            _ => {
                check_count(section.rules.len() + 1, line)?;
                let name = section.name;
                section.rules.push(OutlinedRule {
                    name,
                    operator: None,
                    premises: Vec::new(),
                    conclusion,
                });
            }
        }
    }
    if let Some(name) = name {
        name_last_equation(name, &mut section.rules)?;
    }
    let is_this =
        |rule: &&mut OutlinedRule| name.is_none_or(|name| rule.name.text() == name.text());
    let Some(rule) = section.rules.iter_mut().rfind(is_this) else {
        return line.refuse("these side conditions have no equation", "write them after one");
    };
    let without_where =
        |part: &Piece<'a>| if part.word().0.text == "where" { part.word().1 } else { *part };
    let conditions = parts[start..].iter().map(without_where).filter(|part| !part.text.is_empty());
    rule.premises.extend(conditions.map(|part| line.with(part)));
    if rule.premises.len() > MOST_PREMISES {
        rule.premises.truncate(MOST_PREMISES);
        return line.refuse(
            format!("more side conditions than the limit of {MOST_PREMISES}"),
            "split the function",
        );
    }
    Ok(())
}

/// Whether `line` is the rest of the `equation` above it.
fn goes_on(equation: Passage, line: Passage) -> bool {
    let text = equation.text();
    let is_open = text.chars().filter(|c| is_opening(*c)).count()
        > text.chars().filter(|c| is_closing(*c)).count();
    let is_unfinished = ["=", " then", " else", " in", "∘"].iter().any(|end| text.ends_with(end))
        || text.ends_with('.') && !text.ends_with("..") && text.contains(['λ', '\\']);
    let is_continued = ["then", "else", "in", "=", "∘"].contains(&line.piece.word().0.text);
    let column =
        |at: Passage| at.source.text[..at.piece.start].rsplit('\n').next().map_or(0, str::len);
    Arc::ptr_eq(equation.source, line.source)
        && column(line) > column(equation)
        && (is_open || is_unfinished || is_continued)
}

/// Gives the last of `equations` its name. It then replaces the inherited one of that name.
fn name_last_equation<'a>(name: Passage<'a>, equations: &mut Vec<OutlinedRule<'a>>) -> Result<()> {
    let is_here = |rule: &mut OutlinedRule| Arc::ptr_eq(rule.conclusion.source, name.source);
    match equations.pop_if(is_here) {
        Some(equation) if !name.text().is_empty() => {
            add_rules(vec![OutlinedRule { name, ..equation }], equations)
        }
        _ => name
            .refuse("`by` needs an equation before it and a name after it", "write `…   by NAME`"),
    }
}
