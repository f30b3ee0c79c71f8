//! A rule set, typeset from the rules that run.

use crate::model::{Premise, Schema, Side, Unset};
use crate::render::layout::block::Block;
use crate::render::layout::document::Document;
use crate::render::layout::style::{Blank, Style};
use crate::render::layout::tree::{Arrangement, Tree};
use crate::render::layout::wrap::wrap;
use crate::rules::{Rule, Rules};
use crate::syntax::{Position, Role, Text};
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
    let leads: Vec<_> = rules
        .signature
        .productions
        .iter()
        .map(|sort| sort.head(printer).space().put("::=", Role::Symbol).clone())
        .collect();
    let gutter = leads.iter().map(|lead| document.gutter(lead)).max().unwrap_or(0);
    for (sort, lead) in rules.signature.productions.iter().zip(&leads) {
        alternatives(document, gutter, lead, sort.forms(printer))?;
    }
    if !rules.signature.bindings.is_empty() {
        document.heading("Binders")?;
    }
    for binding in &rules.signature.bindings {
        document.row(0, &Text::default(), &binding.text(printer), &Text::default())?;
    }
    for system in &rules.systems {
        let mut name = system.relation.name().chars();
        let initial: String = name.by_ref().take(1).flat_map(char::to_uppercase).collect();
        document.heading(&format!("{initial}{} rules", name.as_str()))?;
        let shapes =
            |sides: &[Side]| sides.iter().map(|side| printer.side(side, None)).collect::<Vec<_>>();
        let mut finals = shapes(&system.finals);
        finals.extend(system.irreducible_is_final.then(|| Text::prose("whatever takes no step")));
        let gutter = document.gutter(&Text::prose("final"));
        alternatives(document, gutter, &Text::prose("start"), shapes(&system.starts))?;
        alternatives(document, gutter, &Text::prose("final"), finals)?;
        rows_of_rules(document, &system.rules)?;
    }
    Ok(())
}

/// As many side by side as fit.
fn rows_of_rules(document: &mut Document, rules: &[Rule]) -> io::Result<()> {
    let style = document.style;
    let (mut row, mut used) = (Vec::new(), 0);
    for Rule { schema, .. } in rules {
        let label = match style.blank {
            Blank::Rules => Blank::gap(7),
            _ => Text::of(&schema.name, Role::Label),
        };
        let tree = rule(schema, label, style);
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

/// One rule, with its premises stacked if they do not fit side by side.
pub fn rule(schema: &Schema, label: Text, style: Style) -> Rc<Tree> {
    let (printer, ruler) = (style.printer.at(Position::Expression), style.ruler);
    let room = style.width.saturating_sub(ruler.measure(&label) + ruler.label_gap());
    let premise = |premise: &Premise| {
        let line = match premise {
            Premise::Judgement(judgement) => printer.judgement(judgement, [None; 2]),
            Premise::Condition(condition) => printer.formula(condition),
        };
        Rc::new(Tree::leaf(wrap(&line, room, ruler), ruler))
    };
    let conclusion = match style.blank {
        Blank::Results => Blank::result_of(&schema.conclusion, printer),
        _ => printer.judgement(&schema.conclusion, [None; 2]),
    };
    let arranged = |arrangement| {
        Tree::new(
            wrap(&conclusion, room, ruler),
            Some(label.clone()),
            schema.premises.iter().map(premise).collect(),
            arrangement,
            ruler,
        )
    };
    let abreast = arranged(Arrangement::SideBySide);
    let fits = abreast.width <= style.width && abreast.can_be_set(ruler);
    Rc::new(if fits { abreast } else { arranged(Arrangement::Stacked) })
}
