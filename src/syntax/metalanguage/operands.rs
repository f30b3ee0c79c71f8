//! Reads the applications of the metalanguage, and their operands: names, calls, stores, tuples,
//! lists and the language's own forms.

use super::cursor::{Cursor, name_key};
use super::reader::{FreeNames, MAPS_TO, MetalanguageReader, Result, starts_with_digit};
use super::vocabulary::{FunctionForm, PrefixForm};
use crate::model::{CallHead, Int, Name, Op, Sort, Term};
use crate::syntax::classic::parse_store;
use crate::syntax::declared::Passage;
use crate::syntax::words::plain_name;

const OPEN_MEANING: [&str; 2] = ["⟦", "[["];
const BOTTOM: [&str; 4] = ["⊥", "_|_", "bottom", "bot"];
/// The words that end an application.
const DELIMITERS: [&str; 5] = ["then", "else", "in", "where", "by"];
/// The operations on the store of the built-in grammar, with their numbers of operands.
const STORE_OPERATIONS: [(&str, Op, usize); 3] =
    [("output", Op::OUTPUT, 2), ("next", Op::NEXT, 1), ("rest", Op::REST, 1)];

impl<'a> MetalanguageReader<'_, 'a> {
    /// Reads `f x (g y)`. An update holds tighter than an application, so `f σ[x ↦ 1]` updates σ.
    pub(super) fn application(&mut self) -> Result<Term> {
        let start = self.cursor;
        let mut term = self.atom(None)?;
        // `σ(x)` is one operand, where `C⟦c⟧(σ)` has two.
        while !start.is_at(&["["]) && self.cursor.touches() {
            let is_call = matches!(term.op(), Some(Op::MEANING | Op::CALL | Op::FIX));
            if self.is_at_update() {
                term = self.updated(term, start)?;
            } else if self.cursor.is_at(&["("]) && (!is_call || start.is_at(&["("])) {
                let argument = self.atom(None)?;
                term = self.node(Op::LOOKUP, [term, passed(argument)], start);
            } else {
                break;
            }
        }
        let form = term.as_call().and_then(|(head, _)| self.vocabulary.function(head));
        let mut sorts = form.into_iter().flat_map(|form| &form.parameters[form.enclosed..]);
        while self.is_at_argument() {
            let argument = self.argument(sorts.next().copied().flatten())?;
            term = self.node(Op::APPLIED, [term, argument], start);
        }
        Ok(term)
    }

    fn is_at_argument(&self) -> bool {
        let cursor = self.cursor;
        let is_word = !cursor.word().is_empty() && !cursor.is_at(&DELIMITERS);
        self.infix().is_none()
            && (is_word
                || self.is_at_lambda()
                || starts_with_digit(cursor.text())
                || cursor.is_at(&["(", "[", "{", "⟨", "⟦", "⊥", "_"]))
    }

    fn argument(&mut self, sort: Option<Sort>) -> Result<Term> {
        if self.is_at_lambda() {
            return self.prefixed();
        }
        let start = self.cursor;
        let mut term = self.atom(sort)?;
        while self.cursor.touches() && self.is_at_update() {
            term = self.updated(term, start)?;
        }
        Ok(passed(term))
    }

    fn is_at_update(&self) -> bool {
        self.cursor.is_at(&["["]) && !self.cursor.is_at(&["[["])
    }

    /// Reads the `[x ↦ n, y ↦ m]` after `store`.
    fn updated(&mut self, mut store: Term, start: Cursor) -> Result<Term> {
        let hint = "write an update as `σ[x ↦ n]`";
        while self.cursor.eat(&["[", ","]) {
            let key = self.sum()?;
            // In `σ[n/x]` the value comes first.
            let [key, value] = match key.view() {
                Some((Op::QUOTIENT, [n, x])) if self.cursor.is_at(&["]"]) => [x.clone(), n.clone()],
                _ => {
                    self.cursor.expect(&MAPS_TO, hint)?;
                    [key, self.expression()?]
                }
            };
            store = self.node(Op::UPDATE, [store, key, value], start);
        }
        self.cursor.expect(&["]"], hint).map(|()| store)
    }

    /// Reads what needs no brackets round it. A store or a map in it has this `sort`, if any.
    pub(super) fn atom(&mut self, sort: Option<Sort>) -> Result<Term> {
        let start = self.cursor;
        let word = start.word();
        let mut after_word = start;
        after_word.take(word.len());
        if let Some(form) = self.function(word, after_word) {
            self.cursor = after_word;
            self.call(&form, start)
        } else if self.cursor.eat(&["("]) {
            let mut items = self.items(")")?;
            Ok(if items.len() == 1 { items.remove(0) } else { self.node(Op::TUPLED, items, start) })
        } else if start.is_at(&["{"]) {
            let [whole, inside] = self.cursor.take_bracketed()?;
            match parse_store(whole.source, whole.piece.range()).map(Term::Store) {
                store if self.vocabulary.has_stores => store,
                store => self
                    .phrase(whole, sort)
                    .or_else(|error| self.map(inside).or(store.ok()).ok_or(error)),
            }
        } else if starts_with_digit(start.text().trim_start_matches(['-', '−'])) {
            self.integer()
        } else if let Some(term) = self.known_name(word) {
            self.cursor = after_word;
            if self.free_names == FreeNames::OfProgram && term.op().is_some() {
                self.in_scope(&term, start.0)
            } else {
                Ok(term)
            }
        } else if let Some(term) = self.constant(after_word)? {
            Ok(term)
        } else if let Some(term) = self.declared_form()? {
            Ok(term)
        } else if self.cursor.eat(&["["]) {
            let items = self.items("]")?;
            Ok(self.node(Op::LIST, items, start))
        } else {
            self.free_name(after_word, sort)
        }
    }

    /// Reads the `entries` of a map whose values are mathematics, such as functions.
    fn map(&mut self, entries: Passage<'a>) -> Option<Term> {
        let (empty, [entry, cell]) = self.vocabulary.map.as_ref()?;
        let outer = std::mem::replace(&mut self.cursor, Cursor(entries));
        let mut read = || {
            let mut list = empty.entries().clone();
            loop {
                let key = self.sum().ok()?;
                self.cursor.expect(&MAPS_TO, "").ok()?;
                list = Term::cell(*cell, list, Term::node(*entry, [key, self.expression().ok()?]));
                if !self.cursor.eat(&[","]) {
                    return self
                        .cursor
                        .text()
                        .is_empty()
                        .then(|| empty.replaced(&[0], list).sorted_map());
                }
            }
        };
        let map = read();
        self.cursor = outer;
        map
    }

    /// The function that `word` calls, where `after` follows it.
    fn function(&self, word: &str, after: Cursor) -> Option<FunctionForm> {
        let is_bracketed = after.is_at(&OPEN_MEANING);
        let is_called = |form: &&FunctionForm| match form.head {
            CallHead::Bracketed(name) => is_bracketed && name_key(name.as_str()) == name_key(word),
            CallHead::Listed(name) => {
                name_key(name.as_str()) == name_key(word)
                    && (form.enclosed > 0 && after.is_at(&["("]) || self.bound(word).is_none())
            }
            CallHead::Form(_) => false,
        };
        self.vocabulary.functions.iter().find(is_called).cloned()
    }

    /// Reads the arguments that stand in the brackets of a call.
    fn call(&mut self, form: &FunctionForm, start: Cursor) -> Result<Term> {
        let mut arguments = Vec::new();
        if let CallHead::Bracketed(_) = form.head {
            let [_, inside] = self.cursor.take_bracketed()?;
            arguments.push(self.phrase(inside, form.parameters[0])?);
        } else if form.enclosed > 0 {
            let hint = format!("it takes {}", crate::model::plural(form.enclosed, "argument"));
            for (index, sort) in form.parameters[..form.enclosed].iter().enumerate() {
                self.cursor.expect(if index == 0 { &["("] } else { &[","] }, &hint)?;
                arguments.push(passed(self.enclosed(*sort, Self::expression)?));
            }
            self.cursor.expect(&[")"], &hint)?;
        }
        let call = form.head.call(arguments);
        Ok(self.node(call.op().expect("a call is a node"), call.args().to_vec(), start))
    }

    /// Reads what stands between two tokens. It is a phrase if it can be one of this `sort`.
    fn enclosed(
        &mut self,
        sort: Option<Sort>,
        read: fn(&mut Self) -> Result<Term>,
    ) -> Result<Term> {
        let mut after = self.cursor;
        if sort.is_some_and(|sort| !self.vocabulary.plain_sorts.contains(&sort))
            && let Ok(phrase) = self.phrase(after.take_argument(), sort)
        {
            self.cursor = after;
            return Ok(phrase);
        }
        read(self)
    }

    /// Reads expressions with commas between them, and then `closer`.
    fn items(&mut self, closer: &str) -> Result<Vec<Term>> {
        let mut items = Vec::new();
        while !self.cursor.is_at(&[closer]) && (items.is_empty() || self.cursor.eat(&[","])) {
            items.push(self.expression()?);
        }
        self.cursor.expect(&[closer], "close the bracket").map(|()| items)
    }

    fn integer(&mut self) -> Result<Term> {
        let start = self.cursor;
        let sign = if self.cursor.eat(&["-", "−"]) { "-" } else { "" };
        let rest = self.cursor.text().trim_start_matches(|c: char| c.is_ascii_digit());
        let digits = self.cursor.take(self.cursor.text().len() - rest.len());
        match Int::parse(&format!("{sign}{}", digits.text())) {
            Some(n) => Ok(Term::int_at(n, self.span_from(start))),
            None => start.next().refuse("this number cannot be read", "write a smaller integer"),
        }
    }

    /// What `word` stands for, if it is a bound name or the name of a legend.
    fn known_name(&self, word: &str) -> Option<Term> {
        if word.is_empty() || self.free_names == FreeNames::Bound {
            return None;
        }
        let span = self.cursor.0.piece.before(word.len()).span();
        self.bound(word).map(|name| Term::Meta(name, span)).or_else(|| self.abbreviated(word))
    }

    fn abbreviated(&self, word: &str) -> Option<Term> {
        let is_named = |(name, _): &&(Name, Term)| name_key(name.as_str()) == name_key(word);
        self.abbreviations.iter().rfind(is_named).map(|(_, term)| term.clone())
    }

    /// Reads one of the metalanguage's own words, with its operands.
    fn constant(&mut self, after_word: Cursor<'a>) -> Result<Option<Term>> {
        let start = self.cursor;
        let on_store = STORE_OPERATIONS.into_iter().find(|(name, ..)| *name == start.word());
        Ok(Some(if self.cursor.eat(&["fix", "FIX", "lfp"]) {
            let functional = self.argument(None)?;
            self.node(Op::FIX, [functional], start)
        } else if ["tt", "ff"].contains(&start.word()) {
            self.cursor = after_word;
            self.vocabulary.truths[usize::from(start.word() == "ff")].clone()
        } else if self.cursor.eat(&["id"]) {
            self.node(Op::IDENTITY, [], start)
        } else if self.cursor.eat(&BOTTOM) {
            self.node(Op::BOTTOM, [], start)
        } else if self.cursor.eat(&["true", "false"]) {
            self.vocabulary.truths[usize::from(start.word() == "false")].clone()
        } else if start.is_at(&["abort"])
            && self.vocabulary.forms.iter().all(|form| !form.starts(start))
        {
            self.cursor = after_word;
            self.node(Op::ABORTED, [], start)
        } else if let Some((name, op, count)) = on_store
            && after_word.is_at(&["("])
            && self.vocabulary.forms.iter().all(|form| !form.starts(start))
        {
            self.cursor = after_word;
            self.cursor.eat(&["("]);
            let operands = self.items(")")?;
            if operands.len() != count {
                let message = format!("`{name}` takes {}", crate::model::plural(count, "operand"));
                return start
                    .next()
                    .refuse(message, "write `output(σ, n)`, `next(σ)` or `rest(σ)`");
            }
            self.node(op, operands, start)
        } else {
            return Ok(None);
        }))
    }

    /// Reads the longest form of the language that starts here. If some start here and none can be
    /// read, the error is that of the first.
    fn declared_form(&mut self) -> Result<Option<Term>> {
        let start = self.cursor;
        let mut first_error = None;
        for form in self.vocabulary.forms.iter().filter(|form| form.starts(start)) {
            match self.filled(form) {
                Ok(term) => return Ok(Some(term)),
                Err(error) => first_error = first_error.or(Some(error)),
            }
            self.cursor = start;
        }
        first_error.map_or(Ok(None), Err)
    }

    fn filled(&mut self, form: &PrefixForm) -> Result<Term> {
        let start = self.cursor;
        let mut sorts = form.places.iter().copied();
        let mut operands = Vec::new();
        for (index, part) in form.skeleton.iter().enumerate() {
            match (part, form.skeleton.get(index + 1).copied().flatten()) {
                (Some(token), _) if self.cursor.eat_token(token.as_str()) => {}
                (Some(token), _) => {
                    let hint = format!("the form is `{}`", form.op.description());
                    return self.cursor.next().refuse(format!("expected `{token}` here"), &hint);
                }
                (None, Some(closer)) if closer.as_str() == "⟧" => {
                    let phrase = self.cursor.take_enclosed();
                    operands.push(self.phrase(phrase, sorts.next())?);
                }
                (None, Some(_)) => operands.push(self.enclosed(sorts.next(), Self::sum)?),
                (None, None) => operands.push(self.argument(sorts.next())?),
            }
        }
        Ok(self.node(form.op, operands, start))
    }

    fn free_name(&mut self, after_word: Cursor<'a>, sort: Option<Sort>) -> Result<Term> {
        let quoted = self.cursor.text().strip_prefix('"').and_then(|rest| rest.find('"'));
        let is_quoted = quoted.is_some();
        let at = quoted.map_or(self.cursor.next(), |length| {
            self.cursor.0.with(self.cursor.0.piece.before(length + 2))
        });
        if after_word.is_at(&OPEN_MEANING) {
            let message = format!("there is no function `{}⟦…⟧`", self.cursor.word());
            return at.refuse(message, "a `function` section with a `form` line declares one");
        } else if self.cursor.word().is_empty() && !is_quoted && at.text() != "_" {
            return at.refuse("expected an expression here", "finish the line");
        }
        self.cursor.take(at.text().len());
        let written = self.phrase(at, sort);
        match (self.free_names, written) {
            (FreeNames::OfProgram, Err(_)) => Ok(Term::var(Name::new(at.text()))),
            // A word such as `skip` or `ε` is a phrase by itself.
            (_, Ok(phrase)) if phrase.as_var().is_none() => Ok(phrase),
            (FreeNames::Bound | FreeNames::Open, _) if !is_quoted => {
                let name = Name::new(&plain_name(at.text()));
                self.scope.push(name);
                Ok(Term::Meta(name, at.piece.span()))
            }
            (_, Ok(variable)) => Ok(variable),
            (_, Err(_)) => unbound(at),
        }
    }

    /// Has the language read `at`, and gives the names in it the meanings that they have here.
    pub fn phrase(&mut self, at: Passage<'a>, sort: Option<Sort>) -> Result<Term> {
        let named =
            if self.free_names == FreeNames::Bound { None } else { self.abbreviated(at.text()) };
        let phrase =
            named.filter(|term| !term.is_store()).map_or_else(|| (self.phrases)(at, sort), Ok)?;
        self.in_scope(&phrase, at)
    }

    fn in_scope(&mut self, term: &Term, at: Passage<'a>) -> Result<Term> {
        match (term, self.free_names) {
            (Term::Meta(name, _), FreeNames::Bound | FreeNames::Open) => {
                self.scope.push(*name);
                Ok(term.clone())
            }
            (Term::Meta(..), FreeNames::OfProgram) => Ok(term.clone()),
            (Term::Meta(name, span), _) => match self.bound(name.as_str()) {
                Some(name) => Ok(Term::Meta(name, *span)),
                None => unbound(span.range().map_or(at, |range| at.at(range))),
            },
            (Term::Var(name, span), FreeNames::OfProgram) => {
                let bound = self.bound(name.as_str()).map(|name| Term::Meta(name, *span));
                Ok(bound.unwrap_or_else(|| term.clone()))
            }
            _ => term.try_map_args(|_, arg| self.in_scope(arg, at)),
        }
    }
}

impl PrefixForm {
    fn starts(&self, mut cursor: Cursor) -> bool {
        self.skeleton[0].is_some_and(|token| cursor.eat_token(token.as_str()))
    }
}

/// `argument` as it is passed to a function. A written `⊥` is the function that is nowhere defined.
fn passed(argument: Term) -> Term {
    if argument.op() == Some(Op::BOTTOM) {
        return Term::node_at(Op::NOWHERE, Default::default(), argument.span());
    }
    argument
}

fn unbound<T>(at: Passage) -> Result<T> {
    at.refuse(
        format!("nothing binds `{}`", at.text()),
        "a name gets its value left of `=`, or from a `λ`, a `let` or a `where`; \
         a function needs a `function` section",
    )
}
