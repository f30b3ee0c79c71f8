//! The quiz's screen: what is asked about, the question, and the reply to the last answer.

use super::derivation::{draw, figure, store_names};
use crate::practice::{Question, Reply};
use crate::render::{Definition, Ruler, wrap};
use crate::syntax::{Focus, Mark, Printer, Role, Text};
use crate::tui::app::{App, TreeState};
use crate::tui::canvas::{Canvas, Click, cells, row};
use crate::tui::screen::inset;
use crate::tui::session::Shown;
use ratatui::layout::Rect;
use ratatui::style::Modifier;
use ratatui::widgets::Widget;

const LOWER: usize = 10;
const OPTIONS_ABREAST: usize = 4;

/// Gives the line of keys for the footer.
pub fn quiz(canvas: &mut Canvas, area: Rect, app: &App) -> &'static str {
    let Some(sitting) = &app.quiz else { return "" };
    let (quiz, (width, height)) =
        (&sitting.quiz, (usize::from(area.width), usize::from(area.height)));
    let split = height.saturating_sub(LOWER).max(height / 3);
    let title = format!(
        "Quiz under {}: {} of {} at the first try",
        app.session.loaded.rules.name, quiz.score, quiz.asked
    );
    let upper = inset(canvas.frame(cells(area, 0..split + 1, 0..width), &title));
    let (question, keys) = match quiz.question {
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
    };
    let lower = inset(canvas.frame(cells(area, split..height, 0..width), question));
    let (printer, room) =
        (Printer { budget: usize::MAX, ..app.session.printer }, usize::from(upper.width));
    let wrapped = |text: &Text| wrap(text, room, Ruler::Cells);
    let marked =
        |path: Option<Vec<u8>>| {
            wrapped(&printer.configuration(
                &quiz.from,
                path.as_deref().map(|path| Focus::Term(path, Mark::Redex)),
            ))
        };
    let lines = match &quiz.question {
        Question::Redex => {
            let path = quiz.subterm(sitting.cursor);
            let part = quiz
                .from
                .term
                .as_ref()
                .and_then(|term| term.at(&path))
                .map(|part| printer.formula(part))
                .unwrap_or_default();
            canvas.line(
                row(lower, 0),
                Text::of(canvas.pointer(), Role::Keyword).space().append(&part),
            );
            marked(Some(path))
        }
        Question::Next => {
            (!lower.is_empty()).then(|| sitting.field.0.render(row(lower, 0), canvas.buffer));
            marked(quiz.redex())
        }
        Question::Rule(_, options) => {
            let column = usize::from(lower.width) / OPTIONS_ABREAST;
            for (index, rule) in options.iter().enumerate() {
                let (line, left) = (index / OPTIONS_ABREAST, index % OPTIONS_ABREAST * column);
                let text = Text::default()
                    .show(index + 1, Role::Number)
                    .space()
                    .put(&rule.name, Role::Label)
                    .clone();
                let place = cells(lower, line..line + 1, left..left + column.min(text.width()));
                canvas.line(place, &text);
                canvas.emphasise(
                    place,
                    if index == sitting.cursor { Modifier::REVERSED } else { Modifier::empty() },
                );
                canvas.clicks.push((place, Click::Entry(index)));
            }
            Vec::new()
        }
        Question::Done => {
            app.quiz_summary().iter().flat_map(|line| wrapped(&Text::prose(line))).collect()
        }
    };
    let (widest, top) = (
        lines.iter().map(Text::width).max().unwrap_or(0),
        usize::from(upper.height).saturating_sub(lines.len()) / 2,
    );
    canvas.lines(cells(upper, top..height, room.saturating_sub(widest) / 2..room), &lines);
    if let Some((tree, focus)) = quiz.tree() {
        let mut state = TreeState::default();
        // There is no store pane here, so the legend has the step's stores too.
        let stores = store_names(&tree, printer);
        let mut figure = figure(&Shown { tree, focus }, focus, &state, printer, room);
        figure.legend.extend(stores.iter().map(|(store, name)| Definition {
            name: Text::of(name, Role::Meta).space().put("=", Role::Symbol).clone(),
            body: printer.term(store),
        }));
        draw(canvas, upper, &figure, focus, &mut state, true);
    }
    let said = |word: &str, mark, rest: &str| {
        Text::prose(word).marked(mark).say(&format!(": {rest}")).clone()
    };
    let reply = sitting.reply.as_ref().map(|reply| match reply {
        Reply::Right(words) => said("Right", Mark::Result, words),
        Reply::Wrong(words) => said("Not quite", Mark::Failure, words),
        Reply::Unreadable(error) => said(
            "Cannot read that",
            Mark::None,
            &format!("{}; {}", error.message, error.hint.as_deref().unwrap_or("try again")),
        ),
    });
    let notes =
        reply.into_iter().chain(sitting.hint.as_ref().map(|hint| said("Hint", Mark::None, hint)));
    canvas.lines(
        cells(lower, 3..LOWER, 0..width),
        &notes.flat_map(|note| wrapped(&note)).collect::<Vec<_>>(),
    );
    keys
}
