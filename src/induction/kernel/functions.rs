//! This module takes the functions of a rule file into its theory, with the sorts of their results.
//!
//! A function is partial unless it is seen to be total: its equations cover every case, and each
//! call of itself is on a part of one and the same argument.

use super::formula::{Fact, Lemma, Predicate, Statement, variables_of};
use super::schematic::{Assignment, Function, Metavariable, Schematic, Symbol};
use super::sequent::Sequent;
use super::sorts::SortAlternative;
use super::theory::{DefiningEquation, FunctionDefinition, FunctionSource, Obstacle, Theory};
use super::translation::{Translation, call};
use crate::model::{CallHead, Name, Op, Relation, Sort, Term};
use crate::rules::semantics::{Authorship, SemanticFunction};
use crate::rules::{Operation, OperationTable, Rules, StoreOperation, Strategy, builtin};
use crate::syntax::{Grammar, Head};

/// How many constructors deep the equations of a total function may tell their cases apart.
const DEEPEST_CASE: usize = 6;

impl Theory<'_> {
    /// Assumes the narrowest sort for each result, and widens it for as long as an equation
    /// gives a value outside it.
    pub(super) fn define_functions(&mut self) {
        let rules = self.rules;
        let usual = rules.has_built_in_constructs().then(|| builtin::usual(Grammar::Shared));
        // These are the equations that a rule's `A⟦a⟧σ` follows when it runs.
        let has_own = rules.semantics.authorship != Authorship::Inherited
            && rules.semantics.of_metalanguage().next().is_some();
        let semantic = if has_own { rules } else { usual.as_deref().unwrap_or(rules) };
        let mut sources = Vec::new();
        for system in rules.sections().filter(|system| system.strategy == Strategy::FirstFit) {
            sources.push(FunctionSource::Rules(system.relation));
            self.sorts
                .results
                .push(rules.places(system.relation).last().expect("a function has a result"));
        }
        let stated =
            Vec::from_iter(semantic.semantics.of_metalanguage().map(|(function, _)| function));
        for function in &stated {
            sources.push(FunctionSource::Metalanguage(function.form.head, function.arity()));
            self.sorts.results.push(self.sorts.integers);
        }
        let blank = |source| FunctionDefinition {
            source,
            equations: Vec::new(),
            total_on: None,
            obstacle: None,
        };
        self.functions = sources.iter().copied().map(blank).collect();
        let first_stated = sources.len() - stated.len();
        let mut index = 0;
        while let Some(source) = sources.get(index) {
            let equations = match source {
                FunctionSource::Rules(relation) => self.equations_of_rules(*relation),
                FunctionSource::Metalanguage(..) => {
                    self.semantic_equations(stated[index - first_stated], semantic)
                }
            };
            let result = self.sorts.results[index];
            let has_result = |equation: &DefiningEquation| {
                equation.value.as_ref().is_some_and(|value| self.sorts.has_sort(value, result))
            };
            if result != self.sorts.any
                && !equations.as_ref().is_ok_and(|all| all.iter().all(has_result))
            {
                self.sorts.results[index] = self.sorts.any;
                index = 0;
                continue;
            }
            self.functions[index].obstacle = equations.as_ref().err().cloned();
            self.functions[index].equations = equations.unwrap_or_default();
            index += 1;
        }
    }

    fn equations_of_rules(&self, relation: Relation) -> Translation<Vec<DefiningEquation>> {
        let mut equations = Vec::new();
        for rule in self.rules.system(relation).into_iter().flat_map(|system| &system.rules) {
            let name = &rule.schema.name;
            if rule.families.is_some() || rule.chooses_freely() {
                return Err(Obstacle(format!(
                    "proofs cannot reason about the function {name} yet"
                )));
            }
            let mut patterns = self.places(&rule.schema.conclusion)?;
            let value = patterns.pop().expect("a function has a result");
            let conditions = self.lemma(name, &rule.schema.premises, &[])?.premises;
            // The left side is taken apart, as it is still to be shown that the call ignores bound
            // names.
            let equation =
                Fact::new(Predicate::IsDefined, patterns.iter().chain([&value]).cloned());
            let bound = self.fresh_names(&Lemma::new(
                name,
                conditions.clone(),
                Statement::all_of([equation]),
            ))?;
            // The engine renames a bound name that a side condition would otherwise fail on.
            if bound.iter().any(|name| !name.apart.is_empty()) {
                return Err(Obstacle(format!(
                    "proofs cannot follow the renaming in the function {name}"
                )));
            }
            equations.push(DefiningEquation { patterns, conditions, value: Some(value) });
        }
        Ok(equations)
    }

    fn semantic_equations(
        &self,
        function: &SemanticFunction,
        file: &Rules,
    ) -> Translation<Vec<DefiningEquation>> {
        if self.rules.signature.renames {
            let name = &function.name;
            return Err(Obstacle(format!(
                "proofs cannot reason about {name} in a language with binders"
            )));
        }
        let translated = |equation: &crate::rules::semantics::Equation| {
            let (_, arguments) = file.semantics.called(&equation.left)?;
            let patterns = arguments.into_iter().map(|argument| self.metalanguage(argument, file));
            let patterns: Vec<_> = patterns.collect::<Option<_>>()?;
            let value = if equation.conditions.is_empty() {
                self.metalanguage(&equation.right, file)
            } else {
                None
            };
            (patterns.len() == function.arity()).then_some(DefiningEquation {
                patterns,
                conditions: Vec::new(),
                value,
            })
        };
        // An equation that is not understood may fit any call.
        let unknown = || {
            let anything =
                |copy| Metavariable { name: Name::new("?"), sort: self.sorts.any, copy }.into();
            let patterns = (1..).take(function.arity()).map(anything).collect();
            DefiningEquation { patterns, conditions: Vec::new(), value: None }
        };
        Ok(function
            .equations
            .iter()
            .map(|equation| translated(equation).unwrap_or_else(unknown))
            .collect())
    }

    pub(super) fn semantic_function(&self, head: CallHead, arity: usize) -> Option<usize> {
        let source = FunctionSource::Metalanguage(head, arity);
        self.functions.iter().position(|function| function.source == source)
    }

    /// Translates the first-order part of the metalanguage. `file` declares its metavariables.
    pub(super) fn metalanguage(&self, term: &Term, file: &Rules) -> Option<Schematic> {
        let all = |terms: &[Term]| {
            terms.iter().map(|term| self.metalanguage(term, file)).collect::<Option<Vec<_>>>()
        };
        if let Term::Meta(name, _) = term {
            let sort = self.sort_here(file.signature.sort_of(term)?, file)?;
            return Some(Metavariable { name: *name, sort, copy: 0 }.into());
        } else if let Some((function, arguments)) = file.semantics.called(term) {
            let operands = Vec::from_iter(arguments.into_iter().cloned());
            let index = self.semantic_function(function.form.head, operands.len())?;
            return Some(call(Function::Call(index), term, &operands, all(&operands)?));
        }
        let Some((op, args)) = term.view() else { return self.term(term).ok() };
        let table = OperationTable { syntax: &file.syntax, signature: &file.signature };
        let (operation, operands) = match (term.as_application(), table.operation(term, None).ok()?)
        {
            (Some([store, _]), _)
                if self.sorts.has_sort(&self.metalanguage(store, file)?, self.sorts.stores) =>
            {
                (Operation::OnStore(StoreOperation::Read), args.to_vec())
            }
            (Some(_), _) => (Operation::Lookup, args.to_vec()),
            (_, Some((Operation::Denote(_), _))) => return None,
            (_, Some(computation)) => computation,
            _ if file.signature.has(op) && op != Op::PAIR => {
                return Some(Schematic::node(Symbol::Constructor(op), all(args)?));
            }
            _ => return None,
        };
        let args = all(&operands)?;
        let function = self.function(operation, &args)?;
        (!matches!(function, Function::Opaque(..))).then(|| call(function, term, &operands, args))
    }

    /// The sort of this theory that stands for a sort of `file`. If that is another file, a sort of
    /// phrases is widened, as its equations have no value for the phrases that it lacks.
    fn sort_here(&self, sort: Sort, file: &Rules) -> Option<Sort> {
        let sorts = &file.signature.sorts;
        if std::ptr::eq(file, self.rules) {
            Some(sort)
        } else if sorts.heads(sort) == [Head::INTEGER] {
            Some(self.sorts.integers)
        } else if let Some(kind) = file.signature.name_kind(sort) {
            self.sorts.of_leaves(super::sorts::Leaves::Names(kind))
        } else if sorts.heads(sort).is_empty() {
            Some(self.sorts.stores)
        } else {
            Some(self.sorts.any)
        }
    }

    pub(super) fn find_total_functions(&mut self) {
        let mut index = 0;
        while let Some(definition) = self.functions.get(index) {
            if definition.total_on.is_none() && definition.obstacle.is_none() {
                self.functions[index].total_on = self.parameters(index);
                if self.is_total(index) {
                    index = 0;
                    continue;
                }
                self.functions[index].total_on = None;
            }
            index += 1;
        }
    }

    /// A metavariable for each argument of a function, with the sort that the argument has.
    fn parameters(&self, index: usize) -> Option<Vec<Metavariable>> {
        let sorts = match self.functions[index].source {
            FunctionSource::Rules(relation) => {
                Vec::from_iter(self.rules.places(relation)).split_last()?.1.to_vec()
            }
            FunctionSource::Metalanguage(_, arity) => {
                let equations = &self.functions[index].equations;
                let least_sort = |place: usize| {
                    let holds_all = |sort: &Sort| {
                        equations
                            .iter()
                            .all(|equation| self.sorts.has_sort(&equation.patterns[place], *sort))
                    };
                    let sorts = self.sorts.all().filter(holds_all);
                    sorts.reduce(
                        |least, sort| if self.sorts.includes(sort, least) { least } else { sort },
                    )
                };
                (0..arity).map(least_sort).collect::<Option<_>>()?
            }
        };
        Some(
            sorts
                .into_iter()
                .zip(1..)
                .map(|(sort, copy)| Metavariable { name: Name::new("?"), sort, copy })
                .collect(),
        )
    }

    /// Whether a function is total, given that it is on smaller arguments.
    fn is_total(&self, index: usize) -> bool {
        let FunctionDefinition { equations, total_on: Some(parameters), .. } =
            &self.functions[index]
        else {
            return false;
        };
        let decreases = |place: usize, equation: &DefiningEquation| {
            let terms =
                equation.conditions.iter().flat_map(|fact| &fact.args).chain(&equation.value);
            terms.flat_map(Schematic::subterms).all(|part| match part.function() {
                Some(Function::Call(callee)) if *callee == index => {
                    equation.patterns[place].is_built_from(&part.args()[place])
                }
                Some(Function::Call(callee)) => self.functions[*callee].total_on.is_some(),
                _ => true,
            })
        };
        let has_value = |equation: &DefiningEquation| {
            let mut sequent = Sequent::new(self);
            equation
                .patterns
                .iter()
                .flat_map(Schematic::variables)
                .for_each(|variable| sequent.declare(variable));
            variables_of(&equation.conditions)
                .into_iter()
                .for_each(|variable| sequent.declare(variable));
            equation.conditions.iter().for_each(|condition| sequent.assume(condition));
            !equation.conditions.iter().any(|condition| {
                matches!(condition.predicate, Predicate::Derivable(_) | Predicate::Underivable(_))
            }) && equation.value.as_ref().is_some_and(|value| sequent.value(value).is_some())
        };
        let arguments =
            Vec::from_iter(parameters.iter().map(|parameter| Schematic::from(*parameter)));
        equations.iter().all(|equation| equation.patterns.len() == arguments.len())
            && (0..arguments.len())
                .any(|place| equations.iter().all(|equation| decreases(place, equation)))
            && self.cover(equations, &arguments, DEEPEST_CASE, &mut (arguments.len() as u32))
            && equations.iter().all(has_value)
    }

    /// Whether each value of `arguments` fits an equation that has no side conditions.
    fn cover(
        &self,
        equations: &[DefiningEquation],
        arguments: &[Schematic],
        depth: usize,
        copies: &mut u32,
    ) -> bool {
        let mut obstruction = None;
        for DefiningEquation { patterns, conditions, .. } in equations {
            let variables = Vec::from_iter(patterns.iter().flat_map(Schematic::variables));
            let is_linear =
                (1..variables.len()).all(|end| !variables[..end].contains(&variables[end]));
            let pairs = || arguments.iter().zip(patterns);
            if !conditions.is_empty()
                || !is_linear
                || patterns
                    .iter()
                    .flat_map(Schematic::subterms)
                    .any(|part| part.function().is_some())
            {
                continue;
            } else if pairs().all(|(argument, pattern)| self.sorts.fits(argument, pattern)) {
                return true;
            } else if pairs().all(|(argument, pattern)| self.sorts.may_equal(argument, pattern)) {
                obstruction = obstruction.or(pairs()
                    .find_map(|(argument, pattern)| self.undecided_variable(argument, pattern)));
            }
        }
        let (Some(variable), 1..) = (obstruction, depth) else { return false };
        self.sorts.alternatives(variable.sort).iter().all(|alternative| {
            let mut new = |sort| {
                *copies += 1;
                Schematic::from(Metavariable { sort, copy: *copies, ..variable })
            };
            let case = match alternative {
                SortAlternative::Leaves(leaves) => self.sorts.of_leaves(*leaves).map(new),
                SortAlternative::Form(form) => Some(form.instantiated(
                    &form.variables().map(|place| (place, new(place.sort))).collect(),
                )),
            };
            case.is_some_and(|case| {
                let case = Assignment::default().with(variable, case);
                let arguments =
                    Vec::from_iter(arguments.iter().map(|argument| argument.instantiated(&case)));
                self.cover(equations, &arguments, depth - 1, copies)
            })
        })
    }

    /// A metavariable of `term` on whose form it depends whether `term` fits `pattern`.
    pub fn undecided_variable(
        &self,
        term: &Schematic,
        pattern: &Schematic,
    ) -> Option<Metavariable> {
        if self.sorts.fits(term, pattern) {
            return None;
        }
        let mut pairs = term.args().iter().zip(pattern.args());
        let variable = term.as_variable().filter(|variable| variable.sort != self.sorts.any);
        variable.or_else(|| pairs.find_map(|(arg, place)| self.undecided_variable(arg, place)))
    }
}
