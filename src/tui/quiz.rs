//! Sitting a quiz: its keys, and what is on the screen between answers.

use super::app::App;
use super::overlay::Overlay;
use super::prompt::Field;
use super::views::View;
use crate::model::{Configuration, Diagnostic, Relation, plural};
use crate::practice::{Question, Quiz, Reply};
use crate::syntax::{Charset, Printer};
use crossterm::event::{Event, KeyCode};

pub struct Sitting {
    pub quiz: Quiz,
    /// The subterm or the option that is pointed at.
    pub cursor: usize,
    pub field: Field,
    pub reply: Option<Reply>,
    pub hint: Option<String>,
    /// Whether leaving the quiz leaves the program.
    is_alone: bool,
}

impl App {
    /// From the current step, or from the big-step goal under the cursor.
    pub fn start_quiz(&mut self) {
        let result = if self.view == View::BigStep {
            let shown = self.shown();
            let from = shown
                .tree
                .ancestry(self.cursor(&shown))
                .pop()
                .and_then(|(_, node)| node.conclusion.from().cloned())
                .unwrap_or_default();
            let store =
                from.store.as_ref().and_then(|store| store.as_store()).cloned().unwrap_or_default();
            self.sit(Configuration { term: from.term, store }, Relation::BigStep, false)
        } else {
            self.sit(self.session.configuration(), Relation::SmallStep, false)
        };
        result.unwrap_or_else(|error| self.say(error.brief()));
    }

    pub fn only_quiz(&mut self, relation: Relation) -> Result<(), Diagnostic> {
        self.session.loaded.rules.require(relation)?;
        self.sit(self.session.loaded.start.clone(), relation, true)
    }

    fn sit(
        &mut self,
        from: Configuration,
        relation: Relation,
        is_alone: bool,
    ) -> Result<(), Diagnostic> {
        let quiz = Quiz::new(self.session.loaded.rules.clone(), from, relation, self.look.charset)?;
        self.quiz = Some(Box::new(Sitting {
            quiz,
            cursor: 0,
            field: Field::new(""),
            reply: None,
            hint: None,
            is_alone,
        }));
        self.overlay = Some(Overlay::Quiz);
        Ok(())
    }

    /// The score, and the rules most often missed.
    pub fn quiz_summary(&self) -> Vec<String> {
        let Some(quiz) = self.quiz.as_ref().map(|sitting| &sitting.quiz) else { return Vec::new() };
        let missed: Vec<_> = quiz
            .missed()
            .into_iter()
            .take(5)
            .map(|(name, count)| format!("{name} ({})", plural(count, "time")))
            .collect();
        let missed = if missed.is_empty() { "none".into() } else { missed.join(", ") };
        vec![
            format!("Score: {} of {} at the first try.", quiz.score, quiz.asked),
            format!("Rules most often missed: {missed}."),
        ]
    }

    /// `code` is the key, or what a turn of the wheel or a click stands for.
    pub fn quiz_event(&mut self, event: &Event, code: KeyCode) {
        let Some(sitting) = &mut self.quiz else { return };
        let Sitting { quiz, cursor, field, .. } = &mut **sitting;
        let last = match &quiz.question {
            Question::Done => {
                self.is_done = sitting.is_alone
                    && matches!(code, KeyCode::Enter | KeyCode::Esc | KeyCode::Char('q'));
                self.overlay =
                    (!matches!(code, KeyCode::Enter | KeyCode::Esc | KeyCode::Char('q')))
                        .then_some(Overlay::Quiz);
                return;
            }
            Question::Rule(_, options) => options.len() - 1,
            _ => quiz.from.term.as_ref().map_or(0, |term| term.size() as usize - 1),
        };
        self.overlay = Some(Overlay::Quiz);
        let reply = match (code, &quiz.question) {
            (KeyCode::Tab, _) | (KeyCode::Char('?'), Question::Redex | Question::Rule(..)) => {
                return sitting.hint = Some(quiz.hint());
            }
            (KeyCode::Esc, _) | (KeyCode::Char('q'), Question::Redex | Question::Rule(..)) => {
                quiz.finish();
                return sitting.reply = None;
            }
            (KeyCode::Enter, Question::Next) => quiz.write(&field.text()),
            (_, Question::Next) => return field.input(event),
            (KeyCode::Left | KeyCode::Up | KeyCode::Char('h' | 'k'), _) => {
                return *cursor = cursor.saturating_sub(1);
            }
            (KeyCode::Right | KeyCode::Down | KeyCode::Char('l' | 'j'), _) => {
                return *cursor = last.min(*cursor + 1);
            }
            (KeyCode::Enter, Question::Redex) => quiz.point(&quiz.subterm(*cursor)),
            (KeyCode::Enter | KeyCode::Char('1'..='9'), Question::Rule(_, options)) => {
                let index = if let KeyCode::Char(digit) = code {
                    digit as usize - '1' as usize
                } else {
                    *cursor
                };
                let Some(rule) = options.get(index).cloned() else { return };
                quiz.choose(&rule)
            }
            _ => return,
        };
        if matches!(reply, Reply::Right(_)) {
            // Editing the configuration is less typing than writing it, and a keyboard has ASCII.
            let printer =
                Printer { charset: Charset::Ascii, budget: usize::MAX, ..self.session.printer };
            (*cursor, *field) = (0, Field::new(printer.configuration(&quiz.from, None).as_str()));
            sitting.hint = None;
        }
        sitting.reply = Some(reply);
    }
}
