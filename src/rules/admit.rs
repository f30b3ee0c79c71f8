//! Reading a program of a language, and refusing one outside its syntax at the offending place.

use super::{Alternative, Mask, Pattern, Production, Rules};
use crate::model::{Diagnostic, Name, Op, Relation, Source, Store, Term};
use crate::syntax::{Charset, Dialect, Position, Printer, Program, Reading, Role, Text};
use std::sync::Arc;

impl Rules {
    pub fn parse(&self, source: &Arc<Source>) -> Result<Program, Diagnostic> {
        let is_test = |sort: &Mask| self.sorts.forms(Op::Eq).any(|form| form.sorts.meets(*sort));
        let lets_test = self.sorts.forms(Op::Let).any(|form| form.args.last().is_some_and(is_test));
        let position = match (self.has(Op::Assign), lets_test) {
            (true, true) => Position::Either,
            (true, false) => Position::Command,
            (false, _) => Position::Expression,
        };
        self.admit(self.reading(|reading| Program::parse(source, reading, position))?)
    }

    /// `{P} c {Q}`
    pub fn parse_triple(&self, source: &Arc<Source>) -> Result<Program, Diagnostic> {
        self.admit(self.reading(|reading| Program::parse_triple(source, reading))?)
    }

    /// `term` with a store at each place that needs one and has `{}`, or a name that `named` knows.
    pub fn with_stores(
        &self,
        term: &Term,
        source: &Source,
        named: &dyn Fn(Name) -> Result<Option<Store>, Diagnostic>,
    ) -> Result<Term, Diagnostic> {
        if !self.sorts.has_stores_in_terms() {
            return Ok(term.clone());
        }
        term.try_map_args(|index, arg| {
            let takes = |arg: &Term| self.sorts.takes(term, index, self.sorts.of(arg));
            let is_braces = || source.text[arg.span().start()..].starts_with('{');
            let store = match arg {
                _ if takes(arg) || !takes(&Term::Store(Store::default())) => None,
                Term::Var(name, _) => named(*name)?,
                _ => (arg.op() == Some(Op::Skip) && is_braces()).then(Store::default),
            };
            store.map_or_else(|| self.with_stores(arg, source, named), |own| Ok(Term::Store(own)))
        })
    }

    pub fn reading<T>(&self, read: impl FnOnce(Reading) -> T) -> T {
        let is_constructor =
            |name: Name| self.sorts.forms(Op::Call).any(|form| form.label == Some(name));
        read(Reading {
            grammar: self.grammar,
            dialect: Dialect::Program,
            is_constructor: &is_constructor,
        })
    }

    /// The sorts that a program may have, in the order of the `start` lines.
    pub fn start_sorts(&self) -> Vec<Mask> {
        let systems = Relation::BOTH.into_iter().filter_map(|relation| self.system(relation));
        let mut sorts = Vec::new();
        for start in systems.flat_map(|system| &system.start_patterns) {
            let sort = match &start.term {
                Some(Pattern::Bind(_, sort)) => *sort,
                Some(Pattern::Node(op, _)) => {
                    self.sorts.forms(*op).fold(Mask::default(), |all, form| all.union(form.sorts))
                }
                _ => continue,
            };
            sorts.extend(Some(sort).filter(|sort| !sorts.contains(sort)));
        }
        sorts
    }

    pub fn program_sorts(&self) -> Mask {
        self.start_sorts().into_iter().fold(Mask::default(), Mask::union)
    }

    fn admit(&self, mut program: Program) -> Result<Program, Diagnostic> {
        for term in [&mut program.term, &mut program.annotated] {
            *term = self.with_stores(term, &program.source, &|_| Ok(None))?;
        }
        let (mut term, mut wanted) = (&program.term, self.program_sorts());
        if self.sorts.of(term).meets(wanted) {
            return Ok(program);
        }
        let mut parent = None;
        // Follow the form that fits best, down to the first argument that does not.
        loop {
            let args = &term.args()[usize::from(term.op() == Some(Op::Call))..];
            let misfits = |sorts: &[Mask]| -> Vec<_> {
                args.iter()
                    .zip(sorts.to_vec())
                    .filter(|(arg, sort)| !self.sorts.of(arg).meets(*sort))
                    .collect()
            };
            let forms = self.sorts.forms_like(term).filter(|form| form.sorts.meets(wanted));
            match forms.map(|form| misfits(&form.args)).min_by_key(Vec::len).as_deref() {
                Some([misfit, ..]) => (parent, (term, wanted)) = (Some(term), *misfit),
                _ => {
                    let refusal = self.refusal(&program.source, term, wanted, parent);
                    return Err(refusal.after(program.warnings));
                }
            }
        }
    }

    fn refusal(
        &self,
        source: &Arc<Source>,
        term: &Term,
        wanted: Mask,
        parent: Option<&Term>,
    ) -> Diagnostic {
        let (found, language) = (describe(term), &self.name);
        // A missing `else` is read as a `skip` that spans its `if`.
        if term.op() == Some(Op::Skip)
            && parent.is_some_and(|outer| outer.op() == Some(Op::If) && outer.span() == term.span())
        {
            let hint = "here it needs both branches: `if … then … else …`";
            return source.error(term.span(), "this `if` has no `else`").hint(hint);
        }
        let sorts = self.productions.iter().enumerate();
        let sorts: Vec<_> = sorts.filter(|(sort, _)| wanted.meets(Mask::of(*sort))).collect();
        let printer = self.printer(Charset::Unicode);
        let own = sorts.iter().find(|(_, sort)| sort.mentions(term.op())).or(sorts.first());
        // A form nested in another has no sort of its own.
        let outer =
            || self.productions.iter().find(|sort| sort.mentions(parent.and_then(Term::op)));
        let grammar = match own.map(|(_, sort)| *sort).or_else(outer) {
            Some(sort) => format!("in {language}, {}", sort.text(printer)),
            None => format!("`premise rules {language}` shows the syntax"),
        };
        let is_known = match term.op() {
            Some(_) => self.sorts.forms_like(term).next().is_some(),
            None => self.sorts.of(term) != Mask::default(),
        };
        if is_known {
            let mut kinds: Vec<_> =
                sorts.iter().map(|(sort, _)| self.describe_sort(*sort)).collect();
            kinds.dedup();
            let message = match kinds.as_slice() {
                [kind] => format!("expected {kind} here, but this is {found}"),
                _ => format!("{found} cannot stand here"),
            };
            let hint = match (kinds.as_slice(), term.op()) {
                (["a condition"], Some(Op::Assign)) => "compare with `=` or `==`".into(),
                (["a condition"], _) => "compare it with something: `x != 0`".into(),
                _ => grammar,
            };
            return source.error(term.span(), message).hint(hint);
        }
        let hint = match term.op() {
            Some(Op::App) if self.has(Op::Seq) => {
                "is a `;` or an operator missing? For functions, use --rules cbv".into()
            }
            Some(Op::App) => "is an operator missing? For functions, use --rules cbv".into(),
            Some(Op::Fun) => "for functions, use --rules cbv".into(),
            Some(Op::Par | Op::Choice) => "use --rules imp-par".into(),
            Some(Op::Numeral) => "write the plain number, or use --rules aexp".into(),
            Some(Op::For) => {
                "write it with `while`, or use rules that define it: `premise examples for`".into()
            }
            Some(Op::Call) => {
                "there are no procedures; a rule file can declare `name(t1, …, tn)` under `syntax`"
                    .into()
            }
            _ => grammar,
        };
        source.error(term.span(), format!("{found} is not part of {language}")).hint(hint)
    }

    /// A sort in a user's words, judged by what it holds.
    fn describe_sort(&self, sort: usize) -> &'static str {
        let holds = |op| self.sorts.forms(op).any(|form| form.sorts.meets(Mask::of(sort)));
        let is = |term| self.sorts.of(&term).meets(Mask::of(sort));
        match (is(Term::int(7)), is(Term::truth(true)) || holds(Op::Eq)) {
            (false, false) if holds(Op::Assign) || holds(Op::Seq) => "a command",
            (false, false) if is(Term::var(Name::new("x"))) => "a variable",
            (false, true) => "a condition",
            (true, false) if self.sorts.heads(Mask::of(sort)).len() == 1 => "a number",
            (true, false) => "an arithmetic expression",
            (true, true) => "an expression",
            (false, false) => "another construct",
        }
    }
}

fn describe(term: &Term) -> String {
    match (term, term.view()) {
        (_, Some((Op::Call, [Term::Label(name), ..]))) => format!("the call of `{name}`"),
        (_, Some((op, _))) => op.description().into(),
        (Term::Bool(..), _) => "a truth value".into(),
        (Term::Var(..), _) => "a variable".into(),
        (Term::Store(_), _) => "a store".into(),
        _ => "a number".into(),
    }
}

impl Production {
    fn mentions(&self, op: Option<Op>) -> bool {
        self.alternatives.iter().any(|each| matches!(each, Alternative::Form(form) if form.subterms().any(|part| op.is_some() && part.op() == op)))
    }

    /// `n, m`
    pub fn head(&self, printer: Printer) -> Text {
        let mut line = Text::default();
        for name in &self.names {
            if !line.is_empty() {
                line.put(",", Role::Symbol).space();
            }
            line.append(&printer.term(&Term::Meta(*name, crate::model::Span::NONE)));
        }
        line
    }

    pub fn forms(&self, printer: Printer) -> Vec<Text> {
        let form = |alternative: &Alternative| match alternative {
            Alternative::Variable => Text::prose("variable"),
            Alternative::Integer => Text::prose("integer"),
            Alternative::Store => Text::prose("store"),
            Alternative::Form(form) => printer.formula(form),
        };
        self.alternatives.iter().map(form).collect()
    }

    fn text(&self, printer: Printer) -> String {
        let forms: Vec<_> = self.forms(printer).iter().map(Text::to_string).collect();
        format!("{} ::= {}", self.head(printer), forms.join(" | "))
    }
}
