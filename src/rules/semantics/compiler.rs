//! This module compiles equations to [`Code`].
//!
//! ```text
//! A⟦a0 + a1⟧σ = A⟦a0⟧σ + A⟦a1⟧σ
//!
//! head   ADD
//! body   Arithmetic(Add, Call(A, 0.0, 1), Call(A, 0.1, 1))      where 0.1 is part 1 of argument 0
//! ```

use super::code::{
    Check, Clause, Code, CompiledExpression, CompiledFunction, FunctionSource, PatternTest,
    Recursion, Variable,
};
use super::functions::{Condition, Equation, Evaluation, SemanticFunction};
use crate::model::{Arithmetic, Name, Op, Purpose, Sort, Term, Undefined, deep};
use crate::rules::compile::OperationTable;
use crate::rules::language::Rules;
use crate::rules::operation::Operation;
use std::rc::Rc;

struct Compiler<'r> {
    rules: &'r Rules,
    /// The index of the first of `lambdas`.
    first_lambda: usize,
    lambdas: Vec<CompiledFunction>,
    /// The first pattern of the equation that is being compiled.
    phrase: Option<Term>,
}

/// The terms that code can take from its arguments: each metavariable, and each whole pattern.
type Scope = Vec<(Term, Variable)>;

impl Rules {
    /// The code of the file's functions in their order, and then that of their λs.
    pub fn compiled_functions(&self) -> &[CompiledFunction] {
        self.semantics.compiled.get_or_init(|| {
            let functions = &self.semantics.functions;
            let mut compiler = Compiler::new(self, functions.len());
            let mut compiled =
                Vec::from_iter(functions.iter().map(|function| compiler.function(function)));
            compiled.append(&mut compiler.lambdas);
            compiled
        })
    }

    /// Compiles `expression` as a function of its free metavariables.
    pub fn compiled_expression(&self, expression: &Term) -> CompiledExpression {
        let mut compiler = Compiler::new(self, self.compiled_functions().len());
        let code =
            compiler.code(expression, Vec::new(), &scope_of(&expression.free_metavariables()));
        CompiledExpression { code, lambdas: compiler.lambdas }
    }

    /// As [`Rules::compiled_expression`], for an expression that is evaluated again and again.
    pub fn code_in_rule(&self, expression: &Term) -> Rc<CompiledExpression> {
        let mut known = self.semantics.of_rules.borrow_mut();
        known
            .entry(expression.clone())
            .or_insert_with(|| Rc::new(self.compiled_expression(expression)))
            .clone()
    }

    /// The sort that a term must be tested for to match `metavariable`, where every term has the
    /// sort `known`. A function is of no sort, so a test that says nothing must not be made.
    pub fn sort_to_test(&self, metavariable: &Term, known: &[Sort]) -> Option<Sort> {
        let sort = self.signature.sort_of(metavariable)?;
        let is_implied = known.iter().all(|known| self.signature.sorts.is_part(*known, sort));
        if is_implied { None } else { Some(sort) }
    }

    /// The sorts that argument `index` has in the forms with the head of `pattern`. A part of a
    /// tuple may have any.
    pub fn sorts_at(&self, pattern: &Term, index: usize) -> Vec<Sort> {
        self.signature.sorts.forms_like(pattern).map(|form| form.args[index]).collect()
    }
}

fn scope_of(names: &[Name]) -> Scope {
    let numbered = names.iter().enumerate();
    numbered.map(|(index, name)| (Term::meta(name.as_str()), Variable::whole(index))).collect()
}

impl<'r> Compiler<'r> {
    fn new(rules: &'r Rules, first_lambda: usize) -> Compiler<'r> {
        Compiler { rules, first_lambda, lambdas: Vec::new(), phrase: None }
    }

    fn function(&mut self, function: &SemanticFunction) -> CompiledFunction {
        let equations = function.equations.iter();
        CompiledFunction {
            arity: function.arity(),
            clauses: equations.map(|equation| self.clause(function, equation)).collect(),
            source: FunctionSource::Section(Name::new(&function.name), function.form.clone()),
        }
    }

    fn clause(&mut self, function: &SemanticFunction, equation: &Equation) -> Clause {
        let parameters = equation.parameters();
        self.phrase = parameters.first().copied().cloned();
        let mut scope = Scope::new();
        let mut tests = Vec::new();
        for (index, pattern) in parameters.iter().enumerate() {
            let known = function.form.parameters[index];
            self.pattern(pattern, Variable::whole(index), known.as_slice(), &mut scope, &mut tests);
        }
        let mut conditions = Vec::new();
        for (argument, condition) in (function.arity()..).zip(&equation.conditions) {
            let (pattern, value) = match condition {
                Condition::Holds(test) => (&self.rules.semantics.vocabulary.truths[0], test),
                Condition::Matches(pattern, value) => (pattern, value),
            };
            let code = self.code(value, Vec::new(), &scope);
            let mut tests = Vec::new();
            let known = function.sorts_of_conditions(self.rules);
            self.pattern(
                pattern,
                Variable::whole(argument),
                known.as_slice(),
                &mut scope,
                &mut tests,
            );
            conditions.push((code, tests));
        }
        let unnamed = (parameters.len()..function.arity()).map(Code::argument);
        let body = self.code(&equation.right, unnamed.collect(), &scope);
        let head = match tests.first() {
            Some(PatternTest(Variable { argument: 0, .. }, Check::Head(op, _))) => Some(*op),
            _ => None,
        };
        Clause { head, tests, conditions, body }
    }

    /// Adds the tests that the term `at` matches `pattern`, where it has one of the `known` sorts.
    fn pattern(
        &self,
        pattern: &Term,
        at: Variable,
        known: &[Sort],
        scope: &mut Scope,
        tests: &mut Vec<PatternTest>,
    ) {
        let mut test = |check| tests.push(PatternTest(at.clone(), check));
        match (pattern, scope.iter().find(|(bound, _)| bound == pattern)) {
            (Term::Meta(name, _), _) if name.as_str() == "_" => {}
            (Term::Meta(..), Some((_, earlier))) => test(Check::SameAs(earlier.clone())),
            (Term::Meta(..), None) => {
                if let Some(sort) = self.rules.sort_to_test(pattern, known) {
                    test(Check::Sort(sort));
                }
                scope.push((pattern.clone(), at));
            }
            (Term::Node(node), _) if node.op == Op::LIST && !node.args.is_empty() => {
                self.pattern(&as_cells(pattern), at, known, scope, tests)
            }
            (Term::Node(node), _) => {
                test(Check::Head(node.op, node.args.len()));
                for (index, arg) in node.args.iter().enumerate() {
                    let known = self.rules.sorts_at(pattern, index);
                    self.pattern(arg, at.child(index), &known, scope, tests);
                }
                scope.push((pattern.clone(), at));
            }
            _ => test(Check::Equals(pattern.clone())),
        }
    }

    fn all(&mut self, terms: &[Term], scope: &Scope) -> Vec<Code> {
        terms.iter().map(|term| self.code(term, Vec::new(), scope)).collect()
    }

    fn boxed<const N: usize>(&mut self, terms: [&Term; N], scope: &Scope) -> Box<[Code; N]> {
        Box::new(terms.map(|term| self.code(term, Vec::new(), scope)))
    }

    /// The code of `term` applied to the `pending` arguments.
    fn code(&mut self, term: &Term, pending: Vec<Code>, scope: &Scope) -> Code {
        deep(|| self.applied(term, pending, scope))
    }

    fn applied(&mut self, term: &Term, mut pending: Vec<Code>, scope: &Scope) -> Code {
        if let Some([function, argument]) = term.as_application() {
            pending.insert(0, self.code(argument, Vec::new(), scope));
            return self.code(function, pending, scope);
        } else if let Some((head, enclosed)) = term.as_call()
            && let Some(index) = self.rules.semantics.index(head)
            && let function = &self.rules.semantics.functions[index]
            && !matches!(function.evaluation, Evaluation::Search(_))
        {
            let recursion = self.recursion(enclosed.first());
            pending.splice(..0, self.all(enclosed, scope));
            return call(index, function.arity(), pending, recursion);
        }
        match (term.view(), &pending[..]) {
            (Some((Op::LAMBDA, [pattern, body])), [Code::Variable(argument), ..])
                if pattern.as_meta().is_some() =>
            {
                let mut inner = hidden(scope, pattern);
                inner.push((pattern.clone(), argument.clone()));
                self.code(body, pending.split_off(1), &inner)
            }
            (Some((Op::LAMBDA, _)), _) => self.lifted(term, pending, scope),
            (Some((Op::LET_IN, [pattern, value, body])), _) => {
                pending.insert(0, self.code(value, Vec::new(), scope));
                self.lifted(
                    &Term::node(Op::LAMBDA, [pattern.clone(), body.clone()]),
                    pending,
                    scope,
                )
            }
            (Some((Op::COMPOSED, [after, before])), [_, ..]) => {
                let first = pending.remove(0);
                pending.insert(0, self.code(before, vec![first], scope));
                self.code(after, pending, scope)
            }
            _ => applied(self.unapplied(term, scope), pending),
        }
    }

    /// A call on a phrase that is made of fewer nodes than the caller's cannot go on for ever.
    fn recursion(&self, phrase: Option<&Term>) -> Recursion {
        let Some((callee, caller)) = phrase.zip(self.phrase.as_ref()) else {
            return if self.phrase.is_some() { Recursion::Turn } else { Recursion::Indirect };
        };
        let count =
            |term: &Term, name: &Term| term.metavariables().filter(|other| *other == name).count();
        let is_smaller = callee.size() < caller.size()
            && callee.subterms().all(|part| part.purpose() != Purpose::Computed)
            && callee.metavariables().all(|name| count(callee, name) <= count(caller, name));
        if is_smaller { Recursion::Structural } else { Recursion::Turn }
    }

    /// Makes a function of `lambda`, and calls it on its free variables and `pending`.
    fn lifted(&mut self, lambda: &Term, mut pending: Vec<Code>, scope: &Scope) -> Code {
        let [pattern, body] = lambda.args() else { unreachable!("a λ has a pattern and a body") };
        let free = lambda.free_metavariables();
        let mut inner = scope_of(&free);
        let mut tests = Vec::new();
        self.pattern(pattern, Variable::whole(free.len()), &[], &mut inner, &mut tests);
        // A name that the λ binds may hide a part of the phrase.
        let outer = self.phrase.clone();
        self.phrase = outer.as_ref().map(|phrase| without_names(phrase, &lambda.bound_at(1)));
        let body = self.code(body, Vec::new(), &inner);
        self.phrase = outer;
        let captured = Vec::from_iter(scope_of(&free).into_iter().map(|(name, _)| name));
        pending.splice(..0, self.all(&captured, scope));
        let arity = free.len() + 1;
        self.lambdas.push(CompiledFunction {
            arity,
            clauses: vec![Clause { head: None, tests, conditions: Vec::new(), body }],
            source: FunctionSource::Lambda(lambda.clone(), free),
        });
        call(self.first_lambda + self.lambdas.len() - 1, arity, pending, Recursion::Structural)
    }

    /// The code of a term that is no application, call or binder.
    fn unapplied(&mut self, term: &Term, scope: &Scope) -> Code {
        if let Some((_, variable)) = scope.iter().rfind(|(bound, _)| bound == term) {
            return Code::Variable(variable.clone());
        }
        let Some((op, args)) = term.view() else { return Code::Constant(term.clone()) };
        let [yes, no] = &self.rules.semantics.vocabulary.truths;
        match (op, args) {
            (Op::CONDITIONAL, [test, yes, no]) => Code::If(self.boxed([test, yes, no], scope)),
            (Op::BOTH, [left, right]) => Code::If(self.boxed([left, right, no], scope)),
            (Op::EITHER, [left, right]) => Code::If(self.boxed([left, yes, right], scope)),
            (Op::NEGATION, [operand]) => Code::If(self.boxed([operand, no, yes], scope)),
            (Op::NEGATIVE, [n]) => {
                Code::Arithmetic(Arithmetic::Subtract, self.boxed([&Term::int(0), n], scope))
            }
            (Op::BOTTOM, _) => Code::Fail(Undefined::Bottom),
            (Op::ABORTED, _) => Code::Fail(Undefined::Aborted),
            (Op::DENOTED, [inner]) => self.code(inner, Vec::new(), scope),
            (Op::LIST, [_, ..]) => self.unapplied(&as_cells(term), scope),
            (Op::UPDATE, [store, key, value]) => match value.view() {
                Some((Op::LOOKUP, [outer, same])) if same == key => {
                    Code::Restore(self.boxed([store, key, outer], scope))
                }
                _ => Code::Update(self.boxed([store, key, value], scope)),
            },
            (_, [left, right]) if term.purpose() == Purpose::Computed => {
                match (op.test(), op.arithmetic()) {
                    (Some(comparison), _) => {
                        Code::Test(comparison, self.boxed([left, right], scope))
                    }
                    (_, Some(operation)) => {
                        Code::Arithmetic(operation, self.boxed([left, right], scope))
                    }
                    _ => self.computed(term, op, scope),
                }
            }
            _ => self.computed(term, op, scope),
        }
    }

    /// The code of a term whose head is one of the language, or of the mathematics of its rules.
    fn computed(&mut self, term: &Term, op: Op, scope: &Scope) -> Code {
        let table = OperationTable { syntax: &self.rules.syntax, signature: &self.rules.signature };
        match table.operation(term, None) {
            // A map or a set is built, and then put in order.
            Ok(Some((Operation::Ordered, parts))) => {
                Code::Compute(Operation::Ordered, vec![Code::Build(op, self.all(&parts, scope))])
            }
            Ok(Some((operation, operands))) => Code::Compute(operation, self.all(&operands, scope)),
            Ok(None) if term.purpose() != Purpose::Computed => {
                let args = self.all(term.args(), scope);
                let is_itself = |(code, arg): (&Code, &Term)| match code {
                    Code::Constant(value) => value.is(arg),
                    _ => false,
                };
                let is_constant = args.iter().zip(term.args()).all(is_itself);
                if is_constant { Code::Constant(term.clone()) } else { Code::Build(op, args) }
            }
            _ => Code::Fail(Undefined::WrongKind),
        }
    }
}

impl SemanticFunction {
    /// The sort that the value of a side condition is known to have. A pattern there tests the
    /// sorts of its metavariables, as in a rule, unless the value may be a function.
    pub fn sorts_of_conditions(&self, rules: &Rules) -> Option<Sort> {
        match self.evaluation {
            Evaluation::Metalanguage(_) => None,
            _ => Some(rules.signature.sorts.any()),
        }
    }
}

/// Calls a function on as many of `arguments` as it takes, or makes a closure if they are too few.
fn call(function: usize, arity: usize, mut arguments: Vec<Code>, recursion: Recursion) -> Code {
    if arguments.len() < arity {
        arguments.insert(0, Code::Constant(Term::int(function as i64)));
        return Code::Build(Op::CLOSURE, arguments);
    }
    let later = arguments.split_off(arity);
    applied(Code::Call(function, arguments, recursion), later)
}

fn applied(function: Code, arguments: Vec<Code>) -> Code {
    if arguments.is_empty() { function } else { Code::Apply(Box::new(function), arguments) }
}

/// `scope` without what mentions `name`.
fn hidden(scope: &Scope, name: &Term) -> Scope {
    let is_visible =
        |(term, _): &&(Term, Variable)| term.metavariables().all(|other| other != name);
    scope.iter().filter(is_visible).cloned().collect()
}

fn without_names(term: &Term, names: &[Name]) -> Term {
    term.instantiated(&Vec::from_iter(names.iter().map(|name| (*name, Term::Hole))))
}

/// `[a, b]` as `a :: b :: []`, which is how code holds a list.
fn as_cells(list: &Term) -> Term {
    let cell = |rest, item: &Term| Term::node(Op::CONS, [item.clone(), rest]);
    list.args().iter().rfold(Term::node(Op::LIST, []), cell)
}
