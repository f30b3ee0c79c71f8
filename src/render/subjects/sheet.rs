//! A rule set, typeset from the rules that run.

use crate::model::{Schema, Side, Term, Unset};
use crate::render::layout::block::Block;
use crate::render::layout::document::Document;
use crate::render::layout::style::{Blank, Style};
use crate::render::layout::tree::{Arrangement, Tree};
use crate::render::layout::wrap::wrap;
use crate::rules::declared::Property;
use crate::rules::{Rules, Strategy, System};
use crate::syntax::{Position, Printer, Role, Text};
use std::io;
use std::rc::Rc;

pub fn sheet(document: &mut Document, rules: &Rules) -> io::Result<()> {
    let printer = document.style.printer.at(Position::Expression);
    if !rules.summary.is_empty() {
        document.say(&format!("{}: {}", rules.name, rules.summary))?;
    }
    if rules.unset == Unset::Zero {
        document.say("An unset variable reads as 0.")?;
    }
    document.heading("Syntax")?;
    let productions = rules.productions();
    let leads: Vec<_> = productions
        .iter()
        .map(|sort| sort.head(printer).space().put("::=", Role::Symbol).clone())
        .collect();
    let gutter = leads.iter().map(|lead| document.gutter(lead)).max().unwrap_or(0);
    for (sort, lead) in productions.iter().zip(&leads) {
        alternatives(document, gutter, lead, sort.forms(printer))?;
    }
    if let Some(declared) = rules.declared.as_ref().filter(|own| !own.precedence.is_empty()) {
        document.heading("Precedence, from the tightest")?;
        for (association, forms) in &declared.precedence {
            let forms = forms.iter().map(|form| printer.term(form)).collect();
            alternatives(
                document,
                document.gutter(&Text::prose("right")),
                &Text::prose(association),
                forms,
            )?;
        }
    }
    listed(document, "Binders", rules.signature.bindings.iter().map(|own| own.text(printer)))?;
    listed(
        document,
        "Sugar",
        rules.declared.iter().flat_map(|own| &own.sugar).map(|own| sugar(own, printer)),
    )?;
    rules.sections().try_for_each(|own| section(document, rules, own))?;
    let properties: Vec<_> = rules
        .declared
        .iter()
        .flat_map(|own| &own.properties)
        .map(|own| property(own, document.style))
        .collect();
    if !properties.is_empty() {
        document.heading("Properties")?;
        rows_of_trees(document, properties)?;
    }
    Ok(())
}

/// "Big-step"
pub fn capitalised(name: &str) -> String {
    let mut letters = name.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

fn listed(
    document: &mut Document,
    heading: &str,
    lines: impl Iterator<Item = Text>,
) -> io::Result<()> {
    for (index, line) in lines.enumerate() {
        if index == 0 {
            document.heading(heading)?;
        }
        document.indented(0, &line)?;
    }
    Ok(())
}

pub fn sugar([sugared, meaning]: &[Term; 2], printer: Printer) -> Text {
    printer.term(sugared).say(" means ").append(&printer.term(meaning)).clone()
}

fn section(document: &mut Document, rules: &Rules, system: &System) -> io::Result<()> {
    let (style, name) = (document.style, system.relation.name());
    let printer = style.printer.at(Position::Expression);
    if system.strategy == Strategy::FirstFit {
        return listed(
            document,
            &format!("The function {name}"),
            system.rules.iter().map(|own| equation(&own.schema, style)),
        );
    }
    document.heading(&format!("{} rules", capitalised(name)))?;
    let shapes =
        |sides: &[Side]| sides.iter().map(|side| printer.side(side, None)).collect::<Vec<_>>();
    let mut finals = shapes(&system.finals);
    finals.extend(system.irreducible_is_final.then(|| Text::prose("whatever takes no step")));
    let (gutter, form) = (
        document.gutter(&Text::prose("final")),
        rules.form(system.relation).map(|own| printer.term(&own)),
    );
    alternatives(document, gutter, &Text::prose("form"), Vec::from_iter(form))?;
    alternatives(document, gutter, &Text::prose("start"), shapes(&system.starts))?;
    alternatives(document, gutter, &Text::prose("final"), finals)?;
    rows_of_trees(
        document,
        system.rules.iter().map(|own| rule(&own.schema, label(&own.schema.name, style), style)),
    )
}

fn label(name: &str, style: Style) -> Text {
    if style.blank == Blank::Rules { Blank::gap(7) } else { style.printer.rule_name(name) }
}

fn equation(schema: &Schema, style: Style) -> Text {
    let mut line = conclusion(schema, style);
    for (index, premise) in schema.premises.iter().enumerate() {
        line.say(if index == 0 { ", where " } else { " and " })
            .append(&style.printer.premise(premise));
    }
    line
}

fn property(property: &Property, style: Style) -> Rc<Tree> {
    let mut claim = Text::default();
    for alternative in &property.alternatives {
        for (index, line) in alternative.iter().enumerate() {
            let joint = if index > 0 {
                "  and  "
            } else if claim.is_empty() {
                ""
            } else {
                "  or  "
            };
            claim.say(joint).append(&style.printer.formula(line));
        }
    }
    let premises: Vec<_> =
        property.premises.iter().map(|line| style.printer.formula(line)).collect();
    inference(&premises, label(&property.name, style), &claim, style)
}

/// As many side by side as fit.
fn rows_of_trees(
    document: &mut Document,
    trees: impl IntoIterator<Item = Rc<Tree>>,
) -> io::Result<()> {
    let style = document.style;
    let (mut row, mut used) = (Vec::new(), 0);
    for tree in trees {
        if used + tree.width > style.width && !row.is_empty() {
            document.write(Block::Trees(None, &std::mem::take(&mut row)))?;
            used = 0;
        }
        used += tree.width + 2 * style.ruler.gap();
        row.push(tree);
    }
    document.write(Block::Trees(None, &row))
}

/// `a | b | c`, going on under the lead with a `|`.
fn alternatives(
    document: &mut Document,
    gutter: usize,
    lead: &Text,
    forms: Vec<Text>,
) -> io::Result<()> {
    let (ruler, bar) = (document.style.ruler, Text::of("|", Role::Symbol));
    let (mut lead, mut line) = (lead, Text::default());
    for form in forms {
        let width = gutter + ruler.measure(&line) + ruler.ems(3) + ruler.measure(&form);
        if !line.is_empty() && width > document.style.width {
            document.row(gutter, lead, &line, &Text::default())?;
            (lead, line) = (&bar, Text::default());
        }
        if !line.is_empty() {
            line.space().append(&bar).space();
        }
        line.append(&form);
    }
    if line.is_empty() { Ok(()) } else { document.row(gutter, lead, &line, &Text::default()) }
}

pub fn rule(schema: &Schema, label: Text, style: Style) -> Rc<Tree> {
    let premises: Vec<_> = schema.premises.iter().map(|own| style.printer.premise(own)).collect();
    inference(&premises, label, &conclusion(schema, style), style)
}

fn conclusion(schema: &Schema, style: Style) -> Text {
    let printer = style.printer.at(Position::Expression);
    match style.blank {
        Blank::Results => Blank::result_of(&schema.conclusion, printer),
        _ => printer.judgement(&schema.conclusion, [None; 2]),
    }
}

/// With its premises stacked if they do not fit side by side.
fn inference(premises: &[Text], label: Text, conclusion: &Text, style: Style) -> Rc<Tree> {
    let ruler = style.ruler;
    let room = style.width.saturating_sub(ruler.measure(&label) + ruler.label_gap());
    let arranged = |arrangement| {
        let above = premises.iter().map(|line| Rc::new(Tree::leaf(wrap(line, room, ruler), ruler)));
        Tree::new(
            wrap(conclusion, room, ruler),
            Some(label.clone()),
            above.collect(),
            arrangement,
            ruler,
        )
    };
    let abreast = arranged(Arrangement::SideBySide);
    let fits = abreast.width <= style.width && abreast.can_be_set(ruler);
    Rc::new(if fits { abreast } else { arranged(Arrangement::Stacked) })
}
