//! A denotation, equation by equation, and the table of a loop's iterates.

use crate::denotation::{Calculation, Iterates, Justification, Lack, Unfolded};
use crate::engine::value;
use crate::model::{Op, Store, Term};
use crate::render::layout::document::{Blank, Block, Document, Style};
use crate::render::layout::naming::{Abbreviations, Census, Naming};
use crate::rules::Rules;
use crate::syntax::{Charset, Focus, Mark, Position, Printer, Role, Text};
use std::io;
use std::ops::Range;

/// A longer table is cut, so that each piece fits a page.
const MOST_ROWS: usize = 36;

pub fn denotation(
    document: &mut Document,
    rules: &Rules,
    calculation: &Calculation,
) -> io::Result<()> {
    let (style, nothing) = (document.style, Text::default());
    let names = lines(document, calculation, 0..calculation.lines.len() + 1)?;
    if calculation.is_cut {
        let (sign, printer) = (Text::of("=", Role::Symbol), style.printer);
        document.row(
            0,
            &sign,
            &Text::of(printer.charset.pick("…", "..."), Role::Symbol),
            &Text::prose("and so on"),
        )?;
        let result = match &calculation.meaning {
            Ok(end) => value(rules, end, printer)
                .map_or_else(|| printer.store(&end.store), |value| Text::of(&value, Role::Number)),
            Err(lack) => lacking(*lack, printer.charset),
        };
        document.row(0, &sign, &result, &nothing)?;
    }
    document.write(Block::Gap)?;
    document.legend(names.legend(style.printer))?;
    let mut used: Vec<_> = Vec::new();
    for line in &calculation.lines {
        if let Justification::Equation(equation) = &line.by {
            used.extend(Some(equation).filter(|equation| !used.contains(equation)));
        }
    }
    document.heading("Equations")?;
    let label = |name| Text::of(name, Role::Label);
    let gutter = used
        .iter()
        .map(|equation| document.gutter(&label(&equation.name)) + style.ruler.ems(1))
        .max()
        .unwrap_or(0);
    for equation in used {
        document.row(
            gutter,
            label(&equation.name).space(),
            &style.printer.formula(&equation.general),
            &nothing,
        )?;
    }
    match calculation.meaning {
        Err(lack) => document.say(&format!("{}: {}", lack.name(), lack.reason())),
        Ok(_) => Ok(()),
    }
}

/// These lines, where line 0 is the start. Gives the names that they use.
pub fn lines(
    document: &mut Document,
    calculation: &Calculation,
    range: Range<usize>,
) -> io::Result<Abbreviations> {
    let style = document.style;
    let line = |number: usize| number.checked_sub(1).map(|index| &calculation.lines[index]);
    let expression = |number| {
        line(number).map_or((&calculation.start, &[][..]), |line| (&line.expression, &line.place))
    };
    let mut census = Census::default();
    (0..range.end).map(expression).for_each(|(term, place)| census.count(term, place));
    let printer = style.printer.at(Position::Expression);
    let fits = |names: &Abbreviations| {
        let printer = Printer {
            budget: style.ruler.most_characters(style.width),
            ..printer.naming(&names.names)
        };
        let mut sample = (0..=calculation.lines.len())
            .take(200)
            .map(|number| printer.term(expression(number).0));
        sample.all(|text| style.ruler.measure(&text) + style.ruler.ems(18) <= style.width)
    };
    let mut names = match fits(&Abbreviations::default()) {
        true => Abbreviations::default(),
        false => census.abbreviate(Naming::Loops, printer),
    };
    let (sign, nothing) = (Text::of("=", Role::Symbol), Text::default());
    let gutter = document.gutter(&sign);
    for number in range {
        let (term, place) = expression(number);
        let named = if term.as_store().is_some() { printer } else { printer.naming(&names.names) };
        let body = match (line(number), style.blank) {
            (None, _) => named.term(term),
            (_, Blank::Results) => Blank::gap(40),
            _ => named.focused(term, Some(Focus::Term(place, Mark::Result))),
        };
        names.note_uses(&body);
        match line(number) {
            Some(line) => document.row(gutter, &sign, &body, &reason(line, style.blank))?,
            None => document.row(gutter, &nothing, &body, &nothing)?,
        }
    }
    Ok(names)
}

fn reason(line: &Unfolded, blank: Blank) -> Text {
    let mut note = Text::prose("by ");
    match (&line.by, blank) {
        (_, Blank::Rules) => note.append(&Blank::gap(12)),
        (Justification::Equation(equation), _) => note.put(&equation.name, Role::Label),
        (Justification::Mathematics(name), _) => note.say(name),
    };
    note
}

fn lacking(lack: Lack, charset: Charset) -> Text {
    match lack {
        Lack::Bottom => Text::of(charset.pick("⊥", "bottom"), Role::Symbol),
        Lack::Error(_) => Text::prose("error").marked(Mark::Failure),
        Lack::Limit(_) => Text::prose("unknown"),
    }
}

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
        Term::node(
            Op::Meaning,
            [Term::Label(crate::model::Name::new(function)), phrase.clone(), store],
        )
    };
    let (store, applied) =
        (Term::meta("σ"), |function, argument| Term::node(Op::Lookup, [function, argument]));
    let (phi, gamma) =
        (Term::meta(printer.charset.pick("φ", "f")), Term::meta(printer.charset.pick("Γ", "G")));
    let parts = match the_loop.view() {
        Some((Op::Repeat, [c, b])) => {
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
        Op::Eq,
        [applied(applied(gamma, phi), store), Term::node(Op::If, parts)],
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

/// The columns for these n. Stores get names if that makes the table fit.
pub fn table(
    document: &mut Document,
    iterates: &Iterates,
    columns: Range<usize>,
) -> io::Result<()> {
    let Style { printer, ruler, width, blank, .. } = document.style;
    let widest = |stores: &mut dyn Iterator<Item = &Store>| {
        stores
            .map(|store| {
                ruler.measure(
                    &Printer { budget: ruler.most_characters(width), ..printer }.store(store),
                )
            })
            .max()
            .unwrap_or(0)
    };
    let results = || iterates.rows.iter().filter_map(|row| row.cell(iterates.count).ok());
    let (head, cell) =
        (widest(&mut iterates.rows.iter().map(|row| &row.store)), widest(&mut results()));
    let is_head_named = head > width / 2;
    let mut census = Census::default();
    let heads = iterates.rows.iter().map(|row| &row.store).filter(|_| is_head_named);
    let is_narrow =
        !is_head_named && head + (cell + ruler.gap()) * iterates.count + ruler.ems(8) <= width;
    heads
        .chain(results().filter(|_| !is_narrow))
        .for_each(|store| census.count(&Term::Store(store.clone()), &[]));
    // Plain σ heads the first column.
    census.avoid(printer.term(&Term::meta("σ")).as_str());
    let mut names = census.abbreviate(Naming::Stores, printer);
    let named = printer.naming(&names.names);
    let column = |n: usize| -> Vec<Text> {
        let cells = iterates.rows.iter().map(|row| match row.cell(n) {
            _ if blank == Blank::Results => Blank::gap(7),
            Ok(store) => named.store(store).marked(if row.defined_at() == Some(n) {
                Mark::Result
            } else {
                Mark::None
            }),
            Err(lack) => lacking(lack, printer.charset),
        });
        std::iter::once(iterate(n, printer.charset)).chain(cells).collect()
    };
    let stores = iterates
        .rows
        .iter()
        .map(|row| if is_head_named { named } else { printer }.store(&row.store));
    let first: Vec<_> = std::iter::once(printer.term(&Term::meta("σ"))).chain(stores).collect();
    let measure = |column: &Vec<Text>| {
        column.iter().map(|cell| ruler.measure(cell)).max().unwrap_or(0) + ruler.gap()
    };
    let (mut columns, mut shown) = (columns.map(column).peekable(), Vec::new());
    while let Some(next) = columns.next() {
        let mut piece = vec![first.clone(), next];
        while let Some(next) = columns.next_if(|next| {
            piece.iter().chain([next]).map(measure).sum::<usize>() <= width + ruler.gap()
        }) {
            piece.push(next);
        }
        let row = |index: usize| piece.iter().map(|column| column[index].clone()).collect();
        for top in (1..first.len()).step_by(MOST_ROWS) {
            document.write(Block::Table(
                &[0].into_iter()
                    .chain(top..first.len().min(top + MOST_ROWS))
                    .map(row)
                    .collect::<Vec<_>>(),
            ))?;
        }
        // Each column has every store of those before it.
        shown.extend(piece.pop().into_iter().flatten().chain(first.iter().cloned()));
    }
    shown.iter().for_each(|cell| names.note_uses(cell));
    document.legend(names.legend(printer))?;
    let mut lacks: Vec<_> = iterates
        .rows
        .iter()
        .filter_map(|row| row.cell(iterates.count).err())
        .filter(|lack| *lack != Lack::Bottom)
        .collect();
    lacks.dedup();
    lacks.into_iter().take(5).try_for_each(|lack| {
        document.say(&format!("{}: {}", lacking(lack, printer.charset), lack.reason()))
    })
}
