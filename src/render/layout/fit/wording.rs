//! The text of one node: its conclusion with the marks, its label and its side conditions.

use crate::model::{Above, Derivation, Path, Relation, Standing, Term};
use crate::render::layout::legend::Abbreviations;
use crate::render::layout::style::{Blank, Style};
use crate::syntax::{Charset, Focus, Mark, Position, Printer, Role, Text, metavariable};

/// Finding a node's redex takes time in its height, so very tall trees are not marked.
const TALLEST_MARKED: usize = 100;

pub struct Wording {
    pub style: Style,
    pub abbreviations: Abbreviations,
}

impl Wording {
    pub fn new(style: Style) -> Wording {
        Wording { style, abbreviations: Abbreviations::default() }
    }

    pub fn printer(&self, budget: usize) -> Printer<'_> {
        let printer = Printer { budget, ..self.style.printer };
        if self.abbreviations.names.is_empty() {
            printer
        } else {
            printer.naming(&self.abbreviations.names)
        }
    }

    pub fn conclusion(&self, index: usize, node: &Derivation, budget: usize) -> Text {
        let printer = self.printer(budget);
        let printer = if index == 0 { printer } else { printer.at(Position::Expression) };
        if self.style.blank == Blank::Results {
            match node.conclusion.as_triple() {
                Some(_) if index == 0 => {}
                Some([_, command, _]) => {
                    let (gap, mut line) = (braced(&Blank::gap(10)), Text::default());
                    line.append(&gap).space().append(&printer.term(command)).space().append(&gap);
                    return line;
                }
                None => return Blank::result_of(&node.conclusion, printer),
            }
        }
        let paths = paths(node);
        let marks = paths.as_ref().map(|(redex, result)| match node.standing {
            Standing::Proved => [Some(Focus::Term(redex, Mark::Redex)), Some(result_focus(result))],
            _ => [Some(Focus::Term(redex, Mark::Failure)), None],
        });
        let line = printer.judgement(&node.conclusion, marks.unwrap_or([None; 2]));
        if node.standing == Standing::Unprovable && marks.is_none() {
            line.marked(Mark::Failure)
        } else {
            line
        }
    }

    pub fn label(&self, node: &Derivation) -> Text {
        match (self.style.blank, node.standing) {
            (_, Standing::Unprovable) => Text::prose("no rule").marked(Mark::Failure),
            (Blank::Rules, _) => Blank::gap(7),
            _ => self.style.printer.rule_name(node.name()),
        }
    }

    pub fn condition(&self, node: &Derivation, above: &Above, budget: usize) -> Text {
        match above {
            Above::Condition(_) if self.style.blank == Blank::Results => Blank::gap(10),
            Above::Condition(condition) => {
                self.printer(budget).formula(&self.in_context(node, condition))
            }
            Above::Failing(condition) => {
                let mut line = self.printer(budget).formula(&self.in_context(node, condition));
                line.space().put(self.style.printer.charset.pick("✗", "(fails)"), Role::Symbol);
                line.marked(Mark::Failure)
            }
            Above::Premise => Text::default(),
        }
    }

    fn in_context(&self, node: &Derivation, term: &Term) -> Term {
        match self.style.printer.notation.declared {
            Some(_) => node.in_context(term, &|own| self.abbreviations.names.contains_key(own)),
            None => term.clone(),
        }
    }
}

/// Where a small step's redex and result are, or where it fails.
pub fn paths(node: &Derivation) -> Option<(Path, Option<Path>)> {
    let is_settled = !matches!(node.standing, Standing::Reached(_) | Standing::Asked);
    let is_step = node.conclusion.relation == Relation::SMALL_STEP;
    (is_step && is_settled && node.size() <= TALLEST_MARKED).then(|| node.focus())
}

/// A step with no result in the term has its result in the store.
pub fn result_focus(result: &Option<Path>) -> Focus<'_> {
    result.as_ref().map_or(Focus::Store(Mark::Result), |path| Focus::Term(path, Mark::Result))
}

/// `D₁`
pub fn part_name(number: usize, charset: Charset) -> Text {
    Text::of(&metavariable(&format!("D{number}"), charset), Role::Function)
}

/// `{A}`
pub fn braced(assertion: &Text) -> Text {
    Text::of("{", Role::Symbol).append(assertion).put("}", Role::Symbol).clone()
}
