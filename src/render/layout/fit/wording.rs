//! The text of one node: its conclusion with the marks, its label and its side conditions.

use crate::model::{Above, Derivation, Path, Relation, Standing, Term};
use crate::render::layout::naming::Abbreviations;
use crate::render::layout::style::{Blank, Style};
use crate::syntax::{Charset, Focus, Mark, Names, Position, Printer, Role, Text, metavariable};

/// Finding a node's redex takes time in its height, so very tall trees are not marked.
const TALLEST_MARKED: usize = 100;

/// A pattern that spells out a term's operator, and nothing under that.
const ONLY_THE_HEAD: &Term = &Term::Hole;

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

    /// What `look` finds with these names in the place of its own.
    pub fn trying<T>(&mut self, names: &mut Names, look: impl FnOnce(&Wording) -> T) -> T {
        self.swap(names);
        let found = look(self);
        self.swap(names);
        found
    }

    pub fn swap(&mut self, names: &mut Names) {
        std::mem::swap(&mut self.abbreviations.names, names);
    }

    /// Under the node's own bar, where the shape that its rule looks at must show.
    pub fn conclusion(&self, index: usize, node: &Derivation, budget: usize) -> Text {
        self.judgement(index, node, budget, |path| pattern(node, path))
    }

    /// With the name of a subderivation. No rule looks at it there, but a redex still shows.
    pub fn citation(&self, index: usize, node: &Derivation, budget: usize) -> Text {
        let is_step = node.conclusion.relation == Relation::SMALL_STEP;
        self.judgement(index, node, budget, |path| pattern(node, path).filter(|_| is_step))
    }

    fn judgement<'n>(
        &self,
        index: usize,
        node: &'n Derivation,
        budget: usize,
        pattern: impl Fn(&[u8]) -> Option<&'n Term>,
    ) -> Text {
        let printer = self.printer(budget);
        let printer = if index == 0 { printer } else { printer.at(Position::Expression) };
        let paths = paths(node);
        let redex = paths.as_ref().map_or(&[][..], |(redex, _)| redex);
        let pattern = if self.abbreviations.names.is_empty() { None } else { pattern(redex) };
        let focus = |mark| match pattern {
            Some(pattern) => Some(Focus::Matched(redex, mark, pattern)),
            None => (mark != Mark::None).then_some(Focus::Term(redex, mark)),
        };
        if self.style.blank == Blank::Results {
            match node.conclusion.as_triple() {
                Some(_) if index == 0 => {}
                Some([_, command, _]) => {
                    let (gap, mut line) = (printer.braced(&Blank::gap(12)), Text::default());
                    let command = printer.focused(command, focus(Mark::None));
                    line.append(&gap).space().append(&command).space().append(&gap);
                    return line;
                }
                None => return Blank::result_of(&node.conclusion, printer, focus(Mark::None)),
            }
        }
        let marks = match (&paths, node.standing) {
            (Some((_, Some(result))), Standing::Proved)
                if pattern.is_some() && is_new(node, redex, result) =>
            {
                [focus(Mark::Redex), Some(Focus::Matched(result, Mark::Result, ONLY_THE_HEAD))]
            }
            (Some((_, result)), Standing::Proved) => {
                [focus(Mark::Redex), Some(result_focus(result))]
            }
            (Some(_), _) => [focus(Mark::Failure), None],
            (None, _) => [focus(Mark::None), None],
        };
        let line = printer.judgement(&node.conclusion, marks);
        if node.standing == Standing::Unprovable && paths.is_none() {
            line.marked(Mark::Failure)
        } else {
            line
        }
    }

    pub fn label(&self, node: &Derivation) -> Text {
        match (self.style.blank, node.standing) {
            (_, Standing::Unprovable) => Text::prose("no rule").marked(Mark::Failure),
            (Blank::Rules, _) => Blank::for_rule(self.style.ruler),
            _ => self.style.printer.rule_name(node.name()),
        }
    }

    pub fn condition(&self, node: &Derivation, above: &Above, budget: usize) -> Text {
        match above {
            Above::Condition(_) if self.style.blank == Blank::Results => Blank::gap(12),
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

/// The pattern that the rule at work has for what stands at `path` in the node's subject. `None`
/// if any term would do; for a whole loop, which books call `w` even under its own rule; and for a
/// value that is its own result.
pub fn pattern<'n>(node: &'n Derivation, path: &[u8]) -> Option<&'n Term> {
    let is_step = node.conclusion.relation == Relation::SMALL_STEP;
    let term = node.conclusion.subject()?.at(path)?;
    let result = node.conclusion.to.as_ref().and_then(|to| to.term.as_ref());
    (!is_loop(node) && (is_step || result != Some(term))).then_some(())?;
    let at_work = if path.is_empty() { node } else { node.spine().last()? };
    let Some(subject) = at_work.rule.as_ref().and_then(|rule| rule.conclusion.subject()) else {
        return Some(ONLY_THE_HEAD);
    };
    let found = subject.subterms().find(|own| own.op().is_some() && own.op() == term.op());
    found.or(is_step.then_some(ONLY_THE_HEAD))
}

/// Whether a step makes its result, rather than pick it from among the parts of its redex.
fn is_new(node: &Derivation, redex: &[u8], result: &[u8]) -> bool {
    let old = node.conclusion.subject().and_then(|term| term.at(redex));
    let new = node.conclusion.to.as_ref().and_then(|to| to.term.as_ref()?.at(result));
    new.zip(old).is_some_and(|(new, old)| {
        let mut parts = old.args().iter().flat_map(|part| part.args().iter().chain([part]));
        !new.is_loop() && !parts.any(|part| part == new)
    })
}

/// Whether `node` runs a whole loop, and does not just unroll it.
pub fn is_loop(node: &Derivation) -> bool {
    let is_step = node.conclusion.relation == Relation::SMALL_STEP;
    !is_step && node.conclusion.subject().is_some_and(Term::is_loop)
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
