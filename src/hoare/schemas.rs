//! The rules that `prove` applies are those of the bundled files. This module finds each by its
//! name.
//!
//! The core rules are from Hoare, "An Axiomatic Basis for Computer Programming", 1969.

use crate::model::{
    Binders, Derivation, Judgement, Name, Op, Premise, ProofStatus, Schema, Term, Valuation,
};
use crate::rules::{Rules, builtin};
use crate::syntax::{Correctness, Grammar};
use rustc_hash::FxHashMap;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum HoareRule {
    Skip,
    Assign,
    Multiple,
    Print,
    Local,
    Seq,
    If,
    Read,
    Abort,
    While(LoopCorrectness),
    Repeat(LoopCorrectness),
    /// Proves `repeat c until b` as `c; while !b do c`.
    Unroll,
    For,
    /// The rule of consequence, for a stronger precondition.
    Strengthen,
    /// The rule of consequence, for a weaker postcondition.
    Weaken,
}

/// Whether the rule for a loop also shows that the loop terminates.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum LoopCorrectness {
    Partial,
    /// The loop terminates by the variant e, whose value before an iteration is V.
    Total,
}

/// The schema of each rule that has been used, which all the uses of that rule share.
pub struct Schemas {
    logic: Rc<Rules>,
    correctness: Correctness,
    used: FxHashMap<HoareRule, Rc<Schema>>,
}

/// The bundled files, with their Hoare rules.
pub fn usual_logic() -> Rc<Rules> {
    builtin::usual(Grammar::Shared).with_logic().ok().flatten().expect("the bundled logic loads")
}

impl Schemas {
    pub fn new(correctness: Correctness) -> Schemas {
        Schemas { logic: usual_logic(), correctness, used: FxHashMap::default() }
    }

    /// The derivation of the triple `conclusion` from `premises` by `rule`. `values` are those of
    /// the metavariables that [`HoareRule::description`] lists. The command gives the others
    /// theirs.
    pub fn apply(
        &mut self,
        rule: HoareRule,
        conclusion: [&Term; 3],
        values: &[&Term],
        premises: Vec<Rc<Derivation>>,
    ) -> Rc<Derivation> {
        let schema = self
            .used
            .entry(rule)
            .or_insert_with(|| Rc::new(rule.schema(&self.logic, self.correctness)))
            .clone();
        let names = rule.description().1.split(' ').map(Name::new);
        let mut known: Valuation = names.zip(values.iter().copied().cloned()).collect();
        if let Some([_, pattern, _]) = schema.conclusion.as_triple() {
            bind(pattern, conclusion[1], &mut known);
        }
        let value = |name: &Name| {
            known.iter().find(|(other, _)| other == name).map(|(_, value)| value.clone())
        };
        let bindings = schema.metavariables.iter().map(value).collect();
        Derivation::new(Some(schema), triple(conclusion), bindings, premises, ProofStatus::Proved)
    }
}

fn bind(pattern: &Term, command: &Term, known: &mut Valuation) {
    known.extend(pattern.as_meta().map(|name| (name, command.clone())));
    pattern
        .args()
        .iter()
        .zip(command.args())
        .for_each(|(pattern, part)| bind(pattern, part, known));
}

fn triple([pre, command, post]: [&Term; 3]) -> Judgement {
    Judgement::triple(pre.clone(), command.clone(), post.clone())
}

impl HoareRule {
    /// The name of the rule on the sheet, and the metavariables whose values its user gives.
    fn description(self) -> (&'static str, &'static str) {
        match self {
            HoareRule::Skip => ("SKIP", "P"),
            HoareRule::Print => ("PRINT", "P"),
            HoareRule::Assign => ("ASSGN", "Q"),
            HoareRule::Multiple => ("MULTI", "Q"),
            HoareRule::Local => ("LOCAL", "x' c' P Q"),
            HoareRule::Seq => ("SEQ", "R P Q"),
            HoareRule::If => ("IF", "b P Q"),
            HoareRule::Read => ("READ", "x Q"),
            HoareRule::Abort => ("ABORT", "P Q"),
            HoareRule::While(LoopCorrectness::Partial) => ("WHILE", "I"),
            HoareRule::While(LoopCorrectness::Total) => ("WHILE-TOTAL", "I b c e V"),
            HoareRule::Repeat(LoopCorrectness::Partial) => ("REPEAT", "I b c R Q"),
            HoareRule::Repeat(LoopCorrectness::Total) => ("REPEAT-TOTAL", "I b c R Q e V"),
            HoareRule::Unroll => ("UNROLL", "b c P Q"),
            HoareRule::For => ("FOR", "I x a0 a1 c Q"),
            HoareRule::Strengthen => ("CONSEQ", "P P' Q"),
            HoareRule::Weaken => ("CONSEQ", "Q' Q P"),
        }
    }

    /// The rule as a proof shows it. That has only the implications among its side conditions, and
    /// only one half of the rule of consequence.
    fn schema(self, logic: &Rules, correctness: Correctness) -> Schema {
        let name = self.description().0;
        let written =
            logic.hoare_rule(name, correctness).expect("the bundled files have each rule");
        let same = match self {
            HoareRule::Strengthen => vec![(Name::new("Q'"), Term::meta("Q"))],
            HoareRule::Weaken => vec![(Name::new("P'"), Term::meta("P"))],
            _ => Vec::new(),
        };
        let as_triple = |judgement: &Judgement| {
            let parts = logic.parts_of_triple(judgement).expect("a Hoare rule is about triples");
            triple(parts.map(|part| part.instantiated(&same)).each_ref())
        };
        let premise = |line: &Premise| match line {
            Premise::Judgement(judgement) => Some(Premise::Judgement(as_triple(judgement))),
            Premise::Condition(condition) => {
                let (Op::VALID, [formula]) = condition.view()? else { return None };
                let formula = formula.instantiated(&same);
                (formula.args()[0] != formula.args()[1]).then_some(Premise::Condition(formula))
            }
        };
        let premises = written.premises.iter().filter_map(premise).collect();
        let conclusion = as_triple(&written.conclusion);
        Schema::new(
            name.into(),
            written.metavariables.clone(),
            premises,
            conclusion,
            None,
            Binders::built_in(),
        )
    }
}
