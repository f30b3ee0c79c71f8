//! What is left to show once the rules have done their part.

use super::smt::{Query, Values};
use crate::model::{Name, Op, Term};
use std::collections::BTreeMap;

/// `assumption ⇒ goal`
#[derive(Clone)]
pub struct Obligation {
    pub purpose: Purpose,
    pub line: usize,
    pub assumption: Term,
    pub goal: Term,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Purpose {
    Entry,
    Divisor,
    Assertion,
    Preserved,
    Bounded,
    Decreases,
    Unreached,
    Postcondition,
}

impl Purpose {
    pub fn name(self) -> &'static str {
        match self {
            Purpose::Entry => "the invariant holds on entry",
            Purpose::Preserved => "the invariant is preserved",
            Purpose::Postcondition => "the program gives the postcondition",
            Purpose::Bounded => "the variant is not negative",
            Purpose::Decreases => "the variant decreases",
            Purpose::Unreached => "abort is not reached",
            Purpose::Assertion => "the assertion holds",
            Purpose::Divisor => "the divisor is not 0",
        }
    }
}

/// For each named assertion that is used: when it is, and at which values.
type Uses = BTreeMap<usize, (String, Values)>;

impl Obligation {
    pub fn formula(&self) -> Term {
        Term::node(Op::IMPLIES, [self.assumption.clone(), self.goal.clone()])
    }

    /// Satisfiable exactly when the obligation fails.
    ///
    /// Writing out the named assertions would double the formula at each `if`. But a store takes
    /// one branch, so it meets each name once at most: the uses of a name merge into one.
    pub fn query(&self, definitions: &[(Name, Term)], variables: &[Name]) -> Query {
        let mut query = Query::new(variables);
        let (mut next, mut pending) =
            (Some((self.formula(), ("true".to_string(), query.inputs()))), Uses::new());
        let mut failures = Vec::new();
        while let Some((assertion, (reached, values))) = next {
            let (holds, uses) = encode(&mut query, &assertion, &values, definitions);
            failures.push(format!("(and {reached} (not {holds}))"));
            pending = merged(&mut query, guarded(uses, &reached), pending, None);
            // A definition uses only those before it.
            next = pending.pop_last().map(|(index, (reached, values))| {
                (definitions[index].1.clone(), (query.define("Bool", reached), values))
            });
        }
        query.assert(&format!("(or false {})", failures.join(" ")));
        query
    }
}

/// The assertion with `true` for each name, and the uses of the names.
fn encode(
    query: &mut Query,
    assertion: &Term,
    values: &Values,
    definitions: &[(Name, Term)],
) -> (String, Uses) {
    let inner = |query: &mut Query, part, values: &Values| {
        crate::model::deep(|| encode(query, part, values, definitions))
    };
    match (assertion, assertion.view()) {
        (Term::Meta(name, _), _) => {
            let index = definitions.iter().position(|(own, _)| own == name);
            (
                "true".into(),
                index.into_iter().map(|index| (index, ("true".into(), values.clone()))).collect(),
            )
        }
        (_, Some((Op::SUBST, [part, a, x]))) => {
            let values = query.all_assigned(values, x, a);
            inner(query, part, &values)
        }
        // After `read x`. The obligation fails if it does for any one value.
        (_, Some((Op::FORALL, [Term::Var(x, _), part]))) if has_name(part) => {
            let values = values.insert(*x, query.unknown());
            inner(query, part, &values)
        }
        (_, Some((Op::IMPLIES, [guard, part]))) => {
            let (guard, (holds, uses)) = (query.term(guard, values), inner(query, part, values));
            (format!("(=> {guard} {holds})"), guarded(uses, &guard))
        }
        // Only an `if` joins assertions that have names: (b ⇒ A) && (!b ⇒ B).
        (_, Some((Op::AND, [yes, no]))) if has_name(assertion) => {
            let test = query.term(&yes.args()[0], values);
            let (yes, no) =
                (inner(query, &yes.args()[1], values), inner(query, &no.args()[1], values));
            (format!("(ite {test} {} {})", yes.0, no.0), merged(query, yes.1, no.1, Some(&test)))
        }
        _ => (query.term(assertion, values), Uses::new()),
    }
}

pub fn has_name(assertion: &Term) -> bool {
    assertion.subterms().any(|part| matches!(part, Term::Meta(..)))
}

fn guarded(uses: Uses, guard: &str) -> Uses {
    let both = |own: String| if guard == "true" { own } else { format!("(and {guard} {own})") };
    uses.into_iter().map(|(index, (own, values))| (index, (both(own), values))).collect()
}

/// Two sets of uses that exclude each other, by `test` if there is one.
fn merged(query: &mut Query, yes: Uses, mut no: Uses, test: Option<&str>) -> Uses {
    let mut all = Uses::new();
    for (index, (own, values)) in yes {
        let other = no.remove(&index);
        let second = other.as_ref().map_or("false", |(reached, _)| reached);
        let reached = match test {
            _ if own == second => own.clone(),
            Some(test) => format!("(ite {test} {own} {second})"),
            None if other.is_none() => own.clone(),
            None => format!("(or {own} {second})"),
        };
        let values = match other {
            Some((_, other)) => query.merged(test.unwrap_or(&own), &values, &other),
            None => values,
        };
        all.insert(index, (reached, values));
    }
    all.extend(guarded(no, &test.map_or("true".into(), |test| format!("(not {test})"))));
    all
}
