//! A rule file may state three semantics of one language. This module tests its equations and its
//! Hoare rules against its steps, for `rules --test`.

mod equations;
mod soundness;

pub use equations::EquationTrial;
pub use soundness::SoundnessTrial;

use crate::engine::AuditBudget;
use crate::rules::{LogicSource, Rules, builtin};
use std::rc::Rc;

/// How the other semantics of a file compare with its steps. There is no trial of one that the file
/// only inherits.
pub struct Agreement {
    pub equations: Option<EquationTrial>,
    pub soundness: Option<SoundnessTrial>,
}

impl Agreement {
    pub fn of(rules: &Rc<Rules>, seed: u64, budget: AuditBudget) -> Agreement {
        let equations =
            equations::test_equations(rules, seed, budget.programs, &*(budget.start_clock)());
        let is_stated = rules.logic_source == LogicSource::Stated || builtin::has(rules);
        let is_separate = is_stated && rules.triples().next().is_none();
        let separate = if is_separate { rules.with_logic().ok().flatten() } else { None };
        let logic = separate.as_deref().unwrap_or(rules);
        let soundness =
            soundness::test_soundness(logic, seed, budget.cases, &*(budget.start_clock)());
        Agreement { equations, soundness }
    }

    pub fn has_fault(&self) -> bool {
        self.equations.iter().any(|trial| trial.disagreement.is_some())
            || self.soundness.iter().any(|trial| trial.unsound.is_some())
    }
}
