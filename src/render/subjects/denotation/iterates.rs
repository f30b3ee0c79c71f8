//! The table of the iterates of a While loop.

use super::equations::lacking;
use crate::denotation::{Iterates, Lack};
use crate::model::{Name, Op, Store, Term};
use crate::render::layout::block::Block;
use crate::render::layout::document::Document;
use crate::render::layout::naming::{Abbreviations, Namebook, Naming, Occurrences};
use crate::render::layout::style::{Blank, Style};
use crate::syntax::{Charset, Mark, Names, Printer, Role, Text};
use std::io;
use std::ops::Range;

/// A longer table is cut, so that each piece fits a page.
const MOST_ROWS: usize = 36;

/// `Γ³(⊥)`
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

/// `Γ(φ)(σ) = if B⟦b⟧σ then φ(C⟦c⟧σ) else σ`, for this loop.
pub fn functional(the_loop: &Term, printer: Printer) -> Text {
    let meaning = |function, phrase: &Term, store| {
        Term::node(Op::MEANING, [Term::Label(Name::new(function)), phrase.clone(), store])
    };
    let (store, applied) =
        (Term::meta("σ"), |function, argument| Term::node(Op::LOOKUP, [function, argument]));
    let (phi, gamma) =
        (Term::meta(printer.charset.pick("φ", "f")), Term::meta(printer.charset.pick("Γ", "G")));
    let parts = match the_loop.view() {
        Some((Op::REPEAT, [c, b])) => {
            let after = meaning("C", c, store.clone());
            [meaning("B", b, after.clone()), after.clone(), applied(phi.clone(), after)]
        }
        _ => {
            let [b, c] = [0, 1].map(|index| &the_loop.args()[index]);
            [
                meaning("B", b, store.clone()),
                applied(phi.clone(), meaning("C", c, store.clone())),
                store.clone(),
            ]
        }
    };
    printer.formula(&Term::node(
        Op::EQ,
        [applied(applied(gamma, phi), store), Term::node(Op::IF, parts)],
    ))
}

pub fn iterates(document: &mut Document, iterates: &Iterates) -> io::Result<()> {
    let printer = document.style.printer;
    document.fields(&[
        ("loop:", printer.term(&iterates.the_loop)),
        ("", functional(&iterates.the_loop, printer)),
    ])?;
    table(document, iterates, 0..iterates.count + 1)
}

/// The columns for these n.
pub fn table(
    document: &mut Document,
    iterates: &Iterates,
    columns: Range<usize>,
) -> io::Result<()> {
    let style = document.style;
    let printer = style.printer;
    let (mut names, heads) = name_stores(iterates, style);
    let first: Vec<_> = std::iter::once(printer.term(&Term::meta("σ"))).chain(heads).collect();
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

/// Names stores where that makes the table fit. Gives the names, and the head of each row.
fn name_stores(iterates: &Iterates, style: Style) -> (Abbreviations, Vec<Text>) {
    let Style { printer, ruler, width, .. } = style;
    let brief = Printer { budget: ruler.most_characters(width), ..printer };
    let widest = |stores: &[&Store]| {
        stores.iter().map(|store| ruler.measure(&brief.store(store))).max().unwrap_or(0)
    };
    let heads: Vec<_> = iterates.rows.iter().map(|row| &row.store).collect();
    let results: Vec<_> =
        iterates.rows.iter().filter_map(|row| row.cell(iterates.count).ok()).collect();
    let (head, cell) = (widest(&heads), widest(&results));
    let is_head_named = head > width / 2;
    let named = if is_head_named {
        [&heads[..], &results].concat()
    } else if head + (cell + ruler.gap()) * iterates.count + ruler.ems(8) > width {
        results
    } else {
        Vec::new()
    };
    let mut occurrences = Occurrences::default();
    named.into_iter().for_each(|store| occurrences.count(&Term::Store(store.clone()), &[]));
    // Plain σ heads the first column.
    occurrences.avoid(printer.term(&Term::meta("σ")).as_str());
    let names = Namebook::default().abbreviate(&occurrences, Naming::Stores, printer);
    let printer = if is_head_named { printer.naming(&names.names) } else { printer };
    let heads = heads.into_iter().map(|store| printer.store(store)).collect();
    (names, heads)
}

/// The iterate `n` under its name. A result is marked where it first appears.
fn column(iterates: &Iterates, n: usize, style: Style, names: &Names) -> Vec<Text> {
    let printer = style.printer.naming(names);
    let cells = iterates.rows.iter().map(|row| match row.cell(n) {
        _ if style.blank == Blank::Results => Blank::gap(7),
        Ok(store) if row.defined_at() == Some(n) => printer.store(store).marked(Mark::Result),
        Ok(store) => printer.store(store),
        Err(lack) => lacking(lack, printer.charset),
    });
    std::iter::once(iterate(n, printer.charset)).chain(cells).collect()
}

/// As tables of at most [`MOST_ROWS`], each under the same head.
fn write_columns(document: &mut Document, columns: &[Vec<Text>]) -> io::Result<()> {
    let row = |index: usize| columns.iter().map(|column| column[index].clone()).collect();
    let height = columns[0].len();
    for top in (1..height).step_by(MOST_ROWS) {
        let indices = std::iter::once(0).chain(top..height.min(top + MOST_ROWS));
        document.write(Block::Table(&indices.map(row).collect::<Vec<_>>()))?;
    }
    Ok(())
}

fn errors(document: &mut Document, iterates: &Iterates) -> io::Result<()> {
    let charset = document.style.printer.charset;
    let lacks = iterates.rows.iter().filter_map(|row| row.cell(iterates.count).err());
    let mut errors: Vec<_> = lacks.filter(|lack| *lack != Lack::Bottom).collect();
    errors.dedup();
    errors.into_iter().take(5).try_for_each(|lack| {
        document.say(&format!("{}: {}", lacking(lack, charset), lack.reason()))
    })
}
