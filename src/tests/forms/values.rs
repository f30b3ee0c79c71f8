//! The value of a template of a rule, computed on plain terms with no help from the engine.

use super::plain::{Plain, Scoping, name};
use crate::engine::Generator;
use crate::model::{Judgement, Name, Op, Purpose, Schema, Sort, Term};
use crate::rules::Rules;
use crate::syntax::declared::{DeclaredAlternative, HeadMeaning, Mixfix, SetOperator, SetRelation};

pub type Bindings = Vec<(Name, Plain)>;

pub struct Checker<'a> {
    pub rules: &'a Rules,
    pub mixfix: &'a Mixfix,
    pub scoping: Scoping<'a>,
}

impl<'a> Checker<'a> {
    pub fn new(rules: &'a Rules) -> Checker<'a> {
        let mixfix = &rules.syntax.mixfix;
        Checker { rules, mixfix, scoping: Scoping::new(rules) }
    }

    pub fn value(&self, template: &Term, bound: &Bindings) -> Option<Plain> {
        let Some((op, args)) = template.view() else {
            let Term::Meta(x, _) = template else { return Some(self.scoping.plain(template)) };
            return Some(bound.iter().find(|(name, _)| name == x)?.1.clone());
        };
        let parts: Vec<_> = args.iter().map(|arg| self.value(arg, bound)).collect::<Option<_>>()?;
        let list = |part: &Plain| part.parts().to_vec();
        Some(match (template.purpose(), self.mixfix.meaning(template), &parts[..]) {
            (Purpose::EmptyList, ..) => Plain::List(Vec::new()),
            (Purpose::Cell(growth), _, [a, b]) if growth.rest() == 0 => {
                self.scoping.list(op, [list(a), vec![b.clone()]].concat())
            }
            (Purpose::Cell(_), _, [a, b]) => {
                self.scoping.list(op, [vec![a.clone()], list(b)].concat())
            }
            (Purpose::Join, _, [a, b]) => like([a, b], [list(a), list(b)].concat()),
            (Purpose::Map, _, [entries]) => Plain::Map(list(entries)),
            (Purpose::Set, _, [members]) => members.clone(),
            (_, Some(meaning), _) => self.computed(op, meaning, &parts)?,
            _ if op.is_declared() => self.scoping.node(op, parts),
            (_, _, [a, b]) if [Op::EQ, Op::CONGRUENT, Op::NE].contains(&op) => {
                truth(self.scoping.are_alike(a, b) == (op != Op::NE))
            }
            (_, _, [Plain::Leaf(a), Plain::Leaf(b)])
                if op == Op::PLUS && a.string_length().is_some() =>
            {
                let [a, b] = [a.as_var()?, b.as_var()?];
                let joined =
                    [a.as_str().strip_suffix('"')?, b.as_str().strip_prefix('"')?].concat();
                name(Name::of_kind(&joined, a.kind()))
            }
            (_, _, [Plain::Leaf(n)]) => Plain::Leaf(Term::int(n.as_int()?.negated().ok()?)),
            (_, _, [Plain::Leaf(n), Plain::Leaf(m)]) => match (n.as_int()?, m.as_int()?) {
                (n, m) if op.is_comparison() => truth(op.comparison()?.holds(&n, &m)),
                (n, m) => Plain::Leaf(Term::int(n.arithmetic(op.arithmetic()?, &m).ok()?)),
            },
            _ => return None,
        })
    }

    fn computed(&self, op: Op, meaning: &HeadMeaning, parts: &[Plain]) -> Option<Plain> {
        let last = |all: &Plain, key: &Plain| {
            all.parts().iter().rposition(|entry| entry.parts()[0] == *key)
        };
        let has = |all: &Plain, x| all.parts().iter().any(|item| self.scoping.are_alike(item, x));
        Some(match (meaning, parts) {
            (HeadMeaning::Pair { is_name_first }, [a, b]) => {
                let (x, value) = if *is_name_first { (a, b) } else { (b, a) };
                let pair =
                    |(x, value): (&Plain, &Plain)| Plain::Node(op, vec![x.clone(), value.clone()]);
                match x {
                    Plain::List(names) => {
                        Plain::List(names.iter().zip(value.parts()).map(pair).collect())
                    }
                    _ => pair((x, value)),
                }
            }
            (HeadMeaning::ItemLookup { key_place }, [all, key]) => {
                all.parts().iter().rfind(|item| item.parts()[*key_place] == *key)?.clone()
            }
            (HeadMeaning::Lookup, [all, key]) => all.parts()[last(all, key)?].parts()[1].clone(),
            (HeadMeaning::Update(entry, _), [all, new]) => {
                let mut entries = all.parts().to_vec();
                for pair in pairs(new) {
                    let new = Plain::Node(*entry, pair.parts().to_vec());
                    match entries.iter().rposition(|old| old.parts()[0] == pair.parts()[0]) {
                        Some(place) => entries[place] = new,
                        None => entries.push(new),
                    }
                }
                if let Plain::Map(_) = all { Plain::Map(entries) } else { Plain::List(entries) }
            }
            (HeadMeaning::Substitute, [a, b]) => {
                let is_pair = |part: &Plain| match part {
                    Plain::Node(op, _) => op.operator().purpose == Purpose::Computed,
                    _ => false,
                };
                let (term, new) = if pairs(a).iter().all(is_pair) { (b, a) } else { (a, b) };
                self.scoping.substituted(term, &pairs(new))
            }
            (HeadMeaning::OnSets(operator), [a, b]) => {
                like([a, b], self.combined(*operator, a, b)?)
            }
            (HeadMeaning::CompareSets(relation), [a, b]) => {
                let is_within = |a, b| self.without(a, b).is_empty();
                truth(match relation {
                    SetRelation::Equal => is_within(a, b) && is_within(b, a),
                    SetRelation::Unequal => !is_within(a, b) || !is_within(b, a),
                    SetRelation::Subset => is_within(a, b),
                    SetRelation::NotSubset => !is_within(a, b),
                })
            }
            (HeadMeaning::Grouped | HeadMeaning::Entries(_), [all]) => all.clone(),
            (HeadMeaning::Collected(sort), [all]) => self.collected(*sort, all),
            (HeadMeaning::Single, [member]) => Plain::List(vec![member.clone()]),
            (HeadMeaning::Size, [all]) => {
                Plain::Leaf(Term::int(self.scoping.nameless(all, &[]).parts().len() as i64))
            }
            (HeadMeaning::Plug, [context, term]) => plugged(context, term, self.mixfix),
            (HeadMeaning::Truth(words), [holds]) => {
                self.scoping.plain(&words[usize::from(*holds == truth(false))])
            }
            (HeadMeaning::Domain, [all]) => {
                Plain::List(all.parts().iter().map(|entry| entry.parts()[0].clone()).collect())
            }
            (HeadMeaning::FreeVariables, _) => {
                let names = parts.iter().flat_map(|part| self.scoping.free_names(part));
                Plain::List(names.map(name).collect())
            }
            (HeadMeaning::Member, [x, all]) => truth(has(all, x)),
            (HeadMeaning::NotMember, [x, all]) => truth(!has(all, x)),
            (HeadMeaning::Call(form), _) => self.called(form - 1, parts)?,
            _ => panic!("the checker does not know {meaning:?}"),
        })
    }

    /// The members of `a` that are not in `b`. An entry of a map is also taken out by its key.
    fn without(&self, a: &Plain, b: &Plain) -> Vec<Plain> {
        let is_in_b = |member: &Plain| {
            let key = member.parts().first().filter(|_| matches!(a, Plain::Map(_)));
            b.parts()
                .iter()
                .any(|other| self.scoping.are_alike(member, other) || key == Some(other))
        };
        a.parts().iter().filter(|member| !is_in_b(member)).cloned().collect()
    }

    fn combined(&self, operator: SetOperator, a: &Plain, b: &Plain) -> Option<Vec<Plain>> {
        let keys = |all: &Plain| match all {
            Plain::Map(entries) => {
                Plain::List(entries.iter().map(|entry| entry.parts()[0].clone()).collect())
            }
            _ => all.clone(),
        };
        Some(match operator {
            SetOperator::Union => [a.parts(), &self.without(b, a)].concat(),
            SetOperator::Intersection => self.without(a, &Plain::List(self.without(a, b))),
            SetOperator::Difference => self.without(a, b),
            SetOperator::DisjointUnion if self.without(a, &keys(b)) != a.parts() => return None,
            SetOperator::DisjointUnion => [a.parts(), b.parts()].concat(),
            SetOperator::Override => [&self.without(a, &keys(b)), b.parts()].concat(),
        })
    }

    /// The members of `all` in a collection of this sort.
    fn collected(&self, sort: Sort, all: &Plain) -> Plain {
        let members = all.parts().to_vec();
        let mut generator = Generator::new(self.rules, 0);
        let mut samples =
            (1..).filter_map(|size| generator.term(self.rules.signature.sorts.only(sort), size));
        let sample = samples.find(|sample| !self.scoping.plain(sample).parts().is_empty()).unwrap();
        like([&self.scoping.plain(&sample)], members)
    }

    /// The result of the function `form` on `arguments`, by the first equation that fits.
    fn called(&self, form: usize, arguments: &[Plain]) -> Option<Plain> {
        let relations = &self.rules.syntax.relations;
        let relation = relations.iter().find(|(candidate, _)| *candidate == form)?.1;
        let by = |Schema { conclusion, premises, .. }: &Schema| {
            let places = places(self.rules, conclusion);
            let mut bound = Bindings::new();
            let mut pairs = places.iter().zip(arguments);
            let fits = pairs.all(|(pattern, argument)| self.bind(pattern, argument, &mut bound));
            let fits =
                fits && premises.iter().all(|premise| self.settle(premise.parts()[0], &mut bound));
            if fits { Some(self.value(places[arguments.len()], &bound)) } else { None }
        };
        self.rules.system(relation)?.rules.iter().find_map(|rule| by(&rule.schema))?
    }

    fn settle(&self, condition: &Term, bound: &mut Bindings) -> bool {
        match condition.view() {
            Some((Op::EQ | Op::CONGRUENT, [left, right])) if self.value(left, bound).is_none() => {
                self.value(right, bound).is_some_and(|value| self.bind(left, &value, bound))
            }
            _ => self.value(condition, bound) == Some(truth(true)),
        }
    }

    pub fn bind(&self, pattern: &Term, term: &Plain, bound: &mut Bindings) -> bool {
        if let Some(value) = self.value(pattern, bound) {
            return value == *term;
        }
        match (pattern, pattern.purpose(), term) {
            (Term::Meta(x, _), ..) => {
                bound.push((*x, term.clone()));
                let sort = self.mixfix.syntax.sort_of(x.as_str()).unwrap();
                match term {
                    Plain::Leaf(leaf) => self.rules.signature.sorts.is(leaf, sort),
                    Plain::Node(op, _) => {
                        let sorts = &self.rules.signature.sorts;
                        sorts.forms(*op).any(|form| sorts.contains(form.sorts, sort))
                    }
                    _ => true,
                }
            }
            (_, Purpose::Cell(growth), Plain::List(items)) => {
                let split =
                    if growth.rest() == 0 { items.split_last() } else { items.split_first() };
                let (rest, item) = pattern.as_cell().unwrap();
                split.is_some_and(|(end_item, others)| {
                    self.bind(item, end_item, bound)
                        && self.bind(rest, &Plain::List(others.to_vec()), bound)
                })
            }
            (_, _, Plain::Node(op, parts)) if pattern.op() == Some(*op) => {
                pattern.args().iter().zip(parts).all(|(arg, part)| self.bind(arg, part, bound))
            }
            _ => false,
        }
    }
}

/// A collection of `members`, of the kind of the first of `others` that is more than a list.
fn like<const N: usize>(others: [&Plain; N], members: Vec<Plain>) -> Plain {
    match others.into_iter().find(|other| !matches!(other, Plain::List(_))) {
        Some(Plain::Operands(law, _)) => Plain::Operands(*law, members),
        Some(_) => Plain::Map(members),
        None => Plain::List(members),
    }
}

/// The pairs of a substitution or an update, which may have one or several.
fn pairs(written: &Plain) -> Vec<Plain> {
    match written {
        Plain::List(items) => items.iter().flat_map(pairs).collect(),
        _ => vec![written.clone()],
    }
}

pub fn truth(holds: bool) -> Plain {
    Plain::Leaf(Term::truth(holds))
}

pub fn places<'j>(rules: &Rules, judgement: &'j Judgement) -> Vec<&'j Term> {
    let places = rules.notation.layout(judgement.relation).unwrap().places.iter();
    places.map(|place| judgement.at(*place).unwrap()).collect()
}

/// A context that is kept inside a value has a hole of its own.
fn plugged(context: &Plain, term: &Plain, mixfix: &Mixfix) -> Plain {
    let forms = &mixfix.syntax.forms;
    let contexts = mixfix.contexts();
    let sorts = mixfix.syntax.all().filter(|sort| contexts[sort.index()]);
    let head = |alternative: &DeclaredAlternative| match alternative {
        DeclaredAlternative::Form(at) => Some(mixfix.op(&forms[*at])),
        _ => None,
    };
    let frames: Vec<_> =
        sorts.flat_map(|sort| mixfix.syntax.alternatives(sort)).filter_map(head).collect();
    match context {
        Plain::Leaf(Term::Hole) => term.clone(),
        Plain::Node(op, _) if !frames.contains(op) => context.clone(),
        _ => context.map(|_, part| plugged(part, term, mixfix)),
    }
}
