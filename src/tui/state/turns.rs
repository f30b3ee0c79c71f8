//! The turns of loops, which every view has. They keep the user's place from one view to the next.

use crate::engine::Direction;
use crate::model::Span;
use crate::session::{FocusedTree, ProofView, Session, SmallStepView, TurnStart, View, loop_span};

/// Counting the turns of a longer run would make Tab wait.
const MOST_COUNTED_STEPS: u64 = 200_000;
/// A larger program has slower steps, and fewer of them are counted.
const LARGEST_QUICK: u64 = 200;

/// One turn, numbered among those of all the program's loops.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Turn {
    number: usize,
    the_loop: Span,
}

/// How far a view has come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    BeforeLoops,
    In(Turn),
    /// The program has no loop, or its turns would take too long to count.
    Unknown,
}

fn most_counted(session: &Session, view: View) -> u64 {
    if view.follows_run() {
        MOST_COUNTED_STEPS * LARGEST_QUICK / session.loaded.start.size().max(LARGEST_QUICK)
    } else {
        u64::MAX
    }
}

fn starts(session: &mut Session, view: View) -> impl Iterator<Item = TurnStart> {
    starts_until(session, view, most_counted(session, view))
}

fn starts_until(session: &mut Session, view: View, last: u64) -> impl Iterator<Item = TurnStart> {
    let starts: Box<dyn Iterator<Item = TurnStart>> = match view {
        View::SmallStep | View::Graph => {
            Box::new(SmallStepView::turns(&mut session.timeline, last))
        }
        View::Judgement(relation) => {
            Box::new(session.judgement(relation).into_iter().flat_map(|own| own.turns()))
        }
        View::Denotation | View::Iterates => Box::new(session.denotation.turns()),
        View::Proof => Box::new(session.hoare.iter().flat_map(ProofView::turns)),
    };
    starts.take_while(move |start| start.place <= last)
}

/// Where the next turn begins in a view, or the previous one.
pub fn neighbour(session: &mut Session, view: View, direction: Direction) -> Option<u64> {
    let here = session.place(view);
    let mut places = starts(session, view).map(|start| start.place);
    match direction {
        Direction::Forward => places.find(|&place| place > here),
        Direction::Backward => places.take_while(|&place| place < here).last(),
    }
}

/// The last turn that has begun in a view other than the proof.
pub fn progress(session: &mut Session, view: View) -> Progress {
    let here = session.place(view);
    if here > most_counted(session, view) {
        return Progress::Unknown;
    }
    match starts_until(session, view, here).enumerate().last() {
        Some((number, TurnStart { the_loop, .. })) => Progress::In(Turn { number, the_loop }),
        None => Progress::BeforeLoops,
    }
}

/// A proof has each loop once, so it stands for the turn that the user came from. Moving to
/// another loop there picks that loop's first turn.
pub fn progress_in_proof(
    session: &mut Session,
    proof: &FocusedTree,
    came_from: Option<Turn>,
) -> Progress {
    let mut outwards = proof.ancestry().into_iter().rev();
    let around = outwards.find_map(|(_, node)| loop_span(node.conclusion.subject()?));
    let other_loop = around.filter(|around| came_from.is_none_or(|turn| turn.the_loop != *around));
    let first_turn = other_loop.and_then(|the_loop| {
        let view = session.tabs()[0];
        let number = starts(session, view).position(|start| start.the_loop == the_loop)?;
        Some(Turn { number, the_loop })
    });
    first_turn.or(came_from).map_or(Progress::BeforeLoops, Progress::In)
}

/// Where a view other than the proof must go to have come this far. `None` if it can stay.
pub fn place_of(session: &mut Session, view: View, wanted: Progress) -> Option<u64> {
    match wanted {
        Progress::Unknown => None,
        _ if wanted == progress(session, view) => None,
        Progress::BeforeLoops => Some(0),
        Progress::In(turn) => starts(session, view).nth(turn.number).map(|start| start.place),
    }
}

/// The rule of the proof that is about this turn's loop.
pub fn place_in_proof(session: &mut Session, turn: Turn) -> Option<u64> {
    let found = starts(session, View::Proof).find(|start| start.the_loop == turn.the_loop);
    found.map(|start| start.place)
}
