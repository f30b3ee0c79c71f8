//! This module puts a rule with families in normal form: it finds the segments of its lists, and
//! the lines that are repeated.

use super::ellipsis::{Progression, progression};
use super::{
    Direction, Families, FamilyNames, Misuse, Repetition, Segment, index_comparisons, indices,
};
use crate::model::{
    Family, Index, IndexRange, Item, Judgement, Letter, Op, Premise, Purpose, Term,
};
use crate::syntax::declared::{HeadMeaning, ListHeads, Mixfix};

type Result<T> = std::result::Result<T, Misuse>;

/// The heads of the lines that make other lines repeat.
const HEADINGS: [Op; 4] = [Op::ELLIPSIS, Op::FOR_EACH, Op::FOR_EACH_IN, Op::FOR_MEMBERS];

struct Normaliser<'a> {
    mixfix: &'a Mixfix,
    rule: Families,
    /// How many lengths have been made up, for ranges that the rule does not write out.
    unnamed: usize,
}

impl Families {
    /// Returns the normal form of a rule, if it has any family.
    pub fn of(
        mixfix: &Mixfix,
        premises: &[Premise],
        conclusion: &Judgement,
    ) -> Result<Option<Families>> {
        if !mixfix.syntax.has_families {
            return Ok(None);
        }
        let terms = || premises.iter().flat_map(Premise::parts).chain(conclusion.parts());
        let names = FamilyNames::of(terms());
        let repeats = |part: &Term| {
            part.purpose() == Purpose::Range
                || part.op().is_some_and(|op| HEADINGS.contains(&op))
                || index_comparisons(part).is_some()
        };
        if names.families.is_empty() && !terms().flat_map(Term::subterms).any(repeats) {
            return Ok(None);
        }
        let rule = Families {
            lines: Vec::new(),
            conclusion: conclusion.clone(),
            repetitions: Vec::new(),
            segments: Vec::new(),
            positions: Vec::new(),
            integers: Vec::new(),
            names,
        };
        let mut normaliser = Normaliser { mixfix, rule, unnamed: 0 };
        normaliser.note_idle_letters(terms().flat_map(Term::subterms));
        normaliser.add_lines(premises)?;
        let conclusion = conclusion.try_map(|part| normaliser.term(part))?;
        let mut rule = Families { conclusion, ..normaliser.rule };
        if let Some(barred) = rule.conclusion.parts().into_iter().find_map(|part| rule.barred(part))
        {
            return Misuse::of(
                barred.span(),
                "this overbar is in no list, and a rule has only one conclusion",
                "write one item, such as `ti`, or put the overbar where a list may stand",
            );
        }
        rule.find_ranges(mixfix)?;
        Ok(Some(rule))
    }

    /// Finds a name with an overbar that is in no segment.
    fn barred<'t>(&'t self, term: &'t Term) -> Option<&'t Term> {
        self.parts(term).into_iter().find(|part| barred_family(part).is_some())
    }
}

fn barred_family(term: &Term) -> Option<Family> {
    if let Term::Meta(name, _) = term { Family::barred(*name) } else { None }
}

fn heading(line: &Premise) -> Option<&Term> {
    match line {
        Premise::Condition(term) if term.op().is_some_and(|op| HEADINGS.contains(&op)) => {
            Some(term)
        }
        _ => None,
    }
}

impl Normaliser<'_> {
    /// Notes each letter of an item that stands in one list with its whole family. Featherweight
    /// Java writes `v̄, ti, t̄` for a list with one more item in the middle.
    fn note_idle_letters<'t>(&mut self, terms: impl Iterator<Item = &'t Term>) {
        for items in terms.map(Term::items) {
            let barred: Vec<_> = items.iter().copied().filter_map(barred_family).collect();
            for item in items {
                if let Term::Meta(name, _) = item
                    && let Some(item) = Item::of(*name).filter(|item| barred.contains(&item.family))
                {
                    self.rule.names.idle.extend(item.index.letters());
                }
            }
        }
    }

    fn unnamed_range(&mut self) -> IndexRange {
        self.unnamed += 1;
        IndexRange { low: 1.into(), high: Letter::Unnamed(self.unnamed).into() }
    }

    fn add_lines(&mut self, premises: &[Premise]) -> Result<()> {
        let mut rest = premises;
        while let Some(first) = rest.first() {
            let next_heading = rest.iter().position(|line| heading(line).is_some());
            let ellipsis = next_heading
                .filter(|at| heading(&rest[*at]).and_then(Term::op) == Some(Op::ELLIPSIS));
            let taken = match (heading(first), ellipsis) {
                (Some(heading), None) => self.add_governed(heading, rest)?,
                (_, Some(at)) if at <= 1 || is_progression(rest, at) => {
                    self.add_ellipsis(rest, at)?
                }
                _ => self.add_line(first)?,
            };
            rest = &rest[taken..];
        }
        Ok(())
    }

    /// Adds a line that no heading governs. It is repeated if it has an overbar outside any list.
    fn add_line(&mut self, written: &Premise) -> Result<usize> {
        let line = written.try_map(|part| self.term(part))?;
        if line.parts().into_iter().any(|part| self.rule.barred(part).is_some()) {
            let line = line.map(|part| self.unbarred(part, Letter::InPremises));
            let range = self.unnamed_range();
            self.repeat(vec![line], Letter::InPremises, range, std::slice::from_ref(written));
        } else {
            self.rule.lines.push(line);
        }
        Ok(1)
    }

    /// Adds the lines of `J1 … Jn`, whose ellipsis is at `at`. Returns how many lines that takes.
    fn add_ellipsis(&mut self, lines: &[Premise], at: usize) -> Result<usize> {
        let span = heading(&lines[at]).expect("an ellipsis is a heading").span();
        let Some(written) = lines.get(..=2 * at).filter(|_| at > 0 && have_one_shape(lines, at))
        else {
            return Misuse::of(
                span,
                "this ellipsis does not stand between two premises of one form",
                "write the first premise and the last, as in `Γ ⊢ t1 : T1   …   Γ ⊢ tn : Tn`",
            );
        };
        let [first, last] = ends(lines, at);
        let Progression { items, range, direction } =
            self.progression(&first, &last, Letter::InPremises)?;
        let mut items = items.into_iter();
        let mut repeated = Vec::new();
        for line in &lines[..at] {
            let line = in_written_order(line, &mut items);
            repeated.push(line.try_map(|part| self.term(part))?);
        }
        self.repeat(repeated, Letter::InPremises, range, written).direction = direction;
        Ok(written.len())
    }

    /// Adds the lines that `for each` or `∀` governs. Returns how many lines that takes.
    fn add_governed(&mut self, heading_term: &Term, lines: &[Premise]) -> Result<usize> {
        let args = heading_term.args();
        let written = &lines[..=lines[0].governs().expect("a heading counts its lines")];
        if let Some(inner) = written[1..].iter().find_map(heading) {
            return Misuse::of(
                inner.span(),
                "a repetition cannot stand inside another",
                "give the inner one a judgement of its own, and repeat that",
            );
        }
        let governed = written[1..].iter().map(|line| line.try_map(|part| self.term(part)));
        let governed = governed.collect::<Result<Vec<_>>>()?;
        if heading_term.op() == Some(Op::FOR_MEMBERS) {
            let members = [self.term(&args[0].args()[0])?, self.term(&args[0].args()[1])?];
            let range = self.unnamed_range();
            self.repeat(governed, Letter::InPremises, range, written).members = Some(members);
            return Ok(written.len());
        }
        let mut all = args.iter().flat_map(indices);
        let letter =
            all.next().and_then(|index| index.as_letter()).expect("`for each` has a letter");
        let range = match all.next().zip(all.next()) {
            Some((low, high)) => IndexRange { low, high },
            None => self.unnamed_range(),
        };
        let governed =
            governed.iter().map(|line| line.map(|part| self.unbarred(part, letter))).collect();
        self.repeat(governed, letter, range, written);
        Ok(written.len())
    }

    fn repeat(
        &mut self,
        lines: Vec<Premise>,
        letter: Letter,
        range: IndexRange,
        written: &[Premise],
    ) -> &mut Repetition {
        let first = self.rule.lines.len();
        self.rule.lines.extend(lines);
        self.rule.repetitions.push(Repetition {
            lines: first..self.rule.lines.len(),
            letter,
            range,
            direction: Direction::Ascending,
            members: None,
            local: Vec::new(),
            written: written.to_vec(),
        });
        self.rule.repetitions.last_mut().expect("one was just added")
    }

    fn progression(
        &mut self,
        first: &[Term],
        last: &[Term],
        letter: Letter,
    ) -> Result<Progression> {
        let progression = progression(first, last, letter)?;
        for family in FamilyNames::of(&progression.items).families {
            self.rule.names.add(family);
        }
        Ok(progression)
    }

    /// Notes the segments of `term`, and makes one of each item of a list that has an overbar.
    fn term(&mut self, term: &Term) -> Result<Term> {
        if term.purpose() == Purpose::Range {
            let (first, last) = term.args().split_at(1);
            let Progression { items, range, direction } =
                self.progression(first, last, Letter::InList)?;
            let list = self.mixfix.list_of(term).expect("an ellipsis is in a list");
            let item = self.term(&items[0])?;
            self.rule.segments.push(Segment { term: term.clone(), item, range, direction, list });
            return Ok(term.clone());
        }
        let term = term.try_map_args(|_, arg| self.term(arg))?;
        Ok(match (term.as_cell(), self.mixfix.meaning(&term)) {
            (Some((rest, item)), _) if self.rule.barred(item).is_some() => {
                let list = self.mixfix.list_of(&term).expect("a cell is of a list");
                list.joined(rest.clone(), self.barred_segment(list, item))
            }
            // In `[x̄ ↦ v̄]t`, the one pair is a list of pairs.
            (_, Some(HeadMeaning::Substitute | HeadMeaning::Update(..))) => {
                term.map_args(|_, arg| {
                    let is_pair =
                        matches!(self.mixfix.meaning(arg), Some(HeadMeaning::Pair { .. }));
                    if is_pair && self.rule.barred(arg).is_some() {
                        self.barred_segment(self.mixfix.pairs(), arg)
                    } else {
                        arg.clone()
                    }
                })
            }
            _ => term,
        })
    }

    fn barred_segment(&mut self, list: ListHeads, written: &Term) -> Term {
        let term =
            Term::node_at(list.range, [written.clone(), written.clone()].into(), written.span());
        let item = self.unbarred(written, Letter::InList);
        let range = self.unnamed_range();
        self.rule.segments.push(Segment {
            term: term.clone(),
            item,
            range,
            direction: Direction::Ascending,
            list,
        });
        term
    }

    /// Puts the item at `letter` for each name with an overbar that is in no segment.
    fn unbarred(&self, term: &Term, letter: Letter) -> Term {
        match barred_family(term) {
            Some(family) => Term::Meta(family.at(&Index::from(letter)), term.span()),
            None if term.purpose() == Purpose::Range => term.clone(),
            None => term.map_args(|_, arg| self.unbarred(arg, letter)),
        }
    }
}

/// Returns the terms of all the lines before the ellipsis at `at`, and of as many after it.
fn ends(lines: &[Premise], at: usize) -> [Vec<Term>; 2] {
    [&lines[..at], &lines[at + 1..=2 * at]]
        .map(|lines| lines.iter().flat_map(Premise::parts).cloned().collect())
}

fn have_one_shape(lines: &[Premise], at: usize) -> bool {
    let shape =
        |line: &Premise| (line.judgement().map(|judgement| judgement.relation), line.parts().len());
    lines.len() > 2 * at
        && lines[..at].iter().map(shape).eq(lines[at + 1..=2 * at].iter().map(shape))
}

/// Tells whether all the lines before the ellipsis at `at` are repeated after it.
fn is_progression(lines: &[Premise], at: usize) -> bool {
    have_one_shape(lines, at) && {
        let [first, last] = ends(lines, at);
        progression(&first, &last, Letter::InPremises).is_ok()
    }
}

/// Returns `line` with the next of `terms` for its parts, which they follow in written order.
fn in_written_order(line: &Premise, terms: &mut impl Iterator<Item = Term>) -> Premise {
    let pairs: Vec<_> = line.parts().into_iter().zip(terms).collect();
    line.map(|part| {
        let pair = pairs.iter().find(|(old, _)| std::ptr::eq(*old, part));
        pair.map_or(part, |(_, new)| new).clone()
    })
}
