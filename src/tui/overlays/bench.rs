//! The screen on which a tree is built: the tree above, and below it the rules to choose from, the
//! one that is pointed at, and what there is to say. Building by hand and the quiz both use it.

use crate::engine::Direction;
use crate::model::Schema;
use crate::practice::{Reply, Workbench};
use crate::render::Namebook;
use crate::session::{FocusedTree, TreeState, cycled};
use crate::syntax::{Mark, Printer, Role, Text};
use crate::tui::input::Input;
use crate::tui::keys::{self, Action};
use crate::tui::state::Viewport;
use crate::tui::widgets::area::{cells, columns, inset, inside, rows, size};
use crate::tui::widgets::{Canvas, Click, Figure, Pinned, general_rule, wrapped};
use crossterm::event::KeyCode;
use ratatui::layout::Rect;
use std::rc::Rc;

const MOST_ABREAST: usize = 5;
const GAP: usize = 2;
/// The rows for notes: so many at least, and at most.
const NOTES: (usize, usize) = (2, 5);
const LEAST_ROWS: usize = 3;

#[derive(Default)]
pub struct Bench {
    /// The rule or the way that is pointed at.
    pub cursor: usize,
    pub viewport: Viewport,
    pub tree: TreeState,
    book: Names,
}

/// They keep their meanings while the tree grows.
struct Names(Namebook);

impl Default for Names {
    fn default() -> Names {
        Names(Namebook::shared())
    }
}

/// What there is to choose from.
#[derive(Clone, Copy)]
pub enum Choices<'a> {
    Rules(&'a [Rc<Schema>]),
    /// The ways in which one rule applies.
    Ways(&'a [Text]),
}

pub enum Pick {
    Choice(usize),
    /// Another goal is in hand.
    Goal,
}

impl Choices<'_> {
    fn count(self) -> usize {
        match self {
            Choices::Rules(all) => all.len(),
            Choices::Ways(all) => all.len(),
        }
    }
}

/// Keys.
impl Bench {
    pub fn handle(
        &mut self,
        input: &Input,
        workbench: &mut Workbench,
        choices: Choices,
    ) -> Option<Pick> {
        let (count, is_list) = (choices.count(), matches!(choices, Choices::Ways(_)));
        let chosen = |index: usize| (index < count).then_some(Pick::Choice(index));
        let before = workbench.focus();
        match (input, input.code()) {
            (Input::Entry(index), _) => return chosen(*index),
            (Input::Node(index), _) => workbench.select(*index),
            (Input::Wheel(direction), _) => {
                self.viewport.pan(0, if *direction == Direction::Forward { 2 } else { -2 })
            }
            (_, Some(KeyCode::Enter)) => return chosen(self.cursor),
            (_, Some(KeyCode::Char(digit @ '0'..='9'))) => {
                return chosen((digit as usize - '0' as usize + 9) % 10);
            }
            (_, Some(KeyCode::Left | KeyCode::Char('h'))) => self.point(count, Direction::Backward),
            (_, Some(KeyCode::Right | KeyCode::Char('l'))) => self.point(count, Direction::Forward),
            (_, Some(KeyCode::Up | KeyCode::Char('k'))) if is_list => {
                self.point(count, Direction::Backward)
            }
            (_, Some(KeyCode::Down | KeyCode::Char('j'))) if is_list => {
                self.point(count, Direction::Forward)
            }
            (_, Some(KeyCode::Up | KeyCode::Char('k'))) => workbench.turn(Direction::Backward),
            (_, Some(KeyCode::Down | KeyCode::Char('j'))) => workbench.turn(Direction::Forward),
            (_, Some(KeyCode::Char('o'))) => self.tree.toggle_shape(),
            (_, Some(code)) => {
                if let Some(Action::Pan(x, y)) = keys::action(code.into()) {
                    self.viewport.pan(x.into(), y.into());
                }
            }
            _ => {}
        }
        (workbench.focus() != before).then(|| {
            self.viewport.follow_cursor();
            Pick::Goal
        })
    }

    fn point(&mut self, count: usize, direction: Direction) {
        self.cursor = cycled(self.cursor, direction, count.max(1));
    }

    /// For a tree that has changed.
    pub fn reset(&mut self) {
        self.cursor = 0;
        self.viewport.reset();
    }
}

/// What one frame shows.
pub struct Scene<'a> {
    pub workbench: &'a Workbench,
    pub choices: Choices<'a>,
    pub printer: Printer<'static>,
    /// Over the tree, and over the choices.
    pub titles: [&'a str; 2],
    pub notes: &'a [Text],
}

/// Drawing.
impl Bench {
    pub fn draw(&self, canvas: &mut Canvas, area: Rect, scene: &Scene) {
        let (width, height) = size(area);
        let notes: Vec<_> =
            scene.notes.iter().flat_map(|note| wrapped(note, inset(area).width.into())).collect();
        let floor = height.saturating_sub(notes.len().clamp(NOTES.0, NOTES.1));
        let (labels, rules) = match scene.choices {
            Choices::Rules(all) => {
                (all.iter().map(|own| scene.printer.rule_name(&own.name)).collect(), all)
            }
            Choices::Ways(all) => (all.to_vec(), &[][..]),
        };
        let middle = if rules.is_empty() { width.saturating_sub(1) } else { width * 9 / 20 };
        let grid = Grid::new(
            &labels,
            middle.saturating_sub(3),
            if rules.is_empty() { 1 } else { MOST_ABREAST },
        );
        let room = width.saturating_sub(middle + 4);
        let shown: Vec<_> =
            rules.iter().map(|own| general_rule(own, scene.printer, room)).collect();
        let needed = shown.iter().map(Vec::len).fold(grid.rows(), usize::max);
        let lower = if labels.is_empty() {
            0
        } else {
            needed.clamp(LEAST_ROWS, (height / 5).max(LEAST_ROWS)) + 1
        };
        let split = floor.saturating_sub(lower + 1);
        let (upper, lower) = (rows(area, 0..split + 1), rows(area, split..floor));
        let (left, right) = (columns(lower, 0..middle + 1), columns(lower, middle..width));
        canvas.border(upper);
        if !labels.is_empty() {
            canvas.border(left);
            if let Some((rule, lines)) = rules.get(self.cursor).zip(shown.get(self.cursor)) {
                let title = format!("Rule {}", scene.printer.rule_name(&rule.name));
                let inner = inset(canvas.frame(right, &title));
                canvas.lines(inner, lines);
            }
            canvas.title(left, scene.titles[1]);
            grid.draw(canvas, inset(inside(left)), self.cursor);
        }
        canvas.title(upper, scene.titles[0]);
        self.draw_tree(canvas, inset(inside(upper)), scene);
        canvas.lines(inset(rows(area, floor..height)), &notes);
    }

    fn draw_tree(&self, canvas: &mut Canvas, area: Rect, Scene { workbench, printer, .. }: &Scene) {
        let tree = FocusedTree { root: workbench.tree().clone(), focus: workbench.focus() };
        let figure = Figure::fit(&tree, &self.tree, *printer, area.width.into(), &self.book.0, &[]);
        let offset = figure.draw(canvas, area, &self.viewport, &Pinned::Legend);
        canvas.note_viewport(offset);
    }
}

/// Choices in rows and columns. The first ten have a digit.
struct Grid<'a> {
    labels: &'a [Text],
    /// Where each column starts.
    starts: Vec<usize>,
}

impl<'a> Grid<'a> {
    /// With as many columns as fit, up to `most`.
    fn new(labels: &'a [Text], width: usize, most: usize) -> Grid<'a> {
        let fitting = |abreast: usize| {
            let (mut starts, mut end) = (Vec::new(), 0);
            for column in 0..abreast {
                starts.push(end);
                end +=
                    labels.iter().skip(column).step_by(abreast).map(Text::width).max()? + 2 + GAP;
            }
            (end <= width + GAP).then_some(starts)
        };
        Grid { labels, starts: (2..=most).rev().find_map(fitting).unwrap_or(vec![0]) }
    }

    fn rows(&self) -> usize {
        self.labels.len().div_ceil(self.starts.len())
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect, cursor: usize) {
        let (height, abreast) = (usize::from(area.height).max(1), self.starts.len());
        let first = (cursor / abreast + 1).saturating_sub(height);
        for (index, label) in self.labels.iter().enumerate().skip(first * abreast) {
            let (line, left) = (index / abreast - first, self.starts[index % abreast]);
            let digit = if index < 10 { ((index + 1) % 10).to_string() } else { " ".into() };
            let mut text = Text::of(&digit, Role::Number);
            text.space().append(label);
            let place = cells(area, line..line + 1, left..left + text.width());
            canvas.line(place, &text);
            canvas.on_click(place, Click::Entry(index));
            if index == cursor {
                canvas.highlight(place);
            }
        }
        if first + height < self.rows() {
            let last = Rect { y: area.bottom(), height: 1, ..area };
            canvas.right(last, &Text::of(canvas.charset().pick(" ▼ ", " v "), Role::Label));
        }
    }
}

/// A word that says what kind of note it is, if any, and the note.
pub fn note(word: &str, mark: Mark, rest: &str) -> Text {
    match word {
        "" => Text::prose(rest),
        _ => Text::prose(word).marked(mark).say(&format!(": {rest}")).clone(),
    }
}

/// `words` are those for a right move and for a wrong one.
pub fn reply_note(reply: &Reply, words: [&str; 2]) -> Text {
    match reply {
        Reply::Right(rest) => note(words[0], Mark::Result, rest),
        Reply::Wrong(rest) => note(words[1], Mark::Failure, rest),
        Reply::Undecided(rest) => note("Undecided", Mark::None, rest),
        Reply::Unreadable(error) => {
            let hint = error.advice().unwrap_or("try again");
            note("Cannot read that", Mark::None, &format!("{}; {hint}", error.message))
        }
    }
}
