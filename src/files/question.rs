//! This module turns a program into the question that an answer is marked against, or that a tree
//! is built for. A Hoare triple is then a goal of its file's program logic.

use super::finder::RuleFileFinder;
use super::load::{Asked, LoadedProgram, Request};
use crate::engine::Posed;
use crate::hoare::Triple;
use crate::model::{Diagnostic, Source};
use crate::practice::{self, Checked, MarkingTask, MistakeKind, Rigour};
use crate::rules::LogicSource;
use crate::syntax::{Charset, Comments, Program};
use std::rc::Rc;
use std::sync::Arc;

type Result<T> = std::result::Result<T, Diagnostic>;

/// How answers are to be marked.
#[derive(Clone, Copy)]
pub struct Marking<'a> {
    /// The name of the judgement that is asked for, if only one will do.
    pub judgement: Option<&'a str>,
    pub most: Option<u64>,
    pub rigour: Rigour,
    pub charset: Charset,
}

impl Request {
    /// Loads a program about which something is asked.
    pub(super) fn load_question(&self, source: &Arc<Source>) -> Result<LoadedProgram> {
        let plain = Request { asked: Asked::Nothing, ..self.clone() };
        let as_goal = |loaded: LoadedProgram| Ok(loaded.triple_as_goal()?.unwrap_or(loaded));
        let error = match plain.load_text(source) {
            Ok(loaded) if self.asked == Asked::Tree => return as_goal(loaded),
            Ok(loaded) => return Ok(loaded),
            Err(error) => error,
        };
        let finder = RuleFileFinder::default();
        let Ok(rules) = self.rules_for(source, &finder) else { return Err(error) };
        let is_like_triple = Comments::AfterSpace
            .blanked(&source.text)
            .trim_start()
            .starts_with(['{', '[', '⊢', '|']);
        if !is_like_triple || !rules.has_built_in_constructs() {
            return Err(error);
        }
        let first = match (Request { is_triple: true, ..plain }).load_text(source) {
            Ok(loaded) => return as_goal(loaded),
            Err(first) => first,
        };
        // The built-in grammar reads no triple that has a form of the file's own.
        let logic = rules.program_logic()?.unwrap_or_else(|| Rc::new(rules));
        match Posed::read(&logic, source, None) {
            Ok((program, posed)) if posed.written().is_some() => Ok(LoadedProgram {
                rules: logic,
                program,
                start: posed.start.clone(),
                posed,
                warnings: finder.warnings.take(),
                inputs: finder.inputs.take(),
                is_named: false,
            }),
            Err(second) if second.offset() > first.offset().max(error.offset()) => Err(second),
            _ => Err(if first.offset() > error.offset() { first } else { error }),
        }
    }
}

impl LoadedProgram {
    /// The goal that this program is in the file's program logic, if it is a Hoare triple.
    fn triple_as_goal(&self) -> Result<Option<LoadedProgram>> {
        let Some(triple) = Triple::of(&self.program).transpose()? else { return Ok(None) };
        if self.rules.triples().next().is_none() && self.rules.logic_source != LogicSource::Stated {
            self.require_meaning("check")?;
        }
        let rules = self.rules.program_logic()?.unwrap_or_else(|| self.rules.clone());
        Ok(Some(LoadedProgram {
            posed: Posed::of_goals(self.start.clone(), triple.goals(&rules)?),
            rules,
            program: Program::of_term(&self.program.source, self.program.term.clone()),
            start: self.start.clone(),
            warnings: self.warnings.clone(),
            inputs: self.inputs.clone(),
            is_named: self.is_named,
        }))
    }

    /// Whether the answer is to be an unfolding: `judgement` is `denotation` or the name of a
    /// semantic function, or the program is a goal of nothing.
    pub fn asks_for_unfolding(&self, judgement: Option<&str>) -> bool {
        let mut functions = self.rules.semantics.of_metalanguage();
        match judgement {
            Some(name) if self.rules.relation_named(name).is_ok() => false,
            Some(name) => {
                name == "denotation" || functions.any(|(function, _)| function.name == name)
            }
            None => self.posed.relations().next().is_none() && self.denotation().is_ok(),
        }
    }

    /// Fails unless something can be asked of this program under the name `judgement`.
    pub fn require_judgement(&self, judgement: &str) -> Result<()> {
        let has = |loaded: &LoadedProgram| {
            loaded.posed.goal_named(&loaded.rules, Some(judgement)).map(drop)
        };
        if self.asks_for_unfolding(Some(judgement)) {
            return self.denotation().map(drop);
        }
        has(self).or_else(|error| self.triple_as_goal()?.map_or(Err(error), |goal| has(&goal)))
    }

    /// Marks `answer`. That of a triple is a Hoare derivation, unless it is about the triple's
    /// command.
    pub fn mark(&self, answer: &Arc<Source>, marking: Marking) -> Result<Checked> {
        let of_command = self.mark_as_posed(answer, marking);
        if self.program.contract.is_none() || matches!(of_command, Ok(Checked::Correct(..))) {
            return of_command;
        }
        let of_triple = self
            .triple_as_goal()
            .and_then(|goal| goal.as_ref().unwrap_or(self).mark_as_posed(answer, marking));
        let is_elsewhere = |checked: &Checked| match checked {
            Checked::Wrong(mistake) => mistake.kind == MistakeKind::OtherProgram,
            _ => false,
        };
        match &of_triple {
            Ok(checked) if is_elsewhere(checked) => of_command.or(of_triple),
            Err(_) if !answer.text.contains(['{', '[']) => of_command,
            Err(_) if matches!(&of_command, Ok(checked) if !is_elsewhere(checked)) => of_command,
            _ => of_triple,
        }
    }

    fn mark_as_posed(&self, answer: &Arc<Source>, marking: Marking) -> Result<Checked> {
        let Marking { judgement, most, rigour, charset } = marking;
        let is_unfolding = self.asks_for_unfolding(judgement);
        let goal = match judgement {
            Some(name) if !is_unfolding => Some(self.posed.goal_named(&self.rules, Some(name))?),
            _ => None,
        };
        let denotation = || self.denotation();
        let relation = goal.map(|goal| goal.relation);
        let task = MarkingTask {
            posed: &self.posed,
            relation,
            rigour,
            most,
            denotation: Some(&denotation),
        };
        if is_unfolding {
            practice::require_unfolding(&self.rules, task, answer)?;
        }
        practice::check(&self.rules, task, answer, charset)
    }
}
