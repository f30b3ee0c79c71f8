//! This module reads a form of a context whose hole is inside a list.
//!
//! ```text
//! E ::= {V, l = E, R}  |  new C(v̄, E, t̄)  |  (v1, …, vi, E, e1, …, en)
//! ```
//!
//! Such a form is the language's own form with a list, so it is read after all the others. Its list
//! gets a sort that remembers the three parts: the items before the hole, the item that has the
//! hole, and the items after it.

use super::collections::{ListStyle, is_ellipsis};
use std::ops::Range;

use super::form::{DeclaredForm, FormClass, FormPart};
use super::lists::{WrittenList, pieces};
use super::productions::{DeclaredAlternative, ListHole, PendingFrames, SortLine, Syntax};
use super::words::{Passage, Word, WordKind};
use super::{Mixfix, Result};
use crate::model::{Errors, Name, Sort, Term};

impl Syntax {
    pub(super) fn pending_frames<'a>(&self, lines: &[SortLine]) -> PendingFrames<'a> {
        let sorts_with = |test: &dyn Fn(&[Word]) -> bool| {
            let has = |line: &SortLine| line.alternatives.iter().any(|at| test(&at.words()));
            self.all().zip(lines).filter(|(_, line)| has(line)).map(|(sort, _)| sort).collect()
        };
        PendingFrames {
            contexts: sorts_with(&|words| words.iter().any(|word| word.kind == WordKind::Hole)),
            lists: sorts_with(&|words| self.whole_list(words).is_ok_and(|list| list.is_some())),
            waiting: Vec::new(),
        }
    }
}

impl<'a> PendingFrames<'a> {
    /// Keeps the alternative `at` of `sort` for later, if it has both a hole and a list.
    pub(super) fn postpones(&mut self, syntax: &Syntax, sort: Sort, at: Passage<'a>) -> bool {
        let words = at.words();
        let is_listed = |word: &Word| {
            is_ellipsis(word)
                || syntax.barred(*word).is_some()
                || syntax.place(*word).is_some_and(|sort| self.lists.contains(&sort))
        };
        let waits = self.contexts.contains(&sort)
            && self.hole_among(syntax, &words).is_some()
            && words.iter().any(is_listed);
        if waits {
            let earlier = self.waiting.iter().filter(|(other, ..)| *other == sort).count();
            self.waiting.push((sort, syntax.alternatives(sort).len() + earlier, at));
        }
        waits
    }

    fn hole_among(&self, syntax: &Syntax, words: &[Word]) -> Option<usize> {
        words.iter().position(|word| {
            word.kind == WordKind::Hole
                || syntax.place(*word).is_some_and(|sort| self.contexts.contains(&sort))
        })
    }
}

/// Where the parts of a list with a hole are among the words of a form.
struct HoleSite {
    list: Range<usize>,
    item: Range<usize>,
    /// The list of the form that this one is a context of.
    host: DeclaredForm,
}

impl Syntax {
    pub(super) fn add_frames(&mut self, frames: PendingFrames, errors: &Errors) {
        let declared = self.forms.len();
        for &(sort, position, at) in &frames.waiting {
            let words = at.words();
            let site = frames
                .hole_among(self, &words)
                .and_then(|hole| self.hole_site(&words, hole, declared));
            let alternative = match site {
                Some(site) => self.frame(at, &words, site),
                None => self.alternative(at),
            };
            let alternatives = &mut self.sorts[sort.index()].alternatives;
            let position = position.min(alternatives.len());
            alternatives.splice(position..position, errors.recover(alternative));
        }
    }

    /// Finds the form, among the first `declared`, that has a list where `words` have their `hole`.
    /// A form that has just these tokens and places wins, and then there is no such list.
    fn hole_site(&self, words: &[Word], hole: usize, declared: usize) -> Option<HoleSite> {
        let fits = |parts: &[FormPart], words: &[Word]| {
            let token = |word: &Word| {
                let is_place = self.place(*word).is_some() || word.kind == WordKind::Hole;
                (!is_place).then(|| Name::new(word.text()))
            };
            parts.iter().map(|part| part.token()).eq(words.iter().map(token))
        };
        let forms = self.forms[..declared].iter().filter(|form| form.class != FormClass::List);
        if forms.clone().any(|form| fits(&form.parts, words)) {
            return None;
        }
        let site = |form: &DeclaredForm, start: usize| {
            let host = self.list(form.parts[start].sort()?)?.clone();
            let end = words.len().checked_sub(form.parts.len() - start - 1)?;
            let is_framed = (start..end).contains(&hole)
                && fits(&form.parts[..start], &words[..start])
                && fits(&form.parts[start + 1..], &words[end..]);
            let items = is_framed.then(|| pieces(words, start..end, host.parts[1].token()))?;
            let item = items.iter().find(|item| item.contains(&hole))?.clone();
            (items.len() > 1).then_some(HoleSite { list: start..end, item, host })
        };
        forms
            .flat_map(|form| (0..form.parts.len()).filter_map(move |start| site(form, start)))
            .next()
    }

    fn frame(
        &mut self,
        at: Passage,
        words: &[Word],
        site: HoleSite,
    ) -> Result<DeclaredAlternative> {
        let HoleSite { list, item, host } = site;
        let gap = usize::from(host.parts[1].token().is_some());
        let before = list.start..item.start.saturating_sub(gap).max(list.start);
        let before = self.side(at, &words[before], &host)?;
        let after = self.side(at, &words[(item.end + gap).min(list.end)..list.end], &host)?;
        let item = match self.item(at, &words[item])? {
            DeclaredAlternative::Sort(item) => item,
            form => self.new_sort(at, vec![form])?,
        };
        let sides = [before, after].into_iter().flatten();
        let side_items: Vec<_> =
            sides.filter_map(|side| self.list(side)?.places().last()).collect();
        let members = side_items.iter().copied().chain([item]).map(DeclaredAlternative::Sort);
        let any_item = self.new_sort(at, members.collect())?;
        self.sorts[any_item.index()].like = side_items.last().copied();

        let sort = self.new_sort(at, Vec::new())?;
        let mut cell = host;
        cell.parts[0] = FormPart::Place(sort);
        cell.parts[1 + gap] = FormPart::Place(any_item);
        let alternatives = vec![DeclaredAlternative::Form(self.add(at, cell)?)];
        let like = after.or(before);
        let declared = &mut self.sorts[sort.index()];
        (declared.alternatives, declared.like) = (alternatives, like);
        declared.hole = Some(ListHole { before, item, after });
        let form = self.around_list(at, words, list, sort, FormClass::Construct)?;
        self.add(at, form).map(DeclaredAlternative::Form)
    }

    /// Returns the sort of the items on one side of the hole, if there are any.
    fn side(&mut self, at: Passage, words: &[Word], host: &DeclaredForm) -> Result<Option<Sort>> {
        let named = match words {
            [] => return Ok(None),
            [word] => self.place(*word).filter(|sort| self.list(*sort).is_some()),
            _ => None,
        };
        let is_barred = words.iter().any(|word| self.barred(*word).is_some());
        let separator = host.parts[1].token();
        let items = pieces(words, 0..words.len(), separator).into_iter().map(|item| &words[item]);
        let items: Vec<_> = items.filter(|item| !item.iter().any(is_ellipsis)).collect();
        // Of `vj+1, …, vn`, the shorter end shows the item more plainly.
        let item = items.iter().min_by_key(|item| item.len());
        let (None, Some(item), true) = (named, item, is_barred || words.iter().any(is_ellipsis))
        else {
            let hint = "write a list on each side of the hole, as in `(v, …, E, e, …)`";
            let refusal = || words[0].at.refuse("this is not a list", hint);
            return named.map_or_else(refusal, |sort| Ok(Some(sort)));
        };
        let as_place = |word: &Word<'_>| {
            self.place(*word).is_none() && self.indexed_name(word.text()).is_some()
        };
        let item = item
            .iter()
            .map(
                |word| {
                    if as_place(word) { Word { kind: WordKind::Barred, ..*word } } else { *word }
                },
            )
            .collect();
        let style = if is_barred { ListStyle::Barred } else { ListStyle::Open };
        let list = WrittenList {
            words: 0..words.len(),
            item,
            separator,
            spaces: host.spaces.clone(),
            style,
        };
        let sort = self.new_sort(at, Vec::new())?;
        self.define_list(sort, at, vec![list]).map(|()| Some(sort))
    }

    /// Returns the sort that decides which forms those of `sort` are the same constructor as.
    pub(super) fn without_hole(&self, sort: Sort) -> Sort {
        self.sorts[sort.index()].like.unwrap_or(sort)
    }
}

impl Mixfix {
    /// Returns the sort of `form` and the place of its hole, if it is a list that has one.
    pub(super) fn hole_of(&self, form: &DeclaredForm) -> Option<(Sort, ListHole)> {
        let sort = form.places().next().filter(|_| form.class == FormClass::List)?;
        Some((sort, self.syntax.sorts[sort.index()].hole?))
    }

    /// Returns the two forms of the list `sort`: the hole is in its newest item, or further in.
    pub(super) fn frames_of_list(&self, sort: Sort, hole: ListHole) -> Vec<Term> {
        let item_of = |list: Sort| self.syntax.list(list).and_then(|form| form.places().last());
        let list = self.list(self.syntax.list(sort).expect("it is a list").constructor);
        let mut sides = [hole.before, hole.after];
        sides.rotate_left(list.growth.rest());
        let [older, newer] = sides;
        let older = older.map_or(Term::node(list.empty, []), |sort| self.metavariable(sort));
        let here = Term::cell(list.cell(), older, self.metavariable(hole.item));
        let further = newer
            .and_then(item_of)
            .map(|item| Term::cell(list.cell(), self.metavariable(sort), self.metavariable(item)));
        [here].into_iter().chain(further).collect()
    }
}
