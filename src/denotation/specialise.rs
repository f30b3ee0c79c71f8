//! This module specialises a function to one phrase, so that a loop does not match its body against
//! the equations in each turn. That is partial evaluation (Jones, Gomard and Sestoft, 1993).
//!
//! ```text
//! A⟦x + 1⟧σ      becomes      σ(x) + 1
//! ```

use super::values::Primitives;
use crate::model::{Domain, Term};
use crate::rules::semantics::{Check, Clause, Code, CompiledFunction, PatternTest, Recursion};

/// How many calls are written out in one piece of code. An equation may double them at each level.
const MOST_INLINED: u64 = 100;

/// The code of one function for one phrase.
pub struct Specialised {
    /// The phrase is kept so that no other term can get its address.
    pub _phrase: Term,
    pub code: Option<Code>,
    /// How many calls it stands for.
    pub calls: u64,
}

struct Specialiser<'a, D> {
    primitives: &'a Primitives<'a, D>,
    functions: &'a [CompiledFunction],
    calls: u64,
}

impl Specialised {
    /// There is no code if the phrase alone does not tell which equation applies.
    pub fn of<D: Domain>(
        primitives: &Primitives<D>,
        functions: &[CompiledFunction],
        function: usize,
        phrase: &Term,
    ) -> Specialised {
        let mut specialiser = Specialiser { primitives, functions, calls: 0 };
        let later = (1..functions[function].arity).map(Code::argument);
        let arguments = Vec::from_iter([Code::Constant(phrase.clone())].into_iter().chain(later));
        let code = specialiser.inlined(function, &arguments);
        Specialised { _phrase: phrase.clone(), code, calls: specialiser.calls }
    }
}

impl<D: Domain> Specialiser<'_, D> {
    /// The body of `function` for `arguments`, if the first is a phrase and the others need no
    /// work.
    fn inlined(&mut self, function: usize, arguments: &[Code]) -> Option<Code> {
        let [Code::Constant(phrase), later @ ..] = arguments else { return None };
        let is_trivial =
            |code: &Code| matches!(code, Code::Variable(variable) if variable.path.is_empty());
        if self.calls >= MOST_INLINED || !later.iter().all(is_trivial) {
            return None;
        }
        for clause in &self.functions.get(function)?.clauses {
            if self.fits(clause, phrase)? {
                self.calls += 1;
                return Some(self.filled(&clause.body, arguments));
            }
        }
        None
    }

    /// The body of `function` after its one argument that needs work, as in `C⟦c1⟧(C⟦c0⟧σ)`.
    fn sequenced(&mut self, function: usize, arguments: &[Code]) -> Option<Code> {
        let [phrase, first] = arguments else { return None };
        let second = self.inlined(function, &[phrase.clone(), Code::argument(1)])?;
        Some(Code::Then(Box::new([first.clone(), second])))
    }

    /// Whether `clause` applies to `phrase`, or `None` if that depends on more.
    fn fits(&self, clause: &Clause, phrase: &Term) -> Option<bool> {
        for test @ PatternTest(variable, check) in &clause.tests {
            if variable.argument > 0 || matches!(check, Check::SameAs(other) if other.argument > 0)
            {
                return None;
            } else if !self.primitives.passes(test, &[phrase]).ok()? {
                return Some(false);
            }
        }
        clause.conditions.is_empty().then_some(true)
    }

    fn filled(&mut self, code: &Code, arguments: &[Code]) -> Code {
        if let Code::Variable(variable) = code {
            return match &arguments[variable.argument] {
                Code::Constant(phrase) => Code::Constant(
                    phrase.at(&variable.path).expect("the pattern has matched").clone(),
                ),
                Code::Variable(outer) => Code::Variable(variable.within(outer.argument)),
                _ => unreachable!("only a phrase and variables are written out"),
            };
        }
        let mut code = code.clone();
        for part in code.parts_mut() {
            *part = self.filled(part, arguments);
        }
        match &code {
            Code::Call(function, arguments, Recursion::Structural) => self
                .inlined(*function, arguments)
                .or_else(|| self.sequenced(*function, arguments))
                .unwrap_or(code),
            _ => code,
        }
    }
}
