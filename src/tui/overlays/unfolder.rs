//! This overlay has the user build an unfolding, by picking the equation for each line.

use super::{Overlay, OverlayChange, draw_keys};
use crate::denotation::UnfoldingJustification;
use crate::practice::UnfoldingByHand;
use crate::render::denotation::{DefinitionPlacement, equation_text, lines};
use crate::syntax::{Mark, Position, Printer, Role, Text};
use crate::tui::input::OverlayInput;
use crate::tui::state::Workspace;
use crate::tui::widgets::area::{above, inset, row, rows};
use crate::tui::widgets::{Canvas, document};
use crossterm::event::KeyCode;
use ratatui::layout::Rect;

const KEYS: &str = "Up/Down choose   Enter apply   h hint   u undo   q quit";

pub struct UnfolderOverlay {
    unfolding: UnfoldingByHand,
    selected: usize,
    /// Whether the last choice was refused.
    is_refused: bool,
}

impl UnfolderOverlay {
    pub fn new(unfolding: UnfoldingByHand) -> UnfolderOverlay {
        UnfolderOverlay { unfolding, selected: 0, is_refused: false }
    }

    /// What is to be worked out next, or how the calculation ends.
    fn question(&self, printer: Printer) -> Text {
        let calculation = &self.unfolding.calculation;
        let Some(step) = self.unfolding.due() else {
            return Text::prose(&match &calculation.meaning {
                Ok(_) if calculation.is_cut => "The calculation is too long to go on with.".into(),
                Ok(_) => "The unfolding is complete.".into(),
                Err(lack) => format!("{}: {}", lack.name(), lack.reason()),
            });
        };
        let redex = Printer { budget: 50, ..printer }.term(&step.replaced);
        let lead = if self.is_refused { "That equation is not the one for " } else { "Work out " };
        let mut text =
            Text::prose(lead).marked(if self.is_refused { Mark::Failure } else { Mark::None });
        text.append(&redex);
        text
    }
}

impl Overlay for UnfolderOverlay {
    fn handle(&mut self, input: &OverlayInput, _: &mut Workspace) -> OverlayChange {
        let choices = self.unfolding.choices();
        let made = self.unfolding.made;
        self.is_refused = false;
        match input.code() {
            Some(KeyCode::Char('q') | KeyCode::Esc) => return OverlayChange::Quit,
            Some(KeyCode::Up | KeyCode::Char('k')) => {
                self.selected = self.selected.saturating_sub(1)
            }
            Some(KeyCode::Down | KeyCode::Char('j')) if self.selected + 1 < choices.len() => {
                self.selected += 1
            }
            Some(KeyCode::Char('u')) => self.unfolding.undo(),
            Some(KeyCode::Char('h')) => {
                let is_due =
                    |choice: &_| self.unfolding.due().is_some_and(|step| step.by == *choice);
                self.selected = choices.iter().position(is_due).unwrap_or(0);
            }
            Some(KeyCode::Enter) => {
                self.is_refused =
                    choices.get(self.selected).is_some_and(|choice| !self.unfolding.choose(choice));
            }
            _ => {}
        }
        if self.unfolding.made != made {
            self.selected = 0;
        }
        OverlayChange::Stay
    }

    fn draw(&self, canvas: &mut Canvas, screen: Rect, workspace: &Workspace) {
        let printer = workspace.session().printer.at(Position::Expression);
        let body = above(screen, 1);
        let height = usize::from(body.height);
        let choices = self.unfolding.choices();
        let listed = choices.len().min(height / 3);
        let top = height.saturating_sub(listed + 3);
        let inner = inset(canvas.title(rows(body, 0..top), "Unfolding"));
        let made = self.unfolding.made;
        let (drawing, _) = document(printer, inner.width, |page| {
            lines(page, &self.unfolding.calculation, 0..made + 1, DefinitionPlacement::InPlace)
        });
        let hidden = drawing.lines.len().saturating_sub(inner.height.into());
        canvas.lines(
            inner,
            &Vec::from_iter(
                drawing.lines[hidden..].iter().map(|line| line.clone().marked(Mark::None)),
            ),
        );
        let menu = inset(canvas.title(rows(body, top..height), "Next line"));
        canvas.line(row(menu, 0), &self.question(printer));
        let first = (self.selected + 1).saturating_sub(listed);
        for (place, (index, choice)) in
            choices.iter().enumerate().skip(first).take(listed).enumerate()
        {
            let mut line = Text::prose(if index == self.selected { canvas.pointer() } else { " " });
            line.space().put(choice.name(), Role::Label);
            if let UnfoldingJustification::Equation(equation) = choice {
                let widest =
                    choices.iter().map(|choice| choice.name().chars().count()).max().unwrap_or(0);
                line.say(&" ".repeat(widest + 2 - choice.name().chars().count()))
                    .append(&equation_text(equation, printer));
            }
            canvas.line(row(menu, place + 1), &line);
        }
        draw_keys(canvas, screen, KEYS);
    }
}
