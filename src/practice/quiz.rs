//! A quiz on a run: for each step, find the redex, write the next configuration, build the tree.

use super::check::tutor::Tutor;
use super::exercise::search::place;
use super::read::legend::Legend;
use super::read::marks::leading_arrow;
use super::read::vocabulary::Vocabulary;
use crate::engine::{Outcome, Step, Stepper, derive, posed_at, stage};
use crate::model::{Configuration, Derivation, Diagnostic, Path, Relation, Schema, Source, Term};
use crate::rules::Rules;
use crate::syntax::{Charset, Piece, clean};
use std::rc::Rc;

const MOST_STEPS: u64 = 5;
const MOST_OPTIONS: usize = 8;
const LARGEST_TREE: usize = 60;
const LARGEST_TERM: u32 = 300;

pub struct Quiz {
    rules: Rc<Rules>,
    charset: Charset,
    /// The configuration that the question is about.
    pub from: Configuration,
    pub question: Question,
    /// The steps from `from` that agree with the answers so far.
    steps: Vec<Step>,
    taken: u64,
    /// How many hints and wrong answers this question has had.
    hints: usize,
    is_missed: bool,
    pub asked: usize,
    /// The questions answered at the first try, with no hint.
    pub score: usize,
    missed: Vec<(String, usize)>,
}

pub enum Question {
    Redex,
    Next,
    /// The rule for the node with this index, from among these.
    Rule(usize, Vec<Rc<Schema>>),
    Done,
}

pub enum Reply {
    Right(String),
    Wrong(String),
    /// Not an answer at all, which costs nothing.
    Unreadable(Diagnostic),
}

impl Quiz {
    /// For big steps there is just the one tree to build.
    pub fn new(
        rules: Rc<Rules>,
        from: Configuration,
        relation: Relation,
        charset: Charset,
    ) -> Result<Quiz, Diagnostic> {
        let hint = "try a smaller program, such as `premise quiz foo_bar`";
        let (steps, missed) = Default::default();
        let mut quiz = Quiz {
            rules,
            charset,
            from,
            question: Question::Done,
            steps,
            taken: 0,
            hints: 0,
            is_missed: false,
            asked: 0,
            score: 0,
            missed,
        };
        if quiz.from.term.as_ref().is_some_and(|term| term.size() > LARGEST_TERM) {
            return Err(Diagnostic::new(format!(
                "a quiz takes a term of up to {LARGEST_TERM} nodes"
            ))
            .hint(hint));
        }
        if relation == Relation::SmallStep {
            quiz.pose_step();
        } else {
            let derived = derive(&quiz.rules, &quiz.from, Some(10_000));
            if !matches!(derived.outcome, Outcome::Final) || derived.tree.size() > LARGEST_TREE {
                return Err(Diagnostic::new(format!(
                    "a quiz takes a derivation that ends within {LARGEST_TREE} rules"
                ))
                .hint(hint));
            }
            (quiz.steps, quiz.taken) =
                (vec![Step { to: derived.end, derivation: derived.tree }], MOST_STEPS);
            quiz.pose_rule(0);
        }
        match quiz.question {
            Question::Done => Err(Diagnostic::new("there is no step to ask about here")
                .hint("start from a configuration that can take one")),
            _ => Ok(quiz),
        }
    }

    fn tutor(&self) -> Tutor<'_> {
        Tutor { rules: &self.rules, printer: self.rules.printer(self.charset) }
    }

    fn pose_step(&mut self) {
        let is_small = self.from.term.as_ref().is_some_and(|term| term.size() <= LARGEST_TERM);
        let steps = (self.taken < MOST_STEPS && is_small)
            .then(|| Stepper::new(&self.rules).successors(&self.from).ok());
        self.steps = steps.flatten().unwrap_or_default();
        self.question = if self.steps.is_empty() { Question::Done } else { Question::Redex };
    }

    /// The options are the rules for this construct, and then their neighbours in the file.
    fn pose_rule(&mut self, index: usize) {
        let Some((relation, goal)) = self.goal(index) else {
            (self.from, self.taken) = (self.steps[0].to.clone(), self.taken + 1);
            return self.pose_step();
        };
        let all = self.rules.system(relation).map_or(&[][..], |system| &system.rules);
        let (own, right) = (
            self.rules.for_goal(relation, &goal),
            self.node(index).and_then(|node| node.rule.clone()),
        );
        let is_right = |index: &usize| {
            right.as_ref().is_some_and(|right| Rc::ptr_eq(right, &all[*index].schema))
        };
        let inner: Vec<_> = goal
            .term
            .iter()
            .flat_map(Term::args)
            .flat_map(|arg| {
                self.rules.for_goal(relation, &Configuration::new(arg.clone(), goal.store.clone()))
            })
            .collect();
        let mut order: Vec<_> = (0..all.len()).collect();
        let centre = order.iter().copied().find(is_right).unwrap_or(0);
        let is_among = |rules: &[&crate::rules::Rule], index: usize| {
            rules.iter().any(|rule| std::ptr::eq(*rule, &all[index]))
        };
        order.sort_by_key(|&index| {
            (
                index != centre,
                !is_among(&own, index),
                !is_among(&inner, index),
                index.abs_diff(centre),
            )
        });
        order.truncate(MOST_OPTIONS);
        order.sort_by_key(|&index| &all[index].schema.name);
        self.question = Question::Rule(
            index,
            order.into_iter().map(|index| all[index].schema.clone()).collect(),
        );
    }

    fn node(&self, index: usize) -> Option<&Derivation> {
        self.steps.first()?.derivation.nodes().nth(index)
    }

    fn goal(&self, index: usize) -> Option<(Relation, Configuration)> {
        let conclusion = &self.node(index)?.conclusion;
        let store =
            conclusion.from()?.store.as_ref().and_then(Term::as_store).cloned().unwrap_or_default();
        Some((conclusion.relation()?, Configuration::new(conclusion.subject()?.clone(), store)))
    }

    /// The tree so far, with the goal in question open.
    pub fn tree(&self) -> Option<(Rc<Derivation>, usize)> {
        let (Question::Rule(index, _), Some(step)) = (&self.question, self.steps.first()) else {
            return None;
        };
        Some((stage(&step.derivation, posed_at(&step.derivation).nth(*index)?.0).tree, *index))
    }

    /// The place of the subterm with this index in pre-order.
    pub fn subterm(&self, index: usize) -> Path {
        self.from
            .term
            .as_ref()
            .map(|term| place(term, index.min(term.size() as usize - 1)))
            .unwrap_or_default()
    }

    /// The redex, once it has been found.
    pub fn redex(&self) -> Option<Path> {
        self.steps.first().map(|step| step.derivation.focus().0)
    }

    pub fn point(&mut self, path: &[u8]) -> Reply {
        let is_there = |step: &Step| step.derivation.focus().0 == path;
        let (tutor, part) = (self.tutor(), self.from.term.as_ref().and_then(|term| term.at(path)));
        let Some(part) = part else { return self.wrong("there is no term here".into()) };
        let quoted = tutor.quoted(part);
        if self.steps.iter().any(is_there) {
            self.steps.retain(is_there);
            self.right();
            self.question = Question::Next;
            return Reply::Right(format!("{quoted} is the redex"));
        }
        let alone = Configuration::new(part.clone(), self.from.store.clone());
        self.wrong(match tutor.blocked(&self.from, path) {
            _ if self.steps.iter().any(|step| step.derivation.focus().0.starts_with(path)) => {
                format!("{quoted} only passes on a step of one of its parts: point at that part")
            }
            _ if self.rules.is_final(&alone) => format!("{quoted} is a value, so it takes no step"),
            Some(reason) => reason,
            None => format!("no rule rewrites {quoted} now"),
        })
    }

    pub fn write(&mut self, text: &str) -> Reply {
        let (source, tutor) = (Source::new("your answer", clean(text).trim()), self.tutor());
        let piece = Piece::whole(&source.text);
        let words = Vocabulary::new(&self.rules, &self.from);
        let written = Legend::new(&words, self.from.store.clone(), &[]).and_then(|legend| {
            legend.side(&source, leading_arrow(piece).map_or(piece, |(_, rest)| rest))
        });
        match written.map(|written| tutor.step(&self.from, &written, &[], 1)) {
            Err(error) => Reply::Unreadable(error),
            Ok(Err(mistake)) => self.wrong(mistake.explanation()),
            Ok(Ok(step)) => {
                self.right();
                let all = Stepper::new(&self.rules).successors(&self.from).unwrap_or_default();
                self.steps = all.into_iter().filter(|own| own.to == step.to).collect();
                self.pose_rule(0);
                Reply::Right("that is the next configuration".into())
            }
        }
    }

    pub fn choose(&mut self, rule: &Rc<Schema>) -> Reply {
        let Question::Rule(index, _) = self.question else {
            return self.wrong("no rule is asked for".into());
        };
        let uses = |step: &Step| {
            step.derivation
                .nodes()
                .nth(index)
                .and_then(|node| node.rule.as_ref())
                .is_some_and(|own| Rc::ptr_eq(own, rule))
        };
        if !self.steps.iter().any(uses) {
            let why = self.goal(index).and_then(|(relation, goal)| {
                self.tutor().why_not(self.rules.named(relation, &rule.name)?, &goal)
            });
            return self.wrong(why.unwrap_or_else(|| {
                format!("{} applies too, but it leads to another configuration", rule.name)
            }));
        }
        self.steps.retain(uses);
        self.right();
        let is_last = index + 1 == self.steps[0].derivation.size();
        self.pose_rule(index + 1);
        Reply::Right(format!(
            "{} {}",
            rule.name,
            if is_last { "completes the tree" } else { "applies" }
        ))
    }

    /// The node whose rule the question turns on.
    fn crux(&self) -> Option<&Derivation> {
        match self.question {
            Question::Rule(index, _) => self.node(index),
            _ => self.steps.first().map(Step::redex),
        }
    }

    /// Each hint gives more away than the one before, and the third is the answer.
    pub fn hint(&mut self) -> String {
        self.miss();
        self.hints += 1;
        let (tutor, Some(node), Some(step)) = (self.tutor(), self.crux(), self.steps.first())
        else {
            return String::new();
        };
        let (name, general) =
            (node.name(), node.rule.as_ref().map(|rule| tutor.general(rule)).unwrap_or_default());
        let subject = node.conclusion.subject().map(|term| tutor.quoted(term)).unwrap_or_default();
        match (&self.question, self.hints) {
            (Question::Redex, 1) => "the redex is the part that one axiom rewrites; follow the rules inward from the whole term".into(),
            (Question::Redex, 2) => format!("the axiom is {name}: {general}"),
            (Question::Redex, _) => format!("the redex is {subject}"),
            (Question::Next, 1) => format!("only {subject} and the store can change"),
            (Question::Next, 2) => format!("the axiom is {name}: {general}"),
            (Question::Next, _) => format!("the answer is {}", tutor.printer.configuration(&step.to, None)),
            (_, 1) => format!("look at the outermost construct of {subject}; the rule has {}", crate::model::plural(node.premises.len(), "subderivation")),
            (_, 2) => format!("its conclusion is {general}"),
            _ => format!("the rule is {name}"),
        }
    }

    fn miss(&mut self) {
        let name = self.crux().map(|node| node.name().to_string()).filter(|_| !self.is_missed);
        self.is_missed = true;
        match (self.missed.iter_mut().find(|(own, _)| Some(own) == name.as_ref()), name) {
            (Some((_, count)), _) => *count += 1,
            (None, name) => self.missed.extend(name.map(|name| (name, 1))),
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
        self.question = Question::Done;
    }

    /// The rules of the questions that were missed, the most often first.
    pub fn missed(&self) -> Vec<(String, usize)> {
        let mut missed = self.missed.clone();
        missed.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        missed
    }
}
