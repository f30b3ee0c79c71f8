//! This module defines schematic terms, in which a metavariable stands for a fixed term that is not
//! known. Unlike a [`Term`], a schematic term tells a constructor from a function to be applied.

use crate::model::{Arithmetic, Comparison, Name, Op, Sort, Term};
use crate::rules::Operation;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Metavariable {
    pub name: Name,
    pub sort: Sort,
    /// This is 0 if the proof has written the name. Otherwise it tells the metavariable from others
    /// that were taken from the same rule.
    pub copy: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Schematic {
    Variable(Metavariable),
    /// A place that any term of this sort fits, as `e'` is in `not e → e'`.
    Wildcard(Sort),
    /// A number, a truth value, a name, a store or a hole.
    Literal(Term),
    Node(Rc<SchematicNode>),
}

#[derive(Debug)]
pub struct SchematicNode {
    pub symbol: Symbol,
    pub args: Vec<Schematic>,
    size: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Symbol {
    Constructor(Op),
    Function(Rc<SpelledFunction>),
}

/// A function with one way to write it. Two spellings of a function are equal.
#[derive(Debug)]
pub struct SpelledFunction {
    pub function: Function,
    /// A call of the function, with a [placeholder](SpelledFunction::placeholder) for each operand.
    pub spelling: Term,
}

/// What a rule can compute. The comments give the order of the operands.
#[derive(Clone, Debug, PartialEq)]
pub enum Function {
    Arithmetic(Arithmetic),
    /// The first of these words if the comparison holds, and else the second.
    Truth(Comparison, [Schematic; 2]),
    /// `Γ(x)`
    Lookup(Container),
    /// `σ[x ↦ v]`
    Update(Container),
    /// `σ1[x ↦ σ(x)]`, of σ1, x and σ.
    Restore,
    /// `output(σ, n)`
    Output,
    /// A list with the items of a second one added where it grows.
    Extend,
    /// `e[v/x]`, of e, v and x.
    Substitute,
    /// `E[e]`
    Plug,
    /// The function of the rule file that has this index in the theory.
    Call(usize),
    /// A partial function of which nothing is known but the sort of its results.
    Opaque(Operation, Sort),
}

/// What holds values under keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Container {
    Store,
    Map,
    /// Two lists with the same entries in another order are not equal.
    List,
}

/// The terms that some metavariables stand for.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Assignment(Vec<(Metavariable, Schematic)>);

impl Metavariable {
    pub fn is_written(self) -> bool {
        self.copy == 0
    }
}

impl SpelledFunction {
    pub fn placeholder(operand: usize) -> Term {
        Term::meta(&format!("#{operand}"))
    }
}

impl PartialEq for SpelledFunction {
    fn eq(&self, other: &SpelledFunction) -> bool {
        self.function == other.function
    }
}

impl PartialEq for SchematicNode {
    fn eq(&self, other: &SchematicNode) -> bool {
        std::ptr::eq(self, other)
            || self.size == other.size && self.symbol == other.symbol && self.args == other.args
    }
}

impl Schematic {
    pub const HOLE: Schematic = Schematic::Literal(Term::Hole);

    pub fn node(symbol: Symbol, args: impl IntoIterator<Item = Schematic>) -> Schematic {
        let args = Vec::from_iter(args);
        let size = args.iter().map(Schematic::size).fold(1, u32::saturating_add);
        Schematic::Node(Rc::new(SchematicNode { symbol, args, size }))
    }

    pub fn size(&self) -> u32 {
        if let Schematic::Node(node) = self { node.size } else { 1 }
    }

    pub fn symbol(&self) -> Option<&Symbol> {
        if let Schematic::Node(node) = self { Some(&node.symbol) } else { None }
    }

    pub fn args(&self) -> &[Schematic] {
        if let Schematic::Node(node) = self { &node.args } else { &[] }
    }

    pub fn as_variable(&self) -> Option<Metavariable> {
        if let Schematic::Variable(variable) = self { Some(*variable) } else { None }
    }

    pub fn constructor(&self) -> Option<Op> {
        if let Symbol::Constructor(op) = self.symbol()? { Some(*op) } else { None }
    }

    pub fn function(&self) -> Option<&Function> {
        if let Symbol::Function(spelled) = self.symbol()? { Some(&spelled.function) } else { None }
    }

    /// Whether its head is known: it is a literal, or is built by a constructor.
    pub fn is_rigid(&self) -> bool {
        matches!(self, Schematic::Literal(_)) || self.constructor().is_some()
    }

    /// Whether the two have the same head, with the same number of arguments.
    pub fn has_head_of(&self, other: &Schematic) -> bool {
        match (self, other) {
            (Schematic::Node(a), Schematic::Node(b)) => {
                a.symbol == b.symbol && a.args.len() == b.args.len()
            }
            _ => self == other,
        }
    }

    /// The rest of a list, and the item that was added last.
    pub fn as_cell(&self) -> Option<(&Schematic, &Schematic)> {
        let rest = self.rest_of_cell()?;
        Some((&self.args()[rest], &self.args()[1 - rest]))
    }

    /// Which argument of this cell is the rest of the list.
    pub fn rest_of_cell(&self) -> Option<usize> {
        match self.constructor()?.operator().purpose {
            crate::model::Purpose::Cell(growth) => Some(growth.rest()),
            _ => None,
        }
    }

    pub fn with_args(&self, args: impl IntoIterator<Item = Schematic>) -> Schematic {
        self.symbol().map_or_else(|| self.clone(), |symbol| Schematic::node(symbol.clone(), args))
    }

    pub fn with_arg(&self, place: usize, new: Schematic) -> Schematic {
        let mut args = self.args().to_vec();
        args[place] = new;
        self.with_args(args)
    }

    /// Applies `change` to each argument. If none changes, the result shares this node.
    pub fn map_args(&self, mut change: impl FnMut(&Schematic) -> Schematic) -> Schematic {
        let old = self.args();
        for (place, arg) in old.iter().enumerate() {
            let new = change(arg);
            if new != *arg {
                let before = old[..place].iter().cloned().chain([new]);
                return self.with_args(before.chain(old[place + 1..].iter().map(change)));
            }
        }
        self.clone()
    }

    /// Every subterm, in pre-order.
    pub fn subterms(&self) -> impl Iterator<Item = &Schematic> {
        let mut pending = smallvec::SmallVec::<[_; 8]>::from_slice(&[self]);
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            pending.extend(term.args().iter().rev());
            Some(term)
        })
    }

    /// Its metavariables, each as often as it occurs.
    pub fn variables(&self) -> impl Iterator<Item = Metavariable> {
        self.subterms().filter_map(Schematic::as_variable)
    }

    pub fn contains(&self, part: &Schematic) -> bool {
        self == part
            || self.size() > part.size() && self.args().iter().any(|arg| arg.contains(part))
    }

    /// Whether `part` is inside this term with only constructors above it, and so is smaller.
    pub fn is_built_from(&self, part: &Schematic) -> bool {
        self.constructor().is_some()
            && self.args().iter().any(|arg| arg == part || arg.is_built_from(part))
    }

    pub fn instantiated(&self, assignment: &Assignment) -> Schematic {
        match self {
            Schematic::Variable(variable) => assignment.get(*variable).unwrap_or(self).clone(),
            _ => self.map_args(|arg| arg.instantiated(assignment)),
        }
    }
}

impl From<Metavariable> for Schematic {
    fn from(variable: Metavariable) -> Schematic {
        Schematic::Variable(variable)
    }
}

impl Assignment {
    /// The assignment in which each of `variables` stands for itself.
    pub fn identity(variables: impl IntoIterator<Item = Metavariable>) -> Assignment {
        variables.into_iter().map(|variable| (variable, variable.into())).collect()
    }

    pub fn get(&self, variable: Metavariable) -> Option<&Schematic> {
        self.0.iter().find(|(other, _)| *other == variable).map(|(_, term)| term)
    }

    pub fn has(&self, variable: Metavariable) -> bool {
        self.get(variable).is_some()
    }

    /// Whether it has a term for each metavariable of `term`.
    pub fn covers(&self, term: &Schematic) -> bool {
        term.variables().all(|variable| self.has(variable))
    }

    pub fn set(&mut self, variable: Metavariable, term: Schematic) {
        match self.0.iter_mut().find(|(other, _)| *other == variable) {
            Some((_, old)) => *old = term,
            None => self.0.push((variable, term)),
        }
    }

    pub fn with(mut self, variable: Metavariable, term: Schematic) -> Assignment {
        self.set(variable, term);
        self
    }

    pub fn iter(&self) -> impl Iterator<Item = (Metavariable, &Schematic)> {
        self.0.iter().map(|(variable, term)| (*variable, term))
    }
}

impl FromIterator<(Metavariable, Schematic)> for Assignment {
    fn from_iter<T: IntoIterator<Item = (Metavariable, Schematic)>>(pairs: T) -> Assignment {
        Assignment(pairs.into_iter().collect())
    }
}
