//! Rules that their file states once, with `⊕` for the operator.

use crate::model::Schema;
use crate::render::layout::style::{Blank, Style};
use crate::syntax::{Position, Role, Text};

pub struct Family {
    pub premises: Vec<Text>,
    pub conclusion: Text,
    pub label: Text,
    /// "ADD for +, SUB for -"
    pub members: Text,
}

impl Family {
    /// `None` unless there are several, and they differ in nothing but their operator. A worksheet
    /// asks for each rule by itself.
    pub fn of<'s>(rules: impl IntoIterator<Item = &'s Schema>, style: Style) -> Option<Family> {
        let (rules, printer) = (Vec::from_iter(rules), style.printer.at(Position::Expression));
        let [first, .., last] = rules[..] else { return None };
        (rules.iter().all(|own| own.is_of_family) && style.blank == Blank::Nothing).then_some(())?;
        let lines = |rule: &Schema| {
            let premises = rule.premises.iter().map(|own| printer.premise(own));
            Vec::from_iter(premises.chain([printer.judgement(&rule.conclusion, [None; 2])]))
        };
        let all = Vec::from_iter(rules.iter().map(|own| lines(own)));
        let sign = printer.charset.pick("⊕", "(+)");
        let mut premises = all[0].clone();
        for other in &all[1..] {
            (other.len() == premises.len()).then_some(())?;
            let pairs = premises.iter().zip(other);
            premises = pairs.map(|(own, other)| common(own, other, sign)).collect::<Option<_>>()?;
        }
        let (conclusion, mut members) = (premises.pop()?, Text::default());
        let place = conclusion.tokens().position(|(token, ..)| token == sign)?;
        for (rule, lines) in rules.iter().zip(&all) {
            members.say(if members.is_empty() { "" } else { ", " });
            members.append(&printer.rule_name(&rule.name)).say(" for ");
            members.push(lines.last()?.tokens().nth(place)?);
        }
        let mut label = printer.rule_name(&first.name);
        label.say(if rules.len() == 2 { ", " } else { printer.charset.pick(" … ", " ... ") });
        label.append(&printer.rule_name(&last.name));
        Some(Family { premises, conclusion, label, members })
    }
}

/// The line that both are, with `sign` for each operator in which they differ.
fn common(a: &Text, b: &Text, sign: &str) -> Option<Text> {
    (a.tokens().count() == b.tokens().count()).then_some(())?;
    let is_operator = |role| matches!(role, Role::Symbol | Role::Keyword);
    let mut line = Text::default();
    for (own, other) in a.tokens().zip(b.tokens()) {
        match own == other {
            true => line.push(own),
            false if is_operator(own.1) && is_operator(other.1) => _ = line.put(sign, Role::Symbol),
            false => return None,
        }
    }
    Some(line)
}
