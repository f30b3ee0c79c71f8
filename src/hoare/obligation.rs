//! An obligation, or verification condition, is an implication that a Hoare derivation relies on.
//! This module encodes one as an SMT query.

use crate::model::{Name, Op, Term};
use crate::validity::{Query, SymbolicStore};
use std::collections::BTreeMap;

/// `assumption ⇒ goal`
#[derive(Clone)]
pub struct Obligation {
    pub purpose: ObligationPurpose,
    pub line: usize,
    pub assumption: Term,
    pub goal: Term,
}

/// What an obligation shows. [`ObligationPurpose::name`] says it in words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ObligationPurpose {
    Entry,
    Divisor,
    Assertion,
    Preserved,
    Bounded,
    Decreases,
    Unreached,
    Postcondition,
}

impl ObligationPurpose {
    pub fn name(self) -> &'static str {
        match self {
            ObligationPurpose::Entry => "the invariant holds on entry",
            ObligationPurpose::Preserved => "the invariant is preserved",
            ObligationPurpose::Postcondition => "the program gives the postcondition",
            ObligationPurpose::Bounded => "the variant is not negative",
            ObligationPurpose::Decreases => "the variant decreases",
            ObligationPurpose::Unreached => "abort is not reached",
            ObligationPurpose::Assertion => "the assertion holds",
            ObligationPurpose::Divisor => "the divisor is not 0",
        }
    }
}

/// When a named assertion has to hold, and in which store.
struct AssertionUse {
    /// An SMT formula that is true where the assertion is reached.
    path_condition: String,
    values: SymbolicStore,
}

/// The use of each named assertion, by the index of its definition.
type AssertionUses = BTreeMap<usize, AssertionUse>;

impl Obligation {
    pub fn formula(&self) -> Term {
        Term::node(Op::IMPLIES, [self.assumption.clone(), self.goal.clone()])
    }

    /// A query that is satisfiable exactly when the obligation fails.
    ///
    /// Writing out the named assertions would double the formula at each `if`. But a store takes
    /// one branch, so it meets each name once at most: the uses of a name merge into one.
    pub fn query(&self, definitions: &[(Name, Term)], variables: &[Name]) -> Query {
        let mut query = Query::new(variables);
        let start = AssertionUse { path_condition: "true".into(), values: query.inputs() };
        let mut next = Some((self.formula(), start));
        let mut pending = AssertionUses::new();
        let mut failures = Vec::new();
        while let Some((assertion, AssertionUse { path_condition, values })) = next {
            let (holds, uses) = encode(&mut query, &assertion, &values, definitions);
            failures.push(format!("(and {path_condition} (not {holds}))"));
            pending = merged(&mut query, guarded(uses, &path_condition), pending, None);
            // A definition uses only earlier ones, so every use of the last has been merged.
            next = pending.pop_last().map(|(index, mut usage)| {
                usage.path_condition = query.define("Bool", usage.path_condition);
                (definitions[index].1.clone(), usage)
            });
        }
        query.assert(&format!("(or false {})", failures.join(" ")));
        query
    }
}

/// `assertion` as an SMT formula with `true` for each named assertion, and the uses of those names.
fn encode(
    query: &mut Query,
    assertion: &Term,
    values: &SymbolicStore,
    definitions: &[(Name, Term)],
) -> (String, AssertionUses) {
    let inner = |query: &mut Query, part, values: &SymbolicStore| {
        crate::model::deep(|| encode(query, part, values, definitions))
    };
    match (assertion, assertion.view()) {
        (Term::Meta(name, _), _) => {
            let mut uses = AssertionUses::new();
            if let Some(index) = definitions.iter().position(|(defined, _)| defined == name) {
                uses.insert(
                    index,
                    AssertionUse { path_condition: "true".into(), values: values.clone() },
                );
            }
            ("true".into(), uses)
        }
        (_, Some((Op::SUBST, [part, a, x]))) => {
            let values = query.all_assigned(values, x, a);
            inner(query, part, &values)
        }
        // This comes from `read x`. The obligation fails if it fails for any one value of x.
        (_, Some((Op::FORALL, [Term::Var(x, _), part]))) if has_named_assertion(part) => {
            let values = values.insert(*x, query.unknown());
            inner(query, part, &values)
        }
        (_, Some((Op::IMPLIES, [guard, part]))) => {
            let guard = query.term(guard, values);
            let (holds, uses) = inner(query, part, values);
            (format!("(=> {guard} {holds})"), guarded(uses, &guard))
        }
        // Only an `if` joins assertions that have names: (b ⇒ A) && (!b ⇒ B).
        (_, Some((Op::AND, [yes, no]))) if has_named_assertion(assertion) => {
            let test = query.term(&yes.args()[0], values);
            let (yes_holds, yes_uses) = inner(query, &yes.args()[1], values);
            let (no_holds, no_uses) = inner(query, &no.args()[1], values);
            let holds = format!("(ite {test} {yes_holds} {no_holds})");
            (holds, merged(query, yes_uses, no_uses, Some(&test)))
        }
        _ => (query.term(assertion, values), AssertionUses::new()),
    }
}

/// Whether `assertion` contains one of the names `A1`, `A2`, … that abbreviate large assertions.
pub fn has_named_assertion(assertion: &Term) -> bool {
    assertion.subterms().any(|part| matches!(part, Term::Meta(..)))
}

/// `uses`, with `guard` added to each path condition.
fn guarded(mut uses: AssertionUses, guard: &str) -> AssertionUses {
    if guard != "true" {
        for usage in uses.values_mut() {
            usage.path_condition = format!("(and {guard} {})", usage.path_condition);
        }
    }
    uses
}

/// The union of two sets of uses that exclude each other. If there is a `test`, `yes` applies where
/// it holds and `no` applies elsewhere.
fn merged(
    query: &mut Query,
    yes: AssertionUses,
    mut no: AssertionUses,
    test: Option<&str>,
) -> AssertionUses {
    let mut all = AssertionUses::new();
    for (index, AssertionUse { path_condition: in_yes, values }) in yes {
        let other = no.remove(&index);
        let in_no = other.as_ref().map_or("false", |usage| &usage.path_condition);
        let path_condition = match test {
            _ if in_yes == in_no => in_yes.clone(),
            Some(test) => format!("(ite {test} {in_yes} {in_no})"),
            None if other.is_none() => in_yes.clone(),
            None => format!("(or {in_yes} {in_no})"),
        };
        let values = match other {
            Some(other) => query.merged(test.unwrap_or(&in_yes), &values, &other.values),
            None => values,
        };
        all.insert(index, AssertionUse { path_condition, values });
    }
    all.extend(guarded(no, &test.map_or("true".into(), |test| format!("(not {test})"))));
    all
}
