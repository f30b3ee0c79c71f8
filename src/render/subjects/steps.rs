//! A run as a list, with one configuration a line.

use crate::engine::{Excerpt, Step};
use crate::model::{Configuration, Derivation, Term};
use crate::render::layout::classic::Category;
use crate::render::layout::document::Document;
use crate::render::layout::fit::wording::{pattern, result_focus};
use crate::render::layout::naming::{Abbreviations, Namebook, Naming, Occurrences};
use crate::render::layout::ruler::Ruler;
use crate::render::layout::style::{Blank, Style};
use crate::syntax::{Focus, Names, Printer, Role, Text};
use std::io;

/// The columns of a list are set by this many of its first steps.
const SAMPLE: usize = 40;
/// A larger term is not searched for parts to name.
const LARGEST_NAMED: u32 = 5_000;

/// `LMUL, LADD, VAR`
pub fn rule_list<'a>(names: impl Iterator<Item = &'a str>, printer: Printer) -> Text {
    let mut list = Text::default();
    for name in names {
        if !list.is_empty() {
            list.put(",", Role::Symbol).space();
        }
        printer.put_rule_name(&mut list, name);
    }
    list
}

pub fn rules_of(derivation: &Derivation, style: Style) -> Text {
    let mut note = Text::prose("by ");
    match style.blank {
        Blank::Rules => note.append(&Blank::gap(20)),
        _ => note.append(&rule_list(derivation.nodes().map(Derivation::name), style.printer)),
    };
    note
}

/// Writes the configurations of a run, with names where a line would wrap.
pub struct Lister<'a> {
    book: &'a Namebook,
    style: Style,
    /// What a configuration may take. A pipe has no limit.
    room: Option<usize>,
    /// Loops are named in every line or in none, as they come back in every turn.
    loops: Names,
    pub used: Abbreviations,
}

impl<'a> Lister<'a> {
    pub fn new(book: &'a Namebook, style: Style, room: Option<usize>, sample: &[Step]) -> Self {
        let mut lister =
            Lister { book, style, room, loops: Names::default(), used: Abbreviations::default() };
        if sample.iter().any(|step| !lister.fits(&step.to, &lister.loops)) {
            (lister.loops, lister.used) = (book.loops().names.clone(), book.loops().clone());
        }
        lister
    }

    /// Whether its line leaves room for a usual list of rules.
    fn fits(&self, configuration: &Configuration, names: &Names) -> bool {
        let Style { printer, ruler, .. } = self.style;
        self.room.is_none_or(|room| {
            let brief = Printer { budget: ruler.most_characters(room), ..printer.naming(names) };
            ruler.measure(&brief.configuration(configuration, None)) + ruler.ems(20) <= room
        })
    }

    /// What `step` leads to, with its result marked.
    pub fn after(&mut self, step: &Step, next: Option<&Step>) -> Text {
        self.line(&step.to, Some(result_focus(&step.derivation.focus().1)), next)
    }

    /// `next` is the step from here, whose redex must show.
    pub fn line(&mut self, at: &Configuration, focus: Option<Focus>, next: Option<&Step>) -> Text {
        let functions = self.functions(at, next);
        let (printer, names) = (self.style.printer, functions.as_ref().unwrap_or(&self.loops));
        if names.is_empty() {
            return printer.configuration(at, focus);
        }
        let line = printer.naming(names).configuration(at, focus);
        self.used.note_uses(&line);
        line
    }

    /// Functions are passed on unchanged from step to step, so one definition serves many lines.
    /// `None` if this line needs none named.
    fn functions(&mut self, at: &Configuration, next: Option<&Step>) -> Option<Names> {
        let (printer, term) = (self.style.printer, at.term.as_ref()?);
        let is_function = |own: &&Term| Category::of(own) == Category::Function;
        let is_searched = self.room.is_some() && term.size() <= LARGEST_NAMED;
        if !is_searched
            || !term.subterms().any(|own| is_function(&own))
            || self.fits(at, &self.loops)
        {
            return None;
        }
        let (mut seen, shown) = (Occurrences::default(), next.map_or(Vec::new(), spelled_out));
        seen.count(term, &[]);
        // What the next step carries over is met again.
        next.iter()
            .flat_map(|step| &step.to.term)
            .flat_map(Term::subterms)
            .for_each(|own| seen.count_again(own));
        let mut terms = seen.candidates(Naming::ShortTerms, printer);
        terms.retain(|own| is_function(own) && !shown.contains(own) && !own.is(term));
        let mut names = self.book.propose(&terms, &seen, printer);
        names.extend(self.loops.clone());
        let mut by_rarity = terms.clone();
        seen.sort_by_rarity(&mut by_rarity);
        // A name that is defined already costs the reader least, so it is the last to go.
        by_rarity.sort_by_key(|own| self.used.names.contains_key(own));
        for own in by_rarity.into_iter().take(SAMPLE) {
            let entry = names.remove_entry(own);
            if !self.fits(at, &names) {
                names.extend(entry);
            }
        }
        terms.retain(|own| names.contains_key(own));
        for (own, name) in terms.iter().zip(self.book.names_for(&terms, &seen, printer)) {
            self.used.add(own, name);
            names.insert((*own).clone(), self.used.names[own].clone());
        }
        Some(names)
    }
}

/// The terms round the redex of `step`, and those of its parts that the rule looks into.
fn spelled_out(step: &Step) -> Vec<&Term> {
    let (node, (path, _)) = (&step.derivation, step.derivation.focus());
    let around = (0..=path.len()).filter_map(|depth| node.conclusion.subject()?.at(&path[..depth]));
    let mut shown = Vec::from_iter(around);
    let mut pending = Vec::from_iter(shown.last().copied().zip(pattern(node, &path)));
    while let Some((term, pattern)) = pending.pop() {
        shown.push(term);
        pending.extend(term.args().iter().zip(pattern.args()).filter(|own| own.1.op().is_some()));
    }
    shown
}

pub fn lines(document: &mut Document, excerpt: &mut Excerpt, book: &Namebook) -> io::Result<()> {
    let (style, first, last) = (document.style, excerpt.first, excerpt.last);
    let (start, sample) = (excerpt.start.clone(), Vec::from_iter(excerpt.by_ref().take(SAMPLE)));
    let arrow = |step: Option<&Step>| {
        let label = step.and_then(|own| own.label.as_ref());
        style.printer.transition(label.filter(|_| style.blank != Blank::Results))
    };
    let arrows = || sample.iter().map(Some).chain([None]).map(arrow);
    let widest = arrows().map(|own| own.width()).fold(0, usize::max);
    // Labels differ in length, and the numbers stay under one another.
    let lead = |number: u64, arrow: &Text| {
        let padding =
            if style.ruler == Ruler::Cells { widest.saturating_sub(arrow.width()) } else { 0 };
        Text::default().show(number, Role::Number).space().append(arrow).pad(padding).clone()
    };
    let gutter = arrows().map(|own| document.gutter(&lead(last, &own))).fold(0, usize::max);
    let room = document.row_width.map(|width| width.saturating_sub(gutter));
    let mut lister = Lister::new(book, style, room, &sample);
    let mut number = Text::default();
    if first > 0 {
        number.show(first, Role::Number).pad(1 + arrow(None).width());
    }
    document.row(gutter, &number, &lister.line(&start, None, sample.first()), &Text::default())?;
    document.legend_at(gutter, lister.used.legend(style.printer))?;
    let mut steps = sample.into_iter().chain(excerpt).peekable();
    let mut rows = std::iter::from_fn(|| {
        let step = steps.next()?;
        let body = match style.blank {
            Blank::Results => Blank::gap(if style.ruler == Ruler::Cells { 40 } else { 46 }),
            _ => lister.after(&step, steps.peek()),
        };
        let legend = lister.used.legend(style.printer);
        Some((arrow(Some(&step)), body, rules_of(&step.derivation, style), legend))
    });
    let opening = Vec::from_iter(rows.by_ref().take(SAMPLE));
    let column = document.note_column(gutter, opening.iter().map(|row| (&row.1, &row.2)));
    for (number, (arrow, body, note, legend)) in (first + 1..).zip(opening.into_iter().chain(rows))
    {
        document.noted_row(gutter, &lead(number, &arrow), body, column, &note)?;
        document.legend_at(gutter, legend)?;
    }
    Ok(())
}
