//! Gives the built-in constructs a declared grammar, so that a rule file can add forms to them.
//!
//! Each built-in alternative of the `syntax` section becomes a form with the tokens that the
//! printer gives it, at the level that the built-in grammar has for it. A text is parsed with those
//! forms and the new ones together, and then gets the built-in heads back. A new form is printed as
//! a built-in construct is, by a level among theirs.
//!
//! ```text
//! the syntax   c ::= ... | do c while b
//! a program    do (x := x + 1) while x < 3
//! its term     DO(ASSIGN(x, ADD(x, 1)), LT(x, 3))
//! ```

use super::Result;
use super::expansion::Expansion;
use super::form::{DeclaredForm, Edge, FormClass, FormPart};
use super::heads::HeadMeaning;
use super::lexicon::{Spelling, SpellingUsage};
use super::mathematics::UNLIKELY;
use super::precedence::Association;
use super::productions::{DeclaredAlternative, Syntax};
use super::table::{Nonterminal, SemanticAction, TableBuilder, term, token};
use super::template::Template;
use super::words::Passage;
use crate::model::{
    Fixity, Level, Name, NameKind, Op, Operand, OperandEnd, Sort, Source, Span, Statements, Store,
    TemplateSymbol, Term,
};
use crate::model::{limits, substituted};

use crate::syntax::print::Printer;
use crate::syntax::text::Role;
use crate::syntax::words::plain_name;
use rustc_hash::FxHashSet;

/// Other ways to type the built-in tokens.
#[rustfmt::skip]
const TOKEN_SPELLINGS: [(&str, &[&str]); 10] = [
    ("≠", &["<>"]), ("&&", &["and", "∧", "&", "/\\"]), ("||", &["or", "∨", "\\/"]),
    ("!", &["not", "¬", "~"]), ("%", &["mod"]), ("*", &["×"]), (":=", &["←"]),
    ("[]", &["□"]), ("⌜", &["[|"]), ("⌝", &["|]"]),
];

/// Other ways to type tokens, where the language has assertions.
const ASSERTION_SPELLINGS: [(&str, &str); 7] =
    [("⇒", "==>"), ("⇒", "⟹"), ("⇒", "→"), ("*", "·"), ("*", "⋅"), ("true", "⊤"), ("false", "⊥")];

/// Other ways to write the built-in constructs. A digit is the operand with that index, `|` parts
/// words of which one must stand there, and a branch that is left out is `skip`.
const FORM_SPELLINGS: [(Op, &str); 13] = [
    (Op::POWER, "0 ^ { 1 }"),
    (Op::FACT, "0 !"),
    (Op::EQ, "0 == 1"),
    (Op::ASSIGN, "0 = 1"),
    (Op::SEQ, "0 1"),
    (Op::IF, "if 0 then 1"),
    (Op::IF, "if 0 then 1 fi|end"),
    (Op::IF, "if 0 then 1 else 2 fi|end"),
    (Op::IF, "if ( 0 ) 1"),
    (Op::IF, "if ( 0 ) 1 else 2"),
    (Op::WHILE, "while 0 do 1 od|done|end"),
    (Op::WHILE, "while ( 0 ) 1"),
    (Op::FUN, "λ|\\ 0 . 1"),
];

/// The signs that the built-in grammar reads as short for an assignment, as in `x++`. A file that
/// has a form with one of them gives it another meaning.
pub(super) const ASSIGNMENT_SIGNS: [&str; 7] = ["++", "--", "+=", "-=", "*=", "/=", "%="];

/// What may stand round a sequence of commands.
const BLOCKS: [[&str; 2]; 2] = [["{", "}"], ["begin", "end"]];

impl Syntax {
    /// The alternative for a term that the built-in grammar has read in the `syntax` section.
    pub(super) fn built_in_alternative(
        &mut self,
        at: Passage,
        written: &Term,
    ) -> Result<DeclaredAlternative> {
        let sort_of = |metavariable: &Term| match metavariable {
            Term::Meta(name, _) => self.sort_of(name.as_str()),
            _ => None,
        };
        if let Some(sort) = sort_of(written) {
            return Ok(DeclaredAlternative::Sort(sort));
        } else if written.as_int().is_some() {
            return Ok(DeclaredAlternative::Leaf(written.clone()));
        }
        let shown: Vec<_> = written.metavariables().cloned().collect();
        let mut places = shown.iter().filter_map(sort_of);
        let text = Printer::default().formula(written);
        let mut parts = Vec::new();
        let mut spaces = Vec::new();
        let mut is_spaced = false;
        for (word, role, _) in text.tokens() {
            match role {
                Role::Space => {}
                Role::Meta => parts.extend(places.next().map(FormPart::Place)),
                _ => parts.push(FormPart::Token(Name::new(word))),
            }
            spaces.resize(parts.len(), is_spaced);
            is_spaced = role == Role::Space;
        }
        let form = DeclaredForm {
            class: FormClass::Construct,
            parts,
            spaces,
            shown,
            written: at.text().into(),
            constructor: 0,
            built_in: Some(Template::of_form(written)),
        };
        self.add(at, form).map(DeclaredAlternative::Form)
    }

    /// The alternative for `store`: a map, so that a rule can look up and update in it.
    pub(super) fn store_alternative(&mut self, at: Passage) -> Result<DeclaredAlternative> {
        let places = [
            ("StoreKey", DeclaredAlternative::Name(NameKind::default())),
            ("StoreValue", DeclaredAlternative::Integer),
        ];
        for (word, alternative) in places.clone() {
            let sort = self.new_sort(at, vec![alternative])?;
            self.metavariables.insert(Name::new(word), sort);
        }
        let source = Source::new("store", "{StoreKey ↦ StoreValue, …}");
        let map = self.item(Passage::whole(&source), &Passage::whole(&source).words())?;
        for (word, _) in places {
            self.metavariables.remove(&Name::new(word));
        }
        if let DeclaredAlternative::Form(form) = map {
            self.forms[form].built_in = Some(Template::new(Term::Store(Store::default())));
        }
        Ok(map)
    }

    /// Whether the terms of this sort are stores.
    pub(super) fn is_store(&self, sort: Sort) -> bool {
        let [DeclaredAlternative::Form(form)] = self.alternatives(sort) else { return false };
        self.forms[*form].is_store()
    }

    fn has_construct(&self, op: Op) -> bool {
        self.forms.iter().any(|form| form.built_in_head() == Some(op))
    }

    /// The further spellings of the built-in tokens, and the tokens that only spellings have.
    pub(super) fn built_in_spellings(&self) -> Vec<Spelling> {
        let spelling = |token, typed| Spelling::new(Name::new(token), typed);
        let tokens: Vec<_> = self.forms.iter().flat_map(DeclaredForm::skeleton).flatten().collect();
        let is_declared =
            |word: &str| tokens.contains(&Name::new(word)) || self.sort_of(word).is_some();
        let mut spellings = Vec::new();
        for (token, others) in TOKEN_SPELLINGS.into_iter().filter(|(token, _)| is_declared(token)) {
            for typed in others {
                let usage = if is_declared(typed) {
                    SpellingUsage::Shadowed
                } else {
                    SpellingUsage::Always
                };
                spellings.push(Spelling { usage, ..spelling(token, typed) });
            }
        }
        if self.has_construct(Op::IMPLIES) {
            spellings.extend(ASSERTION_SPELLINGS.map(|(token, typed)| spelling(token, typed)));
        }
        let patterns = FORM_SPELLINGS.iter().filter(|(op, _)| self.has_construct(*op));
        let words = patterns.flat_map(|(_, pattern)| pattern.split([' ', '|']));
        let words = words.filter(|word| word.parse::<usize>().is_err());
        spellings
            .extend(words.chain(BLOCKS.into_iter().flatten()).map(|word| spelling(word, word)));
        spellings
    }

    /// The tokens that the new forms have, and the built-in constructs do not.
    pub(super) fn new_tokens(&self) -> FxHashSet<&'static str> {
        let (built_in, new): (Vec<_>, Vec<_>) =
            self.forms.iter().partition(|form| form.built_in.is_some());
        let tokens = |forms: Vec<&DeclaredForm>| -> FxHashSet<_> {
            forms.into_iter().flat_map(DeclaredForm::skeleton).flatten().map(Name::as_str).collect()
        };
        &tokens(new) - &tokens(built_in)
    }
}

impl DeclaredForm {
    pub(super) fn is_store(&self) -> bool {
        self.class == FormClass::Map && self.built_in.is_some()
    }

    fn built_in_head(&self) -> Option<Op> {
        self.built_in.as_ref()?.head()
    }

    /// The level and the association that the built-in grammar has for this form.
    pub(super) fn built_in_level(&self) -> Option<(Level, Association)> {
        let operator = self.built_in_head()?.operator();
        Some(match (operator.fixity, operator.template) {
            (Fixity::Infix(level), [TemplateSymbol::Operand(left), ..])
                if left.loosest == level =>
            {
                (level, Association::Left)
            }
            (Fixity::Infix(level), _) if operator.reach() != Some(level) => {
                (level, Association::None)
            }
            (Fixity::Infix(level) | Fixity::Prefix(level) | Fixity::Statement(level), _) => {
                (level, Association::Right)
            }
            _ => (operator.reach()?, Association::Right),
        })
    }

    /// The level of a new form that `precedence` does not name. One that ends in a token holds its
    /// first operand tightly. Any other binds as a command does.
    pub(super) fn usual_level(&self) -> (Level, Association) {
        if self.is_open(Edge::Last) {
            (Level::COMMAND, Association::Right)
        } else {
            (Level(Level::APPLY.0 + 1), Association::Left)
        }
    }

    /// When a new form of this level needs brackets.
    pub(super) fn fixity(&self, level: Level) -> Fixity {
        match (self.is_open(Edge::First), self.is_open(Edge::Last)) {
            (true, _) => Fixity::Infix(level),
            (false, true) => Fixity::Prefix(level),
            (false, false) => Fixity::Closed,
        }
    }

    /// What may stand without brackets at this part of a new form.
    pub(super) fn operand(&self, part: usize, level: Level, association: Association) -> Operand {
        let before = part.checked_sub(1).map(|before| self.parts[before]);
        let after = self.parts.get(part + 1).copied();
        let is_sign = |part: Option<FormPart>, signs: &[&str]| {
            part.and_then(FormPart::token).is_some_and(|token| signs.contains(&token.as_str()))
        };
        let tighter = Level(level.0 + 1);
        let (loosest, end) = match (before, after) {
            (None, _) if association == Association::Left || !self.is_open(Edge::Last) => {
                (level, OperandEnd::Operator(level))
            }
            (None, _) => (tighter, OperandEnd::Operator(level)),
            (Some(FormPart::Place(_)), _) | (_, Some(FormPart::Place(_))) => {
                (Level::ATOM, OperandEnd::Delimiter)
            }
            (_, None) if association == Association::Right || !self.is_open(Edge::First) => {
                (level, OperandEnd::Open)
            }
            (_, None) => (tighter, OperandEnd::Open),
            _ if is_sign(before, &["(", "[", "{", ","])
                && is_sign(after, &[")", "]", "}", ","]) =>
            {
                return Operand::ENCLOSED;
            }
            // A form that is open to the right could take the next token for its own.
            _ => (Level::COMMAND, OperandEnd::Operator(Level::COMMAND)),
        };
        Operand { loosest, end, statements: Statements::Yes }
    }
}

impl TableBuilder<'_> {
    /// Adds the productions for the spellings of many courses, each a little less likely than a
    /// form.
    pub(super) fn add_built_in_spellings(&mut self) {
        let syntax = self.syntax;
        for sort in syntax.all() {
            for index in self.analysis.forms(sort) {
                let head = syntax.forms[index].built_in_head();
                for (_, pattern) in FORM_SPELLINGS.iter().filter(|(op, _)| Some(*op) == head) {
                    self.add_form_spelling(sort, index, pattern);
                }
                if head == Some(Op::SEQ) {
                    let whole = Nonterminal::Term(sort);
                    self.push(
                        whole,
                        vec![term(sort), token(";")],
                        SemanticAction::Same,
                        UNLIKELY,
                        Some(index),
                    );
                    for [open, close] in BLOCKS {
                        self.add(
                            whole,
                            vec![token(open), term(sort), token(close)],
                            SemanticAction::Same,
                            1,
                        );
                    }
                }
            }
        }
    }

    /// Lets the form with this `index`, in `sort`, be written as `pattern`, which is one of
    /// [`FORM_SPELLINGS`].
    fn add_form_spelling(&mut self, sort: Sort, index: usize, pattern: &str) {
        let form = &self.syntax.forms[index];
        let places: Vec<_> = form.places().collect();
        let operand_count = pattern.split(' ').filter(|word| word.parse::<usize>().is_ok()).count();
        // Two terms side by side are an application, if the language has any.
        let is_taken = pattern == "0 1" && self.syntax.has_construct(Op::APP);
        let is_plain = form
            .built_in
            .as_ref()
            .is_some_and(|template| template.filled(&form.shown, Span::NONE).args() == form.shown);
        if is_taken || !is_plain || operand_count > places.len() {
            return;
        }
        let mut rows = vec![Vec::new()];
        for word in pattern.split(' ') {
            let symbols = match word.parse::<usize>() {
                Ok(place) => vec![term(places[place])],
                Err(_) => word.split('|').map(token).collect(),
            };
            let longer = |row: Vec<_>| {
                Vec::from_iter(symbols.iter().map(|symbol| [&row[..], &[*symbol]].concat()))
            };
            rows = rows.into_iter().flat_map(longer).collect();
        }
        let operand = |place| {
            if place < operand_count { Template::gap(place) } else { Term::node(Op::SKIP, []) }
        };
        let built = Term::node(self.heads.ops[form.constructor], (0..places.len()).map(operand));
        // A closing word and a missing branch each count, so that an `end` that may close either of
        // two constructs gives two readings.
        let has_closer = pattern.ends_with("end");
        let cost = if has_closer && operand_count < places.len() { 2 * UNLIKELY } else { UNLIKELY };
        let has_precedence = pattern.ends_with(|c: char| c.is_ascii_digit());
        for row in rows {
            let action = SemanticAction::Template(Template::new(built.clone()));
            self.push(Nonterminal::Term(sort), row, action, cost, has_precedence.then_some(index));
        }
    }
}

impl Expansion<'_> {
    /// `term` with the built-in heads, and with the operations on stores where it has those on
    /// maps.
    pub(super) fn with_built_in_heads(&self, term: &Term) -> Term {
        if let Term::Meta(name, span) = term {
            return Term::Meta(Name::new(&plain_name(name.as_str())), *span);
        }
        let term = term.map_args(|_, arg| self.with_built_in_heads(arg));
        let node = |op, args: &[&Term]| {
            Term::node_at(op, args.iter().copied().cloned().collect(), term.span())
        };
        match (self.heads.meaning(&term), term.args()) {
            (Some(HeadMeaning::BuiltIn(form)), args) => match &self.syntax.forms[*form].built_in {
                Some(template) => carried_out(template.filled(args, term.span())),
                None => term.clone(),
            },
            (Some(HeadMeaning::Map), _) if self.is_written_store(&term) => {
                let mut store = Term::Store(Store::default());
                for entry in term.items() {
                    let value = entry.args().last();
                    store = match (
                        store.as_store(),
                        entry.key().as_var(),
                        value.and_then(Term::as_int),
                    ) {
                        (Some(known), Some(x), Some(n)) => Term::Store(known.with(x, n)),
                        _ => node(Op::UPDATE, &[&store, entry.key(), value.unwrap_or(entry)]),
                    };
                }
                store
            }
            (Some(HeadMeaning::Lookup), [store, x]) if self.is_store(store) => {
                node(Op::LOOKUP, &[store, x])
            }
            (Some(HeadMeaning::Output), [store, n]) => node(Op::OUTPUT, &[store, n]),
            (Some(HeadMeaning::Update(..)), args) => match self.heads.operand_and_pair(args) {
                Some(parts @ [store, ..]) if self.is_store(store) => node(Op::UPDATE, &parts),
                _ => term.clone(),
            },
            (Some(meaning @ (HeadMeaning::Member | HeadMeaning::NotMember)), [x, set])
                if self.heads.meaning(set) == Some(&HeadMeaning::Domain)
                    && self.is_store(&set.args()[0]) =>
            {
                node(
                    if *meaning == HeadMeaning::Member { Op::IS_SET } else { Op::IS_UNSET },
                    &[x, &set.args()[0]],
                )
            }
            _ => term.clone(),
        }
    }

    /// Whether `map` is written with the form of a `store` sort.
    fn is_written_store(&self, map: &Term) -> bool {
        let mut stores = self.syntax.forms.iter().filter(|form| form.is_store());
        stores.any(|form| Some(self.heads.ops[form.constructor]) == map.op())
    }

    /// Whether `term` is a store, or a metavariable, update or call that stands for one.
    fn is_store(&self, term: &Term) -> bool {
        let sort = match (term, self.heads.meaning(term)) {
            (Term::Meta(name, _), _) => self.syntax.sort_of(name.as_str()),
            (_, Some(HeadMeaning::Call(form))) => match self.syntax.forms[*form].class {
                FormClass::Function(result) => Some(result),
                _ => None,
            },
            _ => {
                return term.as_store().is_some()
                    || matches!(term.op(), Some(Op::UPDATE | Op::OUTPUT));
            }
        };
        sort.is_some_and(|sort| self.syntax.is_store(sort))
    }
}

/// `term` with its substitution carried out, if it is `P[a/x]` and has no metavariables.
fn carried_out(term: Term) -> Term {
    match term.view() {
        Some((Op::SUBST, [body, values, targets]))
            if term.size() <= limits::TERM_NODES && term.metavariables().next().is_none() =>
        {
            substituted(body, values, targets)
        }
        _ => term,
    }
}
