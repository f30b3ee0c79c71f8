//! Questions asked on the bottom line. A bad answer is kept, with the reason above it.

use super::app::App;
use super::overlay::{Doubt, Overlay};
use super::views::View;
use crate::denotation::Range;
use crate::engine::{Direction, Stop};
use crate::files::{Request, spare_inputs};
use crate::model::{Diagnostic, Name, Op, Relation, Source, Term};
use crate::render::Detail;
use crate::syntax::{Position, Reading, clean};
use crossterm::event::{Event, KeyCode};
use ratatui_textarea::{CursorMove, TextArea};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    GoTo,
    Find,
    Breakpoint,
    Dull,
    Store,
    Rules,
    Beside,
    Over,
    Export(Detail),
    SaveAs,
}

pub struct Prompt {
    pub question: Question,
    pub field: Field,
    pub error: Option<Diagnostic>,
}

/// One line of text being typed.
pub struct Field(pub TextArea<'static>);

impl Field {
    pub fn new(text: &str) -> Field {
        let mut area = TextArea::from([text]);
        area.set_cursor_line_style(ratatui::style::Style::default());
        area.move_cursor(CursorMove::End);
        Field(area)
    }

    /// As it was typed, since it may name a file.
    pub fn text(&self) -> String {
        self.0.lines().join(" ").trim().to_string()
    }

    pub fn input(&mut self, event: &Event) {
        match event {
            Event::Key(key) if super::keys::is_control(*key, 'u') => *self = Field::new(""),
            Event::Key(key) if super::keys::is_control(*key, 'm') || key.code == KeyCode::Tab => {}
            Event::Key(key) => _ = self.0.input(*key),
            Event::Paste(text) => {
                _ = self.0.insert_str(super::keys::pasted(text).replace('\n', " "))
            }
            _ => {}
        }
    }
}

impl Question {
    /// The words before the field, and a line of help.
    pub fn wording(self, view: View) -> (&'static str, &'static str) {
        match self {
            Question::GoTo => ("Go to step", "a number"),
            Question::Find => ("Find", "a rule's name, or text in a configuration; then n and N"),
            Question::Breakpoint => (
                "Break on",
                "a rule (WHILE), a line (line 3), a variable (s) or a condition (i = 50)",
            ),
            Question::Dull => {
                ("Hide the steps by", "rule names; Ctrl-U clears the line, to show every step")
            }
            Question::Store => ("First store", "such as x = 1, y = -2"),
            Question::Rules => (
                "Rules",
                "imp, imp-cornell, imp-nielson, imp-par, arith, aexp, cbv, cbn, beta, or a file",
            ),
            Question::Over => {
                ("Iterates over", "the stores of the table, such as x=0..5 or x=0..3, y=1..2")
            }
            Question::Beside => ("Side by side with", "a rule set or a rule file"),
            Question::Export(Detail::Lines) if view == View::SmallStep => {
                ("Export the trace to", ".txt .md .tex .typ .svg .html .json; Tab adds the trees")
            }
            Question::Export(_) if view == View::SmallStep => (
                "Export every tree to",
                ".txt .md .tex .typ .svg .html .json; Tab leaves the trees out",
            ),
            Question::Export(_) => {
                ("Export to", "the extension picks the format: .txt .md .tex .typ .svg .html .json")
            }
            Question::SaveAs => {
                ("Save the program as", "a file name; its extension picks the rules")
            }
        }
    }
}

impl App {
    pub fn ask(&mut self, question: Question) {
        let rules = self.session.loaded.rules.clone();
        let source = self.source();
        let stem = Path::new(&source.name)
            .file_stem()
            .and_then(|stem| stem.to_str())
            .filter(|stem| !stem.starts_with('<'));
        let suggestion = match question {
            Question::Dull => {
                let current = self.session.step().map(|step| step.redex().name().to_string());
                self.dull
                    .iter()
                    .cloned()
                    .chain(current.filter(|name| !self.dull.contains(name)))
                    .collect::<Vec<_>>()
                    .join(", ")
            }
            Question::Store => {
                let entries = self.session.loaded.start.store.entries();
                entries.iter().map(|(x, n)| format!("{x} = {n}")).collect::<Vec<_>>().join(", ")
            }
            Question::Beside => match rules.name.as_str() {
                "cbv" => "cbn",
                "cbn" => "cbv",
                _ => "",
            }
            .to_string(),
            Question::Over => {
                let usual =
                    Range::checked(&[], &self.session.loaded.program.term).unwrap_or_default();
                usual
                    .iter()
                    .map(|Range { variable, values }| {
                        format!("{variable}={}..{}", values.start(), values.end())
                    })
                    .collect()
            }
            Question::Export(_) => {
                let what = if self.view == View::SmallStep { "trace" } else { self.view.name() };
                format!("{}-{what}.txt", stem.unwrap_or("program"))
            }
            _ => String::new(),
        };
        self.overlay = Some(Overlay::Prompt(Box::new(Prompt {
            question,
            field: Field::new(&suggestion),
            error: None,
        })));
    }

    pub fn prompt_event(&mut self, mut prompt: Box<Prompt>, event: &Event) {
        match (event.as_key_event().map(|key| key.code), prompt.question) {
            (Some(KeyCode::Esc), _) => return,
            (Some(KeyCode::Enter), question) => match self.answer(question, &prompt.field.text()) {
                Ok(()) => return,
                Err(error) => prompt.error = Some(error),
            },
            (Some(KeyCode::Tab), Question::Export(detail)) => {
                prompt.question = Question::Export(if detail == Detail::Lines {
                    Detail::Trees
                } else {
                    Detail::Lines
                });
            }
            _ => prompt.field.input(event),
        }
        self.overlay = Some(Overlay::Prompt(prompt));
    }

    fn answer(&mut self, question: Question, typed: &str) -> Result<(), Diagnostic> {
        let cleaned = clean(typed);
        let text = match question {
            Question::Rules | Question::Beside | Question::Export(_) | Question::SaveAs => typed,
            _ => cleaned.trim(),
        };
        match question {
            Question::Dull => {
                let names =
                    text.split(',').map(str::trim).flat_map(|part| match self.rule_named(part) {
                        Some(_) => vec![part],
                        None => part.split_whitespace().collect(),
                    });
                let known = |name| {
                    self.rule_named(name)
                        .ok_or_else(|| Diagnostic::new(format!("there is no rule called {name}")))
                };
                self.dull = names.map(known).collect::<Result<_, _>>()?;
            }
            Question::Store => self.load(
                Request { store: Some(text.to_string()), ..self.request.clone() },
                &self.source(),
            )?,
            Question::Over => {
                let ranges = text
                    .split(',')
                    .filter(|part| !part.is_empty())
                    .map(|part| part.parse().map_err(Diagnostic::new));
                self.session.tabulate(&ranges.collect::<Result<Vec<Range>, _>>()?)?;
                self.switch(View::Denotation);
                self.view = View::Iterates;
            }
            _ if text.is_empty() => {}
            Question::GoTo => {
                let number = text.replace([',', '_'], "").parse();
                self.jump(number.map_err(|_| {
                    Diagnostic::new(format!("`{text}` is not the number of a step"))
                })?);
            }
            Question::Find => {
                let stop = self
                    .rule_named(text)
                    .filter(|name| name == text)
                    .map_or(Stop::Text(text.to_string()), Stop::Rule);
                self.sought = Some(stop.clone());
                self.search(vec![stop], Direction::Forward, "match");
            }
            Question::Breakpoint => {
                self.breakpoints.push((text.to_string(), self.breakpoint(text)?));
                self.say("c runs to the next breakpoint, C back to the last; B clears them");
            }
            Question::Rules => self.load(
                Request { rules: Some(text.to_string()), ..self.request.clone() },
                &self.source(),
            )?,
            Question::Beside => self.set_beside(text)?,
            Question::Export(detail) if Path::new(text).exists() => {
                self.export_format(Path::new(text))?;
                spare_inputs(Path::new(text), &self.watch.paths())?;
                self.overlay =
                    Some(Overlay::Confirm(Doubt::ExportOver(PathBuf::from(text), detail)));
            }
            Question::Export(detail) => self.export(Path::new(text), detail)?,
            Question::SaveAs if Path::new(text).exists() => {
                self.overlay = Some(Overlay::Confirm(Doubt::SaveOver(text.into())))
            }
            Question::SaveAs => self.save_as(Path::new(text)),
        }
        Ok(())
    }

    fn rule_named(&self, name: &str) -> Option<String> {
        self.session
            .loaded
            .rules
            .named(Relation::SmallStep, name)
            .map(|rule| rule.schema.name.clone())
    }

    fn breakpoint(&self, text: &str) -> Result<Stop, Diagnostic> {
        let start = &self.session.loaded.start;
        let is_variable = |x: Name| {
            start.store.get(x).is_some()
                || start.term.iter().flat_map(Term::subterms).any(|term| term.as_var() == Some(x))
        };
        if let Ok(line) = text.trim_start_matches("line").trim_start_matches(':').trim().parse() {
            let source = self.source();
            return match (1..=source.text.lines().count()).contains(&line) {
                true => Ok(Stop::Line(line, source)),
                false => Err(Diagnostic::new(format!("the program has no line {line}"))),
            };
        }
        if let Some(rule) = self.rule_named(text).filter(|_| !is_variable(Name::new(text))) {
            return Ok(Stop::Rule(rule));
        }
        let typed = Source::new("breakpoint", text);
        let term = Reading::PLAIN.term(&typed, 0..text.len(), Position::Expression)?;
        if let Some(unknown) =
            term.subterms().find(|part| part.as_var().is_some_and(|x| !is_variable(x)))
        {
            return Err(
                typed.error(unknown.span(), "the program has no rule or variable of this name")
            );
        }
        match (term.as_var(), term.op()) {
            (Some(x), _) => Ok(Stop::Change(Some(x))),
            (_, Some(op)) if op.is_comparison() || matches!(op, Op::Not | Op::And | Op::Or) => {
                Ok(Stop::Condition(term))
            }
            _ => Err(typed
                .error(term.span(), "this is not a condition")
                .hint("write one like `i = 50`")),
        }
    }
}
