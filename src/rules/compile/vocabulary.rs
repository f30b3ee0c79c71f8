//! This module says which operation each piece of mathematics in a rule calls for.
//!
//! ```text
//! n + m        Arithmetic(Add) of n and m
//! σ[x ↦ n]     OnStore(Write) of σ, x and n
//! e[v/x]       Substitute of e, v and x
//! ```

use crate::model::{Arithmetic, ListGrowth, Op, Purpose, Sort, Store, Term};
use crate::rules::operation::{Formula, Membership, StoreOperation};
use crate::rules::{Collection, Operation, Pairing, Scheme, Signature};
use crate::syntax::declared::{HeadMeaning, Mixfix};
use crate::syntax::{DeclaredSyntax, Production, sort_of};
use std::rc::Rc;

/// What the passes before lowering need to know of a rule's mathematics.
#[derive(Clone, Copy)]
pub struct Mathematics<'a> {
    pub mixfix: &'a Mixfix,
    pub productions: &'a [Production],
}

/// What a side condition keeps a name apart from.
pub enum Separation<'t> {
    /// `x ≠ y`, `x ∉ fv(e)`
    From(&'t Term),
    /// `x fresh`
    FromEverything,
}

/// What compiling a rule needs to know of its language.
#[derive(Clone, Copy)]
pub struct OperationTable<'a> {
    pub syntax: &'a DeclaredSyntax,
    pub signature: &'a Signature,
}

/// An operation with the terms of its operands.
pub type Computation = (Operation, Vec<Term>);

/// Why `generalise` or `instance` has no meaning in a language.
pub struct NoScheme;

impl<'a> OperationTable<'a> {
    pub fn mathematics(&self) -> Mathematics<'a> {
        Mathematics { mixfix: &self.syntax.mixfix, productions: &self.signature.productions }
    }

    pub fn sort_of(&self, term: &Term) -> Option<Sort> {
        self.signature.sort_of(term)
    }

    /// Whether the head of `term` is a function that no pattern can undo.
    pub fn is_computed(&self, term: &Term) -> bool {
        term.purpose() == Purpose::Computed
    }

    /// What computes `term`, unless its head alone builds it. `beside` is what it is said to equal.
    pub fn operation(
        &self,
        term: &Term,
        beside: Option<&Term>,
    ) -> Result<Option<Computation>, NoScheme> {
        let mixfix = &self.syntax.mixfix;
        if let Some(computation) = self.on_sets(term) {
            return Ok(Some(computation));
        } else if mixfix.laws.of(term).is_some_and(|law| law.is_idempotent || !law.is_of_list())
            || mixfix.laws.is_restriction(term)
        {
            return Ok(Some((Operation::Ordered, term.args().to_vec())));
        }
        let Some(meaning) = mixfix.meaning(term) else { return Ok(built_in_operation(term)) };
        let args = term.args();
        let operation = match meaning {
            HeadMeaning::Join(list) => {
                return Ok(Some((Operation::Extend, self.base_first(*list, args).to_vec())));
            }
            HeadMeaning::Map if may_be_disordered(term) => Operation::Ordered,
            // The form of a call comes just after that of its equation.
            HeadMeaning::Call(form) => {
                Operation::Call(self.syntax.relation(form - 1).expect("each form has a section"))
            }
            HeadMeaning::Lookup => Operation::Lookup,
            HeadMeaning::Plug => Operation::Plug,
            HeadMeaning::Update(entry, list) => {
                let update = Operation::Update { entry: *entry, cell: mixfix.list(*list).cell() };
                return Ok(Some(match mixfix.operand_and_pair(term) {
                    Some(operands) => (update, operands.map(Term::clone).into()),
                    None => self.simultaneous(update, term),
                }));
            }
            HeadMeaning::Substitute => {
                return Ok(Some(match self.mathematics().substitution(term) {
                    Some(operands) => (Operation::Substitute, operands.map(Term::clone).into()),
                    None => self.simultaneous(Operation::Substitute, term),
                }));
            }
            HeadMeaning::Truth(words) => {
                let comparison =
                    args[0].op().and_then(Op::comparison).expect("a truth is of a comparison");
                return Ok(Some((
                    Operation::Truth(comparison, words.clone()),
                    args[0].args().to_vec(),
                )));
            }
            HeadMeaning::Generalise => Operation::Generalise(self.scheme(beside).ok_or(NoScheme)?),
            HeadMeaning::Size => Operation::Size,
            HeadMeaning::Instance => {
                Operation::Instance(self.scheme(Some(&args[0])).ok_or(NoScheme)?)
            }
            _ => return Ok(None),
        };
        Ok(Some((operation, args.to_vec())))
    }

    /// Returns the computation that does `single` for each pair in the brackets of `term`.
    fn simultaneous(&self, single: Operation, term: &Term) -> Computation {
        let mixfix = &self.syntax.mixfix;
        let [operand, pairs] = mixfix.operand_and_pairs(term).map(Term::clone);
        let place_of_name = |pair: &Term| match mixfix.meaning(pair)? {
            HeadMeaning::Pair { is_name_first } => Some(usize::from(!is_name_first)),
            _ => None,
        };
        let (pairing, operands) = match place_of_name(&pairs) {
            Some(name) => (
                Pairing::Zipped,
                vec![operand, pairs.args()[name].clone(), pairs.args()[1 - name].clone()],
            ),
            None => {
                let name =
                    pairs.subterms().find_map(place_of_name).expect("a list of pairs has one");
                (Pairing::Listed { name }, vec![operand, pairs])
            }
        };
        (Operation::Simultaneous(Box::new(single), pairing), operands)
    }

    /// The term whose value is the truth of `condition`, unless that is a comparison or a declared
    /// test, which has an operation of its own.
    pub fn truth_value(&self, condition: &Term) -> Option<Term> {
        let op = condition.op();
        if op.is_some_and(Op::is_comparison)
            || !matches!(self.syntax.mixfix.meaning(condition), None | Some(HeadMeaning::Call(_)))
        {
            return None;
        }
        Some(if op.is_some_and(Op::is_logical) {
            Term::node(Op::TRUTH, [condition.clone()])
        } else {
            condition.clone()
        })
    }

    /// The two `halves` of a join of the list with this index: first the half that the list grew
    /// from, and then the other.
    pub fn base_first(&self, list: usize, halves: &[Term]) -> [Term; 2] {
        let base = usize::from(self.syntax.mixfix.list(list).growth == ListGrowth::Front);
        [halves[base].clone(), halves[1 - base].clone()]
    }

    /// What stands right of `∈`, and its operands.
    pub fn collection<'t>(&self, set: &'t Term) -> (Collection, &'t [Term]) {
        match self.syntax.mixfix.meaning(set) {
            Some(HeadMeaning::Domain) => (Collection::Keys, set.args()),
            Some(HeadMeaning::FreeVariables) => (Collection::FreeNames, set.args()),
            _ => (Collection::Items, std::slice::from_ref(set)),
        }
    }

    /// The binding form in the sort of `scheme`, or in any sort if that is not a metavariable. Of
    /// several, it is the one that monotypes lack.
    fn scheme(&self, scheme: Option<&Term>) -> Option<Scheme> {
        let sorts = &self.signature.sorts;
        let mixfix = &self.syntax.mixfix;
        let wanted = scheme.and_then(|term| self.sort_of(term));
        let candidates = self.signature.bindings.iter().filter_map(|binding| {
            let (op, args @ [_, _]) = binding.form.view()? else { return None };
            let names = binding.names[0];
            let body = self.sort_of(&args[binding.scopes[0]])?;
            let declared = self.sort_of(&args[names])?;
            let list = mixfix.syntax.list(declared);
            let kind =
                mixfix.kind(list.and_then(|list| list.places().nth(1)).unwrap_or(declared))?;
            let is_monotype = |sort: &Sort| {
                mixfix.is_part(*sort, body)
                    && !sorts.has_form(*sort, op)
                    && sorts.contains(sorts.of_names(kind), *sort)
                    && mixfix.kind(*sort).is_none()
            };
            let monotype = mixfix.widest(mixfix.syntax.all().filter(is_monotype));
            let list = list
                .map(|form| mixfix.list(form.constructor))
                .map(|list| [list.empty, list.cell()]);
            if wanted.is_some_and(|sort| !sorts.has_form(sort, op)) {
                return None;
            }
            let rank = (monotype.is_some(), is_universal(op));
            Some((rank, Scheme { op, names, list, kind, monotype: monotype.unwrap_or(body) }))
        });
        candidates.rev().max_by_key(|(rank, _)| *rank).map(|(_, scheme)| scheme)
    }
}

/// Whether `op` is written as a universal quantifier.
pub fn is_universal(op: Op) -> bool {
    op.description().contains('∀') || op.description().contains("forall")
}

/// What computes `term`, if its head is one of the built-in heads of mathematics.
fn built_in_operation(term: &Term) -> Option<Computation> {
    let (op, args) = term.view()?;
    if term.purpose() != Purpose::Computed {
        return None;
    } else if let Some(arithmetic) = op.arithmetic() {
        return Some((Operation::Arithmetic(arithmetic), args.to_vec()));
    }
    let (operation, operands) = match (op, args) {
        (Op::NEGATIVE, [n]) => {
            return Some((
                Operation::Arithmetic(Arithmetic::Subtract),
                vec![Term::int(0), n.clone()],
            ));
        }
        (Op::VALID, _) => return Some((Operation::Valid, args.to_vec())),
        (Op::KEEPS, _) => return Some((Operation::Keeps, args.to_vec())),
        (Op::SUBST, [_, _, targets]) if targets.op() == Some(Op::TUPLE) => {
            return Some((Operation::SubstituteAll, args.to_vec()));
        }
        (Op::SUBST, _) => return Some((Operation::Substitute, args.to_vec())),
        (Op::TRUTH, [formula]) => return Some(truth_of(formula)),
        (Op::UPDATE, [store, x, value]) => match value.view() {
            Some((Op::LOOKUP, [outer, y])) if x == y => {
                (StoreOperation::Restore, vec![store.clone(), x.clone(), outer.clone()])
            }
            _ => (StoreOperation::Write, args.to_vec()),
        },
        (Op::LOOKUP, _) => (StoreOperation::Read, args.to_vec()),
        (Op::IS_SET, [x, store]) => {
            (StoreOperation::Has(Membership::In), vec![store.clone(), x.clone()])
        }
        (Op::IS_UNSET, [x, store]) => {
            (StoreOperation::Has(Membership::NotIn), vec![store.clone(), x.clone()])
        }
        (Op::OUTPUT, _) => (StoreOperation::Output, args.to_vec()),
        (Op::NEXT, _) => (StoreOperation::Next, args.to_vec()),
        (Op::REST, _) => (StoreOperation::Rest, args.to_vec()),
        (Op::MEANING, [function, phrase, store @ ..]) => {
            let store = store.first().cloned().unwrap_or(Term::Store(Store::default()));
            let call =
                Term::node(op, [function.clone(), Term::meta("c")]).applied_to([Term::meta("σ")]);
            return Some((Operation::Denote(call), vec![phrase.clone(), store]));
        }
        (Op::DENOTED, [expression]) => {
            let names = expression.free_metavariables().into_iter();
            let occurrence = |name| {
                expression.metavariables().find(|part| part.as_meta() == Some(name)).cloned()
            };
            return Some((
                Operation::Denote(expression.clone()),
                names.filter_map(occurrence).collect(),
            ));
        }
        _ => return None,
    };
    Some((Operation::OnStore(operation), operands))
}

/// What gives the truth value of a comparison, or of a formula with connectives.
fn truth_of(formula: &Term) -> Computation {
    if let Some(comparison) = formula.op().and_then(Op::comparison) {
        return (
            Operation::Truth(comparison, [true, false].map(Term::truth)),
            formula.args().to_vec(),
        );
    }
    let mut operands = Vec::new();
    (Operation::Formula(Rc::new(compile_formula(formula, &mut operands))), operands)
}

/// Compiles `formula`, and adds to `operands` each part of it that is a term and not mathematics.
fn compile_formula(formula: &Term, operands: &mut Vec<Term>) -> Formula {
    let mut value = |term: &Term| compile_value(term, operands);
    match formula.view() {
        Some((op, [a, b])) if op.is_comparison() => {
            Formula::Apply(truth_of(formula).0, [value(a), value(b)].into())
        }
        Some((Op::NOT, [part])) => Formula::Not(compile_formula(part, operands).into()),
        Some((op @ (Op::AND | Op::OR), [a, b])) => {
            let parts = [a, b].map(|part| compile_formula(part, operands)).into();
            if op == Op::AND { Formula::And(parts) } else { Formula::Or(parts) }
        }
        _ => value(formula),
    }
}

fn compile_value(term: &Term, operands: &mut Vec<Term>) -> Formula {
    if let Some((Op::TRUTH, [formula])) = term.view() {
        return compile_formula(formula, operands);
    }
    let Some((operation, parts)) = built_in_operation(term) else {
        operands.push(term.clone());
        return Formula::Operand(operands.len() - 1);
    };
    Formula::Apply(operation, parts.iter().map(|part| compile_value(part, operands)).collect())
}

impl Mathematics<'_> {
    /// The sort that `term` ranges over, if it is a metavariable or an unknown.
    pub fn sort_of(&self, term: &Term) -> Option<Sort> {
        match term {
            Term::Meta(name, _) => sort_of(self.productions, name.as_str()),
            Term::Unknown(unknown) => Some(unknown.sort),
            _ => None,
        }
    }

    /// The e, v and x of `e[v/x]`.
    pub fn substitution<'t>(&self, term: &'t Term) -> Option<[&'t Term; 3]> {
        if let Some((Op::SUBST, [body, value, name])) = term.view() {
            return Some([body, value, name]);
        }
        let Some(HeadMeaning::Substitute) = self.mixfix.meaning(term) else { return None };
        let [body, name, value] = self.mixfix.operand_and_pair(term)?;
        Some([body, value, name])
    }

    /// What a side condition keeps `name` apart from, if it says such a thing.
    pub fn separation<'t>(&self, condition: &'t Term, name: &Term) -> Option<Separation<'t>> {
        let is_inequality = condition.op() == Some(Op::NE);
        match (self.mixfix.meaning(condition), condition.args()) {
            (Some(HeadMeaning::NotMember), [x, set]) if x == name => Some(Separation::From(set)),
            (Some(HeadMeaning::Fresh), [x]) if x == name => Some(Separation::FromEverything),
            (_, [x, other] | [other, x]) if is_inequality && x == name => {
                Some(Separation::From(other))
            }
            _ => None,
        }
    }
}

/// Tells whether a map that a rule writes may have several entries, in any order.
pub fn may_be_disordered(map: &Term) -> bool {
    let end = map.cells().last().and_then(Term::as_cell).map_or(map.entries(), |(rest, _)| rest);
    let has_more = end.purpose() != Purpose::EmptyList;
    map.cells().count() + usize::from(has_more) > 1
        || matches!(end.purpose(), Purpose::Join | Purpose::Range)
}
