//! This module typesets a rule set, from the very rules that run.

use super::denotation::semantic_function;
use super::family::Family;
use super::laws::laws;
use crate::model::{Judgement, Name, Premise, Relation, Schema, Side, Sort, Span, Term, Unset};
use crate::render::layout::block::Block;
use crate::render::layout::document::Document;
use crate::render::layout::style::{Blank, Style};
use crate::render::layout::tree::{FittedTree, PremiseArrangement};
use crate::render::layout::wrap::wrap;
use crate::rules::{CONTRADICTION, ListKind, Property, Rules, Strategy, System};
use crate::syntax::Production;
use crate::syntax::{Position, Printer, Role, Text};
use std::io;
use std::rc::Rc;

pub fn sheet(document: &mut Document, rules: &Rules) -> io::Result<()> {
    let printer = document.style.printer.at(Position::Expression);
    if !rules.summary.is_empty() {
        // A typeset sheet has the name in its title.
        let name = if document.is_paper() { String::new() } else { format!("{}: ", rules.name) };
        document.say(&(name + &rules.summary))?;
    }
    if rules.unset == Unset::Zero {
        document.say("An unset variable reads as 0.")?;
    }
    document.heading("Syntax")?;
    syntax(document, rules)?;
    if !rules.syntax.precedence.is_empty() {
        document.heading("Precedence, from the tightest")?;
        for (association, forms) in &rules.syntax.precedence {
            let joint = if *association == "prefer" { " is preferred to " } else { " and " };
            let mut line =
                Text::in_words(forms.iter().map(|form| printer.term(form)).collect(), joint);
            let note = Text::prose(match *association {
                "left" => "grouping to the left",
                "right" => "grouping to the right",
                "prefer" => "where a text can be read as either",
                "shortest" => "with each part as short as it can be",
                "longest" => "with each part as long as it can be",
                _ => "not grouping",
            });
            document.indented(0, line.say(", ").append(&note))?;
        }
    }
    listed(
        document,
        "Binders",
        rules.signature.bindings.iter().map(|binding| binding.text(printer)),
    )?;
    listed(document, "Laws", laws(rules, printer))?;
    listed(document, "Sugar", rules.syntax.sugar.iter().map(|pair| sugar(pair, printer)))?;
    rules.sections().try_for_each(|system| section(document, rules, system))?;
    for (function, form) in
        rules.semantics.of_metalanguage().filter(|(function, _)| !function.equations.is_empty())
    {
        semantic_function(document, rules, function, form)?;
    }
    if let Ok(Some(logic)) = rules.with_logic() {
        program_logic(document, rules, &logic)?;
    }
    if !rules.properties.is_empty() {
        document.heading("Properties")?;
    }
    claims(document, &rules.properties)
}

/// Draws each of `properties` as a rule.
pub fn claims(document: &mut Document, properties: &[Property]) -> io::Result<()> {
    let style = document.style;
    rows_of_trees(document, properties.iter().map(|claim| property(claim, style)))
}

/// Writes the grammar of `rules`.
pub fn syntax(document: &mut Document, rules: &Rules) -> io::Result<()> {
    let printer = document.style.printer.at(Position::Expression);
    productions(document, &Vec::from_iter(&rules.syntax.productions))?;
    let mixfix = &rules.syntax.mixfix;
    let shown = |name: &Name| printer.term(&Term::Meta(*name, Span::NONE));
    let is_list = |name: &&Name| {
        mixfix.syntax.sort_of(name.as_str()).and_then(|sort| mixfix.empty(sort)).is_some()
    };
    let (lists, labels): (Vec<_>, Vec<_>) = mixfix.distinct.names.iter().partition(is_list);
    let constants = mixfix.syntax.constants.iter().map(|name| printer.term(&Term::var(*name)));
    let of_kind = |kind| {
        let has_kind =
            |sort: &Sort| mixfix.collection_heads(*sort).is_some_and(|(_, own, _)| own == kind);
        Vec::from_iter(
            mixfix
                .syntax
                .all()
                .filter(has_kind)
                .filter_map(|sort| mixfix.syntax.name(sort))
                .map(|name| shown(&name)),
        )
    };
    let sentences = [
        ("No key stands twice in ", Vec::from_iter(lists.into_iter().map(shown)), " or ", "."),
        (
            "No ",
            Vec::from_iter(labels.into_iter().map(shown)),
            " or ",
            " stands twice in one list.",
        ),
        ("Order and repeats do not matter in ", of_kind(ListKind::Set), " or ", "."),
        ("Order does not matter in ", of_kind(ListKind::Multiset), " or ", "."),
        ("The names include ", constants.collect(), " and ", "."),
    ];
    for (start, words, joint, end) in
        sentences.into_iter().filter(|(_, words, ..)| !words.is_empty())
    {
        document.indented(0, Text::prose(start).append(&Text::in_words(words, joint)).say(end))?;
    }
    given(document, rules)
}

/// Writes the value of the `given` metavariable, with one line for each item if it is a list.
fn given(document: &mut Document, rules: &Rules) -> io::Result<()> {
    let Some((name, _)) = rules.syntax.mixfix.syntax.given else { return Ok(()) };
    let printer = document.style.printer.at(Position::Expression);
    let mut sentence = Text::prose("A program may start with its own ");
    sentence.append(&printer.term(&Term::Meta(name, Span::NONE)));
    let items = rules.given_items();
    let end = if items.is_empty() { "." } else { ". Otherwise it is:" };
    document.indented(0, sentence.say(end))?;
    items.into_iter().try_for_each(|item| document.indented(2, &printer.term(item)))
}

/// The rules that a tree of this relation may cite. Those of another transition are left out.
pub fn citable(rules: &Rules, relation: Relation) -> Vec<Rc<Schema>> {
    let systems = rules.sections().filter(|system| {
        !rules.notation.is_transition(system.relation) || system.relation == relation
    });
    systems.flat_map(|system| &system.rules).map(|rule| rule.schema.clone()).collect()
}

/// `name` with a capital first letter, as in "Big-step".
pub fn capitalised(name: &str) -> String {
    let mut letters = name.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// Writes `lines` under `heading`, or nothing if there are no lines.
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

/// The sentence that says what a piece of sugar means.
pub fn sugar([sugared, meaning]: &[Term; 2], printer: Printer) -> Text {
    printer.term(sugared).say(" means ").append(&printer.term(meaning)).clone()
}

fn section(document: &mut Document, rules: &Rules, system: &System) -> io::Result<()> {
    let style = document.style;
    let name = system.relation.name();
    let printer = style.printer.at(Position::Expression);
    if system.strategy == Strategy::FirstFit {
        return listed(
            document,
            &format!("The function {name}"),
            system.rules.iter().map(|rule| equation(&rule.schema, style)),
        );
    }
    document.heading(&format!("{} rules", capitalised(name)))?;
    let form = rules.form(system.relation).map(|form| printer.term(&form));
    let form = form.or_else(|| transition_form(system, printer)).unwrap_or_default();
    document.write(Block::Form(&form, &ends(system, printer)))?;
    let mut singles = Vec::new();
    for rules in system.rules.chunk_by(|a, b| Family::of([&*a.schema, &*b.schema], style).is_some())
    {
        let schemas = rules.iter().map(|rule| &*rule.schema);
        match Family::of(schemas.clone(), style) {
            Some(family) => {
                rows_of_trees(document, std::mem::take(&mut singles))?;
                let tree = inference(&family.premises, family.label, &family.conclusion, style);
                document.write(Block::Trees(None, &[tree]))?;
                document.write(Block::Caption(&family.members))?;
            }
            None => singles
                .extend(schemas.map(|schema| rule(schema, label(&schema.name, style), style))),
        }
    }
    rows_of_trees(document, singles)
}

/// The form of the judgement, such as `⟨c, σ⟩ ⇓ σ′` or `⟨c, σ⟩ → ⟨c′, σ′⟩`, from the first `start`
/// and `final` lines of `system`.
fn transition_form(system: &System, printer: Printer) -> Option<Text> {
    let from = system.starts.first()?;
    let to = if system.relation == Relation::SMALL_STEP { None } else { system.finals.first() };
    let primed = |part: &Term| match part {
        Term::Meta(name, _) if from.parts().any(|given| given == part) => {
            Term::meta(&format!("{name}'"))
        }
        _ => part.clone(),
    };
    let to = Some(to.unwrap_or(from).map(primed));
    let form = Judgement { relation: system.relation, from: from.clone(), to };
    Some(printer.judgement(&form, [None; 2]))
}

/// The `start` and `final` lines, as a sentence.
fn ends(system: &System, printer: Printer) -> Text {
    let shapes = |sides: &[Side]| Vec::from_iter(sides.iter().map(|side| printer.side(side, None)));
    let starts = shapes(&system.starts);
    let mut finals = shapes(&system.finals);
    let is_run = system.relation == Relation::SMALL_STEP;
    if is_run && system.irreducible_is_final {
        finals.push(Text::prose("whatever takes no step"));
    }
    let subject = if is_run { "A run" } else { "A derivation" };
    let mut sentence = Text::default();
    if !starts.is_empty() {
        let lead = if is_run || printer.notation.is_transition(system.relation) {
            format!("{subject} starts from ")
        } else {
            "For a program, the goal is ".into()
        };
        sentence.say(&lead).append(&Text::in_words(starts, " or "));
    }
    if !finals.is_empty() {
        sentence.say(if sentence.is_empty() { subject } else { ", and" });
        sentence.say(" ends in ").append(&Text::in_words(finals, " or "));
    }
    if sentence.is_empty() { sentence } else { sentence.say(".").clone() }
}

fn label(name: &str, style: Style) -> Text {
    if style.blank == Blank::Rules {
        Blank::for_rule(style.ruler)
    } else {
        style.printer.rule_name(name)
    }
}

/// A clause of a function, as an equation with its premises after "where".
fn equation(schema: &Schema, style: Style) -> Text {
    let mut line = conclusion(schema, style);
    for (index, premise) in rows(&schema.premises, style.printer, " ").iter().enumerate() {
        line.say(if index == 0 { ", where " } else { " and " }).append(premise);
    }
    line
}

fn property(property: &Property, style: Style) -> Rc<FittedTree> {
    let mut claim = Text::default();
    for alternative in &property.alternatives {
        for (index, line) in alternative.iter().enumerate() {
            let separator = if index > 0 {
                "  and  "
            } else if claim.is_empty() {
                ""
            } else {
                "  or  "
            };
            claim.say(separator).append(&style.printer.premise(line));
        }
    }
    if property.alternatives.is_empty() {
        claim.say(CONTRADICTION);
    }
    let (quantified, premises) = property.premises.split_at(property.quantified);
    let mut premises = rows(premises, style.printer, "   ");
    if !quantified.is_empty() {
        let mut line = Text::prose("for all ");
        for (index, premise) in quantified.iter().enumerate() {
            line.say(if index == 0 { "" } else { ", " });
            line.append(&style.printer.formula(&premise.parts()[0].args()[0]));
        }
        premises.insert(0, line);
    }
    inference(&premises, label(&property.name, style), &claim, style)
}

/// Writes `trees` in rows, as many side by side as fit.
fn rows_of_trees(
    document: &mut Document,
    trees: impl IntoIterator<Item = Rc<FittedTree>>,
) -> io::Result<()> {
    let style = document.style;
    let (mut row, mut used) = (Vec::new(), 0);
    for tree in trees {
        if used + tree.width > style.width && !row.is_empty() {
            document.write(Block::Trees(None, &std::mem::take(&mut row)))?;
            document.write(Block::Gap)?;
            used = 0;
        }
        used += tree.width + 2 * style.ruler.gap();
        row.push(tree);
    }
    if row.is_empty() {
        return Ok(());
    }
    document.write(Block::Trees(None, &row))?;
    document.write(Block::Gap)
}

/// Writes `forms` as `a | b | c`. Each further row has a `|` in place of the lead.
fn alternatives(
    document: &mut Document,
    gutter: usize,
    lead: &Text,
    forms: Vec<Text>,
) -> io::Result<()> {
    let ruler = document.style.ruler;
    let bar = Text::of("|", Role::Symbol);
    let mut lead = lead;
    let mut line = Text::default();
    for form in forms {
        let width = gutter + ruler.measure(&line) + ruler.ems(3) + ruler.measure(&form);
        if !line.is_empty() && width > document.style.width {
            document.row(gutter, lead, &line, &Text::default())?;
            lead = &bar;
            line = Text::default();
        }
        if !line.is_empty() {
            line.space().append(&bar).space();
        }
        line.append(&form);
    }
    if line.is_empty() { Ok(()) } else { document.row(gutter, lead, &line, &Text::default()) }
}

/// The tree of the rule `schema`, with `label` beside its bar.
pub fn rule(schema: &Schema, label: Text, style: Style) -> Rc<FittedTree> {
    let rows = rows(&schema.premises, style.printer, "   ");
    // A heading governs the rest of its line, so nothing else may follow it there.
    let last_row = schema.premises.iter().position(|line| line.governs().is_some());
    let must_stack = last_row.is_some_and(|first| first + 1 < rows.len());
    arranged(&rows, label, &conclusion(schema, style), must_stack, style)
}

/// Returns the text of each premise. One that `for each` governs is joined to it, after `gap`.
fn rows(mut premises: &[Premise], printer: Printer, gap: &str) -> Vec<Text> {
    let mut rows = Vec::new();
    while let Some(first) = premises.first() {
        let (row, rest) = premises.split_at(1 + first.governs().unwrap_or(0));
        let mut text = printer.premise(first);
        for line in &row[1..] {
            let gap = if text.as_str().ends_with('.') { " " } else { gap };
            text.put(gap, Role::Space).append(&printer.premise(line));
        }
        rows.push(text);
        premises = rest;
    }
    rows
}

fn conclusion(schema: &Schema, style: Style) -> Text {
    let printer = style.printer.at(Position::Expression);
    match style.blank {
        Blank::Results => Blank::result_of(&schema.conclusion, printer, None),
        _ => printer.judgement(&schema.conclusion, [None; 2]),
    }
}

/// A tree of one bar. Its premises are stacked if they do not fit side by side.
pub fn inference(
    premises: &[Text],
    label: Text,
    conclusion: &Text,
    style: Style,
) -> Rc<FittedTree> {
    arranged(premises, label, conclusion, false, style)
}

fn arranged(
    premises: &[Text],
    label: Text,
    conclusion: &Text,
    must_stack: bool,
    style: Style,
) -> Rc<FittedTree> {
    let ruler = style.ruler;
    let room = style.width.saturating_sub(ruler.measure(&label) + ruler.label_gap());
    let arranged = |arrangement| {
        let above =
            premises.iter().map(|line| Rc::new(FittedTree::leaf(wrap(line, room, ruler), ruler)));
        FittedTree::new(
            wrap(conclusion, room, ruler),
            Some(label.clone()),
            above.collect(),
            arrangement,
            ruler,
        )
    };
    let abreast = arranged(PremiseArrangement::SideBySide);
    let fits = !must_stack && abreast.width <= style.width && abreast.can_be_set(ruler);
    Rc::new(if fits { abreast } else { arranged(PremiseArrangement::Stacked) })
}

/// Writes what `logic` has beyond `rules`, which are the same file without its Hoare logic.
fn program_logic(document: &mut Document, rules: &Rules, logic: &Rules) -> io::Result<()> {
    let is_new = |system: &&System| rules.relation_named(system.relation.name()).is_err();
    let systems = Vec::from_iter(logic.sections().filter(is_new));
    if systems.is_empty() {
        return Ok(());
    }
    let outer = document.style.printer;
    document.style.printer = logic.printer(outer.charset);
    document.heading("Assertions")?;
    let is_added =
        |sort: &&Production| rules.syntax.productions.iter().all(|other| other.names != sort.names);
    productions(document, &Vec::from_iter(logic.syntax.productions.iter().filter(is_added)))?;
    let written = systems.into_iter().try_for_each(|system| section(document, logic, system));
    document.style.printer = outer;
    written
}

fn productions(document: &mut Document, productions: &[&Production]) -> io::Result<()> {
    let printer = document.style.printer.at(Position::Expression);
    let lead = |sort: &&Production| sort.head(printer).space().put("::=", Role::Symbol).clone();
    let leads = Vec::from_iter(productions.iter().map(lead));
    let gutter = leads.iter().map(|lead| document.gutter(lead)).max().unwrap_or(0);
    productions
        .iter()
        .zip(&leads)
        .try_for_each(|(sort, lead)| alternatives(document, gutter, lead, sort.forms(printer)))
}
