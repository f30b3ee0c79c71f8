//! A quiz on a run: for each step, find the redex, write the next configuration, build the tree.

use super::build::{Construction, Workbench};
use super::check::mistake::Fault;
use super::check::obstacle::Obstacle;
use super::check::tutor::{Tutor, rule_of};
use super::read::legend::Legend;
use super::read::marks::leading_arrow;
use super::read::vocabulary::Vocabulary;
use super::read::written::WrittenConfiguration;
use super::reply::Reply;
use super::subterms::places;
use crate::engine::{EvaluationOutcome, Step, Stepper, derive_goal};
use crate::model::{Configuration, Diagnostic, Judgement, Path, Relation, Schema, Source, Term};
use crate::rules::{Rule, Rules};
use crate::syntax::declared::Passage;
use crate::syntax::{Charset, Piece, clean};
use rustc_hash::FxHashSet;
use std::rc::Rc;
use std::sync::Arc;

const MOST_STEPS: u64 = 5;
/// If a relation has more rules than this, only `MOST_OPTIONS` of them are offered.
const MOST_LISTED: usize = 12;
const MOST_OPTIONS: usize = 8;
const LARGEST_TREE: usize = 60;
const LARGEST_TERM: u32 = 300;

pub struct Quiz {
    rules: Rc<Rules>,
    charset: Charset,
    /// The configuration that the question is about.
    pub from: Configuration,
    pub question: QuizQuestion,
    /// The steps from `from` that agree with the answers so far.
    steps: Vec<Step>,
    /// How many more steps to ask about.
    steps_left: u64,
    /// How many hints this question has had.
    hints: usize,
    /// Whether this question has had a hint or a wrong answer.
    is_missed: bool,
    pub asked: usize,
    /// The questions answered at the first try, with no hint.
    pub score: usize,
    /// The name of each rule on which a question was missed, with the number of such questions.
    missed: Vec<(String, usize)>,
}

pub enum QuizQuestion {
    /// Which subterm is the redex?
    Redex,
    /// What is the next configuration?
    Next,
    /// Which of these rules proves the goal in hand?
    Rule(Box<Workbench>, Vec<Rc<Schema>>),
    Done,
}

impl Quiz {
    /// For any goal but a small step, there is just the one tree to build.
    pub fn new(rules: Rc<Rules>, goal: &Judgement, charset: Charset) -> Result<Quiz, Diagnostic> {
        let from = rules.given(goal);
        if from.term.as_ref().is_some_and(|term| term.size() > LARGEST_TERM) {
            return Err(too_large(format!("a quiz takes a term of up to {LARGEST_TERM} nodes")));
        }
        let mut quiz = Quiz {
            rules,
            charset,
            from,
            question: QuizQuestion::Done,
            steps: Vec::new(),
            steps_left: 0,
            hints: 0,
            is_missed: false,
            asked: 0,
            score: 0,
            missed: Vec::new(),
        };
        if goal.relation == Relation::SMALL_STEP {
            quiz.steps_left = MOST_STEPS;
            quiz.pose_step();
        } else {
            require_derivation(&quiz.rules, goal, charset)?;
            quiz.pose_tree(Construction::new(goal.clone()));
        }
        match quiz.question {
            QuizQuestion::Done => Err(Diagnostic::new("there is no step to ask about here")
                .hint("start from a configuration that can take one")),
            _ => Ok(quiz),
        }
    }

    fn tutor(&self) -> Tutor<'_> {
        Tutor { rules: &self.rules, printer: self.rules.printer(self.charset) }
    }

    fn pose_step(&mut self) {
        let is_small = self.from.term.as_ref().is_some_and(|term| term.size() <= LARGEST_TERM);
        self.steps = if self.steps_left > 0 && is_small { self.successors() } else { Vec::new() };
        self.steps_left = self.steps_left.saturating_sub(1);
        // The rules of an abstract machine rewrite nothing but the whole.
        let mut rules =
            self.rules.system(Relation::SMALL_STEP).into_iter().flat_map(|system| &system.rules);
        let has_redex = self.rules.notation.is_transition(Relation::SMALL_STEP)
            || rules.any(|rule| rule.schema.hole.is_some());
        self.question = if self.steps.is_empty() {
            QuizQuestion::Done
        } else if has_redex {
            QuizQuestion::Redex
        } else {
            QuizQuestion::Next
        };
    }

    /// The steps from `self.from`. If the search meets a limit there are none, and the quiz ends.
    fn successors(&self) -> Vec<Step> {
        Stepper::new(&self.rules).successors(&self.from).unwrap_or_default()
    }

    fn pose_tree(&mut self, tree: Construction) {
        let workbench = Workbench::new(self.rules.clone(), tree, self.charset);
        self.question = QuizQuestion::Rule(Box::new(workbench), Vec::new());
        self.pose_rule();
    }

    /// Asks for the rule of the goal in hand, or once the tree is whole for the next step.
    pub fn pose_rule(&mut self) {
        let QuizQuestion::Rule(workbench, offered) = &mut self.question else { return };
        let Some(goal) = workbench.goal() else {
            self.from = self.steps.first().map_or(self.from.clone(), |step| step.to.clone());
            return self.pose_step();
        };
        *offered = workbench.rules();
        if offered.len() > MOST_LISTED
            && !self.rules.may_guess(goal)
            && let Ok(right) = workbench.planned()
        {
            *offered =
                options(&self.rules, goal.relation, &self.rules.given(goal), rule_of(&right));
        }
    }

    /// The place of the subterm with this index in pre-order.
    pub fn subterm(&self, index: usize) -> Path {
        let last = self.from.term.iter().flat_map(places).take(index + 1).last();
        last.unwrap_or(Path::new())
    }

    /// The redex, once it has been found.
    pub fn redex(&self) -> Option<Path> {
        self.steps.first().map(|step| step.derivation.focus().0)
    }

    /// Marks the answer that the subterm at `path` is the redex.
    pub fn point(&mut self, path: &[u8]) -> Reply {
        let is_there = |step: &Step| step.derivation.focus().0 == path;
        let tutor = self.tutor();
        let part = self.from.term.as_ref().and_then(|term| term.at(path));
        let Some(part) = part else { return self.wrong("there is no term here".into()) };
        let quoted = tutor.quoted(part);
        if self.steps.iter().any(is_there) {
            self.steps.retain(is_there);
            self.right();
            self.question = QuizQuestion::Next;
            return Reply::Right(format!("{quoted} is the redex"));
        }
        let alone = self.from.with_term(part.clone());
        let reason = match Obstacle::around(&self.rules, &self.from, path) {
            _ if self.steps.iter().any(|step| step.derivation.focus().0.starts_with(path)) => {
                format!("{quoted} only passes on a step of one of its parts: point at that part")
            }
            _ if self.is_value(&alone) => format!("{quoted} is a value, so it takes no step"),
            Some(obstacle) => tutor.explain(&obstacle),
            None => format!("no rule rewrites {quoted} now"),
        };
        self.wrong(reason)
    }

    fn is_value(&self, part: &Configuration) -> bool {
        let has_step =
            || Stepper::in_outline(&self.rules).first(part).is_ok_and(|step| step.is_some());
        self.rules.is_final(part) && !has_step()
    }

    fn read(&self, source: &Arc<Source>) -> Result<WrittenConfiguration, Diagnostic> {
        let piece = Piece::whole(&source.text);
        let piece = leading_arrow(piece).map_or(piece, |(_, rest)| rest);
        let words = Vocabulary::new(&self.rules, self.from.parts());
        Legend::new(&words, self.from.parts(), &[])?.configuration(Passage { source, piece })
    }

    /// Marks the answer that `text` is the next configuration.
    pub fn write(&mut self, text: &str) -> Reply {
        let written = self.read(&Source::new("your answer", clean(text).trim()));
        match written.map(|written| self.tutor().step(&self.from, &written, &[], 1)) {
            Err(error) | Ok(Err(Fault::Unreadable(error))) => Reply::Unreadable(error),
            Ok(Err(Fault::Wrong(mistake))) => self.wrong(mistake.explanation()),
            Ok(Err(Fault::Undecided(undecided))) => Reply::Undecided(undecided.reason),
            Ok(Ok(step)) => {
                self.right();
                let tree = Construction::new(step.derivation.conclusion.clone());
                self.steps = vec![step];
                self.pose_tree(tree);
                Reply::Right("that is the next configuration".into())
            }
        }
    }

    /// Marks the answer that the rule `name` proves the goal in hand. Any rule is right after which
    /// the tree can be finished.
    pub fn choose(&mut self, name: &str) -> Reply {
        let QuizQuestion::Rule(workbench, _) = &mut self.question else {
            return self.wrong("no rule is asked for".into());
        };
        let reply = workbench.apply_strictly(name);
        if let Reply::Right(_) = reply {
            self.right();
            self.pose_rule();
        } else if let Reply::Wrong(_) = reply {
            self.miss();
        }
        reply
    }

    /// The rule that the question turns on.
    fn rule_in_question(&self) -> Option<Rc<Schema>> {
        match &self.question {
            QuizQuestion::Rule(workbench, _) => workbench.planned().ok()?.rule.clone(),
            _ => self.steps.first()?.redex().rule.clone(),
        }
    }

    /// Each hint gives more away than the one before, and the third is the answer.
    pub fn hint(&mut self) -> String {
        self.miss();
        self.hints += 1;
        if let QuizQuestion::Rule(workbench, _) = &mut self.question {
            return workbench.hint();
        }
        // With no step, the quiz is over.
        let Some(step) = self.steps.first() else { return String::new() };
        let tutor = self.tutor();
        let rule = rule_of(step.redex());
        let subject = tutor
            .subject(self.from.term.as_ref().and_then(|term| term.at(&step.derivation.focus().0)));
        match (&self.question, self.hints) {
            (QuizQuestion::Redex, 1) => "the redex is the part that one axiom rewrites; \
                                     follow the rules inward from the whole term"
                .into(),
            (_, 2) => format!("the axiom is {}: {}", tutor.name(rule), tutor.general(rule)),
            (QuizQuestion::Redex, _) => format!("the redex is {subject}"),
            (_, 1) => format!("only {subject} and the store can change"),
            _ => format!("the answer is {}", tutor.printer.configuration(&step.to, None)),
        }
    }

    /// A question counts against its rule once, however often it is missed.
    fn miss(&mut self) {
        if std::mem::replace(&mut self.is_missed, true) {
            return;
        }
        let Some(name) = self.rule_in_question().map(|rule| self.tutor().name(&rule)) else {
            return;
        };
        match self.missed.iter_mut().find(|(rule, _)| *rule == name) {
            Some((_, count)) => *count += 1,
            None => self.missed.push((name, 1)),
        }
    }

    fn wrong(&mut self, reason: String) -> Reply {
        self.miss();
        Reply::Wrong(reason)
    }

    fn right(&mut self) {
        self.asked += 1;
        self.score += usize::from(!std::mem::take(&mut self.is_missed));
        self.hints = 0;
    }

    /// Ends early. A question that has been tried counts.
    pub fn finish(&mut self) {
        self.asked += usize::from(std::mem::take(&mut self.is_missed));
        self.question = QuizQuestion::Done;
    }

    /// The rules of the questions that were missed, the most often first.
    pub fn missed(&self) -> Vec<(String, usize)> {
        let mut missed = self.missed.clone();
        missed.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        missed
    }
}

fn too_large(message: String) -> Diagnostic {
    Diagnostic::new(message).hint("try a smaller program, such as `premise quiz foo_bar`")
}

/// Refuses a goal that has no derivation small enough for a quiz.
fn require_derivation(rules: &Rules, goal: &Judgement, charset: Charset) -> Result<(), Diagnostic> {
    let derived =
        derive_goal(rules, goal, Some(if rules.may_guess(goal) { 100_000 } else { 10_000 }));
    match &derived.outcome {
        EvaluationOutcome::Final if derived.tree.size() <= LARGEST_TREE => Ok(()),
        EvaluationOutcome::Stuck(failure) => {
            let reason = failure.explain(rules.printer(charset));
            let error = Diagnostic::new(format!("this goal has no derivation: {}", reason.fact()));
            Err(error.hint("a quiz needs one; `premise build` lets you try all the same"))
        }
        EvaluationOutcome::Limit(_) if rules.may_guess(goal) => {
            let error = Diagnostic::new("the search gave up on this goal");
            Err(error.hint("a quiz has to know a derivation; `premise build` needs none"))
        }
        _ => Err(too_large(format!(
            "a quiz takes a derivation that ends within {LARGEST_TREE} rules"
        ))),
    }
}

/// The rules to choose from, by name: the `right` one, the others for this construct, those for its
/// parts, and then its neighbours in the file.
fn options(
    rules: &Rules,
    relation: Relation,
    goal: &Configuration,
    right: &Rc<Schema>,
) -> Vec<Rc<Schema>> {
    let all: Vec<_> = rules.system(relation).into_iter().flat_map(|system| &system.rules).collect();
    let centre = all.iter().position(|rule| Rc::ptr_eq(&rule.schema, right.written()));
    let centre = centre.expect("a node is by a rule of its relation");
    let for_part = |part: &Term| {
        rules.for_goal(relation, &Configuration::new(part.clone(), goal.store().clone()))
    };
    let for_goal = rules.for_goal(relation, goal);
    let for_parts: Vec<_> = goal.term.iter().flat_map(Term::args).flat_map(for_part).collect();
    let mut ranked: Vec<_> = all.into_iter().enumerate().collect();
    ranked.sort_by_key(|&(index, rule)| {
        let is_among = |rules: &[&Rule]| rules.iter().any(|other| std::ptr::eq(*other, rule));
        (index != centre, !is_among(&for_goal), !is_among(&for_parts), index.abs_diff(centre))
    });
    let mut names = FxHashSet::default();
    ranked.retain(|(_, rule)| names.insert(&rule.schema.name));
    ranked.truncate(MOST_OPTIONS);
    ranked.sort_by_key(|(_, rule)| &rule.schema.name);
    ranked.into_iter().map(|(_, rule)| rule.schema.clone()).collect()
}
