//! The laws of restriction and replication agree with Milner's standard form, which is worked out
//! here by trying every order of the restrictions.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use itertools::Itertools;

use super::Dice;
use super::plain::{Plain, Scoping, name, unplaced};
use crate::engine::{Posed, Stepper};
use crate::model::{Configuration, Law, Name, Source, Term};
use crate::rules::Rules;
use crate::tests::rules;

/// `new x1 … new xn (P1 | … | Pk)`
#[derive(Clone, Default)]
struct Soup {
    names: Vec<Name>,
    operands: Vec<Plain>,
}

impl Soup {
    /// Splits the operands into the sets that restricted names link.
    fn linked(mut self) -> Vec<Soup> {
        let mut all = Vec::new();
        while let Some(first) = self.operands.pop() {
            let mut set = Soup { names: Vec::new(), operands: vec![first] };
            let is_used =
                |x: &Name, set: &Soup| set.operands.iter().any(|used| used.names().contains(x));
            while let Some(place) = self.names.iter().position(|x| is_used(x, &set)) {
                let x = self.names.remove(place);
                set.names.push(x);
                set.operands
                    .extend(self.operands.extract_if(.., |other| other.names().contains(&x)));
            }
            all.push(set);
        }
        all
    }

    fn term(&self, law: Law) -> Plain {
        let restricted =
            |body, x: &Name| Plain::Node(law.restriction.unwrap(), vec![name(*x), body]);
        self.names.iter().rfold(Plain::Operands(law, self.operands.clone()), restricted)
    }
}

fn replicated(operand: &Plain, law: Law) -> Option<&Plain> {
    matches!(operand, Plain::Node(op, _) if law.replication == Some(*op))
        .then(|| &operand.parts()[0])
}

impl Scoping<'_> {
    fn soup(&self, law: Law, term: &Plain) -> Soup {
        let mut soup = Soup::default();
        let mut pending = vec![self.apart(term)];
        while let Some(part) = pending.pop() {
            match &part {
                Plain::Operands(other, parts) if *other == law => pending.extend(parts.clone()),
                Plain::Node(op, parts) if law.restriction == Some(*op) => {
                    soup.names.extend(parts[0].names());
                    pending.push(parts[1].clone());
                }
                _ if part == self.plain(&law.unit.unwrap().term()) => {}
                _ => soup.operands.push(part),
            }
        }
        soup
    }

    /// Lists the bodies of the replications among `operands`, and of those at the top of a body.
    fn bodies(&self, law: Law, operands: &[Plain]) -> Vec<Plain> {
        let bodies = operands.iter().filter_map(|operand| replicated(operand, law));
        let with_inner = |body: &Plain| {
            [vec![body.clone()], self.bodies(law, &self.soup(law, body).operands)].concat()
        };
        bodies.flat_map(with_inner).collect()
    }

    /// Lists the bodies, each without the parts that are the whole of an earlier one.
    fn reduced_bodies(&self, law: Law, soup: &Soup) -> Vec<Plain> {
        let parts = |body: &Plain| {
            self.soup(law, body).linked().iter().map(|set| set.term(law)).collect_vec()
        };
        let mut bodies = self.bodies(law, &soup.operands).iter().map(parts).collect_vec();
        let mut reduced = Vec::new();
        while let Some(place) = bodies.iter().position(|parts| parts.len() == 1) {
            let only = bodies.remove(place).remove(0);
            bodies.iter_mut().for_each(|parts| parts.retain(|part| !self.are_alike(part, &only)));
            reduced.push(only);
        }
        bodies.sort_by_key(|parts| Reverse(parts.len()));
        reduced.extend(bodies.into_iter().map(|parts| Plain::Operands(law, parts)));
        reduced
    }

    /// Takes away some operands that, with the names that only they use, are a replication's body.
    fn without_a_copy(&self, law: Law, soup: &Soup) -> Option<Soup> {
        self.reduced_bodies(law, soup).iter().find_map(|body| {
            let size = self.soup(law, body).operands.len();
            if size == 0 || size == soup.operands.len() {
                return None;
            }
            (0..soup.operands.len()).combinations(size).find_map(|places| {
                let mut operands = soup.operands.clone();
                let copy = places.iter().rev().map(|place| operands.remove(*place)).collect();
                let is_shared = |x: &Name| operands.iter().any(|other| other.names().contains(x));
                let (names, private) = soup.names.iter().copied().partition(is_shared);
                let copy = Soup { names: private, operands: copy }.term(law);
                self.are_alike(&copy, body).then_some(Soup { names, operands })
            })
        })
    }

    pub fn least_standard_form(&self, law: Law, term: &Plain, scope: &[Name]) -> Plain {
        let mut soup = self.soup(law, term);
        while let Some(smaller) = self.without_a_copy(law, &soup) {
            soup = smaller;
        }
        let least = |Soup { names, operands }: Soup| {
            let in_order = |order: Vec<Name>| {
                let scope = [scope, &order].concat();
                let operands = operands.iter().map(|operand| self.nameless(operand, &scope));
                let restricted =
                    |body, _| Plain::Node(law.restriction.unwrap(), vec![Plain::Index(0), body]);
                order.iter().fold(self.normal_form(law, operands.collect()), restricted)
            };
            let orders = names.iter().copied().permutations(names.len());
            orders.map(in_order).min_by_key(unplaced).unwrap()
        };
        self.normal_form(law, soup.linked().into_iter().map(least).collect())
    }
}

fn process(dice: &mut Dice, depth: usize) -> String {
    let [x, y] = [0; 2].map(|_| dice.pick(&["a", "a", "b", "c"]));
    let choice = if depth == 0 { dice.below(2) } else { dice.below(9) };
    let mut inner = || if depth == 0 { "0".into() } else { process(dice, depth - 1) };
    match choice {
        0 => format!("{x}({y}).({})", inner()),
        1 => format!("{x}⟨{y}⟩.({})", inner()),
        2 | 3 => format!("new {y} ({})", inner()),
        4 => format!("!({x}({y}).({}))", inner()),
        5 => format!("!(new {y} {x}⟨{y}⟩.({}))", inner()),
        _ => format!("{} | {}", inner(), inner()),
    }
}

fn read(pi: &Rules, text: &str) -> Term {
    Posed::read(pi, &Source::new("test", text), None).unwrap().1.start.term.unwrap()
}

/// The reactions of `term`, as the book finds them: two operands of a standard form, in which each
/// replication has been unfolded once, exchange a name.
fn reactions(scoping: &Scoping, law: Law, term: &Plain, [input, output]: &[Term; 2]) -> Vec<Plain> {
    let mut soup = scoping.soup(law, term);
    for body in scoping.bodies(law, &soup.operands) {
        let copy = scoping.soup(law, &body);
        soup.names.extend(copy.names);
        soup.operands.extend(copy.operands);
    }
    let has_head =
        |part: &Plain, form: &Term| matches!(part, Plain::Node(op, _) if form.op() == Some(*op));
    let reaction = |places: Vec<usize>| {
        let [receiver, sender] = [0, 1].map(|side| &soup.operands[places[side]]);
        let is_pair = has_head(receiver, input) && has_head(sender, output);
        (is_pair && receiver.parts()[0] == sender.parts()[0]).then(|| {
            let mut after = soup.clone();
            let pair = Plain::List(vec![receiver.parts()[1].clone(), sender.parts()[1].clone()]);
            after.operands[places[0]] = scoping.substituted(&receiver.parts()[2], &[pair]);
            after.operands[places[1]] = sender.parts()[2].clone();
            after.term(law)
        })
    };
    (0..soup.operands.len()).permutations(2).filter_map(reaction).collect()
}

#[test]
fn the_steps_of_a_process_are_the_reactions_of_its_standard_form() {
    let pi = rules("pi");
    let scoping = Scoping::new(&pi);
    let prefixes = ["a(b).0", "a⟨b⟩.0"].map(|text| read(&pi, text));
    let law = scoping.law_of_scopes(&scoping.plain(&read(&pi, "τ.0 | τ.0"))).unwrap();
    let class = |term: &Plain| unplaced(&scoping.nameless(term, &[]));
    let mut dice = Dice::new(0);
    let mut steps = 0;
    for _ in 0..150 {
        let text = (0..3).map(|_| process(&mut dice, 1)).join(" | ");
        let term = read(&pi, &text);
        let wanted = reactions(&scoping, law, &scoping.plain(&term), &prefixes);
        let wanted = BTreeSet::from_iter(wanted.iter().map(class));
        let found = Stepper::new(&pi).successors(&Configuration::bare(term)).unwrap();
        let found = found.iter().map(|step| class(&scoping.plain(step.to.term.as_ref().unwrap())));
        assert_eq!(BTreeSet::from_iter(found), wanted, "{text}");
        steps += wanted.len();
    }
    assert!(steps > 80, "{steps}");
}

#[test]
fn processes_are_equal_exactly_when_their_standard_forms_are() {
    let pi = rules("pi");
    let scoping = Scoping::new(&pi);
    let mut dice = Dice::new(1);
    let texts = (0..1_500).map(|round| process(&mut dice, 1 + round % 3)).unique().collect_vec();
    let classes = texts.iter().map(|text| {
        let term = read(&pi, text);
        let plain = unplaced(&scoping.nameless(&scoping.plain(&term), &[]));
        (pi.signature.binders.canonical(&term), plain)
    });
    let classes = classes.unique().collect_vec();
    assert!(classes.iter().map(|(ours, _)| ours).all_unique());
    assert!(classes.iter().map(|(_, plain)| plain).all_unique());
    assert!(classes.len() + 100 < texts.len(), "{} of {}", classes.len(), texts.len());
}

#[test]
fn the_books_congruences_hold_and_their_near_misses_do_not() {
    let pi = rules("pi");
    let ring = |names: &str| {
        let links = names
            .chars()
            .collect_vec()
            .into_iter()
            .circular_tuple_windows()
            .map(|(x, y)| format!("{x}⟨{y}⟩.0"));
        links.format(" | ").to_string()
    };
    let closed =
        |body: String| "abcdefghij".chars().fold(body, |body, x| format!("new {x} ({body})"));
    let [one_ring, turned] = ["abcdefghij", "jdbhfacegi"].map(|names| closed(ring(names)));
    let two_rings = closed(format!("{} | {}", ring("abcde"), ring("fghij")));
    let sum = |names: &str| closed(names.chars().map(|x| format!("{x}(u).0")).join(" + "));
    for (a, b, are_equal) in [
        ("new x (a⟨b⟩.0 | x⟨b⟩.0)", "a⟨b⟩.0 | new y y⟨b⟩.0", true),
        ("new x (x(y).0 | x⟨b⟩.0)", "new x x(y).0 | new x x⟨b⟩.0", false),
        ("new x a⟨x⟩.0 | x⟨b⟩.0", "new x (a⟨x⟩.0 | x⟨b⟩.0)", false),
        ("a(u).new x new y (x⟨y⟩.0 | y⟨u⟩.0)", "a(v).new y new x (y⟨v⟩.0 | x⟨y⟩.0)", true),
        ("new x τ.x⟨b⟩.0", "τ.new x x⟨b⟩.0", false),
        ("!new x a⟨x⟩.0", "new y (!new x a⟨x⟩.0 | a⟨y⟩.0)", true),
        ("!new x a⟨x⟩.0", "new x !a⟨x⟩.0", false),
        ("!!τ.0 | τ.0 | !τ.0", "!!τ.0", true),
        ("!τ.0 | !τ.0", "!τ.0", false),
        ("!(τ.0 | a(x).0) | !τ.0 | a(x).0", "!(τ.0 | a(x).0) | !τ.0", true),
        ("!(τ.0 | a(x).0) | τ.0", "!(τ.0 | a(x).0)", false),
        (&one_ring, &turned, true),
        (&one_ring, &two_rings, false),
        (&sum("abcdefghij"), &sum("jdbhfacegi"), true),
    ] {
        assert_eq!(
            pi.signature.binders.are_alike(&read(&pi, a), &read(&pi, b)),
            are_equal,
            "{a} ≡ {b}"
        );
    }
}
