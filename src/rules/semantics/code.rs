//! This module defines what the equations of a semantic function are compiled to.
//!
//! Code has no names and no binders. A variable is a path into an argument of its function, and a
//! `λ` is a function of its own whose first arguments are its free variables. That is lambda
//! lifting (Johnsson, "Lambda Lifting: Transforming Programs to Recursive Equations", 1985).

use crate::model::{Arithmetic, Comparison, Name, Op, Sort, Term, Undefined};
use crate::rules::operation::Operation;
use crate::syntax::metalanguage::FunctionForm;

#[derive(Debug)]
pub struct CompiledFunction {
    pub arity: usize,
    /// One for each equation. The first that fits is used.
    pub clauses: Vec<Clause>,
    pub source: FunctionSource,
}

/// An expression outside any equation.
#[derive(Debug)]
pub struct CompiledExpression {
    /// The code, whose arguments are the values of the expression's free metavariables.
    pub code: Code,
    /// Its λs, whose indices follow those of the file's functions.
    pub lambdas: Vec<CompiledFunction>,
}

#[derive(Debug)]
pub enum FunctionSource {
    /// A `function` section, with its name.
    Section(Name, FunctionForm),
    /// A `λ`, with its free variables.
    Lambda(Term, Vec<Name>),
}

#[derive(Debug)]
pub struct Clause {
    /// The head of the first argument, if the clause asks for one. Most clauses fail on this alone.
    pub head: Option<Op>,
    pub tests: Vec<PatternTest>,
    /// The value of each side condition is one more argument, which must pass its tests.
    pub conditions: Vec<(Code, Vec<PatternTest>)>,
    pub body: Code,
}

/// A part of an argument.
#[derive(Clone, Debug)]
pub struct Variable {
    pub argument: usize,
    pub path: Box<[u8]>,
}

#[derive(Debug)]
pub struct PatternTest(pub Variable, pub Check);

#[derive(Debug)]
pub enum Check {
    /// The part has this head and this many arguments.
    Head(Op, usize),
    Sort(Sort),
    Equals(Term),
    SameAs(Variable),
}

#[derive(Clone, Debug)]
pub enum Code {
    Constant(Term),
    Variable(Variable),
    Build(Op, Vec<Code>),
    /// Calls the function with this index, on all of its arguments.
    Call(usize, Vec<Code>, Recursion),
    Apply(Box<Code>, Vec<Code>),
    If(Box<[Code; 3]>),
    Arithmetic(Arithmetic, Box<[Code; 2]>),
    Test(Comparison, Box<[Code; 2]>),
    /// `f[x ↦ v]`, for a store, a map or a function.
    Update(Box<[Code; 3]>),
    /// `σ'[x ↦ σ(x)]` of σ', x and σ, which also carries over that x is unset.
    Restore(Box<[Code; 3]>),
    /// Any other mathematics that a rule could have.
    Compute(Operation, Vec<Code>),
    Fail(Undefined),
    /// Runs the second code with the value of the first as its argument 1. Only specialising makes
    /// this.
    Then(Box<[Code; 2]>),
}

/// Whether a call could be part of a recursion that has no end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recursion {
    /// It could not, as its phrase is smaller than the caller's.
    Structural,
    /// It applies a function that is a value.
    Indirect,
    /// It starts another turn of a loop.
    Turn,
}

impl Code {
    pub fn argument(index: usize) -> Code {
        Code::Variable(Variable::whole(index))
    }

    /// The code directly inside this.
    pub fn parts_mut(&mut self) -> Vec<&mut Code> {
        match self {
            Code::Constant(_) | Code::Variable(_) | Code::Fail(_) => Vec::new(),
            Code::Build(_, parts) | Code::Call(_, parts, _) | Code::Compute(_, parts) => {
                parts.iter_mut().collect()
            }
            Code::Apply(function, parts) => [&mut **function].into_iter().chain(parts).collect(),
            Code::If(parts) | Code::Update(parts) | Code::Restore(parts) => {
                parts.iter_mut().collect()
            }
            Code::Arithmetic(_, parts) | Code::Test(_, parts) | Code::Then(parts) => {
                parts.iter_mut().collect()
            }
        }
    }
}

impl Variable {
    /// The same part of another argument.
    pub fn within(&self, argument: usize) -> Variable {
        Variable { argument, ..self.clone() }
    }

    #[inline(always)]
    pub fn value<'t>(&self, arguments: &[&'t Term]) -> &'t Term {
        let whole = arguments[self.argument];
        self.path.iter().fold(whole, |term, index| &term.args()[usize::from(*index)])
    }

    pub fn whole(argument: usize) -> Variable {
        Variable { argument, path: Box::default() }
    }

    pub fn child(&self, index: usize) -> Variable {
        Variable { argument: self.argument, path: [&self.path[..], &[index as u8]].concat().into() }
    }
}
