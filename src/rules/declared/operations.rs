//! Which operation a piece of mathematics in a rule calls for.

use super::Declared;
use crate::model::{Arithmetic, Growth, Op, Purpose, Relation, Sort, Term};
use crate::rules::mathematics::{Mathematics, Separation};
use crate::rules::{Collection, Operation, Scheme, Signature};
use crate::syntax::declared::{Meaning, Mixfix};

/// What compiling a rule needs to know of its language.
pub struct Vocabulary<'a> {
    pub mixfix: &'a Mixfix,
    pub signature: &'a Signature,
    /// Each relation, with the index of its form.
    pub relations: &'a [(usize, Relation)],
}

/// Why `generalise` or `instance` has no meaning in a language.
pub struct NoScheme;

impl Vocabulary<'_> {
    pub fn relation(&self, form: usize) -> Relation {
        self.relations.iter().find(|(own, _)| *own == form).expect("each form has a section").1
    }

    pub fn sort_of(&self, term: &Term) -> Option<Sort> {
        self.mixfix.sort_of(term)
    }

    /// Whether its head is a function that no pattern can undo.
    pub fn is_computed(&self, term: &Term) -> bool {
        term.op().is_some_and(|op| !op.is_declared()) || term.purpose() == Purpose::Computed
    }

    /// What builds `term`, with its operands, unless its head alone does. `beside` is what it is
    /// said to equal.
    pub fn operation(
        &self,
        term: &Term,
        beside: Option<&Term>,
    ) -> Result<Option<(Operation, Vec<Term>)>, NoScheme> {
        let Some((op, args)) = term.view() else { return Ok(None) };
        let operation = match (self.mixfix.meaning(term), op.arithmetic()) {
            (_, Some(arithmetic)) => Operation::Arithmetic(arithmetic),
            _ if op == Op::NEG => {
                return Ok(Some((
                    Operation::Arithmetic(Arithmetic::Subtract),
                    vec![Term::int(0), args[0].clone()],
                )));
            }
            (Some(Meaning::Join(list)), _) => {
                return Ok(Some((Operation::Extend, self.base_first(*list, args).to_vec())));
            }
            (Some(Meaning::Map), _) if term.cells().count() > 1 => Operation::Ordered,
            (Some(Meaning::Call(form)), _) => Operation::Call(self.relation(form - 1)),
            (Some(Meaning::Lookup), _) => Operation::Lookup,
            (Some(Meaning::Plug), _) => Operation::Plug,
            (Some(Meaning::Update(entry, list)), _) => {
                let operands = operand_and_pair(self.mixfix, args).map(Term::clone);
                let cell = self.mixfix.list(*list).cell();
                return Ok(Some((Operation::Update { entry: *entry, cell }, operands.into())));
            }
            (Some(Meaning::Substitute), _) => {
                let [body, name, value] = operand_and_pair(self.mixfix, args).map(Term::clone);
                return Ok(Some((Operation::Substitute, vec![body, value, name])));
            }
            (Some(Meaning::Truth(words)), _) => {
                let comparison =
                    args[0].op().and_then(Op::comparison).expect("a truth is of a comparison");
                return Ok(Some((
                    Operation::Truth(comparison, words.clone()),
                    args[0].args().to_vec(),
                )));
            }
            (Some(Meaning::Generalise), _) => {
                Operation::Generalise(self.scheme(beside).ok_or(NoScheme)?)
            }
            (Some(Meaning::Instance), _) => {
                Operation::Instance(self.scheme(Some(&args[0])).ok_or(NoScheme)?)
            }
            _ => return Ok(None),
        };
        Ok(Some((operation, args.to_vec())))
    }

    /// The halves of a joined list: the one that it grew from, and the other.
    pub fn base_first(&self, list: usize, halves: &[Term]) -> [Term; 2] {
        let base = usize::from(self.mixfix.list(list).growth == Growth::Front);
        [halves[base].clone(), halves[1 - base].clone()]
    }

    /// What stands right of `∈`, and its operands.
    pub fn collection<'t>(&self, set: &'t Term) -> (Collection, &'t [Term]) {
        match self.mixfix.meaning(set) {
            Some(Meaning::Domain) => (Collection::Keys, set.args()),
            Some(Meaning::FreeVariables) => (Collection::FreeNames, set.args()),
            _ => (Collection::Items, std::slice::from_ref(set)),
        }
    }

    /// The binding form in the sort of `scheme`, or in any sort if that is not a metavariable. Of
    /// several, it is the one that monotypes lack.
    fn scheme(&self, scheme: Option<&Term>) -> Option<Scheme> {
        let (sorts, syntax, wanted) =
            (&self.signature.sorts, &self.mixfix.syntax, scheme.and_then(|own| self.sort_of(own)));
        let candidates = self.signature.bindings.iter().filter_map(|binding| {
            let (op, [_, _]) = binding.form.view()? else { return None };
            let (names, body) =
                (binding.names[0], self.sort_of(&binding.form.args()[binding.scopes[0]])?);
            let declared = self.sort_of(&binding.form.args()[names])?;
            let list = syntax.list(declared);
            let kind =
                self.mixfix.kind(list.and_then(|list| list.places().nth(1)).unwrap_or(declared))?;
            let is_monotype = |sort: &Sort| {
                self.mixfix.is_part(*sort, body)
                    && !sorts.has_form(*sort, op)
                    && sorts.contains(sorts.of_names(kind), *sort)
                    && self.mixfix.kind(*sort).is_none()
            };
            let monotype = self.mixfix.widest(syntax.all().filter(is_monotype));
            let list = list
                .map(|own| self.mixfix.list(own.constructor))
                .map(|own| [own.empty, own.cell()]);
            let scheme = Scheme { op, names, list, kind, monotype: monotype.unwrap_or(body) };

            wanted
                .is_none_or(|sort| sorts.has_form(sort, op))
                .then_some(((monotype.is_some(), is_universal(op)), scheme))
        });
        candidates.rev().max_by_key(|(rank, _)| *rank).map(|(_, scheme)| scheme)
    }
}

pub fn is_universal(op: Op) -> bool {
    op.description().contains('∀') || op.description().contains("forall")
}

/// The e, x and v of `e[x ↦ v]`, of `[v/x]e` and of their like.
fn operand_and_pair<'t>(mixfix: &Mixfix, args: &'t [Term]) -> [&'t Term; 3] {
    let place = usize::from(!matches!(mixfix.meaning(&args[0]), Some(Meaning::Pair { .. })));
    let (operand, pair) = (&args[1 - place], &args[place]);
    let name = usize::from(mixfix.meaning(pair) == Some(&Meaning::Pair { is_name_first: false }));
    [operand, &pair.args()[name], &pair.args()[1 - name]]
}

impl Mixfix {
    /// Whether `term` is a metavariable or an unknown that ranges over names alone.
    pub(super) fn stands_for_name(&self, term: &Term) -> bool {
        self.sort_of(term).and_then(|sort| self.kind(sort)).is_some()
    }
}

impl Mathematics for Mixfix {
    fn sort_of(&self, term: &Term) -> Option<Sort> {
        match term {
            Term::Meta(name, _) => self.syntax.sort_of(name.as_str()),
            Term::Unknown(unknown) => Some(unknown.sort),
            _ => None,
        }
    }

    fn substitution<'t>(&self, term: &'t Term) -> Option<[&'t Term; 3]> {
        let Some(Meaning::Substitute) = self.meaning(term) else { return None };
        let [body, name, value] = operand_and_pair(self, term.args());
        Some([body, value, name])
    }

    fn separation<'t>(&self, condition: &'t Term, name: &Term) -> Option<Separation<'t>> {
        match (self.meaning(condition), condition.args()) {
            (Some(Meaning::NotMember), [x, set]) if x == name => Some(Separation::From(set)),
            (Some(Meaning::Fresh), [x]) if x == name => Some(Separation::FromEverything),
            _ => Separation::of_inequality(condition, name),
        }
    }
}

impl Declared {
    pub fn vocabulary<'a>(&'a self, signature: &'a Signature) -> Vocabulary<'a> {
        Vocabulary { mixfix: &self.mixfix, signature, relations: &self.relations }
    }
}
