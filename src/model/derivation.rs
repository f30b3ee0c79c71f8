//! This module defines inference rules as they are written, and the proof trees that they build.

use super::{Binders, Hole, Judgement, Name, Op, Path, Purpose, Route, Span, Term};
use smallvec::{SmallVec, smallvec};
use std::rc::Rc;
use std::sync::Arc;

/// A proof tree. The one type serves small steps, big steps and Hoare logic.
#[derive(Debug)]
pub struct Derivation {
    /// `None` for a goal to which no rule has been applied.
    pub rule: Option<Rc<Schema>>,
    pub conclusion: Judgement,
    /// What each of the rule's metavariables stands for, where that is known.
    pub bindings: Box<[Option<Term>]>,
    pub premises: Vec<Rc<Derivation>>,
    pub standing: ProofStatus,
    pub moments: Moments,
    /// The number of nodes in this tree.
    size: u32,
}

/// When a node's goal was posed and settled, for a tree that is shown growing. Time is counted in
/// solved unknowns.
#[derive(Clone, Copy, Debug, Default)]
pub struct Moments {
    /// How many unknowns had been solved when the goal was posed.
    pub posed: u32,
    /// How many unknowns had been solved when the goal was settled.
    pub settled: u32,
    /// Whether the goal came with its results.
    pub has_results: bool,
}

/// How far the proof of a node has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProofStatus {
    Proved,
    /// The rule's line with this index fails; the lines after it were never tried.
    FailsAt(u32),
    /// Only this many of the rule's lines are written down so far.
    Reached(u32),
    /// A goal that no rule proves.
    Unprovable,
    /// A goal for which a person is to choose the rule.
    Asked,
}

/// An inference rule over metavariables.
#[derive(Debug)]
pub struct Schema {
    pub name: String,
    pub metavariables: Vec<Name>,
    /// The lines above the bar, in the order in which they are solved.
    pub premises: Vec<Premise>,
    pub conclusion: Judgement,
    /// Where the step happens, if that is in a subterm.
    pub hole: Option<Hole>,
    /// Whether its file states it together with others, with `⊕` for the operator.
    pub is_of_family: bool,
    /// The rule as its file writes it, if this is that rule with its ellipses filled in.
    pub general: Option<Rc<Schema>>,
    /// The binders of its language, if it substitutes.
    binders: Option<Arc<Binders>>,
    /// The metavariables that it plugs terms into.
    contexts: Vec<Name>,
}

impl Schema {
    pub fn new(
        name: String,
        metavariables: Vec<Name>,
        premises: Vec<Premise>,
        conclusion: Judgement,
        hole: Option<Hole>,
        binders: &Arc<Binders>,
    ) -> Schema {
        let lines = premises.iter().flat_map(Premise::parts);
        let parts: Vec<_> = lines.chain(conclusion.parts()).flat_map(Term::subterms).collect();
        let substitutes = parts.iter().any(|part| part.op() == Some(Op::SUBST));
        let binders = if substitutes { Some(binders.clone()) } else { None };
        let is_plugged = |name: &&Name| {
            let context = Term::Meta(**name, Span::NONE);
            parts.iter().any(|part| part.purpose() == Purpose::Plug && part.args()[0] == context)
        };
        let contexts = metavariables.iter().filter(is_plugged).copied().collect();
        Schema {
            name,
            metavariables,
            premises,
            conclusion,
            hole,
            is_of_family: false,
            general: None,
            binders,
            contexts,
        }
    }

    /// Its premises, without the side conditions.
    pub fn judgements(&self) -> impl Iterator<Item = &Judgement> {
        self.premises.iter().filter_map(Premise::judgement)
    }

    /// Returns this rule with other lines, in which its ellipses are filled in.
    pub fn unrolled(
        self: &Rc<Schema>,
        metavariables: Vec<Name>,
        premises: Vec<Premise>,
        conclusion: Judgement,
        hole: Option<Hole>,
    ) -> Schema {
        Schema {
            name: self.name.clone(),
            metavariables,
            premises,
            conclusion,
            hole,
            is_of_family: self.is_of_family,
            general: Some(self.clone()),
            binders: self.binders.clone(),
            contexts: self.contexts.clone(),
        }
    }

    /// Returns the rule as its file writes it.
    pub fn written(self: &Rc<Schema>) -> &Rc<Schema> {
        self.general.as_ref().unwrap_or(self)
    }
}

/// A line above the bar of a rule.
#[derive(Clone, Debug)]
pub enum Premise {
    Judgement(Judgement),
    Condition(Term),
}

impl Premise {
    pub fn judgement(&self) -> Option<&Judgement> {
        match self {
            Premise::Judgement(judgement) => Some(judgement),
            Premise::Condition(_) => None,
        }
    }

    pub fn parts(&self) -> SmallVec<[&Term; 4]> {
        match self {
            Premise::Judgement(judgement) => judgement.parts(),
            Premise::Condition(condition) => smallvec![condition],
        }
    }

    /// Returns how many of the following lines this one repeats, if it is `for each` or `∀`.
    pub fn governs(&self) -> Option<usize> {
        match self {
            Premise::Condition(heading) => match heading.view()? {
                (Op::FOR_EACH | Op::FOR_EACH_IN | Op::FOR_MEMBERS, [.., Term::Small(count, _)]) => {
                    Some(*count as usize)
                }
                _ => None,
            },
            Premise::Judgement(_) => None,
        }
    }

    pub fn map(&self, mut change: impl FnMut(&Term) -> Term) -> Premise {
        match self {
            Premise::Judgement(judgement) => Premise::Judgement(judgement.map(change)),
            Premise::Condition(condition) => Premise::Condition(change(condition)),
        }
    }

    pub fn try_map<E>(
        &self,
        mut change: impl FnMut(&Term) -> Result<Term, E>,
    ) -> Result<Premise, E> {
        Ok(match self {
            Premise::Judgement(judgement) => Premise::Judgement(judgement.try_map(change)?),
            Premise::Condition(condition) => Premise::Condition(change(condition)?),
        })
    }
}

/// One thing that is shown above the bar of a node.
pub enum AboveBar {
    /// The next of the node's premises.
    Premise,
    Condition(Term),
    /// A side condition that does not hold.
    Failing(Term),
}

impl Derivation {
    pub fn new(
        rule: Option<Rc<Schema>>,
        conclusion: Judgement,
        bindings: Box<[Option<Term>]>,
        premises: Vec<Rc<Derivation>>,
        standing: ProofStatus,
    ) -> Rc<Derivation> {
        Derivation::at(Moments::default(), rule, conclusion, bindings, premises, standing)
    }

    /// As [`Derivation::new`], for a node that was posed and settled at these `moments`.
    pub fn at(
        moments: Moments,
        rule: Option<Rc<Schema>>,
        conclusion: Judgement,
        bindings: Box<[Option<Term>]>,
        premises: Vec<Rc<Derivation>>,
        standing: ProofStatus,
    ) -> Rc<Derivation> {
        let size = premises.iter().fold(1u32, |size, premise| size.saturating_add(premise.size));
        Rc::new(Derivation { rule, conclusion, bindings, premises, standing, moments, size })
    }

    /// A judgement with nothing above it.
    pub fn open(goal: Judgement, standing: ProofStatus) -> Rc<Derivation> {
        Derivation::new(None, goal, Box::default(), Vec::new(), standing)
    }

    /// The conclusion as it was asked.
    pub fn goal(&self) -> Judgement {
        if self.moments.has_results { self.conclusion.clone() } else { self.conclusion.goal() }
    }

    /// The same tree with each of its terms changed, from the root up.
    pub fn map(&self, change: &mut impl FnMut(&Term) -> Term) -> Rc<Derivation> {
        let conclusion = self.conclusion.map(&mut *change);
        let premises =
            self.premises.iter().map(|premise| super::deep(|| premise.map(change))).collect();
        let bindings = self.bindings.iter().map(|value| value.as_ref().map(&mut *change)).collect();
        let rule = self.rule.clone();
        Derivation::at(self.moments, rule, conclusion, bindings, premises, self.standing)
    }

    /// The name of the rule, or `?` if none has been applied.
    pub fn name(&self) -> &str {
        self.rule.as_ref().map_or("?", |rule| &rule.name)
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.size as usize
    }

    /// The nodes in pre-order. A node's place in this order is its index everywhere.
    pub fn nodes(&self) -> impl Iterator<Item = &Derivation> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let node = pending.pop()?;
            pending.extend(node.premises.iter().rev().map(Rc::as_ref));
            Some(node)
        })
    }

    /// The premises with their indices in pre-order, given that this node has `index`.
    pub fn numbered(&self, index: usize) -> impl Iterator<Item = (usize, &Rc<Derivation>)> {
        self.premises.iter().scan(index + 1, |next, premise| {
            let premise_index = *next;
            *next += premise.size();
            Some((premise_index, premise))
        })
    }

    /// The nodes from the root to the one with this index, with their indices.
    pub fn ancestry(self: &Rc<Self>, index: usize) -> Vec<(usize, &Rc<Derivation>)> {
        let mut ancestors = vec![(0, self)];
        while let Some(&(node_index, node)) = ancestors.last() {
            match node.numbered(node_index).take_while(|(first, _)| *first <= index).last() {
                Some(next) => ancestors.push(next),
                None => break,
            }
        }
        ancestors
    }

    /// The premises and side conditions in the rule's order, with notes on renamed binders and on
    /// contexts.
    pub fn above(&self) -> Vec<AboveBar> {
        let Some(rule) = &self.rule else { return Vec::new() };
        let shown = match self.standing {
            ProofStatus::Proved | ProofStatus::Unprovable | ProofStatus::Asked => {
                rule.premises.len()
            }
            ProofStatus::FailsAt(line) => line as usize + 1,
            ProofStatus::Reached(lines) => lines as usize,
        };
        let mut premises = self.premises.iter();
        let mut above = Vec::new();
        for (index, line) in rule.premises.iter().enumerate().take(shown) {
            match line {
                Premise::Judgement(wanted) => {
                    let Some(premise) = premises.next() else { continue };
                    above.push(AboveBar::Premise);
                    if self.standing == ProofStatus::FailsAt(index as u32)
                        && let Some(equation) = self.failing_equation(wanted, premise)
                    {
                        above.push(AboveBar::Failing(equation));
                    }
                }
                Premise::Condition(condition) => {
                    let condition = self.instantiate(condition);
                    if self.standing == ProofStatus::FailsAt(index as u32) {
                        above.push(AboveBar::Failing(condition));
                    } else {
                        above.push(AboveBar::Condition(condition));
                    }
                }
            }
            if let Some(binders) = &rule.binders {
                self.note_renamings(line.parts(), binders, &mut above);
            }
        }
        if let (ProofStatus::Proved, Some(binders)) = (self.standing, &rule.binders) {
            self.note_renamings(rule.conclusion.parts(), binders, &mut above);
        }
        above.extend(rule.contexts.iter().filter_map(|name| {
            let context = self.value(*name).filter(|context| !context.is(&Term::Hole))?;
            let equation = [Term::Meta(*name, Span::NONE), context.clone()];
            Some(AboveBar::Condition(Term::node(Op::EQ, equation)))
        }));
        above
    }

    /// An equation such as `bool = int`, if `premise` is a judgement with a `form` that holds, but
    /// not with the results of `wanted`, which is what the rule asks for.
    fn failing_equation(&self, wanted: &Judgement, premise: &Derivation) -> Option<Term> {
        if wanted.relation.layout().is_none() || premise.standing != ProofStatus::Proved {
            return None;
        }
        let found = premise.conclusion.to.as_ref()?;
        let wanted = wanted.to.as_ref()?;
        let pairs = found
            .parts()
            .zip(wanted.parts())
            .map(|(found, wanted)| [found.clone(), self.instantiate(wanted)]);
        let mut differing = pairs.filter(|[found, wanted]| found != wanted).collect::<Vec<_>>();
        differing.sort_by_key(|[_, wanted]| matches!(wanted, Term::Meta(..)));
        differing.into_iter().next().map(|pair| Term::node(Op::EQ, pair))
    }

    /// The side conditions, with each metavariable replaced by what it stands for.
    pub fn conditions(&self) -> Vec<Term> {
        let condition = |above| match above {
            AboveBar::Condition(term) | AboveBar::Failing(term) => Some(term),
            AboveBar::Premise => None,
        };
        self.above().into_iter().filter_map(condition).collect()
    }

    /// The side condition `term`, with each environment that stands below the bar called what the
    /// rule calls it, as in `int = Γ(x)`. An environment that `is_named` already is left alone.
    pub fn in_context(&self, term: &Term, is_named: &dyn Fn(&Term) -> bool) -> Term {
        let is_computed = term.purpose() == Purpose::Computed;
        if !is_computed && !term.op().is_some_and(Op::is_logical) {
            return term.clone();
        }
        let given = self.conclusion.given();
        let is_below = |environment: &Term| {
            let is_in = |part: &Term| {
                part.purpose() == Purpose::Configuration
                    && part.args().iter().any(|arg| arg.is(environment))
            };
            given.iter().any(|part| part.is(environment) || is_in(part))
        };
        term.map_args(|_, arg| {
            let is_unnamed = is_computed && arg.is_environment() && !is_named(arg);
            match self.bound().find(|(_, value)| is_unnamed && value.is(arg) && is_below(arg)) {
                Some((name, _)) => Term::Meta(name, Span::NONE),
                None => self.in_context(arg, is_named),
            }
        })
    }

    /// Each metavariable that is bound, with what it stands for.
    pub fn bound(&self) -> impl Iterator<Item = (Name, &Term)> {
        let names = self.rule.iter().flat_map(|rule| &rule.metavariables);
        names.zip(&self.bindings).filter_map(|(name, term)| Some((*name, term.as_ref()?)))
    }

    /// What the metavariable with this spelling stands for.
    pub fn binding(&self, metavariable: &str) -> Option<&Term> {
        self.value(Name::new(metavariable))
    }

    fn value(&self, metavariable: Name) -> Option<&Term> {
        self.bound().find(|(name, _)| *name == metavariable).map(|(_, term)| term)
    }

    /// `template`, a term of the rule, with each bound metavariable replaced by what it stands for.
    pub fn instantiate(&self, template: &Term) -> Term {
        match template {
            Term::Meta(name, _) => self.value(*name).unwrap_or(template).clone(),
            _ => template.map_args(|_, arg| self.instantiate(arg)),
        }
    }

    /// Adds a note such as `y renamed to y'` for each binder that a substitution in `parts`
    /// renames.
    fn note_renamings(
        &self,
        parts: SmallVec<[&Term; 4]>,
        binders: &Binders,
        to: &mut Vec<AboveBar>,
    ) {
        let note = |(old, new)| Term::node(Op::RENAMED, [Term::var(old), Term::var(new)]);
        for template in parts.into_iter().flat_map(Term::subterms) {
            if template.op() == Some(Op::SUBST)
                && let [term, value, Term::Var(x, _)] = self.instantiate(template).args()
            {
                let (_, renamings) = binders.substitute(term, value, *x);
                to.extend(renamings.into_iter().map(note).map(AboveBar::Condition));
            }
        }
    }

    /// The nodes from this one up to the one whose rule does the work of the step.
    pub fn spine(&self) -> impl Iterator<Item = &Derivation> {
        std::iter::successors(Some(self), |node| {
            Some(node.premises.get(node.rule.as_ref()?.hole.as_ref()?.premise?)?)
        })
    }

    /// Where the redex came from in the source, or the nearest term round it that was typed.
    pub fn origin(&self) -> Span {
        let root = self.conclusion.subject();
        let (path, _) = self.focus();
        let on_the_way = path.iter().scan(root, |term, index| {
            *term = (*term)?.args().get(usize::from(*index));
            *term
        });
        let spans = root.into_iter().chain(on_the_way).map(Term::span);
        spans.filter(|span| *span != Span::NONE).last().unwrap_or(Span::NONE)
    }

    /// The path to the redex in this node's subject, and the path to what it became in the result,
    /// if the result has it.
    pub fn focus(&self) -> (Path, Option<Path>) {
        let mut redex = Path::with_capacity(16);
        let mut result = Some(Path::with_capacity(16));
        let mut skipped = 0;
        for node in self.spine() {
            let Some(hole) = node.rule.as_ref().and_then(|rule| rule.hole.as_ref()) else { break };
            let follow = |route: &Route, path: &mut Path| {
                for turn in route.iter().skip(skipped) {
                    turn.take(path, |name| node.value(name));
                }
            };
            follow(&hole.from, &mut redex);
            result = result.zip(hole.to.as_ref()).map(|(mut path, route)| {
                follow(route, &mut path);
                path
            });
            skipped = usize::from(hole.is_wrapped);
        }
        (redex, result)
    }
}

/// A loop's derivation is as deep as the loop is long, so it is dropped with a work list.
impl Drop for Derivation {
    fn drop(&mut self) {
        let mut pending = std::mem::take(&mut self.premises);
        while let Some(premise) = pending.pop() {
            if let Some(mut premise) = Rc::into_inner(premise) {
                pending.append(&mut premise.premises);
            }
        }
    }
}
