//! A quiz: what is asked about above, and the question and the reply to the last answer below.

use super::bench::{Bench, Choices, Pick, Scene, note, reply_note};
use super::{Exit, Overlay, Transition, draw_keys, draw_prompt};
use crate::model::{Diagnostic, Judgement, plural};
use crate::practice::{self, Question, Reply};
use crate::session::Session;
use crate::syntax::{Charset, Focus, Mark, Printer, Role, Text};
use crate::tui::input::Input;
use crate::tui::state::{Offset, Workspace};
use crate::tui::widgets::area::{above, cells, inset, row, rows, size};
use crate::tui::widgets::{Canvas, Field, wrapped};
use crossterm::event::KeyCode;
use ratatui::layout::Rect;

const LOWER_HEIGHT: usize = 10;
const MOST_MISSED: usize = 5;

pub struct Quiz {
    quiz: practice::Quiz,
    /// The subterm that is pointed at.
    cursor: usize,
    bench: Bench,
    field: Field,
    /// While a rule's name is being typed.
    name: Option<Field>,
    reply: Option<Reply>,
    hint: Option<String>,
    exit: Exit,
}

impl Quiz {
    pub fn new(session: &Session, goal: &Judgement, exit: Exit) -> Result<Quiz, Diagnostic> {
        let quiz =
            practice::Quiz::new(session.loaded.rules.clone(), goal, session.printer.charset)?;
        let (field, bench) = (configuration_field(&quiz, session.printer), Bench::default());
        Ok(Quiz { quiz, cursor: 0, bench, field, name: None, reply: None, hint: None, exit })
    }

    /// The score, and the rules most often missed.
    pub fn summary(&self) -> [String; 2] {
        let missed = self.quiz.missed().into_iter().take(MOST_MISSED);
        let missed: Vec<_> =
            missed.map(|(name, count)| format!("{name} ({})", plural(count, "time"))).collect();
        let missed = if missed.is_empty() { "none".into() } else { missed.join(", ") };
        [
            format!("Score: {} of {} at the first try.", self.quiz.score, self.quiz.asked),
            format!("Rules most often missed: {missed}."),
        ]
    }
}

impl Overlay for Quiz {
    fn handle(&mut self, input: &Input, workspace: &mut Workspace) -> Transition {
        match (&self.quiz.question, input.code()) {
            _ if self.name.is_some() => {
                if let Some(reply) = self.type_name(input) {
                    self.take(reply, workspace.session().printer);
                }
            }
            (Question::Rule(..), Some(KeyCode::Char('/'))) => self.name = Some(Field::new("")),
            (Question::Done, Some(KeyCode::Enter | KeyCode::Esc | KeyCode::Char('q'))) => {
                return self.exit.into();
            }
            (Question::Done, _) => {}
            (_, Some(KeyCode::Tab))
            | (Question::Redex | Question::Rule(..), Some(KeyCode::Char('?'))) => {
                self.hint = Some(self.quiz.hint())
            }
            (_, Some(KeyCode::Esc))
            | (Question::Redex | Question::Rule(..), Some(KeyCode::Char('q'))) => {
                self.quiz.finish();
                self.reply = None;
            }
            _ => {
                if let Some(reply) = self.answer(input) {
                    self.take(reply, workspace.session().printer);
                }
            }
        }
        Transition::Stay
    }

    fn draw(&self, canvas: &mut Canvas, screen: Rect, workspace: &Workspace) {
        let (area, session) = (above(screen, 1), workspace.session());
        let height = usize::from(area.height);
        let split = height.saturating_sub(LOWER_HEIGHT).max(height / 3);
        let (rules, score, asked) = (&session.loaded.rules.name, self.quiz.score, self.quiz.asked);
        let title = format!("Quiz under {rules}: {score} of {asked} at the first try");
        let (question, keys) = wording(&self.quiz.question);
        let printer = Printer { budget: usize::MAX, ..session.printer };
        match &self.name {
            Some(field) => draw_prompt(canvas, screen, "Rule", field),
            None => draw_keys(canvas, screen, keys),
        }
        if let Question::Rule(workbench, options) = &self.quiz.question {
            let (choices, notes) = (Choices::Rules(options), &self.notes());
            let scene = Scene { workbench, choices, printer, titles: [&title, question], notes };
            return self.bench.draw(canvas, area, &scene);
        }
        let upper = inset(canvas.frame(rows(area, 0..split + 1), &title));
        let lower = inset(canvas.frame(rows(area, split..height), question));
        self.draw_subject(canvas, upper, printer);
        self.draw_answer(canvas, lower, printer);
        let notes: Vec<_> =
            self.notes().iter().flat_map(|own| wrapped(own, lower.width.into())).collect();
        canvas.lines(rows(lower, 3..LOWER_HEIGHT), &notes);
    }

    fn settle(&mut self, offset: Offset) {
        self.bench.viewport.settle(offset);
    }
}

/// Keys.
impl Quiz {
    /// The reply, if this input completes an answer.
    fn answer(&mut self, input: &Input) -> Option<Reply> {
        match (&mut self.quiz.question, input, input.code()) {
            (Question::Next, _, Some(KeyCode::Enter)) => {
                return Some(self.quiz.write(&self.field.text()));
            }
            (Question::Redex, _, Some(KeyCode::Enter)) => {
                return Some(self.quiz.point(&self.quiz.subterm(self.cursor)));
            }
            (Question::Rule(workbench, options), ..) => {
                match self.bench.handle(input, workbench, Choices::Rules(options))? {
                    Pick::Choice(index) => {
                        let name = options[index].name.clone();
                        self.bench.cursor = index;
                        return Some(self.quiz.choose(&name));
                    }
                    Pick::Goal => {
                        self.quiz.pose_rule();
                        (self.bench.cursor, self.hint) = (0, None);
                    }
                }
            }
            (Question::Next, ..) => self.field.handle(input),
            (.., Some(KeyCode::Left | KeyCode::Up | KeyCode::Char('h' | 'k'))) => {
                self.cursor = self.cursor.saturating_sub(1)
            }
            (.., Some(KeyCode::Right | KeyCode::Down | KeyCode::Char('l' | 'j'))) => {
                self.cursor = self.last_place().min(self.cursor + 1)
            }
            _ => {}
        }
        None
    }

    fn type_name(&mut self, input: &Input) -> Option<Reply> {
        match input.code() {
            Some(KeyCode::Enter) => {
                let name = self.name.take()?.text();
                return (!name.is_empty()).then(|| self.quiz.choose(&name));
            }
            Some(KeyCode::Esc) => self.name = None,
            _ => self.name.as_mut()?.handle(input),
        }
        None
    }

    fn last_place(&self) -> usize {
        self.quiz.from.term.as_ref().map_or(0, |term| term.subterms().count() - 1)
    }

    fn take(&mut self, reply: Reply, printer: Printer) {
        if let Reply::Right(_) = reply {
            (self.field, self.cursor, self.hint) =
                (configuration_field(&self.quiz, printer), 0, None);
            self.bench.reset();
        }
        self.reply = Some(reply);
    }
}

/// Editing the configuration is less typing than writing it, and a keyboard has ASCII.
fn configuration_field(quiz: &practice::Quiz, printer: Printer) -> Field {
    let printer = Printer { charset: Charset::Ascii, budget: usize::MAX, ..printer };
    Field::new(printer.configuration(&quiz.from, None).as_str())
}

/// Drawing.
impl Quiz {
    fn draw_subject(&self, canvas: &mut Canvas, area: Rect, printer: Printer<'static>) {
        let marked = |redex: Option<&[u8]>| {
            let focus = redex.map(|path| Focus::Term(path, Mark::Redex));
            [printer.configuration(&self.quiz.from, focus)]
        };
        match self.quiz.question {
            Question::Redex => centre(canvas, area, &marked(Some(&self.quiz.subterm(self.cursor)))),
            Question::Next => centre(canvas, area, &marked(self.quiz.redex().as_deref())),
            Question::Done => centre(canvas, area, &self.summary().map(|line| Text::prose(&line))),
            Question::Rule(..) => {}
        }
    }

    fn draw_answer(&self, canvas: &mut Canvas, area: Rect, printer: Printer) {
        match &self.quiz.question {
            Question::Redex => {
                let path = self.quiz.subterm(self.cursor);
                let mut line = Text::of(canvas.pointer(), Role::Keyword);
                if let Some(part) = self.quiz.from.term.as_ref().and_then(|term| term.at(&path)) {
                    line.space().append(&printer.formula(part));
                }
                canvas.line(row(area, 0), &line);
            }
            Question::Next => self.field.draw(canvas, row(area, 0)),
            Question::Rule(..) | Question::Done => {}
        }
    }

    /// The reply and the hint.
    fn notes(&self) -> Vec<Text> {
        let reply = self.reply.as_ref().map(|reply| reply_note(reply, ["Right", "Not quite"]));
        reply
            .into_iter()
            .chain(self.hint.as_ref().map(|hint| note("Hint", Mark::None, hint)))
            .collect()
    }
}

/// The question, and its keys.
fn wording(question: &Question) -> (&'static str, &'static str) {
    match question {
        Question::Redex => {
            ("Point at the redex", "Left/Right move  Enter answer  Tab hint  Esc finish")
        }
        Question::Next => (
            "Edit this into the next configuration",
            "Enter answer  Ctrl-U clear  Tab hint  Esc finish",
        ),
        Question::Rule(..) => (
            "Which rule proves the goal?",
            "Left/Right Enter, a digit or /: answer  Up/Down goal  Tab hint  Esc finish",
        ),
        Question::Done => ("The end", "Enter closes the quiz"),
    }
}

fn centre(canvas: &mut Canvas, area: Rect, paragraphs: &[Text]) {
    let (width, height) = size(area);
    let lines: Vec<_> = paragraphs.iter().flat_map(|text| wrapped(text, width)).collect();
    let widest = lines.iter().map(Text::width).fold(0, usize::max);
    let (top, left) = (height.saturating_sub(lines.len()) / 2, width.saturating_sub(widest) / 2);
    canvas.lines(cells(area, top..height, left..width), &lines);
}
