//! Decides which of two forms takes an operand that stands between them.
//!
//! In `A x B`, A ends in a place and B starts with one. Either may take `x`, if the sorts allow it.
//! Precedence is consulted only where they allow both.

use super::form::{DeclaredForm, Edge, FormClass};
use super::productions::Syntax;
use super::sort_analysis::SortAnalysis;
use super::words::Passage;
use crate::model::{Errors, Level, Sort};
use fixedbitset::FixedBitSet;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Association {
    Left,
    Right,
    None,
}

/// The level and the association of each constructor, if it has them. A lower level binds tighter.
#[derive(Debug, Default)]
pub struct PrecedenceLevels(Vec<Option<(usize, Association)>>);

/// Which of two neighbouring forms takes the operand between them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OperandOwner {
    Left,
    Right,
    /// The file asks for brackets.
    Neither,
    /// The file does not say.
    Either,
}

impl PrecedenceLevels {
    /// Reads the `lines` of the `precedence` section. If `is_inherited`, they may name forms that
    /// are gone.
    pub fn read(
        lines: &[Passage],
        is_inherited: bool,
        syntax: &Syntax,
        analysis: &SortAnalysis,
        errors: &Errors,
    ) -> PrecedenceLevels {
        let mut levels = PrecedenceLevels(vec![None; analysis.constructors.len()]);
        for (level, line) in lines.iter().enumerate() {
            let (word, forms) = line.piece.word();
            let association = match word.text {
                "left" => Association::Left,
                "right" => Association::Right,
                "none" => Association::None,
                word if PREFERENCE_WORDS.contains(&word) => continue,
                _ => {
                    let hint =
                        "write `left e1 + e2 | e1 - e2`, one level a line, the tightest first";
                    errors.add(
                        line.with(word).error("expected `left`, `right` or `none`").hint(hint),
                    );
                    continue;
                }
            };
            for at in line.with(forms).alternatives() {
                let Some(form) = errors.recover(syntax.cited(at)) else {
                    continue;
                };
                let named = named(&form, syntax, analysis);
                if named.is_empty() && !is_inherited {
                    errors.add(at.error("the language has no such form").hint(NO_SUCH_FORM));
                }
                for constructor in named {
                    if levels.0[constructor]
                        .replace((level, association))
                        .is_some_and(|old| old.0 != level)
                    {
                        errors.add(
                            at.error("this form already has a level").hint("keep it on one line"),
                        );
                    }
                }
            }
        }
        if syntax.is_extension { levels.among_built_in(syntax, analysis) } else { levels }
    }

    /// Fits the lines of `precedence` in among the levels of the built-in grammar. A line that
    /// names a built-in form has that form's level, and the other lines stand next to such a line.
    /// If there is none, they are all tighter than the built-in operators.
    fn among_built_in(self, syntax: &Syntax, analysis: &SortAnalysis) -> PrecedenceLevels {
        let forms =
            || analysis.constructors.iter().map(|forms| &syntax.forms[forms[0]]).zip(&self.0);
        let anchors: BTreeMap<usize, _> =
            forms().filter_map(|(form, line)| Some(((*line)?.0, form.built_in_level()?))).collect();
        let of_line = |(line, association): (usize, Association)| {
            let distance = |other: &usize| line.abs_diff(*other).min(400) as u16;
            match (anchors.range(line..).next(), anchors.range(..line).next_back()) {
                (Some((next, level)), _) if *next == line => *level,
                (Some((next, (level, _))), _) => (Level(level.0 + distance(next)), association),
                (_, Some((last, (level, _)))) => (Level(level.0 - distance(last)), association),
                (None, None) => (Level(Level::APPLY.0 - 1 - distance(&0)), association),
            }
        };
        let level = |(form, line): (&DeclaredForm, &Option<_>)| {
            if form.class == FormClass::List || form.class.is_statement() {
                return None;
            }
            let (level, association) =
                form.built_in_level().or(line.map(of_line)).unwrap_or(form.usual_level());
            Some((usize::from(u16::MAX - level.0), association))
        };
        PrecedenceLevels(forms().map(level).collect())
    }

    /// The level of a constructor in an extension of the built-in grammar, as the printer has it.
    pub fn built_in(&self, constructor: usize) -> Option<(Level, Association)> {
        self.0[constructor]
            .map(|(level, association)| (Level(u16::MAX - level as u16), association))
    }

    pub fn has(&self, constructor: usize) -> bool {
        self.0[constructor].is_some()
    }

    /// Whether the constructors `a` and `b` both have levels, and `a` binds tighter.
    pub fn is_tighter(&self, a: usize, b: usize) -> bool {
        self.0[a].zip(self.0[b]).is_some_and(|(a, b)| a.0 < b.0)
    }

    /// Which form the levels give the operand between `left` and `right` to.
    pub fn operand_owner(&self, left: &DeclaredForm, right: &DeclaredForm) -> OperandOwner {
        match (self.0[left.constructor], self.0[right.constructor]) {
            (Some((a, _)), Some((b, _))) if a < b => OperandOwner::Left,
            (Some((a, _)), Some((b, _))) if a > b => OperandOwner::Right,
            (Some((_, Association::Left)), Some(_)) => OperandOwner::Left,
            (Some((_, Association::Right)), Some(_)) => OperandOwner::Right,
            (Some(_), Some(_)) => OperandOwner::Neither,
            (Some(_), None) => OperandOwner::Left,
            (None, Some(_)) => OperandOwner::Right,
            (None, None) if left.is_open(Edge::First) => OperandOwner::Either,
            (None, None) => OperandOwner::Right,
        }
    }

    /// Whether `inner` is too loose to be the operand at this edge of `outer`, though it competes
    /// for no operand with it: `-b` in `a -b`, where `-` is looser than application.
    pub fn is_too_loose(&self, outer: &DeclaredForm, edge: Edge, inner: &DeclaredForm) -> bool {
        let (is_facing, is_inner_tighter) = match edge {
            Edge::First => {
                (inner.is_open(Edge::Last), self.operand_owner(inner, outer) == OperandOwner::Left)
            }
            Edge::Last => (
                inner.is_open(Edge::First),
                self.operand_owner(outer, inner) == OperandOwner::Right,
            ),
        };
        let is_levelled = self.has(outer.constructor) && self.has(inner.constructor);
        is_levelled && !is_facing && !inner.is_closed() && !is_inner_tighter
    }
}

/// The words that start a line that chooses between two readings.
pub const PREFERENCE_WORDS: [&str; 3] = ["prefer", "shortest", "longest"];

pub const NO_SUCH_FORM: &str =
    "write it as it stands under `syntax`, with a metavariable at each place";

/// The constructors that a line of `precedence` or `binders` means by `form`.
pub fn named(form: &DeclaredForm, syntax: &Syntax, analysis: &SortAnalysis) -> Vec<usize> {
    let is_named = |declared: &&DeclaredForm| {
        declared.class != FormClass::List
            && !declared.class.is_statement()
            && analysis.overlap(form, declared)
    };
    let mut named: Vec<_> =
        syntax.forms.iter().filter(is_named).map(|declared| declared.constructor).collect();
    named.sort_unstable();
    named.dedup();
    named
}

/// Which constructors can stand at each edge of a term, and of an operand, with no brackets.
pub struct EdgeReachability<'a> {
    pub syntax: &'a Syntax,
    pub analysis: &'a SortAnalysis,
    pub levels: &'a PrecedenceLevels,
    /// For each [`Edge`] and each sort, the constructors that can stand at that edge of a term of
    /// the sort.
    edges: [Vec<FixedBitSet>; 2],
}

impl<'a> EdgeReachability<'a> {
    pub fn of(
        syntax: &'a Syntax,
        analysis: &'a SortAnalysis,
        levels: &'a PrecedenceLevels,
    ) -> EdgeReachability<'a> {
        let along = |edge| {
            syntax.all().map(|sort| constructors_at_edge(syntax, analysis, sort, edge)).collect()
        };
        EdgeReachability { syntax, analysis, levels, edges: [Edge::First, Edge::Last].map(along) }
    }

    /// One form of each constructor.
    pub fn constructors(&self) -> impl Iterator<Item = &'a DeclaredForm> + use<'a> {
        let syntax = self.syntax;
        self.analysis.constructors.iter().map(move |forms| &syntax.forms[forms[0]])
    }

    /// Whether `inner` can be at either edge of what stands at this part of `outer`.
    pub fn is_exposed(&self, outer: &DeclaredForm, part: usize, inner: &DeclaredForm) -> bool {
        [Edge::First, Edge::Last].into_iter().any(|edge| self.reaches(outer, part, edge, inner))
    }

    /// Whether `form` is a sign joined to a name or a number, as `#n` is.
    pub fn is_tagged_leaf(&self, form: &DeclaredForm) -> bool {
        let is_leaf = |sort: Sort| self.edges[Edge::Last as usize][sort.index()].is_clear();
        let forms = self.analysis.constructors[form.constructor].iter();
        matches!(form.spaces[..], [_, false])
            && !form.is_open(Edge::First)
            && forms.flat_map(|index| self.syntax.forms[*index].places()).all(is_leaf)
    }

    /// Whether nothing that follows `form` could be taken into it: it ends in a token or a name.
    pub fn ends_tightly(&self, form: &DeclaredForm) -> bool {
        let forms = self.analysis.constructors[form.constructor].iter();
        let mut ends = forms.filter_map(|index| self.syntax.forms[*index].edge(Edge::Last));
        ends.all(|sort| self.edges[Edge::Last as usize][sort.index()].is_clear())
    }

    /// Whether `form` is a declaration such as `C f;` or `C m() { … }`, or a list of them. Those
    /// stand side by side with no brackets.
    pub fn is_declaration(&self, form: &DeclaredForm) -> bool {
        if form.class == FormClass::List {
            let mut items = form
                .edge(Edge::Last)
                .into_iter()
                .flat_map(|item| self.analysis.forms(item))
                .peekable();
            return items.peek().is_some()
                && items.all(|item| {
                    self.syntax.forms[item].class != FormClass::List
                        && self.is_declaration(&self.syntax.forms[item])
                });
        }
        let starts_with_name =
            form.edge(Edge::First).is_none_or(|sort| self.analysis.has_only_names(sort));
        let last = form.parts.last().and_then(|part| part.token());
        starts_with_name && last.is_some_and(|token| [";", "}"].contains(&token.as_str()))
    }

    /// Whether `inner` can be at this `edge` of what stands at this `part` of `outer`.
    fn reaches(&self, outer: &DeclaredForm, part: usize, edge: Edge, inner: &DeclaredForm) -> bool {
        let forms = self.analysis.constructors[outer.constructor].iter();
        let mut sorts = forms.filter_map(|form| self.syntax.forms[*form].parts[part].sort());
        sorts.any(|sort| self.edges[edge as usize][sort.index()].contains(inner.constructor))
    }

    /// Whether the sorts let `owner` take the operand between `left` and `right`.
    pub fn allows(&self, left: &DeclaredForm, right: &DeclaredForm, owner: OperandOwner) -> bool {
        left.is_open(Edge::Last)
            && right.is_open(Edge::First)
            && match owner {
                OperandOwner::Left => self.reaches(right, 0, Edge::Last, left),
                _ => self.reaches(left, left.parts.len() - 1, Edge::First, right),
            }
    }

    /// Whether precedence refuses the reading in which `owner` takes the operand between `left` and
    /// `right`.
    pub fn refuses(&self, left: &DeclaredForm, right: &DeclaredForm, owner: OperandOwner) -> bool {
        let other =
            if owner == OperandOwner::Left { OperandOwner::Right } else { OperandOwner::Left };
        [other, OperandOwner::Neither].contains(&self.levels.operand_owner(left, right))
            && self.allows(left, right, other)
    }
}

/// The constructors that can stand at this `edge` of a term of `sort`, at any depth.
fn constructors_at_edge(
    syntax: &Syntax,
    analysis: &SortAnalysis,
    sort: Sort,
    edge: Edge,
) -> FixedBitSet {
    let mut found = FixedBitSet::with_capacity(analysis.constructors.len());
    let mut seen = FixedBitSet::with_capacity(syntax.sorts.len());
    let mut pending = vec![sort];
    while let Some(sort) = pending.pop() {
        if seen.put(sort.index()) {
            continue;
        }
        for form in analysis.forms(sort).map(|form| &syntax.forms[form]) {
            found.insert(form.constructor);
            pending.extend(form.edge(if form.class == FormClass::List {
                Edge::Last
            } else {
                edge
            }));
        }
    }
    for form in &syntax.forms {
        if let FormClass::Function(result) = form.class
            && seen.ones().any(|sort| analysis.is_part(result, Sort::of(sort)))
        {
            found.insert(form.constructor);
        }
    }
    found
}
