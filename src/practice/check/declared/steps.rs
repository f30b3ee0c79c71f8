//! A line of a trace that is not the step which a run takes.

use super::wording::Wording;
use crate::engine::{Inferrer, Known, Step, Stepper, Wanted};
use crate::model::{
    Configuration, Judgement, Purpose, Relation, Side, Term, Unknown, key_order, variables,
};
use crate::practice::build::{Absence, Construction};
use crate::practice::check::mistake::Kind;
use crate::practice::check::tutor::{Tutor, rule_of};
use crate::practice::orders::in_some_order;
use crate::practice::read::written::Written;
use crate::practice::subterms::{differing, renamed};
use rustc_hash::FxHashSet;

impl Tutor<'_> {
    /// A run lists each successor once, and picks its own fresh names. This is a step to `written`
    /// by any other derivation that `suits`.
    pub(in crate::practice) fn other_step(
        &self,
        from: &Configuration,
        written: &Written,
        suits: &dyn Fn(&Step) -> bool,
    ) -> Result<Step, Absence> {
        let goal = self.transition(from, written).ok_or(Absence::Proved)?;
        let step = |built: &Construction| {
            let derivation = built.tree();
            let label = derivation.conclusion.to.as_ref().and_then(|to| to.state.first().cloned());
            Step { to: Configuration::bare(written.term().cloned()), label, derivation }
        };
        Construction::new(goal)
            .search(*self, &|built| suits(&step(built)))
            .map(|built| step(&built))
    }

    /// Whether `written` is `to`, with other names for those that have been made since `from`.
    pub(in crate::practice) fn is_but_for_fresh_names(
        &self,
        from: &Configuration,
        to: &Configuration,
        written: &Written,
    ) -> bool {
        let is_possible = self.rules.declared.as_ref().is_some_and(|own| own.has_global_steps);
        let pair = to
            .term
            .as_ref()
            .zip(written.term())
            .filter(|(a, b)| is_possible && a.size() == b.size());
        let Some((right, own)) = pair else { return false };
        let in_rules = self.rules.all().flat_map(|rule| rule.schema.conclusion.parts());
        let old: FxHashSet<_> = from.parts().chain(in_rules).flat_map(variables).collect();
        let [made, mut chosen] = [right, own].map(|term| {
            let free = self.rules.signature.binders.free_variables(term);
            let mut new: Vec<_> = free.difference(&old).copied().map(Term::var).collect();
            new.sort_by(key_order);
            new
        });
        let is_renaming = |chosen: &[Term]| {
            written.has_term(Some(&renamed(right, &made, chosen).with_sorted_maps()))
        };
        made.len() == chosen.len() && in_some_order(&mut chosen, &is_renaming)
    }

    /// `from → written`, in a declared notation.
    fn transition(&self, from: &Configuration, written: &Written) -> Option<Judgement> {
        let (declared, to) =
            (self.rules.declared.as_ref()?, written.term().filter(|own| !own.is_open())?);
        let goal = declared.goal(Relation::SMALL_STEP, from.term.clone()?, self.rules.notation);
        let labels = goal.to.iter().flat_map(|own| own.state.iter());
        let labels = labels.map(|unknown| written.label.as_ref().unwrap_or(unknown).clone());
        Some(Judgement { to: Some(Side::new(Some(to.clone()), labels)), ..goal.clone() })
    }

    /// Why the rule of this name does not conclude `goal`.
    pub(in crate::practice) fn why_not_for(&self, name: &str, goal: &Judgement) -> Option<String> {
        let (rules, wording) = (self.rules.all_named(goal.relation, name), self.plain_wording());
        let inferrer = Inferrer::new(self.rules, goal.parts().into_iter().cloned().collect(), 0);
        let ways = |rule| inferrer.ways(rule, goal, &Known::default(), Wanted::open(1));
        let refusals: Vec<_> = rules.iter().map(|rule| ways(rule).err()).collect::<Option<_>>()?;
        let closest = refusals.into_iter().reduce(|a, b| a.closer(b))?;
        Some(wording.explain(&closest, &[]).1)
    }

    fn plain_wording(&self) -> Wording<'_> {
        Wording { tutor: *self, letter: &|_: Unknown| None }
    }

    /// What is wrong with `written`, which no number of steps leads to. `step` is the nearest.
    pub(in crate::practice) fn departure(
        &self,
        from: &Configuration,
        step: &Step,
        written: &Written,
    ) -> (Kind, String) {
        let (rule, (redex, _)) = (rule_of(step.redex()), step.derivation.focus());
        let Some(((before, right), own)) =
            from.term.as_ref().zip(step.to.term.as_ref()).zip(written.term())
        else {
            unreachable!("a configuration in a declared notation is a term")
        };
        let requires = self.requirement(rule);
        if written.has_term(Some(right)) {
            return (Kind::WrongResult, format!("{requires}, so the label is another"));
        }
        let (path, [old, new]) = differing(before, own);
        let is_elsewhere = !path.starts_with(&redex) && !redex.starts_with(&path)
            || path.len() > redex.len() && old.op().is_some();
        if is_elsewhere && self.steps_alone(before, &path, old, new) {
            let (part, redex) = (self.quoted(old), self.subject(before.at(&redex)));
            return (
                Kind::WrongOrder,
                format!("no rule lets {part} take a step yet: the redex is {redex}"),
            );
        }
        let (place, [right_part, own_part]) = differing(right, own);
        let is_state = |term: &Term| term.purpose() == Purpose::Map;
        if (0..=place.len()).any(|depth| right.at(&place[..depth]).is_some_and(is_state)) {
            return (Kind::Store, format!("{requires}, so look again at the store"));
        }
        if let Some(reason) =
            self.transition(from, written).and_then(|goal| self.taken_name(&goal, &rule.name))
        {
            return (Kind::NotFresh, reason);
        }
        match right_part
            .as_int()
            .and(own_part.as_int())
            .filter(|_| !step.redex().conditions().is_empty())
        {
            Some(_) => (
                Kind::Arithmetic,
                format!("{requires}, and that does not give {}", self.quoted(own_part)),
            ),
            None => (Kind::WrongResult, requires),
        }
    }

    /// Whether the part at `path` would step to `new`, if it were the whole program.
    fn steps_alone(&self, whole: &Term, path: &[u8], old: &Term, new: &Term) -> bool {
        let program = if whole.purpose() == Purpose::Configuration {
            &path[..path.len().min(1)]
        } else {
            &[]
        };
        let alone = Configuration::bare(whole.replaced(program, old.clone()));
        let steps = Stepper::in_outline(self.rules).successors(&alone).unwrap_or_default();
        let results = steps.iter().filter_map(|step| step.to.term.as_ref()?.at(program));
        results.into_iter().any(|own| self.rules.signature.binders.are_alike(own, new))
    }

    /// If the rule would conclude `goal` but for a name that is not fresh.
    fn taken_name(&self, goal: &Judgement, name: &str) -> Option<String> {
        let (rule, inferrer) = (
            self.rules.named(goal.relation, name)?,
            Inferrer::new(self.rules, Vec::new(), 1 << 16),
        );
        let refusal = inferrer.ways(rule, goal, &Known::default(), Wanted::open(1)).err()?;
        let (kind, reason) = self.plain_wording().explain(&refusal, &[]);
        (kind == Kind::NotFresh).then_some(reason)
    }
}
