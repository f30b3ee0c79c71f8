//! The views of one program, and keeping the place from one to the next.

use super::app::App;
use crate::engine::Outcome;
use crate::engine::posed_at;
use crate::model::{Derivation, Op, Relation, Span, Term};

/// Counting the turns of a longer run would make Tab wait.
const MOST_SYNCHRONISED: u64 = 200_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum View {
    SmallStep,
    BigStep,
    Denotation,
    Iterates,
    Proof,
    Graph,
}

impl View {
    pub fn name(self) -> &'static str {
        match self {
            View::SmallStep => "small-step",
            View::BigStep => "big-step",
            View::Denotation => "denotation",
            View::Iterates => "iterates",
            View::Proof => "proof",
            View::Graph => "graph",
        }
    }

    /// What the arrow keys move through, unless it is the steps of the run.
    pub fn stage_name(self) -> Option<&'static str> {
        match self {
            View::SmallStep | View::Graph => None,
            View::BigStep => Some("stage"),
            View::Denotation => Some("line"),
            View::Iterates => Some("iterate"),
            View::Proof => Some("rule"),
        }
    }

    pub fn has_tree(self) -> bool {
        matches!(self, View::SmallStep | View::BigStep | View::Proof)
    }

    /// The iterates are a part of the denotation.
    pub fn tab(self) -> View {
        if self == View::Iterates { View::Denotation } else { self }
    }
}

fn loop_at(term: Option<&Term>) -> Option<Span> {
    term.filter(|term| term.op().is_some_and(Op::is_loop)).map(Term::span)
}

impl App {
    pub fn views(&self) -> Vec<View> {
        let has = |relation| self.session.loaded.rules.system(relation).is_some();
        let views = [
            (View::SmallStep, has(Relation::SmallStep)),
            (View::BigStep, has(Relation::BigStep)),
            (View::Denotation, self.session.phrase.is_some()),
            (View::Proof, self.session.loaded.program.contract.is_some()),
            (View::Graph, has(Relation::SmallStep)),
        ];
        views.into_iter().filter(|(_, is_there)| *is_there).map(|(view, _)| view).collect()
    }

    /// Changes the view, and keeps the place: the same turn of the same loop.
    pub fn switch(&mut self, view: View) {
        let turn = self.turn_of(self.view.tab());
        let is_there = turn == self.turn_of(view);
        let is_over = self.is_at_end() && view != View::Proof;
        (self.view, self.turn) = (view, turn.flatten());
        self.tree.reset();
        let target = match (turn, view) {
            _ if is_over => Some((u64::MAX, Span::NONE)),
            (Some(Some((_, the_loop))), View::Proof) => {
                self.turns(view).find(|(_, own)| *own == the_loop)
            }
            (Some(Some((number, _))), _) if !is_there => self.turns(view).nth(number),
            (Some(None), _) if !is_there => Some((0, Span::NONE)),
            _ => None,
        };
        target.into_iter().for_each(|(place, _)| self.jump(place));
        let printer = self.session.printer;
        self.session
            .logic
            .iter_mut()
            .filter(|_| view == View::Proof)
            .for_each(|logic| logic.solve(printer));
    }

    /// Whether this view has been stepped to the program's result.
    fn is_at_end(&self) -> bool {
        let (session, view) = (&self.session, self.view);
        let is_final = |outcome: Option<&Outcome>| matches!(outcome, Some(Outcome::Final));
        let is_last =
            || session.stage(view) > 0 && session.stage(view) + 1 == session.stage_count(view);
        match view {
            View::SmallStep | View::Graph => session.position > 0 && is_final(session.outcome()),
            View::BigStep => is_last() && is_final(Some(&session.big().outcome)),
            View::Denotation => {
                is_last() && session.calculation().is_some_and(|all| all.meaning.is_ok())
            }
            View::Iterates | View::Proof => false,
        }
    }

    /// How many steps' turns can be counted at once. A larger program has slower steps.
    fn most_synchronised(&self) -> u64 {
        MOST_SYNCHRONISED * 200 / self.session.loaded.start.size().max(200)
    }

    /// The last turn that a view has reached, with its loop. `None` if that would take too long.
    fn turn_of(&mut self, view: View) -> Option<Option<(usize, Span)>> {
        if !self.session.loaded.program.term.has_loop() {
            return Some(None);
        }
        let place = match view.stage_name() {
            Some(_) => self.session.stage(view) as u64,
            None => Some(self.session.position)
                .filter(|position| *position <= self.most_synchronised())?,
        };
        if view != View::Proof {
            let turns = self.turns_until(view, place).enumerate();
            return Some(turns.last().map(|(number, (_, the_loop))| (number, the_loop)));
        }
        // A proof has each loop once. Moving to another loop there picks its first turn.
        let (shown, turn) = (self.session.proof_shown(), self.turn);
        let around = shown
            .tree
            .ancestry(self.cursor(&shown))
            .into_iter()
            .rev()
            .find_map(|(_, node)| loop_at(node.conclusion.subject()));
        match around
            .filter(|around| self.view == View::Proof && turn.is_none_or(|(_, own)| own != *around))
        {
            Some(around) => Some(
                self.turns(self.views()[0])
                    .position(|(_, own)| own == around)
                    .map(|number| (number, around))
                    .or(turn),
            ),
            None => Some(turn),
        }
    }

    /// Where each turn of a loop begins in a view, and which loop it is.
    pub fn turns(&mut self, view: View) -> Box<dyn Iterator<Item = (u64, Span)> + '_> {
        self.turns_until(
            view,
            if view.stage_name().is_some() { u64::MAX } else { self.most_synchronised() },
        )
    }

    fn turns_until(&mut self, view: View, last: u64) -> Box<dyn Iterator<Item = (u64, Span)> + '_> {
        let session = &mut self.session;
        let turns: Box<dyn Iterator<Item = (u64, Span)>> = match view {
            View::BigStep => Box::new(posed_at(&session.big().tree).filter_map(|(stage, node)| {
                Some((stage as u64, loop_at(node.conclusion.subject())?))
            })),
            View::Denotation | View::Iterates => {
                let lines =
                    session.calculation().into_iter().flat_map(|calculation| &calculation.lines);
                Box::new((1..).zip(lines).filter_map(|(number, line)| {
                    Some((number, loop_at(line.phrase().map(|(phrase, _)| phrase))?))
                }))
            }
            View::Proof => {
                let nodes = session.proof().into_iter().flat_map(|proof| proof.tree.nodes());
                // Below the rule for a loop there may be a CONSEQ about the same loop.
                let is_own = |node: &Derivation| {
                    node.premises
                        .iter()
                        .all(|premise| premise.conclusion.subject() != node.conclusion.subject())
                };
                Box::new(
                    (0..).zip(nodes).filter(move |(_, node)| is_own(node)).filter_map(
                        |(index, node)| Some((index, loop_at(node.conclusion.subject())?)),
                    ),
                )
            }
            View::SmallStep | View::Graph => {
                let (last, history) = (session.history.reach(last), &session.history);
                let steps = (1..=last).scan(session.loaded.start.clone(), move |from, number| {
                    let step = history.step_from(number, from)?;
                    *from = step.to.clone();
                    Some(
                        loop_at(step.redex().conclusion.subject())
                            .map(|the_loop| (number, the_loop)),
                    )
                });
                Box::new(steps.flatten())
            }
        };
        Box::new(turns.take_while(move |(place, _)| *place <= last))
    }
}
