//! A trace as a page to step through.

use super::markup;
use super::page::{Html, style};
use crate::engine::{Excerpt, Outcome};
use crate::model::{Derivation, Relation, Standing};
use crate::render::formats::front::Front;
use crate::render::formats::xml::escaped;
use crate::render::layout::block::{Block, Page};
use crate::render::layout::document::Document;
use crate::render::layout::fit::wording::result_focus;
use crate::render::layout::naming::Namebook;
use crate::render::layout::style::{Blank, Style};
use crate::render::subjects::opening::Opening;
use crate::render::subjects::steps::rule_list;
use crate::render::subjects::trace::{Detail, failed_step, verdict};
use crate::rules::Rules;
use crate::syntax::{Mark, Role, Text};
use rustc_hash::FxHashMap;
use std::io::{self, Write};
use std::rc::Rc;

const CONTROLS: &str = r#"<noscript>Stepping needs JavaScript.</noscript>
<nav><button id="first" aria-label="First step">|&lt;</button><button id="back">Back</button>
<button id="forward">Forward</button><button id="last" aria-label="Last step">&gt;|</button>
<input id="slider" type="range" aria-label="Step"><output id="place"></output></nav>
<section id="derivation"></section>
<section id="below"><div id="trace"></div></section>"#;

/// Steps repeat the same words, so each word of markup is written once and then numbered.
#[derive(Default)]
struct Dictionary {
    numbers: FxHashMap<String, usize>,
    words: Vec<String>,
}

impl Dictionary {
    fn encode(&mut self, markup: &str) -> Vec<usize> {
        let number = |word: &str| {
            self.numbers.get(word).copied().unwrap_or_else(|| {
                self.words.push(word.into());
                self.numbers.insert(word.into(), self.words.len() - 1);
                self.words.len() - 1
            })
        };
        markup.split(' ').map(number).collect()
    }
}

impl Page for String {
    fn write(&mut self, block: Block) -> io::Result<()> {
        *self += &markup::block(&block);
        Ok(())
    }
}

pub fn stepper(
    out: &mut dyn Write,
    front: &Front,
    opening: Option<Opening>,
    rules: &Rules,
    mut excerpt: Excerpt,
    detail: Detail,
) -> io::Result<()> {
    let (style, mut page) = (style(front), Html::open(out, front, Blank::Nothing)?);
    opening.iter().try_for_each(|own| own.write(&mut Document::new(&mut page, style)))?;
    let (book, printer) = (Rc::new(Namebook::of_run(&excerpt.start, style.printer)), style.printer);
    let figure = |tree: &Rc<Derivation>| {
        let mut markup = String::new();
        let mut document = Document::new(&mut markup, style);
        document.book = Some(book.clone());
        document.derivation(tree).map(|()| markup)
    };
    // The list has one legend for all its rows, so it names only the loops.
    let mut loops = book.loops().clone();
    let printer = printer.naming(&book.loops().names);
    let mut dictionary = Dictionary::default();
    let mut put = |out: &mut dyn Write, tree: String, row: &Text, rules: &Text| {
        serde_json::to_writer(
            &mut *out,
            &[tree, markup::grouped(row), markup::line(rules)].map(|part| dictionary.encode(&part)),
        )?;
        out.write_all(b",\n")
    };
    write!(page.out, "{CONTROLS}\n<script>\nconst steps = [\n")?;
    let (start, goal) = (
        printer.configuration(&excerpt.start, None),
        rules.goal(Relation::SMALL_STEP, &excerpt.start),
    );
    put(
        page.out,
        figure(&Derivation::open(goal, Standing::Reached(0)))?,
        &start,
        &Text::default(),
    )?;
    for step in &mut excerpt {
        let mut row = step
            .label
            .as_ref()
            .map_or_else(Text::default, |own| printer.transition(Some(own)).space().clone());
        row.append(
            &printer.configuration(&step.to, Some(result_focus(&step.derivation.focus().1))),
        );
        put(
            page.out,
            figure(&step.derivation)?,
            &row,
            &rule_list(step.derivation.nodes().map(Derivation::name), printer),
        )?;
    }
    let ending = ending(rules, &excerpt, style, figure)?;
    let mut legend = String::new();
    loops.note_uses(&start);
    Document::new(&mut legend, style).legend(loops.legend(style.printer))?;
    // An arrow with a label is a part of its row.
    let arrow = if rules.has_labels() { Text::default() } else { printer.transition(None) };
    let run = serde_json::json!({
        "first": excerpt.first,
        "arrow": escaped(arrow.as_str()),
        "ending": ending,
        "legend": legend,
        "printsTrees": detail == Detail::Trees,
        "words": dictionary.words,
    });
    writeln!(page.out, "];\nconst run = {run};\n{}</script>", include_str!("stepper.js"))?;
    page.finish()
}

/// The verdict, under the failed derivation if the excerpt ends where the run is stuck.
fn ending(
    rules: &Rules,
    excerpt: &Excerpt,
    style: Style,
    figure: impl Fn(&Rc<Derivation>) -> io::Result<String>,
) -> io::Result<String> {
    let (run, mut markup) = (&*excerpt.run, String::new());
    if let Some((_, tree)) = failed_step(excerpt) {
        markup = figure(tree)?;
    }
    let mark = if matches!(run.outcome, Outcome::Final) { Mark::None } else { Mark::Failure };
    let verdict = Text::of(&verdict(rules, run, style.printer), Role::Prose).marked(mark);
    markup.write(Block::Paragraph(&verdict))?;
    Ok(markup)
}
