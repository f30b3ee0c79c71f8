//! Building a tree by clicking rules. The work holds the moves, and each screen makes them again.

use super::panel::{Context, Panel};
use super::trees::{self, Names};
use crate::model::{Diagnostic, Judgement, Relation, plural};
use crate::playground::buttons::{attempt, group, inert, note, prose, quoted, toggle};
use crate::playground::screen::Place;
use crate::playground::work::{Attempt, Field, Patch, Work};
use crate::practice::{Construction, Reply, Workbench};
use crate::render::html::{escaped, grouped};
use crate::render::sheet;
use crate::session::{FocusedTree, Session};
use crate::syntax::{Charset, Printer};
use std::fmt;

/// The third gives the rule away.
const MOST_HINTS: usize = 3;

/// One line of the `tree` field, after the first, which names the judgement. Counts are from 1.
#[derive(Clone, Copy)]
enum Move<'a> {
    Rule(&'a str),
    /// One of the ways in which the last rule applies.
    Way(usize),
    /// One of the open goals.
    Goal(usize),
    Fill(&'a str),
    Finish,
}

impl Move<'_> {
    fn read(line: &str) -> Option<Move<'_>> {
        let (verb, rest) = line.split_once(' ').unwrap_or((line, ""));
        let index = || rest.parse::<usize>().ok()?.checked_sub(1);
        match verb {
            "rule" => Some(Move::Rule(rest)),
            "way" => index().map(Move::Way),
            "goal" => index().map(Move::Goal),
            "fill" => Some(Move::Fill(rest)),
            "finish" => Some(Move::Finish),
            _ => None,
        }
    }

    /// `None` if the tree has no such way or goal.
    fn make(self, workbench: &mut Workbench) -> Option<Reply> {
        match self {
            Move::Rule(name) => Some(workbench.apply(name)),
            Move::Way(index) if index < workbench.ways().len() => workbench.take_way(Some(index)),
            Move::Way(_) => None,
            Move::Goal(index) => {
                workbench.select(*workbench.open_goals().get(index)?);
                Some(Reply::Right(String::new()))
            }
            Move::Fill(text) => Some(workbench.fill(text)),
            Move::Finish => Some(workbench.finish_branch()),
        }
    }

    fn attempt(self) -> Attempt {
        Attempt::Move(self.to_string())
    }
}

impl fmt::Display for Move<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Move::Rule(name) => write!(f, "rule {name}"),
            Move::Way(index) => write!(f, "way {}", index + 1),
            Move::Goal(index) => write!(f, "goal {}", index + 1),
            Move::Fill(text) => write!(f, "fill {text}"),
            Move::Finish => write!(f, "finish"),
        }
    }
}

/// A tree, and the moves that made it.
pub struct Building<'a> {
    pub workbench: Workbench,
    made: Vec<&'a str>,
    /// With those that were taken back.
    count: usize,
    /// What came of the last move that was tried.
    reply: Option<Reply>,
    /// Moves that no longer apply. They stay in the work until another is made.
    warning: Option<Diagnostic>,
}

impl<'a> Building<'a> {
    pub fn of(session: &Session, work: &'a Work) -> Result<Building<'a>, Diagnostic> {
        let (rules, posed) = (&session.loaded.rules, &session.loaded.posed);
        let mut lines = work.get(Field::Tree).unwrap_or_default().lines();
        let names = lines.next().into_iter().chain(work.get(Field::Judgement));
        let named = names.into_iter().find_map(|name| posed.goal_named(rules, Some(name)).ok());
        let goal = named.map_or_else(|| posed.main_goal(rules), Ok)?;
        let workbench =
            Workbench::new(rules.clone(), Construction::new(goal.clone()), Charset::Unicode);
        let (count, wanted) = (lines.clone().count(), work.place(Field::Move).unwrap_or(u64::MAX));
        let mut building =
            Building { workbench, made: Vec::new(), count, reply: None, warning: None };
        if let Some(line) =
            lines.take(wanted.try_into().unwrap_or(count)).find(|line| !building.make(line))
        {
            let message = format!("the move `{line}` of this tree does not apply any more");
            let hint = "go on from here, or put the program and its rules back as they were";
            building.warning = Some(Diagnostic::new(message).hint(hint).warning());
            (building.count, building.reply) = (building.made.len(), None);
        }
        Ok(building)
    }

    /// `false` if it cannot be made.
    fn make(&mut self, line: &'a str) -> bool {
        self.reply = Move::read(line).and_then(|own| own.make(&mut self.workbench));
        let is_made = matches!(self.reply, Some(Reply::Right(_)));
        self.made.extend(is_made.then_some(line));
        is_made
    }

    fn root(&self) -> &Judgement {
        &self.workbench.tree().conclusion
    }

    /// The work with just the moves that were made.
    fn recording(&self) -> Patch {
        let lines = [&[self.root().relation.name()], &self.made[..]].concat();
        Patch::of(Field::Tree, lines.join("\n")).without(Field::Move)
    }
}

pub fn build(context: &mut Context) -> Panel {
    let (session, style) = (&*context.session, context.style);
    let mut building = match Building::of(session, context.work) {
        Ok(building) => building,
        Err(error) => return Panel { verdict: note(&error, "", ""), ..Panel::default() },
    };
    let (mut panel, mut hints, mut tried) = (Panel::default(), 0, None);
    match context.attempt {
        Some(Attempt::Move(line)) if building.make(line) => {
            (panel.settled, building.warning) = (building.recording(), None);
            building.count = building.made.len();
        }
        Some(Attempt::Move(line)) => tried = Move::read(line),
        Some(Attempt::Hint(count)) => hints = *count.min(&MOST_HINTS),
        _ => {}
    }
    let hint = (0..hints).map(|_| building.workbench.hint()).last();
    let (workbench, relation) = (&building.workbench, building.root().relation);
    let tree = FocusedTree { root: workbench.tree().clone(), focus: workbench.focus() };
    let goals = workbench.open_goals();
    let attributes = |index| match goals.iter().position(|own| *own == index) {
        Some(_) if index == tree.focus => " class=current".into(),
        Some(place) => format!(" class=open data-try={}", quoted(&Move::Goal(place).attempt())),
        None => String::new(),
    };
    // On a phone the tree is below all the buttons.
    let goal = workbench.goal().map(|own| {
        let line = Printer { budget: 200, ..style.printer }.judgement(own, [None; 2]);
        format!("<p class=goal><span>Goal</span> {}</p>", grouped(&line))
    });
    Panel {
        lead: judgements(session, &building),
        place: Some(Place::new(Field::Move, building.made.len() as u64, building.count as u64)),
        verdict: hint
            .map_or_else(|| verdict(&building), |own| format!("<p>Hint: {}</p>", prose(&own))),
        figure: trees::whole(&tree, style, Names::default(), &attributes),
        actions: goal.unwrap_or_default()
            + &choices(workbench, style.printer)
            + &tools(workbench, hints, tried),
        spoken: workbench.goal().map_or_else(String::new, |goal| {
            format!("Goal: {}", style.printer.brief().judgement(goal, [None; 2]))
        }),
        schemas: sheet::citable(&session.loaded.rules, relation),
        rule: if let Some(Move::Rule(name)) = tried { Some(name.into()) } else { None },
        warnings: Vec::from_iter(building.warning.clone()),
        ..panel
    }
}

/// Each starts its tree afresh.
fn judgements(session: &Session, building: &Building) -> String {
    let relations = Vec::from_iter(session.loaded.posed.relations());
    let choice = |relation: &Relation| {
        let (name, is_built) = (relation.name(), *relation == building.root().relation);
        let afresh = Patch::of(Field::Judgement, name).without(Field::Tree).without(Field::Move);
        toggle(&escaped(name), &if is_built { Patch::default() } else { afresh }, is_built)
    };
    if relations.len() > 1 {
        group("chips", "Judgement", relations.iter().map(choice))
    } else {
        String::new()
    }
}

fn verdict(Building { workbench, reply, .. }: &Building) -> String {
    let size = plural(workbench.tree().size(), "rule");
    match reply {
        Some(Reply::Wrong(why)) => format!("<p class=\"remark error\">No: {}</p>", prose(why)),
        Some(Reply::Undecided(why)) => format!("<p class=remark>Undecided: {}</p>", prose(why)),
        Some(Reply::Unreadable(error)) => note(error, "", ""),
        _ if workbench.is_finished() => {
            format!("<p class=\"remark right\">Proved, with {size}</p>")
        }
        _ if workbench.goal().is_none() => {
            "<p>A side condition waits for an unknown: fill it.</p>".into()
        }
        Some(Reply::Right(what)) if !what.is_empty() => format!("<p>{}</p>", prose(what)),
        _ => "<p>Pick the rule that proves the marked goal.</p>".into(),
    }
}

/// The ways in which the last rule applies, or else the rules and the other goals.
fn choices(workbench: &Workbench, printer: Printer) -> String {
    let (ways, goals) = (workbench.ways(), workbench.open_goals());
    if !ways.is_empty() {
        let way = |(index, text)| attempt(&inert(&grouped(text)), &Move::Way(index).attempt());
        return group("choices", "Which way?", ways.iter().enumerate().map(way));
    }
    if workbench.goal().is_none() {
        return String::new();
    }
    let rules = workbench.rules().into_iter().map(|rule| {
        attempt(&format!("<abbr>{}</abbr>", escaped(&rule.name)), &Move::Rule(&rule.name).attempt())
    });
    let goal = |(place, index): (usize, &usize)| {
        let node = workbench.tree().nodes().nth(*index).expect("a goal is a node");
        let label = printer.brief().judgement(&node.conclusion, [None; 2]);
        format!(
            "<button data-try={} aria-pressed={} aria-label=\"Goal {}: {}\">{2}</button>",
            quoted(&Move::Goal(place).attempt()),
            *index == workbench.focus(),
            place + 1,
            escaped(label.as_str())
        )
    };
    let others =
        (goals.len() > 1).then(|| group("chips", "Open goal", goals.iter().enumerate().map(goal)));
    group("rules", "Which rule?", rules) + &others.unwrap_or_default()
}

/// A filling that was refused is kept, to be mended.
fn tools(workbench: &Workbench, hints: usize, tried: Option<Move>) -> String {
    let helps = [
        attempt(if hints == 0 { "Hint" } else { "Another hint" }, &Attempt::Hint(hints + 1)),
        attempt("Finish this branch", &Move::Finish.attempt()),
    ];
    let helps = workbench.goal().map(|_| format!("<div class=switch>{}</div>", helps.concat()));
    let filling = workbench.unknown().map(|unknown| {
        let text =
            if let Some(Move::Fill(text)) = tried { text.into() } else { format!("{unknown} = ") };
        format!(
            "<form class=switch><label for=filling>Fill an unknown</label>\
             <input id=filling data-verb=\"{}\" value=\"{}\" autocapitalize=off autocomplete=off \
             spellcheck=false><button>Fill</button></form>",
            Move::Fill(""),
            escaped(&text)
        )
    });
    helps.into_iter().chain(filling).collect()
}
