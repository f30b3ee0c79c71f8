//! The stores and terms of a figure, and which of them are worth a name.

use crate::model::{Name, Purpose, Term};
use crate::render::layout::classic::{self, Category};
use crate::syntax::{Names, Printer};
use rustc_hash::{FxHashMap, FxHashSet};

/// How much is abbreviated. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Naming {
    Nothing,
    Stores,
    Loops,
    LongTerms,
    ShortTerms,
    /// What a Hoare proof is about.
    Assertions,
}

impl Naming {
    /// This much, and then each level above it.
    pub fn and_more(self) -> impl Iterator<Item = Naming> {
        use Naming::*;
        [Nothing, Stores, Loops, LongTerms, ShortTerms, Assertions]
            .into_iter()
            .filter(move |naming| *naming >= self)
    }
}

/// A term narrower than this, with its own parts named, reads better than any name.
const SHORT: usize = 15;
const SHORT_LOOP: usize = 18;
/// An environment or an invariant stands in many lines.
const SHORT_STATE: usize = 9;
const LONG: usize = 40;

/// The stores and terms of a figure, in the order of their first appearance.
#[derive(Default)]
pub struct Occurrences {
    order: Vec<Term>,
    /// In how many different places each stands.
    places: FxHashMap<Term, u32>,
    /// The environments that stand inside another term.
    inner: FxHashSet<Term>,
    /// Names that the program uses, so that no abbreviation may.
    pub(super) taken: FxHashSet<Name>,
    pub invariants: FxHashSet<Term>,
    /// Whether whatever is no command is an assertion, or a part of one.
    pub is_proof: bool,
}

impl Occurrences {
    /// With room for one small step's tree.
    pub fn roomy() -> Occurrences {
        let places = FxHashMap::with_capacity_and_hasher(32, Default::default());
        Occurrences { order: Vec::with_capacity(32), places, ..Occurrences::default() }
    }

    pub fn avoid(&mut self, name: &str) {
        self.taken.insert(Name::new(name));
    }

    /// A term that holds the mark is not counted, as a name would hide the mark.
    pub fn count(&mut self, mut term: &Term, marked: &[u8]) {
        let mut later = smallvec::SmallVec::<[_; 16]>::new();
        for &index in marked {
            let Some((before, [inner, after @ ..])) =
                term.args().split_at_checked(usize::from(index))
            else {
                break;
            };
            before.iter().for_each(|part| self.count(part, &[]));
            later.extend(after.iter().rev());
            term = inner;
        }
        later.push(term);
        while let Some(term) = later.pop() {
            match term {
                Term::Var(x, _) => _ = self.taken.insert(x.spelled()),
                Term::Node(_) | Term::Store(_) => match self.places.get_mut(term) {
                    Some(places) => *places += 1,
                    None => {
                        self.places.insert(term.clone(), 1);
                        self.order.push(term.clone());
                        if term
                            .op()
                            .is_some_and(|op| op.is_declared() && op.operator().letter.is_some())
                            && term.purpose() != Purpose::Configuration
                        {
                            self.inner.extend(
                                term.args().iter().filter(|arg| arg.is_environment()).cloned(),
                            );
                        }
                        later.extend(term.args().iter().rev());
                    }
                },
                _ => {}
            }
        }
    }

    /// A rule has a metavariable for this term, and so may write a name there.
    pub fn count_again(&mut self, term: &Term) {
        self.places.get_mut(term).into_iter().for_each(|places| *places += 1);
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.order.iter()
    }

    /// All that this level may name, in the order of first appearance.
    pub fn candidates(&self, naming: Naming, printer: Printer) -> Vec<&Term> {
        let wanted = |term| Some((term, self.least_width(term, naming, printer)?));
        let all = Vec::from_iter(self.order.iter().filter_map(wanted));
        // From the inside out, since `f₁ 3` is short however long `f₁` is.
        let mut by_size = all.clone();
        by_size.retain(|(_, least)| *least > 0);
        by_size.sort_by_key(|(term, _)| term.size());
        let mut chosen = Names::default();
        for (term, least) in by_size {
            let inner = Some(&chosen).filter(|_| !self.is_usual(term));
            let named = Printer { budget: least, names: inner, ..printer };
            if named.reach([term], least) || named.term(term).width() >= least {
                chosen.insert(term.clone(), "xx".into());
            }
        }
        let kept = all.into_iter().filter(|(term, least)| *least == 0 || chosen.contains_key(term));
        kept.map(|(term, _)| term).collect()
    }

    /// How wide `term` must be to get a name. `None` if it gets none at this level.
    fn least_width(&self, term: &Term, naming: Naming, printer: Printer) -> Option<usize> {
        let Some(op) = term.op() else { return (naming >= Naming::Stores).then_some(0) };
        let is_declared = printer.notation.declared.is_some();
        if is_declared
            && (op.operator().letter.is_none() || term.purpose() == Purpose::Configuration)
        {
            return None;
        }
        Some(match naming {
            Naming::Nothing => return None,
            // An environment is named as a store is, unless it is only ever a part of one other
            // term.
            _ if term.is_environment() && self.places[term] == 1 && self.inner.contains(term) => {
                return None;
            }
            Naming::Stores | Naming::Loops | Naming::LongTerms if term.is_environment() => {
                SHORT_STATE + 3
            }
            _ if term.is_environment() => SHORT_STATE,
            Naming::Stores => return None,
            _ if self.invariants.contains(term) => SHORT_STATE,
            _ if op.is_loop() => SHORT_LOOP,
            Naming::Loops => return None,
            _ if self.places[term] < 2 || !is_declared && classic::is_mathematics(op) => {
                return None;
            }
            Naming::Assertions if self.is_assertion(term) => SHORT_LOOP,
            _ if self.is_proof && !term.is_command() => return None,
            Naming::LongTerms => LONG,
            Naming::ShortTerms | Naming::Assertions => SHORT,
        })
    }

    /// Whether a reader expects it to have a name: `w`, `I`.
    pub fn is_usual(&self, term: &Term) -> bool {
        term.is_loop() || self.invariants.contains(term)
    }

    pub fn is_assertion(&self, term: &Term) -> bool {
        self.is_proof && Category::of(term) == Category::Assertion
    }

    /// In the order in which to try doing without them: the rarest first, and so a term before its
    /// parts.
    pub fn sort_by_rarity(&self, terms: &mut [&Term]) {
        if terms.len() < 2 {
            return;
        }
        let mut by_size = Vec::from_iter(&self.order);
        by_size.sort_by_key(|term| std::cmp::Reverse(term.size()));
        let mut times = FxHashMap::<&Term, u64>::default();
        for term in by_size {
            let own = times.entry(term).or_default();
            *own = own.saturating_add(self.places[term].into());
            let own = *own;
            for part in term.args().iter().filter(|part| part.op().is_some()) {
                let inner = times.entry(part).or_default();
                *inner = inner.saturating_add(own - 1);
            }
        }
        terms.sort_by_key(|term| (times[term], std::cmp::Reverse(term.size())));
    }

    pub(super) fn letter(&self, term: &Term, printer: Printer) -> (Category, &'static str) {
        let category = match term.op().and_then(|op| op.operator().letter) {
            // `D₁` is a part of a derivation.
            Some("D") => return (Category::Expression, "Δ"),
            Some(letter) => return (Category::Expression, letter),
            None if self.invariants.contains(term) => Category::Invariant,
            None => Category::of(term),
        };
        (category, category.letter(printer.notation))
    }
}
