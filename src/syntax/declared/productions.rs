//! Reads the `syntax` section of a rule file into sorts and forms.
//!
//! ```text
//! the line   e ::= n | e1 + e2
//! its sort   e, with the alternatives Sort(n) and Form(0)
//! form 0     Place(e) Token(+) Place(e)
//! ```

use super::Result;
use super::collections::{ListKind, ListStyle};
use super::form::{DeclaredForm, FormClass, FormPart};

use super::words::{Passage, Word, WordKind, stem};
use crate::model::{Errors, Int, LiteralSort, Name, NameKind, Sort, Term};
use crate::syntax::words::plain_name;
use rustc_hash::FxHashMap;

const MOST_SORTS: usize = 250;
const MOST_FORMS: usize = 1_000;
const MOST_PARTS: usize = 60;

/// `n, m ::= …`, with any inherited alternatives filled in.
#[derive(Clone)]
pub struct SortLine<'a> {
    pub names: Vec<Passage<'a>>,
    pub alternatives: Vec<Passage<'a>>,
}

/// Gives the term that the built-in grammar reads in an alternative, if it reads one.
pub type BuiltInForms<'a> = &'a dyn Fn(Passage) -> Option<Term>;

/// The three parts of a list with a hole. A side that is left out is empty.
#[derive(Clone, Copy, Debug)]
pub struct ListHole {
    pub before: Option<Sort>,
    pub item: Sort,
    pub after: Option<Sort>,
}

/// The `syntax` section of a file, with what tells a built-in form or sort from the file's own.
pub struct SyntaxSection<'s, 'a> {
    pub lines: &'s [SortLine<'a>],
    pub built_in: Option<BuiltInForms<'a>>,
    pub literal_sort: &'a dyn Fn(Passage) -> Option<LiteralSort>,
}

/// The alternatives that may have a hole inside a list, and so wait until the rest is declared.
pub struct PendingFrames<'a> {
    pub(super) contexts: Vec<Sort>,
    pub(super) lists: Vec<Sort>,
    /// Each alternative with its sort, and with how many of that sort's come before it.
    pub(super) waiting: Vec<(Sort, usize, Passage<'a>)>,
}

/// The sorts and the forms of a declared grammar.
#[derive(Debug, Default)]
pub struct Syntax {
    /// The sorts that the file names, and then those of the items, lists and holes inside forms.
    pub sorts: Vec<DeclaredSort>,
    pub forms: Vec<DeclaredForm>,
    /// What the names of each kind begin with.
    pub prefixes: Vec<Name>,
    pub(super) metavariables: FxHashMap<Name, Sort>,
    /// Whether the forms extend those of the built-in grammar.
    pub(super) is_extension: bool,
    /// Whether the rules write families. Only then is a word such as `tn` read as an item.
    pub has_families: bool,
    /// Whether the file has a `laws` section.
    pub has_laws: bool,
    /// The words that are names wherever a name may stand, even if a form has them as keywords.
    pub constants: Vec<Name>,
    /// The metavariable whose value stands in front of a program, with its sort.
    pub given: Option<(Name, Sort)>,
    /// Whether an overbar in a form makes a list. In a process calculus it marks an output instead.
    pub(super) has_barred_lists: bool,
}

#[derive(Debug, Default)]
pub struct DeclaredSort {
    /// Its metavariables. A sort that the file does not name has none.
    pub names: Vec<Name>,
    pub alternatives: Vec<DeclaredAlternative>,
    /// How its list is written when empty.
    pub empties: Vec<DeclaredForm>,
    /// How it was declared, if it is a list.
    pub style: ListStyle,
    pub kind: ListKind,
    /// Where the hole is, if this is the list in a form of a context.
    pub hole: Option<ListHole>,
    /// The sort without a hole that decides which forms this one's are the same constructor as.
    pub like: Option<Sort>,
}

/// One alternative of a declared sort.
#[derive(Clone, Debug, PartialEq)]
pub enum DeclaredAlternative {
    Integer,
    Name(NameKind),
    /// One number, or the hole.
    Leaf(Term),
    /// Every term of another sort.
    Sort(Sort),
    /// The form with this index in [`Syntax::forms`].
    Form(usize),
}

impl SortLine<'_> {
    /// Whether this line is about a sort that `other` declares.
    pub fn redeclares(&self, other: &SortLine) -> bool {
        let plain = |name: &Passage| plain_name(stem(name.text()));
        let is_known = |name| other.names.iter().any(|known| plain(known) == plain(name));
        self.names.iter().any(is_known)
    }
}

impl Syntax {
    /// Reads the `lines` of the section. An alternative that has an error is noted in `errors` and
    /// left out.
    pub(super) fn read(section: &SyntaxSection, errors: &Errors) -> Result<Syntax> {
        let lines = section.lines;
        let mut syntax = Syntax { is_extension: section.built_in.is_some(), ..Syntax::default() };
        if syntax.is_extension {
            syntax.prefixes.push(Name::new(""));
        }
        // Productions mention one another, so every name is declared before any is read.
        for line in lines {
            syntax.declare(line, errors)?;
        }
        syntax.has_barred_lists = lines
            .iter()
            .flat_map(|line| &line.alternatives)
            .any(|at| syntax.shows_barred_list(*at));
        let mut frames = syntax.pending_frames(lines);
        for (sort, line) in syntax.all().zip(lines) {
            errors.recover(syntax.define(sort, &line.alternatives, section, &mut frames, errors));
        }
        syntax.add_frames(frames, errors);
        for sort in syntax.all() {
            // A sort that has lost all its alternatives must not cause a second error.
            if syntax.alternatives(sort).is_empty() && !errors.is_empty() {
                syntax.sorts[sort.index()].alternatives.push(DeclaredAlternative::Integer);
            }
        }
        Ok(syntax)
    }

    /// Every sort, in order.
    pub fn all(&self) -> impl Iterator<Item = Sort> + use<> {
        (0..self.sorts.len()).map(Sort::of)
    }

    /// The sort that `word` ranges over, if it is a metavariable.
    pub fn sort_of(&self, word: &str) -> Option<Sort> {
        self.metavariables.get(&self.declared_name(word)).copied()
    }

    /// The name under which a metavariable is declared. The built-in grammar has `sigma` for `σ`.
    fn declared_name(&self, word: &str) -> Name {
        if self.is_extension { Name::new(&plain_name(stem(word))) } else { Name::new(stem(word)) }
    }

    pub fn alternatives(&self, sort: Sort) -> &[DeclaredAlternative] {
        &self.sorts[sort.index()].alternatives
    }

    /// The first metavariable that the file gives `sort`.
    pub fn name(&self, sort: Sort) -> Option<Name> {
        self.sorts[sort.index()].names.first().copied()
    }

    /// The form of `sort`, if the sort is a list.
    pub fn list(&self, sort: Sort) -> Option<&DeclaredForm> {
        let [DeclaredAlternative::Form(form)] = self.sorts.get(sort.index())?.alternatives[..]
        else {
            return None;
        };
        (self.forms[form].class == FormClass::List).then(|| &self.forms[form])
    }

    fn declare(&mut self, line: &SortLine, errors: &Errors) -> Result<()> {
        let sort = self.new_sort(line.names[0], Vec::new())?;
        for word in &line.names {
            if word.words().first().is_none_or(|first| first.kind != WordKind::Letters) {
                let hint = "declare `e`; rules may then use `e1`, `e2` and `e'`";
                errors.add(word.error("a metavariable is a word").hint(hint));
            }
            let name = self.declared_name(word.text());
            match self.metavariables.insert(name, sort) {
                None => self.sorts[sort.index()].names.push(name),
                Some(earlier) if earlier == sort => {}
                Some(_) => {
                    errors.add(word.error("this already names another sort").hint("choose another"))
                }
            }
        }
        Ok(())
    }

    pub(super) fn new_sort(
        &mut self,
        at: Passage,
        alternatives: Vec<DeclaredAlternative>,
    ) -> Result<Sort> {
        if self.sorts.len() == MOST_SORTS {
            return at
                .refuse(format!("this is more sorts than the limit of {MOST_SORTS}"), "join some");
        }
        self.sorts.push(DeclaredSort { alternatives, ..DeclaredSort::default() });
        Ok(Sort::of(self.sorts.len() - 1))
    }

    fn define<'a>(
        &mut self,
        sort: Sort,
        alternatives: &[Passage<'a>],
        section: &SyntaxSection,
        frames: &mut PendingFrames<'a>,
        errors: &Errors,
    ) -> Result<()> {
        let (alternatives, kinds): (Vec<_>, Vec<_>) =
            alternatives.iter().copied().map(ListKind::of).unzip();
        if self.define_as_list(sort, &alternatives)? {
            let kind = kinds.into_iter().find(|kind| *kind != ListKind::Sequence);
            self.set_kind(sort, self.sorts.len(), kind.unwrap_or_default());
            return Ok(());
        }
        for (at, kind) in alternatives.into_iter().zip(kinds) {
            let first_inner = self.sorts.len();
            let built_in = section.built_in.and_then(|read| read(at));
            let alternative = match ((section.literal_sort)(at), built_in) {
                (Some(sort), _) => self.literal_kind(at, sort),
                (_, None) if frames.postpones(self, sort, at) => continue,
                (_, Some(term)) => self.built_in_alternative(at, &term),
                (_, None) => self.alternative(at),
            };
            let Some(alternative) = errors.recover(alternative) else { continue };
            // `e ::= (e)` says only what holds anyway.
            let is_grouping = match &alternative {
                DeclaredAlternative::Form(form) => self.is_grouping(*form, sort),
                _ => false,
            };
            if is_grouping {
                self.forms.pop();
            } else {
                self.sorts[sort.index()].alternatives.push(alternative);
            }
            if kind != ListKind::Sequence {
                self.set_kind(sort, first_inner, kind);
            }
        }
        Ok(())
    }

    fn is_grouping(&self, form: usize, sort: Sort) -> bool {
        let [open, close] = ["(", ")"].map(|bracket| FormPart::Token(Name::new(bracket)));
        self.forms[form].parts == [open, FormPart::Place(sort), close]
    }

    pub(super) fn alternative(&mut self, at: Passage) -> Result<DeclaredAlternative> {
        let words = at.words();
        match words[..] {
            [] => at.refuse(
                "an alternative is missing here",
                "write a form or remove the bar; as a token, a bar is quoted: `\"|\"`",
            ),
            [word] if word.at.text() == "integer" => Ok(DeclaredAlternative::Integer),
            [word] if word.at.text() == "store" && self.is_extension => self.store_alternative(at),
            [word] if word.at.text() == "variable" && self.is_extension => {
                Ok(DeclaredAlternative::Name(NameKind::default()))
            }
            [word] if word.at.text() == "variable" => self.new_kind(at, ""),
            [word, prefix] if word.at.text() == "variable" && prefix.kind == WordKind::Quoted => {
                self.new_kind(at, prefix.text())
            }
            [word] if word.kind == WordKind::Hole => Ok(DeclaredAlternative::Leaf(Term::Hole)),
            [word] if word.kind == WordKind::Number => match Int::parse(word.text()) {
                Some(n) => Ok(DeclaredAlternative::Leaf(Term::int(n))),
                None => at.refuse("this number is too long", "shorten it"),
            },
            _ => self.item(at, &words),
        }
    }

    /// The alternative for a new kind of name, whose names begin with `prefix`.
    fn new_kind(&mut self, at: Passage, prefix: &str) -> Result<DeclaredAlternative> {
        if prefix.contains(char::is_whitespace) || prefix.starts_with(|c: char| c.is_ascii_digit())
        {
            return at.refuse(
                "a name cannot begin like this",
                "use letters and symbols: \"loc\", \"@l\"",
            );
        }
        self.add_kind(at, Name::new(prefix))
    }

    /// Returns the kind of name that holds the literals of `sort`.
    fn literal_kind(&mut self, at: Passage, sort: LiteralSort) -> Result<DeclaredAlternative> {
        let known = self.kinds().find(|kind| self.literal_sort(*kind) == Some(sort));
        known.map_or_else(
            || self.add_kind(at, sort.prefix()),
            |kind| Ok(DeclaredAlternative::Name(kind)),
        )
    }

    pub fn kinds(&self) -> impl Iterator<Item = NameKind> + use<> {
        (0..self.prefixes.len() as u8).map(NameKind)
    }

    pub fn literal_sort(&self, kind: NameKind) -> Option<LiteralSort> {
        LiteralSort::with_prefix(*self.prefixes.get(kind.index())?)
    }

    fn add_kind(&mut self, at: Passage, prefix: Name) -> Result<DeclaredAlternative> {
        if self.prefixes.len() == NameKind::MOST {
            let message =
                format!("this is more kinds of name than the limit of {}", NameKind::MOST);
            return at.refuse(message, "join some");
        }
        self.prefixes.push(prefix);
        Ok(DeclaredAlternative::Name(NameKind(self.prefixes.len() as u8 - 1)))
    }

    /// The alternative that `words` are: a sort's name, or a form, which is then added.
    pub(super) fn item(&mut self, at: Passage, words: &[Word]) -> Result<DeclaredAlternative> {
        let form = self.form(at, words, FormClass::Construct)?;
        match form.parts[..] {
            [FormPart::Place(sort)] => Ok(DeclaredAlternative::Sort(sort)),
            _ => self.add(at, form).map(DeclaredAlternative::Form),
        }
    }

    /// Adds `form`, which is written at `at`, and returns its index.
    pub(super) fn add(&mut self, at: Passage, form: DeclaredForm) -> Result<usize> {
        if self.forms.len() == MOST_FORMS {
            return at.refuse(
                format!("this is more forms than the limit of {MOST_FORMS}"),
                "remove some",
            );
        }
        self.forms.push(form);
        Ok(self.forms.len() - 1)
    }

    /// The sort of the place that `word` stands for, if it is a metavariable.
    pub(super) fn place(&self, word: Word) -> Option<Sort> {
        match word.kind {
            WordKind::Letters => self.sort_of(word.text()),
            WordKind::Barred => self.indexed_name(word.text()).map(|name| name.sort),
            _ => None,
        }
    }

    /// Reads `at` as a form of only tokens and metavariables, which declares no sort.
    pub(super) fn plain(&self, at: Passage, class: FormClass) -> Result<DeclaredForm> {
        let words = at.words();
        if words.is_empty() {
            return at.refuse("a form is missing here", "write its tokens and metavariables");
        }
        if let Some(ellipsis) = words.iter().find(|word| word.kind == WordKind::Ellipsis) {
            let hint = "give the list a sort under `syntax`, and write its metavariable here";
            return ellipsis.at.refuse("a list cannot be declared here", hint);
        }
        let is_hole =
            |sort: &Sort| self.alternatives(*sort) == [DeclaredAlternative::Leaf(Term::Hole)];
        self.form_of_words(at, &words, class, self.all().find(is_hole))
    }

    /// Makes a form with one part for each of `words`. `hole` is the sort of any hole among them.
    pub(super) fn form_of_words(
        &self,
        at: Passage,
        words: &[Word],
        class: FormClass,
        hole: Option<Sort>,
    ) -> Result<DeclaredForm> {
        if words.len() > MOST_PARTS {
            let message =
                format!("this form has more tokens and places than the limit of {MOST_PARTS}");
            return at.refuse(message, "name a part of it");
        }
        let mut parts = Vec::new();
        let mut shown = Vec::new();
        for &word in words {
            match (self.place(word), hole) {
                (Some(sort), _) => {
                    parts.push(FormPart::Place(sort));
                    shown.push(Term::Meta(self.metavariable(word.text()), word.at.piece.span()));
                }
                (_, Some(sort)) if word.kind == WordKind::Hole => {
                    parts.push(FormPart::Place(sort));
                    shown.push(Term::Hole);
                }
                _ if word.text().contains(char::is_whitespace) => {
                    return word
                        .at
                        .refuse("a token cannot hold a space", "quote each of its words");
                }
                _ => parts.push(FormPart::Token(Name::new(word.text()))),
            }
        }
        let spaces = words.iter().map(|word| word.is_spaced).collect();
        let written = at.text().split_whitespace().collect::<Vec<_>>().join(" ");
        Ok(DeclaredForm { class, parts, spaces, shown, written, constructor: 0, built_in: None })
    }
}
