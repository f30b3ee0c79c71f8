//! This module turns the terms of a rule file into schematic terms.
//!
//! Whatever the kernel has no exact meaning for is refused here, with an [`Obstacle`].

use super::schematic::{Container, Function, Metavariable, Schematic, SpelledFunction, Symbol};
use super::theory::{FunctionSource, Obstacle, Theory};
use crate::model::{Comparison, Name, Op, Purpose, Relation, Sort, Term, Unset};
use crate::rules::{Operation, OperationTable, Rules, StoreOperation};
use crate::syntax::Charset;
use std::rc::Rc;

pub type Translation<T> = Result<T, Obstacle>;

/// The obstacle that `term` is.
pub(super) fn unknown<T>(rules: &Rules, term: &Term) -> Translation<T> {
    let text = rules.printer(Charset::Unicode).formula(term);
    Err(Obstacle(format!("proofs cannot reason about `{text}` yet")))
}

/// `term` with a placeholder for each of its `operands`.
fn spelling(term: &Term, operands: &[Term], used: &mut Vec<usize>) -> Term {
    let equal = || (0..operands.len()).filter(|index| operands[*index] == *term);
    match equal().find(|index| !used.contains(index)).or(equal().next()) {
        Some(index) => {
            used.push(index);
            SpelledFunction::placeholder(index)
        }
        None => term.map_args(|_, arg| spelling(arg, operands, used)),
    }
}

/// The call of `function` on `args`, which is written as `term` is on its `operands`.
pub(super) fn call(
    function: Function,
    term: &Term,
    operands: &[Term],
    args: Vec<Schematic>,
) -> Schematic {
    let mut used = Vec::new();
    let spelling = term.map_args(|_, arg| spelling(arg, operands, &mut used));
    Schematic::node(Symbol::Function(Rc::new(SpelledFunction { function, spelling })), args)
}

/// `container(key)`
pub fn lookup(kind: Container, container: Schematic, key: Schematic) -> Schematic {
    let operands = [0, 1].map(SpelledFunction::placeholder);
    call(
        Function::Lookup(kind),
        &Term::node(Op::LOOKUP, operands.clone()),
        &operands,
        vec![container, key],
    )
}

impl Theory<'_> {
    pub(super) fn operations(&self) -> OperationTable<'_> {
        OperationTable { syntax: &self.rules.syntax, signature: &self.rules.signature }
    }

    pub fn term(&self, term: &Term) -> Translation<Schematic> {
        let refused = || unknown(self.rules, term);
        let given = self.rules.syntax.mixfix.syntax.given.map(|(name, _)| name);
        let (op, args) = match term {
            Term::Meta(name, _) if Some(*name) == given => return refused(),
            Term::Meta(name, _) => {
                let Some(sort) = self.rules.signature.sort_of(term) else { return refused() };
                return Ok(Metavariable { name: *name, sort, copy: 0 }.into());
            }
            Term::Unknown(gap) => {
                let name = Name::new(&gap.to_string());
                return Ok(Metavariable { name, sort: gap.sort, copy: 0 }.into());
            }
            Term::Node(node) => (node.op, &node.args),
            Term::Label(_) | Term::Register(..) | Term::Registers(_) => return refused(),
            Term::Store(store) if self.has_vague_domains() && !store.is_empty() => {
                return refused();
            }
            _ => return Ok(Schematic::Literal(term.clone())),
        };
        match self.operations().operation(term, None) {
            Ok(Some((operation, operands))) => return self.computed(term, operation, &operands),
            Ok(None) => {}
            Err(_) => return refused(),
        }
        let built = Schematic::node(Symbol::Constructor(op), self.terms(args.iter())?);
        let has_plain_binders = self.binders(&built).iter().all(|binder| {
            built.args()[binder.names]
                .as_variable()
                .is_some_and(|name| self.sorts.name_kind(name.sort).is_some())
        });
        match term.purpose() {
            Purpose::Computed | Purpose::Join | Purpose::Range | Purpose::Set => refused(),
            Purpose::Local if self.rules.signature.renames => refused(),
            _ if has_plain_binders => Ok(built),
            _ => refused(),
        }
    }

    pub(super) fn terms<'a>(
        &self,
        terms: impl IntoIterator<Item = &'a Term>,
    ) -> Translation<Vec<Schematic>> {
        terms.into_iter().map(|term| self.term(term)).collect()
    }

    /// Translates `term`, which `operation` works out from `operands`.
    fn computed(
        &self,
        term: &Term,
        operation: Operation,
        operands: &[Term],
    ) -> Translation<Schematic> {
        if let Some((Op::MEANING, [Term::Label(name), ..])) = term.view()
            && let Some(index) = self.semantic_function(crate::model::CallHead::Bracketed(*name), 2)
        {
            return Ok(call(Function::Call(index), term, operands, self.terms(operands)?));
        } else if let Some((Op::DENOTED, [expression])) = term.view()
            && let Some(value) = self.metalanguage(expression, self.rules)
        {
            return Ok(value);
        }
        let args = self.terms(operands)?;
        match self.function(operation, &args) {
            Some(function) => Ok(call(function, term, operands, args)),
            None => unknown(self.rules, term),
        }
    }

    /// The function that `operation` is on these arguments.
    pub(super) fn function(&self, operation: Operation, args: &[Schematic]) -> Option<Function> {
        let sorts = &self.sorts;
        let is_integer = |place: usize| sorts.has_sort(&args[place], sorts.integers);
        let is_store = |place: usize| sorts.has_sort(&args[place], sorts.stores);
        let is_name = |place: usize| sorts.kind_of(&args[place]).is_some();
        let opaque = |sort: Sort| Function::Opaque(operation.clone(), sort);
        Some(match &operation {
            Operation::Arithmetic(arithmetic) if is_integer(0) && is_integer(1) => {
                Function::Arithmetic(*arithmetic)
            }
            Operation::Truth(comparison, [yes, no])
                if is_equality(*comparison) || is_integer(0) && is_integer(1) =>
            {
                Function::Truth(*comparison, [self.term(yes).ok()?, self.term(no).ok()?])
            }
            Operation::OnStore(on_store) if is_store(0) => match on_store {
                StoreOperation::Read if is_name(1) => Function::Lookup(Container::Store),
                StoreOperation::Write if is_name(1) && is_integer(2) => {
                    Function::Update(Container::Store)
                }
                StoreOperation::Restore if is_name(1) && is_store(2) => Function::Restore,
                StoreOperation::Output if is_integer(1) => Function::Output,
                StoreOperation::Read | StoreOperation::Next => opaque(sorts.integers),
                StoreOperation::Has(_) if self.has_vague_domains() => return None,
                StoreOperation::Has(_) => opaque(sorts.truths),
                _ => opaque(sorts.stores),
            },
            Operation::Lookup => Function::Lookup(self.container(&args[0])?),
            Operation::Update { .. } => Function::Update(self.container(&args[0])?),
            Operation::Extend => {
                let is_list = |sort| sorts.is_list(sort) && sorts.has_sort(&args[1], sort);
                sorts.declared().any(is_list).then_some(Function::Extend)?
            }
            // A substitution fails where its result would not be a term of the language.
            Operation::Substitute
                if sorts
                    .declared()
                    .any(|sort| sorts.has_result_of_sort(&Function::Substitute, args, sort)) =>
            {
                Function::Substitute
            }
            Operation::Plug if self.is_plain_context(&args[0], &mut Vec::new()) => Function::Plug,
            Operation::Call(relation) => Function::Call(self.function_of(*relation)?),
            Operation::Size => opaque(sorts.integers),
            Operation::Formula(_)
                if !self.has_vague_domains() || !(0..args.len()).any(is_store) =>
            {
                opaque(sorts.truths)
            }
            Operation::Arithmetic(_) | Operation::Truth(..) | Operation::Denote(_)
                if !self.rules.signature.renames =>
            {
                opaque(sorts.any)
            }
            _ => return None,
        })
    }

    /// Whether two stores may be equal though their domains differ, as `{x ↦ 0}` and `{}` are where
    /// an unset variable reads as 0.
    pub(super) fn has_vague_domains(&self) -> bool {
        self.rules.unset == Unset::Zero
    }

    pub(super) fn container(&self, term: &Schematic) -> Option<Container> {
        let mut tables = self.sorts.declared().filter(|sort| self.sorts.has_sort(term, *sort));
        tables.find_map(|sort| Some(self.sorts.entry(sort)?.0))
    }

    /// Whether `context` has a hole, and binds no name round it.
    fn is_plain_context(&self, context: &Schematic, assumed: &mut Vec<Sort>) -> bool {
        if let Some(Metavariable { sort, .. }) = context.as_variable() {
            if assumed.contains(&sort) {
                return true;
            }
            assumed.push(sort);
            return self.sorts.is_context(sort)
                && self.sorts.forms(sort).all(|frame| self.is_plain_context(frame, assumed));
        }
        match self.sorts.place_of_hole(context) {
            Some(place) => {
                self.bound_in(context, place).next().is_none()
                    && self.is_plain_context(&context.args()[place], assumed)
            }
            None => *context == Schematic::HOLE,
        }
    }

    pub(super) fn function_of(&self, relation: Relation) -> Option<usize> {
        self.functions
            .iter()
            .position(|function| function.source == FunctionSource::Rules(relation))
    }
}

pub(super) fn is_equality(comparison: Comparison) -> bool {
    matches!(comparison, Comparison::Equal | Comparison::Unequal)
}
