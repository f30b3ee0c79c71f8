//! This module reads the premises that say something of other premises, or of indices. Each of
//! these spellings is tried only where the file's own grammar cannot read the line.
//!
//! ```text
//! for each i   J        J1   …   Jn        ∀x ∈ dom(Γ). J        j ∈ 1..n        not J
//! ```

use std::ops::Range;

use super::Result;
use super::outline::FOR_EACH;
use super::reading::{PremiseContext, RuleReader};
use crate::model::{Index, Name, Op, Term};
use crate::rules::compile::written::WrittenLine;
use crate::syntax::declared::{ELLIPSES, HeadMeaning, Passage, written_index};

const COMPARISONS: [(&str, Op); 9] = [
    ("≤", Op::LE),
    ("<=", Op::LE),
    ("≥", Op::GE),
    (">=", Op::GE),
    ("≠", Op::NE),
    ("!=", Op::NE),
    ("<", Op::LT),
    (">", Op::GT),
    ("=", Op::EQ),
];

fn part(at: Passage, range: Range<usize>) -> Passage {
    let part = at.piece.before(range.end);
    at.with(part.after(range.start.min(part.text.len())))
}

fn rest(at: Passage, from: usize) -> Passage {
    at.with(at.piece.after(from))
}

fn line_of(op: Op, args: impl IntoIterator<Item = Term>, at: Passage) -> WrittenLine {
    WrittenLine::of_term(Term::node_at(op, args.into_iter().collect(), at.piece.span()), at)
}

fn label(text: impl ToString) -> Term {
    Term::Label(Name::new(&text.to_string()))
}

impl<'a> RuleReader<'_, 'a> {
    /// Reads one premise as the file sets it apart, which may be several lines of the rule.
    pub(super) fn premise_lines(
        &self,
        at: Passage<'a>,
        context: PremiseContext,
    ) -> Result<Vec<WrittenLine<'a>>> {
        let error = match self.line(at, context.section, context.operator) {
            Ok(line) => return Ok(vec![line]),
            Err(error) => error,
        };
        if let Some(negation) = self.negation(at, context) {
            return negation.map(|line| vec![line]);
        } else if !self.grammar.mixfix.syntax.has_families {
            return Err(error);
        }
        let single =
            index_condition(at).or_else(|| at.is_ellipsis().then(|| line_of(Op::ELLIPSIS, [], at)));
        if let Some(line) = single {
            return Ok(vec![line]);
        }
        match self.heading(at, context) {
            Some((heading, rest)) if rest.text().is_empty() => Ok(vec![heading]),
            Some((heading, rest)) => {
                Ok([vec![heading], self.premise_lines(rest, context)?].concat())
            }
            None => self.round_ellipsis(at, context).ok_or(error),
        }
    }

    /// Reads `not J`.
    fn negation(
        &self,
        at: Passage<'a>,
        context: PremiseContext,
    ) -> Option<Result<WrittenLine<'a>>> {
        let sign = ["not ", "not(", "¬"].into_iter().find(|sign| at.text().starts_with(sign))?;
        let whole = rest(at, sign.trim_end_matches('(').len());
        let read = |at| self.line(at, context.section, context.operator);
        let inside = whole.text().strip_prefix('(').and_then(|text| text.strip_suffix(')'));
        let inner = inside.and_then(|text| read(part(whole, 1..1 + text.len())).ok());
        Some(inner.map_or_else(|| read(whole), Ok).and_then(|line| {
            let judgement = match &line.transition {
                Some(transition) => transition.as_term(),
                None if matches!(
                    self.grammar.mixfix.meaning(&line.term),
                    Some(HeadMeaning::Judgement(_))
                ) =>
                {
                    line.term
                }
                None => {
                    return whole.refuse(
                        "only a judgement can follow `not`",
                        "write a side condition with `≠` or `∉`",
                    );
                }
            };
            Ok(line_of(Op::UNDERIVABLE, [judgement], at))
        }))
    }

    /// Reads `for each i`, `for each i ∈ 1..n` or `∀x ∈ dom(Γ).`, and returns it with what follows.
    fn heading(
        &self,
        at: Passage<'a>,
        context: PremiseContext,
    ) -> Option<(WrittenLine<'a>, Passage<'a>)> {
        let after =
            rest(at, FOR_EACH.into_iter().find(|words| at.text().starts_with(words))?.len());
        let text = after.text();
        let ends = text.char_indices().filter(|(_, c)| " .,:".contains(*c)).map(|(end, _)| end);
        let heading = |end: usize| {
            let written = part(after, 0..end);
            let (op, args) = match (written_index(written.text()), index_condition(written)) {
                (Some(index), _) => (Op::FOR_EACH, vec![label(index.as_letter()?)]),
                (_, Some(WrittenLine { term, .. })) => {
                    (Op::FOR_EACH_IN, letter_and_range(&term)?.into())
                }
                _ => {
                    let member = self.line(written, context.section, context.operator).ok()?.term;
                    let is_member = self.grammar.mixfix.meaning(&member)
                        == Some(&HeadMeaning::Member)
                        || member.op() == Some(Op::IS_SET);
                    (Op::FOR_MEMBERS, vec![Some(member).filter(|_| is_member)?])
                }
            };
            let following =
                rest(after, end + usize::from(text[end..].starts_with(['.', ',', ':'])));
            Some((line_of(op, args, at), following))
        };
        let ends: Vec<_> = ends.chain([text.len()]).collect();
        ends.into_iter().rev().find_map(heading)
    }

    /// Reads `J1 … Jn` where no wide gaps set the ellipsis apart.
    fn round_ellipsis(
        &self,
        at: Passage<'a>,
        context: PremiseContext,
    ) -> Option<Vec<WrittenLine<'a>>> {
        let text = at.text();
        let split = |(start, sign): (usize, &str)| {
            let end = text[..start].trim_end().trim_end_matches(',').len();
            let next =
                text.len() - text[start + sign.len()..].trim_start().trim_start_matches(',').len();
            let side = |at: Passage<'a>| match at.text() {
                "" => Some(None),
                _ => self.line(at, context.section, context.operator).ok().map(Some),
            };
            let ellipsis = line_of(Op::ELLIPSIS, [], part(at, start..start + sign.len()));
            let lines = [side(part(at, 0..end))?, Some(ellipsis), side(rest(at, next))?];
            Some(lines.into_iter().flatten().collect())
        };
        ELLIPSES.into_iter().flat_map(|sign| text.match_indices(sign)).find_map(split)
    }
}

/// Reads `j ∈ 1..n`, `1 ≤ j ≤ n` or a comparison of two indices.
fn index_condition(at: Passage) -> Option<WrittenLine> {
    let text = at.text().trim_start_matches('(').trim_end_matches(')');
    if let Some((index, range)) = text.split_once('∈').or_else(|| text.split_once(" in ")) {
        let range = range.trim().trim_matches(['{', '}', '[', ']']).replace(',', "");
        let (low, high) =
            ELLIPSES.into_iter().chain([".."]).find_map(|sign| range.split_once(sign))?;
        let range = format!("{}..{}", written_index(low)?, written_index(high)?);
        return Some(line_of(Op::INDEX_IN, [label(written_index(index)?), label(range)], at));
    }
    let (sign, op) = COMPARISONS.into_iter().find(|(sign, _)| text.contains(sign))?;
    let indices: Vec<_> = text.split(sign).map(written_index).collect::<Option<_>>()?;
    let op = match (indices.len(), op) {
        _ if indices.iter().all(|index| index.as_number().is_some()) => return None,
        (2, _) => op,
        (3, Op::LE) => Op::INDEX_BETWEEN,
        _ => return None,
    };
    Some(line_of(op, indices.into_iter().map(label), at))
}

/// Returns the letter of a condition such as `1 ≤ i ≤ n`, and its range.
fn letter_and_range(condition: &Term) -> Option<[Term; 2]> {
    let [letter, range] = match condition.view()? {
        (Op::INDEX_IN, [letter, range]) => [letter.clone(), range.clone()],
        (Op::INDEX_BETWEEN, [Term::Label(low), letter, Term::Label(high)]) => {
            [letter.clone(), label(format!("{low}..{high}"))]
        }
        _ => return None,
    };
    let is_letter =
        matches!(&letter, Term::Label(text) if Index::parse(text.as_str())?.as_letter().is_some());
    is_letter.then_some([letter, range])
}
