//! From rules as written to matchers, checking shapes and the order of binding on the way.

use super::binders::unknown_binders;
use super::draft::{Draft, Origin, Section, Written, is_output, is_store, sort_of};
use super::reader::Result;
use super::{Expression, Head, Line, Mask, Pattern, Rule, Rules, Sided, Sorts, System, shape};
use crate::model::{
    Diagnostic, Judgement, Name, Op, Premise, Relation, Schema, Side, Source, Span, Store, Term,
};
use crate::syntax::{Charset, Header, Position, Printer};
use std::rc::Rc;
use std::sync::Arc;

/// Patterns are matched by plain recursion, so their size is bounded.
const LARGEST_TERM: u32 = 500;

pub fn compile(draft: Draft, source: &Arc<Source>) -> Result<Rules> {
    let sorts = Sorts::new(&draft.productions).ok_or_else(|| {
        let most = Mask::MOST;
        Diagnostic::new(format!(
            "{} has more sorts and nested forms than the limit of {most}",
            source.name
        ))
    })?;
    if draft.sections.iter().all(Option::is_none) {
        let hint = "start from a copy: `premise rules arith --source > mine.rules`";
        let empty = if source.text.trim().is_empty() { "is empty: it " } else { "" };
        return Err(Diagnostic::new(format!("{} {empty}has no rules", source.name)).hint(hint));
    }
    let language = Language { draft: &draft, sorts: &sorts, source };
    let system = |relation: Relation| {
        draft.sections[relation as usize]
            .as_ref()
            .map(|section| language.system(relation, section))
            .transpose()
    };
    let systems = [system(Relation::SmallStep)?, system(Relation::BigStep)?];
    let warnings = [draft.warnings.clone(), unknown_binders(&draft)].concat();
    let Draft { name, notation, grammar, unset, value, productions, .. } = draft;
    let (summary, source) = (Header::of(source).summary, source.clone());
    Ok(Rules {
        name,
        summary,
        source,
        notation,
        grammar,
        unset,
        value,
        productions,
        sorts,
        warnings,
        systems,
    })
}

struct Language<'a> {
    draft: &'a Draft,
    sorts: &'a Sorts,
    /// The file that is being loaded, as opposed to those that it extends.
    source: &'a Arc<Source>,
}

/// One rule being compiled.
struct Scope<'a> {
    language: &'a Language<'a>,
    origin: &'a Origin,
    slots: Vec<Name>,
    subject: Option<Term>,
}

/// Whether `+` builds a term or adds.
#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Syntax,
    Mathematics,
}

impl<'a> Language<'a> {
    fn scope(&'a self, origin: &'a Origin) -> Scope<'a> {
        Scope { language: self, origin, slots: Vec::new(), subject: None }
    }

    fn system(&self, relation: Relation, section: &Section) -> Result<System> {
        let needs_final = relation == Relation::SmallStep && !section.irreducible_is_final;
        let has_store = |(side, _): &(Side, Origin)| side.store.is_some();
        let fault = if section.starts.is_empty() {
            Some(("has no `start` line", "say what a run starts from: `start ⟨σ, e⟩`"))
        } else if section.starts.iter().any(|start| {
            start.0.term.is_none() || has_store(start) != has_store(&section.starts[0])
        }) {
            Some((
                "has a `start` of the wrong shape",
                "each start has a term; all have a store, or none",
            ))
        } else if needs_final && section.finals.is_empty() {
            Some(("has no `final` line", "say where a run ends: `final ⟨σ, n⟩`"))
        } else {
            None
        };
        if let Some((fault, hint)) = fault {
            let Origin { source, span } = &section.origin;
            return Err(source.error(*span, format!("this section {fault}")).hint(hint));
        }
        let patterns = |sides: &[(Side, Origin)]| -> Result<Vec<_>> {
            sides.iter().map(|(side, origin)| self.scope(origin).side_pattern(side)).collect()
        };
        let (start_patterns, final_patterns) =
            (patterns(&section.starts)?, patterns(&section.finals)?);
        let rules = section.rules.iter().map(|rule| self.scope(&rule.origin).rule(rule));
        let rules = rules.collect::<Result<Vec<_>>>()?;
        let mut by_head = vec![Vec::new(); Head::COUNT];
        for (rule, index) in rules.iter().zip(0..) {
            let heads = match &rule.from.term {
                Some(Pattern::Node(op, _)) => vec![Head::node(*op).index()],
                Some(Pattern::Leaf(leaf)) => vec![Head::of(leaf).index()],
                Some(Pattern::Bind(_, sort)) => self.sorts.heads(*sort),
                _ => Vec::new(),
            };
            heads.into_iter().for_each(|head| by_head[head].push(index));
        }
        let written =
            |sides: &[(Side, Origin)]| sides.iter().map(|(side, _)| side.clone()).collect();
        let (starts, finals) = (written(&section.starts), written(&section.finals));
        let irreducible_is_final = section.irreducible_is_final;
        Ok(System {
            rules,
            starts,
            finals,
            start_patterns,
            final_patterns,
            irreducible_is_final,
            by_head,
        })
    }

    /// `term` with `σ(x)` as a lookup rather than an application, and `×` where `*` multiplies.
    fn resolved(&self, term: &Term, mode: Mode) -> Term {
        let Some((op, args)) = term.view() else { return term.clone() };
        let op = match op {
            Op::App if is_store(&self.draft.productions, &args[0]) => Op::Lookup,
            Op::Mul if mode == Mode::Mathematics => Op::Times,
            op => op,
        };
        let inner = argument_mode(term, op, mode);
        Term::node_at(op, args.iter().map(|arg| self.resolved(arg, inner)).collect(), term.span())
    }
}

fn is_computed(op: Op, mode: Mode) -> bool {
    let is_operator = op.is_arithmetic()
        || op.is_comparison()
        || matches!(op, Op::Neg | Op::Not | Op::And | Op::Or);
    matches!(op, Op::Lookup | Op::Update | Op::Subst | Op::Meaning)
        || mode == Mode::Mathematics && is_operator
}

fn argument_mode(term: &Term, op: Op, mode: Mode) -> Mode {
    let computes =
        is_output(term) || is_computed(op, mode) && !matches!(op, Op::Subst | Op::Meaning);
    if computes { Mode::Mathematics } else { Mode::Syntax }
}

impl Scope<'_> {
    fn error<T>(&self, at: Span, message: impl Into<String>, hint: &str) -> Result<T> {
        Err(self.origin.source.error(at, message).hint(hint))
    }

    fn is_inherited(&self) -> bool {
        !Arc::ptr_eq(&self.origin.source, self.language.source)
    }

    fn rule(mut self, written: &Written) -> Result<Rule> {
        let (conclusion, at) = &written.conclusion;
        let conclusion = self.checked(conclusion, *at)?;
        let (Some(left), Some(right)) = (conclusion.from(), conclusion.to()) else {
            return self.error(*at, "a conclusion needs an arrow", "write `e → e'`");
        };
        let from = self.side_pattern(left)?;
        self.subject = left.term.clone().filter(|term| term.op().is_some());
        let (mut lines, mut premises, mut bound) = (Vec::new(), Vec::new(), vec![self.slots.len()]);
        for (premise, at) in &written.premises {
            let premise = match premise {
                Premise::Judgement(judgement) => Premise::Judgement(self.checked(judgement, *at)?),
                Premise::Condition(condition) => {
                    self.check_size(condition)?;
                    Premise::Condition(self.language.resolved(condition, Mode::Mathematics))
                }
            };
            lines.push(self.line(&premise, *at)?);
            premises.push(premise);
            bound.push(self.slots.len());
        }
        let mut to = self.side_expression(right)?;
        if let Some(result) =
            right.term.as_ref().filter(|result| self.is_calculation(&conclusion, result))
        {
            let result = self.language.resolved(result, Mode::Mathematics);
            to.term = Some(self.expression(&result, Mode::Mathematics)?);
        }
        let hole = shape::hole(&premises, &conclusion);
        let shape = shape::classify(&from, &lines, &to, hole.as_ref());
        let schema = Schema::new(written.name.clone(), self.slots, premises, conclusion, hole);
        Ok(Rule { schema: Rc::new(schema), from, lines, to, bound, shape })
    }

    /// `⇓ n + m` is the blackboard's way to say `⇓ p` with `p = n + m`.
    fn is_calculation(&self, conclusion: &Judgement, result: &Term) -> bool {
        let productions = &self.language.draft.productions;
        let is_arithmetic = |part: &Term| match part {
            Term::Meta(name, _) => sort_of(productions, name.as_str()).is_some_and(|sort| {
                matches!(productions[sort].alternatives[..], [super::Alternative::Integer])
            }),
            Term::Node(node) => {
                node.op.is_arithmetic() || node.op.is_comparison() || node.op == Op::Neg
            }
            _ => part.as_int().is_some(),
        };
        conclusion.relation() == Some(Relation::BigStep)
            && result.op().is_some()
            && result.subterms().all(is_arithmetic)
    }

    fn check_size(&self, term: &Term) -> Result<()> {
        match term.size() > LARGEST_TERM {
            true => self.error(
                term.span(),
                format!("this term has more than the limit of {LARGEST_TERM} nodes"),
                "split the rule",
            ),
            false => Ok(()),
        }
    }

    /// `judgement` resolved, if its two sides have shapes that its section declares.
    fn checked(&self, judgement: &Judgement, at: Span) -> Result<Judgement> {
        judgement.parts().into_iter().try_for_each(|part| self.check_size(part))?;
        let Judgement::Transition { relation, from, to: Some(to) } = judgement else {
            return Ok(judgement.clone());
        };
        let Some(section) = &self.language.draft.sections[*relation as usize] else {
            return self.error(
                at,
                format!("this needs {} rules, and there are none", relation.name()),
                "add them, or remove this rule",
            );
        };
        let results: Vec<_> = match relation {
            Relation::SmallStep => section.starts.iter().chain(&section.finals).collect(),
            Relation::BigStep => section.finals.iter().collect(),
        };
        let parts = |side: &Side| (side.term.is_some(), side.store.is_some());
        for (side, allowed, place) in
            [(from, section.starts.iter().collect(), "left"), (to, results, "right")]
        {
            if allowed.is_empty() || allowed.iter().any(|(shape, _)| parts(shape) == parts(side)) {
                continue;
            }
            let printer = Printer::new(Charset::Unicode, self.language.draft.notation)
                .at(Position::Expression);
            let shapes: Vec<_> =
                allowed.iter().map(|(shape, _)| printer.side(shape, None).to_string()).collect();
            let mut hint =
                format!("`start` and `final` allow only the shape of {}", shapes.join(" or "));
            if self.is_inherited() {
                hint += &format!(
                    "; replace this rule in {}, or remove it with `without`",
                    self.language.source.name
                );
            }
            return self.error(
                at,
                format!("the configuration {place} of the arrow has the wrong shape"),
                &hint,
            );
        }
        Ok(judgement.map(|part| self.language.resolved(part, Mode::Syntax)))
    }

    fn line(&mut self, premise: &Premise, at: Span) -> Result<Line> {
        let condition = match premise {
            Premise::Judgement(Judgement::Transition { relation, from, to: Some(to) }) => {
                let from = self.side_expression(from)?;
                return Ok(Line::Solve { relation: *relation, from, to: self.side_pattern(to)? });
            }
            Premise::Judgement(_) => {
                return self.error(at, "a premise needs an arrow", "write `e → e'`");
            }
            Premise::Condition(condition) => condition,
        };
        if let Some((Op::Eq, [left, right])) = condition.view() {
            for (new, value) in [(left, right), (right, left)] {
                let is_syntax = !new.op().is_some_and(|op| is_computed(op, Mode::Mathematics));
                if is_syntax && self.unbound(new).is_some() {
                    let value = self.expression(value, Mode::Mathematics)?;
                    return Ok(Line::Define(self.pattern(new)?, value));
                }
            }
        }
        let is_test =
            |op: Op| op.is_comparison() || matches!(op, Op::Not | Op::And | Op::Or | Op::Meaning);
        if !condition.op().is_none_or(is_test) {
            let hint =
                "a line with no arrow is mathematics: `p = n + m`, `n < m` or `σ' = σ[x ↦ n]`";
            return self.error(at, "this side condition is neither an equation nor a test", hint);
        }
        Ok(Line::Test(self.expression(condition, Mode::Mathematics)?))
    }

    fn unbound(&self, term: &Term) -> Option<Name> {
        term.subterms().find_map(|term| match term {
            Term::Meta(name, _) if !self.slots.contains(name) => Some(*name),
            _ => None,
        })
    }

    fn side_pattern(&mut self, side: &Side) -> Result<Sided<Pattern>> {
        side.parts().try_for_each(|part| self.check_size(part))?;
        let term = side.term.as_ref().map(|term| self.pattern(term)).transpose()?;
        Ok(Sided { term, store: side.store.as_ref().map(|store| self.pattern(store)).transpose()? })
    }

    fn side_expression(&self, side: &Side) -> Result<Sided<Expression>> {
        let part = |part: &Option<Term>| {
            part.as_ref().map(|part| self.expression(part, Mode::Syntax)).transpose()
        };
        Ok(Sided { term: part(&side.term)?, store: part(&side.store)? })
    }

    fn pattern(&mut self, term: &Term) -> Result<Pattern> {
        Ok(match term {
            Term::Meta(name, _) => match self.slots.iter().position(|bound| bound == name) {
                Some(slot) => Pattern::Same(slot),
                None => {
                    self.slots.push(*name);
                    let sort = sort_of(&self.language.draft.productions, name.as_str());
                    Pattern::Bind(self.slots.len() - 1, sort.map(Mask::of).unwrap_or_default())
                }
            },
            Term::Node(node) if is_computed(node.op, Mode::Syntax) || is_output(term) => {
                let hint = "put a metavariable here, and compare it in a side condition";
                return self.error(
                    node.span,
                    format!("{} cannot be matched against", node.op.description()),
                    hint,
                );
            }
            Term::Node(node) => {
                self.check_declared(term)?;
                Pattern::Node(
                    node.op,
                    node.args.iter().map(|arg| self.pattern(arg)).collect::<Result<_>>()?,
                )
            }
            leaf => Pattern::Leaf(leaf.clone()),
        })
    }

    /// An inherited rule may outlive its construct, and then just never fires.
    fn check_declared(&self, term: &Term) -> Result<()> {
        if self.is_inherited() || self.language.sorts.forms_like(term).next().is_some() {
            return Ok(());
        }
        let form = Printer::default().brief().term(term);
        let hint = format!("add it under `syntax`, for example `e ::= ... | {form}`");
        self.error(term.span(), "this construct is not in the language's syntax", &hint)
    }

    fn expression(&self, term: &Term, mode: Mode) -> Result<Expression> {
        let Some((op, args)) = term.view() else {
            let Term::Meta(name, at) = term else { return Ok(Expression::Leaf(term.clone())) };
            return match self.slots.iter().position(|bound| bound == name) {
                Some(slot) => Ok(Expression::Slot(slot)),
                None => self.error(
                    *at,
                    format!("`{name}` is used before anything binds it"),
                    "premises are solved in order: a metavariable gets its value left of the \
                     conclusion's arrow, right of a premise's arrow, or from `name = …`",
                ),
            };
        };
        if mode == Mode::Syntax && self.subject.as_ref() == Some(term) {
            return Ok(Expression::Subject);
        }
        let arg = |term_: &Term| self.expression(term_, argument_mode(term, op, mode));
        Ok(match (op, args) {
            (Op::Call, [_, store, n]) if is_output(term) => {
                Expression::Output(Box::new([arg(store)?, arg(n)?]))
            }
            (Op::Update, [store, x, value])
                if value.op() == Some(Op::Lookup) && value.args()[1] == *x =>
            {
                Expression::Restore(Box::new([arg(store)?, arg(x)?, arg(&value.args()[0])?]))
            }
            (Op::Meaning, [Term::Label(function), subject, store @ ..]) => {
                let empty = Term::Store(Store::default());
                let args = Box::new([arg(subject)?, arg(store.first().unwrap_or(&empty))?]);
                match function.as_str() {
                    "A" => Expression::Arithmetic(args),
                    "B" => Expression::Boolean(args),
                    _ => {
                        return self.error(
                            term.span(),
                            "a rule cannot call C",
                            "run a command with a premise",
                        );
                    }
                }
            }
            _ if is_computed(op, mode) => {
                Expression::Compute(op, args.iter().map(arg).collect::<Result<_>>()?)
            }
            _ => {
                self.check_declared(term)?;
                Expression::Build(op, args.iter().map(arg).collect::<Result<_>>()?)
            }
        })
    }
}
