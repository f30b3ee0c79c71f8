//! A tree or a run, one step a slide. Each slide defines the names that it uses.

use super::opening::of_run;
use super::steps::{Lister, rules_of};
use super::trace::{Detail, failed_step, step_title, verdict};
use crate::engine::{Excerpt, Outcome};
use crate::model::Derivation;
use crate::render::layout::block::{Block, Load};
use crate::render::layout::document::Document;
use crate::render::layout::fit::fitter::{Fitter, Part};
use crate::render::layout::fit::view::View;
use crate::render::layout::naming::{Definition, Namebook};
use crate::render::layout::style::Blank;
use crate::render::layout::wrap::wrap;
use crate::rules::Rules;
use crate::syntax::Text;
use std::collections::VecDeque;
use std::io;
use std::rc::Rc;

/// The lines of text that a slide holds under its title.
const LINES: usize = 14;

#[derive(Clone, Copy, PartialEq)]
enum Pace {
    RuleByRule,
    AtOnce,
}

/// From the root up, as a lecturer draws it.
pub fn tree(document: &mut Document, root: &Rc<Derivation>) -> io::Result<()> {
    parts(document, &Text::prose("Derivation"), root, None, Pace::RuleByRule)
}

/// The last slide, which has what the opening has kept back.
pub fn closing(document: &mut Document, sentences: &[Text]) -> io::Result<()> {
    if document.style.blank == Blank::Results || sentences.is_empty() {
        return Ok(());
    }
    let lines = sentences.iter().map(|own| lines_of(document, own, 0)).sum();
    document.page.slide(&Text::prose("Result"), load(lines, Load::Fitting))?;
    sentences.iter().try_for_each(|own| document.write(Block::Paragraph(own)))
}

fn parts(
    document: &mut Document,
    title: &Text,
    root: &Rc<Derivation>,
    book: Option<&Namebook>,
    pace: Pace,
) -> io::Result<()> {
    let mut fitter = Fitter::new(root, document.style, View { book, ..document.view_of(root) });
    while let Some(Part { name, tree }) = fitter.next() {
        let (legend, mut title) = (document.definitions(&mut fitter, root), title.clone());
        fitter.abbreviations().forget_definitions();
        name.iter().for_each(|name| _ = title.say(": ").append(name));
        // A bar takes a third of a line.
        let lines = tree.height * 3 / 4 + 1 + height(document, &legend);
        let last = tree.inferences();
        let first = if pace == Pace::AtOnce { last } else { usize::from(name.is_some()).min(last) };
        for mut count in first..=last {
            document.page.slide(&title, load(lines, Load::Fitting))?;
            document.write(Block::Trees(None, &[Rc::new(tree.revealed(&mut count))]))?;
            document.legend(&legend)?;
        }
    }
    Ok(())
}

fn load(lines: usize, usual: Load) -> Load {
    if lines <= LINES { usual } else { Load::Crowded }
}

fn lines_of(document: &Document, text: &Text, margin: usize) -> usize {
    let (ruler, width) = (document.style.ruler, document.style.width);
    wrap(text, width.saturating_sub(ruler.ems(margin)), ruler).len()
}

fn height(document: &Document, legend: &[Definition]) -> usize {
    legend.iter().map(|own| lines_of(document, &own.line(), 7)).sum()
}

pub fn trace(
    document: &mut Document,
    rules: &Rules,
    mut excerpt: Excerpt,
    detail: Detail,
) -> io::Result<()> {
    let book = Namebook::of_run(&excerpt.start, document.style.printer);
    if detail == Detail::Lines {
        list(document, &mut excerpt, &book)?;
    }
    for (number, step) in (excerpt.first + 1..).zip(&mut excerpt) {
        parts(document, &step_title(number), &step.derivation, Some(&book), Pace::AtOnce)?;
    }
    let run = &*excerpt.run;
    if let Some((title, tree)) = failed_step(&excerpt) {
        parts(document, &title, tree, Some(&book), Pace::AtOnce)?;
    }
    let printer = document.style.printer;
    let ending = match run.outcome {
        Outcome::Final => of_run(rules, run, printer),
        _ => Text::prose(&verdict(rules, run, printer)),
    };
    closing(document, &[ending])
}

struct Row {
    lead: Text,
    body: Text,
    note: Text,
}

/// Each slide adds a configuration to as many of those before it as there is room for.
fn list(document: &mut Document, excerpt: &mut Excerpt, book: &Namebook) -> io::Result<()> {
    let (style, first, start) = (document.style, excerpt.first, excerpt.start.clone());
    let steps = Vec::from_iter(excerpt);
    let leads = steps.iter().map(|step| style.printer.transition(step.label.as_ref()));
    let leads = Vec::from_iter(leads);
    let gutter = leads.iter().map(|lead| document.gutter(lead)).fold(0, usize::max);
    let mut lister = Lister::new(book, style, Some(style.width.saturating_sub(gutter)), &steps);
    let body = lister.line(&start, None, steps.first());
    let mut rows = VecDeque::from([Row { lead: Text::default(), body, note: Text::default() }]);
    for (index, number) in (0..=steps.len()).zip(first..) {
        if let Some(last) = index.checked_sub(1) {
            let (step, lead) = (&steps[last], leads[last].clone());
            let (body, note) =
                (lister.after(step, steps.get(index)), rules_of(&step.derivation, style));
            let body = if style.blank == Blank::Results { Blank::gap(36) } else { body };
            rows.push_back(Row { lead, body, note });
        }
        let (legend, lines) = loop {
            lister.used.forget_definitions();
            rows.iter().for_each(|row| lister.used.note_uses(&row.body));
            let legend = lister.used.legend(style.printer);
            let whole = |row: &Row| row.body.clone().pad(3).append(&row.note).clone();
            let lines: usize = rows.iter().map(|row| lines_of(document, &whole(row), 4)).sum();
            let lines = lines + 1 + height(document, &legend);
            // A step is shown with where it came from.
            if lines <= LINES || rows.len() <= 2 {
                break (legend, lines);
            }
            rows.pop_front();
        };
        document.page.slide(&step_title(number), load(lines, Load::Growing))?;
        rows.iter().try_for_each(|row| document.row(gutter, &row.lead, &row.body, &row.note))?;
        document.write(Block::Gap)?;
        document.legend(legend)?;
    }
    Ok(())
}
