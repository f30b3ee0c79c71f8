//! This module explains why a goal has no derivation, from the attempt that came closest.

use crate::engine::cause::Cause;
use crate::engine::unknowns::{Substitution, UnknownResolver};
use crate::model::Store;
use crate::model::{
    AboveBar, Advice, Derivation, Fixity, Judgement, Name, Op, Premise, ProofStatus, Reason,
    Relation, Side, Term, Undefined,
};
use crate::rules::{Pattern, Rules};
use crate::syntax::Printer;
use crate::validity::refutation;
use std::rc::Rc;

/// The attempt that came closest. Its last premises lead to the one thing that fails.
#[derive(Clone, Debug)]
pub struct Failure {
    pub tree: Rc<Derivation>,
    pub cause: Cause,
    /// The terms that the explanation quotes. For [`Cause::False`] it is what the side condition
    /// computed, for [`Cause::OtherResults`] the results that the goal asks for, and for
    /// [`Cause::SuspendedConstraint`] what was computed and then what was needed.
    pub(super) terms: Vec<Term>,
    /// The values of the tree's unknowns, until they are resolved.
    pub(super) known: Substitution,
    /// A remark on why no rule applies, which [`Failure::with_obstacle`] adds.
    pub(super) obstacle: Option<String>,
}

impl Failure {
    /// Returns the failure with its substitution applied to all its terms.
    pub(super) fn resolved(&self) -> Failure {
        self.resolved_by(UnknownResolver::renumbering(&self.known))
    }

    pub(super) fn resolved_by(&self, mut resolver: UnknownResolver) -> Failure {
        let tree = self.tree.map(&mut |term| resolver.term(term));
        let terms = self.terms.iter().map(|term| resolver.term(term)).collect();
        Failure {
            tree,
            cause: self.cause,
            terms,
            known: Substitution::default(),
            obstacle: self.obstacle.clone(),
        }
    }

    /// Adds a remark on why no rule applies. The author may have put the missing rule among the
    /// properties by mistake. Or an operand may be the wrong kind of value.
    pub(super) fn with_obstacle(self, rules: &Rules) -> Failure {
        if self.cause != Cause::NoRule {
            return Failure { obstacle: None, ..self };
        }
        let path = self.path();
        let misplaced_rule =
            path.iter().rev().find_map(|node| rules.property_like_rule(&node.conclusion));
        let obstacle = misplaced_rule.or_else(|| self.unsuitable_operand(rules));
        Failure { obstacle, ..self }
    }

    /// For a transition, says what the first rule for the stuck construct needs, as in "ADD needs
    /// an integer on the right".
    fn unsuitable_operand(&self, rules: &Rules) -> Option<String> {
        let mut path = self.path();
        if !path.iter().all(|node| rules.notation.is_transition(node.conclusion.relation)) {
            return None;
        }
        let sorts = &rules.signature.sorts;
        let term = path.pop()?.conclusion.subject()?;
        let mut reductions = rules.system(Relation::SMALL_STEP)?.reductions(term);
        let rule = reductions.find(|rule| rule.schema.hole.is_none())?;
        let (operand, pattern) = rule.from.term.as_ref()?.clash(sorts, term)?;
        let some_integer = Term::int(7);
        let wanted = match pattern {
            Pattern::Bind(_, sort)
                if sorts.heads(*sort).len() == 1 && sorts.is(&some_integer, *sort) =>
            {
                "an integer"
            }
            Pattern::Leaf(Term::Bool(..)) => "a truth value",
            Pattern::Node(op, _) => op.description(),
            _ => return None,
        };
        let place = match (term.op()?.operator().fixity, &operand[..]) {
            (Fixity::Infix(_), [0]) => " on the left",
            (Fixity::Infix(_), [1]) => " on the right",
            (_, [_]) => "",
            _ => return None,
        };
        Some(format!("{} needs {wanted}{place}", rule.schema.name))
    }

    pub fn is_division_by_zero(&self) -> bool {
        self.cause == Cause::Undefined(Undefined::DivisionByZero)
    }

    /// The nodes from the root to the one that fails.
    pub fn path(&self) -> Vec<&Derivation> {
        let unproved = |node: &&Derivation| node.standing != ProofStatus::Proved;
        std::iter::successors(Some(&*self.tree), |node| {
            node.premises.last().map(Rc::as_ref).filter(unproved)
        })
        .collect()
    }

    /// Says which rules lead to the node that fails, and what that node's rule needs.
    pub fn explain(&self, printer: Printer) -> Reason {
        let printer = printer.brief();
        let mut path = self.path();
        let last = path.pop().expect("a path starts at the root");
        if self.cause == Cause::OtherResults {
            return Reason::new(format!(
                "the goal asks for {}",
                contrast(&last.conclusion, &self.terms, printer)
            ));
        }
        // A run is stuck at a term, whether or not its steps have a `form`. Any other goal is
        // quoted whole.
        let relation = last.conclusion.relation;
        let is_quoted_whole =
            !printer.notation.is_transition(relation) && relation != Relation::SMALL_STEP;
        let subject = match last.conclusion.subject() {
            _ if is_quoted_whole && self.cause == Cause::NoRule => printer.claim(&last.goal()),
            Some(term) => printer.term(term),
            None => printer.side(&last.conclusion.from, None),
        };
        let mut names: Vec<_> = path.iter().map(|node| node.name()).collect();
        names.dedup();
        if names.len() > 8 {
            names.splice(3..names.len() - 4, [printer.charset.pick("…", "...")]);
        }
        let need = self.need(last, printer);
        let reason = match names.as_slice() {
            [] if self.cause == Cause::NoRule => {
                Reason::new(format!("no rule applies to `{subject}`"))
            }
            [] => need.at(&format!("`{subject}`")),
            [only] => need.reached_by(&format!("{only} leads to `{subject}`")),
            [most @ .., final_] => {
                need.reached_by(&format!("{} and {final_} lead to `{subject}`", most.join(", ")))
            }
        };
        match &self.obstacle {
            Some(obstacle) => reason.remarking(format!(": {obstacle}")),
            None => reason,
        }
    }

    /// Explains the failure of a property, as in "Preservation needs `true : int`". The root of its
    /// tree is the property itself, so the rules that lead to the failure start above that.
    pub fn explain_line(&self, printer: Printer) -> Reason {
        match self.path().len() {
            1 => self.need(&self.tree, printer.brief()),
            _ => {
                let tree = self.tree.premises[self.tree.premises.len() - 1].clone();
                Failure { tree, ..self.clone() }.explain(printer)
            }
        }
    }

    /// The advice for the unset variable `x`, which depends on the construct that it stands in.
    fn advice(&self, x: Name) -> Advice {
        let mut subjects =
            self.path().into_iter().rev().filter_map(|node| node.conclusion.subject());
        let place = |(op, args): (Op, &[Term])| {
            Some(op.advice(args.iter().position(|arg| arg.as_var() == Some(x))?, x))
        };
        subjects.find_map(Term::view).and_then(place).unwrap_or(Advice::Give(x))
    }

    /// What the failing rule needs and does not get.
    fn need(&self, node: &Derivation, printer: Printer) -> Reason {
        let name = node.name();
        let failing = node.above().into_iter().find_map(|above| match above {
            AboveBar::Failing(condition) => Some(condition),
            _ => None,
        });
        let condition = failing.as_ref().map(|condition| printer.formula(condition));
        let refuted =
            failing.as_ref().and_then(refutation).map(|values| falsified(&values, printer));
        Reason::new(match (self.cause, condition, mismatch(node, printer)) {
            (Cause::Undefined(Undefined::Unset(x)), ..) => {
                return Reason::advising(format!("{name} needs {x} in the store"), self.advice(x));
            }
            (Cause::Undefined(Undefined::NoInput), ..) => {
                let need = format!("{name} needs a number to read, and there is no input left");
                return Reason::advising(need, Advice::GiveInput);
            }
            (Cause::Undefined(Undefined::DivisionByZero), ..) => {
                return Reason::new(format!("{name} needs a divisor other than 0"))
                    .remarking(": this is a division by zero");
            }
            (Cause::Undefined(why), Some(condition), _) => {
                format!("{name} needs `{condition}`, but {why}")
            }
            (Cause::Undefined(why), ..) => format!("{name} fails because {why}"),
            (Cause::False, Some(condition), None) if refuted.is_some() => {
                format!("{name} needs `{condition}`, which is {}", refuted.unwrap_or_default())
            }
            (Cause::False, Some(condition), None) => match &self.terms[..] {
                // The value is worth telling only if the condition does not end with it already.
                [found] if !condition.as_str().ends_with(&format!("= {}", printer.term(found))) => {
                    format!("{name} needs `{condition}`, and it is `{}`", printer.term(found))
                }
                _ => format!("{name} needs `{condition}`, which does not hold"),
            },
            (Cause::NotAmong | Cause::OtherLength, ..) => {
                format!("{name} needs {}", unmet(self.cause, &self.terms, printer))
            }
            (Cause::Absent, Some(condition), _) => {
                format!("{name} needs `{condition}`, but there is no such entry")
            }
            (Cause::Absent, ..) => format!("{name} looks up an entry that is not there"),
            (Cause::NoEquation(function), ..) => {
                format!("{name} calls `{}`, and no equation of it fits", function.name())
            }
            (Cause::SuspendedConstraint(rule), ..) => match &self.terms[..] {
                [found, wanted] => {
                    let [found, wanted] = [found, wanted].map(|term| printer.term(term));
                    format!("{rule} computes `{found}` where it needs `{wanted}`")
                }
                _ => format!("{name} solves an unknown against a side condition of {rule}"),
            },
            (Cause::Mismatch | Cause::False, _, Some(mismatch)) => {
                format!("{name} needs {mismatch}")
            }
            _ => "no rule applies".to_string(),
        })
    }
}

/// If `node` fails at a premise that has a result, describes the result that the rule asks for and
/// the one that was found.
fn mismatch(node: &Derivation, printer: Printer) -> Option<String> {
    let ProofStatus::FailsAt(line) = node.standing else { return None };
    let Premise::Judgement(wanted) = node.rule.as_ref()?.premises.get(line as usize)? else {
        return None;
    };
    let found = &node.premises.last()?.conclusion;
    if !printer.notation.is_transition(found.relation) {
        let wanted: Vec<_> =
            wanted.to.as_ref()?.parts().map(|part| node.instantiate(part)).collect();
        return found.to.is_some().then(|| contrast(found, &wanted, printer));
    }
    let part = printer.term(found.subject()?);
    let wanted = printer.side(&wanted.to.as_ref()?.map(|part| node.instantiate(part)), None);
    let found = printer.side(found.to.as_ref()?, None);
    Some(format!("`{part}` to give a result of the form `{wanted}`, but it gives `{found}`"))
}

/// Contrasts the results `wanted` with those of `found`, as in "`false : int`, and it is `bool`".
fn contrast(found: &Judgement, wanted: &[Term], printer: Printer) -> String {
    let results: Vec<_> = found.to.iter().flat_map(|to| to.parts()).collect();
    let to = Some(Side::new(wanted.first().cloned(), wanted.iter().skip(1).cloned()));
    let asked = printer.claim(&Judgement { to, ..found.clone() });
    let is_inside = |part: &Term, whole: &Term| {
        matches!(part, Term::Unknown(_)) && whole.subterms().skip(1).any(|subterm| subterm == part)
    };
    let is_circular = results.iter().zip(wanted).any(|(a, b)| is_inside(a, b) || is_inside(b, a));
    let results: Vec<_> = results.iter().map(|part| format!("`{}`", printer.term(part))).collect();
    let remark = if is_circular { ", so the unknown would have to contain itself" } else { "" };
    format!("`{asked}`, and it is {}{remark}", results.join(" with "))
}

/// Says what a family asks of the first of `terms`, in words that follow "needs".
pub fn unmet(cause: Cause, terms: &[Term], printer: Printer) -> String {
    let quoted = |term: &Term| format!("`{}`", printer.term(term));
    match (cause, terms) {
        (Cause::OtherLength, [list, Term::Small(length, _)]) => {
            let items = if *length == 1 { "item" } else { "items" };
            match list.cells().count() {
                0 => format!("a list of {length} {items}, and it has none"),
                count => format!("a list of {length} {items}, and {} has {count}", quoted(list)),
            }
        }
        (_, [value]) => format!("{} to be in a list that is empty", quoted(value)),
        (_, [value, only]) => format!("{} to be {}", quoted(value), quoted(only)),
        (_, [value, all @ ..]) => format!(
            "{} to be one of {}",
            quoted(value),
            Vec::from_iter(all.iter().map(quoted)).join(", ")
        ),
        (_, []) => "an item that is not there".to_string(),
    }
}

/// Says that a formula is false for these `values` of its variables.
pub fn falsified(values: &Store, printer: Printer) -> String {
    if values.is_empty() { "false".into() } else { format!("false at {}", printer.store(values)) }
}
