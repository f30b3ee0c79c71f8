//! This module tabulates the iterates `Γⁿ(⊥)` of a While loop. They are the Kleene chain of the
//! loop's functional `Γ`, whose limit is the least fixed point, and so the meaning of the loop.

use super::equations::undefined_text;
use crate::denotation::{Iterates, NoDenotation};
use crate::model::{Name, Op, Term};
use crate::render::layout::block::Block;
use crate::render::layout::document::Document;
use crate::render::layout::naming::{Abbreviations, Namebook, NamingLevel, Occurrences};
use crate::render::layout::style::{Blank, Style};
use crate::syntax::{Charset, Mark, Printer, Role, TermAbbreviations, Text};
use std::io;
use std::ops::Range;

/// A longer table is cut, so that each piece fits a page.
const MOST_ROWS: usize = 36;

/// The name of the iterate `n`, such as `Γ³(⊥)`.
fn iterate(n: usize, charset: Charset) -> Text {
    let raised = |digit: char| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize - '0' as usize);
    let name = charset.pick(
        format!("Γ{}", n.to_string().chars().filter_map(raised).collect::<String>()),
        format!("G^{n}"),
    );
    let mut text = Text::of(&name, Role::Meta);
    text.put("(", Role::Symbol).put(charset.pick("⊥", "bot"), Role::Symbol).put(")", Role::Symbol);
    text
}

/// The functional, as an equation: `Γ(φ)(σ) = if B⟦b⟧σ then φ(C⟦c⟧σ) else σ`.
pub fn functional(iterates: &Iterates, printer: Printer) -> Text {
    let mut left = Term::meta(printer.charset.pick("Γ", "G"));
    let mut right = &iterates.functional;
    while let Some((Op::LAMBDA, [parameter, body])) = right.view() {
        left = Term::node(Op::LOOKUP, [left, parameter.clone()]);
        right = body;
    }
    let in_ascii = [(Name::new("φ"), Term::meta(printer.charset.pick("φ", "f")))];
    printer.formula(&Term::node(Op::EQ, [left, right.clone()]).instantiated(&in_ascii))
}

pub fn iterates(document: &mut Document, iterates: &Iterates) -> io::Result<()> {
    let printer = document.style.printer;
    let gamma = functional(iterates, printer);
    match &iterates.the_loop {
        Some(the_loop) => document.fields(&[("loop:", printer.term(the_loop)), ("", gamma)])?,
        None => document.write(Block::Paragraph(&gamma))?,
    }
    table(document, iterates, 0..iterates.count + 1)
}

/// Writes the table, with a column for each iterate in `columns`. It is cut into pieces that fit
/// the page.
pub fn table(
    document: &mut Document,
    iterates: &Iterates,
    columns: Range<usize>,
) -> io::Result<()> {
    let style = document.style;
    let printer = style.printer;
    let (mut names, heads) = name_stores(iterates, style);
    let is_numeric = iterates.rows.iter().all(|row| row.argument.as_int().is_some());
    let corner = Term::meta(if is_numeric { "n" } else { "σ" });
    let first: Vec<_> = std::iter::once(printer.term(&corner)).chain(heads).collect();
    let measure = |column: &Vec<Text>| {
        column.iter().map(|cell| style.ruler.measure(cell)).max().unwrap_or(0) + style.ruler.gap()
    };
    let mut columns = columns.map(|n| column(iterates, n, style, &names.names)).peekable();
    let mut shown = Vec::new();
    while let Some(next) = columns.next() {
        let mut piece = vec![first.clone(), next];
        while let Some(next) = columns.next_if(|next| {
            piece.iter().chain([next]).map(measure).sum::<usize>()
                <= style.width + style.ruler.gap()
        }) {
            piece.push(next);
        }
        write_columns(document, &piece)?;
        // Each column has every store of those before it.
        shown.extend(piece.pop().into_iter().flatten().chain(first.iter().cloned()));
    }
    shown.iter().for_each(|cell| names.note_uses(cell));
    document.legend(names.legend(printer))?;
    errors(document, iterates)
}

/// Names stores where that makes the table fit. Returns the names, and the head of each row.
fn name_stores(iterates: &Iterates, style: Style) -> (Abbreviations, Vec<Text>) {
    let Style { printer, ruler, width, .. } = style;
    let brief = Printer { budget: ruler.most_characters(width), ..printer };
    let widest = |stores: &[&Term]| {
        stores.iter().map(|store| ruler.measure(&brief.term(store))).max().unwrap_or(0)
    };
    let heads: Vec<_> = iterates.rows.iter().map(|row| &row.argument).collect();
    let results: Vec<_> =
        iterates.rows.iter().filter_map(|row| row.cell(iterates.count).ok()).collect();
    let head_width = widest(&heads);
    let cell_width = widest(&results);
    let is_head_named = head_width > width / 2;
    let named = if is_head_named {
        [&heads[..], &results].concat()
    } else if head_width + (cell_width + ruler.gap()) * iterates.count + ruler.ems(8) > width {
        results
    } else {
        Vec::new()
    };
    let mut occurrences = Occurrences::default();
    named.into_iter().for_each(|store| occurrences.count(store, &[]));
    // Plain σ heads the first column.
    occurrences.avoid(printer.term(&Term::meta("σ")).as_str());
    let names = Namebook::default().abbreviate(&occurrences, NamingLevel::Stores, printer);
    let printer = if is_head_named { printer.naming(&names.names) } else { printer };
    let heads = heads.into_iter().map(|store| printer.term(store)).collect();
    (names, heads)
}

/// The column of the iterate `n`, under its name. A result is marked where it first appears.
fn column(iterates: &Iterates, n: usize, style: Style, names: &TermAbbreviations) -> Vec<Text> {
    let printer = style.printer.naming(names);
    let cells = iterates.rows.iter().map(|row| match row.cell(n) {
        _ if style.blank == Blank::Results => Blank::gap(7),
        Ok(store) if row.defined_at() == Some(n) => printer.term(store).marked(Mark::Result),
        Ok(store) => printer.term(store),
        Err(lack) => undefined_text(lack, printer.charset),
    });
    std::iter::once(iterate(n, printer.charset)).chain(cells).collect()
}

/// Writes `columns` as tables of at most [`MOST_ROWS`] rows, each under the same head.
fn write_columns(document: &mut Document, columns: &[Vec<Text>]) -> io::Result<()> {
    let row = |index: usize| columns.iter().map(|column| column[index].clone()).collect();
    let height = columns[0].len();
    for top in (1..height).step_by(MOST_ROWS) {
        let indices = std::iter::once(0).chain(top..height.min(top + MOST_ROWS));
        document.write(Block::Table(&indices.map(row).collect::<Vec<_>>()))?;
    }
    Ok(())
}

/// Explains the first few cells that hold neither a store nor `⊥`.
fn errors(document: &mut Document, iterates: &Iterates) -> io::Result<()> {
    let charset = document.style.printer.charset;
    let lacks = iterates.rows.iter().filter_map(|row| row.cell(iterates.count).err());
    let mut errors: Vec<_> = lacks.filter(|lack| *lack != NoDenotation::Bottom).collect();
    errors.dedup();
    errors.into_iter().take(5).try_for_each(|lack| {
        document.say(&format!("{}: {}", undefined_text(lack, charset), lack.reason()))
    })
}
