//! What the rest of the program asks of a declared notation: its heads, sorts, lists and names.

use super::Result;
use super::expansion::name_after;
use super::form::{Class, Form};
use super::heads::{List, Meaning, contexts};
use super::keys;
use super::mixfix::Mixfix;
use super::precedence::{NO_SUCH_FORM, named};
use super::productions::Alternative;
use super::words::Passage;
use crate::model::{Name, NameKind, Op, Sort, Term, lettered};

impl Mixfix {
    /// The index of each section's form, in their order.
    pub fn statements(&self) -> impl Iterator<Item = usize> + '_ {
        self.forms.iter().copied().filter(|form| self.syntax.forms[*form].class.is_statement())
    }

    pub fn op(&self, form: &Form) -> Op {
        self.heads.ops[form.constructor]
    }

    pub fn list(&self, constructor: usize) -> List {
        self.heads.lists[&constructor]
    }

    pub fn meaning(&self, term: &Term) -> Option<&Meaning> {
        self.heads.meaning(term)
    }

    pub fn is_part(&self, part: Sort, whole: Sort) -> bool {
        self.families.is_part(part, whole)
    }

    pub fn widest(&self, sorts: impl Iterator<Item = Sort>) -> Option<Sort> {
        self.families.widest(sorts)
    }

    /// For each sort, whether it is a context.
    pub fn contexts(&self) -> Vec<bool> {
        contexts(&self.syntax, &self.families)
    }

    /// Whether a bare name is a term of this sort.
    pub fn has_names(&self, sort: Sort) -> bool {
        self.families.kinds(sort).next().is_some()
    }

    pub(super) fn lists(&self) -> impl Iterator<Item = &Form> {
        self.syntax.forms.iter().filter(|form| form.class == Class::List)
    }

    /// The heads of what lists hold, formulas aside.
    pub fn item_heads(&self) -> Vec<Op> {
        let forms = self.lists().flat_map(|list| keys::items(&self.syntax, &self.families, list));
        forms.map(|form| self.op(form)).collect()
    }

    /// Those of them that are written as an entry for a name is.
    pub fn entry_heads(&self) -> Vec<Op> {
        let forms = self.lists().flat_map(|list| keys::entries(&self.syntax, &self.families, list));
        forms.map(|form| self.op(form)).collect()
    }

    /// The name that is spelled as this metavariable is, with primes if that is a keyword.
    pub fn name_after(&self, metavariable: Name) -> Name {
        let name = name_after(&self.syntax, &self.families, metavariable);
        name.primed(|name| !self.lexicon.is_spelled(name.as_str()))
    }

    /// The kind of name that is all there is in a sort.
    pub fn kind(&self, sort: Sort) -> Option<NameKind> {
        self.families.kinds(sort).next().filter(|_| self.families.has_only_names(sort))
    }

    /// The name of this kind with this number, counting from 0, if it can be written.
    pub fn numbered_name(&self, kind: NameKind, number: u32) -> Option<Name> {
        let prefix = self.syntax.prefixes[kind.index()].as_str();
        let text = match prefix.ends_with(char::is_alphabetic) {
            true => format!("{prefix}{}", number + 1),
            false => format!("{prefix}{}", lettered(number)),
        };
        self.lexicon.is_name(&text, kind).then(|| Name::of_kind(&text, kind))
    }

    /// Three names of this kind, as a book would choose them.
    pub fn usual_names(&self, kind: NameKind) -> Vec<Name> {
        let sort = self.syntax.all().find(|sort| self.kind(*sort) == Some(kind));
        let letters = match sort.and_then(|sort| self.syntax.name(sort)).map(Name::as_str) {
            Some("x" | "y" | "X") => &["x", "y", "z"][..],
            Some("p" | "P") => &["p", "q", "r"],
            _ => &[],
        };
        let lettered = letters.iter().filter(|text| self.lexicon.is_name(text, kind));
        let numbered = (0..26).filter_map(|number| self.numbered_name(kind, number));
        lettered.map(|text| Name::of_kind(text, kind)).chain(numbered).take(3).collect()
    }

    /// A form as a line of `binders` writes it, and the heads that it means.
    pub fn named(&self, at: Passage) -> Result<(Form, Vec<Op>)> {
        let form = self.syntax.plain(at, Class::Construct)?;
        let named = named(&form, &self.syntax, &self.families);
        let is_construct = |own: &usize| {
            self.syntax.forms[self.families.constructors[*own][0]].class == Class::Construct
        };
        let ops: Vec<_> =
            named.into_iter().filter(is_construct).map(|own| self.heads.ops[own]).collect();
        if ops.is_empty() {
            at.refuse("the syntax has no such form", NO_SUCH_FORM)
        } else {
            Ok((form, ops))
        }
    }

    /// The list that is all there is in a sort, bare or as a map.
    fn collection(&self, sort: Sort) -> Option<(&Form, Option<&Form>)> {
        let [Alternative::Form(form)] = self.families.members(sort) else { return None };
        match &self.syntax.forms[*form] {
            map if map.class == Class::Map => {
                Some((self.syntax.list(map.places().next()?)?, Some(map)))
            }
            list => (list.class == Class::List).then_some((list, None)),
        }
    }

    /// The empty one, if the sort is a list or a map.
    pub fn empty(&self, sort: Sort) -> Option<Term> {
        let (list, map) = self.collection(sort)?;
        let empty = Term::node(self.list(list.constructor).empty, []);
        Some(map.map_or(empty.clone(), |map| Term::node(self.op(map), [empty])))
    }

    /// Whether the sort is a list or a map whose items all have two places.
    pub fn has_entries(&self, sort: Sort) -> bool {
        let item = self.collection(sort).and_then(|(list, _)| list.places().nth(1));
        let is_entry = |own: &Alternative| match own {
            Alternative::Form(form) => self.syntax.forms[*form].places().count() == 2,
            _ => false,
        };
        item.is_some_and(|item| self.families.members(item).iter().all(is_entry))
    }

    /// The lines of a `precedence` section, each as its first word and its forms.
    pub fn precedence(&self, lines: &[Passage]) -> Vec<(&'static str, Vec<Term>)> {
        let term = |at: Passage| {
            let form = self.syntax.plain(at, Class::Construct).ok()?;
            Some(Term::node(
                self.heads.ops[*named(&form, &self.syntax, &self.families).first()?],
                form.shown,
            ))
        };
        let level = |line: &Passage| {
            let (word, forms) = line.piece.word();
            (
                Name::new(word.text).as_str(),
                line.with(forms).alternatives().into_iter().filter_map(term).collect(),
            )
        };
        lines.iter().map(level).collect()
    }

    /// Whether `name` begins as only the names of some kind do.
    pub fn has_prefix_of(&self, name: &str) -> bool {
        self.syntax
            .prefixes
            .iter()
            .any(|prefix| !prefix.as_str().is_empty() && name.starts_with(prefix.as_str()))
    }

    pub fn has_integers(&self) -> bool {
        self.lexicon.has_integers
    }

    pub fn has_token(&self, token: &str) -> bool {
        self.lexicon.is_spelled(token)
    }

    pub fn joins(&self) -> Vec<[char; 2]> {
        self.lexicon.joins()
    }

    /// Each piece of sugar as it is written, with what it means.
    pub fn sugar(&self) -> Vec<[Term; 2]> {
        let forms = self.syntax.forms.iter().enumerate();
        let sides = |(index, form): (usize, &Form)| {
            Some([Term::node(self.op(form), form.shown.clone()), self.sugar.get(&index)?.clone()])
        };
        forms.filter_map(sides).collect()
    }
}
