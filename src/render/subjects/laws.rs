//! This module states a language's laws on its rule sheet.

use crate::model::{Law, Name, Op, Span, Term};
use crate::rules::Rules;
use crate::syntax::{Printer, Text};

/// Lists the lines of the laws, in the order of the file.
pub fn laws(rules: &Rules, printer: Printer) -> impl Iterator<Item = Text> {
    let mixfix = &rules.syntax.mixfix;
    let lines = move |form: &Term| {
        if let Some(law) = mixfix.laws.of(form) {
            return vec![in_a_sentence(form, law, printer)];
        }
        let is_over = |law: &Law| law.is_restriction(form) || law.is_replication(form);
        let mut wholes = mixfix.forms_with_laws.iter();
        let whole = wholes.find_map(|whole| Some((whole, mixfix.laws.of(whole).filter(is_over)?)));
        whole.map_or(Vec::new(), |(whole, law)| as_equations(form, whole, law, printer))
    };
    mixfix.forms_with_laws.iter().flat_map(lines)
}

fn in_a_sentence(form: &Term, law: Law, printer: Printer) -> Text {
    let properties = [
        (law.is_associative, "associative"),
        (law.is_commutative, "commutative"),
        (law.is_idempotent, "idempotent"),
    ];
    let words: Vec<_> = properties
        .into_iter()
        .filter(|(holds, _)| *holds)
        .map(|(_, word)| Text::prose(word))
        .collect();
    let mut line = printer.term(form);
    let joint = if words.is_empty() { " has unit " } else { ", with unit " };
    if !words.is_empty() {
        line.say(" is ").append(&Text::in_words(words, " and "));
    }
    if let Some(unit) = law.unit {
        line.say(joint).append(&printer.term(&unit.term()));
    }
    line
}

/// States the laws of `form`, a restriction or a replication over `whole`, as Milner does.
fn as_equations(form: &Term, whole: &Term, law: Law, printer: Printer) -> Vec<Text> {
    let congruence = |left, right| printer.term(&Term::node(Op::CONGRUENT, [left, right]));
    let (body, header) = form.args().split_last().expect("the form has a body");
    let around = |header: &[Term], body: &Term| {
        form.with_args(header.iter().chain([body]).cloned().collect())
    };
    let beside = |left: &Term, right: &Term| Term::node(law.op, [left.clone(), right.clone()]);
    if law.is_replication(form) {
        return vec![congruence(form.clone(), beside(body, form))];
    }
    let [first, second] = whole.args() else { unreachable!("a form with laws is binary") };
    let unit = law.unit.expect("a restriction is over a form with a unit").term();
    let primed = Vec::from_iter(header.iter().map(|place| match place {
        Term::Meta(name, _) => Term::Meta(Name::new(&format!("{name}'")), Span::NONE),
        _ => place.clone(),
    }));
    let mut extrusion = congruence(around(header, whole), beside(first, &around(header, second)));
    extrusion.say(" if ").append(&printer.term(&header[0]));
    extrusion.say(" is not free in ").append(&printer.term(first));
    vec![
        extrusion,
        congruence(around(header, &unit), unit),
        congruence(around(header, &around(&primed, body)), around(&primed, form)),
    ]
}
