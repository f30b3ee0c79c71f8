//! This module defines the functions of a rule file as equations over the metalanguage.

use super::code::{CompiledExpression, CompiledFunction};
use crate::model::{CallHead, Op, Purpose, Relation, Term};
use crate::syntax::metalanguage::{FunctionForm, MetalanguageVocabulary};
use rustc_hash::FxHashMap;
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

/// Every function of a rule file.
#[derive(Debug, Default)]
pub struct Semantics {
    pub vocabulary: MetalanguageVocabulary,
    pub functions: Vec<SemanticFunction>,
    /// The `start` lines of the functions. Those of a file come before those that it inherits.
    pub starts: Vec<Term>,
    pub authorship: Authorship,
    /// The code of `functions` in their order, and then that of their λs. A run needs none of it,
    /// so it is made at the first call.
    pub compiled: OnceCell<Vec<CompiledFunction>>,
    /// The code of each expression that a rule has.
    pub of_rules: RefCell<FxHashMap<Term, Rc<CompiledExpression>>>,
    /// How often the equations and the rules have called each other, on the way to the present
    /// call.
    pub nesting: Cell<usize>,
}

/// Who wrote the equations of a file's semantic functions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Authorship {
    /// The file is a bundled one.
    Bundled,
    /// The file has only those that it inherits from a bundled one, if any.
    #[default]
    Inherited,
    User,
}

#[derive(Debug)]
pub struct SemanticFunction {
    pub name: String,
    pub form: FunctionForm,
    pub evaluation: Evaluation,
    pub equations: Vec<Rc<Equation>>,
}

/// How the value of a call is found.
#[derive(Clone, Debug, PartialEq)]
pub enum Evaluation {
    /// The equations are in the metalanguage. This is the `form` line, as it is written.
    Metalanguage(String),
    /// The function is also this relation of the rules, and its equations need no search.
    Either(Relation),
    /// An equation needs the search for this relation, as one with a family or a fresh name does.
    Search(Relation),
}

#[derive(Debug, PartialEq, Eq)]
pub struct Equation {
    /// What follows `by`, or else the name of the function.
    pub name: String,
    pub left: Term,
    pub right: Term,
    pub conditions: Vec<Condition>,
}

/// What follows `where`.
#[derive(Debug, PartialEq, Eq)]
pub enum Condition {
    Holds(Term),
    /// The value of the second term matches the first, which gives its names their values.
    Matches(Term, Term),
}

impl Semantics {
    /// The index of the function that has this head.
    pub fn index(&self, head: CallHead) -> Option<usize> {
        self.functions.iter().position(|function| function.form.head == head)
    }

    /// The function that `term` calls, with the arguments that it has so far.
    pub fn called<'t>(&self, term: &'t Term) -> Option<(&SemanticFunction, Vec<&'t Term>)> {
        let function = &self.functions[self.index(term.spine().0.as_call()?.0)?];
        Some((function, arguments(term)))
    }

    /// Whether one of its equations is `wanted`, under any name.
    pub fn has(&self, wanted: &Equation) -> bool {
        let is_same = |equation: &Rc<Equation>| {
            equation.general() == wanted.general() && equation.conditions == wanted.conditions
        };
        self.functions.iter().flat_map(|function| &function.equations).any(is_same)
    }

    /// The functions whose equations are in the metalanguage, each with its `form` line.
    pub fn of_metalanguage(&self) -> impl Iterator<Item = (&SemanticFunction, &str)> {
        self.functions.iter().filter_map(|function| match &function.evaluation {
            Evaluation::Metalanguage(form) => Some((function, form.as_str())),
            _ => None,
        })
    }
}

impl SemanticFunction {
    pub fn is_of_metalanguage(&self) -> bool {
        matches!(self.evaluation, Evaluation::Metalanguage(_))
    }

    /// How many arguments a call has when an equation is applied to it.
    pub fn arity(&self) -> usize {
        self.form.parameters.len()
    }
}

impl Equation {
    /// The patterns on the left, one for each argument.
    pub fn parameters(&self) -> Vec<&Term> {
        arguments(&self.left)
    }

    /// `left = right`
    pub fn general(&self) -> Term {
        Term::node(Op::EQ, [self.left.clone(), self.right.clone()])
    }
}

impl Condition {
    pub fn written(&self) -> Term {
        match self {
            Condition::Holds(test) => test.clone(),
            Condition::Matches(pattern, value) => {
                Term::node(Op::EQ, [pattern.clone(), value.clone()])
            }
        }
    }
}

/// The arguments of `call`: those in its brackets, and then those that follow them.
fn arguments(call: &Term) -> Vec<&Term> {
    let (head, applied) = call.spine();
    head.as_call().map_or(&[][..], |(_, enclosed)| enclosed).iter().chain(applied).collect()
}

/// Whether a value can be matched against `term` by their shapes alone.
pub fn is_pattern(term: &Term) -> bool {
    term.subterms().all(|part| {
        let is_function = matches!(part.op(), Some(Op::LAMBDA | Op::COMPOSED | Op::FIX));
        let has_shape = matches!(
            part.purpose(),
            Purpose::Ordinary
                | Purpose::Loop
                | Purpose::Unit
                | Purpose::Local
                | Purpose::Configuration
                | Purpose::EmptyList
                | Purpose::Cell(_)
        );
        has_shape && !is_function && !part.is_open()
    })
}
