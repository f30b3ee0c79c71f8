//! Reading a program of a language, and refusing one outside its syntax at the offending place.

use crate::model::{Binders, Diagnostic, Name, Op, SortSet, Source, Store, Term};
use crate::rules::{Production, Rules, Sort, builtin};
use crate::syntax::{Charset, Position, Program, Reading, store_names};
use std::sync::Arc;

/// Where each construct is to be had. Call by value is stuck at a free variable.
const ELSEWHERE: [(&str, &[Op]); 5] = [
    ("imp-plus", &[Op::READ, Op::FOR, Op::ABORT, Op::TUPLE]),
    ("imp-par", &[Op::PAR, Op::CHOICE]),
    ("aexp", &[Op::NUMERAL]),
    ("cbv", &[Op::FUN]),
    ("beta", &[Op::FUN]),
];

/// A part of a program that does not have a sort that its place needs.
struct Misfit<'t> {
    term: &'t Term,
    wanted: SortSet,
    parent: Option<&'t Term>,
}

/// What a sort holds, in a user's words.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Command,
    Variable,
    Condition,
    Number,
    Arithmetic,
    Expression,
    Other,
}

impl Rules {
    /// `store` is the text of the first store, whose names the program may use.
    pub fn parse_program(&self, source: &Arc<Source>, store: &str) -> Result<Program, Diagnostic> {
        self.program(source, store)
            .map_err(|error| self.with_elsewhere(error, |other| other.program(source, store)))?
            .unambiguous()
    }

    #[cfg(test)]
    pub fn parse(&self, source: &Arc<Source>) -> Result<Program, Diagnostic> {
        self.parse_program(source, "")
    }

    /// `{P} c {Q}`
    pub fn parse_triple(&self, source: &Arc<Source>, store: &str) -> Result<Program, Diagnostic> {
        self.triple(source, store)
            .map_err(|error| self.with_elsewhere(error, |other| other.triple(source, store)))?
            .unambiguous()
    }

    /// Whether the text is a program of this language, though it may have a second meaning.
    pub fn can_read(&self, source: &Arc<Source>) -> bool {
        self.program(source, "").is_ok()
    }

    fn program(&self, source: &Arc<Source>, store: &str) -> Result<Program, Diagnostic> {
        let lets = self.signature.sorts.forms(Op::LET);
        let lets_test = lets
            .filter_map(|form| form.args.last())
            .any(|body| self.signature.sorts.has_form(*body, Op::EQ));
        let position = match (self.signature.has(Op::ASSIGN), lets_test) {
            (true, true) => Position::Either,
            (true, false) => Position::Command,
            (false, _) => Position::Expression,
        };
        self.reading_with(store, |reading| {
            reading.program(source, position, &|program| self.sorted(program))
        })
    }

    fn triple(&self, source: &Arc<Source>, store: &str) -> Result<Program, Diagnostic> {
        self.reading_with(store, |reading| reading.triple(source, &|program| self.sorted(program)))
    }

    fn reading_with<T>(&self, store: &str, read: impl FnOnce(Reading) -> T) -> T {
        let given = store_names(store);
        self.reading(|reading| read(Reading { is_given: &|name| given.contains(name), ..reading }))
    }

    pub fn reading<T>(&self, read: impl FnOnce(Reading) -> T) -> T {
        let is_constructor = &|name| self.signature.constructors.contains(&name);
        let (grammar, naming, has) = (self.grammar, self.naming, &|op| self.signature.has(op));
        read(Reading { grammar, naming, is_constructor, has, ..Reading::PLAIN })
    }

    /// `term` with a store at each place that needs one and has `{}`, or a name that `named` knows.
    pub fn with_stores(
        &self,
        term: &Term,
        source: &Source,
        named: &dyn Fn(Name) -> Result<Option<Store>, Diagnostic>,
    ) -> Result<Term, Diagnostic> {
        match self.signature.sorts.has_stores_in_terms() {
            true => self.with_stores_inside(term, source, named),
            false => Ok(term.clone()),
        }
    }

    fn with_stores_inside(
        &self,
        term: &Term,
        source: &Source,
        named: &dyn Fn(Name) -> Result<Option<Store>, Diagnostic>,
    ) -> Result<Term, Diagnostic> {
        term.try_map_args(|index, arg| {
            let takes = |arg: &Term| self.signature.sorts.takes(term, index, arg);
            // The grammar reads `{}` as an empty block.
            let is_braces = || source.text[arg.span().start()..].starts_with('{');
            let store = match arg {
                _ if takes(arg) || !takes(&Term::Store(Store::default())) => None,
                Term::Var(name, _) => named(*name)?,
                _ => (arg.op() == Some(Op::SKIP) && is_braces()).then(Store::default),
            };
            match store {
                Some(store) => Ok(Term::Store(store)),
                None => self.with_stores_inside(arg, source, named),
            }
        })
    }

    fn sorted(&self, mut program: Program) -> Result<Program, Diagnostic> {
        for term in [&mut program.term, &mut program.annotated] {
            *term = self.with_stores(term, &program.source, &|_| Ok(None))?;
        }
        if self.is_program(&program.term) {
            return Ok(program);
        }
        let mut misfit = Misfit { term: &program.term, wanted: self.program_sorts(), parent: None };
        while let Some(inner) = self.inner_misfit(&misfit) {
            misfit = inner;
        }
        Err(self.refusal(&program.source, &misfit))
    }

    /// The first argument that does not fit the form that fits best.
    fn inner_misfit<'t>(&self, outer: &Misfit<'t>) -> Option<Misfit<'t>> {
        let (sorts, parent) = (&self.signature.sorts, outer.term);
        let forms = sorts.forms_like(parent).filter(|form| sorts.meet(form.sorts, outer.wanted));
        let misfits = forms.map(|form| {
            let places = parent.args().iter().zip(&form.args);
            places.filter(|(arg, sort)| !sorts.is(arg, **sort)).collect::<Vec<_>>()
        });
        let (term, sort) = *misfits.min_by_key(Vec::len)?.first()?;
        Some(Misfit { term, wanted: sorts.only(*sort), parent: Some(parent) })
    }

    fn refusal(&self, source: &Arc<Source>, misfit: &Misfit) -> Diagnostic {
        let (sorts, term, found) = (&self.signature.sorts, misfit.term, describe(misfit.term));
        // A missing `else` is read as a `skip` that spans its `if`.
        let is_own_if = |outer: &Term| outer.op() == Some(Op::IF) && outer.span() == term.span();
        if term.op() == Some(Op::SKIP) && misfit.parent.is_some_and(is_own_if) {
            let hint = "here it needs both branches: `if … then … else …`";
            return source.error(term.span(), "this `if` has no `else`").hint(hint);
        }
        let error = |message| self.with_grammar(source.error(term.span(), message), misfit);
        let is_known = match term.op() {
            Some(_) => sorts.forms_like(term).next().is_some(),
            None => sorts.is_sorted(term),
        };
        if !is_known {
            return self.with_cause(error(format!("{found} is not part of {}", self.name)), term);
        }
        let mut kinds: Vec<_> = self.wanted(misfit).map(|(sort, _)| self.kind(sort)).collect();
        kinds.dedup();
        let [kind] = kinds[..] else { return error(format!("{found} cannot stand here")) };
        let error = error(format!("expected {} here, but this is {found}", kind.description()));
        match (kind, term.op()) {
            (Kind::Condition, Some(Op::ASSIGN)) => error.hint("compare with `=` or `==`"),
            (Kind::Condition, _) => error.hint("compare it with something: `x != 0`"),
            _ => error,
        }
    }

    /// The productions that would do in the misfit's place.
    fn wanted(&self, misfit: &Misfit) -> impl Iterator<Item = (Sort, &Production)> {
        let (all, wanted) = (self.signature.productions.iter().enumerate(), misfit.wanted);
        let all = all.map(|(index, production)| (Sort::of(index), production));
        all.filter(move |(sort, _)| self.signature.sorts.contains(wanted, *sort))
    }

    /// Hints at the production that the misfit should follow.
    fn with_grammar(&self, error: Diagnostic, misfit: &Misfit) -> Diagnostic {
        let mentions = |sort: &Production, term: Option<&Term>| {
            term.and_then(Term::op).is_some_and(|op| sort.mentions(op))
        };
        let wanted = || self.wanted(misfit).map(|(_, production)| production);
        let own = wanted().find(|sort| mentions(sort, Some(misfit.term))).or(wanted().next());
        // A form nested in another has no sort of its own.
        let outer = || self.signature.productions.iter().find(|sort| mentions(sort, misfit.parent));
        let (language, printer) = (&self.name, self.printer(Charset::Unicode));
        match own.or_else(outer) {
            Some(sort) => error.hint(format!("in {language}, {}", sort.text(printer))),
            None => error.usage(format!("`premise rules {language}` shows the syntax")),
        }
    }

    /// Hints at how a construct that this language lacks may have come about.
    fn with_cause(&self, error: Diagnostic, term: &Term) -> Diagnostic {
        match term.op() {
            Some(Op::APP) if self.signature.has(Op::SEQ) => {
                error.hint("is a `;` or an operator missing?")
            }
            Some(Op::APP) => error.hint("is an operator missing?"),
            Some(Op::TUPLE) => error.hint("commas stand only in a multiple assignment"),
            Some(op) if op.is_declared() => error.hint(
                "there are no procedures; a rule file can declare `name(t1, …, tn)` under `syntax`",
            ),
            _ => error,
        }
    }

    /// Hints at a built-in rule set that has what this one lacks, and under which the text reads.
    fn with_elsewhere(
        &self,
        error: Diagnostic,
        read: impl Fn(&Rules) -> Result<Program, Diagnostic>,
    ) -> Diagnostic {
        let is_small = error.place.as_ref().is_some_and(|(source, _)| source.text.len() < 100_000);
        let serves = |(name, ops): &&(&str, &[Op])| {
            let is_lacking = |op: Op| ops.contains(&op) && !self.signature.has(op);
            let other = builtin::load(name).ok().map(|own| Rules { naming: self.naming, ..own });
            other.and_then(|other| read(&other).ok()).is_some_and(|Program { term, .. }| {
                let is_closed = || Binders::classic().free_variables(&term).is_empty();
                let is_command = term.subterms().filter_map(Term::op).any(Op::is_command);
                term.subterms().filter_map(Term::op).any(is_lacking)
                    && (*name != "cbv" || is_command || is_closed())
            })
        };
        let lacks =
            |(_, ops): &&(_, &[Op])| is_small && ops.iter().any(|op| !self.signature.has(*op));
        match ELSEWHERE.iter().filter(lacks).find(serves) {
            Some((name, _)) => {
                error.hint(format!("use {name}")).usage(format!("use --rules {name}"))
            }
            None => error,
        }
    }

    fn kind(&self, sort: Sort) -> Kind {
        let sorts = &self.signature.sorts;
        let is = |term| sorts.is(&term, sort);
        match (is(Term::int(7)), is(Term::truth(true)) || sorts.has_form(sort, Op::EQ)) {
            (true, true) => Kind::Expression,
            (true, false) if sorts.heads(sort).len() == 1 => Kind::Number,
            (true, false) => Kind::Arithmetic,
            (false, true) => Kind::Condition,
            _ if sorts.has_form(sort, Op::ASSIGN) || sorts.has_form(sort, Op::SEQ) => Kind::Command,
            _ if is(Term::var(Name::new("x"))) => Kind::Variable,
            _ => Kind::Other,
        }
    }
}

impl Kind {
    fn description(self) -> &'static str {
        match self {
            Kind::Command => "a command",
            Kind::Variable => "a variable",
            Kind::Condition => "a condition",
            Kind::Number => "a number",
            Kind::Arithmetic => "an arithmetic expression",
            Kind::Expression => "an expression",
            Kind::Other => "another construct",
        }
    }
}

fn describe(term: &Term) -> String {
    match term {
        Term::Node(node) => match node.op.declared_name() {
            Some(name) => format!("the call of `{name}`"),
            None => node.op.description().into(),
        },
        Term::Bool(..) => "a truth value".into(),
        Term::Var(..) => "a variable".into(),
        Term::Store(_) => "a store".into(),
        _ => "a number".into(),
    }
}
