//! A quiz on a run: for each step, find the redex, write the next configuration, build the tree.

use super::check::obstacle::Obstacle;
use super::check::tutor::{Tutor, rule_of};
use super::read::legend::Legend;
use super::read::marks::leading_arrow;
use super::read::vocabulary::Vocabulary;
use super::subterms::places;
use crate::engine::{Outcome, Step, Stepper, derive, posed_at, stage};
use crate::model::{
    Configuration, Derivation, Diagnostic, Path, Relation, Schema, Source, Term, plural,
};
use crate::rules::{Rule, Rules};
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
    /// How many more steps to ask about.
    steps_left: u64,
    /// How many hints this question has had.
    hints: usize,
    /// Whether it has had a hint or a wrong answer.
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
        if from.term.as_ref().is_some_and(|term| term.size() > LARGEST_TERM) {
            return Err(too_large(format!("a quiz takes a term of up to {LARGEST_TERM} nodes")));
        }
        let mut quiz = Quiz {
            rules,
            charset,
            from,
            question: Question::Done,
            steps: Vec::new(),
            steps_left: 0,
            hints: 0,
            is_missed: false,
            asked: 0,
            score: 0,
            missed: Vec::new(),
        };
        if relation == Relation::SMALL_STEP {
            quiz.steps_left = MOST_STEPS;
            quiz.pose_step();
        } else {
            quiz.steps = vec![big_step(&quiz.rules, &quiz.from)?];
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
        self.steps = if self.steps_left > 0 && is_small { self.successors() } else { Vec::new() };
        self.steps_left = self.steps_left.saturating_sub(1);
        self.question = if self.steps.is_empty() { Question::Done } else { Question::Redex };
    }

    /// At a limit there are none, and the quiz ends.
    fn successors(&self) -> Vec<Step> {
        Stepper::new(&self.rules).successors(&self.from).unwrap_or_default()
    }

    /// Asks for the rule of this node, or past the last node for the next step.
    fn pose_rule(&mut self, index: usize) {
        let Some((node, (relation, goal))) = self.node(index).zip(self.goal(index)) else {
            self.from = self.steps[0].to.clone();
            return self.pose_step();
        };
        self.question = Question::Rule(index, options(&self.rules, relation, &goal, rule_of(node)));
    }

    fn node(&self, index: usize) -> Option<&Derivation> {
        self.steps.first()?.derivation.nodes().nth(index)
    }

    fn goal(&self, index: usize) -> Option<(Relation, Configuration)> {
        let conclusion = &self.node(index)?.conclusion;
        conclusion.subject().map(|_| (conclusion.relation, conclusion.from.configuration()))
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
        let last = self.from.term.iter().flat_map(places).take(index + 1).last();
        last.unwrap_or(Path::new())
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
        let alone = Configuration::new(part.clone(), self.from.store().clone());
        let reason = match Obstacle::around(&self.rules, &self.from, path) {
            _ if self.steps.iter().any(|step| step.derivation.focus().0.starts_with(path)) => {
                format!("{quoted} only passes on a step of one of its parts: point at that part")
            }
            _ if self.rules.is_final(&alone) => format!("{quoted} is a value, so it takes no step"),
            Some(obstacle) => tutor.explain(&obstacle),
            None => format!("no rule rewrites {quoted} now"),
        };
        self.wrong(reason)
    }

    pub fn write(&mut self, text: &str) -> Reply {
        let (source, tutor) = (Source::new("your answer", clean(text).trim()), self.tutor());
        let piece = Piece::whole(&source.text);
        let words = Vocabulary::new(&self.rules, &self.from);
        let written = Legend::new(&words, self.from.store().clone(), &[]).and_then(|legend| {
            legend.side(&source, leading_arrow(piece).map_or(piece, |(_, rest)| rest))
        });
        match written.map(|written| tutor.step(&self.from, &written, &[], 1)) {
            Err(error) => Reply::Unreadable(error),
            Ok(Err(mistake)) => self.wrong(mistake.explanation()),
            Ok(Ok(step)) => {
                self.right();
                self.steps = self.successors();
                self.steps.retain(|own| own.to == step.to);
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
            step.derivation.nodes().nth(index).is_some_and(|node| Rc::ptr_eq(rule_of(node), rule))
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
    fn node_in_question(&self) -> Option<&Derivation> {
        match self.question {
            Question::Rule(index, _) => self.node(index),
            _ => self.steps.first().map(Step::redex),
        }
    }

    /// Each hint gives more away than the one before, and the third is the answer.
    pub fn hint(&mut self) -> String {
        self.miss();
        self.hints += 1;
        let Some((node, step)) = self.node_in_question().zip(self.steps.first()) else {
            // The quiz is over.
            return String::new();
        };
        let tutor = self.tutor();
        let (name, general) = (node.name(), tutor.general(rule_of(node)));
        let subject = tutor.subject(node.conclusion.subject());
        match (&self.question, self.hints) {
            (Question::Redex, 1) => "the redex is the part that one axiom rewrites; \
                                     follow the rules inward from the whole term"
                .into(),
            (Question::Redex | Question::Next, 2) => format!("the axiom is {name}: {general}"),
            (Question::Redex, _) => format!("the redex is {subject}"),
            (Question::Next, 1) => format!("only {subject} and the store can change"),
            (Question::Next, _) => {
                format!("the answer is {}", tutor.printer.configuration(&step.to, None))
            }
            (_, 1) => {
                let count = plural(node.premises.len(), "subderivation");
                format!("look at the outermost construct of {subject}; the rule has {count}")
            }
            (_, 2) => format!("its conclusion is {general}"),
            _ => format!("the rule is {name}"),
        }
    }

    /// A question counts against its rule once, however often it is missed.
    fn miss(&mut self) {
        if std::mem::replace(&mut self.is_missed, true) {
            return;
        }
        let Some(name) = self.node_in_question().map(|node| node.name().to_string()) else {
            return;
        };
        match self.missed.iter_mut().find(|(own, _)| *own == name) {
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
        self.question = Question::Done;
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

fn big_step(rules: &Rules, from: &Configuration) -> Result<Step, Diagnostic> {
    let derived = derive(rules, Relation::BIG_STEP, from, Some(10_000));
    if !matches!(derived.outcome, Outcome::Final) || derived.tree.size() > LARGEST_TREE {
        let message = format!("a quiz takes a derivation that ends within {LARGEST_TREE} rules");
        return Err(too_large(message));
    }
    Ok(Step { to: derived.end, label: None, derivation: derived.tree })
}

/// The rules to choose from, by name: the `right` one, the others for this construct, those for its
/// parts, and then its neighbours in the file.
fn options(
    rules: &Rules,
    relation: Relation,
    goal: &Configuration,
    right: &Rc<Schema>,
) -> Vec<Rc<Schema>> {
    let all: Vec<_> = rules.system(relation).into_iter().flat_map(|own| &own.rules).collect();
    let centre = all.iter().position(|rule| Rc::ptr_eq(&rule.schema, right));
    let centre = centre.expect("a node is by a rule of its relation");
    let for_part = |part: &Term| {
        rules.for_goal(relation, &Configuration::new(part.clone(), goal.store().clone()))
    };
    let own = rules.for_goal(relation, goal);
    let inner: Vec<_> = goal.term.iter().flat_map(Term::args).flat_map(for_part).collect();
    let mut ranked: Vec<_> = all.into_iter().enumerate().collect();
    ranked.sort_by_key(|&(index, rule)| {
        let is_among = |rules: &[&Rule]| rules.iter().any(|other| std::ptr::eq(*other, rule));
        (index != centre, !is_among(&own), !is_among(&inner), index.abs_diff(centre))
    });
    ranked.truncate(MOST_OPTIONS);
    ranked.sort_by_key(|(_, rule)| &rule.schema.name);
    ranked.into_iter().map(|(_, rule)| rule.schema.clone()).collect()
}
