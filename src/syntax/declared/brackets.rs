//! Works out where the printer puts brackets: where the parser needs them, and where a person
//! expects them.
//!
//! A hazard is a form that could take a token of a form around it, or lose one to it, however deep
//! it stands in an operand. The dangling `else` is one.

use super::form::{DeclaredForm, Edge, FormClass, FormPart};
use super::precedence::{EdgeReachability, OperandOwner};
use super::sort_analysis::RoundList;
use crate::model::{FormIdentity, ListSpelling, Name, Opening};

pub struct Brackets<'a> {
    reach: &'a EdgeReachability<'a>,
    /// Indexed by constructor.
    hazards: Vec<ConstructorHazards>,
}

struct ConstructorHazards {
    /// The bit that stands for this constructor, or 0 if it is a hazard nowhere.
    bit: u32,
    /// For each part of its form, the bits of the constructors that are hazards there.
    at_part: Vec<u32>,
}

impl<'a> Brackets<'a> {
    pub fn new(reach: &'a EdgeReachability<'a>) -> Brackets<'a> {
        let no_hazards =
            |form: &DeclaredForm| ConstructorHazards { bit: 0, at_part: vec![0; form.parts.len()] };
        let mut brackets =
            Brackets { reach, hazards: reach.constructors().map(no_hazards).collect() };
        let mut count = 0;
        for inner in printed_forms(reach) {
            // Two forms that share a bit get each other's brackets, which is only untidy.
            let bit = 1 << (count % u32::BITS);
            for outer in reach.constructors().filter(|outer| outer.constructor != inner.constructor)
            {
                let parts =
                    (0..outer.parts.len()).filter(|part| brackets.is_hazard(outer, *part, inner));
                for part in parts.collect::<Vec<_>>() {
                    brackets.hazards[outer.constructor].at_part[part] |= bit;
                    brackets.hazards[inner.constructor].bit = bit;
                }
            }
            count += u32::from(brackets.hazards[inner.constructor].bit != 0);
        }
        brackets
    }

    /// Whether `inner`, at this `part` of `outer`, could take a token of `outer`, or lose one to
    /// it.
    fn is_hazard(&self, outer: &DeclaredForm, part: usize, inner: &DeclaredForm) -> bool {
        let starts = |short: &DeclaredForm, long| {
            short.parts.len() == part + 1 && is_proper_prefix(short, long)
        };
        let infix = inner
            .parts
            .get(1)
            .filter(|second| inner.is_open(Edge::First) && second.token().is_some());
        let is_before = infix.is_some()
            && outer.parts.get(part + 1) == infix
            && (part > 0 || !self.reach.ends_tightly(inner));
        let is_after = infix.is_some()
            && part >= 2
            && outer.parts.get(part - 1) == infix
            && (inner.class == FormClass::List || self.reach.is_exposed(outer, part - 2, inner));
        let dangles =
            starts(inner, outer) || starts(outer, inner) && !self.reach.is_declaration(outer);
        // With no token between two operands, where one ends is told only by counting.
        let runs_on = (has_adjacent_places(outer, part)
            || part > 0 && has_adjacent_places(outer, part - 1))
            && (has_adjacent_places(inner, 0)
                || has_adjacent_places(inner, inner.parts.len().saturating_sub(2)));
        (is_before
            || is_after
            || dangles
            || runs_on && !self.reach.is_declaration(inner) && !self.reach.is_declaration(outer))
            && self.reach.is_exposed(outer, part, inner)
    }

    /// What the printer compares with an [`Opening`] to see whether `form` needs brackets there.
    pub fn rank(&self, form: &DeclaredForm) -> FormIdentity {
        FormIdentity { index: form.constructor as u16, hazards: self.hazards[form.constructor].bit }
    }

    /// The forms that need brackets at this `part` of `form`, which is a place.
    pub fn opening(&self, form: &DeclaredForm, part: usize) -> Opening {
        let is_first = part == 0;
        let is_last = part + 1 == form.parts.len();
        let reach = self.reach;
        let is_at_risk = |left, right, meant, other| {
            reach.levels.operand_owner(left, right) != meant && reach.allows(left, right, other)
        };
        let dangles = |inner: &DeclaredForm| {
            let is_prefix = inner.is_open(Edge::Last) && !inner.is_open(Edge::First);
            let ends_in_two_places =
                has_adjacent_places(inner, inner.parts.len().saturating_sub(2));
            let could_go_on = |other| {
                is_proper_prefix(inner, other)
                    || ends_in_two_places && has_adjacent_places(other, 0)
            };
            is_prefix && reach.constructors().any(could_go_on)
        };
        Opening {
            is_first,
            is_last,
            whole: self.constructors_where(|inner| self.looks_wrong(form, part, inner)),
            at_start: self.constructors_where(|inner| {
                is_last && is_at_risk(form, inner, OperandOwner::Right, OperandOwner::Left)
            }),
            at_end: self.constructors_where(|inner| {
                is_first
                    && (is_at_risk(inner, form, OperandOwner::Left, OperandOwner::Right)
                        || dangles(inner))
            }),
            hazards: self.hazards[form.constructor].at_part[part],
            loosest: None,
            filling: match form.class {
                FormClass::List if is_first => ListSpelling::Segment,
                _ if reach.analysis.round_list(reach.syntax, form) == Some(RoundList::Tuple) => {
                    ListSpelling::Tuple
                }
                FormClass::Function(_) | FormClass::Equation => ListSpelling::Argument,
                _ if is_beside_comma(form, part) || follows_equals_sign(form, part) => {
                    ListSpelling::Field
                }
                _ => ListSpelling::Operand,
            },
        }
    }

    /// The opening for a place in the mathematics of a rule, where the forms that satisfy
    /// `is_bracketed` need brackets.
    pub fn argument(&self, is_bracketed: impl Fn(&DeclaredForm) -> bool) -> Opening {
        Opening {
            whole: self.constructors_where(is_bracketed),
            filling: ListSpelling::Argument,
            ..Opening::default()
        }
    }

    /// The numbers of the printed constructors that pass `test`.
    fn constructors_where(&self, test: impl Fn(&'a DeclaredForm) -> bool) -> Vec<u16> {
        let is_row = |form: &DeclaredForm| {
            form.class == FormClass::List
                && form.places().next().is_some_and(|sort| self.reach.syntax.is_row(sort))
        };
        printed_forms(self.reach)
            .filter(|form| !is_row(form) && test(form))
            .map(|form| form.constructor as u16)
            .collect()
    }

    /// Whether a person would miss the brackets round `inner`, as the whole operand at this `part`
    /// of `outer`.
    fn looks_wrong(&self, outer: &DeclaredForm, part: usize, inner: &DeclaredForm) -> bool {
        let levels = self.reach.levels;
        let is_place =
            |part: usize| outer.parts.get(part).is_some_and(|part| part.sort().is_some());
        let follows_place = part > 0 && is_place(part - 1);
        let is_last = part + 1 == outer.parts.len();
        let is_infix = |form: &DeclaredForm| form.is_open(Edge::First) && form.is_open(Edge::Last);
        let is_atom = inner.is_closed()
            || self.reach.is_tagged_leaf(inner)
            || self.reach.is_declaration(inner);
        if is_atom || inner.class == FormClass::List || outer.class.is_statement() {
            false
        } else if outer.class == FormClass::List {
            outer.parts.len() == 2 && inner.is_open(Edge::Last)
        } else if self.reach.syntax.has_laws
            && is_infix(outer)
            && is_infix(inner)
            && levels.is_tighter(outer.constructor, inner.constructor)
        {
            // Even where the sorts allow only one reading, a sum in `(M + N) | P` shows its extent.
            true
        } else if part == 0 {
            levels.is_too_loose(outer, Edge::First, inner) || is_place(1) && inner.is_application()
        } else if is_last && levels.is_too_loose(outer, Edge::Last, inner) {
            true
        } else if follows_place || is_place(part + 1) || outer.is_application() {
            let is_chain = is_last
                && outer.is_open(Edge::First)
                && levels.has(outer.constructor)
                && levels.has(inner.constructor)
                && levels.operand_owner(outer, inner) == OperandOwner::Right;
            !is_last || !is_chain && !levels.is_tighter(inner.constructor, outer.constructor)
        } else {
            matches!(outer.parts[..], [FormPart::Token(_), FormPart::Place(_)])
                && inner.is_open(Edge::First)
                && !levels.is_tighter(inner.constructor, outer.constructor)
        }
    }
}

/// One form of each constructor that can be printed inside a term. Sugar cannot, as it is expanded
/// when read, and nor can a judgement.
fn printed_forms<'a>(
    reach: &EdgeReachability<'a>,
) -> impl Iterator<Item = &'a DeclaredForm> + use<'a> {
    reach.constructors().filter(|form| form.class != FormClass::Sugar && !form.class.is_statement())
}

/// Whether the part of `form` with the index `at` and the next part are both places.
fn has_adjacent_places(form: &DeclaredForm, at: usize) -> bool {
    form.parts.get(at..at + 2).is_some_and(|two| two.iter().all(|part| part.sort().is_some()))
}

/// Whether `long` starts as the whole of `short`, as `if … then … else …` does.
fn is_proper_prefix(short: &DeclaredForm, long: &DeclaredForm) -> bool {
    long.parts.len() > short.parts.len()
        && long.skeleton().take(short.parts.len()).eq(short.skeleton())
        && !(short.class.is_statement() || long.class.is_statement())
}

/// Whether a comma stands next to this `part` of `form`. An empty list that is left out there, as
/// in `⟨, σ⟩`, would look like a slip.
fn is_beside_comma(form: &DeclaredForm, part: usize) -> bool {
    let beside = form.parts[part.saturating_sub(1)..].iter().take(2 + part.min(1));
    form.class != FormClass::List
        && beside.filter_map(|part| part.token()).any(|token| token.as_str() == ",")
}

/// Tells whether `part` is the value in a judgement such as `fields(C) = Fs`.
fn follows_equals_sign(form: &DeclaredForm, part: usize) -> bool {
    form.class.is_statement() && part > 0 && form.parts[part - 1].token() == Some(Name::new("="))
}
