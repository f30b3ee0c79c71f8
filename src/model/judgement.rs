//! This module defines judgements, and the relations that they are instances of.

use super::interner::Interner;
use super::name::Name;
use super::{Op, Side, Term};
use smallvec::SmallVec;
use std::fmt;
use std::hash::{Hash, Hasher};

/// What the rules of one section define, such as small steps or `Γ ⊢ e : τ`. Relations are
/// interned, and are compared by address.
#[derive(Clone, Copy)]
pub struct Relation(&'static JudgementForm);

#[derive(PartialEq, Eq, Hash)]
struct JudgementForm {
    name: &'static str,
    /// Its place among the relations of its language, as two of them may have one name.
    position: usize,
    template: &'static [JudgementItem],
    layout: Option<&'static JudgementLayout>,
}

/// How a judgement with a `form` is written, and which of its places are given and which found.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct JudgementLayout {
    /// The head of the form, whose arguments are the judgement's places.
    pub op: Op,
    /// Where a [`Judgement`] keeps the term at each place.
    pub places: Vec<(Half, SidePart)>,
    /// The indices of the places that the file calls the results, in the order of the file.
    pub gives: Vec<usize>,
}

impl JudgementLayout {
    pub fn interned(self) -> &'static JudgementLayout {
        static LAYOUTS: Interner<JudgementLayout> = Interner::new();
        LAYOUTS.intern(self)
    }

    /// The terms at the places, split into the two sides.
    pub fn sides<T: Clone>(&self, terms: &[T]) -> [Side<T>; 2] {
        [Half::From, Half::To].map(|half| {
            let at = |part| {
                Some(terms[self.places.iter().position(|place| *place == (half, part))?].clone())
            };
            Side::new(at(SidePart::Term), (0..).map_while(|index| at(SidePart::State(index))))
        })
    }

    /// How many places stand beside the subject of a goal.
    pub fn width(&self) -> usize {
        self.places.iter().filter(|(half, _)| *half == Half::From).count() - 1
    }
}

/// A relation that repeats another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Closure {
    /// Any number of steps, as in `e →* e'`.
    Reflexive,
    /// One step or more, as in `e →+ e'`.
    Transitive,
}

impl Closure {
    pub fn sign(self) -> char {
        match self {
            Closure::Reflexive => '*',
            Closure::Transitive => '+',
        }
    }

    /// The name of this closure of the relation called `steps`.
    pub fn name_for(self, steps: &str) -> String {
        match self {
            Closure::Reflexive => format!("{steps}-star"),
            Closure::Transitive => format!("{steps}-plus"),
        }
    }
}

/// One item of a judgement as it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum JudgementItem {
    Sign(&'static str),
    Space,
    /// The arrow that the course uses for this relation.
    Arrow,
    Place(Half, SidePart),
}

/// One of the two sides of a judgement: what a goal gives, or what its derivation finds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Half {
    From,
    To,
}

/// How much of a side stands at one place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SidePart {
    Whole,
    Term,
    State(usize),
}

const TRANSITION: &[JudgementItem] = &[
    JudgementItem::Place(Half::From, SidePart::Whole),
    JudgementItem::Space,
    JudgementItem::Arrow,
    JudgementItem::Space,
    JudgementItem::Place(Half::To, SidePart::Whole),
];

static SMALL_STEP: JudgementForm =
    JudgementForm { name: "small-step", position: 0, template: TRANSITION, layout: None };
static BIG_STEP: JudgementForm =
    JudgementForm { name: "big-step", position: 0, template: TRANSITION, layout: None };
static TRIPLE: JudgementForm = JudgementForm {
    name: "Hoare",
    position: 0,
    layout: None,
    template: &[
        JudgementItem::Sign("{"),
        JudgementItem::Place(Half::From, SidePart::State(0)),
        JudgementItem::Sign("}"),
        JudgementItem::Space,
        JudgementItem::Place(Half::From, SidePart::Term),
        JudgementItem::Space,
        JudgementItem::Sign("{"),
        JudgementItem::Place(Half::From, SidePart::State(1)),
        JudgementItem::Sign("}"),
    ],
};

impl Relation {
    pub const SMALL_STEP: Relation = Relation(&SMALL_STEP);
    pub const BIG_STEP: Relation = Relation(&BIG_STEP);
    pub const TRIPLE: Relation = Relation(&TRIPLE);
    /// The relations that can be written with configurations and an arrow, and no `form` line.
    pub const TRANSITIONS: [Relation; 2] = [Relation::SMALL_STEP, Relation::BIG_STEP];

    /// The form of judgement that has this `position` in its language.
    pub fn declare(name: Name, position: usize, layout: &'static JudgementLayout) -> Relation {
        static TEMPLATES: Interner<Vec<JudgementItem>> = Interner::new();
        static FORMS: Interner<JudgementForm> = Interner::new();
        let places = layout.places.iter().map(|&(half, part)| JudgementItem::Place(half, part));
        let template = TEMPLATES.intern(places.collect());
        let name = name.as_str();
        Relation(FORMS.intern(JudgementForm { name, position, template, layout: Some(layout) }))
    }

    /// Whether it runs a program, in small steps or in one big step.
    pub fn is_run(self) -> bool {
        self == Relation::SMALL_STEP || self.is_big_step()
    }

    /// Whether it is a file's `big-step` section, which may have a form of its own.
    pub fn is_big_step(self) -> bool {
        self.name() == BIG_STEP.name
    }

    /// The layout of its `form`. That of small steps is in the language's
    /// [`Notation`](super::Notation) instead.
    pub(super) fn layout(self) -> Option<&'static JudgementLayout> {
        self.0.layout
    }

    pub fn name(self) -> &'static str {
        self.0.name
    }

    pub fn template(self) -> &'static [JudgementItem] {
        self.0.template
    }
}

impl PartialEq for Relation {
    #[inline]
    fn eq(&self, other: &Relation) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Relation {}

impl Hash for Relation {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name().hash(state);
    }
}

impl fmt::Debug for Relation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// An instance of a relation. Its places are split into what is given and what is found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Judgement {
    pub relation: Relation,
    pub from: Side,
    /// The results, which a goal does not have yet.
    pub to: Option<Side>,
}

impl Judgement {
    /// `{pre} command {post}`, in which everything is given.
    pub fn triple(pre: Term, command: Term, post: Term) -> Judgement {
        let from = Side::new(Some(command), [pre, post]);
        Judgement { relation: Relation::TRIPLE, from, to: Some(Side::new(None, [])) }
    }

    /// The precondition, the command and the postcondition.
    pub fn as_triple(&self) -> Option<[&Term; 3]> {
        let [pre, post] = &*self.from.state else { return None };
        (self.relation == Relation::TRIPLE).then_some([pre, self.subject()?, post])
    }

    /// The piece of program that the judgement is about.
    pub fn subject(&self) -> Option<&Term> {
        self.from.term.as_ref()
    }

    /// Writes a built-in transition as one term.
    pub fn as_term(&self) -> Term {
        let side = |side: &Side| match Vec::from_iter(side.parts().cloned()) {
            parts if parts.len() == 1 => parts[0].clone(),
            parts => Term::node(Op::PAIR, parts),
        };
        let op = if self.relation == Relation::SMALL_STEP { Op::STEPS } else { Op::EVALUATES };
        Term::node(op, [&self.from].into_iter().chain(&self.to).map(side))
    }

    pub fn side(&self, half: Half) -> Option<&Side> {
        match half {
            Half::From => Some(&self.from),
            Half::To => self.to.as_ref(),
        }
    }

    /// What stands at one place, unless it is a result that is still to be found.
    pub fn at(&self, (half, part): (Half, SidePart)) -> Option<&Term> {
        let side = self.side(half)?;
        match part {
            SidePart::Whole | SidePart::Term => side.term.as_ref(),
            SidePart::State(index) => side.state.get(index),
        }
    }

    /// The least number that is greater than the numbers of all its unknowns.
    pub fn next_unknown(&self) -> u32 {
        self.parts()
            .into_iter()
            .flat_map(Term::unknowns)
            .map(|unknown| unknown.number + 1)
            .fold(0, u32::max)
    }

    /// What stands at each place, from left to right.
    pub fn parts(&self) -> SmallVec<[&Term; 4]> {
        self.parts_with(self.to.as_ref())
    }

    /// What stands at each place but those of the results, from left to right.
    pub fn given(&self) -> SmallVec<[&Term; 4]> {
        self.parts_with(None)
    }

    #[inline]
    fn parts_with<'a>(&'a self, to: Option<&'a Side>) -> SmallVec<[&'a Term; 4]> {
        let mut parts = SmallVec::new();
        for item in self.relation.template() {
            let (side, part) = match (*item, to) {
                (JudgementItem::Place(Half::From, part), _) => (&self.from, part),
                (JudgementItem::Place(Half::To, part), Some(to)) => (to, part),
                _ => continue,
            };
            match part {
                SidePart::Whole => side.parts().for_each(|term| parts.push(term)),
                SidePart::Term => parts.extend(&side.term),
                SidePart::State(index) => parts.push(&side.state[index]),
            }
        }
        parts
    }

    pub fn try_map<E>(
        &self,
        mut change: impl FnMut(&Term) -> Result<Term, E>,
    ) -> Result<Judgement, E> {
        let from = self.from.try_map(&mut change)?;
        Ok(Judgement {
            relation: self.relation,
            from,
            to: self.to.as_ref().map(|to| to.try_map(change)).transpose()?,
        })
    }

    pub fn map(&self, mut change: impl FnMut(&Term) -> Term) -> Judgement {
        let from = self.from.map(&mut change);
        Judgement { relation: self.relation, from, to: self.to.as_ref().map(|to| to.map(change)) }
    }

    /// The same judgement with its result still to be found.
    pub fn goal(&self) -> Judgement {
        Judgement { relation: self.relation, from: self.from.clone(), to: None }
    }
}
