//! Which of two forms takes an operand that stands between them.
//!
//! In `A x B`, A ends in a place and B starts with one. Either may take `x`, if the sorts allow it.
//! Precedence speaks only where they allow both.

use super::Result;
use super::families::Families;
use super::form::{Class, Edge, Form};
use super::productions::Syntax;
use super::words::Passage;
use crate::model::Sort;
use fixedbitset::FixedBitSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Association {
    Left,
    Right,
    None,
}

/// For each constructor. A lower level binds tighter.
#[derive(Debug, Default)]
pub struct Levels(Vec<Option<(usize, Association)>>);

/// The form that takes the operand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Taker {
    Left,
    Right,
    /// The file asks for brackets.
    Neither,
    /// The file does not say.
    Either,
}

impl Levels {
    /// `is_inherited` lines may name forms that are gone.
    pub fn read(
        lines: &[Passage],
        is_inherited: bool,
        syntax: &Syntax,
        families: &Families,
    ) -> Result<Levels> {
        let mut levels = vec![None; families.constructors.len()];
        for (level, line) in lines.iter().enumerate() {
            let (word, forms) = line.piece.word();
            let association = match word.text {
                "left" => Association::Left,
                "right" => Association::Right,
                "none" => Association::None,
                _ => {
                    let hint =
                        "write `left e1 + e2 | e1 - e2`, one level a line, the tightest first";
                    return line.with(word).refuse("expected `left`, `right` or `none`", hint);
                }
            };
            for at in line.with(forms).alternatives() {
                let named = named(&syntax.plain(at, Class::Construct)?, syntax, families);
                if named.is_empty() && !is_inherited {
                    return at.refuse("the language has no such form", NO_SUCH_FORM);
                }
                for constructor in named {
                    if levels[constructor]
                        .replace((level, association))
                        .is_some_and(|old| old.0 != level)
                    {
                        return at.refuse("this form already has a level", "keep it on one line");
                    }
                }
            }
        }
        Ok(Levels(levels))
    }

    pub fn has(&self, constructor: usize) -> bool {
        self.0[constructor].is_some()
    }

    pub fn is_tighter(&self, a: usize, b: usize) -> bool {
        self.0[a].zip(self.0[b]).is_some_and(|(a, b)| a.0 < b.0)
    }

    pub fn taker(&self, left: &Form, right: &Form) -> Taker {
        match (self.0[left.constructor], self.0[right.constructor]) {
            (Some((a, _)), Some((b, _))) if a < b => Taker::Left,
            (Some((a, _)), Some((b, _))) if a > b => Taker::Right,
            (Some((_, Association::Left)), Some(_)) => Taker::Left,
            (Some((_, Association::Right)), Some(_)) => Taker::Right,
            (Some(_), Some(_)) => Taker::Neither,
            (Some(_), None) => Taker::Left,
            (None, Some(_)) => Taker::Right,
            (None, None) if left.is_open(Edge::First) => Taker::Either,
            (None, None) => Taker::Right,
        }
    }

    /// Whether `inner` is too loose to be the operand at this edge of `outer`, though it competes
    /// for no operand with it: `-b` in `a -b`, where `-` is looser than application.
    pub fn is_too_loose(&self, outer: &Form, edge: Edge, inner: &Form) -> bool {
        let (is_facing, taker) = match edge {
            Edge::First => (inner.is_open(Edge::Last), self.taker(inner, outer) == Taker::Left),
            Edge::Last => (inner.is_open(Edge::First), self.taker(outer, inner) == Taker::Right),
        };
        let is_levelled = self.has(outer.constructor) && self.has(inner.constructor);
        is_levelled && !is_facing && !inner.is_closed() && !taker
    }
}

pub const NO_SUCH_FORM: &str =
    "write it as it stands under `syntax`, with a metavariable at each place";

/// The constructors that a line of `precedence` or `binders` means by `form`.
pub fn named(form: &Form, syntax: &Syntax, families: &Families) -> Vec<usize> {
    let is_named = |own: &&Form| {
        own.class != Class::List && !own.class.is_statement() && families.overlap(form, own)
    };
    let mut named: Vec<_> =
        syntax.forms.iter().filter(is_named).map(|own| own.constructor).collect();
    named.sort_unstable();
    named.dedup();
    named
}

/// Which constructors can stand at each edge of a term, and of an operand, with no brackets.
pub struct Reach<'a> {
    syntax: &'a Syntax,
    families: &'a Families,
    pub levels: &'a Levels,
    /// For each sort: those that its terms can start with, and end with.
    edges: [Vec<FixedBitSet>; 2],
}

impl<'a> Reach<'a> {
    pub fn of(syntax: &'a Syntax, families: &'a Families, levels: &'a Levels) -> Reach<'a> {
        let along = |edge| syntax.all().map(|sort| spine(syntax, families, sort, edge)).collect();
        Reach { syntax, families, levels, edges: [Edge::First, Edge::Last].map(along) }
    }

    /// One form of each constructor.
    pub fn constructors(&self) -> impl Iterator<Item = &'a Form> + use<'a> {
        let syntax = self.syntax;
        self.families.constructors.iter().map(move |forms| &syntax.forms[forms[0]])
    }

    /// Whether `inner` can be at either edge of what stands at this part of `outer`.
    pub fn is_exposed(&self, outer: &Form, part: usize, inner: &Form) -> bool {
        [Edge::First, Edge::Last].into_iter().any(|edge| self.reaches(outer, part, edge, inner))
    }

    /// Whether it is a sign joined to a name or a number, as `#n` is.
    pub fn is_tagged_leaf(&self, form: &Form) -> bool {
        let is_leaf = |sort: Sort| self.edges[Edge::Last as usize][sort.index()].is_clear();
        let forms = self.families.constructors[form.constructor].iter();
        matches!(form.spaces[..], [_, false])
            && !form.is_open(Edge::First)
            && forms.flat_map(|own| self.syntax.forms[*own].places()).all(is_leaf)
    }

    fn reaches(&self, outer: &Form, part: usize, edge: Edge, inner: &Form) -> bool {
        let forms = self.families.constructors[outer.constructor].iter();
        let mut sorts = forms.filter_map(|form| self.syntax.forms[*form].parts[part].sort());
        sorts.any(|sort| self.edges[edge as usize][sort.index()].contains(inner.constructor))
    }

    /// Whether the sorts let this one of two neighbours take the operand between them.
    pub fn allows(&self, left: &Form, right: &Form, taker: Taker) -> bool {
        left.is_open(Edge::Last)
            && right.is_open(Edge::First)
            && match taker {
                Taker::Left => self.reaches(right, 0, Edge::Last, left),
                _ => self.reaches(left, left.parts.len() - 1, Edge::First, right),
            }
    }

    /// Whether precedence refuses the reading in which this one of the two takes the operand.
    pub fn refuses(&self, left: &Form, right: &Form, taker: Taker) -> bool {
        let other = if taker == Taker::Left { Taker::Right } else { Taker::Left };
        [other, Taker::Neither].contains(&self.levels.taker(left, right))
            && self.allows(left, right, other)
    }
}

fn spine(syntax: &Syntax, families: &Families, sort: Sort, edge: Edge) -> FixedBitSet {
    let mut found = FixedBitSet::with_capacity(families.constructors.len());
    let (mut seen, mut pending) = (FixedBitSet::with_capacity(syntax.sorts.len()), vec![sort]);
    while let Some(sort) = pending.pop() {
        if seen.put(sort.index()) {
            continue;
        }
        for form in families.forms(sort).map(|form| &syntax.forms[form]) {
            found.insert(form.constructor);
            pending.extend(form.edge(if form.class == Class::List { Edge::Last } else { edge }));
        }
    }
    for form in &syntax.forms {
        if let Class::Function(result) = form.class
            && seen.ones().any(|sort| families.is_part(result, Sort::of(sort)))
        {
            found.insert(form.constructor);
        }
    }
    found
}
