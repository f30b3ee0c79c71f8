//! Reads the lists that the `syntax` section declares, as sorts of their own or inside a form.
//!
//! ```text
//! Γ ::= x : τ, …          {l1 = t1, …, ln = tn}          t.m(t̄)
//! ```

use super::collections::{ListKind, ListStyle, is_ellipsis};
use std::ops::Range;

use super::Result;
use super::form::{DeclaredForm, FormClass, FormPart, is_word};
use super::mixfix::Mixfix;
use super::precedence::NO_SUCH_FORM;
use super::productions::{DeclaredAlternative, Syntax};
use super::words::{Passage, Word, WordKind, stem};
use crate::model::{Family, Name, Sort, Span, Term};

const LIST_HINT: &str = "a list is an item, a separator and an ellipsis: `Γ ::= x : τ, …`";

/// A list as it is written among the words of a form.
pub(super) struct WrittenList<'a> {
    /// Which of the words it takes.
    pub words: Range<usize>,
    pub item: Vec<Word<'a>>,
    pub separator: Option<Name>,
    /// Whether a space stands before each part of the list's own form.
    pub spaces: Vec<bool>,
    pub style: ListStyle,
}

/// Returns the place of the last bracket in `words` that is still open at their end.
fn open_bracket(words: &[Word]) -> Option<usize> {
    let mut depth = 0;
    words.iter().rposition(|word| {
        depth += i32::from(word.opens()) - i32::from(word.closes());
        depth > 0
    })
}

impl Syntax {
    /// Defines `sort` as a list, if that is what its alternatives say, and tells whether it is.
    pub(super) fn define_as_list(&mut self, sort: Sort, alternatives: &[Passage]) -> Result<bool> {
        let mut lists = Vec::new();
        let mut others = Vec::new();
        for at in alternatives {
            match self.whole_list(&at.words())? {
                Some(list) => lists.push((*at, list)),
                None => others.push(*at),
            }
        }
        // Beside other forms, `case t of l ⇒ t "|" …` is a form that ends in a list.
        let has_places = |at: &Passage| at.words().iter().any(|word| self.place(*word).is_some());
        let is_inner = |(at, _): &(Passage, WrittenList)| {
            self.after_keyword(&at.words(), at.words().len() - 2).is_some()
        };
        if lists.is_empty() || others.iter().any(has_places) && lists.iter().all(is_inner) {
            return Ok(false);
        }
        let at = lists[0].0;
        self.define_list(sort, at, lists.into_iter().map(|(_, list)| list).collect())?;
        others.into_iter().try_for_each(|empty| self.add_empty(sort, empty)).map(|()| true)
    }

    /// Makes `kind` the kind of the list that `sort` is, or of those declared inside its forms,
    /// which are the sorts from `first_inner` on.
    pub(super) fn set_kind(&mut self, sort: Sort, first_inner: usize, kind: ListKind) {
        let inner = self.all().skip(first_inner);
        for list in Vec::from_iter(
            [sort].into_iter().chain(inner).filter(|list| self.list(*list).is_some()),
        ) {
            self.sorts[list.index()].kind = kind;
        }
        for alternative in self.sorts[sort.index()].alternatives.clone() {
            if let DeclaredAlternative::Form(index) = alternative
                && let [FormPart::Token(_), FormPart::Place(list), FormPart::Token(_)] =
                    self.forms[index].parts[..]
                && self.sorts[list.index()].kind != ListKind::Sequence
            {
                self.forms[index].class = FormClass::Map;
            }
        }
    }

    /// Tells whether `sort` is a list inside a form whose items stand side by side. Round brackets
    /// there belong to an item, and never group a stretch of the list.
    pub fn is_row(&self, sort: Sort) -> bool {
        self.name(sort).is_none()
            && self.list(sort).is_some_and(|list| list.parts[1].token().is_none())
    }

    /// Tells whether some form is a row in round brackets, as in Lisp.
    pub fn has_s_expressions(&self) -> bool {
        self.forms.iter().any(|form| {
            form.parts.first() == Some(&FormPart::Token(Name::new("(")))
                && form.places().any(|sort| self.is_row(sort))
        })
    }

    /// Returns the kind of the list that `form` is, or that it puts brackets round.
    pub fn kind_of(&self, form: &DeclaredForm) -> ListKind {
        let list =
            form.places().next().filter(|_| matches!(form.class, FormClass::List | FormClass::Map));
        list.map_or(ListKind::Sequence, |list| self.sorts[list.index()].kind)
    }

    /// Reads a form that is written again outside the `syntax` section, to say something of it.
    pub(super) fn cited(&self, at: Passage) -> Result<DeclaredForm> {
        let words = at.words();
        let Some(list) = self.inner_list(&words).ok().flatten() else {
            return self.plain(at, FormClass::Construct);
        };
        let plain = |words| self.form_of_words(at, words, FormClass::Construct, None);
        let [before, after] =
            [plain(&words[..list.words.start])?, plain(&words[list.words.end..])?];
        let skeleton: Vec<_> = before.skeleton().chain([None]).chain(after.skeleton()).collect();
        let has_list = |form: &&DeclaredForm| {
            form.places().nth(before.shown.len()).is_some_and(|sort| self.list(sort).is_some())
        };
        match self
            .forms
            .iter()
            .filter(has_list)
            .find(|form| form.skeleton().eq(skeleton.iter().copied()))
        {
            Some(form) => Ok(DeclaredForm {
                shown: [before.shown.clone(), vec![Term::Label(Name::new("…"))], after.shown]
                    .concat(),
                ..form.clone()
            }),
            None => at.refuse("the syntax has no such form", NO_SUCH_FORM),
        }
    }

    /// Returns the list that `words` spell, if they spell nothing else.
    pub(super) fn whole_list<'a>(&self, words: &[Word<'a>]) -> Result<Option<WrittenList<'a>>> {
        if words.last().is_some_and(is_ellipsis) {
            return self.open_list(words, 0..words.len()).map(Some);
        }
        let two_ended =
            words.iter().position(is_ellipsis).and_then(|at| self.two_ended_list(words, at));
        Ok(two_ended
            .or_else(|| self.barred_list(words))
            .filter(|list| list.words == (0..words.len())))
    }

    /// Reads a form, with a new sort for each list inside it.
    pub(super) fn form(
        &mut self,
        at: Passage,
        words: &[Word],
        class: FormClass,
    ) -> Result<DeclaredForm> {
        let Some(list) = self.inner_list(words)? else {
            let has_hole = words.iter().any(|word| word.kind == WordKind::Hole);
            let hole =
                has_hole.then(|| self.new_sort(at, vec![DeclaredAlternative::Leaf(Term::Hole)]));
            return self.form_of_words(at, words, class, hole.transpose()?);
        };
        let Range { start, end } = list.words;
        let is_pair = list.item.iter().filter(|word| self.place(**word).is_some()).count() > 1;
        let is_map = list.style == ListStyle::Open
            && start == 1
            && end + 1 == words.len()
            && !is_word(words[0].text())
            && self.place(words[end]).is_none()
            && (is_pair || words[0].text() == "{");
        let sort = self.new_sort(at, Vec::new())?;
        self.define_list(sort, at, vec![list])?;
        let mut form = self.around_list(at, words, start..end, sort, class)?;
        if is_map {
            form.class = FormClass::Map;
        }
        Ok(form)
    }

    /// Reads the form `words`, which has the list `sort` in the place of those in `list`.
    pub(super) fn around_list(
        &mut self,
        at: Passage,
        words: &[Word],
        list: Range<usize>,
        sort: Sort,
        class: FormClass,
    ) -> Result<DeclaredForm> {
        let mut form = self.form(at, &words[..list.start], class)?;
        let rest = self.form(at, &words[list.end..], class)?;
        form.parts.extend([FormPart::Place(sort)].iter().chain(&rest.parts));
        form.spaces.extend([words[list.start].is_spaced].iter().chain(&rest.spaces));
        form.shown.extend([Term::Label(Name::new("…"))].into_iter().chain(rest.shown));
        Ok(form)
    }

    /// Finds a list among the words of a form.
    fn inner_list<'a>(&self, words: &[Word<'a>]) -> Result<Option<WrittenList<'a>>> {
        let Some(end) = words.iter().position(is_ellipsis) else {
            return Ok(self.barred_list(words));
        };
        if let Some(list) = self.two_ended_list(words, end).or_else(|| self.redex_list(words, end))
        {
            return Ok(Some(self.with_head(words, list)));
        }
        let is_angled =
            words[0].text() == "<" && words[end + 1..].iter().map(|word| word.text()).eq([">"]);
        let is_enclosed = words.get(end + 1).is_some_and(|next| next.closes());
        let opening =
            open_bracket(&words[..end]).filter(|_| is_enclosed).or(is_angled.then_some(0));
        match opening.map(|at| at + 1).or_else(|| self.after_keyword(words, end.checked_sub(1)?)) {
            Some(start) => self.open_list(words, start..end + 1).map(Some),
            None => words[end].at.refuse("this ellipsis does not end a list", LIST_HINT),
        }
    }

    /// Reads the list of `(+ e …)` or `(e e …)`, where the ellipsis at `at` repeats the one item
    /// before it, as in Redex.
    fn redex_list<'a>(&self, words: &[Word<'a>], at: usize) -> Option<WrittenList<'a>> {
        let open = open_bracket(&words[..at]).filter(|open| words[*open].text() == "(")?;
        let pieces = pieces(words, open + 1..at, None);
        let (item, earlier) = pieces.split_last()?;
        let sort = self.place(words[item.start]);
        let is_alike =
            |piece: &Range<usize>| piece.len() == 1 && self.place(words[piece.start]) == sort;
        let has_operator = earlier
            .first()
            .is_some_and(|first| first.len() == 1 && self.place(words[first.start]).is_none());
        let is_item = sort.is_some() || item.len() > 1;
        (is_item && (has_operator || earlier.iter().all(is_alike)))
            .then(|| self.open_list(words, item.start..at + 1).ok())?
    }

    /// Takes the `e0` of `(e0 e1 … en)` into the list, so that a context may have its hole there.
    fn with_head<'a>(&self, words: &[Word], mut list: WrittenList<'a>) -> WrittenList<'a> {
        if let ([open, head], [item], None) =
            (&words[..list.words.start], &list.item[..], list.separator)
            && open.text() == "("
            && self.place(*head).is_some_and(|sort| self.place(*item) == Some(sort))
        {
            list.words.start -= 1;
        }
        list
    }

    /// Returns where the words after the last keyword before `end` start.
    fn after_keyword(&self, words: &[Word], end: usize) -> Option<usize> {
        let is_keyword = |word: &Word| is_word(word.text()) && self.place(*word).is_none();
        let is_outside = |at: &usize| open_bracket(&words[..*at]).is_none();
        (0..end).rfind(|at| is_keyword(&words[*at]) && is_outside(at)).map(|at| at + 1)
    }

    /// Reads the words in `range` as an item, a separator and an ellipsis.
    fn open_list<'a>(&self, words: &[Word<'a>], range: Range<usize>) -> Result<WrittenList<'a>> {
        let (ellipsis, rest) =
            words[range.clone()].split_last().expect("a list ends in an ellipsis");
        let separator = rest.last().filter(|last| self.place(**last).is_none() && !last.closes());
        let item = rest[..rest.len() - usize::from(separator.is_some())].to_vec();
        if item.is_empty() {
            return ellipsis.at.refuse("this list has no item", LIST_HINT);
        }
        let spaces = match separator {
            Some(separator) => vec![false, separator.is_spaced, ellipsis.is_spaced],
            None => vec![false, true],
        };
        let separator = separator.map(|word| Name::new(word.text()));
        Ok(WrittenList { words: range, item, separator, spaces, style: ListStyle::Open })
    }

    /// Reads a list round the ellipsis at `at`, if what follows it repeats what comes before it.
    fn two_ended_list<'a>(&self, words: &[Word<'a>], at: usize) -> Option<WrittenList<'a>> {
        let has_separator = words.get(at + 1)?.text() == words[at.checked_sub(1)?].text()
            && self.place(words[at + 1]).is_none();
        let gap = usize::from(has_separator);
        let first = |start: usize| &words[start..at - gap];
        let is_item = |start: &usize| {
            let mut depth = first(*start).iter().scan(0, |depth, word| {
                *depth += i32::from(word.opens()) - i32::from(word.closes());
                Some(*depth)
            });
            depth.all(|depth| depth >= 0) && open_bracket(first(*start)).is_none()
        };
        let repeated = |start| Some((start, self.repeated(first(start), words, at + 1 + gap)?));
        let (start, end) = (0..at - gap).filter(is_item).find_map(repeated)?;
        let spaces = if has_separator {
            vec![false, words[at - 1].is_spaced, words[at].is_spaced]
        } else {
            vec![false, true]
        };
        let separator = has_separator.then(|| Name::new(words[at - 1].text()));
        Some(WrittenList {
            words: start..end,
            item: first(start).to_vec(),
            separator,
            spaces,
            style: ListStyle::TwoEnded,
        })
    }

    /// Returns where `item` ends, if `words` repeat it from `next` on with another index.
    fn repeated(&self, item: &[Word], words: &[Word], mut next: usize) -> Option<usize> {
        let mut has_index = false;
        for word in item {
            let later = words.get(next)?.at;
            let indexed = self.indexed_name(&later.source.text[later.piece.start..]);
            match indexed.filter(|name| Some(name.sort) == self.place(*word)) {
                Some(name) => {
                    has_index = true;
                    next = words.partition_point(|word| {
                        word.at.piece.start < later.piece.start + name.length
                    });
                }
                None if stem(words[next].text()) == stem(word.text()) => next += 1,
                None => return None,
            }
        }
        has_index.then_some(next)
    }

    /// Returns the sort of `word`, if it is a metavariable with an overbar.
    pub(super) fn barred(&self, word: Word) -> Option<Sort> {
        let is_word = word.kind == WordKind::Letters && self.sort_of(word.text()).is_none();
        let name = self.indexed_name(word.text()).filter(|_| is_word)?;
        Family::barred(name.name).map(|_| name.sort)
    }

    /// Tells whether a form has an overbar that can only mean a list, as in `(t̄)` and `C̄ x̄`.
    pub(super) fn shows_barred_list(&self, at: Passage) -> bool {
        let words = at.words();
        let is_barred = |word: &Word| self.barred(*word).is_some();
        words.iter().filter(|word| is_barred(word)).count() > 1
            || words
                .windows(3)
                .any(|three| three[0].opens() && is_barred(&three[1]) && three[2].closes())
    }

    /// Finds a list that is written with overbars, by the conventions of Featherweight Java. The
    /// items of `C̄ f̄;` each end in a semicolon, those of `K M̄` stand side by side, and any
    /// others have commas between them.
    fn barred_list<'a>(&self, words: &[Word<'a>]) -> Option<WrittenList<'a>> {
        let is_barred =
            |word: &Word| word.kind == WordKind::Letters && self.barred(*word).is_some();
        let first = words.iter().position(is_barred).filter(|_| self.has_barred_lists)?;
        let is_boundary = |word: &Word| {
            word.opens()
                || word.closes()
                || [";", ","].contains(&word.text())
                || self.place(*word).is_some()
        };
        let start = words[..first].iter().rposition(is_boundary).map_or(0, |at| at + 1);
        let end = words[first..].iter().position(is_boundary).map_or(words.len(), |at| first + at);
        let follows_place = start > 0 && self.place(words[start - 1]).is_some();
        let (range, separator) =
            if words.get(end).is_some_and(|word| word.text() == ";") && !follows_place {
                (start..end + 1, None)
            } else {
                let last = words[..end].iter().rposition(is_barred)?;
                (first..last + 1, (!follows_place || start < first).then(|| Name::new(",")))
            };
        let plain = |word: &Word<'a>| {
            if is_barred(word) { Word { kind: WordKind::Barred, ..*word } } else { *word }
        };
        let item = words[range.clone()].iter().map(plain).collect();
        let spaces = if separator.is_some() { vec![false, false, true] } else { vec![false, true] };
        Some(WrittenList { words: range, item, separator, spaces, style: ListStyle::Barred })
    }

    /// Defines `sort` as a list whose items are those of all of `lists`.
    pub(super) fn define_list(
        &mut self,
        sort: Sort,
        at: Passage,
        lists: Vec<WrittenList>,
    ) -> Result<()> {
        let WrittenList { separator, spaces, style, .. } = &lists[0];
        let mut items = Vec::new();
        for WrittenList { item, separator: own, .. } in &lists {
            let (first, last) = (item[0].at, item[item.len() - 1].at);
            let whole = Passage::whole(first.source);
            let written = whole.with(whole.piece.cut(first.piece.start..last.piece.range().end));
            if own != separator {
                return written
                    .refuse("this sort has lists with two separators", "give each a sort");
            }
            items.push(self.item(written, item)?);
        }
        let item = match items[..] {
            [DeclaredAlternative::Sort(item)] => item,
            _ => self.new_sort(at, items)?,
        };
        let parts = [FormPart::Place(sort)]
            .into_iter()
            .chain(separator.map(FormPart::Token))
            .chain([FormPart::Place(item)]);
        let form = DeclaredForm {
            class: FormClass::List,
            parts: parts.collect(),
            spaces: spaces.clone(),
            shown: vec![Term::Meta(Name::new("…"), Span::NONE); 2],
            written: at.text().into(),
            constructor: 0,
            built_in: None,
        };
        self.sorts[sort.index()].alternatives =
            vec![DeclaredAlternative::Form(self.add(at, form)?)];
        self.sorts[sort.index()].style = *style;
        Ok(())
    }

    /// Records `at` as a way to write the empty list of `sort`.
    fn add_empty(&mut self, sort: Sort, at: Passage) -> Result<()> {
        let empty = self.plain(at, FormClass::Construct)?;
        if empty.places().next().is_some() || ["integer", "variable"].contains(&at.text()) {
            let hint = "give the list a sort of its own; beside it stands only how it is \
                        written when empty";
            return at.refuse("a list cannot have this as another alternative", hint);
        }
        self.sorts[sort.index()].empties.push(empty);
        Ok(())
    }
}

impl Mixfix {
    /// Returns the constructs that `at` writes, if it writes a list inside one.
    pub(super) fn constructs_with_list(&self, at: Passage) -> Result<Option<Vec<Term>>> {
        let syntax = &self.syntax;
        let words = at.words();
        let Some(list) = syntax.inner_list(&words)? else { return Ok(None) };
        let form = syntax.cited(at)?;
        let item = syntax.form_of_words(at, &list.item, FormClass::Construct, None)?;
        let construct = || {
            let place = form.shown.iter().position(|shown| matches!(shown, Term::Label(_)))?;
            let list_form = syntax.list(form.places().nth(place)?)?;
            let mut item_forms =
                self.analysis.forms(list_form.places().last()?).map(|index| &syntax.forms[index]);
            let item = match &item.shown[..] {
                [name] if item.parts.len() == 1 => name.clone(),
                shown => {
                    self.built(item_forms.find(|form| form.skeleton().eq(item.skeleton()))?, shown)
                }
            };
            let style =
                if list.style == ListStyle::Open { ListStyle::TwoEnded } else { list.style };
            let mut args = form.shown.clone();
            args[place] = self.written_list(list_form, item, style);
            Some(self.built(&form, &args))
        };
        construct().map_or_else(
            || at.refuse("the syntax has no such form", NO_SUCH_FORM),
            |term| Ok(Some(vec![term])),
        )
    }
}

/// Cuts the `words` in `range` into items. Without a `separator`, an item is a word or a pair of
/// brackets.
pub(super) fn pieces(
    words: &[Word],
    range: Range<usize>,
    separator: Option<Name>,
) -> Vec<Range<usize>> {
    let mut pieces = Vec::new();
    let (mut start, mut depth) = (range.start, 0);
    for at in range.clone() {
        depth += i32::from(words[at].opens()) - i32::from(words[at].closes());
        match separator {
            Some(separator) if depth == 0 && words[at].text() == separator.as_str() => {
                pieces.push(start..at)
            }
            None if depth == 0 => pieces.push(start..at + 1),
            _ => continue,
        }
        start = at + 1;
    }
    pieces.push(start..range.end);
    pieces.retain(|piece| !piece.is_empty());
    pieces
}
