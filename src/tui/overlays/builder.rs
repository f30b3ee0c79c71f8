//! Building a tree by hand.

use super::bench::{Bench, Choices, Pick, Scene, note, reply_note};
use super::{Exit, Overlay, Transition, draw_keys, draw_prompt};
use crate::engine::Direction;
use crate::files::{shown, spare_inputs};
use crate::model::{Derivation, plural};
use crate::practice::{Construction, Reply, Workbench};
use crate::syntax::{Mark, Printer, Role, Text};
use crate::tui::input::Input;
use crate::tui::state::{Offset, Workspace};
use crate::tui::widgets::area::{above, inset, last_row};
use crate::tui::widgets::{Canvas, Field};
use crossterm::event::KeyCode;
use ratatui::layout::Rect;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// The keys that the last row has no room for are on `?`.
const KEYS: [(&str, &str); 12] = [
    ("Left Right Enter, or a digit", "pick a rule"),
    ("/", "pick it by name"),
    ("Up Down", "another goal"),
    ("f", "fill an unknown"),
    ("u U", "undo, redo"),
    ("Tab", "hint"),
    ("a", "finish this branch"),
    ("w r", "save, open"),
    ("x", "export"),
    ("o", "outline or tree"),
    ("H J K L", "pan"),
    ("q Esc", "leave"),
];

pub struct Builder {
    workbench: Workbench,
    bench: Bench,
    mode: Mode,
    note: Option<Text>,
    /// The tree that would be no loss, as it was given, saved or exported.
    kept: Rc<Derivation>,
    /// Where it was last saved, or opened from.
    file: Option<TreeFile>,
    exit: Exit,
}

struct TreeFile {
    path: PathBuf,
    /// The tree that was written to it, or read from it.
    tree: Rc<Derivation>,
}

enum Mode {
    Choosing,
    Typing(Question, Box<Field>),
    /// Asks before this file is written over, or is opened in place of an unsaved tree.
    Replacing(Question, PathBuf),
    Leaving(Exit),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Question {
    Rule,
    Fill,
    Save,
    Open,
    Export,
}

impl Question {
    /// Its label, and a line of help.
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Question::Rule => ("Rule", "its name, in any case; symbols may be typed in ASCII"),
            Question::Fill => ("Fill", "an unknown, `=` and a term, which may have unknowns too"),
            Question::Save => (
                "Save to",
                "`premise build --resume FILE` goes on with it, and `premise check` reads it",
            ),
            Question::Open => ("Open", "a tree that was saved here"),
            Question::Export => {
                ("Export to", "the extension picks the format: .txt .md .tex .typ .svg .html .json")
            }
        }
    }
}

impl Builder {
    pub fn new(
        workspace: &Workspace,
        tree: Construction,
        file: Option<PathBuf>,
        exit: Exit,
    ) -> Builder {
        let session = workspace.session();
        let workbench = Workbench::new(session.loaded.rules.clone(), tree, session.printer.charset);
        let (kept, bench) = (workbench.tree().clone(), Bench::default());
        let file = file.map(|path| TreeFile { path, tree: kept.clone() });
        Builder { workbench, bench, mode: Mode::Choosing, note: None, kept, file, exit }
    }

    /// The tree, if leaving would lose it.
    pub fn unsaved(&self) -> Option<&Rc<Derivation>> {
        Some(self.workbench.tree()).filter(|tree| !Rc::ptr_eq(tree, &self.kept))
    }

    /// Asks first if there is work to lose. Asked twice, it goes.
    pub fn leave(&mut self, exit: Exit) -> Transition {
        if self.unsaved().is_none() || matches!(self.mode, Mode::Leaving(_)) {
            return exit.into();
        }
        self.mode = Mode::Leaving(exit);
        Transition::Stay
    }

    fn tell(&mut self, reply: &Reply) {
        if let Reply::Right(_) = reply {
            self.bench.reset();
        }
        self.note = Some(reply_note(reply, ["", "No"]));
    }

    fn choose(&mut self, input: &Input, workspace: &Workspace) -> Transition {
        let (rules, ways) = (self.workbench.rules(), self.workbench.ways());
        let choices = if ways.is_empty() { Choices::Rules(&rules) } else { Choices::Ways(&ways) };
        let reply = match (self.bench.handle(input, &mut self.workbench, choices), input.code()) {
            (Some(Pick::Choice(index)), _) if ways.is_empty() => {
                self.bench.cursor = index;
                Some(self.workbench.apply(&rules[index].name))
            }
            (Some(Pick::Choice(index)), _) => self.workbench.take_way(Some(index)),
            (Some(Pick::Goal), _) => {
                (self.note, self.bench.cursor) = (None, 0);
                None
            }
            (_, Some(KeyCode::Esc | KeyCode::Char('u'))) if !ways.is_empty() => {
                (self.note, self.bench.cursor) = (None, 0);
                self.workbench.take_way(None)
            }
            (_, Some(KeyCode::Esc | KeyCode::Char('q'))) => return self.leave(self.exit),
            (_, Some(code)) => self.command(code, workspace),
            _ => None,
        };
        reply.inspect(|reply| self.tell(reply));
        Transition::Stay
    }

    fn command(&mut self, code: KeyCode, workspace: &Workspace) -> Option<Reply> {
        let stem = workspace.stem();
        let file = self
            .file
            .as_ref()
            .map_or(format!("{stem}-tree.txt"), |file| file.path.display().to_string());
        let (question, suggestion) = match code {
            KeyCode::Char('/') => (Question::Rule, String::new()),
            KeyCode::Char('f') => match self.workbench.unknown() {
                Some(unknown) => (Question::Fill, format!("{unknown} = ")),
                None => return Some(Reply::Wrong("the tree has no unknown to fill".into())),
            },
            KeyCode::Char('w') => (Question::Save, file),
            KeyCode::Char('r') => (Question::Open, file),
            KeyCode::Char('x') => (Question::Export, format!("{stem}-tree.tex")),
            KeyCode::Char('a') => return Some(self.workbench.finish_branch()),
            KeyCode::Char('u') | KeyCode::Backspace => {
                return Some(self.travel(Direction::Backward));
            }
            KeyCode::Char('U') => return Some(self.travel(Direction::Forward)),
            KeyCode::Tab => {
                self.note = Some(note("Hint", Mark::None, &self.workbench.hint()));
                return None;
            }
            KeyCode::Char('?') => {
                let keys = KEYS.map(|(keys, meaning)| format!("{keys}: {meaning}."));
                self.note = Some(Text::prose(&keys.join(" ")));
                return None;
            }
            _ => return None,
        };
        self.mode = Mode::Typing(question, Box::new(Field::new(&suggestion)));
        self.note = Some(Text::prose(question.words().1));
        None
    }

    fn travel(&mut self, direction: Direction) -> Reply {
        let word = if direction == Direction::Backward { "undo" } else { "redo" };
        match self.workbench.travel(direction) {
            true => Reply::Right(format!("one move is {word}ne")),
            false => Reply::Wrong(format!("there is nothing to {word}")),
        }
    }

    /// An answer that does not do is kept, to be mended.
    fn answer(&mut self, question: Question, text: &str, workspace: &Workspace) {
        let path = Path::new(text);
        let is_intact =
            |file: &TreeFile| file.path == path && workspace.is_saved_in(&file.tree, path);
        let is_update = question == Question::Save && self.file.as_ref().is_some_and(is_intact);
        let reply = match question {
            Question::Rule => self.workbench.apply(text),
            Question::Fill => self.workbench.fill(text),
            Question::Open if path.exists() && self.unsaved().is_some() => {
                self.mode = Mode::Replacing(question, path.into());
                return;
            }
            Question::Save | Question::Export if path.exists() && !is_update => {
                match spare_inputs(path, &workspace.file.inputs()) {
                    Ok(()) => {
                        self.mode = Mode::Replacing(question, path.into());
                        return;
                    }
                    Err(error) => Reply::Wrong(error.brief_with_advice()),
                }
            }
            _ => self.transfer(question, path, workspace),
        };
        if let Reply::Right(_) = reply {
            self.mode = Mode::Choosing;
        }
        self.tell(&reply);
    }

    /// Reads or writes a file.
    fn transfer(&mut self, question: Question, path: &Path, workspace: &Workspace) -> Reply {
        let tree = self.workbench.tree().clone();
        let (result, verb) = match question {
            Question::Open => {
                (workspace.open_tree(path).map(|own| self.workbench.replace(own)), "opened")
            }
            Question::Export => (workspace.export_tree(&tree, path), "exported to"),
            _ => (workspace.save_tree(&tree, path), "saved to"),
        };
        if let Err(error) = result {
            return Reply::Wrong(error.brief_with_advice());
        }
        if question != Question::Export {
            self.file = Some(TreeFile { path: path.into(), tree: self.workbench.tree().clone() });
        }
        if question != Question::Export || self.workbench.is_finished() {
            self.kept = self.workbench.tree().clone();
        }
        Reply::Right(format!("{verb} {}", shown(path)))
    }

    fn title(&self, printer: Printer) -> String {
        let (workbench, goals) = (&self.workbench, self.workbench.open_goals());
        match (workbench.goal(), goals.iter().position(|own| *own == workbench.focus())) {
            (Some(goal), Some(place)) => {
                let goal = Printer { budget: 200, ..printer }.judgement(goal, [None; 2]);
                format!("Goal {} of {}: {goal}", place + 1, goals.len())
            }
            _ if workbench.is_finished() => {
                format!("Proved, with {}", plural(workbench.tree().size(), "rule"))
            }
            _ => "A side condition waits for an unknown: press f to fill it".into(),
        }
    }
}

impl Overlay for Builder {
    fn handle(&mut self, input: &Input, workspace: &mut Workspace) -> Transition {
        match (&mut self.mode, input.code()) {
            (Mode::Choosing, _) => return self.choose(input, workspace),
            (Mode::Leaving(exit), Some(KeyCode::Char('y' | 'Y'))) => return (*exit).into(),
            (Mode::Replacing(question, path), Some(KeyCode::Char('y' | 'Y'))) => {
                let (question, path) = (*question, std::mem::take(path));
                let reply = self.transfer(question, &path, workspace);
                self.mode = Mode::Choosing;
                self.tell(&reply);
            }
            (Mode::Typing(question, field), Some(KeyCode::Enter)) if !field.text().is_empty() => {
                let (question, text) = (*question, field.text());
                self.answer(question, &text, workspace);
            }
            (Mode::Typing(_, field), code)
                if !matches!(code, Some(KeyCode::Esc | KeyCode::Enter)) =>
            {
                field.handle(input)
            }
            (Mode::Typing(..), _) | (_, Some(KeyCode::Esc | KeyCode::Char('n' | 'N'))) => {
                (self.mode, self.note) = (Mode::Choosing, None)
            }
            _ => {}
        }
        Transition::Stay
    }

    fn draw(&self, canvas: &mut Canvas, screen: Rect, workspace: &Workspace) {
        let (workbench, printer) =
            (&self.workbench, Printer { budget: usize::MAX, ..workspace.session().printer });
        let (rules, ways) = (workbench.rules(), workbench.ways());
        let (choices, question, keys) = match (ways.is_empty(), workbench.goal()) {
            (false, _) => (
                Choices::Ways(&ways),
                "Which way?",
                "Up/Down and Enter, or a digit: pick  Esc back",
            ),
            (_, Some(_)) => (
                Choices::Rules(&rules),
                "Which rule?",
                "Up/Down goal  f fill  u undo  Tab hint  a finish branch  w save  ? keys",
            ),
            (_, None) => {
                (Choices::Rules(&rules), "", "x export  w save  u undo  f fill  ? keys  q leave")
            }
        };
        let (title, notes) = (self.title(printer), self.note.as_slice());
        let scene = Scene { workbench, choices, printer, titles: [&title, question], notes };
        self.bench.draw(canvas, above(screen, 1), &scene);
        let prompt = match &self.mode {
            Mode::Choosing => return draw_keys(canvas, screen, keys),
            Mode::Leaving(_) => "Leave and lose this tree? (y/n)".into(),
            Mode::Replacing(Question::Open, _) => "Open it and lose this tree? (y/n)".into(),
            Mode::Replacing(_, path) => format!("Replace {}? (y/n)", shown(path)),
            Mode::Typing(question, field) => {
                return draw_prompt(canvas, screen, question.words().0, field);
            }
        };
        canvas.line(inset(last_row(screen)), &Text::of(&prompt, Role::Keyword));
    }

    fn settle(&mut self, offset: Offset) {
        self.bench.viewport.settle(offset);
    }
}
