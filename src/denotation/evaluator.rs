//! The evaluator runs compiled equations, by value and from the left.
//!
//! A call in tail position is a jump, so a loop takes no stack. A call that needs its own value is
//! ⊥. It is found by Brent's cycle detection ("An Improved Monte Carlo Factorization Algorithm",
//! 1980), along the calls that are under way.

use super::read_back::written;
use super::specialise::Specialised;
use super::values::Primitives;
use crate::model::{CallHead, TermNode};
use crate::model::{
    Domain, Limit, Op, Relation, Schema, Span, Term, Undefined, Valuation, deep, limits,
};
use crate::rules::semantics::{
    Clause, Code, CompiledExpression, CompiledFunction, FunctionSource, PatternTest, Recursion,
};
use crate::rules::{Calculator, Operation, Rules};
use crate::syntax::metalanguage::FunctionForm;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

type Result<T> = std::result::Result<T, Undefined>;
type Arguments = SmallVec<[Term; 3]>;
type Borrowed<'t> = SmallVec<[&'t Term; 4]>;

/// The work that each turn of a loop is allowed, where a call counts one.
const WORK_FOR_A_TURN: u64 = 30;
/// After how many turns it is worth specialising.
const TURNS_BEFORE_SPECIALISING: u64 = 16;
/// How many specialised functions are kept. Equations may build new phrases for ever.
const MOST_SPECIALISED: usize = 10_000;
/// The work that is allowed besides.
const BASIC_WORK: u64 = 1_000_000;

/// What only the engine's search can do for an equation.
pub trait RuleSearch {
    /// Carries out an operation that the calculator cannot.
    fn compute(&self, rules: &Rules, operation: &Operation, operands: &[Term]) -> Result<Term>;

    /// The equation of `function` that applies to `arguments`, with the values of its names.
    fn equation(
        &self,
        rules: &Rules,
        function: Relation,
        arguments: &[Term],
    ) -> Option<(Rc<Schema>, Valuation)>;
}

/// Evaluates expressions until it has taken its turns or done its work.
pub struct Evaluator<'a, D> {
    pub rules: &'a Rules,
    pub calculator: &'a Calculator<'a, D>,
    pub search: &'a dyn RuleSearch,
    /// The limit on turns of loops.
    most: u64,
    turns: Cell<u64>,
    /// The count of the calculator's work at which to stop.
    most_work: u64,
    /// The least n for which an iterate Γⁿ(⊥) was applied.
    pub least_iterate: Cell<i64>,
}

/// The evaluation of one expression.
struct Run<'a, D> {
    evaluator: &'a Evaluator<'a, D>,
    primitives: Primitives<'a, D>,
    functions: &'a [CompiledFunction],
    lambdas: &'a [CompiledFunction],
    depth: Cell<u64>,
    trail: RefCell<Trail>,
    /// The code of each function for each phrase, by its address, once the program has shown that
    /// it loops.
    specialised: RefCell<FxHashMap<(usize, *const TermNode), Rc<Specialised>>>,
}

/// What is kept of the recursive calls that are under way.
#[derive(Clone, Default)]
struct Trail {
    length: u64,
    /// The call at which the length was last a power of two.
    earlier: Option<Rc<(usize, Arguments)>>,
}

/// How code in tail position ends.
enum Exit {
    Value(Term),
    Call(usize, Arguments, Recursion),
}

impl<'a, D: Domain> Evaluator<'a, D> {
    /// An evaluator for `most` turns of loops, and other work in proportion. `None` is no limit.
    pub fn new(
        rules: &'a Rules,
        calculator: &'a Calculator<'a, D>,
        search: &'a dyn RuleSearch,
        most: Option<u64>,
    ) -> Evaluator<'a, D> {
        let most = most.unwrap_or(u64::MAX);
        let work = most.saturating_mul(WORK_FOR_A_TURN).saturating_add(BASIC_WORK);
        Evaluator {
            rules,
            calculator,
            search,
            most,
            turns: Cell::new(0),
            most_work: calculator.work.get().saturating_add(work),
            least_iterate: Cell::new(i64::MAX),
        }
    }

    /// The value of a closed `expression`.
    pub fn value(&self, expression: &Term) -> Result<Term> {
        if !expression.free_metavariables().is_empty() {
            return Err(Undefined::WrongKind);
        }
        self.run(&self.rules.compiled_expression(expression), &[])
    }

    /// The value of `expression`, whose free metavariables are `arguments`.
    pub fn run(&self, expression: &CompiledExpression, arguments: &[Term]) -> Result<Term> {
        let run = Run {
            evaluator: self,
            primitives: self.primitives(),
            functions: self.rules.compiled_functions(),
            lambdas: &expression.lambdas,
            depth: Cell::new(0),
            trail: RefCell::default(),
            specialised: RefCell::default(),
        };
        let value = run.value(&expression.code, &Borrowed::from_iter(arguments))?;
        match value.op() {
            None => Ok(value),
            Some(Op::NOWHERE) => Err(Undefined::Bottom),
            _ if value.size() > limits::TERM_NODES => Err(Undefined::Limit(Limit::TermNodes)),
            _ => Ok(written(&value, &|index| &run.function(index).source)),
        }
    }

    pub(super) fn primitives(&self) -> Primitives<'a, D> {
        Primitives { rules: self.rules, calculator: self.calculator }
    }
}

impl<D: Domain> Run<'_, D> {
    #[inline(always)]
    fn function(&self, index: usize) -> &CompiledFunction {
        self.functions.get(index).unwrap_or_else(|| &self.lambdas[index - self.functions.len()])
    }

    #[inline(always)]
    fn operand<'t>(&self, code: &'t Code, arguments: &[&'t Term]) -> Result<Cow<'t, Term>> {
        match code {
            Code::Variable(variable) => Ok(Cow::Borrowed(variable.value(arguments))),
            Code::Constant(term @ (Term::Node(_) | Term::Var(..))) => Ok(Cow::Borrowed(term)),
            _ => self.value(code, arguments).map(Cow::Owned),
        }
    }

    /// The value of `code`, as a primitive operation needs it: a `fix` is unfolded.
    #[inline(always)]
    fn datum<'t>(&self, code: &'t Code, arguments: &[&'t Term]) -> Result<Cow<'t, Term>> {
        let value = self.operand(code, arguments)?;
        match value.op() {
            Some(Op::FIX | Op::ITERATE | Op::NOWHERE) => self.forced(&value).map(Cow::Owned),
            _ => Ok(value),
        }
    }

    #[cold]
    fn forced(&self, value: &Term) -> Result<Term> {
        let mut value = value.clone();
        while let Some(Op::FIX | Op::ITERATE | Op::NOWHERE) = value.op() {
            let unfolded = self.unfolded(&value)?;
            if unfolded == value {
                return Err(Undefined::Bottom);
            }
            value = unfolded;
        }
        Ok(value)
    }

    fn values(&self, codes: &[Code], arguments: &[&Term]) -> Result<Arguments> {
        let mut values = Arguments::new();
        for code in codes {
            values.push(self.operand(code, arguments)?.into_owned());
        }
        Ok(values)
    }

    fn value(&self, code: &Code, arguments: &[&Term]) -> Result<Term> {
        let Evaluator { calculator, search, rules, .. } = self.evaluator;
        match code {
            Code::Variable(variable) => Ok(variable.value(arguments).clone()),
            Code::Constant(term) => {
                calculator.domain.literal(term, term.span()).map_err(Into::into)
            }
            Code::Call(function, codes, Recursion::Structural) if codes.len() == 2 => {
                let first = self.operand(&codes[0], arguments)?;
                let second = self.operand(&codes[1], arguments)?;
                self.nested(|| self.called(*function, &[&first, &second]))
            }

            Code::Then(parts) => {
                let first = self.value(&parts[0], arguments)?;
                self.value(&parts[1], &[&first, &first])
            }

            Code::Arithmetic(operation, operands) => {
                if let Some(n) = self.primitives.integer(code, arguments) {
                    return Ok(D::term(n, Span::NONE));
                }
                let left = self.datum(&operands[0], arguments)?;
                let right = self.datum(&operands[1], arguments)?;
                self.primitives.arithmetic(*operation, &left, &right).or_else(|why| match why {
                    // A declared grammar may have strings and decimals.
                    Undefined::WrongKind => search.compute(
                        rules,
                        &Operation::Arithmetic(*operation),
                        &[left.into_owned(), right.into_owned()],
                    ),
                    _ => Err(why),
                })
            }
            Code::Test(comparison, operands) => {
                let left = self.datum(&operands[0], arguments)?;
                let right = self.datum(&operands[1], arguments)?;
                self.primitives.test(*comparison, &left, &right)
            }
            Code::Update(parts) => {
                if let [Code::Variable(store), Code::Constant(Term::Var(x, _)), value] = &**parts
                    && let Some(store) = D::as_store(store.value(arguments))
                    && let Some(n) = self.primitives.integer(value, arguments)
                {
                    return Ok(D::set(store, *x, Some(n)));
                }
                let store = self.datum(&parts[0], arguments)?;
                let key = self.operand(&parts[1], arguments)?;
                self.primitives.updated(&store, &key, &*self.operand(&parts[2], arguments)?)
            }
            Code::Apply(function, codes) if codes.len() == 1 => {
                let function = self.operand(function, arguments)?;
                let argument = self.operand(&codes[0], arguments)?;
                match self.primitives.read(&function, &argument) {
                    Some(value) => value,
                    None => self.applied_to(&function, argument.into_owned()),
                }
            }
            _ => self.rare_value(code, arguments),
        }
    }

    #[inline(never)]
    fn rare_value(&self, code: &Code, arguments: &[&Term]) -> Result<Term> {
        let Evaluator { calculator, search, rules, .. } = self.evaluator;
        match code {
            Code::Build(op, codes) => {
                calculator.charge(codes.len() as u64);
                Ok(Term::node(*op, deep(|| self.values(codes, arguments))?))
            }
            Code::Restore(parts) => {
                let [store, key, outer] = &self.values(&parts[..], arguments)?[..] else {
                    unreachable!("there is a value for each part")
                };
                self.primitives.restored(store, key, outer).unwrap_or_else(|| {
                    self.primitives.updated(store, key, &self.applied_to(outer, key.clone())?)
                })
            }
            Code::Compute(operation, codes) => {
                let operands = self.values(codes, arguments)?;
                if operation.is_calculable() {
                    return calculator.apply(operation, &operands.as_slice(), Span::NONE);
                }
                calculator.charge(WORK_FOR_A_TURN);
                let exact = operands
                    .iter()
                    .map(|operand| calculator.domain.exact(operand).map_err(Into::into));
                let value =
                    search.compute(rules, operation, &exact.collect::<Result<Vec<_>>>()?)?;
                calculator.domain.literal(&value, Span::NONE).map_err(Into::into)
            }
            Code::Fail(why) => Err(*why),
            _ => self.nested(|| self.finished(self.exit(code, arguments)?)),
        }
    }

    fn holds(&self, test: &Code, arguments: &[&Term]) -> Result<bool> {
        if let Code::Test(comparison, parts) = test
            && let Some(n) = self.primitives.integer(&parts[0], arguments)
            && let Some(m) = self.primitives.integer(&parts[1], arguments)
        {
            return self
                .evaluator
                .calculator
                .domain
                .compare(*comparison, &n, &m)
                .map_err(Into::into);
        }
        match test {
            Code::If(parts) => {
                self.holds(&parts[if self.holds(&parts[0], arguments)? { 1 } else { 2 }], arguments)
            }
            Code::Constant(word) if word.op() != Some(Op::FIX) => self.primitives.truth(word),
            _ => self.primitives.truth(&*self.datum(test, arguments)?),
        }
    }

    /// Runs `code` as far as its last call.
    #[inline(always)]
    fn exit(&self, mut code: &Code, arguments: &[&Term]) -> Result<Exit> {
        while let Code::If(parts) = code {
            code = &parts[if self.holds(&parts[0], arguments)? { 1 } else { 2 }];
        }
        match code {
            Code::Then(parts) => self.sequenced(parts, arguments),
            Code::Call(function, codes, recursion) if codes.len() == 2 => {
                let first = self.operand(&codes[0], arguments)?.into_owned();
                let second = self.operand(&codes[1], arguments)?.into_owned();
                Ok(Exit::Call(*function, smallvec![first, second], *recursion))
            }
            Code::Call(function, codes, recursion) => {
                Ok(Exit::Call(*function, self.values(codes, arguments)?, *recursion))
            }
            Code::Apply(function, codes) => {
                let function = self.operand(function, arguments)?;
                if let [code] = &codes[..] {
                    let argument = self.operand(code, arguments)?;
                    return match self.primitives.read(&function, &argument) {
                        Some(value) => value.map(Exit::Value),
                        None => self.apply(function.into_owned(), smallvec![argument.into_owned()]),
                    };
                }
                self.apply(function.into_owned(), self.values(codes, arguments)?)
            }
            _ => self.operand(code, arguments).map(|value| Exit::Value(value.into_owned())),
        }
    }

    #[inline(never)]
    fn sequenced(&self, [first, second]: &[Code; 2], arguments: &[&Term]) -> Result<Exit> {
        let first = self.value(first, arguments)?;
        self.exit(second, &[&first, &first])
    }

    /// Does `work`, which makes a call that is not in tail position.
    #[inline(always)]
    fn nested(&self, work: impl FnOnce() -> Result<Term>) -> Result<Term> {
        let depth = self.depth.get();
        if depth >= limits::DENOTATION_DEPTH {
            return Err(Undefined::Limit(Limit::DenotationDepth));
        }
        self.depth.set(depth + 1);
        let value = if depth % 4 == 3 { deep(work) } else { work() };
        self.depth.set(depth);
        value
    }

    #[inline(always)]
    fn called(&self, function: usize, arguments: &[&Term]) -> Result<Term> {
        match self.enter(function, arguments)? {
            Exit::Value(value) => Ok(value),
            call => self.finished(call),
        }
    }

    /// Makes one tail call after another until there is a value.
    #[inline(never)]
    fn finished(&self, mut exit: Exit) -> Result<Term> {
        let mut outer = None;
        let value = loop {
            let (function, arguments, recursion) = match exit {
                Exit::Value(value) => break Ok(value),
                Exit::Call(function, arguments, recursion) => (function, arguments, recursion),
            };
            if recursion != Recursion::Structural {
                outer.get_or_insert_with(|| self.trail.borrow().clone());
                if let Err(why) = self.recur(function, &arguments, recursion) {
                    break Err(why);
                }
            }
            let entered = match &arguments[..] {
                [first, second] => self.enter(function, &[first, second]),
                all => self.enter(function, &Borrowed::from_iter(all)),
            };
            exit = match entered {
                Ok(exit) => exit,
                Err(why) => break Err(why),
            };
        };
        if let Some(outer) = outer {
            self.trail.replace(outer);
        }
        value
    }

    /// Notes a call that may be part of an endless recursion. It fails if that call is under way.
    fn recur(&self, function: usize, arguments: &Arguments, recursion: Recursion) -> Result<()> {
        let mut trail = self.trail.borrow_mut();
        // Closures share their parts, so one may be far too large to walk through.
        let is_same = |(a, b): (&Term, &Term)| {
            a.is(b) || a.op().is_some() && a.size() <= limits::TERM_NODES && a == b
        };
        if let Some((earlier, with)) = trail.earlier.as_deref()
            && *earlier == function
            && arguments.iter().zip(with).all(is_same)
        {
            return Err(Undefined::Bottom);
        }
        trail.length += 1;
        if trail.length.is_power_of_two() {
            trail.earlier = Some(Rc::new((function, arguments.clone())));
        }
        if recursion == Recursion::Turn { self.turn() } else { Ok(()) }
    }

    fn turn(&self) -> Result<()> {
        let Evaluator { turns, most, .. } = self.evaluator;
        turns.set(turns.get() + 1);
        if turns.get() > *most { Err(Undefined::Limit(Limit::Turns(*most))) } else { Ok(()) }
    }

    /// Applies the first equation of `function` that fits `arguments`.
    fn enter(&self, function: usize, arguments: &[&Term]) -> Result<Exit> {
        let Evaluator { calculator, most_work, .. } = self.evaluator;
        calculator.charge(1);
        if calculator.work.get() > *most_work {
            return Err(Undefined::Limit(Limit::Work));
        }
        if let Some(specialised) = self.specialised(function, arguments)
            && let Some(code) = &specialised.code
        {
            calculator.charge(specialised.calls / 2);
            return self.exit(code, arguments);
        }
        let function = self.function(function);
        let head = arguments.first().and_then(|first| first.op());
        for clause in &function.clauses {
            if (clause.head == head || clause.head.is_none())
                && self.passes(&clause.tests, arguments)?
            {
                if clause.conditions.is_empty() {
                    return self.exit(&clause.body, arguments);
                } else if let Some(exit) = self.conditionally(clause, arguments)? {
                    return Ok(exit);
                }
            }
        }
        Err(match function.source {
            _ if arguments.iter().any(|argument| argument.op() == Some(Op::NOWHERE)) => {
                Undefined::Bottom
            }
            FunctionSource::Section(name, _) => Undefined::NoEquation(name),
            FunctionSource::Lambda(..) => Undefined::WrongKind,
        })
    }

    #[inline(always)]
    fn specialised(&self, function: usize, arguments: &[&Term]) -> Option<Rc<Specialised>> {
        let phrase @ Term::Node(node) = *arguments.first()? else { return None };
        let is_section = matches!(
            self.function(function).source,
            FunctionSource::Section(_, FunctionForm { head: CallHead::Bracketed(_), .. })
        );
        if self.evaluator.turns.get() < TURNS_BEFORE_SPECIALISING || !is_section {
            return None;
        }
        let mut known = self.specialised.borrow_mut();
        if known.len() > MOST_SPECIALISED {
            known.clear();
        }
        let specialise = || {
            let specialised = Specialised::of(&self.primitives, self.functions, function, phrase);
            self.evaluator.calculator.charge(specialised.calls);
            Rc::new(specialised)
        };
        Some(known.entry((function, Rc::as_ptr(node))).or_insert_with(specialise).clone())
    }

    /// Applies `clause` if its side conditions hold. One that is stuck does not hold.
    #[inline(never)]
    fn conditionally(&self, clause: &Clause, arguments: &[&Term]) -> Result<Option<Exit>> {
        let mut values = Arguments::new();
        for (code, tests) in &clause.conditions {
            let value =
                self.value(code, &Borrowed::from_iter(arguments.iter().copied().chain(&values)));
            match value {
                Ok(value) => values.push(value),
                Err(why @ (Undefined::Bottom | Undefined::Limit(_))) => return Err(why),
                Err(_) => return Ok(None),
            }
            if !self
                .passes(tests, &Borrowed::from_iter(arguments.iter().copied().chain(&values)))?
            {
                return Ok(None);
            }
        }
        let all = Borrowed::from_iter(arguments.iter().copied().chain(&values));
        self.exit(&clause.body, &all).map(Some)
    }

    #[inline(always)]
    fn passes(&self, tests: &[PatternTest], arguments: &[&Term]) -> Result<bool> {
        for test in tests {
            if !self.primitives.passes(test, arguments)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline(never)]
    fn applied_to(&self, function: &Term, argument: Term) -> Result<Term> {
        self.nested(|| self.finished(self.apply(function.clone(), smallvec![argument])?))
    }

    /// Applies a value to `pending`, as far as the last call.
    #[inline(never)]
    fn apply(&self, mut function: Term, mut pending: Arguments) -> Result<Exit> {
        while let Some(argument) = pending.first() {
            function = match function.view() {
                Some((Op::CLOSURE, [index @ Term::Small(number, _), captured @ ..])) => {
                    let callee = *number as usize;
                    let arity = self.function(callee).arity;
                    let count = pending.len().min(arity - captured.len());
                    let arguments: Arguments =
                        captured.iter().cloned().chain(pending.drain(..count)).collect();
                    if arguments.len() < arity {
                        Term::node(Op::CLOSURE, std::iter::once(index.clone()).chain(arguments))
                    } else {
                        let is_section =
                            matches!(self.function(callee).source, FunctionSource::Section(..));
                        let is_turn = is_section && arguments.first().is_some_and(Term::is_loop);
                        let recursion = if is_turn { Recursion::Turn } else { Recursion::Indirect };
                        let call = Exit::Call(callee, arguments, recursion);
                        if pending.is_empty() {
                            return Ok(call);
                        }
                        self.nested(|| self.finished(call))?
                    }
                }
                Some((Op::IDENTITY, _)) => pending.remove(0),
                Some((Op::COMPOSED, [after, before])) => {
                    pending[0] = self.applied_to(before, argument.clone())?;
                    after.clone()
                }
                Some((Op::FIX | Op::ITERATE | Op::NOWHERE, _)) => self.forced(&function)?,
                Some((Op::UPDATE, [_, key, value]))
                    if self.primitives.are_equal(key, argument)? =>
                {
                    pending.remove(0);
                    value.clone()
                }
                Some((Op::UPDATE, [rest, ..])) => rest.clone(),
                _ => self.primitives.looked_up(&function, &pending.remove(0))?,
            };
        }
        Ok(Exit::Value(function))
    }

    /// `F (fix F)` for `fix F`, and `F (Fⁿ⁻¹ ⊥)` for `Fⁿ ⊥`.
    fn unfolded(&self, recursive: &Term) -> Result<Term> {
        self.turn()?;
        match recursive.view() {
            Some((Op::FIX, [functional])) => self.applied_to(functional, recursive.clone()),
            Some((Op::ITERATE, [functional, Term::Small(n @ 1.., _)])) => {
                let least = &self.evaluator.least_iterate;
                least.set(least.get().min(*n));
                self.applied_to(functional, recursive.replaced(&[1], Term::int(n - 1)))
            }
            _ => Err(Undefined::Bottom),
        }
    }
}

/// What the calculator of an evaluator has for the denotations in rules. It meets none, as the
/// evaluator makes its own calls.
pub(super) fn no_rules<D>(_: &Calculator<D>, _: &Term, _: &[Term]) -> Result<Term> {
    Err(Undefined::WrongKind)
}
