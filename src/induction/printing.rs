//! This module prints the terms, facts and lemmas of a proof, so that they read back as they are.

use super::kernel::{
    Fact, Function, Lemma, Predicate, Schematic, SpelledFunction, Statement, Symbol, Theory,
    variables_of,
};
use crate::model::{
    Comparison, Judgement, Op, Premise, Relation, Side, Span, TemplateSymbol, Term,
};
use crate::rules::{CONTRADICTION, Collection, Membership};
use crate::syntax::declared::plain_metavariable;
use crate::syntax::{Printer, Role, Text};

/// What stands between two facts of a line.
pub const GAP: &str = "   ";

#[derive(Clone, Copy)]
pub struct FactPrinter<'p> {
    pub theory: &'p Theory<'p>,
    pub printer: Printer<'p>,
}

impl Schematic {
    pub fn as_term(&self) -> Term {
        let args = || self.args().iter().map(Schematic::as_term);
        match self {
            Schematic::Variable(variable) if !variable.name.as_str().starts_with('?') => {
                Term::Meta(variable.name, Span::NONE)
            }
            Schematic::Variable(_) | Schematic::Wildcard(_) => Term::meta("?"),
            Schematic::Literal(literal) => literal.clone(),
            Schematic::Node(node) => match &node.symbol {
                Symbol::Constructor(op) if is_juxtaposition(*op) => {
                    // `e1{v/x} e2` could also be read with the substitution before `e2`.
                    let bracketed = |arg: &Schematic| match arg.function() {
                        Some(Function::Substitute) => in_brackets(arg),
                        _ => arg.as_term(),
                    };
                    Term::node(*op, self.args().iter().map(bracketed))
                }
                Symbol::Constructor(op) => Term::node(*op, args()),
                Symbol::Function(function)
                    if function.spelling.op() == Some(Op::LOOKUP)
                        && node.args[0].as_cell().is_some() =>
                {
                    filled(
                        &function.spelling,
                        &[in_brackets(&node.args[0]), node.args[1].as_term()],
                    )
                }
                Symbol::Function(function) => filled(&function.spelling, &Vec::from_iter(args())),
            },
        }
    }
}

fn in_brackets(term: &Schematic) -> Term {
    Term::node(Op::TRUTH, [term.as_term()])
}

/// Whether two places of a declared form stand side by side, as those of `e1 e2` do.
fn is_juxtaposition(op: Op) -> bool {
    use TemplateSymbol::{Place, Space};
    op.operator().template.windows(3).any(|items| matches!(items, [Place(_), Space, Place(_)]))
}

fn filled(spelling: &Term, operands: &[Term]) -> Term {
    match (0..operands.len()).find(|index| SpelledFunction::placeholder(*index) == *spelling) {
        Some(index) => operands[index].clone(),
        None => spelling.map_args(|_, arg| filled(arg, operands)),
    }
}

/// `text` with its metavariables as people type them: `e1'` for `e₁′`.
pub fn typed(text: &Text) -> String {
    let token = |(token, role, _): (&str, Role, _)| match role {
        Role::Meta => plain_metavariable(&token.replace('′', "'")),
        _ => token.to_string(),
    };
    text.tokens().map(token).collect()
}

/// `texts` in a row, with `separator` between each two.
pub fn joined(texts: impl IntoIterator<Item = Text>, separator: &str) -> Text {
    let mut row = Text::default();
    for (index, text) in texts.into_iter().enumerate() {
        row.say(if index == 0 { "" } else { separator }).append(&text);
    }
    row
}

impl FactPrinter<'_> {
    pub fn term(&self, term: &Schematic) -> Text {
        self.printer.formula(&term.as_term())
    }

    fn judgement(&self, relation: Relation, places: &[Schematic]) -> Text {
        let sorts = &self.theory.sorts;
        let side = |place: &Schematic| match place.args() {
            [term, store] if place.constructor() == Some(Op::PAIR) => {
                Side::new(Some(term.as_term()), [store.as_term()])
            }
            _ if sorts.has_sort(place, sorts.stores) => Side::new(None, [place.as_term()]),
            _ => Side::new(Some(place.as_term()), []),
        };
        let [from, to] = match self.printer.notation.layout(relation) {
            Some(layout) => layout.sides(&Vec::from_iter(places.iter().map(Schematic::as_term))),
            None => [side(&places[0]), side(&places[1])],
        };
        self.printer.premise(&Premise::Judgement(Judgement { relation, from, to: Some(to) }))
    }

    pub fn fact(&self, fact: &Fact) -> Text {
        let pick = |unicode, ascii| self.printer.charset.pick(unicode, ascii);
        let infix = |sign: &str, right: &Text| {
            let mut text = self.operand(&fact.args[0]);
            text.space().put(sign, Role::Symbol).space().append(right);
            text
        };
        match fact.predicate {
            Predicate::Derivable(relation) => self.judgement(relation, &fact.args),
            Predicate::Underivable(relation) => {
                joined([Text::prose("not"), self.judgement(relation, &fact.args)], " ")
            }
            Predicate::Compare(comparison) => {
                let sign = match comparison {
                    Comparison::Equal => "=",
                    Comparison::Unequal => pick("≠", "!="),
                    Comparison::Less => "<",
                    Comparison::AtMost => pick("≤", "<="),
                    Comparison::Greater => ">",
                    Comparison::AtLeast => pick("≥", ">="),
                };
                infix(sign, &self.operand(&fact.args[1]))
            }
            Predicate::Member(collection, membership) => {
                let sign = if membership == Membership::In {
                    pick("∈", "in")
                } else {
                    pick("∉", "notin")
                };
                let mut whole = self.term(&fact.args[1]);
                if collection != Collection::Items {
                    let mut call = Text::of(
                        if collection == Collection::Keys { "dom" } else { "fv" },
                        Role::Keyword,
                    );
                    call.put("(", Role::Symbol).append(&whole).put(")", Role::Symbol);
                    whole = call;
                }
                infix(sign, &whole)
            }
            Predicate::HasSort(_) | Predicate::IsDefined => {
                infix("=", &self.operand(&fact.args[0]))
            }
        }
    }

    /// One side of a comparison. A test of the built-in grammar needs brackets there.
    fn operand(&self, term: &Schematic) -> Text {
        if !term.constructor().is_some_and(Op::is_logical) {
            return self.term(term);
        }
        let mut text = Text::of("(", Role::Symbol);
        text.append(&self.term(term)).put(")", Role::Symbol);
        text
    }

    pub fn facts(&self, facts: &[Fact]) -> Vec<Text> {
        facts.iter().map(|fact| self.fact(fact)).collect()
    }

    /// The facts of each alternative.
    pub fn alternatives(&self, statement: &Statement) -> Vec<Vec<Text>> {
        statement.0.iter().map(|facts| self.facts(facts)).collect()
    }

    pub fn statement(&self, statement: &Statement) -> Text {
        statement_text(&self.alternatives(statement))
    }

    /// The metavariables of `lemma` that no premise has, which need a `for all`.
    pub fn quantified(&self, lemma: &Lemma) -> Vec<Text> {
        let mentioned = variables_of(&lemma.premises);
        let others = lemma.variables.iter().filter(|variable| !mentioned.contains(variable));
        others.map(|variable| self.term(&(*variable).into())).collect()
    }

    /// The lines of `lemma` as a paragraph of `properties`, with `label` on its bar.
    pub fn paragraph(&self, lemma: &Lemma, label: &str) -> Vec<String> {
        const WIDEST_ROW: usize = 76;
        let quantified = self.quantified(lemma);
        let mut rows: Vec<Text> = Vec::new();
        if !quantified.is_empty() {
            rows.push(joined([Text::prose("for all"), joined(quantified, ", ")], " "));
        }
        for premise in self.facts(&lemma.premises) {
            match rows.last_mut() {
                Some(row) if row.width() + GAP.len() + premise.width() <= WIDEST_ROW => {
                    _ = row.say(GAP).append(&premise)
                }
                _ => rows.push(premise),
            }
        }
        let conclusion = self.statement(&lemma.conclusion);
        let width = rows.iter().chain([&conclusion]).map(Text::width).fold(3, usize::max);
        let bar = format!("{} {label}", "-".repeat(width)).trim_end().to_string();
        rows.iter().map(typed).chain([bar, typed(&conclusion)]).collect()
    }
}

/// A statement on one line, given the facts of each of its alternatives.
pub fn statement_text(alternatives: &[Vec<Text>]) -> Text {
    if alternatives.is_empty() {
        return Text::prose(CONTRADICTION);
    }
    joined(alternatives.iter().map(|facts| joined(facts.iter().cloned(), GAP)), "   or   ")
}
