//! Answers what the rest of the program asks of a declared grammar: about its heads, sorts, lists
//! and names.

use super::collections::ListKind;
use super::expansion::name_after;
use super::extension::ASSIGNMENT_SIGNS;
use super::form::{DeclaredForm, FormClass};
use super::heads::{HeadMeaning, ListHeads, PAIRS, contexts};
use super::mixfix::Mixfix;
use super::precedence::{NO_SUCH_FORM, named};
use super::productions::DeclaredAlternative;
use super::words::Passage;
use super::{Result, keys};
use crate::model::{Name, NameKind, Op, Sort, Span, Term, lettered};
use crate::syntax::classic::is_keyword;
use crate::syntax::symbols::in_latin;
use crate::syntax::words::tokens;

impl Mixfix {
    /// The index of each section's form, in their order.
    pub fn statements(&self) -> impl Iterator<Item = usize> + '_ {
        self.forms.iter().copied().filter(|form| self.syntax.forms[*form].class.is_statement())
    }

    /// Whether the file declares no form of its own.
    pub fn is_empty(&self) -> bool {
        self.syntax.sorts.is_empty()
    }

    /// Whether `text` has a keyword that the built-in grammar would take for a name.
    pub fn has_new_keyword(&self, text: &str) -> bool {
        let is_new = |word: &str| {
            self.new_tokens.contains(word)
                && word.starts_with(char::is_alphabetic)
                && word != "λ"
                && !is_keyword(word)
        };
        !self.new_tokens.is_empty() && tokens(text).any(is_new)
    }

    /// Whether `text` has a sign of a new form that the built-in grammar would read otherwise.
    pub fn has_redefined_sign(&self, text: &str) -> bool {
        ASSIGNMENT_SIGNS.iter().any(|sign| self.new_tokens.contains(sign) && text.contains(sign))
    }

    /// Whether a form that the built-in grammar lacks starts with `word`.
    pub fn starts_new_form(&self, word: &str) -> bool {
        let new_forms = self.syntax.forms.iter().filter(|form| form.built_in.is_none());
        new_forms.filter_map(|form| form.parts.first()?.token()).any(|first| first.as_str() == word)
    }

    /// The sort of what a function gives, if `term` is a call of one.
    pub fn result_sort(&self, term: &Term) -> Option<Sort> {
        let Some(HeadMeaning::Call(form)) = self.meaning(term) else { return None };
        if let FormClass::Function(result) = self.syntax.forms[*form].class {
            Some(result)
        } else {
            None
        }
    }

    pub fn has_sugar(&self) -> bool {
        !self.sugar.is_empty()
    }

    /// Whether some token starts as a comment of the built-in grammar does.
    pub fn has_token_like_comment(&self) -> bool {
        let mut tokens =
            self.syntax.forms.iter().flat_map(DeclaredForm::skeleton).flatten().map(Name::as_str);
        tokens.any(|token| {
            token.starts_with(['#']) || token.starts_with("--") || token.starts_with("//")
        }) || self.syntax.prefixes.iter().any(|prefix| prefix.as_str().starts_with('#'))
            || self.syntax.forms.iter().any(DeclaredForm::starts_with_star)
    }

    /// The head of the terms of `form`.
    pub fn operand_and_pair<'t>(&self, term: &'t Term) -> Option<[&'t Term; 3]> {
        self.heads.operand_and_pair(term.args())
    }

    pub fn operand_and_pairs<'t>(&self, term: &'t Term) -> [&'t Term; 2] {
        self.heads.operand_and_pairs(term.args())
    }

    /// Returns the heads of the list that `term` is a cell, a join or a stretch of.
    pub fn list_of(&self, term: &Term) -> Option<ListHeads> {
        let op = term.op()?;
        self.heads.lists.values().find(|list| list.has(op)).copied()
    }

    /// Returns the heads of the list of pairs in a simultaneous substitution.
    pub fn pairs(&self) -> ListHeads {
        self.list(PAIRS)
    }

    /// The heads of an entry and of a cell of `environment`, if it is a list or a map of pairs.
    pub fn update_heads(&self, environment: &Term) -> Option<[Op; 2]> {
        self.heads.update_heads(environment)
    }

    /// Returns the head that stands for the entries of a map or a set with the head `brackets`.
    pub fn entries_head(&self, brackets: Op) -> Op {
        self.heads.of_mathematics(&HeadMeaning::Entries(brackets)).expect("every map has entries")
    }

    /// Returns the list that the terms of `sort` are, its kind, and the head of any brackets round
    /// it.
    pub fn collection_heads(&self, sort: Sort) -> Option<(ListHeads, ListKind, Option<Op>)> {
        let (list, brackets) = self.collection(sort)?;
        Some((
            self.list(list.constructor),
            self.syntax.kind_of(list),
            brackets.map(|form| self.op(form)),
        ))
    }

    pub fn is_integer(&self, metavariable: &str) -> bool {
        self.syntax.sort_of(metavariable).is_some_and(|sort| self.analysis.is_integer(sort))
    }

    pub fn op(&self, form: &DeclaredForm) -> Op {
        self.heads.ops[form.constructor]
    }

    /// The heads of the list that is this `constructor`.
    pub fn list(&self, constructor: usize) -> ListHeads {
        self.heads.lists[&constructor]
    }

    pub fn meaning(&self, term: &Term) -> Option<&HeadMeaning> {
        self.heads.meaning(term)
    }

    /// Whether every term of `part` is one of `whole`.
    pub fn is_part(&self, part: Sort, whole: Sort) -> bool {
        self.analysis.is_part(part, whole)
    }

    pub fn widest(&self, sorts: impl Iterator<Item = Sort>) -> Option<Sort> {
        self.analysis.widest(sorts)
    }

    /// For each sort, whether it is a context.
    pub fn contexts(&self) -> Vec<bool> {
        contexts(&self.syntax, &self.analysis)
    }

    /// Whether a bare name is a term of this sort.
    pub fn has_names(&self, sort: Sort) -> bool {
        self.analysis.kinds(sort).next().is_some()
    }

    pub(super) fn lists(&self) -> impl Iterator<Item = &DeclaredForm> {
        self.syntax.forms.iter().filter(|form| form.class == FormClass::List)
    }

    /// The heads of what lists hold, formulas aside.
    pub fn item_heads(&self) -> Vec<Op> {
        let forms = self.lists().flat_map(|list| keys::items(&self.syntax, &self.analysis, list));
        forms.map(|form| self.op(form)).collect()
    }

    /// The heads of the items of lists that pair a name with its value, such as `x : τ`.
    pub fn entry_heads(&self) -> Vec<Op> {
        let forms = self.lists().flat_map(|list| keys::entries(&self.syntax, &self.analysis, list));
        forms.map(|form| self.op(form)).collect()
    }

    /// The name that is spelled as this metavariable is, with primes if that is a keyword.
    pub fn name_after(&self, metavariable: Name) -> Name {
        if self.is_empty() {
            return Name::new(&in_latin(metavariable.as_str()));
        }
        let name = name_after(&self.syntax, &self.analysis, metavariable);
        name.primed(|name| !self.lexicon.is_spelled(name.as_str()))
    }

    /// The kind of the names in `sort`, if the sort has only names.
    pub fn kind(&self, sort: Sort) -> Option<NameKind> {
        if self.analysis.has_only_names(sort) { self.analysis.kinds(sort).next() } else { None }
    }

    /// The name of this kind with this number, counting from 0, if it can be written.
    pub fn numbered_name(&self, kind: NameKind, number: u32) -> Option<Name> {
        let Some(prefix) = self.syntax.prefixes.get(kind.index()).map(|prefix| prefix.as_str())
        else {
            return Some(Name::new(&lettered(number)));
        };
        let text = if let Some(sort) = self.syntax.literal_sort(kind) {
            sort.numbered(number, &lettered(number))
        } else if prefix.ends_with(char::is_alphabetic) {
            format!("{prefix}{}", number + 1)
        } else {
            format!("{prefix}{}", lettered(number))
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

    /// The constructs that a line of `binders` means by a form, with its metavariables in them.
    pub fn constructs(&self, at: Passage) -> Result<Vec<Term>> {
        if let Some(constructs) = self.constructs_with_list(at)? {
            return Ok(constructs);
        }
        let written = self.syntax.plain(at, FormClass::Construct)?;
        let named = named(&written, &self.syntax, &self.analysis).into_iter();
        let forms =
            named.map(|constructor| &self.syntax.forms[self.analysis.constructors[constructor][0]]);
        let constructs = forms.filter(|form| form.class == FormClass::Construct);
        let terms: Vec<_> = constructs.map(|form| self.built(form, &written.shown)).collect();
        if terms.is_empty() {
            at.refuse("the syntax has no such form", NO_SUCH_FORM)
        } else {
            Ok(terms)
        }
    }

    /// The term of this form that has these operands.
    pub(super) fn built(&self, form: &DeclaredForm, operands: &[Term]) -> Term {
        match &form.built_in {
            Some(template) => template.filled(operands, Span::NONE),
            None => Term::node(self.op(form), operands.iter().cloned()),
        }
    }

    /// The form of the list that is all there is in `sort`, with the form of the map round it, if
    /// there is one.
    fn collection(&self, sort: Sort) -> Option<(&DeclaredForm, Option<&DeclaredForm>)> {
        if sort.index() >= self.syntax.sorts.len() {
            return None;
        }
        let [DeclaredAlternative::Form(form)] = self.analysis.members(sort) else { return None };
        match &self.syntax.forms[*form] {
            map if map.class == FormClass::Map => {
                Some((self.syntax.list(map.places().next()?)?, Some(map)))
            }
            list => (list.class == FormClass::List).then_some((list, None)),
        }
    }

    /// The empty list or map of `sort`, if the sort is a list or a map.
    pub fn empty(&self, sort: Sort) -> Option<Term> {
        let (list, map) = self.collection(sort)?;
        let empty = Term::node(self.list(list.constructor).empty, []);
        Some(map.map_or(empty.clone(), |map| self.built(map, &[empty])))
    }

    /// Whether the sort is a list or a map whose items all have two places.
    pub fn has_entries(&self, sort: Sort) -> bool {
        let item = self.collection(sort).and_then(|(list, _)| list.places().nth(1));
        let is_entry = |member: &DeclaredAlternative| match member {
            DeclaredAlternative::Form(form) => self.syntax.forms[*form].places().count() == 2,
            _ => false,
        };
        item.is_some_and(|item| self.analysis.members(item).iter().all(is_entry))
    }

    /// The lines of a `precedence` section, each as its first word and its forms.
    pub fn precedence(&self, lines: &[Passage]) -> Vec<(&'static str, Vec<Term>)> {
        let term = |at: Passage| {
            let form = self.syntax.cited(at).ok()?;
            Some(Term::node(
                self.heads.ops[*named(&form, &self.syntax, &self.analysis).first()?],
                form.shown,
            ))
        };
        let level = |line: &Passage| {
            let (word, forms) = line.piece.word();
            let forms = line.with(forms);
            let pair = forms.at_word("over").filter(|_| word.text == "prefer");
            (
                Name::new(word.text).as_str(),
                pair.map_or_else(|| forms.alternatives(), |(a, b)| vec![a, b])
                    .into_iter()
                    .filter_map(term)
                    .collect(),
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

    /// Whether `token` is a token of the language's programs, in any spelling.
    pub fn has_token(&self, token: &str) -> bool {
        self.lexicon.is_spelled(token)
    }

    /// The pairs of characters that stand side by side in some token, prefix or comment sign.
    pub fn joins(&self) -> Vec<[char; 2]> {
        self.lexicon.joins()
    }

    /// Each piece of sugar as it is written, with what it means.
    pub fn sugar(&self) -> Vec<[Term; 2]> {
        let forms = self.syntax.forms.iter().enumerate();
        let sides = |(index, form): (usize, &DeclaredForm)| {
            Some([Term::node(self.op(form), form.shown.clone()), self.sugar.get(&index)?.clone()])
        };
        forms.filter_map(sides).collect()
    }
}
