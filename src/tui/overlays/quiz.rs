//! A quiz: what is asked about above, and the question and the reply to the last answer below.

use super::{Overlay, Transition, draw_keys};
use crate::model::{Configuration, Diagnostic, Relation, Schema, plural};
use crate::practice::{self, Question, Reply};
use crate::render::Definition;
use crate::syntax::{Charset, Focus, Mark, Printer, Role, Text};
use crate::tui::input::Input;
use crate::tui::state::{FocusedTree, Session, TreeState, View, Viewport, Workspace};
use crate::tui::widgets::area::{above, cells, inset, row, rows, size};
use crate::tui::widgets::{Canvas, Click, Field, Figure, Legend, store_names, wrapped};
use crossterm::event::KeyCode;
use ratatui::layout::Rect;
use std::rc::Rc;

const LOWER_HEIGHT: usize = 10;
const OPTIONS_ABREAST: usize = 4;
const MOST_MISSED: usize = 5;

pub struct Quiz {
    quiz: practice::Quiz,
    /// The subterm or the option that is pointed at.
    cursor: usize,
    field: Field,
    reply: Option<Reply>,
    hint: Option<String>,
    exit: Exit,
}

/// Where leaving the quiz leads.
enum Exit {
    Stepper,
    Shell,
}

impl Quiz {
    /// From the current step, or from the big-step goal under the cursor.
    pub fn from_here(workspace: &Workspace) -> Result<Quiz, Diagnostic> {
        let session = workspace.session();
        if !matches!(workspace.navigator.view(), View::Judgement(_)) {
            let from = session.timeline.configuration();
            return Quiz::new(session, from, Relation::SMALL_STEP, Exit::Stepper);
        }
        let tree = workspace.navigator.focused_tree();
        let from = tree.node().conclusion.from.configuration();
        Quiz::new(session, from, Relation::BIG_STEP, Exit::Stepper)
    }

    /// On the whole program, with no stepper to go back to.
    pub fn alone(session: &Session, relation: Relation) -> Result<Quiz, Diagnostic> {
        session.loaded.rules.require_classic("quiz", practice::CLASSIC_ONLY)?;
        session.loaded.rules.require(relation)?;
        Quiz::new(session, session.loaded.start.clone(), relation, Exit::Shell)
    }

    fn new(
        session: &Session,
        from: Configuration,
        relation: Relation,
        exit: Exit,
    ) -> Result<Quiz, Diagnostic> {
        let rules = session.loaded.rules.clone();
        rules.require_classic("quiz", practice::CLASSIC_ONLY)?;
        let quiz = practice::Quiz::new(rules, from, relation, session.printer.charset)?;
        Ok(Quiz { quiz, cursor: 0, field: Field::new(""), reply: None, hint: None, exit })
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
            (Question::Done, Some(KeyCode::Enter | KeyCode::Esc | KeyCode::Char('q'))) => {
                return match self.exit {
                    Exit::Stepper => Transition::Close,
                    Exit::Shell => Transition::Quit,
                };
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
        let upper = inset(canvas.frame(rows(area, 0..split + 1), &title));
        let lower = inset(canvas.frame(rows(area, split..height), question));
        let printer = Printer { budget: usize::MAX, ..session.printer };
        self.draw_subject(canvas, upper, printer);
        self.draw_answer(canvas, lower, printer);
        canvas.lines(rows(lower, 3..LOWER_HEIGHT), &self.notes(upper.width.into()));
        draw_keys(canvas, screen, keys);
    }
}

/// Keys.
impl Quiz {
    /// The reply, if this input completes an answer.
    fn answer(&mut self, input: &Input) -> Option<Reply> {
        match (&self.quiz.question, input, input.code()) {
            (Question::Next, _, Some(KeyCode::Enter)) => {
                return Some(self.quiz.write(&self.field.text()));
            }
            (Question::Redex, _, Some(KeyCode::Enter)) => {
                return Some(self.quiz.point(&self.quiz.subterm(self.cursor)));
            }
            (Question::Rule(..), _, Some(KeyCode::Enter)) => return self.choose(self.cursor),
            (Question::Rule(..), Input::Entry(index), _) => return self.choose(*index),
            (Question::Rule(..), _, Some(KeyCode::Char(digit @ '1'..='9'))) => {
                return self.choose(digit as usize - '1' as usize);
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

    fn choose(&mut self, index: usize) -> Option<Reply> {
        let Question::Rule(_, options) = &self.quiz.question else { return None };
        let rule = options.get(index)?.clone();
        Some(self.quiz.choose(&rule))
    }

    fn last_place(&self) -> usize {
        match &self.quiz.question {
            Question::Rule(_, options) => options.len() - 1,
            _ => self.quiz.from.term.as_ref().map_or(0, |term| term.subterms().count() - 1),
        }
    }

    fn take(&mut self, reply: Reply, printer: Printer) {
        if let Reply::Right(_) = reply {
            // Editing the configuration is less typing than writing it, and a keyboard has ASCII.
            let printer = Printer { charset: Charset::Ascii, budget: usize::MAX, ..printer };
            self.field = Field::new(printer.configuration(&self.quiz.from, None).as_str());
            (self.cursor, self.hint) = (0, None);
        }
        self.reply = Some(reply);
    }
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
            Question::Rule(..) => {
                if let Some((root, focus)) = self.quiz.tree() {
                    draw_tree(canvas, area, &FocusedTree { root, focus }, printer);
                }
            }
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
            Question::Rule(_, options) => self.draw_options(canvas, area, options),
            Question::Done => {}
        }
    }

    fn draw_options(&self, canvas: &mut Canvas, area: Rect, options: &[Rc<Schema>]) {
        let width = usize::from(area.width) / OPTIONS_ABREAST;
        for (index, rule) in options.iter().enumerate() {
            let (line, left) = (index / OPTIONS_ABREAST, index % OPTIONS_ABREAST * width);
            let mut text = Text::default();
            text.show(index + 1, Role::Number).space().put(&rule.name, Role::Label);
            let place = cells(area, line..line + 1, left..left + width.min(text.width()));
            canvas.line(place, &text);
            canvas.on_click(place, Click::Entry(index));
            if index == self.cursor {
                canvas.highlight(place);
            }
        }
    }

    /// The reply and the hint.
    fn notes(&self, width: usize) -> Vec<Text> {
        let note = |word: &str, mark, rest: &str| {
            wrapped(Text::prose(word).marked(mark).say(&format!(": {rest}")), width)
        };
        let reply = self.reply.as_ref().map(|reply| match reply {
            Reply::Right(words) => note("Right", Mark::Result, words),
            Reply::Wrong(words) => note("Not quite", Mark::Failure, words),
            Reply::Unreadable(error) => {
                let hint = error.advice().unwrap_or("try again");
                note("Cannot read that", Mark::None, &format!("{}; {hint}", error.message))
            }
        });
        let hint = self.hint.as_ref().map(|hint| note("Hint", Mark::None, hint));
        reply.into_iter().chain(hint).flatten().collect()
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
            "Which rule proves the open goal?",
            "1-8, or arrows and Enter: answer  Tab hint  Esc finish",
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

fn draw_tree(canvas: &mut Canvas, area: Rect, tree: &FocusedTree, printer: Printer<'static>) {
    let mut figure = Figure::fit(tree, &TreeState::default(), printer, area.width.into());
    // There is no store pane here, so the legend has the step's stores too.
    for (store, name) in store_names(&tree.root, printer) {
        let name = Text::of(&name, Role::Meta).space().put("=", Role::Symbol).clone();
        figure.legend.push(Definition { name, body: printer.term(&store) });
    }
    figure.draw(canvas, area, &Viewport::default(), Legend::Pinned);
}
