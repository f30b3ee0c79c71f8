//! The whole screen: which pane goes where, and the lines above and below them.

use super::app::{App, Pane};
use super::canvas::{Canvas, Click, cells, row};
use super::overlay::Overlay;
use super::panes;
use super::travel::Job;
use super::views::View;
use crate::denotation::Calculation;
use crate::engine::Outcome;
use crate::hoare::Triple;
use crate::render::trace::verdict;
use crate::render::{Ruler, wrap};
use crate::syntax::{Mark, Role, Text};
use indicatif::HumanCount;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect, Spacing};
use ratatui::style::Modifier;

/// From this width on there is room for the source as well.
const WIDE: u16 = 130;

impl App {
    pub fn draw(&mut self, buffer: &mut Buffer) {
        let area = buffer.area;
        self.figure = None;
        let mut canvas = Canvas { buffer, look: self.look, clicks: Vec::new() };
        let notice = self.notice().map_or(Vec::new(), |notice| {
            wrap(&notice, usize::from(area.width).saturating_sub(2), Ruler::Cells)
        });
        let rows = [
            Constraint::Length(1),
            Constraint::Fill(1),
            Constraint::Length(notice.len().min(3) as u16),
            Constraint::Length(1),
        ];
        let [header, body, above_footer, footer] = Layout::vertical(rows).areas(area);
        match self.overlay {
            Some(Overlay::Help(_) | Overlay::Picker(_) | Overlay::Editor(_) | Overlay::Quiz) => {}
            _ => {
                self.header(&mut canvas, header);
                self.body(&mut canvas, body);
                canvas.lines(inset(above_footer), &notice);
                canvas.line(inset(footer), &self.footer());
            }
        }
        panes::overlay(&mut canvas, area, self);
        self.clicks = canvas.clicks;
    }

    fn header(&mut self, canvas: &mut Canvas, area: Rect) {
        let source = self.source();
        let name = crate::model::file_name(&source.name);
        let mut title = Text::of(name, Role::Keyword);
        let dot = self.look.charset.pick(" · ", " - ");
        title.say(if self.draft.is_some() { " (edited)" } else { "" });
        let (area, place) = (inset(area), Text::prose(&self.place()));
        let room = usize::from(area.width).saturating_sub(place.width() + 1);
        let (mut views, rules) = (self.views(), format!("{dot}{}", self.session.loaded.rules.name));
        let spare = room.checked_sub(
            title.width() + 1 + views.iter().map(|view| view.name().len() + 2).sum::<usize>(),
        );
        // The tabs say more than the name of the usual rules.
        match spare {
            Some(spare) if spare >= crate::syntax::width(&rules) => _ = title.say(&rules),
            Some(_) if rules.ends_with(" imp") => {}
            _ => (views, _) = (vec![self.view.tab()], title.say(&rules)),
        }
        title.space();
        let mut tabs = Vec::new();
        for view in views {
            let start = title.width();
            tabs.push((
                cells(
                    area,
                    0..1,
                    start..room.min(title.say(&format!(" {} ", view.name())).width()),
                ),
                view,
            ));
        }
        canvas.line(cells(area, 0..1, 0..room), &title);
        for (tab, view) in tabs {
            canvas.emphasise(
                tab,
                if view == self.view.tab() { Modifier::REVERSED } else { Modifier::empty() },
            );
            canvas.clicks.push((tab, Click::View(view)));
        }
        canvas.right(area, &place);
    }

    fn place(&self) -> String {
        let session = &self.session;
        if let Some(name) = self.view.stage_name() {
            let [stage, last] = [session.stage(self.view), session.stage_count(self.view) - 1]
                .map(|number| HumanCount(number as u64));
            return format!("{name} {stage} of {last}");
        }
        let length = session.history.end().map(|run| format!(" of {}", HumanCount(run.steps)));
        format!("step {}{}", HumanCount(session.position), length.unwrap_or_default())
    }

    /// What the invariants have come to, and how the run ends once the user is there.
    fn notice(&mut self) -> Option<Text> {
        match (self.invariants(), self.ending()) {
            (Some(mut first), Some(second)) => Some(first.say("; ").append(&second).clone()),
            (first, second) => first.or(second),
        }
    }

    fn invariants(&mut self) -> Option<Text> {
        let session = Some(&mut self.session).filter(|_| self.view == View::SmallStep)?;
        let first_false =
            session.logic.as_ref()?.first_false.filter(|step| *step <= session.position);
        let (step, logic) = (
            session.history.step(first_false.unwrap_or(session.position)),
            session.logic.as_ref()?,
        );
        let Some(step) = step else {
            let holds = Triple::holds(&logic.triple.pre, &session.loaded.start.store);
            return (holds == Some(false)).then(|| {
                Text::prose("the precondition is false in this store").marked(Mark::Failure)
            });
        };
        let (line, truth) = logic.invariant(&step)?;
        let words = |rest: &str| Text::prose(&format!("the invariant of line {line} {rest}"));
        Some(match (truth, first_false) {
            (_, Some(step)) => {
                words(&format!("is first false at step {}", HumanCount(step))).marked(Mark::Failure)
            }
            (Some(true), _) => words("holds"),
            (Some(false), _) => words("is false").marked(Mark::Failure),
            (None, _) => words("cannot be evaluated in this store"),
        })
    }

    fn ending(&self) -> Option<Text> {
        let session = &self.session;
        let is_last = || session.stage(self.view) + 1 == session.stage_count(self.view);
        let (is_final, words) = match self.view {
            View::BigStep => {
                let big = Some(session.big()).filter(|_| is_last())?;
                (false, format!("{}: {}", big.outcome.name(), big.outcome.reason(session.printer)?))
            }
            View::Denotation => match session.calculation().filter(|_| is_last())? {
                Calculation { meaning: Err(lack), .. } => {
                    (false, format!("{}: {}", lack.name(), lack.reason()))
                }
                Calculation { meaning: Ok(end), is_cut: true, .. } => (
                    true,
                    format!(
                        "final, after more lines than are shown: {}",
                        session.printer.configuration(end, None)
                    ),
                ),
                _ => return None,
            },
            View::Iterates => return None,
            View::Proof => {
                let findings = || {
                    session
                        .logic
                        .as_ref()?
                        .findings
                        .as_ref()
                        .map(|findings| findings.verdict.clone())
                };
                let fault = session
                    .proof_fault()
                    .map(|fault| format!("{}; {}", fault.brief(), fault.hint.unwrap_or_default()));
                return fault
                    .map(|fault| Text::prose(&fault))
                    .or_else(findings)
                    .or(Some(Text::prose("solving")));
            }
            _ if self.beside.is_some() => return None,
            _ => (
                matches!(session.outcome()?, Outcome::Final),
                verdict(&session.loaded.rules, session.history.end()?, session.printer),
            ),
        };
        let mut notice = Text::default();
        let (first, rest) = words.split_once([' ', ':']).unwrap_or((&words, ""));
        notice.push((first, Role::Prose, if is_final { Mark::Result } else { Mark::Failure }));
        notice
            .say(&words[first.len()..words.len() - rest.len()])
            .say(&rest.chars().take(400).collect::<String>());
        Some(notice)
    }

    fn footer(&self) -> Text {
        let (arrows, upright) = self.look.charset.pick(("←→", "↑↓"), ("Left/Right", "Up/Down"));
        Text::prose(&match (&self.job, &self.message) {
            (Some(Job::Seek(_)), _) => {
                let beside = self.beside.as_ref().map_or(0, |(_, session)| session.history.known());
                format!(
                    "running: step {}   Esc stops",
                    HumanCount(beside.max(self.session.history.known()))
                )
            }
            (Some(Job::Search(search, _)), _) => {
                format!("searching: step {}   Esc stops", HumanCount(search.at))
            }
            (_, Some(message)) => message.clone(),
            _ if self.player.is_playing() => {
                format!("playing {} a second   p pause  + - speed", self.player.rate())
            }
            _ if self.session.growth.is_some() => {
                format!("{arrows} grow this step's tree  t stop growing  ? help  q quit")
            }
            _ if self.view == View::Denotation => {
                format!("{arrows} equation  i iterates  Tab view  x export  ? help  q quit")
            }
            _ if self.view == View::Iterates => {
                format!("{arrows} column  i equations  Tab view  x export  ? help  q quit")
            }
            _ if !self.breakpoints.is_empty() && self.view.stage_name().is_none() => {
                let names: Vec<_> =
                    self.breakpoints.iter().map(|(name, _)| name.as_str()).collect();
                format!("{arrows} step  c C run on, back to: {}  ? help  q quit", names.join("; "))
            }
            _ => format!(
                "{arrows} step  {upright} premise  Tab view  e edit  x export  ? help  q quit"
            ),
        })
    }

    fn body(&mut self, canvas: &mut Canvas, area: Rect) {
        if let Some(pane) = self.zoom {
            return self.pane(canvas, area, pane);
        }
        let lower = match self.view {
            _ if area.height < 12 => 0,
            View::Graph | View::Iterates => (area.height / 4).max(7),
            _ => (area.height * 3 / 8).clamp(9, 16).min(area.height / 2),
        };
        let joined = |layout: Layout| layout.spacing(Spacing::Overlap(u16::from(lower > 0)));
        let [upper, lower] =
            joined(Layout::vertical([Constraint::Fill(1), Constraint::Length(lower)])).areas(area);
        if self.beside.is_some() && self.view == View::SmallStep {
            let halves =
                |area| joined(Layout::horizontal([Constraint::Fill(1); 2])).areas::<2>(area);
            return panes::side_by_side(canvas, halves(upper), halves(lower), self);
        }
        self.pane(canvas, upper, Pane::Main);
        let shows_source = (area.width >= WIDE) != self.is_source_toggled;
        let store = self.session.configuration().store;
        let widest = store
            .entries()
            .iter()
            .take(20)
            .map(|(x, n)| x.as_str().len() + n.to_string().len())
            .max()
            .unwrap_or(0);
        // In steps of six, so that the panes do not shift with every digit.
        let store = Constraint::Length(
            (widest.min(24) as u16 + 6)
                .next_multiple_of(6)
                .max(12)
                .max(area.width / 8)
                .min(area.width / 4),
        );
        let mut row = vec![
            (Pane::Trace, Constraint::Fill(9)),
            (Pane::Rule, Constraint::Fill(8)),
            (Pane::Store, store),
        ];
        match shows_source {
            true if area.width >= WIDE => row.insert(0, (Pane::Source, Constraint::Fill(7))),
            true => row[0].0 = Pane::Source,
            false => {}
        }
        let has_stores = self.session.loaded.rules.notation.order != crate::model::Order::TermOnly;
        row.retain(|(pane, _)| match (pane, self.view) {
            (Pane::Rule, View::Graph) | (Pane::Store | Pane::Trace, View::Iterates) => false,
            (Pane::Store, _) => has_stores,
            _ => true,
        });
        if let (View::Proof, Some((Pane::Store, width))) = (self.view, row.last_mut()) {
            *width = Constraint::Fill(7);
        }
        let areas = joined(Layout::horizontal(row.iter().map(|(_, width)| *width))).split(lower);
        row.iter().zip(areas.iter()).for_each(|((pane, _), area)| self.pane(canvas, *area, *pane));
    }

    fn pane(&mut self, canvas: &mut Canvas, area: Rect, pane: Pane) {
        canvas.clicks.push((area, Click::Pane(pane)));
        match (pane, self.view, self.variable) {
            (Pane::Main, View::Graph, _) => panes::graph(canvas, area, self),
            (Pane::Main, View::Denotation, _) => panes::calculation(canvas, area, self),
            (Pane::Main | Pane::Trace | Pane::Store, View::Iterates, _) => {
                panes::iterates(canvas, area, self)
            }
            (Pane::Rule, View::Iterates, _) => panes::functional(canvas, area, &self.session),
            (Pane::Rule, View::Denotation, _) => panes::equation(canvas, area, &self.session),
            (Pane::Trace, View::Denotation, _) => panes::names(canvas, area, &self.session),
            (Pane::Store, View::Proof, _) => panes::obligations(canvas, area, &self.session),
            (Pane::Main, ..) => panes::derivation(canvas, area, self),
            (Pane::Source, ..) => panes::source(canvas, area, self),
            (Pane::Trace, View::BigStep | View::Proof, _) => panes::legend(canvas, area, self),
            (Pane::Trace, ..) => panes::trace(canvas, area, &mut self.session, &self.dull),
            (Pane::Rule, View::SmallStep, Some(x)) => panes::plot(canvas, area, &self.session, x),
            (Pane::Rule, ..) => panes::rule(canvas, area, self),
            (Pane::Store, ..) => panes::store(canvas, area, self),
        }
    }
}

/// `area` with a column of air on each side.
pub fn inset(area: Rect) -> Rect {
    cells(area, 0..area.height.into(), 1..usize::from(area.width).saturating_sub(1))
}

pub fn last_row(area: Rect) -> Rect {
    row(area, usize::from(area.height).saturating_sub(1))
}
